//! The commands that set and change breakpoints. `condition` and `commands` apply to watchpoints too.

use crate::bytecode::{Address, RoutineId};
use crate::tools::debugger::breakpoints::{Breakpoint, Condition, Trigger};
use crate::tools::debugger::command::{Checked, Command, Disposition, Location, Numbers, first_unknown, selects};
use crate::tools::debugger::debuggee::Debuggee;
use crate::tools::debugger::lines::Line;
use crate::tools::debugger::snippets::SnippetKind;
use crate::tools::debugger::state::Debugger;

const INVALID_NUMBER: &str = "invalid breakpoint number";

impl Debugger<'_> {
    pub fn function_named(&self, name: &str) -> Checked<RoutineId> {
        self.program.function(name).ok_or_else(|| format!("no such function - `{name}'"))
    }

    /// The file with this name, or the current one.
    pub fn file_or_current(&self, name: Option<&str>) -> Checked<usize> {
        name.map_or(Ok(self.listing.file), |name| self.lines.file_named(name))
    }

    /// The stop point that a location stands for.
    pub fn address_of(&self, location: &Location) -> Checked<Address> {
        match location {
            Location::Function(name) => {
                let entry = self.lines.entry(self.function_named(name)?);
                entry.ok_or_else(|| format!("cannot set breakpoint in function `{name}'"))
            }
            &Location::Line(ref file, number) => {
                let line = Line { file: self.file_or_current(file.as_deref())?, number };
                let name = self.lines.file_name(line);
                if number == 0 || number > self.lines.files()[line.file].lines.len() {
                    return Err(format!("line number {number} in file `{name}' is out of range"));
                }
                let at = self.lines.stop_point_from(line);
                at.ok_or_else(|| format!("cannot set breakpoint at `{name}':{number}"))
            }
        }
    }

    /// The stop point of a location, or else the selected frame's next one.
    fn address_or_current(&self, location: Option<&Location>, debuggee: &Debuggee) -> Checked<Address> {
        if let Some(location) = location {
            return self.address_of(location);
        }
        let frame = debuggee.selected_frame()?;
        // An outer frame has already begun its instruction.
        let first = frame.at.0 + u32::from(frame.id != debuggee.innermost_frame()?.id);
        let later = (first..self.program.code.ops().len() as u32).map(Address);
        let mut in_routine = later.take_while(|&at| self.program.code.routine_at(at) == frame.routine);
        in_routine.find(|&at| self.lines.stop_line(at).is_some()).ok_or("this frame has no code left to run".into())
    }

    /// Compiles a condition that sees the parameters of `scope`.
    pub fn compile_condition(&mut self, text: Option<String>, scope: Option<RoutineId>) -> Checked<Option<Condition>> {
        let Some(text) = text.filter(|text| !text.trim().is_empty()) else { return Ok(None) };
        match self.snippets.compile(SnippetKind::Condition, &text, scope, &[]) {
            Ok(snippet) => Ok(Some(Condition { text, snippet })),
            Err(message) => {
                self.console.report(&message);
                Err("invalid condition expression".into())
            }
        }
    }

    pub fn set_breakpoint(
        &mut self,
        location: Option<&Location>,
        condition: Option<String>,
        disposition: Disposition,
        debuggee: &Debuggee,
    ) -> Checked {
        let at = self.address_or_current(location, debuggee)?;
        let condition = self.compile_condition(condition, Some(self.program.code.routine_at(at)))?;
        let line = self.lines.line_of(at);
        let file = self.lines.file_name(line);
        for other in self.breakpoints.iter().filter(|other| other.at == at) {
            let state = if other.is_enabled { "enabled" } else { "disabled" };
            self.console
                .say(format!("Note: breakpoint {} ({state}), also set at {file}:{}", other.number, line.number));
        }
        self.last_trigger += 1;
        let (number, trigger) = (self.last_trigger, Trigger { condition, commands: Vec::new() });
        self.breakpoints.push(Breakpoint {
            number,
            at,
            line,
            is_enabled: true,
            disposition,
            ignore_count: 0,
            hits: 0,
            trigger,
        });
        self.console.say(format!("Breakpoint {number} set at file `{file}', line {}", line.number));
        Ok(())
    }

    pub fn clear(&mut self, location: Option<&Location>, debuggee: &Debuggee) -> Checked {
        let line = self.lines.line_of(self.address_or_current(location, debuggee)?);
        let deleted = self.breakpoints.extract_if(.., |breakpoint| breakpoint.line == line);
        let numbers: Vec<String> = deleted.map(|breakpoint| breakpoint.number.to_string()).collect();
        let report = if !numbers.is_empty() {
            format!("Deleted breakpoint {}", numbers.join(", "))
        } else if let Some(Location::Function(name)) = location {
            format!("No breakpoint(s) at entry to function `{name}'")
        } else {
            format!("No breakpoint at file `{}', line #{}", self.lines.file_name(line), line.number)
        };
        self.console.say(report);
        Ok(())
    }

    /// The breakpoints with these numbers.
    fn selected_breakpoints(&mut self, numbers: &Numbers) -> Checked<impl Iterator<Item = &mut Breakpoint>> {
        if first_unknown(numbers, self.breakpoints.iter().map(|breakpoint| breakpoint.number)).is_some() {
            return Err(INVALID_NUMBER.into());
        }
        Ok(self.breakpoints.iter_mut().filter(|breakpoint| selects(numbers, breakpoint.number)))
    }

    pub fn delete(&mut self, numbers: &Numbers) -> Checked {
        let count = self.selected_breakpoints(numbers)?.count();
        if !numbers.is_empty() || count == 0 || self.console.confirm("Delete all breakpoints? (y or n) ") {
            self.breakpoints.retain(|breakpoint| !selects(numbers, breakpoint.number));
        }
        Ok(())
    }

    pub fn disable(&mut self, numbers: &Numbers) -> Checked {
        for breakpoint in self.selected_breakpoints(numbers)? {
            breakpoint.is_enabled = false;
        }
        Ok(())
    }

    pub fn enable(&mut self, disposition: Option<Disposition>, numbers: &Numbers) -> Checked {
        for breakpoint in self.selected_breakpoints(numbers)? {
            breakpoint.is_enabled = true;
            breakpoint.disposition = disposition.unwrap_or(Disposition::Keep);
        }
        Ok(())
    }

    pub fn ignore(&mut self, number: usize, count: usize) -> Checked {
        let breakpoint = self.breakpoints.iter_mut().find(|breakpoint| breakpoint.number == number);
        breakpoint.ok_or(INVALID_NUMBER)?.ignore_count = count;
        self.console.say(match count {
            0 => format!("Will stop next time breakpoint {number} is reached."),
            _ => format!("Will ignore next {count} crossing(s) of breakpoint {number}."),
        });
        Ok(())
    }

    /// The trigger of a breakpoint or a watchpoint, and the function whose parameters its condition sees.
    fn trigger(&mut self, number: usize) -> Checked<(&mut Trigger, Option<RoutineId>)> {
        if let Some(breakpoint) = self.breakpoints.iter_mut().find(|breakpoint| breakpoint.number == number) {
            return Ok((&mut breakpoint.trigger, Some(self.program.code.routine_at(breakpoint.at))));
        }
        match self.watchpoints.iter_mut().find(|watchpoint| watchpoint.number == number) {
            Some(watchpoint) => Ok((&mut watchpoint.trigger, watchpoint.scope)),
            None => Err("invalid breakpoint/watchpoint number".into()),
        }
    }

    pub fn set_condition(&mut self, number: usize, text: Option<String>) -> Checked {
        let (_, scope) = self.trigger(number)?;
        self.trigger(number)?.0.condition = self.compile_condition(text, scope)?;
        Ok(())
    }

    /// `commands`: reads commands up to `end`, for the given breakpoint or watchpoint or else the newest.
    pub fn read_command_list(&mut self, number: Option<usize>) -> Checked {
        let breakpoints = self.breakpoints.iter().map(|breakpoint| breakpoint.number);
        let newest = breakpoints.chain(self.watchpoints.iter().map(|watchpoint| watchpoint.number)).max();
        let number = number.or(newest).ok_or("no breakpoint/watchpoint has been set yet")?;
        self.trigger(number)?;
        if self.console.is_interactive() {
            let is_breakpoint = self.breakpoints.iter().any(|breakpoint| breakpoint.number == number);
            let kind = if is_breakpoint { "breakpoint" } else { "watchpoint" };
            self.console.say(format!(
                "Type commands for when {kind} {number} is hit, one per line.\nEnd with the command `end'"
            ));
        }
        let mut commands = Vec::new();
        loop {
            let line = self.console.read_line("> ").ok_or("`commands' lacks its `end'")?;
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            match self.parse_command(line) {
                (_, Ok(Command::End)) => break,
                (_, Ok(Command::Commands(_) | Command::Run)) => {
                    self.console.say(format!("error: `{line}' cannot be used in command `commands'"))
                }
                (text, Ok(command)) => commands.push((text, command)),
                (_, Err(message)) => self.console.say(format!("error: {message}")),
            }
        }
        self.trigger(number)?.0.commands = commands;
        Ok(())
    }
}
