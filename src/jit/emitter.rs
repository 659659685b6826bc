//! Emits Cranelift IR: loads and stores of values, calls, guards with their slow paths, and the register cache.
//!
//! The [`Emitter`] knows the frame and the globals, but nothing of the operand stack. Its register cache holds the
//! numbers in some slots, and is write-through: every assignment also goes to memory at once. So a call need not spill
//! the cache, and simply empties it.

use super::abi::JitContext;
use super::ir::{Ir, Location, Pair};
use super::signature::{Call, PAIRS_ARE_INDIRECT, Word, signature};
use crate::bytecode::Slot;
use crate::value::{Value, tag};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    Block, BlockArg, InstBuilder, MemFlagsData, SigRef, StackSlot, StackSlotData, StackSlotKind, Type,
};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, Variable};
use foldhash::HashMap;

/// What happens to the register cache where a slow path, whose call has emptied it, rejoins the fast path.
#[derive(Clone, Copy)]
pub enum RejoinPolicy {
    /// The slow path reloads the cache. This pays only in a loop whose fast paths make no calls.
    Reload,
    /// The cache is empty after either path.
    Discard,
}

/// The slow path of a fast path that is being emitted. Every guard that fails branches to it.
///
/// The order of use is [`Emitter::begin_fast_path`], any number of guards, [`Emitter::begin_slow_path`], and
/// [`Emitter::rejoin`].
pub struct SlowPath {
    start: Block,
    join: Block,
    /// The slots that were cached when the fast path began.
    cached: Vec<Slot>,
}

/// Builds one Cranelift function.
pub struct Emitter<'f> {
    pub builder: FunctionBuilder<'f>,
    pub rejoin_policy: RejoinPolicy,
    context: Ir,
    frame: Ir,
    globals: Ir,
    /// Where the caller wants this function's result, if results are indirect.
    result_address: Option<Ir>,
    /// Two words of the machine stack for each argument position, in which a call passes a struct indirectly.
    indirect_slots: HashMap<usize, StackSlot>,
    /// The signatures that have been imported, by their parameters.
    signatures: HashMap<Vec<Type>, SigRef>,
    /// The Cranelift variable for each slot that has ever been cached.
    variables: HashMap<Slot, Variable>,
    /// The slots whose variables are up to date.
    cached: Vec<Slot>,
    /// True while a slow path is being emitted. Its blocks are laid out after all the others.
    is_cold: bool,
}

