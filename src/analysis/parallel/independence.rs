//! Proves that the part of the main rules that workers run has no dependence between records that a merge cannot
//! resolve.
//!
//! The main rules are the body of a loop over the records. A [`Classification`] sorts the globals that they use:
//!
//! - a *reduction* is only ever updated, by one kind of accumulation;
//! - a *read-only* global is never written;
//! - a *record-local* global is overwritten for each record before it is read;
//! - any other global is *loop-carried*: a record may read what an earlier record wrote.
//!
//! A loop-carried global keeps the program on one thread, unless its writes are in cold branches that can be left to
//! the main thread, or it is an array that can be partitioned by key.

use super::bailouts::{ColdBranch, PrunedCode};
use super::edits::{EditedRoutine, InstructionEdit, identity_edits};
use super::key_reuse::reuse_keys;
use super::lookups::share_lookup_tables;
use super::loops::{KEY_ASSIGNMENT, loop_as_rules, uses_record};
use super::matcher::Matcher;
use super::partitioning::ClaimPoints;
use super::reductions::{ReductionUpdate, recognize_update};
use crate::analysis::call_graph::CallGraph;
use crate::analysis::effects::{Effects, SideEffect};
use crate::analysis::program::UnlinkedProgram;
use crate::analysis::slot_set::SlotSet;
use crate::bytecode::{
    ColumnUses, Contribution, GlobalUsage, InitialValue, Op, Reduction, ReductionId, ReductionKind, RoutineId, Slot,
    Special,
};
use crate::syntax::{Diagnostic, Position};

/// The most distinct keys that are compared with later ones, which keeps the analysis linear in the program.
const MAX_SHARED_KEYS: usize = 32;

/// The result of the proof, from which the compiler builds the worker routines and the `ParallelPlan`.
pub struct Independence {
    pub usage: GlobalUsage,
    /// The routines that a worker runs, with each function before its callers and the main rules last.
    pub routines: Vec<EditedRoutine>,
    /// Each point at which a worker bails out, with the reason.
    pub bailouts: Vec<Diagnostic>,
}

/// Analyses the main rules, `main`. An error says what keeps them on one thread, for `--explain`.
pub fn prove_independence(
    program: UnlinkedProgram,
    main: RoutineId,
    columns: &ColumnUses,
) -> Result<Independence, Diagnostic> {
    prove_pruned(program, PrunedCode::new(program, main)?, main, columns)
}

/// Analyses the rules that build a join's table, as in `NR == FNR { table[$1] = $2; next }`. Without the rules that
/// read the table, that is a reduction. `None` if there are no such rules, or if they must run on one thread.
pub fn prove_first_file_independence(
    program: UnlinkedProgram,
    main: RoutineId,
    columns: &ColumnUses,
) -> Option<Independence> {
    let code = PrunedCode::new(program, main).ok()?;
    let pruned_program = UnlinkedProgram { routines: &code.routines, ..program };
    let code = code.for_first_file(pruned_program, &CallGraph::from_root(pruned_program, main).ok()?)?;
    prove_pruned(program, code, main, columns).ok()
}

/// Analyses the body of a `for (k in a)` in `routine`. `index` counts such loops in the order of their ends. `None` if
/// an iteration may depend on an earlier one.
pub fn prove_loop_independence(
    program: UnlinkedProgram,
    routine: RoutineId,
    index: usize,
    columns: &ColumnUses,
) -> Option<Independence> {
    let (variable, body) = loop_as_rules(&program.routines[routine.index()], index)?;
    let mut routines = program.routines.to_vec();
    routines[routine.index()] = body;
    let program = UnlinkedProgram { routines: &routines, ..program };
    let code = PrunedCode::new(program, routine).ok()?;
    let classes = Classification::new(program, &code, routine).ok()?;
    // Workers drop an `NR == 1 ||` guard from a minimum or maximum as always false, but in END it can be true.
    let may_omit_test = classes.updates.iter().flatten().any(|update| update.omits_nr_test || update.omits_fnr_test);
    if !classes.loop_carried.is_empty() || uses_record(&classes.graph) || may_omit_test {
        return None;
    }
    let mut independence = classes.finish(None, columns);
    independence.usage.loop_variable = Some(variable);
    independence.usage.reads_record_numbers = false;
    let (_, _, edits) = independence.routines.last_mut()?;
    for edit in &mut edits[KEY_ASSIGNMENT] {
        edit.op = None;
    }
    Some(independence)
}

