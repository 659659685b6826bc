//! File descriptors that the process inherited, and waiting for a descriptor to be ready.
//!
//! A parent may pass on a descriptor that is closed or non-blocking. [`reserve_standard_streams`] handles the first
//! case, and [`Blocking`] and [`StandardStream`] handle the second.

#![allow(unsafe_code)]

use rustix::event::{PollFd, PollFlags, Timespec};
use std::borrow::Borrow;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, FromRawFd, OwnedFd};
use std::time::Duration;

/// Opens the null device on each standard descriptor that is closed, so that the first file opened does not become
/// standard input or output. It is opened in the wrong direction, so that using the stream still fails.
pub fn reserve_standard_streams() {
    for (number, direction) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY), (2, libc::O_RDONLY)] {
        // SAFETY: `F_GETFD` only fails on a closed descriptor, which rustix's `fcntl` forbids. The path is a C string.
        unsafe {
            if libc::fcntl(number, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), direction);
            }
        }
    }
}

/// Returns a new handle on the descriptor with this number, or an error if none is open.
pub fn duplicate(number: i32) -> io::Result<File> {
    // SAFETY: unlike rustix's, this `fcntl` accepts any number. It returns a new descriptor that nothing else owns.
    unsafe {
        match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

/// Closes standard output, because some file systems report a failed write only then. Call it just before exiting.
pub fn close_stdout() -> io::Result<()> {
    // SAFETY: descriptor 1 is open, and the process ends without opening a file that could reuse the number.
    super::file::close(unsafe { File::from_raw_fd(1) })
}

/// Returns the reading and the writing end of a new pipe, which commands do not inherit.
pub fn pipe() -> io::Result<(File, File)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedFd::from(reader).into(), OwnedFd::from(writer).into()))
}

/// Waits until a descriptor is ready for `events`, or has failed. Returns false if `timeout` passes first.
fn poll(descriptor: BorrowedFd, events: PollFlags, timeout: Option<Duration>) -> bool {
    let timeout = timeout.map(|timeout| {
        let milliseconds = timeout.as_millis().min(i32::MAX as u128) as i64;
        Timespec { tv_sec: milliseconds / 1000, tv_nsec: (milliseconds % 1000 * 1_000_000) as _ }
    });
    rustix::event::poll(&mut [PollFd::from_borrowed_fd(descriptor, events)], timeout.as_ref()) != Ok(0)
}

/// Waits up to `timeout`, in whole milliseconds, and returns whether a read would now return without blocking.
pub fn is_readable(source: &impl AsFd, timeout: Duration) -> bool {
    poll(source.as_fd(), PollFlags::IN, Some(timeout))
}

pub(super) use is_readable as is_socket_readable;

/// Runs `operation` again, each time the descriptor is ready for `events`, for as long as it fails with `WouldBlock`.
fn retry_when_ready(
    descriptor: BorrowedFd,
    events: PollFlags,
    mut operation: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match operation() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => _ = poll(descriptor, events, None),
            result => return result,
        }
    }
}

/// Gives blocking reads and writes on a file whose descriptor may be non-blocking.
pub struct Blocking<F>(pub F);

impl<F: Borrow<File>> io::Read for Blocking<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file: &File = self.0.borrow();
        retry_when_ready(File::as_fd(file), PollFlags::IN, || file.read(buffer))
    }
}

impl<F: Borrow<File>> io::Write for Blocking<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file: &File = self.0.borrow();
        retry_when_ready(File::as_fd(file), PollFlags::OUT, || file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The process's standard output or standard error, with no buffer and no lock. Writes block, and never allocate.
#[derive(Clone, Copy)]
pub enum StandardStream {
    Output,
    Error,
}

impl io::Write for StandardStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let descriptor = match self {
            StandardStream::Output => rustix::stdio::stdout(),
            StandardStream::Error => rustix::stdio::stderr(),
        };
        retry_when_ready(descriptor, PollFlags::OUT, || Ok(rustix::io::write(descriptor, bytes)?))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Enlarges a pipe's buffer where the system allows, so that its writer can run further ahead. Other files are left
/// as they are.
pub fn enlarge_pipe(pipe: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(pipe, 1 << 20);
    #[cfg(not(target_os = "linux"))]
    let _ = pipe;
}
