//! Cuts out of a worker's code whatever only the main VM can run.
//!
//! Such an instruction becomes `HandBack`, and so does each one that is sure to lead to it. What is left is what the
//! other analyses judge: a rule for the header, or a branch for errors, no longer counts against the program.

use super::effects::{Effects, Reach, Use};
use super::flow::{Flow, Touch};
use super::set::Set;
use super::summary::Calls;
use super::unit::Unit;
use crate::bytecode::{Change, Draft, FunctionId, Op, Place, Slot, Special, Test, Yield};
use crate::io::Channel;
use crate::syntax::{Diagnostic, Relation};
use std::ops::Range;

/// Which branches are taken to be rare, so that they may carry state.
#[derive(Clone, Copy, PartialEq)]
pub enum Rare {
    /// Those for the first records or for one file, as under `NR == 1` and `NR == FNR`.
    ByPosition,
    /// Those that end in `next`.
    BeforeNext,
}

#[derive(Clone)]
pub struct Cut {
    /// By `FunctionId`.
    pub routines: Vec<Draft>,
    /// Why each stretch was cut.
    pub reasons: Vec<Diagnostic>,
    main: FunctionId,
}

impl Cut {
    /// Cuts what reaches beyond the record, output and ordinary variables.
    pub fn new(unit: Unit, main: FunctionId) -> Result<Cut, Diagnostic> {
        let calls = Calls::from_root(unit, main)?;
        let mut cut = Cut { routines: unit.routines.to_vec(), reasons: Vec::new(), main };
        for &routine in calls.routines().iter().rev() {
            for (at, op) in calls.flow(routine).reachable() {
                refuse_runtime_variable_write(unit, &calls, routine, at)?;
                if let Some(setting) = assigned_setting(op) {
                    cut.routines[routine.index()].ops[at] = Op::Reassign(setting);
                } else if let Some(reason) = obstacle(unit, &calls, routine, at) {
                    cut.hand_back(routine, at, reason);
                }
            }
        }
        cut.spread(calls.routines()).map(|()| cut)
    }

    /// Also cuts the rare branches of the main rules that write one of the `carried` variables. `calls` is of this
    /// cut. `None` if there is no such branch.
    pub fn without(&self, rare: Rare, carried: &Set, unit: Unit, calls: &Calls) -> Option<Cut> {
        let flow = calls.flow(self.main);
        let writes = |at: usize| {
            let is_carried = |touch: Touch| touch.how != Use::Read && carried.contains(touch.slot);
            calls.touches(self.main, at).any(is_carried)
                || calls.callee(self.main, at).is_some_and(|callee| !callee.written.intersection(carried).is_empty())
        };
        let writers: Vec<usize> = flow.reachable().map(|(at, _)| at).filter(|&at| writes(at)).collect();
        let mut cut = self.clone();
        for (at, _) in flow.reachable() {
            let Some(branch) = rare_branch(rare, unit, flow, at) else { continue };
            if writers.get(writers.partition_point(|&at| at < branch.start)).is_some_and(|at| branch.contains(at)) {
                cut.hand_back(self.main, branch.start, "later records depend on what is set here".into());
            }
        }
        (cut.reasons.len() > self.reasons.len() && cut.spread(calls.routines()).is_ok()).then_some(cut)
    }

    fn hand_back(&mut self, routine: FunctionId, at: usize, reason: String) {
        let draft = &mut self.routines[routine.index()];
        draft.ops[at] = Op::HandBack;
        self.reasons.push(Diagnostic::new(draft.positions[at], reason));
    }

    /// `order` has each function before its callers. Fails if no record could get through.
    fn spread(&mut self, order: &[FunctionId]) -> Result<(), Diagnostic> {
        let Some(first_reason) = self.reasons.first().cloned() else { return Ok(()) };
        for &routine in order {
            for at in (0..self.routines[routine.index()].ops.len()).rev() {
                if self.is_doomed(routine, at) {
                    self.routines[routine.index()].ops[at] = Op::HandBack;
                }
            }
            drop_unreachable(&mut self.routines[routine.index()]);
        }
        let main = &self.routines[self.main.index()].ops;
        let first = main.iter().find(|op| matches!(op, Op::NextRecord(_))).and_then(Op::target);
        if first.is_none_or(|first| main[first.index()] == Op::HandBack) { Err(first_reason) } else { Ok(()) }
    }

    fn is_doomed(&self, routine: FunctionId, at: usize) -> bool {
        let ops = &self.routines[routine.index()].ops;
        let op = ops[at];
        let mut next =
            op.target().map(|target| target.index()).into_iter().chain(op.falls_through().then_some(at + 1)).peekable();
        match op {
            Op::Call { function, .. } if self.routines[function.index()].ops[0] == Op::HandBack => true,
            Op::NextRecord(_) | Op::Next => false,
            _ => next.peek().is_some() && next.all(|next| ops[next] == Op::HandBack),
        }
    }
}

