//! `--union`: reads the header of every file argument before the first row, and collects their columns.

use super::MainInput;
use super::argv::split_assignment;
use crate::bytecode::Special;
use crate::input::{Header, Lookup, Step};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::Records;
use crate::runtime::streams::InputId;
use crate::runtime::vars::array_of;
use crate::value::Value;

impl MainInput {
    /// A file that cannot be opened or read is skipped here, and reported when its turn comes.
    #[cold]
    pub fn collect_union(&mut self, records: &mut Records, core: &mut Core) -> Fallible {
        let mut union = Header::of_names(&[]);
        for name in file_arguments(core)? {
            if core.settings.sandbox && !core.settings.arguments.iter().any(|given| given == name.bytes()) {
                continue;
            }
            if core.streams.is_opened_ahead(name.bytes()) || core.io().open_main(name.bytes())?.is_err() {
                continue;
            }
            let step = core.io().read(InputId::Main, self.splitter())?;
            if let Ok(Step::Start(start)) = &step
                && let Some((_, header)) = &start.header
            {
                // A name that one file repeats is a column each time.
                let is_new: Vec<bool> =
                    header.names().iter().map(|name| union.look_up(name) == Lookup::Unknown).collect();
                for (name, _) in header.names().iter().zip(is_new).filter(|&(_, is_new)| is_new) {
                    union.add(name);
                }
            }
            core.streams.set_main_aside(name.bytes(), step.ok());
        }
        records.set_union(union.names().to_vec());
        Ok(())
    }
}

/// The elements of ARGV that name files, in order.
fn file_arguments(core: &Core) -> Fallible<Vec<Value>> {
    let count = core.convert.number(core.variables.special(Special::Argc));
    let mut files = Vec::new();
    for (key, element) in array_of(core.variables.special(Special::Argv))?.borrow().iter() {
        let Some(index) = key.as_index().filter(|&index| index > 0 && (index as f64) < count) else { continue };
        if element.is_array() {
            continue;
        }
        let name = core.convert.text(element);
        if name.len() > 0 && (core.settings.arguments_are_files || split_assignment(name.bytes()).is_none()) {
            files.push((index, name));
        }
    }
    files.sort_by_key(|&(index, _)| index);
    Ok(files.into_iter().map(|(_, name)| name).collect())
}
