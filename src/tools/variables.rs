//! The part of `--check` that finds global variables which are read but never set, or set but never read.
//!
//! Such a variable is often a misspelling, so a finding suggests a similar name that has what this one lacks. A
//! variable that may be deliberate, such as an option for `-v`, is reported only if there is such a name.

use super::usage::{UseKind, mentions};
use crate::bytecode::Special;
use crate::syntax::ast::{ExprKind, Item};
use crate::syntax::{Diagnostic, NameIndex, Phase, Position, Session, did_you_mean, nearest};
use foldhash::HashMap;

/// The shortest name that counts as misspelt for being close to another. Shorter names are often close by chance.
const MIN_MISSPELT_LEN: usize = 4;

/// Whether other files may set and read a program's variables.
#[derive(Clone, Copy, PartialEq)]
pub enum Completeness {
    /// Every function is both defined and called.
    WholeProgram,
    /// A function is never called, or never defined, so the text is likely a library or to need one.
    Fragment,
}

/// How the whole program uses one global variable.
#[derive(Default)]
struct GlobalUsage {
    first_mention: Position,
    /// True if the program or the command line may set it.
    is_set: bool,
    is_read: bool,
    /// True if it is tested for having a value, as an option from `-v` is.
    is_tested: bool,
    /// True if it is a whole pattern, where BEGIN or END could stand.
    is_pattern: bool,
}

struct VariableChecker<'v> {
    globals: HashMap<&'v str, GlobalUsage>,
    built_in: Vec<&'v str>,
    /// The suggestions for a variable that is never set: the set and the built-in variables.
    set_names: NameIndex,
    /// The suggestions for a variable that is never read: the never-set and the built-in variables.
    unset_names: NameIndex,
    completeness: Completeness,
}

/// Returns the findings in no particular order. Variables that the command line assigns count as set.
pub fn check(
    items: &[Item],
    session: &Session,
    assigned_on_command_line: &[&str],
    completeness: Completeness,
) -> Vec<Diagnostic> {
    let globals = global_usage(items, session, assigned_on_command_line);
    // Through SYMTAB, a program can set and read any variable.
    if globals.contains_key("SYMTAB") {
        return Vec::new();
    }
    let mut built_in = vec!["FIELDS", "INPLACE_SUFFIX"];
    built_in.extend(Special::ALL.iter().map(|special| special.name()));
    built_in.extend(session.extensions.iter().flat_map(|extension| extension.variables()));
    let index = |is_set: bool| {
        let names = globals.iter().filter(|(_, usage)| usage.is_set == is_set).map(|(name, _)| name);
        NameIndex::new(names.chain(&built_in).copied())
    };
    let checker =
        VariableChecker { set_names: index(true), unset_names: index(false), globals, built_in, completeness };
    checker.globals.keys().filter_map(|name| checker.finding(name)).collect()
}

fn global_usage<'s>(
    items: &[Item],
    session: &'s Session,
    assigned_on_command_line: &[&str],
) -> HashMap<&'s str, GlobalUsage> {
    let mut globals: HashMap<&str, GlobalUsage> = HashMap::default();
    for mention in items.iter().flat_map(mentions) {
        let unused = GlobalUsage { first_mention: mention.at, ..GlobalUsage::default() };
        let usage = globals.entry(session.interner.name(mention.name)).or_insert(unused);
        usage.is_set |= !matches!(mention.kind, UseKind::Read | UseKind::Test);
        usage.is_read |= mention.kind != UseKind::Write;
        usage.is_tested |= mention.kind == UseKind::Test;
    }
    for &name in assigned_on_command_line {
        if let Some(usage) = globals.get_mut(name) {
            usage.is_set = true;
        }
    }
    for pattern in items.iter().flat_map(Item::patterns) {
        if let ExprKind::Variable(name) = pattern.kind
            && let Some(usage) = globals.get_mut(session.interner.name(name))
        {
            usage.is_pattern = true;
        }
    }
    globals
}

/// The keyword that a pattern like `begin` was meant to be.
fn misspelt_phase(name: &str, usage: &GlobalUsage) -> Option<&'static str> {
    if usage.is_set || !usage.is_pattern {
        return None;
    }
    let keywords = Phase::ALL.into_iter().filter(|&phase| phase != Phase::Main).map(Phase::name);
    nearest(name, keywords)
}

impl VariableChecker<'_> {
    /// True if the variable may be an option for `-v`, or be shared with another file. By custom, a variable in
    /// which a library returns a result starts with a capital.
    fn may_be_deliberate(&self, name: &str, usage: &GlobalUsage) -> bool {
        let is_library_result = usage.is_set && name.starts_with(char::is_uppercase);
        self.completeness == Completeness::Fragment || usage.is_tested || is_library_result
    }

    fn finding(&self, name: &str) -> Option<Diagnostic> {
        if self.built_in.contains(&name) || name.starts_with("inplace::") {
            return None;
        }
        let usage = &self.globals[name];
        let (problem, candidates) = match (usage.is_set, usage.is_read) {
            (false, _) => ("is read but never set", &self.set_names),
            (true, false) => ("is set but never read", &self.unset_names),
            (true, true) => return None,
        };
        let phase = misspelt_phase(name, usage);
        let suggestion = phase.or_else(|| candidates.nearest(name));
        // Of two spellings, only the one that is read is reported.
        if usage.is_set && suggestion.is_some_and(|other| self.finding(other).is_some()) {
            return None;
        }
        let is_likely_misspelt = phase.is_some() || (suggestion.is_some() && name.len() >= MIN_MISSPELT_LEN);
        if !is_likely_misspelt && self.may_be_deliberate(name, usage) {
            return None;
        }
        Some(Diagnostic::new(usage.first_mention, format!("`{name}` {problem}{}", did_you_mean(suggestion))))
    }
}
