//! The built-in functions, by family. Each family keeps the memory that it uses again from call to call.

mod matching;
mod math;
mod sort;
mod text;
mod time;
mod types;

pub use matching::{Matcher, Matching, Splitting, Which};
pub use math::{Random, arithmetic, math, product, sum, truncate};
pub use sort::{Element, Order, SortBy, Sorting};
pub use text::{Strings, append, concat, length, substr, substr_counts};
pub use time::{Clock, now};
pub use types::type_name;
