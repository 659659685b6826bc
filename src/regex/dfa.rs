//! A lazy DFA: it determinizes the NFA during the search, and caches each transition in a table.
//!
//! For a regex constant, [`Dfa::prebuild`] fills the table at load time, within the program's budget. When the cache
//! outgrows its memory budget it is cleared. So memory is bounded, and a transition costs at most one pass over the
//! NFA.
//!
//! **Transitions** consume characters. A one-byte character indexes a dense table through its equivalence class, and a
//! multibyte character goes through a hash map. A state's row in the table holds its flags, the column for multibyte
//! characters, and then one column per equivalence class. A *state ID* is the offset of the row, with tags in its high
//! bits, so the hot loop detects every special state with one comparison.
//!
//! **States** are interned by *key*: a header word, then NFA states whose epsilon closures have not been taken yet. The
//! header records the kind of the previous character. Once the next character is known too, anchors and word boundaries
//! can be decided and the closures taken.
//!
//! **Acceleration.** A state that loops on all but a few bytes, as under `.*` or `[^"]*`, is left by a SIMD search for
//! those bytes. Such states are looked for only once a DFA has been used for a while.

use super::class::is_word;
use super::hir::{Atom, Hir, Look, Neighbor, Node};
use super::interrupt::poll_interrupt;
use super::nfa::{EpsilonClosure, Nfa, NfaKind, State, StateId};
use crate::simd::{ByteSet, skip_plain_ascii};
use crate::value::Charset;
use crate::value::chars::Char;
use foldhash::HashMap;
use std::sync::Arc;

/// The most bytes that one DFA's tables take.
const MEMORY_BUDGET: usize = 8 << 20;
/// How many forward scans pass before the first search for states to accelerate. The interval then grows fourfold.
const SCANS_BEFORE_ACCELERATION: u32 = 256;
/// The most states that one such search examines.
const MAX_ACCELERATION_CANDIDATES: usize = 256;

/// Estimates for memory accounting, in bytes: a `Dfa` with empty tables, an NFA state with its scratch space, the
/// bookkeeping of a DFA state beyond its row and key, and a cached multibyte transition.
const BASE_BYTES: usize = 1024;
const NFA_STATE_BYTES: usize = 24;
const STATE_OVERHEAD_BYTES: usize = 80;
const MULTIBYTE_TRANSITION_BYTES: usize = 24;

/// State ID tag: the state matches before some next character. With word assertions, the row's flags say which kind.
const TAG_MATCH: u32 = 1 << 31;
/// State ID tag: reading on cannot lead to a match, so the scan stops.
const TAG_DEAD: u32 = 1 << 30;
/// State ID tag: the state loops on all printable ASCII but the two bytes in its row's flags.
const TAG_ACCELERATED: u32 = 1 << 29;
/// The bits of a state ID that hold the offset of its row.
const ROW_MASK: u32 = TAG_ACCELERATED - 1;
/// The table entry for a transition that has not been computed.
const UNKNOWN: u32 = u32::MAX;

/// Row flags: the state is a match if this kind of neighbour comes next.
const MATCH_AT_EDGE: u32 = 1 << Neighbor::TextEdge as u32;
const MATCH_BEFORE_WORD: u32 = 1 << Neighbor::Word as u32;
const MATCH_BEFORE_NON_WORD: u32 = 1 << Neighbor::NonWord as u32;
const MATCH_ALWAYS: u32 = MATCH_AT_EDGE | MATCH_BEFORE_WORD | MATCH_BEFORE_NON_WORD;
/// Row flag: some NFA state in the epsilon closure consumes a character.
const CAN_CONSUME: u32 = 1 << 3;
/// Where the row flags of an accelerated state hold the two bytes that leave it.
const EXIT_BYTES_SHIFT: u32 = 16;
/// The column for the bytes of multibyte characters. It stays `UNKNOWN`, which makes them leave the hot loop.
const MULTIBYTE_COLUMN: u16 = 1;

