//! Standard output, and messages on standard error.

use super::Streams;
use crate::input::WarningKey;
use crate::io::{Output, ProgressLine, Stdin, WriteError};
use crate::runtime::error::Fallible;
use crate::sys::platform::HAS_TEXT_MODE;
use std::io::Write;

impl<'a> Streams<'a> {
    #[inline(always)]
    pub fn stdout(&mut self) -> &mut Output<'a> {
        self.stdout.output()
    }

    /// Gives the standard streams the present text mode, for the rest of the run. An embedding program's stay binary.
    pub fn set_standard_text_mode(&mut self) {
        if HAS_TEXT_MODE && matches!(self.stdin, Stdin::Process) {
            self.text_modes.latch_stdin_mode();
            self.stderr.is_text_mode = self.text_modes.writes();
            self.stdout().is_text_mode = self.text_modes.writes();
        }
    }

    pub fn flush_stdout(&mut self) -> Result<(), WriteError> {
        self.write_stdout(&[])
    }

    /// Flushes standard output, and ends its document.
    pub(super) fn finish_stdout(&mut self) -> Result<(), WriteError> {
        self.flush_stdout()?;
        if self.stdout().stage.is_some() {
            self.draw(ProgressLine::erase);
        }
        self.stdout().finish().map_err(|error| self.stdout.failed(error))
    }

    /// Flushes standard output, then writes `bytes` to it directly.
    pub fn write_stdout(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        let is_to_terminal = self.progress.is_some() && self.stdout().limit == 0;
        if is_to_terminal && !(bytes.is_empty() && self.stdout().buffer.is_empty()) {
            self.draw(ProgressLine::erase);
        }
        self.stdout().write_through(bytes).map_err(|error| self.stdout.failed(error))
    }

    /// Writes a line to standard error, after the output so far.
    pub fn print_message(&mut self, line: &str) -> Fallible {
        self.require_main_vm()?;
        self.flush_stdout()?;
        self.draw(ProgressLine::erase);
        // With standard error gone there is nowhere left to report to.
        _ = writeln!(self.stderr.buffer, "rawk: {line}").and_then(|()| self.stderr.flush());
        Ok(())
    }

    /// Prints a message, unless one with the same key has been printed. `line` is called only if it is needed.
    pub fn print_once(&mut self, key: WarningKey, line: impl FnOnce(&mut Self) -> String) -> Fallible {
        if !self.issued_warnings.insert(key) {
            return Ok(());
        }
        let line = line(self);
        self.print_message(&line)
    }

    /// Prints a warning, unless one with the same text has been printed.
    pub fn warn_once(&mut self, warning: &str) -> Fallible {
        self.print_once(WarningKey::Message(warning.into()), |_| format!("warning: {warning}"))
    }
}
