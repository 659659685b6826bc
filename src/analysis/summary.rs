//! What running a routine does to the globals, with all that it calls.

use super::effects::{Effects, Reach, Use};
use super::flow::{Flow, Touch};
use super::graph::Problem;
use super::set::Set;
use super::unit::Unit;
use crate::bytecode::{FunctionId, Op, Slot};
use crate::syntax::{Diagnostic, Position};

#[derive(Clone, Default)]
pub struct Summary {
    /// The globals whose value from before the routine may be read. The main rules start anew with each record.
    pub exposed: Set,
    /// The globals that are overwritten on every way to a `return`.
    pub assigned: Set,
    /// The globals that may be written.
    pub written: Set,
    /// The parameters through which an array of the caller's may be changed.
    pub changed_parameters: Set,
    pub changes_record: bool,
    /// Whether a call may run `next`, `nextfile` or `exit`, and so abandon the statement that made it.
    pub may_leave_record: bool,
}

impl Summary {
    /// Whether a call can change nothing that its caller could read.
    pub fn changes_nothing(&self) -> bool {
        self.written.is_empty() && self.changed_parameters.is_empty() && !self.changes_record
    }
}

/// A routine and the functions that it can call.
pub struct Calls<'u> {
    unit: Unit<'u>,
    /// Each function comes before its callers, so the root is last.
    order: Vec<FunctionId>,
    /// By `FunctionId`.
    flows: Vec<Option<Flow<'u>>>,
    summaries: Vec<Option<Summary>>,
}

/// Which globals are certain to have been overwritten.
struct Assigned<'c, 'u> {
    calls: &'c Calls<'u>,
    routine: FunctionId,
}

impl Problem for Assigned<'_, '_> {
    type Facts = Set;

    fn meet(&self, a: &Set, b: &Set) -> Set {
        a.intersection(b)
    }

    fn step(&self, at: usize, assigned: &mut Set) {
        for touch in self.calls.flow(self.routine).touches(at) {
            if touch.how == Use::Overwrite && !touch.slot.is_local() {
                assigned.insert(touch.slot);
            }
        }
        if let Some(callee) = self.calls.callee(self.routine, at) {
            *assigned = assigned.union(&callee.assigned);
        }
    }

    fn jump(&self, at: usize, assigned: &mut Set) {
        let op = self.calls.flow(self.routine).ops[at];
        if let Op::NextRecord(_) | Op::NextCandidate(_) = op {
            *assigned = Set::default();
        }
        if let Some(slot) = Effects::of(op).overwrites_when_jumping.filter(|slot| !slot.is_local()) {
            assigned.insert(slot);
        }
    }
}

impl<'u> Calls<'u> {
    /// Fails if functions call each other in a cycle. One may call itself.
    pub fn from_root(unit: Unit<'u>, root: FunctionId) -> Result<Calls<'u>, Diagnostic> {
        let count = unit.routines.len();
        let flows = (0..count).map(|_| None).collect();
        let mut calls = Calls { unit, order: Vec::new(), flows, summaries: vec![None; count] };
        // The routines being looked into, each with the address to go on from.
        let mut open = vec![(root, 0)];
        while let Some((routine, from)) = open.pop() {
            let draft = &unit.routines[routine.index()];
            calls.flows[routine.index()].get_or_insert_with(|| Flow::new(draft));
            let is_new = |callee: &FunctionId| *callee != routine && calls.summaries[callee.index()].is_none();
            let call_at = |at: usize| Some((at, Effects::of(draft.ops[at]).calls.filter(is_new)?));
            match (from..draft.ops.len()).find_map(call_at) {
                Some((at, callee)) if calls.flows[callee.index()].is_some() => {
                    return Err(Diagnostic::new(draft.positions[at], "functions call each other in a cycle"));
                }
                Some((at, callee)) => open.extend([(routine, at + 1), (callee, 0)]),
                None => {
                    calls.summaries[routine.index()] = Some(calls.summarize(routine));
                    calls.order.push(routine);
                }
            }
        }
        Ok(calls)
    }

    pub fn routines(&self) -> &[FunctionId] {
        &self.order
    }

    pub fn flow(&self, routine: FunctionId) -> &Flow<'u> {
        self.flows[routine.index()].as_ref().expect("the root can call the routine")
    }

