//! A whole session: a new VM for each run of the program, under one [`Debugger`].
//!
//! Commands are read here before a run and after it. During a run they are read within the VM's trap hook, which ends
//! the run with an error if the user quits or restarts.

use super::console::Console;
use super::debuggee::Debuggee;
use super::lines::{LineTable, Outline};
use super::listing::Listing;
use super::options::Options;
use super::program_text::ProgramText;
use super::snippets::SnippetCompiler;
use super::state::{Debugger, Progress, Transfer};
use crate::bytecode::Program;
use crate::config::{CompileOptions, Settings};
use crate::io::{Host, Process, Stdin};
use crate::runtime::{ExtraVariables, Fallible, Stop};
use crate::sys::descriptor::StandardStream;
use crate::sys::error::reason;
use crate::vm::{Frames, Resume, TrapHook, Vm};
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

pub struct DebugSetup<'a> {
    /// Compiled from `text` with `options`, which must ask for traps.
    pub program: &'a Program,
    pub text: ProgramText,
    pub options: CompileOptions,
    pub settings: &'a Settings,
    pub process: &'static dyn Process,
    /// The file of commands. `None` for standard input.
    pub commands: Option<&'a Path>,
    /// The name of the file that `list` and `break` refer to at first.
    pub main_file: String,
    /// Whether `trace` starts on.
    pub traces: bool,
}

struct Session<'a> {
    debugger: Debugger<'a>,
    extras: ExtraVariables,
    /// Set if a command has ended the run.
    transfer: Option<Transfer>,
    /// The exit status of the last run that came to its end.
    status: i32,
}

/// The session, shared between the loop over runs and the hook of the current run.
#[derive(Clone)]
struct SharedSession<'a>(Rc<RefCell<Session<'a>>>);

impl<'a> TrapHook<'a> for SharedSession<'a> {
    fn before_instruction(&mut self, vm: &mut Vm<'a>, frames: Frames) -> Fallible<Resume> {
        let Session { debugger, extras, transfer, .. } = &mut *self.0.borrow_mut();
        match debugger.at_trap(&mut Debuggee::new(vm, frames, extras)) {
            Transfer::Resume(resume) => Ok(resume),
            ending => {
                *transfer = Some(ending);
                Err(Box::new(Stop::Interrupted))
            }
        }
    }
}

fn failure(message: String) -> Box<Stop> {
    Box::new(Stop::Explained(format!("error: {message}")))
}

fn new_debugger<'a>(setup: DebugSetup<'a>) -> Fallible<Debugger<'a>> {
    let DebugSetup { program, text, options, process, commands, main_file, traces, .. } = setup;
    let outline =
        text.parse(None, options, |items, session| Ok(Outline::of(items, &session.interner))).map_err(failure)?;
    let snippets = SnippetCompiler::new(program, text, options, outline.item_count());
    let lines = LineTable::new(program, outline);
    let first_file = lines.files().iter().position(|file| file.name == main_file).unwrap_or(0);

    let mut console = Console::without_input();
    match commands {
        Some(path) => console.source(path).map_err(failure)?,
        None => {
            let variables = program.variable_names().map(|(name, _)| name);
            let functions = program.functions.keys().map(|&name| program.interner.name(name));
            console = Console::on_stdin(variables.chain(functions).map(String::from).collect());
        }
    }
    Ok(Debugger {
        program,
        process,
        lines,
        snippets,
        console,
        options: Options { traces, ..Options::default() },
        listing: Listing::new(first_file),
        breakpoints: Vec::new(),
        watchpoints: Vec::new(),
        displays: Vec::new(),
        last_trigger: 0,
        last_display: 0,
        repetition: None,
        progress: Progress::default(),
    })
}

