//! The operand stack while code is being written: where each operand is, and how to get it as what is needed.
//!
//! An operand is named by its position in the frame, where it has its home. It stays out of there for as long as it can.
//! A variable is not even copied, and its type is checked by whatever uses it, unless something comes between that could
//! change it or that the order of errors depends on.

use super::abi::{Argument, Site, Unchecked};
use super::emitter::{Detour, Emitter, Ir, Location, Pair};
use super::intrinsics;
use crate::analysis::{Numbers, Step};
use crate::bytecode::{Access, Address, Slot};
use crate::value::{Value, Words, tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use std::ops::Range;

/// What a value is likely to be. It only picks the quick path.
#[derive(Clone, Copy, PartialEq)]
pub enum Guess {
    Unknown,
    Text,
    /// An array that has no dense elements.
    Hashed,
}

#[derive(Clone, Copy)]
pub enum Operand {
    Constant(f64),
    /// A constant that is not a number, and owns no memory.
    Literal(Words),
    Number(Ir),
    /// The number 1 or 0, as a condition.
    Truth(Ir),
    /// Any value, which the frame owns.
    Pair(Pair, Guess),
    /// A value that the frame owns, in its home.
    Stored,
    Variable(Variable),
    /// `$0`.
    Record,
}

#[derive(Clone, Copy)]
pub struct Variable {
    /// Where it lies, and what its own function calls it.
    pub slot: Slot,
    pub name: Slot,
    pub guess: Guess,
    /// What it was fetched as, and by which instruction.
    pub access: Access,
    pub at: Address,
    pub is_checked: bool,
}

pub struct Operands<'f> {
    pub out: Emitter<'f>,
    /// The step that is being written, and what is known before it.
    pub step: &'f Step,
    pub numbers: &'f Numbers,
    /// The position of the first operand.
    floor: usize,
    /// How many locals the unit drops when it ends.
    own_locals: usize,
    stack: Vec<Operand>,
    /// The code points to these.
    #[expect(clippy::vec_box, reason = "a site must not move")]
    pub sites: Vec<Box<Site>>,
}

impl<'f> Operands<'f> {
    pub fn new(out: Emitter<'f>, step: &'f Step, numbers: &'f Numbers, own_locals: usize) -> Operands<'f> {
        Operands { out, step, numbers, floor: step.depth, own_locals, stack: Vec::new(), sites: Vec::new() }
    }

    /// At the start of a block, every operand is in its home.
    pub fn reset(&mut self) {
        self.stack = vec![Operand::Stored; self.step.depth - self.floor];
    }

    /// The positions of all operands.
    pub fn all(&self) -> Range<usize> {
        self.floor..self.floor + self.stack.len()
    }

    /// The positions of the top `count`.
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
        self.out.forget(Slot::local(self.all().end));
        self.stack.push(operand);
    }

    /// Removes operands that have been used up.
    pub fn cut(&mut self, from: usize) {
        (from..self.all().end).for_each(|position| self.out.forget(Slot::local(position)));
        self.stack.truncate(from - self.floor);
    }

    pub fn replace(&mut self, from: usize, result: Operand) {
        self.cut(from);
        self.push(result);
    }

    pub fn home(&self, position: usize) -> Location {
        self.out.location(Slot::local(position))
    }

    pub fn is_number(&self, position: usize) -> bool {
        match self.get(position) {
            Operand::Constant(_) | Operand::Number(_) | Operand::Truth(_) => true,
            Operand::Stored => self.numbers.contains(Slot::local(position)),
            _ => false,
        }
    }

    /// Whether a position may be the link of a copied function, which was never written.
    fn may_be_link(&self, position: usize) -> bool {
        position <= self.step.base + self.step.locals && self.numbers.contains(Slot::local(position))
    }

    pub fn guess(&self, position: usize) -> Guess {
        match self.get(position) {
            Operand::Pair(_, guess) | Operand::Variable(Variable { guess, .. }) => guess,
            Operand::Literal(words) if words.high as i64 >= tag::TEXT => Guess::Text,
            Operand::Record => Guess::Text,
            _ => Guess::Unknown,
        }
    }

