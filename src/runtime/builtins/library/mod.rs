//! rawk's own functions, which a call reaches only if the program defines no function of that name.
//!
//! All are pure, so workers run them. Data that a function cannot read gives the empty string and one warning, because
//! one bad line should not end a run. A bad argument that the program chose, such as a network or a zone, is an error.

pub mod encodings;
pub mod numbers;
pub mod statistics;
pub mod text;
pub mod time;

use crate::input::WarningKey;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::value::{Value, lossy};

/// The most bytes of a value that a message quotes.
const MAX_QUOTED: usize = 60;

/// Whether a value is unset or the empty string, which these functions treat as a missing value.
fn is_missing(value: &Value) -> bool {
    value.is_unset() || (value.is_text() && value.bytes().is_empty())
}

fn quoted(text: &[u8]) -> String {
    let ellipsis = if text.len() > MAX_QUOTED { "..." } else { "" };
    format!("{:?}{ellipsis}", lossy(&text[..text.len().min(MAX_QUOTED)]))
}

/// The result of `function` for text that it cannot read. Only the first such text of each function gets a warning.
#[cold]
fn unreadable(function: &str, text: &[u8], problem: &str, core: &mut Core) -> Fallible<Value> {
    let warning = |_: &mut _| format!("warning: `{function}` returns \"\" for {}, which {problem}", quoted(text));
    core.streams.print_once(WarningKey::Message(function.into()), warning)?;
    Ok(Value::EMPTY)
}
