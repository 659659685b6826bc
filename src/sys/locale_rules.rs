//! The name of the environment's locale, and the rules that a locale gives for bytes and numbers.

/// The name that the environment gives the locale for a category like `LC_TIME`, if it gives one.
pub fn requested_locale(category: &str) -> Option<String> {
    let non_empty = |variable: &str| std::env::var_os(variable).filter(|name| !name.is_empty());
    let name = ["LC_ALL", category, "LANG"].into_iter().find_map(non_empty)?;
    Some(name.to_string_lossy().into_owned())
}

/// What a byte means in a single-byte locale.
#[derive(Clone, Copy)]
pub struct ByteInfo {
    pub unicode: Option<char>,
    pub upper: u8,
    pub lower: u8,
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
