//! Gives recursive code a stack of known size, so that rawk's nesting limits do not depend on `ulimit -s`, or on the
//! thread from which the library is called.

/// The stack that [`ensure_headroom`] guarantees. It covers the deepest regex inside the deepest nesting of sorting
/// functions, with a wide margin, and the budget of JIT-compiled code.
const HEADROOM: usize = (1 << 20) + JIT_BUDGET;
/// The stack that calls in JIT-compiled code may use. Deeper calls run in the interpreter, whose frames are on the
/// heap.
pub const JIT_BUDGET: usize = 256 << 10;
/// An upper bound on the frame of one JIT-compiled function.
#[cfg(feature = "native")]
pub const MAX_JIT_FRAME: usize = 64 << 10;
/// The size of the stacks that rawk makes, both here and for worker threads.
pub const SIZE: usize = 4 << 20;

/// Runs `body` on a new stack of [`SIZE`] bytes.
pub fn on_new_stack<T>(body: impl FnOnce() -> T) -> T {
    // `stacker` aborts if it cannot map the stack. Allocating as much first lets the allocator report that instead.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(SIZE + (64 << 10))));
    stacker::grow(SIZE, body)
}

/// Runs `body` with at least [`HEADROOM`] bytes of stack. The first call on the main thread is slow, because it has
/// to find the bounds of that thread's stack.
pub fn ensure_headroom<T>(body: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|left| left >= HEADROOM) { body() } else { on_new_stack(body) }
}
