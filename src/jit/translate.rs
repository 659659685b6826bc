//! Translates a region to Cranelift IR, in one pass over its steps.
//!
//! The [`Translator`] owns the control flow. It creates a block for each jump target, chooses the numbers that are live
//! in registers at the start of each, and sends every instruction to its function in `lower`. Before an instruction, it
//! checks or copies the lazy variables on the operand stack that the instruction could affect.

use super::emitter::{Emitter, RejoinPolicy};
use super::intrinsics;
use super::ir::Ir;
use super::lower::{arrays, calls, generic, numbers, stack, text, variables, workers};
use super::operands::{ErrorSites, LazyVariable, Operand, OperandStack, TypeHint};
use super::signature::{Call, Condition, Mut, OwnCallee, bind};
use crate::analysis::{NumericSlots, Region, RegionOp, RegionOpKind};
use crate::bytecode::{Access, Address, AssignOp, AssignResult, Contribution, Lvalue, Op, Program, Slot};
use crate::syntax::{Builtin, Operator};
use crate::value::{ArrayLayout, Value, ValueWords};
use cranelift_codegen::ir::{Block, InstBuilder};
use cranelift_frontend::FunctionBuilder;
use std::cmp::Reverse;

/// The most numbers that are live in registers at the start of a block. x86-64 has 16 floating-point registers, and
/// temporaries need some.
const MAX_LIVE_IN: usize = 12;
/// How many locals are live in registers outside a call-free loop. More would be wasted, because a call is likely to
/// empty the cache soon.
const LIVE_IN_LOCALS: usize = 2;

/// The values of the variables at the moment of a request, from which the JIT takes its assumptions and type hints.
#[derive(Clone, Copy)]
pub struct VariableSample<'s> {
    pub globals: &'s [Value],
    pub locals: &'s [Value],
}

impl VariableSample<'_> {
    pub fn get(&self, slot: Slot) -> Option<&Value> {
        if slot.is_local() { self.locals.get(slot.index()) } else { self.globals.get(slot.index()) }
    }

    fn hint(&self, slot: Slot) -> TypeHint {
        match self.get(slot) {
            Some(value) if value.is_text() => TypeHint::Text,
            Some(value) if value.as_array().is_some_and(|array| array.borrow().is_all_hashed()) => {
                TypeHint::HashedArray
            }
            _ => TypeHint::Unknown,
        }
    }
}

/// The facts about a run for which its code is specialised.
#[derive(Clone, Copy)]
pub struct RunProfile<'p> {
    pub program: &'p Program,
    pub sample: VariableSample<'p>,
    /// If true, every back edge and every entry polls the interrupt flag.
    pub is_interruptible: bool,
}

/// A region, with all that is known about it.
#[derive(Clone, Copy)]
pub struct TranslationInput<'i> {
    pub profile: RunProfile<'i>,
    pub region: &'i Region,
    /// By step: the slots that are proved to hold numbers before it, or `None` if it is unreachable.
    pub numbers: &'i [Option<NumericSlots>],
    /// False for code that is entered by on-stack replacement.
    pub is_function: bool,
    /// The slots that hold numbers at entry.
    pub assumed: &'i [Slot],
    pub layout: ArrayLayout,
}

/// How an instruction can interfere with the lazy variables that lie beneath its own operands.
#[derive(Clone, Copy)]
enum Interference {
    None,
    /// It may make an untyped variable a scalar. That is harmless to one that was loaded as a scalar, and if the
    /// instruction fails, its error site makes the deferred check.
    MakesScalar,
    /// It may change a variable's type, or have a visible effect, so the deferred checks are made before it.
    ChangesType,
    /// It may assign a variable, so they are all copied before it.
    Assigns,
}

