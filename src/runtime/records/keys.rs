//! A record as a line of logfmt, whose keys are its header.

use super::Records;
use crate::input::{WarningKey, excerpt};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::streams::InputId;
use crate::value::Value;

impl Records<'_> {
    /// Names the cells of a line that has just been read from `source`, and warns if it has no pairs.
    #[inline]
    pub fn read_keys(&mut self, source: InputId, core: &mut Core) -> Fallible {
        self.name_by_keys(core)?;
        if self.record.count_as_read()? > 0 {
            return Ok(());
        }
        let (line, offset) = (self.record.bytes(), self.record.offset());
        core.streams.print_once(WarningKey::InvalidLogLine, |streams| {
            let message = format!("{} has no key=value pair, so it has no fields", excerpt(line));
            streams.warning(source, offset, &message)
        })
    }

    /// Makes the keys of `$0`, as it was read or assigned, the row's header.
    #[inline]
    pub(super) fn name_by_keys(&mut self, core: &mut Core) -> Fallible {
        let keys = self.record.keys_as_read()?;
        let is_unchanged = self.columns.keys().is_some_and(|header| {
            header.width() == keys.len() && keys.clone().zip(header.names()).all(|(key, name)| *key == **name)
        });
        if core.program.columns.uses_fields_array {
            Records::set_fields_array(keys.map(Value::input).collect(), core)?;
        } else {
            drop(keys);
        }
        if is_unchanged { Ok(()) } else { self.change_keys(core) }
    }

    #[inline(never)]
    fn change_keys(&mut self, core: &Core) -> Fallible {
        let constants = &core.program.columns.names;
        let (list, is_new) = self.key_lists.get(self.record.keys_as_read()?, constants);
        self.columns.set_keys(&list.header, &list.numbers);
        if is_new {
            self.json_stats.add_keys(&list.header, constants);
        }
        Ok(())
    }
}
