//! Numbers with grouped digits or a decimal comma, such as `1.234,5`.
//!
//! A [`NumberNotation`] is what `--number-format` selects. It parses a number by rewriting it in awk's syntax. The free
//! functions recognise such numbers when no notation is set, so that rawk can warn about them.

use super::number::{NumberSyntax, is_space, parse_prefix};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberNotation {
    /// The accepted forms of the thousands separator.
    groups: &'static [&'static str],
    decimal_mark: u8,
}

impl NumberNotation {
    /// The usual notations, as `--number-format` takes them.
    pub const EXAMPLES: [&str; 4] = ["1,234.5", "1.234,5", "1 234,5", "1'234.5"];

    /// Infers a notation from a number that is written in it. `None` if the example is invalid or ambiguous.
    pub fn from_example(example: &str) -> Option<NumberNotation> {
        const GROUPS: [&[&str]; 4] = [&[","], &["."], &[" ", "\u{a0}", "\u{202f}", "\u{2009}"], &["'", "’"]];
        let mut marks = example.split(|char: char| char.is_ascii_digit()).filter(|mark| !mark.is_empty()).rev();
        let decimal = marks.next().filter(|mark| matches!(*mark, "." | ","))?;
        let groups = match marks.next() {
            Some(group) => GROUPS.into_iter().find(|forms| forms.contains(&group) && group != decimal)?,
            // In `1,234` the comma could be a decimal mark or a thousands separator.
            None if example.rsplit(decimal).next()?.len() == 3 => return None,
            None => &[],
        };
        let notation = NumberNotation { groups, decimal_mark: decimal.as_bytes()[0] };
        notation.accepts(example.as_bytes()).then_some(notation)
    }

    pub fn decimal_mark(self) -> u8 {
        self.decimal_mark
    }

    /// Whether all of `text` is a number in this notation.
    pub fn accepts(self, text: &[u8]) -> bool {
        self.parse_prefix(text).is_some_and(|(_, rest)| rest.iter().all(|&byte| is_space(byte)))
    }

    /// The number at the start of `text`, and the rest of the text.
    pub fn parse_prefix(self, text: &[u8]) -> Option<(f64, &[u8])> {
        let text = text.trim_ascii_start();
        let sign = usize::from(matches!(text.first()?, b'+' | b'-'));
        let first = count_digits(&text[sign..]);
        let mut standard = text[..sign + first].to_vec();
        let mut rest = &text[sign + first..];
        if (1..=3).contains(&first) && text[sign] != b'0' {
            rest = self.read_groups(rest, &mut standard);
        }
        let whole = standard.len();
        match rest {
            [mark, after @ ..] if *mark == self.decimal_mark => standard.extend([b".", after].concat()),
            [b'e' | b'E', ..] => standard.extend(rest),
            _ => {}
        }
        let (number, after) = parse_prefix(&standard, NumberSyntax::Decimal)?;
        Some((number, &rest[standard.len() - after.len() - whole..]))
    }

    /// Appends the digits of the groups that `text` starts with, and returns the rest. Each group has three digits, but
    /// all except the last may have two, as in `12,34,567`.
    fn read_groups<'t>(self, text: &'t [u8], standard: &mut Vec<u8>) -> &'t [u8] {
        let mut next = text;
        let mut accepted = (standard.len(), text);
        while let Some(group) = self.groups.iter().find_map(|mark| next.strip_prefix(mark.as_bytes())) {
            let len @ (2 | 3) = count_digits(group) else { break };
            standard.extend_from_slice(&group[..len]);
            next = &group[len..];
            if len == 3 {
                accepted = (standard.len(), next);
            }
        }
        standard.truncate(accepted.0);
        accepted.1
    }
}

fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Whether a number like `52.000` has another value if its point separates thousands.
pub fn may_be_grouped_by_points(text: &[u8]) -> bool {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    matches!(unsigned, [b'1'..=b'9', rest @ .., b'.', _, _, _] if rest.len() < 3)
}

/// Whether text that awk cannot parse is a number as a spreadsheet shows it: `2,5`, `1 200`, `$4.50`, `１２`.
pub fn is_formatted_number(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    let decoration = |c: char| c.is_whitespace() || "$€£¥+-−()'\u{fffd}".contains(c);
    let body = text.trim_matches(decoration);
    body.contains(char::is_numeric)
        && body.chars().all(|c| c.is_numeric() || c.is_whitespace() || ".,．，٫٬'’_%\u{fffd}".contains(c))
        // Dotted dates, versions and addresses are compared as text on purpose.
        && (body.matches('.').count() < 2 || body.split('.').skip(1).all(|group| group.len() >= 3))
}

/// Whether text that is not a plain number is an amount, like `$1,200`, `5%` or `30 ms`, whose order as text is
/// unlikely to be the one that is wanted. Dates, times and addresses are not.
#[inline]
pub fn is_amount(text: &[u8]) -> bool {
    const MAX_UNIT_LEN: usize = 4;
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let body = ["$", "€", "£", "¥"].iter().find_map(|sign| unsigned.strip_prefix(sign.as_bytes())).unwrap_or(unsigned);
    if !body.first().is_some_and(u8::is_ascii_digit) {
        return false;
    }
    let (number, unit) =
        body.split_at(body.iter().take_while(|&&byte| byte.is_ascii_digit() || b".,' ".contains(&byte)).count());
    let has_groups = || number.split(|&byte| byte == b'.').skip(1).all(|group| group.len() >= 3);
    unit.len() <= MAX_UNIT_LEN
        && unit.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'%' || !byte.is_ascii())
        && (number.iter().filter(|&&byte| byte == b'.').count() < 2 || has_groups())
}
