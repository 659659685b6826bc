//! `match`, `sub`, `gsub`, `gensub`, `split` and `patsplit`.
//!
//! The caller supplies a compiled regex as a [`Matching`], or a [`Splitter`]. One [`Matcher`] serves every call in a
//! run: it owns the scratch buffers and the last parsed replacement, so that a call in a loop does not allocate them.

use crate::bytecode::Special;
use crate::record::{FieldSpans, SplitRule, Splitter};
use crate::regex::{Empties, FindCursor, Regex, SharedRegex, Span, Template, TemplateRules};
use crate::runtime::diagnostics::Warnings;
use crate::runtime::error::{Fallible, fail, too_long};
use crate::runtime::vars::{Variables, array_of, contains};
use crate::simd::Offsets;
use crate::value::{Array, Charset, Converter, Growth, Key, MAX_STRING, TextOrigin, Value, lossy, push_range};

/// Which matches a substitution replaces.
#[derive(Clone, Copy, PartialEq)]
pub enum Which {
    All,
    /// The match with this number, counting from 1.
    Only(usize),
}

/// What the pattern of a split describes.
#[derive(Clone, Copy, PartialEq)]
pub enum Splitting {
    /// `split`: the pattern matches the text between fields.
    Separators,
    /// `patsplit`: the pattern matches the fields themselves.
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
    /// If the last substitution only trimmed its text, the part that is left, which stands for `replaced`.
    kept: Option<Span>,
    matches: Offsets,
    groups: Vec<Option<Span>>,
    fields: FieldSpans,
    template: Template,
    /// What `template` was parsed from.
    template_source: Option<(Value, TemplateRules)>,
}

/// The position of a match and its length, in characters.
#[inline]
fn measure(text: &Value, span: &Span, charset: Charset) -> [usize; 2] {
    if charset.is_bytes() || text.is_known_ascii(span.end) || text.scan_ascii() {
        return [span.start + 1, span.len()];
    }
    [charset.count(&text.bytes()[..span.start]) + 1, charset.count(&text.bytes()[span.clone()])]
}

/// A scratch buffer that has grown past this size is freed after use, so that one huge string does not pin memory.
const MAX_RETAINED_CAPACITY: usize = 1 << 20;

impl Matcher {
    /// `match`. The arguments are the text and an optional array for the groups.
    pub fn find(&mut self, matching: Matching, arguments: &mut [Value], variables: &mut Variables) -> Fallible<Value> {
        let convert = matching.convert;
        convert.make_text(&mut arguments[0]);
        let text = &arguments[0];
        let mut regex = matching.regex.borrow_mut();
        let regex = regex.cased(convert.ignore_case);
        let found = regex.find(text.bytes(), 0)?;
        if let Some(array) = arguments.get(1) {
            self.groups.clear();
            if let Some(span) = found.clone() {
                regex.groups(text.bytes(), span, &mut self.groups)?;
            }
            let separator = variables.text(Special::Subsep, convert);
            self.store_groups(text, &separator, convert.charset, &mut array_of(array)?.borrow_mut())?;
        }
        let [start, len] = match found {
            Some(span) => measure(text, &span, convert.charset).map(|count| count as i64 as f64),
            None => [0.0, -1.0],
        };
        variables.put(Special::Rstart, Value::number(start));
        variables.put(Special::Rlength, Value::number(len));
        Ok(Value::number(start))
    }

    fn store_groups(&self, text: &Value, separator: &Value, charset: Charset, array: &mut Array) -> Fallible {
        array.clear();
        for (number, span) in self.groups.iter().enumerate() {
            let Some(span) = span else { continue };
            array.set(&Key::Integer(number), text.slice(span.clone(), TextOrigin::Input));
            for (name, count) in [&b"start"[..], b"length"].into_iter().zip(measure(text, span, charset)) {
                let key =
                    Value::digits(number as u64).concat(&[separator.clone(), Value::text(name)], Growth::Unlikely);
                array.set(&Key::from_text(key.ok_or_else(too_long)?), Value::count(count));
            }
        }
        Ok(())
    }

