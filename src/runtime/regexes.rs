//! The regex of each place in the program that uses one.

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
    /// The few that it used before. A loop over a list of patterns finds each at `expected`, and hashes none.
    earlier: Vec<(Value, Option<SharedRegex>)>,
    expected: usize,
}

const MAX_EARLIER: usize = 12;

impl Site {
    /// Returns whether the pattern was an earlier one.
    #[inline(always)]
    fn go_back_to(&mut self, pattern: &Value) -> bool {
        let is_it = |earlier: &(Value, _)| earlier.0.same_text(pattern);
        let expected = Some(self.expected).filter(|&at| self.earlier.get(at).is_some_and(is_it));
        expected.or_else(|| self.earlier.iter().position(is_it)).map(|at| self.exchange(at)).is_some()
    }

    #[inline(always)]
    fn exchange(&mut self, at: usize) {
        std::mem::swap(&mut self.pattern, &mut self.earlier[at].0);
        std::mem::swap(&mut self.regex, &mut self.earlier[at].1);
        self.expected = if at + 1 < self.earlier.len() { at + 1 } else { 0 };
    }

    fn take_new(&mut self, pattern: Value, regex: SharedRegex) {
        if self.earlier.len() == MAX_EARLIER {
            self.exchange(self.expected);
        } else if self.regex.is_some() {
            self.earlier.push((std::mem::take(&mut self.pattern), self.regex.take()));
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
        let site = |regex: &Option<Regex>| Site { regex: regex.clone().map(|r| Rc::new(r.into())), ..Site::default() };
        Regexes { sites: program.regexes.iter().map(site).collect(), cache: regex::Cache::new(program.regex_options) }
    }

    #[inline(always)]
    pub fn at(&self, site: RegexId) -> &SharedRegex {
        self.sites[site.index()].regex.as_ref().expect("`SetRegex` comes before a site is used")
    }

    #[inline(always)]
    pub fn is_set(&self, site: RegexId, pattern: &Value) -> bool {
        pattern.is_text() && self.sites[site.index()].pattern.same_text(pattern)
    }

    /// Makes a site's regex that of `pattern`.
    #[inline(never)]
    pub fn set(&mut self, site: RegexId, pattern: &Value, convert: &Converter, warnings: &mut Warnings) -> Fallible {
        if self.is_set(site, pattern) || (pattern.is_text() && self.sites[site.index()].go_back_to(pattern)) {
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
        problems.into_iter().for_each(|problem| warnings.add(describe(problem)));
        self.sites[site.index()].take_new(pattern, regex);
        Ok(())
    }

    pub fn compile(
        &mut self,
        site: RegexId,
        pattern: &Value,
        convert: &Converter,
        warnings: &mut Warnings,
    ) -> Fallible<SharedRegex> {
        self.set(site, pattern, convert, warnings).map(|()| self.at(site).clone())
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

    /// `~`
    #[inline(never)]
    pub fn matches(&self, site: RegexId, text: &mut Value, convert: &Converter) -> Fallible<bool> {
        convert.make_text(text);
        self.is_match(site, text.bytes(), convert)
    }
}

/// Whether a separator is one byte that stands for itself.
#[inline(always)]
pub fn is_plain_byte(separator: &Value) -> bool {
    separator.len() == 1 && separator.short_bits() as u8 != b' ' && separator.kind() != Kind::Text(TextOrigin::Regex)
}
