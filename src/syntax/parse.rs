//! Runs the scanner and then the grammar.

use super::session::Session;
use super::source::{Diagnostic, Source};
use super::{ast, parse_error, scan, suggestions};
use bumpalo::Bump;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::undocumented_unsafe_blocks)]
    grammar,
    "/awk.rs"
);

pub fn parse<'a>(files: Vec<Source>, session: &mut Session, arena: &'a Bump) -> Result<Vec<ast::Item<'a>>, Diagnostic> {
    let mut tokens = Vec::new();
    for file in files {
        scan::scan(file, session, &mut tokens)?;
    }
    session.layout.iter_mut().for_each(|layout| layout.index(&tokens));
    let parsed = grammar::ItemsParser::new().parse(ast::Builder(arena), tokens.iter().copied().map(Ok));
    parsed.map_err(|error| {
        suggestions::with_hint(parse_error::explain(error, &session.sources), &tokens, &session.sources)
    })
}
