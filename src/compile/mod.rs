//! Turns source text into a verified [`Program`].
//!
//! A `Generator` walks the tree (`statement`, `expression`, `call`) and hands plain stack instructions to an
//! `Assembler`, which `fuse`s them as they arrive. `names` resolves variables and functions. `pushdown` works out what
//! the record reader may skip, and `independence` whether records can be processed in parallel.

mod assembler;
mod call;
mod expression;
mod fuse;
mod heading;
mod independence;
mod names;
mod pushdown;
mod reduction;
mod routine;
mod statement;

use crate::bytecode::{Code, Heading, Program, RegexId};
use crate::regex::{self, Regex};
use crate::syntax::ast::{Item, Phase, Rule, Stmt};
use crate::syntax::{self, Diagnostic, Interner, Language, Loader, Position, Session, Source, Sources, Symbol};
use crate::value::{Charset, Format};
use assembler::{Assembler, Label};
use foldhash::HashMap;
use names::Names;

/// Everything besides the text that decides what a program means.
#[derive(Clone, Copy)]
pub struct Options {
    pub language: Language,
    pub regex: regex::Options,
    /// Whether to fuse instructions and let the reader skip work.
    pub optimize: bool,
    /// Whether files have a header, which brings in `@"name"` and FIELDS.
    pub header: bool,
}

impl Default for Options {
    fn default() -> Options {
        let regex = regex::Options { dialect: regex::Dialect::Gawk, intervals: false, charset: Charset::Utf8 };
        Options { language: Language::Gawk, regex, optimize: true, header: false }
    }
}

type Checked<T = ()> = Result<T, Diagnostic>;

/// Where `break` and `continue` go within one loop or switch.
struct Scope {
    exit: Label,
    /// `None` for a switch.
    again: Option<Label>,
    /// Whether it is a `for (k in a)`, which must be ended when it is left.
    iterates: bool,
}

struct Generator<'a, 's> {
    options: Options,
    interner: &'s mut Interner,
    warnings: &'s mut Vec<Diagnostic>,
    names: Names<'a>,
    code: Assembler,
    regexes: Vec<Option<Regex>>,
    regex_constants: HashMap<Symbol, RegexId>,
    formats: Vec<Format>,
    /// `None` within a function.
    phase: Option<Phase>,
    scopes: Vec<Scope>,
    /// Where `next` goes in the main rules.
    next_record: Option<Label>,
    /// Set while generating the code that parallel workers run.
    worker: Option<independence::Analysis>,
    depth: usize,
}

/// A program's items, sorted by when they run.
#[derive(Default)]
struct Outline<'a> {
    actions: [Vec<&'a Stmt<'a>>; 5],
    rules: Vec<Rule<'a>>,
}

/// Runs a recursive step. Trees are as deep as a program's longest chain, so the stack grows when it must.
fn recurse<S, T>(state: &mut S, depth: fn(&mut S) -> &mut usize, step: impl FnOnce(&mut S) -> T) -> T {
    *depth(state) += 1;
    // Asking how much stack is left is slow the first time, so ordinary programs never do.
    let result = if *depth(state) < 24 { step(state) } else { crate::io::stack::with_room(|| step(state)) };
    *depth(state) -= 1;
    result
}

/// On failure, returns the message to show, with its source line.
pub fn compile(files: Vec<Source>, loader: &mut Loader, options: Options) -> Result<Program, String> {
    let mut session = Session {
        language: options.language,
        charset: options.regex.charset,
        loader,
        sources: Sources::default(),
        interner: Interner::new(),
        warnings: Vec::new(),
        in_place: false,
    };
    let arena = bumpalo::Bump::new();
    let program = syntax::parse(files, &mut session, &arena).and_then(|items| generate(&items, &mut session, options));
    program.map_err(|error| session.sources.render(&error, "error"))
}

fn generate(items: &[Item], session: &mut Session, options: Options) -> Checked<Program> {
    let (mut outline, mut functions) = (Outline::default(), Vec::new());
    for item in items {
        match *item {
            Item::Phase(phase, action) => outline.actions[phase as usize].push(action),
            Item::Rule(rule) => outline.rules.push(rule),
            Item::Function(function) => functions.push(function),
        }
    }
    let mut generator = Generator {
        options,
        names: Names::new(functions, &mut session.interner, options, session.in_place)?,
        interner: &mut session.interner,
        warnings: &mut session.warnings,
        code: Assembler::new(options.optimize),
        regexes: vec![None],
        regex_constants: HashMap::default(),
        formats: Vec::new(),
        phase: None,
        scopes: Vec::new(),
        next_record: None,
        worker: None,
        depth: 0,
    };
    generator.functions()?;
    let prefilter = generator.prefilter(&outline.rules)?;
    let phases = generator.phases(&outline, prefilter.is_some())?;
    let plan = match independence::analyze(&outline.rules, &generator.names, generator.interner) {
        _ if phases[Phase::Main as usize].is_none() => Err(Diagnostic::new(Position(0), "the program reads no input")),
        Ok(analysis) => Ok(generator.worker(analysis, &outline.rules, prefilter.is_some())?),
        Err(obstacle) => Err(obstacle),
    };
    let fields_used = if options.optimize { pushdown::fields_used(&outline, &generator.names) } else { usize::MAX };
    let in_place = session.in_place.then(|| match heading::prints_heading(&outline, &generator.names) {
        true => Heading::FromConstants,
        false if generator.names.uses_column_names => Heading::FromNames,
        false => Heading::None,
    });
    let Generator { names, code, regexes, formats, .. } = generator;
    let (ops, positions, routines) = code.finish();
    let code = Code::verify(ops, routines, names.globals)
        .map_err(|problem| Diagnostic::new(Position(0), format!("internal error: {problem}")))?;
    Ok(Program {
        code,
        positions,
        sources: std::mem::take(&mut session.sources),
        interner: std::mem::replace(&mut session.interner, Interner::new()),
        warnings: std::mem::take(&mut session.warnings),
        phases,
        functions: names.function_ids,
        variables: names.variables,
        regexes,
        formats,
        specials_used: names.specials_used,
        fields_used,
        prefilter,
        plan,
        language: options.language,
        regex_options: options.regex,
        in_place,
    })
}
