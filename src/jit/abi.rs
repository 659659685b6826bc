//! The ABI between compiled code and Rust: the types that both sides read.
//!
//! Compiled code starts at an [`Entry`], and passes its [`JitContext`] to every intrinsic that it calls. Operands
//! travel as an [`OperandRef`] or as [`OwnedValues`], and results as a [`CallResult`].
//!
//! Neither an error nor a panic can unwind through machine code. The context stores it, the result says "failed", and
//! each compiled function then cleans up its frame as its [`ErrorSite`] describes, and returns "failed" in turn.

#![allow(unsafe_code)]

use crate::analysis::InlineStack;
use crate::bytecode::{Access, Address, Op, RoutineId, Slot};
use crate::runtime::{Fallible, IgnoredRange, Runtime, Stop, fetch};
use crate::sys::executable::StackLimit;
use crate::value::{Value, ValueWords};
use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::offset_of;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The operations that compiled code needs from the VM rather than from the runtime, because they may run bytecode.
pub trait Interpreter {
    /// Runs an instruction that depends on the phase or may run bytecode, such as `exit`, plain `getline` or `asort`.
    fn control(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value>;

    /// Calls a built-in function indirectly. The operands are its name and its arguments.
    fn call_builtin_by_name(&mut self, operands: &[Value]) -> Fallible<Value>;

    /// Starts `for (key in array)`, which may sort the keys with an awk function.
    fn begin_loop(&mut self, array: &Value) -> Fallible;

    /// Reads the next record, which may run ENDFILE and BEGINFILE rules. Returns whether there is one.
    fn next_record(&mut self) -> Fallible<bool>;

    /// Interprets a function, and takes its arguments. `below` values already count towards the limit on call depth.
    fn interpret(&mut self, function: RoutineId, arguments: &mut [Value], below: usize) -> Fallible<Value>;
}

/// Which function is called, and with how many arguments. A call that falls back to the interpreter needs both.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Callee {
    pub function: u32,
    pub count: u32,
}

impl Callee {
    /// The contents of the register in which it is passed.
    pub fn bits(self) -> u64 {
        u64::from(self.count) << 32 | u64::from(self.function)
    }
}

/// The entry point of compiled code. The pointer is to the first local of its frame.
///
/// A function takes ownership of its locals, and returns its value. Code entered by on-stack replacement returns no
/// value: its low word is the address at which the interpreter resumes, and its high word the depth of the frame.
pub type Entry = unsafe extern "C" fn(&mut JitContext, *mut Value, Callee) -> CallResult<Value>;

/// A `T` in the two result registers, or a high word of zero if the call has failed.
#[repr(transparent)]
pub struct CallResult<T>(ValueWords, PhantomData<T>);

impl<T> CallResult<T> {
    pub const FAILED: CallResult<T> = CallResult(ValueWords::NONE, PhantomData);

    #[inline(always)]
    pub fn has_failed(&self) -> bool {
        self.0.high == 0
    }

    #[inline(always)]
    pub fn into_words(self) -> ValueWords {
        self.0
    }
}

impl CallResult<bool> {
    /// True if the call has succeeded with `false`.
    #[inline(always)]
    pub fn is_false(&self) -> bool {
        self.0.low == 0 && !self.has_failed()
    }
}

impl<T: Encode> From<T> for CallResult<T> {
    #[inline(always)]
    fn from(result: T) -> CallResult<T> {
        CallResult(result.encode().into(), PhantomData)
    }
}

/// A type that an intrinsic may return. It travels as a value, whose high word is never zero.
pub trait Encode {
    fn encode(self) -> Value;
}

impl Encode for Value {
    #[inline(always)]
    fn encode(self) -> Value {
        self
    }
}

impl Encode for () {
    #[inline(always)]
    fn encode(self) -> Value {
        Value::UNASSIGNED
    }
}

/// The low word is the integer 0 or 1, so that compiled code can branch on it.
impl Encode for bool {
    #[inline(always)]
    fn encode(self) -> Value {
        Value::number(f64::from_bits(self.into()))
    }
}

