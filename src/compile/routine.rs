//! Generates whole routines: one for each function, and one for each phase.
//!
//! The routine of the main phase contains the loop over the records, so the VM does not leave it between records.

use super::generator::Generator;
use super::sections::Sections;
use crate::bytecode::{AssignOp, AssignResult, InitialValue, Lvalue, Op, RoutineId, RoutineRole, Slot};
use crate::syntax::ast::{Function, Pattern, Rule};
use crate::syntax::{CompileResult, Phase, Position};

impl<'a> Generator<'a, '_> {
    /// Generates the functions. Call this first: a routine's `RoutineId` is its place in the order of generation, and
    /// must equal its index in `sections.functions`.
    pub fn functions(&mut self, sections: &Sections<'a>) -> CompileResult {
        for function in &sections.functions {
            self.function(function)?;
        }
        Ok(())
    }

    fn function(&mut self, function: &Function<'a>) -> CompileResult {
        self.symbols.set_parameters(function.parameters);
        self.statement(function.body)?;
        self.push_constant(function.at, InitialValue::Unassigned);
        self.code.emit(function.at, Op::Return);
        self.code.end_routine(self.interner.name(function.name), function.parameters, RoutineRole::Function);
        self.symbols.set_parameters(&[]);
        Ok(())
    }

    /// Generates a function that the debugger evaluates. Call this last. A run resolves constant columns and labels of
    /// `print` by ids that it takes from the program at its start, so the snippet uses neither.
    pub fn snippet(&mut self, function: &Function<'a>) -> CompileResult {
        self.phase = None;
        self.is_snippet = true;
        self.options.keeps_header = false;
        self.options.has_rows = false;
        self.function(function)
    }

    /// Returns the routine of each phase that has one.
    pub fn phases(&mut self, sections: &Sections<'a>) -> CompileResult<[Option<RoutineId>; Phase::ALL.len()]> {
        let mut routines = [None; Phase::ALL.len()];
        for (phase, actions) in Phase::ALL.into_iter().zip(&sections.actions) {
            if actions.is_empty() {
                continue;
            }
            self.phase = Some(phase);
            for action in actions {
                self.statement(action)?;
            }
            routines[phase as usize] = Some(self.end_phase(phase));
        }
        // Input is read unless the program has only BEGIN blocks, whose routine is the first.
        if !sections.rules.is_empty() || routines[1..].iter().any(Option::is_some) {
            self.main_loop(&sections.rules)?;
            routines[Phase::Main as usize] = Some(self.end_phase(Phase::Main));
        }
        Ok(routines)
    }

    fn end_phase(&mut self, phase: Phase) -> RoutineId {
        self.code.emit(Position(0), Op::Halt);
        self.code.end_routine(phase.name(), &[], RoutineRole::Rules)
    }

    /// Generates the main rules, followed by the instruction that reads a record and jumps back to them.
    fn main_loop(&mut self, rules: &[Rule<'a>]) -> CompileResult {
        let (next, read) = (self.code.label(), self.code.label());
        self.phase = Some(Phase::Main);
        self.next_record = Some(next);
        self.code.emit(Position(0), Op::Jump(read));
        let first = self.code.here();
        for rule in rules {
            self.rule(rule)?;
        }
        self.code.bind(next);
        self.check_line_after_rules();
        self.code.bind(read);
        self.code.emit(Position(0), Op::NextRecord(first));
        Ok(())
    }

    fn rule(&mut self, rule: &Rule<'a>) -> CompileResult {
        let skip = self.code.label();
        if let Pattern::When(first) | Pattern::Range(first, _) = rule.pattern {
            self.emit_counter(first.at);
        }
        match rule.pattern {
            Pattern::Always => {}
            Pattern::When(condition) => self.branch(condition, false, skip)?,
            Pattern::Range(first, last) => {
                // `active` is true from a record that matches `first` until one that matches `last`.
                let (active, inside, action) = (self.symbols.hidden_variable(), self.code.label(), self.code.label());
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
        self.push_constant(at, InitialValue::Number(value));
        self.store(at, Lvalue::Variable(flag));
    }

    /// `value operands ->`. Assigns to an lvalue whose operands have been pushed after the value.
    pub fn store(&mut self, at: Position, place: Lvalue) {
        self.code.emit(at, Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue: place });
    }
}
