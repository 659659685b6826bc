//! Proves that the main rules carry nothing from one record to the next, except in reductions.
//!
//! The rules and the functions that they call are walked in order, tracking which globals are certain to have been
//! assigned since the record began. A global that is read where that is not certain must never be written, unless
//! every use of it is the same reduction. Whatever the walk does not understand is an obstacle, so a program may be
//! refused needlessly but is never accepted wrongly.

use super::names::Names;
use super::recurse;
use super::reduction::{Recognizer, Update};
use crate::bytecode::{FunctionId, Plan, Reduction, ReductionId, ReductionKind, Routine, Slot, Special};
use crate::syntax::ast::{Expr, ExprKind, Exprs, Pattern, Relation, Rule, Stmt, StmtKind};
use crate::syntax::{Builtin, Diagnostic, Interner, Position, Symbol};
use foldhash::HashMap;
use std::collections::{BTreeMap, BTreeSet};

type Walked<T = ()> = Result<T, Diagnostic>;

pub struct Analysis {
    shared: Vec<Slot>,
    record_local: Vec<Slot>,
    reductions: Vec<Reduction>,
    reads_record_numbers: bool,
    /// The functions that the main rules can call, which get twins for workers.
    pub called: Vec<FunctionId>,
    /// The number of the first of those twins.
    pub first_function: FunctionId,
}

impl Analysis {
    pub fn reduction(&self, slot: Slot) -> Option<(ReductionId, Reduction)> {
        let index = self.reductions.iter().position(|reduction| reduction.slot == slot)?;
        Some((ReductionId(index as u32), self.reductions[index]))
    }

    pub fn into_plan(self, main: Routine) -> Plan {
        let Analysis { shared, record_local, reductions, reads_record_numbers, .. } = self;
        Plan { main, shared, record_local, reductions, reads_record_numbers }
    }
}

/// How the main rules use one variable.
#[derive(Clone, Default)]
struct Usage {
    /// A read that may see a value from before this record.
    exposed: Option<Position>,
    written: bool,
    /// Whether there is any use that is not a reduction.
    plain: bool,
    reduction: Option<(ReductionKind, bool)>,
}

/// The variables that are certain to be assigned, by `Walker::index`.
type Assigned = BTreeSet<usize>;

/// What a call does, for its caller to take on.
#[derive(Clone, Default)]
struct Summary {
    usage: BTreeMap<usize, Usage>,
    assigned: Assigned,
}

struct Walker<'w, 'a> {
    recognizer: Recognizer<'w, 'a>,
    parameters: &'a [Symbol],
    /// For the routine being walked.
    current: Summary,
    /// What is assigned at every `return` so far.
    at_returns: Option<Assigned>,
    /// `None` while the function is being walked.
    summaries: HashMap<usize, Option<Summary>>,
    called: Vec<FunctionId>,
    walking: Option<FunctionId>,
    depth: usize,
}

/// Parameters are numbered from here, after every global.
const PARAMETERS: usize = Slot::LIMIT;

fn obstacle<T>(at: Position, reason: impl Into<String>) -> Walked<T> {
    Err(Diagnostic::new(at, reason))
}

