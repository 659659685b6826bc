//! Gives tokens the meaning that they have where they stand, so that the grammar needs no precedence rules.

use super::token::Token;
use super::{Diagnostic, Position, Relation};
use crate::io::Channel;

/// The deepest nesting of parentheses, brackets and braces.
const MAX_NESTING: usize = 10_000;

pub type Spanned = (Position, Token, Position);

/// What an opening bracket began.
#[derive(Clone, Copy, Default, PartialEq)]
enum Opening {
    #[default]
    Plain,
    /// The parentheses after `if`, `while`, `for`, `switch` or a function's name. A body follows them.
    Header,
    /// The condition that ends a `do` loop.
    DoCondition,
    /// The operand of `$`, which makes an lvalue.
    FieldIndex,
}

/// The state within one pair of brackets.
#[derive(Default)]
struct Level {
    opening: Opening,
    /// Within a print statement, where `>` and `|` redirect.
    printing: bool,
    /// Within `getline` and its lvalue, after which `<` redirects.
    reading: bool,
    /// How many `do` loops await their `while`.
    open_loops: usize,
}

/// What the last token completed.
#[derive(Clone, Copy, PartialEq)]
enum After {
    /// A statement or a rule, or nothing yet.
    Statement,
    /// Something that a newline may follow without ending the statement.
    Continuation,
    /// Something that needs an operand, or a keyword that may take one.
    Operator,
    Dollar,
    Operand,
    Lvalue,
    /// The condition of a `do` loop, which ends a statement with or without a terminator.
    DoCondition,
}

pub struct Context {
    level: Level,
    outer: Vec<Level>,
    after: After,
    previous: Token,
    /// Whether that token is a name that is concatenated to an operand.
    is_joined_name: bool,
    /// What the next `(` begins.
    next_opening: Opening,
}

impl Context {
    pub fn new() -> Context {
        let (after, previous) = (After::Statement, Token::Terminator);
        Context {
            level: Level::default(),
            outer: Vec::new(),
            after,
            previous,
            is_joined_name: false,
            next_opening: Opening::Plain,
        }
    }

    /// Whether a `/` here divides, rather than starting a regex.
    pub fn follows_operand(&self) -> bool {
        matches!(self.after, After::Operand | After::Lvalue)
    }

    /// Nothing can be assigned to such a name, so a `/=` after it starts a regex.
    pub fn follows_joined_name(&self) -> bool {
        self.is_joined_name
    }

    pub fn follows_dollar(&self) -> bool {
        self.after == After::Dollar
    }

    pub fn is_between_rules(&self) -> bool {
        self.outer.is_empty() && self.after == After::Statement
    }

    pub fn is_naming_function(&self) -> bool {
        self.previous == Token::Function
    }

    pub fn is_in_parameters(&self) -> bool {
        self.outer.len() == 1 && self.level.opening == Opening::Header
    }

    pub fn newline(&mut self, at: Position, out: &mut Vec<Spanned>) -> Result<(), Diagnostic> {
        match self.after {
            After::Statement | After::Continuation => Ok(()),
            _ if matches!(self.previous, Token::Phase(_))
                || self.outer.is_empty()
                || self.level.opening != Opening::Header =>
            {
                self.push((at, Token::Terminator, at), out)
            }
            _ => Err(Diagnostic::new(at, "unexpected newline; end the line with `\\` to continue it")),
        }
    }

