//! The loop that reads and runs commands. As in gawk, a command's error goes to standard output, and the loop goes on.

use crate::sys::error::reason;
use crate::tools::debugger::command::{Checked, Command};
use crate::tools::debugger::debuggee::Debuggee;
use crate::tools::debugger::help::help;
use crate::tools::debugger::options::Options;
use crate::tools::debugger::parse::parse;
use crate::tools::debugger::state::{Debugger, Transfer};
use std::path::Path;

fn write_file(name: &str, text: String) -> Checked {
    std::fs::write(name, text).map_err(|error| format!("could not open `{name}' for writing: {}", reason(&error)))
}

/// Whether gawk shows this refusal without `error:` before it.
fn is_unlabelled(message: &str) -> bool {
    message.starts_with("no symbol ")
        || message.starts_with("cannot set breakpoint ")
        || message.ends_with("frame main()")
}

impl Debugger<'_> {
    /// Runs commands until one passes control elsewhere.
    pub fn run_commands(&mut self, debuggee: &mut Debuggee) -> Transfer {
        while !self.console.has_failed() {
            let outcome = match self.next_command() {
                Some(command) => command.and_then(|command| self.execute(command, debuggee)),
                None if self.console.terminal().is_some() => Ok(self.quit(debuggee)),
                None => return Transfer::EndOfInput,
            };
            match outcome {
                Ok(None) => {}
                Ok(Some(transfer)) => {
                    self.progress.pending.clear();
                    return transfer;
                }
                Err(message) if is_unlabelled(&message) => self.console.say(message),
                Err(message) => self.console.say(format!("error: {message}")),
            }
        }
        Transfer::Quit
    }

    /// `None` at the end of the input.
    fn next_command(&mut self) -> Option<Checked<Command>> {
        if let Some(command) = self.progress.pending.pop_front() {
            return Some(Ok(command));
        }
        loop {
            let line = self.console.read_line(&self.options.prompt)?;
            if self.console.terminal().is_some() {
                self.process.record_interrupts();
            }
            let line = line.trim();
            if line.is_empty() && self.console.is_interactive() && self.repetition.is_some() {
                return self.repetition.clone().map(Ok);
            } else if !line.is_empty() && !line.starts_with('#') {
                let (_, command) = self.parse_command(line);
                self.repetition = command.as_ref().ok().and_then(Command::repetition);
                return Some(command);
            }
        }
    }

    /// Parses a command that starts with `line`. Also returns its whole text, which for `eval` may have more lines.
    pub fn parse_command(&mut self, line: &str) -> (String, Checked<Command>) {
        let mut text = line.to_owned();
        let command = parse(line, self.program.regex_options.charset, &mut || {
            if text == line && self.console.is_interactive() {
                self.console.say("Type awk statements. End with the command `end'");
            }
            let next = self.console.read_line("@> ")?;
            text += &format!("\n{next}");
            Some(next)
        });
        (text, command)
    }

    fn execute(&mut self, command: Command, debuggee: &mut Debuggee) -> Checked<Option<Transfer>> {
        match command {
            Command::Continue(count) => return self.resume(count, debuggee).map(Some),
            Command::Eval { locals, statements } => return self.eval(&locals, &statements, debuggee),
            Command::Finish => return self.finish(debuggee).map(Some),
            Command::Quit => return Ok(self.quit(debuggee)),
            Command::Return(value) => return self.force_return(value.as_ref(), debuggee).map(Some),
            Command::Run => return Ok(self.run(debuggee)),
            Command::Step { stride, count } => return self.step(stride, count, debuggee).map(Some),
            Command::Until(location) => return self.until(location.as_ref(), debuggee).map(Some),

            Command::Backtrace(count) => self.backtrace(count, debuggee)?,
            Command::Break { location, condition, disposition } => {
                self.set_breakpoint(location.as_ref(), condition, disposition, debuggee)?
            }
            Command::Clear(location) => self.clear(location.as_ref(), debuggee)?,
            Command::Commands(number) => self.read_command_list(number)?,
            Command::Condition(number, text) => self.set_condition(number, text)?,
            Command::Delete(numbers) => self.delete(&numbers)?,
            Command::Disable(numbers) => self.disable(&numbers)?,
            Command::Display(Some(place)) => self.add_display(&place, debuggee)?,
            Command::Display(None) => self.show_displays(debuggee),
            Command::Down(count) => self.select_nearest(debuggee.selected.saturating_add(count), debuggee)?,
            Command::Dump(Some(file)) => write_file(&file, self.program.to_string())?,
            Command::Dump(None) => self.console.write(self.program.to_string().as_bytes()),
            Command::Enable(disposition, numbers) => self.enable(disposition, &numbers)?,
            Command::End => return Err("`end' valid only in command `commands' or `eval'".into()),
            Command::Frame(number) => self.select_numbered(number, debuggee)?,
            Command::Help(word) => self.console.say(help(word.as_deref())),
            Command::Ignore(number, count) => self.ignore(number, count)?,
            Command::Info(topic) => self.info(topic, debuggee)?,
            Command::List(range) => self.list(range, debuggee)?,
            Command::Option { name: Some(name), value: Some(value) } => self.options.set(&name, &value)?,
            Command::Option { name: Some(name), value: None } => self.console.say(self.options.show(&name)?),
            Command::Option { name: None, .. } => {
                for name in Options::names() {
                    self.console.say(self.options.show(name)?);
                }
            }
            Command::Print(items) => self.print(&items, debuggee),
            Command::Printf(arguments) => self.printf(&arguments, debuggee)?,
            Command::Save(file) => write_file(&file, self.console.transcript())?,
            Command::Set(place, value) => self.set(&place, &value, debuggee)?,
            Command::Silent => return Err("`silent' valid only in command `commands'".into()),
            Command::Source(file) => self.console.source(Path::new(&file))?,
            Command::Trace(is_on) => self.options.traces = is_on,
            Command::Undisplay(numbers) => self.undisplay(&numbers)?,
            Command::Unwatch(numbers) => self.unwatch(&numbers)?,
            Command::Up(count) => self.select_nearest(debuggee.selected.saturating_sub(count), debuggee)?,
            Command::Watch(place, condition) => self.watch(&place, condition, debuggee)?,
        }
        Ok(None)
    }

    fn quit(&mut self, debuggee: &Debuggee) -> Option<Transfer> {
        let is_sure = !debuggee.is_running() || self.console.confirm("The program is running. Exit anyway (y/n)? ");
        is_sure.then_some(Transfer::Quit)
    }
}
