//! All the code that depends on the operating system, one file for each topic.
//!
//! This is the bottom layer: it imports no other folder, and no other folder names `libc`, `rustix`, `windows_sys` or
//! `std::os`. Its interface uses only portable types. A topic that differs between systems has a file in `unix/` and
//! one in `windows/`, with the same interface, and the files here serve both. On Unix, calls go through `rustix`,
//! except where it lacks the call or a comment gives a reason.
//!
//! Some functions change the whole process: its signals, its limits or its allocator. Only the `rawk` command calls
//! those, because the library shares its process with the program that embeds it.

pub mod allocator;
pub mod calendar;
#[cfg(windows)]
#[path = "windows/console.rs"]
mod console;
#[cfg_attr(unix, path = "unix/cpu.rs")]
#[cfg_attr(windows, path = "windows/cpu.rs")]
pub mod cpu;
#[cfg_attr(unix, path = "unix/descriptor.rs")]
#[cfg_attr(windows, path = "windows/descriptor.rs")]
pub mod descriptor;
#[cfg_attr(unix, path = "unix/error.rs")]
#[cfg_attr(windows, path = "windows/error.rs")]
pub mod error;
#[cfg(feature = "native")]
pub mod executable;
#[cfg_attr(unix, path = "unix/file.rs")]
#[cfg_attr(windows, path = "windows/file.rs")]
pub mod file;
pub mod file_kind;
#[cfg(any(windows, all(test, target_os = "linux", target_env = "gnu")))]
mod glob;
#[cfg_attr(unix, path = "unix/limits.rs")]
#[cfg_attr(windows, path = "windows/limits.rs")]
pub mod limits;
#[cfg_attr(unix, path = "unix/locale.rs")]
#[cfg_attr(windows, path = "windows/locale.rs")]
pub mod locale;
mod locale_rules;
pub mod memory;
#[cfg_attr(unix, path = "unix/metadata.rs")]
#[cfg_attr(windows, path = "windows/metadata.rs")]
pub mod metadata;
pub mod net;
pub mod oom;
#[cfg_attr(unix, path = "unix/os_str.rs")]
#[cfg_attr(windows, path = "windows/os_str.rs")]
pub mod os_str;
#[cfg_attr(unix, path = "unix/permissions.rs")]
#[cfg_attr(windows, path = "windows/permissions.rs")]
pub mod permissions;
pub mod platform;
#[cfg_attr(unix, path = "unix/process.rs")]
#[cfg_attr(windows, path = "windows/process.rs")]
pub mod process;
#[cfg_attr(unix, path = "unix/shell.rs")]
#[cfg_attr(windows, path = "windows/shell.rs")]
pub mod shell;
#[cfg_attr(unix, path = "unix/signals.rs")]
#[cfg_attr(windows, path = "windows/signals.rs")]
pub mod signals;
pub mod stack;
#[cfg_attr(unix, path = "unix/terminal.rs")]
#[cfg_attr(windows, path = "windows/terminal.rs")]
pub mod terminal;
#[cfg_attr(unix, path = "unix/time.rs")]
#[cfg_attr(windows, path = "windows/time.rs")]
pub mod time;
#[cfg_attr(unix, path = "unix/wildcard.rs")]
#[cfg_attr(windows, path = "windows/wildcard.rs")]
pub mod wildcard;
