//! The formats of the command, as a builder.

/// How input is read and output is written. Each method does what the option of the same name does in the command.
/// Settings that make no sense are an error of [`Compiler::compile`](crate::Compiler::compile).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Format {
    /// The long names of options, with their values.
    pub(super) options: Vec<(&'static str, Option<Vec<u8>>)>,
}

impl Format {
    fn with(mut self, name: &'static str, value: Option<&[u8]>) -> Format {
        self.options.push((name, value.map(Vec::from)));
        self
    }

    /// Records by RS and fields by FS, which is the default.
    pub fn text() -> Format {
        Format::default()
    }

    /// CSV input.
    pub fn csv() -> Format {
        Format::text().with("csv", None)
    }

    /// A table in and a table out, each with a header.
    pub fn table() -> Format {
        Format::text().with("table", None)
    }

    /// One JSON object a line.
    pub fn jsonl() -> Format {
        Format::text().with("jsonl", None)
    }

    /// Names the columns by each file's first row.
    pub fn header(self) -> Format {
        self.with("header", None)
    }

    /// Also writes a header.
    pub fn keep_header(self) -> Format {
        self.with("keep-header", None)
    }

    /// Separates the fields of CSV by this ASCII character.
    pub fn csv_separator(self, separator: char) -> Format {
        self.with("csv-separator", Some(separator.to_string().as_bytes()))
    }

    /// Writes CSV.
    pub fn csv_output(self) -> Format {
        self.with("csv-output", None)
    }

    /// Writes CSV in which no text can pass for a spreadsheet's formula.
    pub fn spreadsheet_output(self) -> Format {
        self.with("csv-output", Some(b"spreadsheet"))
    }

    /// Drops the lines that start with `prefix`.
    pub fn comment(self, prefix: impl AsRef<[u8]>) -> Format {
        self.with("comment", Some(prefix.as_ref()))
    }

    /// Passes over each file's first lines.
    pub fn skip_lines(self, count: usize) -> Format {
        self.with("skip-lines", Some(count.to_string().as_bytes()))
    }

    /// Reads numbers that are spelt like the example, such as `1.234,5`.
    pub fn number_format(self, example: &str) -> Format {
        self.with("number-format", Some(example.as_bytes()))
    }

    /// Decodes input from an encoding like `windows-1252`, or with `auto` by its byte-order mark.
    pub fn encoding(self, name: &str) -> Format {
        self.with("encoding", Some(name.as_bytes()))
    }

    /// Reads gzip, zstd, xz and bzip2.
    pub fn decompress(self) -> Format {
        self.with("decompress", None)
    }
}
