//! Prunes from the workers' code whatever only the main thread can run.
//!
//! Such an instruction becomes a `Bailout`, and so does each instruction that is certain to lead to one. The other
//! analyses judge only the [`PrunedCode`] that remains. A rule for the header line, or a branch for errors, then no
//! longer keeps the whole program on one thread.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::def_use::{DefUse, VariableUse};
use crate::analysis::effects::{Effects, SideEffect};
use crate::analysis::program::{UnlinkedProgram, record_body_start};
use crate::analysis::slot_set::SlotSet;
use crate::bytecode::{AssignOp, AssignResult, CompareMask, Lvalue, Op, RoutineId, Special, UnlinkedRoutine};
use crate::io::Channel;
use crate::syntax::{Diagnostic, Relation};
use std::ops::Range;

/// A kind of branch that is assumed to run rarely, so that it is cheap to leave to the main thread.
#[derive(Clone, Copy, PartialEq)]
pub enum ColdBranch {
    /// A branch for the first records or for one file, as under `NR == 1` or `NR == FNR`.
    InputPosition,
    /// A branch that ends in `next`.
    EndsInNext,
}

/// A copy of the program's routines with bailouts in place. Every instruction keeps its address.
#[derive(Clone)]
pub struct PrunedCode {
    /// Indexed by `RoutineId`.
    pub routines: Vec<UnlinkedRoutine>,
    /// The position and the cause of each bailout, apart from those that only lead to another.
    pub reasons: Vec<Diagnostic>,
    main: RoutineId,
}

impl PrunedCode {
    /// Prunes each instruction that depends on more than the record and ordinary variables, or that changes more than
    /// those and buffered output. Fails if the program must run on one thread.
    pub fn new(program: UnlinkedProgram, main: RoutineId) -> Result<PrunedCode, Diagnostic> {
        let graph = CallGraph::from_root(program, main)?;
        let mut pruned = PrunedCode { routines: program.routines.to_vec(), reasons: Vec::new(), main };
        for &routine in graph.post_order().iter().rev() {
            for (at, op) in graph.def_use(routine).reachable() {
                refuse_runtime_variable_write(program, &graph, routine, at)?;
                if let Some(setting) = assigned_setting(op) {
                    pruned.routines[routine.index()].ops[at] = Op::GuardSetting(setting);
                } else if let Some(reason) = bailout_reason(program, &graph, routine, at) {
                    pruned.insert_bailout(routine, at, reason);
                }
            }
        }
        pruned.propagate_bailouts(graph.post_order())?;
        Ok(pruned)
    }

    /// A copy that also lacks each cold branch of the main rules that writes one of the `loop_carried` globals.
    /// `program` and `graph` must describe `self`. `None` if there is no such branch, or if every record would bail
    /// out.
    pub fn without_cold_branches(
        &self,
        kind: ColdBranch,
        loop_carried: &SlotSet,
        program: UnlinkedProgram,
        graph: &CallGraph,
    ) -> Option<PrunedCode> {
        let def_use = graph.def_use(self.main);
        let writes_carried = |at: usize| {
            let callee = graph.callee_summary(self.main, at);
            graph.uses(self.main, at).any(|used| used.writes() && loop_carried.contains(used.slot))
                || callee.is_some_and(|callee| !callee.may_write.intersection(loop_carried).is_empty())
        };
        let writers: Vec<usize> = def_use.reachable().map(|(at, _)| at).filter(|&at| writes_carried(at)).collect();
        let mut pruned = self.clone();
        for (at, _) in def_use.reachable() {
            let Some(branch) = cold_branch(kind, program, def_use, at) else { continue };
            let next_writer = writers.get(writers.partition_point(|&writer| writer < branch.start));
            if next_writer.is_some_and(|writer| branch.contains(writer)) {
                pruned.insert_bailout(self.main, branch.start, "later records depend on what is set here".into());
            }
        }
        if pruned.reasons.len() == self.reasons.len() {
            return None;
        }
        pruned.propagate_bailouts(graph.post_order()).ok()?;
        Some(pruned)
    }

    /// A copy in which only the branch for the first file remains of a test like `NR == FNR`. `None` if the main rules
    /// have no such branch that excludes the code after it.
    pub fn for_first_file(&self, program: UnlinkedProgram, graph: &CallGraph) -> Option<PrunedCode> {
        let def_use = graph.def_use(self.main);
        let branch = def_use.reachable().find_map(|(at, _)| first_file_branch(program, def_use, at))?;
        let mut pruned = self.clone();
        pruned.insert_bailout(self.main, branch.end, "this is for the later files".into());
        pruned.propagate_bailouts(graph.post_order()).ok()?;
        Some(pruned)
    }

    fn insert_bailout(&mut self, routine: RoutineId, at: usize, reason: String) {
        let code = &mut self.routines[routine.index()];
        code.ops[at] = Op::Bailout;
        self.reasons.push(Diagnostic::new(code.positions[at], reason));
    }