    // Calls that can fail.

    /// Calls an intrinsic with the operands in `taken`, and then `more`. It drops those operands that the frame owns.
    pub fn call(&mut self, intrinsic: *const (), taken: Range<usize>, more: &[Ir]) -> Pair {
        let mut arguments: Vec<Ir> = taken.clone().map(|position| self.argument(position)).collect();
        arguments.extend(more);
        let result = self.out.call(intrinsic, &arguments);
        self.check_result(result, taken);
        result
    }

    /// Calls an intrinsic that takes the top `count` operands as one list, and then `more`. They are removed.
    pub fn call_with_list(&mut self, intrinsic: *const (), count: usize, more: &[Ir]) -> Pair {
        let list = self.top(count);
        self.store_all(list.clone());
        self.cut(list.start);
        let start = [self.out.address(self.home(list.start)), self.out.integer(count as i64)];
        self.call(intrinsic, 0..0, &[&start, more].concat())
    }

    fn argument(&mut self, position: usize) -> Ir {
        if let Operand::Variable(variable) = self.get(position) {
            return self.out.address(self.out.location(variable.slot));
        }
        self.copy_home(position);
        self.out.address(self.home(position).plus(Argument::OWNED as i32))
    }

    /// Leaves the unit if a call has returned no value. The operands in `taken` are gone by then.
    pub fn check_result(&mut self, result: Pair, taken: Range<usize>) {
        let mut site = Site {
            at: self.step.at,
            calls: self.step.calls,
            unchecked: Vec::new(),
            owned: (0..self.own_locals).collect(),
        };
        let mut in_registers = Vec::new();
        for position in self.all() {
            match self.get(position) {
                Operand::Variable(Variable { slot, name, access, at, is_checked: false, .. }) => {
                    site.unchecked.push(Unchecked { slot, name, access, at })
                }
                Operand::Pair(pair, _) if !taken.contains(&position) => {
                    in_registers.push((pair, self.home(position)));
                    site.owned.push(position);
                }
                Operand::Stored if !taken.contains(&position) && !self.may_be_link(position) => {
                    site.owned.push(position)
                }
                _ => {}
            }
        }
        self.sites.push(Box::new(site));
        let site: *const Site = &*self.sites[self.sites.len() - 1];
        self.out.unless(result.high, |out| {
            in_registers.into_iter().for_each(|(pair, home)| out.store_pair(pair, home));
            let arguments = [out.pointer(site), out.frame];
            let none = out.call(intrinsics::unwind as _, &arguments);
            out.ins().return_(&[none.low, none.high]);
        });
    }

    /// The condition that an intrinsic has returned.
    pub fn flag(&mut self, result: Pair) -> Ir {
        self.out.ins().ireduce(I8, result.low)
    }

    // Looking at an operand, which changes nothing.

    /// Where an operand lies in memory, if it does.
    pub fn location(&self, position: usize) -> Option<Location> {
        match self.get(position) {
            Operand::Variable(variable) => Some(self.out.location(variable.slot)),
            Operand::Stored => Some(self.home(position)),
            _ => None,
        }
    }

    pub fn high(&mut self, position: usize) -> Ir {
        match (self.get(position), self.location(position)) {
            _ if self.is_number(position) => self.out.integer(tag::NUMBER),
            (Operand::Pair(pair, _), _) => pair.high,
            (Operand::Literal(words), _) => self.out.integer(words.high as i64),
            (_, location) => self.out.load(I64, location.expect("`$0` has been fetched").high()),
        }
    }

    pub fn low(&mut self, position: usize) -> Ir {
        match (self.get(position), self.location(position)) {
            (Operand::Pair(pair, _), _) => pair.low,
            (Operand::Literal(words), _) => self.out.integer(words.low as i64),
            (Operand::Constant(number), _) => self.out.integer(number.to_bits() as i64),
            (_, Some(location)) => self.out.load(I64, location),
            _ => {
                let number = self.raw_number(position);
                self.out.word_of(number)
            }
        }
    }

