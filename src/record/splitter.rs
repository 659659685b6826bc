//! Finds the fields in a piece of text.

use super::csv;
use super::json::{Document, NodeId};
use crate::regex::{Empties, Regex, SharedRegex, Span, TooManySteps};
use crate::simd::{Offsets, Quoting, Scanner, Strays, equal_bytes};
use crate::value::{Charset, Origin, Value};
use std::rc::Rc;
use std::sync::Arc;

/// One column of FIELDWIDTHS.
#[derive(Clone, Copy)]
pub struct Width {
    pub skip: usize,
    /// `usize::MAX` for `*`.
    pub take: usize,
}

#[derive(Clone)]
pub enum Rule<R = SharedRegex> {
    /// Runs of spaces, tabs and newlines separate fields, and are ignored at the ends.
    Blanks,
    Byte(u8),
    /// Each character is a field.
    Chars,
    /// Matches separate fields.
    Separator(R),
    /// Matches are fields: FPAT.
    Content(R),
    Widths(Arc<[Width]>),
    /// CSV with this separator.
    Csv(u8),
    /// The same in a file with a header, which is read as people mean it.
    Table(u8),
    /// The values of a JSON object.
    Json,
}

impl<R> Rule<R> {
    /// The one byte that separates fields, if there is one.
    pub fn separator_byte(&self) -> Option<u8> {
        if let Rule::Byte(byte) = *self { Some(byte) } else { self.csv_separator() }
    }

    pub fn csv_separator(&self) -> Option<u8> {
        if let Rule::Csv(byte) | Rule::Table(byte) = *self { Some(byte) } else { None }
    }

    fn map<T>(&self, convert: impl FnOnce(&R) -> T) -> Rule<T> {
        match self {
            Rule::Blanks => Rule::Blanks,
            Rule::Byte(byte) => Rule::Byte(*byte),
            Rule::Chars => Rule::Chars,
            Rule::Separator(regex) => Rule::Separator(convert(regex)),
            Rule::Content(regex) => Rule::Content(convert(regex)),
            Rule::Widths(widths) => Rule::Widths(widths.clone()),
            Rule::Csv(separator) => Rule::Csv(*separator),
            Rule::Table(separator) => Rule::Table(*separator),
            Rule::Json => Rule::Json,
        }
    }
}

#[derive(Clone)]
pub struct Splitter<R = SharedRegex> {
    pub rule: Rule<R>,
    pub ignore_case: bool,
    pub charset: Charset,
}

/// A splitter that other threads can copy.
pub type PortableSplitter = Splitter<Box<Regex>>;

impl PortableSplitter {
    pub fn of(splitter: &Splitter) -> PortableSplitter {
        let rule = splitter.rule.map(|regex| Box::new(regex.borrow().clone()));
        Splitter { rule, ignore_case: splitter.ignore_case, charset: splitter.charset }
    }

    pub fn to_splitter(&self) -> Splitter {
        let rule = self.rule.map(|regex| Rc::new(Regex::clone(regex).into()));
        Splitter { rule, ignore_case: self.ignore_case, charset: self.charset }
    }
}

/// How a field's value follows from its text.
#[derive(Clone, Copy, Default, PartialEq)]
enum Style {
    #[default]
    Plain,
    Csv,
    Table,
    Json,
}

/// Where the fields of one text lie, as far as they have been found.
#[derive(Default)]
pub struct Cuts {
    /// The start and end of each field; or, if `packed`, just the one-byte separators around them; or in JSON,
    /// the node of each.
    edges: Offsets,
    packed: bool,
    style: Style,
    document: Document,
    /// Whether that is of the present text. Its fields are listed only when one is asked for by number.
    has_document: bool,
    count: usize,
    complete: bool,
    matches: Offsets,
    scanner: Option<Scanner>,
}

impl Cuts {
    #[inline(always)]
    pub fn reset(&mut self) {
        self.count = 0;
        self.complete = false;
        self.has_document = false;
    }

    /// How many fields have been found.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Where a field lies. The first has index 0.
    #[inline(always)]
    pub fn span(&self, index: usize) -> Span {
        let first = if self.packed { index } else { 2 * index };
        let edges = &self.edges[first..first + 2];
        edges[0].wrapping_add(u32::from(self.packed)) as usize..edges[1] as usize
    }

