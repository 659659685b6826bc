//! `--check`: finds likely mistakes in a program that compiles.
//!
//! The [`Checker`] walks the AST once. It looks for undefined functions, `=` in a condition, unreachable statements,
//! formats that do not fit their arguments, and loop variables that a called function changes. `variables` adds the
//! unset and unused variables. A check stays silent when the code may be deliberate.

use super::usage::{UseKind, calls, condition_of, mentions, parameters_of};
use super::variables::{self, Completeness};
use crate::syntax::ast::{Expr, ExprKind, Exprs, Item, Stmt, StmtKind};
use crate::syntax::{
    Builtin, Diagnostic, External, NameIndex, Position, Session, Symbol, index_functions, undefined_function,
};
use crate::value::{NumberSyntax, PrintfFormat, parse_prefix};
use foldhash::{HashMap, HashSet};

/// What a function does by itself, without the functions that it calls.
struct FunctionSummary {
    callees: Vec<Symbol>,
    /// The globals that it assigns.
    assigned: HashSet<Symbol>,
}

impl FunctionSummary {
    fn of(function: &Item) -> FunctionSummary {
        let writes =
            mentions(function).into_iter().filter(|mention| matches!(mention.kind, UseKind::Write | UseKind::Update));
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

/// Returns the findings in source order.
pub fn check(items: &[Item], session: &Session, assigned_on_command_line: &[&str]) -> Vec<Diagnostic> {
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
    checker.check_variables(assigned_on_command_line);
    for item in items {
        checker.parameters = parameters_of(item);
        checker.check_calls(item);
        for pattern in item.patterns() {
            checker.check_condition(pattern);
        }
        for stmt in item.body().descendants() {
            checker.check_statement(stmt);
        }
        for expr in item.expressions() {
            checker.check_expression(expr);
        }
    }
    checker.findings.sort_by_key(|finding| finding.at.0);
    checker.findings
}

/// The keyword of a statement that always jumps, so that the next statement is not reached from it.
fn jump_keyword(stmt: &Stmt) -> Option<&'static str> {
    Some(match stmt.kind {
        StmtKind::Break => "break",
        StmtKind::Continue => "continue",
        StmtKind::Next => "next",
        StmtKind::NextFile => "nextfile",
        StmtKind::Exit(_) => "exit",
        StmtKind::Return(_) => "return",
        StmtKind::Expr(_)
        | StmtKind::Block(_)
        | StmtKind::Print { .. }
        | StmtKind::If { .. }
        | StmtKind::Loop { .. }
        | StmtKind::Do { .. }
        | StmtKind::ForIn { .. }
        | StmtKind::Switch { .. }
        | StmtKind::Delete(_) => return None,
    })
}

impl<'c, 'a> Checker<'c, '_, 'a> {
    fn report(&mut self, at: Position, message: String) {
        self.findings.push(Diagnostic::new(at, message));
    }

