//! A loop or a function as one list of plain steps, with the small functions that it calls copied in.
//!
//! A copied function keeps the frame that a call would give it: its locals and its link stand among the caller's
//! operands. So every value has one position in the outermost frame, and it is where the interpreter would have it.

use super::graph::{Exits, Graph};
use crate::bytecode::{Address, Code, FunctionId, Op, Slot};
use std::ops::Range;

/// The longest function that is copied into its callers, in instructions.
const SMALL_FUNCTION: usize = 24;
/// How many copies may lie one within another.
const DEEPEST_COPY: usize = 3;
/// How many steps of a region may be copies, besides one for each instruction of its own.
const COPIED_STEPS: usize = 150;

/// What is compiled.
#[derive(Clone, Debug, PartialEq)]
pub enum Extent {
    /// From its first instruction until it returns.
    Function(FunctionId),
    /// From `entry` until control leaves `range`.
    Stretch { range: Range<usize>, entry: Address },
}

/// The targets of jumps are indexes of steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Plain(Op),
    /// `arguments -> locals link`. Starts a copied function.
    Enter {
        missing: usize,
    },
    /// `locals link value -> value`. Ends a copied function.
    Return {
        target: usize,
    },
    /// `key -> key`. If the key is another thread's, drops all operands and jumps.
    Claim {
        target: usize,
    },
    /// Hands over to the interpreter, at this step's address.
    Leave,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub action: Action,
    /// The instruction that it is a part of.
    pub at: Address,
    /// How many values the outermost frame holds before it.
    pub depth: usize,
    /// Where in that frame its own function's locals start, and how many they are.
    pub base: usize,
    pub locals: usize,
    pub calls: CallChain,
}

/// The calls whose copies a step lies within, the outermost first.
pub type CallChain = [Option<Address>; DEEPEST_COPY];

impl Step {
    /// A slot that the step's instruction names, as a slot of the outermost frame.
    pub fn resolve(&self, slot: Slot) -> Slot {
        if slot.is_local() { Slot::local(self.base + slot.index()) } else { slot }
    }

    pub fn exits(&self) -> Exits {
        let (target, falls_through) = match self.action {
            Action::Plain(op) => (op.target().map(Address::index), op.falls_through()),
            Action::Enter { .. } => (None, true),
            Action::Return { target } => (Some(target), false),
            Action::Claim { target } => (Some(target), true),
            Action::Leave => (None, false),
        };
        Exits { target, falls_through }
    }

    fn set_target(&mut self, index: usize) {
        match &mut self.action {
            Action::Plain(op) => op.target_mut().into_iter().for_each(|target| *target = Address(index as u32)),
            Action::Return { target } | Action::Claim { target } => *target = index,
            Action::Enter { .. } | Action::Leave => {}
        }
    }
}

/// Control enters at the first step.
pub struct Region {
    pub steps: Vec<Step>,
    /// How many locals the outermost frame has. Its link follows them, and then its operands.
    pub locals: usize,
    /// With room for this many values, neither the region nor any call that it replaces runs out of it.
    pub room: usize,
}

/// One routine's part in a region.
#[derive(Clone, Copy)]
struct Frame {
    routine: FunctionId,
    base: usize,
    /// How many copies it lies within, its own included.
    level: usize,
    calls: CallChain,
    /// Whether the interpreter made it, and so must end it.
    is_borrowed: bool,
}

struct Builder<'c> {
    code: &'c Code,
    steps: Vec<Step>,
    room: usize,
    /// How many more steps may be copies.
    allowance: usize,
}

/// Whether calls of a function are replaced by copies of it.
pub fn is_small(code: &Code, function: FunctionId) -> bool {
    code.range_of(function).len() <= SMALL_FUNCTION
}

impl Region {
    pub fn new(code: &Code, extent: &Extent) -> Region {
        let (routine, range, entry) = match *extent {
            Extent::Function(function) => (function, code.range_of(function), code.routines()[function.index()].entry),
            Extent::Stretch { ref range, entry } => (code.routine_at(entry), range.clone(), entry),
        };
        let is_borrowed = matches!(extent, Extent::Stretch { .. });
        let locals = code.routines()[routine.index()].parameters.len();
        let start = Step {
            action: Action::Plain(Op::Jump(entry)),
            at: entry,
            depth: locals + 1,
            base: 0,
            locals,
            calls: CallChain::default(),
        };
        let room = locals + code.routines()[routine.index()].frame;
        let mut builder = Builder { code, steps: vec![start], room, allowance: COPIED_STEPS + range.len() };
        builder.append(
            Frame { routine, base: 0, level: 0, calls: CallChain::default(), is_borrowed },
            range,
            vec![(0, entry)],
        );
        let deepest = builder.steps.iter().map(|step| step.depth + 1).max().unwrap_or(0);
        Region { steps: builder.steps, locals, room: builder.room.max(deepest) }
    }

