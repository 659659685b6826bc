//! Breakpoints, and the condition and commands that they share with watchpoints.

use super::command::{Command, Disposition};
use super::console::Console;
use super::debuggee::Debuggee;
use super::lines::Line;
use super::snippets::Snippet;
use crate::bytecode::Address;

pub struct Condition {
    pub text: String,
    pub snippet: Snippet,
}

/// Whether a breakpoint or a watchpoint stops the program, and what happens then.
#[derive(Default)]
pub struct Trigger {
    pub condition: Option<Condition>,
    /// Each command, with the text that it was parsed from.
    pub commands: Vec<(String, Command)>,
}

impl Trigger {
    /// Evaluates the condition in the frame with this index. One that fails counts as true, so that the user sees why.
    pub fn holds(&self, frame: Option<usize>, debuggee: &mut Debuggee, console: &mut Console) -> bool {
        let Some(condition) = &self.condition else { return true };
        match condition.snippet.run(frame, debuggee) {
            Ok(value) => debuggee.runtime().core.convert.truth(&value),
            Err(message) => {
                console.report(&message);
                true
            }
        }
    }

    pub fn is_silent(&self) -> bool {
        self.commands.iter().any(|(_, command)| matches!(command, Command::Silent))
    }

    /// The commands to run at a stop.
    pub fn actions(&self) -> Vec<Command> {
        let commands = self.commands.iter().map(|(_, command)| command);
        commands.filter(|command| !matches!(command, Command::Silent)).cloned().collect()
    }

    /// The indented lines that `info` adds.
    pub fn describe(&self, console: &mut Console) {
        if let Some(condition) = &self.condition {
            console.say(format!("\tstop condition: {}", condition.text));
        }
        if !self.commands.is_empty() {
            console.say("\tcommands:");
        }
        for line in self.commands.iter().flat_map(|(text, _)| text.lines()) {
            console.say(format!("\t{line}"));
        }
    }
}

pub struct Breakpoint {
    pub number: usize,
    pub at: Address,
    pub line: Line,
    pub is_enabled: bool,
    pub disposition: Disposition,
    /// How many more hits do not stop the program.
    pub ignore_count: usize,
    /// How often it has stopped the program.
    pub hits: usize,
    pub trigger: Trigger,
}

impl Breakpoint {
    /// Called when the program has reached the breakpoint. Returns whether it stops there.
    pub fn hit(&mut self, debuggee: &mut Debuggee, console: &mut Console) -> bool {
        let innermost = debuggee.frames.all().len() - 1;
        if !self.is_enabled || !self.trigger.holds(Some(innermost), debuggee, console) {
            return false;
        } else if self.ignore_count > 0 {
            self.ignore_count -= 1;
            return false;
        }
        self.hits += 1;
        self.is_enabled = self.disposition == Disposition::Keep;
        if self.disposition == Disposition::Disable {
            self.disposition = Disposition::Keep;
        }
        true
    }
}
