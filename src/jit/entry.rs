//! One VM's side of native code: the units that it knows, and the way into them.

use super::abi::{Callee, Context, Entry, Failed, Host};
use super::backend::Unit;
use super::code_cache::{Door, Library, Request};
use super::hotness::{Arrival, CROSSING, Outlook, Urgency, saving_from};
use super::intrinsics;
use super::translate::{Sample, Target};
use crate::bytecode::{Address, Program};
use crate::runtime::{Fallible, NativeUse, Runtime, Settings};
use crate::value::Value;
use foldhash::HashMap;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// The library hears of about one arrival in this many.
const PERIOD: u16 = 2048;
/// Outside a worker, no chunk is ever unwanted.
static NEVER: AtomicUsize = AtomicUsize::new(usize::MAX);

/// An interpreter's arrival at an instruction whose count has run out.
pub struct Visit<'v> {
    pub program: &'v Program,
    pub settings: &'v Settings,
    pub at: Address,
    pub arrival: Arrival,
    /// How many arrivals the count stood for.
    pub arrivals: u16,
    /// The instruction whose loop or function would be spared this visit by being compiled.
    pub from: Address,
    pub globals: &'v [Value],
    pub locals: &'v [Value],
}

/// What a unit runs on.
pub struct Footing<'f, 'a> {
    pub host: *mut (dyn Host + 'f),
    /// The host's own.
    pub runtime: *mut Runtime<'a>,
    /// The frame's first local, and the end of the room that follows.
    pub frame: *mut Value,
    pub limit: *mut Value,
    /// How many values the frames before it hold.
    pub below: usize,
}

/// How a unit has ended.
pub enum Exit {
    /// The function has dropped its locals.
    Returned(Value),
    /// The frame holds `depth` values, and the interpreter goes on at `at`.
    Left { at: Address, depth: usize },
}

/// A unit that is ready to run, for as long as its tier lasts.
#[derive(Clone, Copy)]
pub struct Ready {
    entry: Entry,
    is_function: bool,
    /// How many values its frame must have room for.
    pub room: usize,
    functions: *const Cell<Entry>,
    floor: usize,
}

#[derive(Default)]
pub struct Tier {
    library: Library,
    known: HashMap<Door, Vec<Arc<Unit>>>,
    /// By `FunctionId`. It is filled when the first unit is found, and never moves after that.
    functions: Box<[Cell<Entry>]>,
    /// The lowest address on the machine's stack at which a unit may start.
    floor: Option<usize>,
    crossings: u16,
    /// Picks the visits that the library hears of, where counts are short.
    lottery: u32,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}

impl Tier {
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// Joins the run of another VM, before running anything.
    pub fn share(&mut self, library: &Library) {
        self.library = library.clone();
    }

    /// The unit that should take over, if any.
    pub fn visit(&mut self, visit: Visit, outlook: impl FnOnce() -> Outlook) -> Option<Ready> {
        let floor = *self.floor.get_or_insert_with(|| stack_address().saturating_sub(crate::io::stack::FOR_NATIVE));
        if visit.settings.native_use(visit.program) == NativeUse::Never || stack_address() <= floor {
            return None;
        }
        let sample = Sample { globals: visit.globals, locals: visit.locals };
        let door = Door::new(visit.at, visit.arrival);
        let known = self.known.get(&door).and_then(|units| units.iter().find(|unit| unit.accepts(sample)));
        let parts = |unit: &Unit| (unit.entry(), unit.room());
        let (entry, room) = match known.map(|unit| parts(unit)) {
            Some(known) => known,
            None if !self.is_due(&visit) => return None,
            None => parts(&*self.ask_library(&visit, sample, outlook())?),
        };
        self.note_crossing(&visit);
        Some(Ready {
            entry,
            is_function: visit.arrival != Arrival::Jump,
            room,
            functions: self.functions.as_ptr(),
            floor,
        })
    }

    fn is_due(&mut self, visit: &Visit) -> bool {
        self.lottery = self.lottery.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        visit.settings.native_use(visit.program) != NativeUse::WhenRepaid
            || (self.lottery >> 16) as u16 % PERIOD < visit.arrivals
    }

    #[inline(never)]
    fn ask_library(&mut self, visit: &Visit, sample: Sample, outlook: Outlook) -> Option<Arc<Unit>> {
        let &Visit { program, at, arrival, .. } = visit;
        let crossing = if arrival == Arrival::CallFromNative { CROSSING } else { 0.0 };
        let saving = f64::from(PERIOD) * (saving_from(&program.code, at) + crossing);
        let urgency = match visit.settings.native_use(visit.program) {
            NativeUse::After(_) => Urgency::Forced,
            _ => Urgency::IfRepaid { outlook, is_first: false },
        };
        let target = Target { program, sample, polls: visit.settings.interrupt.is_some() };
        let unit = self.library.unit_for(Request { target, at, arrival, saving, urgency })?;
        if self.functions.is_empty() {
            self.functions =
                program.code.routines().iter().map(|_| Cell::new(intrinsics::interpret as Entry)).collect();
        }
        // A later unit assumes less, and so takes the place of an earlier one.
        if arrival != Arrival::Jump {
            self.functions[program.code.routine_at(at).index()].set(unit.entry());
        }
        self.known.entry(Door::new(at, arrival)).or_default().push(unit.clone());
        Some(unit)
    }

    /// Frequent crossings are a reason to compile more.
    fn note_crossing(&mut self, visit: &Visit) {
        self.crossings += 1;
        if self.crossings == PERIOD {
            self.crossings = 0;
            self.library.credit(visit.program, visit.from, f64::from(PERIOD) * CROSSING);
        }
    }
}

impl Ready {
    /// If a stretch fails, its frame is left with its locals and its link. A function drops its locals in any case.
    ///
    /// # Safety
    /// The frame must be as it was at the visit, with no operands and with `room` values up to the limit. Nothing else
    /// may use the host meanwhile.
    pub unsafe fn run(self, Footing { host, runtime, frame, limit, below }: Footing) -> Fallible<Exit> {
        // SAFETY: as promised.
        let (globals, chunk) = unsafe { ((*runtime).variables.as_mut_ptr(), (*runtime).journal.chunk()) };
        // SAFETY: likewise.
        let interrupt = unsafe { (*runtime).settings.interrupt.as_ref() };
        let (chunk, unwanted) = chunk.unwrap_or((0, &NEVER));
        let mut context = Context {
            runtime,
            host,
            globals,
            functions: self.functions,
            origin: frame.wrapping_sub(below),
            limit,
            // The visit has checked the machine's stack, so the first function must not turn back.
            floor: self.floor.min(stack_address() - crate::io::stack::NATIVE_FRAME),
            chunk,
            unwanted,
            interrupt: interrupt.map_or(std::ptr::null(), Arc::as_ptr),
            failure: Failed::default(),
        };
        // SAFETY: as promised. A function whose checks the visit has made never looks at its callee.
        let words = unsafe { (self.entry)(&mut context, frame, Callee { function: 0, count: 0 }) };
        if words.high != 0 && !self.is_function {
            return Ok(Exit::Left { at: Address(words.low as u32), depth: words.high as usize });
        }
        // SAFETY: a function gives up its result.
        unsafe { words.into_value() }.map(Exit::Returned).ok_or_else(|| context.take_stop())
    }
}
