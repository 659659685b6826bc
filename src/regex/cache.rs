//! Keeps the most recently used dynamic regexes compiled.

use super::{Error, Options, Regex};
use crate::value::Value;
use foldhash::fast::RandomState;
use lru::LruCache;
use std::cell::RefCell;
use std::rc::Rc;

const MAX_PATTERNS: usize = 8192;
/// The most bytes that the cached regexes hold, when they are weighed.
const MAX_MEMORY: usize = 48 << 20;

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
    /// Tables grow with use, so the cache is weighed again after some number of patterns.
    until_weighing: usize,
}

impl Cache {
    pub fn new(options: Options) -> Cache {
        Cache { options, regexes: LruCache::unbounded_with_hasher(RandomState::default()), until_weighing: 0 }
    }

    /// The compiled form of a pattern. Warnings come only when it is compiled.
    pub fn get(&mut self, pattern: &Value, warnings: &mut Vec<Error>) -> Result<SharedRegex, Error> {
        let key = Pattern(pattern.clone());
        if let Some(regex) = self.regexes.get(&key) {
            return Ok(regex.clone());
        }
        let regex = Rc::new(RefCell::new(Regex::new(pattern.bytes(), self.options, warnings)?));
        self.make_room();
        self.regexes.put(key, regex.clone());
        Ok(regex)
    }

    fn make_room(&mut self) {
        if self.until_weighing == 0 {
            let mut memory = 0;
            let fits = self.regexes.iter().take_while(|(_, regex)| {
                memory += regex.try_borrow().map_or(0, |regex| regex.memory());
                memory <= MAX_MEMORY
            });
            let keep = fits.count().min(MAX_PATTERNS);
            while self.regexes.len() > keep {
                self.regexes.pop_lru();
            }
            self.until_weighing = keep / 16 + 1;
        }
        self.until_weighing -= 1;
    }
}
