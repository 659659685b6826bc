//! The state of a run that its main rules can see, in a form that other threads can copy.

use super::portable::Portable;
use crate::bytecode::{Sharing, Slot, Special};
use crate::record::{PortableSplitter, Terminator};
use crate::runtime::operands::Pace;
use crate::runtime::state::Runtime;
use crate::value::{Nature, NumberFormat, Value};

/// The most output that one chunk may make. A program that makes more is left to the main thread, which streams it.
const MAX_OUTPUT: usize = 3 << 20;

/// The settings are taken as they were worked out. Reading their variables again could give others.
pub struct Snapshot {
    variables: Vec<(Slot, Portable)>,
    /// NR and FNR.
    counters: [f64; 2],
    splitter: PortableSplitter,
    terminator: u8,
    conversion_format: NumberFormat,
    output_format: NumberFormat,
    ignore_case: bool,
}

impl Snapshot {
    /// `None` if a worker could not stand in for this run, or if there are over `budget` array elements to copy.
    pub fn of(runtime: &Runtime, sharing: &Sharing, mut budget: usize) -> Option<Snapshot> {
        use Special::*;
        let variables = &runtime.variables;
        let Terminator::Byte(terminator) = *runtime.separators.terminator() else { return None };
        let counters = [Nr, Fnr].map(|counter| variables.special(counter).raw_number());
        // A reduction may count on `NR == 1` being over, and on counting being exact.
        let are_counters_usable = counters.iter().all(|counter| (1.0..1e15).contains(counter));
        let is_sorted = variables.process_setting(&[b"sorted_in"], &runtime.convert).is_some();
        if !are_counters_usable || is_sorted {
            return None;
        }
        let unnamed = [Ofs, Ors, Subsep, Fs, Fpat].map(Special::slot);
        let copy = |&slot: &Slot| Some((slot, Portable::new(variables.get(slot), &mut budget)?));
        let copies = unnamed.iter().chain(&sharing.shared).map(copy).collect::<Option<_>>()?;
        sharing.shared.iter().all(|&slot| is_settled(variables.get(slot), sharing)).then(|| Snapshot {
            variables: copies,
            counters,
            splitter: PortableSplitter::of(runtime.separators.splitter()),
            terminator,
            conversion_format: runtime.convert.format.clone(),
            output_format: runtime.printer.number_format().clone(),
            ignore_case: runtime.convert.ignore_case,
        })
    }

    /// Makes a new runtime a worker for the run that this was taken of.
    pub(super) fn restore(&self, runtime: &mut Runtime) {
        for (slot, value) in &self.variables {
            *runtime.variables.get_mut(*slot) = value.to_value();
        }
        runtime.set_splitter(self.splitter.to_splitter());
        runtime.convert.format = self.conversion_format.clone();
        runtime.convert.ignore_case = self.ignore_case;
        runtime.printer.set_number_format(self.output_format.clone());
        runtime.streams.become_worker(Terminator::Byte(self.terminator), MAX_OUTPUT);
        runtime.operands.note_record(Pace::Quick);
    }

    /// Sets NR and FNR to what they are this many records on.
    pub(super) fn set_counters(&self, runtime: &mut Runtime, records: usize) {
        for (counter, first) in [Special::Nr, Special::Fnr].into_iter().zip(self.counters) {
            runtime.variables.put(counter, Value::number(first + records as f64));
        }
    }
}

/// Whether reading a value cannot decide what it, or an element of it, is. A worker could not report that.
fn is_settled(value: &Value, sharing: &Sharing) -> bool {
    let Some(array) = value.as_array() else { return true };
    let array = array.borrow();
    let is_element_settled =
        |element: &Value| !(sharing.nested && element.is_untyped()) && is_settled(element, sharing);
    array.nature == Nature::Array && array.iter().all(|(_, element)| is_element_settled(element))
}
