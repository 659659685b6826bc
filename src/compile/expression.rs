//! Generates expressions for their value.
//!
//! The code for an expression pushes exactly one value. The caller says how that value will be used, because a variable
//! or an element is fetched differently as a scalar, as a number and as an array.

use super::generator::Generator;
use super::lvalue::ResultUse;
use crate::bytecode::{Access, BignumOp, CompareMask, InitialValue, Lvalue, Op, Slot, Special};
use crate::io::Channel;
use crate::regex::SearchKind;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{CompileResult, Diagnostic, External, Operator, Phase, Position};

/// The instruction that pushes a variable. NF and SYMTAB have instructions of their own, because they are computed on
/// demand.
fn fetch_variable(slot: Slot, access: Access) -> Op {
    if slot == Special::Nf.slot() && access != Access::Array {
        Op::FieldCount
    } else if access == Access::Scalar {
        Op::Load(slot)
    } else if slot == Special::Symtab.slot() {
        Op::Symtab
    } else {
        Op::Fetch(slot, access)
    }
}

impl<'a> Generator<'a, '_> {
    /// `-> constant`
    pub fn push_constant(&mut self, at: Position, initial: InitialValue) {
        let slot = self.symbols.constant(initial);
        self.code.emit(at, Op::Load(slot));
    }

    /// Emits an error that, as in gawk, is raised only if this point is reached.
    pub fn runtime_error(&mut self, at: Position, message: &str) {
        let message = self.interner.intern(message.as_bytes());
        self.push_constant(at, InitialValue::Text(message));
        self.code.emit(at, Op::Fail);
    }

    /// `-> value`
    pub fn expression(&mut self, expr: &'a Expr<'a>) -> CompileResult {
        self.fetch(expr, Access::Scalar)
    }

    /// `-> values`, and returns how many.
    pub fn arguments(&mut self, arguments: Exprs<'a>) -> CompileResult<u32> {
        for argument in arguments {
            self.expression(argument)?;
        }
        Ok(arguments.len() as u32)
    }

    /// `-> value`, where the value is about to be used as a number.
    pub fn numeric_operand(&mut self, expr: &'a Expr<'a>) -> CompileResult {
        self.comparison_operand(expr)?;
        if matches!(expr.without_parens().kind, ExprKind::Field(_) | ExprKind::Column(_)) && self.options.optimize {
            self.code.emit(expr.at, Op::ToNumber);
        }
        Ok(())
    }

    /// `-> value`, where the value is likely to be used as a number.
    pub fn comparison_operand(&mut self, expr: &'a Expr<'a>) -> CompileResult {
        let is_element = match expr.without_parens().kind {
            ExprKind::Element { array, .. } => self.symbols.special(array).is_none(),
            _ => false,
        };
        self.fetch(expr, if is_element && self.options.optimize { Access::Number } else { Access::Scalar })
    }

    /// `-> value`. `access` says whether a variable or an element is wanted as a scalar or an array, and has no effect
    /// on other expressions.
    pub fn fetch(&mut self, expr: &'a Expr<'a>, access: Access) -> CompileResult {
        self.with_stack_room(|generator| generator.fetch_unguarded(expr.without_parens(), access))
    }

    /// The body of `fetch`, without its guard against stack overflow.
    fn fetch_unguarded(&mut self, expr: &'a Expr<'a>, access: Access) -> CompileResult {
        let at = expr.at;
        let op = match expr.kind {
            ExprKind::Number(_) if self.options.is_bignum => self.bignum_literal(at),
            ExprKind::Number(number) => Op::Load(self.symbols.constant(InitialValue::Number(number))),
            ExprKind::Negate(&Expr { kind: ExprKind::Number(number), .. }) if !self.options.is_bignum => {
                Op::Load(self.symbols.constant(InitialValue::Number(-number)))
            }
            ExprKind::Text(text) => Op::Load(self.symbols.constant(InitialValue::Text(text))),
            ExprKind::Regex(pattern) => Op::RecordMatches(self.regex_constant(expr, pattern, SearchKind::Test)?),
            ExprKind::TypedRegex(pattern) => {
                self.regex_constant(expr, pattern, SearchKind::Test)?;
                Op::Load(self.symbols.constant(InitialValue::TypedRegex(pattern)))
            }
            ExprKind::Variable(name) => {
                let slot = self.symbols.variable(name, at, self.interner)?;
                fetch_variable(slot, access)
            }
            ExprKind::Element { array, subscripts } => {
                let place = self.element(array, subscripts)?;
                if place == Lvalue::SymtabElement {
                    Op::SymtabElement(access)
                } else if self.symbols.special(array) == Some(Special::Functab) {
                    Op::FunctabElement
                } else {
                    Op::Element(access)
                }
            }
            ExprKind::Field(index) => match index.without_parens().kind {
                ExprKind::Number(0.0) if self.options.optimize => Op::Record,
                // The upper bound keeps the number within the instruction's 32 bits.
                ExprKind::Number(number @ 1.0..1e9) if self.options.optimize => Op::FieldAt(number as u32),
                _ => {
                    self.warn_of_named_field(index);
                    self.expression(index)?;
                    Op::Field
                }
            },
            ExprKind::Column(name) => self.column(at, name)?,
            ExprKind::Group(inner) => return self.fetch(inner, access),
            ExprKind::Assign { .. } | ExprKind::Increment { .. } => return self.assignment(expr, ResultUse::Pushed),
            ExprKind::Arithmetic(operator, left, right) => self.arithmetic(operator, left, right)?,
            ExprKind::Negate(operand) => {
                self.expression(operand)?;
                if self.options.is_bignum { Op::Bignum(BignumOp::Negate) } else { Op::Negate }
            }
            ExprKind::Plus(operand) => {
                self.expression(operand)?;
                if self.options.is_bignum { Op::Bignum(BignumOp::Plus) } else { Op::ToNumber }
            }
            ExprKind::Not(operand) => {
                self.expression(operand)?;
                Op::Not
            }
            ExprKind::Concat(..) => {
                let parts = expr.concat_parts();
                for part in &parts {
                    self.expression(part)?;
                }
                Op::Concat(parts.len() as u32)
            }
            ExprKind::Compare(relation, left, right) => {
                return self.compare(at, CompareMask::new(relation, true), [left, right]);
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
                if let ExprKind::Column(_) = array.kind {
                    return self.call_on_member(External::InMember, 1, array);
                }
                self.fetch(array, Access::Array)?;
                Op::Contains
            }
            ExprKind::And(..) | ExprKind::Or(..) => {
                let constant = |number| {
                    move |generator: &mut Self| {
                        generator.push_constant(at, InitialValue::Number(number));
                        Ok(())
                    }
                };
                return self.if_else(expr, constant(1.0), constant(0.0));
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                return self.if_else(
                    condition,
                    |generator| generator.expression(then),
                    |generator| generator.expression(otherwise),
                );
            }
            ExprKind::Call(name, arguments) => return self.call(at, name, arguments),
            ExprKind::IndirectCall(name, arguments) => {
                self.expression(name)?;
                for argument in arguments {
                    self.function_argument(argument, Access::Argument)?;
                }
                Op::CallIndirect { count: arguments.len() as u32 }
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(at, builtin, arguments)?,
            ExprKind::Getline { redirection, lvalue } => self.getline(at, redirection, lvalue)?,
        };
        self.code.emit(at, op);
        Ok(())
    }

    /// Returns the instruction that finishes pushing the number literal at `at`. The literal keeps its spelling,
    /// because it is parsed when the run starts and PREC is known.
    fn bignum_literal(&mut self, at: Position) -> Op {
        let spelling = self.sources.number_spelling(at, self.options.language);
        // The label of a `case` includes its sign, but octal and hexadecimal are recognised only without one.
        if let [b'-', b'0', b'0'..=b'7' | b'x' | b'X', ..] = spelling[..] {
            let magnitude = self.interner.intern(&spelling[1..]);
            self.push_constant(at, InitialValue::BignumLiteral(magnitude));
            return Op::Bignum(BignumOp::Negate);
        }
        let spelling = self.interner.intern(&spelling);
        Op::Load(self.symbols.constant(InitialValue::BignumLiteral(spelling)))
    }

    /// Pushes the name of the redirection and the operands of the lvalue, and returns the instruction that reads.
    fn getline(
        &mut self,
        at: Position,
        redirection: Option<(Channel, &'a Expr<'a>)>,
        lvalue: Option<&'a Expr<'a>>,
    ) -> CompileResult<Op> {
        if let Some((_, name)) = redirection {
            self.expression(name)?;
        } else if let Some(phase @ (Phase::BeginFile | Phase::EndFile)) = self.phase {
            return Err(Diagnostic::new(at, format!("`getline` needs a redirection in {}", phase.name())));
        }
        let place = match lvalue {
            Some(lvalue) => self.lvalue(lvalue)?,
            None => Lvalue::Record,
        };
        Ok(Op::Getline { channel: redirection.map(|(channel, _)| channel), lvalue: place })
    }

    /// Pushes both operands, and returns the instruction that combines them.
    fn arithmetic(&mut self, operator: Operator, left: &'a Expr<'a>, right: &'a Expr<'a>) -> CompileResult<Op> {
        self.numeric_operand(left)?;
        self.numeric_operand(right)?;
        if self.options.is_bignum {
            return Ok(Op::Bignum(BignumOp::Binary(operator)));
        }
        Ok(match operator {
            Operator::Add => Op::Add,
            Operator::Subtract => Op::Subtract,
            Operator::Multiply => Op::Multiply,
            Operator::Divide | Operator::Remainder | Operator::Power => Op::Arithmetic(operator),
        })
    }
}
