//! The syntax tree. Every node lives in one arena, and is dropped with it.

use super::builtin::Builtin;
use super::interner::Symbol;
use super::operator::{Operator, Relation};
use super::phase::Phase;
use super::source::{Diagnostic, Position};
use crate::io::Channel;
use bumpalo::Bump;

pub type Exprs<'a> = &'a [&'a Expr<'a>];

pub enum Item<'a> {
    Phase(Phase, &'a Stmt<'a>),
    Rule(Rule<'a>),
    Function(Function<'a>),
}

impl<'a> Item<'a> {
    pub fn body(&self) -> &'a Stmt<'a> {
        match *self {
            Item::Phase(_, body) | Item::Rule(Rule { action: body, .. }) | Item::Function(Function { body, .. }) => {
                body
            }
        }
    }

    pub fn patterns(&self) -> Vec<&'a Expr<'a>> {
        match *self {
            Item::Rule(Rule { pattern: Pattern::When(condition), .. }) => vec![condition],
            Item::Rule(Rule { pattern: Pattern::Range(first, last), .. }) => vec![first, last],
            _ => Vec::new(),
        }
    }

    /// Every expression within this item, in no particular order.
    pub fn expressions(&self) -> impl Iterator<Item = &'a Expr<'a>> + use<'a> {
        self.patterns().into_iter().flat_map(Expr::descendants).chain(self.body().expressions())
    }
}

#[derive(Clone, Copy)]
pub struct Rule<'a> {
    pub pattern: Pattern<'a>,
    pub action: &'a Stmt<'a>,
}

#[derive(Clone, Copy)]
pub enum Pattern<'a> {
    Always,
    When(&'a Expr<'a>),
    Range(&'a Expr<'a>, &'a Expr<'a>),
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub at: Position,
    pub name: Symbol,
    pub parameters: &'a [Symbol],
    pub body: &'a Stmt<'a>,
}

#[derive(Clone, Copy)]
pub struct Stmt<'a> {
    pub at: Position,
    pub kind: StmtKind<'a>,
}

#[derive(Clone, Copy)]
pub enum StmtKind<'a> {
    Expr(&'a Expr<'a>),
    Block(&'a [&'a Stmt<'a>]),
    Print {
        formatted: bool,
        arguments: Exprs<'a>,
        target: Option<(Channel, &'a Expr<'a>)>,
    },
    If {
        condition: &'a Expr<'a>,
        then: &'a Stmt<'a>,
        otherwise: Option<&'a Stmt<'a>>,
    },
    /// `for (;;)` and `while`.
    Loop {
        start: Option<&'a Stmt<'a>>,
        condition: Option<&'a Expr<'a>>,
        step: Option<&'a Stmt<'a>>,
        body: &'a Stmt<'a>,
    },
    Do {
        body: &'a Stmt<'a>,
        condition: &'a Expr<'a>,
    },
    ForIn {
        variable: &'a Expr<'a>,
        array: &'a Expr<'a>,
        body: &'a Stmt<'a>,
    },
    Switch {
        subject: &'a Expr<'a>,
        cases: &'a [Case<'a>],
    },
    /// Of a whole array, or of an element.
    Delete(&'a Expr<'a>),
    Break,
    Continue,
    Next,
    NextFile,
    Exit(Option<&'a Expr<'a>>),
    Return(Option<&'a Expr<'a>>),
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub at: Position,
    /// `None` for `default`.
    pub label: Option<&'a Expr<'a>>,
    pub body: &'a [&'a Stmt<'a>],
}

#[derive(Clone, Copy)]
pub struct Expr<'a> {
    pub at: Position,
    pub kind: ExprKind<'a>,
}

