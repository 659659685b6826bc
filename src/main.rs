//! The entry point of the `rawk` binary. It installs what only a binary may have, a global allocator and a C `main`,
//! and leaves the rest to `rawk::cli`.

// Rust's own start-up reads the process's memory map, which would be a large share of a short run.
#![cfg_attr(not(test), no_main)]
#![allow(unsafe_code)]

use rawk::cli::{self, Ending};
use std::ffi::{c_char, c_int};

// Linking the unwinder statically spares loading one shared library at every start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

/// # Safety
/// `argv` must hold `argc` C strings, as it does when the C runtime calls this.
#[cfg_attr(not(test), unsafe(no_mangle))]
#[cfg_attr(test, allow(dead_code))]
unsafe extern "C" fn main(argc: c_int, argv: *const *const c_char) -> c_int {
    cli::prepare_process();
    // SAFETY: the caller promises that `argv` holds `argc` C strings.
    match cli::main(unsafe { cli::process_arguments(argc, argv) }) {
        Ending::Status(status) => cli::exit(status),
        Ending::OutputClosed => cli::exit_by_broken_pipe(),
    }
}
