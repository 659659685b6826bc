//! What the C library knows of the locale that the environment names.
//!
//! Each part is loaded when it is first needed, and never changes. The process's own locale is left as it is.

use std::cmp::Ordering;
use std::ffi::{CStr, CString, c_char, c_int};
use std::sync::OnceLock;

unsafe extern "C" {
    fn btowc(byte: c_int) -> u32;
}

struct Handle(libc::locale_t);

// SAFETY: a locale is only read once it has been made, and it is never freed.
unsafe impl Send for Handle {}
// SAFETY: likewise.
unsafe impl Sync for Handle {}

/// The name of the locale for a category like `LC_TIME`, unless it is the C locale.
pub fn name(category: &str) -> Option<String> {
    let given = |variable: &str| std::env::var_os(variable).filter(|name| !name.is_empty());
    let name = ["LC_ALL", category, "LANG"].into_iter().find_map(given)?;
    Some(name.to_string_lossy().into_owned()).filter(|name| name != "C" && name != "POSIX")
}

impl Handle {
    /// `None` if the locale is not installed.
    fn load(mask: c_int) -> Option<Handle> {
        // SAFETY: the name is a C string, and there is no locale to modify.
        let locale = unsafe { libc::newlocale(mask, c"".as_ptr(), std::ptr::null_mut()) };
        (!locale.is_null()).then_some(Handle(locale))
    }

    /// `None` also for a locale that has the C locale's rules in this category.
    fn of(category: &str, mask: c_int) -> Option<Handle> {
        name(category).filter(|name| !name.starts_with("C.")).and_then(|_| Handle::load(mask))
    }

    /// Runs `body`, whose calls of the C library then follow this locale.
    fn within<T>(&self, body: impl FnOnce() -> T) -> T {
        // SAFETY: the locale is valid, and the thread gets its own back.
        let previous = unsafe { libc::uselocale(self.0) };
        let result = body();
        // SAFETY: likewise.
        unsafe { libc::uselocale(previous) };
        result
    }
}

/// # Safety
/// `text` must be a C string.
unsafe fn copied(text: *const c_char) -> Vec<u8> {
    // SAFETY: as promised.
    unsafe { CStr::from_ptr(text) }.to_bytes().into()
}

// Characters.

fn characters() -> Option<&'static Handle> {
    static HANDLE: OnceLock<Option<Handle>> = OnceLock::new();
    HANDLE.get_or_init(|| name("LC_CTYPE").and_then(|_| Handle::load(libc::LC_CTYPE_MASK))).as_ref()
}

/// The name of the encoding, like `ISO-8859-1`, in a locale that is installed.
pub fn codeset() -> Option<String> {
    // SAFETY: the call returns a C string, which is copied before the locale changes again.
    let name = characters()?.within(|| unsafe { copied(libc::nl_langinfo(libc::CODESET)) });
    String::from_utf8(name).ok()
}

/// One byte of a locale in which each byte is a character.
#[derive(Clone, Copy)]
pub struct Letter {
    pub unicode: Option<char>,
    pub upper: u8,
    pub lower: u8,
}

pub fn letter(byte: u8) -> Letter {
    static LETTERS: OnceLock<Vec<Letter>> = OnceLock::new();
    let look_up = |byte: u8| {
        let code = c_int::from(byte);
        // SAFETY: each call takes any value of a byte.
        let (wide, upper, lower) = unsafe { (btowc(code), libc::toupper(code), libc::tolower(code)) };
        Letter { unicode: char::from_u32(wide), upper: upper as u8, lower: lower as u8 }
    };
    let all = || (0..=255).map(look_up).collect();
    LETTERS.get_or_init(|| characters().map_or_else(all, |locale| locale.within(all)))[usize::from(byte)]
}

/// The C library's `fnmatch`, which counts characters as the environment's locale does if `is_local`.
pub fn match_wildcard(pattern: &CStr, text: &CStr, flags: c_int, is_local: bool) -> c_int {
    // SAFETY: both are C strings.
    let run = || unsafe { libc::fnmatch(pattern.as_ptr(), text.as_ptr(), flags) };
    is_local.then(characters).flatten().map_or_else(run, |locale| locale.within(run))
}

