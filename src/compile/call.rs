//! Generates calls of functions, and the regexes and formats that they take.

use super::generator::Generator;
use crate::bytecode::{Access, FormatId, HostId, Initial, Op, Place, RegexId, Separator, Special};
use crate::regex::{self, Regex, Use};
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{Builtin, Checked, Diagnostic, Position, Signature, Symbol, index_functions, undefined_function};
use crate::value::Format;
use foldhash::HashMap;

/// A regex argument: a constant, or a pattern that is now on the stack.
pub enum RegexOperand {
    Constant(RegexId),
    Pushed(Position),
}

impl RegexOperand {
    /// The regex for the next instruction, once `depth` more operands have been pushed.
    pub fn site(self, generator: &mut Generator, depth: usize) -> RegexId {
        match self {
            RegexOperand::Constant(regex) => regex,
            RegexOperand::Pushed(at) => {
                let site = generator.add_regex(None);
                generator.code.emit(at, Op::SetRegex { site, depth: depth as u32 });
                site
            }
        }
    }
}

/// For each variable that an argument of the form `split(text, variable)` fills, the index of the last such argument.
fn last_splits(arguments: Exprs) -> HashMap<Symbol, usize> {
    let mut last_splits = HashMap::default();
    for (index, argument) in arguments.iter().enumerate() {
        if let ExprKind::Builtin(Builtin::Split, [_, array, ..]) = argument.kind
            && let ExprKind::Variable(variable) = array.kind
        {
            last_splits.insert(variable, index);
        }
    }
    last_splits
}