    pub fn push(&mut self, (start, token, end): Spanned, out: &mut Vec<Spanned>) -> Result<(), Diagnostic> {
        let ends_statement = match token {
            Token::Terminator => false,
            Token::CloseBrace => !matches!(self.after, After::Statement | After::Continuation),
            _ => self.after == After::DoCondition,
        };
        if ends_statement {
            self.push((start, Token::Terminator, start), out)?;
        }
        let token = self.reinterpret(token);
        self.track_statement(token);
        self.is_joined_name = matches!(token, Token::Name(_)) && self.follows_operand();
        self.after = match token {
            Token::OpenParen | Token::OpenBracket | Token::OpenBrace => self.open(token, start)?,
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => self.close(token),
            Token::Terminator => After::Statement,
            Token::And | Token::Or | Token::Comma | Token::Do | Token::Else | Token::Question | Token::Colon => {
                After::Continuation
            }
            Token::Dollar | Token::Column => After::Dollar,
            Token::Call(_) | Token::Builtin(_) | Token::Plus | Token::Minus if self.after == After::Dollar => {
                After::Dollar
            }
            Token::Name(_) => After::Lvalue,
            Token::Number(_) | Token::Text(_) if self.after == After::Dollar => After::Lvalue,
            Token::Number(_) | Token::Text(_) | Token::Regex(_) | Token::TypedRegex(_) => After::Operand,
            Token::BareLength | Token::Getline | Token::Postfix(_) => After::Operand,
            _ => After::Operator,
        };
        self.previous = token;
        out.push((start, token, end));
        Ok(())
    }

    fn reinterpret(&self, token: Token) -> Token {
        match token {
            Token::Prefix(by) if self.after == After::Lvalue => Token::Postfix(by),
            Token::Relation(Relation::Less) if self.level.reading => Token::From,
            Token::Relation(Relation::Greater) if self.level.printing => Token::Redirect(Channel::WriteFile),
            Token::Pipe(Channel::ReadCommand) if self.level.printing => Token::Redirect(Channel::WriteCommand),
            Token::Pipe(channel) if self.level.printing => Token::Redirect(channel),
            _ => token,
        }
    }

    fn track_statement(&mut self, token: Token) {
        self.level.reading = match token {
            Token::Getline | Token::GetlineInto => !matches!(self.previous, Token::Pipe(_)),
            _ => self.level.reading && (token == Token::OpenBracket || !self.follows_operand()) && token != Token::From,
        };
        match token {
            Token::Print(_) => self.level.printing = true,
            Token::Terminator => self.level.printing = false,
            Token::Do => self.level.open_loops += 1,
            // A loop's body is one statement, so a `while` after a whole statement ends the loop.
            Token::While if self.level.open_loops > 0 && self.after == After::Statement => {
                self.level.open_loops -= 1;
                self.next_opening = Opening::DoCondition;
            }
            Token::If | Token::While | Token::For | Token::Switch | Token::Function => {
                self.next_opening = Opening::Header
            }
            _ => {}
        }
    }

    fn open(&mut self, token: Token, at: Position) -> Result<After, Diagnostic> {
        if self.outer.len() == MAX_NESTING {
            return Err(Diagnostic::new(at, format!("brackets nest deeper than the limit of {MAX_NESTING}")));
        }
        let opening =
            if self.after == After::Dollar { Opening::FieldIndex } else { std::mem::take(&mut self.next_opening) };
        self.outer.push(std::mem::replace(&mut self.level, Level { opening, ..Level::default() }));
        Ok(if token == Token::OpenBrace { After::Continuation } else { After::Operator })
    }

    fn close(&mut self, token: Token) -> After {
        let inner = std::mem::replace(&mut self.level, self.outer.pop().unwrap_or_default());
        match (token, inner.opening) {
            (Token::CloseBrace, _) => After::Statement,
            (Token::CloseBracket, _) | (_, Opening::FieldIndex) => After::Lvalue,
            (_, Opening::Header) => After::Continuation,
            (_, Opening::DoCondition) => After::DoCondition,
            (_, Opening::Plain) => After::Operand,
        }
    }

    /// Whether the last token was a postfix `++` or `--`.
    pub fn follows_postfix(&self) -> bool {
        matches!(self.previous, Token::Postfix(_))
    }

    /// Checks that a source ended between rules.
    pub fn finish(&mut self, at: Position, out: &mut Vec<Spanned>) -> Result<(), Diagnostic> {
        self.newline(at, out)?;
        if !self.is_between_rules() {
            // The grammar accepts no keyword like this in the middle of a rule, and will say what it expected.
            out.push((at, Token::Function, at));
        }
        Ok(())
    }
}