/// The bits of a key's header that hold the `Neighbor` before the state.
const LOOK_BEHIND_MASK: u32 = 3;
/// Key header flag: a match may still start here, so the state implicitly includes the NFA's start state.
const UNANCHORED: u32 = 4;
/// In a key of `ScanMode::Leftmost`, ends each group of NFA states whose matches share a start. Earlier starts come
/// first.
const GROUP_SEPARATOR: StateId = StateId::MAX;

/// How many more NFA states may be visited to fill tables at load time. One budget serves a whole program, so that a
/// long script on a short input does not pay for transitions that it never takes.
pub struct PrebuildBudget(usize);

impl Default for PrebuildBudget {
    fn default() -> PrebuildBudget {
        PrebuildBudget(1000)
    }
}

impl PrebuildBudget {
    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

/// Which matches a DFA recognises.
#[derive(Clone, Copy, PartialEq)]
pub enum ScanMode {
    /// Matches that start where the scan starts.
    Anchored,
    /// Matches that end where the scan starts. The scan reads backwards.
    Reverse,
    /// Matches that start anywhere. This suffices to tell whether there is a match.
    Unanchored,
    /// Matches that start anywhere, but once one is found, those that start later are dropped.
    Leftmost,
}

/// Values for the `REVERSED` parameter of [`Dfa::scan`].
pub const FORWARD: bool = false;
pub const REVERSE: bool = true;
/// Values for the `STOP_AT_FIRST` parameter of [`Dfa::scan`].
pub const LONGEST: bool = false;
pub const EARLIEST: bool = true;

/// The result of [`Dfa::scan`].
pub struct ScanResult {
    /// The end of the match, or its start in a reverse scan.
    pub match_offset: Option<usize>,
    /// The offset at which the scan stopped reading.
    pub stopped_at: usize,
    /// True if the scan reached its limit, and text beyond the limit could change the result.
    pub needs_more_input: bool,
}

/// A lazy DFA for one pattern and one [`ScanMode`], with its cache of states and transitions.
#[derive(Clone)]
pub struct Dfa {
    hir: Arc<Hir>,
    nfa: Arc<Nfa>,
    mode: ScanMode,
    /// True if the pattern has word assertions, like `\<`. Otherwise every character counts as `Neighbor::NonWord`.
    has_word_assertions: bool,
    /// True if a transition has been computed since the last check of the interrupt flag.
    computed_transition: bool,
    /// The forward scans that remain until `accelerate` runs, and how many there were to begin with.
    scans_until_acceleration: u32,
    acceleration_interval: u32,
    /// The column of each byte's equivalence class.
    columns: [u16; 256],
    /// The length of a row of `table`.
    stride: usize,
    /// The transition table, with one row per state.
    table: Vec<u32>,
    /// The transitions on multibyte characters, by row offset and character.
    multibyte_transitions: HashMap<(u32, Char), u32>,
    /// The start state for each kind of preceding `Neighbor`, or `UNKNOWN`.
    start_states: [u32; 3],
    /// The key of each state, in the order of the rows.
    keys: Vec<Arc<[u32]>>,
    /// The state ID for each key.
    state_ids: HashMap<Arc<[u32]>, u32>,
    /// The approximate size of the cached states and transitions, in bytes.
    memory: usize,
    closure: EpsilonClosure,
    /// A scratch buffer for the key that is being built.
    scratch_key: Vec<u32>,
}

impl Dfa {
    #[inline(never)]
    pub fn new(hir: &Arc<Hir>, mode: ScanMode) -> Box<Dfa> {
        let nfa = Nfa::new(&hir.root, if mode == ScanMode::Reverse { NfaKind::Reverse } else { NfaKind::Forward });
        let has_word_assertions =
            hir.root.any(&|node| matches!(node, Node::Look(look) if !matches!(look, Look::Start | Look::End)));
        let (columns, stride) = byte_classes(hir, &nfa, has_word_assertions);
        Box::new(Dfa {
            hir: hir.clone(),
            nfa: Arc::new(nfa),
            mode,
            has_word_assertions,
            computed_transition: false,
            scans_until_acceleration: SCANS_BEFORE_ACCELERATION,
            acceleration_interval: SCANS_BEFORE_ACCELERATION,
            columns,
            stride,
            table: Vec::new(),
            multibyte_transitions: HashMap::default(),
            start_states: [UNKNOWN; 3],
            keys: Vec::new(),
            state_ids: HashMap::default(),
            memory: 0,
            closure: EpsilonClosure::default(),
            scratch_key: Vec::new(),
        })
    }

