//! The parser: turns program text into an [`ast`].
//!
//! | stage | files |
//! | --- | --- |
//! | split text into lexemes, with logos | `token` |
//! | read literals, names, `@include` and `@namespace` | `scan` |
//! | resolve tokens whose meaning depends on their neighbours | `context` |
//! | build the AST in an arena, with `grammar/awk.lalrpop` | `parse`, `ast_builder`, `ast` |
//! | word a syntax error, and suggest a correction | `parse_error`, `suggestions`, `name_index` |
//!
//! `session` holds the state that the stages share: the program text (`source`), the interned names (`interner`), and
//! the comments that the formatter needs (`layout`). `functions`, `extension`, `operator` and `phase` define
//! the language's vocabulary, which the bytecode and the runtime use too.

pub mod ast;
mod ast_builder;

mod context;
mod extension;
mod functions;
mod interner;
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

pub use extension::{Extension, FTS_FLAGS};
pub use functions::{Builtin, External, Parameter, Sandbox, Signature, TRANSLATE, is_denied_in_sandbox};
pub use interner::{Interner, Symbol};
pub use name_index::{NameIndex, nearest};
pub use operator::{Operator, Relation};
pub use parse::parse;
pub use phase::Phase;
pub use session::{IncludeLoader, Session};
pub use source::{CompileResult, Diagnostic, Position, SourceFile, SourceMap};
pub use suggestions::{did_you_mean, index_functions, undefined_function};
pub use token::{is_name, is_reserved};
