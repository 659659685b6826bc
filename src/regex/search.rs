//! [`Regex`]: chooses, for each kind of search, between a shortcut and the DFAs.

use super::backtrack::{Backtracker, TooManySteps};
use super::dfa::{BACKWARDS, Dfa, FORWARDS, LONGEST, Mode, SHORTEST, Scan};
use super::groups::GroupFinder;
use super::literals::{Literals, leading_text};
use super::parse::{Error, parse};
use super::tree::{Look, Node, Side, Tree};
use super::{Options, Span};
use crate::simd::{ByteSet, Offsets, Scanner};
use memchr::memmem;
use std::sync::Arc;

/// Text shorter than this is not worth a vector search.
const SHORT: usize = 16;
/// Starting a scan costs about as much as reading this many bytes.
const ATTEMPT: usize = 12;

/// What a regex constant is used for, which decides the tables built when the program is loaded.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Test,
    Span,
}

/// The result of searching text that more may be added to.
#[derive(Debug, PartialEq)]
pub enum Partial {
    Found(Span),
    /// No match can start before this offset, and none from there on is settled.
    Undecided(usize),
}

/// Whether the ends of a text are those of the stream that it is part of.
#[derive(Clone, Copy)]
pub struct Window {
    pub is_first: bool,
    pub is_last: bool,
}

impl Window {
    const WHOLE: Window = Window { is_first: true, is_last: true };
}

/// What becomes of empty matches.
#[derive(Clone, Copy, PartialEq)]
pub enum Empties {
    /// As in `gsub`: they count, but not directly after another match.
    Keep,
    /// As in splitting.
    Skip,
}

/// Patterns that need no automaton.
#[derive(Clone)]
enum Shortcut {
    None,
    /// The whole pattern is the literal in `Starts::Text`.
    Literal,
    /// A literal after `^`, before `$`, or both.
    Anchored {
        text: Vec<u8>,
        start: bool,
        end: bool,
    },
    /// One byte of a set, or with `run`, one or more.
    Class {
        set: ByteSet,
        run: bool,
    },
}

/// Where a match can start.
#[derive(Clone)]
enum Starts {
    Anywhere,
    Beginning,
    Bytes(ByteSet),
    Text(Box<memmem::Finder<'static>>),
}

/// A compiled pattern. Searching fills in its tables, so each thread works on its own clone.
#[derive(Clone)]
pub struct Regex {
    source: Arc<[u8]>,
    options: Options,
    tree: Arc<Tree>,
    shortcut: Shortcut,
    starts: Starts,
    ends_at_end: bool,
    required: Option<Literals>,
    /// Indexed by `Mode`.
    dfas: [Option<Box<Dfa>>; 4],
    groups: Option<Box<GroupFinder>>,
    backtracker: Option<Box<Backtracker>>,
    /// The same pattern under IGNORECASE.
    caseless: Option<Box<Regex>>,
}

impl Regex {
    pub fn new(pattern: &[u8], options: Options, warnings: &mut Vec<Error>) -> Result<Regex, Error> {
        Ok(Regex::from_tree(pattern.into(), options, parse(pattern, options, false, warnings)?))
    }

    fn from_tree(source: Arc<[u8]>, options: Options, tree: Tree) -> Regex {
        let nodes = tree.root.sequence();
        let (prefix, _) = leading_text(&tree, &nodes);
        let shortcut = shortcut(&tree, &nodes);
        let starts = if tree.root.is_anchored(Look::Start) {
            Starts::Beginning
        } else if prefix.len() > 1 {
            Starts::Text(Box::new(memmem::Finder::new(&prefix).into_owned()))
        } else {
            tree.first_bytes().map_or(Starts::Anywhere, Starts::Bytes)
        };
        let (ends_at_end, required) = (tree.root.is_anchored(Look::End), Literals::required_by(&tree));
        let tree = Arc::new(tree);
        Regex {
            source,
            options,
            backtracker: tree.backreferences.then(|| Box::new(Backtracker::new(&tree))),
            tree,
            shortcut,
            starts,
            ends_at_end,
            required,
            dfas: Default::default(),
            groups: None,
            caseless: None,
        }
    }

    /// This regex, or its twin that ignores case. The twin is compiled once.
    #[inline]
    pub fn cased(&mut self, ignore_case: bool) -> &mut Regex {
        if ignore_case { self.caseless() } else { self }
    }

    fn caseless(&mut self) -> &mut Regex {
        self.caseless.get_or_insert_with(|| {
            let tree = parse(&self.source, self.options, true, &mut Vec::new()).expect("case does not change syntax");
            Box::new(Regex::from_tree(self.source.clone(), self.options, tree))
        })
    }

    pub fn source(&self) -> &[u8] {
        &self.source
    }

    pub fn charset(&self) -> crate::value::Charset {
        self.options.charset
    }

    /// Strings of which every match contains one.
    pub fn required(&self) -> Option<&Literals> {
        self.required.as_ref()
    }

