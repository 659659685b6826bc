//! The JIT's unit of compilation: a loop or a function as one list of plain instructions, with small callees inlined.
//!
//! [`Region::new`] takes the linked code within some [`RegionBounds`], expands its superinstructions and inlines calls.
//! Each resulting [`RegionOp`] remembers the instruction that it came from, so that the interpreter can take over
//! there.
//!
//! An inlined function keeps the frame that a call would give it: its locals and its return link lie on the
//! caller's operand stack. So every value has one position in the outermost frame, the same as in the interpreter.

use super::cfg::{Cfg, Successors};
use super::dataflow::stack_depths;
use crate::bytecode::{Address, Code, Op, RoutineId, Slot};
use std::ops::Range;

/// The longest function that is inlined, in instructions. In a longer one, the cost of the call matters little.
const MAX_INLINED_LEN: usize = 24;
/// How deeply inlined calls may nest. The limit ends the inlining of a recursive function.
const MAX_INLINE_DEPTH: usize = 3;
/// How many ops inlining may add to a region, beyond one for each instruction of its own. The limit bounds compile
/// time.
const INLINE_BUDGET: usize = 150;
/// The target of an inlined `return` until the end of its function is known.
const UNRESOLVED: usize = usize::MAX;

/// The code that a region covers.
#[derive(Clone, Debug, PartialEq)]
pub enum RegionBounds {
    /// A whole function, from its first instruction until it returns.
    Function(RoutineId),
    /// On-stack replacement (OSR): part of a routine that the interpreter is already running, from `entry` until
    /// control leaves `range`.
    Osr { range: Range<usize>, entry: Address },
}

/// What a [`RegionOp`] does. Every jump target, including one within `Plain`, is an index into the region's ops.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RegionOpKind {
    /// An instruction that is not a superinstruction.
    Plain(Op),
    /// `arguments -> locals link`. Starts an inlined function, `missing` of whose parameters have no argument.
    EnterInlined { missing: usize },
    /// `locals link value -> value`. Ends an inlined function, and jumps to the op after the call.
    ReturnInlined { target: usize },
    /// `key -> group`. If the record is routed to the key's owner, drops all operands and jumps to the next record.
    Claim { target: usize },
    /// A side exit, which leaves the region. The interpreter resumes at this op's address.
    SideExit,
}

/// One operation of a region, with the layout of the frame at that point.
#[derive(Clone, Copy)]
pub struct RegionOp {
    pub kind: RegionOpKind,
    /// The address of the instruction that this op is, or is a part of.
    pub at: Address,
    /// How many values the outermost frame holds before this op.
    pub depth: usize,
    /// The position in the outermost frame at which the locals of this op's own function start.
    pub base: usize,
    /// How many locals this op's own function has.
    pub locals: usize,
    pub inline_stack: InlineStack,
}

/// The addresses of the inlined calls that enclose an op, the outermost first.
pub type InlineStack = [Option<Address>; MAX_INLINE_DEPTH];

impl RegionOp {
    /// Translates a slot that this op's instruction names into a slot of the outermost frame.
    pub fn resolve(&self, slot: Slot) -> Slot {
        if slot.is_local() { Slot::local(self.base + slot.index()) } else { slot }
    }

    /// Where control can go from this op, as indexes into the region's ops.
    pub fn successors(&self) -> Successors {
        let (target, falls_through) = match self.kind {
            RegionOpKind::Plain(op) => (op.target().map(Address::index), op.falls_through()),
            RegionOpKind::EnterInlined { .. } => (None, true),
            RegionOpKind::ReturnInlined { target } => (Some(target), false),
            RegionOpKind::Claim { target } => (Some(target), true),
            RegionOpKind::SideExit => (None, false),
        };
        Successors { target, falls_through }
    }

    fn set_target(&mut self, index: usize) {
        match &mut self.kind {
            RegionOpKind::Plain(op) => {
                if let Some(target) = op.target_mut() {
                    *target = Address(index as u32);
                }
            }
            RegionOpKind::ReturnInlined { target } | RegionOpKind::Claim { target } => *target = index,
            RegionOpKind::EnterInlined { .. } | RegionOpKind::SideExit => {}
        }
    }
}

