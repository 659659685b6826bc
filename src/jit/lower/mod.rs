//! Lowering: the Cranelift IR for each bytecode instruction, by topic.
//!
//! Each public function consumes an instruction's operands from the operand stack, and pushes its result. Most emit a
//! guarded fast path inline, with a call of an intrinsic as the slow path. `generic` has the instructions that are
//! always a call.

pub mod arrays;
pub mod calls;
pub mod generic;
pub mod numbers;
pub mod stack;
pub mod text;
pub mod variables;
pub mod workers;
