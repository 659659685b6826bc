//! The text of the program as it was loaded, so that the debugger can parse it again without reading any file.

use crate::compile::with_ast;
use crate::config::CompileOptions;
use crate::syntax::ast::Item;
use crate::syntax::{CompileResult, Session, SourceFile};

#[derive(Default)]
pub struct ProgramText {
    /// The parts that the command line gave.
    pub files: Vec<SourceFile>,
    /// The result of each `@include`, in order. `None` for a file that was already loaded.
    pub includes: Vec<Option<SourceFile>>,
}

impl ProgramText {
    /// Parses the program, followed by `appended`, and passes the AST to `step`. An error is the message to show.
    pub fn parse<T>(
        &self,
        appended: Option<SourceFile>,
        options: CompileOptions,
        step: impl FnOnce(&[Item], &mut Session) -> CompileResult<T>,
    ) -> Result<T, String> {
        let files = self.files.iter().cloned().chain(appended).collect();
        let mut includes = self.includes.iter().cloned();
        let mut replay = |_: &[u8]| includes.next().ok_or_else(|| "the debugger includes no further file".to_owned());
        with_ast(files, &mut replay, options, step).map_err(|rejection| rejection.message)
    }
}
