//! The meta engine: owns the matching engines of one pattern, and chooses among them for each search.
//!
//! Most searches run on lazy DFAs, one per [`ScanMode`], each built on first use. A pattern that is anchored at an end
//! of the haystack takes a single scan from that end. Any other is tried at each candidate from the [`Prefilter`].
//!
//! Non-greedy repetitions need the [`PikeVm`] to find a match's span. The DFAs treat a back-reference as `.*`, so they
//! only narrow the search, and the [`Backtracker`] confirms the match.

use super::backtrack::{Backtracker, TooManySteps};
use super::captures::CaptureResolver;
use super::dfa::{Dfa, EARLIEST, FORWARD, LONGEST, PrebuildBudget, REVERSE, ScanMode};
use super::hir::{Hir, Look, Neighbor, Node, Span};
use super::interrupt::was_interrupted;
use super::literals::Literals;
use super::pikevm::PikeVm;
use super::prefilter::{MIN_SIMD_LEN, Prefilter};
use super::reverse_nfa::{MatchTable, all_matches};
use super::stream::{StreamMatch, StreamWindow};
use std::sync::{Arc, OnceLock};

/// Starting a DFA scan costs about as much as scanning this many bytes.
const SCAN_START_COST: usize = 12;
/// How many searches may be answered by a plain look for the required literals, before a DFA or a searcher is built.
const COLD_SEARCHES: u32 = 16;

/// The typical size of a pattern's DFAs after use. Memory estimates assume at least this, to allow for growth.
const TYPICAL_DFA_BYTES: usize = 6 << 10;
/// The estimated size of a `MetaEngine` without its DFAs: a fixed part, and the HIR for each byte of the pattern.
const BASE_BYTES: usize = 512;
const BYTES_PER_PATTERN_BYTE: usize = 64;

/// Where in the haystack every match is anchored.
#[derive(Clone, Copy, PartialEq)]
enum Anchors {
    None,
    Start,
    End,
    /// Each alternative is anchored at one end or the other, as in `^ +| +$`.
    Either,
}

/// The matching engines of one pattern.
#[derive(Clone)]
pub struct MetaEngine {
    hir: Arc<Hir>,
    anchors: Anchors,
    /// The literals of which every match contains one, extracted on first use. `None` if there are no useful ones.
    required_literals: OnceLock<Option<Literals>>,
    /// What is left of `COLD_SEARCHES`.
    cold_searches: u32,
    /// The lazy DFAs that have been built, indexed by `ScanMode`.
    dfas: [Option<Box<Dfa>>; 4],
    /// Built when capture groups are first asked for.
    capture_resolver: Option<Box<CaptureResolver>>,
    /// Present if the pattern has back-references.
    backtracker: Option<Box<Backtracker>>,
    /// Present if the pattern has non-greedy repetitions.
    pikevm: Option<Box<PikeVm>>,
    /// A wrapping count of the bytes that unanchored searches for a span have read. It lets a caller that iterates over
    /// matches detect quadratic behaviour.
    bytes_read: usize,
}

/// Turns the result of an interrupted search into an error, so that it is not mistaken for "no match". `TooManySteps`
/// is the only error of a search, so it stands for an interrupt too.
#[inline(always)]
fn unless_interrupted<T>(result: T) -> Result<T, TooManySteps> {
    if was_interrupted() { Err(TooManySteps) } else { Ok(result) }
}

fn anchors(root: &Node) -> Anchors {
    let is_anchored = |node: &Node| node.is_anchored(Look::Start) || node.is_anchored(Look::End);
    if root.is_anchored(Look::Start) {
        Anchors::Start
    } else if root.is_anchored(Look::End) {
        Anchors::End
    } else if let [Node::Alternate(branches)] = root.sequence()[..]
        && branches.iter().all(is_anchored)
    {
        Anchors::Either
    } else {
        Anchors::None
    }
}