impl<'a> Generator<'a, '_> {
    fn add_regex(&mut self, regex: Option<Regex>) -> RegexId {
        self.regexes.push(regex);
        RegexId(self.regexes.len() as u32 - 1)
    }

    /// Compiles a literal's pattern, once however often it appears.
    pub fn regex_constant(&mut self, literal: &Expr, pattern: Symbol, purpose: Use) -> Checked<RegexId> {
        let located = |problem: regex::Error| {
            let offset = match literal.kind {
                ExprKind::Regex(_) => 1 + problem.offset,
                ExprKind::TypedRegex(_) => 2 + problem.offset,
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
        self.regexes[id.index()].iter_mut().for_each(|regex| regex.prepare(purpose));
        Ok(id)
    }

    pub fn regex(&mut self, pattern: &'a Expr<'a>, purpose: Use) -> Checked<RegexOperand> {
        match pattern.bare().kind {
            ExprKind::Regex(text) | ExprKind::TypedRegex(text) => {
                return self.regex_constant(pattern.bare(), text, purpose).map(RegexOperand::Constant);
            }
            // A string that is no valid regex is an error only if it is reached, as in gawk.
            ExprKind::Text(text) => match self.regex_constant(pattern.bare(), text, purpose) {
                Ok(regex) => return Ok(RegexOperand::Constant(regex)),
                Err(_) => self.expression(pattern)?,
            },
            _ => self.expression(pattern)?,
        }
        Ok(RegexOperand::Pushed(pattern.at))
    }

    pub fn format(&mut self, format: Format) -> FormatId {
        self.formats.push(format);
        FormatId(self.formats.len() as u32 - 1)
    }

    /// `-> [format] arguments`. A constant format is parsed now rather than pushed.
    pub fn format_arguments(&mut self, arguments: Exprs<'a>) -> Checked<(u32, Option<FormatId>)> {
        let format = match arguments[0].bare().kind {
            ExprKind::Text(text) => Format::parse(&self.interner.bytes(text)).ok().map(|format| self.format(format)),
            _ => None,
        };
        Ok((self.arguments(&arguments[usize::from(format.is_some())..])?, format))
    }

    pub fn call(&mut self, at: Position, name: Symbol, arguments: Exprs<'a>) -> Checked {
        let text = self.interner.name(name).to_owned();
        if self.names.parameter(name).is_some() {
            return Err(Diagnostic::new(
                at,
                format!("`{text}` is a parameter here; to call what it names, write `@{text}(...)`"),
            ));
        }
        let Some(&function) = self.names.function_ids.get(&name) else {
            if let Some(signature) = Signature::named(&text, self.extensions) {
                return self.call_external(at, signature, arguments);
            }
            if let Some(index) = self.host_functions.iter().rposition(|known| *known == text) {
                arguments.iter().try_for_each(|argument| self.fetch(argument, Access::Any))?;
                self.code.emit(at, Op::Host { function: HostId(index as u32), count: arguments.len() as u32 });
                return Ok(());
            }
            if self.names.variables.contains_key(&name) {
                return Err(Diagnostic::new(
                    at,
                    format!("`{text}` is a variable; to concatenate, put a space before the `(`"),
                ));
            }
            let defined = self.names.functions.iter().map(|function| self.interner.name(function.name));
            let functions = self.function_index.get_or_insert_with(|| index_functions(defined));
            let message = undefined_function(&text, functions);
            self.fail(at, &message);
            self.constant(at, Initial::Unassigned);
            return Ok(());
        };
        let count = arguments.len().min(self.names.functions[function.index()].parameters.len());
        let last_splits = last_splits(arguments);
        for (position, argument) in arguments.iter().enumerate() {
            // A later argument, like `split(s, a)`, may be what makes this one an array.
            let is_split_later = match argument.kind {
                ExprKind::Variable(variable) => last_splits.get(&variable).is_some_and(|&last| last > position),
                _ => false,
            };
            let may_be_array = is_split_later || self.names.may_be_array(function, position);
            self.fetch(argument, if may_be_array { Access::Shared } else { Access::Any })?;
            if position >= count {
                self.code.emit(at, Op::Pop);
            }
        }
        if arguments.len() > count {
            self.warnings
                .push(Diagnostic::new(at, format!("`{text}` is called with more arguments than it has parameters")));
        }
        self.code.emit(at, Op::Call { function, count: count as u32 });
        Ok(())
    }

    fn call_external(&mut self, at: Position, signature: &Signature, arguments: Exprs<'a>) -> Checked {
        signature.check_arity(arguments.len()).map_err(|message| Diagnostic::new(at, message))?;
        for (index, argument) in arguments.iter().enumerate() {
            self.fetch(argument, if signature.arrays.contains(&index) { Access::Array } else { Access::Scalar })?;
        }
        self.code.emit(at, Op::External { function: signature.function, count: arguments.len() as u32 });
        Ok(())
    }

    /// Pushes the arguments, and returns the instruction that makes the call.
    pub fn builtin(&mut self, at: Position, builtin: Builtin, arguments: Exprs<'a>) -> Checked<Op> {
        builtin.check_arity(arguments.len(), self.options.language).map_err(|message| Diagnostic::new(at, message))?;
        Ok(match (builtin, arguments) {
            (Builtin::Sprintf, _) => {
                self.format_arguments(arguments).map(|(count, format)| Op::Sprintf { count, format })?
            }
            (Builtin::Length, []) => {
                self.code.emit(at, Op::Record);
                Op::Builtin { builtin, count: 1 }
            }
            (Builtin::Index, &[_, &Expr { at, kind: ExprKind::Regex(_) }]) => {
                return Err(Diagnostic::new(at, "`index` looks for a string; for a regex, use `match`"));
            }
            (Builtin::Match, [text, pattern, groups @ ..]) => {
                self.expression(text)?;
                let regex = self.regex(pattern, Use::Span)?;
                groups.iter().try_for_each(|array| self.target_array(array))?;
                Op::Match { groups: !groups.is_empty(), regex: regex.site(self, groups.len()) }
            }
            (Builtin::Sub | Builtin::Gsub, [pattern, replacement, target @ ..]) => {
                let regex = self.regex(pattern, Use::Span)?;
                self.expression(replacement)?;
                let place = match target.first().map(|target| target.bare()) {
                    None => Place::Record,
                    Some(target)
                        if target.is_lvalue() || matches!(target.kind, ExprKind::Text(_) | ExprKind::Number(_)) =>
                    {
                        self.place(target)?
                    }
                    Some(target) => {
                        let message =
                            format!("`{}` needs a variable, a field or an array element to change", builtin.name());
                        return Err(Diagnostic::new(target.at, message));
                    }
                };
                Op::Substitute {
                    global: builtin == Builtin::Gsub,
                    regex: regex.site(self, 1 + place.operands()),
                    place,
                }
            }
            (Builtin::Gensub, [pattern, rest @ ..]) => {
                let regex = self.regex(pattern, Use::Span)?;
                if self.arguments(rest)? == 2 {
                    self.code.emit(at, Op::Record);
                }
                Op::Gensub(regex.site(self, 3))
            }
            (Builtin::Split | Builtin::Patsplit, [text, array, rest @ ..]) => {
                self.expression(text)?;
                self.target_array(array)?;
                let separator = match rest.first().map(|separator| (separator.bare(), separator.bare().kind)) {
                    None => Separator::Default,
                    Some((literal, ExprKind::Regex(text))) => {
                        Separator::Regex(self.regex_constant(literal, text, Use::Span)?)
                    }
                    Some((operand, _)) => {
                        self.expression(operand).map(|()| Separator::Operand(self.add_regex(None)))?
                    }
                };
                rest.iter().skip(1).try_for_each(|array| self.target_array(array))?;
                Op::Split { content: builtin == Builtin::Patsplit, separators: rest.len() > 1, separator }
            }
            _ => {
                for (index, argument) in arguments.iter().enumerate() {
                    match builtin.takes_array(index) {
                        true if index + 1 == arguments.len().min(2) => self.target_array(argument)?,
                        true => self.fetch(argument, Access::Array)?,
                        false => {
                            self.fetch(argument, if builtin.takes_anything() { Access::Any } else { Access::Scalar })?
                        }
                    }
                }
                Op::Builtin { builtin, count: arguments.len() as u32 }
            }
        })
    }

    /// `-> array`, for a function to fill.
    fn target_array(&mut self, array: &'a Expr<'a>) -> Checked {
        if let Some(special @ (Special::Symtab | Special::Functab)) = self.names.special(array) {
            self.fail(array.at, &format!("cannot replace the contents of {}", special.name()));
        }
        self.fetch(array, Access::Array)
    }
}
