//! Generates whole routines: functions, the rules of each phase, and their twins for parallel workers.

use super::independence::Analysis;
use super::{Checked, Generator, Outline};
use crate::bytecode::{Change, Initial, Op, Place, Plan, Routine, Slot, Yield};
use crate::syntax::Position;
use crate::syntax::ast::{Function, Pattern, Phase, Rule};

impl<'a> Generator<'a, '_> {
    pub fn functions(&mut self) -> Checked {
        self.names.functions.clone().iter().try_for_each(|function| self.function(function))
    }

    fn function(&mut self, function: &Function<'a>) -> Checked {
        let suffix = if self.worker.is_some() { ", in a worker" } else { "" };
        self.code.begin_routine(format!("{}{suffix}", self.interner.name(function.name)), function.parameters, true);
        (self.names.parameters, self.phase) = (function.parameters, None);
        self.statement(function.body)?;
        self.constant(function.at, Initial::Unassigned);
        self.code.emit(function.at, Op::Return);
        self.names.parameters = &[];
        Ok(())
    }

    pub fn phases(&mut self, outline: &Outline<'a>, prefiltered: bool) -> Checked<[Option<Routine>; 5]> {
        let mut routines = [None; 5];
        for (phase, actions) in Phase::ALL.into_iter().zip(&outline.actions).filter(|(_, actions)| !actions.is_empty())
        {
            routines[phase as usize] = Some(Routine(self.code.begin_routine(phase.name().into(), &[], false)));
            self.phase = Some(phase);
            actions.iter().try_for_each(|action| self.statement(action))?;
            self.code.emit(Position(0), Op::Halt);
        }
        if !outline.rules.is_empty() || routines[1..].iter().any(Option::is_some) {
            routines[Phase::Main as usize] = Some(self.main("main", &outline.rules, prefiltered)?);
        }
        Ok(routines)
    }

    pub fn worker(&mut self, analysis: Analysis, rules: &[Rule<'a>], prefiltered: bool) -> Checked<Plan> {
        let (warnings, called) = (self.warnings.len(), analysis.called.clone());
        self.worker.insert(analysis).first_function = self.code.next_routine();
        for function in called {
            self.function(&self.names.functions[function.index()].clone())?;
        }
        let main = self.main("main, in a worker", rules, prefiltered)?;
        // The same code has already been warned about.
        self.warnings.truncate(warnings);
        Ok(self.worker.take().expect("it was set above").into_plan(main))
    }

    fn main(&mut self, name: &str, rules: &[Rule<'a>], prefiltered: bool) -> Checked<Routine> {
        let routine = Routine(self.code.begin_routine(name.into(), &[], false));
        let next = self.code.label();
        (self.phase, self.next_record) = (Some(Phase::Main), Some(next));
        self.code.emit(Position(0), Op::Jump(next));
        let first = self.code.here();
        rules.iter().try_for_each(|rule| self.rule(rule))?;
        self.code.bind(next);
        self.code.emit(Position(0), if prefiltered { Op::NextCandidate(first) } else { Op::NextRecord(first) });
        self.code.emit(Position(0), Op::Halt);
        Ok(routine)
    }

    fn rule(&mut self, rule: &Rule<'a>) -> Checked {
        let skip = self.code.label();
        match rule.pattern {
            Pattern::Always => {}
            Pattern::When(condition) if self.reduce_guarded(condition, rule.action)? => return Ok(()),
            Pattern::When(condition) => self.branch(condition, false, skip)?,
            Pattern::Range(first, last) => {
                let (active, inside, action) = (self.names.hidden(), self.code.label(), self.code.label());
                self.code.emit(first.at, Op::Load(active));
                self.code.emit(first.at, Op::JumpIf { when: true, target: inside });
                self.branch(first, false, skip)?;
                self.set_flag(first.at, active, 1.0);
                self.code.bind(inside);
                self.branch(last, false, action)?;
                self.set_flag(last.at, active, 0.0);
                self.code.bind(action);
            }
        }
        self.statement(rule.action)?;
        self.code.bind(skip);
        Ok(())
    }

    fn set_flag(&mut self, at: Position, flag: Slot, value: f64) {
        self.constant(at, Initial::Number(value));
        self.store(at, Place::Variable(flag));
    }

    /// `value place ->`
    pub fn store(&mut self, at: Position, place: Place) {
        self.code.emit(at, Op::Modify { change: Change::Assign, result: Yield::Nothing, place });
    }
}
