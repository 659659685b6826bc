//! Writes what takes one line, spaced as gawk spaces it. The tree keeps the parentheses, so none need be worked out.

use crate::io::{Channel, stack};
use crate::syntax::ast::{Expr, ExprKind, Exprs, Stmt, StmtKind};
use crate::syntax::{Builtin, Language, Operator, Relation, Session, Symbol, TRANSLATE, is_reserved};
use crate::value::escape::escaped;
use crate::value::lossy;

/// The text of one line, being written.
pub struct Writer<'w, 's> {
    pub session: &'w Session<'s>,
    /// The namespace that the text will stand in.
    pub namespace: Option<&'w [u8]>,
    pub out: Vec<u8>,
}

fn operator_sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::Power => "^",
    }
}

fn relation_sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Greater => ">",
        Relation::Less => "<",
        Relation::NotEqual => "!=",
        Relation::Equal => "==",
        Relation::GreaterOrEqual => ">=",
        Relation::LessOrEqual => "<=",
    }
}

fn channel_sign(channel: Channel) -> &'static str {
    match channel {
        Channel::WriteFile => ">",
        Channel::AppendFile => ">>",
        Channel::WriteCommand | Channel::ReadCommand => "|",
        Channel::ReadFile => "<",
        Channel::Coprocess => "|&",
    }
}

/// Whether an expression has two operands or more.
fn is_compound(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Assign { .. } | Arithmetic(..) | Concat(..) | Compare(..) | Match { .. } | In { .. })
        || matches!(expr.kind, And(..) | Or(..) | Conditional { .. })
}

/// Whether an expression has a `>` or a `|` that `print` would take for a redirection.
fn looks_redirected(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Compare(Relation::Greater, ..) => return true,
            ExprKind::Getline { source: Some((channel, _)), .. } if channel.is_command() => return true,
            ExprKind::Group(_) | ExprKind::Call(..) | ExprKind::IndirectCall(..) | ExprKind::Builtin(..) => {}
            ExprKind::Element { .. } => {}
            _ => pending.extend(expr.children()),
        }
    }
    false
}

