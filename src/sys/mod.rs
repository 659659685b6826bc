//! All the code that depends on the operating system, one file for each topic.
//!
//! This is the bottom layer: it imports no other folder, and no other folder names `libc`, `rustix` or `std::os`. Its
//! interface uses only portable types, so a port to another system changes this folder alone. Calls go through
//! `rustix`, except where it lacks the call or a comment gives a reason.
//!
//! Some functions change the whole process: its signals, its limits or its allocator. Only the `rawk` command calls
//! those, because the library shares its process with the program that embeds it.

pub mod allocator;
pub mod cpu;
pub mod descriptor;
pub mod error;
#[cfg(feature = "native")]
pub mod executable;
pub mod file;
pub mod limits;
pub mod locale;
pub mod memory;
pub mod metadata;
pub mod net;
pub mod oom;
pub mod os_str;
pub mod permissions;
pub mod process;
pub mod shell;
pub mod signals;
pub mod stack;
pub mod terminal;
pub mod time;
pub mod wildcard;
