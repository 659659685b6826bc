//! Debug assertions for the dispatch loop's unchecked accesses.
//!
//! The bytecode verifier proves that operands are on the stack, that results fit in the frame, that slots exist and
//! that jumps stay within their routine. The proof rests on what each instruction declares about itself, so it fails if
//! an arm of the loop does something else. In debug builds the loop therefore computes [`Bounds`] for each instruction,
//! and checks every access against them. Pointers are only compared here, never dereferenced.

use crate::bytecode::{Address, Code, Slot};
use crate::value::Value;
use std::ops::Range;
use std::ptr;

/// What the instruction at one address may access.
pub struct Bounds<'c> {
    code: &'c Code,
    at: usize,
    /// The addresses of the routine that contains it.
    routine: Range<usize>,
    locals: usize,
    frame_size: usize,
    /// The part of the frame that follows the locals and the return link.
    operands: Range<*const Value>,
}

impl<'c> Bounds<'c> {
    /// Empty bounds. Call [`Bounds::move_to`] before any check.
    pub fn new(code: &'c Code) -> Bounds<'c> {
        Bounds { code, at: 0, routine: 0..0, locals: 0, frame_size: 0, operands: ptr::null()..ptr::null() }
    }

    /// Takes the bounds of instruction `at`, given the first local of its frame and the end of the allocated stack.
    pub fn move_to(&mut self, at: usize, frame: *const Value, stack_end: *const Value) {
        self.at = at;
        // Finding the routine at every instruction would slow the tests down.
        if !self.is_in_routine(at) {
            self.find_routine();
        }
        self.operands = frame.wrapping_add(self.locals + 1)..frame.wrapping_add(self.frame_size);
        self.require(self.operands.end <= stack_end, "has a frame that overruns the stack");
    }

    fn find_routine(&mut self) {
        let (ops, routines) = (self.code.ops(), self.code.routines());
        assert!(self.at < ops.len(), "instruction {} does not exist", self.at);
        let index = self.code.routine_at(Address(self.at as u32)).index();
        let end = routines.get(index + 1).map_or(ops.len(), |next| next.entry.index());
        self.routine = routines[index].entry.index()..end;
        self.locals = routines[index].parameters.len();
        self.frame_size = routines[index].frame_size;
    }

    fn is_in_routine(&self, at: usize) -> bool {
        self.routine.start <= at && at < self.routine.end
    }

    fn require(&self, holds: bool, problem: &str) {
        assert!(holds, "instruction {}, {:?}, {problem}", self.at, self.code.ops()[self.at]);
    }

    pub fn slot(&self, slot: Slot) {
        let count = if slot.is_local() { self.locals } else { self.code.globals().len() };
        self.require(slot.index() < count, "uses a slot that does not exist");
    }

    /// Asserts that there are `count` operands below `top`.
    pub fn operands(&self, top: *const Value, count: usize) {
        self.require(self.operands.start.wrapping_add(count) <= top && top <= self.operands.end, "lacks an operand");
    }

    /// Asserts that the frame has room for an operand at `top`.
    pub fn push(&self, top: *const Value) {
        self.require(self.operands.start <= top && top < self.operands.end, "overflows its frame");
    }

    /// Asserts that the return link is just below `top`.
    pub fn no_operands(&self, top: *const Value) {
        self.require(top == self.operands.start, "returns with operands on the stack");
    }

    pub fn jump(&self, target: Address) {
        self.require(self.is_in_routine(target.index()), "jumps out of its routine");
    }

    /// Asserts that `entry` starts a function with `locals` locals and a frame of `size` values.
    pub fn call(&self, entry: Address, locals: usize, size: usize) {
        let id = self.code.routine_at(entry);
        let callee = &self.code.routines()[id.index()];
        let fits = callee.entry == entry && callee.parameters.len() == locals && callee.frame_size == size;
        self.require(fits && !self.code.is_rules(id), "makes a call that does not fit");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytecode::{InitialValue, Op, RoutineRole, UnlinkedRoutine};

    /// Calls `check` with the bounds of a routine that has no locals and room for one operand, and with the address of
    /// that operand.
    fn with_bounds(check: impl FnOnce(Bounds, *const Value)) {
        let routine = || UnlinkedRoutine {
            name: String::new(),
            parameters: vec![],
            role: RoutineRole::Rules,
            ops: vec![Op::Load(Slot::global(0)), Op::Pop, Op::Halt],
            positions: vec![],
        };
        let code = Code::verify(vec![routine(), routine()], vec![InitialValue::Hidden]).unwrap();
        let stack = [Value::UNASSIGNED; 2];
        let mut bounds = Bounds::new(&code);
        bounds.move_to(0, stack.as_ptr(), stack.as_ptr_range().end);
        check(bounds, &stack[1]);
    }

    #[test]
    fn accesses_at_the_limits_pass() {
        with_bounds(|bounds, operand| {
            bounds.slot(Slot::global(0));
            bounds.push(operand);
            bounds.operands(operand.wrapping_add(1), 1);
            bounds.no_operands(operand);
            bounds.jump(Address(2));
        });
    }

    #[test]
    #[should_panic(expected = "uses a slot that does not exist")]
    fn a_missing_local_is_caught() {
        with_bounds(|bounds, _| bounds.slot(Slot::local(0)));
    }

    #[test]
    #[should_panic(expected = "lacks an operand")]
    fn popping_the_return_link_is_caught() {
        with_bounds(|bounds, operand| bounds.operands(operand, 1));
    }

    #[test]
    #[should_panic(expected = "overflows its frame")]
    fn a_push_beyond_the_frame_is_caught() {
        with_bounds(|bounds, operand| bounds.push(operand.wrapping_add(1)));
    }

    #[test]
    #[should_panic(expected = "jumps out of its routine")]
    fn a_jump_into_the_next_routine_is_caught() {
        with_bounds(|bounds, _| bounds.jump(Address(3)));
    }
}