fn interference(op: Op) -> Interference {
    use Builtin::*;
    use Interference::{Assigns, ChangesType, MakesScalar};
    match op {
        Op::Load(_) | Op::Fetch(..) | Op::Record => Interference::None,
        Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::Negate | Op::ToNumber => MakesScalar,
        Op::Field | Op::FieldAt(_) | Op::FieldCount | Op::Builtin { builtin: Int, .. } => MakesScalar,
        Op::Compare(_) | Op::Not | Op::Element(_) | Op::Contains | Op::Concat(_) | Op::Swap => ChangesType,
        Op::SetRegex { .. } | Op::Matches(_) | Op::RecordMatches(_) => ChangesType,
        Op::Builtin { builtin: Length | Substr | Index | Sqrt | Tolower | Toupper, .. } => ChangesType,
        // This is correct for any instruction, so a new one needs no entry.
        _ => Assigns,
    }
}

/// True if a step usually runs without a call. A wrong answer costs only time.
fn is_call_free(step: &RegionOp) -> bool {
    let RegionOpKind::Plain(op) = step.kind else { return true };
    match op {
        Op::Load(_) | Op::Fetch(..) | Op::Record | Op::Pop | Op::Jump(_) | Op::JumpIf { .. } | Op::CheckCancelled => {
            true
        }
        Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::Negate | Op::ToNumber => true,
        Op::Not | Op::Compare(_) | Op::Element(_) | Op::Contains => true,
        Op::LogUpdate { contribution: Contribution::Value, keys: 0, .. } => true,
        Op::Modify { lvalue, .. } => matches!(lvalue, Lvalue::Variable(_) | Lvalue::Element),
        Op::Builtin { builtin, .. } => matches!(builtin, Builtin::Int | Builtin::Sqrt | Builtin::Substr),
        _ => false,
    }
}

struct Translator<'f> {
    input: TranslationInput<'f>,
    operands: OperandStack<'f>,
    /// By step: the block that starts there, if it is a jump target.
    blocks: Vec<Option<Block>>,
    /// By step: the innermost loop that contains it, if that loop is call-free, as an index into `loop_variables`.
    loop_of: Vec<Option<usize>>,
    /// The variables that each call-free loop reads.
    loop_variables: Vec<Vec<Slot>>,
    /// True if the next step has been fused with the current one, and so must be skipped.
    is_next_fused: bool,
}

/// Fills an empty function with the code of a region. Returns the builder, and the error sites that the code points to.
pub fn translate<'f>(
    input: TranslationInput<'f>,
    mut builder: FunctionBuilder<'f>,
) -> (FunctionBuilder<'f>, ErrorSites) {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let (result_address, context, frame, callee) = match *builder.block_params(entry) {
        [context, frame, callee] => (None, context, frame, callee),
        [result_address, context, frame, callee] => (Some(result_address), context, frame, callee),
        _ => unreachable!("an entry has three parameters, after the address of an indirect result"),
    };
    let mut out = Emitter::new(builder, result_address, context, frame);
    let Region { ops: steps, locals, stack_size: room } = input.region;
    if input.is_function {
        calls::entry_guards(*room, input.assumed, OwnCallee(callee), &mut out);
    }
    let numbers = input.numbers[0].as_ref().expect("the first step is reachable");
    let own_locals = if input.is_function { *locals } else { 0 };
    let mut translator = Translator {
        input,
        operands: OperandStack::new(out, &steps[0], numbers, own_locals),
        blocks: vec![None; steps.len()],
        loop_of: vec![None; steps.len()],
        loop_variables: Vec::new(),
        is_next_fused: false,
    };
    translator.find_blocks_and_loops();
    translator.lower_steps();
    let (out, sites) = translator.operands.finish();
    (out.builder, sites)
}

