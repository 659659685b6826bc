//! The program as a command sees it: its VM, its frames, and the frame that the user has selected.
//!
//! A VM exists before the run starts and after it ends, so variables can be read and set then too. Frames are indexed
//! from the outermost here, and numbered from the innermost for the user.

use super::command::Checked;
use crate::bytecode::{Program, Routine, RoutineRole};
use crate::runtime::{ExtraVariables, Runtime, Stop};
use crate::vm::{Frame, Frames, Vm};
use std::ops::Range;

pub struct Debuggee<'d, 'a> {
    pub vm: &'d mut Vm<'a>,
    pub frames: Frames<'d>,
    pub extras: &'d mut ExtraVariables,
    /// The index of the selected frame. It means nothing unless the program is running.
    pub selected: usize,
}

impl<'d, 'a> Debuggee<'d, 'a> {
    /// Selects the innermost frame.
    pub fn new(vm: &'d mut Vm<'a>, frames: Frames<'d>, extras: &'d mut ExtraVariables) -> Debuggee<'d, 'a> {
        Debuggee { vm, selected: frames.all().len().saturating_sub(1), frames, extras }
    }

    pub fn program(&self) -> &'a Program {
        self.vm.program()
    }

    pub fn runtime(&mut self) -> &mut Runtime<'a> {
        self.vm.runtime()
    }

    pub fn is_running(&self) -> bool {
        !self.frames.all().is_empty()
    }

    fn frame(&self, index: usize) -> Checked<Frame> {
        self.frames.all().get(index).copied().ok_or_else(|| "program not running".into())
    }

    pub fn innermost_frame(&self) -> Checked<Frame> {
        self.frame(self.frames.all().len().saturating_sub(1))
    }

    pub fn selected_frame(&self) -> Checked<Frame> {
        self.frame(self.selected)
    }

    pub fn routine(&self, frame: Frame) -> &'a Routine {
        &self.program().code.routines()[frame.routine.index()]
    }

    pub fn is_function(&self, frame: Frame) -> bool {
        self.routine(frame).role == RoutineRole::Function
    }

    /// The indexes of the frames that the user sees: the innermost rules, and the calls that they have made. The main
    /// rules also have a frame while BEGINFILE or ENDFILE runs.
    pub fn visible_frames(&self) -> Checked<Range<usize>> {
        self.innermost_frame()?;
        let frames = self.frames.all();
        Ok(frames.iter().rposition(|&frame| !self.is_function(frame)).unwrap_or(0)..frames.len())
    }

    /// The message of an error that a command has caused in the runtime.
    pub fn explain(&mut self, stop: Box<Stop>) -> String {
        let message = self.runtime().core.explain(stop).into_message();
        message.strip_prefix("error: ").unwrap_or(&message).into()
    }
}

/// The names of a routine's parameters as they are written. The compiler qualifies them with their namespace.
pub fn parameter_names<'a>(routine: &Routine, program: &'a Program) -> Vec<&'a str> {
    let names = routine.parameters.iter().map(|&name| program.interner.name(name));
    names.map(|name| name.split_once("::").map_or(name, |(_, unqualified)| unqualified)).collect()
}

/// The namespace in which a function was written, unless that is `awk`.
pub fn namespace<'a>(routine: &'a Routine, program: &'a Program) -> Option<&'a str> {
    let name = routine.parameters.first().map_or(&routine.name[..], |&name| program.interner.name(name));
    name.split_once("::").map(|(namespace, _)| namespace)
}

/// A routine as a backtrace names it. As in gawk, all rules are `main()`.
pub fn signature(routine: &Routine, program: &Program) -> String {
    match routine.role {
        RoutineRole::Function => format!("{}({})", routine.name, parameter_names(routine, program).join(", ")),
        RoutineRole::Rules => "main()".into(),
    }
}
