//! Classifies each mention of a global variable, for `--check`.
//!
//! A mention is a plain read unless the expression or statement around it gives it another [`UseKind`]. A mention of an
//! element counts as one of its array.

use crate::syntax::Parameter;
use crate::syntax::ast::{Expr, ExprKind, Item, Stmt, StmtKind};
use crate::syntax::{Builtin, Position, Symbol};
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub enum UseKind {
    Read,
    /// Read to see whether it has a value, as an option from `-v` is.
    Test,
    /// Set, with no use of its value.
    Write,
    /// Set by `for`, `getline`, `delete`, `sub`, or a `++` whose value is used. This counts as a read too, because the
    /// program may not need the new value.
    Update,
    /// Passed to a function, which may read it or fill it.
    Pass,
}

/// One occurrence of a global variable in the source.
#[derive(Clone, Copy)]
pub struct Mention {
    pub name: Symbol,
    pub at: Position,
    pub kind: UseKind,
}

/// The variable that an expression is, or is an element of.
fn base_variable<'a>(mut expr: &'a Expr<'a>) -> &'a Expr<'a> {
    while let ExprKind::Element { array: inner, .. } | ExprKind::Group(inner) = expr.kind {
        expr = inner;
    }
    expr
}

/// The condition of an `if` or a loop.
pub fn condition_of<'a>(stmt: &Stmt<'a>) -> Option<&'a Expr<'a>> {
    match stmt.kind {
        StmtKind::If { condition, .. } | StmtKind::Do { condition, .. } => Some(condition),
        StmtKind::Loop { condition, .. } => condition,
        StmtKind::Expr(_)
        | StmtKind::Block(_)
        | StmtKind::Print { .. }
        | StmtKind::ForIn { .. }
        | StmtKind::Switch { .. }
        | StmtKind::Delete(_)
        | StmtKind::Break
        | StmtKind::Continue
        | StmtKind::Next
        | StmtKind::NextFile
        | StmtKind::Exit(_)
        | StmtKind::Return(_) => None,
    }
}

/// The direct subexpressions that an expression does not simply read, and how it uses each.
fn non_read_children<'a>(expr: &'a Expr<'a>) -> Vec<(&'a Expr<'a>, UseKind)> {
    let is_constant = |expr: &Expr| matches!(expr.kind, ExprKind::Text(_) | ExprKind::Number(_));
    match expr.kind {
        ExprKind::Assign { lvalue, .. } => vec![(lvalue, UseKind::Write)],
        // The old value may be what the program wants, as in `!seen[$0]++`.
        ExprKind::Increment { lvalue, .. } => vec![(lvalue, UseKind::Update)],
        ExprKind::Getline { lvalue, .. } => Vec::from_iter(lvalue.map(|lvalue| (lvalue, UseKind::Update))),
        ExprKind::Call(_, arguments) | ExprKind::IndirectCall(_, arguments) => {
            arguments.iter().map(|&argument| (argument, UseKind::Pass)).collect()
        }
        ExprKind::Builtin(Builtin::Sub | Builtin::Gsub, &[_, _, lvalue]) => vec![(lvalue, UseKind::Update)],
        ExprKind::Builtin(builtin, arguments)
            if builtin.signature().parameter(0, arguments.len()) == Parameter::Any =>
        {
            arguments.iter().map(|&argument| (argument, UseKind::Test)).collect()
        }
        ExprKind::Builtin(builtin, arguments) => {
            let arrays = arguments
                .iter()
                .enumerate()
                .filter(|&(index, _)| builtin.signature().parameter(index, arguments.len()).is_array());
            arrays.map(|(_, &array)| (array, UseKind::Pass)).collect()
        }
        ExprKind::Not(operand) | ExprKind::Conditional { condition: operand, .. } => vec![(operand, UseKind::Test)],
        ExprKind::And(left, right) | ExprKind::Or(left, right) => vec![(left, UseKind::Test), (right, UseKind::Test)],
        ExprKind::Compare(_, left, right) if is_constant(right) => vec![(left, UseKind::Test)],
        ExprKind::Number(_)
        | ExprKind::Text(_)
        | ExprKind::Regex(_)
        | ExprKind::TypedRegex(_)
        | ExprKind::Variable(_)
        | ExprKind::Element { .. }
        | ExprKind::Field(_)
        | ExprKind::Column(_)
        | ExprKind::Group(_)
        | ExprKind::Arithmetic(..)
        | ExprKind::Negate(_)
        | ExprKind::Plus(_)
        | ExprKind::Concat(..)
        | ExprKind::Compare(..)
        | ExprKind::Match { .. }
        | ExprKind::In { .. } => Vec::new(),
    }
}

/// The expression that a statement does not simply read, if it has one, and how it uses it.
fn non_read_child<'a>(stmt: &'a Stmt<'a>) -> Option<(&'a Expr<'a>, UseKind)> {
    match stmt.kind {
        StmtKind::ForIn { variable, .. } | StmtKind::Delete(variable) => Some((variable, UseKind::Update)),
        // The statement `a[k]` is written to create the element.
        StmtKind::Expr(element @ Expr { kind: ExprKind::Element { .. }, .. }) => Some((element, UseKind::Write)),
        StmtKind::Expr(&Expr { kind: ExprKind::Increment { lvalue, .. }, .. }) => Some((lvalue, UseKind::Write)),
        _ => condition_of(stmt).map(|condition| (condition, UseKind::Test)),
    }
}

/// The parameters of a function. Any other item has none.
pub fn parameters_of(item: &Item) -> HashSet<Symbol> {
    match item {
        Item::Function(function) => function.parameters.iter().copied().collect(),
        Item::Phase(..) | Item::Rule(_) => HashSet::default(),
    }
}

/// Every mention of a global variable, in the order of the source.
pub fn mentions(item: &Item) -> Vec<Mention> {
    let parameters = parameters_of(item);
    let in_patterns = item.patterns().into_iter().map(|pattern| (pattern, UseKind::Test));
    let in_statements = item.body().descendants().filter_map(non_read_child);
    let in_expressions = item.expressions().flat_map(non_read_children);
    // Keyed by position. A later entry replaces an earlier one, so a statement overrides its expression.
    let mut kinds: HashMap<Position, UseKind> = HashMap::default();
    for (expr, kind) in in_expressions.chain(in_patterns).chain(in_statements) {
        let base = base_variable(expr);
        if let ExprKind::Variable(_) = base.kind {
            kinds.insert(base.at, kind);
        }
    }
    let mut mentions = Vec::new();
    for expr in item.expressions() {
        if let ExprKind::Variable(name) = expr.kind
            && !parameters.contains(&name)
        {
            let kind = kinds.get(&expr.at).copied().unwrap_or(UseKind::Read);
            mentions.push(Mention { name, at: expr.at, kind });
        }
    }
    mentions.sort_by_key(|mention| mention.at.0);
    mentions
}

/// The functions that some expressions call by name, and where.
pub fn calls<'a>(expressions: impl Iterator<Item = &'a Expr<'a>>) -> impl Iterator<Item = (Symbol, Position)> {
    expressions.filter_map(|expr| if let ExprKind::Call(name, _) = expr.kind { Some((name, expr.at)) } else { None })
}
