//! A push parser that validates JSON a block at a time, and copies each record to a line.
//!
//! A block may end anywhere, so all of the [`Parser`]'s state is explicit: the open containers, what the grammar
//! expects next, and the token that is under way. One vectorised pass over a block finds the bytes that can end or
//! interrupt a string, so strings are stepped over at once. Records are copied in runs that only white space breaks.
//!
//! Like the reader of JSON Lines, it accepts what some loggers write: `NaN`, `Infinity` and escapes like `\x22`.

use super::error::{DocumentError, Position};
use super::selector::{Selection, Selector};
use crate::record::json::{MAX_DEPTH, is_number};
use crate::simd::{ByteSet, Offsets, Scanner};
use crate::value::lossy;

/// The bytes that can end or interrupt a string: quotes, backslashes and control characters.
const SPECIAL_BYTES: ByteSet = ByteSet::of(b"\"\\").with_range(0, 0x1f);

/// The longest word, which bounds the memory for one that spans blocks. It is longer than any block.
const MAX_WORD_LEN: usize = 1 << 20;
/// How many bytes of an invalid word a message shows.
const SHOWN_WORD_LEN: usize = 40;

/// Whether each byte can be part of a word, which is a number or a literal like `true`.
const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'+' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// What the grammar allows next. It does not change until a token is complete.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Value,
    ValueOrClose,
    Key,
    KeyOrClose,
    Colon,
    CommaOrClose,
}

/// The token in which the previous block ended.
#[derive(Clone, Copy, PartialEq)]
enum Partial {
    None,
    Word,
    String(Escape),
}

/// How much of an escape in a string is still to come.
#[derive(Clone, Copy, PartialEq)]
enum Escape {
    None,
    AfterBackslash,
    HexDigits(u8),
}

/// The block that is being parsed.
struct Block<'b> {
    text: &'b [u8],
    at: usize,
    /// The offsets of the [`SPECIAL_BYTES`] that have not been passed. The text's length comes last, as a sentinel.
    specials: &'b [u32],
    /// In a record, the start of the text that has not been copied yet.
    run_start: usize,
}

type Parsed<T = ()> = Result<T, Box<DocumentError>>;

pub struct Parser {
    selector: Selector,
    /// The closing bracket of each open container.
    closers: Vec<u8>,
    expected: Expected,
    partial: Partial,
    /// The part of the current word that earlier blocks held.
    word: Vec<u8>,
    is_in_record: bool,
    /// The position of the block's first byte.
    origin: Position,
    /// The position after the last byte that was not white space, where a truncated document is reported.
    text_end: Position,
    /// A field only so that its allocation is reused.
    specials: Offsets,
    output: Vec<u8>,
}

impl Parser {
    pub fn new(selection: Selection) -> Parser {
        Parser {
            selector: Selector::new(selection),
            closers: Vec::new(),
            expected: Expected::Value,
            partial: Partial::None,
            word: Vec::new(),
            is_in_record: false,
            origin: Position::START,
            text_end: Position::START,
            specials: Offsets::default(),
            output: Vec::new(),
        }
    }

    /// What the latest call of [`Self::parse`] or [`Self::finish`] produced, even if it failed. It may start and end
    /// inside a line.
    pub fn output(&self) -> &[u8] {
        &self.output
    }

    /// Parses the next block of the input.
    pub fn parse(&mut self, text: &[u8]) -> Result<(), DocumentError> {
        self.output.clear();
        let mut specials = std::mem::take(&mut self.specials);
        specials.clear();
        Scanner::detect().members(text, &SPECIAL_BYTES, &mut specials);
        specials.push(text.len());
        self.tokens(Block { text, at: 0, specials: &specials, run_start: 0 }).map_err(|error| *error)?;
        self.specials = specials;
        let (filled, blank) = text.split_at(text.trim_ascii_end().len());
        self.origin = self.origin.after(filled);
        if !filled.is_empty() {
            self.text_end = self.origin;
        }
        self.origin = self.origin.after(blank);
        Ok(())
    }

    /// Ends the input.
    pub fn finish(&mut self) -> Result<(), DocumentError> {
        self.output.clear();
        // Inside a container, a last number may have lost digits, so it is not delivered.
        if self.partial == Partial::Word && self.closers.is_empty() {
            self.parse(b" ")?;
        }
        let inside = match (self.partial, self.closers.last()) {
            (Partial::String(_), _) => "a string",
            (_, Some(b'}')) => "an object",
            (_, Some(_)) => "an array",
            (_, None) => {
                return self.selector.finish().map_err(|message| DocumentError { position: self.text_end, message });
            }
        };
        Err(DocumentError {
            position: self.text_end,
            message: format!("the JSON is truncated: it ends inside {inside}"),
        })
    }