impl MetaEngine {
    pub fn new(hir: Hir) -> Box<MetaEngine> {
        let hir = Arc::new(hir);
        Box::new(MetaEngine {
            anchors: anchors(&hir.root),
            required_literals: OnceLock::new(),
            cold_searches: COLD_SEARCHES,
            dfas: Default::default(),
            capture_resolver: None,
            backtracker: hir.has_backreferences.then(|| Box::new(Backtracker::new(&hir))),
            pikevm: hir.root.has_non_greedy().then(|| Box::new(PikeVm::new(&hir))),
            bytes_read: 0,
            hir,
        })
    }

    pub fn hir(&self) -> &Hir {
        &self.hir
    }

    pub fn bytes_read(&self) -> usize {
        self.bytes_read
    }

    /// The approximate size of the engines in bytes, for a pattern of `pattern_len` bytes.
    pub fn memory_usage(&self, pattern_len: usize) -> usize {
        let dfa_bytes: usize = self.dfas.iter().flatten().map(|dfa| dfa.memory_usage()).sum();
        BASE_BYTES + BYTES_PER_PATTERN_BYTE * pattern_len + dfa_bytes.max(TYPICAL_DFA_BYTES)
    }

    #[inline]
    pub fn required_literals(&self) -> Option<&Literals> {
        self.required_literals.get_or_init(|| Literals::required_by(&self.hir)).as_ref()
    }

    /// Prebuilds the DFA that a search runs first. For a pattern without anchors, that is the one for
    /// `mode_if_unanchored`.
    pub fn prepare(&mut self, mode_if_unanchored: ScanMode, budget: &mut PrebuildBudget) {
        let mode = match self.anchors {
            Anchors::None => mode_if_unanchored,
            Anchors::Start | Anchors::Either => ScanMode::Anchored,
            Anchors::End => ScanMode::Reverse,
        };
        self.dfa(mode).prebuild(budget);
    }

    /// The DFA for `mode`, which is created on first use.
    #[inline(always)]
    fn dfa(&mut self, mode: ScanMode) -> &mut Dfa {
        match &mut self.dfas[mode as usize] {
            Some(dfa) => dfa,
            missing => {
                std::hint::cold_path();
                missing.insert(Dfa::new(&self.hir, mode))
            }
        }
    }

    /// True if `haystack` contains none of the required literals, and so cannot match. The check is skipped where it
    /// would not pay: in a short haystack, and when the prefilter is already selective.
    #[inline(always)]
    fn lacks_required_literals(&mut self, prefilter: &Prefilter, haystack: &[u8]) -> bool {
        if haystack.len() < 2 * MIN_SIMD_LEN || prefilter.is_selective() {
            return false;
        }
        self.cold_searches == 0 && self.required_literals().is_some_and(|literals| literals.find(haystack).is_none())
    }

    /// True if this is one of the first searches, and `haystack` has none of the required literals. Most patterns of a
    /// long script match nothing in a short input, and so never need a DFA.
    #[inline(always)]
    fn is_ruled_out_cold(&mut self, haystack: &[u8]) -> bool {
        if self.cold_searches == 0 {
            return false;
        }
        std::hint::cold_path();
        self.cold_searches -= 1;
        self.required_literals().is_some_and(|literals| !literals.occur_in(haystack))
    }

    /// Finds a match that begins at the start of `haystack`.
    #[inline(always)]
    fn find_at_start<const STOP_AT_FIRST: bool>(&mut self, haystack: &[u8]) -> Option<Span> {
        let scan = self.dfa(ScanMode::Anchored).scan::<FORWARD, STOP_AT_FIRST>(
            haystack,
            0,
            haystack.len(),
            Neighbor::TextEdge,
        );
        scan.match_offset.map(|end| 0..end)
    }

    /// Finds a match that ends at the end of `haystack` and starts at or after `from`, by a reverse search.
    #[inline(always)]
    fn find_at_end<const STOP_AT_FIRST: bool>(&mut self, haystack: &[u8], from: usize) -> Option<Span> {
        let scan = self.dfa(ScanMode::Reverse).scan::<REVERSE, STOP_AT_FIRST>(
            haystack,
            haystack.len(),
            from,
            Neighbor::TextEdge,
        );
        scan.match_offset.map(|start| start..haystack.len())
    }

