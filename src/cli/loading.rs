//! Reads and compiles the program.
//!
//! The syntax tree exists only during compilation, so the tools that need it (the checker, the formatter, the profiler
//! and coverage) run here. Their results are kept in an [`Inspection`].

use super::failure::Failure;
use super::invocation::{Action, Invocation};
use super::program_files::{self, ProgramPart};
use crate::bytecode::Program;
use crate::compile::{Rejection, build, with_ast};
use crate::runtime::split_assignment;
use crate::syntax::ast::Item;
use crate::syntax::{Diagnostic, Session};
use crate::sys::os_str;
use crate::sys::platform::HAS_POSIX_SHELL;
use crate::tools::{self, Coverage, Listing, ListingKind, ProgramText};
use crate::value::lossy;

/// The tools' results. Each field is filled only if an option asks for it.
#[derive(Default)]
pub struct Inspection {
    pub findings: Vec<Diagnostic>,
    /// The gettext template of `--gen-pot`.
    pub template: String,
    pub listing: Listing,
    pub coverage: Option<Coverage>,
    /// What the debugger needs to compile the program again.
    pub program_text: ProgramText,
}

fn inspect(items: &[Item], session: &Session, invocation: &Invocation) -> Inspection {
    let mut inspection = Inspection::default();
    if matches!(invocation.action, Action::Check)
        || invocation.settings.lint.as_ref().is_some_and(|kind| kind != b"invalid")
    {
        let arguments = invocation.settings.arguments.iter().filter_map(|argument| Some(split_assignment(argument)?.0));
        let mut given: Vec<&str> =
            invocation.assignments.iter().map(|(name, _)| name.as_str()).chain(arguments).collect();
        let options = invocation.compile_options();
        if options.may_have_json_input || options.may_have_column_types {
            given.extend(["true", "false"]);
        }
        inspection.findings = tools::check(items, session, &given);
    }
    if matches!(invocation.action, Action::Template) {
        inspection.template = tools::gettext_template(items, session);
    } else if matches!(invocation.action, Action::Format(_)) {
        inspection.listing = tools::format(items, session, ListingKind::Program);
    } else if invocation.profile_file.is_some() {
        inspection.listing = tools::format(items, session, ListingKind::Profile);
    }
    inspection.coverage = invocation.coverage_file.as_ref().map(|_| Coverage::of(items, &session.interner));
    inspection
}

/// Adds advice to a compile error if the program text is the name of a file, which suggests that `-f`, or the program
/// itself, was forgotten. On Windows, also if it starts with a quote that was meant for the shell.
fn with_hint(message: String, invocation: &Invocation) -> String {
    match invocation.program.last() {
        Some(ProgramPart::Text(text))
            if invocation.settings.output.needs_cells()
                && invocation.settings.arguments.len() == 1
                && os_str::path(text).is_file()
                && !text.ends_with(b".awk") =>
        {
            format!("{message}\nthe program comes before the file; the program 1 prints every row")
        }
        Some(ProgramPart::Text(text)) if os_str::path(text).is_file() => {
            format!("{message}\nto run the program in that file, write -f {}", lossy(text))
        }
        Some(ProgramPart::Text(text)) if !HAS_POSIX_SHELL && text.starts_with(b"'") => {
            format!("{message}\ncmd has no single quotes: put the program in double quotes, or in a file for -f")
        }
        _ => message,
    }
}

pub fn load(invocation: &Invocation) -> Result<(Program, Inspection), Failure> {
    let mut files = program_files::ProgramFiles::default();
    let options = invocation.compile_options();
    let sources = files.sources(&invocation.program, options.is_debugged)?;
    let mut program_text = ProgramText::default();
    if options.is_debugged {
        program_text.files.clone_from(&sources);
    }
    let mut include = |name: &[u8]| {
        let included = if invocation.settings.sandbox {
            program_files::include_in_sandbox(name, &invocation.program)
        } else {
            files.include(name)
        }?;
        if options.is_debugged {
            program_text.includes.push(included.clone());
        }
        Ok(included)
    };
    let loaded = with_ast(sources, &mut include, options, |items, session| {
        let inspection = inspect(items, session, invocation);
        Ok((build(items, session, options)?, inspection))
    });
    if let Some(name) = files.conflict()
        && invocation.settings.lint.is_some()
    {
        return Err(Failure::fatal(format!("{name:?} is both included and given as a program file")));
    }
    let (program, inspection) = loaded.map_err(|Rejection { message, is_fatal }| Failure {
        message: with_hint(message, invocation),
        status: if is_fatal { 2 } else { 1 },
    })?;
    Ok((program, Inspection { program_text, ..inspection }))
}
