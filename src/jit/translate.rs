//! Walks a region's steps in order: starts its blocks, joins them, and leads each instruction to its lowering.

use super::abi::{Context, Site};
use super::emitter::{Emitter, Ir, Registers};
use super::intrinsics;
use super::lower::{arrays, calls, generic, numbers, shuffles, text, variables, workers};
use super::operands::{Guess, Operand, Operands, Variable};
use crate::analysis::{Action, Numbers, Region, Step};
use crate::bytecode::{Access, Change, Initial, Op, Place, Program, Slot, Yield};
use crate::syntax::{Builtin, Operator};
use crate::value::{ArrayLayout, Value, Words};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData};
use cranelift_frontend::FunctionBuilder;
use std::mem::offset_of;

/// The most numbers that a loop keeps in registers.
const MAX_KEPT: usize = 12;

/// The variables as they are when a unit is compiled.
#[derive(Clone, Copy)]
pub struct Sample<'s> {
    pub globals: &'s [Value],
    pub locals: &'s [Value],
}

impl Sample<'_> {
    pub fn get(&self, slot: Slot) -> Option<&Value> {
        if slot.is_local() { self.locals.get(slot.index()) } else { self.globals.get(slot.index()) }
    }

    fn guess(&self, slot: Slot) -> Guess {
        match self.get(slot) {
            Some(value) if value.is_text() => Guess::Text,
            Some(value) if value.as_array().is_some_and(|array| array.borrow().is_all_hashed()) => Guess::Hashed,
            _ => Guess::Unknown,
        }
    }
}

/// The run that a unit is made for.
#[derive(Clone, Copy)]
pub struct Target<'t> {
    pub program: &'t Program,
    pub sample: Sample<'t>,
    /// Whether it can be interrupted, which every loop and function must then look out for.
    pub polls: bool,
}

/// What a unit is made from.
#[derive(Clone, Copy)]
pub struct Source<'s> {
    pub target: Target<'s>,
    pub region: &'s Region,
    /// For each step that can be reached, what is known before it.
    pub numbers: &'s [Option<Numbers>],
    pub is_function: bool,
    /// The slots that hold numbers at the start.
    pub assumed: &'s [Slot],
    pub layout: ArrayLayout,
}

/// How far an instruction can disturb the variables that lie, uncopied, beneath its operands.
enum Disturbance {
    None,
    /// It may make one a scalar, which those that are wanted as scalars do not mind. If it fails, its site checks them.
    Scalars,
    /// It may change the type of one, or be noticed, so their types are checked before it.
    Types,
    /// It may assign one, so they are copied before it.
    Values,
}

fn disturbance(op: Op) -> Disturbance {
    use Builtin::*;
    match op {
        Op::Load(_) | Op::Fetch(..) | Op::Record => Disturbance::None,
        Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::Negate | Op::ToNumber => Disturbance::Scalars,
        Op::Field | Op::FieldAt(_) | Op::FieldCount | Op::Builtin { builtin: Int, .. } => Disturbance::Scalars,
        Op::Compare(_) | Op::Not | Op::Element(_) | Op::Contains | Op::Concat(_) | Op::Swap => Disturbance::Types,
        Op::SetRegex { .. } | Op::Matches(_) | Op::RecordMatches(_) => Disturbance::Types,
        Op::Builtin { builtin: Length | Substr | Index | Sqrt | Tolower | Toupper, .. } => Disturbance::Types,
        _ => Disturbance::Values,
    }
}

/// Whether a step usually runs without a call.
fn is_inline(step: &Step) -> bool {
    let Action::Plain(op) = step.action else { return true };
    match op {
        Op::Load(_) | Op::Fetch(..) | Op::Record | Op::Pop | Op::Jump(_) | Op::JumpIf { .. } | Op::Checkpoint => true,
        Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::Negate | Op::ToNumber => true,
        Op::Not | Op::Compare(_) | Op::Element(_) | Op::Contains => true,
        Op::Modify { place, .. } => matches!(place, Place::Variable(_) | Place::Element),
        Op::Builtin { builtin, .. } => matches!(builtin, Builtin::Int | Builtin::Sqrt | Builtin::Substr),
        _ => false,
    }
}

