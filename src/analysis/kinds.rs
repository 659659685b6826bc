//! Which variables and operands are certain to be plain numbers, at each step of a region.

use super::effects::{Effects, Reach, Use};
use super::graph::Problem;
use super::region::{Action, Region, Step};
use super::set::Set;
use crate::bytecode::{Change, Code, Initial, Op, Place, Slot, Yield};
use crate::syntax::Builtin;

/// The slots that hold numbers. An operand is the local at its position in the frame.
#[derive(Clone, Default, PartialEq)]
pub struct Numbers {
    globals: Set,
    frame: Set,
}

impl Numbers {
    pub fn contains(&self, slot: Slot) -> bool {
        if slot.is_local() { self.frame.contains(slot) } else { self.globals.contains(slot) }
    }

    fn set(&mut self, slot: Slot, is_number: bool) {
        let set = if slot.is_local() { &mut self.frame } else { &mut self.globals };
        if is_number { set.insert(slot) } else { set.remove(slot) }
    }

    fn copy(&mut self, from: usize, to: usize) {
        self.set(Slot::local(to), self.contains(Slot::local(from)));
    }
}

/// For each step that can be reached, the numbers before it. `at_entry` are those that the region starts with.
pub fn numbers(code: &Code, region: &Region, at_entry: &[Slot]) -> Vec<Option<Numbers>> {
    let mut entry = Numbers::default();
    at_entry.iter().for_each(|&slot| entry.set(slot, true));
    let mut before = vec![None; region.steps.len()];
    region.graph().solve(&Inference { code, region }, entry, |at, numbers| before[at] = Some(numbers.clone()));
    before
}

/// Whether an instruction's result is a number, whatever its operands are.
pub fn gives_number(op: Op) -> bool {
    use Builtin::*;
    match op {
        Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::Negate | Op::ToNumber => true,
        Op::Not | Op::Compare(_) | Op::Contains | Op::Matches(_) | Op::RecordMatches(_) | Op::FieldCount => true,
        Op::Match { .. } | Op::Substitute { .. } | Op::Split { .. } | Op::Getline { .. } => true,
        Op::Modify { change, result, .. } => change != Change::Assign && result != Yield::Nothing,
        Op::Builtin { builtin, .. } => matches!(
            builtin,
            Length | Index | Int | Sqrt | Exp | Log | Sin | Cos | Atan2 | Rand | And | Or | Xor | Lshift | Rshift
        ),
        _ => false,
    }
}

/// Whether an instruction may assign globals that it does not name: through a call, SYMTAB, an operand like
/// `name=value`, a sorting function, or a worker that undoes a record.
fn may_assign_any_global(op: Op) -> bool {
    match op {
        Op::Call { .. } | Op::BeginLoop | Op::NextRecord(_) | Op::NextCandidate(_) | Op::Settle => true,
        Op::LogTerm(_) | Op::Reduce { .. } | Op::LookUp { .. } | Op::Checkpoint | Op::Claim => false,
        _ => !matches!(
            Effects::of(op).reach,
            None | Some(Reach::Stdout | Reach::RedirectedOutput | Reach::World(Builtin::Rand))
        ),
    }
}

struct Inference<'r> {
    code: &'r Code,
    region: &'r Region,
}

impl Inference<'_> {
    fn is_number(&self, slot: Slot, numbers: &Numbers) -> bool {
        let is_constant = !slot.is_local() && matches!(self.code.globals()[slot.index()], Initial::Number(_));
        is_constant || numbers.contains(slot)
    }

    fn plain(&self, op: Op, step: &Step, numbers: &mut Numbers) {
        let (pops, pushes) = op.stack_effect();
        let first = step.depth - pops;
        if let Op::Swap | Op::SetRegex { .. } = op {
            numbers.copy(first, step.depth);
            return (first..step.depth).for_each(|position| numbers.copy(position + 1, position));
        }
        let is_result_number = match op {
            Op::Load(slot) | Op::Fetch(slot, _) => self.is_number(step.resolve(slot), numbers),
            _ => gives_number(op),
        };
        if may_assign_any_global(op) {
            numbers.globals = Set::default();
        }
        match op {
            Op::Modify { change, place: Place::Variable(slot), .. } => {
                numbers.set(step.resolve(slot), change != Change::Assign || numbers.contains(Slot::local(first)))
            }
            Op::NextKey { slot, .. } => numbers.set(step.resolve(slot), false),
            Op::LogTerm(_) | Op::Reduce { .. } | Op::LookUp { .. } | Op::Checkpoint | Op::Claim | Op::Settle => {}
            _ => {
                let written = Effects::of(op).variable.filter(|&(_, how)| how != Use::Read);
                written.inspect(|&(slot, _)| numbers.set(step.resolve(slot), false));
            }
        }
        if pushes > 0 {
            numbers.set(Slot::local(first), is_result_number);
        }
    }
}

impl Problem for Inference<'_> {
    type Facts = Numbers;

    fn meet(&self, a: &Numbers, b: &Numbers) -> Numbers {
        Numbers { globals: a.globals.intersection(&b.globals), frame: a.frame.intersection(&b.frame) }
    }

    fn step(&self, at: usize, numbers: &mut Numbers) {
        let step = &self.region.steps[at];
        match step.action {
            Action::Plain(op) => self.plain(op, step, numbers),
            Action::Enter { missing } => {
                let link = step.depth + missing;
                (step.depth..=link).for_each(|position| numbers.set(Slot::local(position), position == link));
            }
            Action::Return { .. } => numbers.copy(step.depth - 1, step.base),
            Action::Claim { .. } | Action::Leave => {}
        }
    }
}
