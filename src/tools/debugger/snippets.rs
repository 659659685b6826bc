//! Compiles and runs the awk code of `eval` and of conditions.
//!
//! A snippet becomes a function whose first parameters are those of the frame that it runs in. The compiler builds it
//! together with the whole program, which resolves globals and functions with no second implementation of scopes.

use super::command::Checked;
use super::debuggee::{Debuggee, namespace, parameter_names};
use super::program_text::ProgramText;
use super::values::INACCESSIBLE;
use crate::bytecode::{Op, Program, RoutineId, Special};
use crate::compile::build_with_snippet;
use crate::config::CompileOptions;
use crate::io::{WriteDestination, WriteError};
use crate::runtime::{Fallible, Runtime, fail};
use crate::syntax::ast::{ExprKind, Function, Item, Stmt, StmtKind};
use crate::syntax::{CompileResult, Diagnostic, Session, SourceFile};
use crate::sys::descriptor::StandardStream;
use crate::sys::signals;
use crate::value::{Converter, Value};
use crate::vm::{Frames, Resume, TrapHook, Vm};
use foldhash::HashMap;
use std::io::Write;

/// The file name that messages give a snippet.
const FILE_NAME: &str = "(eval)";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SnippetKind {
    Statements,
    /// One expression, whose value is the result.
    Condition,
}

/// A compiled snippet. The runtime borrows a program for as long as it lives, so a snippet is never freed. The cache
/// bounds that to one for each distinct text.
#[derive(Clone, Copy)]
pub struct Snippet(&'static Program);

pub struct SnippetCompiler<'a> {
    program: &'a Program,
    text: ProgramText,
    options: CompileOptions,
    /// How many rules and functions the program itself has.
    item_count: usize,
    cache: HashMap<(SnippetKind, String), Snippet>,
}

/// Removes a snippet's line numbers from a message, because they count lines that the user did not write.
fn without_line_numbers(message: &str) -> String {
    let marker = format!("{FILE_NAME}:");
    let mut parts = message.split(&marker);
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        result += FILE_NAME;
        result += part.trim_start_matches(|char: char| char.is_ascii_digit());
    }
    result
}

/// Refuses the statements that would leave the snippet, or take the program's next record.
fn check_statements(body: &Stmt) -> CompileResult {
    let refuse = |at, word| Err(Diagnostic::new(at, format!("`{word}` cannot be used in the debugger")));
    for statement in body.descendants() {
        match statement.kind {
            StmtKind::Exit(_) => return refuse(statement.at, "exit"),
            StmtKind::Next => return refuse(statement.at, "next"),
            StmtKind::NextFile => return refuse(statement.at, "nextfile"),
            StmtKind::Return(_) => return refuse(statement.at, "return"),
            _ => {}
        }
    }
    match body.expressions().find(|expr| matches!(expr.kind, ExprKind::Getline { redirection: None, .. })) {
        Some(expr) => Err(Diagnostic::new(expr.at, "`getline` needs a redirection in the debugger")),
        None => Ok(()),
    }
}

impl<'a> SnippetCompiler<'a> {
    pub fn new(program: &'a Program, text: ProgramText, options: CompileOptions, item_count: usize) -> Self {
        SnippetCompiler { program, text, options, item_count, cache: HashMap::default() }
    }

    /// Compiles code that sees the parameters of `scope`, and has `locals` of its own.
    pub fn compile(
        &mut self,
        kind: SnippetKind,
        code: &str,
        scope: Option<RoutineId>,
        locals: &[String],
    ) -> Checked<Snippet> {
        let routine = scope.map(|routine| &self.program.code.routines()[routine.index()]);
        let mut parameters = routine.map_or(Vec::new(), |routine| parameter_names(routine, self.program));
        parameters.extend(locals.iter().map(String::as_str));
        let namespace = routine.and_then(|routine| namespace(routine, self.program));
        let directive = namespace.map(|name| format!("@namespace \"{name}\"\n")).unwrap_or_default();
        let key = (kind, format!("{directive}function snippet({}) {{\n{code}\n}}", parameters.join(", ")));
        if let Some(&snippet) = self.cache.get(&key) {
            return Ok(snippet);
        }
        let file = SourceFile { name: FILE_NAME.into(), text: key.1.clone().into() };
        let built = self.text.parse(Some(file), self.options, |items, session| self.build(kind, items, session));
        let snippet = Snippet(Box::leak(Box::new(built.map_err(|message| without_line_numbers(&message))?)));
        self.cache.insert(key, snippet);
        Ok(snippet)
    }

