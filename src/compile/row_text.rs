//! Warns where `print` is given a stored row whose text has been changed, which CSV output writes as one cell.
//!
//! Any change to a stored row gives a plain string. The change and the `print` may be far apart, so a [`Tracer`]
//! follows rows through variables, elements, arguments and results. It ignores the order of statements and reads only
//! the AST, which is enough because it decides no result.

use crate::syntax::ast::{Expr, ExprKind, Function, Item, StmtKind};
use crate::syntax::{Builtin, Diagnostic, Interner, Position, Symbol};
use foldhash::HashMap;

/// The most passes over the program. Each follows a row through at least one more copy, and the bound keeps the time
/// linear.
const MAX_PASSES: usize = 6;
/// How deep into an expression a row is followed, which bounds the recursion.
const MAX_DEPTH: usize = 6;

/// What a value may be. A later variant takes precedence where a place is given several.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Content {
    Other,
    Row,
    /// A row of the main input that `getline var` has read, at this offset in the source, and that is plain text.
    Line(usize),
    /// Text that was computed from a row, at this offset in the source.
    ChangedRow(usize),
}

/// Something that holds a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// A variable, or the elements of an array. `function` is set for a parameter. `key` tells apart the elements whose
    /// last subscript is a constant string.
    Variable { function: Option<Symbol>, name: Symbol, key: Option<Symbol> },
    /// The result of a function.
    Result(Symbol),
}

struct Tracer<'t, 'a> {
    interner: &'t Interner,
    functions: HashMap<Symbol, &'t Function<'a>>,
    /// The function whose body is being read.
    function: Option<&'t Function<'a>>,
    contents: HashMap<Place, Content>,
    has_changed: bool,
}

/// The warnings for a program that reads a table and writes CSV, in the order of the source.
pub fn find_rows_printed_as_text<'a>(items: &[Item<'a>], interner: &Interner) -> Vec<Diagnostic> {
    let functions = items.iter().filter_map(function_of).map(|function| (function.name, function)).collect();
    let mut tracer = Tracer { interner, functions, function: None, contents: HashMap::default(), has_changed: false };
    for _ in 0..MAX_PASSES {
        for item in items {
            tracer.function = function_of(item);
            tracer.trace(item);
        }
        if !std::mem::take(&mut tracer.has_changed) {
            break;
        }
    }

    let mut warnings = Vec::new();
    for item in items {
        tracer.function = function_of(item);
        for stmt in item.body().descendants() {
            if let StmtKind::Print { formatted: false, arguments, .. } = stmt.kind {
                warnings.extend(arguments.iter().filter_map(|value| tracer.warning(value)));
            }
        }
    }
    warnings.sort_by_key(|warning| warning.at.0);
    warnings.dedup_by_key(|warning| warning.at.0);
    warnings
}

fn function_of<'t, 'a>(item: &'t Item<'a>) -> Option<&'t Function<'a>> {
    if let Item::Function(function) = item { Some(function) } else { None }
}

