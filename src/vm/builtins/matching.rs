//! Everything that uses a regex: `~`, `match`, `sub`, `gsub`, `gensub`, `split` and `patsplit`.

use crate::bytecode::{Place, RegexId, Separator, Special};
use crate::record::{Rule, Splitter};
use crate::regex::{self, SharedRegex, Span, TemplateRules};
use crate::syntax::Sources;
use crate::value::{Key, Kind, MAX_STRING, Origin, Value, lossy, push_range};
use crate::vm::places::{Target, array_of};
use crate::vm::stop::{fail, too_long};
use crate::vm::{Fallible, Site, Vm};
use std::rc::Rc;

fn regex_at(sites: &[Site], id: RegexId) -> &SharedRegex {
    sites[id.index()].regex.as_ref().expect("`SetRegex` comes before a site is used")
}

/// Which matches a substitution replaces.
#[derive(Clone, Copy, PartialEq)]
enum Which {
    All,
    /// Counting from 1.
    Only(usize),
}

impl Vm<'_> {
    /// Makes a site's regex that of `pattern`.
    #[inline(never)]
    pub(in crate::vm) fn set_regex(&mut self, site: RegexId, pattern: &Value) -> Fallible {
        let last = &self.sites[site.index()].pattern;
        if pattern.is_text() && last.same_text(pattern) {
            return Ok(());
        }
        let (pattern, mut warnings) = (self.convert.text(pattern).compacted(), Vec::new());
        let describe = |problem: regex::Error| {
            format!("in this regex, {}\n{}", problem.message, Sources::excerpt(pattern.bytes(), problem.offset))
        };
        let regex = self.regex_cache.get(&pattern, &mut warnings).map_err(describe)?;
        warnings.into_iter().try_for_each(|warning| self.warn(&describe(warning)))?;
        self.sites[site.index()] = Site { pattern, regex: Some(regex) };
        Ok(())
    }

    pub(in crate::vm) fn compile_regex(&mut self, site: RegexId, pattern: &Value) -> Fallible<SharedRegex> {
        self.set_regex(site, pattern).map(|()| regex_at(&self.sites, site).clone())
    }

    #[inline(never)]
    pub(in crate::vm) fn matches(&mut self, regex: RegexId, text: &mut Value) -> Fallible<bool> {
        self.convert.make_text(text);
        Ok(regex_at(&self.sites, regex).borrow_mut().cased(self.convert.ignore_case).is_match(text.bytes())?)
    }

    #[inline(never)]
    pub(in crate::vm) fn record_matches(&mut self, regex: RegexId) -> Fallible<bool> {
        self.refresh_record()?;
        Ok(regex_at(&self.sites, regex).borrow_mut().cased(self.convert.ignore_case).is_match(self.record.bytes())?)
    }

    /// `match`. The operands are the text and perhaps an array for the groups.
    pub(in crate::vm) fn find_match(&mut self, regex: RegexId, operands: &mut [Value]) -> Fallible<Value> {
        self.convert.make_text(&mut operands[0]);
        let (text, charset) = (&operands[0], self.convert.charset);
        let measure =
            |span: &Span| [charset.count(&text.bytes()[..span.start]) + 1, charset.count(&text.bytes()[span.clone()])];
        let mut shared = regex_at(&self.sites, regex).borrow_mut();
        let regex = shared.cased(self.convert.ignore_case);
        let found = regex.find(text.bytes(), 0)?;
        if let Some(array) = operands.get(1) {
            let (mut array, groups) = (array_of(array)?.borrow_mut(), &mut self.scratch.groups);
            array.clear();
            groups.clear();
            found.clone().map_or(Ok(()), |span| regex.groups(text.bytes(), span, groups))?;
            let separator = self.convert.text(self.special(Special::Subsep));
            for (number, span) in
                self.scratch.groups.iter().enumerate().filter_map(|(number, span)| Some((number, span.as_ref()?)))
            {
                array.set(&Key::Integer(number), text.slice(span.clone(), Origin::Input));
                for (name, count) in [&b"start"[..], b"length"].into_iter().zip(measure(span)) {
                    let key = Value::digits(number as u64)
                        .concat(&[separator.clone(), Value::text(name)], false)
                        .ok_or_else(too_long)?;
                    array.set(&Key::from_text(key), Value::count(count));
                }
            }
        }
        drop(shared);
        let [start, len] = found.as_ref().map_or([0.0, -1.0], |span| measure(span).map(|count| count as i64 as f64));
        self.put(Special::Rstart, Value::number(start));
        self.put(Special::Rlength, Value::number(len));
        Ok(Value::number(start))
    }

    /// Leaves the changed text in `self.scratch.text`, and returns how many matches were replaced.
    fn replace(
        &mut self,
        regex: RegexId,
        text: &[u8],
        replacement: &Value,
        rules: TemplateRules,
        which: Which,
    ) -> Fallible<usize> {
        let mut regex = regex_at(&self.sites, regex).borrow_mut();
        let regex = regex.cased(self.convert.ignore_case);
        let super::Scratch { text: out, matches, groups, template, template_source, .. } = &mut self.scratch;
        matches.clear();
        match which {
            Which::Only(1) => regex.find(text, 0)?.into_iter().for_each(|span| matches.push_span(span)),
            _ => regex.find_all(text, true, matches)?,
        }
        let chosen = match (which, matches.as_chunks::<2>().0) {
            (Which::All, all) => all,
            (Which::Only(number), all) => all.get(number - 1..number).unwrap_or_default(),
        };
        if chosen.is_empty() {
            return Ok(0);
        }
        let replacement = self.convert.text(replacement);
        if !template_source.as_ref().is_some_and(|source| source.0.same_text(&replacement) && source.1 == rules) {
            template.parse(replacement.bytes(), rules);
            *template_source = Some((replacement.compacted(), rules));
        }
        let (needs_groups, mut copied) = (template.needs_groups(), 0);
        out.clear();
        for &[start, end] in chosen {
            let span = start as usize..end as usize;
            push_range(out, text, copied..span.start);
            copied = span.end;
            if needs_groups {
                regex.groups(text, span, groups)?;
                template.write(text, groups, out);
            } else {
                template.write(text, &[Some(span)], out);
            }
            if out.len() + (text.len() - copied) > MAX_STRING {
                return Err(too_long());
            }
        }
        out.extend_from_slice(&text[copied..]);
        Ok(chosen.len())
    }

    /// `sub` and `gsub`.
    pub(in crate::vm) fn substitute(
        &mut self,
        regex: RegexId,
        global: bool,
        replacement: &Value,
        target: Target,
        locals: &mut [Value],
    ) -> Fallible<Value> {
        let mut text = self.load(target, locals)?;
        self.convert.make_text(&mut text);
        let rules = TemplateRules::of(self.program.regex_options.dialect);
        let count =
            self.replace(regex, text.bytes(), replacement, rules, if global { Which::All } else { Which::Only(1) })?;
        if count > 0 {
            let origin = if text.kind() == Kind::Text(Origin::Regex) { Origin::Regex } else { Origin::Program };
            self.store(target, Value::copied(&self.scratch.text, origin), locals)?;
        } else if matches!(target.place, Place::Field) {
            // As in gawk, the target comes to exist even though nothing was replaced.
            self.record.extend_to(self.field_to_assign(&target.operands[0])?)?;
        }
        Ok(Value::count(count))
    }

    /// The operands are the replacement, which match to replace, and the text.
    pub(in crate::vm) fn gensub(&mut self, regex: RegexId, operands: &[Value]) -> Fallible<Value> {
        let which = match (operands[1].bytes(), self.convert.number(&operands[1])) {
            ([b'g' | b'G', ..], _) => Which::All,
            (_, number @ 1.0..) => Which::Only(number as usize),
            _ => {
                let how = self.convert.text(&operands[1]);
                self.warn(&format!("the third argument of `gensub`, {:?}, is taken as 1", lossy(how.bytes())))?;
                Which::Only(1)
            }
        };
        let text = self.convert.text(&operands[2]);
        Ok(match self.replace(regex, text.bytes(), &operands[0], TemplateRules::Gensub, which)? {
            0 => text.with_origin(Origin::Program),
            _ => Value::text(&self.scratch.text),
        })
    }

    /// `split`, or with `content`, `patsplit`. The operands are the text, the array, and the optional ones.
    pub(in crate::vm) fn split(
        &mut self,
        content: bool,
        with_separators: bool,
        separator: Separator,
        operands: &mut [Value],
    ) -> Fallible<Value> {
        self.convert.make_text(&mut operands[0]);
        let rule = match separator {
            Separator::Regex(id) if content => Rule::Content(regex_at(&self.sites, id).clone()),
            Separator::Regex(id) if regex_at(&self.sites, id).borrow().source().is_empty() => Rule::Chars,
            Separator::Regex(id) => Rule::Separator(regex_at(&self.sites, id).clone()),
            Separator::Default if self.settings.csv && !content => self.splitter.rule.clone(),
            Separator::Default | Separator::Operand(_) => {
                let (site, pattern) = match separator {
                    Separator::Operand(site) => (site, self.convert.text(&operands[2])),
                    _ => (
                        RegexId::SPARE,
                        self.convert.text(self.special(if content { Special::Fpat } else { Special::Fs })),
                    ),
                };
                match content {
                    true if pattern.len() == 0 => return fail("`patsplit` needs a pattern that is not empty"),
                    true => Rule::Content(self.compile_regex(site, &pattern)?),
                    false => self.separator_rule(site, &pattern)?,
                }
            }
        };
        let (text, cuts) = (&operands[0], &mut self.scratch.cuts);
        let splitter = Splitter { rule, ignore_case: self.convert.ignore_case, charset: self.convert.charset };
        splitter.split(text.bytes(), text.len(), usize::MAX, cuts)?;
        if let Some(separators) = operands.last().filter(|_| with_separators) {
            if contains(separators, &operands[1]) || contains(&operands[1], separators) {
                return fail("the fields and the separators need arrays of their own");
            }
            let mut separators = array_of(separators)?.borrow_mut();
            separators.clear();
            // What lies before the first field and after the last counts only where it is not a field itself.
            let keeps_end = |span: &Span| text.len() > 0 && (content || !span.is_empty());
            for index in 0..=cuts.count() {
                let start = index.checked_sub(1).map_or(0, |before| cuts.span(before).end);
                let span = start..if index < cuts.count() { cuts.span(index).start } else { text.len() };
                if (1..cuts.count()).contains(&index) || keeps_end(&span) {
                    separators.set(&Key::Integer(index), text.slice(span, Origin::Input));
                }
            }
        }
        array_of(&operands[1])?
            .borrow_mut()
            .set_list((0..cuts.count()).map(|index| cuts.value(text, 0, index).compacted()));
        Ok(Value::count(cuts.count()))
    }
}

/// Whether `inner` is the array `outer`, or lies somewhere within it.
pub(super) fn contains(outer: &Value, inner: &Value) -> bool {
    let Some(inner) = inner.clone().into_array() else { return false };
    let mut pending = Vec::from_iter(outer.clone().into_array());
    while let Some(array) = pending.pop() {
        if Rc::ptr_eq(&array, &inner) {
            return true;
        }
        pending.extend(array.borrow().iter().filter_map(|(_, value)| value.clone().into_array()));
    }
    false
}
