//! Generates whole routines: functions, and the rules of each phase.

use super::generator::Generator;
use super::sections::Outline;
use crate::bytecode::{Change, FunctionId, Initial, Op, Place, Role, Slot, Yield};
use crate::syntax::ast::{Function, Pattern, Rule};
use crate::syntax::{Checked, Phase, Position};

impl<'a> Generator<'a, '_> {
    /// They come first, so that each has the number of its place in the outline.
    pub fn functions(&mut self, outline: &Outline<'a>) -> Checked {
        outline.functions.iter().try_for_each(|function| self.function(function))
    }

    fn function(&mut self, function: &Function<'a>) -> Checked {
        self.names.set_parameters(function.parameters);
        self.statement(function.body)?;
        self.constant(function.at, Initial::Unassigned);
        self.code.emit(function.at, Op::Return);
        self.code.end_routine(self.interner.name(function.name), function.parameters, Role::Function);
        self.names.set_parameters(&[]);
        Ok(())
    }

    /// Returns the routine of each phase that has one.
    pub fn phases(&mut self, outline: &Outline<'a>) -> Checked<[Option<FunctionId>; 5]> {
        let mut routines = [None; 5];
        for (phase, actions) in Phase::ALL.into_iter().zip(&outline.actions).filter(|(_, actions)| !actions.is_empty())
        {
            self.phase = Some(phase);
            actions.iter().try_for_each(|action| self.statement(action))?;
            routines[phase as usize] = Some(self.end_phase(phase));
        }
        if !outline.rules.is_empty() || routines[1..].iter().any(Option::is_some) {
            self.main(&outline.rules)?;
            routines[Phase::Main as usize] = Some(self.end_phase(Phase::Main));
        }
        Ok(routines)
    }

    fn end_phase(&mut self, phase: Phase) -> FunctionId {
        self.code.emit(Position(0), Op::Halt);
        self.code.end_routine(phase.name(), &[], Role::Rules)
    }

    fn main(&mut self, rules: &[Rule<'a>]) -> Checked {
        let next = self.code.label();
        self.phase = Some(Phase::Main);
        self.next_record = Some(next);
        self.code.emit(Position(0), Op::Jump(next));
        let first = self.code.here();
        rules.iter().try_for_each(|rule| self.rule(rule))?;
        self.code.bind(next);
        self.code.emit(Position(0), Op::NextRecord(first));
        Ok(())
    }

    fn rule(&mut self, rule: &Rule<'a>) -> Checked {
        let skip = self.code.label();
        if let Pattern::When(first) | Pattern::Range(first, _) = rule.pattern {
            self.count(first.at);
        }
        match rule.pattern {
            Pattern::Always => {}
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
