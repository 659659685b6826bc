//! Proves, once, what the VM's dispatch loop then takes for granted:
//!
//! - control never leaves a routine's own instructions, except by a call or a return;
//! - the stack has one depth at each instruction, holds the instruction's operands, and fits `Routine::frame`;
//! - every slot exists, and every call names a function that returns and has a local for each argument.

use super::draft::{Draft, Role};
use super::op::Op;
use super::operand::{Address, FunctionId};
use super::routine::{Initial, Routine};
use super::slot::Slot;
use crate::syntax::Position;

/// Instructions, routines and global slots that have been verified together.
pub struct Code {
    ops: Vec<Op>,
    positions: Vec<Position>,
    routines: Vec<Routine>,
    globals: Vec<Initial>,
}

impl Code {
    /// Lays the routines out one after another.
    pub fn verify(drafts: Vec<Draft>, globals: Vec<Initial>) -> Result<Code, String> {
        if drafts.iter().map(|draft| draft.ops.len()).sum::<usize>() >= Slot::LIMIT {
            return Err("there are too many instructions".into());
        }
        let depth_of = |draft: &Draft| {
            deepest_stack(draft, &drafts, globals.len()).map_err(|(at, problem)| format!("instruction {at} {problem}"))
        };
        let depths = drafts.iter().map(depth_of).collect::<Result<Vec<usize>, String>>()?;
        let mut code = Code { ops: Vec::new(), positions: Vec::new(), routines: Vec::new(), globals };
        for (Draft { name, parameters, role, mut ops, positions }, depth) in drafts.into_iter().zip(depths) {
            let entry = Address(code.ops.len() as u32);
            ops.iter_mut().filter_map(Op::target_mut).for_each(|target| target.0 = target.0.saturating_add(entry.0));
            code.routines.push(Routine { name, entry, frame: parameters.len() + 1 + depth, parameters, role });
            code.ops.extend(ops);
            code.positions.extend(positions);
        }
        for op in &mut code.ops {
            *op = direct_call(op, &code.routines).unwrap_or(*op);
        }
        Ok(code)
    }

    /// The source that an instruction came from.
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
    pub fn routine_at(&self, at: Address) -> FunctionId {
        FunctionId(self.routines.partition_point(|routine| routine.entry.0 <= at.0) as u32 - 1)
    }

    /// The addresses of a routine's instructions.
    #[cfg(feature = "native")]
    pub fn range_of(&self, routine: FunctionId) -> std::ops::Range<usize> {
        let end = self.routines.get(routine.index() + 1).map_or(self.ops.len(), |next| next.entry.index());
        self.routines[routine.index()].entry.index()..end
    }

    pub fn is_rules(&self, routine: FunctionId) -> bool {
        self.routines[routine.index()].role == Role::Rules
    }

    pub fn globals(&self) -> &[Initial] {
        &self.globals
    }
}

/// A call that needs no look at the function table, if its numbers fit.
fn direct_call(op: &Op, routines: &[Routine]) -> Option<Op> {
    let Op::Call { function, count } = *op else { return None };
    let Routine { entry, parameters, frame, .. } = routines.get(function.index())?;
    let missing = parameters.len().checked_sub(count as usize)?.try_into().ok()?;
    Some(Op::Enter { count: count.try_into().ok()?, missing, entry: *entry, frame: (*frame).try_into().ok()? })
}

fn deepest_stack(function: &Draft, functions: &[Draft], globals: usize) -> Result<usize, (usize, &'static str)> {
    let body = &function.ops;
    let mut depths = vec![None; body.len()];
    let mut pending = vec![(0, 0)];
    let mut deepest = 0;
    while let Some((at, depth)) = pending.pop() {
        let check = |holds: bool, problem| if holds { Ok(()) } else { Err((at, problem)) };
        let op = *body.get(at).ok_or((at, "is outside its routine"))?;
        if let Some(known) = depths[at].replace(depth) {
            check(known == depth, "is reached with two stack depths")?;
            continue;
        }
        let (pops, pushes) = op.stack_effect();
        check(pops <= depth, "lacks an operand")?;
        let after = depth - pops + pushes;
        deepest = deepest.max(after);
        let exists = |slot: Slot| slot.index() < if slot.is_local() { function.parameters.len() } else { globals };
        check(op.slots().into_iter().all(exists), "names a slot that does not exist")?;
        match op {
            Op::Return | Op::ReturnSlot(_) => {
                check(function.role == Role::Function && after == 0, "returns out of place")?
            }
            Op::Halt => check(function.role == Role::Rules && after == 0, "halts out of place")?,
            Op::Enter { .. } => check(false, "may only be made by the verifier")?,
            Op::Concat(count) => check(count > 0, "joins nothing")?,
            Op::Call { function, count } => {
                let fits = |callee: &Draft| callee.role == Role::Function && count as usize <= callee.parameters.len();
                check(functions.get(function.index()).is_some_and(fits), "makes a call that does not fit")?;
            }
            _ => {}
        }
        pending.extend(op.target().map(|target| (target.index(), after)));
        pending.extend(op.falls_through().then_some((at + 1, after)));
    }
    Ok(deepest)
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
            (&[load, Op::Return], Err("instruction 1 returns out of place")),
            (&[Op::Call { function: FunctionId(0), count: 0 }], Err("instruction 0 makes a call that does not fit")),
        ];
        for (ops, expected) in rows {
            let main = Draft {
                name: String::new(),
                parameters: vec![],
                role: Role::Rules,
                ops: ops.into(),
                positions: vec![],
            };
            let code = Code::verify(vec![main], vec![Initial::Hidden]);
            assert_eq!(code.map(|code| code.routines()[0].frame), expected.map_err(String::from));
        }
    }
}
