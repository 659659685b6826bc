//! Makes `print $0, rows[key]` a left outer join: a key that the array lacks gives a row of empty cells.

use crate::bytecode::{HeaderLabel, Slot, Special};
use crate::runtime::core::Core;
use crate::runtime::records::{Records, StoredRow};
use crate::value::Value;

/// Caches, for each array that a `print` has looked in without a match, whether it holds rows.
#[derive(Default)]
pub struct OuterJoins {
    arrays: Vec<SearchedArray>,
}

struct SearchedArray {
    slot: Slot,
    /// The array's length when it was searched.
    len: usize,
    /// A row with the names of the array's rows and empty cells. `None` if no row was found.
    empty_row: Option<Value>,
}

impl OuterJoins {
    /// `values`, with a row of empty cells for each lookup that found nothing in an array of rows. `None` if there is
    /// no such lookup.
    #[inline]
    pub fn fill(
        &mut self,
        labels: &[HeaderLabel],
        values: &[Value],
        records: &Records,
        core: &Core,
    ) -> Option<Vec<Value>> {
        let mut filled: Option<Vec<Value>> = None;
        for (index, (label, value)) in labels.iter().zip(values).enumerate() {
            if let &HeaderLabel::Lookup(slot, _) = label
                && value.is_blank()
                && let Some(row) = self.empty_row(slot, records, core)
            {
                filled.get_or_insert_with(|| values.to_vec())[index] = row;
            }
        }
        filled
    }

    #[inline(never)]
    fn empty_row(&mut self, slot: Slot, records: &Records, core: &Core) -> Option<Value> {
        let array = core.variables.get(slot).as_array()?.borrow();
        let known = self.arrays.iter().find(|known| known.slot == slot);
        // An array without rows is searched again only when it has doubled, so a lookup takes amortised constant time.
        if let Some(known) = known.filter(|known| known.empty_row.is_some() || array.len() <= 2 * known.len) {
            return known.empty_row.clone();
        }
        let stored = array.iter().map(|(_, value)| value).find(|value| !value.is_blank());
        let empty_row = stored.and_then(StoredRow::of).map(|row| emptied(row, records, core));
        self.arrays.retain(|known| known.slot != slot);
        self.arrays.push(SearchedArray { slot, len: array.len(), empty_row: empty_row.clone() });
        empty_row
    }
}

fn emptied(row: StoredRow, records: &Records, core: &Core) -> Value {
    let count = records.name_lists().get(row.names).len();
    let gaps = count.saturating_sub(1);
    let text = core.variables.text(Special::Ofs, &core.convert).bytes().repeat(gaps);
    StoredRow { count, types: &[], csv: &vec![row.separator; gaps], ..row }.annotate(&Value::input(&text))
}
