//! The code for each instruction, by topic. Each function takes the instruction's operands and leaves its result.

pub mod arrays;
pub mod calls;
pub mod generic;
pub mod numbers;
pub mod shuffles;
pub mod text;
pub mod variables;
pub mod workers;