impl<'f> Translator<'f> {
    /// The reachable steps, each with its index and the slots that hold numbers before it.
    fn reachable(&self) -> impl Iterator<Item = (usize, &'f RegionOp, &'f NumericSlots)> + use<'f> {
        let steps = self.input.region.ops.iter().zip(self.input.numbers).enumerate();
        steps.filter_map(|(index, (step, numbers))| Some((index, step, numbers.as_ref()?)))
    }

    fn find_blocks_and_loops(&mut self) {
        let mut loops = Vec::new();
        for (index, step, _) in self.reachable() {
            let Some(target) = step.successors().target else { continue };
            self.blocks[target].get_or_insert_with(|| self.operands.out.builder.create_block());
            if target <= index {
                loops.push(target..index + 1);
            }
        }
        // A loop runs from its header to the last of its back edges.
        loops.sort_by_key(|range| (range.start, Reverse(range.end)));
        loops.dedup_by_key(|range| range.start);
        for (index, range) in loops.iter().enumerate() {
            let is_innermost = loops.get(index + 1).is_none_or(|next| next.start >= range.end);
            let steps = &self.input.region.ops[range.clone()];
            if is_innermost && steps.iter().all(is_call_free) {
                self.loop_of[range.clone()].fill(Some(self.loop_variables.len()));
                self.loop_variables.push(variables_read(steps));
            }
        }
    }

    /// The numbers that are live in registers at the start of the block at a step. A heuristic stands in for a liveness
    /// analysis, which is safe because every slot is also up to date in memory.
    fn live_in(&self, index: usize) -> Vec<Slot> {
        let step = &self.input.region.ops[index];
        let numbers = self.input.numbers[index].as_ref().expect("the step is reachable");
        let mut slots = Vec::new();
        let has_operand = step.depth > step.base + step.locals + 1;
        if has_operand {
            slots.push(Slot::local(step.depth - 1));
        }
        match self.loop_of[index] {
            Some(id) => slots.extend(&self.loop_variables[id]),
            None => slots.extend((step.base..step.base + step.locals).take(LIVE_IN_LOCALS).map(Slot::local)),
        }
        // A loop's variables include the locals of inlined functions, which exist only within those functions.
        slots.retain(|&slot| (!slot.is_local() || slot.index() < step.depth) && numbers.contains(slot));
        slots.truncate(MAX_LIVE_IN);
        slots
    }

    fn block_at(&self, index: usize) -> Block {
        self.blocks[index].expect("every jump target starts a block")
    }

    /// Puts the operands and the register cache in the state that the block at a step expects, and returns that block.
    fn edge_to(&mut self, index: usize) -> Block {
        self.operands.spill_all();
        self.operands.out.ensure_cached(&self.live_in(index));
        self.block_at(index)
    }

    fn jump(&mut self, index: usize) {
        let block = self.edge_to(index);
        self.operands.out.ins().jump(block, &[]);
    }

    fn jump_if(&mut self, condition: Ir, when: bool, index: usize) {
        let block = self.edge_to(index);
        let builder = &mut self.operands.out.builder;
        let next = builder.create_block();
        let (then, otherwise) = if when { (block, next) } else { (next, block) };
        builder.ins().brif(condition, then, &[], otherwise, &[]);
        builder.seal_block(next);
        builder.switch_to_block(next);
    }

    /// Calls an intrinsic that advances a loop, and jumps to the loop's body if there is another key or record.
    fn jump_if_advanced(&mut self, advance: Call<bool>, body: Address) {
        let Condition(has_next) = self.operands.call(advance);
        self.jump_if(has_next, true, body.index());
    }

    fn lower_steps(&mut self) {
        let mut previous_falls_through = false;
        for (index, step, numbers) in self.reachable() {
            self.operands.step = step;
            self.operands.numbers = numbers;
            if let Some(block) = self.blocks[index] {
                if previous_falls_through {
                    self.jump(index);
                }
                self.operands.out.start_block(block, &self.live_in(index));
                self.operands.reset();
            }
            self.operands.out.rejoin_policy =
                if self.loop_of[index].is_some() { RejoinPolicy::Reload } else { RejoinPolicy::Discard };
            let is_back_edge = step.successors().target.is_some_and(|target| target <= index);
            if self.input.profile.is_interruptible && (index == 0 || is_back_edge) {
                workers::poll_interrupt(&mut self.operands);
            }
            if !std::mem::take(&mut self.is_next_fused) {
                self.lower_step(index, step);
            }
            previous_falls_through = step.successors().falls_through;
        }
    }

    fn lower_step(&mut self, index: usize, step: &'f RegionOp) {
        match step.kind {
            RegionOpKind::Plain(op) => {
                self.resolve_lazy_operands(op);
                self.lower_instruction(op, index);
            }
            RegionOpKind::EnterInlined { missing } => calls::enter_inlined(missing, &mut self.operands),
            RegionOpKind::ReturnInlined { target } => {
                calls::return_from_inlined(&mut self.operands);
                self.jump(target);
            }
            RegionOpKind::Claim { target } => {
                workers::claim(self.block_at(target), &self.live_in(target), &mut self.operands)
            }
            RegionOpKind::SideExit => calls::exit_to_interpreter(&mut self.operands),
        }
    }

    /// Checks or copies the lazy operands with which an instruction could interfere. It also fetches `$0` where that is
    /// one of the instruction's own operands, unless the instruction can read the record in place.
    fn resolve_lazy_operands(&mut self, op: Op) {
        let operands = &mut self.operands;
        let own = operands.top(op.stack_effect().0);
        for position in operands.all().start..own.start {
            let is_scalar =
                matches!(operands.get(position), Operand::Variable(LazyVariable { access: Access::Scalar, .. }));
            match interference(op) {
                Interference::None => {}
                Interference::MakesScalar if is_scalar => {}
                Interference::MakesScalar | Interference::ChangesType => operands.check_type(position),
                Interference::Assigns => operands.materialise(position),
            }
        }
        let reads_first_in_place =
            matches!(op, Op::Matches(_) | Op::Builtin { builtin: Builtin::Length | Builtin::Substr, .. });
        for position in own.skip(usize::from(reads_first_in_place)) {
            if let Operand::Record = operands.get(position) {
                operands.materialise(position);
            }
        }
    }

    /// Pushes a variable or a constant. Only a proved number is read now, and anything else is lazy.
    fn push_variable(&mut self, name: Slot, access: Access) {
        let RunProfile { program, sample, .. } = self.input.profile;
        let OperandStack { step, numbers, .. } = self.operands;
        let slot = step.resolve(name);
        let is_constant = !slot.is_local() && program.code.globals()[slot.index()].is_constant();
        let constant = if is_constant { sample.get(slot) } else { None };
        let operand = if let Some(value) = constant
            && value.is_number()
        {
            Operand::Constant(value.raw_number())
        } else if let Some(value) = constant
            && !value.is_counted()
        {
            Operand::Literal(ValueWords::of(value))
        } else if numbers.contains(slot) && access != Access::Array {
            Operand::Number(self.operands.out.read_number(slot))
        } else {
            Operand::Variable(LazyVariable {
                slot,
                name,
                hint: sample.hint(slot),
                access: if access == Access::Number { Access::Scalar } else { access },
                at: step.at,
                is_checked: constant.is_some(),
            })
        };
        self.operands.push(operand);
    }

    fn lower_instruction(&mut self, op: Op, index: usize) {
        let TranslationInput { profile: RunProfile { program, .. }, layout, .. } = self.input;
        let charset = program.regex_options.charset;
        let operands = &mut self.operands;
        match op {
            Op::Load(slot) => self.push_variable(slot, Access::Scalar),
            Op::Fetch(slot, access) => self.push_variable(slot, access),
            Op::Record => operands.push(Operand::Record),
            Op::Pop => stack::pop(operands),
            Op::Swap => stack::swap(operands),
            Op::SetRegex { site, depth } => stack::set_regex(site, depth as usize, operands),

            Op::Add => numbers::binary(Operator::Add, operands),
            Op::Subtract => numbers::binary(Operator::Subtract, operands),
            Op::Multiply => numbers::binary(Operator::Multiply, operands),
            Op::Arithmetic(operator) => numbers::binary(operator, operands),
            Op::Negate => numbers::unary(operands, |number, out| out.ins().fneg(number)),
            Op::ToNumber => numbers::unary(operands, |number, _| number),
            Op::Builtin { builtin: Builtin::Int, .. } => {
                numbers::unary(operands, |number, out| out.ins().trunc(number))
            }
            Op::Builtin { builtin: Builtin::Sqrt, .. } => numbers::square_root(operands),
            Op::Not => numbers::not(operands),
            Op::Compare(test) => numbers::compare(test, operands),
            Op::Builtin { builtin: Builtin::Length, .. } => text::length(charset, operands),
            Op::Builtin { builtin: Builtin::Substr, count } => text::substr(count as usize, charset, operands),

            Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue: Lvalue::Variable(slot) } => {
                variables::assign(slot, operands)
            }
            Op::Modify { change, result, lvalue: Lvalue::Variable(slot) } if change != AssignOp::Assign => {
                variables::update(slot, change, result, operands)
            }
            Op::Element(access) => arrays::element(access, layout, operands),
            Op::Contains => arrays::contains(layout, operands),
            Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue: Lvalue::Element } => {
                arrays::assign(layout, operands)
            }
            Op::Modify { change, result, lvalue: Lvalue::Element } if change != AssignOp::Assign => {
                arrays::update(change, result, layout, operands)
            }

            Op::Jump(target) => self.jump(target.index()),
            Op::JumpIf { when, target } => {
                let truth = operands.pop_truth();
                self.jump_if(truth, when, target.index());
            }
            Op::NextKey { slot, target } => {
                let variable = Mut(operands.variable_location(slot));
                self.jump_if_advanced(bind!(intrinsics::next_key, variable, slot), target);
            }
            Op::NextRecord(target) => self.jump_if_advanced(bind!(intrinsics::next_record), target),
            Op::NextCandidate(target) => self.jump_if_advanced(bind!(intrinsics::next_candidate), target),
            Op::Call { function, count } => {
                let locals = program.code.routines()[function.index()].parameters.len();
                calls::call(function, count as usize, locals, operands)
            }
            Op::Return => calls::return_from_function(operands),
            Op::CheckCancelled => workers::check_cancelled(operands),
            Op::LogUpdate { contribution, keys: keys @ (0 | 1), reduction } => {
                workers::log_update(reduction, contribution, keys == 1, operands)
            }
            Op::Bailout => workers::bail_out(operands),
            Op::Claim => workers::claim_or_stop(operands),
            _ => {
                let op = self.fuse_with_next(op, index);
                generic::lower(op, &mut self.operands);
            }
        }
    }

    /// Fuses the load of a field with a conversion to a number that follows it, so that no string is made.
    fn fuse_with_next(&mut self, op: Op, index: usize) -> Op {
        let next = self.input.region.ops.get(index + 1);
        let is_converted = next.is_some_and(|next| next.kind == RegionOpKind::Plain(Op::ToNumber));
        if !is_converted || self.blocks[index + 1].is_some() {
            return op;
        }
        let fused = match op {
            Op::FieldAt(number) => Op::FieldNumber(number),
            Op::ColumnAt(id) => Op::ColumnNumber(id),
            _ => return op,
        };
        self.is_next_fused = true;
        fused
    }
}

/// The variables that some steps read or modify, without duplicates.
pub fn variables_read(steps: &[RegionOp]) -> Vec<Slot> {
    let read = |step: &RegionOp| match step.kind {
        RegionOpKind::Plain(
            Op::Load(slot) | Op::Fetch(slot, _) | Op::Modify { lvalue: Lvalue::Variable(slot), .. },
        ) => Some(step.resolve(slot)),
        _ => None,
    };
    let mut slots: Vec<Slot> = steps.iter().filter_map(read).collect();
    slots.sort_unstable_by_key(|slot| slot.bits());
    slots.dedup();
    slots
}
