//! The intrinsics for reading records, and for their fields and columns.

use crate::bytecode::ColumnId;
use crate::jit::abi::{CallResult, JitContext};
use crate::runtime::Runtime;
use crate::value::Value;

/// Takes a buffered record if there is one, and otherwise has the VM read on.
pub extern "C" fn next_record(context: &mut JitContext) -> CallResult<bool> {
    let buffered = context.with_runtime(|Runtime { input, records, core, .. }| {
        Ok(input.next_record_fast(records, core)
            || input.next_table_row(records, core)
            || input.next_matched_record(records, core))
    });
    if buffered.is_false() { context.with_interpreter(|vm| vm.next_record()) } else { buffered }
}

pub extern "C" fn next_candidate(context: &mut JitContext) -> CallResult<bool> {
    let skipped = context.with_runtime(|runtime| {
        runtime.input.skip_records(&mut runtime.core);
        Ok(())
    });
    if skipped.has_failed() { CallResult::FAILED } else { next_record(context) }
}

pub extern "C" fn record(context: &mut JitContext) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.records.whole(&runtime.core))
}

pub extern "C" fn field(context: &mut JitContext, number: f64) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.records.field(number, &runtime.core))
}

/// The slow path is a tail call, so the fast path saves no registers.
pub extern "C" fn field_at(context: &mut JitContext, number: usize) -> CallResult<Value> {
    match context.runtime().records.record().short_field(number) {
        Some(field) => field.into(),
        None => field_at_slow(context, number),
    }
}

#[inline(never)]
extern "C" fn field_at_slow(context: &mut JitContext, number: usize) -> CallResult<Value> {
    context.with_runtime(|runtime| Ok(runtime.records.current().field(number)?))
}

pub extern "C" fn field_number(context: &mut JitContext, number: usize) -> CallResult<f64> {
    context.with_runtime(|Runtime { records, core, .. }| {
        match records.record().short_field(number).and_then(|field| core.convert.short_number(&field)) {
            Some(number) => Ok(number),
            None => records.field_number(number, core),
        }
    })
}

pub extern "C" fn field_count(context: &mut JitContext) -> CallResult<usize> {
    context.with_runtime(|runtime| Ok(runtime.records.current().field_count()?))
}

pub extern "C" fn column(context: &mut JitContext, id: ColumnId) -> CallResult<Value> {
    match context.runtime().records.short_column(id) {
        Some(cell) => cell.into(),
        None => column_slow(context, id),
    }
}

#[inline(never)]
extern "C" fn column_slow(context: &mut JitContext, id: ColumnId) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.records.column_at(id, &mut runtime.core))
}

pub extern "C" fn column_number(context: &mut JitContext, id: ColumnId) -> CallResult<f64> {
    context.with_runtime(|runtime| runtime.records.column_number(id, &mut runtime.core))
}
