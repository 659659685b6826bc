//! All that one chunk did.

use super::send_value::{Portable, PortableRecord};
use crate::bytecode::Slot;
use crate::input::Start;
use crate::io::Channel;
use crate::runtime::tally::Tally;

#[derive(Default)]
pub struct Report {
    /// Which worker ran it.
    pub worker: usize,
    pub records: usize,
    /// Its bytes, and its line ends if those are counted.
    pub len: u64,
    pub lines: usize,
    /// Set if the chunk is a whole file.
    pub file: Option<WholeFile>,
    pub output: Vec<u8>,
    /// What it printed to each redirection, in the order in which they were first used.
    pub(super) redirected: Vec<(Channel, Vec<u8>, Vec<u8>)>,
    /// The last values of the variables that it assigned.
    pub(super) assigned: Vec<(Slot, Portable)>,
    /// For each reduction of the plan.
    pub(super) updates: Vec<Updates>,
    pub(super) last_record: Option<PortableRecord>,
    pub(super) tally: Tally,
    /// Whether it printed a row under the header of an earlier file, and so compared the two headers.
    pub(super) has_compared_header: bool,
    /// Only where keys are shared out.
    pub(super) lane: LaneNotes,
}

/// What a worker found when it opened a file.
pub struct WholeFile {
    pub(super) start: Start,
    /// Its size on disk, for `--progress`.
    pub(super) stored_len: u64,
}

/// What one chunk did to one reduction. Cells are numbered by the worker, in the order of its `new_keys`.
#[derive(Default)]
pub struct Updates {
    /// For each new cell, a key at each depth.
    pub new_keys: Vec<Portable>,
    /// A count, a best value, a last value or appended text for each cell that was touched.
    pub latest: Vec<(u32, Portable)>,
    pub terms: Vec<f64>,
    pub term_cells: Vec<u32>,
    /// For a scalar whose terms are all integers: their sum, and the sum of their magnitudes.
    pub subtotal: Option<(f64, f64)>,
    /// How many times an array was updated.
    pub count: usize,
}

/// What a lane's own records did. Each `u64` is the number of a record.
#[derive(Default)]
pub struct LaneNotes {
    /// Where each record's output ends.
    pub output: Vec<(u64, usize)>,
    /// For each reduction, the record of each term.
    pub term_records: Vec<Vec<u64>>,
    pub locals: Vec<(u64, Slot, Portable)>,
    pub created: Vec<(u64, Slot, Portable)>,
    /// For each owned array, the keys that were used and their values now.
    pub elements: Vec<(Slot, Vec<(Portable, Portable)>)>,
    pub last_record: u64,
}

impl LaneNotes {
    pub fn new(reductions: usize) -> LaneNotes {
        LaneNotes { term_records: vec![Vec::new(); reductions], ..LaneNotes::default() }
    }

    #[inline(always)]
    pub fn output_len(&self) -> usize {
        self.output.last().map_or(0, |last| last.1)
    }
}

impl Report {
    /// For a chunk that ran out of memory. It allocates nothing.
    pub fn of_output(output: Vec<u8>) -> Report {
        Report { output, ..Report::default() }
    }

    /// Joins the reports of all the lanes on one chunk. One lane's is left as it is.
    pub fn of_lanes(mut lanes: Vec<Report>) -> Report {
        if lanes.len() == 1 {
            return lanes.remove(0);
        }
        let output = interleaved_output(&lanes);
        let updates = (0..lanes[0].updates.len()).map(|reduction| interleaved_terms(&lanes, reduction)).collect();
        // The lane that ran the last record has it as the rules left it.
        lanes.sort_by_key(|report| report.lane.last_record);
        let mut joined = Report { output, updates, ..lanes.pop().unwrap_or_default() };
        for other in lanes {
            joined.has_compared_header |= other.has_compared_header;
            joined.assigned.extend(other.assigned);
            joined.lane.locals.extend(other.lane.locals);
            joined.lane.created.extend(other.lane.created);
            joined.lane.elements.extend(other.lane.elements);
        }
        joined.lane.created.sort_by_key(|created| created.0);
        joined.lane.locals.sort_by_key(|local| local.0);
        joined.assigned.extend(joined.lane.locals.drain(..).map(|(_, slot, value)| (slot, value)));
        joined
    }
}

fn interleaved_output(lanes: &[Report]) -> Vec<u8> {
    let mut pieces = Vec::new();
    for report in lanes {
        let mut start = 0;
        for &(record, end) in &report.lane.output {
            pieces.push((record, &report.output[start..end]));
            start = end;
        }
    }
    pieces.sort_by_key(|piece| piece.0);
    let mut output = Vec::with_capacity(lanes.iter().map(|report| report.output.len()).sum());
    pieces.iter().for_each(|piece| output.extend_from_slice(piece.1));
    output
}

fn interleaved_terms(lanes: &[Report], reduction: usize) -> Updates {
    let of_lane = |report: &Report| -> Vec<(u64, f64)> {
        report.lane.term_records[reduction]
            .iter()
            .copied()
            .zip(report.updates[reduction].terms.iter().copied())
            .collect()
    };
    let mut terms: Vec<(u64, f64)> = lanes.iter().flat_map(of_lane).collect();
    terms.sort_by_key(|term| term.0);
    Updates { terms: terms.into_iter().map(|term| term.1).collect(), ..Updates::default() }
}
