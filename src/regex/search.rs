//! [`Regex`]: a pattern with its shortcuts, and with its automata once a search has needed them.

use super::backtrack::TooManySteps;
use super::backwards::Layer;
use super::dfa::Mode;
use super::dialect::Options;
use super::engines::Engines;
use super::interrupt::has_given_up;
use super::literals::Literals;
use super::parse::{Error, Letters, parse};
use super::shortcut::{Edge, Shortcut, Starts};
use super::tree::{Span, Tree};
use super::window::{Partial, Window};
use crate::simd::{ByteSet, Offsets, Scanner, Substring};
use crate::value::Charset;

/// About how many matches, or for a run of a class how many bytes, `find_more` goes through at once.
const BATCH: usize = 4096;

/// What a regex constant is used for, which decides the tables built when the program is loaded.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Test,
    Span,
}

/// What becomes of empty matches.
#[derive(Clone, Copy, PartialEq)]
pub enum Empties {
    /// As in `gsub`: they count, but not directly after another match.
    Keep,
    /// As in splitting.
    Skip,
}

/// How far a search for all the matches in one text has come.
pub struct Progress {
    empties: Empties,
    /// Where the next search starts. `None` once the text is used up.
    from: Option<usize>,
    last_end: Option<usize>,
    /// How many bytes the searches have read.
    read: usize,
    /// Every remaining match, last first, once searching for each in turn has proved slow.
    remaining: Option<Layer>,
}

impl Progress {
    #[inline]
    pub fn new(empties: Empties) -> Progress {
        Progress { empties, from: Some(0), last_end: None, read: 0, remaining: None }
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.from.is_none()
    }
}

/// A compiled pattern. Searching fills in its tables, so each thread works on its own clone.
#[derive(Clone)]
pub struct Regex {
    source: Box<[u8]>,
    options: Options,
    letters: Letters,
    shortcut: Shortcut,
    starts: Starts,
    edge: Option<Box<Edge>>,
    /// Many dynamic regexes are settled by their literal start. Such a one is kept small, and parsed again if need be.
    engines: Option<Box<Engines>>,
    /// The same pattern under IGNORECASE.
    caseless: Option<Box<Regex>>,
}

/// Whether a pattern is several characters that stand for themselves in every dialect.
fn is_plain_text(pattern: &[u8], charset: Charset) -> bool {
    const OPERATORS: ByteSet = ByteSet::of(b"\\^$.[]|()*+?{}");
    (2..1000).contains(&pattern.len())
        && !pattern.iter().any(|&byte| OPERATORS.contains(byte))
        && (charset.is_bytes() || pattern.is_ascii() || str::from_utf8(pattern).is_ok())
}

impl Regex {
    pub fn new(pattern: &[u8], options: Options, warnings: &mut Vec<Error>) -> Result<Regex, Error> {
        if is_plain_text(pattern, options.charset) {
            return Ok(Regex::with(pattern, options, Shortcut::Literal, Starts::Text(Substring::new(pattern))));
        }
        Ok(Regex::from_tree(pattern, options, parse(pattern, options, Letters::Exact, warnings)?))
    }

    fn with(pattern: &[u8], options: Options, shortcut: Shortcut, starts: Starts) -> Regex {
        Regex {
            source: pattern.into(),
            options,
            letters: Letters::Exact,
            shortcut,
            starts,
            edge: None,
            engines: None,
            caseless: None,
        }
    }

    fn from_tree(pattern: &[u8], options: Options, tree: Tree) -> Regex {
        let mut regex = Regex::with(pattern, options, Shortcut::of(&tree), Starts::of(&tree));
        regex.edge = Edge::of(&tree);
        regex.letters = if tree.ignore_case { Letters::AnyCase } else { Letters::Exact };
        if matches!(regex.shortcut, Shortcut::None) && !regex.starts.is_selective() {
            regex.engines = Some(Engines::new(tree));
        }
        regex
    }

    fn parse_again(&self, letters: Letters) -> Tree {
        parse(&self.source, self.options, letters, &mut Vec::new()).expect("the pattern has been parsed before")
    }

