//! Resolves the tokens whose meaning depends on what precedes them, so that the grammar can be unambiguous.
//!
//! The scanner passes each token through [`TokenContext`], which tracks the open brackets and the last token. From
//! these it tells a redirection from a comparison and a postfix `++` from a prefix one, and decides which newlines end
//! a statement. The scanner also queries it, for example to tell a regex from a division.

use super::operator::Relation;
use super::source::{CompileResult, Diagnostic, Position};
use super::token::Token;
use crate::io::Channel;

/// The deepest nesting of parentheses, brackets and braces.
const MAX_NESTING: usize = 10_000;

/// A token between its start and end positions, as lalrpop takes it.
pub type SpannedToken = (Position, Token, Position);

/// The syntactic role of a pair of brackets.
#[derive(Clone, Copy, Default, PartialEq)]
enum BracketRole {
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
struct BracketLevel {
    role: BracketRole,
    /// True within a print statement, where `>` and `|` redirect.
    in_print: bool,
    /// True within `getline` and its lvalue, after which `<` redirects.
    in_getline: bool,
    /// How many `do` loops await their `while`.
    open_do_loops: usize,
}

/// What precedes the next token.
#[derive(Clone, Copy, PartialEq)]
enum After {
    /// A statement or a rule, or nothing yet.
    Statement,
    /// A token such as `&&` or `{`, which a newline may follow without ending the statement.
    Continuation,
    /// An operator, or a keyword that may take an operand.
    Operator,
    /// `$` or a column's `@`, whose operand is still to come.
    Dollar,
    /// A complete operand that is not an lvalue.
    Operand,
    Lvalue,
    /// The condition of a `do` loop, which ends a statement with or without a terminator.
    DoCondition,
}

pub struct TokenContext {
    level: BracketLevel,
    /// The levels that enclose `level`, outermost first.
    outer: Vec<BracketLevel>,
    after: After,
    previous: Token,
    /// True if `previous` is a name that is concatenated to an operand, like the `b` of `a b`.
    is_concatenated_name: bool,
    /// The role of the next `(`.
    next_paren_role: BracketRole,
}

impl TokenContext {
    pub fn new() -> TokenContext {
        let (after, previous) = (After::Statement, Token::Terminator);
        TokenContext {
            level: BracketLevel::default(),
            outer: Vec::new(),
            after,
            previous,
            is_concatenated_name: false,
            next_paren_role: BracketRole::Plain,
        }
    }

    /// Whether a `/` here divides, rather than starting a regex.
    pub fn follows_operand(&self) -> bool {
        matches!(self.after, After::Operand | After::Lvalue)
    }

    /// True after a name that is concatenated to an operand. Such a name cannot be assigned, so a `/=` after it starts
    /// a regex.
    pub fn follows_concatenated_name(&self) -> bool {
        self.is_concatenated_name
    }

    pub fn follows_dollar(&self) -> bool {
        self.after == After::Dollar
    }

    pub fn is_between_rules(&self) -> bool {
        self.outer.is_empty() && self.after == After::Statement
    }

    /// True directly after the keyword `function`.
    pub fn is_naming_function(&self) -> bool {
        self.previous == Token::Function
    }

    /// True within the parameter list of a function definition.
    pub fn is_in_parameters(&self) -> bool {
        self.outer.len() == 1 && self.level.role == BracketRole::Header
    }

    /// Handles a newline, which is ignored, ends a statement, or is an error.
    pub fn newline(&mut self, at: Position, out: &mut Vec<SpannedToken>) -> CompileResult {
        if matches!(self.after, After::Statement | After::Continuation) {
            return Ok(());
        }
        let in_header = !self.outer.is_empty() && self.level.role == BracketRole::Header;
        if in_header && !matches!(self.previous, Token::Phase(_)) {
            return Err(Diagnostic::new(at, "unexpected newline; end the line with `\\` to continue it"));
        }
        self.push((at, Token::Terminator, at), out)
    }

