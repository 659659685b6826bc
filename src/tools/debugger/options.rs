//! The settings of the `option` command, and the file that keeps them from one session at a terminal to the next.

use super::command::{Checked, Command};
use super::parse::parse;
use crate::sys::descriptor::StandardStream;
use crate::sys::error::reason;
use crate::value::{Charset, escape, lossy};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

/// The program's standard output, which the option `outfile` can send to a file while the program runs.
#[derive(Clone, Default)]
pub struct ProgramOutput(Rc<RefCell<Option<(String, File)>>>);

impl Write for ProgramOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *self.0.borrow_mut() {
            Some((_, file)) => file.write(bytes),
            None => StandardStream::Output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Options {
    pub history_size: usize,
    pub list_size: usize,
    pub output: ProgramOutput,
    pub prompt: String,
    pub saves_history: bool,
    pub saves_options: bool,
    pub traces: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            history_size: 100,
            list_size: 15,
            output: ProgramOutput::default(),
            prompt: "gawk> ".into(),
            saves_history: true,
            saves_options: true,
            traces: false,
        }
    }
}

const NAMES: &str = "history_size listsize outfile prompt save_history save_options trace";
const STDOUT: &str = "/dev/stdout";

fn unknown(name: &str) -> String {
    format!("option: invalid parameter - `{name}'")
}

/// Whether the file keeps an option. It lies in the working directory and may be someone else's, so it cannot name a
/// file to overwrite.
fn is_saved(name: &str) -> bool {
    !matches!(name, "outfile" | "trace")
}

impl Options {
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.split(' ')
    }

    /// An option as `name = value`.
    pub fn show(&self, name: &str) -> Checked<String> {
        let quoted = |text: &str| format!("\"{}\"", lossy(&escape::escaped(text.as_bytes())));
        let value = match name {
            "history_size" => self.history_size.to_string(),
            "listsize" => self.list_size.to_string(),
            "outfile" => quoted(self.output.0.borrow().as_ref().map_or(STDOUT, |(name, _)| name)),
            "prompt" => quoted(&self.prompt),
            "save_history" => u8::from(self.saves_history).to_string(),
            "save_options" => u8::from(self.saves_options).to_string(),
            "trace" => u8::from(self.traces).to_string(),
            _ => return Err(unknown(name)),
        };
        Ok(format!("{name} = {value}"))
    }

    pub fn set(&mut self, name: &str, value: &str) -> Checked {
        let size = || value.parse().ok().filter(|&size| size > 0).ok_or(format!("{name} must be a positive number"));
        let switch = || match value {
            "on" | "1" => Ok(true),
            "off" | "0" => Ok(false),
            _ => Err(format!("{name} must be on or off")),
        };
        match name {
            "history_size" => self.history_size = size()?,
            "listsize" => self.list_size = size()?,
            "outfile" if value.is_empty() || value == STDOUT => *self.output.0.borrow_mut() = None,
            "outfile" => {
                let file = File::create(value)
                    .map_err(|error| format!("could not open `{value}' for writing: {}", reason(&error)))?;
                *self.output.0.borrow_mut() = Some((value.into(), file));
            }
            "prompt" => self.prompt = value.into(),
            "save_history" => self.saves_history = switch()?,
            "save_options" => self.saves_options = switch()?,
            "trace" => self.traces = switch()?,
            _ => return Err(unknown(name)),
        }
        Ok(())
    }

    /// The contents of the file of options.
    pub fn to_saved(&self) -> String {
        let shown = Options::names().filter(|name| is_saved(name)).filter_map(|name| self.show(name).ok());
        shown.map(|option| format!("option {option}\n")).collect()
    }

    /// Reads a file of options, if it exists. Any other command in it is not run.
    pub fn load(&mut self, path: &Path) {
        for line in std::fs::read_to_string(path).unwrap_or_default().lines() {
            if let Ok(Command::Option { name: Some(name), value: Some(value) }) =
                parse(line, Charset::Utf8, &mut || None)
                && is_saved(&name)
                && !value.contains(char::is_control)
            {
                // An option that only gawk knows is no reason to refuse the session.
                _ = self.set(&name, &value);
            }
        }
    }
}