impl<'a> Tracer<'_, 'a> {
    /// Notes what an item puts in each place.
    fn trace(&mut self, item: &Item<'a>) {
        for expr in item.expressions() {
            match expr.kind {
                ExprKind::Assign { lvalue, operator: None, value } => {
                    self.put(self.place(lvalue), self.content(value, MAX_DEPTH));
                }
                ExprKind::Builtin(Builtin::Sub | Builtin::Gsub, [_, _, lvalue]) => {
                    self.put(self.place(lvalue), self.changed(&[lvalue], expr.at, MAX_DEPTH));
                }
                ExprKind::Getline { redirection: None, lvalue: Some(lvalue) } => {
                    self.put(self.place(lvalue), Content::Line(expr.at.0));
                }
                ExprKind::Call(callee, arguments) => {
                    let parameters = self.functions.get(&callee).map_or(&[][..], |function| function.parameters);
                    for (&name, argument) in parameters.iter().zip(arguments) {
                        let parameter = Place::Variable { function: Some(callee), name, key: None };
                        self.put(Some(parameter), self.content(argument, MAX_DEPTH));
                    }
                }
                _ => {}
            }
        }
        let Some(function) = self.function else { return };
        for stmt in function.body.descendants() {
            if let StmtKind::Return(Some(value)) = stmt.kind {
                self.put(Some(Place::Result(function.name)), self.content(value, MAX_DEPTH));
            }
        }
    }

    fn put(&mut self, place: Option<Place>, content: Content) {
        let Some(place) = place else { return };
        if content > self.held(place) {
            self.contents.insert(place, content);
            self.has_changed = true;
        }
    }

    fn held(&self, place: Place) -> Content {
        self.contents.get(&place).copied().unwrap_or(Content::Other)
    }

    fn place(&self, expr: &Expr) -> Option<Place> {
        let mut expr = expr.without_parens();
        let key = match expr.kind {
            ExprKind::Call(function, _) => return Some(Place::Result(function)),
            ExprKind::Element { subscripts: &[.., &Expr { kind: ExprKind::Text(key), .. }], .. } => Some(key),
            _ => None,
        };
        while let ExprKind::Element { array, .. } = expr.kind {
            expr = array;
        }
        let ExprKind::Variable(name) = expr.kind else { return None };
        let owner = self.function.filter(|function| function.parameters.contains(&name));
        Some(Place::Variable { function: owner.map(|function| function.name), name, key })
    }

    /// What an expression may give. It looks `depth` levels into the expression.
    fn content(&self, expr: &'a Expr<'a>, depth: usize) -> Content {
        let expr = expr.without_parens();
        let Some(depth) = depth.checked_sub(1) else { return Content::Other };
        match expr.kind {
            _ if expr.is_record() => Content::Row,
            ExprKind::Conditional { then, otherwise, .. } => {
                let (then, otherwise) = (self.content(then, depth), self.content(otherwise, depth));
                if then > otherwise { then } else { otherwise }
            }
            ExprKind::Assign { operator: None, value, .. } => self.content(value, depth),
            ExprKind::Concat(..) => self.changed(&expr.concat_parts(), expr.at, depth),
            ExprKind::Builtin(Builtin::Toupper | Builtin::Tolower, [text])
            | ExprKind::Builtin(Builtin::Gensub, [_, _, _, text]) => self.changed(&[text], expr.at, depth),
            ExprKind::Builtin(Builtin::Gensub, _) => Content::ChangedRow(expr.at.0),
            ExprKind::Call(name, [text, ..]) if self.is_library_edit(name) => self.changed(&[text], expr.at, depth),
            _ => self.place(expr).map_or(Content::Other, |place| self.held(place)),
        }
    }

    /// Whether a call of `name` reaches a library function that returns most of its first argument.
    fn is_library_edit(&self, name: Symbol) -> bool {
        matches!(self.interner.name(name), "replace" | "trim") && !self.functions.contains_key(&name)
    }

    /// The content of the text that the operation at `at` computes from `parts`.
    fn changed(&self, parts: &[&'a Expr<'a>], at: Position, depth: usize) -> Content {
        let is_empty = |part: &&Expr| matches!(part.kind, ExprKind::Text(text) if self.interner.bytes(text).is_empty());
        // Appending `""` is the documented way to ask for one cell.
        if parts.iter().any(is_empty) {
            return Content::Other;
        }
        match parts.iter().map(|part| self.content(part, depth)).find(|&content| content != Content::Other) {
            Some(Content::Row) => Content::ChangedRow(at.0),
            Some(content @ (Content::Line(_) | Content::ChangedRow(_))) => content,
            Some(Content::Other) | None => Content::Other,
        }
    }

    /// The warning for an argument of `print`, at the place where the row became plain text.
    fn warning(&self, value: &'a Expr<'a>) -> Option<Diagnostic> {
        let (at, message) = match self.content(value, MAX_DEPTH) {
            Content::Other | Content::Row => return None,
            Content::Line(at) => (
                at,
                "`getline` into a variable gives plain text, which is written as one cell; \
                 for the row, write `getline` alone and store `$0`; for one cell, print the variable with `\"\"` appended",
            ),
            Content::ChangedRow(at) if at == value.without_parens().at.0 => (
                at,
                "text that is computed from `$0` is written as one cell; \
                 to add a cell, write `print $0, x`; to change the row, assign its cells or `$0`",
            ),
            Content::ChangedRow(at) => (
                at,
                "this makes a row plain text, which is written as one cell; \
                 to keep its cells, assign the row to `$0` and change that; for one cell, print the text with `\"\"` appended",
            ),
        };
        Some(Diagnostic::new(Position(at), message))
    }
}
