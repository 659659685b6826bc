//! The interpreter's dispatch loop.
//!
//! It is one `match` in one function, so that the instruction, stack and frame pointers stay in registers. Each arm
//! holds only its usual case, and calls out of line for the rest. An awk call does not recurse in Rust, so the depth of
//! an awk program does not depend on the machine stack.
//!
//! The loop makes no bounds checks, because the bytecode verifier has proved them. The arms reach the stack, the slots
//! and the code through the macros at the top of the loop, which in debug builds assert what was proved.

#![allow(unsafe_code)]

#[cfg(debug_assertions)]
use super::bounds::Bounds;
use super::machine::Vm;
use super::stack::{Cursor, ReturnLink, Stack};
use crate::bytecode::{
    Access, Address, AssignResult, CompareMask, Contribution, Lvalue, Op, RoutineId, SplitSeparator,
};
use crate::jit::Arrival;
use crate::runtime::{
    Core, Fallible, Runtime, Stop, Which, append, arithmetic, array_in, assign, assign_input, compare, concat,
    element_as, element_of, fetch, has_element, is_plain_byte, length, prepare_comparand, product, step, substr, sum,
    take_number, truncate, update, variable_key, variable_number,
};
use crate::syntax::{Builtin, Operator, Relation};
use crate::value::{CompareResult, Key, MAX_STRING, Value};
use std::hint::{cold_path, select_unpredictable};
use std::{ptr, slice};

/// Why the loop has returned.
pub(super) enum Pause {
    /// The outermost frame has ended with this result.
    Ended(Value),
    /// The count of the next instruction has run out, so compiled code may take over.
    Counted(Arrival),
    /// A trap has run, so the debugger may look at the frames before the next instruction.
    Trapped,
}

