//! Editing a file in place: the program's output replaces the file that it reads.
//!
//! An [`InPlaceEdit`] owns the temporary file that takes the output, and renames it over the original at the end. All
//! output passes through its [`FormatPreserver`], which restores the parts of the file that the program never saw.

mod edit;
mod preserve;

pub use edit::InPlaceEdit;
pub use preserve::{FormatPreserver, HeaderTest, LeadingText};
