//! Assembles the values of a nested column from the entries of its leaves, as JSON.
//!
//! The first leaf under a node tells by its levels whether the node is null, and whether a list is empty or goes on. In
//! the first two cases each leaf under the node has one entry that stands for it.

use super::error::damaged;
use super::leaf::{Leaf, RowGroup};
use super::schema::{Column, Levels, Node, Shape};
use crate::io::binary::decoder_thread::Decoded;
use crate::io::binary::text::write_cell;
use crate::record::json::write_string;

/// The most bytes in a row. A few bytes of levels and indexes can stand for a list of any length.
pub const MAX_ROW_LEN: usize = 256 << 20;

pub fn row_too_long() -> String {
    format!("a row is over the limit of {MAX_ROW_LEN} bytes")
}

pub struct NestedColumn<'g> {
    root: &'g Node,
    pub leaves: Vec<Leaf<'g>>,
    json: Vec<u8>,
}

impl<'g> NestedColumn<'g> {
    pub fn new(group: &RowGroup<'g>, column: &'g Column) -> Decoded<NestedColumn<'g>> {
        let leaves = column.root.leaves.clone().map(|index| Leaf::new(group, column.first_leaf + index, true));
        Ok(NestedColumn { root: &column.root, leaves: leaves.collect::<Decoded<_>>()?, json: Vec::new() })
    }

    /// Appends the next row's value as a CSV cell, which is empty for null.
    #[inline(never)]
    pub fn write_cell(&mut self, out: &mut Vec<u8>) -> Decoded {
        self.json.clear();
        self.write(self.root)?;
        for leaf in &mut self.leaves {
            if leaf.repetition()? != 0 {
                return leaf.fail(levels_disagree());
            }
        }
        if self.json != b"null" {
            write_cell(&self.json, out);
        }
        Ok(())
    }

    fn write(&mut self, node: &Node) -> Decoded {
        if self.json.len() > MAX_ROW_LEN {
            return self.leaves[node.leaves.start].fail(row_too_long());
        }
        if self.leaves[node.leaves.start].definition()? < node.definition {
            return self.write_absent(node, b"null");
        }
        match &node.shape {
            Shape::Scalar => _ = self.leaves[node.leaves.start].write_entry(&mut self.json)?,
            Shape::Struct(fields) => {
                for (index, (key, field)) in fields.iter().enumerate() {
                    self.json.push(if index == 0 { b'{' } else { b',' });
                    self.json.extend_from_slice(key);
                    self.write(field)?;
                }
                self.json.push(b'}');
            }
            Shape::List(levels, element) => self.write_repeated(node, *levels, *b"[]", |this| this.write(element))?,
            Shape::Map(levels, entry) => self.write_repeated(node, *levels, *b"{}", |this| this.write_member(entry))?,
        }
        Ok(())
    }

    /// Writes `text` for a node that has no values, and consumes the entries that stand for it.
    fn write_absent(&mut self, node: &Node, text: &[u8]) -> Decoded {
        for leaf in &mut self.leaves[node.leaves.clone()] {
            if leaf.write_entry(&mut self.json)? {
                return leaf.fail(levels_disagree());
            }
        }
        self.json.extend_from_slice(text);
        Ok(())
    }

    fn write_repeated(
        &mut self,
        node: &Node,
        levels: Levels,
        brackets: [u8; 2],
        write_element: impl Fn(&mut Self) -> Decoded,
    ) -> Decoded {
        let first = node.leaves.start;
        if self.leaves[first].definition()? < levels.definition {
            return self.write_absent(node, &brackets);
        }
        self.json.push(brackets[0]);
        write_element(self)?;
        while self.leaves[first].repetition()? == levels.repetition {
            self.json.push(b',');
            write_element(self)?;
        }
        self.json.push(brackets[1]);
        Ok(())
    }

    /// Writes an entry of a map. A key that is not a string becomes one, as JSON requires.
    fn write_member(&mut self, [key, value]: &[Node; 2]) -> Decoded {
        let start = self.json.len();
        self.write(key)?;
        if self.json.get(start) != Some(&b'"') {
            let key = self.json.split_off(start);
            write_string(&key, &mut self.json);
        }
        self.json.push(b':');
        self.write(value)
    }
}

fn levels_disagree() -> String {
    damaged("its levels disagree with those of the other fields")
}
