//! The standard handles, pipes, and waiting for a handle to be ready.
//!
//! Windows has handles, not numbered descriptors, so only 0, 1 and 2 have a meaning. [`Blocking`] and
//! [`StandardStream`] convert text for the console, and pass bytes to anything else.

#![allow(unsafe_code)]

use super::console;
use super::error::{bad_descriptor, check, unify_broken_pipe, unsupported};
use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsRawHandle, AsRawSocket, FromRawHandle};
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};
use windows_sys::Win32::Networking::WinSock::{POLLRDNORM, WSAPOLLFD, WSAPoll};
use windows_sys::Win32::System::Pipes::{CreatePipe, PeekNamedPipe};

/// The default of 4 KB would switch between the reader and the writer for every few lines.
const PIPE_CAPACITY: u32 = 64 << 10;
/// A pipe can only be polled. The poll spins for this long before it sleeps, because a busy writer is that quick.
const SPIN_TIME: Duration = Duration::from_micros(200);
const POLL_PERIOD: Duration = Duration::from_millis(1);

/// A missing standard handle is null, which no file that is opened later can be, so nothing needs to be reserved.
pub fn reserve_standard_streams() {}

/// Borrows one of the process's standard handles.
pub(super) fn standard_file(number: i32) -> io::Result<ManuallyDrop<File>> {
    let handle = match number {
        0 => io::stdin().as_raw_handle(),
        1 => io::stdout().as_raw_handle(),
        2 => io::stderr().as_raw_handle(),
        _ => return Err(unsupported("Windows has no file descriptors other than 0, 1 and 2")),
    };
    if handle.is_null() {
        return Err(bad_descriptor());
    }
    // SAFETY: a standard handle stays open for the life of the process, and this `File` is never dropped.
    Ok(ManuallyDrop::new(unsafe { File::from_raw_handle(handle) }))
}

/// Returns a new handle on the standard stream with this number.
pub fn duplicate(number: i32) -> io::Result<File> {
    standard_file(number)?.try_clone()
}

/// Windows reports a failed write at once, so there is no reason to close standard output.
pub fn close_stdout() -> io::Result<()> {
    Ok(())
}

/// Returns the reading and the writing end of a new pipe, which commands do not inherit.
pub fn pipe() -> io::Result<(File, File)> {
    let (mut reader, mut writer) = (null_mut(), null_mut());
    // SAFETY: the first two pointers are valid for writes, and the third may be null.
    check(unsafe { CreatePipe(&mut reader, &mut writer, null(), PIPE_CAPACITY) })?;
    // SAFETY: `CreatePipe` succeeded, so both handles are new and nothing else owns them.
    Ok(unsafe { (File::from_raw_handle(reader), File::from_raw_handle(writer)) })
}

/// A pipe's capacity is fixed when it is created.
pub fn enlarge_pipe(_pipe: &File) {}

fn has_input(source: &File) -> bool {
    if console::is_console(source) {
        return console::has_line(source);
    }
    let (handle, mut available) = (source.as_raw_handle(), 0);
    // SAFETY: the handle is open, `available` is valid for writes, and the other pointers may be null.
    let peeked = check(unsafe { PeekNamedPipe(handle, null_mut(), 0, null_mut(), &mut available, null_mut()) });
    // The call fails for a pipe that has ended and for a file, and a read of either returns at once.
    peeked.is_err() || available > 0
}

/// Waits up to `timeout`, and returns whether a read would now return without blocking.
pub fn is_readable(source: &File, timeout: Duration) -> bool {
    let start = Instant::now();
    while !has_input(source) {
        let waited = start.elapsed();
        if waited >= timeout {
            return false;
        } else if waited < SPIN_TIME {
            std::thread::yield_now();
        } else {
            std::thread::sleep(POLL_PERIOD);
        }
    }
    true
}

/// Like [`is_readable`], for a socket.
pub(super) fn is_socket_readable(socket: &impl AsRawSocket, timeout: Duration) -> bool {
    let mut request = WSAPOLLFD { fd: socket.as_raw_socket() as _, events: POLLRDNORM, revents: 0 };
    // SAFETY: the pointer is to one request, which is valid for writes.
    unsafe { WSAPoll(&mut request, 1, timeout.as_millis().min(i32::MAX as u128) as i32) != 0 }
}

/// Gives blocking reads and writes on a file, which may be the console.
pub struct Blocking<F>(pub F);

impl<F: Borrow<File>> io::Read for Blocking<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file: &File = self.0.borrow();
        if console::is_console(file) { console::read(file, buffer) } else { file.read(buffer) }
    }
}

impl<F: Borrow<File>> Write for Blocking<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file: &File = self.0.borrow();
        if console::is_console(file) {
            console::write(file, bytes)
        } else {
            file.write(bytes).map_err(unify_broken_pipe)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The process's standard output or standard error, with no buffer. Writes block, and never allocate.
#[derive(Clone, Copy)]
pub enum StandardStream {
    Output = 1,
    Error = 2,
}

impl Write for StandardStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Blocking(&*standard_file(*self as i32)?).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
