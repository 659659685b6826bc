//! Starts the debugger, for `--debug`.

use super::failure::Failure;
use super::invocation::Invocation;
use super::output::Ending;
use super::process::OwnProcess;
use super::program_files::{ProgramPart, text_name};
use crate::bytecode::Program;
use crate::runtime::Stop;
use crate::tools::{self, DebugSetup, ProgramText};
use crate::value::lossy;
use std::path::Path;

/// Runs a session of the debugger. Its commands come from the file `commands`, or else from standard input.
pub fn debug(
    program: &Program,
    invocation: &Invocation,
    commands: Option<&Path>,
    text: ProgramText,
) -> Result<Ending, Failure> {
    // These report on one whole run, and a session may have any number of partial ones.
    let reports = [
        (invocation.profile_file.is_some(), "--profile"),
        (invocation.coverage_file.is_some(), "--coverage"),
        (invocation.variables_file.is_some(), "--dump-variables"),
        (invocation.shows_progress, "--progress"),
    ];
    if let Some((_, option)) = reports.iter().find(|(is_given, _)| *is_given) {
        return Err(Failure::usage(format!("{option} cannot be used with --debug")));
    }
    let main_file = invocation.program.iter().find_map(|part| match part {
        ProgramPart::File(name) => Some(lossy(name).into()),
        ProgramPart::Text(_) | ProgramPart::Include(_) | ProgramPart::Extension(_) => None,
    });
    let setup = DebugSetup {
        program,
        text,
        options: invocation.compile_options(),
        settings: &invocation.settings,
        process: &OwnProcess,
        commands,
        main_file: main_file.unwrap_or_else(|| text_name(1)),
        traces: invocation.traces,
    };
    match tools::debug(setup).map_err(|stop| *stop) {
        Ok(status) => Ok(Ending::Status(status)),
        Err(Stop::OutputClosed) => Ok(Ending::OutputClosed),
        Err(stop) => Err(Failure { message: stop.into_message(), status: 2 }),
    }
}
