//! A formatted program, as a list of lines that does not borrow from the AST.
//!
//! Each [`Line`] records which execution counts belong beside it. So one [`Listing`] can be rendered as plain source,
//! or after the run as a profile.

use crate::syntax::Position;
use foldhash::HashMap;

/// How often the statement, block or pattern at each position has run.
pub type ExecutionCounts = HashMap<Position, u64>;

#[derive(Default)]
pub struct Line {
    /// The number of tabs before the text.
    pub indent: usize,
    pub text: Vec<u8>,
    /// The statement, block or pattern whose count the profile shows in the left margin.
    pub left_count: Option<Position>,
    /// The block whose count the profile shows after the line: how often a pattern or an `if` was true.
    pub right_count: Option<Position>,
    /// True if no comment may be appended to the line, usually because it already has one.
    pub refuses_comment: bool,
}

#[derive(Default)]
pub struct Listing(pub(super) Vec<Line>);

impl Listing {
    /// Renders the formatted program.
    pub fn render_source(&self) -> Vec<u8> {
        self.0.iter().flat_map(|line| [&b"\t".repeat(line.indent)[..], &line.text, b"\n"].concat()).collect()
    }

    /// Renders the program with its execution counts. A count of zero is left out.
    pub fn render_profile(&self, counts: &ExecutionCounts) -> Vec<u8> {
        let count = |at: Option<Position>| counts.get(&at?).filter(|&&count| count > 0);
        let mut out = format!("\t# rawk profile, created {:.0}\n\n", jiff::Timestamp::now()).into_bytes();
        for line in &self.0 {
            if !line.text.is_empty() {
                match count(line.left_count) {
                    Some(count) => out.extend(format!("{count:6}  ").bytes()),
                    None => out.push(b'\t'),
                }
                out.extend(b"\t".repeat(line.indent).iter().chain(&line.text));
                if let Some(count) = count(line.right_count) {
                    out.extend(format!(" # {count}").bytes());
                }
            }
            out.push(b'\n');
        }
        out
    }
}
