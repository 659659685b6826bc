//! Generates calls of built-in functions.
//!
//! Most take their arguments from the stack, as their signature describes them, and share `Op::Builtin`. A function that
//! takes a regex, a format or an lvalue has an instruction of its own, which holds that argument.

use super::generator::Generator;
use crate::bytecode::{Access, Op, Place, Separator, Special};
use crate::regex::Use;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{Builtin, CompileResult, Diagnostic, Position};

impl<'a> Generator<'a, '_> {
    /// Pushes the arguments, and returns the instruction that makes the call.
    pub fn builtin(&mut self, at: Position, builtin: Builtin, arguments: Exprs<'a>) -> CompileResult<Op> {
        builtin.check_arity(arguments.len(), self.options.language).map_err(|message| Diagnostic::new(at, message))?;
        Ok(match (builtin, arguments) {
            (Builtin::Sprintf, _) => {
                let (count, format) = self.format_arguments(arguments)?;
                Op::Sprintf { count, format }
            }
            (Builtin::Length, []) => {
                self.code.emit(at, Op::Record);
                Op::Builtin { builtin, count: 1 }
            }
            (Builtin::Index, &[_, &Expr { at, kind: ExprKind::Regex(_) }]) => {
                return Err(Diagnostic::new(at, "`index` looks for a string; for a regex, use `match`"));
            }
            (Builtin::Match, [text, pattern, groups @ ..]) => {
                self.expression(text)?;
                let regex = self.regex(pattern, Use::Span)?;
                for array in groups {
                    self.output_array(array)?;
                }
                Op::Match { groups: !groups.is_empty(), regex: regex.site(self, groups.len()) }
            }
            (Builtin::Sub | Builtin::Gsub, [pattern, replacement, lvalue @ ..]) => {
                let regex = self.regex(pattern, Use::Span)?;
                self.expression(replacement)?;
                let place = match lvalue.first().map(|lvalue| lvalue.without_parens()) {
                    None => Place::Record,
                    Some(lvalue)
                        if lvalue.is_lvalue() || matches!(lvalue.kind, ExprKind::Text(_) | ExprKind::Number(_)) =>
                    {
                        self.lvalue(lvalue)?
                    }
                    Some(lvalue) => {
                        let message =
                            format!("`{}` needs a variable, a field or an array element to change", builtin.name());
                        return Err(Diagnostic::new(lvalue.at, message));
                    }
                };
                Op::Substitute {
                    global: builtin == Builtin::Gsub,
                    regex: regex.site(self, 1 + place.operands()),
                    place,
                }
            }
            (Builtin::Gensub, [pattern, rest @ ..]) => {
                let regex = self.regex(pattern, Use::Span)?;
                // Without a third argument after the pattern, the text is `$0`.
                if self.arguments(rest)? == 2 {
                    self.code.emit(at, Op::Record);
                }
                Op::Gensub(regex.site(self, 3))
            }
            (Builtin::Split | Builtin::Patsplit, [text, array, rest @ ..]) => {
                self.expression(text)?;
                self.output_array(array)?;
                let separator =
                    match rest.first().map(|separator| (separator.without_parens(), separator.without_parens().kind)) {
                        None => Separator::Default,
                        Some((literal, ExprKind::Regex(text))) => {
                            Separator::Regex(self.regex_constant(literal, text, Use::Span)?)
                        }
                        Some((operand, _)) => {
                            self.expression(operand)?;
                            Separator::Operand(self.add_regex(None))
                        }
                    };
                for array in rest.iter().skip(1) {
                    self.output_array(array)?;
                }
                Op::Split { content: builtin == Builtin::Patsplit, separators: rest.len() > 1, separator }
            }
            _ => {
                for (index, argument) in arguments.iter().enumerate() {
                    // `asort` and `asorti` overwrite their second argument, or their first if it is the only one.
                    let is_destination = index + 1 == arguments.len().min(2);
                    if builtin.takes_array(index) && is_destination {
                        self.output_array(argument)?;
                    } else if builtin.takes_array(index) {
                        self.fetch(argument, Access::Array)?;
                    } else if builtin.takes_anything() {
                        self.fetch(argument, Access::Any)?;
                    } else {
                        self.fetch(argument, Access::Scalar)?;
                    }
                }
                Op::Builtin { builtin, count: arguments.len() as u32 }
            }
        })
    }

    /// `-> array`, for a function to fill.
    fn output_array(&mut self, array: &'a Expr<'a>) -> CompileResult {
        if let Some(special @ (Special::Symtab | Special::Functab)) = self.symbols.special(array) {
            self.runtime_error(array.at, &format!("cannot replace the contents of {}", special.name()));
        }
        self.fetch(array, Access::Array)
    }
}