impl Encode for f64 {
    #[inline(always)]
    fn encode(self) -> Value {
        Value::number(self)
    }
}

impl Encode for usize {
    #[inline(always)]
    fn encode(self) -> Value {
        Value::count(self)
    }
}

/// The VM and the stack frame on which compiled code runs.
pub struct EntryFrame<'f, 'a> {
    pub interpreter: *mut (dyn Interpreter + 'f),
    /// The runtime inside that interpreter.
    pub runtime: *mut Runtime<'a>,
    /// The frame's first local.
    pub frame: *mut Value,
    /// The end of the space that is allocated for this frame and its callees.
    pub limit: *mut Value,
    /// How many values the callers' frames hold.
    pub below: usize,
}

enum Unwinding {
    Stop(Box<Stop>),
    /// Caught in an intrinsic, and resumed once the machine code has returned.
    Panic(Box<dyn Any + Send>),
}

/// Stands for the first cancelled chunk outside a worker, where none is ever cancelled.
static NEVER_CANCELLED: AtomicUsize = AtomicUsize::new(usize::MAX);

/// All that compiled code knows about the VM that runs it. It borrows that VM exclusively.
pub struct JitContext<'c, 'a> {
    runtime: *mut Runtime<'a>,
    /// The VM that contains `runtime`. The two overlap, so only one of them is a reference at any time.
    interpreter: *mut (dyn Interpreter + 'c),
    globals: *mut Value,
    /// The entry point of each function, by `RoutineId`.
    functions: *const Cell<Entry>,
    /// Where the value stack would start if its earlier segments lay just before the current one. Never dereferenced.
    stack_origin: *const Value,
    /// The end of the current segment of the value stack.
    stack_end: *mut Value,
    /// A function that would start beyond this limit is interpreted instead.
    machine_stack_limit: StackLimit,
    /// Cancellation: a worker bails out once `chunk >= first_cancelled`.
    chunk: usize,
    first_cancelled: *const AtomicUsize,
    /// In a worker: a range for each reduction of its plan, by `ReductionId`.
    ignored_ranges: *const IgnoredRange,
    /// Null in a run that cannot be interrupted.
    interrupt: *const AtomicBool,
    unwinding: Option<Unwinding>,
}

impl<'c, 'a> JitContext<'c, 'a> {
    // The offsets of the fields that compiled code loads.
    pub const RUNTIME: usize = offset_of!(JitContext, runtime);
    pub const GLOBALS: usize = offset_of!(JitContext, globals);
    pub const FUNCTIONS: usize = offset_of!(JitContext, functions);
    pub const STACK_END: usize = offset_of!(JitContext, stack_end);
    pub const MACHINE_STACK_LIMIT: usize = offset_of!(JitContext, machine_stack_limit);
    pub const CHUNK: usize = offset_of!(JitContext, chunk);
    pub const FIRST_CANCELLED: usize = offset_of!(JitContext, first_cancelled);
    pub const IGNORED_RANGES: usize = offset_of!(JitContext, ignored_ranges);
    pub const INTERRUPT: usize = offset_of!(JitContext, interrupt);

    /// # Safety
    /// While the context lives, the interpreter and the runtime of `frame` must be valid and be used only through it,
    /// and `functions` must point to an entry for each routine of that runtime's program.
    #[inline(always)]
    pub unsafe fn new(
        frame: &EntryFrame<'c, 'a>,
        functions: *const Cell<Entry>,
        machine_stack_limit: StackLimit,
    ) -> JitContext<'c, 'a> {
        // SAFETY: the caller guarantees that the runtime is valid and not otherwise in use.
        let runtime = unsafe { &mut *frame.runtime };
        let globals = runtime.core.variables.as_mut_ptr();
        let ignored_ranges = runtime.worker.log().ignored_ranges();
        let (chunk, first_cancelled) = runtime.worker.chunk().unwrap_or((0, &NEVER_CANCELLED));
        JitContext {
            runtime: frame.runtime,
            interpreter: frame.interpreter,
            globals,
            functions,
            stack_origin: frame.frame.wrapping_sub(frame.below),
            stack_end: frame.limit,
            machine_stack_limit,
            chunk,
            first_cancelled,
            ignored_ranges,
            interrupt: runtime.core.settings.interrupt.as_ref().map_or(std::ptr::null(), Arc::as_ptr),
            unwinding: None,
        }
    }

