//! The phases of a run.

/// When a rule runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Begin,
    BeginFile,
    Main,
    EndFile,
    End,
}

impl Phase {
    pub const ALL: [Phase; 5] = [Phase::Begin, Phase::BeginFile, Phase::Main, Phase::EndFile, Phase::End];

    pub fn name(self) -> &'static str {
        ["BEGIN", "BEGINFILE", "main", "ENDFILE", "END"][self as usize]
    }
}
