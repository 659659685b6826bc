//! `json::from_json` and `json::to_json`.

use crate::io::stack;
use crate::record::json::{Document, Flaw, MAX_DEPTH, Node, NodeId, is_number, write_scalar, write_string};
use crate::runtime::cells::array_of;
use crate::runtime::stop::Fallible;
use crate::value::{Array, Converter, Key, Kind, MAX_STRING, Nature, NumberSyntax, Origin, Value, parse_prefix};
use std::io;

/// A longer integer may not fit in a number, and keeps its text.
const MAX_DIGITS: usize = 15;

fn refusal(flaw: Flaw) -> io::Error {
    io::Error::other(format!("the text {flaw}"))
}

pub fn decode(text: &Value, target: &Value) -> Fallible<io::Result<Value>> {
    let mut array = array_of(target)?.borrow_mut();
    array.clear();
    let mut document = Document::default();
    let is_container = |document: &Document| matches!(document.node(NodeId::ROOT).first, b'{' | b'[');
    Ok(match document.read(text.bytes()) {
        Ok(()) if is_container(&document) => {
            stack::with_room(|| fill(&mut array, &document, NodeId::ROOT, text));
            Ok(Value::number(1.0))
        }
        Ok(()) => Err(refusal(Flaw::NotAnObject)),
        Err(flaw) => Err(refusal(flaw)),
    })
}

fn fill(array: &mut Array, document: &Document, parent: NodeId, text: &Value) {
    let is_list = document.node(parent).first == b'[';
    for (index, (id, node)) in document.children(parent).enumerate() {
        let key = if is_list { Key::Integer(index + 1) } else { Key::from_text(Value::text(&node.key(text.bytes()))) };
        let value = match node.first {
            b'{' | b'[' => {
                let mut inner = Array::default();
                fill(&mut inner, document, id, text);
                inner.into_value()
            }
            _ => scalar(node, text),
        };
        array.set(&key, value);
    }
}

fn scalar(node: &Node, text: &Value) -> Value {
    let value = node.value(text, 0);
    let is_long_integer = value.len() > MAX_DIGITS && !value.bytes().iter().any(|byte| b".eE".contains(byte));
    match (node.first, value.bytes()) {
        (b'"', [b'@', b'/', pattern @ .., b'/']) => Value::copied(pattern, Origin::Regex),
        (b'"', _) => value.with_origin(Origin::Program),
        (b'n', _) => Value::UNASSIGNED,
        _ if is_long_integer => value,
        (_, digits) => match parse_prefix(digits, NumberSyntax::Decimal) {
            Some((number, _)) if number.is_finite() => Value::number(number),
            _ => value,
        },
    }
}

/// How an array with the keys 1 to N is written.
#[derive(Clone, Copy, PartialEq)]
enum Lists {
    AsObjects,
    AsArrays,
}

struct Encoder<'e> {
    lists: Lists,
    convert: &'e Converter,
    out: Vec<u8>,
}

/// The arguments are an array, and perhaps whether to write lists as JSON arrays.
pub fn encode(arguments: &[Value], convert: &Converter) -> io::Result<Value> {
    let as_arrays = arguments.get(1).is_some_and(|choice| convert.number(choice) != 0.0);
    let lists = if as_arrays { Lists::AsArrays } else { Lists::AsObjects };
    let mut encoder = Encoder { lists, convert, out: Vec::new() };
    stack::with_room(|| encoder.value(&arguments[0], 0))?;
    if encoder.out.len() > MAX_STRING {
        return Err(io::Error::other(format!("the JSON text would be over the limit of {MAX_STRING} bytes")));
    }
    Ok(Value::text(&encoder.out))
}

impl Encoder<'_> {
    fn value(&mut self, value: &Value, depth: usize) -> io::Result<()> {
        let number = value.raw_number();
        match (value.as_array().map(|array| array.borrow()), value.kind()) {
            (Some(_), _) if depth == MAX_DEPTH => return Err(refusal(Flaw::TooDeep)),
            (Some(array), _) if array.nature == Nature::Array => return self.array(&array, depth + 1),
            (Some(_), _) => self.out.extend_from_slice(b"null"),
            (_, Kind::Text(Origin::Regex)) => write_string(&[b"@/", value.bytes(), b"/"].concat(), &mut self.out),
            // CONVFMT would lose digits.
            (_, Kind::Number) if number.fract() != 0.0 && is_number(format!("{number:?}").as_bytes()) => {
                self.out.extend_from_slice(format!("{number:?}").as_bytes())
            }
            _ => write_scalar(value, self.convert, &mut self.out),
        }
        Ok(())
    }

    fn array(&mut self, array: &Array, depth: usize) -> io::Result<()> {
        let element = |index| array.get(&Key::Integer(index)).map(|value| (None, value));
        let list = (self.lists == Lists::AsArrays && array.len() > 0).then(|| (1..=array.len()).map(element).collect());
        let (entries, brackets): (Vec<(Option<Key>, &Value)>, _) = match list.flatten() {
            Some(elements) => (elements, b"[]"),
            None => (array.iter().map(|(key, value)| (Some(key), value)).collect(), b"{}"),
        };
        self.out.push(brackets[0]);
        for (index, (key, value)) in entries.into_iter().enumerate() {
            self.out.extend((index > 0).then_some(b','));
            if let Some(key) = key {
                write_string(key.to_text().bytes(), &mut self.out);
                self.out.push(b':');
            }
            self.value(value, depth)?;
        }
        self.out.push(brackets[1]);
        Ok(())
    }
}
