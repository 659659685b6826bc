//! The frames of a trapped program, as the debugger sees them.
//!
//! The value stack has no room for a frame's identity, and a walk of its links at every instruction would take as long
//! as the recursion is deep. So a [`CallStack`] mirrors the frames, and each trap updates it in constant time.
//! [`Frames`] joins that mirror with the current segment of the value stack, which holds the locals.

use super::stack::Cursor;
use crate::bytecode::{Address, Code, Op, RoutineId};
use crate::value::Value;

/// Identifies one call. Later calls have greater ids.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FrameId(u64);

#[derive(Clone, Copy)]
pub struct Frame {
    pub id: FrameId,
    pub routine: RoutineId,
    /// The next instruction of the innermost frame. In any other, the instruction that is running.
    pub at: Address,
    /// Which segment of the value stack holds the frame, counted from the outermost.
    segment: usize,
    /// The index of the frame's first local in its segment.
    pub(super) base: usize,
    locals: usize,
    /// How many `for (k in a)` loops were running when the frame began.
    pub(super) outer_loops: usize,
}

#[derive(Default)]
pub struct CallStack {
    /// Outermost first.
    frames: Vec<Frame>,
    calls: u64,
}

impl CallStack {
    /// Follows the program to a trap, which has left the interpreter at `cursor`.
    pub fn update(&mut self, cursor: Cursor, segment: usize, loops: usize, code: &Code) {
        let has_ended = |frame: &mut Frame| {
            let has_returned = matches!(code.ops()[frame.at.index()], Op::Return | Op::ReturnSlot(_) | Op::Halt);
            // `next`, `nextfile` and `exit` unwind frames without a return.
            has_returned || (frame.segment, frame.base) > (segment, cursor.frame)
        };
        while self.frames.pop_if(has_ended).is_some() {}

        let routine = code.routine_at(cursor.next);
        if let Some(frame) = self.frames.last_mut()
            && (frame.segment, frame.base) == (segment, cursor.frame)
        {
            if frame.routine == routine {
                frame.at = cursor.next;
                return;
            }
            // `exit` has replaced the rules of one phase with those of END.
            self.frames.pop();
        }
        self.calls += 1;
        self.frames.push(Frame {
            id: FrameId(self.calls),
            routine,
            at: cursor.next,
            segment,
            base: cursor.frame,
            locals: code.routines()[routine.index()].parameters.len(),
            outer_loops: loops,
        });
    }

    /// Removes the frame at `index`, and those within it, and returns it.
    pub fn unwind(&mut self, index: usize) -> Frame {
        let frame = self.frames[index];
        self.frames.truncate(index);
        frame
    }

    /// The frames, given the values in the innermost segment.
    pub fn with_values<'s>(&'s self, values: &'s mut [Value]) -> Frames<'s> {
        Frames { frames: &self.frames, values }
    }
}

/// The frames of a paused program, outermost first. There are none if the program is not running.
#[derive(Default)]
pub struct Frames<'s> {
    frames: &'s [Frame],
    values: &'s mut [Value],
}

impl<'s> Frames<'s> {
    pub fn all(&self) -> &'s [Frame] {
        self.frames
    }

    /// The index of a frame, unless it has ended.
    pub fn find(&self, id: FrameId) -> Option<usize> {
        self.frames.binary_search_by_key(&id, |frame| frame.id).ok()
    }

    /// The locals of a frame. `None` if the frame is in an outer segment, which its running instruction has borrowed:
    /// the frame is then sorting by an awk function, or reading the next file.
    pub fn locals(&mut self, index: usize) -> Option<&mut [Value]> {
        let frame = self.frames.get(index)?;
        if frame.locals == 0 {
            return Some(&mut []);
        }
        let is_accessible = frame.segment == self.frames.last()?.segment;
        is_accessible.then(|| &mut self.values[frame.base..][..frame.locals])
    }

    /// Whether the debugger can force a frame to return, which it cannot across segments.
    pub fn can_return(&self, index: usize) -> bool {
        self.frames.get(index).map(|frame| frame.segment) == self.frames.last().map(|frame| frame.segment)
    }

    /// Whether an array is among the innermost frame's operands.
    pub fn has_array_operand(&self) -> bool {
        self.frames.last().is_some_and(|frame| self.values[frame.base + frame.locals..].iter().any(Value::is_array))
    }

    /// The top `count` operands of the innermost frame.
    pub fn operands(&self, count: usize) -> &[Value] {
        &self.values[self.values.len() - count..]
    }
}
