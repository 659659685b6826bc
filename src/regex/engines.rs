//! The automata of one pattern, and the choice among them for each kind of search.

use super::backtrack::{Backtracker, TooManySteps};
use super::backwards::{Layer, all_matches};
use super::dfa::{BACKWARDS, Dfa, FORWARDS, LONGEST, Mode, SHORTEST, Scan};
use super::groups::GroupFinder;
use super::interrupt::has_given_up;
use super::literals::Literals;
use super::shortcut::{SHORT, Starts};
use super::shortest::ShortestFinder;
use super::tree::{Look, Node, Side, Span, Tree};
use super::window::{Partial, Window};
use std::sync::Arc;

/// Starting a scan costs about as much as reading this many bytes.
const ATTEMPT: usize = 12;
/// Working out the literals that a match needs costs about as much as this many searches.
const SEARCHES_BEFORE_LITERALS: u32 = 16;

/// What tables come to once they are used. A cache counts them as at least this from the start.
const USUAL_TABLES: usize = 6 << 10;

/// Which end of the text every match touches.
#[derive(Clone, Copy, PartialEq)]
enum Anchors {
    None,
    Start,
    End,
    /// One or the other, as in `^ +| +$`.
    Either,
}

#[derive(Clone)]
enum Required {
    /// They are worked out after this many more searches.
    Later(u32),
    Known(Option<Literals>),
}

#[derive(Clone)]
pub struct Engines {
    tree: Arc<Tree>,
    anchors: Anchors,
    required: Required,
    /// Indexed by `Mode`.
    dfas: [Option<Box<Dfa>>; 4],
    groups: Option<Box<GroupFinder>>,
    backtracker: Option<Box<Backtracker>>,
    shortest: Option<Box<ShortestFinder>>,
    /// How many bytes the searches for a span have read.
    bytes_read: usize,
}

/// A search that has given up must not pass for one that found nothing. The run knows why it really failed.
#[inline(always)]
fn unless_interrupted<T>(result: T) -> Result<T, TooManySteps> {
    if has_given_up() { Err(TooManySteps) } else { Ok(result) }
}

fn anchors(root: &Node) -> Anchors {
    let is_anchored = |node: &Node| node.is_anchored(Look::Start) || node.is_anchored(Look::End);
    match root.sequence()[..] {
        _ if root.is_anchored(Look::Start) => Anchors::Start,
        _ if root.is_anchored(Look::End) => Anchors::End,
        [Node::Alternate(branches)] if branches.iter().all(is_anchored) => Anchors::Either,
        _ => Anchors::None,
    }
}

