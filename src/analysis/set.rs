//! Sets of variables that share their unchanged parts.
//!
//! A dataflow problem keeps a set for each block, and neighbours differ in a few members. Copying one of these is
//! free, and combining two skips what they share, so the whole takes time about linear in the program.

use crate::bytecode::Slot;
use std::rc::Rc;

const FAN: usize = 8;

/// A tree of bits. No node's children are all empty.
#[derive(Clone, Default)]
pub struct Set {
    bits: u64,
    children: Option<Rc<[Set; FAN]>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

/// Globals and locals are numbered in turn.
fn number(slot: Slot) -> usize {
    2 * slot.index() + usize::from(slot.is_local())
}

impl Set {
    pub fn is_empty(&self) -> bool {
        self.bits == 0 && self.children.is_none()
    }

    pub fn contains(&self, slot: Slot) -> bool {
        let mut node = self;
        let mut word = number(slot) / 64;
        while word > 0 {
            let Some(children) = &node.children else { return false };
            node = &children[(word - 1) % FAN];
            word = (word - 1) / FAN;
        }
        node.bits >> (number(slot) % 64) & 1 != 0
    }

    pub fn insert(&mut self, slot: Slot) {
        if self.contains(slot) {
            return;
        }
        let mut node = self;
        let mut word = number(slot) / 64;
        while word > 0 {
            node = &mut Rc::make_mut(node.children.get_or_insert_default())[(word - 1) % FAN];
            word = (word - 1) / FAN;
        }
        node.bits |= 1 << (number(slot) % 64);
    }

    #[cfg(feature = "native")]
    pub fn remove(&mut self, slot: Slot) {
        if self.contains(slot) {
            let mut only = Set::default();
            only.insert(slot);
            *self = self.difference(&only);
        }
    }

    pub fn union(&self, other: &Set) -> Set {
        self.combine(other, Operation::Union)
    }

    pub fn intersection(&self, other: &Set) -> Set {
        self.combine(other, Operation::Intersection)
    }

    pub fn difference(&self, other: &Set) -> Set {
        self.combine(other, Operation::Difference)
    }

    fn combine(&self, other: &Set, operation: Operation) -> Set {
        let bits = match operation {
            Operation::Union => self.bits | other.bits,
            Operation::Intersection => self.bits & other.bits,
            Operation::Difference => self.bits & !other.bits,
        };
        let children = match (&self.children, &other.children) {
            (Some(a), Some(b)) if Rc::ptr_eq(a, b) => (operation != Operation::Difference).then(|| a.clone()),
            (Some(a), Some(b)) => combine_children(a, b, operation),
            (only, None) => only.clone().filter(|_| operation != Operation::Intersection),
            (None, only) => only.clone().filter(|_| operation == Operation::Union),
        };
        Set { bits, children }
    }

    fn is_same_node(&self, other: &Set) -> bool {
        self.bits == other.bits && self.children.as_ref().map(Rc::as_ptr) == other.children.as_ref().map(Rc::as_ptr)
    }
}

/// Gives back one of the operands where it can, so that they go on being shared.
fn combine_children(a: &Rc<[Set; FAN]>, b: &Rc<[Set; FAN]>, operation: Operation) -> Option<Rc<[Set; FAN]>> {
    let combined: [Set; FAN] = std::array::from_fn(|at| a[at].combine(&b[at], operation));
    if combined.iter().all(Set::is_empty) {
        return None;
    }
    let unchanged = [a, b].into_iter().find(|old| old.iter().zip(&combined).all(|(old, new)| old.is_same_node(new)));
    Some(unchanged.cloned().unwrap_or_else(|| Rc::new(combined)))
}

impl PartialEq for Set {
    fn eq(&self, other: &Set) -> bool {
        self.is_same_node(other) || (self.bits == other.bits && self.children == other.children)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn sets_agree_with_plain_ones() {
        let mut rng = fastrand::Rng::with_seed(1);
        let slots: Vec<usize> = (0..60).map(|step| rng.usize(..1 + step * step * 10)).collect();
        let mut pool = vec![(Set::default(), BTreeSet::new()); 6];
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
