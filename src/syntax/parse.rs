//! The parser's entry point. It scans all files into one list of tokens, and then runs the generated grammar on it.
//! The list is kept whole so that a syntax error's hint can look at earlier tokens.

use super::ast_builder::AstBuilder;
use super::session::Session;
use super::source::{Diagnostic, SourceFile};
use super::{ast, parse_error, scan, suggestions};
use bumpalo::Bump;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::undocumented_unsafe_blocks)]
    grammar,
    "/awk.rs"
);

/// Parses `files` as one program, whose nodes are allocated in `arena`.
pub fn parse<'a>(
    files: Vec<SourceFile>,
    session: &mut Session,
    arena: &'a Bump,
) -> Result<Vec<ast::Item<'a>>, Diagnostic> {
    let mut tokens = Vec::new();
    for file in files {
        scan::scan(file, session, &mut tokens)?;
    }
    if let Some(layout) = &mut session.layout {
        layout.index(&tokens);
    }
    let parsed = grammar::ItemsParser::new().parse(AstBuilder(arena), tokens.iter().copied().map(Ok));
    parsed.map_err(|error| {
        let diagnostic = parse_error::explain(error, &session.sources);
        suggestions::with_hint(diagnostic, &tokens, &session.sources)
    })
}
