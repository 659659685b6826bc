//! The extensions that `@load` turns on, and their functions. Until then, the names are the program's own.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Json,
}

impl Extension {
    pub fn named(name: &[u8]) -> Option<Extension> {
        match name.strip_suffix(b".so").unwrap_or(name) {
            b"json" => Some(Extension::Json),
            _ => None,
        }
    }
}

/// A function of an extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum External {
    FromJson,
    ToJson,
}

pub struct Signature {
    pub function: External,
    pub extension: Extension,
    pub name: &'static str,
    least: usize,
    most: usize,
    /// Which argument is an array.
    pub array: Option<usize>,
}

#[rustfmt::skip]
const SIGNATURES: [Signature; 2] = [
    Signature { function: External::FromJson, extension: Extension::Json, name: "json::from_json", least: 2, most: 2, array: Some(1) },
    Signature { function: External::ToJson, extension: Extension::Json, name: "json::to_json", least: 1, most: 2, array: Some(0) },
];

impl Signature {
    pub fn all_of(loaded: &[Extension]) -> impl Iterator<Item = &'static Signature> {
        SIGNATURES.iter().filter(|signature| loaded.contains(&signature.extension))
    }

    pub fn named(name: &str, loaded: &[Extension]) -> Option<&'static Signature> {
        Signature::all_of(loaded).find(|signature| signature.name == name)
    }

    pub fn check_arity(&self, count: usize) -> Result<(), String> {
        super::builtin::check_count(self.name, count, self.least, self.most)
    }
}

/// What `@include "json_compat"` stands for: the names that the functions had before namespaces.
pub const JSON_COMPAT: &str = "@load \"json\"
function json_fromJSON(text, array) { return json::from_json(text, array) }
function json_toJSON(array, as_lists) { return json::to_json(array, as_lists) }
";