pub fn analyze<'a>(rules: &[Rule<'a>], names: &Names<'a>, interner: &Interner) -> Walked<Analysis> {
    let mut walker = Walker {
        recognizer: Recognizer { names, interner },
        parameters: &[],
        current: Summary::default(),
        at_returns: None,
        summaries: HashMap::default(),
        called: Vec::new(),
        walking: None,
        depth: 0,
    };
    rules.iter().try_for_each(|rule| walker.rule(rule))?;
    let (shared, record_local, reductions) = Default::default();
    let mut analysis = Analysis {
        shared,
        record_local,
        reductions,
        reads_record_numbers: false,
        called: walker.called,
        first_function: FunctionId(0),
    };
    let mut carried: Option<(Position, Slot)> = None;
    for (&index, usage) in &walker.current.usage {
        let slot = Slot::global(index);
        match *usage {
            _ if matches!(Special::in_slot(slot), Some(Special::Nr | Special::Fnr)) => {
                analysis.reads_record_numbers = true
            }
            Usage { written: false, .. } => analysis.shared.push(slot),
            Usage { plain: false, reduction: Some((kind, keyed)), .. } => {
                analysis.reductions.push(Reduction { slot, kind, keyed })
            }
            Usage { exposed: None, .. } => analysis.record_local.push(slot),
            Usage { exposed: Some(at), .. } => carried = carried.filter(|first| first.0.0 < at.0).or(Some((at, slot))),
        }
    }
    match carried {
        Some((at, slot)) => {
            let name =
                names.variables.iter().find(|entry| *entry.1 == slot).map_or("", |entry| interner.name(*entry.0));
            obstacle(at, format!("`{name}` carries a value from one record to the next"))
        }
        None => Ok(analysis),
    }
}

/// Whether a loop is `for (...; i < limit; i++)` or its mirror, and so ends by itself unless `body` interferes.
pub fn is_counting_loop(condition: Option<&Expr>, step: Option<&Stmt>, body: &Stmt) -> bool {
    let (Some(&Expr { kind: ExprKind::Compare(relation, counter, limit), .. }), Some(step)) = (condition, step) else {
        return false;
    };
    let StmtKind::Expr(&Expr { kind: ExprKind::Step { target, by, .. }, .. }) = step.kind else { return false };
    let is_plain = |expr: &Expr| matches!(expr.kind, ExprKind::Variable(_) | ExprKind::Number(_));
    let interferes = |expr: &Expr| match expr.kind {
        ExprKind::Assign { target, .. } | ExprKind::Step { target, .. } => {
            matches!(target.kind, ExprKind::Field(_)) || (is_plain(target) && (target == counter || target == limit))
        }
        _ => false,
    };
    let towards =
        if by > 0 { [Relation::Less, Relation::LessOrEqual] } else { [Relation::Greater, Relation::GreaterOrEqual] };
    is_plain(counter)
        && is_plain(limit)
        && target == counter
        && towards.contains(&relation)
        && body.expressions().enumerate().all(|(count, expr)| count < 500 && !interferes(expr))
}

impl Usage {
    fn add_reduction(&mut self, kind: ReductionKind, keyed: bool) {
        use ReductionKind::{Count, Sum};
        self.reduction = match self.reduction {
            Some((Count | Sum, was_keyed)) if was_keyed == keyed && kind == Sum => Some((Sum, keyed)),
            Some((Sum, was_keyed)) if was_keyed == keyed && kind == Count => Some((Sum, keyed)),
            earlier => {
                self.plain |= earlier.is_some_and(|earlier| earlier != (kind, keyed));
                Some((kind, keyed))
            }
        };
    }
}

