//! Gives variables and constants their slots, and checks the functions' names and parameters.
//!
//! Whether a variable is a scalar or an array is settled when it is first used at run time, as in gawk.

use super::options::Options;
use crate::bytecode::{FunctionId, Initial, Slot, Special};
use crate::syntax::ast::{Expr, ExprKind, Function, StmtKind};
use crate::syntax::{Checked, Diagnostic, Extension, Interner, Language, Position, Session, Signature, Symbol};
use foldhash::{HashMap, HashSet};

#[derive(PartialEq, Eq, Hash)]
enum Constant {
    Number(u64),
    Literal(Symbol),
    Text(Symbol),
    TypedRegex(Symbol),
    Unassigned,
}

pub struct Names<'a> {
    pub globals: Vec<Initial>,
    pub variables: HashMap<Symbol, Slot>,
    constants: HashMap<Constant, Slot>,
    pub functions: Vec<Function<'a>>,
    pub function_ids: HashMap<Symbol, FunctionId>,
    /// The parameters that may be used as arrays, by function and position.
    array_parameters: HashSet<(usize, usize)>,
    /// The index of each parameter of the function being compiled.
    parameters: HashMap<Symbol, usize>,
    pub specials_used: u64,
    /// Whether the program mentions FIELDS.
    pub uses_column_names: bool,
}

fn index_by_name(parameters: &[Symbol]) -> HashMap<Symbol, usize> {
    parameters.iter().copied().zip(0..).collect()
}

