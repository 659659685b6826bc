//! The line table: maps instructions to source lines, and lines and functions to instructions.
//!
//! Every instruction has a source position, but some exist only to join others, such as the jump over an `else`. The
//! debugger stops only at the rest, which are the stop points.

use super::command::Checked;
use crate::bytecode::{Address, Op, Program, RoutineId};
use crate::syntax::ast::{Expr, Item, StmtKind};
use crate::syntax::{External, Interner, Position};
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub struct Line {
    /// An index into [`LineTable::files`].
    pub file: usize,
    /// Counted from 1.
    pub number: usize,
}

pub struct SourceLines<'a> {
    pub name: &'a str,
    /// Without their line ends.
    pub lines: Vec<&'a [u8]>,
    /// The position of the file's first byte.
    start: usize,
}

/// What the line table needs from the AST.
pub struct Outline {
    /// Where each rule and function starts.
    item_starts: Vec<Position>,
    /// The position of each function's name, by that name.
    definitions: HashMap<String, Position>,
    /// The positions of `break`, `continue` and `next`, which compile to nothing but a jump.
    jumps: HashSet<Position>,
}

impl Outline {
    pub fn of(items: &[Item], interner: &Interner) -> Outline {
        let mut outline =
            Outline { item_starts: Vec::new(), definitions: HashMap::default(), jumps: HashSet::default() };
        for item in items {
            // An expression has the position of its operator, which need not be its first token.
            let in_patterns = item.patterns().into_iter().flat_map(Expr::descendants).map(|expr| expr.at);
            let mut start = in_patterns.min_by_key(|at| at.0).unwrap_or(item.body().at);
            if let Item::Function(function) = item {
                start = function.at;
                outline.definitions.insert(interner.name(function.name).into(), start);
            }
            outline.item_starts.push(start);
            for statement in item.body().descendants() {
                if matches!(statement.kind, StmtKind::Break | StmtKind::Continue | StmtKind::Next) {
                    outline.jumps.insert(statement.at);
                }
            }
        }
        outline.item_starts.sort_unstable_by_key(|start| start.0);
        outline
    }

    pub fn item_count(&self) -> usize {
        self.item_starts.len()
    }

    fn is_stop_point(&self, at: Address, program: &Program) -> bool {
        let position = program.code.position(at);
        let routine = &program.code.routines()[program.code.routine_at(at).index()];
        // The return at a function's end has the position of the function's name.
        if self.definitions.get(&routine.name) == Some(&position) {
            return false;
        }
        // These leave state in the runtime for the next instruction, which an `eval` between the two could replace.
        if matches!(program.code.ops()[..at.index()], [.., Op::SetRegex { .. } | Op::LabelRow { .. }, Op::Trap]) {
            return false;
        }
        match program.code.ops()[at.index()] {
            // A jump backwards closes a loop without a condition, which may have no other stop point.
            Op::Jump(target) => target.0 <= at.0 || self.jumps.contains(&position),
            Op::Trap | Op::Pop | Op::EndLoop | Op::Halt | Op::NextRecord(_) => false,
            Op::External { function: External::WarnIfInvalidLine, .. } => false,
            _ => true,
        }
    }
}

pub struct LineTable<'a> {
    program: &'a Program,
    outline: Outline,
    files: Vec<SourceLines<'a>>,
    /// By address: the line of a stop point.
    stop_lines: Vec<Option<Line>>,
}

impl<'a> LineTable<'a> {
    pub fn new(program: &'a Program, outline: Outline) -> LineTable<'a> {
        let mut files = Vec::new();
        for (start, file) in program.sources.files() {
            let lines = file.text.split_inclusive(|&byte| byte == b'\n');
            let lines = lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line)).collect();
            files.push(SourceLines { name: &file.name, lines, start: start.0 });
        }
        let mut table = LineTable { program, outline, files, stop_lines: Vec::new() };
        for at in (0..program.code.ops().len() as u32).map(Address) {
            let line = table.outline.is_stop_point(at, program).then(|| table.line_of(at));
            table.stop_lines.push(line);
        }
        table
    }

    pub fn files(&self) -> &[SourceLines<'a>] {
        &self.files
    }

    /// The file with this name, or with this last part of a path.
    pub fn file_named(&self, name: &str) -> Checked<usize> {
        let exact = self.files.iter().position(|file| file.name == name);
        let found =
            exact.or_else(|| self.files.iter().position(|file| std::path::Path::new(file.name).ends_with(name)));
        found.ok_or_else(|| format!("cannot find source file named `{name}'"))
    }

    pub fn file_name(&self, line: Line) -> &'a str {
        self.files[line.file].name
    }

    pub fn text(&self, line: Line) -> &'a [u8] {
        self.files[line.file].lines.get(line.number - 1).copied().unwrap_or_default()
    }

    fn line_at(&self, position: Position) -> Line {
        let file = self.files.partition_point(|file| file.start <= position.0) - 1;
        Line { file, number: self.program.sources.line(position).map_or(1, |(_, number)| number) }
    }

    pub fn line_of(&self, at: Address) -> Line {
        self.line_at(self.program.code.position(at))
    }

    /// The line of an instruction, if that is a stop point.
    pub fn stop_line(&self, at: Address) -> Option<Line> {
        self.stop_lines[at.index()]
    }

    fn stop_points(&self) -> impl Iterator<Item = (Address, Line)> {
        self.stop_lines.iter().zip(0..).filter_map(|(line, at)| Some((Address(at), (*line)?)))
    }

    /// The line of a function's name.
    pub fn definition(&self, function: RoutineId) -> Line {
        self.line_at(self.outline.definitions[&self.program.code.routines()[function.index()].name])
    }

    /// The first stop point of a function. `None` if its body is empty.
    pub fn entry(&self, function: RoutineId) -> Option<Address> {
        self.stop_points().map(|(at, _)| at).find(|&at| self.program.code.routine_at(at) == function)
    }

    /// The first stop point on a line, or on a later line of the same rule or function.
    pub fn stop_point_from(&self, wanted: Line) -> Option<Address> {
        let starts = &self.outline.item_starts;
        let item_of = |at: Address| starts.partition_point(|start| start.0 <= self.program.code.position(at).0);
        let later = self.stop_points().filter(|(_, line)| line.file == wanted.file && line.number >= wanted.number);
        let (at, _) = later.min_by_key(|&(at, line)| (line.number, item_of(at), at.0))?;
        let item_start = starts[item_of(at).saturating_sub(1)];
        (self.line_at(item_start).number <= wanted.number).then_some(at)
    }
}
