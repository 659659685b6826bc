//! Generates expressions: for their value, their effect, their truth, or as something to assign.

use super::assembler::Label;
use super::generator::Generator;
use crate::bytecode::{Access, Calculation, Change, Initial, Op, Place, Special, Test, Yield};
use crate::regex::Use;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{Checked, Diagnostic, Language, Operator, Phase, Position};

/// What an assignment is written for.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Effect,
    Value,
}

/// What stands for an instruction under `-M`.
fn precise(op: Op) -> Op {
    Op::Precise(match op {
        Op::Add => Calculation::Binary(Operator::Add),
        Op::Subtract => Calculation::Binary(Operator::Subtract),
        Op::Multiply => Calculation::Binary(Operator::Multiply),
        Op::Arithmetic(operator) => Calculation::Binary(operator),
        Op::Negate => Calculation::Negate,
        Op::ToNumber => Calculation::Plus,
        _ => return op,
    })
}

impl<'a> Generator<'a, '_> {
    pub fn constant(&mut self, at: Position, initial: Initial) {
        let slot = self.names.constant(initial);
        self.code.emit(at, Op::Load(slot));
    }

    /// An error that, as in gawk, comes only if this point is reached.
    pub fn fail(&mut self, at: Position, message: &str) {
        let message = self.interner.intern(message.as_bytes());
        self.constant(at, Initial::Text(message));
        self.code.emit(at, Op::Fail);
    }

    /// `-> value`
    pub fn expression(&mut self, expr: &'a Expr<'a>) -> Checked {
        self.fetch(expr, Access::Scalar)
    }

    /// `-> values`, and returns how many.
    pub fn arguments(&mut self, arguments: Exprs<'a>) -> Checked<u32> {
        arguments.iter().try_for_each(|argument| self.expression(argument)).map(|()| arguments.len() as u32)
    }

    /// `-> value`, where the value is about to be used as a number.
    pub fn operand(&mut self, expr: &'a Expr<'a>) -> Checked {
        self.comparand(expr)?;
        if matches!(expr.bare().kind, ExprKind::Field(_) | ExprKind::Column(_)) && self.options.optimize {
            self.code.emit(expr.at, Op::ToNumber);
        }
        Ok(())
    }

    /// `-> value`, where the value is likely to be used as a number.
    fn comparand(&mut self, expr: &'a Expr<'a>) -> Checked {
        let is_element =
            matches!(expr.bare().kind, ExprKind::Element { array, .. } if self.names.special(array).is_none());
        self.fetch(expr, if is_element && self.options.optimize { Access::Number } else { Access::Scalar })
    }

    /// `-> truth`
    fn compare(&mut self, at: Position, test: Test, sides: [&'a Expr<'a>; 2]) -> Checked {
        let is_textual = !test.is_ordered() || sides.iter().any(|side| matches!(side.bare().kind, ExprKind::Text(_)));
        sides.into_iter().try_for_each(|side| if is_textual { self.expression(side) } else { self.comparand(side) })?;
        self.code.emit(at, Op::Compare(test));
        Ok(())
    }

    /// Evaluates an expression and leaves nothing.
    pub fn effect(&mut self, expr: &'a Expr<'a>) -> Checked {
        if let ExprKind::Assign { .. } | ExprKind::Step { .. } = expr.bare().kind {
            return if self.append(expr)? { Ok(()) } else { self.modify(expr.bare(), Wanted::Effect) };
        }
        // A bare `a[k]` creates the element without making it a scalar.
        self.fetch(expr, if matches!(expr.kind, ExprKind::Element { .. }) { Access::Any } else { Access::Scalar })?;
        self.code.emit(expr.at, Op::Pop);
        Ok(())
    }

    /// `-> value`. The access matters only to variables and elements.
    pub fn fetch(&mut self, expr: &'a Expr<'a>, access: Access) -> Checked {
        self.recurse(|generator| generator.fetch_here(expr.bare(), access))
    }

    fn fetch_here(&mut self, expr: &'a Expr<'a>, access: Access) -> Checked {
        let at = expr.at;
        let op = match expr.kind {
            ExprKind::Number(_) if self.options.is_precise => self.bignum_literal(at),
            ExprKind::Number(number) => Op::Load(self.names.constant(Initial::Number(number))),
            ExprKind::Negate(&Expr { kind: ExprKind::Number(number), .. }) if !self.options.is_precise => {
                Op::Load(self.names.constant(Initial::Number(-number)))
            }
            ExprKind::Text(text) => Op::Load(self.names.constant(Initial::Text(text))),
            ExprKind::Regex(pattern) => Op::RecordMatches(self.regex_constant(expr, pattern, Use::Test)?),
            ExprKind::TypedRegex(pattern) => {
                self.regex_constant(expr, pattern, Use::Test)?;
                Op::Load(self.names.constant(Initial::TypedRegex(pattern)))
            }
            ExprKind::Variable(name) => match (self.names.variable(name, at, self.interner)?, access) {
                (slot, _) if slot == Special::Nf.slot() && access != Access::Array => Op::FieldCount,
                (slot, Access::Scalar) => Op::Load(slot),
                (slot, _) if slot == Special::Symtab.slot() => Op::Symbols,
                (slot, _) => Op::Fetch(slot, access),
            },
            ExprKind::Element { array, subscripts } => match self.element(array, subscripts)? {
                Place::Symbol => Op::Symbol(access),
                _ if self.names.special(array) == Some(Special::Functab) => Op::FunctionName,
                _ => Op::Element(access),
            },
            ExprKind::Field(index) => match index.bare().kind {
                ExprKind::Number(0.0) if self.options.optimize => Op::Record,
                ExprKind::Number(number @ 1.0..1e9) if self.options.optimize => Op::FieldAt(number as u32),
                _ => {
                    self.check_field_index(index);
                    self.expression(index).map(|()| Op::Field)?
                }
            },
            ExprKind::Column(name) => self.column(at, name)?,
            ExprKind::Group(inner) => return self.fetch(inner, access),
            ExprKind::Assign { .. } | ExprKind::Step { .. } => return self.modify(expr, Wanted::Value),
            ExprKind::Arithmetic(operator, left, right) => self.arithmetic(operator, left, right)?,
            ExprKind::Negate(operand) => self.expression(operand).map(|()| Op::Negate)?,
            ExprKind::Plus(operand) => self.expression(operand).map(|()| Op::ToNumber)?,
            ExprKind::Not(operand) => self.expression(operand).map(|()| Op::Not)?,
            ExprKind::Concat(..) => {
                let parts = expr.concatenated();
                parts.iter().try_for_each(|part| self.expression(part))?;
                Op::Concat(parts.len() as u32)
            }
            ExprKind::Compare(relation, left, right) => {
                return self.compare(at, Test::new(relation, true), [left, right]);
            }
            ExprKind::Match { negated, subject, pattern } => {
                self.matches(subject, pattern)?;
                if !negated {
                    return Ok(());
                }
                Op::Not
            }
            ExprKind::In { subscripts, array } => {
                self.key(subscripts)?;
                self.fetch(array, Access::Array).map(|()| Op::Contains)?
            }
            ExprKind::And(..) | ExprKind::Or(..) => {
                let constant = |number| {
                    move |generator: &mut Self| {
                        generator.constant(at, Initial::Number(number));
                        Ok(())
                    }
                };
                return self.choose(expr, constant(1.0), constant(0.0));
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                return self.choose(
                    condition,
                    |generator| generator.expression(then),
                    |generator| generator.expression(otherwise),
                );
            }
            ExprKind::Call(name, arguments) => return self.call(at, name, arguments),
            ExprKind::IndirectCall(name, arguments) => {
                self.expression(name)?;
                arguments.iter().try_for_each(|argument| self.fetch(argument, Access::Shared))?;
                Op::CallIndirect { count: arguments.len() as u32 }
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(at, builtin, arguments)?,
            ExprKind::Getline { source, target } => {
                if let (None, Some(phase @ (Phase::BeginFile | Phase::EndFile))) = (source, self.phase) {
                    return Err(Diagnostic::new(at, format!("`getline` needs a redirection in {}", phase.name())));
                }
                source.map_or(Ok(()), |(_, name)| self.expression(name))?;
                let place = target.map_or(Ok(Place::Record), |target| self.place(target))?;
                Op::Getline { channel: source.map(|source| source.0), place }
            }
        };
        self.code.emit(at, if self.options.is_precise { precise(op) } else { op });
        Ok(())
    }

    /// Returns the instruction that finishes pushing the number literal at `at`. The literal keeps its spelling,
    /// because it is parsed when the run starts and PREC is known.
    fn bignum_literal(&mut self, at: Position) -> Op {
        let spelling = self.sources.number_at(at, self.options.language);
        // The label of a `case` includes its sign, but octal and hexadecimal are recognised only without one.
        if let [b'-', b'0', b'0'..=b'7' | b'x' | b'X', ..] = spelling[..] {
            let magnitude = self.interner.intern(&spelling[1..]);
            self.constant(at, Initial::Literal(magnitude));
            return Op::Negate;
        }
        let spelling = self.interner.intern(&spelling);
        Op::Load(self.names.constant(Initial::Literal(spelling)))
    }

    fn choose(
        &mut self,
        condition: &'a Expr<'a>,
        then: impl FnOnce(&mut Self) -> Checked,
        otherwise: impl FnOnce(&mut Self) -> Checked,
    ) -> Checked {
        let (skip, end) = (self.code.label(), self.code.label());
        self.branch(condition, false, skip)?;
        then(self)?;
        self.code.emit(condition.at, Op::Jump(end));
        self.code.bind(skip);
        otherwise(self)?;
        self.code.bind(end);
        Ok(())
    }

    fn arithmetic(&mut self, operator: Operator, left: &'a Expr<'a>, right: &'a Expr<'a>) -> Checked<Op> {
        self.operand(left)?;
        self.operand(right)?;
        Ok(match operator {
            Operator::Add => Op::Add,
            Operator::Subtract => Op::Subtract,
            Operator::Multiply => Op::Multiply,
            _ => Op::Arithmetic(operator),
        })
    }

    /// Generates `s = s more` as an append, if it is that and `more` cannot change `s`. Returns whether it did.
    /// As in gawk, `s` is then read after `more`, with or without the optimiser.
    fn append(&mut self, expr: &'a Expr<'a>) -> Checked<bool> {
        let ExprKind::Assign { target, operator: None, value } = expr.kind else { return Ok(false) };
        let parts = value.concatenated();
        let is_append = matches!(target.kind, ExprKind::Variable(_)) && parts.len() > 1 && parts[0] == target;
        if !(is_append && parts[1..].iter().all(|part| part.is_simple())) {
            return Ok(false);
        }
        let Place::Variable(slot) = self.place(target)? else { return Ok(false) };
        parts[1..].iter().try_for_each(|part| self.expression(part))?;
        self.code.emit(expr.at, Op::Append { slot, count: parts.len() as u32 - 1 });
        Ok(true)
    }

    /// `-> truth`
    fn matches(&mut self, subject: &'a Expr<'a>, pattern: &'a Expr<'a>) -> Checked {
        self.expression(subject)?;
        let regex = self.regex(pattern, Use::Test)?.site(self, 0);
        self.code.emit(pattern.at, Op::Matches(regex));
        Ok(())
    }

    /// Jumps to `target` if the truth of `condition` equals `when`.
    pub fn branch(&mut self, condition: &'a Expr<'a>, when: bool, target: Label) -> Checked {
        self.recurse(|generator| generator.branch_here(condition.bare(), when, target))
    }

    fn branch_here(&mut self, condition: &'a Expr<'a>, mut when: bool, target: Label) -> Checked {
        match condition.kind {
            ExprKind::Not(operand) => return self.branch(operand, !when, target),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                // The truth that settles the result by itself.
                let decisive = matches!(condition.kind, ExprKind::Or(..));
                let end = self.code.label();
                self.branch(left, decisive, if when == decisive { target } else { end })?;
                self.branch(right, when, target)?;
                self.code.bind(end);
                return Ok(());
            }
            ExprKind::Number(number) if self.has_constant_truth(condition.at) => {
                if (number != 0.0) == when {
                    self.code.emit(condition.at, Op::Jump(target));
                }
                return Ok(());
            }
            ExprKind::Compare(relation, left, right) => {
                self.compare(condition.at, Test::new(relation, when), [left, right])?;
                when = true;
            }
            ExprKind::Match { negated, subject, pattern } => {
                self.matches(subject, pattern)?;
                when ^= negated;
            }
            _ => self.expression(condition)?,
        }
        self.code.emit(condition.at, Op::JumpIf { when, target });
        Ok(())
    }

    /// True if the number literal at `at` is zero exactly when its double is. Under `-M` that is certain only for an
    /// integer: whether `1e-400` underflows depends on PREC.
    fn has_constant_truth(&self, at: Position) -> bool {
        !self.options.is_precise || self.sources.number_at(at, self.options.language).iter().all(u8::is_ascii_digit)
    }

    /// `-> key`
    pub fn key(&mut self, subscripts: Exprs<'a>) -> Checked {
        for (index, subscript) in subscripts.iter().enumerate() {
            if index > 0 {
                self.code.emit(subscript.at, Op::Load(Special::Subsep.slot()));
            }
            self.expression(subscript)?;
        }
        if let [first, _, ..] = subscripts {
            self.code.emit(first.at, Op::Concat(2 * subscripts.len() as u32 - 1));
        }
        Ok(())
    }

    /// `-> key array`
    pub fn key_and_array(&mut self, array: &'a Expr<'a>, subscripts: Exprs<'a>) -> Checked {
        if matches!(array.kind, ExprKind::Variable(_)) {
            self.key(subscripts)?;
            return self.fetch(array, Access::Array);
        }
        if self.options.language != Language::Gawk {
            return Err(Diagnostic::new(
                array.at,
                "arrays of arrays are a gawk extension, which --posix and --traditional turn off",
            ));
        }
        self.fetch(array, Access::Array)?;
        self.key(subscripts)?;
        self.code.emit(array.at, Op::Swap);
        Ok(())
    }

    fn element(&mut self, array: &'a Expr<'a>, subscripts: Exprs<'a>) -> Checked<Place> {
        if self.names.special(array) == Some(Special::Symtab) {
            self.place(array)?;
            return self.key(subscripts).map(|()| Place::Symbol);
        }
        self.key_and_array(array, subscripts).map(|()| Place::Element)
    }

    /// `-> operands` of the place that `target` is.
    pub fn place(&mut self, target: &'a Expr<'a>) -> Checked<Place> {
        match target.kind {
            ExprKind::Variable(name) => {
                let slot = self.names.variable(name, target.at, self.interner)?;
                Ok(Special::in_slot(slot).map_or(Place::Variable(slot), Place::Special))
            }
            ExprKind::Element { array, subscripts } => {
                if self.names.special(array) == Some(Special::Functab) {
                    self.fail(target.at, "cannot assign to an element of FUNCTAB");
                }
                self.element(array, subscripts)
            }
            _ if target.is_record() => Ok(Place::Record),
            ExprKind::Field(index) => {
                self.check_field_index(index);
                self.expression(index).map(|()| Place::Field)
            }
            ExprKind::Column(name) => self.column_place(target.at, name),
            _ => self.expression(target).map(|()| Place::Temporary),
        }
    }

    /// An assignment, `++` or `--`. As in gawk, the value is evaluated before the target's subscripts.
    fn modify(&mut self, expr: &'a Expr<'a>, wanted: Wanted) -> Checked {
        let (target, change, result) = match expr.kind {
            ExprKind::Assign { target, operator: None, value } => {
                self.note_assigned(target);
                self.expression(value).map(|()| (target, Change::Assign, Yield::New))?
            }
            ExprKind::Assign { target, operator: Some(operator), value } => {
                self.operand(value).map(|()| (target, Change::Update(operator), Yield::New))?
            }
            ExprKind::Step { target, by, prefix } => {
                (target, Change::Step(by), if prefix { Yield::New } else { Yield::Old })
            }
            _ => return self.expression(expr),
        };
        let result = if wanted == Wanted::Value { result } else { Yield::Nothing };
        match self.place(target)? {
            place @ Place::Variable(slot) if result == Yield::New => {
                self.code.emit(expr.at, Op::Modify { change, result: Yield::Nothing, place });
                self.code.emit(expr.at, Op::Load(slot));
            }
            place => self.code.emit(expr.at, Op::Modify { change, result, place }),
        }
        Ok(())
    }
}
