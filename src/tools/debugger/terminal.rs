//! Reads lines from a terminal, with rustyline's editing, history and completion.
//!
//! The history is kept in gawk's file and format, which is one command on each line.

use super::help;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::{DefaultHistory, History};
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use std::io;
use std::path::PathBuf;

pub struct Terminal {
    editor: Editor<Names, DefaultHistory>,
    /// Absolute, because the program may change the working directory.
    history_file: PathBuf,
}

impl Terminal {
    /// `names` are the variables and functions that Tab completes.
    pub fn open(names: Vec<String>) -> Option<Terminal> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(usize::MAX).ok()?;
        let mut editor = Editor::with_config(config.build()).ok()?;
        editor.set_helper(Some(Names(names)));
        let history_file = std::path::absolute(".gawk_history").unwrap_or_default();
        for line in std::fs::read_to_string(&history_file).unwrap_or_default().lines() {
            // A recalled line is echoed, so it must not hold an escape sequence.
            if !line.contains(|char: char| char.is_control() && char != '\t') {
                _ = editor.add_history_entry(line);
            }
        }
        Some(Terminal { editor, history_file })
    }

    /// Asks a question. The end of the input means yes, and Ctrl-C no.
    pub fn confirm(&mut self, question: &str) -> bool {
        match self.editor.readline(question) {
            Ok(answer) => answer.trim_start().starts_with(['y', 'Y']),
            Err(error) => !matches!(error, ReadlineError::Interrupted),
        }
    }

    /// `None` at the end of the input. Ctrl-C discards what has been typed, and asks again.
    pub fn read_line(&mut self, prompt: &str) -> Option<String> {
        loop {
            match self.editor.readline(prompt) {
                Ok(line) => return Some(line),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(_) => return None,
            }
        }
    }

    pub fn remember(&mut self, line: &str) {
        // A history in memory cannot fail.
        _ = self.editor.add_history_entry(line);
    }

    /// Writes the last `limit` lines to the history file.
    pub fn save_history(&self, limit: usize) -> io::Result<()> {
        let history = self.editor.history();
        let kept = history.len().saturating_sub(limit)..history.len();
        std::fs::write(&self.history_file, kept.map(|index| format!("{}\n", history[index])).collect::<String>())
    }
}

/// Completes the first word of a line as a command, and any other as one of the program's names.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|char: char| char.is_ascii_alphanumeric() || "_:".contains(char));
        let mut names =
            if before.trim().is_empty() { help::command_names().map(String::from).collect() } else { self.0.clone() };
        names.retain(|name| name.starts_with(&line[before.len()..cursor]));
        names.sort_unstable();
        Ok((before.len(), names))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}