impl Engines {
    pub fn new(tree: Tree) -> Box<Engines> {
        let tree = Arc::new(tree);
        Box::new(Engines {
            anchors: anchors(&tree.root),
            required: Required::Later(SEARCHES_BEFORE_LITERALS),
            dfas: Default::default(),
            groups: None,
            backtracker: tree.backreferences.then(|| Box::new(Backtracker::new(&tree))),
            shortest: tree.root.has_shortest().then(|| Box::new(ShortestFinder::new(&tree))),
            bytes_read: 0,
            tree,
        })
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn bytes_read(&self) -> usize {
        self.bytes_read
    }

    /// Roughly how many bytes they hold, for a pattern of this length.
    pub fn memory(&self, len: usize) -> usize {
        let tables: usize = self.dfas.iter().flatten().map(|dfa| dfa.memory()).sum();
        512 + 64 * len + tables.max(USUAL_TABLES)
    }

    /// Builds the table that the first scan of a search uses.
    pub fn prepare(&mut self, for_spans: Mode) {
        self.required = Required::Known(Literals::required_by(&self.tree));
        match self.anchors {
            Anchors::None => self.dfa(for_spans).prebuild(),
            Anchors::Start | Anchors::Either => self.dfa(Mode::Anchored).prebuild(),
            Anchors::End => self.dfa(Mode::Reverse).prebuild(),
        }
    }

    #[inline(always)]
    fn dfa(&mut self, mode: Mode) -> &mut Dfa {
        match &mut self.dfas[mode as usize] {
            Some(dfa) => dfa,
            missing => {
                std::hint::cold_path();
                missing.insert(Dfa::new(&self.tree, mode))
            }
        }
    }

    /// Whether a quick look shows that there is no match.
    #[inline(always)]
    fn lacks_required(&mut self, starts: &Starts, text: &[u8]) -> bool {
        match &mut self.required {
            _ if text.len() < 2 * SHORT || starts.is_selective() => false,
            Required::Known(literals) => literals.as_ref().is_some_and(|literals| literals.find(text).is_none()),
            Required::Later(0) => {
                self.required = Required::Known(Literals::required_by(&self.tree));
                false
            }
            Required::Later(searches) => {
                *searches -= 1;
                false
            }
        }
    }

    #[inline(always)]
    fn at_start<const FIRST: bool>(&mut self, text: &[u8]) -> Option<Span> {
        self.dfa(Mode::Anchored).scan::<FORWARDS, FIRST>(text, 0, text.len(), Side::Edge).matched.map(|end| 0..end)
    }

    #[inline(always)]
    fn at_end<const FIRST: bool>(&mut self, text: &[u8], from: usize) -> Option<Span> {
        let scan = self.dfa(Mode::Reverse).scan::<BACKWARDS, FIRST>(text, text.len(), from, Side::Edge);
        scan.matched.map(|start| start..text.len())
    }

    /// `from` is a place that no match starts before.
    #[inline]
    pub fn is_match(&mut self, starts: &Starts, text: &[u8], from: usize) -> Result<bool, TooManySteps> {
        unless_interrupted(
            self.may_match(starts, text, from)
                && (self.backtracker.is_none() || self.find(starts, text, from)?.is_some()),
        )
    }

    /// Exact, unless there are back-references.
    #[inline(always)]
    fn may_match(&mut self, starts: &Starts, text: &[u8], from: usize) -> bool {
        if self.anchors != Anchors::None {
            return (self.anchors != Anchors::End && self.at_start::<SHORTEST>(text).is_some())
                || (self.anchors != Anchors::Start && self.at_end::<SHORTEST>(text, from).is_some());
        }
        if self.lacks_required(starts, text) {
            return false;
        }
        let Some(at) = (if starts.is_selective() { Some(from) } else { starts.candidate(text, from) }) else {
            return false;
        };
        let dfa = self.dfa(Mode::Anywhere);
        dfa.scan::<FORWARDS, SHORTEST>(text, at, text.len(), dfa.before(text, at)).matched.is_some()
    }

    /// The leftmost-longest match that starts at or after `from`.
    #[inline]
    pub fn find(&mut self, starts: &Starts, text: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        let anchors = if self.shortest.is_some() { Anchors::None } else { self.anchors };
        let found = match anchors {
            Anchors::None if self.lacks_required(starts, &text[from..]) => None,
            Anchors::None => match self.search(starts, text, from, Window::WHOLE) {
                Partial::Found(span) => Some(span),
                Partial::Undecided(_) => None,
            },
            _ => {
                let first = (from == 0 && anchors != Anchors::End).then(|| self.at_start::<LONGEST>(text)).flatten();
                first.or_else(|| (anchors != Anchors::Start).then(|| self.at_end::<LONGEST>(text, from))?)
            }
        };
        match (&mut self.backtracker, found) {
            (Some(backtracker), Some(found)) => backtracker.find(text, found.start),
            (_, found) => unless_interrupted(found),
        }
    }

    /// Like `find`, in a window on a stream.
    pub fn find_in_stream(
        &mut self,
        starts: &Starts,
        text: &[u8],
        from: usize,
        window: Window,
    ) -> Result<Partial, TooManySteps> {
        match (self.search(starts, text, from, window), &mut self.backtracker) {
            (Partial::Found(span), Some(backtracker)) => {
                Ok(backtracker.find(text, span.start)?.map_or(Partial::Undecided(span.start), Partial::Found))
            }
            (found, _) => unless_interrupted(found),
        }
    }

    /// Tries each candidate start in turn, which is fastest when candidates are rare or fail quickly. If that has
    /// read too much for the distance covered, one pass that follows every start at once keeps the search linear.
    #[inline]
    fn search(&mut self, starts: &Starts, text: &[u8], from: usize, window: Window) -> Partial {
        if let Some(shortest) = &mut self.shortest {
            let (found, stopped) = shortest.find(starts, text, from, window);
            self.bytes_read = self.bytes_read.wrapping_add(stopped - from);
            return found;
        }
        let behind =
            |dfa: &Dfa, at: usize| if at == 0 && !window.is_first { Side::Other } else { dfa.before(text, at) };
        let is_unsettled = |scan: &Scan| !window.is_last && scan.hungry;
        let mut next = from;
        let mut wasted = 0;
        while let Some(start) = starts.candidate(text, next) {
            let mode = if wasted > start - from + 2 * ATTEMPT { Mode::Leftmost } else { Mode::Anchored };
            let dfa = self.dfa(mode);
            let scan = dfa.scan::<FORWARDS, LONGEST>(text, start, text.len(), behind(dfa, start));
            self.bytes_read = self.bytes_read.wrapping_add(scan.stopped - start);
            match (scan.matched, mode) {
                _ if is_unsettled(&scan) => return Partial::Undecided(start),
                (None, Mode::Leftmost) => return Partial::Undecided(start),
                (Some(end), Mode::Leftmost) => return Partial::Found(self.start_of(text, start, end)..end),
                (Some(end), _) => return Partial::Found(start..end),
                (None, _) if start == text.len() || has_given_up() => break,
                (None, _) => {}
            }
            wasted += scan.stopped - start + ATTEMPT;
            next = start + self.tree.charset.first(&text[start..]).1;
        }
        let mut resume = match starts {
            Starts::Text(prefix) => text.len().saturating_sub(prefix.bytes().len()).max(from),
            _ => text.len(),
        };
        while !window.is_last && !self.tree.charset.is_boundary(text, resume) {
            resume -= 1;
        }
        Partial::Undecided(resume)
    }

    /// The earliest start, from `floor` on, of a match that ends at `end`.
    #[inline(never)]
    fn start_of(&mut self, text: &[u8], floor: usize, end: usize) -> usize {
        let dfa = self.dfa(Mode::Reverse);
        dfa.scan::<BACKWARDS, LONGEST>(text, end, floor, dfa.after(text, end)).matched.unwrap_or(floor)
    }

    /// The match at each place from `from` on, in one pass. `None` if there are back-references.
    pub fn all_matches(&self, text: &[u8], from: usize) -> Option<Layer> {
        self.backtracker.is_none().then(|| all_matches(&self.tree, text, from))
    }

    /// Where each group lies within a match that was found. Group 0 is the match itself.
    pub fn groups(&mut self, text: &[u8], span: Span, out: &mut Vec<Option<Span>>) -> Result<(), TooManySteps> {
        out.clear();
        out.resize(self.tree.groups + 1, None);
        out[0] = Some(span.clone());
        if let Some(backtracker) = &mut self.backtracker {
            backtracker.groups(text, span.start, out)?;
        } else if self.tree.groups > 0 {
            self.groups.get_or_insert_with(|| Box::new(GroupFinder::new(&self.tree))).find(text, span, out);
        }
        unless_interrupted(())
    }
}
