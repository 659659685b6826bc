//! Tools that look at a program, and do not run it.

mod template;

pub use template::template;
