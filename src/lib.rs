//! rawk is a fast AWK that runs gawk scripts unchanged. This is its library: compile a [`Program`] once, then
//! [`Run`] it any number of times, from any thread.
//!
//! ```
//! let program = rawk::Program::compile("$2 > limit { print $1 }")?;
//!
//! let mut output = Vec::new();
//! program.run().variable("limit", "2").input(&b"pen 2\nink 3.5\n"[..]).output(&mut output).execute()?;
//! assert_eq!(output, b"ink\n");
//! # Ok::<(), rawk::Error>(())
//! ```
//!
//! The library never ends the process, and never changes its signals or its environment. It runs on the calling
//! thread unless [`Run::threads`] asks for more, and reads text as UTF-8 whatever the locale.

mod analysis;
mod bytecode;
/// The `rawk` command. It is public only so that the binary can call it, and is not part of the API.
#[doc(hidden)]
pub mod cli;
mod compile;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod input;
mod inspect;
mod io;
#[cfg_attr(not(feature = "native"), path = "native/absent.rs")]
mod native;
mod parallel;
mod record;
mod regex;
mod runtime;
mod simd;
mod syntax;
mod value;
mod vm;

use std::cell::RefCell;
use std::fmt;
use std::io::{Read, Write};
use std::num::NonZero;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

/// A compiled awk program. It is immutable, so threads can share it.
pub struct Program(bytecode::Program);

impl Program {
    /// Compiles a program in gawk's language. `@include` opens no file: it takes only the built-in `inplace`.
    ///
    /// ```
    /// let error = rawk::Program::compile("BEGIN { print 1 +").unwrap_err();
    /// assert_eq!(error.kind(), rawk::ErrorKind::Compile);
    /// assert!(error.to_string().contains("expected an expression"));
    /// ```
    pub fn compile(source: impl AsRef<[u8]>) -> Result<Program, Error> {
        let source = syntax::Source { name: "program".into(), text: source.as_ref().into() };
        let mut no_files = |_: &[u8]| Err("an embedded program cannot include files".into());
        let compiled =
            io::stack::with_room(|| compile::compile(vec![source], &mut no_files, compile::Options::default()));
        compiled.map(Program).map_err(|message| Error { kind: ErrorKind::Compile, message })
    }

    /// What the compiler warned about, each with its source line.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(|warning| self.0.sources.render(warning, "warning")).collect()
    }

    /// Prepares a run with fresh variables, empty input, and its output and warnings thrown away.
    pub fn run(&self) -> Run<'_> {
        Run {
            program: self,
            settings: runtime::Settings {
                arguments: vec![b"rawk".into()],
                jobs: NonZero::new(1),
                ..Default::default()
            },
            stdin: Box::new(std::io::empty()),
            stdout: Box::new(std::io::sink()),
            stderr: Box::new(std::io::sink()),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}

/// One run of a [`Program`], being set up.
///
/// Commands that the program starts use the process's own standard streams, not the ones given here.
#[must_use = "nothing runs until `execute` is called"]
pub struct Run<'a> {
    program: &'a Program,
    settings: runtime::Settings,
    stdin: Box<dyn Read + 'a>,
    stdout: Box<dyn Write + 'a>,
    stderr: Box<dyn Write + 'a>,
}

impl<'a> Run<'a> {
    /// Sets a variable before BEGIN. As with `-v`, a value that looks like a number compares as one; unlike `-v`,
    /// backslashes are not escapes.
    pub fn variable(mut self, name: &str, value: impl AsRef<[u8]>) -> Run<'a> {
        self.settings.assignments.push((name.into(), (value.as_ref().into(), value::Origin::Input)));
        self
    }

    /// Adds an operand to ARGV: a file to read, `-` for the [`input`](Run::input), or `name=value`.
    pub fn operand(mut self, operand: impl AsRef<std::ffi::OsStr>) -> Run<'a> {
        self.settings.arguments.push(operand.as_ref().as_bytes().into());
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

    /// Forbids commands, redirections, and files other than the operands. It does not limit time or memory, and
    /// ENVIRON can still be read.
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

    /// Lets the main rules run on up to `count` threads, or with 0 on one for each core. The result is that of one.
    ///
    /// After its first megabyte, the [`input`](Run::input) is then read ahead in large pieces, so do not ask for threads
    /// if each of its records needs an answer at once.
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

    /// Runs the program to its end, and returns the status that it gave to `exit`, or 0.
    /// After an error, the output up to that point has been written.
    pub fn execute(self) -> Result<i32, Error> {
        let Run { program, settings, stdin, stdout, stderr } = self;
        let stdin = io::Stdin::Given(Rc::new(RefCell::new(stdin)));
        let host = io::Host { stdin, stdout, stderr, ..io::Host::silent() };
        let status = io::stack::with_room(|| {
            let mut vm = vm::Vm::new(&program.0, &settings, host);
            parallel::enable(&mut vm);
            vm.run_program()
        });
        status.map_err(|stop| {
            let kind =
                if matches!(*stop, runtime::Stop::OutputClosed) { ErrorKind::OutputClosed } else { ErrorKind::Run };
            Error { kind, message: stop.into_message() }
        })
    }
}

/// Why a program did not compile or run. It displays as a message that says what happened and where.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The stage at which an [`Error`] happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program is not valid.
    Compile,
    /// The program failed, or reading or writing did.
    Run,
    /// The output reported a broken pipe.
    OutputClosed,
}

impl Error {
    /// The stage at which it happened.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
