//! Reads commands and carries them out. Each file adds one group of commands to the `Debugger`.
//!
//! | file | commands |
//! | --- | --- |
//! | `dispatch` | the loop that reads commands, and those that concern the session |
//! | `breakpoints` | `break`, `clear`, `commands`, `condition`, `delete`, `disable`, `enable`, `ignore` |
//! | `execution` | `continue`, `finish`, `next`, `return`, `run`, `step`, `until` |
//! | `data` | `display`, `eval`, `print`, `printf`, `set`, `watch` |
//! | `stack` | `backtrace`, `down`, `frame`, `up` |
//! | `info` | `info`, `list` |

mod breakpoints;
mod data;
mod dispatch;
mod execution;
mod info;
mod stack;