    pub fn graph(&self) -> Graph {
        Graph::new(self.steps.iter().map(Step::exits).collect())
    }
}

impl Builder<'_> {
    /// `jumps` are the steps whose targets are still addresses.
    fn append(&mut self, frame: Frame, range: Range<usize>, mut jumps: Vec<(usize, Address)>) {
        let whole = self.code.range_of(frame.routine);
        let ops = &self.code.ops()[whole.clone()];
        let depths = Graph::of(ops, whole.start).depths(ops);
        let locals = self.code.routines()[frame.routine.index()].parameters.len();
        let step_at = |at: usize| {
            let depth = frame.base + locals + 1 + depths.get(at - whole.start).copied()??;
            Some(Step {
                action: Action::Leave,
                at: Address(at as u32),
                depth,
                base: frame.base,
                locals,
                calls: frame.calls,
            })
        };
        let first = self.steps.len();
        let mut starts = Vec::with_capacity(range.len());
        for at in range.clone() {
            starts.push(self.steps.len());
            if let Some(step) = step_at(at) {
                self.instruction(step, frame, &mut jumps);
            }
        }
        if frame.is_borrowed {
            self.steps.extend(step_at(range.end));
        }
        for (source, target) in jumps {
            let index = starts.get(target.index().wrapping_sub(range.start)).copied().unwrap_or_else(|| {
                self.steps.push(step_at(target.index()).expect("a jump that can be reached leads somewhere"));
                self.steps.len() - 1
            });
            self.steps[source].set_target(index);
        }
        let end = self.steps.len();
        let is_own_return = |step: &&mut Step| step.action == Action::Return { target: usize::MAX };
        self.steps[first..].iter_mut().filter(is_own_return).for_each(|step| step.set_target(end));
    }

    fn instruction(&mut self, mut step: Step, frame: Frame, jumps: &mut Vec<(usize, Address)>) {
        let op = self.code.ops()[step.at.index()];
        if frame.is_borrowed && matches!(op, Op::Halt | Op::Return | Op::ReturnSlot(_)) {
            return self.steps.push(step);
        }
        let mut parts = Vec::new();
        self.code.unfuse(op, &mut parts);
        for part in parts {
            let is_in_rules = frame.is_borrowed && self.code.is_rules(frame.routine);
            let restart = self.code.routines()[frame.routine.index()].entry;
            let (action, target) = match part {
                Op::Return if frame.level > 0 => (Action::Return { target: usize::MAX }, None),
                Op::Claim if is_in_rules => (Action::Claim { target: 0 }, self.code.ops()[restart.index()].target()),
                _ => (Action::Plain(part), part.target()),
            };
            jumps.extend(target.map(|target| (self.steps.len(), target)));
            match part {
                Op::Call { function, count } if self.is_worth_copying(function, frame) => {
                    self.copy(function, count as usize, step, frame)
                }
                Op::Call { function, .. } => {
                    self.room = self.room.max(step.depth + self.code.routines()[function.index()].parameters.len());
                    self.steps.push(Step { action, ..step })
                }
                _ => self.steps.push(Step { action, ..step }),
            }
            let (pops, pushes) = part.stack_effect();
            step.depth = step.depth + pushes - pops;
        }
    }

    fn is_worth_copying(&self, function: FunctionId, frame: Frame) -> bool {
        let deepest = if function == frame.routine { DEEPEST_COPY - 1 } else { DEEPEST_COPY };
        is_small(self.code, function) && frame.level < deepest && self.allowance > 0
    }

    fn copy(&mut self, function: FunctionId, count: usize, call: Step, caller: Frame) {
        let routine = &self.code.routines()[function.index()];
        let before = self.steps.len();
        self.room = self.room.max(call.depth + routine.frame);
        self.steps.push(Step { action: Action::Enter { missing: routine.parameters.len() - count }, ..call });
        let mut calls = caller.calls;
        calls[caller.level] = Some(call.at);
        let frame =
            Frame { calls, routine: function, base: call.depth - count, level: caller.level + 1, is_borrowed: false };
        self.append(frame, self.code.range_of(function), Vec::new());
        self.allowance = self.allowance.saturating_sub(self.steps.len() - before);
    }
}
