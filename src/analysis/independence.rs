//! Proves that the main rules, as far as workers run them, carry nothing from one record to the next that threads could
//! not merge.
//!
//! A global whose value from before the record may be read must never be written, unless every use of it is the same
//! reduction, or it is an array whose keys are shared out among the threads.

use super::cut::{Cut, Rare};
use super::flow::Touch;
use super::keyed::{Claims, claims};
use super::lookups::note_missing_keys;
use super::reduction::{Edit, Recognizer, Update};
use super::set::Set;
use super::summary::Calls;
use super::unit::Unit;
use crate::bytecode::{
    Access, Contribution, Draft, FunctionId, Initial, Op, Reduction, ReductionId, ReductionKind, Sharing, Slot, Special,
};
use crate::syntax::{Diagnostic, Position, Symbol};

pub struct Independence {
    pub sharing: Sharing,
    /// The routines that a worker runs, the main rules last. Each has an edit for each instruction.
    pub routines: Vec<(FunctionId, Draft, Vec<Edit>)>,
    /// The places where a worker hands its chunk back.
    pub hand_backs: Vec<Diagnostic>,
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
            Usage::Only(old) if old.keys == new.keys && is_additive(old.kind) && is_additive(new.kind) => {
                Usage::Only(Reduction { kind: ReductionKind::Sum, ..new })
            }
            _ => Usage::Mixed,
        };
    }
}

/// What one cut of the main rules does with the globals.
struct Survey<'u> {
    unit: Unit<'u>,
    calls: Calls<'u>,
    main: FunctionId,
    /// For each of the routines in `calls`.
    updates: Vec<Vec<Update>>,
    sharing: Sharing,
    carried: Set,
}

pub fn independence(unit: Unit, main: FunctionId) -> Result<Independence, Diagnostic> {
    let mut cut = Cut::new(unit, main)?;
    let mut remedies = [Rare::ByPosition, Rare::BeforeNext].into_iter();
    let mut first_refusal = None;
    loop {
        let survey = Survey::new(Unit { routines: &cut.routines, ..unit }, main)?;
        if survey.carried.is_empty() {
            return Ok(survey.conclude(None, &cut));
        }
        let refusal = first_refusal.get_or_insert_with(|| survey.refusal());
        let smaller = |rare: Rare| cut.without(rare, &survey.carried, survey.unit, &survey.calls);
        cut = match remedies.next() {
            Some(Rare::ByPosition) => smaller(Rare::ByPosition).unwrap_or_else(|| cut.clone()),
            remedy => match survey.claims() {
                Some(claims) => return Ok(survey.conclude(Some(claims), &cut)),
                None => remedy.and_then(smaller).ok_or_else(|| refusal.clone())?,
            },
        };
    }
}