    /// The approximate size of the DFA and its NFA, in bytes.
    pub fn memory_usage(&self) -> usize {
        self.memory + BASE_BYTES + NFA_STATE_BYTES * self.nfa.states.len()
    }

    /// Computes the transitions on one-byte characters, breadth first, until all are known or `budget` is spent.
    pub fn prebuild(&mut self, budget: &mut PrebuildBudget) {
        self.start_state(Neighbor::TextEdge);
        self.start_state(Neighbor::NonWord);
        // Any byte of an equivalence class can stand for the class.
        let mut representatives = vec![0; self.stride];
        for byte in 0..=u8::MAX {
            representatives[usize::from(self.columns[usize::from(byte)])] = byte;
        }
        let mut index = 0;
        while index < self.table.len() && !budget.is_spent() {
            let column = index % self.stride;
            if column > usize::from(MULTIBYTE_COLUMN) && self.table[index] == UNKNOWN {
                budget.0 = budget.0.saturating_sub(self.nfa.states.len());
                self.compute_transition((index - column) as u32, Char::from(representatives[column]));
            }
            index += 1;
        }
    }

    /// Tags the states that at most two printable ASCII bytes leave. Word assertions make a match depend on each next
    /// character, so a pattern that has them is not accelerated.
    #[cold]
    fn accelerate(&mut self) {
        self.acceleration_interval = self.acceleration_interval.saturating_mul(4);
        self.scans_until_acceleration = self.acceleration_interval;
        if self.has_word_assertions {
            return;
        }
        for index in 0..self.keys.len().min(MAX_ACCELERATION_CANDIDATES) {
            let old_id = self.state_ids[&self.keys[index]];
            let Some(exit_bytes) = self.exit_bytes(old_id) else { continue };
            self.table[index * self.stride] |= u32::from(u16::from_le_bytes(exit_bytes)) << EXIT_BYTES_SHIFT;
            let transitions = self.table.chunks_exact_mut(self.stride).flat_map(|row| &mut row[1..]);
            let others = self.multibyte_transitions.values_mut().chain(self.state_ids.values_mut());
            for id in transitions.chain(others).chain(&mut self.start_states).filter(|id| **id == old_id) {
                *id |= TAG_ACCELERATED;
            }
        }
    }

    /// The printable ASCII bytes that leave a state that is not yet accelerated, padded with zeros, if at most two do.
    fn exit_bytes(&mut self, state: u32) -> Option<[u8; 2]> {
        let row = state & ROW_MASK;
        if state & (TAG_DEAD | TAG_ACCELERATED) != 0 || !self.table[row as usize..][1..self.stride].contains(&state) {
            return None;
        }
        let mut exit_bytes = [0; 2];
        let mut free_slots = exit_bytes.iter_mut();
        for byte in 0x20..0x80 {
            let entry = row as usize + usize::from(self.columns[usize::from(byte)]);
            if self.table[entry] == UNKNOWN {
                // Clearing the cache would invalidate `state`.
                if self.memory > MEMORY_BUDGET {
                    return None;
                }
                self.compute_transition(row, Char::from(byte));
            }
            if self.table[entry] != state {
                *free_slots.next()? = byte;
            }
        }
        Some(exit_bytes)
    }

    /// The ID of the start state for a scan that has `before` behind it.
    #[inline]
    fn start_state(&mut self, before: Neighbor) -> u32 {
        if self.start_states[before as usize] == UNKNOWN {
            self.add_start_state(before);
        }
        self.start_states[before as usize]
    }

