//! [`Run`], the builder for one execution of a program, and the [`Outcome`] that it produces.
//!
//! A run creates its VM only when it is executed, and gives it the caller's streams in place of the process's.

use super::error::{Error, ErrorKind};
use super::watchdog::{Cancellation, Watchdog};
use crate::config::Settings;
use crate::runtime::Stop;
use crate::sys::os_str;
use crate::value::Datum;
use crate::{bytecode, io, parallel, value, vm};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::num::NonZero;
use std::rc::Rc;
use std::time::Duration;

/// One run of a [`Program`](crate::Program), being set up.
///
/// Commands that the program starts use the process's own standard streams, not the ones given here.
#[must_use = "nothing runs until `execute` is called"]
pub struct Run<'a> {
    program: &'a bytecode::Program,
    settings: Settings,
    cancellation: Option<Cancellation>,
    time_limit: Option<Duration>,
    stdin: Box<dyn Read + 'a>,
    stdout: Box<dyn Write + 'a>,
    stderr: Box<dyn Write + 'a>,
}

impl<'a> Run<'a> {
    pub(super) fn new(program: &'a bytecode::Program, settings: Settings) -> Run<'a> {
        Run {
            program,
            settings: Settings { arguments: vec![b"rawk".into()], jobs: NonZero::new(1), ..settings },
            cancellation: None,
            time_limit: None,
            stdin: Box::new(std::io::empty()),
            stdout: Box::new(std::io::sink()),
            stderr: Box::new(std::io::sink()),
        }
    }

    /// Sets a variable before BEGIN. As with `-v`, a value that looks like a number compares as one; unlike `-v`,
    /// backslashes are not escapes.
    pub fn variable(mut self, name: &str, value: impl AsRef<[u8]>) -> Run<'a> {
        self.settings.assignments.push((name.into(), (value.as_ref().into(), value::TextOrigin::Input)));
        self
    }

