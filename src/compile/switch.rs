//! Generates `switch`: a test for each case in source order, and then the bodies, which fall through.

use super::assembler::Label;
use super::generator::{Generator, JumpScope};
use crate::bytecode::{CompareMask, Lvalue, Op};
use crate::regex::SearchKind;
use crate::syntax::ast::{Case, Expr, ExprKind};
use crate::syntax::{CompileResult, Diagnostic, Position, Relation, Symbol};
use crate::value::{BigNumber, Precision};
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
    pub fn switch(&mut self, subject: &'a Expr<'a>, cases: &'a [Case<'a>]) -> CompileResult {
        // No code runs between the tests, so even a recursive function can keep the subject in a global.
        let (slot, break_label) = (self.symbols.hidden_variable(), self.code.label());
        self.expression(subject)?;
        self.store(subject.at, Lvalue::Variable(slot));
        let labels: Vec<Label> = cases.iter().map(|_| self.code.label()).collect();
        let mut seen = HashSet::default();
        for (case, &target) in cases.iter().zip(&labels) {
            if !seen.insert(self.case_key(case)) {
                return Err(Diagnostic::new(case.at, "this switch already has the same case"));
            }
            let Some(label) = case.label else { continue };
            self.code.emit(case.at, Op::Load(slot));
            if let ExprKind::Regex(pattern) | ExprKind::TypedRegex(pattern) = label.kind {
                let regex = self.regex_constant(label, pattern, SearchKind::Test)?;
                self.code.emit(case.at, Op::Matches(regex));
            } else {
                self.expression(label)?;
                self.code.emit(case.at, Op::Compare(CompareMask::new(Relation::Equal, true)));
            }
            self.code.emit(case.at, Op::JumpIf { when: true, target });
        }
        let default = cases.iter().position(|case| case.label.is_none());
        self.code.emit(subject.at, Op::Jump(default.map_or(break_label, |index| labels[index])));
        self.in_scope(JumpScope::Switch { break_label }, |generator| {
            for (case, label) in cases.iter().zip(labels) {
                generator.code.bind(label);
                generator.emit_counter(case.at);
                for stmt in case.body {
                    generator.statement(stmt)?;
                }
            }
            Ok(())
        })?;
        self.code.bind(break_label);
        Ok(())
    }

    fn case_key(&self, case: &Case) -> CaseKey {
        let Some(label) = case.label else { return CaseKey::Default };
        match label.kind {
            ExprKind::Number(_) if self.options.is_bignum => CaseKey::BigNumber(self.canonical_number(label.at)),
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
        let precision =
            Precision::default().with_prec(b"", BITS).ok().flatten().expect("the precision is within limits");
        let syntax = self.options.language.number_syntax();
        let spelling = self.sources.number_spelling(at, self.options.language);
        let number = match spelling.strip_prefix(b"-") {
            Some(magnitude) => BigNumber::parse(magnitude, syntax, precision).negated(precision),
            None => BigNumber::parse(&spelling, syntax, precision),
        };
        if number.is_whole() { number.truncated().to_exact_text() } else { number.to_exact_text() }
    }
}
