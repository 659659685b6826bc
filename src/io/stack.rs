//! Gives recursive code a stack of known size, so that no limit depends on the one that the process was given.

/// Enough for the deepest regex within the deepest nesting of sorting functions, with a wide margin, and for native code.
pub const NEEDED: usize = (1 << 20) + FOR_NATIVE;
/// How much the calls in native code may take. Deeper ones are left to the interpreter, which needs none.
pub const FOR_NATIVE: usize = 256 << 10;
/// More than the frame of any one function in native code.
#[cfg(feature = "native")]
pub const NATIVE_FRAME: usize = 64 << 10;
/// The size of a stack that rawk makes, for a thread too.
pub const SIZE: usize = 4 << 20;

/// Runs `body` on a new stack.
pub fn on_new_stack<T>(body: impl FnOnce() -> T) -> T {
    // Making a stack aborts when memory has run out. Asking the allocator first has it report that instead.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(SIZE + (64 << 10))));
    stacker::grow(SIZE, body)
}

/// Runs `body` with at least `NEEDED` bytes of stack. The first call on the main thread is slow.
pub fn with_room<T>(body: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|left| left >= NEEDED) { body() } else { on_new_stack(body) }
}
