//! Persistent sets of slots, which share their unchanged parts.
//!
//! A dataflow problem keeps a set for each basic block, and neighbouring sets differ in only a few members. Cloning a
//! [`SlotSet`] takes constant time, and combining two skips the subtrees that they share, so an analysis takes time
//! about linear in the size of the program.

use crate::bytecode::Slot;
use std::rc::Rc;

/// The number of children of a node. A small number keeps the copying on each write cheap.
const FANOUT: usize = 8;
/// The number of members that one node holds.
const WORD_BITS: usize = u64::BITS as usize;

/// A bit set stored as a copy-on-write trie, with one word in each node.
///
/// The root holds word 0. Any other word `w` is word `(w - 1) / FANOUT` of child `(w - 1) % FANOUT`. A node whose
/// children would all be empty has `None` instead, so equal sets have the same shape.
#[derive(Clone, Default)]
pub struct SlotSet {
    bits: u64,
    children: Option<Rc<[SlotSet; FANOUT]>>,
}

#[derive(Clone, Copy, PartialEq)]
enum SetOperation {
    Union,
    Intersection,
    Difference,
}

/// The bit that stands for a slot. Globals take the even bits, and locals the odd ones.
fn bit_index(slot: Slot) -> usize {
    2 * slot.index() + usize::from(slot.is_local())
}

impl SlotSet {
    pub fn is_empty(&self) -> bool {
        self.bits == 0 && self.children.is_none()
    }

    pub fn contains(&self, slot: Slot) -> bool {
        let mut node = self;
        let mut word = bit_index(slot) / WORD_BITS;
        while word > 0 {
            let Some(children) = &node.children else { return false };
            node = &children[(word - 1) % FANOUT];
            word = (word - 1) / FANOUT;
        }
        node.bits >> (bit_index(slot) % WORD_BITS) & 1 != 0
    }

    pub fn insert(&mut self, slot: Slot) {
        if self.contains(slot) {
            return;
        }
        let mut node = self;
        let mut word = bit_index(slot) / WORD_BITS;
        while word > 0 {
            node = &mut Rc::make_mut(node.children.get_or_insert_default())[(word - 1) % FANOUT];
            word = (word - 1) / FANOUT;
        }
        node.bits |= 1 << (bit_index(slot) % WORD_BITS);
    }

    #[cfg(feature = "native")]
    pub fn remove(&mut self, slot: Slot) {
        if self.contains(slot) {
            let mut only = SlotSet::default();
            only.insert(slot);
            *self = self.difference(&only);
        }
    }

    pub fn union(&self, other: &SlotSet) -> SlotSet {
        self.combine(other, SetOperation::Union)
    }

    pub fn intersection(&self, other: &SlotSet) -> SlotSet {
        self.combine(other, SetOperation::Intersection)
    }

    pub fn difference(&self, other: &SlotSet) -> SlotSet {
        self.combine(other, SetOperation::Difference)
    }

    fn combine(&self, other: &SlotSet, operation: SetOperation) -> SlotSet {
        let bits = match operation {
            SetOperation::Union => self.bits | other.bits,
            SetOperation::Intersection => self.bits & other.bits,
            SetOperation::Difference => self.bits & !other.bits,
        };
        let children = match (&self.children, &other.children) {
            (Some(a), Some(b)) if Rc::ptr_eq(a, b) => (operation != SetOperation::Difference).then(|| a.clone()),
            (Some(a), Some(b)) => combine_children(a, b, operation),
            (Some(a), None) => (operation != SetOperation::Intersection).then(|| a.clone()),
            (None, Some(b)) => (operation == SetOperation::Union).then(|| b.clone()),
            (None, None) => None,
        };
        SlotSet { bits, children }
    }

    /// A test of equality in constant time, which misses equal sets that do not share their children.
    fn is_same_node(&self, other: &SlotSet) -> bool {
        self.bits == other.bits && self.children.as_ref().map(Rc::as_ptr) == other.children.as_ref().map(Rc::as_ptr)
    }
}

/// Combines two arrays of children. If the result equals `a` or `b`, that array is reused, so that it stays shared.
fn combine_children(
    a: &Rc<[SlotSet; FANOUT]>,
    b: &Rc<[SlotSet; FANOUT]>,
    operation: SetOperation,
) -> Option<Rc<[SlotSet; FANOUT]>> {
    let combined: [SlotSet; FANOUT] = std::array::from_fn(|at| a[at].combine(&b[at], operation));
    if combined.iter().all(SlotSet::is_empty) {
        return None;
    }
    let unchanged = [a, b].into_iter().find(|old| old.iter().zip(&combined).all(|(old, new)| old.is_same_node(new)));
    Some(unchanged.cloned().unwrap_or_else(|| Rc::new(combined)))
}

impl PartialEq for SlotSet {
    fn eq(&self, other: &SlotSet) -> bool {
        self.is_same_node(other) || (self.bits == other.bits && self.children == other.children)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn set_operations_agree_with_btree_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        let slots: Vec<usize> = (0..60).map(|step| rng.usize(..1 + step * step * 10)).collect();
        let mut pool = vec![(SlotSet::default(), BTreeSet::new()); 6];
        for _ in 0..5000 {
            let (mut a, mut plain_a) = pool[rng.usize(..6)].clone();
            let (b, plain_b) = pool[rng.usize(..6)].clone();
            assert_eq!(a == b, plain_a == plain_b);
            let (set, plain) = match rng.u8(..8) {
                0 | 1 => (a.union(&b), &plain_a | &plain_b),
                2 => (a.intersection(&b), &plain_a & &plain_b),
                3 => (a.difference(&b), &plain_a - &plain_b),
                _ => {
                    let index = *rng.choice(&slots).unwrap();
                    a.insert(Slot::global(index));
                    plain_a.insert(index);
                    (a, plain_a)
                }
            };
            assert!(slots.iter().all(|index| set.contains(Slot::global(*index)) == plain.contains(index)));
            assert_eq!(set.is_empty(), plain.is_empty());
            pool[rng.usize(..6)] = (set, plain);
        }
    }
}
