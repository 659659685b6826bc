//! Finds what is likely to be wrong in a program that compiles. In doubt it says nothing.

use super::usage::{Use, calls, condition_of, mentions, parameters_of};
use super::variables::{self, Extent};
use crate::syntax::ast::{Expr, ExprKind, Exprs, Item, Stmt, StmtKind};
use crate::syntax::{
    Builtin, Diagnostic, NameIndex, Position, Session, Signature, Symbol, index_functions, undefined_function,
};
use crate::value::{Format, NumberSyntax, parse_prefix};
use foldhash::{HashMap, HashSet};

/// What a function does by itself, without the functions that it calls.
struct FunctionSummary {
    callees: Vec<Symbol>,
    /// The globals that it assigns.
    assigned: HashSet<Symbol>,
}

impl FunctionSummary {
    fn of(function: &Item) -> FunctionSummary {
        let writes = mentions(function).into_iter().filter(|mention| matches!(mention.how, Use::Write | Use::Fill));
        FunctionSummary {
            callees: calls(function.expressions()).map(|(name, _)| name).collect(),
            assigned: writes.map(|mention| mention.name).collect(),
        }
    }
}

struct Checker<'c, 's, 'a> {
    session: &'c Session<'s>,
    items: &'c [Item<'a>],
    functions: HashMap<Symbol, FunctionSummary>,
    /// The functions to suggest for an undefined one.
    function_index: NameIndex,
    /// The globals that at least one function assigns.
    assigned_in_functions: HashSet<Symbol>,
    /// The parameters of the item being checked.
    parameters: HashSet<Symbol>,
    findings: Vec<Diagnostic>,
}

/// `given` are the variables that the command line sets.
pub fn check(items: &[Item], session: &Session, given: &[&str]) -> Vec<Diagnostic> {
    let mut functions = HashMap::default();
    for item in items {
        if let Item::Function(function) = item {
            functions.insert(function.name, FunctionSummary::of(item));
        }
    }
    let mut checker = Checker {
        session,
        items,
        function_index: index_functions(functions.keys().map(|&name| session.interner.name(name))),
        assigned_in_functions: functions.values().flat_map(|function| &function.assigned).copied().collect(),
        functions,
        parameters: HashSet::default(),
        findings: Vec::new(),
    };
    checker.variables(given);
    for item in items {
        checker.parameters = parameters_of(item);
        checker.undefined_functions(item);
        item.patterns().into_iter().for_each(|pattern| checker.condition(pattern));
        item.body().descendants().for_each(|stmt| checker.statement(stmt));
        item.expressions().for_each(|expr| checker.expression(expr));
    }
    checker.findings.sort_by_key(|finding| finding.at.0);
    checker.findings
}

/// The word of a statement that control never gets past.
fn ending_word(stmt: &Stmt) -> Option<&'static str> {
    Some(match stmt.kind {
        StmtKind::Break => "break",
        StmtKind::Continue => "continue",
        StmtKind::Next => "next",
        StmtKind::NextFile => "nextfile",
        StmtKind::Exit(_) => "exit",
        StmtKind::Return(_) => "return",
        _ => return None,
    })
}