impl<'u> Survey<'u> {
    fn new(unit: Unit<'u>, main: FunctionId) -> Result<Survey<'u>, Diagnostic> {
        let calls = Calls::from_root(unit, main)?;
        let mut usage = vec![Usage::Unused; unit.globals.len()];
        let note = |&routine: &FunctionId| note_usage(Recognizer { unit, calls: &calls, routine }, &mut usage);
        let updates = calls.routines().iter().map(note).collect();
        let mut survey = Survey { unit, calls, main, updates, sharing: Sharing::default(), carried: Set::default() };
        survey.classify(&usage);
        Ok(survey)
    }

    fn classify(&mut self, usage: &[Usage]) {
        let summary = self.calls.summary(self.main).expect("the root is summarised");
        // A bare `a[key]` is only a read, but it is written in order to add the key.
        let mut written = summary.written.clone();
        self.updates.iter().flatten().for_each(|update| written.insert(update.reduction.slot));
        for (index, usage) in usage.iter().enumerate().filter(|(index, _)| !self.unit.globals[*index].is_constant()) {
            let slot = Slot::global(index);
            match (*usage, Special::in_slot(slot)) {
                (Usage::Unused, _) | (_, Some(Special::Nf)) => {}
                (_, Some(Special::Nr | Special::Fnr)) => self.sharing.reads_record_numbers = true,
                (Usage::Only(reduction), _) => self.sharing.reductions.push(reduction),
                _ if !written.contains(slot) => self.sharing.shared.push(slot),
                _ if !summary.exposed.contains(slot) => self.sharing.record_local.push(slot),
                _ => self.carried.insert(slot),
            }
        }
        // An element that is used as an array, or handed to a function that may do so.
        self.sharing.nested = self.has_op(|op| matches!(op, Op::Element(Access::Array | Access::Shared)));
        self.sharing.redirects =
            self.has_op(|op| matches!(op, Op::Print { channel: Some(_), .. } | Op::Printf { channel: Some(_), .. }));
        self.sharing.needs_first_records = self.updates.iter().flatten().any(|update| update.counts_on_first_record);
    }

    fn has_op(&self, is_it: impl Fn(&Op) -> bool) -> bool {
        self.calls.routines().iter().any(|&routine| self.calls.flow(routine).ops.iter().any(&is_it))
    }

    fn refusal(&self) -> Diagnostic {
        let first = self.calls.first_exposed(self.main, self.carried.clone());
        let (slot, at) = first.unwrap_or((Special::Nr.slot(), Position(0)));
        let reason = match self.unit.globals[slot.index()] {
            Initial::Variable(name) => {
                format!("`{}` carries a value from one record to the next", self.unit.interner.name(name))
            }
            _ => "a range pattern depends on earlier records".into(),
        };
        Diagnostic::new(at, reason)
    }

    /// The arrays that are written, if their keys are shared out.
    fn owned(&self) -> Set {
        let mut owned = self.carried.clone();
        self.sharing
            .reductions
            .iter()
            .filter(|reduction| reduction.keys > 0)
            .for_each(|reduction| owned.insert(reduction.slot));
        owned
    }

    /// Beside arrays that are shared out by key, only a sum can be put back in input order.
    fn claims(&self) -> Option<Claims> {
        let fits = |reduction: &Reduction| {
            reduction.keys > 0 || matches!(reduction.kind, ReductionKind::Count | ReductionKind::Sum)
        };
        self.sharing.reductions.iter().all(fits).then(|| claims(&self.calls, self.main, &self.owned()))?
    }

    fn is_shared(&self, name: Symbol) -> bool {
        self.sharing
            .shared
            .iter()
            .any(|&slot| matches!(self.unit.initial(slot), Some(Initial::Variable(known)) if known == name))
    }

    fn conclude(mut self, claims: Option<Claims>, cut: &Cut) -> Independence {
        if let Some(Claims::Field(Op::FieldAt(number))) = claims {
            self.sharing.key_field = Some(number as usize);
        }
        if claims.is_some() {
            let owned = self.owned();
            self.sharing.owned =
                (0..self.unit.globals.len()).map(Slot::global).filter(|&slot| owned.contains(slot)).collect();
            self.sharing.reductions.retain(|reduction| reduction.keys == 0);
            self.sharing.reductions.iter_mut().for_each(|reduction| reduction.kind = ReductionKind::Sum);
        }
        let mut ids = vec![None; self.unit.globals.len()];
        for (index, reduction) in self.sharing.reductions.iter().enumerate() {
            ids[reduction.slot.index()] = Some((ReductionId(index as u32), *reduction));
        }
        let edited = |(&routine, updates): (&FunctionId, &Vec<Update>)| {
            let draft = &cut.routines[routine.index()];
            let mut edits = edits(&draft.ops, updates, &ids);
            claims.iter().for_each(|claims| claims.add_to(&mut edits, routine, &draft.ops));
            (routine, draft.clone(), edits)
        };
        let mut routines: Vec<_> = self.calls.routines().iter().zip(&self.updates).map(edited).collect();
        // FIELDS is the runtime's to fill.
        if claims.is_none() && self.unit.interner.find("FIELDS").is_none_or(|name| !self.is_shared(name)) {
            note_missing_keys(&mut routines, &mut self.sharing, self.unit.globals.len());
        }
        Independence { routines, sharing: self.sharing, hand_backs: cut.reasons.clone() }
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

/// `reductions` is by global.
fn edits(ops: &[Op], updates: &[Update], reductions: &[Option<(ReductionId, Reduction)>]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = ops.iter().map(|&op| Edit { before: Vec::new(), op: Some(op) }).collect();
    for update in updates {
        let Some((id, reduction @ Reduction { kind, keys, .. })) = reductions[update.reduction.slot.index()] else {
            continue;
        };
        edits[update.last].op = Some(match (kind, update.contribution) {
            _ if reduction.is_kept_by_worker() => continue,
            (ReductionKind::Sum, Contribution::Value) if keys == 0 => Op::LogTerm(id),
            (_, contribution) => Op::Reduce { contribution, keys, reduction: id },
        });
        update.dropped.iter().cloned().flatten().for_each(|at| edits[at].op = None);
        if let Some((at, op)) = update.replaced {
            edits[at].op = Some(op);
        }
    }
    edits
}