    /// Runs `body`, and stores its error or panic.
    #[inline(always)]
    fn catch<T: Encode>(&mut self, body: impl FnOnce() -> Fallible<T>) -> CallResult<T> {
        let unwinding = match catch_unwind(AssertUnwindSafe(body)) {
            Ok(Ok(result)) => return result.into(),
            Ok(Err(stop)) => Unwinding::Stop(stop),
            Err(panic) => Unwinding::Panic(panic),
        };
        CallResult(self.fail(unwinding), PhantomData)
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, unwinding: Unwinding) -> ValueWords {
        self.unwinding = Some(unwinding);
        ValueWords::NONE
    }

    #[inline(always)]
    pub fn runtime(&self) -> &Runtime<'a> {
        // SAFETY: `new` requires a valid runtime that only the context uses, and `&self` rules out a mutable borrow.
        unsafe { &*self.runtime }
    }

    /// Runs `body` on the runtime, and stores its error or panic.
    #[inline(always)]
    pub fn with_runtime<T: Encode>(&mut self, body: impl FnOnce(&mut Runtime<'a>) -> Fallible<T>) -> CallResult<T> {
        // SAFETY: `new` requires a valid runtime that only the context uses, and `&mut self` rules out other borrows.
        let runtime = unsafe { &mut *self.runtime };
        self.catch(|| body(runtime))
    }

    /// Runs `body` on the VM, and stores its error or panic.
    #[inline(always)]
    pub fn with_interpreter<T: Encode>(
        &mut self,
        body: impl FnOnce(&mut dyn Interpreter) -> Fallible<T>,
    ) -> CallResult<T> {
        // SAFETY: `new` requires a valid VM that only the context uses, and `&mut self` rules out other borrows.
        let interpreter = unsafe { &mut *self.interpreter };
        self.catch(|| body(interpreter))
    }

    /// The address of a variable, given the first local of its frame.
    #[inline(always)]
    pub fn variable_address(&self, slot: Slot, locals: *mut Value) -> *mut Value {
        let base = if slot.is_local() { locals } else { self.globals };
        base.wrapping_add(slot.index())
    }

    /// How many values lie below `frame`, in all the segments of the value stack.
    #[inline(always)]
    pub fn values_below(&self, frame: *const Value) -> usize {
        (frame.addr() - self.stack_origin.addr()) / size_of::<Value>()
    }

    /// True if the value stack has room for `count` values from `first` on, and one more.
    #[inline(always)]
    pub fn has_room(&self, first: *mut Value, count: usize) -> bool {
        first.wrapping_add(count) < self.stack_end
    }

    /// # Safety
    /// `function` must belong to the running program.
    #[inline(always)]
    pub unsafe fn entry_of(&self, function: RoutineId) -> Entry {
        // SAFETY: `new` requires a table with an entry for each routine, and the caller names one of them.
        unsafe { (*self.functions.add(function.index())).get() }
    }

    /// Takes the error with which compiled code has failed, or resumes the panic.
    pub fn take_stop(&mut self) -> Box<Stop> {
        match self.unwinding.take().expect("compiled code that fails stores the reason") {
            Unwinding::Stop(stop) => stop,
            Unwinding::Panic(panic) => resume_unwind(panic),
        }
    }

    /// Adds the site's position and inlined calls to the stored error. If a deferred type check fails, its error
    /// replaces the stored one, because the interpreter would have reported it first.
    ///
    /// # Safety
    /// `frame` must be the frame of the compiled code that contains the site, and no variable may be borrowed.
    pub unsafe fn locate_error(&mut self, site: &ErrorSite, frame: *mut Value) {
        let mut earlier_error = None;
        if matches!(&self.unwinding, Some(Unwinding::Stop(stop)) if matches!(**stop, Stop::Error { at: None, .. })) {
            for check in &site.deferred_checks {
                // SAFETY: the verifier proved that the slot exists, and the caller guarantees that it is not borrowed.
                let variable = unsafe { &mut *self.variable_address(check.slot, frame) };
                if let Err(error) = fetch(variable, check.access, Some(check.name)) {
                    earlier_error = Some(error.with_address(check.at));
                    break;
                }
            }
        }
        let Some(Unwinding::Stop(stop)) = &mut self.unwinding else { return };
        match earlier_error {
            Some(error) => *stop = error,
            None => stop.record_address(site.at),
        }
        for &call in site.calls.iter().rev().flatten() {
            stop.record_address(call);
        }
    }
}

/// A variable's type check (scalar or array) that the interpreter would have made by now, and compiled code has not.
pub struct DeferredCheck {
    /// The variable's slot in the outermost frame.
    pub slot: Slot,
    /// Its slot in its own function, which may be inlined. An error message takes the name from this.
    pub name: Slot,
    pub access: Access,
    /// The instruction that loads it.
    pub at: Address,
}

/// What unwinding needs to know about a call that can fail: its position, and the liveness of the frame's values.
pub struct ErrorSite {
    pub at: Address,
    /// The inlined calls that contain it.
    pub calls: InlineStack,
    /// In the order in which the interpreter makes them.
    pub deferred_checks: Vec<DeferredCheck>,
    /// The positions in the frame of the values that must be dropped.
    pub owned: Vec<usize>,
}

/// A tagged pointer to an operand, which only compiled code creates. It is valid until the intrinsic returns.
///
/// An owned operand is a temporary in its spill slot, and is dropped with this. A borrowed one is a variable or a
/// constant, which may still be untyped or an array. Two borrowed operands may be the same variable.
#[repr(transparent)]
pub struct OperandRef(*mut Value);

impl OperandRef {
    /// The bit in the address that marks an owned operand.
    pub const OWNED: usize = 1;

