//! The operand stack at compile time: where each operand is, and how to convert it to the form that a use needs.
//!
//! An [`Operand`] is identified by its position in the frame. The memory at that position, where the interpreter would
//! keep it, is its spill slot. [`OperandStack`] leaves operands in registers, and spills them only at the end of a
//! block or when a callee needs them in memory.
//!
//! Loading a variable is lazy. The variable is not copied, and its type check (scalar or array) is deferred to its use,
//! unless an instruction in between could change the variable or the order of errors.
//!
//! The stack also knows the liveness of every value in the frame, so it emits the calls that can fail, and records for
//! each an [`ErrorSite`] with the values that unwinding must drop.

use super::abi::{DeferredCheck, ErrorSite, OperandRef};
use super::emitter::{Emitter, SlowPath};
use super::intrinsics;
use super::ir::{Ir, Location, Pair};
use super::signature::{Call, Decode, OperandAt, Raw, ValuesAt, bind};
use crate::analysis::{NumericSlots, RegionOp};
use crate::bytecode::{Access, Address, Slot};
use crate::value::{Value, ValueWords, tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use std::ops::Range;

/// What a value is likely to be. A hint only selects the fast path, so a wrong one costs only time.
#[derive(Clone, Copy, PartialEq)]
pub enum TypeHint {
    Unknown,
    Text,
    /// An array that has no dense elements.
    HashedArray,
}

/// Where an operand is, and what is known about it.
#[derive(Clone, Copy)]
pub enum Operand {
    /// A number that is known at compile time.
    Constant(f64),
    /// A constant that is not a number, and has no reference count.
    Literal(ValueWords),
    /// A number in a register.
    Number(Ir),
    /// The number 1 or 0, as a condition.
    Truth(Ir),
    /// Any value, in two registers. The frame owns it.
    Pair(Pair, TypeHint),
    /// Any value, in its spill slot. The frame owns it.
    Spilled,
    Variable(LazyVariable),
    /// `$0`, which has not been fetched yet.
    Record,
}

/// A variable that has been pushed but not copied.
#[derive(Clone, Copy)]
pub struct LazyVariable {
    /// Its slot in the outermost frame.
    pub slot: Slot,
    /// Its slot in its own function, which may be inlined. An error message takes the name from this.
    pub name: Slot,
    pub hint: TypeHint,
    pub access: Access,
    /// The instruction that loads it.
    pub at: Address,
    /// False while its type check is deferred.
    pub is_checked: bool,
}

/// The error sites of some compiled code. Each is boxed because the code contains its address.
pub type ErrorSites = Vec<Box<ErrorSite>>;

pub struct OperandStack<'f> {
    pub out: Emitter<'f>,
    /// The region's op that is being lowered.
    pub step: &'f RegionOp,
    /// The slots that are proved to hold numbers before that step.
    pub numbers: &'f NumericSlots,
    /// The position of the first operand.
    floor: usize,
    /// How many locals the compiled code must drop when it ends. After on-stack replacement that is none.
    own_locals: usize,
    stack: Vec<Operand>,
    sites: ErrorSites,
}