/// Each attempt prunes more code than the one before, and so leaves more records to the main thread.
fn prove_pruned(
    program: UnlinkedProgram,
    code: PrunedCode,
    main: RoutineId,
    columns: &ColumnUses,
) -> Result<Independence, Diagnostic> {
    let classes = Classification::new(program, &code, main)?;
    if classes.loop_carried.is_empty() {
        return Ok(classes.finish(None, columns));
    }
    // The first attempt sees all the code, so its obstacle is the one to report.
    let refusal = classes.explain_loop_carried();

    let code = classes.prune(ColdBranch::InputPosition).unwrap_or_else(|| code.clone());
    let classes = Classification::new(program, &code, main)?;
    if classes.loop_carried.is_empty() {
        return Ok(classes.finish(None, columns));
    }
    if let Some(claims) = classes.partition(columns) {
        return Ok(classes.finish(Some(claims), columns));
    }

    let Some(code) = classes.prune(ColdBranch::EndsInNext) else { return Err(refusal) };
    let classes = Classification::new(program, &code, main)?;
    if classes.loop_carried.is_empty() {
        return Ok(classes.finish(None, columns));
    }
    let Some(claims) = classes.partition(columns) else { return Err(refusal) };
    Ok(classes.finish(Some(claims), columns))
}

/// Whether one global is a reduction, as a lattice from `Unused` to `General`.
#[derive(Clone, Copy, PartialEq)]
enum ReductionStatus {
    Unused,
    /// Every use is an update of this reduction.
    Reduction(Reduction),
    /// Some use is not an update, or two updates do not combine.
    General,
}

impl ReductionStatus {
    fn add_update(&mut self, new: Reduction) {
        *self = match *self {
            ReductionStatus::Unused => ReductionStatus::Reduction(new),
            ReductionStatus::Reduction(old) if old == new => ReductionStatus::Reduction(new),
            ReductionStatus::Reduction(old) if old.keys == new.keys && is_additive(&old) && is_additive(&new) => {
                ReductionStatus::Reduction(Reduction { kind: ReductionKind::Sum, ..new })
            }
            ReductionStatus::Reduction(_) | ReductionStatus::General => ReductionStatus::General,
        };
    }
}

/// Whether the reduction can be treated as a sum.
fn is_additive(reduction: &Reduction) -> bool {
    matches!(reduction.kind, ReductionKind::Count | ReductionKind::Sum)
}

/// How one pruned version of the main rules uses the globals.
struct Classification<'a> {
    /// The program, with the routines of `code`.
    program: UnlinkedProgram<'a>,
    code: &'a PrunedCode,
    graph: CallGraph<'a>,
    main: RoutineId,
    /// The statements that have the form of a reduction, for each routine in the call graph's post-order.
    updates: Vec<Vec<ReductionUpdate>>,
    usage: GlobalUsage,
    loop_carried: SlotSet,
}

