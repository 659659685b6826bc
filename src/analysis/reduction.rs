//! Recognises the statements that only accumulate into a variable, and says how a worker's code differs.
//!
//! Each is found from its last instruction, by reading backwards. A worker keeps one evaluation of the value and one
//! of the key, drops the rest, and logs the result instead of applying it.

use super::effects::{Effects, Use};
use super::flow::{Flow, Touch};
use super::summary::Calls;
use super::unit::Unit;
use crate::bytecode::{
    Access, Change, Contribution, Extreme, FunctionId, Guard, Op, Place, Reduction, ReductionKind, Slot, Special, Test,
    Yield,
};
use crate::syntax::{Operator, Relation};
use std::ops::Range;

/// The deepest arrays of arrays that are followed.
const MAX_KEYS: u8 = 8;

/// A statement that has the form of a reduction.
pub struct Update {
    pub reduction: Reduction,
    pub contribution: Contribution,
    /// Its last instruction, which a worker replaces.
    pub last: usize,
    /// The others that a worker leaves out.
    pub dropped: Vec<Range<usize>>,
    /// One more that it replaces.
    pub replaced: Option<(usize, Op)>,
    /// Whether it is right only if FNR is never 1.
    pub counts_on_first_record: bool,
}

impl Update {
    fn of(self, kind: ReductionKind, contribution: Contribution) -> Update {
        Update { reduction: Reduction { kind, ..self.reduction }, contribution, ..self }
    }

    fn without(mut self, ranges: impl IntoIterator<Item = Range<usize>>) -> Update {
        self.dropped.extend(ranges);
        self
    }
}

/// What a worker has in the place of an instruction.
pub struct Edit {
    pub before: Vec<Op>,
    pub op: Option<Op>,
}

/// A variable, or an element with the instructions that work out its key.
struct Target {
    slot: Slot,
    key: Option<Range<usize>>,
    /// Where the instructions that pick it start.
    start: usize,
}

/// A comparison of a candidate with a target, and the jump that depends on it.
struct Comparison {
    start: usize,
    /// When the jump is not taken, with the candidate on the left.
    relation: Relation,
}

pub struct Recognizer<'r, 'u> {
    pub unit: Unit<'u>,
    pub calls: &'r Calls<'u>,
    pub routine: FunctionId,
}

