//! Regular expressions in six dialects, matched leftmost-longest.
//!
//! `parse` turns a pattern into a `Tree` as its [`Dialect`] directs. A [`Regex`] wraps the tree with whatever can
//! search for it fastest: a `shortcut` for a literal or a class, or `engines`: DFAs (`dfa`) built over an NFA (`nfa`). Group
//! offsets are worked out afterwards, inside the known match (`groups`). Only back-references need `backtrack`,
//! and only repetitions like `*?` need `shortest`.
//! A [`Cache`] holds dynamic regexes, and a [`Template`] is the replacement text of a substitution.

mod backtrack;
mod backwards;
mod bracket;
mod cache;
mod dfa;
mod dialect;
mod engines;
mod escapes;
mod groups;
mod interrupt;
mod literals;
mod nfa;
mod parse;
mod search;
mod set;
mod shortcut;
mod shortest;
mod template;
#[cfg(test)]
mod tests;
mod tree;
mod window;

pub use backtrack::TooManySteps;
pub use cache::{Cache, SharedRegex};
pub use dialect::{Dialect, Options};
pub use interrupt::watching;
pub use literals::Literals;
pub use parse::Error;
pub use search::{Empties, Progress, Regex, Use};
pub use template::{Template, TemplateRules};
pub use tree::Span;
pub use window::{Partial, Window};