    fn tokens(&mut self, mut block: Block) -> Parsed {
        let block = &mut block;
        match std::mem::replace(&mut self.partial, Partial::None) {
            Partial::None => {}
            Partial::Word => self.word(block)?,
            Partial::String(escape) => self.string(block, escape)?,
        }
        while let Some(&byte) = block.text.get(block.at) {
            if is_blank(byte) {
                self.skip_blanks(block);
                continue;
            }
            match (self.expected, byte) {
                (Expected::Key | Expected::KeyOrClose, b'"') => {
                    block.at += 1;
                    self.string(block, Escape::None)?;
                }
                (Expected::Colon, b':') => self.colon(block),
                (Expected::CommaOrClose, b',') => self.comma(block),
                (Expected::CommaOrClose | Expected::KeyOrClose | Expected::ValueOrClose, b'}' | b']')
                    if self.closers.last() == Some(&byte) =>
                {
                    self.close(block)
                }
                (Expected::Value | Expected::ValueOrClose, _) => self.value(block, byte)?,
                _ => return Err(self.unexpected(block.text, block.at)),
            }
        }
        self.copy_run(block);
        Ok(())
    }

    #[inline(always)]
    fn copy_run(&mut self, block: &Block) {
        if self.is_in_record {
            self.output.extend_from_slice(&block.text[block.run_start..block.at]);
        }
    }

    #[inline(always)]
    fn skip_blanks(&mut self, block: &mut Block) {
        self.copy_run(block);
        block.at += block.text[block.at..].iter().take_while(|&&byte| is_blank(byte)).count();
        block.run_start = block.at;
    }

    #[inline(always)]
    fn colon(&mut self, block: &mut Block) {
        block.at += 1;
        self.expected = Expected::Value;
    }

    #[inline(always)]
    fn comma(&mut self, block: &mut Block) {
        block.at += 1;
        self.expected = if self.closers.last() == Some(&b'}') { Expected::Key } else { Expected::Value };
    }

    #[inline(always)]
    fn is_at_selector_depth(&self) -> bool {
        self.closers.len() == self.selector.depth()
    }

    /// Reads a scalar, or opens a container.
    #[inline(always)]
    fn value(&mut self, block: &mut Block, first: u8) -> Parsed {
        match first {
            b'"' => {
                self.start_value(block, first)?;
                block.at += 1;
                self.string(block, Escape::None)
            }
            b'{' | b'[' => {
                if self.closers.len() == MAX_DEPTH {
                    let message = format!("the JSON nests deeper than the limit of {MAX_DEPTH}");
                    return Err(self.error(&block.text[..block.at], 0, message));
                }
                self.start_value(block, first)?;
                block.at += 1;
                let (closer, expected) =
                    if first == b'{' { (b'}', Expected::KeyOrClose) } else { (b']', Expected::ValueOrClose) };
                self.closers.push(closer);
                self.expected = expected;
                Ok(())
            }
            _ if IS_WORD_BYTE[usize::from(first)] => {
                self.start_value(block, first)?;
                self.word(block)
            }
            _ => Err(self.unexpected(block.text, block.at)),
        }
    }

    #[inline(always)]
    fn start_value(&mut self, block: &mut Block, first: u8) -> Parsed {
        if self.is_at_selector_depth() {
            let is_record = self.selector.start_value(first);
            self.is_in_record = is_record.map_err(|message| self.error(&block.text[..block.at], 0, message))?;
            block.run_start = block.at;
        }
        Ok(())
    }

    #[inline(always)]
    fn end_value(&mut self, block: &mut Block) {
        if self.is_at_selector_depth() && self.is_in_record {
            self.copy_run(block);
            self.output.push(b'\n');
            self.is_in_record = false;
        }
        if self.closers.is_empty() {
            self.expected = Expected::Value;
        } else if block.text.get(block.at) == Some(&b',') {
            // Taking the usual next token here saves a dispatch that is hard to predict.
            self.comma(block);
        } else {
            self.expected = Expected::CommaOrClose;
        }
    }

    #[inline(always)]
    fn close(&mut self, block: &mut Block) {
        if self.is_at_selector_depth() {
            self.selector.end_container();
        }
        self.closers.pop();
        block.at += 1;
        self.end_value(block);
    }

    /// Reads as much as the block holds of a key or a string value, whose opening quote has been consumed.
    #[inline(always)]
    fn string(&mut self, block: &mut Block, escape: Escape) -> Parsed {
        let start = block.at;
        let unfinished = self.skip_string(block, escape)?;
        let is_key = matches!(self.expected, Expected::Key | Expected::KeyOrClose);
        if is_key && self.is_at_selector_depth() {
            self.selector.extend_key(&block.text[start..block.at]);
        }
        if let Some(escape) = unfinished {
            self.partial = Partial::String(escape);
        } else if !is_key {
            self.end_value(block);
        } else if block.text.get(block.at) == Some(&b':') {
            self.colon(block);
        } else {
            self.expected = Expected::Colon;
        }
        Ok(())
    }