    #[cold]
    fn add_start_state(&mut self, before: Neighbor) {
        self.scratch_key.clear();
        match self.mode {
            ScanMode::Anchored | ScanMode::Reverse => self.scratch_key.extend([before as u32, self.nfa.start]),
            ScanMode::Unanchored | ScanMode::Leftmost => self.scratch_key.push(before as u32 | UNANCHORED),
        }
        self.start_states[before as usize] = self.intern();
    }

    /// Returns the ID of the state whose key is in `scratch_key`, adding the state if it is new.
    fn intern(&mut self) -> u32 {
        if let Some(&state_id) = self.state_ids.get(&self.scratch_key[..]) {
            return state_id;
        }
        let key: Arc<[u32]> = self.scratch_key[..].into();
        let mut flags = 0;
        let before = look_behind(&key);
        for after in Neighbor::ALL {
            if after == Neighbor::Word && !self.has_word_assertions {
                continue;
            }
            self.closure.clear(&self.nfa);
            for from in nfa_states(&key, &self.nfa).filter(|&id| id != GROUP_SEPARATOR) {
                let matched = self.closure.follow(&self.nfa, from, (before, after), |_, _, _| flags |= CAN_CONSUME);
                flags |= u32::from(matched) << after as u32;
            }
        }
        let mut state_id = self.table.len() as u32;
        if flags & (MATCH_BEFORE_WORD | MATCH_BEFORE_NON_WORD) != 0 {
            state_id |= TAG_MATCH;
        }
        if flags & (CAN_CONSUME | MATCH_AT_EDGE) == 0 && key[0] & UNANCHORED == 0 {
            state_id |= TAG_DEAD;
        }
        self.table.push(flags);
        self.table.resize(self.table.len() + self.stride - 1, UNKNOWN);
        self.memory += size_of::<u32>() * (self.stride + key.len()) + STATE_OVERHEAD_BYTES;
        self.keys.push(key.clone());
        self.state_ids.insert(key, state_id);
        state_id
    }

    /// The slow path, for an `UNKNOWN` table entry: returns the ID of the state that `row` moves to on `char`, and
    /// caches the transition. It may clear the cache, which invalidates every other state ID.
    #[inline(never)]
    fn compute_transition(&mut self, row: u32, char: Char) -> u32 {
        let is_multibyte = char >= 0x80 && self.hir.charset == Charset::Utf8;
        if is_multibyte && let Some(&state_id) = self.multibyte_transitions.get(&(row, char)) {
            return state_id;
        }
        self.build_next_key(row, char);
        if self.memory > MEMORY_BUDGET {
            self.table.clear();
            self.multibyte_transitions.clear();
            self.keys.clear();
            self.state_ids.clear();
            (self.start_states, self.memory) = ([UNKNOWN; 3], 0);
            return self.intern();
        }
        let state_id = self.intern();
        if is_multibyte {
            self.multibyte_transitions.insert((row, char), state_id);
            self.memory += MULTIBYTE_TRANSITION_BYTES;
        } else {
            self.table[row as usize + usize::from(self.columns[char as usize])] = state_id;
        }
        state_id
    }

    /// One step of the subset construction: builds in `scratch_key` the key of the state that `row` moves to on `char`.
    fn build_next_key(&mut self, row: u32, char: Char) {
        let (current_key, key) = (&self.keys[row as usize / self.stride], &mut self.scratch_key);
        let after = if self.has_word_assertions { Neighbor::of(char, self.hir.charset) } else { Neighbor::NonWord };
        let neighbors = (look_behind(current_key), after);
        key.clear();
        key.push(after as u32 | current_key[0] & UNANCHORED);
        self.closure.clear(&self.nfa);
        let (mut matched, mut group_start) = (false, 1);
        self.computed_transition = true;
        for from in nfa_states(current_key, &self.nfa).chain([GROUP_SEPARATOR]) {
            if from != GROUP_SEPARATOR {
                matched |= self.closure.follow(&self.nfa, from, neighbors, |_, atom, next| {
                    if atom.is_none_or(|atom| self.hir.matches(atom, char)) {
                        key.push(next);
                    }
                });
            } else if self.mode == ScanMode::Leftmost {
                key[group_start..].sort_unstable();
                if key.len() > group_start {
                    key.push(GROUP_SEPARATOR);
                }
                group_start = key.len();
                if matched {
                    // A match that starts later cannot be leftmost, so drop the later groups and start no new ones.
                    key[0] &= !UNANCHORED;
                    break;
                }
            }
        }
        key[group_start..].sort_unstable();
        // The header is swapped out, so that `dedup` cannot merge it with an NFA state that has the same number.
        let header = std::mem::replace(&mut key[0], GROUP_SEPARATOR - 1);
        key.dedup();
        key[0] = header;
    }

