//! [`Format`], the builder for the formats of input and output.
//!
//! It only records options. They are validated together at compile time, by the code that validates the command's
//! options, so its methods cannot fail.

use crate::config::FormatOption;
use crate::record::csv::Quoter;

/// How input is read and output is written. Each method does what the command's option of the same name does.
/// Invalid or conflicting settings are an error of [`Compiler::compile`](crate::Compiler::compile).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Format {
    pub(super) options: Vec<FormatOption>,
}

impl Format {
    fn with(mut self, option: FormatOption) -> Format {
        self.options.push(option);
        self
    }

    /// Plain text, which is the default: RS separates records, and FS separates fields.
    pub fn text() -> Format {
        Format::default()
    }

    /// Reads CSV, as `--csv` does.
    pub fn csv() -> Format {
        Format::text().with(FormatOption::Csv)
    }

    /// Reads and writes CSV with a header, as `--table` does.
    pub fn table() -> Format {
        Format::text().with(FormatOption::Table)
    }

    /// Reads one JSON object a line, as `--jsonl` does.
    pub fn jsonl() -> Format {
        Format::text().with(FormatOption::Jsonl)
    }

    /// Reads JSON documents, as `--from json` does. The records are the elements of a top-level array, or values one
    /// after another.
    ///
    /// ```
    /// let format = rawk::Format::json().each("data.items");
    /// let program = rawk::Compiler::new().format(format).compile(r#"{ print @"name" }"#)?;
    /// let input = r#"{ "data": { "items": [ { "name": "web" }, { "name": "db" } ] } }"#;
    /// let mut output = Vec::new();
    /// program.run().input(input.as_bytes()).output(&mut output).execute()?;
    /// assert_eq!(output, b"web\ndb\n");
    /// # Ok::<(), rawk::Error>(())
    /// ```
    pub fn json() -> Format {
        Format::named("json")
    }

    /// Reads the format that `--from` calls `name`: `csv`, `tsv`, `json`, `jsonl`, `logfmt`, `access-log`, `w3c`,
    /// `parquet`, `xlsx` or `auto`. Fields have names, and compressed input is decompressed.
    pub fn named(name: &str) -> Format {
        Format::text().with(FormatOption::From(name.into()))
    }

    /// With [`json`](Format::json), takes the records from the array at a path like `data.items`.
    pub fn each(self, path: impl AsRef<[u8]>) -> Format {
        self.with(FormatOption::Each(path.as_ref().into()))
    }

    /// Writes the format that `--to` calls `name`: `csv`, `tsv`, `jsonl`, `json`, `markdown` or `aligned`.
    ///
    /// ```
    /// let format = rawk::Format::named("csv").to("jsonl").sort("-n").limit(1);
    /// let program = rawk::Compiler::new().format(format).compile("1")?;
    /// let mut output = Vec::new();
    /// program.run().input(&b"town,n\nUlm,9\nBonn,10\n"[..]).output(&mut output).execute()?;
    /// assert_eq!(output, b"{\"town\":\"Bonn\",\"n\":10}\n");
    /// # Ok::<(), rawk::Error>(())
    /// ```
    pub fn to(self, name: &str) -> Format {
        self.with(FormatOption::To(name.into()))
    }

    /// Sorts the rows of the output by a list of columns like `-hits,word`, where a minus sign reverses one.
    pub fn sort(self, keys: impl AsRef<[u8]>) -> Format {
        self.with(FormatOption::Sort(keys.as_ref().into()))
    }

    /// Writes only the first `count` rows of the output.
    pub fn limit(self, count: usize) -> Format {
        self.with(FormatOption::Limit(count))
    }

    /// Sums up each column of the printed rows, instead of writing them. The program `1` describes the input.
    pub fn describe(self) -> Format {
        self.with(FormatOption::Describe)
    }

    /// With `named("xlsx")` or [`table`](Format::table), reads this sheet of a workbook and not the first. `name` may
    /// also be the sheet's number, counted from 1.
    pub fn sheet(self, name: &str) -> Format {
        self.with(FormatOption::Sheet(name.into()))
    }

    /// Names the columns by each file's first row.
    pub fn header(self) -> Format {
        self.with(FormatOption::Header)
    }

    /// Names the columns as [`header`](Format::header) does, and writes a header too.
    pub fn keep_header(self) -> Format {
        self.with(FormatOption::KeepHeader)
    }

    /// Separates the fields of CSV by this ASCII character.
    pub fn csv_separator(self, separator: char) -> Format {
        self.with(FormatOption::CsvSeparator(separator.to_string().into()))
    }

    /// Writes CSV.
    pub fn csv_output(self) -> Format {
        self.with(FormatOption::CsvOutput(Quoter::Plain))
    }

    /// Writes CSV in which a spreadsheet cannot take any text for a formula.
    pub fn spreadsheet_output(self) -> Format {
        self.with(FormatOption::CsvOutput(Quoter::Spreadsheet))
    }

    /// Gives each file of a table the columns of all the files.
    pub fn union(self) -> Format {
        self.with(FormatOption::Union)
    }

    /// Drops the spaces around a table's cells.
    pub fn trim(self) -> Format {
        self.with(FormatOption::Trim)
    }

    /// Drops the lines that start with `prefix`.
    pub fn comment(self, prefix: impl AsRef<[u8]>) -> Format {
        self.with(FormatOption::Comment(prefix.as_ref().into()))
    }

    /// Skips each file's first `count` lines.
    pub fn skip_lines(self, count: usize) -> Format {
        self.with(FormatOption::SkipLines(count))
    }

    /// Reads numbers that are written like the example, such as `1.234,5`.
    pub fn number_format(self, example: &str) -> Format {
        self.with(FormatOption::NumberFormat(example.into()))
    }

    /// Decodes input from an encoding like `windows-1252`, or with `auto` by its byte-order mark.
    pub fn encoding(self, name: &str) -> Format {
        self.with(FormatOption::Encoding(name.into()))
    }

    /// Decompresses input that is gzip, zstd, xz or bzip2.
    pub fn decompress(self) -> Format {
        self.with(FormatOption::Decompress)
    }
}