    /// Moves past the closing quote. If the block ends first, returns the state in which to resume.
    #[inline(always)]
    fn skip_string(&self, block: &mut Block, mut escape: Escape) -> Parsed<Option<Escape>> {
        loop {
            if escape == Escape::None {
                while (block.specials[0] as usize) < block.at {
                    block.specials = &block.specials[1..];
                }
                block.at = block.specials[0] as usize;
            }
            let Some(&byte) = block.text.get(block.at) else { return Ok(Some(escape)) };
            escape = match (escape, byte) {
                (Escape::None, b'"') => {
                    block.at += 1;
                    block.specials = &block.specials[1..];
                    return Ok(None);
                }
                (Escape::None, b'\\') => Escape::AfterBackslash,
                (Escape::AfterBackslash, b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't') => Escape::None,
                (Escape::AfterBackslash, b'u') => Escape::HexDigits(4),
                (Escape::AfterBackslash, b'x') => Escape::HexDigits(2),
                (Escape::HexDigits(1), _) if byte.is_ascii_hexdigit() => Escape::None,
                (Escape::HexDigits(left), _) if byte.is_ascii_hexdigit() => Escape::HexDigits(left - 1),
                _ => return Err(self.invalid_string(block.text, block.at, escape)),
            };
            block.at += 1;
        }
    }

    /// Reads as much of a word as the block holds.
    #[inline(always)]
    fn word(&mut self, block: &mut Block) -> Parsed {
        let rest = &block.text[block.at..];
        let mut word = &rest[..rest.iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count()];
        block.at += word.len();
        let may_continue = block.at == block.text.len();
        if may_continue || !self.word.is_empty() {
            self.word.extend_from_slice(word);
            word = &self.word;
            if word.len() > MAX_WORD_LEN {
                let message = format!("a value without quotes is over the limit of {MAX_WORD_LEN} bytes");
                return Err(self.error(&block.text[..block.at], word.len(), message));
            }
        }
        if may_continue {
            self.partial = Partial::Word;
            return Ok(());
        }
        if !is_number(word) && !matches!(word, b"true" | b"false" | b"null" | b"NaN" | b"Infinity" | b"-Infinity") {
            return Err(self.invalid_word(&block.text[..block.at], word));
        }
        self.word.clear();
        self.end_value(block);
        Ok(())
    }

    /// An error that is `back` bytes before the end of `passed`, which is the start of the block.
    #[cold]
    fn error(&self, passed: &[u8], back: usize, message: String) -> Box<DocumentError> {
        Box::new(DocumentError { position: self.origin.after(passed).before(back), message })
    }

    #[cold]
    fn unexpected(&self, text: &[u8], at: usize) -> Box<DocumentError> {
        let expected = match self.expected {
            Expected::Value => "a value",
            Expected::ValueOrClose => "a value or `]`",
            Expected::Key => "a key in double quotes",
            Expected::KeyOrClose => "a key in double quotes or `}`",
            Expected::Colon => "`:`",
            Expected::CommaOrClose if self.closers.last() == Some(&b'}') => "`,` or `}`",
            Expected::CommaOrClose => "`,` or `]`",
        };
        self.error(&text[..at], 0, format!("invalid JSON: expected {expected}, found {}", describe_byte(text[at])))
    }

    #[cold]
    fn invalid_string(&self, text: &[u8], at: usize, escape: Escape) -> Box<DocumentError> {
        let found = describe_byte(text[at]);
        let fault = match escape {
            Escape::None if matches!(text[at], b'\n' | b'\r') => "a string is not closed before its line ends".into(),
            Escape::None => format!("a string holds {found} without an escape"),
            Escape::AfterBackslash => format!("a backslash cannot escape {found}"),
            Escape::HexDigits(_) => format!("expected a hexadecimal digit, found {found}"),
        };
        self.error(&text[..at], 0, format!("invalid JSON: {fault}"))
    }

    /// `passed` is the block up to the end of `word`.
    #[cold]
    fn invalid_word(&self, passed: &[u8], word: &[u8]) -> Box<DocumentError> {
        let shown = lossy(&word[..word.len().min(SHOWN_WORD_LEN)]);
        let more = if word.len() > SHOWN_WORD_LEN { "..." } else { "" };
        self.error(passed, word.len(), format!("invalid JSON: expected a value, found `{shown}{more}`"))
    }
}

#[inline(always)]
fn is_blank(byte: u8) -> bool {
    byte <= b' ' && matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

fn describe_byte(byte: u8) -> String {
    if byte.is_ascii_graphic() { format!("`{}`", char::from(byte)) } else { format!("the byte 0x{byte:02x}") }
}