    /// The neighbour before offset `at`. The character is decoded only if the pattern has word assertions.
    #[inline(always)]
    pub fn before(&self, haystack: &[u8], at: usize) -> Neighbor {
        if self.has_word_assertions {
            Neighbor::before(haystack, at, self.hir.charset)
        } else if at == 0 {
            Neighbor::TextEdge
        } else {
            Neighbor::NonWord
        }
    }

    /// The neighbour after offset `at`. The character is decoded only if the pattern has word assertions.
    #[inline(always)]
    pub fn after(&self, haystack: &[u8], at: usize) -> Neighbor {
        if self.has_word_assertions {
            Neighbor::after(haystack, at, self.hir.charset)
        } else if at == haystack.len() {
            Neighbor::TextEdge
        } else {
            Neighbor::NonWord
        }
    }

    /// True if more text could change the result of a scan that ended in a state with these row flags: either the state
    /// can consume a character, or whether it matches depends on what comes next.
    #[inline(always)]
    fn depends_on_more_input(&self, flags: u32) -> bool {
        let matches = flags & MATCH_ALWAYS;
        let ignores_next = matches!(matches, 0 | MATCH_ALWAYS)
            || (!self.has_word_assertions && matches == MATCH_AT_EDGE | MATCH_BEFORE_NON_WORD);
        flags & CAN_CONSUME != 0 || !ignores_next
    }

