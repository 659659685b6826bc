//! The extensions that `@load` turns on, and their functions. Until then, the names are the program's own.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Filefuncs,
    Fnmatch,
    /// Its functions are gawk's own, and so it is always on, except under `--posix` and `--traditional`.
    Gettext,
    Inplace,
    Intdiv,
    Json,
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

    /// The name of the extension that has a function.
    pub fn providing(function: &str) -> Option<&'static str> {
        SIGNATURES.iter().find(|signature| signature.name == function)?.extension.name()
    }

    /// What `@load` calls it.
    fn name(self) -> Option<&'static str> {
        NAMES.iter().find(|known| known.1 == self).map(|known| known.0)
    }

    /// Its name, if it reads or writes files.
    pub fn file_user(self) -> Option<&'static str> {
        use Extension::*;
        self.name().filter(|_| matches!(self, Filefuncs | Inplace | Readdir | Readfile | Rwarray))
    }

    /// The variables that it defines.
    pub fn variables(self) -> Vec<&'static str> {
        match self {
            Extension::Filefuncs => FTS_FLAGS.map(|flag| flag.0).into(),
            Extension::Fnmatch => vec!["FNM", "FNM_NOMATCH"],
            _ => Vec::new(),
        }
    }
}

pub struct Signature {
    pub function: External,
    pub extension: Extension,
    pub name: &'static str,
    least: usize,
    most: usize,
    /// Which arguments are arrays.
    pub arrays: &'static [usize],
}

/// The function that `_"text"` calls. No program can write its name.
pub const TRANSLATE: &str = "_\"";

macro_rules! externals {
    ($($extension:ident $function:ident $name:tt $least:literal $most:literal $arrays:expr;)*) => {
        /// A function of an extension.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum External {
            $($function),*
        }

        const SIGNATURES: &[Signature] = &[$(Signature {
            function: External::$function,
            extension: Extension::$extension,
            name: $name,
            least: $least,
            most: $most,
            arrays: &$arrays,
        }),*];
    };
}

externals! {
    Filefuncs Chdir "chdir" 1 1 [];
    Filefuncs Fts "fts" 3 3 [0, 2];
    Filefuncs Stat "stat" 2 3 [1];
    Filefuncs Statvfs "statvfs" 2 2 [1];
    Fnmatch Fnmatch "fnmatch" 3 3 [];
    Gettext Bindtextdomain "bindtextdomain" 1 2 [];
    Gettext Dcgettext "dcgettext" 1 3 [];
    Gettext Dcngettext "dcngettext" 3 5 [];
    Gettext Translate TRANSLATE 1 1 [];
    Inplace BeginEdit "inplace::begin" 2 2 [];
    Inplace EndEdit "inplace::end" 2 2 [];
    Intdiv Intdiv "intdiv" 3 3 [2];
    Json FromJson "json::from_json" 2 2 [1];
    Json ToJson "json::to_json" 1 2 [0];
    Ordchr Chr "chr" 1 1 [];
    Ordchr Ord "ord" 1 1 [];
    Readfile Readfile "readfile" 1 1 [];
    Rwarray Reada "reada" 2 2 [1];
    Rwarray Readall "readall" 1 1 [];
    Rwarray Writea "writea" 2 2 [1];
    Rwarray Writeall "writeall" 1 1 [];
    Time Gettimeofday "gettimeofday" 0 0 [];
    Time Sleep "sleep" 1 1 [];
    Time Strptime "strptime" 2 2 [];
}

impl Signature {
    pub fn all_of(loaded: &[Extension]) -> impl Iterator<Item = &'static Signature> {
        SIGNATURES.iter().filter(|signature| loaded.contains(&signature.extension))
    }

    pub fn named(name: &str, loaded: &[Extension]) -> Option<&'static Signature> {
        // gettext's functions are built in, and so can be called from any namespace.
        let is_builtin = |signature: &Signature| {
            signature.extension == Extension::Gettext && name.rsplit("::").next() == Some(signature.name)
        };
        Signature::all_of(loaded).find(|signature| signature.name == name || is_builtin(signature))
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
