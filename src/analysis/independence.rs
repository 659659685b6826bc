//! Proves that the main rules carry nothing from one record to the next, except in reductions.
//!
//! A global whose value from before the record may be read must never be written, unless every use of it is the same
//! reduction.

use super::effects::{Effects, Reach, Use};
use super::flow::Touch;
use super::reduction::{Edit, Recognizer, Update};
use super::set::Set;
use super::summary::Calls;
use super::unit::Unit;
use crate::bytecode::{
    Access, Contribution, FunctionId, Initial, Op, Reduction, ReductionId, ReductionKind, Sharing, Slot, Special,
};
use crate::syntax::{Diagnostic, Position};

pub struct Independence {
    pub sharing: Sharing,
    /// The routines that a worker runs, the main rules last. Each has an edit for each instruction.
    pub routines: Vec<(FunctionId, Vec<Edit>)>,
}

/// How the main rules use one global.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Unused,
    Only(Reduction),
    Mixed,
}

impl Usage {
    fn add(&mut self, new: Reduction) {
        let is_additive = |kind| matches!(kind, ReductionKind::Count | ReductionKind::Sum);
        *self = match *self {
            Usage::Unused => Usage::Only(new),
            Usage::Only(old) if old == new => Usage::Only(new),
            Usage::Only(old) if old.keyed == new.keyed && is_additive(old.kind) && is_additive(new.kind) => {
                Usage::Only(Reduction { kind: ReductionKind::Sum, ..new })
            }
            _ => Usage::Mixed,
        };
    }
}

pub fn independence(unit: Unit, main: FunctionId) -> Result<Independence, Diagnostic> {
    let calls = Calls::from_root(unit, main)?;
    calls.routines().iter().rev().try_for_each(|&routine| check_reach(unit, &calls, routine))?;
    let mut usage = vec![Usage::Unused; unit.globals.len()];
    let updates: Vec<Vec<Update>> = calls
        .routines()
        .iter()
        .map(|&routine| note_usage(Recognizer { unit, calls: &calls, routine }, &mut usage))
        .collect();
    let sharing = classify(unit, &calls, main, &usage, updates.iter().flatten())?;
    let mut ids = vec![None; unit.globals.len()];
    for (index, reduction) in sharing.reductions.iter().enumerate() {
        ids[reduction.slot.index()] = Some((ReductionId(index as u32), *reduction));
    }
    let edit = |(&routine, updates): (&FunctionId, &Vec<Update>)| {
        (routine, edits(calls.flow(routine).ops.len(), updates, &ids))
    };
    Ok(Independence { routines: calls.routines().iter().zip(&updates).map(edit).collect(), sharing })
}

/// Refuses whatever reaches beyond the record, standard output and ordinary variables.
fn check_reach(unit: Unit, calls: &Calls, routine: FunctionId) -> Result<(), Diagnostic> {
    for (at, op) in calls.flow(routine).reachable() {
        let reach = Effects::of(op).reach.and_then(describe_reach);
        if let Some(reason) = reach.or_else(|| calls.touches(routine, at).find_map(describe_special)) {
            return Err(Diagnostic::new(unit.routines[routine.index()].positions[at], reason));
        }
    }
    Ok(())
}

