//! Generates what only a program with JSON input has.
//!
//! A member is a string at run time, even if it is an array or an object. So `count`, `in` and `for` pass its path to a
//! library function instead, which answers from the parsed record. Other library functions give the warnings that
//! depend on a member's type, or on what the rules have made of a line.

use super::generator::Generator;
use crate::bytecode::{Access, InitialValue, Op, Slot, UnlinkedRoutine};
use crate::syntax::ast::{Expr, ExprKind, Exprs, Stmt, StmtKind};
use crate::syntax::{CompileResult, Diagnostic, External, Interner, Position, Symbol};
use foldhash::HashMap;

/// The variables `true` and `false`, of any namespace, that the program only reads. Each comes with its meaning.
pub fn boolean_variables(
    variables: &HashMap<Symbol, Slot>,
    routines: &[UnlinkedRoutine],
    interner: &Interner,
) -> Vec<(Slot, bool)> {
    let only_reads = |op: &Op, slot: Slot| match *op {
        Op::Load(_) | Op::Fetch(_, Access::Scalar | Access::Number | Access::Any | Access::Argument) => true,
        _ => !op.slots().contains(&slot),
    };
    let mut booleans = Vec::new();
    for (&name, &slot) in variables {
        if let Some(Ok(truth)) = interner.name(name).rsplit("::").next().map(str::parse)
            && routines.iter().flat_map(|routine| &routine.ops).all(|op| only_reads(op, slot))
        {
            booleans.push((slot, truth));
        }
    }
    booleans
}

