//! Generates calls by name.
//!
//! A name is looked up among the program's functions, then the loaded extensions, then the functions of an embedding
//! program. Those come before rawk's own library, so that a new function there breaks no embedding. As in gawk, calling
//! an undefined function is an error only if the call is reached.

use super::generator::Generator;
use crate::bytecode::{Access, HostId, InitialValue, Op};
use crate::syntax::ast::{ExprKind, Exprs};
use crate::syntax::{
    Builtin, CompileResult, Diagnostic, Extension, External, Position, Symbol, index_functions, undefined_function,
};
use foldhash::HashMap;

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
    /// `-> result`
    pub fn call(&mut self, at: Position, name: Symbol, arguments: Exprs<'a>) -> CompileResult {
        let text = self.interner.name(name).to_owned();
        if self.symbols.parameter(name).is_some() {
            return Err(Diagnostic::new(
                at,
                format!("`{text}` is a parameter here; to call what it names, write `@{text}(...)`"),
            ));
        }
        let Some(&function) = self.symbols.function_ids.get(&name) else {
            return self.call_outside_program(at, name, arguments);
        };
        // Surplus arguments are evaluated and dropped.
        let count = arguments.len().min(self.symbols.functions[function.index()].parameters.len());
        let last_splits = last_splits(arguments);
        for (position, argument) in arguments.iter().enumerate() {
            // A later argument, like `split(s, a)`, may be what makes this one an array.
            let is_split_later = match argument.kind {
                ExprKind::Variable(variable) => last_splits.get(&variable).is_some_and(|&last| last > position),
                _ => false,
            };
            let may_be_array = is_split_later || self.symbols.may_be_array(function, position);
            self.function_argument(argument, if may_be_array { Access::Argument } else { Access::Any })?;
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

    /// `-> result` of a function that the program does not define.
    fn call_outside_program(&mut self, at: Position, name: Symbol, arguments: Exprs<'a>) -> CompileResult {
        let text = self.interner.name(name).to_owned();
        let host_function = self.host_functions.iter().rposition(|known| *known == text);
        if let Some(function) = External::resolve(&text, self.extensions)
            && (host_function.is_none() || function.extension() != Some(Extension::Library))
        {
            return self.call_extension(at, function, arguments);
        }
        if let Some(index) = host_function {
            for argument in arguments {
                self.fetch(argument, Access::Any)?;
            }
            self.code.emit(at, Op::Host { function: HostId(index as u32), count: arguments.len() as u32 });
            return Ok(());
        }
        if self.symbols.variables.contains_key(&name) {
            let message = format!("`{text}` is a variable; to concatenate, put a space before the `(`");
            return Err(Diagnostic::new(at, message));
        }
        let defined = self.symbols.functions.iter().map(|function| self.interner.name(function.name));
        let functions = self.function_index.get_or_insert_with(|| index_functions(defined));
        let message = undefined_function(&text, functions);
        self.failing_call(at, &message)
    }

    /// `-> result` of a call that ends the run with `message`.
    fn failing_call(&mut self, at: Position, message: &str) -> CompileResult {
        self.runtime_error(at, message);
        // The result is never used, but the verifier requires one.
        self.push_constant(at, InitialValue::Unassigned);
        Ok(())
    }

    fn call_extension(&mut self, at: Position, function: External, arguments: Exprs<'a>) -> CompileResult {
        let signature = function.signature();
        match signature.check_arity(arguments.len(), self.options.language) {
            Ok(()) => {}
            // The call may be meant for a function of the program that is not included. As for any undefined
            // function, that is an error only if it is reached.
            Err(message) if function.extension() == Some(Extension::Library) => return self.failing_call(at, &message),
            Err(message) => return Err(Diagnostic::new(at, message)),
        }
        self.columns.changes_columns |= signature.edits_record();
        if self.try_count_member(function, arguments)? {
            return Ok(());
        }
        self.warn_of_renamed_value(function, arguments);
        if function == External::Rename && self.options.has_json_input {
            // The old name then gets the warning for a member that no line has.
            self.constant_column(at, arguments[0])?;
        }
        for (index, argument) in arguments.iter().enumerate() {
            let parameter = signature.parameter(index, arguments.len());
            if parameter.is_written() {
                self.warn_if_symtab(argument)?;
            }
            self.fetch(argument, Access::for_parameter(parameter))?;
        }
        self.code.emit(at, Op::External { function, count: arguments.len() as u32 });
        Ok(())
    }
}