    /// Moves each bailout back to the earliest point from which it is inevitable, and erases the code that becomes
    /// unreachable. `post_order` has each function before its callers. Fails if every record would bail out.
    fn propagate_bailouts(&mut self, post_order: &[RoutineId]) -> Result<(), Diagnostic> {
        let Some(first_reason) = self.reasons.first().cloned() else { return Ok(()) };
        for &routine in post_order {
            for at in (0..self.routines[routine.index()].ops.len()).rev() {
                if self.always_bails_out(routine, at) {
                    self.routines[routine.index()].ops[at] = Op::Bailout;
                }
            }
            erase_unreachable(&mut self.routines[routine.index()]);
        }
        let main = &self.routines[self.main.index()].ops;
        match record_body_start(main) {
            Some(start) if main[start] != Op::Bailout => Ok(()),
            _ => Err(first_reason),
        }
    }

    /// Whether every path from the instruction at `at` is known to bail out within the current record.
    /// Either answer is safe for any instruction, since a bailout only costs time.
    fn always_bails_out(&self, routine: RoutineId, at: usize) -> bool {
        let ops = &self.routines[routine.index()].ops;
        let op = ops[at];
        if let Op::Call { function, .. } = op
            && self.routines[function.index()].ops[0] == Op::Bailout
        {
            return true;
        }
        if let Op::NextRecord(_) | Op::Next = op {
            return false;
        }
        let bails_out = |at: usize| ops[at] == Op::Bailout;
        match op.target() {
            Some(target) => bails_out(target.index()) && (!op.falls_through() || bails_out(at + 1)),
            None => op.falls_through() && bails_out(at + 1),
        }
    }
}

/// Overwrites the unreachable instructions with `Bailout`, so that a later scan of the routine does not count them.
fn erase_unreachable(routine: &mut UnlinkedRoutine) {
    let mut ops = vec![Op::Bailout; routine.ops.len()];
    for (at, op) in DefUse::new(routine).reachable() {
        ops[at] = op;
    }
    routine.ops = ops;
}

/// Fails if the instruction at `at` writes a variable that the runtime also maintains, such as FIELDS. A bailout is not
/// enough: the workers would then copy the written value, and keep it past the point where one thread resets it.
fn refuse_runtime_variable_write(
    program: UnlinkedProgram,
    graph: &CallGraph,
    routine: RoutineId,
    at: usize,
) -> Result<(), Diagnostic> {
    for used in graph.uses(routine, at).filter(VariableUse::writes) {
        if let Some(name) = program.runtime_variable(used.slot) {
            let position = program.routines[routine.index()].positions[at];
            return Err(Diagnostic::new(position, format!("the main rules change {name}")));
        }
    }
    Ok(())
}

/// The special variable that a statement such as `OFS = "\t"` assigns. Programs often repeat that for every record,
/// so a worker bails out only if the value changes. Any other write to a special variable always bails out.
fn assigned_setting(op: Op) -> Option<Special> {
    use Special::*;
    let Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue: Lvalue::Special(special) } = op
    else {
        return None;
    };
    matches!(special, Fs | Rs | Ofs | Ors | Subsep | Convfmt | Ofmt | Ignorecase).then_some(special)
}

/// Why a worker cannot run the instruction at `at`, in the words of `--explain`. `None` if it can.
fn bailout_reason(program: UnlinkedProgram, graph: &CallGraph, routine: RoutineId, at: usize) -> Option<String> {
    let def_use = graph.def_use(routine);
    let reason = match Effects::of(def_use.ops[at]).side_effect {
        None | Some(SideEffect::Stdout | SideEffect::Next) => None,
        Some(SideEffect::RedirectedOutput) => {
            is_unbuffered_output(program, def_use, at).then(|| "this output is written at once".into())
        }
        Some(SideEffect::Getline) => Some("`getline` reads input itself".into()),
        Some(SideEffect::Exit) => Some("`exit` decides which records are read".into()),
        Some(SideEffect::NextFile) => Some("`nextfile` decides which records are read".into()),
        Some(SideEffect::IndirectCall) => Some("an indirect call could do anything".into()),
        Some(SideEffect::Extension) => Some("a function of an extension may set ERRNO".into()),
        Some(SideEffect::Symtab) => Some("the main rules use SYMTAB".into()),
        Some(SideEffect::Impure(builtin)) => Some(format!("`{}` depends on more than the record", builtin.name())),
    };
    reason.or_else(|| graph.uses(routine, at).find_map(special_variable_reason))
}

