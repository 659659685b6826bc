//! Watchpoints and displays. A watchpoint keeps the last value that it saw, and compares it at every stop point.

use super::breakpoints::Trigger;
use super::debuggee::Debuggee;
use super::values::{Reading, Reference};
use crate::bytecode::RoutineId;
use crate::runtime::definite_array;
use crate::value::Value;

/// A value that is shown at every stop.
pub struct Display {
    pub number: usize,
    pub reference: Reference,
}

/// What a watchpoint compares. As in gawk, an array changes only when its length does.
enum Sample {
    Scalar(Value),
    Array(usize),
    Missing,
}

impl Sample {
    /// `None` if the value is a local that cannot be reached now.
    fn of(reference: &Reference, debuggee: &mut Debuggee) -> Option<Sample> {
        Some(match reference.read(debuggee) {
            Reading::Inaccessible => return None,
            Reading::Missing(_) => Sample::Missing,
            Reading::Value(value) => match definite_array(&value) {
                Some(array) => Sample::Array(array.borrow().len()),
                // A placeholder array is shared, and may yet become an array, so the sample must not hold it.
                None if value.is_array() => Sample::Scalar(Value::UNTYPED),
                None => Sample::Scalar(value.clone()),
            },
        })
    }
}

pub struct Watchpoint {
    pub number: usize,
    pub reference: Reference,
    /// The function whose parameters the condition sees, if the watched variable is one of them.
    pub scope: Option<RoutineId>,
    pub trigger: Trigger,
    last: Sample,
}

impl Watchpoint {
    pub fn new(number: usize, reference: Reference, trigger: Trigger, debuggee: &mut Debuggee) -> Watchpoint {
        let scope = Watchpoint::scope_of(&reference, debuggee);
        let last = Sample::of(&reference, debuggee).unwrap_or(Sample::Missing);
        Watchpoint { number, reference, scope, trigger, last }
    }

    pub fn scope_of(reference: &Reference, debuggee: &Debuggee) -> Option<RoutineId> {
        let index = debuggee.frames.find(reference.frame()?)?;
        Some(debuggee.frames.all()[index].routine)
    }

    /// Takes a new sample. If that differs from the last, returns how the old and the new one are shown.
    pub fn update(&mut self, debuggee: &mut Debuggee) -> Option<(String, String)> {
        let sample = Sample::of(&self.reference, debuggee)?;
        // An untyped variable becomes an empty array when it is fetched for `split` or a subscript. That is only the
        // first half of the change.
        let is_new_array = matches!((&self.last, &sample), (Sample::Scalar(_) | Sample::Missing, Sample::Array(0)));
        if is_new_array && debuggee.frames.has_array_operand() {
            return None;
        }
        let old = std::mem::replace(&mut self.last, sample);
        let is_identical = match (&old, &self.last) {
            (Sample::Scalar(old), Sample::Scalar(new)) => old.identity() == new.identity(),
            (Sample::Array(old), Sample::Array(new)) => old == new,
            (old, new) => matches!((old, new), (Sample::Missing, Sample::Missing)),
        };
        if is_identical {
            return None;
        }
        // Equal values can be stored in different ways, so the text decides.
        let (old, new) = (self.show(&old, debuggee), self.show(&self.last, debuggee));
        (old != new).then_some((old, new))
    }

    fn show(&self, sample: &Sample, debuggee: &mut Debuggee) -> String {
        match sample {
            Sample::Scalar(value) if value.is_missing_field() => "\"\"".into(),
            Sample::Scalar(value) => self.reference.show(value, &debuggee.runtime().core.convert),
            Sample::Array(len) => format!("array, {len} elements"),
            Sample::Missing if self.reference.is_element() => "element not in array".into(),
            Sample::Missing => "no value".into(),
        }
    }
}