    /// Returns how many matches in `padded[..len]` were replaced. If any were, `take_replaced` gives the result. The
    /// bytes past `len` only let short pieces be copied as whole vectors.
    #[inline(always)]
    pub fn replace(
        &mut self,
        matching: Matching,
        (padded, len): (&[u8], usize),
        replacement: &Value,
        rules: TemplateRules,
        which: Which,
    ) -> Fallible<usize> {
        let mut regex = matching.regex.borrow_mut();
        let regex = regex.cased(matching.convert.ignore_case);
        if which == Which::All && regex.lacks_literal(padded, len) {
            return Ok(0);
        }
        self.replace_matches(regex, (padded, len), (replacement, rules), which, matching.convert)
    }

    #[inline(never)]
    fn replace_matches(
        &mut self,
        regex: &mut Regex,
        (padded, len): (&[u8], usize),
        (replacement, rules): (&Value, TemplateRules),
        which: Which,
        convert: &Converter,
    ) -> Fallible<usize> {
        let text = &padded[..len];
        let mut progress = FindCursor::new(Empties::Keep);
        self.matches.clear();
        match which {
            Which::Only(1) => {
                if let Some(span) = regex.find(text, 0)? {
                    self.matches.push_span(span);
                }
            }
            Which::All | Which::Only(_) => regex.find_batch(text, &mut progress, &mut self.matches)?,
        }
        if self.matches.is_empty() && (which == Which::Only(1) || progress.is_finished()) {
            return Ok(0);
        }
        self.set_template(convert.text(replacement), rules);
        self.kept = if which == Which::Only(1) { self.remainder_of_trim(len) } else { None };
        if self.kept.is_some() { Ok(1) } else { self.write_replaced(regex, (padded, len), which, progress) }
    }

    /// What is left of a text of `len` bytes, if the only match is at one of its ends and is replaced by nothing.
    #[inline(always)]
    fn remainder_of_trim(&self, len: usize) -> Option<Span> {
        let (_, replacement) = self.template.as_literal()?;
        if !replacement.is_empty() {
            return None;
        }
        match self.matches[..] {
            [0, end] => Some(end as usize..len),
            [start, end] if end as usize == len => Some(0..start as usize),
            _ => None,
        }
    }

    fn set_template(&mut self, replacement: Value, rules: TemplateRules) {
        if !self.template_source.as_ref().is_some_and(|source| source.0.same_text(&replacement) && source.1 == rules) {
            self.template.parse(replacement.bytes(), rules);
            self.template_source = Some((replacement.compacted(), rules));
        }
    }

    /// Builds the result in `replaced`, one batch of matches at a time. `matches` already holds the first batch.
    #[inline(never)]
    fn write_replaced(
        &mut self,
        regex: &mut Regex,
        (padded, len): (&[u8], usize),
        which: Which,
        mut progress: FindCursor,
    ) -> Fallible<usize> {
        let text = &padded[..len];
        let mut copied = 0;
        let mut seen = 0;
        self.replaced.clear();
        let count = loop {
            let found = self.matches.len() / 2;
            match which {
                Which::All => copied = self.write_batch(regex, (padded, len), 0..found, copied)?,
                Which::Only(number) if number <= seen + found => {
                    copied = self.write_batch(regex, (padded, len), number - seen - 1..number - seen, copied)?;
                    break 1;
                }
                Which::Only(_) => {}
            }
            seen += found;
            if progress.is_finished() {
                break if which == Which::All { seen } else { 0 };
            }
            self.matches.clear();
            regex.find_batch(text, &mut progress, &mut self.matches)?;
        };
        push_range(&mut self.replaced, padded, copied..len);
        Ok(count)
    }