struct Translator<'f> {
    source: Source<'f>,
    operands: Operands<'f>,
    /// By step: the block that starts there, if one does.
    blocks: Vec<Option<Block>>,
    /// By step: the innermost loop that it lies in, if that makes no calls, as an index of `kept`.
    loop_of: Vec<Option<usize>>,
    /// The variables that each such loop reads.
    kept: Vec<Vec<Slot>>,
    /// Whether the next step has been written together with this one.
    is_next_done: bool,
}

/// Fills a function with the code of a region. Returns the builder, and the sites that the code points to.
#[expect(clippy::vec_box, reason = "a site must not move")]
pub fn translate<'f>(source: Source<'f>, mut builder: FunctionBuilder<'f>) -> (FunctionBuilder<'f>, Vec<Box<Site>>) {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let &[context, frame, callee] = builder.block_params(entry) else { unreachable!("a unit has three parameters") };
    let globals = builder.ins().load(I64, MemFlagsData::trusted(), context, offset_of!(Context, globals) as i32);
    let mut out = Emitter::new(builder, context, frame, globals);
    let Region { steps, locals, room } = source.region;
    if source.is_function {
        calls::begin_function(*room, source.assumed, callee, &mut out);
    }
    let known = source.numbers[0].as_ref().expect("the first step can be reached");
    let operands = Operands::new(out, &steps[0], known, if source.is_function { *locals } else { 0 });
    let (blocks, loop_of) = (vec![None; steps.len()], vec![None; steps.len()]);
    let mut translator = Translator { source, operands, blocks, loop_of, kept: Vec::new(), is_next_done: false };
    translator.survey();
    translator.all_steps();
    let Operands { out, sites, .. } = translator.operands;
    (out.builder, sites)
}

