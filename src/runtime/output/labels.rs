//! Names the values of a `print` or `printf`, from the labels that the compiler gave its arguments.

use crate::bytecode::{HeaderLabel, Slot, Special};
use crate::config::RecordKind;
use crate::input::{Header, Lookup};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::{Name, Records, StoredRow, name_by_position};
use crate::value::{Value, lossy};
use foldhash::HashSet;

/// The arguments of one `print` or `printf`, with what is known of their names.
#[derive(Clone, Copy)]
pub struct Labelled<'l> {
    pub labels: &'l [HeaderLabel],
    /// It is empty if no row has been printed and only the header is wanted.
    pub values: &'l [Value],
    /// The value of each variable that selects a field or a column, as in `$i` and `@(name)`, in order.
    pub selectors: &'l [Value],
}

impl<'l> Labelled<'l> {
    /// The argument at `index` alone.
    pub fn argument(&self, index: usize) -> Labelled<'l> {
        let earlier_selectors = self.labels[..index].iter().filter_map(HeaderLabel::selector).count();
        Labelled {
            labels: &self.labels[index..=index],
            values: &self.values[index..=index],
            selectors: self.selectors.get(earlier_selectors..).unwrap_or_default(),
        }
    }

    /// The name of each cell if the input has `header`, or `None` where a cell has no name. A row has several cells.
    pub fn names(&self, header: Option<&Header>, records: &mut Records, core: &Core) -> Fallible<Vec<Option<Name>>> {
        let keys = match records.kind() {
            RecordKind::Json => records.current().keys(0),
            RecordKind::Text | RecordKind::Table => Vec::new(),
        };
        let field_name = |number: usize| match header {
            Some(header) => header.name(number).map(Name::from),
            None => keys.get(number.wrapping_sub(1)).map(|key| key.bytes().into()),
        };
        let column_name = |written: &[u8]| match header.map(|header| header.look_up(written)) {
            Some(Lookup::Found(number)) => field_name(number),
            _ => Some(written.into()),
        };
        let mut selectors = self.selectors.iter();
        let mut names = Vec::new();
        for (index, label) in self.labels.iter().enumerate() {
            let selector = if label.selector().is_some() { selectors.next().filter(|it| !it.is_array()) } else { None };
            if let Some(row) = self.values.get(index).and_then(StoredRow::of) {
                names.extend(records.name_lists().get(row.names).iter().cloned().map(Some));
                continue;
            }
            let name = match (label, header) {
                (HeaderLabel::Record, Some(header)) if self.values.is_empty() => {
                    names.extend(header.names().iter().cloned().map(Some));
                    continue;
                }
                (&HeaderLabel::Column(id), _) => {
                    let written = &core.program.columns.names[id.index()].text;
                    // With no row, nothing else would report a misspelt name.
                    if self.values.is_empty() && header.is_some() && !core.program.columns.changes_columns {
                        records.require_column(id, core)?;
                    }
                    column_name(written)
                }
                (&HeaderLabel::Field(number), _) => field_name(number),
                (&HeaderLabel::FieldOf(slot), _) if slot == Special::Nf.slot() => {
                    field_name(header.map_or(keys.len(), |header| header.names().len()))
                }
                (HeaderLabel::FieldOf(_), _) => selector.and_then(|it| field_name(core.convert.number(it) as usize)),
                (HeaderLabel::ColumnOf(..), _) => selector.and_then(|it| column_name(core.convert.text(it).bytes())),
                (HeaderLabel::Name(name), _) => Some(name.as_bytes().into()),
                (HeaderLabel::Lookup(_, name), _) => name.as_ref().map(|name| name.as_bytes().into()),
                (HeaderLabel::Record | HeaderLabel::Constant | HeaderLabel::Position, _) => None,
            };
            names.push(name);
        }
        Ok(names)
    }
}

/// The value that selects a label's field or column, as `i` does in `$i`, and `wanted[i]` in `@(wanted[i])`.
pub fn selector_value((variable, key): (Slot, Option<Slot>), locals: &[Value], core: &Core) -> Value {
    let read = |slot: Slot| if slot.is_local() { locals.get(slot.index()) } else { Some(core.variables.get(slot)) };
    let element = |key: Slot| {
        let key = core.convert.key(read(key).filter(|key| !key.is_array())?);
        read(variable)?.as_array()?.borrow().get(&key).cloned()
    };
    key.map_or_else(|| read(variable).cloned(), element).unwrap_or_default()
}

/// Names the unnamed cells by their positions, and gives a repeated name a suffix, as in `s`, `s_2`.
pub fn distinct_names(names: Vec<Option<Name>>) -> Vec<Name> {
    let names: Vec<Name> =
        names.into_iter().zip(1..).map(|(name, at)| name.unwrap_or_else(|| name_by_position(at))).collect();
    let mut taken: HashSet<Name> = names.iter().cloned().collect();
    let mut next_suffix = foldhash::HashMap::<Name, usize>::default();
    let mut distinct = Vec::with_capacity(names.len());
    for name in names {
        let Some(suffix) = next_suffix.get_mut(&name) else {
            next_suffix.insert(name.clone(), 2);
            distinct.push(name);
            continue;
        };
        let renamed = loop {
            let candidate: Name = [&name[..], format!("_{suffix}").as_bytes()].concat().into();
            *suffix += 1;
            if taken.insert(candidate.clone()) {
                break candidate;
            }
        };
        distinct.push(renamed);
    }
    distinct
}

pub fn quoted_list(names: &[Name]) -> String {
    names.iter().map(|name| format!("{:?}", lossy(name))).collect::<Vec<_>>().join(", ")
}