impl<'u> Recognizer<'_, 'u> {
    fn flow(&self) -> &Flow<'u> {
        self.calls.flow(self.routine)
    }

    /// The instruction that ends at `end`.
    fn before(&self, end: usize) -> Option<Op> {
        Some(self.flow().ops[end.checked_sub(1)?])
    }

    /// The update whose last instruction is at `last`.
    pub fn update(&self, last: usize) -> Option<Update> {
        let ops = self.flow().ops;
        let (slot, keys, dropped) = match ops[last] {
            Op::Append { slot, .. } | Op::Modify { place: Place::Variable(slot), result: Yield::Nothing, .. } => {
                (slot, 0, Vec::new())
            }
            Op::Modify { place: Place::Element, result: Yield::Nothing, .. } => self.element_before(last)?,
            Op::Pop if self.before(last)? == Op::Element(Access::Any) => self.element_before(last - 1)?,
            _ => return None,
        };
        let reduction = Reduction { slot, kind: ReductionKind::Sum, keys };
        let sum = Update {
            reduction,
            contribution: Contribution::Value,
            last,
            dropped,
            replaced: None,
            counts_on_first_record: false,
        };
        Some(match ops[last] {
            _ if slot.is_local() || Special::in_slot(slot).is_some() => return None,
            _ if self.unit.runtime_variable(slot).is_some() => return None,
            Op::Append { .. } => sum.of(ReductionKind::Append, Contribution::Value),
            Op::Modify { change, .. } => match change {
                Change::Step(1) => sum.of(ReductionKind::Count, Contribution::Step(1)),
                Change::Step(by) => sum.of(ReductionKind::Sum, Contribution::Step(by)),
                Change::Update(Operator::Add) => sum,
                Change::Update(Operator::Subtract) => sum.of(ReductionKind::Sum, Contribution::NegatedValue),
                Change::Update(_) => return None,
                Change::Assign => self.assignment(sum)?,
            },
            _ => sum.of(ReductionKind::Member, Contribution::Nothing).without(std::iter::once(last - 1..last)),
        })
    }

    /// The global array that the instruction at `end` takes an element of, how many keys lead there, and the
    /// instructions between those keys.
    fn element_before(&self, end: usize) -> Option<(Slot, u8, Vec<Range<usize>>)> {
        self.element_within(end, MAX_KEYS)
    }

    fn element_within(&self, end: usize, most: u8) -> Option<(Slot, u8, Vec<Range<usize>>)> {
        if self.before(end)? != Op::Swap {
            return Some((self.array_before(end)?, 1, std::iter::once(end - 1..end).collect()));
        }
        // The subarray is made before its key is worked out, which a change there could see.
        let key =
            self.flow().expression_before(end - 1).filter(|key| key.clone().all(|at| self.changes_nothing(at)))?;
        if self.may_leave_record(key.clone()) {
            return None;
        }
        let outer = Some(key.start - 1).filter(|&at| self.flow().ops[at] == Op::Element(Access::Array))?;
        let (slot, keys, mut dropped) = self.element_within(outer, most.checked_sub(1)?)?;
        dropped.extend([outer..key.start, end - 1..end]);
        Some((slot, keys + 1, dropped))
    }

    /// The ordinary global array that is fetched just before `end`.
    fn array_before(&self, end: usize) -> Option<Slot> {
        match self.before(end)? {
            Op::Fetch(slot, Access::Array) if !slot.is_local() && Special::in_slot(slot).is_none() => Some(slot),
            _ => None,
        }
    }

    /// Says which reduction an `=` is, if any. Any assignment of an element is at least a store.
    fn assignment(&self, update: Update) -> Option<Update> {
        let (Reduction { slot, keys, .. }, last) = (update.reduction, update.last);
        let key = match keys {
            0 => None,
            1 => Some(self.flow().expression_before(last - 1)?),
            _ => return Some(update.of(ReductionKind::Store, Contribution::Value)),
        };
        let target = Target { slot, start: key.as_ref().map_or(last, |key| key.start), key };
        let value = self.flow().expression_before(target.start)?;
        if let Some((extreme, dropped)) =
            self.branch(&target, value.clone(), last).or_else(|| self.choice(&target, value.clone(), last))
        {
            let mut tests = dropped.iter().flat_map(|range| &self.flow().ops[range.clone()]);
            let counts_on_first_record = tests.any(|&op| op == Op::Load(Special::Fnr.slot()));
            return Some(Update {
                counts_on_first_record,
                ..update.of(ReductionKind::Extreme(extreme), Contribution::Value).without(dropped)
            });
        }
        if let Some((term, dropped)) = self.sum(&target, value.clone(), last) {
            return Some(update.of(ReductionKind::Sum, term).without(dropped));
        }
        match self.append(&target, value.clone(), last) {
            _ if keys == 0 => None,
            Some((first, rest)) => {
                let replaced = Some((value.end - 1, Op::Concat(rest)));
                Some(Update { replaced, ..update.of(ReductionKind::Append, Contribution::Value).without([first]) })
            }
            None => Some(update.of(ReductionKind::Store, Contribution::Value)),
        }
    }

    /// `a[key] = a[key] more`. Returns the read of the element, and how many parts follow it.
    fn append(&self, target: &Target, value: Range<usize>, last: usize) -> Option<(Range<usize>, u32)> {
        let Op::Concat(count @ 2..) = self.flow().ops[value.end - 1] else { return None };
        let rest = (1..count).try_fold(value.end - 1, |end, _| Some(self.flow().expression_before(end)?.start))?;
        let first = self.flow().expression_before(rest).filter(|first| first.start == value.start)?;
        let is_plain = self.reads(target, first.clone()) && self.leaves_alone(target, rest..value.end);
        (is_plain && self.is_repeatable(target, value.start..last)).then_some((first, count - 1))
    }

    /// `x = x + e`, `x = x - e` or `x = e + x`.
    fn sum(&self, target: &Target, value: Range<usize>, last: usize) -> Option<(Contribution, Vec<Range<usize>>)> {
        let operator = value.end - 1;
        let contribution = match self.flow().ops[operator] {
            Op::Add => Contribution::Value,
            Op::Subtract => Contribution::NegatedValue,
            _ => return None,
        };
        let right = self.flow().expression_before(operator)?;
        let left = self.flow().expression_before(right.start).filter(|left| left.start == value.start)?;
        if self.reads(target, left.clone()) && self.leaves_alone(target, right.clone()) {
            return self
                .is_repeatable(target, value.start..last)
                .then(|| (contribution, vec![left, operator..value.end]));
        }
        let is_mirrored = contribution == Contribution::Value && self.reads(target, right.clone());
        let dropped = std::iter::once(right.start..value.end).collect();
        (is_mirrored && self.is_repeatable(target, right.start..last)).then_some((contribution, dropped))
    }

    /// `if (v > x) x = v`
    fn branch(&self, target: &Target, value: Range<usize>, last: usize) -> Option<(Extreme, Vec<Range<usize>>)> {
        let comparison = self.comparison(target, value.clone(), value.start, last + 1)?;
        let (guard, start) =
            self.guard(target, comparison.start, value.start).unwrap_or((Guard::None, comparison.start));
        let extreme = Extreme { relation: comparison.relation, guard, always_assigns: false };
        self.is_sealed(target, start..last).then(|| (extreme, std::iter::once(start..value.start).collect()))
    }

    /// `x = v > x ? v : x` or `x = x > v ? x : v`
    fn choice(&self, target: &Target, whole: Range<usize>, last: usize) -> Option<(Extreme, Vec<Range<usize>>)> {
        let jump = whole.clone().find(|&at| self.flow().ops[at].target().is_some_and(|to| to.index() == whole.end))?;
        let then = self.flow().expression_before(jump).filter(|_| matches!(self.flow().ops[jump], Op::Jump(_)))?;
        let otherwise = jump + 1..whole.end;
        let takes_then = self.reads(target, otherwise.clone());
        if !takes_then && !self.reads(target, then.clone()) {
            return None;
        }
        let value = if takes_then { then.clone() } else { otherwise.clone() };
        let comparison = self.comparison(target, value.clone(), then.start, otherwise.start)?;
        let guard = self.guard(target, comparison.start, then.start).filter(|_| takes_then);
        let (guard, start) = guard.unwrap_or((Guard::None, comparison.start));
        let relation = if takes_then { comparison.relation } else { opposite(comparison.relation) };
        let extreme = Extreme { relation, guard, always_assigns: target.key.is_some() };
        let is_whole = start == whole.start && self.is_sealed(target, start..last);
        is_whole.then(|| (extreme, vec![start..value.start, value.end..whole.end]))
    }

    /// A comparison of `value` with the target, that ends at `end` with a jump to `skip`.
    fn comparison(&self, target: &Target, value: Range<usize>, end: usize, skip: usize) -> Option<Comparison> {
        let (jumps_if, left, right) = self.test_before(end, skip)?;
        let stays = |relation| Test::new(relation, false) == jumps_if;
        let ordered = [Relation::Greater, Relation::GreaterOrEqual, Relation::Less, Relation::LessOrEqual];
        let relation = ordered.into_iter().find(|&relation| stays(relation))?;
        if self.are_same(left.clone(), value.clone()) && self.reads(target, right.clone()) {
            return Some(Comparison { start: left.start, relation });
        }
        let is_mirrored = self.reads(target, left.clone()) && self.are_same(right, value);
        is_mirrored.then(|| Comparison { start: left.start, relation: mirrored(relation) })
    }

    /// The test and the operands of a comparison that ends at `end` with a jump to `to`.
    fn test_before(&self, end: usize, to: usize) -> Option<(Test, Range<usize>, Range<usize>)> {
        let &[.., Op::Compare(test), Op::JumpIf { when: true, target }] = &self.flow().ops[..end] else { return None };
        let right = self.flow().expression_before(end - 2).filter(|_| target.index() == to)?;
        Some((test, self.flow().expression_before(right.start)?, right))
    }

    /// A condition that ends at `end` and lets a first value through to `body`. Also returns where it starts.
    fn guard(&self, target: &Target, end: usize, body: usize) -> Option<(Guard, usize)> {
        if let &[.., Op::Contains, Op::JumpIf { when: false, target: to }] = &self.flow().ops[..end] {
            let key = self.flow().expression_before(end - 3)?;
            let is_it = self.array_before(end - 2)? == target.slot && self.are_same(key.clone(), target.key.clone()?);
            return (is_it && to.index() == body).then_some((Guard::Absent, key.start));
        }
        let (test, left, right) = self.test_before(end, body)?;
        let &[constant] = &self.flow().ops[right] else { return None };
        let guard = match self.flow().ops[left.clone()] {
            _ if test != Test::new(Relation::Equal, true) => return None,
            // A worker never gets the first record of a file.
            [Op::Load(slot)] if matches!(Special::in_slot(slot), Some(Special::Nr | Special::Fnr)) => {
                (self.unit.number(constant)? == 1.0).then_some(Guard::None)?
            }
            _ => (self.reads(target, left.clone()) && self.unit.text(constant)?.is_empty()).then_some(Guard::Empty)?,
        };
        Some((guard, left.start))
    }

    /// Whether these instructions push the target's value, and do nothing else.
    fn reads(&self, target: &Target, range: Range<usize>) -> bool {
        match (&self.flow().ops[range.clone()], &target.key) {
            (&[Op::Load(slot)], None) => slot == target.slot,
            (&[.., Op::Fetch(slot, Access::Array), Op::Element(Access::Scalar | Access::Number)], Some(key)) => {
                slot == target.slot && self.are_same(range.start..range.end - 2, key.clone())
            }
            _ => false,
        }
    }

    /// Whether two stretches are the same instructions, and call and change nothing.
    fn are_same(&self, a: Range<usize>, b: Range<usize>) -> bool {
        let relative = |start: usize, at: usize| {
            let mut op = self.flow().ops[at];
            op.target_mut().into_iter().for_each(|target| target.0 = target.0.wrapping_sub(start as u32));
            if op == Op::Element(Access::Number) { Op::Element(Access::Scalar) } else { op }
        };
        let is_inert = |at: usize| Effects::of(self.flow().ops[at]).calls.is_none() && self.changes_nothing(at);
        a.len() == b.len()
            && a.clone().zip(b.clone()).all(|(x, y)| relative(a.start, x) == relative(b.start, y) && is_inert(x))
    }

    fn changes_nothing(&self, at: usize) -> bool {
        !Effects::of(self.flow().ops[at]).changes_record
            && self.calls.touches(self.routine, at).all(|touch| touch.how == Use::Read)
            && self.calls.callee(self.routine, at).is_none_or(|callee| callee.changes_nothing())
    }

    /// Whether a call in `range` may abandon the statement. A worker drops the read of the target that precedes the
    /// call, so the element that this read creates would be missing.
    fn may_leave_record(&self, mut range: Range<usize>) -> bool {
        range.any(|at| self.calls.callee(self.routine, at).is_some_and(|callee| callee.may_leave_record))
    }

    /// Whether these instructions run to their end, and change neither the target nor which element it is.
    fn leaves_alone(&self, target: &Target, mut range: Range<usize>) -> bool {
        if self.may_leave_record(range.clone()) {
            return false;
        }
        range.all(|at| {
            let is_written = |touch: Touch| touch.slot == target.slot && touch.how != Use::Read;
            let spares_variable = || {
                !self.calls.touches(self.routine, at).any(is_written)
                    && self.calls.callee(self.routine, at).is_none_or(|callee| !callee.written.contains(target.slot))
            };
            if target.key.is_some() { self.changes_nothing(at) } else { spares_variable() }
        })
    }

    /// Whether these instructions are entered only at their start, and give the same however often each part runs.
    fn is_sealed(&self, target: &Target, range: Range<usize>) -> bool {
        !self.flow().is_entered_midway(range.start..range.end + 1) && self.is_repeatable(target, range)
    }

    /// Reading an element may create it, which `in` and `length` could then see.
    fn is_repeatable(&self, target: &Target, range: Range<usize>) -> bool {
        let other_array =
            |at: usize| Some((*self.flow().roots(at).last()?)?.slot()).filter(|&slot| slot != target.slot);
        let may_create = |at: usize| match self.flow().ops[at] {
            Op::Element(_) => other_array(at).is_some(),
            op => Effects::of(op).calls.is_some(),
        };
        let counts = |at: usize| {
            let is_counting = matches!(self.flow().ops[at], Op::Contains | Op::Builtin { count: 1, .. });
            is_counting && other_array(at).is_some()
        };
        !(range.clone().any(may_create) && range.clone().any(counts))
    }
}

/// The relation with its sides exchanged.
fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Greater => Relation::Less,
        Relation::Less => Relation::Greater,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::Equal | Relation::NotEqual => relation,
    }
}

/// The relation that holds of two numbers when this one does not.
fn opposite(relation: Relation) -> Relation {
    match relation {
        Relation::Greater => Relation::LessOrEqual,
        Relation::Less => Relation::GreaterOrEqual,
        Relation::GreaterOrEqual => Relation::Less,
        Relation::LessOrEqual => Relation::Greater,
        Relation::Equal => Relation::NotEqual,
        Relation::NotEqual => Relation::Equal,
    }
}
