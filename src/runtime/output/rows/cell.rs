//! The cells of one printed row, and their types.
//!
//! A [`Cell`] is a range of its row's text, so a row costs no allocation. [`CellType::of_input`] is the one place that
//! gives untyped input a JSON type.

use crate::record::json::is_number;
use crate::regex::Span;
use crate::value::{Converter, NumberNotation, NumberStyle, NumberSyntax, parse_prefix};

/// The bytes after a row's text, which let a short cell be tested and copied as one vector.
pub const PADDING: [u8; 32] = [0; 32];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellType {
    /// A missing value, whose text is empty.
    Null,
    Text,
    /// The text is a number in JSON's syntax.
    Number,
    /// The text is a JSON boolean, array or object.
    Json,
}

impl CellType {
    /// The type of text from an input without types. It is a number only if a JSON reader gets its value back, so `007`
    /// and `12e345` are text.
    #[inline(always)]
    pub fn of_input(text: &[u8]) -> CellType {
        if !matches!(text.first(), Some(b'-' | b'0'..=b'9')) || !is_number(text) {
            return CellType::Text;
        }
        let has_exponent = text.iter().any(|&byte| byte > b'9');
        if has_exponent && !fits_a_double(text) { CellType::Text } else { CellType::Number }
    }
}

/// Whether a number with an exponent neither overflows nor underflows.
#[cold]
fn fits_a_double(text: &[u8]) -> bool {
    let is_zero = text.iter().take_while(|&&byte| byte <= b'9').all(|byte| !matches!(byte, b'1'..=b'9'));
    is_zero || parse_prefix(text, NumberSyntax::Decimal).is_some_and(|(number, _)| number.is_finite() && number != 0.0)
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub kind: CellType,
    pub start: usize,
    pub end: usize,
}

impl Cell {
    pub const NULL: Cell = Cell { kind: CellType::Null, start: 0, end: 0 };

    #[inline(always)]
    pub fn span(self) -> Span {
        self.start..self.end
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.end - self.start
    }
}

/// Cells, and the text that they are ranges of.
#[derive(Default)]
pub struct Row {
    pub text: Vec<u8>,
    pub cells: Vec<Cell>,
}

impl Row {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
    }

    /// Makes the text from `start` to its end a cell.
    #[inline(always)]
    pub fn end_cell(&mut self, kind: CellType, start: usize) {
        self.cells.push(Cell { kind, start, end: self.text.len() });
    }

    pub fn push(&mut self, kind: CellType, text: &[u8]) {
        let start = self.text.len();
        self.text.extend_from_slice(text);
        self.end_cell(kind, start);
    }
}

/// Reads cells as numbers, for sorting and alignment. There, any text that awk would compare as a number is one.
#[derive(Clone, Copy)]
pub struct NumberReader {
    notation: Option<NumberNotation>,
    style: NumberStyle,
}

impl NumberReader {
    pub fn new(convert: &Converter) -> NumberReader {
        NumberReader { notation: convert.notation(), style: convert.format.style }
    }

    #[inline]
    pub fn read(&self, kind: CellType, text: &[u8]) -> Option<f64> {
        let whole = |(number, rest): (f64, &[u8])| (rest.trim_ascii().is_empty() && !number.is_nan()).then_some(number);
        let standard = |text: &[u8]| whole(parse_prefix(text, NumberSyntax::Decimal)?);
        match (kind, self.notation) {
            (CellType::Null | CellType::Json, _) => None,
            (CellType::Number, _) => standard(text),
            (CellType::Text, Some(notation)) => whole(notation.parse_prefix(text)?),
            (CellType::Text, None) => standard(self.style.with_standard_point(text).as_deref().unwrap_or(text)),
        }
    }

    /// Input in JSON's syntax, if it is a number in the notation or with the locale's decimal point. No digit changes.
    pub fn standardize(&self, text: &[u8]) -> Option<Vec<u8>> {
        self.read(CellType::Text, text)?;
        let mark = self.notation.map(NumberNotation::decimal_mark).or(self.style.point).unwrap_or(b'.');
        let mut standard = Vec::with_capacity(text.len());
        for &byte in text {
            match byte {
                b'0'..=b'9' | b'-' | b'+' | b'e' | b'E' => standard.push(byte),
                _ if byte == mark => standard.push(b'.'),
                _ => {}
            }
        }
        (CellType::of_input(&standard) == CellType::Number).then_some(standard)
    }
}