    /// True if the pattern matches `haystack`. The caller guarantees that no match starts before `from`, and has
    /// already applied the prefilter if that is selective.
    #[inline]
    pub fn is_match(&mut self, prefilter: &Prefilter, haystack: &[u8], from: usize) -> Result<bool, TooManySteps> {
        let mut is_match = self.may_match(prefilter, haystack, from);
        if is_match && self.backtracker.is_some() {
            is_match = self.find(prefilter, haystack, from)?.is_some();
        }
        unless_interrupted(is_match)
    }

    /// Tests for a match with the DFAs alone. The answer is exact, except that a pattern with back-references can give
    /// a false positive.
    #[inline(always)]
    fn may_match(&mut self, prefilter: &Prefilter, haystack: &[u8], from: usize) -> bool {
        if self.is_ruled_out_cold(haystack) {
            return false;
        }
        if self.anchors != Anchors::None {
            return (self.anchors != Anchors::End && self.find_at_start::<EARLIEST>(haystack).is_some())
                || (self.anchors != Anchors::Start && self.find_at_end::<EARLIEST>(haystack, from).is_some());
        }
        if self.lacks_required_literals(prefilter, haystack) {
            return false;
        }
        let candidate = if prefilter.is_selective() { Some(from) } else { prefilter.candidate(haystack, from) };
        let Some(at) = candidate else { return false };
        let dfa = self.dfa(ScanMode::Unanchored);
        dfa.scan::<FORWARD, EARLIEST>(haystack, at, haystack.len(), dfa.before(haystack, at)).match_offset.is_some()
    }

    /// The leftmost-longest match that starts at or after `from`.
    #[inline]
    pub fn find(&mut self, prefilter: &Prefilter, haystack: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        if self.is_ruled_out_cold(&haystack[from..]) {
            return unless_interrupted(None);
        }
        // The anchored scans find the longest match, which is wrong for non-greedy repetitions.
        let anchors = if self.pikevm.is_some() { Anchors::None } else { self.anchors };
        let found = match anchors {
            Anchors::None if self.lacks_required_literals(prefilter, &haystack[from..]) => None,
            Anchors::None => match self.find_leftmost(prefilter, haystack, from, StreamWindow::WHOLE) {
                StreamMatch::Found(span) => Some(span),
                StreamMatch::Undecided(_) => None,
            },
            Anchors::Start | Anchors::End | Anchors::Either => {
                let mut found = None;
                if from == 0 && anchors != Anchors::End {
                    found = self.find_at_start::<LONGEST>(haystack);
                }
                if found.is_none() && anchors != Anchors::Start {
                    found = self.find_at_end::<LONGEST>(haystack, from);
                }
                found
            }
        };
        match (&mut self.backtracker, found) {
            (Some(backtracker), Some(found)) => backtracker.find(haystack, found.start),
            (_, found) => unless_interrupted(found),
        }
    }

    /// Like [`Self::find`], but `haystack` is a window on a stream, so the result may depend on text yet to be read.
    pub fn find_in_stream(
        &mut self,
        prefilter: &Prefilter,
        haystack: &[u8],
        from: usize,
        window: StreamWindow,
    ) -> Result<StreamMatch, TooManySteps> {
        match (self.find_leftmost(prefilter, haystack, from, window), &mut self.backtracker) {
            (StreamMatch::Found(span), Some(backtracker)) => Ok(backtracker
                .find(haystack, span.start)?
                .map_or(StreamMatch::Undecided(span.start), StreamMatch::Found)),
            (found, _) => unless_interrupted(found),
        }
    }

