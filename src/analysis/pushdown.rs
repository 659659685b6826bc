//! Pushes work down into the reader, as a database pushes projections and predicates into a scan.
//!
//! [`fields_used`] lets the field splitter stop early, and [`constant_fields`] lets a columnar file leave columns
//! unread. [`required_literals`] lets the reader search a whole block for a few strings, and skip the records that have
//! none.

use super::effects::Effects;
use super::program::{UnlinkedProgram, record_body_start};
use crate::bytecode::{CompareMask, Lvalue, Op, RegexId, RoutineId, Special};
use crate::regex::Literals;
use crate::syntax::{Builtin, Relation};

/// The highest field that the program names: 0 if it names none, and `usize::MAX` if it may want any.
///
/// The result is only a hint, so an instruction that is not recognised here does no harm. A field beyond the hint is
/// still found, at the cost of a second pass over the record.
pub fn fields_used(program: UnlinkedProgram) -> usize {
    let mut highest = 0;
    let mut uses_field_count = false;
    for &op in program.routines.iter().flat_map(|routine| &routine.ops) {
        match (op, op.lvalue()) {
            (Op::FieldAt(number), _) => highest = highest.max(number as usize),
            (Op::Field | Op::Column | Op::ColumnAt(_), _) | (_, Some(Lvalue::Field | Lvalue::Column)) => {
                return usize::MAX;
            }
            (Op::FieldCount, _) | (_, Some(Lvalue::Special(Special::Nf))) => uses_field_count = true,
            _ => {}
        }
    }
    if highest > 0 && uses_field_count { usize::MAX } else { highest }
}

/// The numbers of the fields that the program reads, if it sees nothing else of a record but NF and columns with
/// constant names. Unlike [`fields_used`], this is a proof.
pub fn constant_fields(program: UnlinkedProgram) -> Option<Vec<usize>> {
    let mut numbers = Vec::new();
    for &op in program.routines.iter().flat_map(|routine| &routine.ops) {
        if let Op::FieldAt(number) = op {
            numbers.push(number as usize);
        } else if Effects::of(op).reads_any_field {
            return None;
        }
    }
    Some(numbers)
}

/// A test whose result is known for every record that contains none of some strings.
struct LiteralPredicate {
    literals: Literals,
    /// The number of instructions in the test.
    len: usize,
    /// The truth of the test for a record without the literals.
    result_without: bool,
}

/// A set of strings such that the main rules do nothing for a record that contains none of them.
///
/// The search follows the one path that a record without those strings takes. Any instruction on that path other than a
/// jump or a recognised test gives `None`, which is the conservative answer.
pub fn required_literals(program: UnlinkedProgram, main: RoutineId) -> Option<Literals> {
    let ops = &program.routines[main.index()].ops;
    let start = record_body_start(ops)?;
    let mut literal_sets = Vec::new();
    let mut at = start;
    loop {
        let next = match ops[at] {
            Op::NextRecord(_) => return Literals::union(&literal_sets),
            Op::Jump(target) => target.index(),
            _ => {
                let predicate = match pure_predicate(program, &ops[at..]) {
                    None if at == start => leading_match_call(program, &ops[at..])?,
                    predicate => predicate?,
                };
                let jump_at = at + predicate.len;
                let Op::JumpIf { when, target } = ops[jump_at] else { return None };
                literal_sets.push(predicate.literals);
                if when == predicate.result_without { target.index() } else { jump_at + 1 }
            }
        };
        // A backward jump on this path would be a loop that never ends.
        if next <= at {
            return None;
        }
        at = next;
    }
}

/// Strings of which every match of a regex constant contains one.
fn literals_of_regex(program: UnlinkedProgram, regex: RegexId) -> Option<Literals> {
    program.regexes[regex.index()].as_ref()?.required_literals()
}

/// Matches, at the start of `ops`, a test of the record or a field by `~`, `index`, `==` or `!=` against a constant.
fn pure_predicate(program: UnlinkedProgram, ops: &[Op]) -> Option<LiteralPredicate> {
    let text = |op: Op| Literals::new(vec![program.constant_text(op)?.into()]);
    let (literals, len, result_without) = match *ops {
        [Op::RecordMatches(regex), ..] => (literals_of_regex(program, regex)?, 1, false),
        [Op::Record | Op::FieldAt(_), ref rest @ ..] => match *rest {
            [Op::Matches(regex), ..] => (literals_of_regex(program, regex)?, 2, false),
            [wanted, Op::Builtin { builtin: Builtin::Index, .. }, ..] => (text(wanted)?, 3, false),
            [wanted, Op::Compare(test), ..] if test == CompareMask::new(Relation::Equal, true) => {
                (text(wanted)?, 3, false)
            }
            [wanted, Op::Compare(test), ..] if test == CompareMask::new(Relation::Equal, false) => {
                (text(wanted)?, 3, true)
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(LiteralPredicate { literals, len, result_without })
}

/// Matches a call of `match` on the record or a field, at the start of `ops`.
///
/// A failed `match` sets RSTART and RLENGTH, so skipping it is safe only if it is the very first test. It then sets
/// them again for the next record that is not skipped, before any rule can read them.
fn leading_match_call(program: UnlinkedProgram, ops: &[Op]) -> Option<LiteralPredicate> {
    let [Op::Record | Op::FieldAt(_), Op::Match { groups: false, regex }, ..] = *ops else { return None };
    Some(LiteralPredicate { literals: literals_of_regex(program, regex)?, len: 2, result_without: false })
}
