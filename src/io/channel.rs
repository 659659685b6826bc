//! The kinds of redirection. The parser, the bytecode and the runtime's table of streams all use this one enum.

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
        match self {
            Channel::WriteCommand | Channel::ReadCommand | Channel::Coprocess => true,
            Channel::WriteFile | Channel::AppendFile | Channel::ReadFile => false,
        }
    }
}
