//! Byte streams: where input comes from and where output goes.
//!
//! An [`Input`] fills a record reader from a file, a pipe or the [`Host`], through the decompressors and decoders of
//! [`codec`]. An [`Output`] is a buffer in front of a [`Sink`]. One kind of sink is an [`InPlaceEdit`], which
//! [`in_place`] defines. This folder knows nothing of AWK's variables or of the table of open streams, which are the
//! runtime's, and leaves system calls to `sys`.

mod channel;
mod codec;
mod comments;
mod host;
mod in_place;
mod input;
mod interruptible;
mod lookahead;
mod output;
mod progress;

pub use channel::Channel;
pub use codec::{Decoding, Encoding, UTF8_MARK, Verdict, identify};
pub use comments::CommentQueue;
pub use host::{Host, Process, Stdin};
pub use in_place::{Edit, Front, HeaderTest, Likeness};
pub use input::{Input, PlainFile, Treatment};
pub use interruptible::Interruptible;
pub use output::{Output, Sink, WriteError, Written};
pub use progress::Meter;

pub use crate::sys::error::reason;
pub use crate::sys::file::FileId;
pub use crate::sys::shell::{Shell, status_number};
pub use crate::sys::stack;

// The former paths of what is now in `sys`, until their users are changed.
pub mod address_space {
    pub use crate::sys::memory::MemoryLimit;
    pub fn take_ownership_of_allocator() {
        crate::sys::allocator::tune();
    }
}
pub mod rescue {
    pub use crate::sys::oom::{out_of_memory, wait_for_exit as leave_to_main_thread};
    pub fn guarded<S, T>(state: &mut S, save: impl Fn(&mut S), body: impl FnOnce(&mut S) -> T) -> T {
        // SAFETY: the callers' handlers only write out buffers, which are valid at every allocation.
        unsafe { crate::sys::oom::with_state_handler(state, save, body) }
    }
}
pub mod sys {
    pub use crate::sys::cpu::{Core, thread_time};
    pub use crate::sys::descriptor::{Standard, duplicate};
    pub use crate::sys::file::close;
    pub use crate::sys::process::identifiers;
    pub use crate::sys::terminal::{make_controlling as give_terminal, open as open_terminal};
}
