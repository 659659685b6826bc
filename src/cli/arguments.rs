//! Splits the command line into options and the arguments after them, as gawk does.
//!
//! [`Arguments`] recognises grouped short options (`-bn`), long options and their abbreviations, and `-W name`. It
//! returns each option's entry in the table with its value, and leaves the meaning to the caller.

use super::failure::report;
use super::options::{OptionSpec, ValueKind, all, by_name};
use crate::value::lossy;
use std::borrow::Cow;

pub struct Arguments<'a> {
    /// The unread arguments. Once the options have ended, these are the program's text, if any, and ARGV.
    pub rest: &'a [Vec<u8>],
    /// The unread letters of a group like `-bn`.
    letters: &'a [u8],
    /// The unread names of a list like `-W interactive,posix`, last first.
    listed: Vec<&'a [u8]>,
}

/// An option and its value.
type ParsedOption<'a> = (&'static OptionSpec, Option<&'a [u8]>);

/// The name in `name` or `name=value`.
fn option_name(text: &[u8]) -> Cow<'_, str> {
    lossy(text.split(|&byte| byte == b'=').next().unwrap_or_default())
}

impl<'a> Arguments<'a> {
    pub fn new(arguments: &'a [Vec<u8>]) -> Arguments<'a> {
        Arguments { rest: arguments, letters: &[], listed: Vec::new() }
    }

    fn take(&mut self) -> Option<&'a [u8]> {
        self.rest.split_off_first().map(|argument| &argument[..])
    }

    /// The long option that the next argument would be, without consuming it.
    pub fn peek_long(&self) -> Option<&'static OptionSpec> {
        let text = self.rest.first()?.strip_prefix(b"--").filter(|text| !text.is_empty())?;
        if self.letters.is_empty() && self.listed.is_empty() { by_name(&option_name(text)).ok() } else { None }
    }

    /// Returns the next option, or `None` at their end. If `has_program`, an unknown option belongs to the awk program,
    /// and ends the options.
    pub fn next(&mut self, has_program: bool) -> Result<Option<ParsedOption<'a>>, String> {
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

    /// Returns the next option of a `-W` list. As in gawk, an unknown name there is only a warning.
    fn next_listed(&mut self) -> Result<Option<ParsedOption<'a>>, String> {
        while let Some(text) = self.listed.pop() {
            // mawk's users write `-W i` for `-W interactive`.
            if text == b"i" {
                return self.long(b"interactive").map(Some);
            }
            let name = option_name(text);
            match by_name(&name) {
                Ok(_) => return self.long(text).map(Some),
                Err(problem) => report(&format!("warning: -W {name} is ignored: {problem}")),
            }
        }
        Ok(None)
    }

    /// Returns the next short or long option. `None` means that the options have ended, or that a `-W` has filled
    /// `listed`.
    fn next_unlisted(&mut self, has_program: bool) -> Result<Option<ParsedOption<'a>>, String> {
        if self.letters.is_empty() {
            let is_known = |letter: u8| letter == b'W' || all().any(|spec| spec.short == Some(letter.into()));
            let is_unknown = |text: &[u8]| by_name(&option_name(text)).is_err();
            match self.rest.first().map(|argument| &argument[..]) {
                Some(b"--") => {
                    self.take();
                    return Ok(None);
                }
                Some([b'-', b'-', text @ ..]) if !(has_program && is_unknown(text)) => {
                    self.take();
                    return self.long(text).map(Some);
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

    /// Parses the next letter of a group.
    fn short(&mut self) -> Result<Option<ParsedOption<'a>>, String> {
        let letter = self.letters.split_off_first().map_or('-', |&letter| char::from(letter));
        let spec = all().find(|spec| spec.short == Some(letter));
        if let Some(spec) = spec
            && spec.value == ValueKind::Nothing
        {
            return Ok(Some((spec, None)));
        }
        // The rest of the group is the option's value.
        let letters = std::mem::take(&mut self.letters);
        let attached = if letters.is_empty() { None } else { Some(letters) };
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

    /// Parses `name` or `name=value`.
    fn long(&mut self, text: &'a [u8]) -> Result<ParsedOption<'a>, String> {
        let mut parts = text.splitn(2, |&byte| byte == b'=');
        let spec = by_name(&lossy(parts.next().unwrap_or_default()))?;
        self.with_value(spec, parts.next())
    }

    /// Pairs an option with its value. A required value that is not attached is the next argument.
    fn with_value(
        &mut self,
        spec: &'static OptionSpec,
        attached: Option<&'a [u8]>,
    ) -> Result<ParsedOption<'a>, String> {
        match (spec.value, attached) {
            (ValueKind::Nothing, Some(_)) => Err(format!("--{} takes no value", spec.long)),
            (ValueKind::Value(word), None) => {
                let value = self.take().ok_or_else(|| format!("--{} needs a value: {word}", spec.long))?;
                Ok((spec, Some(value)))
            }
            _ => Ok((spec, attached)),
        }
    }
}