/// Runs a session, and returns the command's exit status. An error is ready to show.
pub fn debug(setup: DebugSetup) -> Fallible<i32> {
    let (program, settings, process) = (setup.program, setup.settings, setup.process);
    let mut debugger = new_debugger(setup)?;
    // Absolute, because the program may change the working directory.
    let options_file = std::path::absolute(".gawkrc").unwrap_or_default();
    if debugger.console.terminal().is_some() {
        debugger.options.load(&options_file);
    }
    let loaded_options = debugger.options.to_saved();
    let output = debugger.options.output.clone();
    let session = Session { debugger, extras: ExtraVariables::new(), transfer: None, status: 0 };
    let session = SharedSession(Rc::new(RefCell::new(session)));

    let mut transfer = Transfer::Reset;
    while matches!(transfer, Transfer::Reset | Transfer::Run) {
        let stdout = Box::new(output.clone());
        let host =
            Host { stdin: Stdin::Process, stdout, stderr: Box::new(StandardStream::Error), unbuffered: true, process };
        transfer = session.use_vm(&mut Vm::new(program, settings, host), matches!(transfer, Transfer::Run))?;
    }

    let Session { debugger, status, .. } = &mut *session.0.borrow_mut();
    save_files(debugger, &options_file, &loaded_options);
    if let Some(error) = debugger.console.take_write_error() {
        if error.kind() == std::io::ErrorKind::BrokenPipe {
            return Err(Box::new(Stop::OutputClosed));
        }
        return Err(failure(format!("cannot write to standard output: {}", reason(&error))));
    }
    // As in gawk, it is a failure if piped commands end without `quit`.
    Ok(if matches!(transfer, Transfer::EndOfInput) && debugger.console.reads_stream() { 2 } else { *status })
}

/// After a session at a terminal, writes the history, and the options if they have changed.
fn save_files(debugger: &mut Debugger, options_file: &Path, loaded_options: &str) {
    let Debugger { console, options, .. } = debugger;
    let Some(terminal) = console.terminal() else { return };
    if options.saves_history
        && let Err(error) = terminal.save_history(options.history_size)
    {
        console.report(&format!("warning: cannot write .gawk_history: {}", reason(&error)));
    }
    if options.saves_options
        && options.to_saved() != loaded_options
        && let Err(error) = std::fs::write(options_file, options.to_saved())
    {
        console.report(&format!("warning: cannot write .gawkrc: {}", reason(&error)));
    }
}

impl<'a> SharedSession<'a> {
    /// Reads commands until `run`, unless that has been given, then runs the program, and then reads commands again.
    fn use_vm(&self, vm: &mut Vm<'a>, runs_at_once: bool) -> Fallible<Transfer> {
        vm.initialize().map_err(|stop| vm.runtime().core.explain(stop))?;
        self.0.borrow_mut().extras = command_line_extras(vm);
        let mut transfer = if runs_at_once { Transfer::Run } else { self.read_commands(vm) };
        if matches!(transfer, Transfer::Run) {
            transfer = self.run(vm).unwrap_or_else(|| self.read_commands(vm));
        } else {
            // Only `eval` can have opened a stream, and no run is left to fail.
            _ = vm.runtime().core.streams.close_all();
        }
        if matches!(transfer, Transfer::Run | Transfer::Reset) {
            self.0.borrow_mut().debugger.console.say("Restarting ...");
        }
        Ok(transfer)
    }

    /// Reads commands while the program is not running.
    fn read_commands(&self, vm: &mut Vm<'a>) -> Transfer {
        let Session { debugger, extras, .. } = &mut *self.0.borrow_mut();
        debugger.run_commands(&mut Debuggee::new(vm, Frames::default(), extras))
    }

    /// Runs the program. Returns the command that has ended it, if one has.
    fn run(&self, vm: &mut Vm<'a>) -> Option<Transfer> {
        self.start_run(vm);
        vm.set_trap_hook(Box::new(self.clone()));
        let result = vm.run_program();

        let Session { debugger, extras, transfer, status } = &mut *self.0.borrow_mut();
        debugger.forget_ended_locals(&Debuggee::new(vm, Frames::default(), extras));
        match result {
            _ if transfer.is_some() => {}
            Ok(exit_status) => {
                *status = exit_status;
                debugger.console.say(format!("Program exited normally with exit value: {status}"));
            }
            Err(stop) => {
                *status = 2;
                debugger.console.report(&stop.into_message());
                debugger.console.say(format!("Program exited abnormally with exit value: {status}"));
            }
        }
        transfer.take()
    }

    fn start_run(&self, vm: &mut Vm<'a>) {
        let Session { debugger, extras, .. } = &mut *self.0.borrow_mut();
        debugger.progress = Progress::default();
        for watchpoint in &mut debugger.watchpoints {
            watchpoint.update(&mut Debuggee::new(vm, Frames::default(), extras));
        }
        debugger.console.say("Starting program:");
    }
}

/// The variables that `-v` assigns and the program does not mention.
fn command_line_extras(vm: &mut Vm) -> ExtraVariables {
    let mut extras = ExtraVariables::new();
    for (name, (text, origin)) in &vm.settings().assignments {
        if vm.program().variable(name).is_none() {
            extras.insert(name.clone(), vm.runtime().core.convert.command_line_value(text, *origin));
        }
    }
    extras
}
