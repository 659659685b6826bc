//! Generates the regex arguments of `~` and of the built-in functions.
//!
//! An instruction names its regex by id. A constant is compiled now. For any other pattern the id is a site, which
//! `Op::SetRegex` fills at run time from a value on the stack, just before the instruction that uses it.

use super::generator::Generator;
use crate::bytecode::{Op, RegexId};
use crate::regex::{self, Regex, SearchKind};
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::{CompileResult, Diagnostic, Position, Symbol};

/// A regex argument: a constant, or a pattern that is now on the stack.
pub enum RegexArgument {
    Constant(RegexId),
    Pushed(Position),
}

impl RegexArgument {
    /// Returns the regex id for the next instruction. For a pushed pattern, which by now has `depth` values above it,
    /// this emits the instruction that removes and compiles it.
    pub fn site(self, generator: &mut Generator, depth: usize) -> RegexId {
        match self {
            RegexArgument::Constant(regex) => regex,
            RegexArgument::Pushed(at) => {
                let site = generator.add_regex(None);
                generator.code.emit(at, Op::SetRegex { site, depth: depth as u32 });
                site
            }
        }
    }
}

impl<'a> Generator<'a, '_> {
    /// Allocates an id for a constant regex, or for a run-time site if `regex` is `None`.
    pub fn add_regex(&mut self, regex: Option<Regex>) -> RegexId {
        self.regexes.push(regex);
        RegexId(self.regexes.len() as u32 - 1)
    }

    /// Compiles a literal's pattern, once however often it appears, and builds the DFA tables that `purpose` needs.
    pub fn regex_constant(&mut self, literal: &Expr, pattern: Symbol, purpose: SearchKind) -> CompileResult<RegexId> {
        let located = |problem: regex::Error| {
            let offset = match literal.kind {
                ExprKind::Regex(_) => "/".len() + problem.offset,
                ExprKind::TypedRegex(_) => "@/".len() + problem.offset,
                _ => 0,
            };
            Diagnostic::new(Position(literal.at.0 + offset), format!("in this regex, {}", problem.message))
        };
        let id = match self.regex_constants.get(&pattern) {
            Some(&id) => id,
            None => {
                let mut warnings = Vec::new();
                let regex =
                    Regex::new(&self.interner.bytes(pattern), self.options.regex, &mut warnings).map_err(located)?;
                self.warnings.extend(warnings.into_iter().map(located));
                self.add_regex(Some(regex))
            }
        };
        self.regex_constants.insert(pattern, id);
        if let Some(regex) = &mut self.regexes[id.index()] {
            regex.prepare(purpose, &mut self.prebuild_budget);
        }
        Ok(id)
    }

    /// Compiles a constant pattern, or pushes any other.
    pub fn regex(&mut self, pattern: &'a Expr<'a>, purpose: SearchKind) -> CompileResult<RegexArgument> {
        match pattern.without_parens().kind {
            ExprKind::Regex(text) | ExprKind::TypedRegex(text) => {
                return self.regex_constant(pattern.without_parens(), text, purpose).map(RegexArgument::Constant);
            }
            // A string that is not a valid regex is an error only if it is reached, as in gawk.
            ExprKind::Text(text) => match self.regex_constant(pattern.without_parens(), text, purpose) {
                Ok(regex) => return Ok(RegexArgument::Constant(regex)),
                Err(_) => self.expression(pattern)?,
            },
            _ => self.expression(pattern)?,
        }
        Ok(RegexArgument::Pushed(pattern.at))
    }
}
