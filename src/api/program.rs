//! [`Program`]: bytecode, with the settings that it was compiled for. All mutable state belongs to a [`Run`].

use super::compiler::Compiler;
use super::error::Error;
use super::run::Run;
use crate::bytecode;
use crate::config::Settings;
use std::fmt;
use std::panic::AssertUnwindSafe;

/// A compiled awk program. It is immutable, so threads can share it.
pub struct Program {
    code: bytecode::Program,
    /// The settings that each run copies. A run never changes them, so a panic cannot leave them inconsistent.
    settings: AssertUnwindSafe<Settings>,
}

impl Compiler {
    /// Compiles a program, as [`Program::compile`] does.
    pub fn compile(&self, source: impl AsRef<[u8]>) -> Result<Program, Error> {
        let (code, settings) = self.build(source.as_ref())?;
        Ok(Program { code, settings: AssertUnwindSafe(settings) })
    }
}

impl Program {
    /// Compiles a program in gawk's language. `@include` opens no file: it takes only the built-in `inplace`.
    ///
    /// ```
    /// let error = rawk::Program::compile("BEGIN { print 1 +").unwrap_err();
    /// assert_eq!(error.kind(), rawk::ErrorKind::Compile);
    /// assert!(error.to_string().contains("expected an expression"));
    /// ```
    pub fn compile(source: impl AsRef<[u8]>) -> Result<Program, Error> {
        Compiler::new().compile(source)
    }

    /// The compiler's warnings, each with its source line.
    pub fn warnings(&self) -> Vec<String> {
        self.code.warnings.iter().map(|warning| self.code.sources.render(warning, "warning")).collect()
    }

    /// Prepares a run with fresh variables, empty input, and its output and warnings thrown away.
    pub fn run(&self) -> Run<'_> {
        Run::new(&self.code, self.settings.clone())
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
