//! The built-in and extension functions. `syntax::functions` has the table that describes them.
//!
//! `call` and `extensions::calls` each dispatch by one exhaustive match to the file of a topic. A topic that keeps
//! state between calls, such as a scratch buffer or a cache, has a struct in [`Builtins`]. A function that takes a
//! regex, a format or an lvalue has an instruction of its own, and `indirect` maps its name to that.

pub mod bignum;
mod call;
mod extensions;
mod indirect;
mod library;
mod matching;
mod math;
mod sort;
mod text;
mod time;
mod types;

pub use indirect::{IndirectCall, prepare_indirect_call};
pub use matching::{Matching, Splitting, Which};
pub use math::truncate;
pub use sort::{BuiltinOrder, Element, FlatSort, ListSort, Order, SortBy, Sorting, Ties};
pub use text::{append, concat, length, substr, substr_counts};

use extensions::Catalogs;
use matching::Matcher;
use math::Random;
use text::Strings;
use time::Clock;

#[derive(Default)]
pub struct Builtins {
    strings: Strings,
    matcher: Matcher,
    random: Random,
    clock: Clock,
    catalogs: Catalogs,
}

impl Builtins {
    /// `index`, `tolower` and `toupper`, which both tiers call directly.
    #[inline(always)]
    pub fn strings(&mut self) -> &mut Strings {
        &mut self.strings
    }

    /// The functions that take a regex.
    #[inline(always)]
    pub(super) fn matcher(&mut self) -> &mut Matcher {
        &mut self.matcher
    }

    /// Copies nothing for a worker. It exists so that a new field does not compile until it is considered here.
    pub fn fork(&self) {
        // The first three are buffers and caches. Only impure functions use the others, and a worker calls none.
        let Builtins { strings: _, matcher: _, clock: _, random: _, catalogs: _ } = self;
    }
}
