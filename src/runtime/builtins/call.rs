//! Dispatches a call of a built-in function.

use super::types::type_name;
use super::{Builtins, bignum, math, text, time};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::definite_array;
use crate::syntax::{Builtin, Sandbox};
use crate::value::{Case, Value};

impl Builtins {
    /// Calls a function that has no instruction of its own. The most frequent ones take a shortcut.
    #[inline(always)]
    pub fn call(&mut self, builtin: Builtin, arguments: &mut [Value], core: &mut Core) -> Fallible<Value> {
        let convert = &core.convert;
        if builtin == Builtin::Tolower {
            Ok(self.strings.change_case(&mut arguments[0], Case::Lower, convert))
        } else if builtin == Builtin::Toupper {
            Ok(self.strings.change_case(&mut arguments[0], Case::Upper, convert))
        } else {
            self.dispatch(builtin, arguments, core)
        }
    }

    #[inline(never)]
    fn dispatch(&mut self, builtin: Builtin, arguments: &mut [Value], core: &mut Core) -> Fallible<Value> {
        use Builtin::*;
        if core.settings.sandbox {
            check_sandbox(builtin)?;
        }
        let convert = &core.convert;
        if convert.precision().is_some()
            && let Some(result) = bignum::builtin(builtin, arguments, convert, &mut core.warnings)?
        {
            return Ok(result);
        }
        let number = |index: usize| convert.number(&arguments[index]);
        let string = |index: usize| arguments.get(index).map(|argument| convert.text(argument));
        let result = match builtin {
            Length => return Ok(Value::count(text::length(&arguments[0], convert))),
            Substr => {
                let len = if arguments.len() > 2 { number(2) } else { f64::INFINITY };
                return Ok(text::substr(&convert.text(&arguments[0]), number(1), len, convert));
            }
            Tolower => return Ok(self.strings.change_case(&mut arguments[0], Case::Lower, convert)),
            Toupper => return Ok(self.strings.change_case(&mut arguments[0], Case::Upper, convert)),
            Index => return Ok(Value::count(self.strings.index(&arguments[0], &arguments[1], convert))),
            Typeof => return Ok(Value::text(type_name(&arguments[0], convert).as_bytes())),
            Mkbool => return Ok(Value::boolean(convert.truth(&arguments[0]))),
            Isarray => return Ok(Value::truth(definite_array(&arguments[0]).is_some())),
            Strftime => return self.clock.strftime(arguments, core),
            Mktime => self.clock.mktime(arguments, core)?,
            Systime => time::now(),
            Rand => self.random.next(),
            Srand => self.random.seed(if arguments.is_empty() { time::now() } else { number(0) }),
            Int => math::truncate(number(0)),
            Sin => number(0).sin(),
            Cos => number(0).cos(),
            Atan2 => number(0).atan2(number(1)),
            Exp => number(0).exp(),
            Log => math::of_non_negative(builtin, f64::ln, number(0), &mut core.warnings),
            Sqrt => math::of_non_negative(builtin, f64::sqrt, number(0), &mut core.warnings),
            Strtonum => math::strtonum(&arguments[0], convert),
            And => math::fold_bits(builtin, |a, b| a & b, arguments, convert)?,
            Or => math::fold_bits(builtin, |a, b| a | b, arguments, convert)?,
            Xor => math::fold_bits(builtin, |a, b| a ^ b, arguments, convert)?,
            Lshift => math::fold_bits(builtin, |a, by| a.unbounded_shl(by.min(64) as u32), arguments, convert)?,
            Rshift => math::fold_bits(builtin, |a, by| a.unbounded_shr(by.min(64) as u32), arguments, convert)?,
            Compl => math::complement(&arguments[0], convert)?,
            Close => {
                let (name, half) = (convert.text(&arguments[0]), string(1));
                core.io().close(name.bytes(), half.as_ref().map(Value::bytes))?
            }
            Fflush => {
                let name = string(0).unwrap_or(Value::EMPTY);
                match core.io().fflush(name.bytes())? {
                    Ok(status) => status,
                    Err(warning) => {
                        core.warnings.add(warning);
                        -1.0
                    }
                }
            }
            System => {
                let command = convert.text(&arguments[0]);
                core.io().system(command.bytes())?
            }
            Asort | Asorti => unreachable!("the VM sorts, because a comparison may run bytecode"),
            Gensub | Gsub | Match | Patsplit | Split | Sprintf | Sub => {
                unreachable!("`{}` has an instruction of its own", builtin.name())
            }
        };
        Ok(Value::number(result))
    }
}

#[cold]
fn check_sandbox(builtin: Builtin) -> Fallible {
    match builtin.signature().sandbox {
        Sandbox::Allowed | Sandbox::Restricted => Ok(()),
        Sandbox::Denied => fail(format!("the sandbox does not allow `{}`", builtin.name())),
    }
}
