//! Reads and compiles the program, and lets the tools that the options ask for look at its tree.

use super::failure::Failure;
use super::program_files::{self, Piece};
use super::invocation::{Action, Invocation};
use crate::bytecode::Program;
use crate::compile::{build, with_ast};
use crate::runtime::split_assignment;
use crate::syntax::ast::Item;
use crate::syntax::{Diagnostic, Session};
use crate::sys::os_str;
use crate::tools::{self, Coverage, Listing, ListingKind};
use crate::value::lossy;

/// What the tools have made of a program. Each part is there only if it was asked for.
#[derive(Default)]
pub struct Inspection {
    pub findings: Vec<Diagnostic>,
    pub template: String,
    pub listing: Listing,
    pub coverage: Option<Coverage>,
}

fn inspect(items: &[Item], session: &Session, invocation: &Invocation) -> Inspection {
    let mut inspection = Inspection::default();
    if matches!(invocation.action, Action::Check)
        || invocation.settings.lint.as_ref().is_some_and(|kind| kind != b"invalid")
    {
        let operands = invocation.settings.arguments.iter().filter_map(|operand| Some(split_assignment(operand)?.0));
        let given: Vec<&str> = invocation.assignments.iter().map(|(name, _)| name.as_str()).chain(operands).collect();
        inspection.findings = tools::check(items, session, &given);
    }
    match invocation.action {
        Action::Template => inspection.template = tools::gettext_template(items, session),
        Action::Format(_) => inspection.listing = tools::format(items, session, ListingKind::Program),
        _ if invocation.profile_file.is_some() => {
            inspection.listing = tools::format(items, session, ListingKind::Profile)
        }
        _ => {}
    }
    inspection.coverage = invocation.coverage_file.as_ref().map(|_| Coverage::of(items, &session.interner));
    inspection
}

/// A program that does not compile, and is the name of a file, was meant to follow `-f`.
fn with_hint(message: String, pieces: &[Piece]) -> String {
    match pieces.last() {
        Some(Piece::Text(text)) if os_str::path(text).is_file() => {
            format!("{message}\nto run the program in that file, write -f {}", lossy(text))
        }
        _ => message,
    }
}

pub fn load(invocation: &Invocation) -> Result<(Program, Inspection), Failure> {
    let mut library = program_files::Library::default();
    let (sources, options) = (library.sources(&invocation.program)?, invocation.compile_options());
    let mut include = |name: &[u8]| match invocation.settings.sandbox {
        true => program_files::include_in_sandbox(name, &invocation.program),
        false => library.include(name),
    };
    let loaded = with_ast(sources, &mut include, options, |items, session| {
        let inspection = inspect(items, session, invocation);
        Ok((build(items, session, options)?, inspection))
    });
    match library.conflict() {
        Some(name) if invocation.settings.lint.is_some() => {
            Err(Failure::fatal(format!("{name:?} is both included and given as a program file")))
        }
        _ => loaded.map_err(|message| Failure(with_hint(message, &invocation.program), 1)),
    }
}
