//! The state of a run, and what instructions do to it. Nothing here runs bytecode: where a step needs that, as sorting
//! by a function and BEGINFILE do, the VM supplies it.
//!
//! The state is divided into subsystems, each in a folder of its own and with private fields. A subsystem's methods
//! take the lower subsystems that they use as arguments, so a signature shows all that a method can touch. From the
//! top:
//!
//! | folder | owns |
//! |---|---|
//! | `worker` | a parallel worker's reduction log and partition; snapshots and merges |
//! | `builtins` | the caches and generators of built-in and extension functions |
//! | `input` | the position in ARGV, the separators and the prefilter |
//! | `output` | `print` and `printf`, the output header, editing in place |
//! | `records` | `$0` and its fields, their names, and checks of rows |
//! | `streams` | every open file and command |
//! | `diagnostics` | pending warnings, run-time lint and execution counters |
//! | `vars` | global variables and `for (k in a)` loops |
//!
//! Nearly everything uses variables, conversions, streams and warnings, so those travel together as a [`Core`].
//!
//! A [`Runtime`] holds one of each subsystem. Its own methods are the operations that span most of them: `execute`
//! dispatches instructions, `lvalues` and `specials` assign, and `getline` reads a record into an lvalue.
//!
//! Each subsystem has a `fork` method, which says what a parallel worker starts with. One that a worker can change also
//! has `take_effects` and `merge`. They destructure the subsystem without `..`, so a new field does not compile until
//! they say what happens to it.

mod builtins;
mod core;
mod diagnostics;
mod error;
mod execute;
mod getline;
mod input;
mod lvalues;
mod output;
mod records;
mod regexes;
mod snippet;
mod specials;
mod state;
mod streams;
mod vars;
mod worker;

pub use self::core::Core;
pub use builtins::{
    BuiltinOrder, Element, FlatSort, IndirectCall, ListSort, Order, SortBy, Sorting, Ties, Which, append, concat,
    length, substr, truncate,
};
pub use error::{Fallible, Stop, fail};
pub use getline::{OpenResult, ReadResult};
pub use input::{external_value, split_assignment};
pub use lvalues::LvalueRef;
pub use regexes::is_plain_byte;
pub use snippet::ExtraVariables;
pub use state::Runtime;
pub use streams::descriptor;
pub use vars::{
    GAWK_VERSION, arithmetic, array_in, assign, assign_input, compare, definite_array, element_as, element_of, fetch,
    has_element, prepare_comparand, product, step, sum, take_number, update, variable_key, variable_number,
};
pub use worker::{
    ChunkResult, ChunkTracker, Merger, OwnedElements, Partitioning, RoutedRecords, SharedTables, Snapshot,
    chunk_splitter, enter_whole_file, load_batch, merge, open_whole_file, store_elements, upcoming_files,
};
#[cfg(feature = "native")]
pub use {error::bail_out, records::Records, vars::make_number, vars::make_scalar, worker::IgnoredRange};
