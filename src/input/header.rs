//! Column names, from the first record of a file.

use crate::record::{FieldSpans, Splitter};
use crate::regex::{Span, TooManySteps};
use crate::value::{Value, lossy};
use foldhash::HashMap;
use std::sync::OnceLock;

const SEPARATORS: [u8; 4] = *b",;\t|";

/// With more columns than this, names are found by hashing, so that looking up every one of them takes linear time.
const MAX_SCANNED: usize = 32;

/// The columns of a wide header, by their exact names and by their loose ones.
#[derive(Clone, Default)]
struct NameIndex {
    exact: HashMap<Box<[u8]>, Lookup>,
    loose: HashMap<String, Lookup>,
}

impl NameIndex {
    fn insert(&mut self, name: &[u8], number: usize) {
        let repeat = |lookup: &mut Lookup| *lookup = Lookup::Ambiguous;
        self.exact.entry(name.into()).and_modify(repeat).or_insert(Lookup::Found(number));
        self.loose.entry(loose(name)).and_modify(repeat).or_insert(Lookup::Found(number));
    }

    fn look_up(&self, name: &[u8]) -> Lookup {
        self.exact.get(name).or_else(|| self.loose.get(&loose(name))).copied().unwrap_or(Lookup::Unknown)
    }
}

#[derive(Clone)]
pub struct Header {
    /// The file's own names, and then any that the program has added.
    names: Vec<Box<[u8]>>,
    /// How many are the file's own.
    width: usize,
    /// The row as it is written.
    text: Box<[u8]>,
    file: String,
    csv_separator: Option<u8>,
    index: OnceLock<NameIndex>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lookup {
    /// The column's number.
    Found(usize),
    Unknown,
    Ambiguous,
}

/// A name without regard to case, surrounding space or the way its accents are encoded.
fn loose(name: &[u8]) -> String {
    use unicode_normalization::UnicodeNormalization;
    lossy(name).trim().to_lowercase().nfc().collect()
}

pub fn is_same_name(a: &[u8], b: &[u8]) -> bool {
    a == b || loose(a) == loose(b)
}

impl Header {
    /// The names in the row at `span`.
    pub fn read(source: &Value, span: Span, splitter: &Splitter, file: &str) -> Result<Header, TooManySteps> {
        let mut cuts = FieldSpans::default();
        splitter.split(&source.bytes()[span.start..], span.len(), usize::MAX, &mut cuts)?;
        Ok(Header {
            names: (0..cuts.count()).map(|index| cuts.value(source, span.start, index).bytes().into()).collect(),
            width: cuts.count(),
            text: source.bytes()[span].into(),
            file: file.into(),
            csv_separator: splitter.rule.csv_separator(),
            index: OnceLock::new(),
        })
    }

    #[inline(always)]
    pub fn names(&self) -> &[Box<[u8]>] {
        &self.names
    }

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

    pub fn add(&mut self, name: &[u8]) {
        self.names.push(name.into());
        if let Some(index) = self.index.get_mut() {
            index.insert(name, self.names.len());
        }
    }

    /// The column with this name: exactly, or else loosely.
    pub fn look_up(&self, name: &[u8]) -> Lookup {
        if self.names.len() > MAX_SCANNED {
            return self.index.get_or_init(|| self.build_index()).look_up(name);
        }
        let find = |is_it: &dyn Fn(&[u8]) -> bool| {
            let mut numbers = (1..=self.names.len()).filter(|&number| is_it(&self.names[number - 1]));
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
            index.insert(name, number);
        }
        index
    }

    /// Why `look_up` has not found one column.
    pub fn explain_failure(&self, name: &[u8]) -> String {
        let (problem, advice) = match self.look_up(name) {
            Lookup::Ambiguous => (
                "more than one column is named",
                "pick it by number; or if this row is a title, pass over it with --skip-lines N".into(),
            ),
            _ => ("no column is named", self.advice(name)),
        };
        let columns: Vec<String> = self.names.iter().map(|name| format!("{:?}", lossy(name))).collect();
        format!("{problem} {:?}; the columns are {}\n{advice}", lossy(name), columns.join(", "))
    }

    fn advice(&self, name: &[u8]) -> String {
        let wanted = loose(name);
        let is_wanted = |part: &[u8]| loose(part).trim_matches('"') == wanted;
        let separator =
            SEPARATORS.into_iter().find(|&separator| self.text.split(|&byte| byte == separator).any(is_wanted));
        let distance = |column: &[u8]| strsim::osa_distance(&loose(column), &wanted);
        let nearest = self.names.iter().min_by_key(|column| distance(column));
        match (separator, self.csv_separator, nearest.filter(|column| 3 * distance(column) <= wanted.len())) {
            (Some(_), None, _) => "if the file is CSV or TSV, read it with --csv".into(),
            (Some(other), Some(used), _) if other != used => {
                format!("if {0:?} separates the columns, name it with --csv-separator {0:?}", char::from(other))
            }
            (_, _, Some(column)) => format!("did you mean {:?}?", lossy(column)),
            _ => "if a title stands above the header, pass over it with --skip-lines N".into(),
        }
    }
}

/// The separator that Excel's `sep=;` line names, if this is such a line.
pub fn declared_separator(line: &[u8]) -> Option<u8> {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    match line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line) {
        [word @ .., separator] if word.eq_ignore_ascii_case(b"sep=") => Some(*separator),
        _ => None,
    }
}

/// The separator that occurs most often outside quotes in a header. On a tie, the one least likely in a name.
pub fn detect_separator(header: &[u8]) -> Option<u8> {
    let outside = || header.split(|&byte| byte == b'"').step_by(2).flatten();
    let count = |separator: &u8| outside().filter(|byte| *byte == separator).count();
    SEPARATORS.into_iter().max_by_key(count).filter(|best| count(best) > 0)
}

/// Whether a row holds nothing but space and, in CSV, separators and empty quotes.
#[inline]
pub fn is_empty_row(row: &[u8], separator: Option<u8>) -> bool {
    let blank = |field: &[u8]| matches!(field.trim_ascii(), b"" | b"\"\"");
    let may_be_empty = |&byte: &u8| byte.is_ascii_whitespace() || byte == b'"' || Some(byte) == separator;
    row.first().is_none_or(may_be_empty) && row.split(|&byte| Some(byte) == separator).all(blank)
}
