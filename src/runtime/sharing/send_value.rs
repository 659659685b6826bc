//! Values in a form that can cross between threads.

use crate::record::{Changes, Record};
use crate::regex::TooManySteps;
use crate::value::{Array, Key, Kind, Nature, Origin, Value};

/// The deepest subarray that is copied.
const MAX_DEPTH: usize = 32;
/// An array takes the memory of about this many elements, and an element that of this many bytes of text.
const ARRAY_WEIGHT: usize = 32;
const BYTES_PER_ELEMENT: usize = 64;

pub struct PortableRecord {
    text: Box<[u8]>,
    changes: Changes<Portable>,
}

impl PortableRecord {
    pub fn of(record: &Record) -> PortableRecord {
        let (text, changes) = record.to_parts();
        PortableRecord { text: text.into(), changes: changes.map(Portable::scalar) }
    }

    pub fn restore(&self, record: &mut Record) -> Result<(), TooManySteps> {
        record.restore(&Value::input(&self.text), self.changes.map(Portable::to_value))
    }
}

pub enum Portable {
    /// A value that owns no memory.
    Plain(crate::value::Plain),
    Long(Box<[u8]>, Origin),
    Array {
        elements: Box<[(Portable, Portable)]>,
        began_with_text: bool,
        nature: Nature,
    },
}

impl Portable {
    /// Copies a value, and takes its weight in elements from `budget`. `None` if it is too large or too deep.
    pub fn new(value: &Value, budget: &mut usize) -> Option<Portable> {
        Portable::nested(value, budget, 0)
    }

    /// Copies a value of any size. `None` if it is too deep.
    pub fn whole(value: &Value) -> Option<Portable> {
        let mut budget = usize::MAX;
        Portable::new(value, &mut budget)
    }

    fn nested(value: &Value, budget: &mut usize, depth: usize) -> Option<Portable> {
        let Some(array) = value.as_array() else {
            *budget = budget.checked_sub(value.len() / BYTES_PER_ELEMENT)?;
            return Some(Portable::scalar(value));
        };
        let array = array.borrow();
        *budget = budget.checked_sub(array.len() + ARRAY_WEIGHT).filter(|_| depth < MAX_DEPTH)?;
        let element =
            |(key, value): (Key, &Value)| Some((Portable::key(&key), Portable::nested(value, budget, depth + 1)?));
        let elements = array.iter().map(element).collect::<Option<_>>()?;
        Some(Portable::Array { elements, began_with_text: array.began_with_text, nature: array.nature })
    }

    #[inline]
    pub fn scalar(value: &Value) -> Portable {
        if let Some(plain) = value.to_plain() {
            return Portable::Plain(plain);
        }
        match value.kind() {
            Kind::Text(origin) => Portable::Long(value.bytes().into(), origin),
            Kind::Big => unreachable!("a program under -M does not run on threads"),
            Kind::Array => unreachable!("an array is copied by `Portable::new`"),
            Kind::Number | Kind::Parsed | Kind::Boolean | Kind::Index | Kind::Unassigned | Kind::Untyped => {
                unreachable!("such a value owns no memory")
            }
        }
    }

    pub fn key(key: &Key) -> Portable {
        match key {
            Key::Integer(integer) => Portable::scalar(&Value::count(*integer)),
            Key::Other(other) => Portable::scalar(other),
        }
    }

    pub fn to_key(&self) -> Key {
        let value = self.to_value();
        if value.is_text() || value.raw_number() < 0.0 {
            Key::Other(value)
        } else {
            Key::Integer(value.raw_number() as usize)
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Portable::Array { .. })
    }

    #[inline(always)]
    pub fn to_value(&self) -> Value {
        if let Portable::Plain(plain) = self { Value::from(*plain) } else { self.to_counted_value() }
    }

    fn to_counted_value(&self) -> Value {
        match self {
            Portable::Plain(plain) => Value::from(*plain),
            Portable::Long(bytes, origin) => Value::copied(bytes, *origin),
            Portable::Array { elements, began_with_text, nature } => {
                let mut array = Array::default();
                elements.iter().for_each(|(key, value)| array.set(&key.to_key(), value.to_value()));
                (array.began_with_text, array.nature) = (*began_with_text, *nature);
                array.into_value()
            }
        }
    }
}
