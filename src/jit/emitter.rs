//! Writes Cranelift's instructions: loads and stores of values, calls, detours, and the numbers kept in registers.
//!
//! Every assignment goes to memory at once, so a register only ever repeats what a slot holds. A call need not save
//! anything, and simply makes the registers be forgotten.

use crate::bytecode::Slot;
use crate::value::{Value, tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, SigRef, Signature, Type};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, Variable};
use foldhash::HashMap;

/// A value of Cranelift's.
pub type Ir = ir::Value;

/// The two words of an awk value.
#[derive(Clone, Copy)]
pub struct Pair {
    pub low: Ir,
    pub high: Ir,
}

/// An address, as an instruction can name it.
#[derive(Clone, Copy)]
pub struct Location {
    pub base: Ir,
    pub offset: i32,
}

impl Location {
    pub fn new(base: Ir, offset: usize) -> Location {
        Location { base, offset: offset as i32 }
    }

    pub fn plus(self, offset: i32) -> Location {
        Location { offset: self.offset + offset, ..self }
    }

    /// The second word of the value here.
    pub fn high(self) -> Location {
        self.plus(8)
    }
}

/// Whether a detour brings the registers back, which pays only in a loop that makes no calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Registers {
    Kept,
    Forgotten,
}

/// A quick path, and a slow one to which any of its requirements can turn off.
pub struct Detour {
    slow: Block,
    join: Block,
    cached: Vec<Slot>,
}

pub struct Emitter<'f> {
    pub builder: FunctionBuilder<'f>,
    pub context: Ir,
    pub frame: Ir,
    pub registers: Registers,
    globals: Ir,
    signatures: HashMap<Vec<Type>, SigRef>,
    variables: HashMap<Slot, Variable>,
    /// The slots whose variables are up to date.
    cached: Vec<Slot>,
    /// Whether a slow path is being written, whose blocks go after all others.
    is_cold: bool,
}

