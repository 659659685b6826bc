//! DFA tables, filled in ahead of time as far as a budget allows and otherwise as the text needs them.
//!
//! The automaton steps over characters. One-byte characters index a dense table through byte classes, and longer ones
//! go through a hash map. A state also records what kind of character came before it, which is all that anchors and
//! word boundaries need. When the tables outgrow their budget they are emptied, so memory is bounded, and a step
//! costs at most one pass over the NFA.

use super::interrupt::should_give_up;
use super::nfa::{Closure, Nfa, Purpose, StateId};
use super::set::is_word;
use super::tree::{Atom, Look, Node, Side, Tree};
use crate::simd::ByteSet;
use crate::value::Charset;
use crate::value::chars::Char;
use foldhash::HashMap;
use std::sync::Arc;

/// The most bytes that one DFA's tables take.
const MEMORY_BUDGET: usize = 8 << 20;
/// How many NFA states may be visited to fill tables ahead of time.
const PREBUILD_BUDGET: usize = 20_000;

/// A table entry is the offset of a state's row, with these flags.
const MAY_ACCEPT: u32 = 1 << 31;
const DEAD: u32 = 1 << 30;
const ROW: u32 = DEAD - 1;
const UNKNOWN: u32 = u32::MAX;

/// A row starts with a summary: one bit for each `Side` that the state accepts before, and this.
const CAN_GO_ON: u32 = 1 << 3;
/// The column for the bytes of longer characters, which stays `UNKNOWN`.
const WIDE_COLUMN: u16 = 1;

/// A state's key starts with the `Side` before it, and this flag while matches may still begin.
const SEEDING: u32 = 4;
/// In a key, separates NFA states whose matches began at different places.
const DIVIDER: StateId = StateId::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Matches that start where the scan does.
    Anchored,
    /// Matches that end where the scan starts, reading backwards.
    Reverse,
    /// Matches that start anywhere.
    Anywhere,
    /// Matches that start as early as any does.
    Leftmost,
}

/// The two parameters of `Dfa::scan`, by name.
pub const FORWARDS: bool = false;
pub const BACKWARDS: bool = true;
pub const LONGEST: bool = false;
pub const SHORTEST: bool = true;

/// How a scan ended.
pub struct Scan {
    /// The far end of the match.
    pub matched: Option<usize>,
    /// Where reading stopped.
    pub stopped: usize,
    /// Whether more text could have changed the result.
    pub hungry: bool,
}

#[derive(Clone)]
pub struct Dfa {
    tree: Arc<Tree>,
    nfa: Arc<Nfa>,
    mode: Mode,
    /// Whether the pattern has word operators. If not, `Side::Word` is never used.
    words: bool,
    /// Whether a state has been worked out since a scan last looked for an interrupt.
    has_grown: bool,
    columns: [u16; 256],
    stride: usize,
    table: Vec<u32>,
    wide: HashMap<(u32, Char), u32>,
    starts: [u32; 3],
    keys: Vec<Arc<[u32]>>,
    entries: HashMap<Arc<[u32]>, u32>,
    memory: usize,
    closure: Closure,
    key: Vec<u32>,
}

impl Dfa {
    #[inline(never)]
    pub fn new(tree: &Arc<Tree>, mode: Mode) -> Box<Dfa> {
        let nfa = Nfa::new(&tree.root, if mode == Mode::Reverse { Purpose::Reverse } else { Purpose::Forward });
        let words = tree.root.any(&|node| matches!(node, Node::Look(look) if !matches!(look, Look::Start | Look::End)));
        let (columns, stride) = byte_classes(tree, &nfa, words);
        Box::new(Dfa {
            tree: tree.clone(),
            nfa: Arc::new(nfa),
            mode,
            words,
            has_grown: false,
            columns,
            stride,
            table: Vec::new(),
            wide: HashMap::default(),
            starts: [UNKNOWN; 3],
            keys: Vec::new(),
            entries: HashMap::default(),
            memory: 0,
            closure: Closure::default(),
            key: Vec::new(),
        })
    }

    pub fn memory(&self) -> usize {
        self.memory + 1024 + 24 * self.nfa.states.len()
    }

    /// Fills in the moves on one-byte characters, until they are complete or the budget is spent.
    pub fn prebuild(&mut self) {
        self.start(Side::Edge);
        self.start(Side::Other);
        let mut samples = vec![0; self.stride];
        (0..=255).for_each(|byte: u8| samples[usize::from(self.columns[usize::from(byte)])] = byte);
        let mut cell = 0;
        while cell < self.table.len().min(PREBUILD_BUDGET / self.nfa.states.len()) {
            let column = cell % self.stride;
            if column > usize::from(WIDE_COLUMN) {
                self.step((cell - column) as u32, Char::from(samples[column]));
            }
            cell += 1;
        }
    }