    fn name(&self, name: Symbol) -> &'c str {
        self.session.interner.name(name)
    }

    fn completeness(&self) -> Completeness {
        let called: HashSet<Symbol> =
            calls(self.items.iter().flat_map(Item::expressions)).map(|(name, _)| name).collect();
        let is_library = self.functions.keys().any(|name| !called.contains(name));
        let needs_library = called.iter().any(|&name| !self.is_defined(name));
        if is_library || needs_library { Completeness::Fragment } else { Completeness::WholeProgram }
    }

    fn is_defined(&self, function: Symbol) -> bool {
        self.functions.contains_key(&function)
            || External::resolve(self.name(function), &self.session.extensions).is_some()
    }

    fn check_variables(&mut self, assigned_on_command_line: &[&str]) {
        let findings = variables::check(self.items, self.session, assigned_on_command_line, self.completeness());
        self.findings.extend(findings);
    }

    fn check_calls(&mut self, item: &Item) {
        for (function, at) in calls(item.expressions()) {
            let name = self.name(function);
            if !self.is_defined(function) {
                self.report(at, undefined_function(name, &self.function_index));
            }
        }
    }

    /// Reports a `=` that is likely meant as `==`. An assignment in its own parentheses, or of a computed value, is
    /// taken to be deliberate.
    fn check_condition(&mut self, condition: &Expr) {
        let mut pending = vec![condition];
        while let Some(expr) = pending.pop() {
            match expr.kind {
                ExprKind::And(left, right) | ExprKind::Or(left, right) => pending.extend([left, right]),
                ExprKind::Assign { lvalue, operator: None, value } if lvalue != value => {
                    // `x = 1 && y` assigns all of `1 && y`, so look at the value's leftmost operand.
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

    fn check_statement(&mut self, stmt: &'a Stmt<'a>) {
        if let Some(condition) = condition_of(stmt) {
            self.check_condition(condition);
        }
        match stmt.kind {
            StmtKind::Print { formatted: true, arguments, .. } => self.check_format(arguments),
            StmtKind::Block(statements) => self.check_reachability(statements),
            StmtKind::Switch { cases, .. } => {
                for case in cases {
                    self.check_reachability(case.body);
                }
            }
            StmtKind::ForIn { variable, body, .. } => self.check_loop_variable(variable, body),
            StmtKind::Loop { step: Some(&Stmt { kind: StmtKind::Expr(step), .. }), body, .. } => {
                if let ExprKind::Increment { lvalue, .. } | ExprKind::Assign { lvalue, .. } = step.kind {
                    self.check_loop_variable(lvalue, body);
                }
            }
            _ => {}
        }
    }

    fn check_expression(&mut self, expr: &Expr) {
        match expr.kind {
            ExprKind::Builtin(Builtin::Sprintf, arguments) => self.check_format(arguments),
            ExprKind::Conditional { condition, .. } => self.check_condition(condition.without_parens()),
            _ => {}
        }
    }

    /// Reports the first statement after a jump. A second jump, like a `break` after `exit`, is harmless and not
    /// reported.
    fn check_reachability(&mut self, statements: &[&Stmt]) {
        let first_jump = statements.iter().enumerate().find_map(|(index, stmt)| Some((index, jump_keyword(stmt)?)));
        let Some((index, keyword)) = first_jump else { return };
        let does_something = |stmt: &&&Stmt| jump_keyword(stmt).is_none() && !matches!(stmt.kind, StmtKind::Block([]));
        if let Some(unreachable) = statements[index..].iter().find(does_something) {
            self.report(unreachable.at, format!("this can never run, because `{keyword}` comes before it"));
        }
    }

    /// Checks a constant format against the number of its arguments, and against string constants among them.
    fn check_format(&mut self, arguments: Exprs) {
        let Some((first, values)) = arguments.split_first() else { return };
        let ExprKind::Text(text) = first.without_parens().kind else { return };
        let format = match PrintfFormat::parse(&self.session.interner.bytes(text)) {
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

    /// Finds a function that assigns `variable`, and that `body` calls directly or indirectly.
    fn function_assigning(&self, variable: Symbol, body: &'a Stmt<'a>) -> Option<Symbol> {
        let mut pending: Vec<Symbol> = calls(body.expressions()).map(|(name, _)| name).collect();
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

    /// Reports a loop whose global variable is also assigned by a function that the loop calls.
    fn check_loop_variable(&mut self, variable: &Expr, body: &'a Stmt<'a>) {
        let ExprKind::Variable(symbol) = variable.kind else { return };
        if self.parameters.contains(&symbol) || !self.assigned_in_functions.contains(&symbol) {
            return;
        }
        if let Some(function) = self.function_assigning(symbol, body) {
            let (name, function) = (self.name(symbol), self.name(function));
            self.report(
                variable.at,
                format!("this loop calls `{function}`, which changes `{name}` too; make `{name}` a parameter there"),
            );
        }
    }
}
