//! Keeps the most recently used dynamic regexes compiled.

use super::{Error, Options, Regex};
use crate::value::Value;
use foldhash::fast::RandomState;
use lru::LruCache;
use std::cell::RefCell;
use std::rc::Rc;

const MAX_PATTERNS: usize = 32_768;
/// The most bytes that the cached regexes hold, when they are weighed.
const MAX_MEMORY: usize = 48 << 20;
/// A full cache takes in one new pattern of this many. If it took all, a list of patterns just longer than the cache
/// would push out each one just before its next turn.
const ADMISSION: u32 = 16;

pub type SharedRegex = Rc<RefCell<Regex>>;

/// A string as a key. A short one is hashed and compared as two words.
struct Pattern(Value);

impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        self.0.same_text(&other.0)
    }
}

impl Eq for Pattern {}

impl std::hash::Hash for Pattern {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.0.hash_text(hasher);
    }
}

pub struct Cache {
    options: Options,
    regexes: LruCache<Pattern, SharedRegex, RandomState>,
    /// How many patterns there is room for, as far as the last weighing shows.
    capacity: usize,
    /// Tables grow with use, so the cache is weighed again after some number of new patterns.
    until_weighing: usize,
    /// Picks the patterns that a full cache takes in. Counting them off could fall in step with a program's loop.
    lottery: fastrand::Rng,
}

impl Cache {
    pub fn new(options: Options) -> Cache {
        let regexes = LruCache::unbounded_with_hasher(RandomState::default());
        Cache { options, regexes, capacity: MAX_PATTERNS, until_weighing: 0, lottery: fastrand::Rng::with_seed(1) }
    }

    /// The compiled form of a pattern. Warnings come only when it is compiled.
    pub fn get(&mut self, pattern: &Value, warnings: &mut Vec<Error>) -> Result<SharedRegex, Error> {
        let key = Pattern(pattern.clone());
        if let Some(regex) = self.regexes.get(&key) {
            return Ok(regex.clone());
        }
        let regex = Rc::new(RefCell::new(Regex::new(pattern.bytes(), self.options, warnings)?));
        if self.regexes.len() < self.capacity || self.lottery.u32(..ADMISSION) == 0 {
            self.make_room();
            self.regexes.put(Pattern(key.0.compacted()), regex.clone());
        }
        Ok(regex)
    }

    fn make_room(&mut self) {
        if self.until_weighing == 0 {
            self.weigh();
        }
        self.until_weighing -= 1;
        while self.regexes.len() >= self.capacity && self.regexes.pop_lru().is_some() {}
    }

    fn weigh(&mut self) {
        let mut memory = 0;
        let fits = self.regexes.iter().take_while(|(_, regex)| {
            memory += regex.try_borrow().map_or(0, |regex| regex.memory());
            memory <= MAX_MEMORY
        });
        let count = fits.count();
        self.capacity =
            if memory > MAX_MEMORY { count } else { MAX_PATTERNS.min(MAX_MEMORY / (memory / (count + 1) + 1)) };
        self.until_weighing = count / 4 + 1;
    }
}
