//! What the VM sees of native code in a build without it.

#[derive(Clone, Copy)]
pub enum Arrival {
    Jump,
    Call,
}

#[derive(Clone)]
pub struct Library;

#[derive(Default)]
pub struct Tier {}

impl Tier {
    pub fn library(&self) -> &Library {
        &Library
    }

    pub fn share(&mut self, _: &Library) {}
}
