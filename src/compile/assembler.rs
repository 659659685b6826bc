//! Collects instructions, fusing them as they arrive, and resolves labels.

use super::fuse::fuse;
use crate::bytecode::{Address, Function, FunctionId, Op};
use crate::syntax::{Position, Symbol};

/// Stands in an instruction's target until `finish`.
pub type Label = Address;

pub struct Assembler {
    ops: Vec<Op>,
    positions: Vec<Position>,
    routines: Vec<Function>,
    labels: Vec<Address>,
    /// A jump may land here, so nothing before it can be fused with what follows.
    barrier: usize,
    fusing: bool,
}

impl Assembler {
    pub fn new(fusing: bool) -> Assembler {
        Assembler {
            ops: Vec::new(),
            positions: Vec::new(),
            routines: Vec::new(),
            labels: Vec::new(),
            barrier: 0,
            fusing,
        }
    }

    /// The number that the next routine will get.
    pub fn next_routine(&self) -> FunctionId {
        FunctionId(self.routines.len() as u32)
    }

    pub fn begin_routine(&mut self, name: String, parameters: &[Symbol], returns: bool) -> FunctionId {
        let id = self.next_routine();
        self.barrier = self.ops.len();
        self.routines.push(Function {
            name,
            entry: Address(self.barrier as u32),
            parameters: parameters.into(),
            returns,
            frame: 0,
        });
        id
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(Address(u32::MAX));
        Address(self.labels.len() as u32 - 1)
    }

    pub fn bind(&mut self, label: Label) {
        self.barrier = self.ops.len();
        self.labels[label.index()] = Address(self.barrier as u32);
    }

    /// A label bound to the next instruction.
    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    pub fn emit(&mut self, at: Position, mut op: Op) {
        while self.fusing
            && let Some((replaced, fused)) = fuse(&self.ops[self.barrier..], op)
        {
            self.ops.truncate(self.ops.len() - replaced);
            op = fused;
        }
        self.positions.truncate(self.ops.len());
        self.ops.push(op);
        self.positions.push(at);
    }

    pub fn finish(mut self) -> (Vec<Op>, Vec<Position>, Vec<Function>) {
        for target in self.ops.iter_mut().filter_map(Op::target) {
            *target = self.labels[target.index()];
        }
        (self.ops, self.positions, self.routines)
    }
}
