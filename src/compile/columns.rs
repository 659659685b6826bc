//! Generates the uses of named columns, and the header that `--keep-header` names after a `print`.

use super::generator::Generator;
use crate::bytecode::{CaptionId, ColumnId, ColumnName, Fallback, Label, Op, Place};
use crate::io::Channel;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{Checked, Diagnostic, Phase, Position, Symbol};

impl<'a> Generator<'a, '_> {
    fn column_id(&mut self, name: Symbol) -> ColumnId {
        if let Some(&id) = self.column_ids.get(&name) {
            return id;
        }
        let id = ColumnId(self.columns.names.len() as u32);
        self.columns.names.push(ColumnName { text: self.interner.bytes(name).into(), is_assigned: false });
        self.column_ids.insert(name, id);
        id
    }

    /// The name's id, if it is a constant.
    fn constant_column(&mut self, at: Position, name: &Expr) -> Checked<Option<ColumnId>> {
        if !self.options.header {
            return Err(Diagnostic::new(at, "columns have names only with -H (--header)"));
        }
        Ok(if let ExprKind::Text(name) = name.bare().kind { Some(self.column_id(name)) } else { None })
    }

    /// `@name`: pushes what it needs, and returns the instruction that reads it.
    pub fn column(&mut self, at: Position, name: &'a Expr<'a>) -> Checked<Op> {
        match self.constant_column(at, name)? {
            Some(id) => Ok(Op::ColumnAt(id)),
            None => self.expression(name).map(|()| Op::Column),
        }
    }

    /// `-> name`
    pub fn column_place(&mut self, at: Position, name: &'a Expr<'a>) -> Checked<Place> {
        self.constant_column(at, name)?;
        self.expression(name).map(|()| Place::Column)
    }

    /// Notes the target of an `=`.
    pub fn note_assigned(&mut self, target: &Expr) {
        if let ExprKind::Column(name) = target.kind
            && let ExprKind::Text(name) = name.bare().kind
        {
            let id = self.column_id(name);
            self.columns.names[id.index()].is_assigned = true;
        }
    }

    /// `$"name"` is `$0`, which nobody means.
    pub fn check_field_index(&mut self, index: &Expr) {
        let ExprKind::Text(text) = index.bare().kind else { return };
        let name = self.interner.name(text);
        if self.options.header && !name.starts_with(|char: char| char.is_ascii_digit()) {
            let message = format!("`${name:?}` is `$0`; for the column of that name, write `@{name:?}`");
            self.warnings.push(Diagnostic::new(index.at, message));
        }
    }

    /// `[name] -> [name]`, before the values of a `print` or a `printf`. One that prints only constants is no row.
    pub fn caption(&mut self, at: Position, values: Exprs<'a>, channel: Option<Channel>) -> Checked {
        let is_constant = |value: &&Expr| matches!(value.bare().kind, ExprKind::Text(_));
        if !self.options.keeps_header || (!values.is_empty() && values.iter().all(is_constant)) {
            return Ok(());
        }
        let labels = match values {
            [only] if only.is_record() => Vec::new(),
            _ => values.iter().map(|value| self.label(value.bare())).collect::<Checked<_>>()?,
        };
        let id = CaptionId(self.columns.captions.len() as u32);
        self.columns.captions.push(labels);
        if channel.is_none_or(Channel::is_command) {
            self.offer_fallback(id);
        }
        self.code.emit(at, Op::Caption { channel, id });
        Ok(())
    }

    /// The same for `printf`. One that picks its field by a variable is part of a loop over the whole record.
    pub fn formatted_caption(&mut self, at: Position, values: Exprs<'a>, channel: Option<Channel>) -> Checked {
        let is_loop = |index: &Expr| matches!(index.kind, ExprKind::Variable(_)) && self.names.special(index).is_none();
        match values {
            [] => Ok(()),
            [Expr { kind: ExprKind::Field(index), .. }, ..] if is_loop(index.bare()) => self.caption(at, &[], channel),
            _ => self.caption(at, values, channel),
        }
    }

    fn offer_fallback(&mut self, id: CaptionId) {
        self.columns.fallback = match (self.columns.fallback, self.phase) {
            (None | Some(Fallback::AfterEnd(_)), Some(Phase::Main)) => Some(Fallback::BeforeEnd(id)),
            (None, None | Some(Phase::End | Phase::EndFile)) => Some(Fallback::AfterEnd(id)),
            (earlier, _) => earlier,
        };
    }

    fn label(&mut self, value: &Expr) -> Checked<Label> {
        Ok(match value.kind {
            _ if value.is_record() => Label::Record,
            ExprKind::Column(name) => self.constant_column(value.at, name)?.map_or(Label::Position, Label::Column),
            ExprKind::Field(index) => match index.bare().kind {
                ExprKind::Number(number @ 1.0..) => Label::Field(number as usize),
                ExprKind::Variable(name) => Label::FieldOf(self.names.variable(name, index.at, self.interner)?),
                _ => Label::Position,
            },
            ExprKind::Variable(name) => Label::Name(self.interner.name(name).into()),
            ExprKind::Element { array, .. } => self.label(array)?,
            _ => Label::Position,
        })
    }
}
