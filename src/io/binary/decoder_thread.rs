//! Runs a decoder on a thread of its own, and turns each way in which it can fail into an error for the reading thread.
//!
//! The crates that decode Parquet and workbooks can panic on corrupt input, and a release build cannot unwind. So they
//! run only on a [`DecoderThread`], which shares no state with the run. If it panics, the command's panic hook calls
//! [`report_decoder_panic`], which sends an error and never returns, so the process does not abort. The run then ends
//! as after any other failed read. The library installs no hook, and catches the unwinding panic instead.
//!
//! A decoder says where it is with [`set_place`], and each error starts with that place.

use crate::sys::cpu::Cpu;
use crate::sys::{error::reason, oom};
use std::cell::{OnceCell, RefCell};
use std::fmt::{self, Write};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

const STACK_SIZE: usize = 2 << 20;
const PANIC_MESSAGE: &str = "the data is damaged";

thread_local! {
    static PLACE: RefCell<String> = const { RefCell::new(String::new()) };
    /// On a decoder thread, sends the error for a panic.
    static REPORT_PANIC: OnceCell<Box<dyn Fn()>> = const { OnceCell::new() };
}

/// The result of a step of decoding. The error is a message that lacks the file's name and the place.
pub type Decoded<T = ()> = Result<T, String>;

/// Names the part of the file that this thread is about to decode.
pub fn set_place(place: fmt::Arguments) {
    PLACE.with_borrow_mut(|text| {
        text.clear();
        _ = write!(text, "{place}: ");
    });
}

fn error_at_place(message: &str) -> io::Error {
    PLACE.with_borrow(|place| io::Error::other(format!("{place}{message}")))
}

/// For a panic hook. On a decoder thread, it reports the panic as an error and never returns. Elsewhere it does
/// nothing.
pub fn report_decoder_panic() {
    _ = REPORT_PANIC.try_with(|report| {
        if let Some(report) = report.get() {
            report();
            oom::wait_for_exit();
        }
    });
}

/// The decoder's end of the queue.
pub struct Queue<T>(SyncSender<io::Result<T>>);

impl<T> Queue<T> {
    /// Waits for room in the queue. The error stops a decoder whose file is no longer being read, and reaches nobody.
    pub fn send(&self, item: T) -> Decoded {
        self.0.send(Ok(item)).map_err(|_| String::new())
    }
}

/// The reader's end of the queue. Dropping it ends the thread at its next `send`.
pub struct DecoderThread<T>(Receiver<io::Result<T>>);

impl<T: Send + 'static> DecoderThread<T> {
    /// Starts `decode`, which may be `capacity` items ahead of the reader.
    pub fn spawn(
        capacity: usize,
        decode: impl FnOnce(&Queue<T>) -> Decoded + Send + 'static,
    ) -> io::Result<DecoderThread<T>> {
        let (sender, receiver) = sync_channel(capacity);
        let core = Cpu::current();
        let run = move || {
            core.leave();
            run_guarded(Queue(sender), decode);
        };
        match std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run) {
            Ok(_) => Ok(DecoderThread(receiver)),
            Err(error) => Err(io::Error::other(format!("cannot start a thread to decode it: {}", reason(&error)))),
        }
    }

    /// Waits for the next item.
    pub fn receive(&self) -> io::Result<T> {
        self.0.recv().unwrap_or_else(|_| Err(io::Error::other("decoding stopped early")))
    }
}

fn run_guarded<T: 'static>(queue: Queue<T>, decode: impl FnOnce(&Queue<T>) -> Decoded) {
    let sender = queue.0.clone();
    let report_panic = move || _ = sender.send(Err(error_at_place(PANIC_MESSAGE)));
    REPORT_PANIC.with(|report| _ = report.set(Box::new(report_panic)));
    let report_out_of_memory = || {
        _ = queue.0.send(Err(io::ErrorKind::OutOfMemory.into()));
        oom::wait_for_exit();
    };
    let result = oom::with_handler(report_out_of_memory, || catch_unwind(AssertUnwindSafe(|| decode(&queue))));
    if let Err(message) = result.unwrap_or_else(|_| Err(PANIC_MESSAGE.into())) {
        _ = queue.0.send(Err(error_at_place(&message)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_the_place_after_the_earlier_items() {
        let decode = |queue: &Queue<u8>| {
            queue.send(1)?;
            set_place(format_args!("page {}", 2));
            panic!("an index is out of range");
        };
        let thread = DecoderThread::spawn(1, decode).unwrap();
        assert_eq!(thread.receive().unwrap(), 1);
        assert_eq!(thread.receive().unwrap_err().to_string(), "page 2: the data is damaged");
    }
}