    #[inline]
    fn start(&mut self, before: Side) -> u32 {
        if self.starts[before as usize] == UNKNOWN {
            self.add_start(before);
        }
        self.starts[before as usize]
    }

    #[cold]
    fn add_start(&mut self, before: Side) {
        self.key.clear();
        match self.mode {
            Mode::Anchored | Mode::Reverse => self.key.extend([before as u32, self.nfa.start]),
            Mode::Anywhere | Mode::Leftmost => self.key.push(before as u32 | SEEDING),
        }
        self.starts[before as usize] = self.intern();
    }

    /// The entry for the state whose key is in `self.key`.
    fn intern(&mut self) -> u32 {
        if let Some(&entry) = self.entries.get(&self.key[..]) {
            return entry;
        }
        let key: Arc<[u32]> = self.key[..].into();
        let mut summary = 0;
        for after in Side::ALL.into_iter().filter(|&after| self.words || after != Side::Word) {
            self.closure.begin(&self.nfa);
            for from in members(&key, &self.nfa).filter(|&id| id != DIVIDER) {
                let sides = (Side::ALL[key[0] as usize & 3], after);
                let matched = self.closure.follow(&self.nfa, from, sides, |_, _, _| summary |= CAN_GO_ON);
                summary |= u32::from(matched) << after as u32;
            }
        }
        let mut entry = self.table.len() as u32;
        if summary & (1 << Side::Word as u32 | 1 << Side::Other as u32) != 0 {
            entry |= MAY_ACCEPT;
        }
        if summary & (CAN_GO_ON | 1) == 0 && key[0] & SEEDING == 0 {
            entry |= DEAD;
        }
        self.table.push(summary);
        self.table.resize(self.table.len() + self.stride - 1, UNKNOWN);
        self.memory += 4 * (self.stride + key.len()) + 80;
        self.keys.push(key.clone());
        self.entries.insert(key, entry);
        entry
    }

    /// The move from the state at `row` on a character whose table entry is unknown.
    #[inline(never)]
    fn step(&mut self, row: u32, char: Char) -> u32 {
        let is_wide = char >= 0x80 && self.tree.charset == Charset::Utf8;
        if is_wide && let Some(&entry) = self.wide.get(&(row, char)) {
            return entry;
        }
        self.compute_key(row, char);
        if self.memory > MEMORY_BUDGET {
            self.table.clear();
            self.wide.clear();
            self.keys.clear();
            self.entries.clear();
            (self.starts, self.memory) = ([UNKNOWN; 3], 0);
            return self.intern();
        }
        let entry = self.intern();
        if is_wide {
            self.wide.insert((row, char), entry);
            self.memory += 24;
        } else {
            self.table[row as usize + usize::from(self.columns[char as usize])] = entry;
        }
        entry
    }

    fn compute_key(&mut self, row: u32, char: Char) {
        let (old, key) = (&self.keys[row as usize / self.stride], &mut self.key);
        let after = if self.words { Side::of(char, self.tree.charset) } else { Side::Other };
        let sides = (Side::ALL[old[0] as usize & 3], after);
        key.clear();
        key.push(after as u32 | old[0] & SEEDING);
        self.closure.begin(&self.nfa);
        let (mut matched, mut group) = (false, 1);
        self.has_grown = true;
        for from in members(old, &self.nfa).chain([DIVIDER]) {
            if from != DIVIDER {
                matched |= self.closure.follow(&self.nfa, from, sides, |_, atom, next| {
                    key.extend(atom.is_none_or(|atom| self.tree.matches(atom, char)).then_some(next));
                });
            } else if self.mode == Mode::Leftmost {
                key[group..].sort_unstable();
                key.extend((key.len() > group).then_some(DIVIDER));
                group = key.len();
                if matched {
                    // No match that starts later can win now.
                    key[0] &= !SEEDING;
                    break;
                }
            }
        }
        key[group..].sort_unstable();
        // The header is set aside so that it cannot be mistaken for a state.
        let header = std::mem::replace(&mut key[0], DIVIDER - 1);
        key.dedup();
        key[0] = header;
    }

    /// What lies before `at`, as far as this pattern cares.
    #[inline(always)]
    pub fn before(&self, text: &[u8], at: usize) -> Side {
        match at {
            _ if self.words => Side::before(text, at, self.tree.charset),
            0 => Side::Edge,
            _ => Side::Other,
        }
    }

