//! The surroundings of a run, which the `rawk` command or an embedding program supplies.
//!
//! A [`Host`] holds the three standard streams and a [`Process`]. The runtime makes every process-wide change through
//! that trait, so the library can leave its host's signals, limits and working directory alone.

use crate::sys::metadata::FileId;
use std::cell::RefCell;
use std::io::{Read, Write};
use std::path::Path;
use std::rc::Rc;

pub struct Host<'a> {
    pub stdin: Stdin<'a>,
    pub stdout: Box<dyn Write + 'a>,
    pub stderr: Box<dyn Write + 'a>,
    /// Whether each print to standard output is written at once.
    pub unbuffered: bool,
    pub process: &'static dyn Process,
}

impl Host<'_> {
    /// Creates a host whose input is empty and whose output is discarded.
    pub fn silent() -> Self {
        Host {
            stdin: Stdin::Given(Rc::new(RefCell::new(std::io::empty()))),
            stdout: Box::new(std::io::sink()),
            stderr: Box::new(std::io::sink()),
            unbuffered: false,
            process: &Embedded,
        }
    }
}

/// Standard input, which the main loop and `getline < "-"` both read.
#[derive(Clone)]
pub enum Stdin<'a> {
    /// The process's own standard input.
    Process,
    /// A reader that the embedding program supplies.
    Given(Rc<RefCell<dyn Read + 'a>>),
}

/// The operations that only the owner of the process may perform. The default methods change nothing.
pub trait Process {
    /// Calls `wait`, which waits for a command, and meanwhile leaves Ctrl-C and Ctrl-\ to that command.
    fn leave_interrupts_to_command(&self, wait: &mut dyn FnMut()) {
        wait();
    }

    /// Makes Ctrl-C set the flag that `signals::take_interrupt` reads, instead of ending the process.
    fn record_interrupts(&self) {}

    /// Names the file to remove if a signal ends the process.
    fn set_temporary_file(&self, _path: Option<&Path>) {}

    fn change_directory(&self, _path: &Path) -> std::io::Result<()> {
        Err(std::io::Error::other("an embedded program cannot change the working directory"))
    }

    /// The regular file that the host's standard output writes, if that is known.
    fn stdout_file(&self) -> Option<FileId> {
        None
    }

    /// Tries to raise the limit on open files, and returns whether it rose.
    fn raise_descriptor_limit(&self) -> bool {
        false
    }
}

/// The process of a program that embeds the library.
struct Embedded;

impl Process for Embedded {}
