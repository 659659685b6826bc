//! Reports which lines and functions have run, in lcov's tracefile format.
//!
//! [`Coverage`] is collected from the AST before the run. It lists everything that can run, so that the report also
//! shows what never did.

use super::listing::ExecutionCounts;
use crate::syntax::ast::{Item, StmtKind};
use crate::syntax::{Interner, Position, SourceMap};
use std::collections::BTreeMap;

/// The parts of a program that can run.
pub struct Coverage {
    /// The positions of the patterns, and of all statements but blocks.
    statements: Vec<Position>,
    functions: Vec<CoveredFunction>,
}

struct CoveredFunction {
    name: String,
    at: Position,
    /// The position of the body, whose count is the number of calls.
    body: Position,
}

#[derive(Default)]
struct FileCoverage<'c> {
    /// The execution count of each line number. A line with several statements has the highest of their counts.
    lines: BTreeMap<usize, u64>,
    /// Each function's name, line number and number of calls.
    functions: Vec<(&'c str, usize, u64)>,
}

impl Coverage {
    pub fn of(items: &[Item], interner: &Interner) -> Coverage {
        let statements = items.iter().flat_map(|item| item.body().descendants());
        let statements = statements.filter(|stmt| !matches!(stmt.kind, StmtKind::Block(_))).map(|stmt| stmt.at);
        let patterns = items.iter().filter_map(|item| Some(item.patterns().first()?.at));
        let function = |item: &Item| match item {
            Item::Function(function) => Some(CoveredFunction {
                name: interner.name(function.name).into(),
                at: function.at,
                body: function.body.at,
            }),
            Item::Phase(..) | Item::Rule(_) => None,
        };
        Coverage {
            statements: statements.chain(patterns).collect(),
            functions: items.iter().filter_map(function).collect(),
        }
    }

    pub fn report(&self, counts: &ExecutionCounts, sources: &SourceMap) -> String {
        let count = |at: Position| counts.get(&at).copied().unwrap_or(0);
        let mut files: BTreeMap<&str, FileCoverage> = BTreeMap::new();
        for &at in &self.statements {
            let Some((file, line)) = sources.line(at) else { continue };
            let runs = files.entry(file).or_default().lines.entry(line).or_default();
            *runs = count(at).max(*runs);
        }
        for CoveredFunction { name, at, body } in &self.functions {
            if let Some((file, line)) = sources.line(*at) {
                files.entry(file).or_default().functions.push((name, line, count(*body)));
            }
        }
        files.iter().map(|(name, file)| file.lcov_record(name)).collect()
    }
}

impl FileCoverage<'_> {
    /// The file's section of the tracefile. `FN` and `FNDA` give a function's line and calls, and `DA` a line's count.
    /// `FNF` and `LF` say how many functions and lines were found, and `FNH` and `LH` how many were hit.
    fn lcov_record(&self, name: &str) -> String {
        let mut text = format!("TN:\nSF:{name}\n");
        text.extend(self.functions.iter().map(|(name, line, _)| format!("FN:{line},{name}\n")));
        text.extend(self.functions.iter().map(|(name, _, calls)| format!("FNDA:{calls},{name}\n")));
        let called = self.functions.iter().filter(|&&(_, _, calls)| calls > 0).count();
        text += &format!("FNF:{}\nFNH:{called}\n", self.functions.len());
        text.extend(self.lines.iter().map(|(line, runs)| format!("DA:{line},{runs}\n")));
        let run = self.lines.values().filter(|&&runs| runs > 0).count();
        text + &format!("LF:{}\nLH:{run}\nend_of_record\n", self.lines.len())
    }
}