impl<'a> Classification<'a> {
    fn new(
        program: UnlinkedProgram<'a>,
        code: &'a PrunedCode,
        main: RoutineId,
    ) -> Result<Classification<'a>, Diagnostic> {
        let program = UnlinkedProgram { routines: &code.routines, ..program };
        let graph = CallGraph::from_root(program, main)?;
        let mut statuses = vec![ReductionStatus::Unused; program.globals.len()];
        let mut updates = Vec::new();
        for &routine in graph.post_order() {
            updates.push(scan_routine(&Matcher { program, graph: &graph, routine }, &mut statuses));
        }
        let (usage, loop_carried) = (GlobalUsage::default(), SlotSet::default());
        let mut classes = Classification { program, code, graph, main, updates, usage, loop_carried };
        classes.classify_globals(&statuses);
        classes.find_requirements();
        Ok(classes)
    }

    fn classify_globals(&mut self, statuses: &[ReductionStatus]) {
        let summary = self.graph.summary(self.main).expect("the root is summarised");
        // The effects table counts a bare `a[key]` as a read, but its purpose is to add the key.
        let mut written = summary.may_write.clone();
        for update in self.updates.iter().flatten() {
            written.insert(update.reduction.slot);
        }
        for (index, &status) in statuses.iter().enumerate() {
            let slot = Slot::global(index);
            let special = Special::in_slot(slot);
            let is_constant = self.program.globals[index].is_constant();
            if is_constant || status == ReductionStatus::Unused || special == Some(Special::Nf) {
                continue;
            }
            if let Some(Special::Nr | Special::Fnr) = special {
                self.usage.reads_record_numbers = true;
            } else if let ReductionStatus::Reduction(reduction) = status {
                self.usage.reductions.push(reduction);
            } else if !written.contains(slot) {
                self.usage.read_only.push(slot);
            } else if !summary.upward_exposed.contains(slot) {
                self.usage.record_local.push(slot);
            } else {
                self.loop_carried.insert(slot);
            }
        }
    }

    /// Sets the flags that tell the runtime under which conditions it may start workers.
    fn find_requirements(&mut self) {
        for &routine in self.graph.post_order() {
            for &op in self.graph.def_use(routine).ops {
                let effects = Effects::of(op);
                self.usage.may_create_subarrays |= effects.may_create_subarray;
                self.usage.has_key_loops |= op == Op::BeginLoop;
                self.usage.redirects_output |= effects.side_effect == Some(SideEffect::RedirectedOutput);
            }
        }
        self.usage.needs_first_records = self.updates.iter().flatten().any(|update| update.omits_fnr_test);
    }

    /// A diagnostic at the first read of a loop-carried global.
    fn explain_loop_carried(&self) -> Diagnostic {
        let first_read = self.graph.first_exposed_read(self.main, self.loop_carried.clone());
        let (slot, at) = first_read.unwrap_or((Special::Nr.slot(), Position(0)));
        let reason = if let InitialValue::Variable(name) = self.program.globals[slot.index()] {
            format!("`{}` carries a value from one record to the next", self.program.interner.name(name))
        } else {
            // The state of a range pattern is the only hidden variable that outlives a record.
            "a range pattern depends on earlier records".into()
        };
        Diagnostic::new(at, reason)
    }

    /// The code without the cold branches that write loop-carried globals. `None` if that does not help.
    fn prune(&self, kind: ColdBranch) -> Option<PrunedCode> {
        self.code.without_cold_branches(kind, &self.loop_carried, self.program, &self.graph)
    }

    /// The globals that partitioning must cover: the loop-carried ones, and the arrays that are reductions.
    fn globals_to_partition(&self) -> SlotSet {
        let mut globals = self.loop_carried.clone();
        for reduction in &self.usage.reductions {
            if reduction.keys > 0 {
                globals.insert(reduction.slot);
            }
        }
        globals
    }

    /// Where to claim keys, if the rules can be partitioned by key.
    fn partition(&self, columns: &ColumnUses) -> Option<ClaimPoints> {
        // The merge of partitions can restore the input order of a sum's terms, but of no other scalar reduction.
        if self.usage.reductions.iter().any(|reduction| reduction.keys == 0 && !is_additive(reduction)) {
            return None;
        }
        ClaimPoints::find(&self.graph, self.main, &self.globals_to_partition(), columns)
    }

    /// Completes `usage` for a partitioned run. Workers then update the arrays directly, and log counts as sums, whose
    /// terms can be rolled back when a record is routed to its key's owner.
    fn apply_partitioning(&mut self) {
        let partitioned = self.globals_to_partition();
        let globals = (0..self.program.globals.len()).map(Slot::global);
        self.usage.partitioned = globals.filter(|&slot| partitioned.contains(slot)).collect();
        self.usage.reductions.retain(|reduction| reduction.keys == 0);
        for reduction in &mut self.usage.reductions {
            reduction.kind = ReductionKind::Sum;
        }
    }

    /// For each reduction, the first one whose first update computes its key with the same instructions.
    fn key_leaders(&self) -> Vec<usize> {
        let mut key_of_global = vec![None; self.program.globals.len()];
        for (&routine, updates) in self.graph.post_order().iter().zip(&self.updates) {
            for update in updates {
                if let Some(key) = update.key.clone() {
                    key_of_global[update.reduction.slot.index()]
                        .get_or_insert(&self.code.routines[routine.index()].ops[key]);
                }
            }
        }
        let mut distinct: Vec<(&[Op], usize)> = Vec::new();
        let mut leaders = Vec::new();
        for (index, reduction) in self.usage.reductions.iter().enumerate() {
            let key = key_of_global[reduction.slot.index()];
            let leader = distinct.iter().find(|&&(other, _)| Some(other) == key).map(|&(_, leader)| leader);
            if let (Some(key), None, true) = (key, leader, distinct.len() < MAX_SHARED_KEYS) {
                distinct.push((key, index));
            }
            leaders.push(leader.unwrap_or(index));
        }
        leaders
    }

    /// Derives the edits that turn each routine into its worker routine. `claims` is set for a partitioned run.
    fn finish(mut self, claims: Option<ClaimPoints>, columns: &ColumnUses) -> Independence {
        if claims.is_some() {
            self.apply_partitioning();
        }
        let mut reduction_of_global = vec![None; self.program.globals.len()];
        for (index, reduction) in self.usage.reductions.iter().enumerate() {
            reduction_of_global[reduction.slot.index()] = Some((ReductionId(index as u32), *reduction));
        }
        self.usage.key_leaders = self.key_leaders();
        let mut routines = Vec::new();
        for (&routine, updates) in self.graph.post_order().iter().zip(&self.updates) {
            let code = &self.code.routines[routine.index()];
            let mut edits = identity_edits(&code.ops);
            for update in updates {
                if let Some((id, reduction)) = reduction_of_global[update.reduction.slot.index()] {
                    log_update(&mut edits, update, id, reduction);
                }
            }
            if let Some(claims) = &claims {
                claims.add_edits(&mut edits, routine, &code.ops, self.program.spare_global());
            } else {
                let matcher = Matcher { program: self.program, graph: &self.graph, routine };
                reuse_keys(&matcher, updates, &self.usage.key_leaders, &mut edits);
            }
            routines.push((routine, code.clone(), edits));
        }
        share_lookup_tables(&mut routines, &mut self.usage, self.program, columns);
        Independence { routines, usage: self.usage, bailouts: self.code.reasons.clone() }
    }
}

