//! Replaces the `jit` module in a build without the `native` feature, so that the VM needs no conditional code.

/// How the interpreter has reached an instruction.
#[derive(Clone, Copy)]
pub enum Arrival {
    Jump,
    Call,
}

/// A code cache that is always empty.
#[derive(Default)]
pub struct CodeCache {}

/// A JIT that compiles nothing.
#[derive(Default)]
pub struct Jit {}

impl Jit {
    pub fn share(&mut self, _: &CodeCache) {}
}
