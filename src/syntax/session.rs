//! What parsing works with.

use super::extension::Extension;
use super::interner::Interner;
use super::language::Language;
use super::layout::Layout;
use super::source::{Diagnostic, Source, Sources};
use crate::value::Charset;

/// Finds the file that an `@include` names. `None` if that file is already part of the program.
pub type Loader<'a> = dyn FnMut(&[u8]) -> Result<Option<Source>, String> + 'a;

/// Everything that parsing reads and adds to, besides the tree.
pub struct Session<'a> {
    pub language: Language,
    pub charset: Charset,
    pub loader: &'a mut Loader<'a>,
    pub sources: Sources,
    pub interner: Interner,
    pub warnings: Vec<Diagnostic>,
    /// Whether the built-in `inplace` was included.
    pub in_place: bool,
    /// Whether the built-in `json_compat` was.
    pub has_json_compat: bool,
    pub extensions: Vec<Extension>,
    /// Whether `@"name"` is a column.
    pub has_columns: bool,
    /// Set if the program is to be formatted.
    pub layout: Option<Layout>,
    /// The names of the functions that an embedding program supplies.
    pub host_functions: Vec<String>,
}
