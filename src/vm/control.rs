//! The instructions that need the VM and not just the runtime. Both tiers call these functions.
//!
//! `next`, `nextfile` and `exit` depend on the phase. Plain `getline` may run BEGINFILE and ENDFILE rules, and `asort`,
//! `asorti` and for-in loops may call an awk function to compare elements.

use super::machine::Vm;
use crate::bytecode::Op;
use crate::runtime::{Element, Fallible, IndirectCall, LvalueRef, Order, SortBy, Sorting, Stop, fail};
use crate::syntax::{Builtin, Phase};
use crate::value::Value;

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

    /// The elements of an array, in the given order.
    fn sorted(&mut self, array: &Value, order: Order) -> Fallible<Vec<Element>> {
        let elements = Element::all_of(array)?;
        match order {
            Order::Unsorted => Ok(elements),
            Order::Builtin(order) => Ok(order.sort(elements, &self.runtime.core.convert)),
            Order::Function(function) => Element::merge_sort(elements, &mut |arguments| {
                let result = self.run(function, arguments)?;
                Ok(self.runtime.core.convert.number(&result))
            }),
        }
    }

    /// Starts `for (key in array)`, in the order that `PROCINFO["sorted_in"]` asks for.
    #[inline(never)]
    pub(super) fn begin_loop(&mut self, array: &Value) -> Fallible {
        match Order::of_loops(&self.runtime.core.variables, &self.runtime.core.convert)? {
            Order::Unsorted => self.runtime.loops.begin(array),
            order => {
                let elements = self.sorted(array, order)?;
                self.runtime.loops.begin_sorted(elements.into_iter().map(Element::into_key));
                Ok(())
            }
        }
    }

    fn asort(&mut self, by: SortBy, arguments: &[Value]) -> Fallible<Value> {
        let sorting = Sorting::new(by, arguments, self.program(), &self.runtime.core.convert)?;
        let elements = self.sorted(&arguments[0], sorting.order)?;
        sorting.finish(elements, &self.runtime.core.convert).map(Value::count)
    }
}
