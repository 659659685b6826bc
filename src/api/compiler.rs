//! [`Compiler`], the builder for what must be known at compile time: the formats, and the host application's functions.

use super::error::{Error, ErrorKind};
use super::format::Format;
use crate::config::{CompileOptions, FormatBuilder, Settings};
use crate::value::{Datum, HostFunction};
use crate::{bytecode, compile, syntax};
use std::sync::Arc;

/// Compiles programs for a [`Format`], and with functions of the host's.
///
/// ```
/// use rawk::{Compiler, Datum, Format};
///
/// let program = Compiler::new()
///     .format(Format::table())
///     .function("gross", |arguments| Ok(Datum::Number(arguments.first().map_or(0.0, Datum::to_number) * 1.5)))
///     .compile(r#"{ @"price" = gross(@"price"); print }"#)?;
///
/// let mut output = Vec::new();
/// program.run().input(&b"item,price\npen,2\n"[..]).output(&mut output).execute()?;
/// assert_eq!(output, b"item,price\npen,3\n");
/// # Ok::<(), rawk::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Compiler {
    format: Format,
    functions: Vec<(String, HostFunction)>,
}

impl Compiler {
    /// Creates a compiler for plain text, with no host functions.
    pub fn new() -> Compiler {
        Compiler::default()
    }

    /// Sets the format of input and output.
    pub fn format(self, format: Format) -> Compiler {
        Compiler { format, ..self }
    }

    /// Adds a function that programs can call as `name`. It gets copies of its arguments, which may be arrays, and
    /// returns a scalar. An error ends the run with that message. A built-in function, or one that the program defines,
    /// takes precedence over it.
    pub fn function(
        mut self,
        name: &str,
        function: impl Fn(&[Datum]) -> Result<Datum, String> + Send + Sync + 'static,
    ) -> Compiler {
        self.functions.push((name.into(), Arc::new(function)));
        self
    }

    /// Compiles `source`, and returns the bytecode and the settings that each of its runs starts from.
    pub(super) fn build(&self, source: &[u8]) -> Result<(bytecode::Program, Settings), Error> {
        let compile_error = |message| Error::new(ErrorKind::Compile, message);
        let mut formats = FormatBuilder::default();
        for option in &self.format.options {
            formats.add(option.clone()).map_err(compile_error)?;
        }
        let mut settings = Settings::default();
        formats.build(&mut settings).map_err(compile_error)?;
        let options = CompileOptions::for_formats(&settings);
        let (names, functions) = self.functions.iter().cloned().unzip();
        settings.host_functions = functions;
        let files = vec![syntax::SourceFile { name: "program".into(), text: source.into() }];
        let mut no_files = |_: &[u8]| Err("an embedded program cannot include files".into());
        let compiled = crate::sys::stack::ensure_headroom(|| {
            compile::with_ast(files, &mut no_files, options, |items, session| {
                session.host_functions = names;
                compile::build(items, session, options)
            })
        });
        Ok((compiled.map_err(|rejection| compile_error(rejection.message))?, settings))
    }
}

impl std::fmt::Debug for Compiler {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Compiler").field("format", &self.format).finish_non_exhaustive()
    }
}
