//! Collects the instructions of one routine at a time, and resolves their labels.
//!
//! The code generator emits jumps to a [`Label`], which it may bind later. When the routine ends, the [`Assembler`]
//! replaces each label with its address.

use crate::bytecode::{Address, Op, RoutineId, RoutineRole, UnlinkedRoutine};
use crate::syntax::{Position, Symbol};

/// An index into the assembler's labels. It stands in a jump's address field until the routine ends.
pub type Label = Address;

#[derive(Default)]
pub struct Assembler {
    /// The finished routines, indexed by `RoutineId`.
    routines: Vec<UnlinkedRoutine>,
    /// The current routine's instructions.
    ops: Vec<Op>,
    /// The source position of each instruction in `ops`.
    positions: Vec<Position>,
    /// The address that each label is bound to.
    labels: Vec<Address>,
}

impl Assembler {
    /// Creates a label that is not bound yet.
    pub fn label(&mut self) -> Label {
        self.labels.push(Address(u32::MAX));
        Address(self.labels.len() as u32 - 1)
    }

    /// Binds a label to the next instruction.
    pub fn bind(&mut self, label: Label) {
        self.labels[label.index()] = Address(self.ops.len() as u32);
    }

    /// A label bound to the next instruction.
    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    pub fn emit(&mut self, at: Position, op: Op) {
        self.ops.push(op);
        self.positions.push(at);
    }

    /// Makes a routine of the instructions emitted since the previous routine ended.
    pub fn end_routine(&mut self, name: &str, parameters: &[Symbol], role: RoutineRole) -> RoutineId {
        let mut ops = std::mem::take(&mut self.ops);
        for target in ops.iter_mut().filter_map(Op::target_mut) {
            *target = self.labels[target.index()];
        }
        self.labels.clear();
        let positions = std::mem::take(&mut self.positions);
        self.routines.push(UnlinkedRoutine { name: name.into(), parameters: parameters.into(), role, ops, positions });
        RoutineId(self.routines.len() as u32 - 1)
    }

    pub fn finish(self) -> Vec<UnlinkedRoutine> {
        self.routines
    }
}
