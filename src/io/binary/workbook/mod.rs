//! Converts one sheet of a workbook to CSV, on a decoder thread.
//!
//! `calamine` streams the cells of xlsx and xlsb, and loads xls and ods whole. [`archive`] and [`ods`] first check a
//! zipped workbook against the [`limits`]. [`cell`] formats each value, and [`rows`] joins the cells.

mod archive;
mod cell;
mod limits;
mod ods;
mod rows;

use super::blocks::{BLOCKS_AHEAD, BlockReader, BlockWriter};
use super::decoder_thread::{Decoded, DecoderThread, set_place};
use super::source::Source;
use crate::io::table_options::{ConvertedTable, SheetOptions};
use crate::record::ColumnTypes;
use crate::sys::error::reason;
use archive::{ENCRYPTED, ZippedFormat, damaged};
use calamine::{
    Cell, DataRef, Ods, Reader, Sheet, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb, Xlsx, XlsxError,
};
use cell::Epoch;
use limits::MAX_LOADED_CELLS;
use rows::SheetWriter;
use std::io::{self, BufReader};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// A compound file holds an xls workbook, or an encrypted xlsx one.
const COMPOUND_FILE_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

type File = BufReader<Source>;

/// Starts to convert the sheet that `options` choose.
pub fn open(source: Source, options: SheetOptions) -> io::Result<ConvertedTable> {
    let thread = DecoderThread::spawn(BLOCKS_AHEAD, move |queue| {
        BlockWriter::write_part(queue, |out| Conversion { source, options, out }.run())
    })?;
    Ok(ConvertedTable { text: Box::new(BlockReader::new(Vec::new(), vec![thread], 1)), types: ColumnTypes::default() })
}

struct Conversion<'w, 'q> {
    source: Source,
    options: SheetOptions,
    out: &'w mut BlockWriter<'q>,
}

impl Conversion<'_, '_> {
    fn run(self) -> Decoded {
        match &self.source.bytes_at(0, ZIP_MAGIC.len()).map_err(|error| reason(&error))?[..] {
            ZIP_MAGIC => self.convert_zipped(),
            COMPOUND_FILE_MAGIC => self.convert_xls(),
            [] => Err("it is empty, so it is not a workbook".into()),
            _ => Err("it is not an xlsx, xlsb, xls or ods workbook".into()),
        }
    }

    fn file(&self) -> File {
        BufReader::new(self.source.at(0))
    }

    fn convert_zipped(self) -> Decoded {
        let format = archive::check(&self.source)?;
        set_place(format_args!("workbook"));
        match format {
            ZippedFormat::Xlsx => {
                let mut workbook = Xlsx::new(self.file()).map_err(damaged)?;
                let (name, epoch) = (self.choose(workbook.sheets_metadata())?, Epoch::new(workbook.has_1904_epoch()));
                let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
                self.write_cells(&name, epoch, || cells.next_cell().map_err(damaged))
            }
            ZippedFormat::Xlsb => {
                let mut workbook = Xlsb::new(self.file()).map_err(damaged)?;
                let (name, epoch) = (self.choose(workbook.sheets_metadata())?, Epoch::new(workbook.has_1904_epoch()));
                let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
                self.write_cells(&name, epoch, || cells.next_cell().map_err(damaged))
            }
            ZippedFormat::Ods => {
                let workbook = Ods::new(self.file()).map_err(damaged)?;
                // Its dates are text already, so the epoch is not used.
                self.write_loaded(workbook, Epoch::Year1900)
            }
        }
    }

    fn convert_xls(self) -> Decoded {
        if let Err(XlsxError::Password) = Xlsx::new(self.file()) {
            return Err(ENCRYPTED.into());
        }
        set_place(format_args!("workbook"));
        let mut options = XlsOptions::default();
        options.max_cells = MAX_LOADED_CELLS as usize;
        let workbook = Xls::new_with_options(self.file(), options).map_err(|error| match error {
            XlsError::Password => ENCRYPTED.into(),
            XlsError::CellLimitExceeded { .. } => format!("it is over the limit of {MAX_LOADED_CELLS} cells"),
            error => format!("it is damaged, or another kind of Office file ({error})"),
        })?;
        let epoch = Epoch::new(workbook.has_1904_epoch());
        self.write_loaded(workbook, epoch)
    }

    /// The name of the sheet to read, which becomes the place of later errors.
    fn choose(&self, sheets: &[Sheet]) -> Decoded<String> {
        let name = choose_sheet(sheets, self.options.name.as_deref())?;
        set_place(format_args!("sheet {name:?}"));
        Ok(name.into())
    }

    fn write_loaded(self, mut workbook: impl Reader<File, Error: std::fmt::Display>, epoch: Epoch) -> Decoded {
        let name = self.choose(workbook.sheets_metadata())?;
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        drop(workbook);
        let (top, left) = range.start().unwrap_or_default();
        let mut cells = range
            .used_cells()
            .map(|(row, column, value)| Cell::new((top + row as u32, left + column as u32), cell::borrowed(value)));
        self.write_cells(&name, epoch, || Ok(cells.next()))
    }

    fn write_cells<'c>(
        self,
        name: &str,
        epoch: Epoch,
        mut next_cell: impl FnMut() -> Decoded<Option<Cell<DataRef<'c>>>>,
    ) -> Decoded {
        let mut writer = SheetWriter::new(self.out, name, epoch, self.options.skip_rows);
        while let Some(cell) = next_cell()? {
            writer.add(cell.get_position(), cell.get_value())?;
        }
        self.source.show_progress(1, 1);
        writer.finish()
    }
}

/// Finds the worksheet that `wanted` names: exactly, or else in any case, or else by its number. The default is the
/// first that is visible.
fn choose_sheet<'s>(sheets: &'s [Sheet], wanted: Option<&str>) -> Decoded<&'s str> {
    let worksheets = || sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let Some(wanted) = wanted else {
        let first = worksheets().find(|sheet| sheet.visible == SheetVisible::Visible).or(worksheets().next());
        return Ok(&first.ok_or("it has no worksheet")?.name);
    };
    let exact = worksheets().find(|sheet| sheet.name == wanted);
    let in_any_case = || worksheets().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
    let by_number = || worksheets().nth(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    match exact.or_else(in_any_case).or_else(by_number) {
        Some(sheet) => Ok(&sheet.name),
        None => {
            let names: Vec<String> = worksheets().map(|sheet| format!("{:?}", sheet.name)).collect();
            Err(format!("no sheet is named {wanted:?}; the sheets are {}", names.join(", ")))
        }
    }
}