    /// Roughly how many bytes this regex holds.
    pub fn memory(&self) -> usize {
        let tables: usize = self.dfas.iter().flatten().map(|dfa| dfa.memory()).sum();
        1024 + 64 * self.source.len() + tables + self.caseless.as_ref().map_or(0, |twin| twin.memory())
    }

    /// Builds the table that a use needs.
    pub fn prepare(&mut self, purpose: Use) {
        if matches!(self.shortcut, Shortcut::None) {
            let mode = self.test_mode();
            self.dfa(if purpose == Use::Span && mode == Mode::Anywhere { Mode::Anchored } else { mode }).prebuild();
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

    fn test_mode(&self) -> Mode {
        match self.starts {
            Starts::Beginning => Mode::Anchored,
            _ if self.ends_at_end => Mode::Reverse,
            _ => Mode::Anywhere,
        }
    }

    /// The first place from `at` on where a match may start.
    #[inline(always)]
    fn candidate(&self, text: &[u8], at: usize) -> Option<usize> {
        match &self.starts {
            Starts::Anywhere => Some(at),
            Starts::Beginning => (at == 0).then_some(0),
            Starts::Bytes(set) => find_byte(&text[at..], set).map(|found| at + found),
            Starts::Text(finder) => finder.find(&text[at..]).map(|found| at + found),
        }
    }

    pub fn is_match(&mut self, text: &[u8]) -> Result<bool, TooManySteps> {
        if !matches!(self.shortcut, Shortcut::None) {
            return Ok(self.find_by_shortcut(text, 0).is_some());
        }
        Ok(self.may_match(text) && (self.backtracker.is_none() || self.find(text, 0)?.is_some()))
    }

    /// Whether a quick look shows that there is no match.
    #[inline(always)]
    fn lacks_required(&self, text: &[u8]) -> bool {
        let is_worthwhile = text.len() >= 2 * SHORT && matches!(self.starts, Starts::Anywhere | Starts::Bytes(_));
        is_worthwhile && self.required.as_ref().is_some_and(|required| required.find(text).is_none())
    }

    /// Exact, unless there are back-references.
    #[inline]
    fn may_match(&mut self, text: &[u8]) -> bool {
        let scan = match self.test_mode() {
            Mode::Reverse => self.dfa(Mode::Reverse).scan::<BACKWARDS, SHORTEST>(text, text.len(), 0, Side::Edge),
            mode => {
                if self.lacks_required(text) {
                    return false;
                }
                let Some(at) = self.candidate(text, 0) else { return false };
                let dfa = self.dfa(mode);
                dfa.scan::<FORWARDS, SHORTEST>(text, at, text.len(), dfa.before(text, at))
            }
        };
        scan.matched.is_some()
    }

    #[inline]
    fn find_by_shortcut(&self, text: &[u8], from: usize) -> Option<Span> {
        match (&self.shortcut, &self.starts) {
            (Shortcut::Literal, Starts::Text(finder)) => {
                self.candidate(text, from).map(|at| at..at + finder.needle().len())
            }
            (Shortcut::Anchored { text: literal, start, end }, _) => {
                let at = if *end { text.len().checked_sub(literal.len())? } else { 0 };
                let found = text.get(at..at + literal.len())?;
                // Most attempts fail on the first or last byte, before any call.
                let equal = found.first() == literal.first() && found.last() == literal.last() && found == literal;
                (equal && at >= from && (at == 0 || !start)).then_some(at..at + literal.len())
            }
            (Shortcut::Class { set, run }, _) => {
                let start = from + find_byte(&text[from..], set)?;
                let rest = &text[start + 1..];
                Some(start..start + 1 + if *run { find_byte(rest, &set.complement()).unwrap_or(rest.len()) } else { 0 })
            }
            _ => None,
        }
    }

    /// The leftmost-longest match that starts at or after `from`.
    pub fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Span>, TooManySteps> {
        if !matches!(self.shortcut, Shortcut::None) {
            return Ok(self.find_by_shortcut(text, from));
        }
        let found = if self.test_mode() == Mode::Reverse {
            self.dfa(Mode::Reverse)
                .scan::<BACKWARDS, LONGEST>(text, text.len(), from, Side::Edge)
                .matched
                .map(|start| start..text.len())
        } else if !self.lacks_required(&text[from..])
            && let Partial::Found(span) = self.search(text, from, Window::WHOLE)
        {
            Some(span)
        } else {
            None
        };
        let Some(found) = found else { return Ok(None) };
        match &mut self.backtracker {
            Some(backtracker) => backtracker.find(text, found.start),
            None => Ok(Some(found)),
        }
    }

    /// Like `find`, in a window on a stream.
    pub fn find_in_stream(&mut self, text: &[u8], from: usize, window: Window) -> Result<Partial, TooManySteps> {
        if let Shortcut::Literal | Shortcut::Class { .. } = self.shortcut
            && let Some(span) = self.find_by_shortcut(text, from).filter(|span| span.end < text.len())
        {
            return Ok(Partial::Found(span));
        }
        let found = self.search(text, from, window);
        match (&mut self.backtracker, found) {
            (Some(backtracker), Partial::Found(span)) => {
                Ok(backtracker.find(text, span.start)?.map_or(Partial::Undecided(span.start), Partial::Found))
            }
            (_, found) => Ok(found),
        }
    }

    /// Tries each candidate start in turn, which is fastest when candidates are rare or fail quickly. If that has
    /// read too much for the distance covered, one pass that follows every start at once keeps the search linear.
    #[inline]
    fn search(&mut self, text: &[u8], from: usize, window: Window) -> Partial {
        let behind =
            |dfa: &Dfa, at: usize| if at == 0 && !window.is_first { Side::Other } else { dfa.before(text, at) };
        let unsettled = |scan: &Scan| !window.is_last && scan.hungry;
        let (mut next, mut wasted) = (from, 0);
        while let Some(start) = self.candidate(text, next) {
            if wasted > start - from + 2 * ATTEMPT {
                let dfa = self.dfa(Mode::Leftmost);
                let scan = dfa.scan::<FORWARDS, LONGEST>(text, start, text.len(), behind(dfa, start));
                let Some(end) = scan.matched.filter(|_| !unsettled(&scan)) else { return Partial::Undecided(start) };
                let dfa = self.dfa(Mode::Reverse);
                let back = dfa.scan::<BACKWARDS, LONGEST>(text, end, start, dfa.after(text, end));
                return Partial::Found(back.matched.unwrap_or(start)..end);
            }
            let dfa = self.dfa(Mode::Anchored);
            let scan = dfa.scan::<FORWARDS, LONGEST>(text, start, text.len(), behind(dfa, start));
            match scan.matched {
                _ if unsettled(&scan) => return Partial::Undecided(start),
                Some(end) => return Partial::Found(start..end),
                None if start == text.len() => break,
                None => {}
            }
            wasted += scan.stopped - start + ATTEMPT;
            next = start + self.tree.charset.first(&text[start..]).1;
        }
        let mut resume = match &self.starts {
            Starts::Text(finder) => text.len().saturating_sub(finder.needle().len()).max(from),
            _ => text.len(),
        };
        while !window.is_last && !self.tree.charset.is_boundary(text, resume) {
            resume -= 1;
        }
        Partial::Undecided(resume)
    }

    /// Appends the start and end of each match.
    pub fn find_all(&mut self, text: &[u8], empties: Empties, out: &mut Offsets) -> Result<(), TooManySteps> {
        if let Shortcut::Class { set, run: true } = &self.shortcut {
            Scanner::detect().runs(text, set, out);
            return Ok(());
        }
        let (mut from, mut last_end) = (0, None);
        while let Some(span) = self.find(text, from)? {
            if !span.is_empty() || (empties == Empties::Keep && last_end != Some(span.end)) {
                out.push_span(span.clone());
            }
            if span.end == text.len() {
                break;
            }
            last_end = Some(span.end);
            from = span.end + if span.is_empty() { self.tree.charset.first(&text[span.end..]).1 } else { 0 };
        }
        Ok(())
    }

    /// The bytes that this regex matches, if every match is exactly one byte.
    pub fn single_bytes(&self) -> Option<&ByteSet> {
        if let Shortcut::Class { set, run: false } = &self.shortcut { Some(set) } else { None }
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
        Ok(())
    }
}

#[inline]
fn find_byte(text: &[u8], set: &ByteSet) -> Option<usize> {
    match text.first() {
        Some(&byte) if set.contains(byte) => Some(0),
        _ if text.len() < SHORT => text.iter().position(|&byte| set.contains(byte)),
        _ => Scanner::detect().find(text, set),
    }
}

fn shortcut(tree: &Tree, nodes: &[&Node]) -> Shortcut {
    let class = |node: &Node, run: bool| match node.sequence()[..] {
        [Node::Atom(atom)] => match tree.bytes_of(*atom) {
            (set, false) => Some(Shortcut::Class { set, run }),
            _ => None,
        },
        _ => None,
    };
    let class = match nodes {
        [Node::Repeat { node, min: 1, max: None }] => class(node, true),
        [node] => class(node, false),
        _ => None,
    };
    class.unwrap_or_else(|| {
        let start = matches!(nodes.first(), Some(Node::Look(Look::Start)));
        let end = matches!(nodes.last(), Some(Node::Look(Look::End)));
        let inner = &nodes[usize::from(start)..nodes.len() - usize::from(end)];
        match leading_text(tree, inner) {
            (_, count) if count < inner.len() => Shortcut::None,
            (text, _) if start || end => Shortcut::Anchored { text, start, end },
            (text, _) if text.len() > 1 => Shortcut::Literal,
            _ => Shortcut::None,
        }
    })
}
