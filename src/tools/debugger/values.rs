//! Reads, assigns and formats the program's variables, elements and fields.
//!
//! A [`Place`] is resolved once, in the selected frame, into a [`Reference`]. Reading one creates no element and fixes
//! no variable's type, so looking at a program does not change what it does.

use super::command::{Argument, Checked, Constant, Place};
use super::debuggee::{Debuggee, namespace, parameter_names};
use crate::bytecode::{Access, AssignOp, AssignResult, Lvalue, Op, Slot, Special};
use crate::runtime::{Fallible, Runtime, assign, definite_array, element_of, fail, fetch};
use crate::value::{BigNumber, Converter, Kind, PrintfFormat, TextOrigin, Value, escape, lossy};
use crate::vm::FrameId;

#[derive(Clone)]
enum Root {
    Global(Slot),
    Local(FrameId, usize),
    /// A variable that only `eval` or the command line has named.
    Extra,
    Field(usize),
    Column(Value),
}

#[derive(Clone)]
pub struct Reference {
    /// How the root is written.
    name: String,
    root: Root,
    /// The text of each subscript.
    keys: Vec<Value>,
}

/// What a [`Reference`] holds at one moment.
pub enum Reading {
    Value(Value),
    /// There is no value, for this reason.
    Missing(String),
    /// The reference is to a local of a frame whose locals cannot be reached now.
    Inaccessible,
}

pub const INACCESSIBLE: &str = "the locals of this frame cannot be reached until its sort or getline has ended";

fn quoted(text: &[u8]) -> String {
    format!("\"{}\"", lossy(&escape::escaped(text)))
}

/// A value as the debugger shows it. A number has enough digits to tell it from any other.
pub fn show(value: &Value, convert: &Converter) -> String {
    if let Some(array) = definite_array(value) {
        return format!("array, {} elements", array.borrow().len());
    }
    match value.kind() {
        Kind::Array | Kind::Untyped => "untyped variable".into(),
        Kind::Unassigned => "uninitialized scalar".into(),
        Kind::Text(TextOrigin::Regex) => format!("@/{}/", lossy(value.bytes())),
        Kind::Text(_) | Kind::Parsed | Kind::Index => quoted(convert.text(value).bytes()),
        Kind::Big if value.as_big().is_some_and(BigNumber::is_whole) => lossy(convert.text(value).bytes()).into(),
        Kind::Number | Kind::Boolean | Kind::Big => {
            let mut text = Vec::new();
            let written = PrintfFormat::parse(b"%.17g")
                .and_then(|format| format.write(std::slice::from_ref(value), convert, &mut text));
            written.map_or_else(|problem| problem, |()| lossy(&text).into())
        }
    }
}

/// An element or a field as the debugger shows it. One that has no value yet is an empty string.
fn show_element(value: &Value, convert: &Converter) -> String {
    if value.is_unset() { quoted(b"") } else { show(value, convert) }
}

/// A line for each element of an array and of its subarrays, in the order of their subscripts as text.
pub fn show_elements(name: String, array: &Value, convert: &Converter) -> Vec<String> {
    let mut lines = Vec::new();
    let mut pending = vec![(name, array.clone())];
    while let Some((name, value)) = pending.pop() {
        let Some(array) = definite_array(&value) else {
            lines.push(format!("{name} = {}", show_element(&value, convert)));
            continue;
        };
        let mut elements: Vec<_> = array.borrow().iter().map(|(key, value)| (key.to_text(), value.clone())).collect();
        if elements.is_empty() {
            lines.push(format!("array `{name}' is empty"));
        }
        // Descending, so that `pop` takes the first.
        elements.sort_by(|(a, _), (b, _)| b.bytes().cmp(a.bytes()));
        pending.extend(elements.into_iter().map(|(key, value)| (format!("{name}[{}]", quoted(key.bytes())), value)));
    }
    lines
}

fn constant_value(constant: &Constant, convert: &Converter) -> Value {
    match constant {
        Constant::Text(text) => Value::text(text),
        Constant::Number(digits) if convert.precision().is_some() => {
            Value::big(BigNumber::clone(&convert.big_number(&Value::text(digits.as_bytes()))))
        }
        Constant::Number(digits) => {
            Value::number(digits.parse().unwrap_or_else(|_| convert.number(&Value::text(digits.as_bytes()))))
        }
    }
}

