//! `match`, `sub`, `gsub`, `gensub`, `split` and `patsplit`.

use crate::bytecode::Special;
use crate::record::{Cuts, Rule, Splitter};
use crate::regex::{Empties, SharedRegex, Span, Template, TemplateRules};
use crate::runtime::cells::{array_of, contains};
use crate::runtime::messages::Warnings;
use crate::runtime::stop::{Fallible, fail, too_long};
use crate::runtime::variables::Variables;
use crate::simd::Offsets;
use crate::value::{Array, Charset, Converter, Growth, Key, MAX_STRING, Origin, Value, lossy, push_range};

/// Which matches a substitution replaces.
#[derive(Clone, Copy, PartialEq)]
pub enum Which {
    All,
    /// Counting from 1.
    Only(usize),
}

/// What the pattern of a split describes.
#[derive(Clone, Copy, PartialEq)]
pub enum Splitting {
    Separators,
    /// `patsplit`
    Content,
}

/// A regex, and the settings under which it is used.
#[derive(Clone, Copy)]
pub struct Matching<'m> {
    pub regex: &'m SharedRegex,
    pub convert: &'m Converter,
}

#[derive(Default)]
pub struct Matcher {
    replaced: Vec<u8>,
    matches: Offsets,
    groups: Vec<Option<Span>>,
    cuts: Cuts,
    template: Template,
    /// What `template` was parsed from.
    template_source: Option<(Value, TemplateRules)>,
}

/// The position of a match and its length, in characters.
fn measure(text: &[u8], span: &Span, charset: Charset) -> [usize; 2] {
    [charset.count(&text[..span.start]) + 1, charset.count(&text[span.clone()])]
}

impl Matcher {
    /// `match`. The operands are the text and perhaps an array for the groups.
    pub fn find(&mut self, matching: Matching, operands: &mut [Value], variables: &mut Variables) -> Fallible<Value> {
        let convert = matching.convert;
        convert.make_text(&mut operands[0]);
        let text = &operands[0];
        let mut regex = matching.regex.borrow_mut();
        let regex = regex.cased(convert.ignore_case);
        let found = regex.find(text.bytes(), 0)?;
        if let Some(array) = operands.get(1) {
            self.groups.clear();
            found.clone().map_or(Ok(()), |span| regex.groups(text.bytes(), span, &mut self.groups))?;
            let separator = variables.text(Special::Subsep, convert);
            self.store_groups(text, &separator, convert.charset, &mut array_of(array)?.borrow_mut())?;
        }
        let measured = found.map(|span| measure(text.bytes(), &span, convert.charset));
        let [start, len] = measured.map_or([0.0, -1.0], |counts| counts.map(|count| count as i64 as f64));
        variables.put(Special::Rstart, Value::number(start));
        variables.put(Special::Rlength, Value::number(len));
        Ok(Value::number(start))
    }

    fn store_groups(&self, text: &Value, separator: &Value, charset: Charset, array: &mut Array) -> Fallible {
        array.clear();
        for (number, span) in self.groups.iter().enumerate().filter_map(|(number, span)| Some((number, span.as_ref()?)))
        {
            array.set(&Key::Integer(number), text.slice(span.clone(), Origin::Input));
            for (name, count) in [&b"start"[..], b"length"].into_iter().zip(measure(text.bytes(), span, charset)) {
                let key =
                    Value::digits(number as u64).concat(&[separator.clone(), Value::text(name)], Growth::Unlikely);
                array.set(&Key::from_text(key.ok_or_else(too_long)?), Value::count(count));
            }
        }
        Ok(())
    }

    /// Returns how many matches were replaced. If any were, `replaced` gives the result.
    pub fn replace(
        &mut self,
        matching: Matching,
        text: &[u8],
        replacement: &Value,
        rules: TemplateRules,
        which: Which,
    ) -> Fallible<usize> {
        let mut regex = matching.regex.borrow_mut();
        let regex = regex.cased(matching.convert.ignore_case);
        let Matcher { replaced: out, matches, groups, template, template_source, .. } = self;
        matches.clear();
        match which {
            Which::Only(1) => regex.find(text, 0)?.into_iter().for_each(|span| matches.push_span(span)),
            _ => regex.find_all(text, Empties::Keep, matches)?,
        }
        let chosen = match (which, matches.as_chunks::<2>().0) {
            (Which::All, all) => all,
            (Which::Only(number), all) => all.get(number - 1..number).unwrap_or_default(),
        };
        if chosen.is_empty() {
            return Ok(0);
        }
        let replacement = matching.convert.text(replacement);
        if !template_source.as_ref().is_some_and(|source| source.0.same_text(&replacement) && source.1 == rules) {
            template.parse(replacement.bytes(), rules);
            *template_source = Some((replacement.compacted(), rules));
        }
        let needs_groups = template.needs_groups();
        let mut copied = 0;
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

    pub fn replaced(&self, origin: Origin) -> Value {
        Value::copied(&self.replaced, origin)
    }

    /// The operands are the replacement, which match to replace, and the text.
    pub fn gensub(&mut self, matching: Matching, operands: &[Value], warnings: &mut Warnings) -> Fallible<Value> {
        let convert = matching.convert;
        let which = match (operands[1].bytes(), convert.number(&operands[1])) {
            ([b'g' | b'G', ..], _) => Which::All,
            (_, number @ 1.0..) => Which::Only(number as usize),
            _ => {
                let how = convert.text(&operands[1]);
                warnings.add(format!("the third argument of `gensub`, {:?}, is taken as 1", lossy(how.bytes())));
                Which::Only(1)
            }
        };
        let text = convert.text(&operands[2]);
        Ok(match self.replace(matching, text.bytes(), &operands[0], TemplateRules::Gensub, which)? {
            0 => text.with_origin(Origin::Program),
            _ => self.replaced(Origin::Program),
        })
    }

    /// Fills an array with the fields of a string, and perhaps another with what lies `between` them.
    pub fn split(
        &mut self,
        splitter: &Splitter,
        text: &Value,
        array: &Value,
        between: Option<&Value>,
    ) -> Fallible<usize> {
        splitter.split(text.bytes(), text.len(), usize::MAX, &mut self.cuts)?;
        if let Some(between) = between {
            if contains(between, array) || contains(array, between) {
                return fail("the fields and the separators need arrays of their own");
            }
            self.store_separators(text, &splitter.rule, &mut array_of(between)?.borrow_mut());
        }
        let cuts = &self.cuts;
        array_of(array)?.borrow_mut().set_list((0..cuts.count()).map(|index| cuts.value(text, 0, index).compacted()));
        Ok(cuts.count())
    }

    fn store_separators(&self, text: &Value, rule: &Rule, array: &mut Array) {
        let cuts = &self.cuts;
        array.clear();
        // What lies before the first field and after the last counts only where it is not a field itself.
        let keeps_end = |span: &Span| text.len() > 0 && (matches!(rule, Rule::Content(_)) || !span.is_empty());
        for index in 0..=cuts.count() {
            let start = index.checked_sub(1).map_or(0, |before| cuts.span(before).end);
            let span = start..if index < cuts.count() { cuts.span(index).start } else { text.len() };
            if (1..cuts.count()).contains(&index) || keeps_end(&span) {
                array.set(&Key::Integer(index), text.slice(span, Origin::Input));
            }
        }
    }
}