    fn build(&self, kind: SnippetKind, items: &[Item], session: &mut Session) -> CompileResult<Program> {
        let (own, added) = items.split_at(self.item_count);
        let &[Item::Function(function)] = added else {
            let at = added.last().map(|item| item.body().at).unwrap_or_default();
            return Err(Diagnostic::new(at, "the braces are not balanced"));
        };
        check_statements(function.body)?;
        let body = match (kind, function.body.kind) {
            (SnippetKind::Statements, _) => *function.body,
            (SnippetKind::Condition, StmtKind::Block(&[&Stmt { at, kind: StmtKind::Expr(condition) }])) => {
                Stmt { at, kind: StmtKind::Return(Some(condition)) }
            }
            (SnippetKind::Condition, StmtKind::Block([.., last])) => {
                return Err(Diagnostic::new(last.at, "a condition must be one expression"));
            }
            (SnippetKind::Condition, _) => *function.body,
        };
        build_with_snippet(own, Some(&Function { body: &body, ..function }), session, self.options)
    }
}

impl Snippet {
    /// Runs the snippet. `frame` is the index of a frame of the routine that it was compiled for, if there was one.
    pub fn run(self, frame: Option<usize>, debuggee: &mut Debuggee) -> Checked<Value> {
        let locals = match frame {
            Some(index) => debuggee.frames.locals(index).ok_or_else(|| format!("error: {INACCESSIBLE}"))?,
            None => &mut [],
        };
        let result = debuggee.vm.evaluate(self.0, locals, debuggee.extras, Box::new(SnippetHook));
        result.map_err(|stop| without_line_numbers(&stop.into_message()))
    }
}

/// Lets Ctrl-C end a snippet, and takes over what it prints to standard output. That text is for the user, so it must
/// not become a row of the output table or a line of a file that is being edited.
struct SnippetHook;

impl<'a> TrapHook<'a> for SnippetHook {
    fn before_instruction(&mut self, vm: &mut Vm<'a>, frames: Frames) -> Fallible<Resume> {
        if signals::take_interrupt() {
            return fail("interrupted");
        }
        let Some(frame) = frames.all().last() else { return Ok(Resume::Continue) };
        let ops = &vm.program().code.ops()[frame.at.index()..];
        let runtime = vm.runtime();
        let text = match *ops {
            [Op::Print { channel: None, count }, ..] => printed_line(frames.operands(count as usize), runtime)?,
            [Op::Printf { channel: None, count, format }, ..] => {
                runtime.output.sprintf(format, frames.operands(count as usize), &runtime.core)?.bytes().to_vec()
            }
            [Op::LabelRow { .. }, Op::Trap, Op::Print { channel: None, .. } | Op::Printf { channel: None, .. }, ..] => {
                return Ok(Resume::Skip);
            }
            _ => return Ok(Resume::Continue),
        };
        let written = StandardStream::Output.write_all(&text);
        written.map_err(|error| WriteError { destination: WriteDestination::Stdout, error })?;
        Ok(Resume::Skip)
    }
}

/// What `print` writes as plain text.
fn printed_line(values: &[Value], runtime: &mut Runtime) -> Fallible<Vec<u8>> {
    let Runtime { core, records, output, .. } = runtime;
    let mut line = Vec::new();
    if values.is_empty() {
        line.extend(records.whole(core)?.bytes());
    }
    for (index, value) in values.iter().enumerate() {
        if index > 0 {
            line.extend(core.variables.text(Special::Ofs, &core.convert).bytes());
        }
        Converter::write_in(output.number_format(), value, &mut line);
    }
    line.extend(core.variables.text(Special::Ors, &core.convert).bytes());
    Ok(line)
}