/// Two expressions are equal if they are written the same, wherever they stand.
impl PartialEq for Expr<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum ExprKind<'a> {
    Number(f64),
    Text(Symbol),
    Regex(Symbol),
    TypedRegex(Symbol),
    Variable(Symbol),
    /// `array` is a variable, or itself an element.
    Element {
        array: &'a Expr<'a>,
        subscripts: Exprs<'a>,
    },
    Field(&'a Expr<'a>),
    /// `@name`
    Column(&'a Expr<'a>),
    Group(&'a Expr<'a>),
    Assign {
        target: &'a Expr<'a>,
        operator: Option<Operator>,
        value: &'a Expr<'a>,
    },
    /// `++` or `--`.
    Step {
        target: &'a Expr<'a>,
        by: i8,
        prefix: bool,
    },
    Arithmetic(Operator, &'a Expr<'a>, &'a Expr<'a>),
    Negate(&'a Expr<'a>),
    Plus(&'a Expr<'a>),
    Concat(&'a Expr<'a>, &'a Expr<'a>),
    Compare(Relation, &'a Expr<'a>, &'a Expr<'a>),
    Match {
        negated: bool,
        subject: &'a Expr<'a>,
        pattern: &'a Expr<'a>,
    },
    In {
        subscripts: Exprs<'a>,
        array: &'a Expr<'a>,
    },
    Not(&'a Expr<'a>),
    And(&'a Expr<'a>, &'a Expr<'a>),
    Or(&'a Expr<'a>, &'a Expr<'a>),
    Conditional {
        condition: &'a Expr<'a>,
        then: &'a Expr<'a>,
        otherwise: &'a Expr<'a>,
    },
    Call(Symbol, Exprs<'a>),
    IndirectCall(&'a Expr<'a>, Exprs<'a>),
    Builtin(Builtin, Exprs<'a>),
    Getline {
        source: Option<(Channel, &'a Expr<'a>)>,
        target: Option<&'a Expr<'a>>,
    },
}

impl<'a> Expr<'a> {
    /// The expression without its parentheses.
    pub fn bare(&self) -> &Expr<'a> {
        let mut expr = self;
        while let ExprKind::Group(inner) = expr.kind {
            expr = inner;
        }
        expr
    }

    pub fn is_lvalue(&self) -> bool {
        matches!(self.kind, ExprKind::Variable(_) | ExprKind::Element { .. } | ExprKind::Field(_) | ExprKind::Column(_))
    }

    /// Whether this is `$0`.
    pub fn is_record(&self) -> bool {
        matches!(self.bare().kind, ExprKind::Field(index) if index.bare().kind == ExprKind::Number(0.0))
    }

    /// Whether it assigns nothing and calls none of the program's functions. A large one is taken not to be simple.
    pub fn is_simple(&self) -> bool {
        use Builtin::{Asort, Asorti, Gsub, Match, Patsplit, Split, Sub};
        self.descendants().enumerate().all(|(count, expr)| match expr.kind {
            _ if count > 64 => false,
            ExprKind::Assign { .. } | ExprKind::Step { .. } | ExprKind::Getline { .. } => false,
            ExprKind::Call(..) | ExprKind::IndirectCall(..) => false,
            ExprKind::Builtin(builtin, _) => !matches!(builtin, Sub | Gsub | Match | Split | Patsplit | Asort | Asorti),
            _ => true,
        })
    }

    /// The parts of a concatenation, in order. Any other expression is its one part.
    pub fn concatenated(&'a self) -> Vec<&'a Expr<'a>> {
        let (mut first, mut parts) = (self, Vec::new());
        while let ExprKind::Concat(left, right) = first.kind {
            parts.push(right);
            first = left;
        }
        parts.push(first);
        parts.reverse();
        parts
    }

    /// The expressions directly inside this one.
    pub fn children(&self) -> Vec<&'a Expr<'a>> {
        use ExprKind::*;
        match self.kind {
            Number(_) | Text(_) | Regex(_) | TypedRegex(_) | Variable(_) => vec![],
            Field(a) | Column(a) | Group(a) | Negate(a) | Plus(a) | Not(a) | Step { target: a, .. } => vec![a],
            Arithmetic(_, a, b) | Concat(a, b) | Compare(_, a, b) | And(a, b) | Or(a, b) => vec![a, b],
            Assign { value: a, target: b, .. } | Match { subject: a, pattern: b, .. } => vec![a, b],
            Conditional { condition, then, otherwise } => vec![condition, then, otherwise],
            Element { array: first, subscripts: rest } | IndirectCall(first, rest) => [&[first], rest].concat(),
            In { subscripts, array } => [subscripts, &[array]].concat(),
            Call(_, arguments) | Builtin(_, arguments) => arguments.to_vec(),
            Getline { source, target } => source.map(|source| source.1).into_iter().chain(target).collect(),
        }
    }

    /// This expression and all within it, without recursion.
    pub fn descendants(&'a self) -> impl Iterator<Item = &'a Expr<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|expr| pending.extend(expr.children())))
    }
}