    #[inline(always)]
    fn address(&self) -> *mut Value {
        self.0.map_addr(|address| address & !OperandRef::OWNED)
    }

    #[inline(always)]
    pub fn is_owned(&self) -> bool {
        self.0.addr() & OperandRef::OWNED != 0
    }

    /// # Safety
    /// While the result is in use, nothing else may access the value: neither another operand, which may be the same
    /// variable, nor the runtime's table of globals.
    #[inline(always)]
    pub unsafe fn value_mut(&mut self) -> &mut Value {
        // SAFETY: the value is valid until the intrinsic returns, and the caller guarantees exclusive access.
        unsafe { &mut *self.address() }
    }

    #[inline(always)]
    pub fn into_value(mut self) -> Value {
        if !self.is_owned() {
            return self.clone();
        }
        // SAFETY: an owned operand is a temporary, to which nothing else points.
        std::mem::take(unsafe { self.value_mut() })
    }
}

impl Deref for OperandRef {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        // SAFETY: compiled code passes the address of a value that is valid until the intrinsic returns.
        unsafe { &*self.address() }
    }
}

impl Drop for OperandRef {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_owned() {
            // SAFETY: compiled code neither uses nor drops an operand that it has passed as owned.
            unsafe { self.address().drop_in_place() };
        }
    }
}

/// Adjacent values in a frame, which are dropped with this.
#[repr(C)]
pub struct OwnedValues {
    first: *mut Value,
    count: usize,
}

impl OwnedValues {
    /// # Safety
    /// The values must be initialised, and nothing else may use or drop them.
    pub unsafe fn new(first: *mut Value, count: usize) -> OwnedValues {
        OwnedValues { first, count }
    }
}

impl Deref for OwnedValues {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        // SAFETY: the values are initialised, and `self` owns them.
        unsafe { std::slice::from_raw_parts(self.first, self.count) }
    }
}

impl DerefMut for OwnedValues {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        // SAFETY: the values are initialised, and `self`, which is borrowed mutably, is their only owner.
        unsafe { std::slice::from_raw_parts_mut(self.first, self.count) }
    }
}

impl Drop for OwnedValues {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: `self` owns the values, and nothing uses them afterwards.
        unsafe { std::ptr::drop_in_place(&mut **self) };
    }
}
