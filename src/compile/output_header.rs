//! Works out the header that `--keep-header` writes, from the arguments of each `print` and `printf`.
//!
//! Each argument gets a label: `print @"price", total` is headed `price` and `total`. An instruction before the `print`
//! writes those labels if its row is the first. One `print` is also chosen as the fallback, whose header is written if the
//! program prints no row at all.

use super::generator::Generator;
use crate::bytecode::{FallbackHeader, HeaderId, HeaderLabel, Op};
use crate::io::Channel;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{CompileResult, Phase, Position};

impl<'a> Generator<'a, '_> {
    /// Emits the instruction that writes the header for a `print` of `values`. A `print` of only string constants is
    /// not a row, and gets no header. The name of a redirection must be on the stack, and stays there.
    pub fn header_for_print(&mut self, at: Position, values: Exprs<'a>, channel: Option<Channel>) -> CompileResult {
        let is_constant = |value: &&Expr| matches!(value.without_parens().kind, ExprKind::Text(_));
        if !self.options.keeps_header || (!values.is_empty() && values.iter().all(is_constant)) {
            return Ok(());
        }
        let labels = match values {
            [only] if only.is_record() => Vec::new(),
            _ => values.iter().map(|value| self.column_label(value.without_parens())).collect::<CompileResult<_>>()?,
        };
        let id = HeaderId(self.columns.headers.len() as u32);
        self.columns.headers.push(labels);
        if channel.is_none_or(Channel::is_command) {
            self.offer_fallback(id);
        }
        self.code.emit(at, Op::WriteHeader { channel, id });
        Ok(())
    }

    /// Emits the instruction that writes the header for a `printf`. `values` excludes the format. A first value like
    /// `$i` is taken to be part of a loop over all fields, and gets the whole record's header.
    pub fn header_for_printf(&mut self, at: Position, values: Exprs<'a>, channel: Option<Channel>) -> CompileResult {
        let is_loop =
            |index: &Expr| matches!(index.kind, ExprKind::Variable(_)) && self.symbols.special(index).is_none();
        match values {
            [] => Ok(()),
            [Expr { kind: ExprKind::Field(index), .. }, ..] if is_loop(index.without_parens()) => {
                self.header_for_print(at, &[], channel)
            }
            _ => self.header_for_print(at, values, channel),
        }
    }

    /// Considers a `print` as the fallback. The first in the main rules wins, and otherwise the first in a function,
    /// END or ENDFILE.
    fn offer_fallback(&mut self, id: HeaderId) {
        self.columns.fallback = match (self.columns.fallback, self.phase) {
            (None | Some(FallbackHeader::AfterEnd(_)), Some(Phase::Main)) => Some(FallbackHeader::BeforeEnd(id)),
            (None, None | Some(Phase::End | Phase::EndFile)) => Some(FallbackHeader::AfterEnd(id)),
            (earlier, _) => earlier,
        };
    }

    /// What the header calls the column of a printed value.
    fn column_label(&mut self, value: &Expr) -> CompileResult<HeaderLabel> {
        if value.is_record() {
            return Ok(HeaderLabel::Record);
        }
        Ok(match value.kind {
            ExprKind::Column(name) => {
                self.constant_column(value.at, name)?.map_or(HeaderLabel::Position, HeaderLabel::Column)
            }
            ExprKind::Field(index) => match index.without_parens().kind {
                ExprKind::Number(number @ 1.0..) => HeaderLabel::Field(number as usize),
                ExprKind::Variable(name) => {
                    HeaderLabel::FieldOf(self.symbols.variable(name, index.at, self.interner)?)
                }
                _ => HeaderLabel::Position,
            },
            ExprKind::Variable(name) => HeaderLabel::Name(self.interner.name(name).into()),
            ExprKind::Element { array, .. } => self.column_label(array)?,
            _ => HeaderLabel::Position,
        })
    }
}
