//! Puts a row's cells under the header's columns of the same names, as when files with other columns are stacked.

use crate::input::{Header, Lookup};
use crate::runtime::records::Name;
use crate::value::Value;

/// How to reorder the cells of rows that have one list of names for a header that has another.
pub struct Placement {
    /// For each cell, its index in the output.
    targets: Vec<usize>,
    /// The number of output cells: the header's, and then those of `unknown`.
    width: usize,
    /// The row's names that the header lacks. Their cells go after the header's last column, so that none is lost.
    pub unknown: Vec<Name>,
    /// The last input file that got a warning about `unknown`.
    pub warned_of: Option<String>,
}

impl Placement {
    pub fn new(row: &[Name], header: &[Name]) -> Placement {
        let lookup = Header::of_names(header);
        let mut is_taken = vec![false; header.len()];
        let mut placement =
            Placement { targets: Vec::new(), width: header.len(), unknown: Vec::new(), warned_of: None };
        for name in row {
            let target = match lookup.look_up(name) {
                Lookup::Found(number) if !is_taken[number - 1] => Some(number - 1),
                // Columns with the same name pair up in order.
                Lookup::Found(_) | Lookup::Ambiguous => {
                    (0..header.len()).find(|&at| !is_taken[at] && header[at] == *name)
                }
                Lookup::Unknown => None,
            };
            if let Some(target) = target {
                is_taken[target] = true;
            } else {
                placement.unknown.push(name.clone());
                placement.width += 1;
            }
            placement.targets.push(target.unwrap_or(placement.width - 1));
        }
        placement
    }

    /// Moves `cells` to `placed`. Cells beyond the row's names stay at the end.
    pub fn apply(&self, cells: &mut Vec<Value>, placed: &mut Vec<Value>) {
        placed.clear();
        placed.resize(self.width, Value::EMPTY);
        for (index, cell) in cells.drain(..).enumerate() {
            match self.targets.get(index) {
                Some(&target) => placed[target] = cell,
                None => placed.push(cell),
            }
        }
    }
}