fn describe_reach(reach: Reach) -> Option<String> {
    Some(match reach {
        Reach::Stdout | Reach::Next => return None,
        Reach::RedirectedOutput => "output is redirected".into(),
        Reach::Getline => "`getline` reads input itself".into(),
        Reach::Exit => "`exit` decides which records are read".into(),
        Reach::NextFile => "`nextfile` decides which records are read".into(),
        Reach::IndirectCall => "an indirect call could do anything".into(),
        Reach::Extension => "a function of an extension may set ERRNO".into(),
        Reach::Symbols => "the main rules use SYMTAB".into(),
        Reach::World(builtin) => format!("`{}` depends on more than the record", builtin.name()),
    })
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

/// Adds one routine's uses of the globals, and returns its statements that have the form of a reduction.
fn note_usage(recognizer: Recognizer, usage: &mut [Usage]) -> Vec<Update> {
    let flow = recognizer.calls.flow(recognizer.routine);
    let updates: Vec<Update> = flow.reachable().filter_map(|(at, _)| recognizer.update(at)).collect();
    let mut owners = vec![None; flow.ops.len()];
    for update in &updates {
        usage[update.reduction.slot.index()].add(update.reduction);
        let own = update.dropped.iter().cloned().flatten().chain([update.last]);
        own.for_each(|at| owners[at] = Some(update.reduction.slot));
    }
    for (at, _) in flow.reachable() {
        for Touch { slot, .. } in recognizer.calls.touches(recognizer.routine, at) {
            if !slot.is_local() && owners[at] != Some(slot) {
                usage[slot.index()] = Usage::Mixed;
            }
        }
    }
    updates
}

fn classify<'u>(
    unit: Unit,
    calls: &Calls,
    main: FunctionId,
    usage: &[Usage],
    updates: impl Iterator<Item = &'u Update>,
) -> Result<Sharing, Diagnostic> {
    let summary = calls.summary(main).expect("the root is summarised");
    // A bare `a[key]` is only a read, but it is written in order to add the key.
    let mut written = summary.written.clone();
    updates.for_each(|update| written.insert(update.reduction.slot));
    let mut sharing = Sharing { nested: nested_arrays(calls), ..Sharing::default() };
    let mut carried = Set::default();
    for (index, usage) in usage.iter().enumerate().filter(|(index, _)| !unit.globals[*index].is_constant()) {
        let slot = Slot::global(index);
        match (*usage, Special::in_slot(slot)) {
            (Usage::Unused, _) | (_, Some(Special::Nf)) => {}
            (_, Some(Special::Nr | Special::Fnr)) => sharing.reads_record_numbers = true,
            (Usage::Only(reduction), _) => sharing.reductions.push(reduction),
            _ if !written.contains(slot) => sharing.shared.push(slot),
            _ if !summary.exposed.contains(slot) => sharing.record_local.push(slot),
            _ => carried.insert(slot),
        }
    }
    if carried.is_empty() {
        return Ok(sharing);
    }
    let (slot, at) = calls.first_exposed(main, carried).unwrap_or((Special::Nr.slot(), Position(0)));
    let reason = match unit.globals[slot.index()] {
        Initial::Variable(name) => {
            format!("`{}` carries a value from one record to the next", unit.interner.name(name))
        }
        _ => "a range pattern depends on earlier records".into(),
    };
    Err(Diagnostic::new(at, reason))
}

/// Whether any element is used as an array, or handed to a function that may do so.
fn nested_arrays(calls: &Calls) -> bool {
    let is_nesting = |op: &Op| matches!(op, Op::Element(Access::Array | Access::Shared));
    calls.routines().iter().any(|&routine| calls.flow(routine).ops.iter().any(is_nesting))
}

/// `reductions` is by global.
fn edits(len: usize, updates: &[Update], reductions: &[Option<(ReductionId, Reduction)>]) -> Vec<Edit> {
    let mut edits = vec![Edit::Keep; len];
    for update in updates {
        let Some((id, Reduction { kind, keyed, .. })) = reductions[update.reduction.slot.index()] else { continue };
        edits[update.last] = Edit::Replace(match (kind, update.contribution) {
            // A worker counts in its own copy of the variable.
            (ReductionKind::Count, _) if !keyed => continue,
            (ReductionKind::Sum, Contribution::Value) if !keyed => Op::LogTerm(id),
            (_, contribution) => Op::Reduce { contribution, keyed, reduction: id },
        });
        update.dropped.iter().for_each(|range| edits[range.clone()].fill(Edit::Drop));
    }
    edits
}