    #[inline(always)]
    fn engines(&mut self) -> (&mut Engines, &Starts) {
        if self.engines.is_none() {
            self.start_engines();
        }
        (self.engines.as_mut().expect("they have been started"), &self.starts)
    }

    #[cold]
    fn start_engines(&mut self) {
        self.engines = Some(Engines::new(self.parse_again(self.letters)));
    }

    /// This regex, or its twin that ignores case. The twin is compiled once.
    #[inline]
    pub fn cased(&mut self, ignore_case: bool) -> &mut Regex {
        if ignore_case { self.caseless() } else { self }
    }

    fn caseless(&mut self) -> &mut Regex {
        if self.caseless.is_none() {
            self.caseless =
                Some(Box::new(Regex::from_tree(&self.source, self.options, self.parse_again(Letters::AnyCase))));
        }
        self.caseless.as_mut().expect("it has been compiled")
    }

    pub fn source(&self) -> &[u8] {
        &self.source
    }

    pub fn charset(&self) -> Charset {
        self.options.charset
    }

    /// Strings of which every match contains one.
    pub fn required(&self) -> Option<Literals> {
        match &self.engines {
            Some(engines) => Literals::required_by(engines.tree()),
            None => Literals::required_by(&self.parse_again(self.letters)),
        }
    }

    /// Roughly how many bytes this regex holds.
    pub fn memory(&self) -> usize {
        let engines = self.engines.as_ref().map_or(0, |engines| engines.memory(self.source.len()));
        2 * size_of::<Regex>()
            + 3 * self.source.len()
            + engines
            + self.caseless.as_ref().map_or(0, |twin| twin.memory())
    }

    /// Builds the table that a use needs.
    pub fn prepare(&mut self, purpose: Use) {
        if matches!(self.shortcut, Shortcut::None) {
            self.engines().0.prepare(if purpose == Use::Span { Mode::Anchored } else { Mode::Anywhere });
        }
    }

    /// A place, from `from` on, that no match starts before. `None` if the literal start shows that there is no match.
    #[inline(always)]
    fn first_chance(&self, text: &[u8], from: usize) -> Option<usize> {
        if self.starts.is_selective() { self.starts.candidate(text, from) } else { Some(from) }
    }

    #[inline(always)]
    pub fn is_match(&mut self, text: &[u8]) -> Result<bool, TooManySteps> {
        if let Some(verdict) = self.edge.as_ref().and_then(|edge| edge.decides(text)) {
            return Ok(verdict);
        }
        if !matches!(self.shortcut, Shortcut::None) {
            return Ok(self.shortcut.find(&self.starts, text, 0).is_some());
        }
        self.is_match_by_engines(text)
    }

    /// `is_match` on `text[..len]`. The rest of `text` only spares branches.
    #[inline(always)]
    pub fn is_match_within(&mut self, text: &[u8], len: usize) -> Result<bool, TooManySteps> {
        match (&self.shortcut, &self.starts) {
            (Shortcut::Class { run: false, .. }, Starts::Text(literal)) if literal.bytes().len() == 1 => {
                Ok(Scanner::detect().holds(text, len, literal.bytes()[0]))
            }
            _ => self.is_match(&text[..len]),
        }
    }

    #[inline(never)]
    fn is_match_by_engines(&mut self, text: &[u8]) -> Result<bool, TooManySteps> {
        let Some(from) = self.first_chance(text, 0) else { return Ok(false) };
        let (engines, starts) = self.engines();
        engines.is_match(starts, text, from)
    }

