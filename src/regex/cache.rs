//! An LRU cache of compiled dynamic regexes: those whose pattern is a string computed at run time.
//!
//! The [`Cache`] is bounded both by its number of entries and by their memory. Lazy DFAs grow as they are used, so the
//! cache measures its memory periodically and derives its capacity from the result.

use super::dialect::Options;
use super::parse::Error;
use super::search::Regex;
use crate::value::Value;
use foldhash::fast::RandomState;
use lru::LruCache;
use std::cell::RefCell;
use std::rc::Rc;

/// The most entries in the cache.
const MAX_PATTERNS: usize = 32_768;
/// The most bytes that the cached regexes may hold at the time of a measurement.
const MAX_MEMORY: usize = 48 << 20;
/// A full cache admits one new pattern in this many. If it admitted all, a loop over slightly more patterns than fit
/// would evict each one just before its next use.
const ADMIT_ONE_IN: u32 = 16;

/// A regex shared within one thread. Searching mutates it, because it fills in the lazy DFAs.
pub type SharedRegex = Rc<RefCell<Regex>>;

/// A cache key, which compares by text. A short string is hashed and compared as two machine words.
struct PatternKey(Value);

impl PartialEq for PatternKey {
    fn eq(&self, other: &PatternKey) -> bool {
        self.0.same_text(&other.0)
    }
}

impl Eq for PatternKey {}

impl std::hash::Hash for PatternKey {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.0.hash_text(hasher);
    }
}

/// Compiles patterns with one set of options, and keeps the most recently used.
pub struct Cache {
    options: Options,
    regexes: LruCache<PatternKey, SharedRegex, RandomState>,
    /// The number of regexes that fit in `MAX_MEMORY`, as estimated by the last measurement.
    capacity: usize,
    /// The number of insertions left before memory is measured again.
    inserts_until_measurement: usize,
    /// Chooses the patterns that a full cache admits. A counter could fall in step with a loop in the program.
    admission_rng: fastrand::Rng,
}

impl Cache {
    pub fn new(options: Options) -> Cache {
        let regexes = LruCache::unbounded_with_hasher(RandomState::default());
        Cache {
            options,
            regexes,
            capacity: MAX_PATTERNS,
            inserts_until_measurement: 0,
            admission_rng: fastrand::Rng::with_seed(1),
        }
    }

    /// Returns the regex for `pattern`. On a cache miss, compiles it and appends any warnings to `warnings`.
    pub fn get(&mut self, pattern: &Value, warnings: &mut Vec<Error>) -> Result<SharedRegex, Error> {
        let key = PatternKey(pattern.clone());
        if let Some(regex) = self.regexes.get(&key) {
            return Ok(regex.clone());
        }
        let regex = Rc::new(RefCell::new(Regex::new(pattern.bytes(), self.options, warnings)?));
        if self.regexes.len() < self.capacity || self.admission_rng.u32(..ADMIT_ONE_IN) == 0 {
            self.evict();
            self.regexes.put(PatternKey(key.0.compacted()), regex.clone());
        }
        Ok(regex)
    }

    /// Evicts the least recently used regexes until one more fits.
    fn evict(&mut self) {
        if self.inserts_until_measurement == 0 {
            self.update_capacity();
        }
        self.inserts_until_measurement -= 1;
        while self.regexes.len() >= self.capacity && !self.regexes.is_empty() {
            self.regexes.pop_lru();
        }
    }

    /// Measures the regexes, most recently used first, and sets `capacity` to the number that fit in `MAX_MEMORY`.
    fn update_capacity(&mut self) {
        let (mut memory, mut count) = (0, 0);
        for (_, regex) in &self.regexes {
            // A regex that is being searched is mutably borrowed, and is not counted.
            memory += regex.try_borrow().map_or(0, |regex| regex.memory_usage());
            if memory > MAX_MEMORY {
                break;
            }
            count += 1;
        }
        self.capacity = if memory > MAX_MEMORY {
            count
        } else {
            let average_size = memory / (count + 1) + 1;
            MAX_PATTERNS.min(MAX_MEMORY / average_size)
        };
        // An interval proportional to the cache's size keeps the amortised cost of an insertion constant.
        self.inserts_until_measurement = count / 4 + 1;
    }
}