/// The value of a constant, or of a place that holds a scalar.
pub fn argument_value(argument: &Argument, debuggee: &mut Debuggee) -> Checked<Value> {
    let reference = match argument {
        Argument::Constant(constant) => return Ok(constant_value(constant, &debuggee.runtime().core.convert)),
        Argument::Place(place) => Reference::resolve(place, debuggee)?,
    };
    match reference.read(debuggee) {
        Reading::Value(value) if definite_array(&value).is_some() => Err(reference.not_scalar()),
        Reading::Value(value) if value.is_array() || value.is_untyped() => Ok(Value::UNASSIGNED),
        Reading::Value(value) => Ok(value),
        Reading::Missing(reason) => Err(reason),
        Reading::Inaccessible => Err(INACCESSIBLE.into()),
    }
}

/// Assigns as the program would, with the side effects of a special variable or a field.
fn store(runtime: &mut Runtime, lvalue: Lvalue, operands: &mut [Value]) -> Fallible {
    let op = Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue };
    runtime.execute(&op, operands, &mut [])?;
    runtime.core.print_warnings(None)
}

impl Reference {
    pub fn resolve(place: &Place, debuggee: &mut Debuggee) -> Checked<Reference> {
        let (name, root) = match place {
            Place::Variable(name, _) => (name.clone(), Reference::variable(name, debuggee)?),
            Place::Field(number) => (format!("${number}"), Root::Field(*number)),
            Place::Column(name) if debuggee.vm.settings().input.format.has_names() => {
                (format!("@{}", quoted(name)), Root::Column(Value::text(name)))
            }
            Place::Column(_) => return Err("columns have names only with -H (--header)".into()),
        };
        let mut keys = Vec::new();
        if let Place::Variable(_, subscripts) = place {
            let core = &debuggee.runtime().core;
            let separator = core.variables.text(Special::Subsep, &core.convert);
            let text = |part| core.convert.text(&constant_value(part, &core.convert)).bytes().to_vec();
            for parts in subscripts {
                keys.push(Value::text(&parts.iter().map(text).collect::<Vec<_>>().join(separator.bytes())));
            }
        }
        Ok(Reference { name, root, keys })
    }

    fn variable(name: &str, debuggee: &Debuggee) -> Checked<Root> {
        let program = debuggee.program();
        let mut slot = program.variable(name);
        if let Ok(frame) = debuggee.selected_frame() {
            let routine = debuggee.routine(frame);
            if let Some(index) = parameter_names(routine, program).iter().position(|&parameter| parameter == name) {
                return Ok(Root::Local(frame.id, index));
            } else if let Some(namespace) = namespace(routine, program) {
                slot = program.variable(&format!("{namespace}::{name}")).or(slot);
            }
        }
        if let Some(slot) = slot {
            Ok(Root::Global(slot))
        } else if debuggee.extras.contains_key(name) {
            Ok(Root::Extra)
        } else if program.function(name).is_some() {
            Err(format!("`{name}' is a function"))
        } else {
            Err(format!("no symbol `{name}' in current context"))
        }
    }

    /// The frame that holds the variable, if it is a local.
    pub fn frame(&self) -> Option<FrameId> {
        if let Root::Local(frame, _) = self.root { Some(frame) } else { None }
    }

    pub fn is_element(&self) -> bool {
        !self.keys.is_empty()
    }

    /// How the reference is written, up to its first `depth` subscripts.
    fn prefix(&self, depth: usize) -> String {
        let subscripts: String = self.keys[..depth].iter().map(|key| format!("[{}]", quoted(key.bytes()))).collect();
        format!("{}{subscripts}", self.name)
    }

    pub fn name(&self) -> String {
        self.prefix(self.keys.len())
    }

    fn not_scalar(&self) -> String {
        format!("`{}' is not a scalar variable", self.name())
    }

