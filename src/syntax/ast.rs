//! The abstract syntax tree. A program is a list of [`Item`]s, which hold [`Stmt`]s and [`Expr`]s.
//!
//! All nodes are allocated in one arena, so they refer to each other by plain references and are freed together. The
//! tree keeps parentheses, for the formatter. A chain such as `a + b + ...` makes it arbitrarily deep, so the
//! traversals here use a worklist instead of recursion.

use super::functions::Builtin;
use super::interner::Symbol;
use super::operator::{Operator, Relation};
use super::phase::Phase;
use super::source::Position;
use crate::io::Channel;

pub type Exprs<'a> = &'a [&'a Expr<'a>];

/// A top-level part of a program.
pub enum Item<'a> {
    /// A BEGIN, END, BEGINFILE or ENDFILE block.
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

    /// The expressions of a rule's pattern: none, one, or the two ends of a range.
    pub fn patterns(&self) -> Vec<&'a Expr<'a>> {
        match *self {
            Item::Rule(Rule { pattern: Pattern::When(condition), .. }) => vec![condition],
            Item::Rule(Rule { pattern: Pattern::Range(first, last), .. }) => vec![first, last],
            Item::Rule(Rule { pattern: Pattern::Always, .. }) | Item::Phase(..) | Item::Function(_) => Vec::new(),
        }
    }

    /// Every expression within this item, in no particular order.
    pub fn expressions(&self) -> impl Iterator<Item = &'a Expr<'a>> + use<'a> {
        self.patterns().into_iter().flat_map(Expr::descendants).chain(self.body().expressions())
    }
}

/// A pattern and its action, which run for each record.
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
        /// True for `printf`.
        formatted: bool,
        arguments: Exprs<'a>,
        /// The kind of redirection, and the name of its file or command.
        redirection: Option<(Channel, &'a Expr<'a>)>,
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
    /// `delete` of a whole array or of one element.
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
    /// `/regex/`
    Regex(Symbol),
    /// `@/regex/`
    TypedRegex(Symbol),
    Variable(Symbol),
    /// `array[subscripts]`. `array` is a variable, or an element for an array of arrays.
    Element {
        array: &'a Expr<'a>,
        subscripts: Exprs<'a>,
    },
    /// `$index`
    Field(&'a Expr<'a>),
    /// `@"name"` or `@(name)`: the field in the column of that name.
    Column(&'a Expr<'a>),
    /// An expression in parentheses.
    Group(&'a Expr<'a>),
    Assign {
        lvalue: &'a Expr<'a>,
        /// The `+` of `+=`. `None` for a plain `=`.
        operator: Option<Operator>,
        value: &'a Expr<'a>,
    },
    /// `++` or `--`.
    Increment {
        lvalue: &'a Expr<'a>,
        /// 1 or -1.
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
    /// `@variable(arguments)`
    IndirectCall(&'a Expr<'a>, Exprs<'a>),
    Builtin(Builtin, Exprs<'a>),
    Getline {
        redirection: Option<(Channel, &'a Expr<'a>)>,
        lvalue: Option<&'a Expr<'a>>,
    },
}

impl<'a> Expr<'a> {
    /// The expression without its parentheses.
    pub fn without_parens(&self) -> &Expr<'a> {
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
        matches!(self.without_parens().kind, ExprKind::Field(index) if index.without_parens().kind == ExprKind::Number(0.0))
    }

    /// True if evaluating the expression assigns no variable and calls no function that could. The answer for a large
    /// expression is false, which is always safe and bounds the cost.
    pub fn has_no_assignment_or_call(&self) -> bool {
        const MAX_NODES: usize = 65;
        self.descendants().enumerate().all(|(index, expr)| index < MAX_NODES && !expr.may_assign())
    }

    /// True if this node itself, apart from its children, may assign a variable.
    fn may_assign(&self) -> bool {
        use ExprKind::*;
        match self.kind {
            Assign { .. } | Increment { .. } | Getline { .. } | Call(..) | IndirectCall(..) => true,
            Builtin(builtin, _) => builtin.signature().writes_an_argument(),
            Number(_)
            | Text(_)
            | Regex(_)
            | TypedRegex(_)
            | Variable(_)
            | Element { .. }
            | Field(_)
            | Column(_)
            | Group(_)
            | Arithmetic(..)
            | Negate(_)
            | Plus(_)
            | Concat(..)
            | Compare(..)
            | Match { .. }
            | In { .. }
            | Not(_)
            | And(..)
            | Or(..)
            | Conditional { .. } => false,
        }
    }

    /// The parts of a concatenation, in order. Any other expression is its one part.
    pub fn concat_parts(&'a self) -> Vec<&'a Expr<'a>> {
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
            Field(a) | Column(a) | Group(a) | Negate(a) | Plus(a) | Not(a) | Increment { lvalue: a, .. } => vec![a],
            Arithmetic(_, a, b) | Concat(a, b) | Compare(_, a, b) | And(a, b) | Or(a, b) => vec![a, b],
            Assign { value: a, lvalue: b, .. } | Match { subject: a, pattern: b, .. } => vec![a, b],
            Conditional { condition, then, otherwise } => vec![condition, then, otherwise],
            Element { array: first, subscripts: rest } | IndirectCall(first, rest) => [&[first], rest].concat(),
            In { subscripts, array } => [subscripts, &[array]].concat(),
            Call(_, arguments) | Builtin(_, arguments) => arguments.to_vec(),
            Getline { redirection, lvalue } => redirection.map(|(_, name)| name).into_iter().chain(lvalue).collect(),
        }
    }

    /// This expression and all within it, without recursion.
    pub fn descendants(&'a self) -> impl Iterator<Item = &'a Expr<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            pending.extend(expr.children());
            Some(expr)
        })
    }
}

impl<'a> Stmt<'a> {
    /// The expressions and the statements directly inside this one.
    pub fn children(&self) -> (Vec<&'a Expr<'a>>, Vec<&'a Stmt<'a>>) {
        use StmtKind::*;
        match self.kind {
            Expr(expr) | Delete(expr) => (vec![expr], vec![]),
            Block(body) => (vec![], body.to_vec()),
            Print { arguments, redirection, .. } => {
                let name = redirection.map(|(_, name)| name);
                (name.into_iter().chain(arguments.iter().copied()).collect(), vec![])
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
        std::iter::from_fn(move || {
            let stmt = pending.pop()?;
            let (_, statements) = stmt.children();
            pending.extend(statements);
            Some(stmt)
        })
    }

    /// Every expression within this statement.
    pub fn expressions(&'a self) -> impl Iterator<Item = &'a Expr<'a>> {
        self.descendants().flat_map(|stmt| stmt.children().0).flat_map(Expr::descendants)
    }
}
