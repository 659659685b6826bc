//! `json::from_json` and `json::to_json`, which convert between JSON text and nested arrays.
//!
//! An awk array cannot show whether it was a JSON array or an object, nor where its integer keys stood. `from_json`
//! leaves that in each array's [`JsonShape`], so that `to_json` can give the same document back.

use crate::record::json::{Document, Encoder, JsonError, MAX_DEPTH, Node, NodeId, is_number, non_finite_word};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::vars::array_of;
use crate::sys::stack;
use crate::value::{
    Array, ArrayTypeState, BigNumber, Converter, JsonShape, Key, Kind, MAX_STRING, NumberSyntax, TextOrigin, Value,
    parse_prefix,
};
use foldhash::HashMap;
use std::io;

/// A longer integer may not fit in an `f64`, so it keeps its text.
const MAX_DIGITS: usize = 15;

fn invalid(flaw: JsonError) -> io::Error {
    io::Error::other(format!("the text {flaw}"))
}

/// Fills the array `target` from the object or array in `text`. The inner error is for ERRNO.
pub fn decode(text: &Value, target: &Value, convert: &Converter) -> Fallible<io::Result<Value>> {
    let mut array = array_of(target)?.borrow_mut();
    array.clear();
    let mut document = Document::default();
    if let Err(flaw) = document.read(text.bytes()) {
        return Ok(Err(invalid(flaw)));
    }
    if !document.node(NodeId::ROOT).is_container() {
        return Ok(Err(invalid(JsonError::NotAnObject)));
    }
    let decoder = Decoder { document: &document, text, convert };
    stack::ensure_headroom(|| decoder.fill(&mut array, NodeId::ROOT));
    Ok(Ok(Value::number(1.0)))
}

struct Decoder<'d> {
    document: &'d Document,
    text: &'d Value,
    convert: &'d Converter,
}

impl Decoder<'_> {
    fn fill(&self, array: &mut Array, parent: NodeId) {
        let is_object = self.document.node(parent).is_object();
        let mut has_integer_key = false;
        for (index, (id, node)) in self.document.children(parent).enumerate() {
            let key = match is_object {
                true => Key::from_text(Value::text(&node.key(self.text.bytes()))),
                false => Key::Integer(index + 1),
            };
            let value = if node.is_container() {
                let mut inner = Array::default();
                self.fill(&mut inner, id);
                inner.into_value()
            } else {
                self.scalar(node)
            };
            has_integer_key |= matches!(key, Key::Integer(_));
            array.set(&key, value);
        }
        let mut key_order = Vec::new();
        if is_object && has_integer_key {
            key_order.extend(self.document.children(parent).map(|(_, node)| node.key(self.text.bytes()).into()));
        }
        let has_non_finite = self.document.has_non_finite();
        array.json_shape = Some(Box::new(JsonShape { is_list: !is_object, has_non_finite, key_order }));
    }

    fn scalar(&self, node: &Node) -> Value {
        let value = node.value(self.text, 0);
        match (node.first_byte, value.bytes()) {
            (b'"', [b'@', b'/', pattern @ .., b'/']) => Value::copied(pattern, TextOrigin::Regex),
            (b'"', _) => value.with_origin(TextOrigin::Program),
            (b'n', _) => Value::UNASSIGNED,
            (b't' | b'f', _) => value,
            // NaN or an infinity.
            _ if value.is_number() => value,
            _ => self.number(value),
        }
    }

    /// Converts the text of a JSON number, unless an `f64` would lose an integer's digits or overflow.
    fn number(&self, text: Value) -> Value {
        if let Some(precision) = self.convert.precision() {
            return Value::big(BigNumber::parse(text.bytes(), NumberSyntax::Decimal, precision));
        }
        let is_long_integer = text.len() > MAX_DIGITS && !text.bytes().iter().any(|byte| b".eE".contains(byte));
        match parse_prefix(text.bytes(), NumberSyntax::Decimal) {
            Some((number, _)) if number.is_finite() && !is_long_integer => Value::number(number),
            _ => text,
        }
    }
}

