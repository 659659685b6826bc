//! [`Regex`]: a compiled pattern, and the entry point for every kind of search.
//!
//! A search takes the cheapest route that can answer it: a one-byte test ([`AnchoredClass`]), a [`DirectSearch`] for a
//! literal or a class, or the [`Prefilter`] followed by the [`MetaEngine`]. Iteration over all matches proceeds in
//! batches, and keeps its position in a [`FindCursor`].

use super::backtrack::TooManySteps;
use super::dfa::{PrebuildBudget, ScanMode};
use super::dialect::Options;
use super::direct::{AnchoredClass, ClassSearch, DirectSearch};
use super::hir::{Hir, Span};
use super::interrupt::was_interrupted;
use super::literals::Literals;
use super::meta::MetaEngine;
use super::parse::{CaseMode, Error, parse};
use super::prefilter::Prefilter;
use super::reverse_nfa::MatchTable;
use super::stream::{StreamMatch, StreamWindow};
use super::tokens::TokenSearch;
use crate::simd::{ByteSet, Offsets, Scanner, Substring};
use crate::value::Charset;

/// The most matches in one batch of `find_batch`, unless a [`ClassSearch`] finds them.
const BATCH_SIZE: usize = 4096;

/// Iteration switches to a single reverse pass once its searches have read the haystack this many times over, plus
/// `REREAD_ALLOWANCE` bytes.
const MAX_REREADS: usize = 32;
/// Keeps short haystacks from switching to the reverse pass, which has to compile an NFA first.
const REREAD_ALLOWANCE: usize = 4096;

/// A pattern of this length or more always goes through the parser, which enforces the size limits.
const PLAIN_LITERAL_LIMIT: usize = 1000;

/// The kind of search that a regex constant is used for, which decides the DFA to prebuild at load time.
#[derive(Clone, Copy, PartialEq)]
pub enum SearchKind {
    /// The search tests whether there is a match, as for `~`.
    Test,
    /// The search needs the position of a match, as for `match`, `sub` and `split`.
    Span,
}

/// Whether iteration over matches reports the empty ones.
#[derive(Clone, Copy, PartialEq)]
pub enum Empties {
    /// Report an empty match unless it directly follows another match, as `gsub` does.
    Keep,
    /// Report no empty match, as field splitting does.
    Skip,
}

/// The position of an iteration over all the matches in one haystack.
pub struct FindCursor {
    empties: Empties,
    /// The offset where the next search starts, or `None` once the haystack is exhausted.
    from: Option<usize>,
    /// The end of the previous match.
    last_end: Option<usize>,
    /// The number of bytes that the searches have read in total.
    bytes_read: usize,
    /// The match at every remaining start, last first. It is filled in if searching for each in turn proves quadratic.
    remaining: Option<MatchTable>,
}

impl FindCursor {
    #[inline]
    pub fn new(empties: Empties) -> FindCursor {
        FindCursor { empties, from: Some(0), last_end: None, bytes_read: 0, remaining: None }
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.from.is_none()
    }
}

/// A compiled pattern. Searching fills in its lazy DFAs, so each thread needs its own clone.
#[derive(Clone)]
pub struct Regex {
    source: Box<[u8]>,
    options: Options,
    case_mode: CaseMode,
    direct: DirectSearch,
    prefilter: Prefilter,
    /// Present if the first or last byte of a haystack can decide whether it matches.
    anchored_class: Option<Box<AnchoredClass>>,
    /// Present if the pattern is a class, or a run of one.
    class_search: Option<Box<ClassSearch>>,
    /// Created on first use if the pattern has a direct search or a selective prefilter. Many dynamic regexes never get
    /// past those, so they stay small, and are parsed again if they do.
    engine: Option<Box<MetaEngine>>,
    /// `None` until the pattern is used as an FPAT.
    token_search: Option<Option<Box<TokenSearch>>>,
    /// The same pattern compiled to ignore case, on first use under IGNORECASE.
    case_insensitive: Option<Box<Regex>>,
}

/// True if `pattern` is a literal of two or more bytes in every dialect, and so needs no parsing.
fn is_plain_literal(pattern: &[u8], charset: Charset) -> bool {
    const METACHARACTERS: ByteSet = ByteSet::of(b"\\^$.[]|()*+?{}");
    (2..PLAIN_LITERAL_LIMIT).contains(&pattern.len())
        && !pattern.iter().any(|&byte| METACHARACTERS.contains(byte))
        && (charset.is_bytes() || pattern.is_ascii() || str::from_utf8(pattern).is_ok())
}