/// Returns the statements of the matcher's routine that have the form of a reduction, and folds every use of a global
/// into `statuses`.
fn scan_routine(matcher: &Matcher, statuses: &mut [ReductionStatus]) -> Vec<ReductionUpdate> {
    let def_use = matcher.def_use();
    let updates: Vec<_> = def_use.reachable().filter_map(|(at, _)| recognize_update(matcher, at)).collect();
    // For each instruction that a worker would drop or replace, the reduction variable whose update it belongs to.
    let mut part_of_update = vec![None; def_use.ops.len()];
    for update in &updates {
        statuses[update.reduction.slot.index()].add_update(update.reduction);
        for at in update.dropped_addresses().chain([update.last]) {
            part_of_update[at] = Some(update.reduction.slot);
        }
    }
    for (at, _) in def_use.reachable() {
        for used in matcher.graph.uses(matcher.routine, at) {
            if !used.slot.is_local() && part_of_update[at] != Some(used.slot) {
                statuses[used.slot.index()] = ReductionStatus::General;
            }
        }
    }
    updates
}

/// Edits one update so that it is logged instead of applied. `reduction` describes all the updates of the variable, so
/// it may be a sum where this update alone is a count.
fn log_update(edits: &mut [InstructionEdit], update: &ReductionUpdate, id: ReductionId, reduction: Reduction) {
    if reduction.is_worker_local() {
        return;
    }
    let (keys, contribution) = (reduction.keys, update.contribution);
    let is_scalar_term = reduction.kind == ReductionKind::Sum && keys == 0 && contribution == Contribution::Value;
    let log = if is_scalar_term { Op::LogTerm(id) } else { Op::LogUpdate { contribution, keys, reduction: id } };
    edits[update.last].op = Some(log);
    for at in update.dropped_addresses() {
        edits[at].op = None;
    }
    if let Some((at, op)) = update.replaced {
        edits[at].op = Some(op);
    }
}
