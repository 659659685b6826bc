//! The variables that awk itself defines. They take the first global slots, in the order of the table below, so
//! that the runtime finds each without a lookup.

use super::slot::Slot;

/// Defines `Special` from rows of a variant, its name in awk, and whether POSIX has it.
macro_rules! specials {
    ($($variant:ident $name:literal $standard:literal,)*) => {
        /// A variable that awk defines. Its discriminant is the index of its global slot.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Special {
            $($variant),*
        }

        impl Special {
            pub const ALL: &[Special] = &[$(Special::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Special::$variant => $name),*
                }
            }

            /// Whether POSIX defines the variable. Under `--posix` and `--traditional` the others are ordinary
            /// variables.
            pub fn is_standard(self) -> bool {
                match self {
                    $(Special::$variant => $standard),*
                }
            }
        }
    };
}

specials! {
    Nr "NR" true,
    Fnr "FNR" true,
    Nf "NF" true,
    Fs "FS" true,
    Rs "RS" true,
    Ofs "OFS" true,
    Ors "ORS" true,
    Subsep "SUBSEP" true,
    Convfmt "CONVFMT" true,
    Ofmt "OFMT" true,
    Rstart "RSTART" true,
    Rlength "RLENGTH" true,
    Filename "FILENAME" true,
    Argc "ARGC" true,
    Argv "ARGV" true,
    Environ "ENVIRON" true,
    Rt "RT" false,
    Errno "ERRNO" false,
    Argind "ARGIND" false,
    Ignorecase "IGNORECASE" false,
    Fpat "FPAT" false,
    Fieldwidths "FIELDWIDTHS" false,
    Procinfo "PROCINFO" false,
    Symtab "SYMTAB" false,
    Functab "FUNCTAB" false,
    Binmode "BINMODE" false,
    Lint "LINT" false,
    Prec "PREC" false,
    Roundmode "ROUNDMODE" false,
    Textdomain "TEXTDOMAIN" false,
}

// `Program::specials_used` has one bit for each variable.
const _: () = assert!(Special::ALL.len() <= u64::BITS as usize);

impl Special {
    #[inline(always)]
    pub const fn slot(self) -> Slot {
        Slot::global(self as usize)
    }

    /// The special variable that `slot` holds, if any.
    pub fn in_slot(slot: Slot) -> Option<Special> {
        if slot.is_local() { None } else { Special::ALL.get(slot.index()).copied() }
    }
}
