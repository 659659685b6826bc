//! Standard output, which an edit in place takes over for a while.

use crate::io::{InPlaceEdit, Output, Sink, WriteDestination, WriteError};
use std::io;

pub struct Stdout<'a> {
    current: Output<'a>,
    /// The real standard output, while `current` goes to an edited file.
    displaced: Option<Output<'a>>,
}

impl<'a> Stdout<'a> {
    pub fn new(output: Output<'a>) -> Stdout<'a> {
        Stdout { current: output, displaced: None }
    }

    #[inline(always)]
    pub fn output(&mut self) -> &mut Output<'a> {
        &mut self.current
    }

    pub fn edit(&mut self) -> Option<&mut InPlaceEdit> {
        if let Sink::Edit(edit) = &mut self.current.sink { Some(edit) } else { None }
    }

    pub fn failed(&mut self, error: io::Error) -> WriteError {
        let destination = self
            .edit()
            .map_or(WriteDestination::Stdout, |edit| WriteDestination::File(edit.name().display().to_string()));
        WriteError { destination, error }
    }

    pub fn lend_to(&mut self, edit: InPlaceEdit) {
        let output = Output::new(Sink::Edit(Box::new(edit)), Output::LARGE);
        self.displaced = Some(std::mem::replace(&mut self.current, output));
    }

    /// Returns the edit that had it. What that has not written yet is dropped.
    pub fn take_back(&mut self) -> Option<Box<InPlaceEdit>> {
        let real = self.displaced.take()?;
        if let Sink::Edit(edit) = std::mem::replace(&mut self.current, real).sink { Some(edit) } else { None }
    }
}
