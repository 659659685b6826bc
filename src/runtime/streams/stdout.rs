//! Standard output, which an edit in place redirects to the new version of a file.

use crate::io::{InPlaceEdit, Output, Sink, WriteDestination, WriteError};
use std::io;

pub struct Stdout<'a> {
    current: Output<'a>,
    /// The real standard output, while `current` goes to an edited file.
    saved: Option<Output<'a>>,
}

impl<'a> Stdout<'a> {
    pub fn new(output: Output<'a>) -> Stdout<'a> {
        Stdout { current: output, saved: None }
    }

    #[inline(always)]
    pub fn output(&mut self) -> &mut Output<'a> {
        &mut self.current
    }

    pub fn edit(&mut self) -> Option<&mut InPlaceEdit> {
        if let Sink::Edit(edit) = &mut self.current.sink { Some(edit) } else { None }
    }

    pub fn failed(&mut self, error: io::Error) -> WriteError {
        let destination = match self.edit() {
            Some(edit) => WriteDestination::File(edit.name().display().to_string()),
            None => WriteDestination::Stdout,
        };
        WriteError { destination, error }
    }

    pub fn redirect_to_edit(&mut self, edit: InPlaceEdit) {
        let output = Output::new(Sink::Edit(Box::new(edit)), Output::LARGE);
        self.saved = Some(std::mem::replace(&mut self.current, output));
    }

    /// Restores the real standard output, and returns the edit, if one was active. Its unflushed output is discarded.
    pub fn restore(&mut self) -> Option<Box<InPlaceEdit>> {
        let real = self.saved.take()?;
        if let Sink::Edit(edit) = std::mem::replace(&mut self.current, real).sink { Some(edit) } else { None }
    }
}
