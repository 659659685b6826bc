//! Splits the command line into options and operands, as gawk does.

use super::failure::report;
use super::options::{Spec, Takes, all, by_name};
use crate::value::lossy;

pub struct Arguments<'a> {
    /// What has not been read. Once the options have ended, the operands.
    pub rest: &'a [Vec<u8>],
    /// The unread letters of a group like `-bn`.
    letters: &'a [u8],
    /// The unread names of a list like `-W interactive,posix`, last first.
    listed: Vec<&'a [u8]>,
}

/// An option and its value.
type Found<'a> = (&'static Spec, Option<&'a [u8]>);

impl<'a> Arguments<'a> {
    pub fn new(arguments: &'a [Vec<u8>]) -> Arguments<'a> {
        Arguments { rest: arguments, letters: &[], listed: Vec::new() }
    }

    fn take(&mut self) -> Option<&'a [u8]> {
        self.rest.split_off_first().map(|argument| &argument[..])
    }

    /// The next option. Once there is a program, an unknown option is the program's own, and ends the options.
    pub fn next(&mut self, has_program: bool) -> Result<Option<Found<'a>>, String> {
        loop {
            if let Some(found) = self.next_listed()? {
                return Ok(Some(found));
            }
            match self.next_unlisted(has_program)? {
                None if !self.listed.is_empty() => {}
                found => return Ok(found),
            }
        }
    }

    /// As in gawk, an unknown name after `-W` is only a warning.
    fn next_listed(&mut self) -> Result<Option<Found<'a>>, String> {
        while let Some(text) = self.listed.pop() {
            let name = lossy(text.split(|&byte| byte == b'=').next().unwrap_or_default());
            match by_name(&name) {
                // That is how mawk's users write it.
                _ if text == b"i" => return self.long(b"interactive").map(Some),
                Ok(_) => return self.long(text).map(Some),
                Err(problem) => report(&format!("warning: -W {name} is ignored: {problem}")),
            }
        }
        Ok(None)
    }

    /// `None` at the end of the options, or after a `-W`.
    fn next_unlisted(&mut self, has_program: bool) -> Result<Option<Found<'a>>, String> {
        if self.letters.is_empty() {
            let is_known = |letter: u8| letter == b'W' || all().any(|spec| spec.short == Some(letter.into()));
            let is_unknown =
                |text: &[u8]| by_name(&lossy(text.split(|&byte| byte == b'=').next().unwrap_or_default())).is_err();
            match self.rest.first().map(|argument| &argument[..]) {
                Some(b"--") => return Ok(self.take().and(None)),
                Some([b'-', b'-', text @ ..]) if !(has_program && is_unknown(text)) => {
                    return self.take().map(|_| self.long(text)).transpose();
                }
                Some([b'-', letters @ ..])
                    if letters.first().is_some_and(|&first| first != b'-' && (!has_program || is_known(first))) =>
                {
                    self.take();
                    self.letters = letters;
                }
                _ => return Ok(None),
            }
        }
        self.short()
    }

    fn short(&mut self) -> Result<Option<Found<'a>>, String> {
        let letter = self.letters.split_off_first().map_or('-', |&letter| char::from(letter));
        let spec = all().find(|spec| spec.short == Some(letter));
        if let Some(spec) = spec.filter(|spec| spec.takes == Takes::Nothing) {
            return Ok(Some((spec, None)));
        }
        let attached = Some(std::mem::take(&mut self.letters)).filter(|value| !value.is_empty());
        match spec {
            Some(spec) => self.with_value(spec, attached).map(Some),
            None if letter == 'W' => {
                let text = attached.or_else(|| self.take()).ok_or("-W needs the name of an option")?;
                // A value may have commas of its own.
                let has_value = text.contains(&b'=');
                self.listed = text.rsplit(|&byte| byte == b',' && !has_value).collect();
                Ok(None)
            }
            None => Err(format!("there is no option -{letter}")),
        }
    }

    fn long(&mut self, text: &'a [u8]) -> Result<Found<'a>, String> {
        let mut parts = text.splitn(2, |&byte| byte == b'=');
        let spec = by_name(&lossy(parts.next().unwrap_or_default()))?;
        self.with_value(spec, parts.next())
    }

    fn with_value(&mut self, spec: &'static Spec, attached: Option<&'a [u8]>) -> Result<Found<'a>, String> {
        match (spec.takes, attached) {
            (Takes::Nothing, Some(_)) => Err(format!("--{} takes no value", spec.long)),
            (Takes::Value(word), None) => {
                Ok((spec, Some(self.take().ok_or_else(|| format!("--{} needs a value: {word}", spec.long))?)))
            }
            _ => Ok((spec, attached)),
        }
    }
}
