//! The instructions that need the VM and not just the runtime. Both tiers call these functions.
//!
//! `next`, `nextfile` and `exit` depend on the phase. Plain `getline` may run BEGINFILE and ENDFILE rules, and `asort`,
//! `asorti` and for-in loops may call an awk function to compare elements.

use super::machine::Vm;
use crate::bytecode::Op;
use crate::bytecode::RoutineId;
use crate::runtime::{
    BuiltinOrder, Element, Fallible, FlatSort, IndirectCall, ListSort, LvalueRef, Order, Runtime, SortBy, Sorting,
    Stop, Ties, fail,
};
use crate::syntax::{Builtin, Phase};
use crate::value::Value;
use std::num::NonZero;

/// A sorted loop over at least this many keys sorts only its first ones at the start, in case it stops early.
const MIN_LAZY_SORT: usize = 4096;
/// The first keys are this fraction of all. Sorting so few costs no more than selecting them.
const FIRST_KEYS_DIVISOR: usize = 64;

impl Vm<'_> {
    /// Runs an instruction out of line. One that does not need the VM is passed on to the runtime.
    #[inline(never)]
    pub(super) fn control(&mut self, op: &Op, operands: &mut [Value], locals: &mut [Value]) -> Fallible<Value> {
        match *op {
            Op::Getline { channel: None, lvalue } => {
                self.getline(LvalueRef { lvalue, operands }, locals).map(Value::number)
            }
            Op::Builtin { builtin: Builtin::Asort, .. } => self.asort(SortBy::Value, operands),
            Op::Builtin { builtin: Builtin::Asorti, .. } => self.asort(SortBy::Key, operands),
            Op::Next if self.phase == Phase::Main => Err(Box::new(Stop::Next)),
            Op::NextFile if matches!(self.phase, Phase::Main | Phase::BeginFile) => Err(Box::new(Stop::NextFile)),
            Op::Next | Op::NextFile => {
                let statement = if *op == Op::Next { "next" } else { "nextfile" };
                fail(format!("`{statement}` cannot be used in a function called from {}", self.phase.name()))
            }
            Op::Exit { .. } => {
                if let Some(status) = operands.first() {
                    self.status = self.runtime.core.convert.number(status) as i64 as i32;
                }
                Err(Box::new(Stop::Exit))
            }
            _ => self.runtime.execute(op, operands, locals),
        }
    }

    /// An indirect call of a built-in function. The operands are its name and its arguments.
    pub(super) fn call_builtin_by_name(&mut self, operands: &[Value]) -> Fallible<Value> {
        let IndirectCall { op, mut operands } = self.runtime.builtin_named(operands)?;
        self.control(&op, &mut operands, &mut [])
    }

    fn sort_by_function(&mut self, elements: Vec<Element>, function: RoutineId) -> Fallible<Vec<Element>> {
        Element::merge_sort(elements, &mut |arguments| {
            let result = self.run(function, arguments)?;
            Ok(self.runtime.core.convert.number(&result))
        })
    }

    /// How many threads a sort may use. A worker's sorts are parallel already.
    fn sort_jobs(&self) -> Option<NonZero<usize>> {
        if self.runtime.worker.is_active() { NonZero::new(1) } else { self.settings().jobs }
    }

    /// Starts `for (key in array)`, in the order that `PROCINFO["sorted_in"]` asks for.
    #[inline(never)]
    pub(super) fn begin_loop(&mut self, array: &Value) -> Fallible {
        match Order::of_loops(&self.runtime.core.variables, &self.runtime.core.convert)? {
            Order::Unsorted => self.runtime.loops.begin(array),
            Order::Builtin(order) => self.begin_sorted_loop(array, order),
            Order::Function(function) => {
                let elements = self.sort_by_function(Element::all_of(array)?, function)?;
                let len = elements.len();
                self.runtime.loops.begin_sorted(elements.into_iter().map(Element::into_key), len);
                Ok(())
            }
        }
    }

    #[inline(never)]
    fn begin_sorted_loop(&mut self, array: &Value, order: BuiltinOrder) -> Fallible {
        let (jobs, Runtime { loops, core, .. }) = (self.sort_jobs(), &mut self.runtime);
        let len = array.as_array().map_or(0, |array| array.borrow().len());
        if let Some(sort) = array.as_array().and_then(|array| ListSort::new(&array.borrow(), order, jobs)) {
            let split = (len >= MIN_LAZY_SORT).then(|| sort.quantile(FIRST_KEYS_DIVISOR));
            loops.begin_sorted(sort.keys(0, split), len);
            if let Some(split) = split {
                loops.continue_with(Box::new(move |keys| keys.extend(sort.keys(split, None))));
            }
            return Ok(());
        }
        let mut sort = FlatSort::new(Element::all_of(array)?, order, Ties::ByKey, jobs, &core.convert);
        let count = if len < MIN_LAZY_SORT { usize::MAX } else { len / FIRST_KEYS_DIVISOR };
        loops.begin_sorted(sort.take(count, &core.convert).map(Element::into_key), len);
        if sort.remaining() > 0 {
            let convert = core.convert.frozen();
            loops.continue_with(Box::new(move |keys| {
                keys.extend(sort.take(usize::MAX, &convert).map(Element::into_key))
            }));
        }
        Ok(())
    }

    fn asort(&mut self, by: SortBy, arguments: &[Value]) -> Fallible<Value> {
        let sorting = Sorting::new(by, arguments, self.program(), &self.runtime.core.convert)?;
        if let Some(count) = sorting.try_numbers(&arguments[0], self.sort_jobs())? {
            return Ok(Value::count(count));
        }
        let mut elements = Element::all_of(&arguments[0])?;
        match sorting.order {
            Order::Unsorted => {}
            Order::Function(function) => elements = self.sort_by_function(elements, function)?,
            Order::Builtin(order) => {
                let (ties, convert) = (sorting.ties(), &self.runtime.core.convert);
                let mut sort = FlatSort::new(elements, order, ties, self.sort_jobs(), convert);
                return sorting.finish(sort.take(usize::MAX, convert), convert).map(Value::count);
            }
        }
        sorting.finish(elements.into_iter(), &self.runtime.core.convert).map(Value::count)
    }
}
