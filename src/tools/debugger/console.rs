//! The debugger's own input and output.
//!
//! Lines come from the innermost script that `source` or `--debug=FILE` has opened, and otherwise from standard input.
//! Output is not buffered, and nor is the program's, so the two appear in the order in which they were written.

use super::command::Checked;
use super::terminal::Terminal;
use crate::sys::descriptor::{self, Blocking, StandardStream};
use crate::sys::error::reason;
use crate::value::lossy;
use std::collections::VecDeque;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

/// Where lines come from when no script is open.
enum UserInput {
    Terminal(Box<Terminal>),
    /// Standard input, if it is a pipe or a file.
    Stream(File),
    None,
}

struct Script {
    /// The canonical path, by which a recursive `source` is recognised.
    path: PathBuf,
    lines: VecDeque<String>,
}

pub struct Console {
    input: UserInput,
    /// Innermost last.
    scripts: Vec<Script>,
    /// The lines that standard input has supplied, for `save`.
    transcript: Vec<String>,
    /// The first error in writing to standard output.
    write_error: Option<io::Error>,
}

/// Reads one byte at a time, because the program may read the rest of the same stream as its input.
fn read_unbuffered_line(file: &File) -> Option<String> {
    let (mut line, mut byte) = (Vec::new(), [0]);
    while Blocking(file).read_exact(&mut byte).is_ok() {
        if byte == *b"\n" {
            return Some(lossy(&line).into());
        }
        line.extend(byte);
    }
    (!line.is_empty()).then(|| lossy(&line).into())
}

impl Console {
    /// A console that reads only scripts.
    pub fn without_input() -> Console {
        Console { input: UserInput::None, scripts: Vec::new(), transcript: Vec::new(), write_error: None }
    }

    /// A console on standard input. A terminal completes `names`.
    pub fn on_stdin(names: Vec<String>) -> Console {
        let terminal = if io::stdin().is_terminal() { Terminal::open(names) } else { None };
        let input = match terminal {
            Some(terminal) => UserInput::Terminal(Box::new(terminal)),
            None => descriptor::duplicate(0).map_or(UserInput::None, UserInput::Stream),
        };
        Console { input, ..Console::without_input() }
    }

    pub fn terminal(&self) -> Option<&Terminal> {
        if let UserInput::Terminal(terminal) = &self.input { Some(terminal) } else { None }
    }

    /// True if standard input is a pipe or a file of commands.
    pub fn reads_stream(&self) -> bool {
        matches!(self.input, UserInput::Stream(_))
    }

    /// True if the last line came from a terminal.
    pub fn is_interactive(&self) -> bool {
        self.scripts.is_empty() && self.terminal().is_some()
    }

    /// Makes a file's lines the next input.
    pub fn source(&mut self, path: &Path) -> Checked {
        let name = path.display();
        let canonical = path.canonicalize().unwrap_or_else(|_| path.into());
        if self.scripts.iter().any(|script| script.path == canonical) {
            return Err(format!("source `{name}': already sourced"));
        }
        let text = std::fs::read(path)
            .map_err(|error| format!("cannot open source file `{name}' for reading: {}", reason(&error)))?;
        self.scripts.push(Script { path: canonical, lines: lossy(&text).lines().map(String::from).collect() });
        Ok(())
    }

    /// `None` at the end of all input. Only a terminal shows the prompt.
    pub fn read_line(&mut self, prompt: &str) -> Option<String> {
        while let Some(script) = self.scripts.last_mut() {
            match script.lines.pop_front() {
                Some(line) => return Some(line),
                None => _ = self.scripts.pop(),
            }
        }
        let line = match &mut self.input {
            UserInput::Terminal(terminal) => {
                let line = terminal.read_line(prompt)?;
                terminal.remember(&line);
                // Pasted text arrives whole, and its other lines are read as a script.
                let mut lines: VecDeque<String> = line.lines().map(String::from).collect();
                self.transcript.extend(lines.iter().cloned());
                let first = lines.pop_front().unwrap_or_default();
                if !lines.is_empty() {
                    self.scripts.push(Script { path: PathBuf::new(), lines });
                }
                return Some(first);
            }
            UserInput::Stream(file) => read_unbuffered_line(file)?,
            UserInput::None => return None,
        };
        self.transcript.push(line.clone());
        Some(line)
    }

    /// Asks the user at a terminal. Anywhere else, and at the end of the input, the answer is yes.
    pub fn confirm(&mut self, question: &str) -> bool {
        match &mut self.input {
            UserInput::Terminal(terminal) if self.scripts.is_empty() => terminal.confirm(question),
            UserInput::Terminal(_) | UserInput::Stream(_) | UserInput::None => true,
        }
    }

    /// The lines of the session so far, without the `save` that asks for them.
    pub fn transcript(&mut self) -> String {
        if self.scripts.is_empty() {
            self.transcript.pop();
        }
        self.transcript.iter().map(|line| format!("{line}\n")).collect()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        if let Err(error) = StandardStream::Output.write_all(bytes) {
            self.write_error.get_or_insert(error);
        }
    }

    /// Writes a line.
    pub fn say(&mut self, line: impl Display) {
        self.write(format!("{line}\n").as_bytes());
    }

    /// Reports an error in awk code on standard error, as a run without the debugger would.
    pub fn report(&mut self, message: &str) {
        // With standard error gone there is nowhere left to report to.
        _ = StandardStream::Error.write_all(format!("rawk: {message}\n").as_bytes());
    }

    /// True if output has been lost, which ends the session.
    pub fn has_failed(&self) -> bool {
        self.write_error.is_some()
    }

    pub fn take_write_error(&mut self) -> Option<io::Error> {
        self.write_error.take()
    }
}
