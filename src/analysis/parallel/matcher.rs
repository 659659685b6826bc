//! Pattern matching on one routine's instructions, for the recognisers of reductions.
//!
//! A statement such as `a[k] = a[k] + v` evaluates its key twice, and reads the element before it evaluates `v`. A
//! worker evaluates the key once and never reads the element. A [`Matcher`] finds the parts of such a statement, and
//! checks the conditions under which the worker's shorter version is equivalent. Every range here is a range of
//! addresses.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::def_use::DefUse;
use crate::analysis::effects::Effects;
use crate::analysis::program::UnlinkedProgram;
use crate::bytecode::{Access, Op, RoutineId, Slot, Special};
use crate::syntax::External;
use std::ops::Range;

/// The variable or the array element that a reduction assigns.
pub struct ReductionTarget {
    pub slot: Slot,
    /// For an element, the instructions that compute its key on the left of the `=`.
    pub key: Option<Range<usize>>,
}

pub struct Matcher<'g, 'a> {
    pub program: UnlinkedProgram<'a>,
    pub graph: &'g CallGraph<'a>,
    pub routine: RoutineId,
}

impl<'a> Matcher<'_, 'a> {
    pub fn def_use(&self) -> &DefUse<'a> {
        self.graph.def_use(self.routine)
    }

    pub fn ops(&self) -> &'a [Op] {
        self.def_use().ops
    }

    /// The instruction just before the address `end`.
    pub fn op_before(&self, end: usize) -> Option<Op> {
        Some(self.ops()[end.checked_sub(1)?])
    }

    /// The instructions that compute the value which is on top of the stack just before `end`.
    pub fn expression_before(&self, end: usize) -> Option<Range<usize>> {
        self.def_use().expression_before(end)
    }

    /// Whether `slot` can be a reduction variable: it is a global that the runtime neither fills nor reads.
    pub fn is_ordinary_global(&self, slot: Slot) -> bool {
        !slot.is_local() && Special::in_slot(slot).is_none() && self.program.runtime_variable(slot).is_none()
    }

    /// The ordinary global array that is fetched just before `end`.
    pub fn array_before(&self, end: usize) -> Option<Slot> {
        let Op::Fetch(slot, Access::Array) = self.op_before(end)? else { return None };
        self.is_ordinary_global(slot).then_some(slot)
    }

    /// Whether `range` pushes the value of `target`, and does nothing else.
    pub fn loads(&self, target: &ReductionTarget, range: Range<usize>) -> bool {
        match (&self.ops()[range.clone()], &target.key) {
            (&[Op::Load(slot)], None) => slot == target.slot,
            (&[.., Op::Fetch(slot, Access::Array), Op::Element(Access::Scalar | Access::Number)], Some(key)) => {
                slot == target.slot && self.are_same_pure_expression(range.start..range.end - 2, key.clone())
            }
            _ => false,
        }
    }

    /// Whether two ranges hold the same instructions, none of which calls a function or writes anything.
    pub fn are_same_pure_expression(&self, a: Range<usize>, b: Range<usize>) -> bool {
        let is_pure = |at: usize| Effects::of(self.ops()[at]).calls.is_none() && self.writes_nothing(at);
        let are_same = |x: usize, y: usize| self.normalized(x, a.start) == self.normalized(y, b.start);
        a.len() == b.len() && a.clone().zip(b.clone()).all(|(x, y)| are_same(x, y) && is_pure(x))
    }

    /// The instruction at `at`, with its jump target relative to `start` and without the hint that it reads a number.
    fn normalized(&self, at: usize, start: usize) -> Op {
        let mut op = self.ops()[at];
        if let Some(target) = op.target_mut() {
            target.0 = target.0.wrapping_sub(start as u32);
        }
        if op == Op::Element(Access::Number) { Op::Element(Access::Scalar) } else { op }
    }

    /// Whether the instruction at `at`, with any function that it calls, changes neither a variable nor the record.
    pub fn writes_nothing(&self, at: usize) -> bool {
        !Effects::of(self.ops()[at]).changes_record
            && !self.graph.uses(self.routine, at).any(|used| used.writes())
            && self.graph.callee_summary(self.routine, at).is_none_or(|callee| callee.is_read_only())
    }

    /// Whether the instruction at `at`, or a function that it calls, may write the global `slot`.
    fn may_write(&self, at: usize, slot: Slot) -> bool {
        self.graph.uses(self.routine, at).any(|used| used.slot == slot && used.writes())
            || self.graph.callee_summary(self.routine, at).is_some_and(|callee| callee.may_write.contains(slot))
    }

    /// Whether the instruction at `at` calls a function that may abandon the statement, as with `next`.
    fn may_leave_record(&self, at: usize) -> bool {
        self.graph.callee_summary(self.routine, at).is_some_and(|callee| callee.may_leave_record)
    }

    /// Whether an access to an element can be postponed from before `range` to after it.
    ///
    /// The range must write nothing, because any write might change the element or its key. It must also run to its
    /// end, because the access creates the element even if the statement is then abandoned.
    pub fn can_postpone_element_access(&self, mut range: Range<usize>) -> bool {
        range.all(|at| self.writes_nothing(at) && !self.may_leave_record(at))
    }

    /// Whether a read of `target` can be postponed from before `range` to after it. Reading an untyped variable makes
    /// it a scalar, so here too the range must run to its end.
    pub fn can_postpone_read(&self, target: &ReductionTarget, mut range: Range<usize>) -> bool {
        if target.key.is_some() {
            return self.can_postpone_element_access(range);
        }
        range.all(|at| !self.may_write(at, target.slot) && !self.may_leave_record(at))
    }

    /// Whether each expression in `range` gives the same value however often it is evaluated.
    ///
    /// Even an expression without writes may not: reading an element of another array may create it, and `in`,
    /// `length`, `count`, `join` or `json::to_json` then sees the difference.
    pub fn is_idempotent(&self, target: &ReductionTarget, range: Range<usize>) -> bool {
        let takes_other_array = |at: usize| {
            let top_operand = self.def_use().origins(at).last().copied().flatten();
            top_operand.is_some_and(|origin| origin.slot() != target.slot)
        };
        let may_create_element = |at: usize| match self.ops()[at] {
            Op::Element(_) => takes_other_array(at),
            op => Effects::of(op).calls.is_some(),
        };
        let observes_keys = |at: usize| {
            matches!(
                self.ops()[at],
                Op::Contains | Op::Builtin { count: 1, .. } | Op::External { function: External::Count, .. }
            ) && takes_other_array(at)
                || matches!(self.ops()[at], Op::External { function: External::Join | External::ToJson, .. })
        };
        !(range.clone().any(may_create_element) && range.clone().any(observes_keys))
    }
}
