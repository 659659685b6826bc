//! Replaces `tiers.rs` in a build without the `native` feature, where the interpreter runs everything.

use super::machine::Vm;
use super::stack::{Cursor, Stack};
use crate::jit::Arrival;
use crate::runtime::Fallible;
use crate::value::Value;

impl Vm<'_> {
    /// # Safety
    /// There is no requirement. The function is `unsafe` to match the one that it replaces.
    #[allow(unsafe_code)]
    pub(super) unsafe fn try_compiled_code(
        &mut self,
        _: Arrival,
        _: u16,
        _: &mut Cursor,
        _: &mut Stack,
    ) -> Fallible<Option<Value>> {
        Ok(None)
    }
}
