//! How each item of a program uses the global variables, and which functions it calls.

use crate::syntax::ast::{Expr, ExprKind, Item, Stmt, StmtKind};
use crate::syntax::{Builtin, Position, Symbol};
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    /// It is read to see whether it has been set, as an option from `-v` is.
    Test,
    Write,
    /// A loop or `getline` sets it, whether it is needed or not.
    Fill,
    /// It is passed to a function, which may read it or fill it.
    Lend,
}

#[derive(Clone, Copy)]
pub struct Mention {
    pub name: Symbol,
    pub at: Position,
    pub how: Use,
}

/// The variable that an expression is, or is an element of.
fn root<'a>(mut expr: &'a Expr<'a>) -> &'a Expr<'a> {
    while let ExprKind::Element { array: inner, .. } | ExprKind::Group(inner) = expr.kind {
        expr = inner;
    }
    expr
}

/// The conditions that a statement itself has.
pub fn condition_of<'a>(stmt: &Stmt<'a>) -> Option<&'a Expr<'a>> {
    match stmt.kind {
        StmtKind::If { condition, .. } | StmtKind::Do { condition, .. } => Some(condition),
        StmtKind::Loop { condition, .. } => condition,
        _ => None,
    }
}

/// The operands of an expression that are not simply read.
fn special_operands<'a>(expr: &'a Expr<'a>) -> Vec<(&'a Expr<'a>, Use)> {
    let is_constant = |expr: &Expr| matches!(expr.kind, ExprKind::Text(_) | ExprKind::Number(_));
    match expr.kind {
        ExprKind::Assign { target, .. } => vec![(target, Use::Write)],
        // Its value may be what counts, as in `!seen[$0]++`.
        ExprKind::Step { target, .. } => vec![(target, Use::Fill)],
        ExprKind::Getline { target, .. } => Vec::from_iter(target.map(|target| (target, Use::Fill))),
        ExprKind::Call(_, arguments) | ExprKind::IndirectCall(_, arguments) => {
            arguments.iter().map(|&it| (it, Use::Lend)).collect()
        }
        ExprKind::Builtin(Builtin::Sub | Builtin::Gsub, &[_, _, target]) => vec![(target, Use::Fill)],
        ExprKind::Builtin(builtin, arguments) if builtin.takes_anything() => {
            arguments.iter().map(|&it| (it, Use::Test)).collect()
        }
        ExprKind::Builtin(builtin, arguments) => {
            let arrays = arguments.iter().enumerate().filter(|&(index, _)| builtin.takes_array(index));
            arrays.map(|(_, &array)| (array, Use::Lend)).collect()
        }
        ExprKind::Not(operand) | ExprKind::Conditional { condition: operand, .. } => vec![(operand, Use::Test)],
        ExprKind::And(left, right) | ExprKind::Or(left, right) => vec![(left, Use::Test), (right, Use::Test)],
        ExprKind::Compare(_, left, right) if is_constant(right) => vec![(left, Use::Test)],
        _ => Vec::new(),
    }
}

fn special_parts<'a>(stmt: &'a Stmt<'a>) -> Option<(&'a Expr<'a>, Use)> {
    match stmt.kind {
        StmtKind::ForIn { variable, .. } | StmtKind::Delete(variable) => Some((variable, Use::Fill)),
        // A bare element is there to be created.
        StmtKind::Expr(element @ Expr { kind: ExprKind::Element { .. }, .. }) => Some((element, Use::Write)),
        StmtKind::Expr(&Expr { kind: ExprKind::Step { target, .. }, .. }) => Some((target, Use::Write)),
        _ => condition_of(stmt).map(|condition| (condition, Use::Test)),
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
    let in_patterns = item.patterns().into_iter().map(|pattern| (pattern, Use::Test));
    let in_statements = item.body().descendants().filter_map(special_parts);
    let special = item.expressions().flat_map(special_operands).chain(in_patterns).chain(in_statements);
    let uses: HashMap<*const Expr, Use> = special.map(|(expr, how)| (std::ptr::from_ref(root(expr)), how)).collect();
    let mention = |expr: &Expr| match expr.kind {
        ExprKind::Variable(name) if !parameters.contains(&name) => Some(Mention {
            name,
            at: expr.at,
            how: uses.get(&std::ptr::from_ref(expr).cast()).copied().unwrap_or(Use::Read),
        }),
        _ => None,
    };
    let mut mentions: Vec<Mention> = item.expressions().filter_map(mention).collect();
    mentions.sort_by_key(|mention| mention.at.0);
    mentions
}

/// The functions that some expressions call by name, and where.
pub fn calls<'a>(expressions: impl Iterator<Item = &'a Expr<'a>>) -> impl Iterator<Item = (Symbol, Position)> {
    expressions.filter_map(|expr| if let ExprKind::Call(name, _) = expr.kind { Some((name, expr.at)) } else { None })
}