// Numbers.

pub struct Numeric {
    pub point: u8,
    pub separator: Vec<u8>,
    /// The sizes of the groups of digits, from the right. The last repeats.
    pub groups: Vec<u8>,
}

pub fn numeric() -> Option<&'static Numeric> {
    static NUMERIC: OnceLock<Option<Numeric>> = OnceLock::new();
    let read = || {
        // SAFETY: the call returns a structure of C strings, which are copied at once.
        let [point, separator, groups] = unsafe {
            let rules = &*libc::localeconv();
            [rules.decimal_point, rules.thousands_sep, rules.grouping].map(|text| copied(text))
        };
        Numeric { point: if let [byte] = point[..] { byte } else { b'.' }, separator, groups }
    };
    NUMERIC.get_or_init(|| Some(Handle::of("LC_NUMERIC", libc::LC_NUMERIC_MASK)?.within(read))).as_ref()
}

// Order.

/// `None` in a locale that sorts by code.
pub fn collate(a: &[u8], b: &[u8]) -> Option<Ordering> {
    static HANDLE: OnceLock<Option<Handle>> = OnceLock::new();
    let locale =
        HANDLE.get_or_init(|| Handle::of("LC_COLLATE", libc::LC_COLLATE_MASK | libc::LC_CTYPE_MASK)).as_ref()?;
    // C compares as far as a NUL, so the pieces between NULs are compared in turn.
    let pieces = |text: &[u8]| text.split(|&byte| byte == 0).flat_map(CString::new).collect::<Vec<CString>>();
    let (a, b) = (pieces(a), pieces(b));
    // SAFETY: both are C strings.
    let compare = |(a, b): (&CString, &CString)| unsafe { libc::strcoll(a.as_ptr(), b.as_ptr()) }.cmp(&0);
    let difference = locale.within(|| a.iter().zip(&b).map(compare).find(|order| order.is_ne()));
    Some(difference.unwrap_or(a.len().cmp(&b.len())))
}

// Messages.

/// The name of the locale for messages, if it is installed. Only then does gettext translate.
pub fn for_messages(category: &str) -> Option<String> {
    static IS_INSTALLED: OnceLock<bool> = OnceLock::new();
    name(category).filter(|_| *IS_INSTALLED.get_or_init(|| Handle::of(category, libc::LC_MESSAGES_MASK).is_some()))
}

// Time.

/// The C library's `strftime`, in the environment's locale if `is_local`. Returns how much of `room` it has used.
pub fn format_time(format: &CStr, time: &libc::tm, is_local: bool, room: &mut [u8]) -> usize {
    static LOCAL: OnceLock<Option<Handle>> = OnceLock::new();
    static PLAIN: OnceLock<Handle> = OnceLock::new();
    let load = || Handle::of("LC_TIME", libc::LC_TIME_MASK | libc::LC_CTYPE_MASK);
    // SAFETY: the name is a C string. If even that locale cannot be made, `uselocale` leaves the thread's as it is.
    let plain = || Handle(unsafe { libc::newlocale(libc::LC_TIME_MASK, c"C".as_ptr(), std::ptr::null_mut()) });
    let locale =
        is_local.then(|| LOCAL.get_or_init(load).as_ref()).flatten().unwrap_or_else(|| PLAIN.get_or_init(plain));
    // SAFETY: the call is told the size of `room`, and `time` names its zone by a C string.
    locale.within(|| unsafe { libc::strftime(room.as_mut_ptr().cast(), room.len(), format.as_ptr(), time) })
}

/// The C library's `strptime`. Parts that the format lacks are those of the start of 1970.
pub fn parse_time(text: &CStr, format: &CStr) -> Option<libc::tm> {
    let mut time = libc::tm { tm_year: 70, tm_mday: 1, ..empty_time() };
    // SAFETY: both are C strings.
    let end = unsafe { libc::strptime(text.as_ptr(), format.as_ptr(), &mut time) };
    (!end.is_null()).then_some(time)
}

pub fn empty_time() -> libc::tm {
    // SAFETY: the structure is integers and one pointer, which may be null.
    unsafe { std::mem::zeroed() }
}
