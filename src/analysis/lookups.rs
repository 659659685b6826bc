//! Finds the shared arrays that the main rules only look values up in, as a join does.
//!
//! Reading a missing element adds it. Where no rule can see that, a worker only notes the key, and the merge adds it.

use super::reduction::Edit;
use super::set::Set;
use crate::bytecode::{Access, Draft, FunctionId, Op, Reduction, ReductionId, ReductionKind, Sharing, Slot, Special};

/// The array, if the instruction at `at` and the next read an element of it, and a worker keeps both.
fn looked_up(edits: &[Edit], at: usize) -> Option<Slot> {
    match (edits[at].op?, edits.get(at + 1)?.op?) {
        (Op::Fetch(slot, Access::Array), Op::Element(Access::Scalar | Access::Number)) if !slot.is_local() => {
            Some(slot)
        }
        _ => None,
    }
}

/// Makes each such array a reduction too, and edits its reads.
pub fn note_missing_keys(routines: &mut [(FunctionId, Draft, Vec<Edit>)], sharing: &mut Sharing, globals: usize) {
    let (mut tables, mut others) = (Set::default(), Set::default());
    for (_, draft, edits) in routines.iter() {
        for (at, op) in draft.ops.iter().enumerate() {
            match looked_up(edits, at) {
                Some(slot) => tables.insert(slot),
                None => op.slots().into_iter().filter(|slot| !slot.is_local()).for_each(|slot| others.insert(slot)),
            }
        }
    }
    let mut ids = vec![None; globals];
    let is_table =
        |slot: &&Slot| tables.contains(**slot) && !others.contains(**slot) && Special::in_slot(**slot).is_none();
    for &slot in sharing.shared.iter().filter(is_table) {
        ids[slot.index()] = Some(ReductionId(sharing.reductions.len() as u32));
        sharing.reductions.push(Reduction { slot, kind: ReductionKind::Member, keys: 1 });
    }
    for (_, _, edits) in routines {
        for at in 0..edits.len() {
            if let Some((array, reduction)) = looked_up(edits, at).and_then(|slot| Some((slot, ids[slot.index()]?))) {
                edits[at].op = None;
                edits[at + 1].op = Some(Op::LookUp { array, reduction });
            }
        }
    }
}