impl Vm<'_> {
    /// Runs from the cursor, which it moves if it pauses. The outermost frame is that of the routine `outermost`.
    ///
    /// # Safety
    /// `stack` must hold exactly the frames that lead to the cursor, with room for the whole of the last. While the
    /// loop runs, the stack's length is zero and the loop's pointers say what it holds.
    #[inline(never)]
    pub(super) unsafe fn dispatch(
        &mut self,
        outermost: RoutineId,
        cursor: &mut Cursor,
        stack: &mut Stack,
    ) -> Fallible<Pause> {
        // SAFETY: the verifier proved, for every instruction, that its operands are on the stack, that its results fit
        // in the frame, that its slots exist and that control stays within the routine. The stack owns exactly the
        // values from its bottom up to `top`, also when an arm fails. `globals` is never resized, and no reference to
        // a slot is held across a call that could assign it.
        unsafe {
            // The loop steps `current` and then runs that instruction, which keeps one instruction pointer live instead
            // of two. So `code` points one instruction early, and `code` plus an address is where a jump leaves
            // `current`.
            let code = self.runtime.core.program.code.ops().as_ptr().wrapping_sub(1);
            let mut current = code.wrapping_add(cursor.next.index());
            let globals = self.runtime.core.variables.as_mut_ptr();
            // The first free position on the stack.
            let mut top = stack.values.as_mut_ptr().add(stack.values.len());
            // One byte before the first local. A local's `Slot::bits` is its byte offset plus one, so the two cancel.
            let mut frame = stack.values.as_mut_ptr().add(cursor.frame).wrapping_byte_sub(1);
            let mut limit = stack.values.as_mut_ptr().add(stack.room());
            stack.values.set_len(0);

            #[cfg(debug_assertions)]
            let mut bounds = Bounds::new(&self.program().code);

            // The position of the next instruction, in bytes and as an index.
            macro_rules! next_offset {
                () => {
                    current.addr() - code.addr()
                };
            }
            macro_rules! next_index {
                () => {
                    next_offset!() / size_of::<Op>()
                };
            }

            let result = 'run: loop {
                // Calls a method of `Bounds` in a debug build, and is nothing in a release build.
                macro_rules! debug_check {
                    ($($call:tt)+) => {
                        #[cfg(debug_assertions)]
                        bounds.$($call)+;
                    };
                }
                // Like `?`, but leaves through the end of the loop, which restores the stack's length.
                macro_rules! attempt {
                    ($result:expr) => {
                        match $result {
                            Ok(value) => value,
                            Err(stop) => {
                                cold_path();
                                break 'run Err(Box::<Stop>::from(stop));
                            }
                        }
                    };
                }
                // The variable in a slot, as a place.
                macro_rules! slot {
                    ($slot:expr) => {
                        (*{
                            debug_check!(slot($slot));
                            select_unpredictable($slot.is_local(), frame, globals).wrapping_byte_add($slot.bits())
                        })
                    };
                }
                // The address of the first of the top `$count` operands.
                macro_rules! operands {
                    ($count:expr) => {{
                        debug_check!(operands(top, $count));
                        top.sub($count)
                    }};
                }
                macro_rules! push {
                    ($value:expr) => {{
                        let value = $value;
                        debug_check!(push(top));
                        top.write(value);
                        top = top.add(1);
                    }};
                }
                macro_rules! pop {
                    () => {{
                        top = operands!(1);
                        top.read()
                    }};
                }
                // The top operand, as a place.
                macro_rules! peek {
                    () => {
                        (*operands!(1))
                    };
                }
                // Continues at `$target`, and pauses there if its count runs out.
                macro_rules! arrive_at {
                    ($target:expr, $arrival:expr) => {{
                        let target = $target;
                        current = code.wrapping_add(target.index());
                        if self.counts.count(target) {
                            cold_path();
                            break 'run Ok(Pause::Counted($arrival));
                        }
                    }};
                }
                macro_rules! jump {
                    ($target:expr) => {{
                        debug_check!(jump($target));
                        arrive_at!($target, Arrival::Jump);
                    }};
                }
                macro_rules! jump_if {
                    ($condition:expr, $target:expr) => {
                        if $condition {
                            jump!($target);
                            // Keeps this a branch. As a conditional move it would stall the next dispatch.
                            std::hint::black_box(());
                        }
                    };
                }
                // A copy of a variable, which must be a scalar.
                macro_rules! scalar {
                    ($slot:expr) => {{
                        let value = &mut slot!($slot);
                        if value.holds_number() {
                            ptr::read(value)
                        } else if value.is_text() {
                            value.clone()
                        } else {
                            cold_path();
                            attempt!(fetch(value, Access::Scalar, Some($slot)))
                        }
                    }};
                }
                // A variable as a number.
                macro_rules! number {
                    ($slot:expr) => {{
                        let value = &mut slot!($slot);
                        if value.holds_number() {
                            value.raw_number()
                        } else {
                            cold_path();
                            attempt!(variable_number(value, Some($slot), &self.runtime.core.convert))
                        }
                    }};
                }
                macro_rules! pop_number {
                    () => {{
                        top = operands!(1);
                        if (*top).holds_number() {
                            (*top).raw_number()
                        } else {
                            cold_path();
                            take_number(&mut *top, &self.runtime.core.convert)
                        }
                    }};
                }
                // Pops a number as `$a`, and pushes the number `$result`.
                macro_rules! map_top {
                    (|$a:ident| $result:expr) => {{
                        let $a = pop_number!();
                        push!(Value::number($result));
                    }};
                }
                // Borrows the array in a variable. An untyped variable becomes an array.
                macro_rules! array {
                    ($slot:expr) => {
                        attempt!(array_in(&mut slot!($slot), Some($slot)))
                    };
                }
                // A variable as a subscript.
                macro_rules! slot_key {
                    ($slot:expr) => {{
                        let value = &mut slot!($slot);
                        match value.is_number_or_index().then(|| Key::integer(value.raw_number())).flatten() {
                            Some(integer) => Key::Integer(integer),
                            None => attempt!(variable_key(value, Some($slot), &self.runtime.core.convert)),
                        }
                    }};
                }
                // Runs `$body` on the top `$count` values, then drops them.
                macro_rules! with_operands {
                    ($count:expr, |$operands:ident| $body:expr) => {{
                        let count = $count;
                        top = operands!(count);
                        let $operands = slice::from_raw_parts_mut(top, count);
                        let result = $body;
                        ptr::drop_in_place(ptr::slice_from_raw_parts_mut(top, count));
                        attempt!(result)
                    }};
                }
                // Prints any warnings that the current instruction has caused, with its position.
                macro_rules! report_warnings {
                    () => {
                        if !self.runtime.core.warnings.is_empty() {
                            attempt!(self.runtime.core.print_warnings(Some(Address(next_index!() as u32 - 1))));
                        }
                    };
                }
                // Passes an instruction to `$run`, with its operands and the rest of the frame.
                macro_rules! out_of_line {
                    ($op:expr, $($run:tt)+) => {{
                        let (pops, pushes) = $op.stack_effect();
                        let start = frame.wrapping_byte_add(1);
                        let locals = slice::from_raw_parts_mut(start, operands!(pops).offset_from_unsigned(start));
                        let result = with_operands!(pops, |operands| $($run)+($op, operands, locals));
                        if pushes > 0 {
                            push!(result);
                        }
                        report_warnings!();
                    }};
                }
                // Starts a frame of `$size` values, whose locals are the top `$count` operands and `$missing` untyped
                // values. The stack may move, so the writes to the new frame are checked against `limit` alone.
                macro_rules! enter {
                    ($entry:expr, $count:expr, $missing:expr, $size:expr) => {{
                        debug_check!(call($entry, $count + usize::from($missing), $size));
                        let distance = operands!($count).addr() - 1 - frame.addr();
                        if top.wrapping_add($size) > limit {
                            stack.values.set_len(top.offset_from_unsigned(stack.values.as_ptr()));
                            attempt!(stack.grow($size));
                            top = stack.values.as_mut_ptr().add(stack.values.len());
                            limit = stack.values.as_mut_ptr().add(stack.room());
                            stack.values.set_len(0);
                        }
                        debug_assert!(top.wrapping_add($size) <= limit);
                        frame = top.sub($count).wrapping_byte_sub(1);
                        for _ in 0..$missing {
                            // Volatile, or the loop is vectorised at a cost to every call.
                            top.write_volatile(Value::UNTYPED);
                            top = top.add(1);
                        }
                        top.write(ReturnLink::new(distance, next_offset!()).to_value());
                        top = top.add(1);
                        arrive_at!($entry, Arrival::Call);
                    }};
                }
                macro_rules! call {
                    ($function:expr, $count:expr) => {{
                        let function = &self.runtime.core.program.code.routines()[$function.index()];
                        enter!(function.entry, $count, function.parameters.len() - $count, function.frame_size);
                    }};
                }
                // Returns from a function, and drops its locals. The result takes the place of the first local, or of
                // the link if there is none.
                macro_rules! leave {
                    ($value:expr) => {{
                        let value = $value;
                        debug_check!(no_operands(top));
                        let link = ReturnLink::of(&*top.sub(1));
                        if link == ReturnLink::OUTERMOST {
                            cold_path();
                            break 'run Ok(Pause::Ended(value));
                        }
                        let first = frame.wrapping_byte_add(1);
                        while top.sub(1) != first {
                            top = top.sub(1);
                            ptr::drop_in_place(top.sub(1));
                        }
                        first.write(value);
                        current = code.wrapping_byte_add(link.offset());
                        frame = frame.wrapping_byte_sub(link.distance());
                    }};
                }
                macro_rules! compare_slots {
                    ($test:expr, $a:expr, $b:expr) => {{
                        let (a, b) = (&slot!($a), &slot!($b));
                        $test.holds(if a.both_numeric(b) {
                            CompareResult::of(a.raw_number(), b.raw_number())
                        } else {
                            if !(a.is_text() && b.is_text()) || $test.is_ordered() {
                                attempt!(prepare_comparand(
                                    &mut slot!($a),
                                    Some($a),
                                    $test,
                                    &self.runtime.core.convert
                                ));
                                attempt!(prepare_comparand(
                                    &mut slot!($b),
                                    Some($b),
                                    $test,
                                    &self.runtime.core.convert
                                ));
                            }
                            compare(&slot!($a), &slot!($b), $test, &self.runtime.core.convert)
                        })
                    }};
                }
                macro_rules! compare_popped {
                    ($test:expr) => {{
                        top = operands!(2);
                        let (a, b) = (&*top, &*top.add(1));
                        $test.holds(if a.both_numeric(b) {
                            CompareResult::of(a.raw_number(), b.raw_number())
                        } else {
                            let outcome = compare(a, b, $test, &self.runtime.core.convert);
                            ptr::drop_in_place(top.cast::<[Value; 2]>());
                            outcome
                        })
                    }};
                }
                // `variable += term`.
                macro_rules! add_to {
                    ($slot:expr, $term:expr) => {{
                        let term = $term;
                        let value = &mut slot!($slot);
                        if value.is_number() {
                            value.set_raw_number(sum(value.raw_number(), term));
                        } else {
                            cold_path();
                            attempt!(step(value, term, &self.runtime.core.convert, Some($slot)));
                        }
                    }};
                }

                debug_check!(move_to(next_index!(), frame.wrapping_byte_add(1), limit));
                current = current.wrapping_add(1);
                let op = &*current;
                match *op {
                    Op::Load(slot) => push!(scalar!(slot)),
                    Op::Fetch(slot, Access::Any) => push!(slot!(slot).clone()),
                    Op::Fetch(slot, Access::Argument) if !slot!(slot).is_untyped() => push!(slot!(slot).clone()),
                    Op::Fetch(slot, Access::Array) => {
                        drop(array!(slot));
                        push!(slot!(slot).clone());
                    }
                    Op::Fetch(slot, access) => push!(attempt!(fetch(&mut slot!(slot), access, Some(slot)))),
                    Op::Pop => drop(pop!()),
                    Op::Swap => ptr::swap(operands!(1), operands!(2)),
                    Op::Store(slot) => {
                        let value = pop!();
                        attempt!(assign(&mut slot!(slot), value, Some(slot)));
                    }
                    Op::StoreAndKeep(slot) => attempt!(assign(&mut slot!(slot), peek!().clone(), Some(slot))),
                    Op::Copy { to, from } => {
                        let value = scalar!(from);
                        attempt!(assign(&mut slot!(to), value, Some(to)));
                    }
                    Op::AddTo(slot) => add_to!(slot, pop_number!()),
                    Op::AddSlotTo { to, from } => add_to!(to, number!(from)),
                    Op::Increment { by, slot } => add_to!(slot, f64::from(by)),
                    Op::PostIncrement { by, slot } => {
                        push!(Value::number(attempt!(step(
                            &mut slot!(slot),
                            f64::from(by),
                            &self.runtime.core.convert,
                            Some(slot)
                        ))));
                    }
                    Op::Update(operator, slot) => {
                        let operand = pop_number!();
                        attempt!(update(&mut slot!(slot), operator, operand, &self.runtime.core.convert, Some(slot)));
                    }

                    Op::Add => {
                        let b = pop_number!();
                        map_top!(|a| sum(a, b));
                    }
                    Op::Subtract => {
                        let b = pop_number!();
                        map_top!(|a| a - b);
                    }
                    Op::Multiply => {
                        let b = pop_number!();
                        map_top!(|a| product(a, b));
                    }
                    Op::Arithmetic(operator) => {
                        let b = pop_number!();
                        map_top!(|a| attempt!(arithmetic(operator, a, b)));
                    }
                    Op::AddSlot(b) => map_top!(|a| sum(a, number!(b))),
                    Op::SubtractSlot(b) => map_top!(|a| a - number!(b)),
                    Op::MultiplySlot(b) => map_top!(|a| product(a, number!(b))),
                    Op::ArithmeticSlot(operator, b) => map_top!(|a| attempt!(arithmetic(operator, a, number!(b)))),
                    Op::AddSlots(a, b) => push!(Value::number(sum(number!(a), number!(b)))),
                    Op::SubtractSlots(a, b) => push!(Value::number(number!(a) - number!(b))),
                    Op::MultiplySlots(a, b) => push!(Value::number(product(number!(a), number!(b)))),
                    Op::ArithmeticSlots(operator, a, b) => {
                        push!(Value::number(attempt!(arithmetic(operator, number!(a), number!(b)))))
                    }
                    Op::AddProduct(b, c) => map_top!(|a| sum(a, product(number!(b), number!(c)))),
                    Op::SubtractProduct(b, c) => map_top!(|a| a - product(number!(b), number!(c))),
                    Op::AddSlotStore { slot, to } => {
                        let total = sum(pop_number!(), number!(slot));
                        attempt!(assign(&mut slot!(to), Value::number(total), Some(to)));
                    }
                    Op::Negate => map_top!(|a| -a),
                    Op::ToNumber => {
                        if !peek!().is_number() {
                            peek!() = Value::number(self.runtime.core.convert.number(&peek!()));
                        }
                    }
                    Op::Not => peek!() = Value::truth(!self.runtime.core.convert.truth(&peek!())),
                    Op::Compare(test) => push!(Value::truth(compare_popped!(test))),
                    Op::Concat(count) => {
                        push!(with_operands!(count as usize, |parts| concat(parts, &self.runtime.core.convert)))
                    }

                    Op::Append { slot, count } => {
                        with_operands!(count as usize, |parts| append(
                            &mut slot!(slot),
                            slot,
                            parts,
                            &self.runtime.core.convert
                        ));
                    }

                    Op::Jump(target) => jump!(target),
                    Op::JumpIf { when, target } => {
                        let truth = self.runtime.core.convert.truth(&peek!());
                        drop(pop!());
                        jump_if!(truth == when, target);
                    }
                    Op::JumpIfSlot { when, slot, target } => {
                        let truth = self.runtime.core.convert.truth(&scalar!(slot));
                        jump_if!(truth == when, target);
                    }
                    Op::JumpIfRecordMatches { when, regex, target } => {
                        jump_if!(attempt!(self.runtime.record_matches(regex)) == when, target)
                    }
                    Op::JumpIfMatches { when, regex, target } => {
                        let Runtime { regexes, core: Core { convert, .. }, .. } = &self.runtime;
                        convert.make_text(&mut peek!());
                        let matches = attempt!(regexes.is_match(regex, peek!().bytes(), convert));
                        drop(pop!());
                        jump_if!(matches == when, target);
                    }
                    Op::JumpIfSlotMatches { when, slot, regex, target } => {
                        let Runtime { regexes, core: Core { convert, .. }, .. } = &self.runtime;
                        let matches = if slot!(slot).is_text() {
                            regexes.is_match(regex, slot!(slot).bytes(), convert)
                        } else {
                            regexes.matches(regex, &mut scalar!(slot), convert)
                        };
                        jump_if!(attempt!(matches) == when, target);
                    }
                    Op::NextField { slot, target } => {
                        add_to!(slot, 1.0);
                        let count = attempt!(self.runtime.records.current().field_count());
                        jump_if!(slot!(slot).raw_number() <= count as i64 as f64, target);
                    }
                    Op::JumpIfCompare { test, target } => jump_if!(compare_popped!(test), target),
                    Op::JumpIfCompareSlot { test, b, target } => {
                        let (left, right) = (&peek!(), &slot!(b));
                        let outcome = if left.both_numeric(right) {
                            top = operands!(1);
                            CompareResult::of(left.raw_number(), right.raw_number())
                        } else {
                            if !right.is_text() && !right.is_number() {
                                drop(scalar!(b));
                            }
                            let outcome = compare(left, &slot!(b), test, &self.runtime.core.convert);
                            drop(pop!());
                            outcome
                        };
                        jump_if!(test.holds(outcome), target);
                    }
                    Op::JumpIfCompareSlots { test, a, b, target } => jump_if!(compare_slots!(test, a, b), target),
                    Op::JumpIfLess { when, a, b, target } => {
                        let (left, right) = (&slot!(a), &slot!(b));
                        if left.both_numeric(right) {
                            jump_if!((left.raw_number() < right.raw_number()) == when, target);
                        } else {
                            jump_if!(compare_slots!(CompareMask::new(Relation::Less, when), a, b), target);
                        }
                    }
                    Op::StepAndJump { test, by, a, b, target } => {
                        let (counter, limit) = (&raw mut slot!(a), &raw const slot!(b));
                        if (*counter).both_numbers(&*limit) {
                            let count = (*counter).raw_number() + f64::from(by);
                            (*counter).set_raw_number(count);
                            jump_if!(test.holds_for_numbers(count, (*limit).raw_number()), target);
                        } else {
                            add_to!(a, f64::from(by));
                            jump_if!(compare_slots!(test, a, b), target);
                        }
                    }
                    Op::BeginLoop => {
                        with_operands!(1, |array| self.begin_loop(&array[0]));
                        report_warnings!();
                    }
                    Op::EndLoop => self.runtime.loops.end(),
                    Op::NextKey { slot, target } => {
                        jump_if!(attempt!(self.runtime.loops.assign_next_key(&mut slot!(slot), slot)), target)
                    }
                    Op::CallLinked { count, missing, entry, frame: size } => {
                        enter!(entry, usize::from(count), missing, size as usize)
                    }
                    Op::Call { function, count } => call!(function, count as usize),
                    Op::CallIndirect { count } => {
                        let count = count as usize;
                        let Some((function, locals)) = self.runtime.function_named(&*operands!(count + 1)) else {
                            push!(with_operands!(count + 1, |operands| self.call_builtin_by_name(operands)));
                            report_warnings!();
                            continue;
                        };
                        // The name goes to the top, and is dropped with any arguments that have no parameter.
                        slice::from_raw_parts_mut(operands!(count + 1), count + 1).rotate_left(1);
                        for _ in count.min(locals)..=count {
                            drop(pop!());
                        }
                        call!(function, count.min(locals));
                    }
                    Op::Return => leave!(pop!()),
                    Op::ReturnSlot(slot) => leave!(scalar!(slot)),
                    Op::Halt => break Ok(Pause::Ended(Value::UNASSIGNED)),
                    Op::Trap => {
                        cold_path();
                        break Ok(Pause::Trapped);
                    }

                    Op::NextRecord(target) => {
                        jump_if!(
                            self.runtime.input.next_record_fast(&mut self.runtime.records, &mut self.runtime.core)
                                || attempt!(self.next_record()),
                            target
                        )
                    }
                    Op::NextCandidate(target) => {
                        self.runtime.input.skip_records(&mut self.runtime.core);
                        jump_if!(
                            self.runtime.input.next_record_fast(&mut self.runtime.records, &mut self.runtime.core)
                                || attempt!(self.next_record()),
                            target
                        );
                    }
                    Op::Record => push!(attempt!(self.runtime.records.whole(&self.runtime.core))),
                    Op::FieldAt(number) => push!(attempt!(self.runtime.records.current().field(number as usize))),
                    Op::FieldNumber(number) => {
                        push!(Value::number(attempt!(
                            self.runtime.records.field_number(number as usize, &self.runtime.core)
                        )))
                    }
                    Op::ColumnAt(id) => push!(attempt!(self.runtime.records.column_at(id, &mut self.runtime.core))),
                    Op::ColumnNumber(id) => {
                        push!(Value::number(attempt!(self.runtime.records.column_number(id, &mut self.runtime.core))))
                    }
                    Op::LabelRow { id } if self.runtime.output.try_label_row(id) => {}
                    Op::FieldOf(slot) => {
                        let number = number!(slot);
                        push!(attempt!(self.runtime.records.field(number, &self.runtime.core)));
                    }
                    Op::Field => {
                        let number = pop_number!();
                        push!(attempt!(self.runtime.records.field(number, &self.runtime.core)));
                    }
                    Op::LastField => {
                        let count = attempt!(self.runtime.records.current().field_count());
                        push!(attempt!(self.runtime.records.field(count as i64 as f64, &self.runtime.core)));
                    }
                    Op::FieldCount => push!(Value::count(attempt!(self.runtime.records.current().field_count()))),

                    Op::Element(access) => push!(with_operands!(2, |operands| element_of(
                        &operands[0],
                        &operands[1],
                        access,
                        &self.runtime.core.convert
                    ))),
                    Op::Contains => push!(Value::truth(with_operands!(2, |operands| has_element(
                        &operands[0],
                        &operands[1],
                        &self.runtime.core.convert
                    )))),
                    Op::ElementOf(access, array) => {
                        let key = self.runtime.core.convert.take_key(pop!());
                        push!(attempt!(element_as(array!(array).element(&key), access, &self.runtime.core.convert)));
                    }
                    Op::ElementAt { access, array, key } => {
                        let key = slot_key!(key);
                        push!(attempt!(element_as(array!(array).element(&key), access, &self.runtime.core.convert)));
                    }
                    Op::StoreElement(array) => {
                        let (key, value) = (self.runtime.core.convert.take_key(pop!()), pop!());
                        attempt!(assign(array!(array).element(&key), value, None));
                    }
                    Op::StoreElementAt { array, key } => {
                        let (key, value) = (slot_key!(key), pop!());
                        attempt!(assign(array!(array).element(&key), value, None));
                    }
                    Op::UpdateElement(operator, array) => {
                        let subscript = pop!();
                        let operand = pop_number!();
                        let key = self.runtime.core.convert.take_key(subscript);
                        let mut array = array!(array);
                        if operator == Operator::Add {
                            attempt!(step(array.element(&key), operand, &self.runtime.core.convert, None));
                        } else {
                            attempt!(update(array.element(&key), operator, operand, &self.runtime.core.convert, None));
                        }
                    }
                    Op::IncrementElement { by, result, array } => {
                        let key = self.runtime.core.convert.take_key(pop!());
                        let old = attempt!(step(
                            array!(array).element(&key),
                            f64::from(by),
                            &self.runtime.core.convert,
                            None
                        ));
                        if result != AssignResult::Nothing {
                            push!(Value::number(if result == AssignResult::Old { old } else { old + f64::from(by) }));
                        }
                    }
                    Op::JumpIfContains { when, array, target } => {
                        let key = self.runtime.core.convert.take_key(pop!());
                        jump_if!(array!(array).get(&key).is_some() == when, target);
                    }
                    Op::JumpIfContainsSlot { when, array, key, target } => {
                        let key = slot_key!(key);
                        jump_if!(array!(array).get(&key).is_some() == when, target);
                    }

                    Op::LengthOf(slot) => {
                        push!(Value::count(length(&slot!(slot), &self.runtime.core.convert)))
                    }
                    Op::RecordLength => push!(Value::count(attempt!(self.runtime.records.length(&self.runtime.core)))),
                    Op::SubstrSlots { text, start, len } => {
                        let (start, len) = (number!(start), number!(len));
                        if slot!(text).is_text() {
                            push!(substr(&slot!(text), start, len, &self.runtime.core.convert));
                        } else {
                            let text = self.runtime.core.convert.text(&scalar!(text));
                            push!(substr(&text, start, len, &self.runtime.core.convert));
                        }
                    }
                    Op::Length => peek!() = Value::count(length(&peek!(), &self.runtime.core.convert)),
                    Op::Int => map_top!(|a| truncate(a)),
                    Op::Substr | Op::SubstrRest => {
                        let len = if matches!(op, Op::Substr) { pop_number!() } else { MAX_STRING as f64 };
                        let start = pop_number!();
                        self.runtime.core.convert.make_text(&mut peek!());
                        peek!() = substr(&peek!(), start, len, &self.runtime.core.convert);
                    }
                    Op::Index => {
                        let position =
                            self.runtime.builtins.strings().index(&*operands!(2), &peek!(), &self.runtime.core.convert);
                        drop(pop!());
                        peek!() = Value::count(position);
                    }
                    Op::IndexSlots { text, wanted } => {
                        if !(slot!(text).is_text() && slot!(wanted).is_text()) {
                            drop((scalar!(text), scalar!(wanted)));
                        }
                        push!(Value::count(self.runtime.builtins.strings().index(
                            &slot!(text),
                            &slot!(wanted),
                            &self.runtime.core.convert
                        )));
                    }
                    Op::Substitute { global, regex, lvalue: Lvalue::Record } => {
                        let which = if global { Which::All } else { Which::Only(1) };
                        peek!() = attempt!(self.runtime.substitute_in_record(regex, which, &peek!()));
                    }
                    Op::Printf { channel: None, count, format } => {
                        with_operands!(count as usize, |operands| self.runtime.output.printf(
                            format,
                            operands,
                            &mut self.runtime.records,
                            &mut self.runtime.core
                        ))
                    }
                    Op::SubstrRecord { start, len } => {
                        let (start, len) = (number!(start), number!(len));
                        push!(attempt!(self.runtime.substr_of_record(start, len)));
                    }
                    Op::SetRegex { site, depth } => {
                        if depth > 0 {
                            // The pattern moves to the top, above the `depth` operands that follow it.
                            let count = depth as usize + 1;
                            slice::from_raw_parts_mut(operands!(count), count).rotate_left(1);
                        }
                        let Runtime { regexes, core: Core { convert, warnings, .. }, .. } = &mut self.runtime;
                        attempt!(regexes.set(site, &peek!(), convert, warnings));
                        drop(pop!());
                        report_warnings!();
                    }
                    Op::RecordMatchesSlot { site, pattern } => {
                        if !self.runtime.regexes.is_set(site, &slot!(pattern)) {
                            let Runtime { regexes, core: Core { convert, warnings, .. }, .. } = &mut self.runtime;
                            attempt!(regexes.set(site, &scalar!(pattern), convert, warnings));
                            report_warnings!();
                        }
                        push!(Value::truth(attempt!(self.runtime.record_matches(site))));
                    }
                    Op::Matches(regex) => {
                        push!(Value::truth(with_operands!(1, |text| self.runtime.regexes.matches(
                            regex,
                            &mut text[0],
                            &self.runtime.core.convert
                        ))))
                    }
                    Op::RecordMatches(regex) => push!(Value::truth(attempt!(self.runtime.record_matches(regex)))),
                    Op::Builtin { builtin: Builtin::Asort | Builtin::Asorti, .. } => out_of_line!(op, self.control),
                    Op::Builtin { builtin, count } => {
                        push!(with_operands!(count as usize, |arguments| self.runtime.builtin(builtin, arguments)));
                        report_warnings!();
                    }
                    Op::Print { channel: None, count } => {
                        with_operands!(count as usize, |arguments| self.runtime.output.print(
                            arguments,
                            &mut self.runtime.records,
                            &mut self.runtime.core
                        ))
                    }
                    Op::GetlineInto(channel, slot) => match self.runtime.core.next_buffered_line(channel, &peek!()) {
                        Some((block, line)) => {
                            attempt!(assign_input(&mut slot!(slot), block, line, slot));
                            peek!() = Value::number(1.0);
                        }
                        None => out_of_line!(
                            &Op::Getline { channel: Some(channel), lvalue: Lvalue::Variable(slot) },
                            self.runtime.execute
                        ),
                    },
                    Op::LogTerm(reduction) => {
                        let term = pop_number!();
                        attempt!(self.runtime.worker.log().log_term(reduction, term));
                    }
                    Op::LogUpdate { contribution: Contribution::Value, keys: 0, reduction }
                        if peek!().is_number()
                            && self.runtime.worker.log().cannot_change_extreme(reduction, peek!().raw_number()) =>
                    {
                        // The number cannot change a minimum or a maximum, and needs no drop.
                        top = operands!(1)
                    }
                    Op::Bailout => attempt!(Err(Box::new(Stop::Bailout))),
                    Op::GuardSetting(setting) => with_operands!(1, |value| self.runtime.worker.guard_setting(
                        setting,
                        &value[0],
                        &mut self.runtime.records,
                        &self.runtime.core
                    )),
                    Op::LookUp { table, probe } => {
                        let (key, Runtime { worker, records, core, .. }) = (pop!(), &mut self.runtime);
                        push!(attempt!(worker.look_up((table, probe), key, records, core)));
                    }
                    Op::CommitOrRollBack => self.runtime.end_record(),
                    Op::Claim => {
                        let key = pop!();
                        if let Some(group) = attempt!(self.runtime.claim(key)) {
                            push!(Value::number(group.into()));
                        } else {
                            // The record has been routed to the key's owner, so this worker abandons it.
                            let bytecode = &self.runtime.core.program.code;
                            if !bytecode.is_rules(outermost) {
                                attempt!(Err(Box::new(Stop::Next)));
                            }
                            // Unwind any calls, and restart the main rules. They have no locals, so only their link
                            // stays.
                            let bottom = stack.values.as_mut_ptr();
                            debug_assert!(bytecode.routines()[outermost.index()].parameters.is_empty());
                            while top != bottom.add(1) {
                                top = top.sub(1);
                                drop(top.read());
                            }
                            frame = bottom.wrapping_byte_sub(1);
                            self.runtime.loops.unwind_to(0);
                            current = code.wrapping_add(bytecode.routines()[outermost.index()].entry.index());
                        }
                    }
                    Op::LogUpdate { contribution, keys, reduction } => {
                        let Runtime { worker, core: Core { convert, .. }, .. } = &mut self.runtime;
                        let count = usize::from(contribution.is_operand()) + usize::from(keys);
                        with_operands!(count, |operands| worker.log().log(reduction, contribution, operands, convert));
                    }
                    Op::Split { content: false, separators: false, separator: SplitSeparator::Operand(_) }
                        if is_plain_byte(&peek!()) =>
                    {
                        push!(with_operands!(3, |operands| self.runtime.split_at_byte(operands)))
                    }
                    Op::CheckCancelled => attempt!(self.runtime.worker.check_cancelled()),
                    Op::Next | Op::NextFile | Op::Exit { .. } | Op::Getline { channel: None, .. } => {
                        out_of_line!(op, self.control)
                    }
                    // These are listed, because a wildcard would cost every instruction a range check.
                    Op::Column
                    | Op::FieldCountText
                    | Op::Bignum(_)
                    | Op::Host { .. }
                    | Op::IncrementCounter(_)
                    | Op::LintVariable(..)
                    | Op::LintField
                    | Op::LabelRow { .. }
                    | Op::External { .. }
                    | Op::SymtabElement(_)
                    | Op::Symtab
                    | Op::FunctabElement
                    | Op::Delete
                    | Op::Clear
                    | Op::Modify { .. }
                    | Op::Fail
                    | Op::Match { .. }
                    | Op::Substitute { .. }
                    | Op::Gensub(_)
                    | Op::Split { .. }
                    | Op::Sprintf { .. }
                    | Op::Print { .. }
                    | Op::Printf { .. }
                    | Op::Getline { .. } => out_of_line!(op, self.runtime.execute),
                }
            };
            let bottom = stack.values.as_ptr();
            stack.values.set_len(top.offset_from_unsigned(bottom));
            let next = next_index!() as u32;
            *cursor = Cursor { next: Address(next), frame: frame.wrapping_byte_add(1).offset_from_unsigned(bottom) };
            result.map_err(|stop| {
                stack.add_backtrace(stop.with_address(cursor.last()), cursor.frame, cursor.last(), &self.program().code)
            })
        }
    }
}