impl<'c, 'a> Checker<'c, '_, 'a> {
    fn report(&mut self, at: Position, message: String) {
        self.findings.push(Diagnostic::new(at, message));
    }

    fn name(&self, name: Symbol) -> &'c str {
        self.session.interner.name(name)
    }

    fn extent(&self) -> Extent {
        let called: HashSet<Symbol> = calls(self.items.iter().flat_map(Item::expressions)).map(|call| call.0).collect();
        let is_library = self.functions.keys().any(|name| !called.contains(name));
        let needs_library = called.iter().any(|&name| !self.is_defined(name));
        if is_library || needs_library { Extent::Part } else { Extent::Whole }
    }

    fn is_defined(&self, function: Symbol) -> bool {
        self.functions.contains_key(&function)
            || Signature::named(self.name(function), &self.session.extensions).is_some()
    }

    fn variables(&mut self, given: &[&str]) {
        let findings = variables::check(self.items, self.session, given, self.extent());
        self.findings.extend(findings);
    }

    fn undefined_functions(&mut self, item: &Item) {
        for (function, at) in calls(item.expressions()) {
            let name = self.name(function);
            if !self.is_defined(function) {
                self.report(at, undefined_function(name, &self.function_index));
            }
        }
    }

    /// An assignment in parentheses of its own, or of something computed, is taken to be meant.
    fn condition(&mut self, condition: &Expr) {
        let mut pending = vec![condition];
        while let Some(expr) = pending.pop() {
            match expr.kind {
                ExprKind::And(left, right) | ExprKind::Or(left, right) => pending.extend([left, right]),
                ExprKind::Assign { target, operator: None, value } if target != value => {
                    let mut first = value;
                    while let ExprKind::And(left, _) | ExprKind::Or(left, _) = first.kind {
                        first = left;
                    }
                    if matches!(
                        first.kind,
                        ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Variable(_) | ExprKind::Field(_)
                    ) {
                        self.report(expr.at, "this `=` assigns; to compare, write `==`".into());
                    }
                }
                _ => {}
            }
        }
    }

    fn statement(&mut self, stmt: &'a Stmt<'a>) {
        condition_of(stmt).into_iter().for_each(|condition| self.condition(condition));
        match stmt.kind {
            StmtKind::Print { formatted: true, arguments, .. } => self.format(arguments),
            StmtKind::Block(statements) => self.sequence(statements),
            StmtKind::Switch { cases, .. } => cases.iter().for_each(|case| self.sequence(case.body)),
            StmtKind::ForIn { variable, body, .. } => self.loop_variable(variable, body),
            StmtKind::Loop { step: Some(&Stmt { kind: StmtKind::Expr(step), .. }), body, .. } => {
                if let ExprKind::Step { target, .. } | ExprKind::Assign { target, .. } = step.kind {
                    self.loop_variable(target, body);
                }
            }
            _ => {}
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match expr.kind {
            ExprKind::Builtin(Builtin::Sprintf, arguments) => self.format(arguments),
            ExprKind::Conditional { condition, .. } => self.condition(condition.bare()),
            _ => {}
        }
    }

    /// A second jump, like a `break` after `exit`, does no harm.
    fn sequence(&mut self, statements: &[&Stmt]) {
        let Some((index, word)) =
            statements.iter().enumerate().find_map(|(index, stmt)| Some((index, ending_word(stmt)?)))
        else {
            return;
        };
        let does_something = |stmt: &&&Stmt| ending_word(stmt).is_none() && !matches!(stmt.kind, StmtKind::Block([]));
        if let Some(lost) = statements[index..].iter().find(does_something) {
            self.report(lost.at, format!("this can never run, because `{word}` comes before it"));
        }
    }

    fn format(&mut self, arguments: Exprs) {
        let Some((first, values)) = arguments.split_first() else { return };
        let ExprKind::Text(text) = first.bare().kind else { return };
        let format = match Format::parse(&self.session.interner.bytes(text)) {
            Ok(format) => format,
            Err(message) => return self.report(first.at, message),
        };
        let wanted = format.arguments().map(|(index, _)| index + 1).max().unwrap_or(0);
        if wanted != values.len() {
            let plural = if wanted == 1 { "" } else { "s" };
            self.report(
                first.at,
                format!("this format takes {wanted} argument{plural}, and is given {}", values.len()),
            );
        }
        for (index, letter) in format.arguments().filter(|(_, letter)| !b"sc".contains(letter)) {
            let Some(&&Expr { at, kind: ExprKind::Text(text) }) = values.get(index) else { continue };
            if parse_prefix(&self.session.interner.bytes(text), NumberSyntax::Decimal).is_none() {
                self.report(at, format!("`%{}` takes a number, and this string is none", char::from(letter)));
            }
        }
    }

    /// A function that the loop's body leads to, and that assigns the variable.
    fn changer_of(&self, variable: Symbol, body: &'a Stmt<'a>) -> Option<Symbol> {
        let mut pending: Vec<Symbol> = calls(body.expressions()).map(|call| call.0).collect();
        let mut seen = HashSet::default();
        while let Some(name) = pending.pop() {
            let Some(function) = self.functions.get(&name) else { continue };
            if !seen.insert(name) {
                continue;
            }
            if function.assigned.contains(&variable) {
                return Some(name);
            }
            pending.extend(&function.callees);
        }
        None
    }

    fn loop_variable(&mut self, variable: &Expr, body: &'a Stmt<'a>) {
        let ExprKind::Variable(symbol) = variable.kind else { return };
        if self.parameters.contains(&symbol) || !self.assigned_in_functions.contains(&symbol) {
            return;
        }
        if let Some(changer) = self.changer_of(symbol, body) {
            let (name, changer) = (self.name(symbol), self.name(changer));
            self.report(
                variable.at,
                format!("this loop calls `{changer}`, which changes `{name}` too; make `{name}` a parameter there"),
            );
        }
    }
}
