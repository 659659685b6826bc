//! Generates `print` and `printf`, and the format and arguments that `sprintf` shares with `printf`.
//!
//! A constant format is parsed at compile time, and the instruction refers to it by id.

use super::generator::Generator;
use crate::bytecode::{FormatId, Op, Special};
use crate::io::Channel;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{CompileResult, Diagnostic, Position};
use crate::value::PrintfFormat;

impl<'a> Generator<'a, '_> {
    /// Generates a `print`, or a `printf` if `formatted`. The name of a redirection is pushed before the arguments.
    pub fn print(
        &mut self,
        at: Position,
        formatted: bool,
        arguments: Exprs<'a>,
        redirection: Option<(Channel, &'a Expr<'a>)>,
    ) -> CompileResult {
        let channel = redirection.map(|(channel, _)| channel);
        if let Some((_, name)) = redirection {
            self.expression(name)?;
        }
        let op =
            if formatted { self.printf(at, arguments, channel)? } else { self.plain_print(at, arguments, channel)? };
        self.code.emit(at, op);
        Ok(())
    }

    /// Pushes the arguments of a `printf`, and returns the instruction that prints them.
    fn printf(&mut self, at: Position, arguments: Exprs<'a>, channel: Option<Channel>) -> CompileResult<Op> {
        let [_, values @ ..] = arguments else {
            self.label_printf(at, &[], channel)?;
            return Ok(Op::Printf { channel, count: 0, format: Some(self.add_format(PrintfFormat::default())) });
        };
        let (count, format) = self.format_arguments(arguments)?;
        self.label_printf(at, values, channel)?;
        Ok(Op::Printf { channel, count, format })
    }

    /// Pushes the arguments of a `print`, and returns the instruction that prints them.
    fn plain_print(&mut self, at: Position, arguments: Exprs<'a>, channel: Option<Channel>) -> CompileResult<Op> {
        let is_empty_string = |expr: &Expr| match expr.without_parens().kind {
            ExprKind::Text(text) => self.interner.bytes(text).is_empty(),
            _ => false,
        };
        Ok(match arguments {
            // `print ""` only ends a line, even in CSV output, where any other empty value is a row of one field.
            [only] if is_empty_string(only) => {
                self.code.emit(at, Op::Load(Special::Ors.slot()));
                let format = PrintfFormat::parse(b"%s").map_err(|message| Diagnostic::new(at, message))?;
                self.label_printf(at, &[], channel)?;
                Op::Printf { channel, count: 1, format: Some(self.add_format(format)) }
            }
            [only] if only.is_record() => {
                self.label_print(at, arguments, channel)?;
                Op::Print { channel, count: 0 }
            }
            _ => {
                for argument in arguments {
                    if self.options.labels_every_print {
                        self.stored_value(argument)?;
                    } else {
                        self.row_or_value(argument)?;
                    }
                }
                self.label_print(at, arguments, channel)?;
                Op::Print { channel, count: arguments.len() as u32 }
            }
        })
    }

    fn add_format(&mut self, format: PrintfFormat) -> FormatId {
        self.formats.push(format);
        FormatId(self.formats.len() as u32 - 1)
    }

    /// `-> [format] values`. Returns how many were pushed, and the id of the format if it is a valid constant, which is
    /// not pushed.
    pub fn format_arguments(&mut self, arguments: Exprs<'a>) -> CompileResult<(u32, Option<FormatId>)> {
        if let ExprKind::Text(text) = arguments[0].without_parens().kind
            && let Ok(format) = PrintfFormat::parse(&self.interner.bytes(text))
        {
            let id = self.add_format(format);
            return Ok((self.arguments(&arguments[1..])?, Some(id)));
        }
        Ok((self.arguments(arguments)?, None))
    }
}
