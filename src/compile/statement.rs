//! Generates statements.

use super::assembler::Label;
use super::generator::{Generator, Scope};
use crate::bytecode::{Access, Initial, Op, Place, Special, Test};
use crate::io::Channel;
use crate::regex::Use;
use crate::syntax::ast::{Case, Expr, ExprKind, Exprs, Stmt, StmtKind};
use crate::syntax::{Checked, Diagnostic, Phase, Position, Relation, Symbol};
use crate::value::{Big, Precision};
use foldhash::HashSet;

/// Identifies the label of a `case`. Two labels with the same key are duplicates.
#[derive(PartialEq, Eq, Hash)]
enum CaseKey {
    Default,
    /// The bits of a double.
    Number(u64),
    /// Under `-M`, the value as canonical text.
    BigNumber(String),
    Text(Symbol),
    Regex(Symbol),
    TypedRegex(Symbol),
}

impl<'a> Generator<'a, '_> {
    pub fn statement(&mut self, stmt: &'a Stmt<'a>) -> Checked {
        self.recurse(|generator| generator.statement_here(stmt))
    }

    fn statement_here(&mut self, stmt: &'a Stmt<'a>) -> Checked {
        let at = stmt.at;
        self.count(at);
        match stmt.kind {
            StmtKind::Expr(expr) => self.effect(expr)?,
            StmtKind::Block(body) => body.iter().try_for_each(|stmt| self.statement(stmt))?,
            StmtKind::Print { formatted, arguments, target } => self.print(at, formatted, arguments, target)?,
            StmtKind::If { condition, then, otherwise } => {
                let (skip, end) = (self.code.label(), self.code.label());
                self.branch(condition, false, skip)?;
                self.statement(then)?;
                otherwise.inspect(|_| self.code.emit(at, Op::Jump(end)));
                self.code.bind(skip);
                otherwise.map_or(Ok(()), |otherwise| self.statement(otherwise))?;
                self.code.bind(end);
            }
            StmtKind::Loop { start, condition, step, body } => {
                start.map_or(Ok(()), |start| self.statement(start))?;
                let exit = self.code.label();
                condition.map_or(Ok(()), |condition| self.branch(condition, false, exit))?;
                self.repeat(at, condition, step, body)?;
                self.code.bind(exit);
            }
            StmtKind::Do { body, condition } => self.repeat(at, Some(condition), None, body)?,
            StmtKind::ForIn { variable, array, body } => self.for_in(variable, array, body)?,
            StmtKind::Switch { subject, cases } => self.switch(subject, cases)?,
            StmtKind::Delete(target) => self.delete(target)?,
            StmtKind::Break => {
                let scope =
                    self.scopes.last().ok_or_else(|| Diagnostic::new(at, "`break` is not within a loop or switch"))?;
                self.code.emit(at, Op::Jump(scope.exit()));
            }
            StmtKind::Continue => {
                let again = self.scopes.iter().rev().find_map(Scope::again);
                self.code
                    .emit(at, Op::Jump(again.ok_or_else(|| Diagnostic::new(at, "`continue` is not within a loop"))?));
            }
            StmtKind::Next => match (self.phase, self.next_record) {
                (None, _) => self.code.emit(at, Op::Next),
                (Some(Phase::Main), Some(next)) => {
                    self.end_loops(at);
                    self.code.emit(at, Op::Jump(next));
                }
                (Some(phase), _) => {
                    return Err(Diagnostic::new(at, format!("`next` cannot be used in {}", phase.name())));
                }
            },
            StmtKind::NextFile => match self.phase {
                None | Some(Phase::Main | Phase::BeginFile) => self.code.emit(at, Op::NextFile),
                Some(phase) => {
                    return Err(Diagnostic::new(at, format!("`nextfile` cannot be used in {}", phase.name())));
                }
            },
            StmtKind::Exit(status) => {
                status.map_or(Ok(()), |status| self.expression(status))?;
                self.code.emit(at, Op::Exit { status: status.is_some() });
            }
            StmtKind::Return(_) if self.phase.is_some() => {
                return Err(Diagnostic::new(at, "`return` is not within a function"));
            }
            StmtKind::Return(value) => self.give_back(at, value)?,
        }
        Ok(())
    }

    fn give_back(&mut self, at: Position, value: Option<&'a Expr<'a>>) -> Checked {
        match value.map(|value| (value, value.bare().kind)) {
            // Each arm returns by itself, which saves a jump.
            Some((_, ExprKind::Conditional { condition, then, otherwise })) if self.depth < 16 => {
                let skip = self.code.label();
                self.branch(condition, false, skip)?;
                self.depth += 1;
                self.give_back(at, Some(then))?;
                self.code.bind(skip);
                self.give_back(at, Some(otherwise))?;
                self.depth -= 1;
                return Ok(());
            }
            Some((value, _)) => self.expression(value)?,
            None => self.constant(at, Initial::Unassigned),
        }
        self.end_loops(at);
        self.code.emit(at, Op::Return);
        Ok(())
    }

    /// Ends every `for (k in a)` that a jump out of the routine would leave.
    fn end_loops(&mut self, at: Position) {
        for _ in self.scopes.iter().filter(|scope| matches!(scope, Scope::KeyLoop { .. })) {
            self.code.emit(at, Op::EndLoop);
        }
    }

    fn scoped(&mut self, scope: Scope, body: impl FnOnce(&mut Self) -> Checked) -> Checked {
        self.scopes.push(scope);
        body(self)?;
        self.scopes.pop();
        Ok(())
    }

    /// A loop, with its test at the bottom so that each round takes one jump. A first test is the caller's copy.
    fn repeat(
        &mut self,
        at: Position,
        condition: Option<&'a Expr<'a>>,
        step: Option<&'a Stmt<'a>>,
        body: &'a Stmt<'a>,
    ) -> Checked {
        let (exit, again) = (self.code.label(), self.code.label());
        let top = self.code.here();
        self.scoped(Scope::Loop { exit, again }, |generator| generator.statement(body))?;
        self.code.bind(again);
        step.map_or(Ok(()), |step| self.statement(step))?;
        match condition {
            Some(condition) => self.branch(condition, true, top)?,
            None => self.code.emit(at, Op::Jump(top)),
        }
        self.code.bind(exit);
        Ok(())
    }

    fn for_in(&mut self, variable: &'a Expr<'a>, array: &'a Expr<'a>, body: &'a Stmt<'a>) -> Checked {
        let (at, exit, again) = (variable.at, self.code.label(), self.code.label());
        self.fetch(array, Access::Array)?;
        self.code.emit(at, Op::BeginLoop);
        self.code.emit(at, Op::Jump(again));
        let top = self.code.here();
        let slot = match self.place(variable)? {
            Place::Variable(slot) => slot,
            special => {
                let slot = self.names.hidden();
                self.code.emit(at, Op::Load(slot));
                self.store(at, special);
                slot
            }
        };
        self.scoped(Scope::KeyLoop { exit, again }, |generator| generator.statement(body))?;
        self.code.bind(again);
        self.code.emit(at, Op::NextKey { slot, target: top });
        self.code.bind(exit);
        self.code.emit(at, Op::EndLoop);
        Ok(())
    }

    fn switch(&mut self, subject: &'a Expr<'a>, cases: &'a [Case<'a>]) -> Checked {
        // No code runs between the tests, so even a recursive function can keep the subject in a global.
        let (slot, exit) = (self.names.hidden(), self.code.label());
        self.expression(subject)?;
        self.store(subject.at, Place::Variable(slot));
        let labels: Vec<Label> = cases.iter().map(|_| self.code.label()).collect();
        let mut seen = HashSet::default();
        for (case, &target) in cases.iter().zip(&labels) {
            if !seen.insert(self.case_key(case)) {
                return Err(Diagnostic::new(case.at, "this switch already has the same case"));
            }
            let Some(label) = case.label else { continue };
            self.code.emit(case.at, Op::Load(slot));
            if let ExprKind::Regex(pattern) | ExprKind::TypedRegex(pattern) = label.kind {
                let regex = self.regex_constant(label, pattern, Use::Test)?;
                self.code.emit(case.at, Op::Matches(regex));
            } else {
                self.expression(label)?;
                self.code.emit(case.at, Op::Compare(Test::new(Relation::Equal, true)));
            }
            self.code.emit(case.at, Op::JumpIf { when: true, target });
        }
        let default = cases.iter().position(|case| case.label.is_none());
        self.code.emit(subject.at, Op::Jump(default.map_or(exit, |index| labels[index])));
        self.scoped(Scope::Switch { exit }, |generator| {
            cases.iter().zip(labels).try_for_each(|(case, label)| {
                generator.code.bind(label);
                generator.count(case.at);
                case.body.iter().try_for_each(|stmt| generator.statement(stmt))
            })
        })?;
        self.code.bind(exit);
        Ok(())
    }

    fn case_key(&self, case: &Case) -> CaseKey {
        let Some(label) = case.label else { return CaseKey::Default };
        match label.kind {
            ExprKind::Number(_) if self.options.is_precise => CaseKey::BigNumber(self.canonical_number(label.at)),
            // Adding zero turns -0 into 0.
            ExprKind::Number(number) => CaseKey::Number((number + 0.0).to_bits()),
            ExprKind::Text(text) => CaseKey::Text(text),
            ExprKind::Regex(pattern) => CaseKey::Regex(pattern),
            ExprKind::TypedRegex(pattern) => CaseKey::TypedRegex(pattern),
            _ => unreachable!("the grammar allows only a literal after `case`"),
        }
    }

    /// Text that is the same for all spellings of the number literal at `at`, such as `16`, `0x10` and `1.6e1`.
    fn canonical_number(&self, at: Position) -> String {
        /// Integers are exact at any size. Other literals are rounded to PREC, which is not known until the run starts,
        /// so they are compared with far more bits than any named format has.
        const BITS: f64 = 1024.0;
        let precision = Precision::default().changed(b"", BITS).ok().flatten().expect("the precision is within limits");
        let syntax = self.options.language.number_syntax();
        let spelling = self.sources.number_at(at, self.options.language);
        let number = match spelling.strip_prefix(b"-") {
            Some(magnitude) => Big::parse(magnitude, syntax, precision).negated(precision),
            None => Big::parse(&spelling, syntax, precision),
        };
        if number.is_whole() { number.truncated().to_exact_text() } else { number.to_exact_text() }
    }

    fn delete(&mut self, target: &'a Expr<'a>) -> Checked {
        let array = if let ExprKind::Element { array, .. } = target.kind { array } else { target };
        if let Some(special @ (Special::Symtab | Special::Functab)) = self.names.special(array) {
            self.fail(target.at, &format!("cannot delete from {}", special.name()));
        } else if let ExprKind::Element { array, subscripts } = target.kind {
            self.key_and_array(array, subscripts)?;
            self.code.emit(target.at, Op::Delete);
        } else {
            self.fetch(target, Access::Array)?;
            self.code.emit(target.at, Op::Clear);
        }
        Ok(())
    }

    fn print(
        &mut self,
        at: Position,
        formatted: bool,
        arguments: Exprs<'a>,
        target: Option<(Channel, &'a Expr<'a>)>,
    ) -> Checked {
        target.map_or(Ok(()), |(_, name)| self.expression(name))?;
        let channel = target.map(|target| target.0);
        match arguments {
            [_, values @ ..] if formatted => self.formatted_caption(at, values, channel)?,
            _ if formatted => {}
            _ => self.caption(at, arguments, channel)?,
        }
        let op = match arguments {
            [] if formatted => {
                let (count, format) = (0, Some(self.format(crate::value::Format::default())));
                Op::Printf { channel, count, format }
            }
            _ if formatted => {
                self.format_arguments(arguments).map(|(count, format)| Op::Printf { channel, count, format })?
            }
            // This only ends a line. In CSV output, any other empty value is a row of one field.
            [only] if matches!(only.bare().kind, ExprKind::Text(text) if self.interner.bytes(text).is_empty()) => {
                self.code.emit(at, Op::Load(Special::Ors.slot()));
                let format = crate::value::Format::parse(b"%s").map_err(|message| Diagnostic::new(at, message))?;
                Op::Printf { channel, count: 1, format: Some(self.format(format)) }
            }
            [only] if only.is_record() => Op::Print { channel, count: 0 },
            _ => self.arguments(arguments).map(|count| Op::Print { channel, count })?,
        };
        self.code.emit(at, op);
        Ok(())
    }
}