    /// Adds an argument to ARGV: a file to read, `-` for the [`input`](Run::input), or `name=value`.
    pub fn operand(mut self, argument: impl AsRef<std::ffi::OsStr>) -> Run<'a> {
        self.settings.arguments.push(os_str::to_bytes(&argument).into());
        self
    }

    /// Sets the program's standard input.
    pub fn input(mut self, reader: impl Read + 'a) -> Run<'a> {
        self.stdin = Box::new(reader);
        self
    }

    /// Sets the program's standard output. It needs no buffer of its own.
    pub fn output(mut self, writer: impl Write + 'a) -> Run<'a> {
        self.stdout = Box::new(writer);
        self
    }

    /// Sets the program's standard error, which gets warnings and whatever is printed to `/dev/stderr`.
    pub fn error_output(mut self, writer: impl Write + 'a) -> Run<'a> {
        self.stderr = Box::new(writer);
        self
    }

    /// Forbids commands, redirections, and files other than those in ARGV. It does not limit memory. For time and
    /// ENVIRON, see [`time_limit`](Run::time_limit) and [`environment`](Run::environment).
    ///
    /// ```
    /// let program = rawk::Program::compile(r#"BEGIN { system("date") }"#)?;
    /// assert_eq!(program.run().sandbox(true).execute().unwrap_err().kind(), rawk::ErrorKind::Run);
    /// # Ok::<(), rawk::Error>(())
    /// ```
    pub fn sandbox(mut self, sandbox: bool) -> Run<'a> {
        self.settings.sandbox = sandbox;
        self
    }

    /// Lets the main rules run on up to `count` threads, or with 0 on one per core. The result is as on one thread.
    ///
    /// After its first megabyte, the [`input`](Run::input) is then read ahead in large chunks, so do not ask for
    /// threads if each of its records needs an answer at once.
    ///
    /// ```
    /// let program = rawk::Program::compile("{ sum += $1 } END { print sum }")?;
    /// let input = "2\n".repeat(2_000_000);
    /// let mut output = Vec::new();
    /// program.run().threads(2).input(input.as_bytes()).output(&mut output).execute()?;
    /// assert_eq!(output, b"4000000\n");
    /// # Ok::<(), rawk::Error>(())
    /// ```
    pub fn threads(mut self, count: usize) -> Run<'a> {
        self.settings.jobs = NonZero::new(count);
        self
    }

    /// Replaces ENVIRON, and the environment of the commands that the program starts, with these variables.
    pub fn environment(mut self, variables: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>) -> Run<'a> {
        let copy = |(name, value): (_, _)| (AsRef::<[u8]>::as_ref(&name).into(), AsRef::<[u8]>::as_ref(&value).into());
        self.settings.environment = Some(variables.into_iter().map(copy).collect());
        self
    }

    /// Lets another thread end the run, with [`ErrorKind::Cancelled`]. Cancelling interrupts loops, calls, regex
    /// searches and reading, but not a wait for input or for a command.
    pub fn cancellation(mut self, cancellation: &Cancellation) -> Run<'a> {
        self.cancellation = Some(cancellation.clone());
        self
    }

    /// Interrupts the run after `limit`, as a cancellation would, with [`ErrorKind::TimedOut`]. It uses a timer thread.
    ///
    /// ```
    /// let program = rawk::Program::compile("BEGIN { while (1) n++ }")?;
    /// let error = program.run().time_limit(std::time::Duration::from_millis(20)).execute().unwrap_err();
    /// assert_eq!(error.kind(), rawk::ErrorKind::TimedOut);
    /// # Ok::<(), rawk::Error>(())
    /// ```
    pub fn time_limit(mut self, limit: Duration) -> Run<'a> {
        self.time_limit = Some(limit);
        self
    }

    /// Runs the program to its end, and returns the status that it gave to `exit`, or 0.
    /// After an error, the output up to that point has been written.
    pub fn execute(self) -> Result<i32, Error> {
        self.execute_then(|status, _| Ok(status))
    }

    /// Like [`execute`](Run::execute), and also copies out the global variables.
    ///
    /// ```
    /// let program = rawk::Program::compile("{ total += $1 }")?;
    /// let outcome = program.run().input(&b"1\n2\n"[..]).finish()?;
    /// assert_eq!(outcome.variable("total"), Some(&rawk::Datum::Number(3.0)));
    /// # Ok::<(), rawk::Error>(())
    /// ```
    pub fn finish(mut self) -> Result<Outcome, Error> {
        self.settings.returns_variables = true;
        self.execute_then(|status, vm| Ok(Outcome { status, variables: vm.copy_variables()? }))
    }

    /// Runs the program, and calls `collect_result` with the exit status while the VM still exists.
    fn execute_then<T>(self, collect_result: impl FnOnce(i32, &mut vm::Vm) -> Result<T, String>) -> Result<T, Error> {
        let Run { program, mut settings, cancellation, time_limit, stdin, stdout, stderr } = self;
        let watchdog = Watchdog::start(cancellation, time_limit)?;
        settings.interrupt = watchdog.flag();
        settings.input.decoding.threads = settings.jobs;
        settings.input.decoding.interrupt = watchdog.flag();
        let stdin = io::Stdin::Given(Rc::new(RefCell::new(stdin)));
        let host = io::Host { stdin, stdout, stderr, ..io::Host::silent() };
        crate::sys::stack::ensure_headroom(|| {
            let mut vm = vm::Vm::new(program, &settings, host);
            parallel::enable(&mut vm);
            let status = vm.run_program().map_err(|stop| match *stop {
                Stop::Interrupted => watchdog.error(),
                Stop::OutputClosed => Error::new(ErrorKind::OutputClosed, stop.into_message()),
                _ => Error::new(ErrorKind::Run, stop.into_message()),
            })?;
            collect_result(status, &mut vm).map_err(|message| Error::new(ErrorKind::Run, format!("error: {message}")))
        })
    }
}

/// The exit status and the final global variables of a run.
#[derive(Clone, Debug)]
pub struct Outcome {
    status: i32,
    variables: BTreeMap<String, Datum>,
}

impl Outcome {
    /// The status that the program gave to `exit`, or 0.
    pub fn status(&self) -> i32 {
        self.status
    }

    /// A global variable or array. `None` if the program has none of this name. RT, FIELDS, ENVIRON and PROCINFO are
    /// filled in only for a program that mentions them.
    pub fn variable(&self, name: &str) -> Option<&Datum> {
        self.variables.get(name)
    }
}
