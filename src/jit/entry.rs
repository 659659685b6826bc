//! One VM's side of the JIT: finding compiled code, and entering it.
//!
//! The interpreter gives its [`Jit`] an [`EntryRequest`]. The `Jit` looks among the code that this VM has already used,
//! which needs no lock, and only now and then asks the shared [`CodeCache`], which may compile. The answer is a
//! [`CompiledEntry`], and running it ends in a [`JitExit`].

#![allow(unsafe_code)]

use super::abi::{Callee, Entry, EntryFrame, JitContext};
use super::backend::CompiledCode;
use super::code_cache::{CodeCache, CodeRequest, EntryKey};
use super::hotness::{Arrival, CompilePolicy, Forecast, SAMPLE_PERIOD, TIER_SWITCH_COST, saving_from};
use super::intrinsics;
use super::translate::{RunProfile, VariableSample};
use crate::bytecode::{Address, Program};
use crate::config::{NativeUse, Settings};
use crate::runtime::Fallible;
use crate::sys::executable::StackLimit;
use crate::sys::stack::{JIT_BUDGET, MAX_JIT_FRAME};
use crate::value::Value;
use foldhash::HashMap;
use std::cell::Cell;
use std::sync::Arc;

/// The parameters of a linear congruential generator with a period of 2^32. Only its high bits are well mixed.
const RANDOM_MULTIPLIER: u32 = 1_664_525;
const RANDOM_INCREMENT: u32 = 1_013_904_223;

/// The interpreter's state at a jump target or a function entry whose countdown of arrivals has reached zero.
pub struct EntryRequest<'r> {
    pub program: &'r Program,
    pub settings: &'r Settings,
    pub at: Address,
    pub arrival: Arrival,
    /// How many arrivals the interpreter counted down before it made this request.
    pub arrivals: u16,
    /// The call instruction, or `at` after a jump. Compiling the code around it would avoid this switch of tiers.
    pub from: Address,
    pub globals: &'r [Value],
    pub locals: &'r [Value],
}

/// How compiled code has ended without an error.
pub enum JitExit {
    /// A function has returned, and has dropped its locals.
    Returned(Value),
    /// Control has left the compiled range. The frame holds `depth` values, and the interpreter resumes at `at`.
    Resume { at: Address, depth: usize },
}

/// Compiled code that can be entered now. It points into the [`Jit`] that made it.
#[derive(Clone, Copy)]
pub struct CompiledEntry {
    entry: Entry,
    is_function: bool,
    room: usize,
    functions: *const Cell<Entry>,
    stack_limit: StackLimit,
}

/// The JIT state of one VM.
#[derive(Default)]
pub struct Jit {
    cache: CodeCache,
    /// The code that this VM has received from the cache.
    known: HashMap<EntryKey, Vec<Arc<CompiledCode>>>,
    /// The table through which compiled code calls functions, by `RoutineId`. It is allocated with the first compiled
    /// code, and never moves after that.
    functions: Box<[Cell<Entry>]>,
    /// How deep in the machine stack compiled code may start. Set at the first request.
    stack_limit: Option<StackLimit>,
    /// How many times this VM has entered compiled code since it last reported that cost to the cache.
    tier_switches: u16,
    /// The state of the generator that samples requests.
    random: u32,
}

impl Jit {
    /// Uses the code cache of another VM that runs the same program. Call it before running anything.
    pub fn share(&mut self, cache: &CodeCache) {
        self.cache = cache.clone();
    }

    /// The compiled code that should take over from the interpreter, if any.
    pub fn find_entry(&mut self, request: EntryRequest, forecast: impl FnOnce() -> Forecast) -> Option<CompiledEntry> {
        let stack_limit = *self.stack_limit.get_or_insert_with(|| StackLimit::after(JIT_BUDGET));
        if request.program.native_use(request.settings) == NativeUse::Never || stack_limit.is_reached() {
            return None;
        }
        let sample = VariableSample { globals: request.globals, locals: request.locals };
        let versions = self.known.get(&EntryKey::new(request.at, request.arrival)).map_or(&[][..], Vec::as_slice);
        let (entry, room) = if let Some(code) = versions.iter().find(|code| code.accepts(sample)) {
            (code.entry(), code.room())
        } else if self.is_sampled(&request) {
            let code = self.ask_cache(&request, sample, forecast())?;
            (code.entry(), code.room())
        } else {
            return None;
        };
        self.count_tier_switch(&request);
        let is_function = request.arrival != Arrival::Jump;
        Some(CompiledEntry { entry, is_function, room, functions: self.functions.as_ptr(), stack_limit })
    }

