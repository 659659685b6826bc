//! The state of a run that its main rules can see, in a form that other threads can copy.

use super::send_value::SendValue;
use crate::bytecode::{GlobalUsage, Slot, Special};
use crate::input::{ChunkSplitter, Header, IssuedWarnings, RowReader};
use crate::record::SendSplitter;
use crate::runtime::printer::PrintStyle;
use crate::runtime::state::Runtime;
use crate::runtime::tally::JsonStats;
use crate::runtime::written::WrittenHeader;
use crate::value::{ArrayTypeState, NumberCheck, NumberFormat, Value};
use std::sync::Arc;

/// The most output that one chunk may make. A program that makes more is left to the main thread, which streams it.
const MAX_OUTPUT: usize = 12 << 20;

/// The settings are taken as they were worked out. Reading their variables again could give others.
pub struct Snapshot {
    variables: Vec<(Slot, SendValue)>,
    /// What copying those costs, in array elements.
    weight: usize,
    /// NR and FNR.
    counters: [f64; 2],
    splitter: SendSplitter,
    cutter: ChunkSplitter,
    conversion_format: NumberFormat,
    output_format: NumberFormat,
    print_style: PrintStyle,
    ignore_case: bool,
    scrutiny: NumberCheck,
    /// The settings for which assigning the present value again does nothing.
    inert: Vec<Special>,
    /// The name of the current file. A header is written only once some file has been opened.
    file_name: String,
    header: Option<Arc<Header>>,
    written: WrittenHeader,
    has_output_header: bool,
    doubts: IssuedWarnings,
    tally: JsonStats,
}

impl Snapshot {
    /// `None` if a worker could not stand in for this run, or if there are over `budget` array elements to copy.
    pub fn of(runtime: &mut Runtime, sharing: &GlobalUsage, cutter: ChunkSplitter, budget: usize) -> Option<Snapshot> {
        use Special::*;
        if runtime.streams.has_aliased_output() {
            return None;
        }
        let has_output_header = runtime.streams.stdout().has_header;
        let variables = &runtime.variables;
        let counters = [Nr, Fnr].map(|counter| variables.special(counter).raw_number());
        // A reduction may count on `NR == 1` being over, and on counting being exact.
        let are_counters_usable = counters.iter().all(|counter| (1.0..1e15).contains(counter))
            && [Nr, Fnr].iter().all(|&counter| variables.special(counter).is_number());
        let is_sorted = variables.process_setting(&[b"sorted_in"], &runtime.convert).is_some();
        // The program could see when a write fails, or how the last record ended.
        let sees_too_much = (sharing.redirects_output && runtime.program.uses(Errno))
            || (cutter.csv_separator.is_some() && runtime.program.uses(Rt));
        if !are_counters_usable || is_sorted || sees_too_much || runtime.columns.foreign().is_some() {
            return None;
        }
        let unnamed = [Ofs, Ors, Subsep, Fs, Fpat, Environ].map(Special::slot);
        let named = || sharing.read_only.iter().chain(&sharing.partitioned);
        let mut left = budget;
        let copy = |&slot: &Slot| Some((slot, SendValue::new(variables.get(slot), &mut left)?));
        let copies = unnamed.iter().chain(named()).map(copy).collect::<Option<_>>()?;
        let is_array_or_unused = |&slot: &Slot| variables.get(slot).is_untyped() || variables.get(slot).is_array();
        let is_fit = named().all(|&slot| is_settled(variables.get(slot), sharing))
            && sharing.partitioned.iter().all(is_array_or_unused);
        is_fit.then(|| Snapshot {
            variables: copies,
            weight: budget - left,
            counters,
            splitter: SendSplitter::of(runtime.separators.splitter()),
            cutter,
            conversion_format: runtime.convert.format.clone(),
            output_format: runtime.printer.number_format().clone(),
            print_style: runtime.printer.style(),
            ignore_case: runtime.convert.ignore_case,
            scrutiny: runtime.convert.number_check(),
            inert: runtime.inert_settings(),
            file_name: runtime.operands.name().into(),
            header: runtime.columns.main().cloned(),
            written: runtime.written.clone(),
            has_output_header,
            doubts: runtime.streams.doubts().clone(),
            tally: runtime.tally.fresh(),
        })
    }

    pub fn weight(&self) -> usize {
        self.weight
    }

    pub(super) fn inert_settings(&self) -> &[Special] {
        &self.inert
    }

    /// Makes a new runtime a worker for the run that this was taken of.
    pub(super) fn restore(&self, runtime: &mut Runtime) {
        for (slot, value) in &self.variables {
            *runtime.variables.get_mut(*slot) = value.to_value();
        }
        runtime.set_splitter(self.splitter.to_splitter());
        runtime.convert.format = self.conversion_format.clone();
        runtime.convert.ignore_case = self.ignore_case;
        runtime.convert.set_number_check(self.scrutiny);
        *runtime.printer.number_format_mut() = self.output_format.clone();
        runtime.printer.set_style(self.print_style);
        runtime.operands.start(self.file_name.clone());
        runtime.columns.start_file(self.header.clone());
        runtime.written = self.written.clone();
        runtime.tally = self.tally.clone();
        let rows = RowReader::of_chunks(self.cutter, self.splitter.rule.separator_byte(), &runtime.settings.input);
        runtime.streams.become_worker(rows, self.doubts.clone(), MAX_OUTPUT);
        runtime.streams.stdout().has_header = self.has_output_header;
    }

    /// Sets NR and FNR to what they are this many records on.
    pub(super) fn set_counters(&self, runtime: &mut Runtime, records: usize) {
        for (counter, first) in [Special::Nr, Special::Fnr].into_iter().zip(self.counters) {
            runtime.variables.put(counter, Value::number(first + records as f64));
        }
    }
}

/// Whether reading a value cannot decide what it, or an element of it, is. A worker could not report that.
fn is_settled(value: &Value, sharing: &GlobalUsage) -> bool {
    let Some(array) = value.as_array() else { return true };
    let array = array.borrow();
    let is_element_settled =
        |element: &Value| !(sharing.may_create_subarrays && element.is_untyped()) && is_settled(element, sharing);
    array.type_state == ArrayTypeState::Array && array.iter().all(|(_, element)| is_element_settled(element))
}
