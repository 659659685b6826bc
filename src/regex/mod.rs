//! Regular expressions in six dialects, with POSIX leftmost-longest matching.
//!
//! **Compiling.** `escapes` expands awk's escape sequences. `parse` and `bracket` then read the pattern, following the
//! syntax flags of its [`Dialect`], into a high-level intermediate representation (`hir`) with character classes
//! (`class`). `nfa` compiles the HIR to Thompson NFAs. The automata consume whole characters, not bytes.
//!
//! **Searching.** A [`Regex`] (in `search`) answers with a `direct` search if the pattern is only a literal or a class.
//! Otherwise it calls the `meta` engine, which skips ahead with a `prefilter`, rejects a haystack that lacks the
//! required `literals`, and chooses among these engines:
//!
//! - `dfa`, a lazy DFA, is the default.
//! - `pikevm` simulates the NFA for a pattern with non-greedy repetitions, like `*?`. `docs/regex.md` calls these
//!   "shortest repetitions".
//! - `backtrack` handles back-references, under a step limit.
//! - `captures` resolves capture groups inside a known match, with the reverse search of `reverse_nfa`.
//!
//! **Support.** A [`Cache`] holds dynamic regexes, and a [`Template`] is the replacement text of a substitution.
//! `stream` has the types for searching incomplete input, and `interrupt` cancels long searches.

mod backtrack;
mod bracket;
mod cache;
mod captures;
mod class;
mod dfa;
mod dialect;
mod direct;
mod escapes;
mod hir;
mod interrupt;
mod literals;
mod meta;
mod nfa;
mod parse;
mod pikevm;
mod prefilter;
mod reverse_nfa;
mod search;
mod stream;
mod template;
#[cfg(test)]
mod tests;
mod tokens;

pub use backtrack::TooManySteps;
pub use cache::{Cache, SharedRegex};
pub use dfa::PrebuildBudget;
pub use dialect::{Dialect, Options};
pub use hir::Span;
pub use interrupt::with_interrupt_flag;
pub use literals::Literals;
pub use parse::Error;
pub use search::{Empties, FindCursor, Regex, SearchKind};
pub use stream::{StreamMatch, StreamWindow};
pub use template::{Template, TemplateRules};
