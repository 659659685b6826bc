//! Checks the claims of a Parquet file's Thrift structures before the `parquet` crate acts on them.
//!
//! The crate builds the schema by unbounded recursion, does not report encrypted columns, and hides a page's size. This
//! module reads just enough of Thrift's compact protocol to learn those three things, and allocates nothing for a
//! claim.

/// How deep Thrift values may nest. Parquet's own structures reach a depth of about eight.
const MAX_VALUE_DEPTH: usize = 32;

// The protocol's type codes.
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I32: u8 = 5;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const MAP: u8 = 11;
const STRUCT: u8 = 12;
const UUID: u8 = 13;

// Field ids: two of `FileMetaData`, one of `SchemaElement` and one of `PageHeader`.
const SCHEMA: i64 = 2;
const ENCRYPTION_ALGORITHM: i64 = 8;
const NUM_CHILDREN: i64 = 5;
const UNCOMPRESSED_PAGE_SIZE: i64 = 2;

/// The unread bytes. Each method returns `None` if they are malformed.
struct Cursor<'b>(&'b [u8]);

impl Cursor<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn advance(&mut self, len: u64) -> Option<()> {
        self.0 = self.0.get(len as usize..)?;
        Some(())
    }

    fn varint(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    fn zigzag(&mut self) -> Option<i64> {
        let number = self.varint()?;
        Some((number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// The length of a list, and the type of its elements.
    fn list_header(&mut self) -> Option<(u64, u8)> {
        let byte = self.byte()?;
        let len = if byte >> 4 == 15 { self.varint()? } else { u64::from(byte >> 4) };
        Some((len, byte & 15))
    }

    /// Calls `visit` with the id and the type of each field of a struct. It must consume the field's value.
    fn fields(&mut self, mut visit: impl FnMut(&mut Self, i64, u8) -> Option<()>) -> Option<()> {
        let mut id: i16 = 0;
        loop {
            let byte = self.byte()?;
            if byte & 15 == 0 {
                return Some(());
            }
            id = if byte >> 4 == 0 { self.zigzag()?.try_into().ok()? } else { id.checked_add((byte >> 4).into())? };
            visit(self, id.into(), byte & 15)?;
        }
    }

    /// Skips a field's value.
    fn skip(&mut self, code: u8, depth: usize) -> Option<()> {
        if depth > MAX_VALUE_DEPTH {
            return None;
        }
        match code {
            TRUE | FALSE => {}
            BYTE => self.advance(1)?,
            I16 | I32 | I64 => _ = self.varint()?,
            DOUBLE => self.advance(8)?,
            UUID => self.advance(16)?,
            BINARY => {
                let len = self.varint()?;
                self.advance(len)?;
            }
            LIST | SET => {
                let (len, element) = self.list_header()?;
                for _ in 0..len {
                    self.skip_element(element, depth + 1)?;
                }
            }
            MAP => {
                let len = self.varint()?;
                let codes = if len == 0 { 0 } else { self.byte()? };
                for _ in 0..len {
                    self.skip_element(codes >> 4, depth + 1)?;
                    self.skip_element(codes & 15, depth + 1)?;
                }
            }
            STRUCT => self.fields(|cursor, _, code| cursor.skip(code, depth + 1))?,
            _ => return None,
        }
        Some(())
    }

    /// Skips an element of a collection. A boolean takes a byte there, so every element consumes input.
    fn skip_element(&mut self, code: u8, depth: usize) -> Option<()> {
        if matches!(code, TRUE | FALSE) { self.advance(1) } else { self.skip(code, depth) }
    }

    /// Reads the schema, which is a tree in preorder, and returns how many groups enclose its deepest element.
    fn schema_depth(&mut self) -> Option<usize> {
        let (len, STRUCT) = self.list_header()? else { return None };
        // For each enclosing group, how many of its children are still to come.
        let mut open: Vec<i64> = Vec::new();
        let mut deepest = 0;
        for _ in 0..len {
            let mut children = 0;
            self.fields(|cursor, id, code| {
                match (id, code) {
                    (NUM_CHILDREN, I32) => children = i32::try_from(cursor.zigzag()?).ok()?.into(),
                    (NUM_CHILDREN, _) => return None,
                    _ => cursor.skip(code, 0)?,
                }
                Some(())
            })?;
            while open.pop_if(|remaining| *remaining == 0).is_some() {}
            if let Some(remaining) = open.last_mut() {
                *remaining -= 1;
            }
            deepest = deepest.max(open.len());
            if children > 0 {
                open.push(children);
            }
        }
        Some(deepest)
    }
}

#[derive(Default)]
pub struct FooterSummary {
    /// The depth of the deepest field. A flat table has 1.
    pub schema_depth: usize,
    pub has_encrypted_columns: bool,
}

/// `None` if `footer` is not a well-formed struct.
pub fn summarize_footer(footer: &[u8]) -> Option<FooterSummary> {
    let mut summary = FooterSummary::default();
    Cursor(footer).fields(|cursor, id, code| {
        summary.has_encrypted_columns |= (id, code) == (ENCRYPTION_ALGORITHM, STRUCT);
        match (id, code) {
            (SCHEMA, LIST) => summary.schema_depth = summary.schema_depth.max(cursor.schema_depth()?),
            (SCHEMA, _) => return None,
            _ => cursor.skip(code, 0)?,
        }
        Some(())
    })?;
    Some(summary)
}

/// The size of a page after decompression, from the first bytes of its header.
pub fn uncompressed_page_size(header: &[u8]) -> Option<usize> {
    let mut size = None;
    // The walk is stopped at the wanted field, because the rest of the header may be missing.
    Cursor(header).fields(|cursor, id, code| {
        if (id, code) != (UNCOMPRESSED_PAGE_SIZE, I32) {
            return cursor.skip(code, 0);
        }
        size = usize::try_from(cursor.zigzag()?).ok();
        None
    });
    size
}
