//! The commands that start or resume the program. Each sets the motion that decides where it stops next.

use crate::tools::debugger::command::{Argument, Checked, Location, Stride};
use crate::tools::debugger::debuggee::Debuggee;
use crate::tools::debugger::motion::Motion;
use crate::tools::debugger::state::{Debugger, Transfer};
use crate::tools::debugger::values::argument_value;
use crate::value::Value;
use crate::vm::{Frame, Resume};

/// The selected frame, for a command that needs a function's.
fn selected_call(command: &str, debuggee: &Debuggee) -> Checked<Frame> {
    let frame = debuggee.selected_frame()?;
    if !debuggee.is_function(frame) {
        return Err(format!("'{command}' not meaningful in the outermost frame main()"));
    }
    Ok(frame)
}

impl Debugger<'_> {
    fn start_motion(&mut self, motion: Motion) -> Transfer {
        self.progress.motion = motion;
        Transfer::Resume(Resume::Continue)
    }

    pub fn run(&mut self, debuggee: &Debuggee) -> Option<Transfer> {
        if debuggee.is_running() && !self.console.confirm("Program already running. Restart from beginning (y/n)? ") {
            self.console.say("Program not restarted");
            return None;
        }
        Some(Transfer::Run)
    }

    /// `continue`
    pub fn resume(&mut self, count: Option<usize>, debuggee: &Debuggee) -> Checked<Transfer> {
        debuggee.innermost_frame()?;
        if let Some(count) = count {
            let current = self.breakpoints.iter_mut().find(|it| Some(it.number) == self.progress.breakpoint);
            match current {
                Some(breakpoint) => {
                    breakpoint.ignore_count = count;
                    self.console
                        .say(format!("Will ignore next {count} crossings of breakpoint {}.", breakpoint.number));
                }
                None => self.console.say("Not stopped at any breakpoint; argument ignored."),
            }
        }
        Ok(self.start_motion(Motion::Continue))
    }

    pub fn step(&mut self, stride: Stride, count: usize, debuggee: &Debuggee) -> Checked<Transfer> {
        let frame = debuggee.innermost_frame()?;
        let line = self.lines.stop_line(frame.at);
        Ok(self.start_motion(Motion::Step { stride, remaining: count, frame: frame.id, line }))
    }

    pub fn until(&mut self, location: Option<&Location>, debuggee: &Debuggee) -> Checked<Transfer> {
        let frame = debuggee.innermost_frame()?;
        let motion = match location {
            Some(location) => Motion::ToAddress {
                at: self.address_of(location)?,
                frame: debuggee.is_function(frame).then_some(frame.id),
            },
            None => Motion::PastLine { frame: frame.id, line: self.lines.line_of(frame.at) },
        };
        Ok(self.start_motion(motion))
    }

    pub fn finish(&mut self, debuggee: &Debuggee) -> Checked<Transfer> {
        let frame = selected_call("finish", debuggee)?;
        self.console.say(format!("Run until return from {}", self.numbered_frame(debuggee.selected, debuggee)));
        Ok(self.start_motion(Motion::Finish(frame.id)))
    }

    /// `return`
    pub fn force_return(&mut self, value: Option<&Argument>, debuggee: &mut Debuggee) -> Checked<Transfer> {
        selected_call("return", debuggee)?;
        if !debuggee.frames.can_return(debuggee.selected) {
            return Err("this frame cannot return until its sort has ended".into());
        }
        let value = value.map_or(Ok(Value::UNASSIGNED), |value| argument_value(value, debuggee))?;
        self.progress.motion = Motion::Pause;
        Ok(Transfer::Resume(Resume::Return { frame: debuggee.selected, value }))
    }
}