impl<'f> Emitter<'f> {
    pub fn new(builder: FunctionBuilder<'f>, context: Ir, frame: Ir, globals: Ir) -> Emitter<'f> {
        let (signatures, variables) = Default::default();
        let registers = Registers::Forgotten;
        Emitter {
            builder,
            context,
            frame,
            registers,
            globals,
            signatures,
            variables,
            cached: Vec::new(),
            is_cold: false,
        }
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.builder.ins()
    }

    pub fn integer(&mut self, integer: i64) -> Ir {
        self.ins().iconst(I64, integer)
    }

    pub fn pointer<T>(&mut self, pointer: *const T) -> Ir {
        self.integer(pointer.expose_provenance() as i64)
    }

    pub fn is(&mut self, word: Ir, relation: IntCC, constant: i64) -> Ir {
        self.ins().icmp_imm_s(relation, word, constant)
    }

    pub fn float_of(&mut self, word: Ir) -> Ir {
        self.ins().bitcast(F64, MemFlagsData::new(), word)
    }

    pub fn word_of(&mut self, number: Ir) -> Ir {
        self.ins().bitcast(I64, MemFlagsData::new(), number)
    }

    // Memory.

    pub fn location(&self, slot: Slot) -> Location {
        Location::new(if slot.is_local() { self.frame } else { self.globals }, slot.index() * size_of::<Value>())
    }

    pub fn address(&mut self, location: Location) -> Ir {
        self.ins().iadd_imm_s(location.base, i64::from(location.offset))
    }

    pub fn load(&mut self, kind: Type, from: Location) -> Ir {
        self.ins().load(kind, MemFlagsData::trusted(), from.base, from.offset)
    }

    /// A word of the context.
    pub fn load_own(&mut self, offset: usize) -> Ir {
        self.load(I64, Location::new(self.context, offset))
    }

    pub fn store(&mut self, value: Ir, to: Location) {
        self.ins().store(MemFlagsData::trusted(), value, to.base, to.offset);
    }

    pub fn load_pair(&mut self, from: Location) -> Pair {
        Pair { low: self.load(I64, from), high: self.load(I64, from.high()) }
    }

    pub fn store_pair(&mut self, pair: Pair, to: Location) {
        self.store(pair.low, to);
        self.store(pair.high, to.high());
    }

    pub fn store_number(&mut self, number: Ir, to: Location) {
        let high = self.integer(tag::NUMBER);
        self.store_pair(Pair { low: number, high }, to);
    }

    // Registers.

    /// The number in a slot that is known to hold one.
    pub fn read(&mut self, slot: Slot) -> Ir {
        if self.cached.contains(&slot) {
            return self.builder.use_var(self.variables[&slot]);
        }
        let number = self.load(F64, self.location(slot));
        self.remember(slot, number);
        number
    }

    /// Notes that a slot has been given this number.
    pub fn remember(&mut self, slot: Slot, number: Ir) {
        let variable = *self.variables.entry(slot).or_insert_with(|| self.builder.declare_var(F64));
        self.builder.def_var(variable, number);
        if !self.cached.contains(&slot) {
            self.cached.push(slot);
        }
    }

    pub fn forget(&mut self, slot: Slot) {
        self.cached.retain(|&cached| cached != slot);
    }

    /// Brings some slots into registers, for a block that expects them there.
    pub fn provide(&mut self, slots: &[Slot]) {
        for &slot in slots {
            if !self.cached.contains(&slot) {
                self.read(slot);
            }
        }
    }

    /// Starts a block that every way in provides with these slots.
    pub fn start_block(&mut self, block: Block, slots: &[Slot]) {
        self.builder.switch_to_block(block);
        for &slot in slots {
            self.variables.entry(slot).or_insert_with(|| self.builder.declare_var(F64));
        }
        self.cached = slots.to_vec();
    }

    // Calls.

    /// Calls code that takes the context and then `arguments`, and returns two words.
    pub fn call_address(&mut self, code: Ir, arguments: &[Ir]) -> Pair {
        let arguments = [&[self.context], arguments].concat();
        let types: Vec<Type> = arguments.iter().map(|&argument| self.builder.func.dfg.value_type(argument)).collect();
        let signature = *self.signatures.entry(types).or_insert_with_key(|types| {
            let mut signature = Signature::new(self.builder.func.signature.call_conv);
            signature.params.extend(types.iter().map(|&kind| AbiParam::new(kind)));
            signature.returns.extend([AbiParam::new(I64); 2]);
            self.builder.import_signature(signature)
        });
        let call = self.ins().call_indirect(signature, code, &arguments);
        self.cached.clear();
        let results = self.builder.inst_results(call);
        Pair { low: results[0], high: results[1] }
    }

    pub fn call(&mut self, intrinsic: *const (), arguments: &[Ir]) -> Pair {
        let code = self.pointer(intrinsic);
        self.call_address(code, arguments)
    }

    // Branches within one step.

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    fn next_block(&mut self) -> Block {
        if self.is_cold { self.cold_block() } else { self.builder.create_block() }
    }

    /// Goes on only if the condition holds.
    pub fn leave_unless(&mut self, condition: Ir, otherwise: Block) {
        let next = self.next_block();
        self.ins().brif(condition, next, &[], otherwise, &[]);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Writes `body`, which must end in a jump or a return, to run if the condition fails.
    pub fn unless(&mut self, condition: Ir, body: impl FnOnce(&mut Emitter)) {
        let (next, aside) = (self.next_block(), self.cold_block());
        let cached = self.cached.clone();
        self.ins().brif(condition, next, &[], aside, &[]);
        self.builder.seal_block(aside);
        self.builder.switch_to_block(aside);
        let was_cold = std::mem::replace(&mut self.is_cold, true);
        body(self);
        self.is_cold = was_cold;
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
        self.cached = cached;
    }

    /// Starts a quick path. It must not assign a slot that is in a register.
    pub fn detour(&mut self, results: &[Type]) -> Detour {
        let join = self.builder.create_block();
        results.iter().for_each(|&kind| _ = self.builder.append_block_param(join, kind));
        Detour { slow: self.cold_block(), join, cached: self.cached.clone() }
    }

    pub fn require(&mut self, condition: Ir, detour: &Detour) {
        self.leave_unless(condition, detour.slow);
    }

    pub fn require_that(&mut self, word: Ir, relation: IntCC, constant: i64, detour: &Detour) {
        let condition = self.is(word, relation, constant);
        self.require(condition, detour);
    }

    /// Ends a quick path, of which there may be several.
    pub fn join(&mut self, detour: &Detour, results: &[Ir]) {
        let results: Vec<BlockArg> = results.iter().map(|&result| result.into()).collect();
        self.ins().jump(detour.join, &results);
    }

    /// Ends the last quick path, and starts the slow one.
    pub fn turn_off(&mut self, detour: &Detour, results: &[Ir]) {
        self.join(detour, results);
        self.builder.seal_block(detour.slow);
        self.builder.switch_to_block(detour.slow);
        self.cached.clone_from(&detour.cached);
        self.is_cold = true;
    }

    /// Ends the slow path. Returns the results of whichever was taken.
    pub fn rejoin(&mut self, detour: Detour, results: &[Ir]) -> Vec<Ir> {
        let cached = if self.registers == Registers::Kept { &detour.cached[..] } else { &[] };
        self.provide(cached);
        self.join(&detour, results);
        self.builder.seal_block(detour.join);
        self.builder.switch_to_block(detour.join);
        self.cached = cached.to_vec();
        self.is_cold = false;
        self.builder.block_params(detour.join).to_vec()
    }
}
