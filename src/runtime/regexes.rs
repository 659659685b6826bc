//! The regex of each place in the program that uses one.

use super::messages::Warnings;
use super::stop::Fallible;
use crate::bytecode::{Program, RegexId};
use crate::record::Rule;
use crate::regex::{self, Regex, SharedRegex};
use crate::syntax::Sources;
use crate::value::{Converter, Kind, Origin, Value};
use std::rc::Rc;

/// A regex constant, or the pattern that a dynamic site used last.
#[derive(Default)]
struct Site {
    pattern: Value,
    regex: Option<SharedRegex>,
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
        if self.is_set(site, pattern) {
            return Ok(());
        }
        let pattern = convert.text(pattern);
        let describe = |problem: regex::Error| {
            format!("in this regex, {}\n{}", problem.message, Sources::excerpt(pattern.bytes(), problem.offset))
        };
        let mut problems = Vec::new();
        let regex = self.cache.get(&pattern, &mut problems).map_err(describe)?;
        problems.into_iter().for_each(|problem| warnings.add(describe(problem)));
        let site = &mut self.sites[site.index()];
        site.pattern.assign(pattern);
        site.regex = Some(regex);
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
    ) -> Fallible<Rule> {
        let is_typed = text.kind() == Kind::Text(Origin::Regex);
        Ok(match *text.bytes() {
            [] => Rule::Chars,
            [b' '] if !is_typed => Rule::Blanks,
            [byte] if !is_typed => Rule::Byte(byte),
            _ => Rule::Separator(self.compile(site, text, convert, warnings)?),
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
    separator.len() == 1 && separator.short_bits() as u8 != b' ' && separator.kind() != Kind::Text(Origin::Regex)
}
