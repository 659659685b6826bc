//! The steps from source text to a program, in order.

use super::field_count;
use super::fuse::fused;
use super::generator::Generator;
use super::header_detection::heading;
use super::lint_checks::add_lint_checks;
use super::options::Options;
use super::sections::Outline;
use super::symbol_table::Names;
use super::worker_routines::add_twins;
use crate::analysis::{self, Unit};
use crate::bytecode::{Code, Draft, Heading, Op, Program, Special};
use crate::syntax::ast::Item;
use crate::syntax::{
    self, Checked, Diagnostic, Extension, Interner, Language, Loader, Phase, Position, Session, Source, Sources,
};

/// Parses a program, and lets `step` use its tree. On failure, returns the message to show, with its source line.
pub fn with_tree<T>(
    files: Vec<Source>,
    loader: &mut Loader,
    options: Options,
    step: impl FnOnce(&[Item], &mut Session) -> Checked<T>,
) -> Result<T, String> {
    let mut session = Session {
        language: options.language,
        charset: options.regex.charset,
        loader,
        sources: Sources::default(),
        interner: Interner::new(),
        warnings: Vec::new(),
        in_place: false,
        has_json_compat: false,
        extensions: Vec::from_iter((options.language == Language::Gawk).then_some(Extension::Gettext)),
        has_columns: options.header,
        layout: options.keeps_layout.then(Default::default),
        host_functions: Vec::new(),
    };
    let arena = bumpalo::Bump::new();
    let items = syntax::parse(files, &mut session, &arena);
    items.and_then(|items| step(&items, &mut session)).map_err(|error| session.sources.render(&error, "error"))
}

pub fn build(items: &[Item], session: &mut Session, options: Options) -> Checked<Program> {
    let outline = &Outline::of(items, &session.interner);
    let names = Names::new(outline.functions.clone(), session, options)?;
    let mut generator = Generator::new(names, session, options);
    generator.functions(outline)?;
    let phases = generator.phases(outline)?;
    let Generator { names, code, regexes, formats, counters, mut columns, .. } = generator;
    columns.lists_names = names.uses_column_names || names.mentions(Special::Symtab);
    let mut routines = code.finish();
    let lints = options.lints || names.mentions(Special::Lint);
    let options = Options { lints, optimize: options.optimize && !lints, ..options };
    if options.lints {
        add_lint_checks(&mut routines, &names.globals);
    }

    let main = phases[Phase::Main as usize];
    let unit = Unit { routines: &routines, globals: &names.globals, regexes: &regexes, interner: &session.interner };
    let fields_used = if options.optimize { analysis::fields_used(unit) } else { usize::MAX };
    let prefilter = main.filter(|_| options.optimize).and_then(|main| analysis::required_literals(unit, main));
    let main = main.ok_or_else(|| Diagnostic::new(Position(0), "the program reads no input"));
    let obstacle = obstacle_to_threads(options, &session.extensions, &names);
    let main = main.and_then(|main| obstacle.map_or(Ok(main), |reason| Err(Diagnostic::new(Position(0), reason))));
    let independence = main.and_then(|main| analysis::independence(unit, main));

    let plan = independence.map(|independence| add_twins(independence, &mut routines));
    if prefilter.is_some() {
        routines.iter_mut().for_each(skip_to_candidates);
    }
    field_count::keep_spelling(&mut routines, &names.globals);
    if options.optimize {
        routines.iter_mut().for_each(|routine| *routine = fused(routine));
    }
    let edits_by_call = session.extensions.contains(&Extension::Inplace) && !session.in_place;
    let in_place = (session.in_place || edits_by_call)
        .then(|| if options.keeps_header { Heading::Always } else { heading(outline, &names) });
    let code = Code::verify(routines, names.globals)
        .map_err(|problem| Diagnostic::new(Position(0), format!("internal error: {problem}")))?;
    Ok(Program {
        code,
        sources: std::mem::take(&mut session.sources),
        interner: std::mem::replace(&mut session.interner, Interner::new()),
        warnings: std::mem::take(&mut session.warnings),
        phases,
        functions: names.function_ids,
        variables: names.variables,
        regexes,
        formats,
        counters,
        columns,
        extensions: std::mem::take(&mut session.extensions),
        specials_used: if options.shows_variables { u64::MAX } else { names.specials_used },
        fields_used,
        prefilter,
        plan,
        language: options.language,
        is_precise: options.is_precise,
        is_linted: options.lints,
        regex_options: options.regex,
        in_place,
        edits_by_call,
    })
}

/// Why the program must run on one thread, whatever its rules do.
fn obstacle_to_threads(options: Options, extensions: &[Extension], names: &Names) -> Option<&'static str> {
    let may_read_whole = extensions.contains(&Extension::Readfile) && names.mentions(Special::Procinfo);
    if options.is_precise {
        Some("-M runs on one thread")
    } else if options.lints || options.counts {
        Some("lint checks and counts are made on one thread")
    } else if may_read_whole || extensions.contains(&Extension::Readdir) {
        Some("an extension may read the input")
    } else {
        None
    }
}

fn skip_to_candidates(routine: &mut Draft) {
    for op in &mut routine.ops {
        if let Op::NextRecord(first) = *op {
            *op = Op::NextCandidate(first);
        }
    }
}
