//! The few system calls that the standard library does not offer.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, RawFd};
use std::time::Duration;

/// A file's device and inode numbers, which are the same under all its names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of(metadata: &std::fs::Metadata) -> FileId {
        use std::os::unix::fs::MetadataExt;
        FileId(metadata.dev(), metadata.ino())
    }

    /// `None` unless the process's standard output is a regular file.
    pub fn of_stdout() -> Option<FileId> {
        let status = rustix::fs::fstat(io::stdout()).ok()?;
        let is_regular = rustix::fs::FileType::from_raw_mode(status.st_mode).is_file();
        is_regular.then_some(FileId(status.st_dev as _, status.st_ino as _))
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

/// Closes a file, and reports the failure that dropping it would not.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is owned, and is not used again.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        return Ok(());
    }
    let error = io::Error::last_os_error();
    if error.kind() == io::ErrorKind::Interrupted { Ok(()) } else { Err(error) }
}

/// Waits up to `patience` for a descriptor to be ready for `events`, or to fail.
fn poll(file: &File, events: i16, patience: Option<Duration>) -> bool {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
    let milliseconds = patience.map_or(-1, |patience| patience.as_millis().min(i32::MAX as u128) as i32);
    // SAFETY: `request` is one valid entry.
    unsafe { libc::poll(&mut request, 1, milliseconds) != 0 }
}

/// Whether a read would return within `patience`. With `None`, waits until it would.
pub fn is_readable(file: &File, patience: Option<Duration>) -> bool {
    poll(file, libc::POLLIN, patience)
}

pub fn wait_until_writable(file: &File) {
    poll(file, libc::POLLOUT, None);
}

/// A new handle on a descriptor that the process inherited.
pub fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: `fcntl` accepts any number, and what it returns is a new descriptor that nothing else owns.
    unsafe {
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

/// The two ends of a pseudo-terminal that neither echoes nor changes line ends.
pub fn open_terminal() -> io::Result<(File, File)> {
    let (mut master, mut slave) = (0, 0);
    // SAFETY: every pointer is valid or may be null. The descriptors are new, and `settings` is plain data.
    unsafe {
        if libc::openpty(&mut master, &mut slave, std::ptr::null_mut(), std::ptr::null_mut(), std::ptr::null_mut()) != 0
        {
            return Err(io::Error::last_os_error());
        }
        let ends = (File::from_raw_fd(master), File::from_raw_fd(slave));
        let mut settings: libc::termios = std::mem::zeroed();
        libc::tcgetattr(slave, &mut settings);
        settings.c_lflag &= !libc::ECHO;
        settings.c_oflag &= !libc::OPOST;
        libc::tcsetattr(slave, libc::TCSANOW, &settings);
        // The copies are closed when a command starts, which the originals would not be.
        Ok((ends.0.try_clone()?, ends.1.try_clone()?))
    }
}

/// Makes the terminal that is a command's standard input its controlling terminal, so that it can open /dev/tty.
pub fn give_terminal(command: &mut std::process::Command) {
    let take_over = || {
        // SAFETY: both calls take plain integers. A command that cannot have the terminal still has its descriptors.
        unsafe {
            libc::setsid();
            libc::ioctl(0, libc::TIOCSCTTY as _, 0);
        }
        Ok(())
    };
    // SAFETY: the closure makes only calls that are allowed between `fork` and `exec`.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, take_over) };
}

/// The process's identifiers, under their names in PROCINFO.
pub fn identifiers() -> Vec<(String, u32)> {
    let mut groups = [0; 256];
    // SAFETY: these calls only read the process's state, and `getgroups` is told the size of `groups`.
    let (named, count) = unsafe {
        let named = [
            ("pid", libc::getpid() as u32),
            ("ppid", libc::getppid() as u32),
            ("pgrpid", libc::getpgrp() as u32),
            ("uid", libc::getuid()),
            ("euid", libc::geteuid()),
            ("gid", libc::getgid()),
            ("egid", libc::getegid()),
        ];
        (named, libc::getgroups(groups.len() as i32, groups.as_mut_ptr()))
    };
    let groups = groups.into_iter().take(count.max(0) as usize).zip(1..).map(|(id, n)| (format!("group{n}"), id));
    named.into_iter().map(|(name, id)| (name.into(), id)).chain(groups).collect()
}

/// The core that a thread is running on.
///
/// Linux often starts a thread on its parent's core, and takes milliseconds to notice that another is idle. That is a
/// large share of a short run, so a new thread calls `leave`, and its parent yields or waits to let it.
#[derive(Clone, Copy)]
pub struct Core(#[cfg(target_os = "linux")] i32);

#[cfg(target_os = "linux")]
impl Core {
    pub fn current() -> Core {
        // SAFETY: the call has no arguments and no effect.
        Core(unsafe { libc::sched_getcpu() })
    }

    /// If the calling thread is on this core, moves it to another that it may use. It is not pinned there.
    pub fn leave(self) {
        if Core::current().0 != self.0 || !(0..libc::CPU_SETSIZE).contains(&self.0) {
            return;
        }
        // SAFETY: the sets are plain data of the size given, and the core's number is within them.
        unsafe {
            let (mut allowed, size) = (std::mem::zeroed::<libc::cpu_set_t>(), size_of::<libc::cpu_set_t>());
            if libc::sched_getaffinity(0, size, &mut allowed) == 0 {
                let mut others = allowed;
                libc::CPU_CLR(self.0 as usize, &mut others);
                libc::sched_setaffinity(0, size, &others);
                libc::sched_setaffinity(0, size, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Core {
    pub fn current() -> Core {
        Core()
    }

    pub fn leave(self) {}
}

/// Reads and writes a file, waiting where a descriptor that was inherited as non-blocking would refuse.
pub struct Blocking<F>(pub F);

impl<F: std::borrow::Borrow<File>> io::Read for Blocking<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.borrow().read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => _ = is_readable(self.0.borrow(), None),
                result => return result,
            }
        }
    }
}

impl<F: std::borrow::Borrow<File>> io::Write for Blocking<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.borrow().write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => wait_until_writable(self.0.borrow()),
                result => return result,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The process's standard output or error, with no buffer and no lock.
#[derive(Clone, Copy)]
pub enum Standard {
    Output = 1,
    Error = 2,
}

impl io::Write for Standard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the standard descriptors stay open for the life of the process, and this handle is never dropped.
        let file = std::mem::ManuallyDrop::new(unsafe { File::from_raw_fd(*self as RawFd) });
        Blocking(&*file).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Lets a pipe's writer run further ahead, where the system allows.
pub fn widen_pipe(pipe: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: `fcntl` accepts any descriptor, and refuses one that is not a pipe.
    unsafe {
        libc::fcntl(pipe.as_raw_fd(), libc::F_SETPIPE_SZ, 1 << 20);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = pipe;
}

/// The CPU time that this thread has used.
pub fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a `timespec` that lives through the call.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
