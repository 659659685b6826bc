//! The command's top level: parses the arguments, compiles the program, performs the requested [`Action`], and writes
//! the reports.
//!
//! Errors travel up to [`main`] as a [`Failure`], which is printed there. Nothing here exits the process: the binary
//! does that, as the returned [`Ending`] directs.

#![allow(unsafe_code)]

use super::debugging::debug;
use super::failure::{Failure, report};
use super::invocation::{Action, Invocation};
use super::loading::{Inspection, load};
use super::output::{Ending, ReportFile, cannot_write_stdout, write_stdout};
use super::process;
use crate::bytecode::Program;
use crate::config::Settings;
use crate::io::{Host, Stdin};
use crate::parallel;
use crate::runtime::{Stop, external_value, split_assignment};
use crate::syntax::Phase;
use crate::sys::descriptor::{self, StandardStream};
use crate::sys::file_kind::FileKind;
use crate::sys::metadata::FileStatus;
use crate::sys::{oom, os_str, stack, terminal};
use crate::tools::{self, ExecutionCounts};
use crate::vm::Vm;
use std::io::IsTerminal;

/// Runs the command. `arguments` starts with its name.
pub fn main(arguments: Vec<Vec<u8>>) -> Ending {
    let is_stack_large_enough = process::stack_limit() >= stack::SIZE;
    let ending = if is_stack_large_enough { run(arguments) } else { stack::on_new_stack(|| run(arguments)) };
    match ending.and_then(close_stdout) {
        Ok(ending) => ending,
        Err(Failure { message, status }) => {
            report(&message);
            Ending::Status(status)
        }
    }
}

/// Closes standard output, because some write errors are reported only then.
fn close_stdout(ending: Ending) -> Result<Ending, Failure> {
    process::close_stdout().map_err(|error| cannot_write_stdout(&error))?;
    Ok(ending)
}

fn run(arguments: Vec<Vec<u8>>) -> Result<Ending, Failure> {
    let mut invocation = Invocation::parse(arguments)?;
    if let Action::Show(text) = &invocation.action {
        return write_stdout(text);
    }
    let (program, inspection) = load(&invocation)?;
    for warning in program.warnings.iter().chain(&inspection.findings) {
        report(&program.sources.render(warning, "warning"));
    }
    let has_findings = !program.warnings.is_empty() || !inspection.findings.is_empty();
    for (name, text) in &invocation.assignments {
        let (value, warning) = external_value(name, text, &program);
        if let Some(warning) = warning {
            report(&format!("warning: {warning}"));
        }
        invocation.settings.assignments.push((name.clone(), value));
    }
    let is_lint_fatal = invocation.settings.lint.as_deref() == Some(b"fatal");
    if has_findings && is_lint_fatal && !matches!(invocation.action, Action::Check) {
        return Ok(Ending::Status(2));
    }
    match &invocation.action {
        Action::Show(_) => unreachable!("handled before the program is loaded"),
        Action::Check => Ok(Ending::Status(has_findings.into())),
        Action::Template => write_stdout(&inspection.template),
        Action::Format(path) => ReportFile::open(path)?.replace(&inspection.listing.render_source()),
        Action::DumpBytecode => write_stdout(parallel::disassemble(&program)),
        Action::Explain => write_stdout(parallel::explain(&program, &invocation.settings)),
        Action::Debug(commands) => debug(&program, &invocation, commands.as_deref(), inspection.program_text),
        Action::Run => {
            let ending = execute(&program, &mut invocation, &inspection);
            // The process is about to end, which frees memory faster than dropping would.
            std::mem::forget(program);
            ending
        }
    }
}

/// Runs the program on the process's standard streams, and then writes the variables, profile and coverage that were
/// asked for.
fn execute(program: &Program, invocation: &mut Invocation, inspection: &Inspection) -> Result<Ending, Failure> {
    let reads_input = program.phase(Phase::Main).is_some();
    invocation.settings.input.hints = reads_input && std::io::stderr().is_terminal();
    if invocation.shows_progress && invocation.settings.input.hints {
        terminal::enable_escape_sequences();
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
    let profile_report = invocation.profile_file.as_deref().map(ReportFile::open).transpose()?;
    let coverage_report = invocation.coverage_file.as_deref().map(ReportFile::open).transpose()?;
    let mut vm = std::mem::ManuallyDrop::new(Vm::new(program, &invocation.settings, host));
    parallel::enable(&mut vm);
    if invocation.traces {
        tools::trace(&mut vm);
    }
    // SAFETY: the handler only walks the table of streams, and flushes and closes them. The table and the buffers are
    // standard collections, which are valid at every allocation.
    let status = unsafe { oom::with_state_handler(&mut *vm, Vm::emergency_flush, Vm::run_program) };
    if let (Some(path), Ok(_)) = (&invocation.variables_file, &status) {
        ReportFile::open(path)?.write(&vm.list_variables())?;
    }
    let counts: ExecutionCounts = vm.counts().collect();
    if let Some(file) = profile_report {
        file.write(&inspection.listing.render_profile(&counts))?;
    }
    if let Some((file, coverage)) = coverage_report.zip(inspection.coverage.as_ref()) {
        file.write(coverage.report(&counts, &program.sources).as_bytes())?;
    }
    match status.map_err(|stop| *stop) {
        Ok(status) => Ok(Ending::Status(status)),
        Err(Stop::OutputClosed) => Ok(Ending::OutputClosed),
        Err(stop) => Err(Failure { message: stop.into_message(), status: 2 }),
    }
}

/// The total size of the input for `--progress`. `None` unless every file argument is a regular file.
fn input_size(settings: &Settings) -> Option<u64> {
    let is_file = |argument: &&[u8]| settings.arguments_are_files || split_assignment(argument).is_none();
    let mut files: Vec<&[u8]> = settings.arguments[1..].iter().map(Vec::as_slice).filter(is_file).collect();
    if files.is_empty() {
        files.push(b"-");
    }
    let size = |name: &[u8]| {
        let status = match name {
            b"-" => FileStatus::of(&descriptor::duplicate(0).ok()?).ok()?,
            _ => FileStatus::at(os_str::path(name)).ok()?,
        };
        (status.kind() == FileKind::Regular).then_some(status.size())
    };
    files.into_iter().map(size).sum()
}
