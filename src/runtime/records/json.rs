//! A record as a JSON object, whose fields are its members.

use super::Records;
use crate::bytecode::ColumnId;
use crate::config::RecordKind;
use crate::input::WarningKey;
use crate::record::json::{Encoder, Renamed, non_finite_word};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::streams::InputId;
use crate::value::{Value, lossy};

use std::borrow::Cow;

/// Whether a member is being assigned its own value. It then keeps its spelling.
fn is_same_input(old: &Value, new: &Value) -> bool {
    old.len() > 0 && old.kind() == new.kind() && old.same_text(new)
}

/// Whether the path `inner` leads into the value at `outer`.
fn is_within(inner: &[u8], outer: &[u8]) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.starts_with(b"."))
}

/// A path as it is written in a key, which must be valid UTF-8.
fn repaired<'p>(path: &'p [u8], core: &mut Core) -> Fallible<Cow<'p, [u8]>> {
    let mut encoder = Encoder::new(&core.convert);
    let path = encoder.repair(path);
    if encoder.has_replaced_bytes() {
        core.streams.warn_once(Encoder::REPLACED_BYTES)?;
    }
    Ok(path)
}

/// FIELDS keeps the keys that a line was read with, so that a loop over it can delete and rename. The main VM would
/// list the keys of a worker's last record as they are after the edit, so the worker bails out.
fn keep_fields_array(core: &Core) -> Fallible {
    if core.program.columns.uses_fields_array { core.streams.require_main_vm() } else { Ok(()) }
}

