//! Lets a long search notice that its run has been interrupted.
//!
//! The automata look only on their slow paths, and then give up with no match. `Engines` turns that into an error.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
    static HAS_GIVEN_UP: Cell<bool> = const { Cell::new(false) };
}

/// Puts the flag of an outer run back.
struct Restore(Option<Arc<AtomicBool>>);

impl Drop for Restore {
    fn drop(&mut self) {
        FLAG.set(self.0.take());
        HAS_GIVEN_UP.set(false);
    }
}

/// Runs `body`, whose searches on this thread fail once the flag is set.
pub fn watching<T>(flag: Option<&Arc<AtomicBool>>, body: impl FnOnce() -> T) -> T {
    let _restore = flag.map(|flag| Restore(FLAG.replace(Some(flag.clone()))));
    body()
}

#[inline(never)]
pub(super) fn should_give_up() -> bool {
    let is_set = FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)));
    HAS_GIVEN_UP.set(is_set);
    is_set
}

#[inline(always)]
pub(super) fn has_given_up() -> bool {
    HAS_GIVEN_UP.get()
}