    pub fn summary(&self, routine: FunctionId) -> Option<&Summary> {
        self.summaries[routine.index()].as_ref()
    }

    /// What the function that an instruction calls does. While a function is being summarised, its call of itself
    /// has none: that does nothing to the globals that the outer call does not account for.
    pub fn callee(&self, routine: FunctionId, at: usize) -> Option<&Summary> {
        self.summary(Effects::of(self.flow(routine).ops[at]).calls?)
    }

    /// Every use of the routine's variables by an instruction, those through a callee's parameters included.
    pub fn touches(&self, routine: FunctionId, at: usize) -> impl Iterator<Item = Touch> {
        let flow = self.flow(routine);
        let effects = Effects::of(flow.ops[at]);
        let arguments = effects.calls.into_iter().flat_map(move |callee| {
            let is_changed = move |position: usize| {
                self.summary(callee).is_none_or(|summary| summary.changed_parameters.contains(Slot::local(position)))
            };
            let changed = flow.roots(at).iter().enumerate().filter(move |&(position, _)| is_changed(position));
            changed.filter_map(|(_, root)| Some((*root)?.touch(Use::Change)))
        });
        let key = effects.overwrites_when_jumping.map(|slot| Touch { slot, how: Use::Overwrite, is_array: false });
        flow.touches(at).chain(arguments).chain(key)
    }

    fn summarize(&self, routine: FunctionId) -> Summary {
        let flow = self.flow(routine);
        let mut summary = Summary::default();
        let mut at_returns: Option<Set> = None;
        flow.solve(&Assigned { calls: self, routine }, Set::default(), |at, assigned| {
            self.touches(routine, at).for_each(|touch| summary.note(touch, assigned));
            let effects = Effects::of(flow.ops[at]);
            summary.changes_record |= effects.changes_record;
            summary.may_leave_record |= matches!(effects.reach, Some(Reach::Next | Reach::NextFile | Reach::Exit));
            if let Some(callee) = self.callee(routine, at) {
                summary.exposed = summary.exposed.union(&callee.exposed.difference(assigned));
                summary.written = summary.written.union(&callee.written);
                summary.changes_record |= callee.changes_record;
                summary.may_leave_record |= callee.may_leave_record;
            }
            if flow.ops[at] == Op::Return {
                at_returns = Some(at_returns.as_ref().unwrap_or(assigned).intersection(assigned));
            }
        });
        Summary { assigned: at_returns.unwrap_or_default(), ..summary }
    }

    /// The first read of one of `wanted` that may see a value from before the routine.
    pub fn first_exposed(&self, mut routine: FunctionId, mut wanted: Set) -> Option<(Slot, Position)> {
        loop {
            let mut read = None;
            let mut call = None;
            self.flow(routine).solve(&Assigned { calls: self, routine }, Set::default(), |at, assigned| {
                if read.is_some() || call.is_some() {
                    return;
                }
                let is_exposed = |touch: &Touch| touch.how != Use::Overwrite && !assigned.contains(touch.slot);
                let touch = self.touches(routine, at).filter(is_exposed).find(|touch| wanted.contains(touch.slot));
                read = touch.map(|touch| (touch.slot, self.unit.routines[routine.index()].positions[at]));
                let callee = Effects::of(self.flow(routine).ops[at]).calls.filter(|&callee| callee != routine);
                let within = |callee| Some(self.summary(callee)?.exposed.intersection(&wanted).difference(assigned));
                call = callee.and_then(|callee| Some((callee, within(callee).filter(|slots| !slots.is_empty())?)));
            });
            if read.is_some() {
                return read;
            }
            (routine, wanted) = call?;
        }
    }
}

impl Summary {
    fn note(&mut self, Touch { slot, how, is_array }: Touch, assigned: &Set) {
        if slot.is_local() {
            if is_array && how != Use::Read {
                self.changed_parameters.insert(slot);
            }
            return;
        }
        if how != Use::Overwrite && !assigned.contains(slot) {
            self.exposed.insert(slot);
        }
        if how != Use::Read {
            self.written.insert(slot);
        }
    }
}
