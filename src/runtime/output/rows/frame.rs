//! The binary form in which rows wait in a buffer for a stage that holds them.
//!
//! A buffer is flushed only between two frames, so a stage never gets part of one.

use super::cell::{Cell, CellType};
use super::signature::Matching;
use super::varint::{push_number, read_number};
use crate::runtime::records::NamesId;
use crate::value::push_range;

const CELL_TYPES: [CellType; 4] = [CellType::Null, CellType::Text, CellType::Number, CellType::Json];
const MATCHINGS: [Matching; 3] = [Matching::Position, Matching::LooseName, Matching::ExactName];

/// The names of a framed row, and how they find their columns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FrameNames(usize);

impl FrameNames {
    pub fn new(id: NamesId, matching: Matching) -> FrameNames {
        FrameNames((id.0 as usize) << 2 | matching as usize)
    }

    pub fn id(self) -> NamesId {
        NamesId((self.0 >> 2) as u32)
    }

    pub fn matching(self) -> Matching {
        MATCHINGS[self.0 & 3]
    }
}

/// Appends a row: its names, the number of cells, and each cell's length, type and text.
pub fn push_cells(names: FrameNames, text: &[u8], cells: &[Cell], out: &mut Vec<u8>) {
    push_number(names.0, out);
    push_number(cells.len(), out);
    for cell in cells {
        push_number(cell.len() << 2 | cell.kind as usize, out);
        push_range(out, text, cell.span());
    }
}

/// Reads the row that starts at `*at`, and moves `at` past it. The cells are ranges of `frames`.
pub fn read_cells(frames: &[u8], at: &mut usize, cells: &mut Vec<Cell>) -> FrameNames {
    let mut rest = &frames[*at..];
    let names = FrameNames(read_number(&mut rest));
    cells.clear();
    for _ in 0..read_number(&mut rest) {
        let len_and_type = read_number(&mut rest);
        let (start, len) = (frames.len() - rest.len(), len_and_type >> 2);
        cells.push(Cell { kind: CELL_TYPES[len_and_type & 3], start, end: start + len });
        rest = &rest[len..];
    }
    *at = frames.len() - rest.len();
    names
}
