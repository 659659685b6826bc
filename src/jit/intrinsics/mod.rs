//! The functions that compiled code calls. Each is a thin wrapper around the runtime function that the interpreter
//! calls for the same instruction, so the two tiers cannot differ in what they do.
//!
//! Each takes the context first, and returns a [`CallResult`]. An error about an operand's type has no variable name
//! or position here: [`unwind`] adds both from the call's [`ErrorSite`].
//!
//! An operand or a variable may be a global, which the runtime also owns. So an intrinsic that borrows one must not
//! reach the globals through the runtime at the same time.
//!
//! [`CallResult`]: super::abi::CallResult
//! [`ErrorSite`]: super::abi::ErrorSite

#![allow(unsafe_code)]

mod arrays;
mod frames;
mod generic;
mod records;
mod text;
mod variables;
mod warnings;
mod workers;

pub use arrays::*;
pub use frames::*;
pub use generic::*;
pub use records::*;
pub use text::*;
pub use variables::*;
pub use workers::*;
