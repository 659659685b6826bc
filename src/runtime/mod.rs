//! The state of a run, and what instructions do to it.
//!
//! A [`Runtime`] is a bundle of parts. Each part keeps its fields private, and its operations take the other parts that
//! they use. Only what needs most of them is a method of the bundle: `places`, `named` and `specials` assign, `reading`
//! walks through the operands, `audit` checks their rows, `captions` writes headers, and `execute` leads each
//! instruction to its part. Nothing here runs bytecode; where a step needs that, as sorting by a function and BEGINFILE
//! do, the VM supplies it.

mod audit;
mod builtins;
mod captions;
mod cells;
mod coercion;
mod columns;
mod editing;
mod execute;
mod extensions;
mod lint;
mod linter;
mod loops;
mod messages;
mod named;
mod operands;
mod places;
mod precise;
mod printer;
mod reading;
mod redirect;
mod regexes;
mod separators;
mod sharing;
mod skipper;
mod specials;
mod state;
mod stop;
mod streams;
mod tables;
mod tally;
mod variables;
mod written;

pub use builtins::{
    Element, Order, SortBy, Sorting, Which, append, arithmetic, concat, length, product, substr, sum, truncate,
};
pub use cells::{array_in, assign, assign_input, element_as, fetch, step, update};
pub use coercion::{compare, element_of, has_element, prepare_comparand, take_number, variable_key, variable_number};
pub use execute::Indirect;
pub use operands::{assigned, split_assignment};
pub use places::LvalueRef;
pub use reading::{Opened, Read};
pub use regexes::is_plain_byte;
pub use sharing::{ChunkResult, ChunkTracker, Merger, PartitionId, Snapshot};
pub use state::Runtime;
pub use stop::{Fallible, Stop, fail};
pub use streams::descriptor;
pub use tables::{DEFAULT_AWKPATH, GAWK_VERSION};
#[cfg(feature = "native")]
pub use {cells::make_number, coercion::make_scalar, stop::bail_out};