    /// The variable itself. `None` for a field, and for a local that cannot be reached.
    fn variable_mut<'v>(&self, debuggee: &'v mut Debuggee) -> Option<&'v mut Value> {
        match self.root {
            Root::Global(slot) => Some(debuggee.runtime().core.variables.get_mut(slot)),
            Root::Local(frame, index) => debuggee.frames.locals(debuggee.frames.find(frame)?)?.get_mut(index),
            Root::Extra => debuggee.extras.get_mut(&self.name),
            Root::Field(_) | Root::Column(_) => None,
        }
    }

    fn read_root(&self, debuggee: &mut Debuggee) -> Fallible<Option<Value>> {
        let Runtime { core, records, .. } = debuggee.runtime();
        Ok(match &self.root {
            Root::Field(number) => Some(records.field(*number as f64, core)?),
            Root::Column(name) => Some(records.column(name, core)?),
            Root::Global(slot) if *slot == Special::Nf.slot() => Some(Value::count(records.current().field_count()?)),
            Root::Global(slot) if *slot == Special::Symtab.slot() => {
                records.store_field_count(core)?;
                Some(core.variables.symbols())
            }
            Root::Global(_) | Root::Local(..) | Root::Extra => self.variable_mut(debuggee).cloned(),
        })
    }

    pub fn read(&self, debuggee: &mut Debuggee) -> Reading {
        let mut value = match self.read_root(debuggee) {
            Ok(Some(value)) => value,
            Ok(None) => return Reading::Inaccessible,
            Err(stop) => return Reading::Missing(debuggee.explain(stop)),
        };
        let convert = &debuggee.runtime().core.convert;
        for (depth, key) in self.keys.iter().enumerate() {
            let Some(array) = definite_array(&value) else {
                return Reading::Missing(format!("`{}' is not an array", self.prefix(depth)));
            };
            let Some(element) = array.borrow().get(&convert.key(key)).cloned() else {
                let (key, array) = (quoted(key.bytes()), self.prefix(depth));
                return Reading::Missing(format!("subscript {key} is not in array `{array}'"));
            };
            value = element;
        }
        Reading::Value(value)
    }

    /// A value of this reference, as the debugger shows it.
    pub fn show(&self, value: &Value, convert: &Converter) -> String {
        match self.root {
            Root::Field(1..) if value.is_missing_field() => "uninitialized field".into(),
            Root::Field(_) | Root::Column(_) => show_element(value, convert),
            _ if self.is_element() => show_element(value, convert),
            _ => show(value, convert),
        }
    }

    /// `name = value`, or the reason why there is no value.
    pub fn describe(&self, debuggee: &mut Debuggee) -> String {
        match self.read(debuggee) {
            Reading::Value(value) => {
                format!("{} = {}", self.name(), self.show(&value, &debuggee.runtime().core.convert))
            }
            Reading::Missing(reason) => reason,
            Reading::Inaccessible => INACCESSIBLE.into(),
        }
    }

    pub fn assign(&self, value: Value, debuggee: &mut Debuggee) -> Checked {
        if matches!(self.read(debuggee), Reading::Value(old) if definite_array(&old).is_some()) {
            return Err(self.not_scalar());
        }
        self.store(value, debuggee).map_err(|stop| debuggee.explain(stop))
    }

    fn store(&self, value: Value, debuggee: &mut Debuggee) -> Fallible {
        match &self.root {
            Root::Field(number) => {
                return store(debuggee.runtime(), Lvalue::Field, &mut [value, Value::count(*number)]);
            }
            Root::Column(name) => return store(debuggee.runtime(), Lvalue::Column, &mut [value, name.clone()]),
            Root::Global(slot) if self.keys.is_empty() => {
                let lvalue = Special::in_slot(*slot).map_or(Lvalue::Variable(*slot), Lvalue::Special);
                return store(debuggee.runtime(), lvalue, &mut [value]);
            }
            Root::Global(_) | Root::Local(..) | Root::Extra => {}
        }
        let Some(variable) = self.variable_mut(debuggee) else { return fail(INACCESSIBLE) };
        let Some((last, outer)) = self.keys.split_last() else { return assign(variable, value, None) };
        let mut array = fetch(variable, Access::Array, None)?;
        for key in outer {
            array = element_of(key, &array, Access::Array, &debuggee.runtime().core.convert)?;
        }
        store(debuggee.runtime(), Lvalue::SymtabElement, &mut [value, last.clone(), array])
    }
}
