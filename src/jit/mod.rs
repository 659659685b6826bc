//! The JIT: compiles hot bytecode to machine code, with Cranelift.
//!
//! The interpreter counts its jumps and calls. When a count runs out, it asks its [`Jit`] for code that can take over.
//! A function is entered at a call, and a loop at its header, by on-stack replacement (OSR). Compiled code works on the
//! interpreter's own frames and stores every assignment at once, so entering and leaving it converts nothing.
//!
//! Values that the type analysis proves to be numbers are also cached in registers. Elsewhere a guard on the value's
//! tag protects a fast path, and the slow path calls an intrinsic. Both paths rejoin, so code never deoptimises part
//! way through. Only a function's entry guards can deoptimise, and they pass the whole call to the interpreter.
//!
//! | module | its job |
//! | --- | --- |
//! | `entry` | one VM's side of the JIT: finds compiled code and enters it |
//! | `code_cache` | the compiled code of a run, which all its threads share |
//! | `hotness` | decides when a loop or a function repays compiling |
//! | `backend` | drives Cranelift, and owns the resulting machine code |
//! | `translate` | builds the blocks, and sends each instruction to its lowering |
//! | `lower` | the Cranelift IR for each instruction, by topic |
//! | `operands` | the operand stack at compile time, and spilling |
//! | `emitter`, `ir` | loads, stores, calls, guards, and the register cache |
//! | `signature` | has rustc check each emitted call against its intrinsic's signature |
//! | `intrinsics` | the Rust functions that compiled code calls |
//! | `abi` | the types that compiled code and the intrinsics share |
//!
//! In a build without the `native` feature, `absent.rs` replaces this module.

mod abi;
mod backend;
mod code_cache;
mod emitter;
mod entry;
mod hotness;
mod intrinsics;
mod ir;
mod lower;
mod operands;
mod signature;
mod translate;

pub use abi::{EntryFrame, Interpreter};
pub use code_cache::CodeCache;
pub use entry::{EntryRequest, Jit, JitExit};
pub use hotness::{Arrival, Forecast};