impl Writer<'_, '_> {
    pub fn text(self, text: &str) -> Self {
        self.bytes(text.as_bytes())
    }

    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.out.extend_from_slice(bytes);
        self
    }

    /// A name, with as much of its namespace as is needed here.
    pub fn name(self, name: Symbol) -> Self {
        let name = self.session.interner.name(name);
        let is_global = |name: &str| name.bytes().all(|byte| byte.is_ascii_uppercase());
        match (name.split_once("::"), self.namespace) {
            (Some((space, local)), Some(own)) if space.as_bytes() == own && !is_global(local) => {
                let is_reserved = is_reserved(local.as_bytes(), Language::Gawk);
                self.text(if is_reserved { name } else { local })
            }
            (None, Some(_)) if !is_global(name) => self.text("awk::").text(name),
            _ => self.text(name),
        }
    }

    pub fn list(mut self, list: Exprs) -> Self {
        for (index, expr) in list.iter().enumerate() {
            self = self.text(if index > 0 { ", " } else { "" }).expression(expr);
        }
        self
    }

    fn arguments(self, list: Exprs) -> Self {
        self.text("(").list(list).text(")")
    }

    /// In parentheses, if it has operators.
    fn enclosed(self, expr: &Expr) -> Self {
        if is_compound(expr) { self.arguments(&[expr]) } else { self.expression(expr) }
    }

    fn binary(self, left: &Expr, sign: &str, right: &Expr) -> Self {
        self.expression(left).text(" ").text(sign).text(" ").expression(right)
    }

    /// `getline x == 0` is hard to read without parentheses.
    fn comparison(self, left: &Expr, sign: &str, right: &Expr) -> Self {
        let is_getline = matches!(left.kind, ExprKind::Getline { .. });
        let start = if is_getline { self.arguments(&[left]) } else { self.expression(left) };
        start.text(" ").text(sign).text(" ").expression(right)
    }

    /// Two signs in a row must not read as `--` or `++`.
    fn signed(self, sign: &str, operand: &Expr) -> Self {
        let start = self.out.len() + sign.len();
        let mut writer = self.text(sign).expression(operand);
        if writer.out[start..].starts_with(sign.as_bytes()) {
            writer.out.insert(start, b' ');
        }
        writer
    }

    fn delimited(self, start: &str, bytes: &[u8], end: &str) -> Self {
        self.text(start).bytes(bytes).text(end)
    }

    pub fn expression(self, expr: &Expr) -> Self {
        stack::with_room(|| self.expression_here(expr))
    }

    fn expression_here(self, expr: &Expr) -> Self {
        let Session { interner, sources, language, .. } = self.session;
        let step = |by: i8| if by > 0 { "++" } else { "--" };
        match expr.kind {
            ExprKind::Number(_) => self.bytes(&sources.number_at(expr.at, *language)),
            ExprKind::Text(text) => self.delimited("\"", &escaped(&interner.bytes(text)), "\""),
            ExprKind::Regex(text) => self.delimited("/", &interner.bytes(text), "/"),
            ExprKind::TypedRegex(text) => self.delimited("@/", &interner.bytes(text), "/"),
            ExprKind::Variable(name) => self.name(name),
            ExprKind::Element { array, subscripts } => self.expression(array).text("[").list(subscripts).text("]"),
            ExprKind::Field(index) => self.text("$").expression(index),
            ExprKind::Column(name) => self.text("@").expression(name),
            ExprKind::Group(inner) => self.arguments(&[inner]),
            ExprKind::Assign { target, operator, value } => {
                self.binary(target, &format!("{}=", operator.map_or("", operator_sign)), value)
            }
            ExprKind::Step { target, by, prefix: true } => self.text(step(by)).expression(target),
            ExprKind::Step { target, by, prefix: false } => self.expression(target).text(step(by)),
            ExprKind::Arithmetic(operator, left, right) => self.binary(left, operator_sign(operator), right),
            ExprKind::Negate(operand) => self.signed("-", operand),
            ExprKind::Plus(operand) => self.signed("+", operand),
            ExprKind::Concat(left, right) => self.expression(left).text(" ").expression(right),
            ExprKind::Compare(relation, left, right) => self.comparison(left, relation_sign(relation), right),
            ExprKind::Match { negated, subject, pattern } => {
                self.binary(subject, if negated { "!~" } else { "~" }, pattern)
            }
            ExprKind::In { subscripts: &[only], array } => self.binary(only, "in", array),
            ExprKind::In { subscripts, array } => self.arguments(subscripts).text(" in ").expression(array),
            ExprKind::Not(operand) => self.text("! ").expression(operand),
            ExprKind::And(left, right) => self.binary(left, "&&", right),
            ExprKind::Or(left, right) => self.binary(left, "||", right),
            ExprKind::Conditional { condition, then, otherwise } => {
                self.binary(condition, "?", then).text(" : ").expression(otherwise)
            }
            ExprKind::Call(name, text) if interner.name(name) == TRANSLATE => self.text("_").list(text),
            ExprKind::Call(name, arguments) => self.name(name).arguments(arguments),
            ExprKind::IndirectCall(name, arguments) => self.text("@").expression(name).arguments(arguments),
            ExprKind::Builtin(Builtin::Length, []) => self.text("length($0)"),
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin).arguments(arguments),
            ExprKind::Getline { source, target } => self.getline(source, target),
        }
    }

    /// The namespace may have a function of its own with the name.
    fn builtin(self, builtin: Builtin) -> Self {
        let own_name = self.namespace.map(|space| format!("{}::{}", lossy(space), builtin.name()));
        let is_taken = own_name.is_some_and(|name| self.session.interner.find(&name).is_some());
        self.text(if is_taken { "awk::" } else { "" }).text(builtin.name())
    }

    fn getline(mut self, source: Option<(Channel, &Expr)>, target: Option<&Expr>) -> Self {
        if let Some((channel, command)) = source.filter(|source| source.0.is_command()) {
            self = self.enclosed(command).text(" ").text(channel_sign(channel)).text(" ");
        }
        self = self.text("getline");
        if let Some(target) = target {
            self = self.text(" ").expression(target);
        }
        match source {
            Some((Channel::ReadFile, file)) => self.text(" < ").expression(file),
            _ => self,
        }
    }

    pub fn loop_header(self, start: Option<&Stmt>, condition: Option<&Expr>, step: Option<&Stmt>) -> Self {
        let part = |writer: Self, stmt: Option<&Stmt>| stmt.into_iter().fold(writer, Writer::simple_statement);
        match (start, condition, step) {
            (None, None, None) => self.text("for (;;)"),
            (None, Some(condition), None) => self.text("while (").expression(condition).text(")"),
            _ => {
                let opening = part(self.text("for ("), start).text("; ").list(condition.as_slice()).text("; ");
                part(opening, step).text(")")
            }
        }
    }

    /// A statement that has no body.
    pub fn simple_statement(self, stmt: &Stmt) -> Self {
        match stmt.kind {
            StmtKind::Expr(expr) => self.expression(expr),
            StmtKind::Delete(target) => self.text("delete ").expression(target),
            StmtKind::Print { formatted, arguments, target } => {
                self.text(if formatted { "printf" } else { "print" }).printed(arguments, target)
            }
            StmtKind::Break => self.text("break"),
            StmtKind::Continue => self.text("continue"),
            StmtKind::Next => self.text("next"),
            StmtKind::NextFile => self.text("nextfile"),
            StmtKind::Exit(None) => self.text("exit"),
            StmtKind::Exit(Some(status)) => self.text("exit ").enclosed(status),
            StmtKind::Return(None) => self.text("return"),
            StmtKind::Return(Some(value)) => self.text("return ").enclosed(value),
            _ => unreachable!("the statement has a body"),
        }
    }

    /// What follows `print` or `printf`.
    fn printed(self, arguments: Exprs, target: Option<(Channel, &Expr)>) -> Self {
        let needs_parentheses = target.is_some() || arguments.iter().any(|argument| looks_redirected(argument));
        let writer = match arguments {
            [] => self,
            [only] if target.is_some() && matches!(only.kind, ExprKind::Group(_)) => self.expression(only),
            _ if needs_parentheses => self.arguments(arguments),
            _ => self.text(" ").list(arguments),
        };
        match target {
            Some((channel, name)) => writer.text(" ").text(channel_sign(channel)).text(" ").enclosed(name),
            None => writer,
        }
    }
}
