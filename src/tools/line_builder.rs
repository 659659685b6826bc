//! Turns expressions and simple statements back into text, for the formatter, spaced as gawk spaces them.
//!
//! Each method of [`LineBuilder`] appends to the line and returns the builder, so that calls chain. The AST keeps the
//! source's parentheses, so precedence need not be worked out.

use crate::config::Language;
use crate::io::Channel;
use crate::syntax::ast::{Expr, ExprKind, Exprs, Stmt, StmtKind};
use crate::syntax::{Builtin, Operator, Relation, Session, Symbol, TRANSLATE, is_reserved};
use crate::sys::stack;
use crate::value::escape::escaped;
use crate::value::lossy;

/// The text of one line, as far as it has been built.
pub struct LineBuilder<'w, 's> {
    session: &'w Session<'s>,
    /// The namespace that the text will stand in.
    namespace: Option<&'w [u8]>,
    out: Vec<u8>,
}

fn operator_text(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::Power => "^",
    }
}

fn relation_text(relation: Relation) -> &'static str {
    match relation {
        Relation::Greater => ">",
        Relation::Less => "<",
        Relation::NotEqual => "!=",
        Relation::Equal => "==",
        Relation::GreaterOrEqual => ">=",
        Relation::LessOrEqual => "<=",
    }
}

fn channel_text(channel: Channel) -> &'static str {
    match channel {
        Channel::WriteFile => ">",
        Channel::AppendFile => ">>",
        Channel::WriteCommand | Channel::ReadCommand => "|",
        Channel::ReadFile => "<",
        Channel::Coprocess => "|&",
    }
}

/// Whether an expression's outermost operator is binary or ternary.
fn is_compound(expr: &Expr) -> bool {
    use ExprKind::*;
    match expr.kind {
        Assign { .. }
        | Arithmetic(..)
        | Concat(..)
        | Compare(..)
        | Match { .. }
        | In { .. }
        | And(..)
        | Or(..)
        | Conditional { .. } => true,
        Number(_)
        | Text(_)
        | Regex(_)
        | TypedRegex(_)
        | Variable(_)
        | Element { .. }
        | Field(_)
        | Column(_)
        | Group(_)
        | Increment { .. }
        | Negate(_)
        | Plus(_)
        | Not(_)
        | Call(..)
        | IndirectCall(..)
        | Builtin(..)
        | Getline { .. } => false,
    }
}

/// Whether an expression has a `>` or a `|` that `print` would take for a redirection.
fn looks_redirected(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Compare(Relation::Greater, ..) => return true,
            ExprKind::Getline { redirection: Some((channel, _)), .. } if channel.is_command() => return true,
            // Brackets protect what they enclose.
            ExprKind::Group(_) | ExprKind::Call(..) | ExprKind::IndirectCall(..) | ExprKind::Builtin(..) => {}
            ExprKind::Element { .. } => {}
            _ => pending.extend(expr.children()),
        }
    }
    false
}

impl<'w, 's> LineBuilder<'w, 's> {
    /// Starts a line with the text `start`.
    pub fn new(session: &'w Session<'s>, namespace: Option<&'w [u8]>, start: &str) -> Self {
        LineBuilder { session, namespace, out: start.into() }
    }

    pub fn finish(self) -> Vec<u8> {
        self.out
    }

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

    /// Appends expressions, separated by commas.
    pub fn list(mut self, list: Exprs) -> Self {
        for (index, expr) in list.iter().enumerate() {
            self = self.text(if index > 0 { ", " } else { "" }).expression(expr);
        }
        self
    }

    /// Appends a list in parentheses.
    fn arguments(self, list: Exprs) -> Self {
        self.text("(").list(list).text(")")
    }

    fn parenthesized_if_compound(self, expr: &Expr) -> Self {
        if is_compound(expr) { self.arguments(&[expr]) } else { self.expression(expr) }
    }

    fn binary(self, left: &Expr, sign: &str, right: &Expr) -> Self {
        self.expression(left).text(" ").text(sign).text(" ").expression(right)
    }

    /// Appends a comparison. A `getline` on the left gets parentheses, because `getline x == 0` is hard to read.
    fn comparison(self, left: &Expr, sign: &str, right: &Expr) -> Self {
        let is_getline = matches!(left.kind, ExprKind::Getline { .. });
        let start = if is_getline { self.arguments(&[left]) } else { self.expression(left) };
        start.text(" ").text(sign).text(" ").expression(right)
    }

    /// Appends a unary sign and its operand. Two equal signs get a space between them, so as not to read as `--` or
    /// `++`.
    fn signed(self, sign: &str, operand: &Expr) -> Self {
        let start = self.out.len() + sign.len();
        let mut line = self.text(sign).expression(operand);
        if line.out[start..].starts_with(sign.as_bytes()) {
            line.out.insert(start, b' ');
        }
        line
    }

    fn delimited(self, start: &str, bytes: &[u8], end: &str) -> Self {
        self.text(start).bytes(bytes).text(end)
    }

    pub fn expression(self, expr: &Expr) -> Self {
        stack::ensure_headroom(|| self.expression_unguarded(expr))
    }