impl<'a> Stmt<'a> {
    /// The expressions and the statements directly inside this one.
    pub fn children(&self) -> (Vec<&'a Expr<'a>>, Vec<&'a Stmt<'a>>) {
        use StmtKind::*;
        match self.kind {
            Expr(expr) | Delete(expr) => (vec![expr], vec![]),
            Block(body) => (vec![], body.to_vec()),
            Print { arguments, target, .. } => {
                (target.iter().map(|target| &target.1).chain(arguments).copied().collect(), vec![])
            }
            If { condition, then, otherwise } => (vec![condition], [then].into_iter().chain(otherwise).collect()),
            Loop { start, condition, step, body } => {
                (Vec::from_iter(condition), [start, Some(body), step].into_iter().flatten().collect())
            }
            Do { body, condition } => (vec![condition], vec![body]),
            ForIn { variable, array, body } => (vec![variable, array], vec![body]),
            Switch { subject, cases } => (vec![subject], cases.iter().flat_map(|case| case.body).copied().collect()),
            Exit(value) | Return(value) => (Vec::from_iter(value), vec![]),
            Break | Continue | Next | NextFile => (vec![], vec![]),
        }
    }

    /// This statement and all within it, without recursion.
    pub fn descendants(&'a self) -> impl Iterator<Item = &'a Stmt<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|stmt| pending.extend(stmt.children().1)))
    }

    /// Every expression within this statement.
    pub fn expressions(&'a self) -> impl Iterator<Item = &'a Expr<'a>> {
        self.descendants().flat_map(|stmt| stmt.children().0).flat_map(Expr::descendants)
    }
}

/// What the grammar's actions build nodes with.
#[derive(Clone, Copy)]
pub struct Builder<'a>(pub &'a Bump);

impl<'a> Builder<'a> {
    pub fn expr(self, at: Position, kind: ExprKind<'a>) -> &'a Expr<'a> {
        self.0.alloc(Expr { at, kind })
    }

    pub fn stmt(self, at: Position, kind: StmtKind<'a>) -> &'a Stmt<'a> {
        self.0.alloc(Stmt { at, kind })
    }

    pub fn list<T: Copy>(self, items: Vec<T>) -> &'a [T] {
        self.0.alloc_slice_copy(&items)
    }

    /// The action of a rule that has none.
    pub fn print_record(self, at: Position) -> &'a Stmt<'a> {
        self.stmt(at, StmtKind::Print { formatted: false, arguments: &[], target: None })
    }

    /// `for (k in a)`, whose header was parsed as the expression that it looks like.
    pub fn for_in(self, header: &'a Expr<'a>, body: &'a Stmt<'a>) -> Result<StmtKind<'a>, Diagnostic> {
        match header.kind {
            ExprKind::In { subscripts: &[variable @ Expr { kind: ExprKind::Variable(_), .. }], array } => {
                Ok(StmtKind::ForIn { variable, array, body })
            }
            _ => Err(Diagnostic::new(header.at, "expected `for (name in array)` or `for (start; condition; step)`")),
        }
    }

    fn step_under_sign(self, expr: &'a Expr<'a>, by: i8, signs: usize) -> Option<&'a Expr<'a>> {
        let kind = match expr.kind {
            ExprKind::Negate(inner) if signs < 8 => ExprKind::Negate(self.step_under_sign(inner, by, signs + 1)?),
            ExprKind::Plus(inner) if signs < 8 => ExprKind::Plus(self.step_under_sign(inner, by, signs + 1)?),
            _ if signs > 0 && expr.is_lvalue() => ExprKind::Step { target: expr, by, prefix: false },
            _ => return None,
        };
        Some(self.expr(expr.at, kind))
    }

    /// `x++`. With two operators, as in `$$i++++`, the first belongs to the field's index.
    pub fn postfix(self, target: &'a Expr<'a>, first: i8, second: Option<i8>) -> Result<&'a Expr<'a>, Diagnostic> {
        let step = |target: &'a Expr<'a>, by| self.expr(target.at, ExprKind::Step { target, by, prefix: false });
        match (target.kind, second) {
            // In `$-i++`, the sign ends the field's index no sooner than `++` does.
            (ExprKind::Field(index), None) if let Some(index) = self.step_under_sign(index, first, 0) => {
                Ok(self.expr(target.at, ExprKind::Field(index)))
            }
            // As in gawk, `$$i++` steps `$i`.
            (ExprKind::Field(index), None) if matches!(index.kind, ExprKind::Field(_)) => {
                Ok(self.expr(target.at, ExprKind::Field(step(index, first))))
            }
            (_, None) => Ok(step(target, first)),
            (ExprKind::Field(index), Some(second)) if index.is_lvalue() => {
                Ok(step(self.expr(target.at, ExprKind::Field(step(index, first))), second))
            }
            _ => Err(Diagnostic::new(target.at, "`++` and `--` need a variable, a field or an array element")),
        }
    }
}
