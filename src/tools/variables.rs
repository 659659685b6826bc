//! Finds the variables that are read and never set, or set and never read.

use super::usage::{Mention, Use, mentions};
use crate::bytecode::Special;
use crate::syntax::ast::{ExprKind, Item};
use crate::syntax::{Diagnostic, Phase, Session, did_you_mean, nearest};
use foldhash::HashMap;

/// Whether other files may set and read a program's variables.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// A function is never called, or never defined.
    Part,
}

struct Variables<'v> {
    mentions: HashMap<&'v str, Vec<Mention>>,
    built_in: Vec<&'v str>,
    /// Those that are a whole pattern, where BEGIN or END could stand.
    patterns: Vec<&'v str>,
    /// Those that the command line sets.
    given: &'v [&'v str],
    extent: Extent,
}

pub fn check(items: &[Item], session: &Session, given: &[&str], extent: Extent) -> Vec<Diagnostic> {
    let of_extensions = session.extensions.iter().flat_map(|extension| extension.variables());
    let specials = Special::ALL.iter().map(|special| special.name());
    let built_in = specials.chain(of_extensions).chain(["FIELDS", "INPLACE_SUFFIX"]).collect();
    let patterns = bare_patterns(items, session);
    let mut variables = Variables { mentions: HashMap::default(), built_in, patterns, given, extent };
    for mention in items.iter().flat_map(mentions) {
        variables.mentions.entry(session.interner.name(mention.name)).or_default().push(mention);
    }
    if variables.mentions.contains_key("SYMTAB") {
        return Vec::new();
    }
    variables.mentions.keys().filter_map(|name| variables.finding(name)).collect()
}

fn bare_patterns<'s>(items: &[Item], session: &'s Session) -> Vec<&'s str> {
    let names = items.iter().flat_map(Item::patterns).filter_map(|pattern| match pattern.kind {
        ExprKind::Variable(name) => Some(session.interner.name(name)),
        _ => None,
    });
    names.collect()
}

impl Variables<'_> {
    fn is_set(&self, name: &str) -> bool {
        self.given.contains(&name) || self.mentions[name].iter().any(|it| !matches!(it.how, Use::Read | Use::Test))
    }

    fn is_read(&self, name: &str) -> bool {
        self.mentions[name].iter().any(|mention| mention.how != Use::Write)
    }

    /// The name that this one may be a slip for: a built-in one, or one that has what this lacks.
    fn twin(&self, name: &str) -> Option<&str> {
        let complements = self.mentions.keys().filter(|other| self.is_set(other) != self.is_set(name));
        nearest(name, complements.chain(&self.built_in).copied())
    }

    /// The keyword that a pattern like `begin` was meant to be.
    fn phase_meant(&self, name: &str) -> Option<&'static str> {
        let keywords = Phase::ALL.into_iter().filter(|&phase| phase != Phase::Main).map(Phase::name);
        nearest(name, keywords).filter(|_| self.patterns.contains(&name) && !self.is_set(name))
    }

    /// An option is tested before it is used. What a library's functions give back has a capital, by custom.
    fn may_be_meant(&self, name: &str) -> bool {
        let is_option = self.mentions[name].iter().any(|mention| mention.how == Use::Test);
        let is_result = self.is_set(name) && name.starts_with(char::is_uppercase);
        self.extent == Extent::Part || is_option || is_result
    }

    fn finding(&self, name: &str) -> Option<Diagnostic> {
        let problem = match (self.is_set(name), self.is_read(name)) {
            _ if self.built_in.contains(&name) || name.starts_with("inplace::") => return None,
            (false, _) => "is read but never set",
            (true, false) => "is set but never read",
            (true, true) => return None,
        };
        let phase = self.phase_meant(name);
        let twin = phase.or_else(|| self.twin(name));
        // Of two spellings, the one that is only read gets the message.
        if self.is_set(name) && twin.is_some_and(|twin| !self.built_in.contains(&twin) && self.finding(twin).is_some())
        {
            return None;
        }
        let is_likely_slip = phase.is_some() || (twin.is_some() && name.len() > 3);
        let message = format!("`{name}` {problem}{}", did_you_mean(twin));
        (is_likely_slip || !self.may_be_meant(name)).then(|| Diagnostic::new(self.mentions[name][0].at, message))
    }
}
