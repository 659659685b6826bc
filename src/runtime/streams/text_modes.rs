//! Which streams are in text mode, on a system that has one.
//!
//! As in gawk, BINMODE applies to the streams that are opened after it is set, and only `-v` reaches the standard ones.
//! Text mode applies only to the formats that gawk also has. Formats with named fields handle CRLF themselves, and a CR
//! added inside a quoted cell would change its value, so they read and write the same bytes on every system. So does
//! `--csv`, where its cells are written back as data: in an edit in place, or in a format of output.

use crate::config::{OutputFormat, Settings};
use crate::io::TextMode;
use crate::sys::platform::HAS_TEXT_MODE;

#[derive(Clone, Copy)]
pub struct TextModes {
    /// What the formats of the run allow.
    allowed: TextMode,
    /// What BINMODE asks for.
    requested: TextMode,
    reads_stdin: bool,
}

impl TextModes {
    pub fn new(settings: &Settings, edits_in_place: bool) -> TextModes {
        let writes_text = matches!(settings.output.format, OutputFormat::Text) && !settings.output.needs_cells();
        let keeps_quoted_cells = settings.input.format.is_csv() && (edits_in_place || !writes_text);
        let reads = HAS_TEXT_MODE && !settings.input.format.has_names() && !keeps_quoted_cells;
        TextModes {
            allowed: TextMode { reads, writes: reads && writes_text },
            requested: TextMode::BOTH,
            reads_stdin: false,
        }
    }

    /// Sets the mode of the streams that are opened from now on.
    pub fn request(&mut self, mode: TextMode) {
        self.requested = mode;
    }

    /// Gives standard input the present mode, for the rest of the run.
    pub fn latch_stdin_mode(&mut self) {
        self.reads_stdin = self.reads();
    }

    /// Whether a file or a command that is opened now is read in text mode.
    pub fn reads(self) -> bool {
        self.allowed.reads && self.requested.reads
    }

    pub fn reads_stdin(self) -> bool {
        self.reads_stdin
    }

    pub fn writes(self) -> bool {
        self.allowed.writes && self.requested.writes
    }

    /// Whether an edit in place must put back the CRs that reading drops.
    pub fn restores_line_ends(self) -> bool {
        self.reads() && self.requested.writes
    }
}
