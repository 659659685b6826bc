//! Warns about the flaws of ordinary exports: spaces after every separator, a last row of totals, and a first table
//! without rows in a join.
//!
//! Each of them is valid input, so it gets a warning only if the program's `RowUses` say that it changes a result.

use crate::bytecode::{ConstantColumn, Special};
use crate::input::{Header, Lookup, WarningKey, excerpt};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::Records;
use crate::runtime::streams::InputId;
use crate::value::{NumberSyntax, Value, lossy, parse_prefix};

/// The labels of a row of totals, in lower case.
const TOTAL_LABELS: [&str; 12] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "insgesamt",
    "totale",
    "totaal",
    "total général",
    "合計",
];

/// The columns of the current file that may be padded with spaces, and whose text matters to the program.
#[derive(Clone, Default)]
pub struct PaddingCheck {
    /// Each column's number, and whether its text matters even if it is a number.
    columns: Vec<(usize, bool)>,
}

impl PaddingCheck {
    /// The check is off unless a space follows every separator of the header.
    pub fn new(header: &Header, separator: u8, core: &Core) -> PaddingCheck {
        let is_padded = header.text().split(|&byte| byte == separator).skip(1).all(|name| name.starts_with(b" "));
        let mut columns = Vec::new();
        if is_padded && !core.settings.input.trims {
            for cell in &core.program.row_uses.text_cells {
                let lookup = match &cell.column {
                    ConstantColumn::Name(name) => header.look_up(name),
                    ConstantColumn::Number(number) => Lookup::Found(*number),
                };
                if let Lookup::Found(number @ 2..) = lookup
                    && number <= header.width()
                {
                    columns.push((number, cell.is_text_if_numeric));
                }
            }
        }
        columns.sort_unstable();
        columns.dedup();
        PaddingCheck { columns }
    }

    pub fn is_on(&self) -> bool {
        !self.columns.is_empty()
    }

    /// Checks a row of the main input that has just been loaded. A warning turns the check off.
    pub fn check_row(&mut self, records: &mut Records, core: &mut Core) -> Fallible {
        for &(number, is_text_if_numeric) in &self.columns {
            let cell = records.current().field_as_read(number)?;
            if !records.current().is_padded(number)? || (!is_text_if_numeric && is_number(&cell)) {
                continue;
            }
            let name = records.columns().main().and_then(|header| header.name(number)).unwrap_or_default();
            let message = format!(
                "a space follows every separator, so column {:?} holds {}; drop such spaces with --trim",
                lossy(name.trim_ascii()),
                excerpt(cell.bytes())
            );
            let offset = records.current().offset();
            self.columns.clear();
            return core
                .streams
                .print_once(WarningKey::Padding, |streams| streams.warning(InputId::Main, offset, &message));
        }
        Ok(())
    }
}

fn is_number(cell: &Value) -> bool {
    parse_prefix(cell.bytes(), NumberSyntax::Decimal).is_some_and(|(_, rest)| rest.trim_ascii().is_empty())
}

/// Checks the record, which must be the last row of the main input's current file.
pub fn check_last_row(records: &mut Records, core: &mut Core) -> Fallible {
    let is_table_row = records.columns().main().is_some() && records.columns().getline_header().is_none();
    // A total needs two rows above it.
    if !core.program.row_uses.aggregates_every_row
        || !is_table_row
        || core.convert.number(core.variables.special(Special::Fnr)) < 3.0
    {
        return Ok(());
    }
    let mut cells = Vec::new();
    for number in 1..=records.current().count_as_read()? {
        cells.push(records.current().field_as_read(number)?);
    }
    let Some(index) = cells.iter().position(|cell| !cell.bytes().trim_ascii().is_empty()) else { return Ok(()) };
    let label = cells[index].bytes();
    let word = lossy(label).trim().trim_end_matches(':').to_lowercase();
    let has_digits = cells.iter().any(|cell| cell.bytes().iter().any(u8::is_ascii_digit));
    if !TOTAL_LABELS.contains(&word.as_str()) || !has_digits {
        return Ok(());
    }
    let caveat = if core.program.uses(Special::Nr) { ", and count with n++, because NR includes it" } else { "" };
    core.streams.print_once(WarningKey::Totals, |streams| {
        let label = excerpt(label);
        format!(
            "{}: warning: the last row starts with {label}, and is counted like the rows above it; \
            pass over it with the first rule ${} == {label} {{ next }}{caveat}",
            streams.main_name(),
            index + 1
        )
    })
}

/// The first file of the main input.
pub struct FirstFile {
    pub name: String,
    /// Its index in ARGV.
    pub index: usize,
}

impl FirstFile {
    /// Checks that `NR == FNR` is false from here on. It is called at the start of every file.
    pub fn check_has_rows(&self, core: &mut Core) -> Fallible {
        let FirstFile { name, index } = self;
        if name == core.streams.main_name() || core.convert.number(core.variables.special(Special::Nr)) != 0.0 {
            return Ok(());
        }
        core.streams.print_once(WarningKey::EmptyFirstFile, |streams| {
            let current = streams.main_name();
            format!(
                "warning: {name:?} has no rows, so NR == FNR is true in {current:?} too; test ARGIND == {index} instead"
            )
        })
    }
}
