//! The state of one compilation, apart from the AST.
//!
//! The scanner reads its options from the session and fills in the rest. The compiler and the tools then use it beside
//! the AST, and the compiled program takes over the sources, the interner and the warnings.

use super::extension::Extension;
use super::interner::Interner;
use super::layout::SourceLayout;
use super::source::{Diagnostic, SourceFile, SourceMap};
use crate::config::Language;
use crate::value::Charset;

/// Reads the file that an `@include` names. Returns `None` if that file is already part of the program.
pub type IncludeLoader<'a> = dyn FnMut(&[u8]) -> Result<Option<SourceFile>, String> + 'a;

/// The options that parsing reads, and the tables that it fills.
pub struct Session<'a> {
    pub language: Language,
    pub charset: Charset,
    pub loader: &'a mut IncludeLoader<'a>,
    pub sources: SourceMap,
    pub interner: Interner,
    pub warnings: Vec<Diagnostic>,
    /// True if the program includes the built-in library `inplace`.
    pub includes_inplace: bool,
    /// True if the program includes the built-in library `json_compat`.
    pub includes_json_compat: bool,
    /// True if the program names `typeof`.
    pub mentions_typeof: bool,
    /// The extensions that are loaded.
    pub extensions: Vec<Extension>,
    /// True if the input has named columns, so that `@name` is likely a mistake for `@"name"`.
    pub has_column_names: bool,
    /// Collects comments and directives. `None` unless the program is to be formatted.
    pub layout: Option<SourceLayout>,
    /// The names of the functions that an embedding program supplies.
    pub host_functions: Vec<String>,
}