    /// Appends the text from offset `copied` through the `chosen` matches of the batch, replacing each. Returns the
    /// offset at which the last one ends.
    #[inline(always)]
    fn write_batch(
        &mut self,
        regex: &mut Regex,
        (padded, len): (&[u8], usize),
        chosen: Span,
        mut copied: usize,
    ) -> Fallible<usize> {
        let text = &padded[..len];
        let Matcher { replaced: out, matches, groups, template, .. } = self;
        let matches = &matches.as_chunks::<2>().0[chosen];
        if let Some((literals, literal)) = template.as_literal()
            && out.len() + (text.len() - copied) + matches.len() * literal.len() <= MAX_STRING
        {
            for &[start, end] in matches {
                push_range(out, padded, copied..start as usize);
                if !literal.is_empty() {
                    push_range(out, literals, literal.clone());
                }
                copied = end as usize;
            }
            return Ok(copied);
        }
        let needs_groups = template.needs_groups();
        for &[start, end] in matches {
            let span = start as usize..end as usize;
            push_range(out, padded, copied..span.start);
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
        Ok(copied)
    }

    /// The result of [`Self::replace`]. `slice` gives a part of the text that was searched.
    #[inline(always)]
    pub fn take_replaced(&mut self, origin: TextOrigin, slice: impl FnOnce(Span) -> Value) -> Value {
        if let Some(kept) = self.kept.take() {
            return slice(kept);
        }
        let text = Value::copied(&self.replaced, origin);
        if self.replaced.capacity() > MAX_RETAINED_CAPACITY {
            self.replaced = Vec::new();
        }
        text
    }

    /// The arguments are the replacement, which match to replace, and the text.
    pub fn gensub(&mut self, matching: Matching, arguments: &[Value], warnings: &mut Warnings) -> Fallible<Value> {
        let convert = matching.convert;
        let which = match (arguments[1].bytes(), convert.number(&arguments[1])) {
            ([b'g' | b'G', ..], _) => Which::All,
            (_, number @ 1.0..) => Which::Only(number as usize),
            _ => {
                let how = convert.text(&arguments[1]);
                warnings.add(format!("the third argument of `gensub`, {:?}, is taken as 1", lossy(how.bytes())));
                Which::Only(1)
            }
        };
        let text = convert.text(&arguments[2]);
        Ok(match self.replace(matching, (text.bytes(), text.len()), &arguments[0], TemplateRules::Gensub, which)? {
            0 => text.with_origin(TextOrigin::Program),
            _ => self.take_replaced(TextOrigin::Program, |kept| text.slice(kept, TextOrigin::Program)),
        })
    }

    /// Fills an array with the fields of a string, and optionally another with the separators between them.
    pub fn split(
        &mut self,
        splitter: &Splitter,
        text: &Value,
        array: &Value,
        separators: Option<&Value>,
    ) -> Fallible<usize> {
        splitter.split(text.bytes(), text.len(), usize::MAX, &mut self.fields)?;
        if let Some(separators) = separators {
            if contains(separators, array) || contains(array, separators) {
                return fail("the fields and the separators need arrays of their own");
            }
            self.store_separators(text, &splitter.rule, &mut array_of(separators)?.borrow_mut());
        }
        let fields = &self.fields;
        array_of(array)?
            .borrow_mut()
            .set_list((0..fields.count()).map(|index| fields.value(text, 0, index).compacted()));
        Ok(fields.count())
    }

    #[inline(always)]
    pub fn split_at_byte(&mut self, text: &Value, separator: u8, array: &Value) -> Fallible<usize> {
        self.fields.find_between(text.bytes(), separator);
        let fields = &self.fields;
        let field = |index| text.slice(fields.span(index), TextOrigin::Input).compacted();
        array_of(array)?.borrow_mut().set_list((0..fields.count()).map(field));
        Ok(fields.count())
    }

    fn store_separators(&self, text: &Value, rule: &SplitRule, array: &mut Array) {
        let fields = &self.fields;
        array.clear();
        // The text before the first field and after the last is stored if it is not empty. `patsplit` stores it always,
        // unless the whole string is empty.
        let keeps_end = |span: &Span| text.len() > 0 && (matches!(rule, SplitRule::Content(_)) || !span.is_empty());
        for index in 0..=fields.count() {
            let start = index.checked_sub(1).map_or(0, |before| fields.span(before).end);
            let end = if index < fields.count() { fields.span(index).start } else { text.len() };
            let span = start..end;
            if (1..fields.count()).contains(&index) || keeps_end(&span) {
                array.set(&Key::Integer(index), text.slice(span, TextOrigin::Input));
            }
        }
    }
}
