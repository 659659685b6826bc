//! A record as a row of a table: a list of cells, named by its file's header until the program deletes or renames one.

use super::Records;
use super::columns::{MISSING_KEY, Resolved};
use super::names::{Name, NamesId, name_by_position};
use super::shape::{ColumnChange, Shape};
use super::stored_row::{StoredRow, stored_object};
use crate::bytecode::{ColumnId, Special};
use crate::config::{InputFormat, RecordKind};
use crate::input::{Header, Lookup};
use crate::record::SplitRule;
use crate::record::csv::Quoter;
use crate::record::log::LogFormat;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::value::{NumberCheck, Value, lossy};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

/// The header of an input for `getline` whose format has none.
static NO_COLUMNS: LazyLock<Arc<Header>> = LazyLock::new(|| Arc::new(Header::of_names(&[])));

/// Gives the warning that came with a column's number, if there is one, and returns the number.
#[inline]
fn accept(resolved: Resolved, core: &mut Core) -> Fallible<usize> {
    if let Some(warning) = resolved.warning {
        core.streams.warn_once(&warning)?;
    }
    Ok(resolved.number)
}

impl Records<'_> {
    /// The number of a column in a row whose columns have changed.
    fn require(&self, shape: &Shape, name: &Value) -> Fallible<usize> {
        let is_in_file = || self.columns.current().is_some_and(|file| file.look_up(name.bytes()) != Lookup::Unknown);
        match shape.look_up(name) {
            Lookup::Found(number) => Ok(number),
            Lookup::Unknown if shape.header().is_of_keys() => Ok(MISSING_KEY as usize),
            Lookup::Unknown if is_in_file() => {
                fail(format!("the column {:?} has been deleted from this row, or renamed", lossy(name.bytes())))
            }
            Lookup::Unknown | Lookup::Ambiguous => fail(shape.header().explain_failure(name.bytes(), None)),
        }
    }
    /// Takes the header of a new file of the main input, if it has one.
    pub fn start_file(&mut self, header: Option<Arc<Header>>, core: &mut Core) -> Fallible {
        if let Some(separator) = header.as_ref().and_then(|header| header.csv_separator()) {
            self.joiner.offer_separator(separator, core);
            // Where semicolons separate fields, the comma is likely to be the decimal mark.
            core.convert.set_number_check(if separator == b';' {
                NumberCheck::TextAndPoints
            } else {
                NumberCheck::Text
            });
        }
        self.columns.start_file(header);
        self.follow_column_types(core);
        let Some(header) = self.columns.main() else { return Ok(()) };
        if header.names().len() > header.width() {
            self.refuse_to_outdate_directive(core)?;
        }
        // Under `--from auto`, a name that a table has is not missed in the JSON files beside it.
        self.json_stats.mark_seen(&core.program.columns.names, |name| header.look_up(name) != Lookup::Unknown);
        Records::set_fields_array(header.names().iter().map(|name| Value::input(name)).collect(), core)
    }

    /// Gives every later file of the main input these columns, as `--union` does.
    pub fn set_union(&mut self, names: Vec<Name>) {
        self.columns.set_union(names.into());
    }

    /// Names the next record's cells by the header of the file that `getline` reads it from, or with `None` by the main
    /// input's. If `is_unrelated`, the main input's names never apply. Returns whether that is a change.
    pub fn use_getline_header(&mut self, header: Option<&Arc<Header>>, is_unrelated: bool) -> bool {
        if header.is_none() && is_unrelated {
            return self.columns.set_foreign(Some(&NO_COLUMNS));
        }
        self.columns.set_foreign(header)
    }

    /// Fails with the usual message unless the file's header has the column with this constant name.
    pub fn require_column(&mut self, id: ColumnId, core: &Core) -> Fallible {
        let name = &core.program.columns.names[id.index()].text;
        if self.header().is_some_and(|header| header.nested_path(name).is_some()) {
            return Ok(());
        }
        self.columns.constant(id).map(drop)
    }

    /// The row's own columns, if they are not those of its file.
    #[inline(always)]
    pub(super) fn shape(&self) -> Option<&Rc<Shape>> {
        if self.record.has_own_columns() { self.shape.as_ref() } else { None }
    }

    /// The names of the row's cells.
    #[inline]
    pub fn header(&self) -> Option<&Arc<Header>> {
        self.shape().map_or(self.columns.current(), |shape| Some(shape.header()))
    }

    /// The id of the row's names. If the program has changed NF, there is one name for each field.
    #[inline]
    pub fn names_id(&mut self) -> Option<NamesId> {
        let header = self.header()?;
        let count = self.record.changed_field_count(header.names().len());
        if let Some((known, known_count, id)) = &self.last_names
            && Arc::ptr_eq(known, header)
            && *known_count == count
        {
            return Some(*id);
        }
        let name = |number| header.name(number).map_or_else(|| name_by_position(number), Name::from);
        let id = self.name_lists.intern(&(1..=count).map(name).collect::<Vec<_>>());
        self.last_names = Some((header.clone(), count, id));
        Some(id)
    }

    #[inline(never)]
    pub(super) fn cell_at(&mut self, id: ColumnId, core: &mut Core) -> Fallible<Value> {
        if let Some(value) = self.nested_value(&core.program.columns.names[id.index()].text)? {
            return Ok(value);
        }
        let number = match self.shape() {
            Some(shape) => self.require(shape, &Value::text(&core.program.columns.names[id.index()].text))?,
            None => accept(self.columns.constant(id)?, core)?,
        };
        Ok(self.record.field(number)?)
    }

    pub(super) fn cell(&mut self, name: &Value, core: &mut Core) -> Fallible<Value> {
        if let Some(value) = self.nested_value(name.bytes())? {
            return Ok(value);
        }
        let number = match self.shape() {
            Some(shape) => self.require(shape, name)?,
            None => accept(self.columns.computed(name)?, core)?,
        };
        Ok(self.record.field(number)?)
    }

    pub(super) fn assign_cell(&mut self, name: &Value, value: Value, core: &mut Core) -> Fallible {
        if self.format.has_keys() {
            return self.assign_key(name, value, core);
        }
        self.refuse_nested_assignment(name.bytes())?;
        let number = match self.shape().cloned() {
            Some(shape) if shape.look_up(name) == Lookup::Unknown => {
                self.change_columns(&shape, ColumnChange::Add(name.clone().compacted()))?;
                shape.header().names().len() + 1
            }
            Some(shape) => self.require(&shape, name)?,
            None => {
                if self.columns.lacks(name) {
                    self.add_column(name, core)?;
                }
                accept(self.columns.computed(name)?, core)?
            }
        };
        Ok(self.record.assign_field(number, value)?)
    }

    /// In logfmt, a new key belongs to this line alone.
    #[inline(never)]
    fn assign_key(&mut self, name: &Value, value: Value, core: &mut Core) -> Fallible {
        if self.columns.keys().is_none() {
            self.name_by_keys(core)?;
        }
        let shape = self.current_shape(name)?;
        if let Lookup::Found(last) = shape.look_up(name) {
            // Every copy of a repeated key is assigned, so that masking a value leaves none behind.
            for (key, number) in shape.header().names()[..last].iter().zip(1..) {
                if **key == *name.bytes() {
                    self.record.assign_field(number, value.clone())?;
                }
            }
            return Ok(());
        }
        let number = shape.header().names().len() + 1;
        self.change_columns(&shape, ColumnChange::Add(name.clone().compacted()))?;
        if core.program.columns.uses_fields_array {
            // The main VM would list the keys of a worker's last record as they were read.
            core.streams.require_main_vm()?;
            let listed = self.columns.keys().map_or(0, |keys| keys.width());
            Records::set_field_name(number.max(listed + 1), name.bytes(), core)?;
        }
        Ok(self.record.assign_field(number, value)?)
    }

    /// The row's shape, whether or not its columns have changed. `name` is the column that the caller wants.
    fn current_shape(&mut self, name: &Value) -> Fallible<Rc<Shape>> {
        if let Some(shape) = self.shape() {
            return Ok(shape.clone());
        }
        match self.columns.current() {
            Some(header) => Ok(self.shapes.root(header)),
            None => fail(format!("there is no column {:?}, because no header has been read", lossy(name.bytes()))),
        }
    }

    /// Adds a column to the file's header, for this row and the later ones.
    #[cold]
    fn add_column(&mut self, name: &Value, core: &mut Core) -> Fallible {
        // The header is not among a worker's effects, so only the main VM may change it.
        core.streams.require_main_vm()?;
        self.refuse_to_outdate_directive(core)?;
        let width = self.columns.current().map_or(0, |header| header.names().len());
        self.record.insert_fields(width, 1)?;
        self.columns.add(name);
        match (self.columns.getline_header(), self.columns.main()) {
            (None, Some(header)) => Records::set_field_name(header.names().len(), name.bytes(), core),
            _ => Ok(()),
        }
    }

    /// Deleting a column of the file that the row has already lost does nothing.
    pub(super) fn delete_cell(&mut self, name: &Value, core: &mut Core) -> Fallible {
        while let Some((shape, number)) = self.column_to_change(name, core)? {
            self.change_columns(&shape, ColumnChange::Delete(number))?;
            // Only logfmt may repeat a name, and then every copy goes.
            if !self.format.has_keys() {
                break;
            }
        }
        Ok(())
    }

    /// Returns false if the row has already lost that column of its file.
    pub(super) fn rename_cell(&mut self, old: &Value, new: &Value, core: &mut Core) -> Fallible<bool> {
        let Some((mut shape, mut number)) = self.column_to_change(old, core)? else { return Ok(false) };
        if let Lookup::Found(other) = shape.look_up(new)
            && other != number
            && shape.header().name(other) == Some(new.bytes())
        {
            // Each row has an empty cell for a column that the program assigns, or that `--union` adds.
            if other <= shape.header().width() || !self.record.field(other)?.is_missing_field() {
                let (old, new) = (lossy(old.bytes()), lossy(new.bytes()));
                return fail(format!("cannot rename {old:?}: the row already has a column {new:?}; delete that first"));
            }
            self.change_columns(&shape, ColumnChange::Delete(other))?;
            shape = self.shape.clone().unwrap_or(shape);
            number -= usize::from(other < number);
        }
        self.change_columns(&shape, ColumnChange::Rename(number, new.clone().compacted()))?;
        Ok(true)
    }

    /// The row's shape, and the number of a column in it. `None` if the file has the column, but the row no longer
    /// does.
    fn column_to_change(&mut self, name: &Value, core: &mut Core) -> Fallible<Option<(Rc<Shape>, usize)>> {
        if self.format.has_header() && !core.settings.output.has_header && core.streams.edit().is_some() {
            return fail("the edited file would keep its old header; to change its columns, add --keep-header");
        }
        self.refuse_to_outdate_directive(core)?;
        if self.format.has_keys() && self.columns.keys().is_none() {
            return Ok(None);
        }
        let shape = self.current_shape(name)?;
        let is_in_file = || self.columns.current().is_some_and(|file| file.look_up(name.bytes()) != Lookup::Unknown);
        if shape.look_up(name) == Lookup::Unknown && (self.format.has_keys() || is_in_file()) {
            return Ok(None);
        }
        let number = self.require(&shape, name)?;
        Ok(Some((shape, number)))
    }

    /// An edit in place copies the `#Fields:` lines of a W3C log, so the columns must stay as they are.
    fn refuse_to_outdate_directive(&self, core: &mut Core) -> Fallible {
        if self.format == InputFormat::Log(LogFormat::W3c) && core.streams.edit().is_some() {
            return fail("the edited log would keep its old #Fields: line, so its columns cannot be changed");
        }
        Ok(())
    }

    /// Gives the row its own columns.
    pub(super) fn set_shape(&mut self, shape: Rc<Shape>) {
        if shape.header().is_of_keys() {
            self.record.set_keys(shape.names().clone());
        }
        self.shape = Some(shape);
    }

    /// Follows a change of `$0` that did not come from reading.
    #[inline(never)]
    pub(super) fn note_replaced_row(&mut self, core: &mut Core) -> Fallible {
        if matches!(self.record.rule(), SplitRule::Log(LogFormat::Logfmt)) { self.name_by_keys(core) } else { Ok(()) }
    }

    fn change_columns(&mut self, shape: &Shape, change: ColumnChange) -> Fallible {
        let width = shape.header().names().len();
        match change {
            ColumnChange::Delete(number) => self.record.remove_field(number, width)?,
            ColumnChange::Add(_) => self.record.insert_fields(width, 1)?,
            // Only logfmt has its names in `$0`, which must then be rebuilt.
            ColumnChange::Rename(..) if shape.header().is_of_keys() => self.record.begin_assignment()?,
            ColumnChange::Rename(..) => {}
        }
        self.record.use_own_columns()?;
        let changed = shape.after(change, &mut self.shapes.cached_names);
        self.set_shape(changed);
        Ok(())
    }

    /// The separator with which `$0` is CSV, if it is that. A rebuilt `$0` has OFS, and not the file's separator.
    fn csv_separator_of_text(&self, core: &Core) -> Option<u8> {
        if !self.record.is_rebuilt() || self.record.keeps_format() {
            return self.record.rule().csv_separator();
        }
        match (self.joiner.quoter(), core.variables.text(Special::Ofs, &core.convert).bytes()) {
            (Some(Quoter::Plain | Quoter::JoinedOnly), &[separator]) => Some(separator),
            _ => None,
        }
    }

    /// `$0` as a value that remembers its cells, for a `print` to use later.
    pub fn stored_row(&mut self, core: &Core) -> Fallible<Value> {
        let text = self.whole(core)?;
        // Under `--from auto`, a program that was compiled for tables may be reading JSON.
        if self.kind == RecordKind::Json && text.is_text() && text.bytes().starts_with(b"{") {
            return Ok(stored_object(text, core.settings));
        }
        let (Some(names), true) = (self.names_id(), text.is_text()) else { return Ok(text) };
        let count = self.record.field_count()?;
        self.scratch.clear();
        let separator = self.csv_separator_of_text(core);
        if separator.is_none() {
            self.record.write_as_csv(&Value::text(b","), &core.convert, Quoter::Plain, &mut self.scratch)?;
        }
        let types = &self.stored_types(count)?;
        Ok(StoredRow { names, count, types, separator: separator.unwrap_or(b','), csv: &self.scratch }.annotate(&text))
    }

    /// Assigns `$0` in a table. A stored row brings its own names and separator. Other text keeps the row's, because it
    /// is most likely a changed copy of `$0`, as after `sub`. A line of logfmt names itself.
    #[inline(never)]
    pub(super) fn assign_row(&mut self, value: Value, core: &mut Core) -> Fallible {
        if self.format.has_keys() {
            self.record.assign_whole(core.convert.text(&value), value);
            return self.note_replaced_row(core);
        }
        let (text, separator, shape) = match (StoredRow::of(&value), self.header()) {
            (Some(row), Some(header)) => {
                let names = self.name_lists.get(row.names);
                let header =
                    if header.names() == &names[..] { header.clone() } else { Arc::new(header.with_names(&names)) };
                let is_of_file = self.columns.current().is_some_and(|file| Arc::ptr_eq(file, &header));
                let separator = (row.csv == value.bytes()).then_some(row.separator);
                (Value::input(value.bytes()), separator, (!is_of_file).then(|| Shape::new(header)))
            }
            _ => (core.convert.text(&value), self.csv_separator_of_text(core), self.shape().cloned()),
        };
        self.record.assign_whole(text, value);
        if let (Some(separator), SplitRule::Table(_)) = (separator, self.record.rule()) {
            self.record.split_at(separator);
        }
        if shape.is_some() {
            self.record.use_own_columns()?;
            self.shape = shape;
        }
        Ok(())
    }
}
