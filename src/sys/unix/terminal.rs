//! Pseudo-terminals, for a coprocess that would buffer its output if that went to a pipe.
//!
//! rawk reads and writes the master side, and the command gets the slave side as its standard input and output.

#![allow(unsafe_code)]

use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::ptr::null_mut;

/// Gives a command a new pseudo-terminal. Returns two handles on its master side.
pub fn attach(command: &mut Command) -> io::Result<(File, File)> {
    let (master, slave) = open()?;
    let (second_master, second_slave) = (master.try_clone()?, slave.try_clone()?);
    command.stdin(second_slave).stdout(slave);
    make_controlling(command);
    Ok((master, second_master))
}

/// Returns the master and the slave side of a new pseudo-terminal that neither echoes nor changes line ends.
fn open() -> io::Result<(File, File)> {
    let (mut master, mut slave) = (0, 0);
    // SAFETY: the first two pointers are valid for writes, and the others may be null.
    if unsafe { libc::openpty(&mut master, &mut slave, null_mut(), null_mut(), null_mut()) } != 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: `openpty` succeeded, so both descriptors are new and nothing else owns them.
    let (master, slave) = unsafe { (File::from_raw_fd(master), File::from_raw_fd(slave)) };
    // rustix's `tcgetattr` and `tcsetattr` use newer ioctls, which qemu lacks.
    // SAFETY: the descriptor is open, zero is valid for every field of `termios`, and both pointers are to `settings`.
    unsafe {
        let mut settings: libc::termios = std::mem::zeroed();
        if libc::tcgetattr(slave.as_raw_fd(), &mut settings) == 0 {
            settings.c_lflag &= !libc::ECHO;
            settings.c_oflag &= !libc::OPOST;
            libc::tcsetattr(slave.as_raw_fd(), libc::TCSANOW, &settings);
        }
    }
    // The clones are close-on-exec, unlike the originals, so other commands do not inherit them.
    Ok((master.try_clone()?, slave.try_clone()?))
}

/// Makes the terminal on a command's standard input its controlling terminal, so that it can open `/dev/tty`.
fn make_controlling(command: &mut Command) {
    let start_session = || {
        // If either call fails, the command still has the terminal on its descriptors.
        _ = rustix::process::setsid();
        _ = rustix::process::ioctl_tiocsctty(rustix::stdio::stdin());
        Ok(())
    };
    // SAFETY: the closure makes two system calls and does not allocate, so it may run between `fork` and `exec`.
    unsafe { command.pre_exec(start_session) };
}

/// True for the error with which a read of the master side reports that the slave side is closed.
pub fn is_hangup(error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::IO)
}

/// A terminal always interprets escape sequences.
pub fn enable_escape_sequences() {}
