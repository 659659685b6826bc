//! Column names, from the first record of a file.
//!
//! A [`Header`] resolves `@"name"` to a column number. An exact match wins. Failing that, names are compared in a
//! normalized form, because headers written by hand vary in case and spacing. A free function recognises
//! empty rows, which is needed before a header can be split.

use super::detection::format_by_line;
use super::separator::SEPARATORS;
use crate::config::InputFormat;
use crate::record::column_name::normalize;
use crate::record::{ColumnType, ColumnTypes, FieldSpans, Splitter};
use crate::regex::{Span, TooManySteps};
use crate::value::{Value, lossy};
use foldhash::HashMap;
use std::sync::OnceLock;

/// With more columns than this, names are found by hashing, so that looking up every one of them takes linear time.
const MAX_SCANNED: usize = 32;

/// The columns of a wide header, by their exact names and by their normalized ones.
#[derive(Clone, Default)]
struct NameIndex {
    exact: HashMap<Box<[u8]>, Lookup>,
    normalized: HashMap<String, Lookup>,
}

impl NameIndex {
    fn insert(&mut self, name: &[u8], number: usize, is_key: bool) {
        if is_key {
            self.exact.insert(name.into(), Lookup::Found(number));
            return;
        }
        let repeat = |lookup: &mut Lookup| *lookup = Lookup::Ambiguous;
        self.exact.entry(name.into()).and_modify(repeat).or_insert(Lookup::Found(number));
        self.normalized.entry(normalize(name)).and_modify(repeat).or_insert(Lookup::Found(number));
    }

    fn look_up(&self, name: &[u8], is_key: bool) -> Lookup {
        let loosely = || if is_key { None } else { self.normalized.get(&normalize(name)) };
        self.exact.get(name).or_else(loosely).copied().unwrap_or(Lookup::Unknown)
    }
}

#[derive(Clone)]
pub struct Header {
    /// The file's own names, and then any that the program has added.
    names: Vec<Box<[u8]>>,
    /// How many of `names` are the file's own.
    width: usize,
    /// The header row as it is written in the file.
    text: Box<[u8]>,
    /// The file's name, for messages.
    file: String,
    csv_separator: Option<u8>,
    is_of_keys: bool,
    /// Present if the table was converted from Parquet or a workbook.
    column_types: Option<ColumnTypes>,
    /// Built at the first lookup in a header of more than [`MAX_SCANNED`] columns.
    index: OnceLock<Box<NameIndex>>,
}

/// The result of looking for a column by name.
#[derive(Clone, Copy, PartialEq)]
pub enum Lookup {
    /// The column's number, counted from 1.
    Found(usize),
    Unknown,
    /// More than one column matches.
    Ambiguous,
}

/// True if the names are equal once they are normalized.
pub fn is_same_name(a: &[u8], b: &[u8]) -> bool {
    a == b || normalize(a) == normalize(b)
}

impl Header {
    /// Splits the row at `span` into column names.
    pub fn read(source: &Value, span: Span, splitter: &Splitter, file: &str) -> Result<Header, TooManySteps> {
        Header::split(source, span, splitter, FieldSpans::default(), file)
    }

    /// Like [`Self::read`], but drops the spaces around the names.
    pub fn read_trimmed(row: &[u8], splitter: &Splitter, file: &str) -> Result<Header, TooManySteps> {
        let mut spans = FieldSpans::default();
        let text = splitter.trim(row, &mut spans)?;
        Header::split(&text, 0..text.len(), splitter, spans, file)
    }

    fn split(
        source: &Value,
        span: Span,
        splitter: &Splitter,
        mut spans: FieldSpans,
        file: &str,
    ) -> Result<Header, TooManySteps> {
        splitter.split(&source.bytes()[span.start..], span.len(), usize::MAX, &mut spans)?;
        Ok(Header {
            names: (0..spans.count()).map(|index| spans.value(source, span.start, index).bytes().into()).collect(),
            width: spans.count(),
            text: source.bytes()[span].into(),
            file: file.into(),
            csv_separator: splitter.rule.csv_separator(),
            is_of_keys: false,
            column_types: None,
            index: OnceLock::new(),
        })
    }

