//! Proves, once, what the VM's dispatch loop then takes for granted:
//!
//! - control never leaves a routine's own instructions, except by a call or a return;
//! - the stack has one depth at each instruction, holds the instruction's operands, and fits `Function::frame`;
//! - every slot exists, and every call names a function that returns and has a local for each argument.

use super::{Function, Initial, Op, Slot};

/// Instructions, routines and global slots that have been verified together.
pub struct Code {
    ops: Vec<Op>,
    functions: Vec<Function>,
    globals: Vec<Initial>,
}

impl Code {
    /// `functions` must be in the order of their code.
    pub fn verify(mut ops: Vec<Op>, mut functions: Vec<Function>, globals: Vec<Initial>) -> Result<Code, String> {
        if ops.len() >= Slot::LIMIT {
            return Err("there are too many instructions".into());
        }
        for index in 0..functions.len() {
            let end = functions.get(index + 1).map_or(ops.len(), |next| next.entry.index());
            let function = &functions[index];
            let body = ops.get(function.entry.index()..end).ok_or("routines are out of order")?;
            let depth = deepest_stack(body, function, &functions, globals.len())
                .map_err(|(at, problem)| format!("instruction {} {problem}", function.entry.index() + at))?;
            functions[index].frame = functions[index].parameters.len() + 1 + depth;
        }
        for op in &mut ops {
            *op = direct_call(op, &functions).unwrap_or(*op);
        }
        Ok(Code { ops, functions, globals })
    }

    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    pub fn globals(&self) -> &[Initial] {
        &self.globals
    }
}

/// A call that needs no look at the function table, if its numbers fit.
fn direct_call(op: &Op, functions: &[Function]) -> Option<Op> {
    let Op::Call { function, count } = *op else { return None };
    let Function { entry, parameters, frame, .. } = functions.get(function.index())?;
    let missing = parameters.len().checked_sub(count as usize)?.try_into().ok()?;
    Some(Op::Enter { count: count.try_into().ok()?, missing, entry: *entry, frame: (*frame).try_into().ok()? })
}

fn deepest_stack(
    body: &[Op],
    function: &Function,
    functions: &[Function],
    globals: usize,
) -> Result<usize, (usize, &'static str)> {
    let mut depths = vec![None; body.len()];
    let (mut pending, mut deepest) = (vec![(0, 0)], 0);
    while let Some((at, depth)) = pending.pop() {
        let check = |holds: bool, problem| if holds { Ok(()) } else { Err((at, problem)) };
        let mut op = *body.get(at).ok_or((at, "is outside its routine"))?;
        if let Some(known) = depths[at].replace(depth) {
            check(known == depth, "is reached with two stack depths")?;
            continue;
        }
        let (pops, pushes) = op.effect();
        check(pops <= depth, "lacks an operand")?;
        let after = depth - pops + pushes;
        deepest = deepest.max(after);
        let exists = |slot: Slot| slot.index() < if slot.is_local() { function.parameters.len() } else { globals };
        check(op.slots().into_iter().all(exists), "names a slot that does not exist")?;
        match op {
            Op::Return | Op::ReturnSlot(_) => check(function.returns && after == 0, "returns out of place")?,
            Op::Halt => check(!function.returns && after == 0, "halts out of place")?,
            Op::Enter { .. } => check(false, "may only be made by the verifier")?,
            Op::Concat(count) => check(count > 0, "joins nothing")?,
            Op::Call { function, count } => {
                let fits = |callee: &Function| callee.returns && count as usize <= callee.parameters.len();
                check(functions.get(function.index()).is_some_and(fits), "makes a call that does not fit")?;
            }
            _ => {}
        }
        pending.extend(op.target().map(|target| (target.index().wrapping_sub(function.entry.index()), after)));
        pending.extend(op.falls_through().then_some((at + 1, after)));
    }
    Ok(deepest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytecode::{Address, FunctionId};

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
            let main =
                Function { name: String::new(), entry: Address(0), parameters: vec![], returns: false, frame: 0 };
            let code = Code::verify(ops.to_vec(), vec![main], vec![Initial::Hidden]);
            assert_eq!(code.map(|code| code.functions()[0].frame), expected.map_err(String::from));
        }
    }
}
