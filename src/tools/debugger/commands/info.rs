//! The commands that describe the program and the session.

use crate::bytecode::{Op, RoutineId};
use crate::tools::debugger::command::{Checked, Disposition, ListRange, Location, Topic};
use crate::tools::debugger::debuggee::{Debuggee, parameter_names, signature};
use crate::tools::debugger::listing::Listing;
use crate::tools::debugger::state::Debugger;
use crate::tools::debugger::values::{INACCESSIBLE, show};
use crate::value::lossy;

/// How many arguments the selected frame's caller has passed. The other parameters are its local variables.
fn argument_count(debuggee: &Debuggee) -> usize {
    let caller = debuggee.frames.all()[..debuggee.selected].last();
    match caller.map(|caller| debuggee.program().code.ops()[caller.at.index()]) {
        Some(Op::Call { count, .. } | Op::CallIndirect { count }) => count as usize,
        Some(Op::CallLinked { count, .. }) => count.into(),
        // A sort passes two subscripts and two values.
        _ => 4,
    }
}

impl Debugger<'_> {
    pub fn list(&mut self, range: ListRange, debuggee: &Debuggee) -> Checked {
        let size = self.options.list_size;
        let (file, numbers) = match range {
            ListRange::After => (self.listing.file, self.listing.after(size)),
            ListRange::Before => (self.listing.file, self.listing.before(size)),
            ListRange::Lines(file, numbers) => (self.file_or_current(file.as_deref())?, numbers),
            ListRange::Around(Location::Line(file, number)) => {
                (self.file_or_current(file.as_deref())?, Listing::around(number, size))
            }
            ListRange::Around(Location::Function(name)) => {
                let line = self.lines.definition(self.function_named(&name)?);
                (line.file, Listing::around(line.number, size))
            }
        };
        let current = debuggee.innermost_frame().ok().map(|frame| self.lines.line_of(frame.at));
        for line in self.listing.select(file, numbers, &self.lines)? {
            let has_breakpoint = self.breakpoints.iter().any(|breakpoint| breakpoint.line == line);
            let marks = match (has_breakpoint, current == Some(line)) {
                (true, true) => Some(":b=>"),
                (true, false) => Some(":b  "),
                (false, true) => Some("  =>"),
                (false, false) => None,
            };
            self.show_line(line, marks);
        }
        Ok(())
    }

    pub fn info(&mut self, topic: Topic, debuggee: &mut Debuggee) -> Checked {
        match topic {
            Topic::Arguments | Topic::Locals => self.show_parameters(topic, debuggee)?,
            Topic::Breakpoints => self.show_breakpoints(),
            Topic::Displays => {
                self.console.say("Auto-display variables:\n");
                for display in &self.displays {
                    self.console.say(format!("{}:\t{}", display.number, display.reference.name()));
                }
            }
            Topic::Frame => self.show_frame(debuggee)?,
            Topic::Functions => self.show_functions(),
            Topic::Source => {
                let file = &self.lines.files()[self.listing.file];
                self.console.say(format!("Current source file: {}\nNumber of lines: {}", file.name, file.lines.len()));
            }
            Topic::Sources => {
                for file in self.lines.files() {
                    self.console.say(format!("Source file (lines): {} ({})", file.name, file.lines.len()));
                }
            }
            Topic::Variables => self.show_variables(debuggee),
            Topic::Watchpoints => {
                self.console.say("Watch variables:\n");
                for watchpoint in &self.watchpoints {
                    self.console.say(format!("{}:\t{}", watchpoint.number, watchpoint.reference.name()));
                    watchpoint.trigger.describe(&mut self.console);
                }
            }
        }
        Ok(())
    }

    /// Shows the selected frame's arguments, or its other parameters.
    fn show_parameters(&mut self, topic: Topic, debuggee: &mut Debuggee) -> Checked {
        let frame = debuggee.selected_frame()?;
        if !debuggee.is_function(frame) {
            self.console.say("None in main().");
            return Ok(());
        }
        let names = parameter_names(debuggee.routine(frame), self.program);
        let count = argument_count(debuggee).min(names.len());
        let (shown, if_none) = if matches!(topic, Topic::Arguments) {
            (0..count, "No arguments.")
        } else {
            (count..names.len(), "No locals.")
        };
        if shown.is_empty() {
            self.console.say(if_none);
        }
        let values = debuggee.frames.locals(debuggee.selected).ok_or(INACCESSIBLE)?;
        for index in shown {
            let value = show(&values[index], &debuggee.vm.runtime().core.convert);
            self.console.say(format!("{} = {value}", names[index]));
        }
        Ok(())
    }

    fn show_breakpoints(&mut self) {
        self.console.say("Number  Disp  Enabled  Location\n");
        for breakpoint in &self.breakpoints {
            let disposition = match breakpoint.disposition {
                Disposition::Keep => "keep",
                Disposition::Disable => "dis",
                Disposition::Delete => "del",
            };
            let enabled = if breakpoint.is_enabled { "yes" } else { "no" };
            let (number, file, line) =
                (breakpoint.number, self.lines.file_name(breakpoint.line), breakpoint.line.number);
            self.console.say(format!("{number:<8}{disposition:<6}{enabled:<9}file {file}, line #{line}"));
            if breakpoint.hits > 0 {
                self.console.say(format!("\tnumber of hits = {}", breakpoint.hits));
            }
            if breakpoint.ignore_count > 0 {
                self.console.say(format!("\tignore next {} hit(s)", breakpoint.ignore_count));
            }
            breakpoint.trigger.describe(&mut self.console);
        }
    }

    fn show_frame(&mut self, debuggee: &Debuggee) -> Checked {
        let (visible, selected) = (debuggee.visible_frames()?, debuggee.selected);
        self.console.say(format!("Current frame: {}", self.numbered_frame(selected, debuggee)));
        if selected > visible.start {
            self.console.say(format!("Called by frame: {}", self.numbered_frame(selected - 1, debuggee)));
        }
        if selected + 1 < visible.end {
            self.console.say(format!("Caller of frame: {}", self.numbered_frame(selected + 1, debuggee)));
        }
        Ok(())
    }

    fn show_functions(&mut self) {
        self.console.say("All defined functions:\n");
        // The functions are the first routines, in the order of their names.
        for (routine, id) in self.program.code.routines()[..self.program.functions.len()].iter().zip(0..) {
            let line = self.lines.definition(RoutineId(id));
            let (name, file) = (signature(routine, self.program), self.lines.file_name(line));
            self.console.say(format!("{name} in file `{file}', line {}", line.number));
        }
    }

    fn show_variables(&mut self, debuggee: &mut Debuggee) {
        let mut lines: Vec<String> = lossy(&debuggee.vm.list_variables()).lines().map(String::from).collect();
        for (name, value) in debuggee.extras.iter() {
            lines.push(format!("{name}: {}", show(value, &debuggee.vm.runtime().core.convert)));
        }
        lines.sort_by(|a, b| a.split(": ").next().cmp(&b.split(": ").next()));
        self.console.say(format!("All defined variables:\n\n{}", lines.join("\n")));
    }
}
