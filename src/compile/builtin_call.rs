//! Generates calls of built-in functions.
//!
//! Most take their arguments from the stack, as their signature describes them, and share `Op::Builtin`. A function
//! that takes a regex, a format or an lvalue has an instruction of its own, which holds that argument.

use super::generator::Generator;
use crate::bytecode::{Access, Lvalue, Op, Special, SplitSeparator};
use crate::regex::SearchKind;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{Builtin, CompileResult, Diagnostic, External, Parameter, Position};

impl<'a> Generator<'a, '_> {
    /// Pushes the arguments, and returns the instruction that makes the call.
    pub fn builtin(&mut self, at: Position, builtin: Builtin, arguments: Exprs<'a>) -> CompileResult<Op> {
        builtin
            .signature()
            .check_arity(arguments.len(), self.options.language)
            .map_err(|message| Diagnostic::new(at, message))?;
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
                let regex = self.regex(pattern, SearchKind::Span)?;
                for array in groups {
                    self.output_array(array)?;
                }
                Op::Match { groups: !groups.is_empty(), regex: regex.site(self, groups.len()) }
            }
            (Builtin::Sub | Builtin::Gsub, [pattern, replacement, lvalue @ ..]) => {
                let regex = self.regex(pattern, SearchKind::Span)?;
                self.expression(replacement)?;
                let place = match lvalue.first() {
                    Some(lvalue) => self.substitution_lvalue(builtin, lvalue.without_parens())?,
                    None => Lvalue::Record,
                };
                self.assigns_record |= place == Lvalue::Record;
                Op::Substitute {
                    global: builtin == Builtin::Gsub,
                    regex: regex.site(self, 1 + place.operand_count()),
                    lvalue: place,
                }
            }
            (Builtin::Gensub, [pattern, rest @ ..]) => {
                let regex = self.regex(pattern, SearchKind::Span)?;
                // Without a third argument after the pattern, the text is `$0`.
                if self.arguments(rest)? == 2 {
                    self.code.emit(at, Op::Record);
                }
                Op::Gensub(regex.site(self, 3))
            }
            (Builtin::Split | Builtin::Patsplit, [text, array, rest @ ..]) => {
                self.expression(text)?;
                self.output_array(array)?;
                let separator = match rest.first() {
                    Some(separator) => self.split_separator(separator.without_parens())?,
                    None => SplitSeparator::Default,
                };
                for array in rest.iter().skip(1) {
                    self.output_array(array)?;
                }
                Op::Split { content: builtin == Builtin::Patsplit, separators: rest.len() > 1, separator }
            }
            _ => {
                self.builtin_arguments(builtin, arguments)?;
                if builtin == Builtin::Length {
                    self.check_length_argument(arguments[0]);
                }
                Op::Builtin { builtin, count: arguments.len() as u32 }
            }
        })
    }

    /// `-> arguments`, each as a scalar or an array, as the function's signature says.
    fn builtin_arguments(&mut self, builtin: Builtin, arguments: Exprs<'a>) -> CompileResult {
        for (index, argument) in arguments.iter().enumerate() {
            match builtin.signature().parameter(index, arguments.len()) {
                Parameter::ArrayOut | Parameter::ArrayInOut => self.output_array(argument)?,
                Parameter::Any if self.symbols.mentions_typeof => self.inspected(builtin, argument)?,
                parameter => self.fetch(argument, Access::for_parameter(parameter))?,
            }
        }
        Ok(())
    }

    /// `-> argument` of `typeof`, `isarray` or `length`, in a program that can see an element's type.
    ///
    /// Reading a missing element leaves it untyped, so that it can still become an array, but `typeof` must call it
    /// unassigned. An element that one of these functions creates is told apart by holding a placeholder array.
    fn inspected(&mut self, builtin: Builtin, argument: &'a Expr<'a>) -> CompileResult {
        let ExprKind::Element { array, subscripts } = argument.without_parens().kind else {
            return self.fetch(argument, Access::Any);
        };
        if self.symbols.special(array).is_some() || self.may_be_given_symtab(array) {
            self.fetch(argument, Access::Any)
        } else if builtin == Builtin::Typeof {
            self.with_stack_room(|generator| generator.key_and_array(array, subscripts))?;
            self.code.emit(argument.at, Op::External { function: External::InspectElement, count: 2 });
            Ok(())
        } else {
            self.fetch(argument, Access::Argument)
        }
    }

    /// `-> operands` of the lvalue that `sub` or `gsub` changes. A constant is accepted too, and the changed text is
    /// then discarded.
    fn substitution_lvalue(&mut self, builtin: Builtin, lvalue: &'a Expr<'a>) -> CompileResult<Lvalue> {
        let is_constant = matches!(lvalue.kind, ExprKind::Text(_) | ExprKind::Number(_));
        if !lvalue.is_lvalue() && !is_constant {
            let message = format!("`{}` needs a variable, a field or an array element to change", builtin.name());
            return Err(Diagnostic::new(lvalue.at, message));
        }
        self.lvalue(lvalue)
    }

    /// Compiles the third argument of `split` or `patsplit` if it is a regex literal, and otherwise pushes it.
    fn split_separator(&mut self, separator: &'a Expr<'a>) -> CompileResult<SplitSeparator> {
        if let ExprKind::Regex(text) = separator.kind {
            return Ok(SplitSeparator::Regex(self.regex_constant(separator, text, SearchKind::Span)?));
        }
        self.expression(separator)?;
        Ok(SplitSeparator::Operand(self.add_regex(None)))
    }

    /// `-> array`, for a function to fill.
    fn output_array(&mut self, array: &'a Expr<'a>) -> CompileResult {
        if let Some(special @ (Special::Symtab | Special::Functab)) = self.symbols.special(array) {
            self.runtime_error(array.at, &format!("cannot replace the contents of {}", special.name()));
        } else {
            self.warn_if_symtab(array)?;
        }
        self.fetch(array, Access::Array)
    }
}
