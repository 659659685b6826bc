//! Numbers as people write them, with grouped digits or a decimal comma.

use super::number::{NumberSyntax, is_space, parse_prefix};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spelling {
    /// The forms of the mark between groups of digits.
    groups: &'static [&'static str],
    decimal_mark: u8,
}

impl Spelling {
    /// The usual ones, as `--number-format` takes them.
    pub const EXAMPLES: [&str; 4] = ["1,234.5", "1.234,5", "1 234,5", "1'234.5"];

    pub fn from_example(example: &str) -> Option<Spelling> {
        const GROUPS: [&[&str]; 4] = [&[","], &["."], &[" ", "\u{a0}", "\u{202f}", "\u{2009}"], &["'", "’"]];
        let mut marks = example.split(|char: char| char.is_ascii_digit()).filter(|mark| !mark.is_empty()).rev();
        let decimal = marks.next().filter(|mark| matches!(*mark, "." | ","))?;
        let groups = match marks.next() {
            Some(group) => GROUPS.into_iter().find(|forms| forms.contains(&group) && group != decimal)?,
            // In `1,234` the mark could be either.
            None if example.rsplit(decimal).next()?.len() == 3 => return None,
            None => &[],
        };
        let spelling = Spelling { groups, decimal_mark: decimal.as_bytes()[0] };
        spelling.reads(example.as_bytes()).then_some(spelling)
    }

    pub fn decimal_mark(self) -> u8 {
        self.decimal_mark
    }

    pub fn reads(self, text: &[u8]) -> bool {
        self.parse_prefix(text).is_some_and(|(_, rest)| rest.iter().all(|&byte| is_space(byte)))
    }

    /// The number at the start of `text`, and the rest of the text.
    pub fn parse_prefix(self, text: &[u8]) -> Option<(f64, &[u8])> {
        let text = text.trim_ascii_start();
        let sign = usize::from(matches!(text.first()?, b'+' | b'-'));
        let first = digits(&text[sign..]);
        let mut plain = text[..sign + first].to_vec();
        let mut rest = &text[sign + first..];
        if (1..=3).contains(&first) && text[sign] != b'0' {
            rest = self.read_groups(rest, &mut plain);
        }
        let whole = plain.len();
        match rest {
            [mark, after @ ..] if *mark == self.decimal_mark => plain.extend([b".", after].concat()),
            [b'e' | b'E', ..] => plain.extend(rest),
            _ => {}
        }
        let (number, after) = parse_prefix(&plain, NumberSyntax::Decimal)?;
        Some((number, &rest[plain.len() - after.len() - whole..]))
    }

    /// Appends the digits of the groups that `text` starts with. All but the last may have two, as in `12,34,567`.
    fn read_groups<'t>(self, text: &'t [u8], plain: &mut Vec<u8>) -> &'t [u8] {
        let mut next = text;
        let mut kept = (plain.len(), text);
        while let Some(group) = self.groups.iter().find_map(|mark| next.strip_prefix(mark.as_bytes())) {
            let len @ (2 | 3) = digits(group) else { break };
            plain.extend_from_slice(&group[..len]);
            next = &group[len..];
            if len == 3 {
                kept = (plain.len(), next);
            }
        }
        plain.truncate(kept.0);
        kept.1
    }
}

fn digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Whether a number like `52.000` is another one where points group thousands.
pub fn may_be_grouped_by_points(text: &[u8]) -> bool {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    matches!(unsigned, [b'1'..=b'9', rest @ .., b'.', _, _, _] if rest.len() < 3)
}

/// Whether text that awk cannot read whole is a number as a spreadsheet shows it: `2,5`, `1 200`, `$4.50`, `１２`.
pub fn is_formatted_number(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    let decoration = |c: char| c.is_whitespace() || "$€£¥+-−()'\u{fffd}".contains(c);
    let body = text.trim_matches(decoration);
    body.contains(char::is_numeric)
        && body.chars().all(|c| c.is_numeric() || c.is_whitespace() || ".,．，٫٬'’_%\u{fffd}".contains(c))
        // Dotted dates, versions and addresses are compared as text on purpose.
        && (body.matches('.').count() < 2 || body.split('.').skip(1).all(|group| group.len() >= 3))
}
