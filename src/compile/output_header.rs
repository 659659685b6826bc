//! Labels the arguments of each `print` and `printf` in a program whose input has named fields.
//!
//! `print @"price", total` is headed `price` and `total`. An instruction just before the `print` passes its labels to
//! the runtime. One `print` is also chosen as the fallback, whose header is written if the program prints no row at
//! all.

use super::generator::Generator;
use crate::bytecode::{Access, FallbackHeader, HeaderId, HeaderLabel, Op};
use crate::io::Channel;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{CompileResult, External, Phase, Position};

impl<'a> Generator<'a, '_> {
    /// `-> value`, for a value that is assigned, passed or returned. `$0` stays a row, or JSON even after an edit.
    pub fn stored_value(&mut self, expr: &'a Expr<'a>) -> CompileResult {
        if !self.options.has_json_input {
            return self.row_or_value(expr);
        }
        if let ExprKind::Conditional { condition, then, otherwise } = expr.without_parens().kind {
            return self.with_stack_room(|generator| {
                generator.if_else(condition, |it| it.stored_value(then), |it| it.stored_value(otherwise))
            });
        }
        self.expression(expr)?;
        if expr.is_record() {
            self.code.emit(expr.at, Op::External { function: External::ObjectAsInput, count: 1 });
        }
        Ok(())
    }

    /// `-> argument` of a function of the program. `access` applies to a variable or an element.
    pub fn function_argument(&mut self, argument: &'a Expr<'a>, access: Access) -> CompileResult {
        if argument.is_record() || matches!(argument.without_parens().kind, ExprKind::Conditional { .. }) {
            self.stored_value(argument)
        } else {
            self.fetch(argument, access)
        }
    }

    /// `-> value`, for a value that is printed or stored. In a table, `$0` then remembers its cells.
    pub fn row_or_value(&mut self, expr: &'a Expr<'a>) -> CompileResult {
        if !self.options.has_rows {
            return self.expression(expr);
        }
        match expr.without_parens().kind {
            ExprKind::Conditional { condition, then, otherwise } => self.with_stack_room(|generator| {
                generator.if_else(condition, |it| it.row_or_value(then), |it| it.row_or_value(otherwise))
            }),
            _ if expr.is_record() => {
                self.code.emit(expr.at, Op::External { function: External::StoredRow, count: 0 });
                Ok(())
            }
            _ => self.expression(expr),
        }
    }

    /// Emits the instruction that labels a `print` of `values`. It goes after the arguments.
    pub fn label_print(&mut self, at: Position, values: Exprs<'a>, channel: Option<Channel>) -> CompileResult {
        let is_record = matches!(values, [only] if only.is_record());
        // Without a header, labels serve only to print a row as its cells, and a constant or a field is no row.
        let may_be_row = |value: &&Expr| {
            let is_field = matches!(value.without_parens().kind, ExprKind::Field(_) | ExprKind::Column(_));
            value.is_record()
                || !(is_field || matches!(value.without_parens().kind, ExprKind::Text(_) | ExprKind::Number(_)))
        };
        let is_labelled = self.options.keeps_header
            || self.options.labels_every_print
            || (self.options.has_rows && !is_record && values.iter().any(may_be_row));
        if !is_labelled {
            return Ok(());
        }
        let (id, has_variable) = self.emit_labels(at, if is_record { &[] } else { values })?;
        if has_variable || is_record || values.is_empty() {
            self.columns.prints_rows = true;
            self.offer_fallback(id, channel);
        }
        Ok(())
    }

    /// Emits the instruction that labels a `printf`. `values` excludes the format.
    pub fn label_printf(&mut self, at: Position, values: Exprs<'a>, channel: Option<Channel>) -> CompileResult {
        if !self.options.keeps_header && !self.options.labels_every_print {
            return Ok(());
        }
        let (id, has_variable) = self.emit_labels(at, values)?;
        if has_variable && !self.options.writes_documents {
            self.offer_fallback(id, channel);
        }
        Ok(())
    }

    /// Returns the id of the labels, and whether any value is more than a string constant.
    fn emit_labels(&mut self, at: Position, values: Exprs<'a>) -> CompileResult<(HeaderId, bool)> {
        let labels: Vec<_> = values.iter().map(|value| self.column_label(value)).collect::<CompileResult<_>>()?;
        let id = HeaderId(self.columns.headers.len() as u32);
        let has_variable = labels.iter().any(|label| !matches!(label, HeaderLabel::Constant));
        self.columns.headers.push(labels);
        self.code.emit(at, Op::LabelRow { id });
        Ok((id, has_variable))
    }

    /// Considers a `print` as the fallback. The first in the main rules wins, and otherwise the first in a function,
    /// END or ENDFILE.
    fn offer_fallback(&mut self, id: HeaderId, channel: Option<Channel>) {
        // The header for a command goes to standard output, unless the command gets a document of its own.
        let heads_stdout = channel.is_none_or(|channel| channel.is_command() && !self.options.writes_documents);
        if !self.options.keeps_header || !heads_stdout {
            return;
        }
        self.columns.fallback = match (self.columns.fallback, self.phase) {
            (None | Some(FallbackHeader::AfterEnd(_)), Some(Phase::Main)) => Some(FallbackHeader::BeforeEnd(id)),
            (None, None | Some(Phase::End | Phase::EndFile)) => Some(FallbackHeader::AfterEnd(id)),
            (earlier, _) => earlier,
        };
    }

    /// What the header calls the column of a printed value.
    fn column_label(&mut self, value: &Expr) -> CompileResult<HeaderLabel> {
        let mut value = value.without_parens();
        if let Some(label) = self.lookup_label(value)? {
            return Ok(label);
        }
        // An element is named after its array, and an assignment after its left side.
        while let ExprKind::Element { array: inner, .. } | ExprKind::Assign { lvalue: inner, .. } = value.kind {
            value = inner;
        }
        Ok(match value.kind {
            _ if value.is_record() => HeaderLabel::Record,
            ExprKind::Column(name) => match self.constant_column(value.at, name)? {
                Some(id) => HeaderLabel::Column(id),
                None => self.computed_column_label(name.without_parens())?,
            },
            ExprKind::Field(index) => match index.without_parens().kind {
                ExprKind::Number(number @ 1.0..) => HeaderLabel::Field(number as usize),
                ExprKind::Variable(name) => {
                    HeaderLabel::FieldOf(self.symbols.variable(name, index.at, self.interner)?)
                }
                _ => HeaderLabel::Position,
            },
            ExprKind::Variable(name) => HeaderLabel::Name(self.interner.name(name).into()),
            ExprKind::Text(_) => HeaderLabel::Constant,
            _ => HeaderLabel::Position,
        })
    }

    /// The label of `array[key]` or `test ? array[key] : ""`, if the array is global and could hold rows.
    fn lookup_label(&mut self, value: &Expr) -> CompileResult<Option<HeaderLabel>> {
        let (element, is_named) = match value.kind {
            ExprKind::Conditional { then, otherwise, .. } => match otherwise.without_parens().kind {
                ExprKind::Text(text) if self.interner.name(text).is_empty() => (then.without_parens(), false),
                _ => return Ok(None),
            },
            _ => (value, true),
        };
        let ExprKind::Element { array: &Expr { kind: ExprKind::Variable(array), at }, .. } = element.kind else {
            return Ok(None);
        };
        let slot = self.symbols.variable(array, at, self.interner)?;
        let name = is_named.then(|| self.interner.name(array).into());
        Ok((self.options.has_rows && !slot.is_local()).then_some(HeaderLabel::Lookup(slot, name)))
    }

    /// The label of `@(name)`, where the name is a variable, or an element whose key is one.
    fn computed_column_label(&mut self, name: &Expr) -> CompileResult<HeaderLabel> {
        let mut slot = |symbol| self.symbols.variable(symbol, name.at, self.interner);
        Ok(match name.kind {
            ExprKind::Variable(variable) => HeaderLabel::ColumnOf(slot(variable)?, None),
            ExprKind::Element {
                array: &Expr { kind: ExprKind::Variable(array), .. },
                subscripts: &[&Expr { kind: ExprKind::Variable(key), .. }],
            } => HeaderLabel::ColumnOf(slot(array)?, Some(slot(key)?)),
            _ => HeaderLabel::Position,
        })
    }
}