    /// The leftmost-longest match that starts at or after `from`.
    #[inline]
    pub fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        if !matches!(self.shortcut, Shortcut::None) {
            return Ok(self.shortcut.find(&self.starts, text, from));
        }
        self.find_by_engines(text, from)
    }

    #[inline(never)]
    fn find_by_engines(&mut self, text: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        if self.engines.is_none() && self.first_chance(text, from).is_none() {
            return Ok(None);
        }
        let (engines, starts) = self.engines();
        engines.find(starts, text, from)
    }

    /// Like `find`, in a window on a stream.
    #[inline]
    pub fn find_in_stream(&mut self, text: &[u8], from: usize, window: Window) -> Result<Partial, TooManySteps> {
        if let Shortcut::Literal | Shortcut::Class { .. } = self.shortcut
            && let Some(span) = self.shortcut.find(&self.starts, text, from).filter(|span| span.end < text.len())
        {
            return Ok(Partial::Found(span));
        }
        let (engines, starts) = self.engines();
        engines.find_in_stream(starts, text, from, window)
    }

    /// Appends the start and end of each match.
    #[inline]
    pub fn find_all(&mut self, text: &[u8], empties: Empties, out: &mut Offsets) -> Result<(), TooManySteps> {
        let mut progress = Progress::new(empties);
        while !progress.is_finished() {
            self.find_more(text, &mut progress, out)?;
        }
        Ok(())
    }

    /// Appends the start and end of the next few thousand matches.
    #[inline]
    pub fn find_more(&mut self, text: &[u8], progress: &mut Progress, out: &mut Offsets) -> Result<(), TooManySteps> {
        if let (Shortcut::Class { set, run: true }, Some(from)) = (&self.shortcut, progress.from) {
            progress.from = find_runs(text, from, set, out);
            return Ok(());
        }
        let enough = out.len() + 2 * BATCH;
        while let Some(from) = progress.from.take_if(|_| out.len() < enough) {
            let Some(span) = self.find_next(text, from, progress)? else { break };
            if !span.is_empty() || (progress.empties == Empties::Keep && progress.last_end != Some(span.end)) {
                out.push_span(span.clone());
            }
            if span.end < text.len() {
                let step = if span.is_empty() { self.options.charset.first(&text[span.end..]).1 } else { 0 };
                progress.from = Some(span.end + step);
                progress.last_end = Some(span.end);
            }
        }
        Ok(())
    }

    /// Each search is linear, but may read far past its match, as `a|a*b` does in a row of `a`s. Once that has added up,
    /// one pass finds all that is left.
    #[inline(always)]
    fn find_next(&mut self, text: &[u8], from: usize, progress: &mut Progress) -> Result<Option<Span>, TooManySteps> {
        let Some(engines) = self.engines.as_ref().filter(|_| from > 0) else { return self.find(text, from) };
        if progress.remaining.is_none() && progress.read > 32 * text.len() + 4096 {
            progress.remaining = engines.all_matches(text, from).filter(|_| !has_given_up());
        }
        if let Some(remaining) = &mut progress.remaining {
            let next = std::iter::from_fn(|| remaining.pop()).find(|piece| piece.start as usize >= from);
            return Ok(next.map(|piece| piece.start as usize..piece.end as usize));
        }
        let before = engines.bytes_read();
        let found = self.find(text, from);
        progress.read += self.engines().0.bytes_read().wrapping_sub(before);
        found
    }

    /// The bytes that this regex matches, if every match is exactly one byte.
    pub fn single_bytes(&self) -> Option<&ByteSet> {
        if let Shortcut::Class { set, run: false } = &self.shortcut { Some(set) } else { None }
    }

    /// Where each group lies within a match that was found. Group 0 is the match itself.
    pub fn groups(&mut self, text: &[u8], span: Span, out: &mut Vec<Option<Span>>) -> Result<(), TooManySteps> {
        self.engines().0.groups(text, span, out)
    }
}

/// Appends the runs of a class in the next stretch of text. Returns where that ends, unless the text does.
#[inline]
fn find_runs(text: &[u8], from: usize, set: &ByteSet, out: &mut Offsets) -> Option<usize> {
    let scanner = Scanner::detect();
    let gap = |rest: &[u8]| scanner.find(rest, &set.complement());
    let end = text.get(from + BATCH..).and_then(gap).map(|gap| from + BATCH + gap);
    scanner.runs(&text[from..end.unwrap_or(text.len())], set, from as u32, out);
    end
}
