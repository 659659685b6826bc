//! Works out the C expression by which a catalog picks a plural form.

/// The binary operators, from the loosest to the tightest. Of two that start alike, the longer is first.
const LEVELS: [&[&str]; 6] = [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];
/// No real rule comes near this length, which bounds the depth of the recursion.
const MAX_LEN: usize = 1000;

struct Reader<'r> {
    rest: &'r str,
    count: u64,
}

/// `None` if the rule is not valid.
pub fn form(rule: &str, count: u64) -> Option<u64> {
    let mut reader = Reader { rest: Some(rule).filter(|rule| rule.len() <= MAX_LEN)?, count };
    reader.conditional().filter(|_| reader.rest.trim().is_empty())
}

fn apply(operator: &str, a: u64, b: u64) -> u64 {
    match operator {
        "||" => (a != 0 || b != 0).into(),
        "&&" => (a != 0 && b != 0).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b).unwrap_or(0),
        _ => a.checked_rem(b).unwrap_or(0),
    }
}

impl Reader<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn conditional(&mut self) -> Option<u64> {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Some(condition);
        }
        let then = self.conditional().filter(|_| self.take(":"))?;
        let otherwise = self.conditional()?;
        Some(if condition != 0 { then } else { otherwise })
    }

    fn binary(&mut self, level: usize) -> Option<u64> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut value = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.take(operator)) {
            value = apply(operator, value, self.binary(level + 1)?);
        }
        Some(value)
    }

    fn operand(&mut self) -> Option<u64> {
        if self.take("n") {
            return Some(self.count);
        } else if self.take("!") {
            return Some((self.operand()? == 0).into());
        } else if self.take("(") {
            return self.conditional().filter(|_| self.take(")"));
        }
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(|char: char| char.is_ascii_digit());
        text[..text.len() - self.rest.len()].parse().ok()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rules_pick_their_forms() {
        let polish = "(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2)";
        assert_eq!([1, 2, 5, 12, 22].map(|count| super::form(polish, count)), [0, 1, 2, 2, 1].map(Some));
        assert_eq!(["n +", "(n", "x", "n ? 1"].map(|rule| super::form(rule, 1)), [None; 4]);
    }
}
