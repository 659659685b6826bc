//! The compiled regex of each site, which is a place in the program that uses a regex.
//!
//! A constant's site is filled before the run starts. A dynamic site, such as `$0 ~ pattern`, is an inline cache: it
//! keeps the last pattern and some earlier ones, so that most evaluations only compare two strings. On a miss,
//! [`Regexes`] falls back on a hash table that all sites share, and only then compiles the pattern.

use crate::bytecode::{Program, RegexId};
use crate::record::SplitRule;
use crate::regex::{self, Regex, SharedRegex};
use crate::runtime::diagnostics::Warnings;
use crate::runtime::error::Fallible;
use crate::syntax::SourceMap;
use crate::value::{Converter, Kind, TextOrigin, Value};
use std::rc::Rc;

/// A regex constant, or the pattern that a dynamic site used last.
#[derive(Default)]
struct Site {
    pattern: Value,
    regex: Option<SharedRegex>,
    /// The patterns that this site used earlier, with their regexes.
    cached: Vec<(Value, Option<SharedRegex>)>,
    /// The index in `cached` to try first. A loop over a list of patterns finds each one there, without a search.
    predicted: usize,
    /// True once the site has met more than `MAX_CACHED_PER_SITE` patterns.
    has_overflowed: bool,
}

const MAX_CACHED_PER_SITE: usize = 96;
/// A site that has overflowed keeps fewer patterns, because most searches of them will fail.
const MAX_CACHED_AFTER_OVERFLOW: usize = 12;

impl Site {
    fn new(constant: &Option<Regex>) -> Site {
        Site { regex: constant.clone().map(|regex| Rc::new(regex.into())), ..Site::default() }
    }

    /// Makes `pattern` current if it is in `cached`, and returns whether it was.
    #[inline(always)]
    fn activate_cached(&mut self, pattern: &Value) -> bool {
        let has_pattern = |entry: &(Value, _)| entry.0.same_text(pattern);
        let index = if self.cached.get(self.predicted).is_some_and(has_pattern) {
            self.predicted
        } else {
            let Some(index) = self.cached.iter().position(has_pattern) else { return false };
            index
        };
        self.activate(index);
        true
    }

    /// Swaps the current pattern with `cached[at]`, and predicts that the following entry is needed next.
    #[inline(always)]
    fn activate(&mut self, at: usize) {
        std::mem::swap(&mut self.pattern, &mut self.cached[at].0);
        std::mem::swap(&mut self.regex, &mut self.cached[at].1);
        self.predicted = if at + 1 < self.cached.len() { at + 1 } else { 0 };
    }

    /// Makes a new pattern current. After an overflow, it evicts the predicted entry.
    fn activate_new(&mut self, pattern: Value, regex: SharedRegex) {
        if self.cached.len() == MAX_CACHED_PER_SITE {
            self.cached.truncate(MAX_CACHED_AFTER_OVERFLOW);
            (self.predicted, self.has_overflowed) = (0, true);
        }
        if self.has_overflowed {
            self.activate(self.predicted);
        } else if self.regex.is_some() {
            self.cached.push((std::mem::take(&mut self.pattern), self.regex.take()));
        }
        self.pattern.assign(pattern);
        self.regex = Some(regex);
    }
}

pub struct Regexes {
    sites: Vec<Site>,
    cache: regex::Cache,
}

impl Regexes {
    pub fn new(program: &Program) -> Regexes {
        Regexes {
            sites: program.regexes.iter().map(Site::new).collect(),
            cache: regex::Cache::new(program.regex_options),
        }
    }

    /// Switches to a program whose sites are the current ones with some added, or with the last ones removed.
    pub fn switch_program(&mut self, program: &Program) {
        self.sites.truncate(program.regexes.len());
        self.sites.extend(program.regexes[self.sites.len()..].iter().map(Site::new));
    }

    #[inline(always)]
    pub fn at(&self, site: RegexId) -> &SharedRegex {
        self.sites[site.index()].regex.as_ref().expect("`SetRegex` comes before a site is used")
    }

    #[inline(always)]
    pub fn is_set(&self, site: RegexId, pattern: &Value) -> bool {
        pattern.is_text() && self.sites[site.index()].pattern.same_text(pattern)
    }

    /// Sets a site's regex to the compiled form of `pattern`.
    #[inline(never)]
    pub fn set(&mut self, site: RegexId, pattern: &Value, convert: &Converter, warnings: &mut Warnings) -> Fallible {
        if self.is_set(site, pattern) || (pattern.is_text() && self.sites[site.index()].activate_cached(pattern)) {
            return Ok(());
        }
        self.set_from_cache(site, pattern, convert, warnings)
    }

    #[inline(never)]
    fn set_from_cache(
        &mut self,
        site: RegexId,
        pattern: &Value,
        convert: &Converter,
        warnings: &mut Warnings,
    ) -> Fallible {
        let pattern = convert.text(pattern);
        let describe = |problem: regex::Error| {
            format!("in this regex, {}\n{}", problem.message, SourceMap::excerpt(pattern.bytes(), problem.offset))
        };
        let mut problems = Vec::new();
        let regex = self.cache.get(&pattern, &mut problems).map_err(describe)?;
        for problem in problems {
            warnings.add(describe(problem));
        }
        self.sites[site.index()].activate_new(pattern, regex);
        Ok(())
    }

    pub fn compile(
        &mut self,
        site: RegexId,
        pattern: &Value,
        convert: &Converter,
        warnings: &mut Warnings,
    ) -> Fallible<SharedRegex> {
        self.set(site, pattern, convert, warnings)?;
        Ok(self.at(site).clone())
    }

    /// What a string means as FS, or as the separator of `split`.
    #[inline(always)]
    pub fn separator_rule(
        &mut self,
        site: RegexId,
        text: &Value,
        convert: &Converter,
        warnings: &mut Warnings,
    ) -> Fallible<SplitRule> {
        let is_typed = text.kind() == Kind::Text(TextOrigin::Regex);
        Ok(match *text.bytes() {
            [] => SplitRule::Chars,
            [b' '] if !is_typed => SplitRule::Blanks,
            [byte] if !is_typed => SplitRule::Byte(byte),
            _ => SplitRule::Separator(self.compile(site, text, convert, warnings)?),
        })
    }

    #[inline(always)]
    pub fn is_match(&self, site: RegexId, text: &[u8], convert: &Converter) -> Fallible<bool> {
        Ok(self.at(site).borrow_mut().cased(convert.ignore_case).is_match(text)?)
    }

    /// The `~` operator. Converts `text` to a string in place.
    #[inline(never)]
    pub fn matches(&self, site: RegexId, text: &mut Value, convert: &Converter) -> Fallible<bool> {
        convert.make_text(text);
        self.is_match(site, text.bytes(), convert)
    }
}

/// Whether a separator is one literal byte: neither a space, which means any run of blanks, nor a typed regex.
#[inline(always)]
pub fn is_plain_byte(separator: &Value) -> bool {
    separator.is_short()
        && separator.len() == 1
        && separator.short_bits() as u8 != b' '
        && separator.kind() != Kind::Text(TextOrigin::Regex)
}
