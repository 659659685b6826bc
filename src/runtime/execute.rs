//! Dispatches the instructions that the VM runs out of line to the subsystems that do their work.

use super::builtins::{IndirectCall, Matching, Splitting, Which, bignum, prepare_indirect_call, substr, substr_counts};
use super::error::{Fallible, fail};
use super::lvalues::LvalueRef;
use super::state::Runtime;
use super::vars::{array_of, element_of, fetch};
use crate::bytecode::{Access, Lvalue, Op, RegexId, RoutineId, Special, SplitSeparator, fused_ops};
use crate::record::{SplitRule, Splitter};
use crate::regex::TemplateRules;
use crate::syntax::Builtin;
use crate::value::{Kind, TextOrigin, Value, call_host, lossy};

/// A pattern for the plain instructions that the interpreter and the JIT each implement, or leave to the VM.
#[rustfmt::skip]
macro_rules! tier_ops {
    () => {
        Op::Load { .. } | Op::Fetch { .. } | Op::Pop { .. } | Op::Swap { .. } | Op::Field { .. }
        | Op::Record { .. } | Op::FieldAt { .. } | Op::FieldCount { .. } | Op::ColumnAt { .. } | Op::Element { .. }
        | Op::Contains { .. } | Op::Append { .. } | Op::Add { .. } | Op::Subtract { .. } | Op::Multiply { .. }
        | Op::Arithmetic { .. } | Op::Negate { .. } | Op::ToNumber { .. } | Op::Not { .. } | Op::Compare { .. }
        | Op::Concat { .. } | Op::Jump { .. } | Op::JumpIf { .. } | Op::BeginLoop { .. } | Op::NextKey { .. }
        | Op::EndLoop { .. } | Op::Call { .. } | Op::CallIndirect { .. } | Op::Return { .. }
        | Op::NextRecord { .. } | Op::NextCandidate { .. } | Op::Next { .. } | Op::NextFile { .. }
        | Op::Exit { .. } | Op::Halt { .. } | Op::SetRegex { .. } | Op::Matches { .. } | Op::RecordMatches { .. }
        | Op::LogTerm { .. } | Op::LogUpdate { .. } | Op::LookUp { .. } | Op::CheckCancelled { .. }
        | Op::Bailout { .. } | Op::GuardSetting { .. } | Op::Claim { .. } | Op::CommitOrRollBack { .. }
        | Op::Print { channel: None, .. } | Op::Getline { channel: None, .. } | Op::Trap
    };
}

