//! Interprocedural analysis: what running a routine does to the globals, including through the functions it calls.
//!
//! A [`CallGraph`] holds the routines that a root can reach. It computes a [`RoutineSummary`] for each, callees first,
//! so a call is analysed like one instruction whose effects are its callee's summary. Within a routine, a
//! definite-assignment analysis finds the upward-exposed reads: those that may see a value from before the routine.

use super::dataflow::{DataflowProblem, solve};
use super::def_use::{DefUse, VariableUse};
use super::effects::{Effects, SideEffect, UseKind};
use super::program::UnlinkedProgram;
use super::slot_set::SlotSet;
use crate::bytecode::{Op, RoutineId, Slot};
use crate::syntax::{Diagnostic, Position};

#[derive(Clone, Default)]
pub struct RoutineSummary {
    /// The globals that may be read before they are overwritten, and so are live on entry. For the main rules, the
    /// entry is the start of each record.
    pub upward_exposed: SlotSet,
    /// The globals that are overwritten on every path to a `return`.
    pub must_overwrite: SlotSet,
    /// The globals that are written on some path.
    pub may_write: SlotSet,
    /// The parameters through which an array of the caller's may be modified.
    pub modified_parameters: SlotSet,
    /// Whether `$0`, a field or NF may be assigned.
    pub changes_record: bool,
    /// Whether a call may run `next`, `nextfile` or `exit`, and so abandon the statement that made it.
    pub may_leave_record: bool,
}

impl RoutineSummary {
    /// Whether a call changes nothing that its caller could read. It may still print.
    pub fn is_read_only(&self) -> bool {
        self.may_write.is_empty() && self.modified_parameters.is_empty() && !self.changes_record
    }

    /// Adds a use at a point where the globals in `assigned` have definitely been overwritten.
    fn add_use(&mut self, used: VariableUse, assigned: &SlotSet) {
        if used.slot.is_local() {
            if used.is_array && used.writes() {
                self.modified_parameters.insert(used.slot);
            }
            return;
        }
        if used.reads() && !assigned.contains(used.slot) {
            self.upward_exposed.insert(used.slot);
        }
        if used.writes() {
            self.may_write.insert(used.slot);
        }
    }

    /// Adds a call at a point where the globals in `assigned` have definitely been overwritten.
    fn add_call(&mut self, callee: &RoutineSummary, assigned: &SlotSet) {
        self.upward_exposed = self.upward_exposed.union(&callee.upward_exposed.difference(assigned));
        self.may_write = self.may_write.union(&callee.may_write);
        self.changes_record |= callee.changes_record;
        self.may_leave_record |= callee.may_leave_record;
    }
}

/// A root routine and the functions that it can call, directly or not.
pub struct CallGraph<'a> {
    program: UnlinkedProgram<'a>,
    /// Each function comes before its callers, so the root is last.
    post_order: Vec<RoutineId>,
    /// Indexed by `RoutineId`. `None` for a routine that the search has not reached.
    def_uses: Vec<Option<DefUse<'a>>>,
    /// Indexed by `RoutineId`. `None` for a routine that the search has not finished.
    summaries: Vec<Option<RoutineSummary>>,
}

impl<'a> CallGraph<'a> {
    /// Fails on mutual recursion, which one bottom-up pass cannot summarise. A function may call itself.
    pub fn from_root(program: UnlinkedProgram<'a>, root: RoutineId) -> Result<CallGraph<'a>, Diagnostic> {
        let count = program.routines.len();
        let def_uses = (0..count).map(|_| None).collect();
        let mut graph = CallGraph { program, post_order: Vec::new(), def_uses, summaries: vec![None; count] };
        // A depth-first search. Each entry is a routine, and the address at which to resume scanning it for calls.
        let mut stack = vec![(root, 0)];
        while let Some((routine, resume_at)) = stack.pop() {
            let code = &program.routines[routine.index()];
            graph.def_uses[routine.index()].get_or_insert_with(|| DefUse::new(code));
            match graph.next_unsummarized_call(routine, resume_at) {
                Some((at, callee)) if graph.def_uses[callee.index()].is_some() => {
                    return Err(Diagnostic::new(code.positions[at], "functions call each other in a cycle"));
                }
                Some((at, callee)) => stack.extend([(routine, at + 1), (callee, 0)]),
                None => {
                    graph.summaries[routine.index()] = Some(graph.summarize(routine));
                    graph.post_order.push(routine);
                }
            }
        }
        Ok(graph)
    }

    /// The address and the callee of the first call, from `start` on, to another function that has no summary yet.
    fn next_unsummarized_call(&self, routine: RoutineId, start: usize) -> Option<(usize, RoutineId)> {
        for (at, &op) in self.def_use(routine).ops.iter().enumerate().skip(start) {
            if let Some(callee) = Effects::of(op).calls
                && callee != routine
                && self.summary(callee).is_none()
            {
                return Some((at, callee));
            }
        }
        None
    }

    /// The routines, with each function before its callers and the root last.
    pub fn post_order(&self) -> &[RoutineId] {
        &self.post_order
    }

    pub fn def_use(&self, routine: RoutineId) -> &DefUse<'a> {
        self.def_uses[routine.index()].as_ref().expect("the root can call the routine")
    }

    pub fn summary(&self, routine: RoutineId) -> Option<&RoutineSummary> {
        self.summaries[routine.index()].as_ref()
    }