impl<'a> Names<'a> {
    pub fn new(functions: Vec<Function<'a>>, session: &mut Session, options: Options) -> Checked<Names<'a>> {
        let interner = &mut session.interner;
        let mut names = Names {
            globals: Vec::new(),
            variables: HashMap::default(),
            constants: HashMap::default(),
            functions,
            function_ids: HashMap::default(),
            array_parameters: HashSet::default(),
            parameters: HashMap::default(),
            specials_used: 0,
            uses_column_names: false,
        };
        for special in Special::ALL {
            if special.is_standard() || options.language == Language::Gawk {
                names.global(interner.intern(special.name().as_bytes()));
            } else {
                names.hidden();
            }
        }
        let in_place = ["inplace::suffix", "inplace::enable", "inplace::filename", "INPLACE_SUFFIX"]
            .into_iter()
            .filter(|_| session.in_place);
        let of_extensions = session.extensions.iter().flat_map(|extension| extension.variables());
        for name in in_place.chain(of_extensions).chain(options.header.then_some("FIELDS")) {
            names.global(interner.intern(name.as_bytes()));
        }
        for index in 0..names.functions.len() {
            names.declare(index, interner)?;
        }
        if options.language == Language::Posix {
            names.check_parameters_are_not_functions(interner)?;
        }
        names.find_array_parameters(interner, &session.extensions);
        Ok(names)
    }

    pub fn mentions(&self, special: Special) -> bool {
        self.specials_used & 1 << special as u32 != 0
    }

    fn declare(&mut self, index: usize, interner: &Interner) -> Checked {
        let Function { at, name, parameters, .. } = self.functions[index];
        let refuse =
            |problem: String| Err(Diagnostic::new(at, format!("function `{}` {problem}", interner.name(name))));
        if self.variables.contains_key(&name) {
            return refuse("has the name of a built-in variable".into());
        }
        if self.function_ids.insert(name, FunctionId(index as u32)).is_some() {
            return refuse("is defined twice".into());
        }
        let mut seen = HashSet::default();
        for &parameter in parameters {
            let problem = if parameter == name {
                "is the function's own name"
            } else if self.variables.get(&parameter).copied().and_then(Special::in_slot).is_some() {
                "is a built-in variable"
            } else if !seen.insert(parameter) {
                "is listed twice"
            } else {
                continue;
            };
            return refuse(format!("has a parameter `{}` that {problem}", interner.name(parameter)));
        }
        Ok(())
    }

    fn check_parameters_are_not_functions(&self, interner: &Interner) -> Checked {
        for function in &self.functions {
            if let Some(&clash) = function.parameters.iter().find(|name| self.function_ids.contains_key(name)) {
                let message =
                    format!("POSIX does not let a parameter share the name of function `{}`", interner.name(clash));
                return Err(Diagnostic::new(function.at, message));
            }
        }
        Ok(())
    }

    /// Finds the parameters that are used as arrays, or passed on to one that is. Only for those must an unset
    /// argument be passed by reference.
    fn find_array_parameters(&mut self, interner: &Interner, extensions: &[Extension]) {
        let mut found = Vec::new();
        let mut passed_to: HashMap<(usize, usize), Vec<(usize, usize)>> = HashMap::default();
        for (index, function) in self.functions.iter().enumerate() {
            let indexes = index_by_name(function.parameters);
            let parameter = |expr: &Expr| match expr.bare().kind {
                ExprKind::Variable(name) => indexes.get(&name).map(|&at| (index, at)),
                _ => None,
            };
            for stmt in function.body.descendants() {
                if let StmtKind::ForIn { array, .. } | StmtKind::Delete(array) = stmt.kind {
                    found.extend(parameter(array));
                }
            }
            for expr in function.body.expressions() {
                match expr.kind {
                    ExprKind::Element { array, .. } | ExprKind::In { array, .. } => found.extend(parameter(array)),
                    ExprKind::IndirectCall(_, arguments) => found.extend(arguments.iter().filter_map(|a| parameter(a))),
                    ExprKind::Builtin(builtin, arguments) => {
                        let arrays = arguments.iter().enumerate().filter(|(at, _)| builtin.takes_array(*at));
                        found.extend(arrays.filter_map(|(_, argument)| parameter(argument)));
                    }
                    ExprKind::Call(name, arguments) => {
                        let external = Signature::named(interner.name(name), extensions);
                        let arrays = external.map_or(&[][..], |signature| signature.arrays);
                        found.extend(arrays.iter().filter_map(|&at| parameter(arguments.get(at)?)));
                        let Some(callee) = self.function_ids.get(&name) else { continue };
                        for (at, argument) in arguments.iter().enumerate() {
                            passed_to.entry((callee.index(), at)).or_default().extend(parameter(argument));
                        }
                    }
                    _ => {}
                }
            }
        }
        while let Some(parameter) = found.pop() {
            if self.array_parameters.insert(parameter) {
                found.extend(passed_to.remove(&parameter).unwrap_or_default());
            }
        }
    }

    pub fn may_be_array(&self, function: FunctionId, position: usize) -> bool {
        self.array_parameters.contains(&(function.index(), position))
    }

    fn add(&mut self, initial: Initial) -> Slot {
        self.globals.push(initial);
        Slot::global(self.globals.len() - 1)
    }

    pub fn hidden(&mut self) -> Slot {
        self.add(Initial::Hidden)
    }

    fn global(&mut self, name: Symbol) -> Slot {
        let slot = self.variables.get(&name).copied().unwrap_or_else(|| self.add(Initial::Variable(name)));
        self.variables.insert(name, slot);
        slot
    }

    /// Brings a function's parameters into scope, in place of the previous function's.
    pub fn set_parameters(&mut self, parameters: &[Symbol]) {
        self.parameters = index_by_name(parameters);
    }

    /// The parameter that a name refers to. In a namespace, the name has been qualified and the parameter too.
    pub fn parameter(&self, name: Symbol) -> Option<Slot> {
        self.parameters.get(&name).copied().map(Slot::local)
    }

    pub fn variable(&mut self, name: Symbol, at: Position, interner: &Interner) -> Checked<Slot> {
        if let Some(slot) = self.parameter(name) {
            return Ok(slot);
        }
        if self.function_ids.contains_key(&name) {
            let name = interner.name(name);
            return Err(Diagnostic::new(
                at,
                format!("`{name}` is a function; to call it, put no space before the `(`"),
            ));
        }
        if self.globals.len() >= Slot::LIMIT / 2 {
            return Err(Diagnostic::new(at, "the program has too many variables and constants"));
        }
        let slot = self.global(name);
        self.uses_column_names |= interner.name(name) == "FIELDS";
        self.specials_used |= Special::in_slot(slot).map_or(0, |special| 1 << special as u32);
        Ok(slot)
    }

    /// The built-in variable that an expression is, if any.
    pub fn special(&self, expr: &Expr) -> Option<Special> {
        let ExprKind::Variable(name) = expr.bare().kind else { return None };
        Special::in_slot(*self.variables.get(&name)?)
    }

    pub fn constant(&mut self, initial: Initial) -> Slot {
        let key = match initial {
            Initial::Number(number) => Constant::Number(number.to_bits()),
            Initial::Literal(text) => Constant::Literal(text),
            Initial::Text(text) => Constant::Text(text),
            Initial::TypedRegex(text) => Constant::TypedRegex(text),
            _ => Constant::Unassigned,
        };
        let slot = self.constants.get(&key).copied().unwrap_or_else(|| self.add(initial));
        self.constants.insert(key, slot);
        slot
    }
}