impl<'a> Generator<'a, '_> {
    /// The path of `expr`, if that is a JSON member.
    fn member_path(&self, expr: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
        match expr.without_parens().kind {
            ExprKind::Column(path) if self.options.may_have_json_input => Some(path),
            _ => None,
        }
    }

    /// A member as the program spells it, for a message.
    fn member_spelling(&self, path: &Expr) -> String {
        match path.without_parens().kind {
            ExprKind::Text(path) => format!("@{:?}", self.interner.name(path)),
            _ => "@(...)".into(),
        }
    }

    /// `others -> result` of `function`, whose last argument is the path of `member`.
    pub fn call_on_member(&mut self, function: External, others: u32, member: &'a Expr<'a>) -> CompileResult {
        let Some(path) = self.member_path(member) else {
            return Err(Diagnostic::new(member.at, "a column is not an array; only a member of JSON input can be one"));
        };
        self.column_lvalue(member.at, path)?;
        self.code.emit(member.at, Op::External { function, count: others + 1 });
        Ok(())
    }

    /// Generates `count(@name)`, which needs no copy of the member. Returns false for any other call.
    pub fn try_count_member(&mut self, function: External, arguments: Exprs<'a>) -> CompileResult<bool> {
        if function != External::Count || self.member_path(arguments[0]).is_none() {
            return Ok(false);
        }
        self.call_on_member(External::CountMember, 0, arguments[0])?;
        Ok(true)
    }

    /// `-> array` for `for (variable in member) body`. If the body deletes the loop's elements, the call also gets the
    /// warning to give if the member is an array.
    pub fn member_as_array(&mut self, variable: &Expr, member: &'a Expr<'a>, body: &'a Stmt<'a>) -> CompileResult {
        let Some(path) = self.member_path(member).filter(|path| self.deletes_elements(variable, path, body)) else {
            return self.call_on_member(External::MemberAsArray, 0, member);
        };
        let spelling = self.member_spelling(path);
        let i = if let ExprKind::Variable(name) = variable.kind { self.interner.name(name) } else { "i" };
        let warning = format!(
            "`delete` moves an array's later elements down, so this loop skips some; \
             write `for ({i} = count({spelling}) - 1; {i} >= 0; {i}--)`"
        );
        self.push_warning(member.at, &warning);
        self.call_on_member(External::MemberAsArray, 1, member)
    }

    /// Whether the body of a loop over `container` may delete the element at `variable`, and then go on looping.
    fn deletes_elements(&self, variable: &Expr, container: &Expr, body: &'a Stmt<'a>) -> bool {
        let is_deletion = |stmt: &&'a Stmt<'a>| {
            let StmtKind::Delete(&Expr { kind: ExprKind::Column(path), .. }) = stmt.kind else { return false };
            let parts = path.without_parens().concat_parts();
            let [prefix @ .., last] = &parts[..] else { return false };
            let is_within = match (prefix, container.without_parens().kind) {
                ([], _) => false,
                ([Expr { kind: ExprKind::Text(prefix), .. }], ExprKind::Text(container)) => {
                    self.interner.name(*prefix).strip_suffix('.') == Some(self.interner.name(container))
                }
                _ => true,
            };
            is_within && last.without_parens().kind == variable.kind
        };
        let mut final_deletions = 0;
        for stmt in body.descendants() {
            if let StmtKind::Block([before @ .., last]) = stmt.kind
                && matches!(last.kind, StmtKind::Break | StmtKind::Next | StmtKind::Exit(_) | StmtKind::Return(_))
            {
                final_deletions += before.iter().copied().filter(is_deletion).count();
            }
        }
        body.descendants().filter(is_deletion).count() > final_deletions
    }

    /// `value -> value` for the right side of an `=`. The result of a test is a boolean if it replaces one.
    pub fn keep_json_type(&mut self, lvalue: &'a Expr<'a>, value: &Expr) -> CompileResult {
        use ExprKind::*;
        if !self.options.may_have_json_input || lvalue.is_record() {
            return Ok(());
        }
        let is_test = matches!(
            value.without_parens().kind,
            Compare(..) | Not(_) | And(..) | Or(..) | In { .. } | Match { .. } | Regex(_)
        );
        if is_test && matches!(lvalue.kind, Column(_) | Field(_)) && lvalue.has_no_assignment_or_call() {
            self.expression(lvalue)?;
            self.code.emit(value.at, Op::External { function: External::MatchBoolean, count: 2 });
        }
        Ok(())
    }

    /// Gives a warning at compile time. A loop's condition is generated twice, but gets its warning once.
    fn warn_once(&mut self, at: Position, message: String) {
        if !self.warnings.iter().any(|warning| warning.message == message) {
            self.warnings.push(Diagnostic::new(at, message));
        }
    }

    /// Warns about `rename(@"a", "b")`, which is likely a mistake for `rename("a", "b")`.
    pub fn warn_of_renamed_value(&mut self, function: External, arguments: Exprs) {
        if function == External::Rename
            && let ExprKind::Column(name) = arguments[0].kind
            && let ExprKind::Text(name) = name.without_parens().kind
        {
            let name = self.interner.name(name);
            let message = format!(
                "`rename` takes names, and `@{name:?}` is a value; write {name:?} without the `@`, \
                 or `@{name:?} \"\"` if that value is the name"
            );
            self.warn_once(arguments[0].at, message);
        }
    }

    /// Warns if a field is tested for equality with an integer literal that shares its double with other integers.
    fn warn_of_long_integer(&mut self, literal: &Expr, field: &Expr) {
        const FIRST_AMBIGUOUS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let (sign, magnitude) = match literal.without_parens().kind {
            ExprKind::Negate(magnitude) => ("-", magnitude),
            _ => ("", literal.without_parens()),
        };
        if !self.options.has_column_names
            || self.options.is_bignum
            || !matches!(magnitude.kind, ExprKind::Number(FIRST_AMBIGUOUS..))
            || !matches!(field.without_parens().kind, ExprKind::Column(_) | ExprKind::Field(_))
        {
            return;
        }
        let digits = self.sources.number_spelling(magnitude.at, self.options.language);
        if digits.iter().all(u8::is_ascii_digit) {
            let number = format!("{sign}{}", digits.escape_ascii());
            let message = format!(
                "{number} is too long for a number, so it also equals its neighbours; write \"{number}\" in quotes"
            );
            self.warn_once(literal.at, message);
        }
    }

    /// `-> message`, for a library function that may print it.
    fn push_warning(&mut self, at: Position, warning: &str) {
        let message = format!("{}: warning: {warning}", self.sources.file_and_line(at));
        let message = self.interner.intern(message.as_bytes());
        self.push_constant(at, InitialValue::Text(message));
    }

    /// `value -> value`. `check` gives the warning if the value is of the type that it looks for.
    pub fn emit_type_check(&mut self, at: Position, check: External, warning: &str) {
        self.push_warning(at, warning);
        self.code.emit(at, Op::External { function: check, count: 2 });
    }

    /// `value -> value` for the argument of `length`, with a warning if it is an array or an object.
    pub fn check_length_argument(&mut self, argument: &'a Expr<'a>) {
        let Some(path) = self.member_path(argument) else { return };
        let member = self.member_spelling(path);
        let warning = format!(
            "`length` gives the characters of a JSON array or object; for its elements write `count({member})`, \
             or else `length({member} \"\")`"
        );
        self.emit_type_check(argument.at, External::WarnIfContainer, &warning);
    }

    /// `value -> value` for one side of a comparison, with a warning if it cannot mean what it seems to.
    pub fn check_compared_member(&mut self, side: &'a Expr<'a>, other: &'a Expr<'a>) {
        self.warn_of_long_integer(side, other);
        self.check_null(side, other);
        self.check_quoted_boolean(side, other);
    }

    /// Warns if `side` is the variable `null`, which is unset, and `other` is a member.
    fn check_null(&mut self, side: &Expr, other: &'a Expr<'a>) {
        if let ExprKind::Variable(name) = side.without_parens().kind
            && let Some(path) = self.member_path(other)
            && self.interner.name(name).rsplit("::").next() == Some("null")
        {
            let member = self.member_spelling(path);
            let warning = format!(
                "`null` is an unset variable, which also equals 0 and false; \
                 `{member} == \"\"` tests for a member that is null, missing or empty"
            );
            self.emit_type_check(side.at, External::WarnIfUnset, &warning);
        }
    }

    /// Warns if `side` is a boolean member or cell, and `other` is `"true"` or `"false"`.
    fn check_quoted_boolean(&mut self, side: &'a Expr<'a>, other: &Expr) {
        if !self.options.has_json_input && !self.options.may_have_column_types {
            return;
        }
        let (ExprKind::Column(path), ExprKind::Text(text)) = (side.without_parens().kind, other.without_parens().kind)
        else {
            return;
        };
        let word @ ("true" | "false") = self.interner.name(text) else { return };
        let member = self.member_spelling(path);
        let warning =
            format!("`{member}` is a boolean, which never equals the string {word:?}; write {word} without quotes");
        self.emit_type_check(side.at, External::WarnIfBoolean, &warning);
    }

    /// Ends the main rules. If they may turn a line into an object, only now is it known whether they did.
    pub fn check_line_after_rules(&mut self) {
        if self.options.may_have_json_input && self.assigns_record {
            self.columns.checks_line_after_rules = true;
            self.code.emit(Position(0), Op::External { function: External::WarnIfInvalidLine, count: 0 });
            self.code.emit(Position(0), Op::Pop);
        }
    }
}
