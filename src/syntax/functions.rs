//! The table of every function that rawk provides: the built-in ones, and those of extensions.
//!
//! One row describes a function to the parser, the code generator, the analyses, the sandbox and the manual. No column
//! has a default, and the runtime dispatches by exhaustive matches, so a new row does not compile until it is complete
//! and has an implementation.
//!
//! A [`Builtin`]'s name is a keyword. An [`External`]'s name is an ordinary one, which is found only if its extension
//! is loaded and the program defines no function of that name.

use super::extension::Extension;
use crate::config::Language;
use std::ops::RangeInclusive;

/// What a function does with one argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    /// Reads a scalar.
    Scalar,
    /// Inspects a scalar or an array, and leaves an untyped variable untyped.
    Any,
    /// Reads and assigns an lvalue.
    Assigned,
    /// Reads an array.
    ArrayIn,
    /// Replaces all of an array's elements.
    ArrayOut,
    /// Reads an array and then replaces its elements, unless the call has an `ArrayOut` for the result.
    ArrayInOut,
}

impl Parameter {
    pub fn is_array(self) -> bool {
        match self {
            Parameter::ArrayIn | Parameter::ArrayOut | Parameter::ArrayInOut => true,
            Parameter::Scalar | Parameter::Any | Parameter::Assigned => false,
        }
    }

    pub fn is_written(self) -> bool {
        match self {
            Parameter::Assigned | Parameter::ArrayOut | Parameter::ArrayInOut => true,
            Parameter::Scalar | Parameter::Any | Parameter::ArrayIn => false,
        }
    }
}

/// What a call depends on or changes, besides its arguments. Only a pure call can run in a parallel worker.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// Nothing that differs between a worker and the main VM.
    Pure,
    /// Pure with at least this many arguments. With fewer, it reads the clock or PROCINFO.
    PureWith(usize),
    /// Pure, except that it changes the current record.
    EditsRecord,
    /// Pure, except that a failure sets ERRNO. A worker then bails out, if the program can see that.
    SetsErrno,
    /// State such as the random seed, open files or ERRNO, or an awk function that it calls.
    Impure,
}

/// What `--sandbox` does about a function.
#[derive(Clone, Copy, PartialEq)]
pub enum Sandbox {
    Allowed,
    /// The implementation refuses arguments or settings that name a file.
    Restricted,
    /// A call is an error, and so is loading the function's extension.
    Denied,
}

/// Which programs have a function.
#[derive(Clone, Copy, PartialEq)]
pub enum Availability {
    Posix,
    /// POSIX has the function, but its last parameter is gawk's.
    PosixButLast,
    Gawk,
    Loaded(Extension),
}

pub struct Signature {
    pub name: &'static str,
    pub availability: Availability,
    arity: RangeInclusive<usize>,
    /// Any later parameters are scalars.
    parameters: &'static [Parameter],
    effect: Effect,
    pub sandbox: Sandbox,
}

/// The name of the function that `_"text"` calls. No program can write it.
pub const TRANSLATE: &str = "_\"";

/// The name of the function that `delete @"name"` calls. No program can write it either.
pub const DELETE_COLUMN: &str = "delete @";

/// The name of the function that reads `$0` where a table's row is stored or printed.
const STORED_ROW: &str = "stored $0";

const MANY: usize = usize::MAX;

