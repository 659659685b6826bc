//! The commands that show, change and watch the program's data.

use crate::runtime::definite_array;
use crate::tools::debugger::breakpoints::Trigger;
use crate::tools::debugger::command::{Argument, Checked, Numbers, Place, Printed, first_unknown, selects};
use crate::tools::debugger::debuggee::Debuggee;
use crate::tools::debugger::snippets::SnippetKind;
use crate::tools::debugger::state::{Debugger, Transfer};
use crate::tools::debugger::values::{Reading, Reference, argument_value, show_elements};
use crate::tools::debugger::watches::{Display, Watchpoint};

/// The lines that `print` shows for one argument.
fn printed_lines(item: &Printed, debuggee: &mut Debuggee) -> Checked<Vec<String>> {
    let (Printed::Value(place) | Printed::Elements(place)) = item;
    let reference = Reference::resolve(place, debuggee)?;
    if let Printed::Elements(_) = item
        && let Reading::Value(value) = reference.read(debuggee)
    {
        if definite_array(&value).is_none() {
            return Err(format!("`{}' is not an array", reference.name()));
        }
        return Ok(show_elements(reference.name(), &value, &debuggee.runtime().core.convert));
    }
    Ok(vec![reference.describe(debuggee)])
}

impl Debugger<'_> {
    pub fn print(&mut self, items: &[Printed], debuggee: &mut Debuggee) {
        for item in items {
            let lines = printed_lines(item, debuggee).unwrap_or_else(|problem| vec![problem]);
            self.console.say(lines.join("\n"));
        }
    }

    pub fn printf(&mut self, arguments: &[Argument], debuggee: &mut Debuggee) -> Checked {
        let values =
            arguments.iter().map(|argument| argument_value(argument, debuggee)).collect::<Checked<Vec<_>>>()?;
        let runtime = debuggee.runtime();
        let text = runtime.output.sprintf(None, &values, &runtime.core).map_err(|stop| debuggee.explain(stop))?;
        self.console.write(text.bytes());
        Ok(())
    }

    pub fn set(&mut self, place: &Place, value: &Argument, debuggee: &mut Debuggee) -> Checked {
        let reference = Reference::resolve(place, debuggee)?;
        reference.assign(argument_value(value, debuggee)?, debuggee)?;
        self.console.say(reference.describe(debuggee));
        Ok(())
    }

    pub fn eval(&mut self, locals: &[String], statements: &str, debuggee: &mut Debuggee) -> Checked<Option<Transfer>> {
        let scope = debuggee.selected_frame().ok().map(|frame| frame.routine);
        let snippet = match self.snippets.compile(SnippetKind::Statements, statements, scope, locals) {
            Ok(snippet) => snippet,
            Err(message) => {
                self.console.report(&message);
                return Ok(None);
            }
        };
        let Err(message) = snippet.run(scope.map(|_| debuggee.selected), debuggee) else { return Ok(None) };
        self.console.report(&message);
        // gawk starts afresh after a fatal error. So does rawk, unless that would lose a paused run.
        Ok((!debuggee.is_running()).then_some(Transfer::Reset))
    }

    pub fn add_display(&mut self, place: &Place, debuggee: &mut Debuggee) -> Checked {
        let reference = Reference::resolve(place, debuggee)?;
        self.last_display += 1;
        self.console.say(format!("{}: {}", self.last_display, reference.describe(debuggee)));
        self.displays.push(Display { number: self.last_display, reference });
        Ok(())
    }

    pub fn undisplay(&mut self, numbers: &Numbers) -> Checked {
        if let Some(number) = first_unknown(numbers, self.displays.iter().map(|display| display.number)) {
            return Err(format!("no display item numbered {number}"));
        }
        self.displays.retain(|display| !selects(numbers, display.number));
        Ok(())
    }

    pub fn watch(&mut self, place: &Place, condition: Option<String>, debuggee: &mut Debuggee) -> Checked {
        let reference = Reference::resolve(place, debuggee)?;
        let condition = self.compile_condition(condition, Watchpoint::scope_of(&reference, debuggee))?;
        self.last_trigger += 1;
        self.console.say(format!("Watchpoint {}: {}", self.last_trigger, reference.name()));
        let trigger = Trigger { condition, commands: Vec::new() };
        self.watchpoints.push(Watchpoint::new(self.last_trigger, reference, trigger, debuggee));
        Ok(())
    }

    pub fn unwatch(&mut self, numbers: &Numbers) -> Checked {
        if let Some(number) = first_unknown(numbers, self.watchpoints.iter().map(|watchpoint| watchpoint.number)) {
            return Err(format!("no watch item numbered {number}"));
        }
        self.watchpoints.retain(|watchpoint| !selects(numbers, watchpoint.number));
        Ok(())
    }
}
