//! Finds the function parameters that may be used as arrays.
//!
//! A variable that is still untyped must be passed by reference if the callee may make it an array. That is slower than
//! passing a value, so the compiler does it only for the parameters found here: those that their function uses as an
//! array, and, transitively, those that are passed on to such a parameter.

use crate::bytecode::RoutineId;
use crate::syntax::ast::{Expr, ExprKind, Function, Item, StmtKind};
use crate::syntax::{Extension, External, Interner, Symbol};
use foldhash::{HashMap, HashSet};

/// One parameter of one function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ParameterId {
    /// The index of the function's `RoutineId`.
    pub function: usize,
    pub position: usize,
}

/// The position of each parameter of a function.
pub fn positions_by_name(parameters: &[Symbol]) -> HashMap<Symbol, usize> {
    parameters.iter().copied().zip(0..).collect()
}

/// Returns the parameters that may be arrays. `functions` is indexed by `RoutineId`.
pub fn find_array_parameters(
    functions: &[Function],
    function_ids: &HashMap<Symbol, RoutineId>,
    interner: &Interner,
    extensions: &[Extension],
) -> HashSet<ParameterId> {
    let mut worklist = Vec::new();
    // For each parameter, the callers' parameters that are passed to it.
    let mut passed_to: HashMap<ParameterId, Vec<ParameterId>> = HashMap::default();
    for (index, function) in functions.iter().enumerate() {
        let positions = positions_by_name(function.parameters);
        let as_parameter = |expr: &Expr| {
            let ExprKind::Variable(name) = expr.without_parens().kind else { return None };
            Some(ParameterId { function: index, position: *positions.get(&name)? })
        };
        for stmt in function.body.descendants() {
            if let StmtKind::ForIn { array, .. } | StmtKind::Delete(array) = stmt.kind {
                worklist.extend(as_parameter(array));
            }
        }
        for expr in function.body.expressions() {
            for_each_array_use(expr, interner, extensions, |array| worklist.extend(as_parameter(array)));
            if let ExprKind::Call(name, arguments) = expr.kind
                && let Some(callee) = function_ids.get(&name)
            {
                for (position, argument) in arguments.iter().enumerate() {
                    let receiver = ParameterId { function: callee.index(), position };
                    passed_to.entry(receiver).or_default().extend(as_parameter(argument));
                }
            }
        }
    }
    let mut array_parameters = HashSet::default();
    while let Some(parameter) = worklist.pop() {
        if array_parameters.insert(parameter) {
            worklist.extend(passed_to.remove(&parameter).unwrap_or_default());
        }
    }
    array_parameters
}

/// Visits the direct subexpressions that `expr` may use as arrays, other than by passing them to one of the program's
/// own functions.
fn for_each_array_use(expr: &Expr, interner: &Interner, extensions: &[Extension], mut visit: impl FnMut(&Expr)) {
    match expr.kind {
        ExprKind::Element { array, .. } | ExprKind::In { array, .. } => visit(array),
        // The callee is not known, so any argument may be an array.
        ExprKind::IndirectCall(_, arguments) => {
            for argument in arguments {
                visit(argument);
            }
        }
        ExprKind::Builtin(builtin, arguments) => {
            for (position, argument) in arguments.iter().enumerate() {
                if builtin.signature().parameter(position, arguments.len()).is_array() {
                    visit(argument);
                }
            }
        }
        ExprKind::Call(name, arguments) => {
            let Some(function) = External::resolve(interner.name(name), extensions) else { return };
            for (position, argument) in arguments.iter().enumerate() {
                if function.signature().parameter(position, arguments.len()).is_array() {
                    visit(argument);
                }
            }
        }
        ExprKind::Number(_)
        | ExprKind::Text(_)
        | ExprKind::Regex(_)
        | ExprKind::TypedRegex(_)
        | ExprKind::Variable(_)
        | ExprKind::Field(_)
        | ExprKind::Column(_)
        | ExprKind::Group(_)
        | ExprKind::Assign { .. }
        | ExprKind::Increment { .. }
        | ExprKind::Arithmetic(..)
        | ExprKind::Negate(_)
        | ExprKind::Plus(_)
        | ExprKind::Concat(..)
        | ExprKind::Compare(..)
        | ExprKind::Match { .. }
        | ExprKind::Not(_)
        | ExprKind::And(..)
        | ExprKind::Or(..)
        | ExprKind::Conditional { .. }
        | ExprKind::Getline { .. } => {}
    }
}

/// Whether the program passes SYMTAB to a function. It must be called before the special variables are interned, which
/// lets a program that never mentions SYMTAB skip the walk.
pub fn passes_symtab(items: &[Item], interner: &Interner) -> bool {
    let Some(symtab) = interner.find("SYMTAB") else { return false };
    let is_symtab =
        |argument: &&Expr| matches!(argument.without_parens().kind, ExprKind::Variable(name) if name == symtab);
    items.iter().flat_map(Item::expressions).any(|expr| match expr.kind {
        ExprKind::Call(_, arguments) | ExprKind::IndirectCall(_, arguments) => arguments.iter().any(is_symtab),
        _ => false,
    })
}
