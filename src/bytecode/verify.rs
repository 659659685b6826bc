//! The verifier and linker. The verifier proves, once, what the VM's dispatch loop then takes for granted:
//!
//! - control never leaves a routine's own instructions, except by a call or a return;
//! - the stack has one depth at each instruction, holds the instruction's operands, and fits `Routine::frame`;
//! - every slot exists, and every call names a function that returns and has a local for each argument.
//!
//! The linker then concatenates the routines into one [`Code`], relocates their jumps and resolves their calls.

#![deny(clippy::wildcard_enum_match_arm)]

use super::op::Op;
use super::operand::{Address, RoutineId};
use super::routine::{InitialValue, Routine};
use super::slot::Slot;
use super::unlinked::{RoutineRole, UnlinkedRoutine};
use crate::syntax::Position;

/// Instructions, routines and global slots that have been verified together.
#[derive(Clone)]
pub struct Code {
    ops: Vec<Op>,
    positions: Vec<Position>,
    routines: Vec<Routine>,
    globals: Vec<InitialValue>,
}

impl Code {
    /// Verifies the routines and links them. An error means that the compiler has a bug, or that a limit is exceeded.
    pub fn verify(routines: Vec<UnlinkedRoutine>, globals: Vec<InitialValue>) -> Result<Code, String> {
        if routines.iter().map(|routine| routine.ops.len()).sum::<usize>() >= Slot::LIMIT {
            return Err("there are too many instructions".into());
        }
        let mut max_depths = Vec::with_capacity(routines.len());
        for routine in &routines {
            let max_depth = verify_routine(routine, &routines, globals.len());
            max_depths.push(max_depth.map_err(|(at, problem)| format!("instruction {at} {problem}"))?);
        }

        let mut code = Code { ops: Vec::new(), positions: Vec::new(), routines: Vec::new(), globals };
        for (UnlinkedRoutine { name, parameters, role, mut ops, positions }, max_depth) in
            routines.into_iter().zip(max_depths)
        {
            let entry = Address(code.ops.len() as u32);
            // The target of an unreachable jump has not been checked, and may be any number.
            for target in ops.iter_mut().filter_map(Op::target_mut) {
                target.0 = target.0.saturating_add(entry.0);
            }
            // The extra value is the link to the caller.
            let frame = parameters.len() + 1 + max_depth;
            code.routines.push(Routine { name, entry, frame_size: frame, parameters, role });
            code.ops.extend(ops);
            code.positions.extend(positions);
        }
        for op in &mut code.ops {
            if let Some(resolved) = resolve_call(op, &code.routines) {
                *op = resolved;
            }
        }
        Ok(code)
    }

    /// The source position of an instruction.
    pub fn position(&self, at: Address) -> Position {
        self.positions[at.index()]
    }

    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub fn routines(&self) -> &[Routine] {
        &self.routines
    }

    /// The routine that an instruction belongs to.
    pub fn routine_at(&self, at: Address) -> RoutineId {
        RoutineId(self.routines.partition_point(|routine| routine.entry.0 <= at.0) as u32 - 1)
    }

    /// The addresses of a routine's instructions.
    pub fn range_of(&self, routine: RoutineId) -> std::ops::Range<usize> {
        let end = self.routines.get(routine.index() + 1).map_or(self.ops.len(), |next| next.entry.index());
        self.routines[routine.index()].entry.index()..end
    }

    /// Whether a routine holds the rules of a phase, rather than a function.
    pub fn is_rules(&self, routine: RoutineId) -> bool {
        self.routines[routine.index()].role == RoutineRole::Rules
    }

    pub fn globals(&self) -> &[InitialValue] {
        &self.globals
    }
}

/// Turns a `Call` into a `CallLinked`, which holds the callee's address and frame size. `None` if `op` is not a call,
/// or if a number does not fit in the narrower fields of `CallLinked`.
fn resolve_call(op: &Op, routines: &[Routine]) -> Option<Op> {
    let Op::Call { function, count } = *op else { return None };
    let Routine { entry, parameters, frame_size: frame, .. } = routines.get(function.index())?;
    let missing = parameters.len().checked_sub(count as usize)?.try_into().ok()?;
    Some(Op::CallLinked { count: count.try_into().ok()?, missing, entry: *entry, frame: (*frame).try_into().ok()? })
}

/// Checks every reachable instruction of `routine`, and returns the greatest depth of its operand stack.
/// An error has the address of the instruction, and the problem.
fn verify_routine(
    routine: &UnlinkedRoutine,
    routines: &[UnlinkedRoutine],
    global_count: usize,
) -> Result<usize, (usize, &'static str)> {
    let slot_exists = |slot: Slot| slot.index() < if slot.is_local() { routine.parameters.len() } else { global_count };
    let mut depths = vec![None; routine.ops.len()];
    // Addresses to visit, each with the stack depth on arrival.
    let mut worklist = vec![(0, 0)];
    let mut max_depth = 0;
    while let Some((at, depth)) = worklist.pop() {
        let check = |holds: bool, problem| require(holds, problem).map_err(|problem| (at, problem));
        let op = *routine.ops.get(at).ok_or((at, "is outside its routine"))?;
        if let Some(known) = depths[at].replace(depth) {
            check(known == depth, "is reached with two stack depths")?;
            continue;
        }
        let (pops, pushes) = op.stack_effect();
        check(pops <= depth, "lacks an operand")?;
        let depth_after = depth - pops + pushes;
        max_depth = max_depth.max(depth_after);
        check(op.slots().into_iter().all(slot_exists), "names a slot that does not exist")?;
        check_preconditions(op, routine.role, depth_after, routines).map_err(|problem| (at, problem))?;
        if let Some(target) = op.target() {
            worklist.push((target.index(), depth_after));
        }
        if op.falls_through() {
            worklist.push((at + 1, depth_after));
        }
    }
    Ok(max_depth)
}