/// Defines each enum, with its `ALL`, `signature` and `named`, from one row for each variant.
macro_rules! functions {
    ($($(#[$doc:meta])* $kind:ident {$(
        $variant:ident $name:tt $availability:expr, $arity:expr, $parameters:expr, $effect:expr, $sandbox:expr;
    )*})*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind {
            $($variant),*
        }

        impl $kind {
            pub const ALL: &[$kind] = &[$($kind::$variant),*];

            /// The function with exactly this name, whether or not a program has it.
            pub fn named(name: &[u8]) -> Option<$kind> {
                match str::from_utf8(name).ok()? {
                    $($name => Some($kind::$variant),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn signature(self) -> Signature {
                #[allow(unused_imports)]
                use {Availability::*, Effect::*, Extension::*, Parameter::*, Sandbox::*};
                match self {
                    $($kind::$variant => Signature {
                        name: $name,
                        availability: $availability,
                        arity: $arity,
                        parameters: &$parameters,
                        effect: $effect,
                        sandbox: $sandbox,
                    }),*
                }
            }
        }
    )*};
}

functions! {
    /// A function that is part of the language.
    Builtin {
        And       "and"       Gawk,          2..=MANY,  [],                                    Pure,         Allowed;
        Asort     "asort"     Gawk,          1..=3,     [ArrayInOut, ArrayOut],                Impure,       Allowed;
        Asorti    "asorti"    Gawk,          1..=3,     [ArrayInOut, ArrayOut],                Impure,       Allowed;
        Atan2     "atan2"     Posix,         2..=2,     [],                                    Pure,         Allowed;
        Close     "close"     PosixButLast,  1..=2,     [],                                    Impure,       Allowed;
        Compl     "compl"     Gawk,          1..=1,     [],                                    Pure,         Allowed;
        Cos       "cos"       Posix,         1..=1,     [],                                    Pure,         Allowed;
        Exp       "exp"       Posix,         1..=1,     [],                                    Pure,         Allowed;
        Fflush    "fflush"    Posix,         0..=1,     [],                                    Impure,       Allowed;
        Gensub    "gensub"    Gawk,          3..=4,     [],                                    Pure,         Allowed;
        Gsub      "gsub"      Posix,         2..=3,     [Scalar, Scalar, Assigned],            Pure,         Allowed;
        Index     "index"     Posix,         2..=2,     [],                                    Pure,         Allowed;
        Int       "int"       Posix,         1..=1,     [],                                    Pure,         Allowed;
        Isarray   "isarray"   Gawk,          1..=1,     [Any],                                 Pure,         Allowed;
        Length    "length"    Posix,         0..=1,     [Any],                                 Pure,         Allowed;
        Log       "log"       Posix,         1..=1,     [],                                    Pure,         Allowed;
        Lshift    "lshift"    Gawk,          2..=2,     [],                                    Pure,         Allowed;
        Match     "match"     PosixButLast,  2..=3,     [Scalar, Scalar, ArrayOut],            Pure,         Allowed;
        Mkbool    "mkbool"    Gawk,          1..=1,     [],                                    Pure,         Allowed;
        Mktime    "mktime"    Gawk,          1..=2,     [],                                    Pure,         Restricted;
        Or        "or"        Gawk,          2..=MANY,  [],                                    Pure,         Allowed;
        Patsplit  "patsplit"  Gawk,          2..=4,     [Scalar, ArrayOut, Scalar, ArrayOut],  Pure,         Allowed;
        Rand      "rand"      Posix,         0..=0,     [],                                    Impure,       Allowed;
        Rshift    "rshift"    Gawk,          2..=2,     [],                                    Pure,         Allowed;
        Sin       "sin"       Posix,         1..=1,     [],                                    Pure,         Allowed;
        Split     "split"     PosixButLast,  2..=4,     [Scalar, ArrayOut, Scalar, ArrayOut],  Pure,         Allowed;
        Sprintf   "sprintf"   Posix,         1..=MANY,  [],                                    Pure,         Allowed;
        Sqrt      "sqrt"      Posix,         1..=1,     [],                                    Pure,         Allowed;
        Srand     "srand"     Posix,         0..=1,     [],                                    Impure,       Allowed;
        Strftime  "strftime"  Gawk,          0..=3,     [],                                    PureWith(2),  Restricted;
        Strtonum  "strtonum"  Gawk,          1..=1,     [],                                    Pure,         Allowed;
        Sub       "sub"       Posix,         2..=3,     [Scalar, Scalar, Assigned],            Pure,         Allowed;
        Substr    "substr"    Posix,         2..=3,     [],                                    Pure,         Allowed;
        System    "system"    Posix,         1..=1,     [],                                    Impure,       Denied;
        Systime   "systime"   Gawk,          0..=0,     [],                                    Impure,       Allowed;
        Tolower   "tolower"   Posix,         1..=1,     [],                                    Pure,         Allowed;
        Toupper   "toupper"   Posix,         1..=1,     [],                                    Pure,         Allowed;
        // It shows whether earlier records have fixed a variable's type, which a worker does not know.
        Typeof    "typeof"    Gawk,          1..=1,     [Any],                                 Impure,       Allowed;
        Xor       "xor"       Gawk,          2..=MANY,  [],                                    Pure,         Allowed;
    }

    /// A function of an extension.
    External {
        Chdir           "chdir"            Loaded(Filefuncs),  1..=1,  [],                           Impure,  Denied;
        Fts             "fts"              Loaded(Filefuncs),  3..=3,  [ArrayIn, Scalar, ArrayOut],  Impure,  Denied;
        Stat            "stat"             Loaded(Filefuncs),  2..=3,  [Scalar, ArrayOut],           Impure,  Denied;
        Statvfs         "statvfs"          Loaded(Filefuncs),  2..=2,  [Scalar, ArrayOut],           Impure,  Denied;
        Fnmatch         "fnmatch"          Loaded(Fnmatch),    3..=3,  [],                           Pure,    Allowed;
        Bindtextdomain  "bindtextdomain"   Loaded(Gettext),    1..=2,  [],                           Impure,  Restricted;
        Dcgettext       "dcgettext"        Loaded(Gettext),    1..=3,  [],                           Impure,  Restricted;
        Dcngettext      "dcngettext"       Loaded(Gettext),    3..=5,  [],                           Impure,  Restricted;
        Translate       TRANSLATE          Loaded(Gettext),    1..=1,  [],                           Impure,  Restricted;
        BeginEdit       "inplace::begin"   Loaded(Inplace),    2..=2,  [],                           Impure,  Denied;
        EndEdit         "inplace::end"     Loaded(Inplace),    2..=2,  [],                           Impure,  Denied;
        Intdiv          "intdiv"           Loaded(Intdiv),     3..=3,  [Scalar, Scalar, ArrayOut],   Pure,    Allowed;
        FromJson        "json::from_json"  Loaded(Json),       2..=2,  [Scalar, ArrayOut],           SetsErrno,  Allowed;
        ToJson          "json::to_json"    Loaded(Json),       1..=2,  [ArrayIn],                    SetsErrno,  Allowed;
        DeleteColumn    DELETE_COLUMN      Loaded(Library),    1..=1,  [],                           EditsRecord,  Allowed;
        StoredRow       STORED_ROW         Loaded(Library),    0..=0,  [],                           Pure,    Allowed;
        Rename          "rename"           Loaded(Library),    2..=2,  [],                           EditsRecord,  Allowed;
        Count           "count"            Loaded(Library),    1..=1,  [Any],                        Pure,    Allowed;
        Abs             "abs"              Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Floor           "floor"            Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Ceil            "ceil"             Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Round           "round"            Loaded(Library),    1..=2,  [],                           Pure,    Allowed;
        Min             "min"              Loaded(Library),    2..=MANY, [],                          Pure,    Allowed;
        Max             "max"              Loaded(Library),    2..=MANY, [],                          Pure,    Allowed;
        Median          "median"           Loaded(Library),    1..=1,  [ArrayIn],                    Pure,    Allowed;
        Percentile      "percentile"       Loaded(Library),    2..=2,  [ArrayIn],                    Pure,    Allowed;
        Join            "join"             Loaded(Library),    2..=2,  [ArrayIn],                    Pure,    Allowed;
        Trim            "trim"             Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        StartsWith      "starts_with"      Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        EndsWith        "ends_with"        Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        Replace         "replace"          Loaded(Library),    3..=3,  [],                           Pure,    Allowed;
        UrlDecode       "url_decode"       Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        UrlEncode       "url_encode"       Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Base64Decode    "base64_decode"    Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Base64Encode    "base64_encode"    Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Sha256          "sha256"           Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        Md5             "md5"              Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        ShellQuote      "shell_quote"      Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        InCidr          "in_cidr"          Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        ParseTime       "parse_time"       Loaded(Library),    1..=3,  [],                           Pure,    Restricted;
        FormatTime      "format_time"      Loaded(Library),    1..=3,  [],                           Pure,    Restricted;
        // The compiler calls these for JSON input. Their names have spaces, so that no program can write them.
        CountMember     "count @"          Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        InMember        "in @"             Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        MemberAsArray   "for @"            Loaded(Library),    1..=2,  [],                           Pure,    Allowed;
        MatchBoolean    "match boolean"    Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        ObjectAsInput   "object as input"  Loaded(Library),    1..=1,  [],                           Pure,    Allowed;
        WarnIfUnset     "warn if unset"    Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        WarnIfBoolean   "warn if boolean"  Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        WarnIfContainer "warn if array"    Loaded(Library),    2..=2,  [],                           Pure,    Allowed;
        WarnIfInvalidLine "warn if invalid" Loaded(Library),   0..=0,  [],                           Pure,    Allowed;
        // The compiler calls this before it removes elements from a parameter that may be SYMTAB.
        WarnIfSymtab    "warn if SYMTAB"   Loaded(Library),    2..=2,  [Any],                        Pure,    Allowed;
        // The compiler calls this for the element in `typeof(a[k])`. No worker gets that far.
        InspectElement  "inspect element"  Loaded(Library),    2..=2,  [Scalar, ArrayIn],            Pure,    Allowed;
        Chr             "chr"              Loaded(Ordchr),     1..=1,  [],                           Pure,    Allowed;
        Ord             "ord"              Loaded(Ordchr),     1..=1,  [],                           Pure,    Allowed;
        Readfile        "readfile"         Loaded(Readfile),   1..=1,  [],                           Impure,  Denied;
        Reada           "reada"            Loaded(Rwarray),    2..=2,  [Scalar, ArrayOut],           Impure,  Denied;
        Readall         "readall"          Loaded(Rwarray),    1..=1,  [],                           Impure,  Denied;
        Writea          "writea"           Loaded(Rwarray),    2..=2,  [Scalar, ArrayIn],            Impure,  Denied;
        Writeall        "writeall"         Loaded(Rwarray),    1..=1,  [],                           Impure,  Denied;
        Gettimeofday    "gettimeofday"     Loaded(Time),       0..=0,  [],                           Impure,  Allowed;
        Sleep           "sleep"            Loaded(Time),       1..=1,  [],                           Impure,  Allowed;
        Strptime        "strptime"         Loaded(Time),       2..=2,  [],                           Pure,    Restricted;
    }
}

impl Signature {
    /// What a call with `count` arguments does with the one at `index`.
    pub fn parameter(&self, index: usize, count: usize) -> Parameter {
        let given = &self.parameters[..count.min(self.parameters.len())];
        match given.get(index) {
            Some(Parameter::ArrayInOut) if given.contains(&Parameter::ArrayOut) => Parameter::ArrayIn,
            Some(&parameter) => parameter,
            None => Parameter::Scalar,
        }
    }

    /// Whether some call of the function changes one of its arguments.
    pub fn writes_an_argument(&self) -> bool {
        self.parameters.iter().any(|parameter| parameter.is_written())
    }

    pub fn edits_record(&self) -> bool {
        self.effect == Effect::EditsRecord
    }

    /// Whether the function sets ERRNO when it fails, though it is otherwise pure.
    pub fn sets_only_errno(&self) -> bool {
        self.effect == Effect::SetsErrno
    }

    /// Whether a call with `count` arguments uses nothing but them and the current record.
    pub fn is_pure(&self, count: usize) -> bool {
        match self.effect {
            Effect::Pure | Effect::EditsRecord | Effect::SetsErrno => true,
            Effect::PureWith(least) => count >= least,
            Effect::Impure => false,
        }
    }

    /// Checks the number of a call's arguments. The error is the message to show.
    pub fn check_arity(&self, count: usize, language: Language) -> Result<(), String> {
        let (least, mut most) = (*self.arity.start(), *self.arity.end());
        if self.availability == Availability::PosixButLast && language != Language::Gawk {
            most -= 1;
        }
        if (least..=most).contains(&count) {
            return Ok(());
        }
        let expected = match (least, most) {
            (1, 1) => "1 argument".into(),
            (_, MANY) => format!("{least} or more arguments"),
            _ if least == most => format!("{least} arguments"),
            _ => format!("{least} to {most} arguments"),
        };
        Err(format!("`{}` takes {expected}, not {count}", self.name))
    }
}

impl Builtin {
    pub fn name(self) -> &'static str {
        self.signature().name
    }

    /// Whether POSIX has the function.
    pub fn is_standard(self) -> bool {
        matches!(self.signature().availability, Availability::Posix | Availability::PosixButLast)
    }
}