    /// What lies after it.
    #[inline(always)]
    pub fn after(&self, text: &[u8], at: usize) -> Side {
        match text.len() - at {
            _ if self.words => Side::after(text, at, self.tree.charset),
            0 => Side::Edge,
            _ => Side::Other,
        }
    }

    /// Reads `text` from `at`, with `behind` on the side not read, until `limit` or until nothing more can match.
    /// With `FIRST`, stops at the shortest match; otherwise finds the longest.
    #[inline(always)]
    pub fn scan<const REVERSED: bool, const FIRST: bool>(
        &mut self,
        text: &[u8],
        mut at: usize,
        limit: usize,
        behind: Side,
    ) -> Scan {
        let mut state = self.start(behind);
        let mut matched = None;
        let window = if REVERSED { text } else { &text[..limit] };
        loop {
            let row = state & ROW;
            let ahead = |dfa: &Dfa| if REVERSED { dfa.before(text, at) } else { dfa.after(text, at) };
            let accepts = |dfa: &Dfa| dfa.table[row as usize] >> ahead(dfa) as u32 & 1 != 0;
            if at == limit {
                let summary = self.table[row as usize];
                let hungry =
                    summary & CAN_GO_ON != 0 || !matches!(summary & 7, 0 | 7) && (self.words || summary & 7 != 5);
                return Scan { matched: if accepts(self) { Some(at) } else { matched }, stopped: at, hungry };
            }
            if state & MAY_ACCEPT != 0 && (!self.words || accepts(self)) {
                matched = Some(at);
            }
            if state & DEAD != 0 || (FIRST && matched.is_some()) {
                return Scan { matched, stopped: at, hungry: false };
            }
            // The hot loop: ordinary moves between states with no flags.
            let (table, mut current) = (&self.table[..], row);
            loop {
                let byte = window[if REVERSED { at - 1 } else { at }];
                state = table[current as usize + usize::from(self.columns[usize::from(byte)])];
                if state == UNKNOWN {
                    break;
                }
                at = if REVERSED { at - 1 } else { at + 1 };
                if state > ROW || at == limit {
                    break;
                }
                current = state;
            }
            if state == UNKNOWN {
                let charset = self.tree.charset;
                let (char, len) = if REVERSED { charset.last(&text[limit..at]) } else { charset.first(&window[at..]) };
                at = if REVERSED { at - len } else { at + len };
                state = self.step(current, char);
                if std::mem::take(&mut self.has_grown) && should_give_up() {
                    return Scan { matched: None, stopped: at, hungry: false };
                }
            }
        }
    }
}

/// The NFA states of a key, then the start state if matches may still begin.
fn members(key: &[u32], nfa: &Nfa) -> impl Iterator<Item = StateId> {
    key[1..].iter().copied().chain((key[0] & SEEDING != 0).then_some(nfa.start))
}

/// Gives bytes that the pattern cannot tell apart the same column. Also returns the length of a row.
fn byte_classes(tree: &Tree, nfa: &Nfa, words: bool) -> ([u16; 256], usize) {
    let narrow = if tree.charset.is_bytes() { 256 } else { 128 };
    let mut singles = ByteSet::default();
    for state in &nfa.states {
        if let super::nfa::State::Atom(Atom::Char(char), _) = *state
            && (char as usize) < narrow
        {
            singles.insert(char as u8);
        }
    }
    let word_bytes =
        words.then(|| (0..=(narrow - 1) as u8).filter(|&byte| is_word(Char::from(byte), tree.charset)).collect());
    let mut columns = [WIDE_COLUMN; 256];
    columns[..narrow].fill(0);
    let mut count = 1;
    for set in tree.sets.iter().map(|set| set.bytes).chain(word_bytes) {
        let mut renumbered = vec![u16::MAX; 2 * usize::from(count)];
        count = 0;
        for (byte, column) in columns[..narrow].iter_mut().enumerate() {
            let new = &mut renumbered[2 * usize::from(*column) + usize::from(set.contains(byte as u8))];
            if *new == u16::MAX {
                (*new, count) = (count, count + 1);
            }
            *column = *new;
        }
    }
    // Each literal gets a column of its own. Numbering by first use leaves no column empty.
    let mut numbers = vec![0; usize::from(count)];
    let mut next = WIDE_COLUMN + 1;
    for (byte, column) in columns[..narrow].iter_mut().enumerate() {
        let mut own = 0;
        let number = if singles.contains(byte as u8) { &mut own } else { &mut numbers[usize::from(*column)] };
        if *number == 0 {
            (*number, next) = (next, next + 1);
        }
        *column = *number;
    }
    (columns, usize::from(next))
}
