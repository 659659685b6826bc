//! What the command does with its process, and the library does not: signals, limits, panics and the standard
//! descriptors.
//!
//! The binary calls [`prepare_process`] first. During a run, the runtime reaches the rest through [`OwnProcess`].

use crate::io::{Process, report_decoder_panic};
use crate::sys::metadata::FileId;
use crate::sys::{allocator, descriptor, limits, signals};
use std::path::Path;

pub use crate::sys::descriptor::close_stdout;
pub use crate::sys::limits::stack_limit;

/// Sets up the process. Call it before any file is opened or any thread is started.
pub fn prepare_process() {
    descriptor::reserve_standard_streams();
    allocator::tune();
    // A command that stops reading is an error to report. Only a closed standard output ends rawk by the signal.
    signals::ignore_broken_pipes();
    let report_bug = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report_decoder_panic();
        report_bug(panic);
    }));
}

/// The process of the `rawk` command, which rawk is free to change.
pub struct OwnProcess;

impl Process for OwnProcess {
    fn leave_interrupts_to_command(&self, wait: &mut dyn FnMut()) {
        signals::with_interrupts_ignored(wait);
    }

    fn record_interrupts(&self) {
        signals::record_interrupts();
    }

    fn set_temporary_file(&self, path: Option<&Path>) {
        signals::remove_on_fatal_signal(path);
    }

    fn change_directory(&self, path: &Path) -> std::io::Result<()> {
        std::env::set_current_dir(path)
    }

    fn stdout_file(&self) -> Option<FileId> {
        FileId::of_stdout()
    }

    fn raise_descriptor_limit(&self) -> bool {
        limits::raise_descriptor_limit()
    }
}
