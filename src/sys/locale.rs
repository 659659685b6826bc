//! The C library's locale functions: single-byte character sets, number punctuation, collation and time formats.
//!
//! Each category of the locale that the environment names is loaded on first use, and never changes. A call switches
//! only its own thread to that [`Locale`], and switches back, so the process's locale stays as the host program set it.

#![allow(unsafe_code)]

use std::cmp::Ordering;
use std::ffi::{CStr, CString, c_char, c_int};
use std::sync::OnceLock;

unsafe extern "C" {
    fn btowc(byte: c_int) -> u32;
}

/// A locale object from `newlocale`, which is never freed.
struct Locale(libc::locale_t);

// SAFETY: a locale object belongs to no thread, and is never freed.
unsafe impl Send for Locale {}
// SAFETY: a locale object is only read after `newlocale` has returned it.
unsafe impl Sync for Locale {}

/// The name that the environment gives the locale for a category like `LC_TIME`. `None` for the C locale.
pub fn name(category: &str) -> Option<String> {
    let non_empty = |variable: &str| std::env::var_os(variable).filter(|name| !name.is_empty());
    let name = ["LC_ALL", category, "LANG"].into_iter().find_map(non_empty)?;
    if name == "C" || name == "POSIX" { None } else { Some(name.to_string_lossy().into_owned()) }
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
    fn scoped<T>(&self, body: impl FnOnce() -> T) -> T {
        // SAFETY: the argument is a locale object that is never freed, or null, which changes nothing.
        let previous = unsafe { libc::uselocale(self.0) };
        let result = body();
        // SAFETY: `previous` is the locale that this thread was using, as `uselocale` returned it.
        unsafe { libc::uselocale(previous) };
        result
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
    // SAFETY: `nl_langinfo` returns a C string, which is copied before the thread's locale changes again.
    let name = ctype_locale()?.scoped(|| unsafe { copy_c_string(libc::nl_langinfo(libc::CODESET)) });
    String::from_utf8(name).ok()
}

/// What a byte means in a single-byte locale.
#[derive(Clone, Copy)]
pub struct ByteInfo {
    pub unicode: Option<char>,
    pub upper: u8,
    pub lower: u8,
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

/// The C library's `fnmatch`. With `uses_locale`, it decodes characters as the environment's locale does.
pub fn match_wildcard(pattern: &CStr, text: &CStr, flags: c_int, uses_locale: bool) -> c_int {
    let locale = if uses_locale { ctype_locale() } else { None };
    // SAFETY: both pointers come from a `CStr`.
    in_locale(locale, || unsafe { libc::fnmatch(pattern.as_ptr(), text.as_ptr(), flags) })
}

/// How a locale punctuates numbers.
pub struct NumericRules {
    /// The decimal point. A full stop replaces one of several bytes.
    pub point: u8,
    /// The thousands separator.
    pub separator: Vec<u8>,
    /// The sizes of the digit groups, from the right. The last size repeats.
    pub groups: Vec<u8>,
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

/// The environment's locale for times if `uses_locale` and it is installed, and otherwise the C locale.
fn time_locale(uses_locale: bool) -> &'static Locale {
    static ENVIRONMENT: OnceLock<Option<Locale>> = OnceLock::new();
    static C: OnceLock<Locale> = OnceLock::new();
    let load = || Locale::load_unless_c("LC_TIME", libc::LC_TIME_MASK | libc::LC_CTYPE_MASK);
    if uses_locale && let Some(locale) = ENVIRONMENT.get_or_init(load) {
        return locale;
    }
    // SAFETY: the name is a C string. If the call fails, `uselocale` takes its null result as "no change".
    C.get_or_init(|| Locale(unsafe { libc::newlocale(libc::LC_TIME_MASK, c"C".as_ptr(), std::ptr::null_mut()) }))
}

/// Runs `body` with the calling thread in the environment's locale for times, or else in the C locale.
pub(super) fn with_time_locale<T>(uses_locale: bool, body: impl FnOnce() -> T) -> T {
    time_locale(uses_locale).scoped(body)
}

/// The C library's `strptime`, in the thread's locale. Fields that the format lacks are those of the start of 1970.
pub(super) fn parse_time(text: &CStr, format: &CStr) -> Option<libc::tm> {
    let mut time = libc::tm { tm_year: 70, tm_mday: 1, ..empty_time() };
    // SAFETY: both strings come from a `CStr`, and `time` is valid for writes.
    let end = unsafe { libc::strptime(text.as_ptr(), format.as_ptr(), &mut time) };
    (!end.is_null()).then_some(time)
}

/// A `tm` whose fields are all zero.
fn empty_time() -> libc::tm {
    // SAFETY: the structure holds integers and one raw pointer, for all of which zero is valid.
    unsafe { std::mem::zeroed() }
}
