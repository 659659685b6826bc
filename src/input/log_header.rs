//! The column names of the logs that have no header row.

use super::header::Header;
use crate::record::log::{access, w3c};

/// The header of an access log that starts with `first_line`. That line's extra fields get the names `extra1`, `extra2`
/// and so on.
pub fn access_log_header(first_line: &[u8], file: &str) -> Header {
    let mut names: Vec<Box<[u8]>> = access::NAMES.iter().map(|name| name.as_bytes().into()).collect();
    for number in 1..=access::count_fields(first_line).saturating_sub(names.len()) {
        names.push(format!("extra{number}").into_bytes().into());
    }
    Header::of_file(&names, file)
}

/// The header that a `#Fields:` line declares. `None` for any other line.
pub fn w3c_header(line: &[u8], file: &str) -> Option<Header> {
    let names: Vec<Box<[u8]>> = w3c::field_names(line)?.map(Box::from).collect();
    Some(Header::of_file(&names, file))
}
