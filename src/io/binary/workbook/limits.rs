//! The limits on the size of a workbook.

/// The size of a sheet in Excel and LibreOffice.
pub const MAX_ROWS: u64 = 1 << 20;
pub const MAX_COLUMNS: u64 = 1 << 14;
/// The most cells, empty ones included, in a workbook that is loaded whole, as xls and ods are. It is one full xls
/// sheet.
pub const MAX_LOADED_CELLS: u64 = 1 << 24;
/// The most text in the cells of an ods workbook, after repetition.
pub const MAX_LOADED_TEXT: u64 = 1 << 30;
/// How many times its own size a zipped workbook may expand to. Real ones reach about a tenth of this.
pub const MAX_EXPANSION: u64 = 200;
/// The size that any zipped workbook may expand to.
pub const ALWAYS_ALLOWED_SIZE: u64 = 64 << 20;