/// Whether the redirected `print` or `printf` at `at` is known to write to a coprocess or a standard stream.
/// A worker checks at run time for a name that is computed.
fn is_unbuffered_output(program: UnlinkedProgram, def_use: &DefUse, at: usize) -> bool {
    let (Op::Print { channel, count } | Op::Printf { channel, count, .. }) = def_use.ops[at] else { return false };
    if channel == Some(Channel::Coprocess) {
        return true;
    }
    // The name is pushed just before the arguments, and `LabelRow` may follow them.
    let arguments_end = if matches!(def_use.ops[..at], [.., Op::LabelRow { .. }]) { at - 1 } else { at };
    let Some(arguments_start) = def_use.start_of_expressions(arguments_end, count) else { return false };
    let Some(&push_name) = def_use.ops[..arguments_start].last() else { return false };
    program.constant_text(push_name).is_some_and(|name| name.starts_with(b"/dev/std"))
}

/// Why a worker cannot make this use of a special variable. `None` if it can, or if the variable is ordinary.
fn special_variable_reason(used: VariableUse) -> Option<String> {
    use Special::*;
    let special = Special::in_slot(used.slot)?;
    match special {
        // NF belongs to the record, and the other two are classified like ordinary variables.
        Nf | Rstart | Rlength => None,
        // A worker has no current copy of these.
        Symtab | Functab | Procinfo | Rt => Some(format!("the main rules use {}", special.name())),
        // The runtime reads or maintains these, so only the main thread may write them.
        Nr | Fnr | Fs | Rs | Ofs | Ors | Subsep | Convfmt | Ofmt | Filename | Argc | Argv | Environ | Errno
        | Argind | Ignorecase | Fpat | Fieldwidths | Binmode | Lint | Prec | Roundmode | Textdomain => {
            used.writes().then(|| format!("the main rules change {}", special.name()))
        }
    }
}

/// The instructions that the conditional jump at `at` skips, if they are a cold branch of this kind.
fn cold_branch(kind: ColdBranch, program: UnlinkedProgram, def_use: &DefUse, at: usize) -> Option<Range<usize>> {
    let ops = def_use.ops;
    let Op::JumpIf { target, .. } = ops[at] else { return None };
    let branch = at + 1..target.index();
    if branch.is_empty() {
        return None;
    }
    let is_cold = match kind {
        ColdBranch::EndsInNext => {
            matches!(ops[branch.end - 1], Op::Jump(to) if matches!(ops[to.index()], Op::NextRecord(_)))
        }
        ColdBranch::InputPosition => {
            let [.., Op::Compare(skip_if), Op::JumpIf { when: true, .. }] = ops[..=at] else { return None };
            let right = def_use.expression_before(at - 1)?;
            let left = def_use.expression_before(right.start)?;
            selects_input_position(program, skip_if, &ops[left], &ops[right])
        }
    };
    is_cold.then_some(branch)
}

/// The instructions that the conditional jump at `at` skips, if they run only for the first file and end in a jump, as
/// that of `next` or of an `else`.
fn first_file_branch(program: UnlinkedProgram, def_use: &DefUse, at: usize) -> Option<Range<usize>> {
    use Special::{Argind, Argv, Filename, Fnr, Nr};
    let ops = def_use.ops;
    let branch = cold_branch(ColdBranch::InputPosition, program, def_use, at)?;
    if ops[at - 1] != Op::Compare(CompareMask::new(Relation::Equal, false)) || ops[branch.end - 1].falls_through() {
        return None;
    }
    let loads = |op: Op, special: Special| op == Op::Load(special.slot());
    let is_one = |op: Op| program.constant_number(op) == Some(1.0);
    let is_for_first_file = match ops[..at - 1] {
        [.., name, index, Op::Fetch(array, _), Op::Element(_)] => {
            loads(name, Filename) && is_one(index) && array == Argv.slot()
        }
        [.., left, right] if loads(left, Argind) => is_one(right),
        [.., left, right] => (loads(left, Nr) && loads(right, Fnr)) || (loads(left, Fnr) && loads(right, Nr)),
        _ => false,
    };
    is_for_first_file.then_some(branch)
}

/// Whether a branch that is skipped if `skip_if` holds for `left` and `right` runs only for the first records, or only
/// for one file.
fn selects_input_position(program: UnlinkedProgram, skip_if: CompareMask, left: &[Op], right: &[Op]) -> bool {
    use Special::{Argind, Filename, Fnr, Nr};
    let is_position = |ops: &[Op]| {
        let [Op::Load(slot)] = *ops else { return false };
        matches!(Special::in_slot(slot), Some(Nr | Fnr | Filename | Argind))
    };
    let runs_if = |relation| skip_if == CompareMask::new(relation, false);
    if runs_if(Relation::Equal) {
        is_position(left) || is_position(right)
    } else if runs_if(Relation::Less) || runs_if(Relation::LessOrEqual) {
        is_position(left) && matches!(*right, [op] if program.constant_number(op).is_some())
    } else {
        false
    }
}
