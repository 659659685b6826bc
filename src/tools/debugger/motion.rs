//! How far the program runs after a command resumes it, unless a breakpoint or a watchpoint stops it sooner.

use super::command::Stride;
use super::debuggee::Debuggee;
use super::lines::Line;
use crate::bytecode::Address;
use crate::vm::{Frame, FrameId};

pub enum Motion {
    Continue,
    /// To the next stop point, wherever that is.
    Pause,
    /// `line` is `None` once a new record has begun, because the same line then counts as another.
    Step {
        stride: Stride,
        remaining: usize,
        frame: FrameId,
        line: Option<Line>,
    },
    /// To a later line of a frame, or out of that frame.
    PastLine {
        frame: FrameId,
        line: Line,
    },
    /// To an instruction, or out of a function's frame.
    ToAddress {
        at: Address,
        frame: Option<FrameId>,
    },
    /// Out of a frame.
    Finish(FrameId),
}

impl Motion {
    /// Notes that the main rules are about to read a record.
    pub fn start_record(&mut self) {
        if let Motion::Step { line, .. } = self {
            *line = None;
        }
    }

    /// Follows the program to a stop point, which is on `line` in `current`. Returns whether the motion ends there.
    pub fn arrives(&mut self, current: Frame, line: Line, debuggee: &Debuggee) -> bool {
        let has_ended = |frame: FrameId| debuggee.frames.find(frame).is_none();
        match self {
            Motion::Continue => false,
            Motion::Pause => true,
            Motion::Step { stride, remaining, frame, line: last_line } => {
                let is_in_call = current.id != *frame && debuggee.is_function(current) && !has_ended(*frame);
                let has_moved = stride.is_instruction || current.id != *frame || Some(line) != *last_line;
                if !has_moved || (is_in_call && !stride.enters_calls) {
                    return false;
                }
                (*frame, *last_line) = (current.id, Some(line));
                *remaining -= 1;
                *remaining == 0
            }
            Motion::PastLine { frame, line: from } if current.id == *frame => {
                line.file != from.file || line.number > from.number
            }
            Motion::PastLine { frame, .. } | Motion::Finish(frame) => has_ended(*frame),
            Motion::ToAddress { at, frame } => current.at == *at || frame.is_some_and(has_ended),
        }
    }
}