/// Checks what the VM assumes of `op` beyond its stack effect, its slots and its jump target.
fn check_preconditions(
    op: Op,
    role: RoutineRole,
    depth_after: usize,
    routines: &[UnlinkedRoutine],
) -> Result<(), &'static str> {
    use Op::*;
    match op {
        Return | ReturnSlot(_) => require(role == RoutineRole::Function && depth_after == 0, "returns out of lvalue"),
        Halt => require(role == RoutineRole::Rules && depth_after == 0, "halts out of lvalue"),
        CallLinked { .. } => Err("may only be made by the verifier"),
        Concat(count) => require(count > 0, "joins nothing"),
        Call { function, count } => {
            let fits = |callee: &UnlinkedRoutine| {
                callee.role == RoutineRole::Function && count as usize <= callee.parameters.len()
            };
            require(routines.get(function.index()).is_some_and(fits), "makes a call that does not fit")
        }

        Load(_) | Fetch(..) | Pop | Swap | Field | Record | FieldAt(_) | FieldCount | FieldCountText => Ok(()),
        Column | ColumnAt(_) | Element(_) | SymtabElement(_) | Symtab | FunctabElement | Contains | Delete | Clear => {
            Ok(())
        }
        Modify { .. } | Append { .. } | Add | Subtract | Multiply | Arithmetic(_) | Negate | ToNumber => Ok(()),
        Bignum(_) | Not | Compare(_) | Jump(_) | JumpIf { .. } | BeginLoop | NextKey { .. } | EndLoop => Ok(()),
        CallIndirect { .. } | NextRecord(_) | NextCandidate(_) | Next | NextFile | Exit { .. } | Fail => Ok(()),
        SetRegex { .. } | Matches(_) | RecordMatches(_) | Match { .. } | Substitute { .. } | Gensub(_) => Ok(()),
        Split { .. } | Builtin { .. } | External { .. } | LabelRow { .. } | Sprintf { .. } | Print { .. } => Ok(()),
        Printf { .. }
        | Getline { .. }
        | Host { .. }
        | IncrementCounter(_)
        | LintVariable(..)
        | LintField
        | Trap
        | LogTerm(_) => Ok(()),
        LogUpdate { .. }
        | LookUp { .. }
        | CheckCancelled
        | Bailout
        | GuardSetting(_)
        | Claim
        | CommitOrRollBack
        | Store(_) => Ok(()),
        Copy { .. } | AddTo(_) | Update(..) | GetlineInto(..) | AddSlotTo { .. } | Increment { .. } => Ok(()),
        PostIncrement { .. } | AddSlot(_) | SubtractSlot(_) | MultiplySlot(_) | ArithmeticSlot(..) => Ok(()),
        AddSlots(..) | SubtractSlots(..) | MultiplySlots(..) | ArithmeticSlots(..) | AddProduct(..) => Ok(()),
        SubtractProduct(..) | AddSlotStore { .. } | JumpIfCompare { .. } | JumpIfCompareSlot { .. } => Ok(()),
        JumpIfCompareSlots { .. } | JumpIfLess { .. } | StepAndJump { .. } | JumpIfContains { .. } => Ok(()),
        JumpIfContainsSlot { .. } | FieldOf(_) | FieldNumber(_) | ColumnNumber(_) | ElementOf(..) => Ok(()),
        ElementAt { .. } | StoreElement(_) | StoreElementAt { .. } | UpdateElement(..) => Ok(()),
        IncrementElement { .. } | LengthOf(_) | RecordLength | SubstrSlots { .. } | SubstrRecord { .. } => Ok(()),
        Substr | SubstrRest | Index | IndexSlots { .. } | Length | Int | StoreAndKeep(_) | JumpIfSlot { .. } => Ok(()),
        JumpIfRecordMatches { .. } | RecordMatchesSlot { .. } | JumpIfMatches { .. } => Ok(()),
        JumpIfSlotMatches { .. } | NextField { .. } | LastField => Ok(()),
    }
}

fn require(holds: bool, problem: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(problem) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unsound_code_is_refused() {
        let load = Op::Load(Slot::global(0));
        let rows: [(&[Op], Result<usize, &str>); 8] = [
            (&[load, load, Op::Add, Op::Pop, Op::Halt], Ok(3)),
            (&[Op::Pop, Op::Halt], Err("instruction 0 lacks an operand")),
            (&[load, Op::Pop], Err("instruction 2 is outside its routine")),
            (&[Op::Jump(Address(9))], Err("instruction 9 is outside its routine")),
            (&[load, Op::Jump(Address(0))], Err("instruction 0 is reached with two stack depths")),
            (&[Op::Load(Slot::local(0))], Err("instruction 0 names a slot that does not exist")),
            (&[load, Op::Return], Err("instruction 1 returns out of lvalue")),
            (&[Op::Call { function: RoutineId(0), count: 0 }], Err("instruction 0 makes a call that does not fit")),
        ];
        for (ops, expected) in rows {
            let main = UnlinkedRoutine {
                name: String::new(),
                parameters: vec![],
                role: RoutineRole::Rules,
                ops: ops.into(),
                positions: vec![],
            };
            let code = Code::verify(vec![main], vec![InitialValue::Hidden]);
            assert_eq!(code.map(|code| code.routines()[0].frame_size), expected.map_err(String::from));
        }
    }
}
