//! The extensions that `@load` turns on, and their variables. Their functions are in the table in `functions`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Filefuncs,
    Fnmatch,
    /// Its functions are gawk's own, and so it is always on, except under `--posix` and `--traditional`.
    Gettext,
    Inplace,
    Intdiv,
    Json,
    /// rawk's own functions. Like `Gettext`, it is always on, except under `--posix` and `--traditional`.
    Library,
    Ordchr,
    Readdir,
    Readfile,
    Rwarray,
    Time,
}

const NAMES: [(&str, Extension); 10] = [
    ("filefuncs", Extension::Filefuncs),
    ("fnmatch", Extension::Fnmatch),
    ("inplace", Extension::Inplace),
    ("intdiv", Extension::Intdiv),
    ("json", Extension::Json),
    ("ordchr", Extension::Ordchr),
    ("readdir", Extension::Readdir),
    ("readfile", Extension::Readfile),
    ("rwarray", Extension::Rwarray),
    ("time", Extension::Time),
];

/// The flags of `fts`, with gawk's values.
pub const FTS_FLAGS: [(&str, u32); 7] = [
    ("FTS_COMFOLLOW", 1),
    ("FTS_LOGICAL", 2),
    ("FTS_NOCHDIR", 4),
    ("FTS_PHYSICAL", 16),
    ("FTS_SEEDOT", 32),
    ("FTS_XDEV", 64),
    ("FTS_SKIP", 512),
];

impl Extension {
    /// The name may be the path of gawk's library file. The error says what there is instead.
    pub fn named(path: &[u8]) -> Result<Extension, String> {
        let path = crate::value::lossy(path);
        let name = path.rsplit('/').next().unwrap_or_default().trim_end_matches(".so");
        let refusal = || {
            let known = NAMES.map(|(name, _)| name).join(", ");
            format!("rawk cannot load the extension {name:?}, or any other that is written in C; it has {known}")
        };
        NAMES.iter().find(|known| known.0 == name).map(|known| known.1).ok_or_else(refusal)
    }

    /// The name that `@load` takes. `None` for the extension that is always on.
    pub fn name(self) -> Option<&'static str> {
        NAMES.iter().find(|known| known.1 == self).map(|known| known.0)
    }

    /// Whether the extension can replace the reading of input files.
    pub fn reads_input(self) -> bool {
        use Extension::*;
        match self {
            Readdir | Readfile => true,
            Filefuncs | Fnmatch | Gettext | Inplace | Intdiv | Json | Library | Ordchr | Rwarray | Time => false,
        }
    }

    /// The variables that the extension defines.
    pub fn variables(self) -> Vec<&'static str> {
        match self {
            Extension::Filefuncs => FTS_FLAGS.map(|flag| flag.0).into(),
            Extension::Fnmatch => vec!["FNM", "FNM_NOMATCH"],
            _ => Vec::new(),
        }
    }
}

/// What `@include "json_compat"` stands for: the names that the functions had before namespaces.
pub const JSON_COMPAT: &str = "@load \"json\"
function json_fromJSON(text, array) { return json::from_json(text, array) }
function json_toJSON(array, as_lists) { return json::to_json(array, as_lists) }
";