    /// Whether each field's value is its text as it stands.
    #[inline(always)]
    pub fn are_plain(&self) -> bool {
        self.style == Style::Plain
    }

    /// The text as a JSON object, or else an empty document.
    #[inline(always)]
    pub fn document(&mut self, text: &[u8]) -> &Document {
        if !self.has_document {
            _ = self.document.read_object(text);
            self.has_document = true;
        }
        &self.document
    }

    /// The value of a field of the text that starts at `offset` in `source`.
    #[inline(always)]
    pub fn value(&self, source: &Value, offset: usize, index: usize) -> Value {
        let span = || {
            let span = self.span(index);
            offset + span.start..offset + span.end
        };
        match self.style {
            Style::Plain => source.slice(span(), Origin::Input),
            _ => self.decoded_value(source, offset, index),
        }
    }

    /// `value`, for a caller that mostly has tables.
    #[inline(always)]
    pub fn table_value(&self, source: &Value, offset: usize, index: usize) -> Value {
        if self.style != Style::Table {
            return self.value(source, offset, index);
        }
        let span = self.span(index);
        csv::table_field_value(source, offset + span.start..offset + span.end)
    }

    #[inline(never)]
    fn decoded_value(&self, source: &Value, offset: usize, index: usize) -> Value {
        if self.style == Style::Json {
            return self.document.node(NodeId(self.edges[index])).value(source, offset);
        }
        let span = self.span(index);
        let span = offset + span.start..offset + span.end;
        if self.style == Style::Table { csv::table_field_value(source, span) } else { csv::field_value(source, span) }
    }

    /// A text that is not an object has no fields.
    #[inline(never)]
    fn find_members(&mut self, text: &[u8]) {
        self.document(text);
        self.document.children(NodeId::ROOT).for_each(|(id, _)| self.edges.push(id.0 as usize));
        self.style = Style::Json;
        self.count = self.edges.len();
    }

    #[inline(always)]
    fn scanner(&mut self) -> Scanner {
        *self.scanner.get_or_insert_with(Scanner::detect)
    }

    /// The number of fields under `Rule::Blanks`, without finding them.
    #[inline]
    pub fn count_words(&mut self, text: &[u8], len: usize) -> usize {
        self.scanner().count_words(text, len)
    }

    /// Finds all the fields under `Rule::Byte`.
    #[inline(always)]
    pub fn find_between(&mut self, text: &[u8], separator: u8) {
        let scanner = self.scanner();
        self.edges.clear();
        self.style = Style::Plain;
        self.complete = true;
        scanner.separators(text, text.len(), separator, usize::MAX, self.pack());
        self.edges.push(text.len());
        self.count = if text.is_empty() { 0 } else { self.edges.len() - 1 };
    }

    /// Takes the fields of a table's row from where a reader has found them to end.
    #[inline(always)]
    pub fn adopt(&mut self, ends: &[u32], row: &Span) {
        let edges = self.edges.reset_to(ends.len() + 1);
        edges[0] = u32::MAX;
        edges[1..].iter_mut().zip(ends).for_each(|(edge, end)| *edge = end - row.start as u32);
        edges[ends.len()] = row.len() as u32;
        self.packed = true;
        self.style = Style::Table;
        self.count = ends.len();
        self.complete = true;
    }

    /// Begins a list of separators. The first field starts one past this made-up one.
    #[inline(always)]
    fn pack(&mut self) -> &mut Offsets {
        self.packed = true;
        self.edges.push(u32::MAX as usize);
        &mut self.edges
    }
}

