//! The [`Debugger`]: all that a session keeps from one run of the program to the next.
//!
//! Its fields are open to the files that implement commands and stops, which add its methods.

use super::breakpoints::Breakpoint;
use super::command::Command;
use super::console::Console;
use super::debuggee::{Debuggee, signature};
use super::lines::{Line, LineTable};
use super::listing::Listing;
use super::motion::Motion;
use super::options::Options;
use super::snippets::SnippetCompiler;
use super::watches::{Display, Watchpoint};
use crate::bytecode::{Program, RoutineId};
use crate::io::Process;
use crate::vm::{Frame, FrameId, Resume};
use std::collections::VecDeque;

/// How a command ends the reading of commands.
pub enum Transfer {
    Resume(Resume),
    /// Run the program from its start.
    Run,
    /// Discard the variables, and read more commands.
    Reset,
    Quit,
    /// The commands have run out.
    EndOfInput,
}

/// What the debugger knows about the current run.
pub struct Progress {
    pub motion: Motion,
    /// The breakpoint of the latest stop, to which `continue COUNT` refers.
    pub breakpoint: Option<usize>,
    /// The rules that were running at the latest stop.
    pub rules: Option<RoutineId>,
    /// The function call of the latest stop. `None` in rules.
    pub call: Option<FrameId>,
    /// The commands of a breakpoint or watchpoint that have yet to run.
    pub pending: VecDeque<Command>,
}

impl Default for Progress {
    fn default() -> Progress {
        Progress { motion: Motion::Continue, breakpoint: None, rules: None, call: None, pending: VecDeque::new() }
    }
}

pub struct Debugger<'a> {
    pub program: &'a Program,
    pub process: &'static dyn Process,
    pub lines: LineTable<'a>,
    pub snippets: SnippetCompiler<'a>,
    pub console: Console,
    pub options: Options,
    pub listing: Listing,
    pub breakpoints: Vec<Breakpoint>,
    pub watchpoints: Vec<Watchpoint>,
    pub displays: Vec<Display>,
    /// The latest number given to a breakpoint or a watchpoint, which share one series.
    pub last_trigger: usize,
    pub last_display: usize,
    /// What an empty line at the terminal means.
    pub repetition: Option<Command>,
    pub progress: Progress,
}

impl Debugger<'_> {
    /// A frame as ``name(parameters) at `file':line``.
    pub fn describe_frame(&self, frame: Frame, debuggee: &Debuggee) -> String {
        let line = self.lines.line_of(frame.at);
        let name = signature(debuggee.routine(frame), self.program);
        format!("{name} at `{}':{}", self.lines.file_name(line), line.number)
    }

    /// A frame's line in a backtrace.
    pub fn numbered_frame(&self, index: usize, debuggee: &Debuggee) -> String {
        let frames = debuggee.frames.all();
        let number = frames.len() - 1 - index;
        format!("#{number}\t{} {}", if number > 0 { "in" } else { "" }, self.describe_frame(frames[index], debuggee))
    }

    /// Writes a source line, after its number and the four characters of `marks`, if there are any.
    pub fn show_line(&mut self, line: Line, marks: Option<&str>) {
        let margin = match marks {
            Some(marks) => format!("{:<4}{marks}", line.number),
            None => format!("{:<8}", line.number),
        };
        self.console.write(&[margin.as_bytes(), self.lines.text(line), b"\n"].concat());
    }

    /// Writes a frame's line, and makes it the centre of the next listing.
    pub fn show_current_line(&mut self, frame: Frame) {
        let line = self.lines.line_of(frame.at);
        self.listing.move_to(line, self.options.list_size);
        self.show_line(line, None);
    }

    pub fn show_displays(&mut self, debuggee: &mut Debuggee) {
        for display in &self.displays {
            self.console.say(format!("{}: {}", display.number, display.reference.describe(debuggee)));
        }
    }
}