    pub fn pair(&mut self, position: usize) -> Pair {
        Pair { low: self.low(position), high: self.high(position) }
    }

    /// The first word as a number.
    pub fn raw_number(&mut self, position: usize) -> Ir {
        match (self.get(position), self.location(position)) {
            (Operand::Constant(number), _) => self.out.ins().f64const(number),
            (Operand::Number(number), _) => number,
            (Operand::Truth(condition), _) => {
                let integer = self.out.ins().uextend(I64, condition);
                self.out.ins().fcvt_from_sint(F64, integer)
            }
            (Operand::Stored, _) if self.is_number(position) => self.out.read(Slot::local(position)),
            (_, Some(location)) => self.out.load(F64, location),
            _ => {
                let low = self.low(position);
                self.out.float_of(low)
            }
        }
    }

    /// Requires a value that can be copied as its two words: one that is typed, and owns no memory.
    pub fn require_plain(&mut self, position: usize, high: Ir, detour: &Detour) {
        match self.get(position) {
            _ if self.is_number(position) => {}
            Operand::Literal(_) => {}
            Operand::Variable(Variable { access, is_checked: false, .. }) if access != Access::Any => {
                // Of the words that are not negative, only that of an untyped value is zero after this.
                let difference = self.out.ins().bxor_imm_s(high, tag::UNTYPED);
                self.out.require_that(difference, IntCC::SignedGreaterThan, 0, detour);
            }
            _ => self.out.require_that(high, IntCC::SignedGreaterThanOrEqual, 0, detour),
        }
    }

    // Turning an operand into something else.

    /// Makes an operand a number.
    pub fn number(&mut self, position: usize) -> Ir {
        if self.is_number(position) {
            return self.raw_number(position);
        }
        let slowly = |operands: &mut Operands| {
            let result = operands.call(intrinsics::number as _, position..position + 1, &[]);
            operands.out.float_of(result.low)
        };
        let number = if self.guess(position) == Guess::Text {
            slowly(self)
        } else {
            let detour = self.out.detour(&[F64]);
            let high = self.high(position);
            self.out.require_that(high, IntCC::UnsignedLessThan, tag::UNTYPED, &detour);
            let quick = self.raw_number(position);
            self.out.turn_off(&detour, &[quick]);
            let slow = slowly(self);
            self.out.rejoin(detour, &[slow])[0]
        };
        self.set(position, Operand::Number(number));
        number
    }

    /// Removes the top operand, and returns its truth.
    pub fn pop_truth(&mut self) -> Ir {
        let position = self.top(1).start;
        let slowly = |operands: &mut Operands| {
            let result = operands.call(intrinsics::truth as _, position..position + 1, &[]);
            operands.flag(result)
        };
        let truth = match self.get(position) {
            Operand::Truth(condition) => condition,
            _ if self.is_number(position) => self.is_not_zero(position),
            _ if self.guess(position) == Guess::Text => slowly(self),
            _ => {
                let detour = self.out.detour(&[I8]);
                let high = self.high(position);
                self.require_either(high, [tag::NUMBER, tag::UNASSIGNED], &detour);
                let quick = self.is_not_zero(position);
                self.out.turn_off(&detour, &[quick]);
                let slow = slowly(self);
                self.out.rejoin(detour, &[slow])[0]
            }
        };
        self.cut(position);
        truth
    }

    pub fn require_either(&mut self, word: Ir, constants: [i64; 2], detour: &Detour) {
        let [first, second] = constants.map(|constant| self.out.is(word, IntCC::Equal, constant));
        let either = self.out.ins().bor(first, second);
        self.out.require(either, detour);
    }

    fn is_not_zero(&mut self, position: usize) -> Ir {
        let number = self.raw_number(position);
        let zero = self.out.ins().f64const(0.0);
        self.out.ins().fcmp(FloatCC::NotEqual, number, zero)
    }