impl<'f> Emitter<'f> {
    /// Starts in the entry block, whose parameters are given.
    pub fn new(mut builder: FunctionBuilder<'f>, result_address: Option<Ir>, context: Ir, frame: Ir) -> Emitter<'f> {
        let globals = builder.ins().load(I64, MemFlagsData::trusted(), context, JitContext::GLOBALS as i32);
        Emitter {
            builder,
            rejoin_policy: RejoinPolicy::Discard,
            context,
            frame,
            globals,
            result_address,
            indirect_slots: HashMap::default(),
            signatures: HashMap::default(),
            variables: HashMap::default(),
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

    /// Compares an integer with a constant.
    pub fn is(&mut self, word: Ir, relation: IntCC, constant: i64) -> Ir {
        self.ins().icmp_imm_s(relation, word, constant)
    }

    /// The number that has the bits of `word`.
    pub fn float_of(&mut self, word: Ir) -> Ir {
        self.ins().bitcast(F64, MemFlagsData::new(), word)
    }

    /// The bits of a number.
    pub fn word_of(&mut self, number: Ir) -> Ir {
        self.ins().bitcast(I64, MemFlagsData::new(), number)
    }

    // Memory.

    /// The location of the frame's first local.
    pub fn frame(&self) -> Location {
        Location::new(self.frame, 0)
    }

    pub fn location(&self, slot: Slot) -> Location {
        Location::new(if slot.is_local() { self.frame } else { self.globals }, slot.index() * size_of::<Value>())
    }

    pub fn address(&mut self, location: Location) -> Ir {
        if location.offset == 0 {
            return location.base;
        }
        self.ins().iadd_imm_s(location.base, i64::from(location.offset))
    }

    pub fn load(&mut self, kind: Type, from: Location) -> Ir {
        self.ins().load(kind, MemFlagsData::trusted(), from.base, from.offset)
    }

    /// Loads a field of the [`JitContext`], given one of that type's offset constants.
    pub fn load_context(&mut self, offset: usize) -> Ir {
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

    /// Stores a number with its tag.
    pub fn store_number(&mut self, number: Ir, to: Location) {
        let high = self.integer(tag::NUMBER);
        self.store_pair(Pair { low: number, high }, to);
    }

    // The register cache.

    /// The number in a slot that is known to hold one, from the cache if possible.
    pub fn read_number(&mut self, slot: Slot) -> Ir {
        if self.cached.contains(&slot) {
            return self.builder.use_var(self.variables[&slot]);
        }
        let number = self.load(F64, self.location(slot));
        self.cache(slot, number);
        number
    }

    /// Records that a slot in memory holds `number`.
    pub fn cache(&mut self, slot: Slot, number: Ir) {
        let variable = *self.variables.entry(slot).or_insert_with(|| self.builder.declare_var(F64));
        self.builder.def_var(variable, number);
        if !self.cached.contains(&slot) {
            self.cached.push(slot);
        }
    }

    pub fn invalidate(&mut self, slot: Slot) {
        self.cached.retain(|&cached| cached != slot);
    }

    /// Loads any of the slots that are not cached, before a jump to a block that expects them to be.
    pub fn ensure_cached(&mut self, slots: &[Slot]) {
        for &slot in slots {
            if !self.cached.contains(&slot) {
                self.read_number(slot);
            }
        }
    }

    /// Starts a block. Each of its predecessors must have the `live_in` slots cached.
    pub fn start_block(&mut self, block: Block, live_in: &[Slot]) {
        self.builder.switch_to_block(block);
        for &slot in live_in {
            self.variables.entry(slot).or_insert_with(|| self.builder.declare_var(F64));
        }
        self.cached = live_in.to_vec();
    }

    // Calls.

    /// Emits a call, and returns the words of its result without checking them for failure.
    pub fn call<R>(&mut self, call: Call<R>) -> Pair {
        let mut arguments = Vec::new();
        if PAIRS_ARE_INDIRECT {
            arguments.push(self.indirect_slot(0));
        }
        arguments.push(self.context);
        for &word in call.arguments() {
            arguments.push(self.word(word, arguments.len()));
        }
        let address = self.word(call.address(), arguments.len());
        let signature = *self.signatures.entry(call.into_parameters()).or_insert_with_key(|parameters| {
            self.builder.import_signature(signature(parameters, self.builder.func.signature.call_conv))
        });
        let instruction = self.ins().call_indirect(signature, address, &arguments);
        self.cached.clear();
        let results = self.builder.inst_results(instruction);
        if PAIRS_ARE_INDIRECT {
            return self.load_pair(Location::new(results[0], 0));
        }
        Pair { low: results[0], high: results[1] }
    }

    /// Returns from the function that is being built.
    pub fn return_pair(&mut self, result: Pair) {
        if let Some(address) = self.result_address {
            self.store_pair(result, Location::new(address, 0));
            self.ins().return_(&[address]);
        } else {
            self.ins().return_(&[result.low, result.high]);
        }
    }

    /// The address of the two words that belong to the argument at `position`. All calls share them.
    fn indirect_slot(&mut self, position: usize) -> Ir {
        const SIZE: u32 = 16;
        let data = StackSlotData::new(StackSlotKind::ExplicitSlot, SIZE, SIZE.ilog2() as u8);
        let slot = *self.indirect_slots.entry(position).or_insert_with(|| self.builder.create_sized_stack_slot(data));
        self.ins().stack_addr(I64, slot, 0)
    }

    /// The contents of the register for the argument at `position`.
    fn word(&mut self, word: Word, position: usize) -> Ir {
        match word {
            Word::Computed(value) => value,
            Word::Constant(bits) => self.integer(bits),
            Word::AddressOf(location) => self.address(location),
            Word::IndirectValues(first, count) => {
                let values = Pair { low: self.address(first), high: self.integer(count as i64) };
                let address = self.indirect_slot(position);
                self.store_pair(values, Location::new(address, 0));
                address
            }
            Word::Operand(_) => unreachable!("a call with operands is emitted through the operand stack"),
        }
    }

    // Branches within one step.

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// A block that is cold if the current one is.
    fn next_block(&mut self) -> Block {
        if self.is_cold { self.cold_block() } else { self.builder.create_block() }
    }

    /// Branches to `target` if the condition is false.
    pub fn branch_unless(&mut self, condition: Ir, target: Block) {
        let next = self.next_block();
        self.ins().brif(condition, next, &[], target, &[]);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Emits `body` as cold code that runs if the condition is false. It must end in a jump or a return.
    pub fn unless(&mut self, condition: Ir, body: impl FnOnce(&mut Emitter)) {
        let (next, cold) = (self.next_block(), self.cold_block());
        let cached = self.cached.clone();
        self.ins().brif(condition, next, &[], cold, &[]);
        self.builder.seal_block(cold);
        self.builder.switch_to_block(cold);
        let was_cold = std::mem::replace(&mut self.is_cold, true);
        body(self);
        self.is_cold = was_cold;
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
        self.cached = cached;
    }

    /// Starts a fast path, which must not assign a cached slot. Both paths give results of the types in `results`.
    pub fn begin_fast_path(&mut self, results: &[Type]) -> SlowPath {
        let join = self.builder.create_block();
        for &kind in results {
            self.builder.append_block_param(join, kind);
        }
        SlowPath { start: self.cold_block(), join, cached: self.cached.clone() }
    }

    /// Takes the slow path if the condition is false.
    pub fn guard(&mut self, condition: Ir, slow_path: &SlowPath) {
        self.branch_unless(condition, slow_path.start);
    }

    /// Takes the slow path unless `word` has the relation to the constant.
    pub fn guard_that(&mut self, word: Ir, relation: IntCC, constant: i64, slow_path: &SlowPath) {
        let condition = self.is(word, relation, constant);
        self.guard(condition, slow_path);
    }

    /// Takes the slow path unless `word` equals one of the constants.
    pub fn guard_either(&mut self, word: Ir, constants: [i64; 2], slow_path: &SlowPath) {
        let first = self.is(word, IntCC::Equal, constants[0]);
        let second = self.is(word, IntCC::Equal, constants[1]);
        let either = self.ins().bor(first, second);
        self.guard(either, slow_path);
    }

    /// Ends one branch of the fast path with its results.
    pub fn jump_to_join(&mut self, slow_path: &SlowPath, results: &[Ir]) {
        let results: Vec<BlockArg> = results.iter().map(|&result| result.into()).collect();
        self.ins().jump(slow_path.join, &results);
    }

    /// Ends the fast path with its results, and starts the slow path.
    pub fn begin_slow_path(&mut self, slow_path: &SlowPath, fast_results: &[Ir]) {
        self.jump_to_join(slow_path, fast_results);
        self.builder.seal_block(slow_path.start);
        self.builder.switch_to_block(slow_path.start);
        self.cached.clone_from(&slow_path.cached);
        self.is_cold = true;
    }

    /// Ends the slow path with its results. Returns the results of whichever path is taken at run time.
    pub fn rejoin(&mut self, slow_path: SlowPath, slow_results: &[Ir]) -> Vec<Ir> {
        let cached = match self.rejoin_policy {
            RejoinPolicy::Reload => &slow_path.cached[..],
            RejoinPolicy::Discard => &[],
        };
        self.ensure_cached(cached);
        self.jump_to_join(&slow_path, slow_results);
        self.builder.seal_block(slow_path.join);
        self.builder.switch_to_block(slow_path.join);
        self.cached = cached.to_vec();
        self.is_cold = false;
        self.builder.block_params(slow_path.join).to_vec()
    }
}
