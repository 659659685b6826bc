//! The steps from source text to a program, in order.

use super::field_count;
use super::fuse::fused;
use super::generator::Generator;
use super::heading::heading;
use super::names::Names;
use super::options::Options;
use super::outline::Outline;
use super::worker::add_twins;
use crate::analysis::{self, Unit};
use crate::bytecode::{Code, Draft, Heading, Op, Program, Special};
use crate::syntax::{self, Checked, Diagnostic, Interner, Loader, Phase, Position, Session, Source, Sources};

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
        has_json_compat: false,
        extensions: Vec::new(),
        has_columns: options.header,
    };
    let arena = bumpalo::Bump::new();
    let items = syntax::parse(files, &mut session, &arena);
    let program = items.and_then(|items| build(&Outline::of(&items), &mut session, options));
    program.map_err(|error| session.sources.render(&error, "error"))
}

fn build(outline: &Outline, session: &mut Session, options: Options) -> Checked<Program> {
    let names = Names::new(outline.functions.clone(), session, options)?;
    let mut generator = Generator::new(names, session, options);
    generator.functions(outline)?;
    let phases = generator.phases(outline)?;
    let Generator { names, code, regexes, formats, mut columns, .. } = generator;
    columns.lists_names = names.uses_column_names || names.specials_used & 1 << Special::Symtab as u32 != 0;
    let mut routines = code.finish();

    let main = phases[Phase::Main as usize];
    let unit = Unit { routines: &routines, globals: &names.globals, regexes: &regexes, interner: &session.interner };
    let fields_used = if options.optimize { analysis::fields_used(unit) } else { usize::MAX };
    let prefilter = main.filter(|_| options.optimize).and_then(|main| analysis::required_literals(unit, main));
    let main = main.ok_or_else(|| Diagnostic::new(Position(0), "the program reads no input"));
    let independence = main.and_then(|main| analysis::independence(unit, main));

    let plan = independence.map(|independence| add_twins(independence, &mut routines));
    if prefilter.is_some() {
        routines.iter_mut().for_each(skip_to_candidates);
    }
    field_count::keep_spelling(&mut routines, &names.globals);
    if options.optimize {
        routines.iter_mut().for_each(|routine| *routine = fused(routine));
    }
    let in_place =
        session.in_place.then(|| if options.keeps_header { Heading::Always } else { heading(outline, &names) });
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
        columns,
        extensions: std::mem::take(&mut session.extensions),
        specials_used: if options.shows_variables { u64::MAX } else { names.specials_used },
        fields_used,
        prefilter,
        plan,
        language: options.language,
        regex_options: options.regex,
        in_place,
    })
}

fn skip_to_candidates(routine: &mut Draft) {
    for op in &mut routine.ops {
        if let Op::NextRecord(first) = *op {
            *op = Op::NextCandidate(first);
        }
    }
}