impl Regex {
    /// Compiles `pattern`, and appends any warnings to `warnings`.
    pub fn new(pattern: &[u8], options: Options, warnings: &mut Vec<Error>) -> Result<Regex, Error> {
        if is_plain_literal(pattern, options.charset) {
            let prefilter = Prefilter::Prefix(Substring::new(pattern));
            return Ok(Regex::from_parts(pattern, options, DirectSearch::Literal, prefilter));
        }
        Ok(Regex::from_hir(pattern, options, parse(pattern, options, CaseMode::Sensitive, warnings)?))
    }

    fn from_parts(pattern: &[u8], options: Options, direct: DirectSearch, prefilter: Prefilter) -> Regex {
        Regex {
            source: pattern.into(),
            options,
            case_mode: CaseMode::Sensitive,
            direct,
            prefilter,
            anchored_class: None,
            class_search: None,
            engine: None,
            token_search: None,
            case_insensitive: None,
        }
    }

    fn from_hir(pattern: &[u8], options: Options, hir: Hir) -> Regex {
        let nodes = hir.root.sequence();
        let mut regex =
            Regex::from_parts(pattern, options, DirectSearch::of(&hir, &nodes), Prefilter::of(&hir, &nodes));
        regex.anchored_class = AnchoredClass::of(&hir, &nodes);
        regex.class_search = ClassSearch::of(&hir, &nodes).map(Box::new);
        regex.case_mode = if hir.ignore_case { CaseMode::Insensitive } else { CaseMode::Sensitive };
        if matches!(regex.direct, DirectSearch::None) && !regex.prefilter.is_selective() {
            regex.engine = Some(MetaEngine::new(hir));
        }
        regex
    }

    fn reparse(&self, case_mode: CaseMode) -> Hir {
        parse(&self.source, self.options, case_mode, &mut Vec::new()).expect("the pattern has been parsed before")
    }

    /// The meta engine, which is created on first use, and the prefilter that its searches take.
    #[inline(always)]
    fn engine(&mut self) -> (&mut MetaEngine, &Prefilter) {
        if self.engine.is_none() {
            self.create_engine();
        }
        (self.engine.as_mut().expect("the engine was just created"), &self.prefilter)
    }

    #[cold]
    fn create_engine(&mut self) {
        self.engine = Some(MetaEngine::new(self.reparse(self.case_mode)));
    }

    /// Returns this regex, or if `ignore_case` its case-insensitive version, which is compiled on first use.
    #[inline]
    pub fn cased(&mut self, ignore_case: bool) -> &mut Regex {
        if ignore_case { self.case_insensitive() } else { self }
    }

    fn case_insensitive(&mut self) -> &mut Regex {
        if self.case_insensitive.is_none() {
            self.case_insensitive =
                Some(Box::new(Regex::from_hir(&self.source, self.options, self.reparse(CaseMode::Insensitive))));
        }
        self.case_insensitive.as_mut().expect("the case-insensitive regex was just compiled")
    }

    /// The direct way to find all matches, if the pattern is one of the usual FPATs.
    #[inline]
    pub fn token_search(&mut self) -> Option<&TokenSearch> {
        if self.token_search.is_none() {
            self.token_search = Some(TokenSearch::of(self.engine().0.hir()).map(Box::new));
        }
        self.token_search.as_ref()?.as_deref()
    }

    /// The pattern as it was written.
    pub fn source(&self) -> &[u8] {
        &self.source
    }

    pub fn charset(&self) -> Charset {
        self.options.charset
    }

    /// A set of literals of which every match contains one, if there is a set worth searching for.
    pub fn required_literals(&self) -> Option<Literals> {
        match &self.engine {
            Some(engine) => engine.required_literals().cloned(),
            None => Literals::required_by(&self.reparse(self.case_mode)),
        }
    }

    /// The approximate size of this regex, in bytes.
    pub fn memory_usage(&self) -> usize {
        let engine = self.engine.as_ref().map_or(0, |engine| engine.memory_usage(self.source.len()));
        let case_insensitive = self.case_insensitive.as_ref().map_or(0, |regex| regex.memory_usage());
        // The factors are a rough allowance for allocation overhead and for further copies of the pattern.
        2 * size_of::<Regex>() + 3 * self.source.len() + engine + case_insensitive
    }

