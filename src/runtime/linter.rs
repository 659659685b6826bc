//! How strict the checks of `--lint` and LINT are, and what they have said.

use super::stop::{Fallible, fail};
use crate::config::Settings;
use crate::value::{Converter, Value};
use foldhash::HashSet;

/// How many findings are said. Each is said once.
const MAX_FINDINGS: usize = 1000;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Strictness {
    #[default]
    Off,
    /// Only what is invalid, and not what is merely unset.
    Invalid,
    Warn,
    Fatal,
}

impl Strictness {
    /// What a value of LINT asks for.
    pub fn of(value: &Value, convert: &Converter) -> Strictness {
        match value.bytes() {
            b"fatal" => Strictness::Fatal,
            b"invalid" => Strictness::Invalid,
            _ if convert.truth(value) => Strictness::Warn,
            _ => Strictness::Off,
        }
    }
}

#[derive(Default)]
pub struct Linter {
    pub strictness: Strictness,
    said: HashSet<String>,
}

impl Linter {
    pub fn new(settings: &Settings, convert: &Converter) -> Linter {
        let strictness = settings.lint.as_ref().map(|kind| Strictness::of(&Value::input(kind), convert));
        Linter { strictness: strictness.unwrap_or_default(), said: HashSet::default() }
    }

    /// Returns the finding if it is to be said.
    pub fn judge(&mut self, finding: String) -> Fallible<Option<String>> {
        if self.strictness == Strictness::Fatal {
            return fail(finding);
        }
        Ok((self.said.len() < MAX_FINDINGS && self.said.insert(finding.clone())).then_some(finding))
    }
}
