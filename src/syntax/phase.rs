//! The phases of a run, in order. Each rule belongs to one [`Phase`], and each phase compiles to one routine.

/// When a rule runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Begin,
    BeginFile,
    /// The pattern-action rules, which run for each record.
    Main,
    EndFile,
    End,
}

impl Phase {
    pub const ALL: [Phase; 5] = [Phase::Begin, Phase::BeginFile, Phase::Main, Phase::EndFile, Phase::End];

    pub fn name(self) -> &'static str {
        match self {
            Phase::Begin => "BEGIN",
            Phase::BeginFile => "BEGINFILE",
            Phase::Main => "main",
            Phase::EndFile => "ENDFILE",
            Phase::End => "END",
        }
    }
}