    /// Runs the DFA over `haystack` from `at` towards `limit`, until it gets there or reaches a dead state. `behind` is
    /// the neighbour of `at` on the side that is not read.
    ///
    /// With `STOP_AT_FIRST` the scan stops at the earliest match, and otherwise it finds the longest. An interrupted
    /// scan reports no match.
    #[inline(always)]
    pub fn scan<const REVERSED: bool, const STOP_AT_FIRST: bool>(
        &mut self,
        haystack: &[u8],
        mut at: usize,
        limit: usize,
        behind: Neighbor,
    ) -> ScanResult {
        if !REVERSED {
            self.scans_until_acceleration -= 1;
            if self.scans_until_acceleration == 0 {
                self.accelerate();
            }
        }
        let mut state = self.start_state(behind);
        let mut matched = None;
        let readable = if REVERSED { haystack } else { &haystack[..limit] };
        loop {
            let row = state & ROW_MASK;
            if !REVERSED && state & TAG_ACCELERATED != 0 && !(STOP_AT_FIRST && state & TAG_MATCH != 0) {
                let exit_bytes = ((self.table[row as usize] >> EXIT_BYTES_SHIFT) as u16).to_le_bytes();
                at = skip_plain_ascii(readable, at, exit_bytes);
            }
            let ahead = |dfa: &Dfa| if REVERSED { dfa.before(haystack, at) } else { dfa.after(haystack, at) };
            let is_match = |dfa: &Dfa| dfa.table[row as usize] >> ahead(dfa) as u32 & 1 != 0;
            if at == limit {
                let needs_more_input = self.depends_on_more_input(self.table[row as usize]);
                return ScanResult {
                    match_offset: if is_match(self) { Some(at) } else { matched },
                    stopped_at: at,
                    needs_more_input,
                };
            }
            if state & TAG_MATCH != 0 && (!self.has_word_assertions || is_match(self)) {
                matched = Some(at);
            }
            if state & TAG_DEAD != 0 || (STOP_AT_FIRST && matched.is_some()) {
                return ScanResult { match_offset: matched, stopped_at: at, needs_more_input: false };
            }
            // The hot loop: cached transitions between untagged states.
            let (table, mut current) = (&self.table[..], row);
            loop {
                let byte = readable[if REVERSED { at - 1 } else { at }];
                state = table[current as usize + usize::from(self.columns[usize::from(byte)])];
                if state == UNKNOWN {
                    break;
                }
                at = if REVERSED { at - 1 } else { at + 1 };
                if state > ROW_MASK || at == limit {
                    break;
                }
                current = state;
            }
            if state == UNKNOWN {
                let charset = self.hir.charset;
                let (char, len) =
                    if REVERSED { charset.last(&haystack[limit..at]) } else { charset.first(&readable[at..]) };
                at = if REVERSED { at - len } else { at + len };
                state = self.compute_transition(current, char);
                if std::mem::take(&mut self.computed_transition) && poll_interrupt() {
                    return ScanResult { match_offset: None, stopped_at: at, needs_more_input: false };
                }
            }
        }
    }
}

/// The kind of character that precedes the state with this key.
#[inline(always)]
fn look_behind(key: &[u32]) -> Neighbor {
    Neighbor::ALL[(key[0] & LOOK_BEHIND_MASK) as usize]
}

/// The NFA states and group separators of a key, followed by the NFA's start state if a match may still start.
fn nfa_states(key: &[u32], nfa: &Nfa) -> impl Iterator<Item = StateId> {
    key[1..].iter().copied().chain((key[0] & UNANCHORED != 0).then_some(nfa.start))
}

/// Partitions the bytes into equivalence classes: sets of bytes that the pattern cannot distinguish. Returns the table
/// column of each byte, and the length of a row.
fn byte_classes(hir: &Hir, nfa: &Nfa, has_word_assertions: bool) -> ([u16; 256], usize) {
    // In UTF-8, only ASCII bytes are whole characters.
    let one_byte_chars = if hir.charset.is_bytes() { 256 } else { 128 };
    let mut literal_bytes = ByteSet::default();
    for state in &nfa.states {
        if let State::Atom(Atom::Char(char), _) = *state
            && (char as usize) < one_byte_chars
        {
            literal_bytes.insert(char as u8);
        }
    }
    let word_bytes = has_word_assertions
        .then(|| (0..=(one_byte_chars - 1) as u8).filter(|&byte| is_word(Char::from(byte), hir.charset)).collect());
    let mut columns = [MULTIBYTE_COLUMN; 256];
    columns[..one_byte_chars].fill(0);
    // Start with one equivalence class, and split each by membership in every character class in turn.
    let mut class_count = 1;
    for set in hir.classes.iter().map(|class| class.bytes).chain(word_bytes) {
        // Maps each pair of an old class and membership in `set` to a new class.
        let mut renumbered = vec![u16::MAX; 2 * usize::from(class_count)];
        class_count = 0;
        for (byte, column) in columns[..one_byte_chars].iter_mut().enumerate() {
            let new = &mut renumbered[2 * usize::from(*column) + usize::from(set.contains(byte as u8))];
            if *new == u16::MAX {
                (*new, class_count) = (class_count, class_count + 1);
            }
            *column = *new;
        }
    }
    // Assign the columns. Each literal byte gets its own. Numbering in order of first use leaves no column unused.
    let mut class_columns = vec![0; usize::from(class_count)];
    let mut next = MULTIBYTE_COLUMN + 1;
    for (byte, column) in columns[..one_byte_chars].iter_mut().enumerate() {
        let mut own_column = 0;
        let number =
            if literal_bytes.contains(byte as u8) { &mut own_column } else { &mut class_columns[usize::from(*column)] };
        if *number == 0 {
            (*number, next) = (next, next + 1);
        }
        *column = *number;
    }
    (columns, usize::from(next))
}