    /// Prebuilds the DFA that this kind of search needs, unless the pattern has a direct search or `budget` is spent.
    pub fn prepare(&mut self, kind: SearchKind, budget: &mut PrebuildBudget) {
        if matches!(self.direct, DirectSearch::None) && !budget.is_spent() {
            let (engine, _) = self.engine();
            engine.prepare(if kind == SearchKind::Span { ScanMode::Anchored } else { ScanMode::Unanchored }, budget);
        }
    }

    /// Applies the prefilter if it is selective. Returns an offset, at or after `from`, before which no match starts,
    /// or `None` if there is no match.
    #[inline(always)]
    fn first_candidate(&self, haystack: &[u8], from: usize) -> Option<usize> {
        if self.prefilter.is_selective() { self.prefilter.candidate(haystack, from) } else { Some(from) }
    }

    /// True if the pattern matches anywhere in `haystack`.
    #[inline(always)]
    pub fn is_match(&mut self, haystack: &[u8]) -> Result<bool, TooManySteps> {
        if let Some(anchored_class) = &self.anchored_class
            && let Some(is_match) = anchored_class.try_is_match(haystack)
        {
            return Ok(is_match);
        }
        if !matches!(self.direct, DirectSearch::None) {
            return Ok(self.direct.find(&self.prefilter, haystack, 0).is_some());
        }
        self.is_match_with_engine(haystack)
    }

    /// True if the pattern matches in `haystack[..len]`. The bytes past `len` do not affect the result. They let the
    /// search for a one-byte pattern load whole vectors, with no branch on the length.
    #[inline(always)]
    pub fn is_match_within(&mut self, haystack: &[u8], len: usize) -> Result<bool, TooManySteps> {
        match (&self.direct, &self.prefilter) {
            (DirectSearch::Class { repeated: false, .. }, Prefilter::Prefix(literal)) if literal.bytes().len() == 1 => {
                Ok(Scanner::detect().contains(haystack, len, literal.bytes()[0]))
            }
            _ => self.is_match(&haystack[..len]),
        }
    }

    /// True if every match starts with a literal, and `haystack[..len]` lacks it. The bytes past `len` are as for
    /// [`Self::is_match_within`].
    #[inline(always)]
    pub fn lacks_literal(&self, haystack: &[u8], len: usize) -> bool {
        let Prefilter::Prefix(literal) = &self.prefilter else { return false };
        match *literal.bytes() {
            [byte] => !Scanner::detect().contains(haystack, len, byte),
            _ => literal.find(&haystack[..len]).is_none(),
        }
    }

    #[inline(never)]
    fn is_match_with_engine(&mut self, haystack: &[u8]) -> Result<bool, TooManySteps> {
        let Some(from) = self.first_candidate(haystack, 0) else { return Ok(false) };
        let (engine, prefilter) = self.engine();
        engine.is_match(prefilter, haystack, from)
    }

    /// The leftmost-longest match that starts at or after `from`.
    #[inline]
    pub fn find(&mut self, haystack: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        if !matches!(self.direct, DirectSearch::None) {
            return Ok(self.direct.find(&self.prefilter, haystack, from));
        }
        self.find_with_engine(haystack, from)
    }

    #[inline(never)]
    fn find_with_engine(&mut self, haystack: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        if self.engine.is_none() && self.first_candidate(haystack, from).is_none() {
            return Ok(None);
        }
        let (engine, prefilter) = self.engine();
        engine.find(prefilter, haystack, from)
    }

    /// Like [`Self::find`], but `haystack` is a window on a stream, so the result may depend on text yet to be read.
    #[inline]
    pub fn find_in_stream(
        &mut self,
        haystack: &[u8],
        from: usize,
        window: StreamWindow,
    ) -> Result<StreamMatch, TooManySteps> {
        // A match that reaches the end of the window might continue, so the engine must decide it.
        if let DirectSearch::Literal | DirectSearch::Class { .. } = self.direct
            && let Some(span) = self.direct.find(&self.prefilter, haystack, from)
            && span.end < haystack.len()
        {
            return Ok(StreamMatch::Found(span));
        }
        let (engine, prefilter) = self.engine();
        engine.find_in_stream(prefilter, haystack, from, window)
    }

    /// Appends the start and end of some matches from `from` on that no more text could change, if the pattern is a
    /// class or a run of one.
    pub fn find_classes_in_stream(&self, haystack: &[u8], from: usize, out: &mut Offsets) {
        let found = self.class_search.as_ref().and_then(|class| class.find_batch(haystack, from, out));
        if found.is_some() && out.last() == Some(&(haystack.len() as u32)) {
            out.resize_for_overwrite(out.len() - 2);
        }
    }