impl<'f> OperandStack<'f> {
    pub fn new(out: Emitter<'f>, step: &'f RegionOp, numbers: &'f NumericSlots, own_locals: usize) -> OperandStack<'f> {
        OperandStack { out, step, numbers, floor: step.depth, own_locals, stack: Vec::new(), sites: Vec::new() }
    }

    pub fn finish(self) -> (Emitter<'f>, ErrorSites) {
        (self.out, self.sites)
    }

    /// Takes the state at the start of a block, where every operand is spilled.
    pub fn reset(&mut self) {
        self.stack = vec![Operand::Spilled; self.step.depth - self.floor];
    }

    /// The positions of all the operands.
    pub fn all(&self) -> Range<usize> {
        self.floor..self.floor + self.stack.len()
    }

    /// The positions of the top `count` operands.
    pub fn top(&self, count: usize) -> Range<usize> {
        self.all().end - count..self.all().end
    }

    pub fn get(&self, position: usize) -> Operand {
        self.stack[position - self.floor]
    }

    fn set(&mut self, position: usize, operand: Operand) {
        self.stack[position - self.floor] = operand;
    }

    pub fn push(&mut self, operand: Operand) {
        self.out.invalidate(Slot::local(self.all().end));
        self.stack.push(operand);
    }

    /// Pushes the locals for which a call has no arguments.
    pub fn push_untyped(&mut self, count: usize) {
        for _ in 0..count {
            self.push(Operand::Literal(ValueWords::of(&Value::UNTYPED)));
        }
    }

    /// Removes the operands at `from` and above. It emits no drop, so they must have been consumed.
    pub fn truncate(&mut self, from: usize) {
        for position in from..self.all().end {
            self.out.invalidate(Slot::local(position));
        }
        self.stack.truncate(from - self.floor);
    }

    /// Replaces the consumed operands at `from` and above by an instruction's result.
    pub fn replace(&mut self, from: usize, result: Operand) {
        self.truncate(from);
        self.push(result);
    }

    pub fn spill_slot(&self, position: usize) -> Location {
        self.out.location(Slot::local(position))
    }

    /// The location of a variable that the current step names.
    pub fn variable_location(&self, name: Slot) -> Location {
        self.out.location(self.step.resolve(name))
    }

    /// True if the operand is certain to be a number.
    pub fn is_number(&self, position: usize) -> bool {
        match self.get(position) {
            Operand::Constant(_) | Operand::Number(_) | Operand::Truth(_) => true,
            Operand::Spilled => self.numbers.contains(Slot::local(position)),
            Operand::Literal(_) | Operand::Pair(..) | Operand::Variable(_) | Operand::Record => false,
        }
    }

    /// True if a position may be the return link of an inlined function. That link is never initialised.
    fn may_be_link(&self, position: usize) -> bool {
        position <= self.step.base + self.step.locals && self.numbers.contains(Slot::local(position))
    }

    pub fn hint(&self, position: usize) -> TypeHint {
        match self.get(position) {
            Operand::Pair(_, hint) | Operand::Variable(LazyVariable { hint, .. }) => hint,
            Operand::Literal(words) if words.high as i64 >= tag::TEXT => TypeHint::Text,
            Operand::Record => TypeHint::Text,
            Operand::Literal(_) | Operand::Spilled => TypeHint::Unknown,
            Operand::Constant(_) | Operand::Number(_) | Operand::Truth(_) => TypeHint::Unknown,
        }
    }

    // Calls that can fail.

    /// Emits a call, and unwinding in case it fails. The callee drops any [`OperandAt`] that the frame owns, but the
    /// operand stays on this stack until the caller removes it.
    pub fn call<R: Decode>(&mut self, mut call: Call<R>) -> R::Decoded {
        let mut consumed = Vec::new();
        call.resolve_operands(|position| {
            consumed.push(position);
            self.operand_ref(position)
        });
        let result = self.out.call(call);
        self.unwind_if_failed(result, &consumed);
        R::decode(result, &mut self.out.builder)
    }

    /// Spills and removes the top `count` operands, for a callee that takes them as a list and drops them.
    pub fn pop_list(&mut self, count: usize) -> ValuesAt {
        let list = self.top(count);
        self.spill(list.clone());
        self.truncate(list.start);
        ValuesAt(self.spill_slot(list.start), count)
    }

    /// The tagged address of an [`OperandRef`]. A variable is borrowed in place, and anything else is passed as owned.
    fn operand_ref(&mut self, position: usize) -> Location {
        if let Operand::Variable(variable) = self.get(position) {
            return self.out.location(variable.slot);
        }
        self.write_spill_slot(position);
        self.spill_slot(position).plus(OperandRef::OWNED as i32)
    }

    /// Emits the exit that is taken if `result` marks a failure. The callee has dropped the `consumed` operands.
    fn unwind_if_failed(&mut self, result: Pair, consumed: &[usize]) {
        let mut site = Box::new(ErrorSite {
            at: self.step.at,
            calls: self.step.inline_stack,
            deferred_checks: Vec::new(),
            owned: (0..self.own_locals).collect(),
        });
        let mut in_registers = Vec::new();
        for position in self.all() {
            let is_live = !consumed.contains(&position);
            match self.get(position) {
                Operand::Variable(LazyVariable { slot, name, access, at, is_checked: false, .. }) => {
                    site.deferred_checks.push(DeferredCheck { slot, name, access, at })
                }
                Operand::Pair(pair, _) if is_live => {
                    in_registers.push((pair, self.spill_slot(position)));
                    site.owned.push(position);
                }
                Operand::Spilled if is_live && !self.may_be_link(position) => site.owned.push(position),
                Operand::Variable(_) | Operand::Pair(..) | Operand::Spilled | Operand::Record => {}
                Operand::Constant(_) | Operand::Literal(_) | Operand::Number(_) | Operand::Truth(_) => {}
            }
        }
        self.sites.push(site);
        let site: &ErrorSite = &self.sites[self.sites.len() - 1];
        self.out.unless(result.high, |out| {
            for (pair, spill_slot) in in_registers {
                out.store_pair(pair, spill_slot);
            }
            let failure = out.call(bind!(intrinsics::unwind, site, Raw(out.frame())));
            out.return_pair(failure);
        });
    }

    // Reading an operand, which leaves it as it is.

    /// The location of an operand that is in memory.
    fn location(&self, position: usize) -> Location {
        match self.get(position) {
            Operand::Variable(variable) => self.out.location(variable.slot),
            Operand::Spilled => self.spill_slot(position),
            Operand::Record => unreachable!("`$0` is fetched before its words are read"),
            Operand::Constant(_) | Operand::Literal(_) | Operand::Number(_) | Operand::Truth(_) | Operand::Pair(..) => {
                unreachable!("the operand is not in memory")
            }
        }
    }

    /// The word that holds the operand's tag.
    pub fn high(&mut self, position: usize) -> Ir {
        match self.get(position) {
            Operand::Constant(_) | Operand::Number(_) | Operand::Truth(_) => self.out.integer(tag::NUMBER),
            Operand::Spilled if self.is_number(position) => self.out.integer(tag::NUMBER),
            Operand::Pair(pair, _) => pair.high,
            Operand::Literal(words) => self.out.integer(words.high as i64),
            Operand::Spilled | Operand::Variable(_) | Operand::Record => {
                self.out.load(I64, self.location(position).high())
            }
        }
    }

    fn low(&mut self, position: usize) -> Ir {
        match self.get(position) {
            Operand::Pair(pair, _) => pair.low,
            Operand::Literal(words) => self.out.integer(words.low as i64),
            Operand::Constant(number) => self.out.integer(number.to_bits() as i64),
            Operand::Spilled | Operand::Variable(_) | Operand::Record => self.out.load(I64, self.location(position)),
            Operand::Number(_) | Operand::Truth(_) => {
                let number = self.raw_number(position);
                self.out.word_of(number)
            }
        }
    }

    pub fn pair(&mut self, position: usize) -> Pair {
        Pair { low: self.low(position), high: self.high(position) }
    }

    /// The operand's low word as a number, without a check of its tag.
    pub fn raw_number(&mut self, position: usize) -> Ir {
        match self.get(position) {
            Operand::Constant(number) => self.out.ins().f64const(number),
            Operand::Number(number) => number,
            Operand::Truth(condition) => {
                let integer = self.out.ins().uextend(I64, condition);
                self.out.ins().fcvt_from_sint(F64, integer)
            }
            Operand::Spilled if self.is_number(position) => self.out.read_number(Slot::local(position)),
            Operand::Spilled | Operand::Variable(_) | Operand::Record => self.out.load(F64, self.location(position)),
            Operand::Pair(..) | Operand::Literal(_) => {
                let low = self.low(position);
                self.out.float_of(low)
            }
        }
    }

    /// Guards that the operand can be copied as two words: it needs no type check, and has no reference count.
    /// The high word of a value with a reference count is negative.
    pub fn guard_copyable(&mut self, position: usize, high: Ir, slow_path: &SlowPath) {
        let operand = self.get(position);
        if self.is_number(position) || matches!(operand, Operand::Literal(_)) {
            return;
        }
        if let Operand::Variable(LazyVariable { access, is_checked: false, .. }) = operand
            && access != Access::Any
        {
            // One comparison rules out both: the XOR keeps the sign, and is zero only for an untyped value.
            let difference = self.out.ins().bxor_imm_s(high, tag::UNTYPED);
            self.out.guard_that(difference, IntCC::SignedGreaterThan, 0, slow_path);
        } else {
            self.out.guard_that(high, IntCC::SignedGreaterThanOrEqual, 0, slow_path);
        }
    }

    // Converting an operand.

    /// Converts an operand to a number in place, and returns that number.
    pub fn number(&mut self, position: usize) -> Ir {
        if self.is_number(position) {
            return self.raw_number(position);
        }
        let convert = bind!(intrinsics::number, OperandAt(position));
        let number = if self.hint(position) == TypeHint::Text {
            self.call(convert).0
        } else {
            let slow_path = self.out.begin_fast_path(&[F64]);
            let high = self.high(position);
            // Every tag below `UNTYPED` has its numeric value in the low word.
            self.out.guard_that(high, IntCC::UnsignedLessThan, tag::UNTYPED, &slow_path);
            let fast = self.raw_number(position);
            self.out.begin_slow_path(&slow_path, &[fast]);
            let slow = self.call(convert).0;
            self.out.rejoin(slow_path, &[slow])[0]
        };
        self.set(position, Operand::Number(number));
        number
    }

    /// Removes the top operand, and returns it as a number.
    pub fn pop_number(&mut self) -> Ir {
        let position = self.top(1).start;
        let number = self.number(position);
        self.truncate(position);
        number
    }

    /// Removes the top operand, and returns it as a condition.
    pub fn pop_truth(&mut self) -> Ir {
        let position = self.top(1).start;
        let convert = || bind!(intrinsics::truth, OperandAt(position));
        let truth = if let Operand::Truth(condition) = self.get(position) {
            condition
        } else if self.is_number(position) {
            self.is_not_zero(position)
        } else if self.hint(position) == TypeHint::Text {
            self.call(convert()).0
        } else {
            let slow_path = self.out.begin_fast_path(&[I8]);
            let high = self.high(position);
            self.out.guard_either(high, [tag::NUMBER, tag::UNASSIGNED], &slow_path);
            let fast = self.is_not_zero(position);
            self.out.begin_slow_path(&slow_path, &[fast]);
            let slow = self.call(convert()).0;
            self.out.rejoin(slow_path, &[slow])[0]
        };
        self.truncate(position);
        truth
    }

    fn is_not_zero(&mut self, position: usize) -> Ir {
        let number = self.raw_number(position);
        let zero = self.out.ins().f64const(0.0);
        self.out.ins().fcmp(FloatCC::NotEqual, number, zero)
    }

    /// Makes the deferred type check of a lazy variable. A scalar stays lazy, and any other access is materialised.
    pub fn check_type(&mut self, position: usize) {
        let Operand::Variable(variable @ LazyVariable { is_checked: false, .. }) = self.get(position) else { return };
        if variable.access != Access::Scalar {
            return self.materialise(position);
        }
        let slow_path = self.out.begin_fast_path(&[]);
        let high = self.high(position);
        self.out.guard_that(high, IntCC::NotEqual, tag::UNTYPED, &slow_path);
        self.out.guard_that(high, IntCC::NotEqual, tag::ARRAY, &slow_path);
        self.out.begin_slow_path(&slow_path, &[]);
        self.call(bind!(intrinsics::check_scalar, OperandAt(position)));
        self.out.rejoin(slow_path, &[]);
        self.set(position, Operand::Variable(LazyVariable { is_checked: true, ..variable }));
    }

    /// Replaces a lazy variable or `$0` by a copy that the frame owns, so that later assignments cannot change it.
    pub fn materialise(&mut self, position: usize) {
        let pair = match self.get(position) {
            Operand::Record => self.call(bind!(intrinsics::record)),
            Operand::Variable(variable) => self.copy_variable(position, variable),
            Operand::Constant(_) | Operand::Literal(_) | Operand::Number(_) | Operand::Truth(_) => return,
            Operand::Pair(..) | Operand::Spilled => return,
        };
        self.set(position, Operand::Pair(pair, self.hint(position)));
    }

    fn copy_variable(&mut self, position: usize, variable: LazyVariable) -> Pair {
        let fetch = bind!(intrinsics::fetch, OperandAt(position), variable.access);
        if variable.access == Access::Array || variable.hint == TypeHint::HashedArray {
            return self.call(fetch);
        }
        let slow_path = self.out.begin_fast_path(&[I64, I64]);
        let fast = self.pair(position);
        self.guard_copyable(position, fast.high, &slow_path);
        self.out.begin_slow_path(&slow_path, &[fast.low, fast.high]);
        let slow = self.call(fetch);
        let words = self.out.rejoin(slow_path, &[slow.low, slow.high]);
        Pair { low: words[0], high: words[1] }
    }

    /// Stores an operand in its spill slot without marking it as spilled, so a slow path can use this. Returns the
    /// number that was stored, if it was one.
    fn write_spill_slot(&mut self, position: usize) -> Option<Ir> {
        if let Operand::Spilled = self.get(position) {
            None
        } else if self.is_number(position) {
            let number = self.raw_number(position);
            self.out.store_number(number, self.spill_slot(position));
            Some(number)
        } else {
            let pair = self.pair(position);
            self.out.store_pair(pair, self.spill_slot(position));
            None
        }
    }

    /// Moves operands to their spill slots. Numbers also stay in the register cache.
    pub fn spill(&mut self, positions: Range<usize>) {
        for position in positions {
            self.materialise(position);
            if let Some(number) = self.write_spill_slot(position) {
                self.out.cache(Slot::local(position), number);
            }
            self.set(position, Operand::Spilled);
        }
    }

    pub fn spill_all(&mut self) {
        self.spill(self.all());
    }

    /// The operand in a form that does not depend on its spill slot, so that it can be pushed at another position.
    pub fn unspilled(&mut self, position: usize) -> Operand {
        match self.get(position) {
            Operand::Spilled if self.is_number(position) => Operand::Number(self.raw_number(position)),
            Operand::Spilled => Operand::Pair(self.pair(position), TypeHint::Unknown),
            operand => operand,
        }
    }

    /// Drops locals or spilled operands. It makes a call only if one of them has a reference count.
    pub fn release(&mut self, positions: Range<usize>) {
        let mut highs = Vec::new();
        for position in positions.clone() {
            if !self.numbers.contains(Slot::local(position)) {
                highs.push(self.out.load(I64, self.spill_slot(position).high()));
            }
        }
        let Some(combined) = highs.into_iter().reduce(|a, b| self.out.ins().bor(a, b)) else { return };
        let slow_path = self.out.begin_fast_path(&[]);
        self.out.guard_that(combined, IntCC::SignedGreaterThanOrEqual, 0, &slow_path);
        self.out.begin_slow_path(&slow_path, &[]);
        self.out.call(bind!(intrinsics::release, ValuesAt(self.spill_slot(positions.start), positions.len())));
        self.out.rejoin(slow_path, &[]);
    }
}
