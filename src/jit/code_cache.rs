//! The machine code of one run, and the heat that earns it. All the run's threads share one.

use super::backend::{Assumptions, Backend, Refusal, Unit};
use super::hotness::{Arrival, Heat, Urgency};
use super::translate::Target;
use crate::bytecode::{Address, Program};
use foldhash::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

/// Where a unit starts. The first instruction of a function can also be the head of a loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Door {
    address: u32,
    is_call: bool,
}

impl Door {
    pub fn new(at: Address, arrival: Arrival) -> Door {
        Door { address: at.0, is_call: arrival != Arrival::Jump }
    }
}

/// What an interpreter tells of an instruction that it keeps coming to.
pub struct Request<'r> {
    pub target: Target<'r>,
    pub at: Address,
    pub arrival: Arrival,
    /// What machine code would have saved since the last request.
    pub saving: f64,
    pub urgency: Urgency,
}

#[derive(Default)]
enum Compiler {
    #[default]
    Unloaded,
    Ready(Box<Backend>),
    Unsupported,
}

#[derive(Default)]
struct Shelves {
    compiler: Compiler,
    heat: Heat,
    /// The first unit for a door has assumptions. If they fail, it gets a second that has none.
    units: HashMap<Door, Vec<Arc<Unit>>>,
    too_large: HashSet<Door>,
}

/// A thread that finds it busy, because another is compiling, goes on interpreting.
#[derive(Clone, Default)]
pub struct Library(Arc<Mutex<Shelves>>);

impl Library {
    /// A unit that can start here and now, if there is one or it is time to make one.
    pub(super) fn unit_for(&self, request: Request) -> Option<Arc<Unit>> {
        let is_forced = matches!(request.urgency, Urgency::Forced);
        let mut shelves = if is_forced { self.0.lock().ok()? } else { self.0.try_lock().ok()? };
        let door = Door::new(request.at, request.arrival);
        let made = shelves.units.get(&door).map_or(&[][..], Vec::as_slice);
        if let Some(unit) = made.iter().find(|unit| unit.accepts(request.target.sample)) {
            return Some(unit.clone());
        }
        let assumptions = if made.is_empty() { Assumptions::Sampled } else { Assumptions::None };
        shelves.make(door, request, assumptions)
    }

    pub(super) fn credit(&self, program: &Program, at: Address, saving: f64) {
        if let Ok(mut shelves) = self.0.try_lock() {
            shelves.heat.credit(&program.code, at, saving);
        }
    }
}

impl Shelves {
    fn make(&mut self, door: Door, mut request: Request, assumptions: Assumptions) -> Option<Arc<Unit>> {
        if matches!(self.compiler, Compiler::Unsupported) || self.too_large.contains(&door) {
            return None;
        }
        let code = &request.target.program.code;
        if let Urgency::IfRepaid { is_first, .. } = &mut request.urgency {
            *is_first = matches!(self.compiler, Compiler::Unloaded);
        }
        self.heat.credit(code, request.at, request.saving);
        let extent = self.heat.choose(code, request.at, request.arrival, request.urgency)?;
        if let Compiler::Unloaded = self.compiler {
            self.compiler = Backend::new().map_or(Compiler::Unsupported, |backend| Compiler::Ready(backend.into()));
        }
        let Compiler::Ready(backend) = &mut self.compiler else { return None };
        match backend.compile(request.target, &extent, assumptions).map(Arc::new) {
            Ok(unit) => {
                self.units.entry(door).or_default().push(unit.clone());
                return Some(unit);
            }
            Err(Refusal::TooLarge) => _ = self.too_large.insert(door),
            Err(Refusal::Unsupported) => self.compiler = Compiler::Unsupported,
        }
        None
    }
}
