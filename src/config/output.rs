//! The format of what `print` writes.
//!
//! An [`OutputFormat`] says how values are joined into a line. Under `--to`, a [`DocumentFormat`] takes over for
//! printed rows, and the `OutputFormat` only rebuilds `$0`.

use crate::record::csv::Quoter;
use crate::value::lossy;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum OutputFormat {
    /// Values joined by OFS, as in any awk.
    #[default]
    Text,
    /// Values joined by OFS, which starts as a tab.
    Tabs,
    /// CSV, with values quoted where they need it.
    Csv { quoter: Quoter, separator: u8 },
}

impl OutputFormat {
    /// How printed values are quoted, if they are.
    pub fn quoter(self) -> Option<Quoter> {
        match self {
            OutputFormat::Text | OutputFormat::Tabs => None,
            OutputFormat::Csv { quoter, .. } => Some(quoter),
        }
    }

    /// The initial value of OFS.
    pub fn separator(self) -> u8 {
        match self {
            OutputFormat::Text => b' ',
            OutputFormat::Tabs => b'\t',
            OutputFormat::Csv { separator, .. } => separator,
        }
    }
}

/// A format that `--to` names. Each output gets one whole document in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DocumentFormat {
    Csv { separator: u8, defuses_formulas: bool },
    Tsv,
    JsonLines,
    Json,
    Markdown,
    Aligned,
}

impl DocumentFormat {
    pub const ALL: [DocumentFormat; 6] = [
        DocumentFormat::Csv { separator: b',', defuses_formulas: false },
        DocumentFormat::Tsv,
        DocumentFormat::JsonLines,
        DocumentFormat::Json,
        DocumentFormat::Markdown,
        DocumentFormat::Aligned,
    ];

    pub fn name(self) -> &'static str {
        match self {
            DocumentFormat::Csv { .. } => "csv",
            DocumentFormat::Tsv => "tsv",
            DocumentFormat::JsonLines => "jsonl",
            DocumentFormat::Json => "json",
            DocumentFormat::Markdown => "markdown",
            DocumentFormat::Aligned => "aligned",
        }
    }

    /// Whether each row is an object that has its own names, so that there is no header.
    #[inline(always)]
    pub fn is_json(self) -> bool {
        use DocumentFormat::*;
        match self {
            JsonLines | Json => true,
            Csv { .. } | Tsv | Markdown | Aligned => false,
        }
    }

    /// Whether the table is laid out for people to read, which needs all its rows.
    #[inline(always)]
    pub fn is_for_display(self) -> bool {
        use DocumentFormat::*;
        match self {
            Markdown | Aligned => true,
            Csv { .. } | Tsv | JsonLines | Json => false,
        }
    }
}

/// One column of `--sort`.
#[derive(Clone, Debug)]
pub struct SortKey {
    pub name: Vec<u8>,
    pub is_descending: bool,
}

impl SortKey {
    /// The runtime has one bit of a word for each key.
    const MAX_COUNT: usize = 64;

    /// Parses a list like `-hits,word`, and appends it to `keys`. A plus sign lets a name start with a sign.
    pub fn parse_list(list: &[u8], keys: &mut Vec<SortKey>) -> Result<(), String> {
        for key in list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii_start) {
            let name = if let [b'-' | b'+', name @ ..] = key { name } else { key };
            if name.is_empty() {
                return Err(format!("--sort must be a list of columns like -hits,word, not {:?}", lossy(list)));
            }
            keys.push(SortKey { name: name.into(), is_descending: key[0] == b'-' });
        }
        if keys.len() > SortKey::MAX_COUNT {
            return Err(format!("--sort takes at most {} columns", SortKey::MAX_COUNT));
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub struct OutputOptions {
    pub format: OutputFormat,
    pub document: Option<DocumentFormat>,
    /// Whether a document's header has the columns of all its rows (`--union`), which the input's headers cannot tell.
    pub unites_columns: bool,
    /// Whether each document sums up the columns of its rows, instead of listing them (`--describe`).
    pub describes: bool,
    /// The order of the rows of standard output.
    pub sort: Vec<SortKey>,
    /// The most rows that standard output gets.
    pub limit: Option<usize>,
    /// Whether each output gets a header before its first row, as under `--keep-header` and `--to`.
    pub has_header: bool,
    /// Whether the separator of the first input header replaces the format's, as under `--table`.
    pub follows_input_separator: bool,
}

impl OutputOptions {
    #[inline(always)]
    pub fn orders_rows(&self) -> bool {
        !self.sort.is_empty() || self.limit.is_some()
    }

    /// Whether `print` must give its values as named cells.
    #[inline(always)]
    pub fn needs_cells(&self) -> bool {
        self.document.is_some() || self.orders_rows()
    }

    /// Whether a printed row is written as a JSON object.
    #[inline(always)]
    pub fn has_keyed_rows(&self) -> bool {
        self.document.is_some_and(DocumentFormat::is_json) && !self.describes
    }

    /// Whether a document is written only at its end, when all its columns are known.
    pub fn holds_rows(&self) -> bool {
        self.document.is_some_and(DocumentFormat::is_for_display) || self.unites_columns || self.describes
    }
}
