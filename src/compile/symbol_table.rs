//! Resolves names: gives variables and constants their slots, and functions their ids.
//!
//! Globals, constants and the compiler's own variables share one array of slots, so an instruction loads any of them in
//! the same way. A function's parameters are local slots. Whether a variable is a scalar or an array is settled when it
//! is first used at run time, as in gawk. The [`SymbolTable`] only records which parameters may be arrays.

use super::array_parameters::{ParameterId, find_array_parameters, positions_by_name};
use crate::bytecode::{InitialValue, RoutineId, Slot, Special};
use crate::config::{CompileOptions, Language};
use crate::syntax::ast::{Expr, ExprKind, Function};
use crate::syntax::{CompileResult, Diagnostic, Interner, Position, Session, Symbol};
use foldhash::{HashMap, HashSet};

/// Identifies a constant, so that equal constants share a slot. A number is keyed by its bits.
#[derive(PartialEq, Eq, Hash)]
enum ConstantKey {
    Number(u64),
    Literal(Symbol),
    Text(Symbol),
    TypedRegex(Symbol),
    Unassigned,
}

pub struct SymbolTable<'a> {
    /// The initial value of each global slot.
    pub globals: Vec<InitialValue>,
    /// The slot of each global variable.
    pub variables: HashMap<Symbol, Slot>,
    constants: HashMap<ConstantKey, Slot>,
    /// Indexed by `RoutineId`.
    pub functions: Vec<Function<'a>>,
    pub function_ids: HashMap<Symbol, RoutineId>,
    /// The parameters that may be used as arrays.
    array_parameters: HashSet<ParameterId>,
    /// The index of each parameter of the function being compiled.
    parameters: HashMap<Symbol, usize>,
    /// One bit for each special variable that the program mentions.
    pub specials_used: u64,
    /// Whether the program mentions FIELDS.
    pub mentions_fields_array: bool,
    /// Whether SYMTAB is an argument of some call, so that any array parameter may be SYMTAB.
    pub passes_symtab: bool,
    pub mentions_typeof: bool,
}