impl Runtime<'_> {
    /// Runs one instruction, and returns its result. The VM ignores the result of an instruction that has none.
    #[inline(never)]
    pub fn execute(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value> {
        let Runtime { core, records, output, builtins, regexes, linter, .. } = self;
        match *op {
            Op::Modify { change, result, lvalue } => return self.modify(change, result, lvalue, operands, locals),
            Op::FunctabElement => {
                let key = core.convert.key(&operands[0]);
                return match array_of(&operands[1])?.borrow().get(&key) {
                    Some(name) => Ok(name.clone()),
                    None => fail(format!("FUNCTAB has no element {:?}", lossy(key.to_text().bytes()))),
                };
            }
            Op::SymtabElement(access) => return self.symtab_element(access, operands, locals),
            Op::Symtab => {
                records.store_field_count(core)?;
                return Ok(core.variables.refreshed_symtab());
            }
            Op::Bignum(calculation) => return bignum::calculate(calculation, operands, &core.convert),
            Op::Host { function, .. } => {
                return Ok(call_host(&core.settings.host_functions[function.index()], operands, &core.convert)?);
            }
            Op::LintField => {
                linter.check_field(&operands[0], &mut core.warnings)?;
                return Ok(operands[0].clone());
            }
            Op::FieldCountText => return records.field_count_as_assigned(core),
            Op::Column => return records.column(&operands[0], core),
            Op::LabelRow { id } => output.label_row(id, locals, core),
            Op::External { function, .. } => return builtins.call_external(function, operands, records, core),
            Op::Match { regex, .. } => {
                let matching = Matching { regex: regexes.at(regex), convert: &core.convert };
                return builtins.matcher().find(matching, operands, &mut core.variables);
            }
            Op::Substitute { global, regex, lvalue } => {
                let which = if global { Which::All } else { Which::Only(1) };
                let target = LvalueRef { lvalue, operands: &operands[1..] };
                return self.substitute(regex, which, &operands[0], target, locals);
            }
            Op::Gensub(regex) => {
                let matching = Matching { regex: regexes.at(regex), convert: &core.convert };
                return builtins.matcher().gensub(matching, operands, &mut core.warnings);
            }
            Op::Split { content, separators, separator } => {
                let splitting = if content { Splitting::Content } else { Splitting::Separators };
                let splitter = self.splitter_for(splitting, separator, operands)?;
                self.core.convert.make_text(&mut operands[0]);
                let between = if separators { operands.last() } else { None };
                return self.builtins.matcher().split(&splitter, &operands[0], &operands[1], between).map(Value::count);
            }
            Op::Sprintf { format, .. } => return output.sprintf(format, operands, core),
            Op::Builtin { builtin, .. } => return self.builtin(builtin, operands),
            Op::Getline { channel: Some(channel), lvalue } => {
                let target = LvalueRef { lvalue, operands: &operands[1..] };
                return self.getline(channel, &operands[0], target, locals).map(Value::number);
            }
            Op::IncrementCounter(counter) => self.counters.increment(counter),
            Op::LintVariable(slot, routine) => {
                linter.check_variable(slot, routine, locals, &core.variables, &mut core.warnings)?
            }
            Op::Delete => {
                if linter.is_on() {
                    linter.check_delete(&operands[0], &operands[1], &core.convert, &mut core.warnings)?;
                }
                array_of(&operands[1])?.borrow_mut().remove(&core.convert.key(&operands[0]))
            }
            Op::Clear => array_of(&operands[0])?.borrow_mut().clear(),
            Op::Print { channel: Some(channel), .. } => {
                output.print_to((channel, &operands[0]), &operands[1..], records, core)?
            }
            Op::Printf { channel: Some(channel), format, .. } => {
                output.printf_to((channel, &operands[0]), format, &operands[1..], records, core)?
            }
            Op::Printf { channel: None, format, .. } => output.printf(format, operands, records, core)?,
            Op::Fail => return fail(lossy(operands[0].bytes())),
            // The JIT sends any instruction that it does not lower here, so a new one must be implemented above unless
            // both tiers run it themselves.
            tier_ops!() | fused_ops!() => unreachable!("each tier runs {op:?} itself"),
        }
        Ok(Value::UNASSIGNED)
    }

    /// Reads an element of an array that may be SYMTAB. The operands are the key and the array.
    fn symtab_element(&mut self, access: Access, operands: &[Value], locals: &mut [Value]) -> Fallible<Value> {
        if !self.core.variables.is_symtab(&operands[1]) {
            return element_of(&operands[0], &operands[1], access, &self.core.convert);
        } else if access == Access::Scalar {
            return self.load(LvalueRef { lvalue: Lvalue::SymtabElement, operands }, locals);
        }
        let slot = self.core.variables.symbol(&operands[0], &self.core.convert)?;
        self.records.store_field_count(&mut self.core)?;
        fetch(self.core.variables.get_mut(slot), access, Some(slot))
    }

    /// Calls a built-in function that has no instruction of its own, other than `asort` and `asorti`.
    #[inline(never)]
    pub fn builtin(&mut self, builtin: Builtin, arguments: &mut [Value]) -> Fallible<Value> {
        if self.linter.is_on() {
            self.linter.check_call(builtin, arguments, &self.core.convert, &mut self.core.warnings)?;
        }
        self.builtins.call(builtin, arguments, &mut self.core)
    }

    /// `Op::Claim`, out of line.
    #[inline(never)]
    pub fn claim(&mut self, key: Value) -> Fallible<Option<u32>> {
        self.worker.claim(key, &self.records, &mut self.core)
    }

    /// `Op::CommitOrRollBack`, out of line.
    #[inline(never)]
    pub fn end_record(&mut self) {
        self.worker.end_record(&mut self.core);
    }

    /// `$0 ~ regex`
    #[inline(never)]
    pub fn record_matches(&mut self, regex: RegexId) -> Fallible<bool> {
        self.records.refresh(&self.core)?;
        let (text, len) = self.records.current().bytes_with_tail();
        Ok(self.regexes.at(regex).borrow_mut().cased(self.core.convert.ignore_case).is_match_within(text, len)?)
    }

    /// `substr($0, start, len)`
    #[inline(always)]
    pub fn substr_of_record(&mut self, start: f64, len: f64) -> Fallible<Value> {
        self.records.refresh(&self.core)?;
        let record = self.records.current();
        if record.is_single_byte(self.core.convert.charset) {
            let (skip, take) = substr_counts(start, len);
            return Ok(record.substring(skip, take));
        }
        Ok(substr(record.text(), start, len, &self.core.convert))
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
        let convert = &self.core.convert;
        convert.make_text(&mut text);
        let rules = TemplateRules::of(self.core.program.regex_options.dialect);
        let matching = Matching { regex: self.regexes.at(regex), convert };
        let count = self.builtins.matcher().replace(matching, (text.bytes(), text.len()), replacement, rules, which)?;
        if count > 0 {
            let origin = match text.kind() {
                Kind::Text(TextOrigin::Regex) => TextOrigin::Regex,
                // A field that has lost its currency sign is still a number in the input's notation.
                Kind::Text(origin) if convert.notation().is_some() => origin,
                _ => TextOrigin::Program,
            };
            let replaced = self.builtins.matcher().take_replaced(origin, |kept| text.slice(kept, origin));
            self.store(target, replaced, locals)?;
        } else if target.lvalue == Lvalue::Field {
            self.records.create_field(&target.operands[0], &self.core)?;
        }
        Ok(Value::count(count))
    }

    /// `sub` and `gsub` on `$0`. Most of them find nothing, so the record is searched in its buffer, without a copy.
    #[inline(never)]
    pub fn substitute_in_record(&mut self, regex: RegexId, which: Which, replacement: &Value) -> Fallible<Value> {
        self.records.refresh(&self.core)?;
        let (record, matcher) = (self.records.current(), self.builtins.matcher());
        let rules = TemplateRules::of(self.core.program.regex_options.dialect);
        let matching = Matching { regex: self.regexes.at(regex), convert: &self.core.convert };
        let count = matcher.replace(matching, record.bytes_with_tail(), replacement, rules, which)?;
        if count > 0 {
            let origin = if record.is_typed_regex() { TextOrigin::Regex } else { TextOrigin::Program };
            let replaced = matcher.take_replaced(origin, |kept| record.slice(kept, origin));
            self.records.assign_whole(replaced, &mut self.core)?;
        }
        Ok(Value::count(count))
    }

    /// The fast path of `split`. The operands are the text, the array, and a separator that is one literal byte.
    #[inline(never)]
    pub fn split_at_byte(&mut self, operands: &mut [Value]) -> Fallible<Value> {
        let [text, array, separator] = operands else { unreachable!("`split` has three operands here") };
        self.core.convert.make_text(text);
        self.builtins.matcher().split_at_byte(text, separator.short_bits() as u8, array).map(Value::count)
    }

    /// The splitter for a call of `split` or `patsplit`.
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
            (SplitSeparator::Default, Splitting::Separators) if self.core.settings.input.format.is_csv() => {
                self.input.splitter().rule.clone()
            }
            (SplitSeparator::Default, _) => {
                self.split_rule(splitting, RegexId::SPARE, self.core.variables.text(default, &self.core.convert))?
            }
            (SplitSeparator::Operand(site), _) => {
                self.split_rule(splitting, site, self.core.convert.text(&operands[2]))?
            }
        };
        Ok(Splitter { rule, ignore_case: self.core.convert.ignore_case, charset: self.core.convert.charset })
    }

    #[inline]
    fn split_rule(&mut self, splitting: Splitting, site: RegexId, pattern: Value) -> Fallible<SplitRule> {
        let (convert, warnings) = (&self.core.convert, &mut self.core.warnings);
        match splitting {
            Splitting::Separators => self.regexes.separator_rule(site, &pattern, convert, warnings),
            Splitting::Content if pattern.len() == 0 => fail("`patsplit` needs a pattern that is not empty"),
            Splitting::Content => self.regexes.compile(site, &pattern, convert, warnings).map(SplitRule::Content),
        }
    }

    /// The program's function with this name, and the number of its parameters.
    pub fn function_named(&self, name: &Value) -> Option<(RoutineId, usize)> {
        let function = self.core.program.function(str::from_utf8(name.bytes()).ok()?)?;
        Some((function, self.core.program.code.routines()[function.index()].parameters.len()))
    }

    /// Prepares an indirect call of a function that rawk provides. The operands are its name and its arguments.
    pub fn builtin_named(&mut self, operands: &[Value]) -> Fallible<IndirectCall> {
        prepare_indirect_call(operands, &mut self.regexes, &mut self.records, &mut self.core)
    }
}
