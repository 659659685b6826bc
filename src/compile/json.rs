//! Generates what only a program with JSON input has.
//!
//! A member is a string at run time, even if it is an array or an object. So `count`, `in` and `for` pass its path to a
//! library function instead, which answers from the parsed record. Other library functions give the warnings that
//! depend on a member's type, or on what the rules have made of a line.

use super::generator::Generator;
use crate::bytecode::{Access, InitialValue, Op, Slot, UnlinkedRoutine};
use crate::syntax::ast::{Expr, ExprKind, Exprs};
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
            ExprKind::Column(path) if self.options.has_json_input => Some(path),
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

    /// `value -> value`. `check` gives the warning if the value is of the type that it looks for.
    fn emit_type_check(&mut self, at: Position, check: External, warning: &str) {
        let message = format!("{}: warning: {warning}", self.sources.file_and_line(at));
        let message = self.interner.intern(message.as_bytes());
        self.push_constant(at, InitialValue::Text(message));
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

    /// `value -> value` for one side of a comparison, with a warning if a boolean meets `"true"` or `"false"`.
    pub fn check_compared_member(&mut self, side: &'a Expr<'a>, other: &Expr) {
        let (Some(path), ExprKind::Text(text)) = (self.member_path(side), other.without_parens().kind) else { return };
        let word @ ("true" | "false") = self.interner.name(text) else { return };
        let member = self.member_spelling(path);
        let warning =
            format!("`{member}` is a boolean, which never equals the string {word:?}; write {word} without quotes");
        self.emit_type_check(side.at, External::WarnIfBoolean, &warning);
    }

    /// Ends the main rules. If they may turn a line into an object, only now is it known whether they did.
    pub fn check_line_after_rules(&mut self) {
        if self.options.has_json_input && self.assigns_record {
            self.columns.checks_line_after_rules = true;
            self.code.emit(Position(0), Op::External { function: External::WarnIfInvalidLine, count: 0 });
            self.code.emit(Position(0), Op::Pop);
        }
    }
}