    /// Appends a token to `out` with its meaning resolved, after a terminator if one is implied.
    pub fn push(&mut self, (start, token, end): SpannedToken, out: &mut Vec<SpannedToken>) -> CompileResult {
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
        self.is_concatenated_name = matches!(token, Token::Name(_)) && self.follows_operand();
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

    /// The token that an ambiguous operator stands for here.
    fn reinterpret(&self, token: Token) -> Token {
        match token {
            Token::Prefix(by) if self.after == After::Lvalue => Token::Postfix(by),
            Token::Relation(Relation::Less) if self.level.in_getline => Token::From,
            Token::Relation(Relation::Greater) if self.level.in_print => Token::Redirect(Channel::WriteFile),
            Token::Pipe(Channel::ReadCommand) if self.level.in_print => Token::Redirect(Channel::WriteCommand),
            Token::Pipe(channel) if self.level.in_print => Token::Redirect(channel),
            _ => token,
        }
    }

    /// Updates what is known of the enclosing `getline`, `print`, `do` or statement header.
    fn track_statement(&mut self, token: Token) {
        self.level.in_getline = match token {
            Token::Getline | Token::GetlineInto => !matches!(self.previous, Token::Pipe(_)),
            Token::From => false,
            // A subscript continues the lvalue. Any other token after a complete operand ends the `getline`.
            Token::OpenBracket => self.level.in_getline,
            _ => self.level.in_getline && !self.follows_operand(),
        };
        match token {
            Token::Print(_) => self.level.in_print = true,
            Token::Terminator => self.level.in_print = false,
            Token::Do => self.level.open_do_loops += 1,
            // A loop's body is one statement, so a `while` after a whole statement ends the loop.
            Token::While if self.level.open_do_loops > 0 && self.after == After::Statement => {
                self.level.open_do_loops -= 1;
                self.next_paren_role = BracketRole::DoCondition;
            }
            Token::If | Token::While | Token::For | Token::Switch | Token::Function => {
                self.next_paren_role = BracketRole::Header
            }
            _ => {}
        }
    }

    /// Enters the bracket that `token` opens.
    fn open(&mut self, token: Token, at: Position) -> CompileResult<After> {
        if self.outer.len() == MAX_NESTING {
            return Err(Diagnostic::new(at, format!("brackets nest deeper than the limit of {MAX_NESTING}")));
        }
        let role = if self.after == After::Dollar {
            BracketRole::FieldIndex
        } else {
            std::mem::take(&mut self.next_paren_role)
        };
        self.outer.push(std::mem::replace(&mut self.level, BracketLevel { role, ..BracketLevel::default() }));
        Ok(if token == Token::OpenBrace { After::Continuation } else { After::Operator })
    }

    /// Leaves the innermost bracket. A mismatched or surplus one is left for the parser to report.
    fn close(&mut self, token: Token) -> After {
        let inner = std::mem::replace(&mut self.level, self.outer.pop().unwrap_or_default());
        match (token, inner.role) {
            (Token::CloseBrace, _) => After::Statement,
            (Token::CloseBracket, _) | (_, BracketRole::FieldIndex) => After::Lvalue,
            (_, BracketRole::Header) => After::Continuation,
            (_, BracketRole::DoCondition) => After::DoCondition,
            (_, BracketRole::Plain) => After::Operand,
        }
    }

    /// Whether the last token was a postfix `++` or `--`.
    pub fn follows_postfix(&self) -> bool {
        matches!(self.previous, Token::Postfix(_))
    }

    /// Ends a source file, which must end between rules.
    pub fn finish(&mut self, at: Position, out: &mut Vec<SpannedToken>) -> CompileResult {
        self.newline(at, out)?;
        if !self.is_between_rules() {
            // The grammar rejects `function` in the middle of a rule, so the parser will report what it expected.
            out.push((at, Token::Function, at));
        }
        Ok(())
    }
}
