//! Which lines and functions have run, in lcov's format.

use super::listing::Counts;
use crate::syntax::ast::{Item, StmtKind};
use crate::syntax::{Interner, Position, Sources};
use std::collections::BTreeMap;

/// The places that can run.
pub struct Coverage {
    /// Those of statements and patterns.
    places: Vec<Position>,
    /// Each function's name, its place, and that of its body.
    functions: Vec<(String, Position, Position)>,
}

#[derive(Default)]
struct File<'c> {
    /// By the line's number. Of several statements on a line, the busiest counts.
    lines: BTreeMap<usize, u64>,
    functions: Vec<(&'c str, usize, u64)>,
}

impl Coverage {
    pub fn of(items: &[Item], interner: &Interner) -> Coverage {
        let statements = items.iter().flat_map(|item| item.body().descendants());
        let statements = statements.filter(|stmt| !matches!(stmt.kind, StmtKind::Block(_))).map(|stmt| stmt.at);
        let patterns = items.iter().filter_map(|item| Some(item.patterns().first()?.at));
        let function = |item: &Item| match item {
            Item::Function(function) => Some((interner.name(function.name).into(), function.at, function.body.at)),
            _ => None,
        };
        Coverage {
            places: statements.chain(patterns).collect(),
            functions: items.iter().filter_map(function).collect(),
        }
    }

    pub fn report(&self, counts: &Counts, sources: &Sources) -> String {
        let count = |at: Position| counts.get(&at).copied().unwrap_or(0);
        let mut files: BTreeMap<&str, File> = BTreeMap::new();
        for (at, (file, line)) in self.places.iter().filter_map(|&at| Some((at, sources.line(at)?))) {
            let runs = files.entry(file).or_default().lines.entry(line).or_default();
            *runs = count(at).max(*runs);
        }
        for (name, at, body) in &self.functions {
            if let Some((file, line)) = sources.line(*at) {
                files.entry(file).or_default().functions.push((name, line, count(*body)));
            }
        }
        files.iter().map(|(name, file)| file.record(name)).collect()
    }
}

impl File<'_> {
    fn record(&self, name: &str) -> String {
        let mut text = format!("TN:\nSF:{name}\n");
        text.extend(self.functions.iter().map(|(name, line, _)| format!("FN:{line},{name}\n")));
        text.extend(self.functions.iter().map(|(name, _, calls)| format!("FNDA:{calls},{name}\n")));
        let called = self.functions.iter().filter(|function| function.2 > 0).count();
        text += &format!("FNF:{}\nFNH:{called}\n", self.functions.len());
        text.extend(self.lines.iter().map(|(line, runs)| format!("DA:{line},{runs}\n")));
        let run = self.lines.values().filter(|&&runs| runs > 0).count();
        text + &format!("LF:{}\nLH:{run}\nend_of_record\n", self.lines.len())
    }
}
