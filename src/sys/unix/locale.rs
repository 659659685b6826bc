//! The C library's locale functions: single-byte character sets, number punctuation, collation and time formats.
//!
//! Each category of the locale that the environment names is loaded on first use, and never changes. A call switches
//! only its own thread to that [`Locale`], and switches back, so the process's locale stays as the host program set it.

#![allow(unsafe_code)]

use super::locale_rules::{ByteInfo, NumericRules, requested_locale};
use std::cmp::Ordering;
use std::ffi::{CStr, CString, c_char, c_int};
use std::sync::OnceLock;

unsafe extern "C" {
    fn btowc(byte: c_int) -> u32;
}

/// A locale object from `newlocale`, which is never freed.
pub(super) struct Locale(libc::locale_t);

// SAFETY: a locale object belongs to no thread, and is never freed.
unsafe impl Send for Locale {}
// SAFETY: a locale object is only read after `newlocale` has returned it.
unsafe impl Sync for Locale {}

/// The name that the environment gives the locale for a category like `LC_TIME`. `None` for the C locale.
pub fn name(category: &str) -> Option<String> {
    requested_locale(category).filter(|name| name != "C" && name != "POSIX")
}

impl Locale {
    /// Loads the categories in `mask` from the environment's locale. `None` if that is not installed.
    fn load(mask: c_int) -> Option<Locale> {
        // SAFETY: the name is a C string, and a null base asks for a new object.
        let locale = unsafe { libc::newlocale(mask, c"".as_ptr(), std::ptr::null_mut()) };
        (!locale.is_null()).then_some(Locale(locale))
    }

    /// Like `load`, but also `None` if `category` has the C locale's rules, as it does in `C.UTF-8`.
    fn load_unless_c(category: &str, mask: c_int) -> Option<Locale> {
        if name(category)?.starts_with("C.") { None } else { Locale::load(mask) }
    }

    /// Runs `body` with this locale as the thread's.
    pub(super) fn scoped<T>(&self, body: impl FnOnce() -> T) -> T {
        // SAFETY: `self.0` is a non-null locale object from `newlocale`, and is never freed.
        let previous = unsafe { libc::uselocale(self.0) };
        let result = body();
        // SAFETY: `previous` is the locale that this thread was using, as `uselocale` returned it.
        unsafe { libc::uselocale(previous) };
        result
    }

    /// One of the strings that define this locale.
    pub(super) fn information(&self, item: libc::nl_item) -> Vec<u8> {
        // SAFETY: `nl_langinfo` returns a C string for any item. It is copied before the thread's locale changes.
        self.scoped(|| unsafe { copy_c_string(libc::nl_langinfo(item)) })
    }
}

/// Runs `body` in `locale`, or else in the thread's current locale.
fn in_locale<T>(locale: Option<&Locale>, body: impl FnOnce() -> T) -> T {
    match locale {
        Some(locale) => locale.scoped(body),
        None => body(),
    }
}

/// # Safety
/// `text` must point to a NUL-terminated string.
unsafe fn copy_c_string(text: *const c_char) -> Vec<u8> {
    // SAFETY: the caller guarantees a NUL-terminated string.
    unsafe { CStr::from_ptr(text) }.to_bytes().into()
}

fn ctype_locale() -> Option<&'static Locale> {
    static LOCALE: OnceLock<Option<Locale>> = OnceLock::new();
    LOCALE.get_or_init(|| name("LC_CTYPE").and_then(|_| Locale::load(libc::LC_CTYPE_MASK))).as_ref()
}

/// The name of the locale's encoding, like `ISO-8859-1`. `None` for the C locale, or one that is not installed.
pub fn codeset() -> Option<String> {
    String::from_utf8(ctype_locale()?.information(libc::CODESET)).ok()
}

pub fn byte_info(byte: u8) -> ByteInfo {
    static TABLE: OnceLock<Vec<ByteInfo>> = OnceLock::new();
    let look_up = |byte: u8| {
        let code = c_int::from(byte);
        // SAFETY: these functions are defined for every value of an unsigned byte.
        let (wide, upper, lower) = unsafe { (btowc(code), libc::toupper(code), libc::tolower(code)) };
        ByteInfo { unicode: char::from_u32(wide), upper: upper as u8, lower: lower as u8 }
    };
    let table = TABLE.get_or_init(|| in_locale(ctype_locale(), || (0..=255).map(look_up).collect()));
    table[usize::from(byte)]
}

/// Runs `body` with the thread decoding characters as the environment's locale does.
pub(super) fn with_characters<T>(body: impl FnOnce() -> T) -> T {
    in_locale(ctype_locale(), body)
}

/// `None` if the locale has the C locale's rules, or is not installed.
pub fn numeric() -> Option<&'static NumericRules> {
    static RULES: OnceLock<Option<NumericRules>> = OnceLock::new();
    let read = || {
        // SAFETY: `localeconv` returns a valid structure of C strings, which are copied before any other call.
        let [point, separator, groups] = unsafe {
            let rules = &*libc::localeconv();
            [rules.decimal_point, rules.thousands_sep, rules.grouping].map(|text| copy_c_string(text))
        };
        NumericRules { point: if let [byte] = point[..] { byte } else { b'.' }, separator, groups }
    };
    RULES.get_or_init(|| Some(Locale::load_unless_c("LC_NUMERIC", libc::LC_NUMERIC_MASK)?.scoped(read))).as_ref()
}

/// Compares two strings in the locale's collation order. `None` if the locale sorts by character code.
pub fn collate(a: &[u8], b: &[u8]) -> Option<Ordering> {
    static LOCALE: OnceLock<Option<Locale>> = OnceLock::new();
    let load = || Locale::load_unless_c("LC_COLLATE", libc::LC_COLLATE_MASK | libc::LC_CTYPE_MASK);
    let locale = LOCALE.get_or_init(load).as_ref()?;
    // `strcoll` stops at a NUL, so the pieces between NULs are compared in turn.
    let pieces = |text: &[u8]| text.split(|&byte| byte == 0).flat_map(CString::new).collect::<Vec<CString>>();
    let (a, b) = (pieces(a), pieces(b));
    // SAFETY: both pointers come from a `CString`.
    let compare = |(a, b): (&CString, &CString)| unsafe { libc::strcoll(a.as_ptr(), b.as_ptr()) }.cmp(&0);
    let difference = locale.scoped(|| a.iter().zip(&b).map(compare).find(|order| order.is_ne()));
    Some(difference.unwrap_or(a.len().cmp(&b.len())))
}

/// The name of the locale for messages, if it is installed. Only then does gettext translate.
pub fn for_messages(category: &str) -> Option<String> {
    static IS_INSTALLED: OnceLock<bool> = OnceLock::new();
    let name = name(category)?;
    let is_installed = *IS_INSTALLED.get_or_init(|| Locale::load(libc::LC_MESSAGES_MASK).is_some());
    is_installed.then_some(name)
}

/// The environment's locale for times. `None` if it has the C locale's rules, or is not installed.
pub(super) fn for_times() -> Option<&'static Locale> {
    static LOCALE: OnceLock<Option<Locale>> = OnceLock::new();
    LOCALE.get_or_init(|| Locale::load_unless_c("LC_TIME", libc::LC_TIME_MASK | libc::LC_CTYPE_MASK)).as_ref()
}
