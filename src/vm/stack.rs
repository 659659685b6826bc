//! The value stack, which holds the frames of awk functions for both tiers.
//!
//! A frame is a routine's locals, then a [`ReturnLink`], then its operands. A caller's arguments become the first
//! locals of the callee's frame without being copied. A [`Cursor`] says where in the code and the stack the interpreter
//! is.

use crate::bytecode::{Address, Code, Op};
use crate::runtime::{Fallible, Stop, fail};
use crate::value::Value;

/// The most values in all the frames together. This is the only limit on the depth of calls.
const MAX_STACK: usize = 1 << 25;

/// One segment of the value stack, with the frames of one dispatch loop. A call from compiled code to the interpreter
/// starts a new segment, because growing the current one would move the frames that the compiled code points to.
pub struct Stack {
    pub values: Vec<Value>,
    /// How many values the earlier segments hold.
    pub below: usize,
}

/// The interpreter's next instruction, and its current frame.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub next: Address,
    /// The index of the frame's first local.
    pub frame: usize,
}

impl Cursor {
    /// The instruction that ran last.
    pub fn last(self) -> Address {
        Address(self.next.0 - 1)
    }
}

/// Fails unless a frame of `more` values fits above `used` ones.
pub fn check_depth(used: usize, more: usize) -> Fallible {
    if used + more > MAX_STACK {
        return fail(format!("function calls nest too deeply: together they would hold over {MAX_STACK} values"));
    }
    Ok(())
}

impl Stack {
    /// How many values the segment can hold without growing.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.values.capacity().min(MAX_STACK - self.below)
    }

    /// Adds to an error the calls that led to the frame at index `frame`, which is running instruction `at`.
    #[cold]
    pub fn add_backtrace(&self, mut stop: Box<Stop>, mut frame: usize, mut at: Address, code: &Code) -> Box<Stop> {
        while matches!(*stop, Stop::Error { .. }) {
            let locals = code.routines()[code.routine_at(at).index()].parameters.len();
            let link = ReturnLink::of(&self.values[frame + locals]);
            if link == ReturnLink::OUTERMOST {
                break;
            }
            let caller = link.caller(frame);
            at = caller.last();
            frame = caller.frame;
            stop.record_address(at);
        }
        stop
    }

    /// Makes room for a frame of `more` values. The segment at least doubles, up to the limit, and may move.
    #[cold]
    #[inline(never)]
    pub fn grow(&mut self, more: usize) -> Fallible {
        let used = self.values.len();
        check_depth(self.below + used, more)?;
        self.values.reserve_exact(used.max(more).min(MAX_STACK - self.below - used));
        Ok(())
    }
}

/// The way back to a frame's caller: the distance to its frame, and the offset of its next instruction. Both are in
/// bytes, so that a return needs no multiplication. The link is stored as the bits of a number, which needs no drop.
#[derive(Clone, Copy, PartialEq)]
pub struct ReturnLink(usize);

impl ReturnLink {
    /// The link of a segment's first frame. Returning from that frame ends the dispatch loop.
    pub const OUTERMOST: ReturnLink = ReturnLink(0);

    #[inline(always)]
    pub fn new(distance: usize, offset: usize) -> ReturnLink {
        ReturnLink(distance << 32 | offset)
    }

    #[inline(always)]
    pub fn of(value: &Value) -> ReturnLink {
        ReturnLink(value.raw_number().to_bits() as usize)
    }

    #[inline(always)]
    pub fn to_value(self) -> Value {
        Value::number(f64::from_bits(self.0 as u64))
    }

    /// Where the caller resumes, given the index of the frame that holds this link.
    pub fn caller(self, frame: usize) -> Cursor {
        let next = Address((self.offset() / size_of::<Op>()) as u32);
        Cursor { next, frame: frame - self.distance() / size_of::<Value>() }
    }

    #[inline(always)]
    pub fn distance(self) -> usize {
        self.0 >> 32
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        self.0 as u32 as usize
    }
}
