//! Turns program text into an [`ast`].
//!
//! `token` lexes with logos. `scan` reads the files, with their `@include`s and `@namespace`s, and `context` gives
//! each token the meaning that it has where it stands. The lalrpop grammar then builds the tree in an arena.

pub mod ast;
mod builtin;
mod context;
mod extension;
mod interner;
mod language;
pub mod layout;
mod name_index;
mod operator;
mod parse;
mod parse_error;
mod phase;
mod scan;
mod session;
mod source;
mod suggestions;
mod token;

pub use builtin::Builtin;
pub use extension::{Extension, External, FTS_FLAGS, Signature, TRANSLATE};
pub use interner::{Interner, Symbol};
pub use language::Language;
pub use name_index::{NameIndex, nearest};
pub use operator::{Operator, Relation};
pub use parse::parse;
pub use phase::Phase;
pub use session::{Loader, Session};
pub use source::{Checked, Diagnostic, Position, Source, Sources};
pub use suggestions::{did_you_mean, index_functions, undefined_function};
pub use token::{is_name, is_reserved};
