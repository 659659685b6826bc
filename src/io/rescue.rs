//! Saves what a run has printed when memory runs out, which ends the process without unwinding.
//!
//! Code that holds unwritten output runs under [`guarded`], which notes how to save it. The command's allocator calls
//! [`out_of_memory`]. Nothing else does, so under the library no rescue ever runs.

use std::cell::Cell;
use std::ptr::NonNull;

struct Rescue<'r> {
    save: &'r mut dyn FnMut(),
    outer: Option<NonNull<Rescue<'static>>>,
}

thread_local! {
    static INNERMOST: Cell<Option<NonNull<Rescue<'static>>>> = const { Cell::new(None) };
}

/// Puts the outer rescue back, also when the guarded code panics.
struct Restore(Option<NonNull<Rescue<'static>>>);

impl Drop for Restore {
    fn drop(&mut self) {
        INNERMOST.set(self.0);
    }
}

/// Runs `body`. If memory runs out on this thread meanwhile, `save` gets the state as `body` left it.
/// `save` should not allocate: if it runs out of memory too, the rest of it is skipped.
pub fn guarded<S, T>(state: &mut S, mut save: impl FnMut(&mut S), body: impl FnOnce(&mut S) -> T) -> T {
    let state = &raw mut *state;
    // SAFETY: this is called only by `out_of_memory`, whose caller promises that `body` never resumes.
    let mut save = || save(unsafe { &mut *state });
    let mut rescue = Rescue { save: &mut save, outer: INNERMOST.get() };
    let _restore = Restore(INNERMOST.replace(Some(NonNull::from(&mut rescue).cast())));
    // SAFETY: the pointer comes from a reference that is borrowed for this whole call.
    body(unsafe { &mut *state })
}

/// Ends the rescue of a helper thread, once it has told the main thread.
pub fn leave_to_main_thread() -> ! {
    loop {
        std::thread::sleep(std::time::Duration::from_secs(3600));
    }
}

/// Runs this thread's rescues, the innermost first, and ends the process with a message and status 2.
///
/// It may be called from within an allocation: a collection whose growth fails is left as it was, and the code that
/// was growing it never resumes.
pub fn out_of_memory() -> ! {
    while let Some(mut rescue) = INNERMOST.get() {
        // SAFETY: a rescue is listed only while its `guarded` call is on this thread's stack, and is used once.
        let rescue = unsafe { rescue.as_mut() };
        INNERMOST.set(rescue.outer);
        (rescue.save)();
    }
    let message = b"rawk: error: out of memory\n";
    // SAFETY: the message is valid for its length.
    unsafe {
        libc::write(2, message.as_ptr().cast(), message.len());
        libc::_exit(2)
    }
}