impl Splitter {
    /// Finds at least `wanted` fields in `text[..len]`, or all of them. The rest of `text` only spares copies.
    #[inline]
    pub fn split(&self, text: &[u8], len: usize, wanted: usize, cuts: &mut Cuts) -> Result<(), TooManySteps> {
        let scanner = cuts.scanner();
        cuts.edges.clear();
        cuts.packed = false;
        cuts.style = Style::Plain;
        cuts.complete = true;
        match self.rule {
            Rule::Json => {
                cuts.find_members(&text[..len]);
                return Ok(());
            }
            _ if len == 0 => {}
            Rule::Blanks => cuts.complete = scanner.words(text, len, wanted.saturating_mul(2), &mut cuts.edges),
            Rule::Byte(byte) => {
                cuts.complete = scanner.separators(text, len, byte, wanted.saturating_add(1), cuts.pack())
            }
            Rule::Csv(separator) | Rule::Table(separator) => {
                let is_table = matches!(self.rule, Rule::Table(_));
                let mut quoting =
                    Quoting::new(separator, if is_table { Strays::LiteralAfterText } else { Strays::Literal });
                scanner.unquoted_positions(text, len, separator, &mut quoting, 0, cuts.pack());
                cuts.style = if is_table { Style::Table } else { Style::Csv };
            }
            _ => self.split_otherwise(&text[..len], cuts)?,
        }
        if cuts.packed && cuts.complete {
            cuts.edges.push(len);
        }
        cuts.count = if cuts.packed { cuts.edges.len() - 1 } else { cuts.edges.len() / 2 };
        Ok(())
    }

    /// The first field of `text[..len]`, if one look at sixteen bytes shows it.
    #[inline(always)]
    pub fn short_first_field(&self, text: &[u8], len: usize) -> Option<Value> {
        let bits = u128::from_le_bytes(*text.first_chunk()?);
        let places = |byte| equal_bytes(bits, 15, byte);
        let ends = match self.rule {
            Rule::Byte(byte) => places(byte),
            Rule::Blanks => Some(places(b' ') | places(b'\t') | places(b'\n')).filter(|blanks| blanks & 1 == 0)?,
            _ => return None,
        };
        let end = len.min(ends.trailing_zeros() as usize);
        (end < 16).then(|| Value::short(bits, end, Origin::Input))
    }

    #[inline(never)]
    fn split_otherwise(&self, text: &[u8], cuts: &mut Cuts) -> Result<(), TooManySteps> {
        let mut at = 0;
        match &self.rule {
            Rule::Separator(regex) => {
                let mut regex = regex.borrow_mut();
                let regex = regex.cased(self.ignore_case);
                if let Some(set) = regex.single_bytes() {
                    cuts.scanner().members(text, set, cuts.pack());
                    return Ok(());
                }
                cuts.matches.clear();
                regex.find_all(text, Empties::Skip, &mut cuts.matches)?;
                cuts.edges.push(0);
                cuts.matches.iter().for_each(|&edge| cuts.edges.push(edge as usize));
                cuts.edges.push(text.len());
            }
            Rule::Content(regex) => {
                regex.borrow_mut().cased(self.ignore_case).find_all(text, Empties::Keep, &mut cuts.edges)?
            }
            Rule::Widths(widths) => {
                for width in widths.iter() {
                    if at == text.len() {
                        break;
                    }
                    let start = at + self.charset.offset(&text[at..], width.skip);
                    at = start + self.charset.offset(&text[start..], width.take);
                    cuts.edges.push_span(start..at);
                }
            }
            _ => {
                while at < text.len() {
                    let start = at;
                    at += self.charset.first(&text[at..]).1;
                    cuts.edges.push_span(start..at);
                }
            }
        }
        Ok(())
    }
}

impl Width {
    /// Reads FIELDWIDTHS: `2 1:3 *`.
    pub fn parse_list(text: &str) -> Result<Arc<[Width]>, String> {
        let count = text.split_whitespace().count();
        let number =
            |digits: &str| digits.parse::<u32>().ok().filter(|&number| number > 0).map(|number| number as usize);
        let width = |index: usize, word: &str| {
            let (skip, take) =
                word.split_once(':').map_or(Some((0, word)), |(skip, take)| Some((number(skip)?, take)))?;
            Some(Width { skip, take: if take == "*" && index + 1 == count { usize::MAX } else { number(take)? } })
        };
        let invalid =
            |word| format!("FIELDWIDTHS has `{word}` where a width like `5` or `2:5`, or a final `*`, belongs");
        text.split_whitespace()
            .enumerate()
            .map(|(index, word)| width(index, word).ok_or_else(|| invalid(word)))
            .collect()
    }
}
