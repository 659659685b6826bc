//! Stands in for native code in a build without it.

use super::machine::Vm;
use super::stack::{Cursor, Stack};
use crate::jit::Arrival;
use crate::runtime::Fallible;
use crate::value::Value;

impl Vm<'_> {
    pub(super) fn offer_to_native(
        &mut self,
        _: Arrival,
        _: u16,
        _: &mut Cursor,
        _: &mut Stack,
    ) -> Fallible<Option<Value>> {
        Ok(None)
    }
}