    /// The summary of the function that the instruction at `at` calls, if it is a call.
    ///
    /// While a function is being summarised, its recursive calls have no summary. That is sound, because they do
    /// nothing to the globals that the outer call does not already account for.
    pub fn callee_summary(&self, routine: RoutineId, at: usize) -> Option<&RoutineSummary> {
        self.summary(Effects::of(self.def_use(routine).ops[at]).calls?)
    }

    /// Every use of a variable by the instruction at `at`. This includes an array argument that a callee may modify,
    /// but not the globals that the callee names itself.
    pub fn uses(&self, routine: RoutineId, at: usize) -> impl Iterator<Item = VariableUse> {
        let def_use = self.def_use(routine);
        let effects = Effects::of(def_use.ops[at]);
        let modified_arguments = def_use.origins(at).iter().enumerate().filter_map(move |(position, origin)| {
            let (callee, origin) = (effects.calls?, (*origin)?);
            self.may_modify_argument(callee, position).then(|| origin.used(UseKind::Modify))
        });
        let loop_variable =
            effects.overwrites_when_jumping.map(|slot| VariableUse { slot, kind: UseKind::Overwrite, is_array: false });
        def_use.direct_uses(at).chain(modified_arguments).chain(loop_variable)
    }

    /// A recursive call that has no summary yet is assumed to modify every argument.
    fn may_modify_argument(&self, callee: RoutineId, position: usize) -> bool {
        self.summary(callee).is_none_or(|summary| summary.modified_parameters.contains(Slot::local(position)))
    }

    /// Calls `visit` for each reachable instruction, in order, with the globals that are definitely assigned before it.
    fn visit_with_assigned(&self, routine: RoutineId, visit: impl FnMut(usize, &SlotSet)) {
        solve(&self.def_use(routine).cfg, &DefiniteAssignment { graph: self, routine }, SlotSet::default(), visit);
    }

    fn summarize(&self, routine: RoutineId) -> RoutineSummary {
        let ops = self.def_use(routine).ops;
        let mut summary = RoutineSummary::default();
        let mut assigned_at_returns: Option<SlotSet> = None;
        self.visit_with_assigned(routine, |at, assigned| {
            for used in self.uses(routine, at) {
                summary.add_use(used, assigned);
            }
            let effects = Effects::of(ops[at]);
            summary.changes_record |= effects.changes_record;
            summary.may_leave_record |= effects.side_effect.is_some_and(SideEffect::leaves_record);
            if let Some(callee) = self.callee_summary(routine, at) {
                summary.add_call(callee, assigned);
            }
            if ops[at] == Op::Return {
                assigned_at_returns = Some(assigned_at_returns.as_ref().unwrap_or(assigned).intersection(assigned));
            }
        });
        RoutineSummary { must_overwrite: assigned_at_returns.unwrap_or_default(), ..summary }
    }

    /// The first upward-exposed read of a global in `wanted`, in `routine` or its callees, for a diagnostic.
    pub fn first_exposed_read(&self, mut routine: RoutineId, mut wanted: SlotSet) -> Option<(Slot, Position)> {
        loop {
            let mut first = None;
            self.visit_with_assigned(routine, |at, assigned| {
                if first.is_none() {
                    first = self.exposed_read_at(routine, at, &wanted.difference(assigned));
                }
            });
            match first? {
                ExposedRead::Direct(slot, position) => return Some((slot, position)),
                ExposedRead::InCallee(callee, slots) => (routine, wanted) = (callee, slots),
            }
        }
    }

    /// How the instruction at `at` reads one of the `unassigned` globals, if it does.
    fn exposed_read_at(&self, routine: RoutineId, at: usize, unassigned: &SlotSet) -> Option<ExposedRead> {
        let code = &self.program.routines[routine.index()];
        if let Some(used) = self.uses(routine, at).find(|used| used.reads() && unassigned.contains(used.slot)) {
            return Some(ExposedRead::Direct(used.slot, code.positions[at]));
        }
        let callee = Effects::of(code.ops[at]).calls?;
        let slots = self.summary(callee)?.upward_exposed.intersection(unassigned);
        if callee == routine || slots.is_empty() { None } else { Some(ExposedRead::InCallee(callee, slots)) }
    }
}

enum ExposedRead {
    Direct(Slot, Position),
    /// A call to a function that may read these globals.
    InCallee(RoutineId, SlotSet),
}

/// The dataflow problem of which globals have been overwritten on every path, since the entry or the current record.
struct DefiniteAssignment<'g, 'a> {
    graph: &'g CallGraph<'a>,
    routine: RoutineId,
}

impl DataflowProblem for DefiniteAssignment<'_, '_> {
    type Facts = SlotSet;

    fn meet(&self, a: &SlotSet, b: &SlotSet) -> SlotSet {
        a.intersection(b)
    }

    fn transfer(&self, at: usize, assigned: &mut SlotSet) {
        for used in self.graph.def_use(self.routine).direct_uses(at) {
            if used.kind == UseKind::Overwrite && !used.slot.is_local() {
                assigned.insert(used.slot);
            }
        }
        if let Some(callee) = self.graph.callee_summary(self.routine, at) {
            *assigned = assigned.union(&callee.must_overwrite);
        }
    }

    fn transfer_jump(&self, at: usize, assigned: &mut SlotSet) {
        let effects = Effects::of(self.graph.def_use(self.routine).ops[at]);
        if effects.starts_record {
            *assigned = SlotSet::default();
        }
        if let Some(slot) = effects.overwrites_when_jumping
            && !slot.is_local()
        {
            assigned.insert(slot);
        }
    }
}
