//! The stack of frames. A frame is a routine's locals, then a link back to its caller, then its operands.

use crate::bytecode::{Address, Code, Op};
use crate::runtime::{Fallible, Stop, fail};
use crate::value::Value;

/// The most values in all frames together, which is what limits the depth of calls.
const MAX_STACK: usize = 1 << 25;

/// The frames of one dispatch loop. A call from native code to the interpreter starts another, which counts as a
/// further piece of the same stack.
pub struct Stack {
    pub values: Vec<Value>,
    /// How many values the earlier pieces hold.
    pub below: usize,
}

/// Where a dispatch loop is.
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
    /// How many values it can hold as it is.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.values.capacity().min(MAX_STACK - self.below)
    }

    /// Adds to an error the calls that led to the frame at `frame`, whose routine holds the instruction `at`.
    #[cold]
    pub fn trace(&self, mut stop: Box<Stop>, mut frame: usize, mut at: Address, code: &Code) -> Box<Stop> {
        while matches!(*stop, Stop::Error { .. }) {
            let link = Link::of(&self.values[frame + code.routines()[code.routine_at(at).index()].parameters.len()]);
            if link == Link::OUTERMOST {
                break;
            }
            let caller = link.caller(frame);
            at = caller.last();
            frame = caller.frame;
            stop.place(at);
        }
        stop
    }

    /// Makes room for a frame of `more` values.
    #[cold]
    #[inline(never)]
    pub fn grow(&mut self, more: usize) -> Fallible {
        let used = self.values.len();
        check_depth(self.below + used, more)?;
        self.values.reserve_exact(used.max(more).min(MAX_STACK - self.below - used));
        Ok(())
    }
}

/// The distance between two frames, and the offset of the caller's next instruction, both in bytes.
#[derive(Clone, Copy, PartialEq)]
pub struct Link(usize);

impl Link {
    /// That of a frame whose end is the end of its dispatch loop.
    pub const OUTERMOST: Link = Link(0);

    #[inline(always)]
    pub fn new(distance: usize, offset: usize) -> Link {
        Link(distance << 32 | offset)
    }

    #[inline(always)]
    pub fn of(value: &Value) -> Link {
        Link(value.raw_number().to_bits() as usize)
    }

    #[inline(always)]
    pub fn to_value(self) -> Value {
        Value::number(f64::from_bits(self.0 as u64))
    }

    /// Where the caller of the frame at `frame` goes on.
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