    /// Finds the leftmost match, without checking back-references.
    ///
    /// It runs the anchored DFA at each candidate start, which is fastest when candidates are rare or fail quickly. If
    /// the failed attempts have read too much for the distance covered, it switches to one unanchored scan for the
    /// match's end and a reverse scan for its start. That keeps the search linear.
    #[inline]
    fn find_leftmost(
        &mut self,
        prefilter: &Prefilter,
        haystack: &[u8],
        from: usize,
        window: StreamWindow,
    ) -> StreamMatch {
        if let Some(pikevm) = &mut self.pikevm {
            let (found, stopped_at) = pikevm.find(prefilter, haystack, from, window);
            self.bytes_read = self.bytes_read.wrapping_add(stopped_at - from);
            return found;
        }
        // A window that starts in mid-stream has unknown text before it, so `^` must not match there.
        let behind = |dfa: &Dfa, at: usize| {
            if at == 0 && !window.is_first { Neighbor::NonWord } else { dfa.before(haystack, at) }
        };
        let mut next = from;
        let mut failed_scan_cost = 0;
        while let Some(start) = prefilter.candidate(haystack, next) {
            let mode = if failed_scan_cost > start - from + 2 * SCAN_START_COST {
                ScanMode::Leftmost
            } else {
                ScanMode::Anchored
            };
            let dfa = self.dfa(mode);
            let scan = dfa.scan::<FORWARD, LONGEST>(haystack, start, haystack.len(), behind(dfa, start));
            self.bytes_read = self.bytes_read.wrapping_add(scan.stopped_at - start);
            if !window.is_last && scan.needs_more_input {
                return StreamMatch::Undecided(start);
            }
            match (scan.match_offset, mode) {
                (None, ScanMode::Leftmost) => return StreamMatch::Undecided(start),
                (Some(end), ScanMode::Leftmost) => {
                    return StreamMatch::Found(self.find_match_start(haystack, start, end)..end);
                }
                (Some(end), _) => return StreamMatch::Found(start..end),
                (None, _) if start == haystack.len() || was_interrupted() => break,
                (None, _) => {}
            }
            failed_scan_cost += scan.stopped_at - start + SCAN_START_COST;
            next = start + self.hir.charset.first(&haystack[start..]).1;
        }
        // No candidate matched. A literal prefix may be cut off by the window's end, so the search must resume before
        // it, on a character boundary.
        let mut resume = match prefilter {
            Prefilter::Prefix(prefix) => haystack.len().saturating_sub(prefix.bytes().len()).max(from),
            Prefilter::None | Prefilter::Anchored | Prefilter::FirstByte(_) => haystack.len(),
        };
        while !window.is_last && !self.hir.charset.is_boundary(haystack, resume) {
            resume -= 1;
        }
        StreamMatch::Undecided(resume)
    }

    /// Finds the earliest start, at or after `min_start`, of a match that ends at `end`, by a reverse search.
    #[inline(never)]
    fn find_match_start(&mut self, haystack: &[u8], min_start: usize, end: usize) -> usize {
        let dfa = self.dfa(ScanMode::Reverse);
        let scan = dfa.scan::<REVERSE, LONGEST>(haystack, end, min_start, dfa.after(haystack, end));
        scan.match_offset.unwrap_or(min_start)
    }

    /// Finds the best match at every start from `from` on, in one reverse pass. Returns `None` if the pattern has
    /// back-references.
    pub fn all_matches(&self, haystack: &[u8], from: usize) -> Option<MatchTable> {
        self.backtracker.is_none().then(|| all_matches(&self.hir, haystack, from))
    }

    /// Sets `out` to the span of each capture group within the match `span`. Group 0 is the match itself.
    pub fn captures(&mut self, haystack: &[u8], span: Span, out: &mut Vec<Option<Span>>) -> Result<(), TooManySteps> {
        out.clear();
        out.resize(self.hir.group_count + 1, None);
        out[0] = Some(span.clone());
        if let Some(backtracker) = &mut self.backtracker {
            backtracker.captures(haystack, span.start, out)?;
        } else if self.hir.group_count > 0 {
            let resolver = self.capture_resolver.get_or_insert_with(|| Box::new(CaptureResolver::new(&self.hir)));
            resolver.resolve(haystack, span, out);
        }
        unless_interrupted(())
    }
}
