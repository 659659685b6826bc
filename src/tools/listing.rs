//! A program as lines, which outlast its tree.

use crate::syntax::Position;
use foldhash::HashMap;

/// How often the statement, block or pattern at each position has run.
pub type Counts = HashMap<Position, u64>;

#[derive(Default)]
pub struct Line {
    pub indent: usize,
    pub text: Vec<u8>,
    /// Whose count stands before the line, and whose after it.
    pub counted: Option<Position>,
    pub taken: Option<Position>,
    pub has_comment: bool,
}

#[derive(Default)]
pub struct Listing(pub(super) Vec<Line>);

impl Listing {
    pub fn program(&self) -> Vec<u8> {
        self.0.iter().flat_map(|line| [&b"\t".repeat(line.indent)[..], &line.text, b"\n"].concat()).collect()
    }

    pub fn profile(&self, counts: &Counts) -> Vec<u8> {
        let count = |at: Option<Position>| counts.get(&at?).filter(|&&count| count > 0);
        let mut out = format!("\t# rawk profile, created {:.0}\n\n", jiff::Timestamp::now()).into_bytes();
        for line in &self.0 {
            if !line.text.is_empty() {
                out.extend(count(line.counted).map_or("\t".into(), |count| format!("{count:6}  ")).bytes());
                out.extend(b"\t".repeat(line.indent).iter().chain(&line.text));
                out.extend(count(line.taken).map(|count| format!(" # {count}")).unwrap_or_default().bytes());
            }
            out.push(b'\n');
        }
        out
    }
}