pub struct Region {
    /// Control enters at the first op.
    pub ops: Vec<RegionOp>,
    /// How many locals the outermost frame has. Its link to the caller follows them, and then its operands.
    pub locals: usize,
    /// The stack space, in values, that suffices both for the region and for every call that it has inlined.
    pub stack_size: usize,
}

/// Whether a function is short enough to be inlined.
pub fn is_inlinable(code: &Code, function: RoutineId) -> bool {
    code.range_of(function).len() <= MAX_INLINED_LEN
}

impl Region {
    pub fn new(code: &Code, bounds: &RegionBounds) -> Region {
        let (routine, range, entry) = match *bounds {
            RegionBounds::Function(function) => {
                (function, code.range_of(function), code.routines()[function.index()].entry)
            }
            RegionBounds::Osr { ref range, entry } => (code.routine_at(entry), range.clone(), entry),
        };
        let is_interpreter_frame = matches!(bounds, RegionBounds::Osr { .. });
        let locals = code.routines()[routine.index()].parameters.len();
        let calls = InlineStack::default();
        let jump_to_entry = RegionOp {
            kind: RegionOpKind::Plain(Op::Jump(entry)),
            at: entry,
            depth: locals + 1,
            base: 0,
            locals,
            inline_stack: calls,
        };
        let mut builder = RegionBuilder {
            code,
            ops: vec![jump_to_entry],
            stack_size: locals + code.routines()[routine.index()].frame_size,
            inline_budget: INLINE_BUDGET + range.len(),
        };
        let outermost = Activation { routine, base: 0, inline_depth: 0, inline_stack: calls, is_interpreter_frame };
        builder.append_range(outermost, range, vec![(0, entry)]);
        let max_depth = builder.ops.iter().map(|op| op.depth + 1).max().unwrap_or(0);
        Region { ops: builder.ops, locals, stack_size: builder.stack_size.max(max_depth) }
    }

    pub(super) fn cfg(&self) -> Cfg {
        Cfg::new(self.ops.iter().map(RegionOp::successors).collect())
    }
}

/// One routine's frame within a region: the outermost frame, or that of an inlined call.
#[derive(Clone, Copy)]
struct Activation {
    routine: RoutineId,
    /// The position of its first local in the outermost frame.
    base: usize,
    /// The number of calls in `inline_stack`.
    inline_depth: usize,
    inline_stack: InlineStack,
    /// Whether the interpreter pushed the frame, and so must also pop it.
    is_interpreter_frame: bool,
}

/// The index of an op that jumps, and the bytecode address that its target must be resolved from.
type PendingJump = (usize, Address);

struct RegionBuilder<'a> {
    code: &'a Code,
    ops: Vec<RegionOp>,
    /// The stack space, in values, that the calls so far need.
    stack_size: usize,
    /// How many more ops inlining may add.
    inline_budget: usize,
}

