//! Type inference for the JIT: which variables and operands are certain to be plain numbers at each point of a region.
//!
//! The JIT keeps such values unboxed in registers, and tests no tag. The inference is a forward dataflow problem whose
//! facts are [`NumericSlots`], and whose meet is intersection.

use super::dataflow::{DataflowProblem, solve};
use super::effects::{Effects, Provenance, SideEffect, UseKind};
use super::region::{Region, RegionOp, RegionOpKind};
use super::slot_set::SlotSet;
use crate::bytecode::{AssignOp, AssignResult, Code, InitialValue, Lvalue, Op, Slot};
use crate::syntax::{Builtin, External};

/// The slots that hold numbers. A stack operand counts as the local slot at its position in the outermost frame.
#[derive(Clone, Default, PartialEq)]
pub struct NumericSlots {
    globals: SlotSet,
    frame: SlotSet,
}

impl NumericSlots {
    pub fn contains(&self, slot: Slot) -> bool {
        if slot.is_local() { self.frame.contains(slot) } else { self.globals.contains(slot) }
    }

    fn set(&mut self, slot: Slot, is_number: bool) {
        let set = if slot.is_local() { &mut self.frame } else { &mut self.globals };
        if is_number { set.insert(slot) } else { set.remove(slot) }
    }

    /// Copies the type of one position in the frame to another.
    fn copy(&mut self, from: usize, to: usize) {
        self.set(Slot::local(to), self.contains(Slot::local(from)));
    }
}

/// The numeric slots before each op of the region, or `None` for an unreachable op. `at_entry` lists the slots that are
/// assumed to hold numbers when the region is entered.
pub fn infer_numeric_slots(code: &Code, region: &Region, at_entry: &[Slot]) -> Vec<Option<NumericSlots>> {
    let mut entry = NumericSlots::default();
    for &slot in at_entry {
        entry.set(slot, true);
    }
    let mut before = vec![None; region.ops.len()];
    solve(&region.cfg(), &NumberInference { code, region }, entry, |at, numeric| before[at] = Some(numeric.clone()));
    before
}

/// Whether an instruction's result is a number, whatever its operands are. `false` is always safe, so it is the
/// default.
pub fn always_yields_number(op: Op) -> bool {
    use Builtin::*;
    match op {
        Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::Negate | Op::ToNumber => true,
        Op::Not | Op::Compare(_) | Op::Contains | Op::Matches(_) | Op::RecordMatches(_) | Op::FieldCount => true,
        Op::Claim | Op::Match { .. } | Op::Substitute { .. } | Op::Split { .. } | Op::Getline { .. } => true,
        Op::Modify { change, result, .. } => change != AssignOp::Assign && result != AssignResult::Nothing,
        Op::Builtin { builtin, .. } => matches!(
            builtin,
            Length | Index | Int | Sqrt | Exp | Log | Sin | Cos | Atan2 | Rand | And | Or | Xor | Lshift | Rshift
        ),
        Op::External { function, .. } => {
            use External::*;
            matches!(function, Abs | Floor | Ceil | Round | StartsWith | EndsWith | InCidr)
        }
        _ => false,
    }
}

/// Whether an instruction may assign globals that it does not name. Any side effect other than output and `rand` is
/// assumed to, which is the conservative answer.
fn may_assign_any_global(effects: &Effects) -> bool {
    let is_harmless = matches!(
        effects.side_effect,
        None | Some(SideEffect::Stdout | SideEffect::RedirectedOutput | SideEffect::Impure(Builtin::Rand))
    );
    effects.clobbers_globals || !is_harmless
}

struct NumberInference<'a> {
    code: &'a Code,
    region: &'a Region,
}

impl NumberInference<'_> {
    fn is_number(&self, slot: Slot, numeric: &NumericSlots) -> bool {
        let is_constant = !slot.is_local() && matches!(self.code.globals()[slot.index()], InitialValue::Number(_));
        is_constant || numeric.contains(slot)
    }

    /// The transfer function of the plain instruction `op`, which `region_op` holds.
    fn transfer_plain(&self, op: Op, region_op: &RegionOp, numeric: &mut NumericSlots) {
        let (pops, pushes) = op.stack_effect();
        let first_operand = region_op.depth - pops;
        if Provenance::of(op) == Provenance::RotatedOperands {
            // The free position above the stack holds the deepest operand during the rotation.
            numeric.copy(first_operand, region_op.depth);
            for position in first_operand..region_op.depth {
                numeric.copy(position + 1, position);
            }
            return;
        }
        let is_result_number = if let Op::Load(slot) | Op::Fetch(slot, _) = op {
            self.is_number(region_op.resolve(slot), numeric)
        } else {
            always_yields_number(op)
        };
        let effects = Effects::of(op);
        if may_assign_any_global(&effects) {
            numeric.globals = SlotSet::default();
        }
        if let Op::Modify { change, lvalue: Lvalue::Variable(slot), .. } = op {
            let stores_number = change != AssignOp::Assign || numeric.contains(Slot::local(first_operand));
            numeric.set(region_op.resolve(slot), stores_number);
        } else if let Some((slot, UseKind::Overwrite | UseKind::Modify)) = effects.variable {
            numeric.set(region_op.resolve(slot), false);
        }
        if let Some(slot) = effects.overwrites_when_jumping {
            numeric.set(region_op.resolve(slot), false);
        }
        if pushes > 0 {
            numeric.set(Slot::local(first_operand), is_result_number);
        }
    }
}

impl DataflowProblem for NumberInference<'_> {
    type Facts = NumericSlots;

    fn meet(&self, a: &NumericSlots, b: &NumericSlots) -> NumericSlots {
        NumericSlots { globals: a.globals.intersection(&b.globals), frame: a.frame.intersection(&b.frame) }
    }

    fn transfer(&self, at: usize, numeric: &mut NumericSlots) {
        let region_op = &self.region.ops[at];
        match region_op.kind {
            RegionOpKind::Plain(op) => self.transfer_plain(op, region_op, numeric),
            RegionOpKind::EnterInlined { missing } => {
                // Parameters without an argument start untyped. The link to the caller is stored as a number.
                let link = region_op.depth + missing;
                for position in region_op.depth..link {
                    numeric.set(Slot::local(position), false);
                }
                numeric.set(Slot::local(link), true);
            }
            RegionOpKind::ReturnInlined { .. } => numeric.copy(region_op.depth - 1, region_op.base),
            RegionOpKind::Claim { .. } => numeric.set(Slot::local(region_op.depth - 1), true),
            RegionOpKind::SideExit => {}
        }
    }
}