impl<'a> SymbolTable<'a> {
    /// Declares the built-in variables and the program's functions, and checks the functions' names and parameters.
    pub fn new(
        functions: Vec<Function<'a>>,
        session: &mut Session,
        options: CompileOptions,
    ) -> CompileResult<SymbolTable<'a>> {
        let interner = &mut session.interner;
        let mut symbols = SymbolTable {
            globals: Vec::new(),
            variables: HashMap::default(),
            constants: HashMap::default(),
            functions,
            function_ids: HashMap::default(),
            array_parameters: HashSet::default(),
            parameters: HashMap::default(),
            specials_used: 0,
            mentions_fields_array: false,
            passes_symtab: false,
            mentions_typeof: false,
        };
        // Each special variable has a fixed slot, which is reserved even if the dialect lacks the variable.
        for special in Special::ALL {
            if special.is_standard() || options.language == Language::Gawk {
                symbols.global(interner.intern(special.name().as_bytes()));
            } else {
                symbols.hidden_variable();
            }
        }
        let mut predefined = Vec::new();
        if session.includes_inplace {
            predefined.extend(["inplace::suffix", "inplace::enable", "inplace::filename", "INPLACE_SUFFIX"]);
        }
        predefined.extend(session.extensions.iter().flat_map(|extension| extension.variables()));
        if options.has_column_names {
            predefined.push("FIELDS");
        }
        for name in predefined {
            symbols.global(interner.intern(name.as_bytes()));
        }
        for index in 0..symbols.functions.len() {
            symbols.declare_function(index, interner)?;
        }
        if options.language == Language::Posix {
            symbols.check_parameters_are_not_functions(interner)?;
        }
        symbols.array_parameters =
            find_array_parameters(&symbols.functions, &symbols.function_ids, interner, &session.extensions);
        Ok(symbols)
    }

    /// True if the code generated so far names a special variable.
    pub fn mentions(&self, special: Special) -> bool {
        self.specials_used & 1 << special as u32 != 0
    }

    fn declare_function(&mut self, index: usize, interner: &Interner) -> CompileResult {
        let Function { at, name, parameters, .. } = self.functions[index];
        let refuse =
            |problem: String| Err(Diagnostic::new(at, format!("function `{}` {problem}", interner.name(name))));
        if self.variables.contains_key(&name) {
            return refuse("has the name of a built-in variable".into());
        }
        if self.function_ids.insert(name, RoutineId(index as u32)).is_some() {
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

    fn check_parameters_are_not_functions(&self, interner: &Interner) -> CompileResult {
        for function in &self.functions {
            if let Some(&clash) = function.parameters.iter().find(|name| self.function_ids.contains_key(name)) {
                let message =
                    format!("POSIX does not let a parameter share the name of function `{}`", interner.name(clash));
                return Err(Diagnostic::new(function.at, message));
            }
        }
        Ok(())
    }

    /// True if a function may use the parameter at `position` as an array.
    pub fn may_be_array(&self, function: RoutineId, position: usize) -> bool {
        self.array_parameters.contains(&ParameterId { function: function.index(), position })
    }

    fn add_slot(&mut self, initial: InitialValue) -> Slot {
        self.globals.push(initial);
        Slot::global(self.globals.len() - 1)
    }

    /// Allocates a global that has no name, for the compiler's own use.
    pub fn hidden_variable(&mut self) -> Slot {
        self.add_slot(InitialValue::Hidden)
    }

    /// The slot of a global variable, which is allocated at its first use.
    fn global(&mut self, name: Symbol) -> Slot {
        if let Some(&slot) = self.variables.get(&name) {
            return slot;
        }
        let slot = self.add_slot(InitialValue::Variable(name));
        self.variables.insert(name, slot);
        slot
    }

    /// Brings a function's parameters into scope, in place of the previous function's.
    pub fn set_parameters(&mut self, parameters: &[Symbol]) {
        self.parameters = positions_by_name(parameters);
    }

    /// The parameter that a name refers to. In a namespace, the name has been qualified and the parameter too.
    pub fn parameter(&self, name: Symbol) -> Option<Slot> {
        self.parameters.get(&name).copied().map(Slot::local)
    }

    /// Resolves a name to a parameter, or else to a global, and records that the program mentions it.
    pub fn variable(&mut self, name: Symbol, at: Position, interner: &Interner) -> CompileResult<Slot> {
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
        // Half of the slots are left for constants and hidden variables, whose allocation cannot fail.
        if self.globals.len() >= Slot::LIMIT / 2 {
            return Err(Diagnostic::new(at, "the program has too many variables and constants"));
        }
        let slot = self.global(name);
        self.mentions_fields_array |= interner.name(name) == "FIELDS";
        if let Some(special) = Special::in_slot(slot) {
            self.specials_used |= 1 << special as u32;
        }
        Ok(slot)
    }

    /// The built-in variable that an expression is, if any.
    pub fn special(&self, expr: &Expr) -> Option<Special> {
        let ExprKind::Variable(name) = expr.without_parens().kind else { return None };
        Special::in_slot(*self.variables.get(&name)?)
    }

    /// The slot of a constant, which is allocated at its first use.
    pub fn constant(&mut self, initial: InitialValue) -> Slot {
        let key = match initial {
            InitialValue::Number(number) => ConstantKey::Number(number.to_bits()),
            InitialValue::BignumLiteral(text) => ConstantKey::Literal(text),
            InitialValue::Text(text) => ConstantKey::Text(text),
            InitialValue::TypedRegex(text) => ConstantKey::TypedRegex(text),
            InitialValue::Unassigned => ConstantKey::Unassigned,
            InitialValue::Variable(_) | InitialValue::Hidden => unreachable!("a variable is not a constant"),
        };
        if let Some(&slot) = self.constants.get(&key) {
            return slot;
        }
        let slot = self.add_slot(initial);
        self.constants.insert(key, slot);
        slot
    }
}