impl RegionBuilder<'_> {
    /// Appends the reachable instructions in `range`, and resolves their jumps together with those in `jumps`.
    fn append_range(&mut self, frame: Activation, range: Range<usize>, mut jumps: Vec<PendingJump>) {
        let routine_range = self.code.range_of(frame.routine);
        let routine_ops = &self.code.ops()[routine_range.clone()];
        let depths = stack_depths(&Cfg::of_routine(routine_ops, routine_range.start), routine_ops);
        let locals = self.code.routines()[frame.routine.index()].parameters.len();
        // An op that resumes the interpreter at `at`. `None` if that address is unreachable.
        let side_exit = |at: usize| {
            let operands = (*depths.get(at - routine_range.start)?)?;
            Some(RegionOp {
                kind: RegionOpKind::SideExit,
                at: Address(at as u32),
                depth: frame.base + locals + 1 + operands,
                base: frame.base,
                locals,
                inline_stack: frame.inline_stack,
            })
        };

        let first = self.ops.len();
        let mut first_op_of_instruction = Vec::with_capacity(range.len());
        for at in range.clone() {
            first_op_of_instruction.push(self.ops.len());
            if let Some(exit) = side_exit(at) {
                self.append_instruction(exit, frame, &mut jumps);
            }
        }
        if frame.is_interpreter_frame {
            self.ops.extend(side_exit(range.end));
        }

        for (source, target) in jumps {
            let index = if range.contains(&target.index()) {
                first_op_of_instruction[target.index() - range.start]
            } else {
                self.ops.push(side_exit(target.index()).expect("the target of a reachable jump is reachable"));
                self.ops.len() - 1
            };
            self.ops[source].set_target(index);
        }
        let end = self.ops.len();
        for op in &mut self.ops[first..] {
            if op.kind == (RegionOpKind::ReturnInlined { target: UNRESOLVED }) {
                op.set_target(end);
            }
        }
    }

    /// Appends the ops for one instruction. `side_exit` has the instruction's address and the frame's layout before it.
    fn append_instruction(&mut self, side_exit: RegionOp, frame: Activation, jumps: &mut Vec<PendingJump>) {
        let instruction = self.code.ops()[side_exit.at.index()];
        if frame.is_interpreter_frame && instruction.ends_routine() {
            self.ops.push(side_exit);
            return;
        }
        let mut parts = Vec::new();
        self.code.unfuse(instruction, &mut parts);
        let mut template = side_exit;
        for part in parts {
            let (kind, target) = self.translate(part, frame);
            if let Some(target) = target {
                jumps.push((self.ops.len(), target));
            }
            if let Op::Call { function, count } = part {
                self.append_call(function, count as usize, RegionOp { kind, ..template }, frame);
            } else {
                self.ops.push(RegionOp { kind, ..template });
            }
            let (pops, pushes) = part.stack_effect();
            template.depth = template.depth + pushes - pops;
        }
    }

    /// What a plain instruction becomes in a region, and the bytecode address that it may jump to.
    fn translate(&self, op: Op, frame: Activation) -> (RegionOpKind, Option<Address>) {
        if op == Op::Return && frame.inline_depth > 0 {
            (RegionOpKind::ReturnInlined { target: UNRESOLVED }, None)
        } else if op == Op::Claim && frame.is_interpreter_frame && self.code.is_rules(frame.routine) {
            // The main rules start with a jump to the code that reads the next record.
            let entry = self.code.routines()[frame.routine.index()].entry;
            (RegionOpKind::Claim { target: UNRESOLVED }, self.code.ops()[entry.index()].target())
        } else {
            (RegionOpKind::Plain(op), op.target())
        }
    }

    /// Appends `call`, which passes `count` arguments to `function`, or else the function's inlined body.
    fn append_call(&mut self, function: RoutineId, count: usize, call: RegionOp, caller: Activation) {
        let callee = &self.code.routines()[function.index()];
        if !self.should_inline(function, caller) {
            self.stack_size = self.stack_size.max(call.depth + callee.parameters.len());
            self.ops.push(call);
            return;
        }
        let len_before = self.ops.len();
        self.stack_size = self.stack_size.max(call.depth + callee.frame_size);
        self.ops
            .push(RegionOp { kind: RegionOpKind::EnterInlined { missing: callee.parameters.len() - count }, ..call });
        let mut inline_stack = caller.inline_stack;
        inline_stack[caller.inline_depth] = Some(call.at);
        let frame = Activation {
            routine: function,
            base: call.depth - count,
            inline_depth: caller.inline_depth + 1,
            inline_stack,
            is_interpreter_frame: false,
        };
        self.append_range(frame, self.code.range_of(function), Vec::new());
        self.inline_budget = self.inline_budget.saturating_sub(self.ops.len() - len_before);
    }

    fn should_inline(&self, function: RoutineId, caller: Activation) -> bool {
        // Recursion gets one level less, because each level multiplies the code by the number of recursive calls.
        let max_depth = if function == caller.routine { MAX_INLINE_DEPTH - 1 } else { MAX_INLINE_DEPTH };
        is_inlinable(self.code, function) && caller.inline_depth < max_depth && self.inline_budget > 0
    }
}
