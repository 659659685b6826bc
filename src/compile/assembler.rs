//! Collects the instructions of one routine at a time, and resolves their labels.

use crate::bytecode::{Address, Draft, FunctionId, Op, Role};
use crate::syntax::{Position, Symbol};

/// Stands in an instruction's target until the routine ends.
pub type Label = Address;

#[derive(Default)]
pub struct Assembler {
    routines: Vec<Draft>,
    ops: Vec<Op>,
    positions: Vec<Position>,
    labels: Vec<Address>,
}

impl Assembler {
    pub fn label(&mut self) -> Label {
        self.labels.push(Address(u32::MAX));
        Address(self.labels.len() as u32 - 1)
    }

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

    /// Makes a routine of the instructions since the last one.
    pub fn end_routine(&mut self, name: &str, parameters: &[Symbol], role: Role) -> FunctionId {
        let mut ops = std::mem::take(&mut self.ops);
        ops.iter_mut().filter_map(Op::target_mut).for_each(|target| *target = self.labels[target.index()]);
        self.labels.clear();
        let positions = std::mem::take(&mut self.positions);
        self.routines.push(Draft { name: name.into(), parameters: parameters.into(), role, ops, positions });
        FunctionId(self.routines.len() as u32 - 1)
    }

    pub fn finish(self) -> Vec<Draft> {
        self.routines
    }
}
