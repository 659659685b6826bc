//! Leads each instruction that is worth a call to the part that does its work.

use super::builtins::{self, Matching, Splitting, Which};
use super::cells::{array_of, definite_array, fetch};
use super::coercion::element_of;
use super::messages::{describe, explain};
use super::places::LvalueRef;
use super::precise;
use super::printer::PrintParts;
use super::redirect::Io;
use super::state::Runtime;
use super::stop::{Fallible, Stop, fail};
use crate::bytecode::{Access, Address, FormatId, Lvalue, Op, RegexId, RoutineId, Special, SplitSeparator};
use crate::config::Language;
use crate::io::Channel;
use crate::record::{SplitRule, Splitter};
use crate::regex::TemplateRules;
use crate::syntax::{Builtin, External, Signature};
use crate::value::{Case, Kind, TextOrigin, Value, call_host, lossy};

/// What an indirect call of a built-in function comes to.
pub struct Indirect {
    pub op: Op,
    pub operands: Vec<Value>,
}

impl Runtime<'_> {
    /// Returns the instruction's result, which is ignored if it has none.
    #[inline(never)]
    pub fn execute(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value> {
        match *op {
            Op::Modify { change, result, lvalue: place } => {
                return self.modify(change, result, place, operands, locals);
            }
            Op::FunctabElement => {
                let key = self.convert.key(&operands[0]);
                let name = array_of(&operands[1])?.borrow().get(&key).cloned();
                return name
                    .map_or_else(|| fail(format!("FUNCTAB has no element {:?}", lossy(key.to_text().bytes()))), Ok);
            }
            Op::SymtabElement(Access::Scalar) => {
                return self.load(LvalueRef { lvalue: Lvalue::SymtabElement, operands }, locals);
            }
            Op::SymtabElement(access) if !self.variables.is_symtab(&operands[1]) => {
                return element_of(&operands[0], &operands[1], access, &self.convert);
            }
            Op::SymtabElement(access) => {
                let slot = self.variables.symbol(&operands[0], &self.convert)?;
                self.update_field_count()?;
                return fetch(self.variables.get_mut(slot), access, Some(slot));
            }
            Op::Symtab => return self.update_field_count().map(|()| self.variables.refreshed_symtab()),
            Op::Bignum(calculation) => return precise::calculate(calculation, operands, &self.convert),
            Op::Host { function, .. } => {
                return Ok(call_host(&self.settings.host_functions[function.index()], operands, &self.convert)?);
            }
            Op::LintField => return self.lint_field(&operands[0]).map(|()| operands[0].clone()),
            Op::FieldCountText => return self.spelt_field_count(),
            Op::Column => return self.column(&operands[0]),
            Op::WriteHeader { channel, id } => {
                self.caption(id, channel.zip(operands.first()), locals)?;
                return Ok(operands.first().cloned().unwrap_or_default());
            }
            Op::External { function, .. } => return self.call_external(function, operands),
            Op::Match { regex, .. } => {
                let matching = Matching { regex: self.regexes.at(regex), convert: &self.convert };
                return self.matcher.find(matching, operands, &mut self.variables);
            }
            Op::Substitute { global, regex, lvalue: place } => {
                let which = if global { Which::All } else { Which::Only(1) };
                return self.substitute(
                    regex,
                    which,
                    &operands[0],
                    LvalueRef { lvalue: place, operands: &operands[1..] },
                    locals,
                );
            }
            Op::Gensub(regex) => {
                let matching = Matching { regex: self.regexes.at(regex), convert: &self.convert };
                return self.matcher.gensub(matching, operands, &mut self.warnings);
            }
            Op::Split { content, separators, separator } => {
                let splitting = if content { Splitting::Content } else { Splitting::Separators };
                let splitter = self.splitter_for(splitting, separator, operands)?;
                self.convert.make_text(&mut operands[0]);
                let between = operands.last().filter(|_| separators);
                return self.matcher.split(&splitter, &operands[0], &operands[1], between).map(Value::count);
            }
            Op::Sprintf { format, .. } => return self.printer.sprintf(format, operands, &self.convert),
            Op::Builtin { builtin, .. } => return self.builtin(builtin, operands),
            Op::Getline { channel: Some(channel), lvalue: place } => {
                let target = LvalueRef { lvalue: place, operands: &operands[1..] };
                return self.getline(channel, &operands[0], target, locals).map(Value::number);
            }

            Op::IncrementCounter(counter) => self.counts[counter.index()] += 1,
            Op::LintVariable(slot, routine) => self.lint_variable(slot, routine, locals)?,
            Op::Delete => {
                if self.is_linted() {
                    self.lint_delete(operands)?;
                }
                array_of(&operands[1])?.borrow_mut().remove(&self.convert.key(&operands[0]))
            }
            Op::Clear => array_of(&operands[0])?.borrow_mut().clear(),
            Op::Print { channel: Some(channel), .. } => self.print_to(channel, &operands[0], &operands[1..])?,
            Op::Printf { channel: Some(channel), format, .. } => {
                self.printf_to(channel, &operands[0], format, &operands[1..])?
            }
            Op::Printf { channel: None, format, .. } => self.printf(format, operands)?,
            Op::Fail => return fail(lossy(operands[0].bytes())),
            _ => unreachable!("the VM runs {op:?}"),
        }
        Ok(Value::UNASSIGNED)
    }

    /// Puts NF in its slot, for those who look there.
    pub fn update_field_count(&mut self) -> Fallible {
        self.variables.put(Special::Nf, Value::count(self.record.field_count()?));
        Ok(())
    }

    /// Says what the instruction at this address, if there is one, has warned of.
    #[cold]
    pub fn say_warnings(&mut self, at: Option<Address>) -> Fallible {
        for message in self.warnings.take() {
            self.streams.say(&describe(at, "warning", &message, &self.variables, &self.convert))?;
        }
        Ok(())
    }

    pub fn explain(&self, stop: Box<Stop>) -> Box<Stop> {
        explain(stop, &self.variables, &self.convert)
    }

    /// `print` to standard output.
    #[inline(never)]
    pub fn print(&mut self, arguments: &[Value]) -> Fallible {
        let from = PrintParts { variables: &self.variables, convert: &self.convert, record: &mut self.record };
        self.printer.line(arguments, from, &mut self.streams.stdout().buffer)?;
        if self.streams.stdout().is_full() { self.io().flush_stdout() } else { Ok(()) }
    }

    #[inline(never)]
    pub fn printf(&mut self, format: Option<FormatId>, operands: &[Value]) -> Fallible {
        self.printer.formatted(format, operands, &self.convert, &mut self.streams.stdout().buffer)?;
        if self.streams.stdout().is_full() { self.io().flush_stdout() } else { Ok(()) }
    }

    /// What `print` makes of some values.
    pub(super) fn format_row(&mut self, values: &[Value], out: &mut Vec<u8>) -> Fallible {
        self.printer.line(
            values,
            PrintParts { variables: &self.variables, convert: &self.convert, record: &mut self.record },
            out,
        )
    }

    fn print_to(&mut self, channel: Channel, name: &Value, arguments: &[Value]) -> Fallible {
        let Some(id) = self.io().output(channel, name)? else { return Ok(()) };
        let Some(output) = self.streams.output(id) else { return Ok(()) };
        let from = PrintParts { variables: &self.variables, convert: &self.convert, record: &mut self.record };
        self.printer.line(arguments, from, &mut output.buffer)?;
        if output.is_full() { self.io().flush(id) } else { Ok(()) }
    }

    fn printf_to(&mut self, channel: Channel, name: &Value, format: Option<FormatId>, operands: &[Value]) -> Fallible {
        let Some(id) = self.io().output(channel, name)? else { return Ok(()) };
        let Some(output) = self.streams.output(id) else { return Ok(()) };
        self.printer.formatted(format, operands, &self.convert, &mut output.buffer)?;
        if output.is_full() { self.io().flush(id) } else { Ok(()) }
    }

    #[inline(never)]
    pub fn record_matches(&mut self, regex: RegexId) -> Fallible<bool> {
        self.refresh_record()?;
        let (text, len) = self.record.bytes_and_beyond();
        Ok(self.regexes.at(regex).borrow_mut().cased(self.convert.ignore_case).is_match_within(text, len)?)
    }

    /// `sub` and `gsub`.
    fn substitute(
        &mut self,
        regex: RegexId,
        which: Which,
        replacement: &Value,
        target: LvalueRef,
        locals: &mut [Value],
    ) -> Fallible<Value> {
        if target.lvalue == Lvalue::Record {
            return self.substitute_in_record(regex, which, replacement);
        }
        let mut text = self.load(target, locals)?;
        self.convert.make_text(&mut text);
        let rules = TemplateRules::of(self.program.regex_options.dialect);
        let matching = Matching { regex: self.regexes.at(regex), convert: &self.convert };
        let count = self.matcher.replace(matching, text.bytes(), replacement, rules, which)?;
        if count > 0 {
            let origin = match text.kind() {
                Kind::Text(TextOrigin::Regex) => TextOrigin::Regex,
                // A field that has lost its currency sign is still spelt as the input spells numbers.
                Kind::Text(origin) if self.convert.notation().is_some() => origin,
                _ => TextOrigin::Program,
            };
            let replaced = self.matcher.take_replaced(origin);
            self.store(target, replaced, locals)?;
        } else if matches!(target.lvalue, Lvalue::Field)
            && self.settings.input.format.record_kind() != crate::config::RecordKind::Json
        {
            // As in gawk, the target comes to exist even though nothing was replaced.
            self.record.extend_to(self.field_to_assign(&target.operands[0])?)?;
        }
        Ok(Value::count(count))
    }

    /// Most substitutions find nothing, so the record is searched where it lies.
    #[inline(never)]
    pub fn substitute_in_record(&mut self, regex: RegexId, which: Which, replacement: &Value) -> Fallible<Value> {
        self.refresh_record()?;
        let rules = TemplateRules::of(self.program.regex_options.dialect);
        let matching = Matching { regex: self.regexes.at(regex), convert: &self.convert };
        let count = self.matcher.replace(matching, self.record.bytes(), replacement, rules, which)?;
        if count > 0 {
            let is_regex = self.record.is_typed_regex();
            let text = self.matcher.take_replaced(if is_regex { TextOrigin::Regex } else { TextOrigin::Program });
            self.set_record(text)?;
        }
        Ok(Value::count(count))
    }

    /// The usual `split`. The operands are a text, an array and a plain byte.
    #[inline(never)]
    pub fn split_at_byte(&mut self, operands: &mut [Value]) -> Fallible<Value> {
        let [text, array, separator] = operands else { unreachable!("`split` has three operands here") };
        self.convert.make_text(text);
        self.matcher.split_at_byte(text, separator.short_bits() as u8, array).map(Value::count)
    }

    /// How `split` or `patsplit` cuts.
    #[inline]
    fn splitter_for(
        &mut self,
        splitting: Splitting,
        separator: SplitSeparator,
        operands: &[Value],
    ) -> Fallible<Splitter> {
        let default = if splitting == Splitting::Content { Special::Fpat } else { Special::Fs };
        let rule = match (separator, splitting) {
            (SplitSeparator::Regex(id), Splitting::Content) => SplitRule::Content(self.regexes.at(id).clone()),
            (SplitSeparator::Regex(id), _) if self.regexes.at(id).borrow().source().is_empty() => SplitRule::Chars,
            (SplitSeparator::Regex(id), _) => SplitRule::Separator(self.regexes.at(id).clone()),
            (SplitSeparator::Default, Splitting::Separators) if self.settings.input.format.is_csv() => {
                self.separators.splitter().rule.clone()
            }
            (SplitSeparator::Default, _) => {
                self.rule_for(splitting, RegexId::SPARE, self.variables.text(default, &self.convert))?
            }
            (SplitSeparator::Operand(site), _) => self.rule_for(splitting, site, self.convert.text(&operands[2]))?,
        };
        Ok(Splitter { rule, ignore_case: self.convert.ignore_case, charset: self.convert.charset })
    }

    #[inline]
    fn rule_for(&mut self, splitting: Splitting, site: RegexId, pattern: Value) -> Fallible<SplitRule> {
        match splitting {
            Splitting::Separators => self.regexes.separator_rule(site, &pattern, &self.convert, &mut self.warnings),
            Splitting::Content if pattern.len() == 0 => fail("`patsplit` needs a pattern that is not empty"),
            Splitting::Content => {
                self.regexes.compile(site, &pattern, &self.convert, &mut self.warnings).map(SplitRule::Content)
            }
        }
    }

    /// The built-in functions that have no instruction of their own, apart from those that sort.
    #[inline(never)]
    pub fn builtin(&mut self, builtin: Builtin, arguments: &mut [Value]) -> Fallible<Value> {
        match builtin {
            _ if !self.is_linted() => {}
            Builtin::Substr => self.lint_substr(arguments)?,
            Builtin::Int
            | Builtin::Sqrt
            | Builtin::Exp
            | Builtin::Log
            | Builtin::Sin
            | Builtin::Cos
            | Builtin::Atan2 => self.lint_numbers(builtin.name(), arguments)?,
            _ => {}
        }
        let convert = &self.convert;
        Ok(match (builtin, &mut *arguments) {
            (Builtin::Length, [value]) => Value::count(builtins::length(value, convert)),
            (Builtin::Substr, [text, start, len @ ..]) => {
                convert.make_text(text);
                let len = len.first().map_or(f64::INFINITY, |len| convert.number(len));
                builtins::substr(text, convert.number(start), len, convert)
            }
            (Builtin::Tolower, [text]) => self.strings.change_case(text, Case::Lower, convert),
            (Builtin::Toupper, [text]) => self.strings.change_case(text, Case::Upper, convert),
            (Builtin::Index, [text, wanted]) => Value::count(self.strings.index(text, wanted, convert)),
            (Builtin::Int, [number]) if convert.precision().is_none() => {
                Value::number(builtins::truncate(convert.number(number)))
            }
            _ => return self.other_builtin(builtin, arguments),
        })
    }

    #[inline(never)]
    fn other_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Fallible<Value> {
        let Runtime { streams, variables, convert, separators, settings, warnings, clock, random, .. } = self;
        if convert.precision().is_some()
            && let Some(result) = precise::builtin(builtin, arguments, convert, warnings)?
        {
            return Ok(result);
        }
        let text = |index: usize| arguments.get(index).map(|argument| convert.text(argument));
        let first_text = || text(0).unwrap_or(Value::EMPTY);
        let mut io = Io { streams, variables, convert, separators, settings };
        let number = match builtin {
            Builtin::Typeof => return Ok(Value::text(builtins::type_name(&arguments[0], convert).as_bytes())),
            Builtin::Mkbool => return Ok(Value::boolean(convert.truth(&arguments[0]))),
            Builtin::Isarray => return Ok(Value::truth(definite_array(&arguments[0]).is_some())),
            Builtin::Strftime => return clock.strftime(arguments, io),
            Builtin::Mktime => clock.mktime(arguments, io)?,
            Builtin::Systime => builtins::now(),
            Builtin::Rand => random.next(),
            Builtin::Srand => random.seed(arguments.first().map_or_else(builtins::now, |seed| convert.number(seed))),
            Builtin::Close => io.close(first_text().bytes(), text(1).as_ref().map(Value::bytes))?,
            Builtin::Fflush => io.fflush(first_text().bytes(), warnings)?,
            Builtin::System => io.system(first_text().bytes())?,
            _ => builtins::math(builtin, arguments, convert, warnings)?,
        };
        Ok(Value::number(number))
    }

    /// The user's function with this name, and how many parameters it has.
    pub fn function_named(&self, name: &Value) -> Option<(RoutineId, usize)> {
        let function = self.program.function(str::from_utf8(name.bytes()).ok()?)?;
        Some((function, self.program.code.routines()[function.index()].parameters.len()))
    }

    /// Prepares an indirect call of a built-in function. The operands are its name and its arguments.
    pub fn builtin_named(&mut self, operands: &[Value]) -> Fallible<Indirect> {
        let name = self.convert.text(&operands[0]);
        if let Some(function) = External::resolve(&lossy(name.bytes()), &self.program.extensions) {
            let operands = check_arguments(function.signature(), &operands[1..], self.program.language)?;
            return Ok(Indirect { op: Op::External { function, count: operands.len() as u32 }, operands });
        }
        let Some(builtin) = Builtin::named(name.bytes().strip_prefix(b"awk::").unwrap_or(name.bytes())) else {
            return fail(format!("there is no function {:?} to call indirectly", lossy(name.bytes())));
        };
        let mut operands = check_arguments(builtin.signature(), &operands[1..], self.program.language)?;
        let count = operands.len();
        if let (Builtin::Length, 0) | (Builtin::Gensub, 3) = (builtin, count) {
            operands.push(self.whole_record()?);
        }
        let regex = RegexId::SPARE;
        let (op, pattern) = match builtin {
            Builtin::Sub | Builtin::Gsub if count > 2 => {
                return fail("called indirectly, `sub` and `gsub` can change only `$0`");
            }
            Builtin::Sub | Builtin::Gsub => {
                (Op::Substitute { global: builtin == Builtin::Gsub, regex, lvalue: Lvalue::Record }, Some(0))
            }
            Builtin::Gensub => (Op::Gensub(regex), Some(0)),
            Builtin::Match => (Op::Match { groups: count > 2, regex }, Some(1)),
            Builtin::Split | Builtin::Patsplit => {
                let separator = if count > 2 { SplitSeparator::Operand(regex) } else { SplitSeparator::Default };
                (Op::Split { content: builtin == Builtin::Patsplit, separators: count > 3, separator }, None)
            }
            Builtin::Sprintf => (Op::Sprintf { count: count as u32, format: None }, None),
            _ => (Op::Builtin { builtin, count: operands.len() as u32 }, None),
        };
        if let Some(pattern) = pattern {
            self.regexes.set(regex, &operands.remove(pattern), &self.convert, &mut self.warnings)?;
        }
        Ok(Indirect { op, operands })
    }
}

/// Does for an indirect call what the compiler does for a direct one: checks the arity, and fixes each argument's type.
fn check_arguments(signature: Signature, arguments: &[Value], language: Language) -> Fallible<Vec<Value>> {
    signature.check_arity(arguments.len(), language)?;
    let mut operands = arguments.to_vec();
    for (index, operand) in operands.iter_mut().enumerate() {
        fetch(operand, Access::for_parameter(signature.parameter(index, arguments.len())), None)?;
    }
    Ok(operands)
}
