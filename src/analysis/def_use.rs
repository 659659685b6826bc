//! The definitions and uses of variables in one routine, and the extent of its expressions.
//!
//! An instruction names a scalar directly, but takes an array from the stack, where an earlier `Fetch` put it.
//! [`DefUse`] traces each such operand back to its [`ArrayOrigin`], so it can list every [`VariableUse`] of an
//! instruction. From the stack depths it also recovers where an expression starts, which pattern matching needs.

use super::cfg::Cfg;
use super::dataflow::stack_depths;
use super::effects::{Effects, OperandIndex, Provenance, UseKind};
use crate::bytecode::{Op, Slot, UnlinkedRoutine};
use std::ops::Range;

/// The longest expression, in instructions, that `expression_before` finds. The limit keeps pattern matching linear.
const MAX_EXPRESSION_LEN: usize = 200;

/// The variable that an operand came from, if the operand may be an array.
#[derive(Clone, Copy, PartialEq)]
pub enum ArrayOrigin {
    /// The operand is the variable itself.
    Variable(Slot),
    /// The operand is an element of the variable, at any depth.
    Subarray(Slot),
}

/// One read or write of a variable by an instruction.
#[derive(Clone, Copy)]
pub struct VariableUse {
    pub slot: Slot,
    pub kind: UseKind,
    /// Whether the variable is used as an array, through a stack operand.
    pub is_array: bool,
}

pub struct DefUse<'a> {
    pub ops: &'a [Op],
    pub cfg: Cfg,
    /// For each instruction, the addresses of the first and the last jump to it.
    jump_sources: Vec<Option<(usize, usize)>>,
    /// The stack depth before each instruction. `None` for an unreachable one.
    depths: Vec<Option<usize>>,
    /// The origins of the operands of all instructions, in order.
    origins: Vec<Option<ArrayOrigin>>,
    /// For each instruction, the index in `origins` of its first operand. An extra entry marks the end.
    first_origin: Vec<usize>,
}

impl<'a> DefUse<'a> {
    pub fn new(routine: &'a UnlinkedRoutine) -> DefUse<'a> {
        let ops = &routine.ops[..];
        let mut jump_sources = vec![None; ops.len()];
        for (at, op) in ops.iter().enumerate() {
            if let Some(target) = op.target() {
                let (_first, last) = jump_sources[target.index()].get_or_insert((at, at));
                *last = at;
            }
        }
        let cfg = Cfg::of_routine(ops, 0);
        let depths = stack_depths(&cfg, ops);
        let first_origin = Vec::with_capacity(ops.len() + 1);
        let mut def_use = DefUse { ops, cfg, jump_sources, depths, origins: Vec::new(), first_origin };
        def_use.trace_origins();
        def_use
    }

    /// Simulates the stack. Paths that join never bring different arrays, so one pass in address order is enough.
    fn trace_origins(&mut self) {
        let mut stack: Vec<Option<ArrayOrigin>> = Vec::new();
        for (&op, depth) in self.ops.iter().zip(&self.depths) {
            self.first_origin.push(self.origins.len());
            let Some(depth) = *depth else { continue };
            stack.resize(depth, None);
            let (pops, pushes) = op.stack_effect();
            let first_operand = depth - pops;
            self.origins.extend_from_slice(&stack[first_operand..]);
            let result = match Provenance::of(op) {
                Provenance::RotatedOperands => {
                    stack[first_operand..].rotate_left(1);
                    continue;
                }
                Provenance::Variable(slot) => Some(ArrayOrigin::Variable(slot)),
                Provenance::Subarray => stack[depth - 1].map(|array| ArrayOrigin::Subarray(array.slot())),
                Provenance::Untracked => None,
            };
            stack.truncate(first_operand);
            stack.resize(first_operand + pushes, result);
        }
        self.first_origin.push(self.origins.len());
    }

    /// The reachable instructions with their addresses, in order.
    pub fn reachable(&self) -> impl DoubleEndedIterator<Item = (usize, Op)> {
        self.ops.iter().copied().enumerate().filter(|&(at, _)| self.depths[at].is_some())
    }

    /// The origin of each operand of the instruction at `at`, from the deepest to the top of the stack.
    pub fn origins(&self, at: usize) -> &[Option<ArrayOrigin>] {
        &self.origins[self.first_origin[at]..self.first_origin[at + 1]]
    }

    /// The variables that the instruction at `at` always uses itself. This omits what a callee does, and the loop
    /// variable that `NextKey` assigns only if it jumps.
    pub fn direct_uses(&self, at: usize) -> impl Iterator<Item = VariableUse> {
        let effects = Effects::of(self.ops[at]);
        let origins = self.origins(at);
        let arrays = effects.arrays.into_iter().flatten().filter_map(move |(operand, kind)| {
            let origin = match operand {
                OperandIndex::At(index) => *origins.get(index)?,
                OperandIndex::Last => *origins.last()?,
            };
            Some(origin?.used(kind))
        });
        let specials = effects.overwrites_specials.iter().map(|special| (special.slot(), UseKind::Overwrite));
        let scalars = effects.variable.into_iter().chain(specials);
        scalars.map(|(slot, kind)| VariableUse { slot, kind, is_array: false }).chain(arrays)
    }

    /// Whether a jump from outside `range` lands inside it, past its first instruction.
    pub fn has_side_entry(&self, range: Range<usize>) -> bool {
        let mut sources = self.jump_sources[range.clone()].iter().skip(1).flatten();
        sources.any(|&(first, last)| first < range.start || last >= range.end)
    }

    /// The instructions that compute the value which is on top of the stack just before the address `end`.
    pub fn expression_before(&self, end: usize) -> Option<Range<usize>> {
        let depth_at_start = self.depths[end]?.checked_sub(1)?;
        // An expression with branches, such as `c ? a : b`, starts no later than any jump into it.
        let mut latest_start = end;
        for start in (end.saturating_sub(MAX_EXPRESSION_LEN)..end).rev() {
            if let Some((first_jump, _)) = self.jump_sources[start + 1] {
                latest_start = latest_start.min(first_jump);
            }
            if start <= latest_start && self.depths[start] == Some(depth_at_start) {
                return Some(start..end);
            }
        }
        None
    }

    /// The address at which the `count` consecutive expressions that end at `end` start.
    pub fn start_of_expressions(&self, end: usize, count: u32) -> Option<usize> {
        let mut start = end;
        for _ in 0..count {
            start = self.expression_before(start)?.start;
        }
        Some(start)
    }
}

impl ArrayOrigin {
    pub fn slot(self) -> Slot {
        let (ArrayOrigin::Variable(slot) | ArrayOrigin::Subarray(slot)) = self;
        slot
    }

    /// The use of the variable that a use of the operand implies. Overwriting a subarray only modifies the variable.
    pub fn used(self, kind: UseKind) -> VariableUse {
        let is_partial = kind == UseKind::Overwrite && matches!(self, ArrayOrigin::Subarray(_));
        VariableUse { slot: self.slot(), kind: if is_partial { UseKind::Modify } else { kind }, is_array: true }
    }
}

impl VariableUse {
    pub fn writes(&self) -> bool {
        self.kind != UseKind::Read
    }

    /// Whether the variable's previous value matters.
    pub fn reads(&self) -> bool {
        self.kind != UseKind::Overwrite
    }
}
