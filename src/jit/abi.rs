//! What machine code and the functions that it calls share: the VM that they run on, and the way that they fail.

use crate::analysis::CallChain;
use crate::bytecode::{Access, Address, FunctionId, Op, Slot};
use crate::runtime::{Fallible, Runtime, Stop, fetch};
use crate::value::{Value, Words};
use std::any::Any;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// What only the VM can do, because it may run bytecode.
pub trait Host {
    fn control(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value>;

    fn call_builtin_by_name(&mut self, operands: &[Value]) -> Fallible<Value>;

    fn begin_loop(&mut self, array: &Value) -> Fallible;

    fn next_record(&mut self) -> Fallible<bool>;

    /// Calls a function in the interpreter, as if `below` values lay beneath its arguments. It takes those.
    fn interpret(&mut self, function: FunctionId, arguments: &mut [Value], below: usize) -> Fallible<Value>;
}

/// Which function is called, and with how many arguments.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Callee {
    pub function: u32,
    pub count: u32,
}

impl Callee {
    /// The register that it is passed in.
    pub fn bits(self) -> i64 {
        i64::from(self.count) << 32 | i64::from(self.function)
    }
}

/// The start of a unit. Its second argument is the first local of its frame. A function takes over its locals and
/// returns its value. A stretch returns where the interpreter goes on, and with how many operands.
pub type Entry = unsafe extern "C" fn(&mut Context, *mut Value, Callee) -> Words;

enum Failure {
    Stop(Box<Stop>),
    /// It cannot unwind through machine code, and so is carried to the other side.
    Panic(Box<dyn Any + Send>),
}

pub struct Context<'c, 'a> {
    pub runtime: *mut Runtime<'a>,
    /// The VM that holds that runtime.
    pub host: *mut (dyn Host + 'c),
    pub globals: *mut Value,
    /// The code of each function, by `FunctionId`.
    pub functions: *const Cell<Entry>,
    /// Where the VM's stack would start, if its earlier pieces lay before the present one.
    pub origin: *const Value,
    /// The end of the room in the present piece.
    pub limit: *mut Value,
    /// No function starts below this address on the machine's stack.
    pub floor: usize,
    /// A worker gives up when its chunk is no longer before the first that is not wanted.
    pub chunk: usize,
    pub unwanted: *const AtomicUsize,
    /// Null in a run that cannot be interrupted.
    pub interrupt: *const AtomicBool,
    pub failure: Failed,
}

#[derive(Default)]
pub struct Failed(Option<Failure>);

/// A variable whose type machine code had yet to check, though the interpreter would have.
pub struct Unchecked {
    /// Where it lies, and what its own function calls it.
    pub slot: Slot,
    pub name: Slot,
    pub access: Access,
    pub at: Address,
}

/// A place in machine code that can fail.
pub struct Site {
    pub at: Address,
    pub calls: CallChain,
    /// In the interpreter's order.
    pub unchecked: Vec<Unchecked>,
    /// The positions in the frame of the values that must be dropped.
    pub owned: Vec<usize>,
}

impl<'a> Context<'_, 'a> {
    /// Runs `body`, and notes how it fails.
    #[inline(always)]
    fn guard(&mut self, body: impl FnOnce() -> Fallible<Value>) -> Words {
        let failure = match catch_unwind(AssertUnwindSafe(body)) {
            Ok(Ok(value)) => return value.into(),
            Ok(Err(stop)) => Failure::Stop(stop),
            Err(panic) => Failure::Panic(panic),
        };
        self.fail(failure)
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, failure: Failure) -> Words {
        self.failure.0 = Some(failure);
        Words::NONE
    }

    #[inline(always)]
    pub fn with_runtime(&mut self, body: impl FnOnce(&mut Runtime<'a>) -> Fallible<Value>) -> Words {
        // SAFETY: the VM is lent to the context, which hands out one reference into it at a time.
        let runtime = unsafe { &mut *self.runtime };
        self.guard(|| body(runtime))
    }

    #[inline(always)]
    pub fn with_host(&mut self, body: impl FnOnce(&mut dyn Host) -> Fallible<Value>) -> Words {
        // SAFETY: as for the runtime.
        let host = unsafe { &mut *self.host };
        self.guard(|| body(host))
    }

    /// Why a unit returned no value.
    pub fn take_stop(&mut self) -> Box<Stop> {
        match self.failure.0.take().expect("a unit that fails says why") {
            Failure::Stop(stop) => stop,
            Failure::Panic(panic) => resume_unwind(panic),
        }
    }

    /// Gives an error its place. If a check that was put off would have failed, that is the error instead.
    ///
    /// # Safety
    /// `frame` must be the one that the site's unit runs on.
    pub unsafe fn place_error(&mut self, site: &Site, frame: *mut Value) {
        let Some(Failure::Stop(stop)) = &mut self.failure.0 else { return };
        let is_new = matches!(**stop, Stop::Error { at: None, .. });
        let check = |unchecked: &Unchecked| {
            let start = if unchecked.slot.is_local() { frame } else { self.globals };
            // SAFETY: the verifier proved that the slot exists.
            let variable = unsafe { &mut *start.add(unchecked.slot.index()) };
            Some((fetch(variable, unchecked.access, Some(unchecked.name)).err()?, unchecked.at))
        };
        match site.unchecked.iter().filter(|_| is_new).find_map(check) {
            Some((earlier, at)) => *stop = earlier.placed(at),
            None => stop.place(site.at),
        }
        site.calls.iter().rev().flatten().for_each(|&call| stop.place(call));
    }
}

/// An operand where it lies. If the address has `OWNED` added, the callee drops the value.
#[repr(transparent)]
pub struct Argument(*mut Value);

impl Argument {
    pub const OWNED: usize = 1;

    #[inline(always)]
    fn address(&self) -> *mut Value {
        self.0.map_addr(|address| address & !Argument::OWNED)
    }

    /// Otherwise it is a variable or a constant, which may be an array or untyped.
    #[inline(always)]
    pub fn is_owned(&self) -> bool {
        self.0.addr() & Argument::OWNED != 0
    }

    #[inline(always)]
    pub fn into_value(mut self) -> Value {
        if self.is_owned() { std::mem::take(&mut *self) } else { self.clone() }
    }
}

impl Deref for Argument {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        // SAFETY: only machine code makes an argument, from a value that lasts until the call returns.
        unsafe { &*self.address() }
    }
}

impl DerefMut for Argument {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Value {
        // SAFETY: likewise. Two arguments may be one variable, so no intrinsic changes one while it refers to another.
        unsafe { &mut *self.address() }
    }
}

impl Drop for Argument {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_owned() {
            // SAFETY: the code that made the argument has given the value up.
            unsafe { self.address().drop_in_place() };
        }
    }
}

/// Neighbouring values in a frame, which the callee drops.
#[repr(C)]
pub struct Values {
    first: *mut Value,
    count: usize,
}

impl Values {
    /// # Safety
    /// The values must be initialised, and no one else may use them again.
    pub unsafe fn new(first: *mut Value, count: usize) -> Values {
        Values { first, count }
    }
}

impl Deref for Values {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        // SAFETY: the values are initialised, and this owns them.
        unsafe { std::slice::from_raw_parts(self.first, self.count) }
    }
}

impl DerefMut for Values {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        // SAFETY: likewise.
        unsafe { std::slice::from_raw_parts_mut(self.first, self.count) }
    }
}

impl Drop for Values {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: likewise.
        unsafe { std::ptr::drop_in_place(&mut **self) };
    }
}
