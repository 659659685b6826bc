//! The two levels of token.
//!
//! logos finds [`Lexeme`]s, which need no context. The scanner turns them into the [`Token`]s that the grammar sees:
//! it reads strings and regexes, looks up keywords, and resolves the ambiguous operators.

use super::functions::Builtin;
use super::interner::Symbol;
use super::operator::{Operator, Relation};
use super::phase::Phase;
use crate::config::Language;
use crate::io::Channel;
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Number(f64),
    /// A string constant, with its escapes resolved.
    Text(Symbol),
    Regex(Symbol),
    /// `@/regex/`
    TypedRegex(Symbol),
    Name(Symbol),
    /// A name directly before `(`.
    Call(Symbol),
    Builtin(Builtin),
    /// `length` with no parentheses.
    BareLength,
    /// The `@` of `@f()`.
    Indirect,
    /// The `@` of `@"name"` or `@(name)`.
    Column,
    /// BEGIN, END, BEGINFILE or ENDFILE.
    Phase(Phase),
    Function,
    If,
    Else,
    While,
    For,
    Do,
    Switch,
    Case,
    Default,
    Break,
    Continue,
    Next,
    NextFile,
    Exit,
    Return,
    Delete,
    In,
    /// `print`, or `printf` if true.
    Print(bool),
    Getline,
    /// `getline` before an lvalue.
    GetlineInto,
    /// The `<` of `getline < file`.
    From,
    /// `|` or `|&` before getline.
    Pipe(Channel),
    /// `>`, `>>`, `|` or `|&` in a print statement.
    Redirect(Channel),
    /// `=`, or an operator and `=`.
    Assign(Option<Operator>),
    Relation(Relation),
    /// `~`, or `!~` if true.
    Match(bool),
    /// `*`, `/` or `%`.
    Factor(Operator),
    /// `++` (1) or `--` (-1) before an lvalue.
    Prefix(i8),
    /// `++` (1) or `--` (-1) after an lvalue.
    Postfix(i8),
    Plus,
    Minus,
    Caret,
    Not,
    And,
    Or,
    Question,
    Colon,
    Dollar,
    Comma,
    /// `;`, or a newline that ends a statement.
    Terminator,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\r]+")]
#[logos(skip br"\\\r?\n")]
pub enum Lexeme {
    #[token(b"\n")]
    Newline,
    #[regex(br"#(?-u:[^\n])*", allow_greedy = true)]
    Comment,
    #[regex(br"[A-Za-z_][A-Za-z0-9_]*(::[A-Za-z_][A-Za-z0-9_]*)?")]
    Word,
    #[regex(br"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    Number,
    /// The start of a string.
    #[token(b"\"")]
    Quote,
    /// Division, or the start of a regex.
    #[token(b"/")]
    Slash,
    #[token(b"@")]
    At,
    #[token(b"+", |_| Token::Plus)]
    #[token(b"-", |_| Token::Minus)]
    #[token(b"*", |_| Token::Factor(Operator::Multiply))]
    #[token(b"%", |_| Token::Factor(Operator::Remainder))]
    #[token(b"^", |_| Token::Caret)]
    #[token(b"**", |_| Token::Caret)]
    #[token(b"=", |_| Token::Assign(None))]
    #[token(b"+=", |_| Token::Assign(Some(Operator::Add)))]
    #[token(b"-=", |_| Token::Assign(Some(Operator::Subtract)))]
    #[token(b"*=", |_| Token::Assign(Some(Operator::Multiply)))]
    #[token(b"%=", |_| Token::Assign(Some(Operator::Remainder)))]
    #[token(b"^=", |_| Token::Assign(Some(Operator::Power)))]
    #[token(b"**=", |_| Token::Assign(Some(Operator::Power)))]
    #[token(b"++", |_| Token::Prefix(1))]
    #[token(b"--", |_| Token::Prefix(-1))]
    #[token(b"<", |_| Token::Relation(Relation::Less))]
    #[token(b"<=", |_| Token::Relation(Relation::LessOrEqual))]
    #[token(b">", |_| Token::Relation(Relation::Greater))]
    #[token(b">=", |_| Token::Relation(Relation::GreaterOrEqual))]
    #[token(b"==", |_| Token::Relation(Relation::Equal))]
    #[token(b"!=", |_| Token::Relation(Relation::NotEqual))]
    #[token(b"~", |_| Token::Match(false))]
    #[token(b"!~", |_| Token::Match(true))]
    #[token(b">>", |_| Token::Redirect(Channel::AppendFile))]
    #[token(b"|", |_| Token::Pipe(Channel::ReadCommand))]
    #[token(b"|&", |_| Token::Pipe(Channel::Coprocess))]
    #[token(b"!", |_| Token::Not)]
    #[token(b"&&", |_| Token::And)]
    #[token(b"||", |_| Token::Or)]
    #[token(b"?", |_| Token::Question)]
    #[token(b":", |_| Token::Colon)]
    #[token(b"$", |_| Token::Dollar)]
    #[token(b",", |_| Token::Comma)]
    #[token(b";", |_| Token::Terminator)]
    #[token(b"(", |_| Token::OpenParen)]
    #[token(b")", |_| Token::CloseParen)]
    #[token(b"[", |_| Token::OpenBracket)]
    #[token(b"]", |_| Token::CloseBracket)]
    #[token(b"{", |_| Token::OpenBrace)]
    #[token(b"}", |_| Token::CloseBrace)]
    Punctuation(Token),
}

/// The keyword or built-in function with this name.
pub fn keyword(word: &[u8], language: Language) -> Option<Token> {
    let gawk = language == Language::Gawk;
    Some(match word {
        b"BEGIN" => Token::Phase(Phase::Begin),
        b"END" => Token::Phase(Phase::End),
        b"BEGINFILE" if gawk => Token::Phase(Phase::BeginFile),
        b"ENDFILE" if gawk => Token::Phase(Phase::EndFile),
        b"function" => Token::Function,
        b"func" if language != Language::Posix => Token::Function,
        b"if" => Token::If,
        b"else" => Token::Else,
        b"while" => Token::While,
        b"for" => Token::For,
        b"do" => Token::Do,
        b"switch" if gawk => Token::Switch,
        b"case" if gawk => Token::Case,
        b"default" if gawk => Token::Default,
        b"break" => Token::Break,
        b"continue" => Token::Continue,
        b"next" => Token::Next,
        b"nextfile" => Token::NextFile,
        b"exit" => Token::Exit,
        b"return" => Token::Return,
        b"delete" => Token::Delete,
        b"in" => Token::In,
        b"print" => Token::Print(false),
        b"printf" => Token::Print(true),
        b"getline" => Token::Getline,
        _ => match Builtin::named(word) {
            Some(builtin) if gawk || builtin.is_standard() => Token::Builtin(builtin),
            _ => return None,
        },
    })
}

/// Whether a word is a keyword or the name of a built-in function.
pub fn is_reserved(word: &[u8], language: Language) -> bool {
    keyword(word, language).is_some()
}

/// Whether `text` has the form of a variable's name, with or without a namespace.
pub fn is_name(text: &[u8]) -> bool {
    let mut lexer = Lexeme::lexer(text);
    lexer.next() == Some(Ok(Lexeme::Word)) && lexer.span() == (0..text.len())
}
