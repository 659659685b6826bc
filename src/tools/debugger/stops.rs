//! Decides at each trap whether the program stops, and reports a stop.
//!
//! A stop point is checked first for changed watchpoints, and then for breakpoints and the end of the current motion.
//! As in gawk, one instruction can therefore stop the program twice.

use super::command::Disposition;
use super::debuggee::Debuggee;
use super::motion::Motion;
use super::state::{Debugger, Transfer};
use super::values::{self, Reference};
use crate::bytecode::Op;
use crate::syntax::Phase;
use crate::sys::signals;
use crate::vm::{Frame, Resume};

/// Why the program stops.
#[derive(Default)]
struct Cause {
    /// What precedes the frame in the report. If it is `None`, the frame is named only if it has changed.
    heading: Option<String>,
    is_silent: bool,
}

impl Debugger<'_> {
    /// Handles a trap, and returns once the program is to go on or to end.
    pub fn at_trap(&mut self, debuggee: &mut Debuggee) -> Transfer {
        let Ok(frame) = debuggee.innermost_frame() else { return Transfer::Resume(Resume::Continue) };
        let op = self.program.code.ops()[frame.at.index()];
        self.forget_ended_locals(debuggee);
        let transfer = self.check_for_stop(frame, op, debuggee);
        if !matches!(transfer, Transfer::Resume(Resume::Continue)) {
            return transfer;
        }

        if self.options.traces {
            self.show_instruction(frame);
        }
        match (op, &mut self.progress.motion) {
            (Op::NextRecord(_), motion) => motion.start_record(),
            (Op::Return, Motion::Finish(finished)) if *finished == frame.id => {
                let result = debuggee.frames.operands(1)[0].clone();
                self.console
                    .say(format!("Returned value = {}", values::show(&result, &debuggee.runtime().core.convert)));
            }
            _ => {}
        }
        if self.console.has_failed() { Transfer::Quit } else { transfer }
    }

    fn check_for_stop(&mut self, frame: Frame, op: Op, debuggee: &mut Debuggee) -> Transfer {
        let line = self.lines.stop_line(frame.at);
        // A program without main rules reads its whole input with no stop point.
        let is_bare_loop = matches!(op, Op::NextRecord(first) if first.0 + 1 == frame.at.0);
        if (line.is_some() || is_bare_loop) && signals::take_interrupt() {
            self.console.say("");
            return self.stop(Cause { heading: Some("Interrupted, ".into()), is_silent: false }, frame, debuggee);
        }
        let Some(line) = line else { return Transfer::Resume(Resume::Continue) };

        // A breakpoint that is set during this trap takes effect at the next.
        let newest = self.last_trigger;
        let mut has_stopped = false;
        let mut checked = 0;
        while let Some(cause) = self.check_watchpoints(&mut checked, debuggee) {
            has_stopped = true;
            match self.stop(cause, frame, debuggee) {
                Transfer::Resume(Resume::Continue) => {}
                transfer => return transfer,
            }
        }
        if let Some(cause) = self.check_breakpoints(frame, newest, debuggee) {
            self.stop(cause, frame, debuggee)
        } else if !has_stopped && self.progress.motion.arrives(frame, line, debuggee) {
            self.stop(Cause::default(), frame, debuggee)
        } else {
            Transfer::Resume(Resume::Continue)
        }
    }

    /// Finds the first watchpoint that has changed and whose condition holds, among those after the number `checked`,
    /// which it advances. So a watchpoint whose commands assign its variable does not stop again at the same trap.
    fn check_watchpoints(&mut self, checked: &mut usize, debuggee: &mut Debuggee) -> Option<Cause> {
        for watchpoint in &mut self.watchpoints {
            if watchpoint.number <= *checked {
                continue;
            }
            *checked = watchpoint.number;
            let Some((old, new)) = watchpoint.update(debuggee) else { continue };
            let frame = watchpoint.reference.frame().and_then(|frame| debuggee.frames.find(frame));
            let trigger = &watchpoint.trigger;
            if trigger.holds(frame, debuggee, &mut self.console) {
                let (number, name) = (watchpoint.number, watchpoint.reference.name());
                let heading = format!("Watchpoint {number}: {name}\n  Old value: {old}\n  New value: {new}\n");
                self.progress.breakpoint = None;
                self.progress.pending.extend(trigger.actions());
                return Some(Cause { heading: Some(heading), is_silent: trigger.is_silent() });
            }
        }
        None
    }

    /// Counts a hit of each breakpoint here, up to the number `newest`. The first that stops the program is reported.
    fn check_breakpoints(&mut self, frame: Frame, newest: usize, debuggee: &mut Debuggee) -> Option<Cause> {
        let mut cause = None;
        let Debugger { breakpoints, progress, console, .. } = self;
        breakpoints.retain_mut(|breakpoint| {
            if breakpoint.at != frame.at || breakpoint.number > newest || !breakpoint.hit(debuggee, console) {
                return true;
            }
            let trigger = &breakpoint.trigger;
            progress.pending.extend(trigger.actions());
            if cause.is_none() {
                progress.breakpoint = Some(breakpoint.number);
                let heading = format!("Breakpoint {}, ", breakpoint.number);
                cause = Some(Cause { heading: Some(heading), is_silent: trigger.is_silent() });
            }
            breakpoint.disposition != Disposition::Delete
        });
        cause
    }

    /// Deletes the watchpoints and displays of locals whose frames have ended.
    pub fn forget_ended_locals(&mut self, debuggee: &Debuggee) {
        let has_ended = |reference: &Reference| reference.frame().is_some_and(|id| debuggee.frames.find(id).is_none());
        while let Some(index) = self.watchpoints.iter().rposition(|watchpoint| has_ended(&watchpoint.reference)) {
            let number = self.watchpoints.remove(index).number;
            self.console.say(format!("Watchpoint {number} deleted because parameter is out of scope."));
        }
        while let Some(index) = self.displays.iter().rposition(|display| has_ended(&display.reference)) {
            let number = self.displays.remove(index).number;
            self.console.say(format!("Display {number} deleted because parameter is out of scope."));
        }
    }

    /// Reports a stop, and runs commands until one resumes or ends the program.
    fn stop(&mut self, cause: Cause, frame: Frame, debuggee: &mut Debuggee) -> Transfer {
        debuggee.selected = debuggee.frames.all().len() - 1;
        let motion = std::mem::replace(&mut self.progress.motion, Motion::Continue);
        if cause.heading.is_none() {
            self.progress.breakpoint = None;
        }
        if !cause.is_silent {
            self.report_stop(cause.heading, frame, debuggee);
            if matches!(motion, Motion::Step { stride, .. } if stride.is_instruction) && !self.options.traces {
                self.show_instruction(frame);
            }
            self.show_displays(debuggee);
        }
        self.run_commands(debuggee)
    }

    fn report_stop(&mut self, heading: Option<String>, frame: Frame, debuggee: &Debuggee) {
        let rules = debuggee.visible_frames().ok().map(|visible| debuggee.frames.all()[visible.start]);
        if let Some(rules) = rules
            && self.progress.rules.replace(rules.routine) != Some(rules.routine)
        {
            let is_main = self.program.phase(Phase::Main) == Some(rules.routine);
            self.console
                .say(format!("Stopping in {} ...", if is_main { "Rule" } else { &debuggee.routine(rules).name }));
        }
        let call = debuggee.is_function(frame).then_some(frame.id);
        let has_changed_frame = std::mem::replace(&mut self.progress.call, call) != call;
        if heading.is_some() || has_changed_frame {
            self.console.say(format!("{}{}", heading.unwrap_or_default(), self.describe_frame(frame, debuggee)));
        }
        self.show_current_line(frame);
    }

    fn show_instruction(&mut self, frame: Frame) {
        let number = self.lines.stop_line(frame.at).map(|line| line.number.to_string()).unwrap_or_default();
        self.console.say(format!("[{number:>6}]{}", self.program.disassemble(frame.at)));
    }
}