    #[inline(always)]
    pub fn names(&self) -> &[Box<[u8]>] {
        &self.names
    }

    /// The name of `$number`.
    pub fn name(&self, number: usize) -> Option<&[u8]> {
        self.names.get(number.wrapping_sub(1)).map(|name| &name[..])
    }

    /// How many columns the file has.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn file(&self) -> &str {
        &self.file
    }

    pub fn csv_separator(&self) -> Option<u8> {
        self.csv_separator
    }

    pub fn with_column_types(self, types: Option<&ColumnTypes>) -> Header {
        Header { column_types: types.cloned(), ..self }
    }

    pub fn column_types(&self) -> Option<&ColumnTypes> {
        self.column_types.as_ref()
    }

    /// If `path` is a nested column's name, a dot and more: the column's number, and what follows the dot. `None` too
    /// if the file has a column whose name is all of `path`.
    #[inline]
    pub fn nested_path<'p>(&self, path: &'p [u8]) -> Option<(usize, &'p [u8])> {
        let columns = self.names.iter().zip(self.column_types.as_deref()?).zip(1..);
        let mut found = None;
        for ((name, &column_type), number) in columns {
            let Some((start, rest)) = path.split_at_checked(name.len()) else { continue };
            match rest {
                [] if start.eq_ignore_ascii_case(name) => return None,
                [b'.', rest @ ..] if column_type == ColumnType::Json && start == &name[..] => {
                    found = Some((number, rest))
                }
                [b'.', rest @ ..] if column_type == ColumnType::Json && start.eq_ignore_ascii_case(name) => {
                    found.get_or_insert((number, rest));
                }
                _ => {}
            }
        }
        found
    }

    /// Appends a column that the program has created.
    pub fn add(&mut self, name: &[u8]) {
        self.names.push(name.into());
        if let Some(index) = self.index.get_mut() {
            index.insert(name, self.names.len(), self.is_of_keys);
        }
    }

    /// A header that comes from no file, for looking up `names`.
    pub fn of_names(names: &[Box<[u8]>]) -> Header {
        let (text, file, index) = Default::default();
        Header {
            names: names.to_vec(),
            width: names.len(),
            text,
            file,
            csv_separator: None,
            column_types: None,
            is_of_keys: false,
            index,
        }
    }

    /// The header of a file that has no header row.
    pub fn of_file(names: &[Box<[u8]>], file: &str) -> Header {
        Header { file: file.into(), ..Header::of_names(names) }
    }

    /// The keys of a logfmt line.
    pub fn of_keys(names: &[Box<[u8]>]) -> Header {
        Header { is_of_keys: true, ..Header::of_names(names) }
    }

    /// Whether these are the keys of one line. As in JSON, a name must then match exactly, the last of two equal keys
    /// counts, and a missing one is no error.
    #[inline(always)]
    pub fn is_of_keys(&self) -> bool {
        self.is_of_keys
    }

    /// The header of the same file with other names.
    pub fn with_names(&self, names: &[Box<[u8]>]) -> Header {
        Header {
            file: self.file.clone(),
            csv_separator: self.csv_separator,
            is_of_keys: self.is_of_keys,
            ..Header::of_names(names)
        }
    }

    pub fn remove(&mut self, number: usize) {
        self.names.remove(number - 1);
        if let Some(types) = &mut self.column_types {
            *types = types.iter().zip(1..).filter(|&(_, other)| other != number).map(|(&kept, _)| kept).collect();
        }
        self.width -= usize::from(number <= self.width);
        (self.text, self.index) = Default::default();
    }

    pub fn rename(&mut self, number: usize, name: &[u8]) {
        self.names[number - 1] = name.into();
        (self.text, self.index) = Default::default();
    }

    /// Whether [`Self::text`] spells exactly these names.
    pub fn is_as_read(&self, names: &[Box<[u8]>]) -> bool {
        !self.text.is_empty() && self.names[..self.width] == *names
    }

    /// The column with this name: exactly, or else loosely.
    pub fn look_up(&self, name: &[u8]) -> Lookup {
        if self.names.len() > MAX_SCANNED {
            return self.index.get_or_init(|| self.build_index().into()).look_up(name, self.is_of_keys);
        } else if self.is_of_keys {
            return self
                .names
                .iter()
                .rposition(|key| **key == *name)
                .map_or(Lookup::Unknown, |at| Lookup::Found(at + 1));
        }
        let find = |is_match: &dyn Fn(&[u8]) -> bool| {
            let mut numbers = (1..=self.names.len()).filter(|&number| is_match(&self.names[number - 1]));
            match (numbers.next(), numbers.next()) {
                (None, _) => Lookup::Unknown,
                (Some(number), None) => Lookup::Found(number),
                _ => Lookup::Ambiguous,
            }
        };
        match find(&|column| column == name) {
            Lookup::Unknown => find(&|column| is_same_name(column, name)),
            found => found,
        }
    }

    fn build_index(&self) -> NameIndex {
        let mut index = NameIndex::default();
        for (name, number) in self.names.iter().zip(1..) {
            index.insert(name, number, self.is_of_keys);
        }
        index
    }

    /// The message for a name that [`Self::look_up`] did not resolve to one column. `first` is the header of the
    /// first file, if this is a later one.
    pub fn explain_failure(&self, name: &[u8], first: Option<&Header>) -> String {
        let (problem, advice) = match self.look_up(name) {
            Lookup::Ambiguous => (
                "more than one column is named",
                "pick it by number; or if this row is a title, pass over it with --skip-lines N".into(),
            ),
            Lookup::Unknown | Lookup::Found(_) => ("no column is named", self.advice(name, first)),
        };
        let columns: Vec<String> = self.names.iter().map(|name| format!("{:?}", lossy(name))).collect();
        format!("{problem} {:?}; the columns are {}\n{advice}", lossy(name), columns.join(", ")).trim_end().into()
    }

    /// Guesses why no column has this name: a wrong format, a wrong separator, a misspelling, files that
    /// differ, or a title row.
    fn advice(&self, name: &[u8], first: Option<&Header>) -> String {
        let wanted = normalize(name);
        let is_wanted = |part: &[u8]| normalize(part).trim_matches('"') == wanted;
        let separator =
            SEPARATORS.into_iter().find(|&separator| self.text.split(|&byte| byte == separator).any(is_wanted));
        let distance = |column: &[u8]| strsim::osa_distance(&normalize(column), &wanted);
        let nearest = self.names.iter().min_by_key(|column| distance(column));
        let suggestion = nearest.filter(|column| 3 * distance(column) <= wanted.len());
        if let Some(option) = format_by_line(&self.text).and_then(InputFormat::option) {
            return format!("if this row is not a header, read the file with {option}");
        }
        match (separator, self.csv_separator, suggestion) {
            (_, _, None) if self.text.is_empty() => String::new(),
            (Some(_), None, _) => "if the file is CSV or TSV, read it with --csv".into(),
            (Some(other), Some(used), _) if other != used => {
                format!("if {0:?} separates the columns, name it with --csv-separator {0:?}", char::from(other))
            }
            (_, _, Some(column)) => format!("did you mean {:?}?", lossy(column)),
            // `--skip-lines` applies to every file, so it would pass over the first one's header.
            _ if let Some(first) = first.filter(|first| first.look_up(name) != Lookup::Unknown) => {
                format!("{:?} has that column; to read it as empty where a file lacks it, add --union", first.file())
            }
            _ => "if a title stands above the header, pass over it with --skip-lines N".into(),
        }
    }
}

/// Whether a row holds nothing but space and, in CSV, separators and empty quotes.
#[inline]
pub fn is_empty_row(row: &[u8], separator: Option<u8>) -> bool {
    let blank = |field: &[u8]| matches!(field.trim_ascii(), b"" | b"\"\"");
    let may_be_empty = |&byte: &u8| byte.is_ascii_whitespace() || byte == b'"' || Some(byte) == separator;
    row.first().is_none_or(may_be_empty) && row.split(|&byte| Some(byte) == separator).all(blank)
}
