//! Out-of-memory handlers, which write out a run's buffered output before the process ends.
//!
//! A failed allocation cannot unwind, so no destructor flushes that output. Instead, the owner of a buffer adds a
//! handler to a per-thread stack, and the command's allocator calls [`out_of_memory`], which runs the handlers and
//! exits. The library never installs that allocator, so its handlers never run.
//!
//! A handler runs in the middle of the failed allocation, much as a signal handler would. [`with_handler`] is safe,
//! because the borrow checker keeps its handler away from whatever the interrupted code borrows mutably.
//! [`with_state_handler`] is for a handler that needs exactly that state, and is therefore `unsafe`.

#![allow(unsafe_code)]

use super::descriptor::StandardStream;
use super::process;
use std::cell::Cell;
use std::io::Write;
use std::ptr::NonNull;

/// An entry in a thread's stack of handlers. It lives in the frame of the [`with_handler`] call that registered it.
struct Registration<'h> {
    handler: &'h dyn Fn(),
    outer: Option<NonNull<Registration<'static>>>,
}

thread_local! {
    static INNERMOST: Cell<Option<NonNull<Registration<'static>>>> = const { Cell::new(None) };
}

/// Makes the outer registration the innermost again when it is dropped, also if the body panics.
struct PopOnDrop(Option<NonNull<Registration<'static>>>);

impl Drop for PopOnDrop {
    fn drop(&mut self) {
        INNERMOST.set(self.0);
    }
}

/// Runs `body`. If memory runs out on this thread meanwhile, `handler` runs and `body` never resumes.
///
/// The handler should not allocate: if it runs out of memory too, the rest of it is skipped.
pub fn with_handler<T>(handler: impl Fn(), body: impl FnOnce() -> T) -> T {
    let registration = Registration { handler: &handler, outer: INNERMOST.get() };
    let _pop = PopOnDrop(registration.outer);
    INNERMOST.set(Some(NonNull::from(&registration).cast()));
    body()
}

/// Like [`with_handler`], but the handler gets `state` as `body` left it at the failed allocation.
///
/// # Safety
/// The handler's `&mut S` is made while `body` is suspended with its own. `body` never resumes, so the two are never
/// used in turn, but `body` may have been halfway through an update. The caller must ensure that `handler` uses only
/// parts of `state` that are valid at every allocation in `body`. A standard collection of plain data is: if it fails
/// to grow, it is left as it was. The handler must not depend on `body`'s latest writes for safety, because the
/// optimiser may delay a write past an allocation.
pub unsafe fn with_state_handler<S, T>(state: &mut S, handler: impl Fn(&mut S), body: impl FnOnce(&mut S) -> T) -> T {
    let state = &raw mut *state;
    // SAFETY: `state` is borrowed for this whole call. The handler runs only once `body` has stopped for good, and the
    // caller promises that the parts it uses are then valid.
    let handler = || handler(unsafe { &mut *state });
    // SAFETY: `state` is borrowed for this whole call, and nothing else uses it while `body` runs.
    with_handler(handler, || body(unsafe { &mut *state }))
}

/// Ends a handler on a background thread that has notified the main thread. That thread must write out its own
/// output before the process exits, so this one sleeps instead of exiting.
pub fn wait_for_exit() -> ! {
    loop {
        std::thread::sleep(std::time::Duration::from_secs(3600));
    }
}

/// Runs this thread's handlers, the innermost first, and ends the process with a message and status 2.
#[cold]
pub fn out_of_memory() -> ! {
    while let Some(registration) = INNERMOST.get() {
        // SAFETY: a registration is listed only while the `with_handler` call that owns it is on this thread's stack.
        let registration = unsafe { registration.as_ref() };
        // Popping first means that a handler which runs out of memory itself is not run again.
        INNERMOST.set(registration.outer);
        (registration.handler)();
    }
    _ = StandardStream::Error.write_all(b"rawk: error: out of memory\n");
    process::exit(2)
}
