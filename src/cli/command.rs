//! The steps of the command, from its arguments to its ending.

#![allow(unsafe_code)]

use super::failure::{Failure, report};
use super::invocation::{Action, Invocation};
use super::loading::{Inspection, load};
use super::output::{Ending, Report, cannot_write_stdout, show};
use super::process;
use crate::bytecode::Program;
use crate::config::Settings;
use crate::io::{Host, Stdin};
use crate::parallel;
use crate::runtime::{Stop, external_value, split_assignment};
use crate::syntax::Phase;
use crate::sys::descriptor::StandardStream;
use crate::sys::file::STDIN_PATH;
use crate::sys::{oom, os_str, stack};
use crate::tools::ExecutionCounts;
use crate::vm::Vm;
use std::io::IsTerminal;

/// Runs the command. `arguments` starts with its name.
pub fn main(arguments: Vec<Vec<u8>>) -> Ending {
    let has_room = process::stack_limit() >= stack::SIZE;
    let ending = if has_room { run(arguments) } else { stack::on_new_stack(|| run(arguments)) };
    ending.and_then(close_stdout).unwrap_or_else(|Failure(message, status)| {
        report(&message);
        Ending::Status(status)
    })
}

fn close_stdout(ending: Ending) -> Result<Ending, Failure> {
    process::close_stdout().map(|()| ending).map_err(|error| cannot_write_stdout(&error))
}

fn run(arguments: Vec<Vec<u8>>) -> Result<Ending, Failure> {
    let mut invocation = Invocation::parse(arguments)?;
    if let Action::Show(text) = &invocation.action {
        return show(text);
    }
    let (program, inspection) = load(&invocation)?;
    for warning in program.warnings.iter().chain(&inspection.findings) {
        report(&program.sources.render(warning, "warning"));
    }
    let has_findings = !program.warnings.is_empty() || !inspection.findings.is_empty();
    let assignments =
        invocation.assignments.iter().map(|(name, value)| (name.clone(), external_value(value, &program)));
    invocation.settings.assignments = assignments.collect();
    match &invocation.action {
        Action::Check => Ok(Ending::Status(has_findings.into())),
        _ if has_findings && invocation.settings.lint.as_deref() == Some(b"fatal") => Ok(Ending::Status(2)),
        Action::Template => show(&inspection.template),
        Action::Format(path) => Report::open(path)?.replace(&inspection.listing.render_source()),
        Action::DumpBytecode => show(program.to_string()),
        Action::Explain => show(parallel::explain(&program, &invocation.settings)),
        _ => {
            let ending = execute(&program, &mut invocation, &inspection);
            // The process is about to end, which frees memory faster than dropping would.
            std::mem::forget(program);
            ending
        }
    }
}

fn execute(program: &Program, invocation: &mut Invocation, inspection: &Inspection) -> Result<Ending, Failure> {
    let reads_input = program.phase(Phase::Main).is_some();
    invocation.settings.input.hints = reads_input && std::io::stderr().is_terminal();
    if invocation.shows_progress && invocation.settings.input.hints {
        invocation.settings.progress = Some(input_size(&invocation.settings));
    }
    let unbuffered = invocation.interactive || std::io::stdout().is_terminal();
    let host = Host {
        stdin: Stdin::Process,
        stdout: Box::new(StandardStream::Output),
        stderr: Box::new(StandardStream::Error),
        unbuffered,
        process: &process::OwnProcess,
    };
    let profile_report = invocation.profile_file.as_deref().map(Report::open).transpose()?;
    let coverage_report = invocation.coverage_file.as_deref().map(Report::open).transpose()?;
    let mut vm = std::mem::ManuallyDrop::new(Vm::new(program, &invocation.settings, host));
    parallel::enable(&mut vm);
    // SAFETY: the handler only walks the table of streams, and flushes and closes them. The table and the buffers are
    // standard collections, which are valid at every allocation.
    let status = unsafe { oom::with_state_handler(&mut *vm, Vm::salvage, Vm::run_program) };
    if let (Some(path), Ok(_)) = (&invocation.variables_file, &status) {
        Report::open(path)?.write(&vm.list_variables())?;
    }
    let counts: ExecutionCounts = vm.counts().collect();
    if let Some(place) = profile_report {
        place.write(&inspection.listing.render_profile(&counts))?;
    }
    if let Some((place, coverage)) = coverage_report.zip(inspection.coverage.as_ref()) {
        place.write(coverage.report(&counts, &program.sources).as_bytes())?;
    }
    match status.map_err(|stop| *stop) {
        Ok(status) => Ok(Ending::Status(status)),
        Err(Stop::OutputClosed) => Ok(Ending::OutputClosed),
        Err(stop) => Err(Failure(stop.into_message(), 2)),
    }
}

/// The size of all the operands, if each is a regular file.
fn input_size(settings: &Settings) -> Option<u64> {
    let is_file = |operand: &&[u8]| settings.arguments_are_files || split_assignment(operand).is_none();
    let mut files: Vec<&[u8]> = settings.arguments[1..].iter().map(Vec::as_slice).filter(is_file).collect();
    if files.is_empty() {
        files.push(b"-");
    }
    let size = |name: &[u8]| {
        let metadata = std::fs::metadata(os_str::from_bytes(if name == b"-" { STDIN_PATH } else { name })).ok()?;
        metadata.is_file().then_some(metadata.len())
    };
    files.into_iter().map(size).sum()
}
