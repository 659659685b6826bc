//! Lets a long search notice that its run has been cancelled or has timed out.
//!
//! [`with_interrupt_flag`] installs the run's flag in a thread-local, so that no search needs it as a parameter. The
//! engines poll it only on their slow paths, and report no match once it is set. The caller of an engine then checks
//! [`was_interrupted`], and turns the result into an error.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    /// The interrupt flag of the run on this thread.
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
    /// The result of the last poll of `FLAG`.
    static WAS_INTERRUPTED: Cell<bool> = const { Cell::new(false) };
}

/// A guard that reinstalls the flag of the enclosing run, if any, when it is dropped.
struct FlagGuard(Option<Arc<AtomicBool>>);

impl Drop for FlagGuard {
    fn drop(&mut self) {
        FLAG.set(self.0.take());
        WAS_INTERRUPTED.set(false);
    }
}

/// Runs `body`. Its regex searches on this thread fail once `flag` is set.
pub fn with_interrupt_flag<T>(flag: Option<&Arc<AtomicBool>>, body: impl FnOnce() -> T) -> T {
    let Some(flag) = flag else { return body() };
    let _guard = FlagGuard(FLAG.replace(Some(flag.clone())));
    body()
}

/// Reads the interrupt flag, and records the result for [`was_interrupted`]. If it is true, the search must stop.
#[inline(never)]
pub(super) fn poll_interrupt() -> bool {
    let is_set = FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)));
    WAS_INTERRUPTED.set(is_set);
    is_set
}

/// True if the last [`poll_interrupt`] on this thread found the flag set.
#[inline(always)]
pub(super) fn was_interrupted() -> bool {
    WAS_INTERRUPTED.get()
}