impl External {
    pub fn extension(self) -> Option<Extension> {
        match self.signature().availability {
            Availability::Loaded(extension) => Some(extension),
            Availability::Posix | Availability::PosixButLast | Availability::Gawk => None,
        }
    }

    /// Whether a program that has loaded these extensions has the function.
    pub fn is_available(self, loaded: &[Extension]) -> bool {
        self.extension().is_some_and(|extension| loaded.contains(&extension))
    }

    /// The function that a call of `name` reaches, if the program defines none of that name.
    pub fn resolve(name: &str, loaded: &[Extension]) -> Option<External> {
        // These need no `@load`, and so can be called from any namespace, as built-in functions can.
        let in_any_namespace = || {
            let function = External::named(name.rsplit("::").next()?.as_bytes())?;
            matches!(function.extension(), Some(Extension::Gettext | Extension::Library)).then_some(function)
        };
        // A name with a space is the compiler's own, and an indirect call must not reach it.
        if name.contains(' ') {
            return None;
        }
        let function = External::named(name.as_bytes()).or_else(in_any_namespace)?;
        function.is_available(loaded).then_some(function)
    }
}

/// Whether the sandbox refuses to load an extension, because it reads or writes files.
pub fn is_denied_in_sandbox(extension: Extension) -> bool {
    let is_denied = |function: &External| {
        function.extension() == Some(extension) && function.signature().sandbox == Sandbox::Denied
    };
    extension.reads_input() || External::ALL.iter().any(is_denied)
}
