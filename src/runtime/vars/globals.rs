//! The global variables and constants, by slot.
//!
//! [`Variables`] is one flat table: the built-in variables, then the program's globals and constants. Instructions
//! index it by [`Slot`]. Lookup by name serves SYMTAB, extensions and `--dump-variables`.

use super::access::{array_len, definite_array};
use super::initial::{extension_value, initial_value};
use crate::bytecode::{InitialValue, Program, Slot, Special};
use crate::config::{RecordKind, Settings};
use crate::runtime::error::{Fallible, fail};
use crate::sys::error::{self, reason};
use crate::value::{Array, Converter, Key, Kind, TextOrigin, Value, escape, lossy};

pub struct Variables<'a> {
    program: &'a Program,
    /// Never moved, because the dispatch loop points into it.
    values: Box<[Value]>,
}

impl<'a> Variables<'a> {
    /// A table that holds the program's constants, and in which every variable is untyped.
    pub fn untyped(program: &'a Program) -> Variables<'a> {
        let text = |symbol, origin| Value::copied(&program.interner.bytes(symbol), origin);
        let values = program.code.globals().iter().map(|initial| match *initial {
            InitialValue::Variable(_) | InitialValue::Hidden => Value::UNTYPED,
            InitialValue::Number(number) => Value::number(number),
            InitialValue::Text(symbol) => text(symbol, TextOrigin::Program),
            InitialValue::TypedRegex(symbol) => text(symbol, TextOrigin::Regex),
            InitialValue::Unassigned | InitialValue::BignumLiteral(_) => Value::UNASSIGNED,
        });
        Variables { program, values: values.collect() }
    }

    pub fn new(program: &'a Program, settings: &Settings) -> Variables<'a> {
        let mut variables = Variables::untyped(program);
        for &special in Special::ALL.iter() {
            variables.put(special, initial_value(special, program, settings));
        }
        if program.in_place.is_some() && !program.edits_by_call {
            variables.set_named("inplace::enable", Value::number(1.0));
        }
        if settings.input.format.record_kind() == RecordKind::Json {
            variables.define_booleans();
        }
        for name in program.extensions.iter().flat_map(|extension| extension.variables()) {
            variables.set_named(name, extension_value(name));
        }
        variables
    }

    /// Gives the variables `true` and `false` their meanings, unless the command line has assigned them.
    pub fn define_booleans(&mut self) {
        for &(slot, truth) in &self.program.columns.booleans {
            let variable = self.get_mut(slot);
            if matches!(variable.kind(), Kind::Unassigned | Kind::Untyped) {
                *variable = Value::boolean(truth);
            }
        }
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    #[cfg(feature = "native")]
    pub fn all(&self) -> &[Value] {
        &self.values
    }

    /// The address of the first slot, which stays the same.
    pub fn as_mut_ptr(&mut self) -> *mut Value {
        self.values.as_mut_ptr()
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> &Value {
        &self.values[slot.index()]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, slot: Slot) -> &mut Value {
        &mut self.values[slot.index()]
    }

    /// The variable with this name, or `None` if the program has none.
    pub fn named(&self, name: &str) -> Option<&Value> {
        self.program.variable(name).map(|slot| self.get(slot))
    }

    /// Assigns a variable, if the program has it.
    pub fn set_named(&mut self, name: &str, value: Value) {
        if let Some(slot) = self.program.variable(name) {
            *self.get_mut(slot) = value;
        }
    }

    #[inline(always)]
    pub fn special(&self, special: Special) -> &Value {
        self.get(special.slot())
    }

    #[inline(always)]
    pub fn text(&self, special: Special, convert: &Converter) -> Value {
        convert.text(self.special(special))
    }

    /// Stores a built-in variable without the side effects of an assignment, such as recompiling FS.
    #[inline(always)]
    pub fn put(&mut self, special: Special, value: Value) {
        *self.get_mut(special.slot()) = value;
    }

    /// Adds to NR and FNR.
    #[inline(always)]
    pub fn count_records(&mut self, count: f64) {
        for counter in &mut self.values[..=Special::Fnr as usize] {
            counter.set_raw_number(counter.raw_number() + count);
        }
    }

    /// An element of PROCINFO, with its subscripts joined as the program would join them.
    pub fn procinfo_element(&self, subscripts: &[&[u8]], convert: &Converter) -> Option<Value> {
        let array = self.special(Special::Procinfo).as_array()?;
        let key = subscripts.join(self.text(Special::Subsep, convert).bytes());
        array.borrow().get(&Key::from_text(Value::text(&key))).filter(|value| !value.is_array()).cloned()
    }

    pub fn set_process_setting(&mut self, name: &str, value: Value) {
        if let Some(array) = self.special(Special::Procinfo).as_array() {
            array.borrow_mut().set(&Key::named(name), value);
        }
    }

    pub fn set_errno(&mut self, error: &std::io::Error) {
        self.put(Special::Errno, Value::text(reason(error).as_bytes()));
        self.set_process_setting("errno", Value::number(error::number(error).into()));
    }

    /// The slot of the global that `SYMTAB[name]` refers to.
    pub fn symbol(&self, name: &Value, convert: &Converter) -> Fallible<Slot> {
        let name = convert.text(name);
        let name = lossy(name.bytes());
        match self.program.variable(&name) {
            Some(slot) => Ok(slot),
            None => fail(format!("SYMTAB has no element {name:?}: there is no such variable")),
        }
    }

    pub fn is_symtab(&self, array: &Value) -> bool {
        array.identity() == self.special(Special::Symtab).identity()
    }

    /// SYMTAB, after the present values of the variables have been copied into it.
    pub fn refreshed_symtab(&self) -> Value {
        let symtab = self.special(Special::Symtab);
        if let Some(array) = symtab.as_array() {
            self.copy_variables_to(&mut array.borrow_mut());
        }
        symtab.clone()
    }

    /// A new array of the variables' present values, by name.
    pub fn symbols(&self) -> Value {
        let mut array = Array::default();
        self.copy_variables_to(&mut array);
        array.into_value()
    }

    fn copy_variables_to(&self, array: &mut Array) {
        for (name, slot) in self.program.variable_names().filter(|(name, _)| !matches!(*name, "SYMTAB" | "FUNCTAB")) {
            array.set(&Key::named(name), self.get(slot).clone());
        }
    }

    /// The variables and their values, for `--dump-variables`.
    pub fn listing(&self, convert: &Converter) -> Vec<u8> {
        let mut variables: Vec<_> = self.program.variable_names().collect();
        variables.sort_unstable_by_key(|variable| variable.0);
        let mut listing = String::new();
        for (name, slot) in variables {
            listing += &format!("{name}: {}\n", self.describe_for_listing(slot, convert));
        }
        listing.into()
    }

    fn describe_for_listing(&self, slot: Slot, convert: &Converter) -> String {
        if slot == Special::Symtab.slot() {
            return format!("array, {} elements", array_len(&self.symbols()));
        }
        let value = self.get(slot);
        if let Some(array) = definite_array(value) {
            return format!("array, {} elements", array.borrow().len());
        }
        let text = lossy(convert.text(value).bytes()).into_owned();
        match value.kind() {
            Kind::Array | Kind::Untyped => "untyped variable".into(),
            Kind::Unassigned => "uninitialized scalar".into(),
            Kind::Text(TextOrigin::Regex) => format!("@/{text}/"),
            Kind::Text(_) | Kind::Parsed => format!("\"{}\"", lossy(&escape::escaped(text.as_bytes()))),
            Kind::Number | Kind::Big | Kind::Boolean | Kind::Index => text,
        }
    }
}