/// Fails if the instruction writes a variable that the runtime also maintains, such as FIELDS. Handing back is not
/// enough: the workers would then copy the written value, and keep it past the point where one thread resets it.
fn refuse_runtime_variable_write(unit: Unit, calls: &Calls, routine: FunctionId, at: usize) -> Result<(), Diagnostic> {
    for touch in calls.touches(routine, at).filter(|touch| touch.how != Use::Read) {
        if let Some(name) = unit.runtime_variable(touch.slot) {
            let position = unit.routines[routine.index()].positions[at];
            return Err(Diagnostic::new(position, format!("the main rules change {name}")));
        }
    }
    Ok(())
}

fn drop_unreachable(draft: &mut Draft) {
    let mut ops = vec![Op::HandBack; draft.ops.len()];
    Flow::new(draft).reachable().for_each(|(at, op)| ops[at] = op);
    draft.ops = ops;
}

/// The setting that a statement like `OFS = "\t"` assigns.
fn assigned_setting(op: Op) -> Option<Special> {
    use Special::*;
    let Op::Modify { change: Change::Assign, result: Yield::Nothing, place: Place::Special(special) } = op else {
        return None;
    };
    matches!(special, Fs | Rs | Ofs | Ors | Subsep | Convfmt | Ofmt | Ignorecase).then_some(special)
}

fn obstacle(unit: Unit, calls: &Calls, routine: FunctionId, at: usize) -> Option<String> {
    let flow = calls.flow(routine);
    let reason = match Effects::of(flow.ops[at]).reach {
        None | Some(Reach::Stdout | Reach::Next) => None,
        Some(Reach::RedirectedOutput) => {
            is_interactive(unit, flow, at).then(|| "this output is written at once".into())
        }
        Some(Reach::Getline) => Some("`getline` reads input itself".into()),
        Some(Reach::Exit) => Some("`exit` decides which records are read".into()),
        Some(Reach::NextFile) => Some("`nextfile` decides which records are read".into()),
        Some(Reach::IndirectCall) => Some("an indirect call could do anything".into()),
        Some(Reach::Extension) => Some("a function of an extension may set ERRNO".into()),
        Some(Reach::Symbols) => Some("the main rules use SYMTAB".into()),
        Some(Reach::World(builtin)) => Some(format!("`{}` depends on more than the record", builtin.name())),
    };
    reason.or_else(|| calls.touches(routine, at).find_map(describe_special))
}

/// Whether a redirected `print` is known to go to a coprocess or a standard stream.
fn is_interactive(unit: Unit, flow: &Flow, at: usize) -> bool {
    let (Op::Print { channel, count } | Op::Printf { channel, count, .. }) = flow.ops[at] else { return false };
    let end = (0..count).try_fold(at, |end, _| Some(flow.expression_before(end)?.start));
    let name = end.and_then(|end| flow.ops[..end].iter().rfind(|op| !matches!(op, Op::Caption { .. })));
    let name = name.and_then(|&op| unit.text(op));
    channel == Some(Channel::Coprocess) || name.is_some_and(|name| name.starts_with(b"/dev/std"))
}

fn describe_special(touch: Touch) -> Option<String> {
    match Special::in_slot(touch.slot)? {
        Special::Nf | Special::Rstart | Special::Rlength => None,
        special @ (Special::Symtab | Special::Functab | Special::Procinfo | Special::Rt) => {
            Some(format!("the main rules use {}", special.name()))
        }
        special => (touch.how != Use::Read).then(|| format!("the main rules change {}", special.name())),
    }
}

/// The instructions that the jump at `at` passes over, if they are a rare branch.
fn rare_branch(rare: Rare, unit: Unit, flow: &Flow, at: usize) -> Option<Range<usize>> {
    let Op::JumpIf { target, .. } = flow.ops[at] else { return None };
    let branch = Some(at + 1..target.index()).filter(|branch| !branch.is_empty())?;
    let is_rare = match (rare, &flow.ops[..=at]) {
        (Rare::BeforeNext, _) => {
            matches!(flow.ops[branch.end - 1], Op::Jump(to) if matches!(flow.ops[to.index()], Op::NextRecord(_)))
        }
        (_, [.., Op::Compare(test), Op::JumpIf { when: true, .. }]) => {
            let right = flow.expression_before(at - 1)?;
            let left = flow.expression_before(right.start)?;
            is_of_position(unit, *test, &flow.ops[left], &flow.ops[right])
        }
        _ => false,
    };
    is_rare.then_some(branch)
}

/// Whether a comparison, which jumps on `test`, lets through only the first records or those of one file.
fn is_of_position(unit: Unit, test: Test, left: &[Op], right: &[Op]) -> bool {
    use Special::{Argind, Filename, Fnr, Nr};
    let special = |slot: Slot| Special::in_slot(slot);
    let is_position =
        |ops: &[Op]| matches!(*ops, [Op::Load(slot)] if matches!(special(slot), Some(Nr | Fnr | Filename | Argind)));
    let stays_if = |relation| test == Test::new(relation, false);
    let is_bound = matches!(*right, [op] if unit.number(op).is_some());
    (stays_if(Relation::Equal) && (is_position(left) || is_position(right)))
        || ((stays_if(Relation::Less) || stays_if(Relation::LessOrEqual)) && is_position(left) && is_bound)
}
