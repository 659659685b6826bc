//! The control-flow graph (CFG) of a routine or a JIT region.
//!
//! A [`Cfg`] is built from each instruction's [`Successors`] alone, so it serves bytecode and regions alike. Calls,
//! errors and `next` within a function add no edges.

use crate::bytecode::Op;
use std::ops::Range;

/// Where control can go from an instruction.
#[derive(Clone, Copy)]
pub struct Successors {
    /// The index of the instruction that it may jump to.
    pub target: Option<usize>,
    pub falls_through: bool,
}

/// Basic blocks, numbered in the order of their instructions. Block 0 is the entry.
pub struct Cfg {
    /// Indexed by instruction.
    successors: Vec<Successors>,
    /// The instructions of each block.
    blocks: Vec<Range<usize>>,
    /// The block of each instruction.
    block_of: Vec<usize>,
}

impl Cfg {
    pub fn new(successors: Vec<Successors>) -> Cfg {
        let mut is_target = vec![false; successors.len()];
        for target in successors.iter().filter_map(|successors| successors.target) {
            is_target[target] = true;
        }
        let ends_block = |at: usize| successors[at].target.is_some() || !successors[at].falls_through;
        let mut blocks: Vec<Range<usize>> = Vec::new();
        let mut block_of = Vec::with_capacity(successors.len());
        for (at, is_target) in is_target.into_iter().enumerate() {
            match blocks.last_mut() {
                Some(block) if !is_target && !ends_block(at - 1) => block.end += 1,
                _ => blocks.push(at..at + 1),
            }
            block_of.push(blocks.len() - 1);
        }
        Cfg { successors, blocks, block_of }
    }

    /// The CFG of a routine whose first instruction has the address `start`, which is 0 before linking.
    pub fn of_routine(ops: &[Op], start: usize) -> Cfg {
        let successors = |op: &Op| Successors {
            target: op.target().map(|target| target.index() - start),
            falls_through: op.falls_through(),
        };
        Cfg::new(ops.iter().map(successors).collect())
    }

    /// The instructions of each block.
    pub fn blocks(&self) -> &[Range<usize>] {
        &self.blocks
    }

    /// The block that the last instruction of `block` may jump to.
    pub fn jump_successor(&self, block: usize) -> Option<usize> {
        let target = self.successors[self.blocks[block].end - 1].target?;
        Some(self.block_of[target])
    }

    /// Whether control can fall from `block` into the next block.
    pub fn falls_through(&self, block: usize) -> bool {
        self.successors[self.blocks[block].end - 1].falls_through
    }
}
