//! The kinds of redirection.

/// How a name is used in a redirection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// `print > file`
    WriteFile,
    /// `print >> file`
    AppendFile,
    /// `print | command`
    WriteCommand,
    /// `getline < file`
    ReadFile,
    /// `command | getline`
    ReadCommand,
    /// `|&`, in either direction.
    Coprocess,
}

impl Channel {
    pub fn is_command(self) -> bool {
        matches!(self, Channel::WriteCommand | Channel::ReadCommand | Channel::Coprocess)
    }
}
