//! The built-in functions: their names and how many arguments they take.

use crate::config::Language;

macro_rules! builtins {
    ($($variant:ident $name:literal $least:literal $most:tt $standard:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin {
            $($variant),*
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$variant),*];

            pub fn named(name: &[u8]) -> Option<Builtin> {
                match str::from_utf8(name).ok()? {
                    $($name => Some(Builtin::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $name),*
                }
            }

            fn arity(self) -> (usize, usize) {
                match self {
                    $(Builtin::$variant => ($least, $most)),*
                }
            }

            /// Whether POSIX has it.
            pub fn is_standard(self) -> bool {
                match self {
                    $(Builtin::$variant => $standard),*
                }
            }
        }
    };
}

const ANY: usize = usize::MAX;

builtins! {
    And "and" 2 ANY false;
    Asort "asort" 1 3 false;
    Asorti "asorti" 1 3 false;
    Atan2 "atan2" 2 2 true;
    Close "close" 1 2 true;
    Compl "compl" 1 1 false;
    Cos "cos" 1 1 true;
    Exp "exp" 1 1 true;
    Fflush "fflush" 0 1 true;
    Gensub "gensub" 3 4 false;
    Gsub "gsub" 2 3 true;
    Index "index" 2 2 true;
    Int "int" 1 1 true;
    Isarray "isarray" 1 1 false;
    Length "length" 0 1 true;
    Log "log" 1 1 true;
    Lshift "lshift" 2 2 false;
    Match "match" 2 3 true;
    Mkbool "mkbool" 1 1 false;
    Mktime "mktime" 1 2 false;
    Or "or" 2 ANY false;
    Patsplit "patsplit" 2 4 false;
    Rand "rand" 0 0 true;
    Rshift "rshift" 2 2 false;
    Sin "sin" 1 1 true;
    Split "split" 2 4 true;
    Sprintf "sprintf" 1 ANY true;
    Sqrt "sqrt" 1 1 true;
    Srand "srand" 0 1 true;
    Strftime "strftime" 0 3 false;
    Strtonum "strtonum" 1 1 false;
    Sub "sub" 2 3 true;
    Substr "substr" 2 3 true;
    System "system" 1 1 true;
    Systime "systime" 0 0 false;
    Tolower "tolower" 1 1 true;
    Toupper "toupper" 1 1 true;
    Typeof "typeof" 1 1 false;
    Xor "xor" 2 ANY false;
}

impl Builtin {
    pub fn check_arity(self, count: usize, language: Language) -> Result<(), String> {
        let (least, mut most) = self.arity();
        most -=
            usize::from(language != Language::Gawk && matches!(self, Builtin::Close | Builtin::Match | Builtin::Split));
        check_count(self.name(), count, least, most)
    }

    /// Whether the argument at this index is an array.
    pub fn takes_array(self, index: usize) -> bool {
        matches!(
            (self, index),
            (Builtin::Split | Builtin::Patsplit, 1 | 3)
                | (Builtin::Match, 2)
                | (Builtin::Asort | Builtin::Asorti, 0 | 1)
        )
    }

    /// Whether its argument may be a scalar or an array.
    pub fn takes_anything(self) -> bool {
        matches!(self, Builtin::Length | Builtin::Isarray | Builtin::Typeof)
    }
}

pub(super) fn check_count(name: &str, count: usize, least: usize, most: usize) -> Result<(), String> {
    let expected = match (least, most) {
        _ if (least..=most).contains(&count) => return Ok(()),
        (1, 1) => "1 argument".into(),
        (_, ANY) => format!("{least} or more arguments"),
        _ if least == most => format!("{least} arguments"),
        _ => format!("{least} to {most} arguments"),
    };
    Err(format!("`{name}` takes {expected}, not {count}"))
}
