//! Evaluates a catalog's plural rule: a C expression in `n`, such as `n != 1`, whose value is the index of a form.
//!
//! [`Evaluator`] is a recursive-descent parser that computes the value as it parses, and builds no tree.

/// The binary operators, from the lowest precedence to the highest. `<=` precedes `<`, so the longer token matches.
const PRECEDENCE_LEVELS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];
/// No real rule comes near this length, which bounds the depth of the recursion.
const MAX_LEN: usize = 1000;

struct Evaluator<'r> {
    rest: &'r str,
    count: u64,
}

/// The index of the plural form for `count`, or `None` if the rule is not valid.
pub fn form(rule: &str, count: u64) -> Option<u64> {
    if rule.len() > MAX_LEN {
        return None;
    }
    let mut evaluator = Evaluator { rest: rule, count };
    let form = evaluator.conditional()?;
    evaluator.rest.trim().is_empty().then_some(form)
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

impl Evaluator<'_> {
    /// Consumes `token` if it comes next, and returns whether it did.
    fn eat(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(token) else { return false };
        self.rest = rest;
        true
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn conditional(&mut self) -> Option<u64> {
        let condition = self.binary(0)?;
        if !self.eat("?") {
            return Some(condition);
        }
        let then = self.conditional()?;
        self.expect(":")?;
        let otherwise = self.conditional()?;
        Some(if condition != 0 { then } else { otherwise })
    }

    fn binary(&mut self, level: usize) -> Option<u64> {
        let Some(operators) = PRECEDENCE_LEVELS.get(level) else { return self.operand() };
        let mut value = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            value = apply(operator, value, self.binary(level + 1)?);
        }
        Some(value)
    }

    fn operand(&mut self) -> Option<u64> {
        if self.eat("n") {
            return Some(self.count);
        } else if self.eat("!") {
            return Some((self.operand()? == 0).into());
        } else if self.eat("(") {
            let value = self.conditional()?;
            self.expect(")")?;
            return Some(value);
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