    /// Does what the interpreter does when it fetches a variable, short of copying a scalar.
    pub fn check(&mut self, position: usize) {
        let Operand::Variable(variable @ Variable { is_checked: false, .. }) = self.get(position) else { return };
        if variable.access != Access::Scalar {
            return self.own(position);
        }
        let detour = self.out.detour(&[]);
        let high = self.high(position);
        self.out.require_that(high, IntCC::NotEqual, tag::UNTYPED, &detour);
        self.out.require_that(high, IntCC::NotEqual, tag::ARRAY, &detour);
        self.out.turn_off(&detour, &[]);
        self.call(intrinsics::check_scalar as _, position..position + 1, &[]);
        self.out.rejoin(detour, &[]);
        self.set(position, Operand::Variable(Variable { is_checked: true, ..variable }));
    }

    /// Makes an operand independent of the variable or the record that it came from.
    pub fn own(&mut self, position: usize) {
        let pair = match self.get(position) {
            Operand::Record => self.call(intrinsics::record as _, 0..0, &[]),
            Operand::Variable(variable) => self.copy_variable(position, variable),
            _ => return,
        };
        self.set(position, Operand::Pair(pair, self.guess(position)));
    }

    fn copy_variable(&mut self, position: usize, variable: Variable) -> Pair {
        let slowly = |operands: &mut Operands| {
            let access = operands.out.integer(variable.access as i64);
            operands.call(intrinsics::fetch as _, position..position + 1, &[access])
        };
        if variable.access == Access::Array || variable.guess == Guess::Hashed {
            return slowly(self);
        }
        let detour = self.out.detour(&[I64, I64]);
        let quick = self.pair(position);
        self.require_plain(position, quick.high, &detour);
        self.out.turn_off(&detour, &[quick.low, quick.high]);
        let slow = slowly(self);
        let words = self.out.rejoin(detour, &[slow.low, slow.high]);
        Pair { low: words[0], high: words[1] }
    }

    /// Writes an operand to its home, and leaves it where it is too.
    fn copy_home(&mut self, position: usize) -> Option<Ir> {
        match self.get(position) {
            Operand::Stored => None,
            _ if self.is_number(position) => {
                let number = self.raw_number(position);
                self.out.store_number(number, self.home(position));
                Some(number)
            }
            _ => {
                let pair = self.pair(position);
                self.out.store_pair(pair, self.home(position));
                None
            }
        }
    }

    /// Moves operands to their homes.
    pub fn store_all(&mut self, positions: Range<usize>) {
        for position in positions {
            self.own(position);
            if let Some(number) = self.copy_home(position) {
                self.out.remember(Slot::local(position), number);
            }
            self.set(position, Operand::Stored);
        }
    }

    /// An operand in a form that can take another position.
    pub fn lifted(&mut self, position: usize) -> Operand {
        match self.get(position) {
            Operand::Stored if self.is_number(position) => Operand::Number(self.raw_number(position)),
            Operand::Stored => Operand::Pair(self.pair(position), Guess::Unknown),
            operand => operand,
        }
    }

    /// Drops values that lie in their homes: operands, or locals.
    pub fn release(&mut self, positions: Range<usize>) {
        let unknown = positions.clone().filter(|&position| !self.numbers.contains(Slot::local(position)));
        let highs: Vec<Ir> = unknown.map(|position| self.out.load(I64, self.home(position).high())).collect();
        let Some(any) = highs.into_iter().reduce(|a, b| self.out.ins().bor(a, b)) else { return };
        let detour = self.out.detour(&[]);
        self.out.require_that(any, IntCC::SignedGreaterThanOrEqual, 0, &detour);
        self.out.turn_off(&detour, &[]);
        let arguments = [self.out.address(self.home(positions.start)), self.out.integer(positions.len() as i64)];
        self.out.call(intrinsics::release as _, &arguments);
        self.out.rejoin(detour, &[]);
    }

    /// Pushes the locals that a call has no arguments for.
    pub fn push_untyped(&mut self, count: usize) {
        (0..count).for_each(|_| self.push(Operand::Literal(Words::of(&Value::UNTYPED))));
    }
}
