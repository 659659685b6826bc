//! Turns a Parquet schema into the columns of a table, each with the tree of [`Node`]s that describes its values.
//!
//! Parquet spells a list or a map as two or three levels of groups, in one standard form and several older ones. They
//! are resolved here, by the format's rules for backward compatibility, so that assembly sees only four shapes.

use super::scalar::ScalarType;
use crate::io::binary::decoder_thread::Decoded;
use crate::record::ColumnType;
use crate::record::json::write_string;
use parquet::basic::{ConvertedType, Repetition};
use parquet::schema::types::{SchemaDescriptor, Type};
use std::ops::Range;

pub struct Column {
    pub name: String,
    pub column_type: ColumnType,
    /// The index in the file of the column's first leaf.
    pub first_leaf: usize,
    pub root: Node,
}

pub struct Node {
    /// The leaves under this node, counted from the first of its column. There is at least one.
    pub leaves: Range<usize>,
    /// The definition level from which the node is not null.
    pub definition: i16,
    pub shape: Shape,
}

pub enum Shape {
    Scalar,
    /// Each field has its name as a JSON string, with the colon.
    Struct(Vec<(Vec<u8>, Node)>),
    /// The levels are those of an entry that adds an element.
    List(Levels, Box<Node>),
    Map(Levels, Box<[Node; 2]>),
}

#[derive(Clone, Copy, Default)]
pub struct Levels {
    pub definition: i16,
    pub repetition: i16,
}

impl Levels {
    fn repeated(self) -> Levels {
        Levels { definition: self.definition + 1, repetition: self.repetition + 1 }
    }
}

pub fn columns(schema: &SchemaDescriptor) -> Decoded<Vec<Column>> {
    let mut columns = Vec::new();
    let mut first_leaf = 0;
    for field in schema.root_schema().get_fields() {
        let root = NodeBuilder::default().field(field, Levels::default())?;
        let column_type = match root.shape {
            Shape::Scalar => ScalarType::of(&schema.column(first_leaf))?.column_type(),
            Shape::Struct(_) | Shape::List(..) | Shape::Map(..) => ColumnType::Json,
        };
        let leaf_count = root.leaves.len();
        columns.push(Column { name: field.name().into(), column_type, first_leaf, root });
        first_leaf += leaf_count;
    }
    Ok(columns)
}

fn is_repeated(field: &Type) -> bool {
    field.get_basic_info().repetition() == Repetition::REPEATED
}

/// Numbers the leaves of one column as it meets them. Its recursion is bounded by the limit on the schema's depth.
#[derive(Default)]
struct NodeBuilder {
    leaf_count: usize,
}

impl NodeBuilder {
    /// The node for a field whose parent has the levels `outer`.
    fn field(&mut self, field: &Type, outer: Levels) -> Decoded<Node> {
        match field.get_basic_info().repetition() {
            Repetition::REQUIRED => self.value(field, outer),
            Repetition::OPTIONAL => self.value(field, Levels { definition: outer.definition + 1, ..outer }),
            Repetition::REPEATED => {
                let element = self.value(field, outer.repeated())?;
                let leaves = element.leaves.clone();
                Ok(Node { leaves, definition: outer.definition, shape: Shape::List(outer.repeated(), element.into()) })
            }
        }
    }

    /// The node for one value of a field, given the levels at which there is one.
    fn value(&mut self, field: &Type, levels: Levels) -> Decoded<Node> {
        let start = self.leaf_count;
        let shape = if field.is_primitive() {
            self.leaf_count += 1;
            Shape::Scalar
        } else {
            self.group(field, levels)?
        };
        Ok(Node { leaves: start..self.leaf_count, definition: levels.definition, shape })
    }

    fn group(&mut self, group: &Type, levels: Levels) -> Decoded<Shape> {
        match (group.get_basic_info().converted_type(), group.get_fields()) {
            (_, []) => Err(format!("the group {:?} has no fields", group.name())),
            (ConvertedType::LIST, [repeated]) if is_repeated(repeated) => self.list(group, repeated, levels.repeated()),
            (ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE, [entry]) if is_repeated(entry) && entry.is_group() => {
                let levels = levels.repeated();
                // A map without values is a list of its keys.
                let [key, value] = entry.get_fields() else { return self.list(group, entry, levels) };
                Ok(Shape::Map(levels, Box::new([self.field(key, levels)?, self.field(value, levels)?])))
            }
            (_, fields) => {
                let mut members = Vec::new();
                for field in fields {
                    let mut key = Vec::new();
                    write_string(field.name().as_bytes(), &mut key);
                    key.push(b':');
                    members.push((key, self.field(field, levels)?));
                }
                Ok(Shape::Struct(members))
            }
        }
    }

    /// In the standard form, the repeated group only wraps the element. In the older forms, it is the element.
    fn list(&mut self, list: &Type, repeated: &Type, levels: Levels) -> Decoded<Shape> {
        let has_old_name = repeated.name() == "array" || repeated.name().strip_suffix("_tuple") == Some(list.name());
        let fields = if repeated.is_group() { repeated.get_fields() } else { &[] };
        let element = match fields {
            [element] if !has_old_name && !is_repeated(element) => self.field(element, levels)?,
            _ => self.value(repeated, levels)?,
        };
        Ok(Shape::List(levels, element.into()))
    }
}
