//! Works out what the record reader and the field splitter may leave undone.

use super::unit::Unit;
use crate::bytecode::{FunctionId, Op, Place, RegexId, Special, Test};
use crate::regex::Literals;
use crate::syntax::{Builtin, Relation};

/// The highest field that the program names: 0 if it names none, and `usize::MAX` if it may want any.
/// It is only a hint: a field beyond it is still found, at the cost of a second pass.
pub fn fields_used(unit: Unit) -> usize {
    let ops = || unit.routines.iter().flat_map(|routine| &routine.ops);
    let field = |op: &Op| match *op {
        Op::FieldAt(number) => number as usize,
        Op::Field | Op::Column | Op::ColumnAt(_) => usize::MAX,
        _ if matches!(op.lvalue(), Some(Place::Field | Place::Column)) => usize::MAX,
        _ => 0,
    };
    let highest = ops().map(field).max().unwrap_or(0);
    let uses_count = ops().any(|op| *op == Op::FieldCount || op.lvalue() == Some(Place::Special(Special::Nf)));
    if highest > 0 && uses_count { usize::MAX } else { highest }
}

/// A test of the record that can pass only if the record contains one of some strings.
struct Check {
    literals: Literals,
    /// How many instructions it takes.
    len: usize,
    /// The truth of its result for a record without those strings.
    result: bool,
}

/// Strings of which a record must contain one for the main rules to do anything.
///
/// It follows the one path that a record without them takes. That path must hold nothing but such tests.
pub fn required_literals(unit: Unit, main: FunctionId) -> Option<Literals> {
    let ops = &unit.routines[main.index()].ops;
    let first = ops.iter().find(|op| matches!(op, Op::NextRecord(_)))?.target()?.index();
    let mut sets = Vec::new();
    let mut at = first;
    loop {
        let next = match ops[at] {
            Op::NextRecord(_) => return Literals::union(&sets),
            Op::Jump(target) => target.index(),
            _ => {
                let check =
                    check(unit, &ops[at..]).or_else(|| failed_match(unit, &ops[at..]).filter(|_| at == first))?;
                let Op::JumpIf { when, target } = ops[at + check.len] else { return None };
                sets.push(check.literals);
                if when == check.result { target.index() } else { at + check.len + 1 }
            }
        };
        // A way back would be a loop that never ends.
        at = Some(next).filter(|&next| next > at)?;
    }
}

fn required_by(unit: Unit, regex: RegexId) -> Option<Literals> {
    unit.regexes[regex.index()].as_ref()?.required()
}

fn check(unit: Unit, ops: &[Op]) -> Option<Check> {
    let text = |op: Op| Literals::new(vec![unit.text(op)?.into()]);
    let (literals, len, result) = match *ops {
        [Op::RecordMatches(regex), ..] => (required_by(unit, regex)?, 1, false),
        [Op::Record | Op::FieldAt(_), ref rest @ ..] => match *rest {
            [Op::Matches(regex), ..] => (required_by(unit, regex)?, 2, false),
            [wanted, Op::Builtin { builtin: Builtin::Index, .. }, ..] => (text(wanted)?, 3, false),
            [wanted, Op::Compare(test), ..] if test == Test::new(Relation::Equal, true) => (text(wanted)?, 3, false),
            [wanted, Op::Compare(test), ..] if test == Test::new(Relation::Equal, false) => (text(wanted)?, 3, true),
            _ => return None,
        },
        _ => return None,
    };
    Some(Check { literals, len, result })
}

/// A failed `match` sets RSTART and RLENGTH. As the very first test, it sets them again for the next record that is
/// not skipped, before anything can look.
fn failed_match(unit: Unit, ops: &[Op]) -> Option<Check> {
    let [Op::Record | Op::FieldAt(_), Op::Match { groups: false, regex }, ..] = *ops else { return None };
    Some(Check { literals: required_by(unit, regex)?, len: 2, result: false })
}
