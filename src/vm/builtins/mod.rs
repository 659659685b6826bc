//! The built-in functions, by family.

mod matching;
mod math;
mod sort;
mod text;
mod time;

pub use math::{Random, arithmetic};
pub use text::append;
pub use time::DEFAULT_TIME_FORMAT;

use super::places::definite_array;
use super::{Fallible, Vm};
use crate::record::Cuts;
use crate::regex::{Span, Template, TemplateRules};
use crate::simd::Offsets;
use crate::syntax::Builtin;
use crate::value::{Format, Kind, Nature, Origin, Value};

/// Memory that the functions use again from call to call.
#[derive(Default)]
pub struct Scratch {
    pub text: Vec<u8>,
    /// Formats that are not constants, parsed, the latest first.
    pub formats: Vec<(Value, Format)>,
    matches: Offsets,
    groups: Vec<Option<Span>>,
    cuts: Cuts,
    template: Template,
    /// What `template` was parsed from.
    template_source: Option<(Value, TemplateRules)>,
    /// The zone that TZ last named.
    zone: Option<(Option<Vec<u8>>, jiff::tz::TimeZone)>,
}

impl Vm<'_> {
    #[inline(never)]
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &mut [Value]) -> Fallible<Value> {
        match (builtin, &mut *arguments) {
            (Builtin::Length, [value]) => Ok(Value::count(self.length(value))),
            (Builtin::Substr, [text, start, len @ ..]) => {
                self.convert.make_text(text);
                let len = len.first().map_or(f64::INFINITY, |len| self.convert.number(len));
                Ok(self.substr(text, self.convert.number(start), len))
            }
            (Builtin::Tolower | Builtin::Toupper, [text]) => {
                self.convert.make_text(text);
                Ok(self.convert.charset.change_case(text, builtin == Builtin::Toupper, &mut self.scratch.text))
            }
            (Builtin::Index, [text, wanted]) => {
                self.convert.make_text(text);
                self.convert.make_text(wanted);
                Ok(Value::count(self.index(text.bytes(), wanted.bytes())))
            }
            (Builtin::Int, [number]) => Ok(Value::number(math::truncate(self.convert.number(number)))),
            _ => self.other_builtin(builtin, arguments),
        }
    }

    #[inline(never)]
    fn other_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Fallible<Value> {
        let text = |vm: &Self, index: usize| arguments.get(index).map(|argument| vm.convert.text(argument));
        let number = match builtin {
            Builtin::Typeof => return Ok(Value::text(self.type_name(&arguments[0]).as_bytes())),
            Builtin::Mkbool => return Ok(Value::boolean(self.convert.truth(&arguments[0]))),
            Builtin::Isarray => return Ok(Value::truth(definite_array(&arguments[0]).is_some())),
            Builtin::Strftime => return self.strftime(arguments),
            Builtin::Mktime => self.mktime(arguments)?,
            Builtin::Systime => time::now(),
            Builtin::Asort | Builtin::Asorti => self.asort(builtin == Builtin::Asorti, arguments)? as f64,
            Builtin::Close => {
                self.close(self.convert.text(&arguments[0]).bytes(), text(self, 1).as_ref().map(Value::bytes))?
            }
            Builtin::Fflush => self.fflush(text(self, 0).unwrap_or(Value::EMPTY).bytes())?,
            Builtin::System => self.system(self.convert.text(&arguments[0]).bytes())?,
            _ => self.math(builtin, arguments)?,
        };
        Ok(Value::number(number))
    }

    fn type_name(&self, value: &Value) -> &'static str {
        match value.kind() {
            Kind::Array if definite_array(value).is_some() => "array",
            Kind::Array if value.as_array().is_some_and(|array| array.borrow().nature == Nature::Scalar) => {
                "unassigned"
            }
            Kind::Array | Kind::Untyped => "untyped",
            Kind::Unassigned | Kind::Text(Origin::MissingField) => "unassigned",
            Kind::Number => "number",
            Kind::Boolean => "number|bool",
            Kind::Text(Origin::Regex) => "regexp",
            Kind::Text(Origin::Input) if self.convert.numeric(value).is_some() => "strnum",
            Kind::Text(_) | Kind::Index => "string",
        }
    }
}