    /// The body of `expression`, without its guard against stack overflow.
    fn expression_unguarded(self, expr: &Expr) -> Self {
        let Session { interner, sources, language, .. } = self.session;
        let increment = |by: i8| if by > 0 { "++" } else { "--" };
        match expr.kind {
            ExprKind::Number(_) => self.bytes(&sources.number_spelling(expr.at, *language)),
            ExprKind::Text(text) => self.delimited("\"", &escaped(&interner.bytes(text)), "\""),
            ExprKind::Regex(text) => self.delimited("/", &interner.bytes(text), "/"),
            ExprKind::TypedRegex(text) => self.delimited("@/", &interner.bytes(text), "/"),
            ExprKind::Variable(name) => self.name(name),
            ExprKind::Element { array, subscripts } => self.expression(array).text("[").list(subscripts).text("]"),
            ExprKind::Field(index) => self.text("$").expression(index),
            ExprKind::Column(name) => self.text("@").expression(name),
            ExprKind::Group(inner) => self.arguments(&[inner]),
            ExprKind::Assign { lvalue, operator, value } => {
                self.binary(lvalue, &format!("{}=", operator.map_or("", operator_text)), value)
            }
            ExprKind::Increment { lvalue, by, prefix: true } => self.text(increment(by)).expression(lvalue),
            ExprKind::Increment { lvalue, by, prefix: false } => self.expression(lvalue).text(increment(by)),
            ExprKind::Arithmetic(operator, left, right) => self.binary(left, operator_text(operator), right),
            ExprKind::Negate(operand) => self.signed("-", operand),
            ExprKind::Plus(operand) => self.signed("+", operand),
            ExprKind::Concat(left, right) => self.expression(left).text(" ").expression(right),
            ExprKind::Compare(relation, left, right) => self.comparison(left, relation_text(relation), right),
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
            ExprKind::Getline { redirection, lvalue } => self.getline(redirection, lvalue),
        }
    }

    /// Appends a built-in function's name, as `awk::name` if the current namespace shadows it.
    fn builtin(self, builtin: Builtin) -> Self {
        let own_name = self.namespace.map(|space| format!("{}::{}", lossy(space), builtin.name()));
        let is_shadowed = own_name.is_some_and(|name| self.session.interner.find(&name).is_some());
        self.text(if is_shadowed { "awk::" } else { "" }).text(builtin.name())
    }

    fn getline(mut self, redirection: Option<(Channel, &Expr)>, lvalue: Option<&Expr>) -> Self {
        if let Some((channel, command)) = redirection
            && channel.is_command()
        {
            self = self.parenthesized_if_compound(command).text(" ").text(channel_text(channel)).text(" ");
        }
        self = self.text("getline");
        if let Some(lvalue) = lvalue {
            self = self.text(" ").expression(lvalue);
        }
        match redirection {
            Some((Channel::ReadFile, file)) => self.text(" < ").expression(file),
            _ => self,
        }
    }

    /// Appends `for (start; condition; step)`, or `while (condition)` if the loop has only a condition.
    pub fn loop_header(self, start: Option<&Stmt>, condition: Option<&Expr>, step: Option<&Stmt>) -> Self {
        let part = |line: Self, stmt: Option<&Stmt>| match stmt {
            Some(stmt) => line.simple_statement(stmt),
            None => line,
        };
        match (start, condition, step) {
            (None, None, None) => self.text("for (;;)"),
            (None, Some(condition), None) => self.text("while (").expression(condition).text(")"),
            _ => {
                let opening = part(self.text("for ("), start).text("; ").list(condition.as_slice()).text("; ");
                part(opening, step).text(")")
            }
        }
    }

    /// Appends a statement that has no body.
    pub fn simple_statement(self, stmt: &Stmt) -> Self {
        match stmt.kind {
            StmtKind::Expr(expr) => self.expression(expr),
            StmtKind::Delete(lvalue) => self.text("delete ").expression(lvalue),
            StmtKind::Print { formatted, arguments, redirection } => {
                self.text(if formatted { "printf" } else { "print" }).print_arguments(arguments, redirection)
            }
            StmtKind::Break => self.text("break"),
            StmtKind::Continue => self.text("continue"),
            StmtKind::Next => self.text("next"),
            StmtKind::NextFile => self.text("nextfile"),
            StmtKind::Exit(None) => self.text("exit"),
            StmtKind::Exit(Some(status)) => self.text("exit ").parenthesized_if_compound(status),
            StmtKind::Return(None) => self.text("return"),
            StmtKind::Return(Some(value)) => self.text("return ").parenthesized_if_compound(value),
            StmtKind::Block(_)
            | StmtKind::If { .. }
            | StmtKind::Loop { .. }
            | StmtKind::Do { .. }
            | StmtKind::ForIn { .. }
            | StmtKind::Switch { .. } => unreachable!("the statement has a body"),
        }
    }

    /// Appends the arguments and the redirection of a `print` or `printf`.
    fn print_arguments(self, arguments: Exprs, redirection: Option<(Channel, &Expr)>) -> Self {
        let needs_parentheses = redirection.is_some() || arguments.iter().any(|argument| looks_redirected(argument));
        let line = match arguments {
            [] => self,
            [only] if redirection.is_some() && matches!(only.kind, ExprKind::Group(_)) => self.expression(only),
            _ if needs_parentheses => self.arguments(arguments),
            _ => self.text(" ").list(arguments),
        };
        match redirection {
            Some((channel, name)) => {
                line.text(" ").text(channel_text(channel)).text(" ").parenthesized_if_compound(name)
            }
            None => line,
        }
    }
}
