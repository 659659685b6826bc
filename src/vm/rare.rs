//! The instructions that do enough work to be worth a call from the dispatch loop.

use super::places::{Target, array_of, element_value, fetch};
use super::stop::{Stop, fail};
use super::{Fallible, Vm};
use crate::bytecode::{Access, FunctionId, Op, Place, RegexId, Separator, Special};
use crate::syntax::ast::Phase;
use crate::syntax::{Builtin, Language};
use crate::value::{Value, lossy};

impl Vm<'_> {
    /// Returns the instruction's result, which is ignored if it has none.
    #[inline(never)]
    pub(super) fn execute_rare(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value> {
        match *op {
            Op::Modify { change, result, place } => return self.modify(change, result, place, operands, locals),
            Op::Element(access) => {
                let mut array = array_of(&operands[1])?.borrow_mut();
                let element = array.element(&self.convert.key(&operands[0]));
                return if access == Access::Scalar { element_value(element) } else { fetch(element, access, None) };
            }
            Op::Contains | Op::FunctionName => {
                let key = self.convert.key(&operands[0]);
                let found = array_of(&operands[1])?.borrow().get(&key).cloned();
                return match found {
                    _ if matches!(op, Op::Contains) => Ok(Value::truth(found.is_some())),
                    Some(name) => Ok(name),
                    None => fail(format!("FUNCTAB has no element {:?}", lossy(key.to_text().bytes()))),
                };
            }
            Op::Symbol(Access::Scalar) => return self.load(Target { place: Place::Symbol, operands }, locals),
            Op::Symbol(access) => {
                let slot = self.symbol(&operands[0])?;
                self.globals[Special::Nf as usize] = Value::count(self.record.field_count()?);
                return fetch(&mut self.globals[slot.index()], access, Some(slot));
            }
            Op::Symbols => return self.symbols(),
            Op::ColumnNumber => return self.column_number(&operands[0]).map(Value::count),
            Op::Match { regex, .. } => return self.find_match(regex, operands),
            Op::Substitute { global, regex, place } => {
                return self.substitute(
                    regex,
                    global,
                    &operands[0],
                    Target { place, operands: &operands[1..] },
                    locals,
                );
            }
            Op::Gensub(regex) => return self.gensub(regex, operands),
            Op::Split { content, separators, separator } => {
                return self.split(content, separators, separator, operands);
            }
            Op::Sprintf { format, .. } => return self.sprintf(format, operands),
            Op::Getline { channel: None, place } => return self.getline_main(Target { place, operands }, locals),
            Op::Getline { channel: Some(channel), place } => {
                return self.getline(channel, &operands[0], Target { place, operands: &operands[1..] }, locals);
            }

            Op::Delete => array_of(&operands[1])?.borrow_mut().remove(&self.convert.key(&operands[0])),
            Op::Clear => array_of(&operands[0])?.borrow_mut().clear(),
            Op::BeginLoop => {
                let keys = self.loop_keys(&operands[0])?;
                self.loops.push(keys.into_iter());
            }
            Op::EndLoop => drop(self.loops.pop()),
            Op::Print { channel: Some(channel), .. } => self.print_to(channel, &operands[0], &operands[1..])?,
            Op::Printf { channel, format, .. } => self.printf(channel, format, operands)?,
            Op::Next if self.phase == Phase::Main => return Err(Box::new(Stop::Next)),
            Op::NextFile if matches!(self.phase, Phase::Main | Phase::BeginFile) => {
                return Err(Box::new(Stop::NextFile));
            }
            Op::Next | Op::NextFile => {
                let statement = if matches!(op, Op::Next) { "next" } else { "nextfile" };
                return fail(format!("`{statement}` cannot be used in a function called from {}", self.phase.name()));
            }
            Op::Exit { .. } => {
                self.status = operands.first().map_or(self.status, |status| self.convert.number(status) as i64 as i32);
                return Err(Box::new(Stop::Exit));
            }
            Op::Fail => return fail(lossy(operands[0].bytes())),
            Op::Checkpoint => self.journal.check()?,
            _ => unreachable!("the dispatch loop runs {op:?}"),
        }
        Ok(Value::UNASSIGNED)
    }

    /// The user's function with this name, and how many parameters it has.
    pub(super) fn function_named(&self, name: &Value) -> Option<(FunctionId, usize)> {
        let function = self.program.function(str::from_utf8(name.bytes()).ok()?)?;
        Some((function, self.program.code.functions()[function.index()].parameters.len()))
    }

    /// An indirect call of a built-in function. The operands are its name and its arguments.
    pub(super) fn call_builtin_by_name(&mut self, operands: &mut [Value]) -> Fallible<Value> {
        let (name, mut arguments) = (self.convert.text(&operands[0]), operands[1..].to_vec());
        let Some(builtin) = Builtin::named(name.bytes().strip_prefix(b"awk::").unwrap_or(name.bytes())) else {
            return fail(format!("there is no function {:?} to call indirectly", lossy(name.bytes())));
        };
        builtin.check_arity(arguments.len(), self.program.language == Language::Gawk)?;
        for (index, argument) in arguments.iter_mut().enumerate().filter(|_| !builtin.takes_anything()) {
            fetch(argument, if builtin.takes_array(index) { Access::Array } else { Access::Scalar }, None)?;
        }
        let (regex, count) = (RegexId::SPARE, arguments.len());
        if let (Builtin::Length, 0) | (Builtin::Gensub, 3) = (builtin, count) {
            arguments.push(self.whole_record()?);
        }
        let op = match builtin {
            Builtin::Sub | Builtin::Gsub if count > 2 => {
                return fail("called indirectly, `sub` and `gsub` can change only `$0`");
            }
            Builtin::Sub | Builtin::Gsub => {
                Op::Substitute { global: builtin == Builtin::Gsub, regex, place: Place::Record }
            }
            Builtin::Gensub => Op::Gensub(regex),
            Builtin::Match => Op::Match { groups: count > 2, regex },
            Builtin::Split | Builtin::Patsplit => {
                let separator = if count > 2 { Separator::Operand(regex) } else { Separator::Default };
                return self.split(builtin == Builtin::Patsplit, count > 3, separator, &mut arguments);
            }
            Builtin::Sprintf => return self.sprintf(None, &arguments),
            _ => return self.builtin(builtin, &mut arguments),
        };
        self.set_regex(regex, &arguments.remove(usize::from(builtin == Builtin::Match)))?;
        self.execute_rare(&op, &mut arguments, &mut [])
    }
}