impl<'a> Walker<'_, 'a> {
    fn index(&self, name: Symbol) -> usize {
        let parameter = self.parameters.iter().position(|&parameter| parameter == name).map(|at| PARAMETERS + at);
        parameter.unwrap_or_else(|| self.recognizer.names.variables[&name].index())
    }

    /// Takes on uses of a variable, made at a point where `self.current.assigned` holds.
    fn note(&mut self, index: usize, at: Position, uses: &Usage) -> Walked {
        match Special::ALL.get(index) {
            Some(Special::Nf) => return Ok(()),
            Some(Special::Rstart | Special::Rlength) | None => {}
            Some(special @ (Special::Symtab | Special::Functab | Special::Procinfo | Special::Rt)) => {
                return obstacle(at, format!("the main rules use {}", special.name()));
            }
            Some(special) if uses.written => return obstacle(at, format!("the main rules change {}", special.name())),
            Some(_) => {}
        }
        let usage = self.current.usage.entry(index).or_default();
        usage.exposed = usage.exposed.or(uses.exposed.filter(|_| !self.current.assigned.contains(&index)));
        usage.written |= uses.written;
        usage.plain |= uses.plain;
        uses.reduction.inspect(|&(kind, keyed)| usage.add_reduction(kind, keyed));
        Ok(())
    }

    /// Reads a variable or part of it, and perhaps writes it too.
    fn read(&mut self, name: Symbol, at: Position, written: bool) -> Walked {
        self.note(self.index(name), at, &Usage { exposed: Some(at), written, plain: true, reduction: None })
    }

    /// Replaces a variable's whole value.
    fn overwrite(&mut self, index: usize, at: Position) -> Walked {
        self.note(index, at, &Usage { written: true, plain: true, ..Usage::default() })?;
        self.current.assigned.insert(index);
        Ok(())
    }

    /// Changes an lvalue. `whole` says that its old value does not matter.
    fn change(&mut self, target: &'a Expr<'a>, whole: bool) -> Walked {
        let mut target = target.bare();
        if let (ExprKind::Variable(name), true) = (target.kind, whole) {
            return self.overwrite(self.index(name), target.at);
        }
        while let ExprKind::Element { array, subscripts } = target.kind {
            self.expressions(subscripts)?;
            target = array;
        }
        match target.kind {
            ExprKind::Variable(name) => self.read(name, target.at, true),
            _ => self.expression(target),
        }
    }

    /// Walks code that may not run. Returns what is assigned if it does.
    fn maybe(&mut self, walk: impl FnOnce(&mut Self) -> Walked) -> Walked<Assigned> {
        let before = self.current.assigned.clone();
        walk(self)?;
        Ok(std::mem::replace(&mut self.current.assigned, before))
    }

    /// Walks two pieces of code of which exactly one runs.
    fn either(&mut self, first: impl FnOnce(&mut Self) -> Walked, second: impl FnOnce(&mut Self) -> Walked) -> Walked {
        self.current.assigned = &self.maybe(first)? & &self.maybe(second)?;
        Ok(())
    }

    /// Walks a condition. Returns what is assigned if it turns out true.
    fn condition(&mut self, condition: &'a Expr<'a>) -> Walked<Assigned> {
        let (mut first, mut rest) = (condition.bare(), Vec::new());
        while let ExprKind::And(left, right) = first.kind {
            rest.push(right);
            first = left.bare();
        }
        self.expression(first)?;
        self.maybe(|walker| rest.iter().rev().try_for_each(|operand| walker.expression(operand)))
    }

    fn guarded(&mut self, condition: &'a Expr<'a>, then: &'a Stmt<'a>, otherwise: Option<&'a Stmt<'a>>) -> Walked {
        let if_true = self.condition(condition)?;
        let then = |walker: &mut Self| {
            walker.current.assigned = if_true;
            walker.statement(then)
        };
        self.either(then, |walker| otherwise.map_or(Ok(()), |otherwise| walker.statement(otherwise)))
    }

    fn rule(&mut self, rule: &Rule<'a>) -> Walked {
        match rule.pattern {
            Pattern::Always => self.statement(rule.action),
            Pattern::When(condition) => match self.recognizer.guarded(condition, rule.action) {
                Some(update) => self.update(update, condition),
                None => self.guarded(condition, rule.action, None),
            },
            Pattern::Range(first, _) => obstacle(first.at, "a range pattern depends on earlier records"),
        }
    }

    /// `whole` is the text that was recognised, which may also read NR.
    fn update(&mut self, update: Update<'a>, whole: &'a Expr<'a>) -> Walked {
        // If the variable turns out not to be a reduction, the statement runs as written.
        for counter in whole
            .descendants()
            .filter(|expr| matches!(self.recognizer.names.special(expr), Some(Special::Nr | Special::Fnr)))
        {
            self.expression(counter)?;
        }
        update.value.map_or(Ok(()), |value| self.expression(value))?;
        self.expressions(update.subscripts)?;
        let index = self.index(update.name);
        let reduction = Some((update.kind, !update.subscripts.is_empty()));
        let plain = index >= PARAMETERS || index < Special::ALL.len();
        self.note(index, update.at, &Usage { exposed: Some(update.at), written: true, plain, reduction })
    }

    fn statement(&mut self, stmt: &'a Stmt<'a>) -> Walked {
        recurse(self, |walker| &mut walker.depth, |walker| walker.statement_here(stmt))
    }

    fn statement_here(&mut self, stmt: &'a Stmt<'a>) -> Walked {
        let at = stmt.at;
        if let Some(update) = self.recognizer.statement(stmt) {
            return self.update(update, stmt.children().0[0]);
        }
        let optional =
            |walker: &mut Self, stmt: Option<&'a Stmt<'a>>| stmt.map_or(Ok(()), |stmt| walker.statement(stmt));
        match stmt.kind {
            StmtKind::Expr(expr) => self.expression(expr),
            StmtKind::Block(body) => body.iter().try_for_each(|stmt| self.statement(stmt)),
            StmtKind::Print { target: Some(_), .. } => obstacle(at, "output is redirected"),
            StmtKind::Print { arguments, .. } => self.expressions(arguments),
            StmtKind::If { condition, then, otherwise } => self.guarded(condition, then, otherwise),
            // `break` and `continue` can cut a body short, so what follows it counts on nothing from it.
            StmtKind::Loop { start, condition, step, body } => {
                optional(self, start)?;
                let if_true =
                    condition.map_or(Ok(self.current.assigned.clone()), |condition| self.condition(condition))?;
                let round = |walker: &mut Self| {
                    walker.current.assigned = if_true;
                    walker.maybe(|walker| walker.statement(body))?;
                    optional(walker, step)
                };
                self.maybe(round).map(drop)
            }
            StmtKind::Do { body, condition } => {
                self.maybe(|walker| walker.statement(body))?;
                self.maybe(|walker| walker.expression(condition)).map(drop)
            }
            StmtKind::ForIn { variable, array, body } => {
                self.expression(array)?;
                self.maybe(|walker| walker.change(variable, true).and_then(|()| walker.statement(body))).map(drop)
            }
            StmtKind::Switch { subject, cases } => {
                self.expression(subject)?;
                cases.iter().try_for_each(|case| {
                    self.maybe(|w| case.body.iter().try_for_each(|stmt| w.statement(stmt))).map(drop)
                })
            }
            StmtKind::Delete(target) => self.change(target, true),
            StmtKind::Break | StmtKind::Continue | StmtKind::Next => Ok(()),
            StmtKind::NextFile => obstacle(at, "`nextfile` decides which records are read"),
            StmtKind::Exit(_) => obstacle(at, "`exit` decides which records are read"),
            StmtKind::Return(value) => {
                value.map_or(Ok(()), |value| self.expression(value))?;
                self.leave();
                Ok(())
            }
        }
    }

    /// Notes that the current function can return here.
    fn leave(&mut self) {
        let assigned = &self.current.assigned;
        self.at_returns = Some(self.at_returns.as_ref().map_or_else(|| assigned.clone(), |earlier| earlier & assigned));
    }

    fn expressions(&mut self, exprs: Exprs<'a>) -> Walked {
        exprs.iter().try_for_each(|expr| self.expression(expr))
    }

    fn expression(&mut self, expr: &'a Expr<'a>) -> Walked {
        recurse(self, |walker| &mut walker.depth, |walker| walker.expression_here(expr))
    }

    fn expression_here(&mut self, expr: &'a Expr<'a>) -> Walked {
        let at = expr.at;
        match expr.kind {
            ExprKind::Variable(name) => self.read(name, at, false),
            ExprKind::Assign { target, operator, value } => {
                self.expression(value)?;
                self.change(target, operator.is_none())
            }
            ExprKind::Step { target, .. } => self.change(target, false),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                self.expression(left)?;
                self.maybe(|walker| walker.expression(right)).map(drop)
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.expression(condition)?;
                self.either(|walker| walker.expression(then), |walker| walker.expression(otherwise))
            }
            ExprKind::Getline { .. } => obstacle(at, "`getline` reads input itself"),
            ExprKind::IndirectCall(..) => obstacle(at, "an indirect call could do anything"),
            ExprKind::Call(name, arguments) => self.call(at, name, arguments),
            ExprKind::Builtin(builtin, arguments) => self.builtin(at, builtin, arguments),
            _ => expr.children().into_iter().try_for_each(|child| self.expression(child)),
        }
    }

    fn builtin(&mut self, at: Position, builtin: Builtin, arguments: Exprs<'a>) -> Walked {
        use Builtin::*;
        if matches!(
            builtin,
            Rand | Srand | System | Close | Fflush | Systime | Strftime | Mktime | Asort | Asorti | Typeof
        ) {
            return obstacle(at, format!("`{}` depends on more than the record", builtin.name()));
        }
        let is_output = |index: usize| builtin.takes_array(index) || (index == 2 && matches!(builtin, Sub | Gsub));
        for (_, argument) in arguments.iter().enumerate().filter(|(index, _)| !is_output(*index)) {
            self.expression(argument)?;
        }
        for (index, argument) in arguments.iter().enumerate().filter(|(index, _)| is_output(*index)) {
            self.change(argument, builtin.takes_array(index))?;
        }
        if builtin == Match {
            self.overwrite(Special::Rstart as usize, at)?;
            self.overwrite(Special::Rlength as usize, at)?;
        }
        Ok(())
    }

    fn call(&mut self, at: Position, name: Symbol, arguments: Exprs<'a>) -> Walked {
        let names = self.recognizer.names;
        let Some(&function) = names.function_ids.get(&name) else { return obstacle(at, "the function is not defined") };
        let by_reference =
            |position: usize| names.may_be_array(function, position) && arguments[position].bare().is_lvalue();
        (0..arguments.len())
            .filter(|&position| !by_reference(position))
            .try_for_each(|position| self.expression(arguments[position]))?;
        let summary = self.summary(function, at)?;
        for position in (0..arguments.len()).filter(|&position| by_reference(position)) {
            // In a recursive call, what happens to an array is not known yet.
            let written = summary
                .as_ref()
                .is_none_or(|summary| summary.usage.get(&(PARAMETERS + position)).is_some_and(|u| u.written));
            if written { self.change(arguments[position], false)? } else { self.expression(arguments[position])? }
        }
        let Some(summary) = summary else { return Ok(()) };
        for (&index, usage) in summary.usage.range(..PARAMETERS) {
            self.note(index, usage.exposed.unwrap_or(at), usage)?;
        }
        self.current.assigned.extend(summary.assigned.range(..PARAMETERS));
        Ok(())
    }

    /// `None` for a function that calls itself: its first call accounts for all that the inner ones do.
    fn summary(&mut self, id: FunctionId, at: Position) -> Walked<Option<Summary>> {
        let function = self.recognizer.names.functions[id.index()];
        match self.summaries.get(&id.index()) {
            Some(None) if self.walking != Some(id) => return obstacle(at, "functions call each other in a cycle"),
            Some(summary) => return Ok(summary.clone()),
            None => {}
        }
        self.summaries.insert(id.index(), None);
        self.called.push(id);
        let caller = (std::mem::take(&mut self.current), self.at_returns.take(), self.parameters, self.walking);
        (self.parameters, self.walking) = (function.parameters, Some(id));
        self.statement(function.body)?;
        self.leave();
        let summary = Summary {
            usage: std::mem::take(&mut self.current.usage),
            assigned: self.at_returns.take().unwrap_or_default(),
        };
        (self.current, self.at_returns, self.parameters, self.walking) = caller;
        self.summaries.insert(id.index(), Some(summary.clone()));
        Ok(Some(summary))
    }
}