    /// Picks the requests that reach the cache, so that each stands for `SAMPLE_PERIOD` arrivals on average, even in a
    /// run that makes requests more often. The choice is random, so that a loop's period cannot bias it.
    fn is_sampled(&mut self, request: &EntryRequest) -> bool {
        self.random = self.random.wrapping_mul(RANDOM_MULTIPLIER).wrapping_add(RANDOM_INCREMENT);
        request.program.native_use(request.settings) != NativeUse::WhenRepaid
            || (self.random >> 16) as u16 % SAMPLE_PERIOD < request.arrivals
    }

    /// Gets code from the shared cache, and keeps it in `known`.
    #[inline(never)]
    fn ask_cache(
        &mut self,
        request: &EntryRequest,
        sample: VariableSample,
        forecast: Forecast,
    ) -> Option<Arc<CompiledCode>> {
        let &EntryRequest { program, at, arrival, .. } = request;
        let switch_cost = if arrival == Arrival::CallFromJit { TIER_SWITCH_COST } else { 0.0 };
        let saving = f64::from(SAMPLE_PERIOD) * (saving_from(&program.code, at) + switch_cost);
        let policy = match program.native_use(request.settings) {
            NativeUse::After(_) => CompilePolicy::Forced,
            NativeUse::WhenRepaid | NativeUse::Never => CompilePolicy::IfRepaid(forecast),
        };
        let profile = RunProfile { program, sample, is_interruptible: request.settings.interrupt.is_some() };
        let code = self.cache.get_or_compile(CodeRequest { profile, at, arrival, saving, policy })?;
        if self.functions.is_empty() {
            let trampoline: Entry = intrinsics::interpret;
            self.functions = vec![Cell::new(trampoline); program.code.routines().len()].into();
        }
        // A function's later version makes fewer assumptions, and so replaces the earlier one.
        if arrival != Arrival::Jump {
            self.functions[program.code.routine_at(at).index()].set(code.entry());
        }
        self.known.entry(EntryKey::new(at, arrival)).or_default().push(code.clone());
        Some(code)
    }

    /// Frequent switches between the tiers make the surrounding code hotter, because compiling it would end them.
    fn count_tier_switch(&mut self, request: &EntryRequest) {
        self.tier_switches += 1;
        if self.tier_switches == SAMPLE_PERIOD {
            self.tier_switches = 0;
            self.cache.credit(request.program, request.from, f64::from(SAMPLE_PERIOD) * TIER_SWITCH_COST);
        }
    }
}

impl CompiledEntry {
    /// How many values its frame must have room for.
    pub fn room(&self) -> usize {
        self.room
    }

    /// Runs the code. A function drops its locals even if it fails. Code entered by on-stack replacement that fails
    /// leaves the frame with its locals and its return link.
    ///
    /// # Safety
    /// The [`Jit`] that made this entry must be alive, and belong to the frame's interpreter, which nothing else may
    /// use during the call. The frame must be as it was at the request, with no operands, and have room for `room`
    /// values.
    pub unsafe fn run(self, frame: EntryFrame) -> Fallible<JitExit> {
        // `find_entry` has checked the machine stack. Compiled code repeats that check from a deeper frame, so the
        // limit is moved, if need be, to leave room for the first function.
        let stack_limit = self.stack_limit.min(StackLimit::after(MAX_JIT_FRAME));
        // SAFETY: the caller lends the interpreter for the whole call, and its `Jit` keeps the function table alive.
        let mut context = unsafe { JitContext::new(&frame, self.functions, stack_limit) };
        // SAFETY: the frame meets the code's assumptions and has room. So a function's entry guards pass, and it never
        // reads the placeholder callee.
        let words = unsafe { (self.entry)(&mut context, frame.frame, Callee { function: 0, count: 0 }) }.into_words();
        if words.high != 0 && !self.is_function {
            return Ok(JitExit::Resume { at: Address(words.low as u32), depth: words.high as usize });
        }
        // SAFETY: the words mark a failure, or are a function's result, which the caller now owns.
        match unsafe { words.into_value() } {
            Some(result) => Ok(JitExit::Returned(result)),
            None => Err(context.take_stop()),
        }
    }
}