impl Records<'_> {
    #[inline(never)]
    pub(super) fn member_at(&mut self, id: ColumnId, core: &Core) -> Value {
        self.record.member(&core.program.columns.names[id.index()].text)
    }

    /// A line that is not an object has been reported, and stays as it is. An empty one becomes an object.
    pub(super) fn assign_member(&mut self, path: &[u8], value: &Value, core: &mut Core) -> Fallible {
        if !self.record.is_stale() && self.record.len() == 0 {
            self.assign_whole(Value::text(b"{}"), core)?;
        }
        let path = repaired(path, core)?;
        if value.is_input() && is_same_input(&self.record.member(&path), value) {
            return Ok(());
        }
        self.encode(value, core)?;
        let count = if core.program.columns.uses_fields_array { Some(self.record.field_count()?) } else { None };
        if let Some(array_len) = self.record.assign_member(&path, &self.scratch)? {
            self.warn_of_missing_position(&path, array_len, core)?;
        }
        if let Some(count) = count {
            // FIELDS is the longer if members have been deleted.
            let listed =
                core.variables.named("FIELDS").and_then(Value::as_array).map_or(0, |fields| fields.borrow().len());
            for (key, number) in self.record.keys(count).iter().zip(count.max(listed) + 1..) {
                Records::set_field_name(number, key.bytes(), core)?;
            }
        }
        // The path itself does not count as seen, because `@"misspelt" += 1` needs the warning.
        self.json_stats.mark_seen(&core.program.columns.names, |name| {
            (is_within(name, &path) || is_within(&path, name)) && self.record.has_member(name)
        });
        Ok(())
    }

    /// The first `array_len` bytes of `path` lead to an array, which lacks the position that follows.
    #[cold]
    fn warn_of_missing_position(&mut self, path: &[u8], array_len: usize, core: &mut Core) -> Fallible {
        let (array, prefix, path) = (lossy(&path[..array_len]), lossy(&path[..=array_len]), lossy(path));
        let message = format!(
            "the array {array:?} has no such position, so {path:?} becomes a key with a dot; \
             to append, assign `@({prefix:?} count(@{array:?}))`"
        );
        self.warn_about_record(WarningKey::Message("assign outside an array".into()), &message, core)
    }

    /// `key in @(path)`, with a warning if it seems to search an array's values.
    pub fn has_child(&mut self, path: &[u8], key: &[u8], core: &mut Core) -> Fallible<bool> {
        if self.record.has_child(path, key) {
            return Ok(true);
        }
        let is_position = key.strip_prefix(b"-").unwrap_or(key).iter().all(u8::is_ascii_digit);
        if !is_position && self.record.is_array(path) {
            let (path, key) = (lossy(path), lossy(key));
            let prefix = format!("{path}.");
            let message = format!(
                "`in` tests the positions of the array {path:?}, not its values; \
                 write `for (i in @{path:?}) if (@({prefix:?} i) == {key:?}) ...`"
            );
            self.warn_about_record(WarningKey::Message("value in an array".into()), &message, core)?;
        }
        Ok(false)
    }

    /// Writes a member's new value to `scratch`.
    fn encode(&mut self, value: &Value, core: &mut Core) -> Fallible {
        self.scratch.clear();
        // JSON has no `NaN` or `Infinity`, so they are written only to a line that came with one.
        if value.is_number()
            && !value.raw_number().is_finite()
            && self.record.document().0.has_non_finite()
            && let Some(word) = non_finite_word(value.raw_number())
        {
            self.scratch.extend_from_slice(word.as_bytes());
            return Ok(());
        }
        let mut encoder = Encoder::new(&core.convert);
        encoder.field(value, &mut self.scratch);
        if encoder.has_replaced_bytes() { core.streams.warn_once(Encoder::REPLACED_BYTES) } else { Ok(()) }
    }

    #[inline(never)]
    pub(super) fn assign_numbered_member(&mut self, number: usize, value: &Value, core: &mut Core) -> Fallible {
        if self.record.document().0.is_empty() {
            return Ok(());
        }
        if number > self.record.field_count()? {
            return fail(format!("this object has no member {number}; add one by name, as in @\"name\" = x"));
        }
        if value.is_input() && is_same_input(&self.record.field(number)?, value) {
            return Ok(());
        }
        self.encode(value, core)?;
        Ok(self.record.assign_numbered_member(number, &self.scratch)?)
    }

    pub(super) fn delete_member(&mut self, path: &[u8], core: &mut Core) -> Fallible {
        keep_fields_array(core)?;
        self.record.delete_member(path);
        Ok(())
    }

    /// Returns whether the member was renamed. Another value is never overwritten.
    pub(super) fn rename_member(&mut self, old: &[u8], new: &[u8], core: &mut Core) -> Fallible<bool> {
        keep_fields_array(core)?;
        let new = repaired(new, core)?;
        let renamed = self.record.rename_member(old, &new)?;
        let (old, new) = (lossy(old), lossy(&new));
        let (key, reason) = match renamed {
            Renamed::Done => {
                self.json_stats.mark_seen(&core.program.columns.names, |name| self.record.has_member(name));
                return Ok(true);
            }
            Renamed::Missing => return Ok(false),
            Renamed::NameInUse => {
                ("rename to a name in use", format!("{new:?} exists; to replace it, `delete @{new:?}` first"))
            }
            Renamed::Element => {
                ("rename an element", format!("it is in an array; write `@{new:?} = @{old:?}; delete @{old:?}`"))
            }
        };
        self.warn_about_record(
            WarningKey::Message(key.into()),
            &format!("{old:?} is not renamed, because {reason}"),
            core,
        )?;
        Ok(false)
    }

    /// Gives a warning once, with the record's file and line if it is from the main input.
    fn warn_about_record(&mut self, key: WarningKey, message: &str, core: &mut Core) -> Fallible {
        let offset = core.streams.main().and_then(|rows| self.record.offset_in(rows.contents()));
        core.streams.print_once(key, |streams| match offset {
            Some(offset) => streams.warning(InputId::Main, offset, message),
            None => format!("warning: {message}"),
        })
    }

    /// Follows a change of `$0` that did not come from reading. An object counts as the line that it replaces.
    #[inline(always)]
    pub(super) fn note_replaced_record(&mut self, core: &mut Core) -> Fallible {
        match self.kind {
            RecordKind::Text => Ok(()),
            RecordKind::Table => self.note_replaced_row(core),
            RecordKind::Json => self.note_replaced_line(core),
        }
    }

    /// The JSON case of `note_replaced_record`. It is out of line, so that other input does not pay for its registers.
    #[inline(never)]
    fn note_replaced_line(&mut self, core: &mut Core) -> Fallible {
        self.drop_line_ends();
        if self.json_stats.needs_replacement() {
            let (document, text) = self.record.document();
            self.json_stats.add_replacement(document, text, &core.program.columns.names);
        }
        self.list_members(core)
    }

    /// An object that was wrapped in a string often ends in a newline, which `print` would turn into a blank line.
    #[inline(never)]
    fn drop_line_ends(&mut self) {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        if self.record.is_stale() || !self.record.bytes().last().is_some_and(is_line_end) {
            return;
        }
        let (document, text) = self.record.document();
        if !document.is_empty() {
            let object = Value::input(text.trim_ascii_end());
            self.record.assign_whole(object.clone(), object);
        }
    }

    /// Fills FIELDS with the keys of a new record, if the program can see them.
    #[inline(always)]
    pub(super) fn list_members(&mut self, core: &mut Core) -> Fallible {
        if core.program.columns.uses_fields_array {
            Records::set_fields_array(self.record.keys(0), core)
        } else {
            Ok(())
        }
    }
}
