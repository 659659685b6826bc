//! What a run is given by the command or by the program that embeds it.

use super::sys::FileId;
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
    /// A host with empty input, that throws output away.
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
    Process,
    Given(Rc<RefCell<dyn Read + 'a>>),
}

/// What only the owner of the process may do. By default, none of it is done.
pub trait Process {
    /// Calls `wait`, which waits for a command, and meanwhile leaves Ctrl-C and Ctrl-\ to that command.
    fn leave_interrupts_to_command(&self, wait: &mut dyn FnMut()) {
        wait();
    }

    /// Names the file to remove if a signal ends the process.
    fn set_temporary_file(&self, _path: Option<&Path>) {}

    fn change_directory(&self, _path: &Path) -> std::io::Result<()> {
        Err(std::io::Error::other("an embedded program cannot change the working directory"))
    }

    /// The regular file that the host's standard output writes, if that is known.
    fn stdout_file(&self) -> Option<FileId> {
        None
    }

    /// Returns whether more files can now be open.
    fn raise_descriptor_limit(&self) -> bool {
        false
    }
}

/// A process that belongs to someone else.
struct Embedded;

impl Process for Embedded {}