/// Converts the array in `arguments[0]`. An array with the keys 1 to N is a JSON array if `from_json` read it as one,
/// or if it has another origin and `arguments[1]` is true. If `arguments[1]` is false, every array is an object.
pub fn encode(arguments: &[Value], encoder: &mut Encoder, core: &Core) -> io::Result<Value> {
    let writes_lists = arguments.get(1).map(|choice| core.convert.number(choice) != 0.0);
    let has_named_fields = core.settings.input.format.has_names();
    let mut writer = ArrayWriter { writes_lists, has_named_fields, encoder, out: Vec::new() };
    stack::ensure_headroom(|| writer.value(&arguments[0], 0))?;
    if writer.out.len() > MAX_STRING {
        return Err(io::Error::other(format!("the JSON text would be over the limit of {MAX_STRING} bytes")));
    }
    // As input, the text is written as JSON when it is assigned to a member.
    Ok(if has_named_fields { Value::input(&writer.out) } else { Value::text(&writer.out) })
}

struct ArrayWriter<'w, 'c> {
    writes_lists: Option<bool>,
    /// Only then is input that is an object or an array written as JSON. A line of plain text stays a string.
    has_named_fields: bool,
    encoder: &'w mut Encoder<'c>,
    out: Vec<u8>,
}

impl ArrayWriter<'_, '_> {
    fn value(&mut self, value: &Value, depth: usize) -> io::Result<()> {
        if let Some(array) = value.as_array() {
            let array = array.borrow();
            if depth == MAX_DEPTH {
                return Err(invalid(JsonError::TooDeep));
            } else if array.type_state == ArrayTypeState::Array {
                return self.array(&array, depth + 1);
            }
        }
        if value.kind() == Kind::Text(TextOrigin::Regex) {
            self.encoder.string(&[b"@/", value.bytes(), b"/"].concat(), &mut self.out);
        } else if let Some(digits) = exact_fraction(value) {
            self.out.extend_from_slice(digits.as_bytes());
        } else if self.has_named_fields {
            self.encoder.field(value, &mut self.out);
        } else {
            self.encoder.scalar(value, &mut self.out);
        }
        Ok(())
    }

    fn element(&mut self, element: &Value, shape: Option<&JsonShape>, depth: usize) -> io::Result<()> {
        if shape.is_some_and(|shape| shape.has_non_finite)
            && element.is_number()
            && let Some(word) = non_finite_word(element.raw_number())
        {
            self.out.extend_from_slice(word.as_bytes());
            return Ok(());
        }
        self.value(element, depth)
    }

    fn array(&mut self, array: &Array, depth: usize) -> io::Result<()> {
        let shape = array.json_shape.as_deref();
        let wants_list = match shape {
            Some(shape) => shape.is_list && self.writes_lists != Some(false),
            None => self.writes_lists == Some(true) && array.len() > 0,
        };
        let is_list = wants_list && (1..=array.len()).all(|index| array.get(&Key::Integer(index)).is_some());
        if is_list {
            self.out.push(b'[');
            for element in (1..=array.len()).filter_map(|index| array.get(&Key::Integer(index))) {
                self.element(element, shape, depth)?;
                self.out.push(b',');
            }
        } else {
            self.out.push(b'{');
            for (key, element) in members_in_order(array) {
                self.encoder.string(key.to_text().bytes(), &mut self.out);
                self.out.push(b':');
                self.element(element, shape, depth)?;
                self.out.push(b',');
            }
        }
        if array.len() > 0 {
            self.out.pop();
        }
        self.out.push(if is_list { b']' } else { b'}' });
        Ok(())
    }
}

/// The elements in the order in which `from_json` read them, followed by any that were added since.
fn members_in_order(array: &Array) -> Vec<(Key, &Value)> {
    let mut members: Vec<_> = array.iter().collect();
    if let Some(JsonShape { key_order, .. }) = array.json_shape.as_deref()
        && !key_order.is_empty()
    {
        // In reverse, so that the first of two equal keys decides.
        let ranks: HashMap<&[u8], usize> =
            key_order.iter().enumerate().rev().map(|(rank, key)| (&**key, rank)).collect();
        members.sort_by_cached_key(|(key, _)| ranks.get(key.to_text().bytes()).copied().unwrap_or(usize::MAX));
    }
    members
}

/// The shortest digits that read back as the same number, if it is a finite fraction. CONVFMT would lose digits.
fn exact_fraction(value: &Value) -> Option<String> {
    let digits = match value.kind() {
        Kind::Number if value.raw_number().fract() != 0.0 => format!("{:?}", value.raw_number()),
        Kind::Big => value.as_big()?.shortest_fraction()?,
        Kind::Number | Kind::Parsed | Kind::Boolean | Kind::Index | Kind::Text(_) => return None,
        Kind::Unassigned | Kind::Untyped | Kind::Array => return None,
    };
    is_number(digits.as_bytes()).then_some(digits)
}