impl<'f> Translator<'f> {
    fn reachable(&self) -> impl Iterator<Item = (usize, &'f Step, &'f Numbers)> + use<'f> {
        let steps = self.source.region.steps.iter().zip(self.source.numbers).enumerate();
        steps.filter_map(|(index, (step, numbers))| Some((index, step, numbers.as_ref()?)))
    }

    /// Finds the blocks and the loops.
    fn survey(&mut self) {
        let mut loops = Vec::new();
        for (index, step, _) in self.reachable() {
            let Some(target) = step.exits().target else { continue };
            self.blocks[target].get_or_insert_with(|| self.operands.out.builder.create_block());
            loops.extend((target <= index).then_some(target..index + 1));
        }
        // Of the jumps back to one head, the last counts.
        loops.sort_by_key(|range| (range.start, usize::MAX - range.end));
        loops.dedup_by_key(|range| range.start);
        let is_innermost = |index: usize| loops.get(index + 1).is_none_or(|next| next.start >= loops[index].end);
        for range in (0..loops.len()).filter(|&index| is_innermost(index)).map(|index| loops[index].clone()) {
            let steps = &self.source.region.steps[range.clone()];
            if steps.iter().all(is_inline) {
                self.loop_of[range].fill(Some(self.kept.len()));
                self.kept.push(variables_read(steps));
            }
        }
    }

    /// The slots that a block expects in registers.
    fn expected(&self, index: usize) -> Vec<Slot> {
        let step = &self.source.region.steps[index];
        let numbers = self.source.numbers[index].as_ref().expect("the step can be reached");
        let top = Some(Slot::local(step.depth - 1)).filter(|_| step.depth > step.base + step.locals + 1);
        let kept = self.loop_of[index].map_or(&[][..], |id| &self.kept[id]).iter().copied();
        // Outside such a loop, a call is likely to come soon.
        let locals =
            (step.base..step.base + step.locals).map(Slot::local).take(2).filter(|_| self.loop_of[index].is_none());
        let exists = |slot: &Slot| !slot.is_local() || slot.index() < step.depth;
        top.into_iter()
            .chain(kept)
            .chain(locals)
            .filter(|slot| exists(slot) && numbers.contains(*slot))
            .take(MAX_KEPT)
            .collect()
    }

    /// Prepares a jump to a step.
    fn edge_to(&mut self, index: usize) -> Block {
        self.operands.store_all(self.operands.all());
        self.operands.out.provide(&self.expected(index));
        self.blocks[index].expect("a jump leads to the start of a block")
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

    fn all_steps(&mut self) {
        let mut falls_in = false;
        for (index, step, numbers) in self.reachable() {
            self.operands.step = step;
            self.operands.numbers = numbers;
            if let Some(block) = self.blocks[index] {
                if falls_in {
                    self.jump(index);
                }
                self.operands.out.start_block(block, &self.expected(index));
                self.operands.reset();
            }
            self.operands.out.registers = self.loop_of[index].map_or(Registers::Forgotten, |_| Registers::Kept);
            let repeats = index == 0 || step.exits().target.is_some_and(|target| target <= index);
            if repeats && self.source.target.polls {
                workers::poll(&mut self.operands);
            }
            if !std::mem::take(&mut self.is_next_done) {
                self.step(index, step);
            }
            falls_in = step.exits().falls_through;
        }
    }

    fn step(&mut self, index: usize, step: &'f Step) {
        match step.action {
            Action::Plain(op) => {
                self.prepare(op);
                self.instruction(op, index);
            }
            Action::Enter { missing } => calls::enter(missing, &mut self.operands),
            Action::Return { target } => {
                calls::return_to_caller(&mut self.operands);
                self.jump(target);
            }
            Action::Claim { target } => self.claim(target),
            Action::Leave => calls::leave(&mut self.operands),
        }
    }

    /// Deals with the variables beneath an instruction's operands, and fetches `$0` unless it can use that in place.
    fn prepare(&mut self, op: Op) {
        let operands = &mut self.operands;
        let own = operands.top(op.stack_effect().0);
        for position in operands.all().start..own.start {
            let is_scalar =
                matches!(operands.get(position), Operand::Variable(Variable { access: Access::Scalar, .. }));
            match disturbance(op) {
                Disturbance::None => {}
                Disturbance::Scalars if is_scalar => {}
                Disturbance::Scalars | Disturbance::Types => operands.check(position),
                Disturbance::Values => operands.own(position),
            }
        }
        let reads_record =
            matches!(op, Op::Matches(_) | Op::Builtin { builtin: Builtin::Length | Builtin::Substr, .. });
        for position in own.skip(usize::from(reads_record)) {
            if let Operand::Record = operands.get(position) {
                operands.own(position);
            }
        }
    }

    fn push_variable(&mut self, name: Slot, access: Access) {
        let Target { program, sample, .. } = self.source.target;
        let Operands { step, numbers, .. } = self.operands;
        let slot = step.resolve(name);
        let initial = Some(slot).filter(|slot| !slot.is_local()).map(|slot| program.code.globals()[slot.index()]);
        let constant = sample.get(slot).filter(|_| initial.is_some_and(Initial::is_constant));
        let operand = match constant {
            Some(value) if value.is_number() => Operand::Constant(value.raw_number()),
            Some(value) if !value.is_counted() => Operand::Literal(Words::of(value)),
            _ if numbers.contains(slot) && access != Access::Array => Operand::Number(self.operands.out.read(slot)),
            _ => Operand::Variable(Variable {
                slot,
                name,
                guess: sample.guess(slot),
                access: if access == Access::Number { Access::Scalar } else { access },
                at: step.at,
                is_checked: constant.is_some(),
            }),
        };
        self.operands.push(operand);
    }

    fn instruction(&mut self, op: Op, index: usize) {
        let Source { target: Target { program, .. }, layout, .. } = self.source;
        let charset = program.regex_options.charset;
        let operands = &mut self.operands;
        match op {
            Op::Load(slot) => self.push_variable(slot, Access::Scalar),
            Op::Fetch(slot, access) => self.push_variable(slot, access),
            Op::Record => operands.push(Operand::Record),
            Op::Pop => shuffles::pop(operands),
            Op::Swap => shuffles::swap(operands),
            Op::SetRegex { site, depth } => shuffles::set_regex(site, depth as usize, operands),

            Op::Add => numbers::binary(Operator::Add, operands),
            Op::Subtract => numbers::binary(Operator::Subtract, operands),
            Op::Multiply => numbers::binary(Operator::Multiply, operands),
            Op::Arithmetic(operator) => numbers::binary(operator, operands),
            Op::Negate => numbers::unary(operands, |number, out| out.ins().fneg(number)),
            Op::ToNumber => numbers::unary(operands, |number, _| number),
            Op::Builtin { builtin: Builtin::Int, .. } => {
                numbers::unary(operands, |number, out| out.ins().trunc(number))
            }
            Op::Builtin { builtin: Builtin::Sqrt, .. } => numbers::square_root(operands, |operands| {
                let result = generic::hand_over(intrinsics::execute as _, 1, operands);
                operands.out.float_of(result.low)
            }),
            Op::Not => numbers::not(operands),
            Op::Compare(test) => numbers::compare(test, operands),
            Op::Builtin { builtin: Builtin::Length, .. } => text::length(charset, operands),
            Op::Builtin { builtin: Builtin::Substr, count } => text::substr(count as usize, charset, operands),

            Op::Modify { change: Change::Assign, result: Yield::Nothing, place: Place::Variable(slot) } => {
                variables::assign(slot, operands)
            }
            Op::Modify { change, result, place: Place::Variable(slot) } if change != Change::Assign => {
                variables::update(slot, change, result, operands)
            }
            Op::Element(access) => arrays::element(access, layout, operands),
            Op::Contains => arrays::contains(layout, operands),
            Op::Modify { change: Change::Assign, result: Yield::Nothing, place: Place::Element } => {
                arrays::assign(layout, operands)
            }
            Op::Modify { change, result, place: Place::Element } if change != Change::Assign => {
                arrays::update(change, result, layout, operands)
            }

            Op::Jump(target) => self.jump(target.index()),
            Op::JumpIf { when, target } => {
                let truth = operands.pop_truth();
                self.jump_if(truth, when, target.index());
            }
            Op::NextKey { target, .. } | Op::NextRecord(target) | Op::NextCandidate(target) => {
                let result = generic::call_for(op, operands);
                let has_next = self.operands.flag(result);
                self.jump_if(has_next, true, target.index());
            }
            Op::Call { function, count } => {
                let locals = program.code.routines()[function.index()].parameters.len();
                calls::call(function, count as usize, locals, operands)
            }
            Op::Return => calls::return_from_unit(operands),
            Op::Checkpoint => workers::checkpoint(operands),
            Op::HandBack => workers::hand_back(operands),
            Op::Claim => workers::claim_or_stop(operands),
            _ => {
                let op = self.with_next(op, index);
                let result = generic::call_for(op, &mut self.operands);
                generic::push_result(op, result, &mut self.operands);
            }
        }
    }

    /// A field that is at once read as a number is never made a string.
    fn with_next(&mut self, op: Op, index: usize) -> Op {
        let is_read_as_number = self.source.region.steps.get(index + 1).map(|next| next.action)
            == Some(Action::Plain(Op::ToNumber))
            && self.blocks[index + 1].is_none();
        let fused = match op {
            Op::FieldAt(number) if is_read_as_number => Op::FieldNumber(number),
            Op::ColumnAt(id) if is_read_as_number => Op::ColumnNumber(id),
            _ => op,
        };
        self.is_next_done = fused != op;
        fused
    }

    fn claim(&mut self, target: usize) {
        let block = self.blocks[target].expect("a jump leads to the start of a block");
        let expected = self.expected(target);
        workers::claim(block, &expected, &mut self.operands);
    }
}

/// The variables that some steps read, each once.
pub fn variables_read(steps: &[Step]) -> Vec<Slot> {
    let read = |step: &Step| match step.action {
        Action::Plain(Op::Load(slot) | Op::Fetch(slot, _) | Op::Modify { place: Place::Variable(slot), .. }) => {
            Some(step.resolve(slot))
        }
        _ => None,
    };
    let mut slots: Vec<Slot> = steps.iter().filter_map(read).collect();
    slots.sort_unstable_by_key(|slot| slot.bits());
    slots.dedup();
    slots
}