    /// Appends the start and end of every non-overlapping match to `out`.
    #[inline]
    pub fn find_all(&mut self, haystack: &[u8], empties: Empties, out: &mut Offsets) -> Result<(), TooManySteps> {
        let mut cursor = FindCursor::new(empties);
        while !cursor.is_finished() {
            self.find_batch(haystack, &mut cursor, out)?;
        }
        Ok(())
    }

    /// Appends the start and end of the next few thousand matches to `out`, and advances `cursor`.
    #[inline]
    pub fn find_batch(
        &mut self,
        haystack: &[u8],
        cursor: &mut FindCursor,
        out: &mut Offsets,
    ) -> Result<(), TooManySteps> {
        if let (Some(class), Some(from)) = (&self.class_search, cursor.from)
            && let Some(end) = class.find_batch(haystack, from, out)
        {
            cursor.from = (end < haystack.len()).then_some(end);
            return Ok(());
        }
        let limit = out.len() + 2 * BATCH_SIZE;
        if let (DirectSearch::Literal, Prefilter::Prefix(literal)) = (&self.direct, &self.prefilter) {
            while out.len() < limit
                && let Some(from) = cursor.from.take()
                && let Some(offset) = literal.find(&haystack[from..])
            {
                let end = from + offset + literal.bytes().len();
                out.push_span(from + offset..end);
                cursor.from = Some(end);
            }
            return Ok(());
        }
        self.find_batch_with_engine(haystack, limit, cursor, out)
    }

    /// The general case of [`Self::find_batch`], which stops once `out` holds `limit` offsets.
    #[inline(never)]
    fn find_batch_with_engine(
        &mut self,
        haystack: &[u8],
        limit: usize,
        cursor: &mut FindCursor,
        out: &mut Offsets,
    ) -> Result<(), TooManySteps> {
        while out.len() < limit
            && let Some(from) = cursor.from.take()
        {
            let Some(span) = self.find_next(haystack, from, cursor)? else { break };
            if !span.is_empty() || (cursor.empties == Empties::Keep && cursor.last_end != Some(span.end)) {
                out.push_span(span.clone());
            }
            if span.end < haystack.len() {
                // After an empty match, skip one character so that the iteration advances.
                let step = if span.is_empty() { self.options.charset.first(&haystack[span.end..]).1 } else { 0 };
                cursor.from = Some(span.end + step);
                cursor.last_end = Some(span.end);
            }
        }
        Ok(())
    }

    /// Finds the next match of an iteration.
    ///
    /// Each search is linear, but may read far past its match, as `a|a*b` does in a run of `a`s, which makes the
    /// iteration quadratic. Once the searches have read too much, one reverse pass finds all the remaining matches.
    #[inline(always)]
    fn find_next(
        &mut self,
        haystack: &[u8],
        from: usize,
        cursor: &mut FindCursor,
    ) -> Result<Option<Span>, TooManySteps> {
        let engine = match &self.engine {
            Some(engine) if from > 0 => engine,
            _ => return self.find(haystack, from),
        };
        if cursor.remaining.is_none() && cursor.bytes_read > MAX_REREADS * haystack.len() + REREAD_ALLOWANCE {
            let matches = engine.all_matches(haystack, from);
            // An interrupted pass is incomplete. The ordinary search below reports the interrupt.
            if !was_interrupted() {
                cursor.remaining = matches;
            }
        }
        if let Some(remaining) = &mut cursor.remaining {
            while let Some(next) = remaining.pop() {
                if next.start as usize >= from {
                    return Ok(Some(next.start as usize..next.end as usize));
                }
            }
            return Ok(None);
        }
        let before = engine.bytes_read();
        let found = self.find(haystack, from);
        cursor.bytes_read += self.engine().0.bytes_read().wrapping_sub(before);
        found
    }

    /// The set of bytes that this regex matches, if every match is exactly one byte.
    pub fn as_byte_class(&self) -> Option<&ByteSet> {
        if let DirectSearch::Class { set, repeated: false } = &self.direct { Some(set) } else { None }
    }

    /// Sets `out` to the span of each capture group within the match `span`. Group 0 is the match itself.
    pub fn groups(&mut self, haystack: &[u8], span: Span, out: &mut Vec<Option<Span>>) -> Result<(), TooManySteps> {
        self.engine().0.captures(haystack, span, out)
    }
}
