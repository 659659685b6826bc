//! The compiler's driver: the steps from source text to a program, in order.
//!
//! Parsing and building are separate entry points, so that a caller can show the AST to the tools in between. The
//! analyses see plain instructions, so every pass that specialises or fuses them comes later.

use super::array_parameters::passes_symtab;
use super::field_count;
use super::generator::Generator;
use super::header_detection::detect_own_header;
use super::json::boolean_variables;
use super::link::{finish_routine, link};
use super::lint_checks::add_lint_checks;
use super::row_text::find_rows_printed_as_text;
use super::row_uses::find_row_uses;
use super::sections::Sections;
use super::symbol_table::SymbolTable;
use super::traps::{add_traps, specials_for_debugger};
use crate::analysis::{self, UnlinkedProgram};
use crate::bytecode::{HeaderEvidence, Op, Program, Special};
use crate::config::{CompileOptions, Language};
use crate::io::ColumnSelection;
use crate::syntax::ast::{Function, Item};
use crate::syntax::{
    self, CompileResult, Extension, External, IncludeLoader, Interner, Phase, Session, SourceFile, SourceMap,
};

/// Why a program does not compile.
#[derive(Debug)]
pub struct Rejection {
    /// The message to show, with its source line.
    pub message: String,
    /// See [`syntax::Diagnostic::is_fatal`].
    pub is_fatal: bool,
}

/// Parses a program, and passes its AST to `step`. The AST is freed on return.
pub fn with_ast<T>(
    files: Vec<SourceFile>,
    loader: &mut IncludeLoader,
    options: CompileOptions,
    step: impl FnOnce(&[Item], &mut Session) -> CompileResult<T>,
) -> Result<T, Rejection> {
    // gawk's translation functions and rawk's own library need no `@load`.
    let extensions =
        if options.language == Language::Gawk { vec![Extension::Gettext, Extension::Library] } else { Vec::new() };
    let mut session = Session {
        language: options.language,
        charset: options.regex.charset,
        loader,
        sources: SourceMap::default(),
        interner: Interner::new(),
        warnings: Vec::new(),
        includes_inplace: false,
        includes_json_compat: false,
        mentions_typeof: false,
        extensions,
        has_column_names: options.has_column_names,
        layout: options.keeps_layout.then(Default::default),
        host_functions: Vec::new(),
    };
    let arena = bumpalo::Bump::new();
    let result = match syntax::parse(files, &mut session, &arena) {
        Ok(items) => step(&items, &mut session),
        Err(error) => Err(error),
    };
    result.map_err(|error| Rejection { message: session.sources.render(&error, "error"), is_fatal: error.is_fatal })
}

/// Compiles an AST. The program takes over the session's sources, interner, warnings and extensions.
pub fn build(items: &[Item], session: &mut Session, options: CompileOptions) -> CompileResult<Program> {
    build_with_snippet(items, None, session, options)
}

/// Works as [`build`], and compiles a function that the debugger is to evaluate as the last routine. The snippet only
/// appends to the program's slots, regexes and formats, so a run of the program without it can switch to the result.
pub fn build_with_snippet<'a>(
    items: &[Item<'a>],
    snippet: Option<&Function<'a>>,
    session: &mut Session,
    options: CompileOptions,
) -> CompileResult<Program> {
    let sections = &Sections::of(items, &session.interner);
    let passes_symtab = passes_symtab(items, &session.interner);
    let mut symbols = SymbolTable::new(sections.functions.clone(), session, options)?;
    symbols.passes_symtab = passes_symtab;
    symbols.mentions_typeof = session.mentions_typeof;
    let mut generator = Generator::new(symbols, session, options);
    generator.functions(sections)?;
    let phases = generator.phases(sections)?;
    if let Some(snippet) = snippet {
        generator.snippet(snippet)?;
    }
    let Generator { symbols, code, regexes, formats, counters, mut columns, .. } = generator;
    columns.uses_fields_array =
        symbols.mentions_fields_array || symbols.mentions(Special::Symtab) || options.is_debugged;
    let mut routines = code.finish();
    if options.has_json_input || options.may_have_column_types {
        columns.booleans = boolean_variables(&symbols.variables, &routines, &session.interner);
    }
    let stores_row = |op: &Op| matches!(op, Op::External { function: External::StoredRow, .. });
    columns.stores_rows = options.has_column_names && routines.iter().any(|routine| routine.ops.iter().any(stores_row));
    // A program that mentions LINT may turn the checks on at run time. Linted code is not optimised.
    let lints = options.emits_lint_checks || symbols.mentions(Special::Lint);
    let options = CompileOptions { emits_lint_checks: lints, optimize: options.optimize && !lints, ..options };
    if options.emits_lint_checks {
        add_lint_checks(&mut routines, &symbols.globals);
    }

    let main = phases[Phase::Main as usize];
    let unit = UnlinkedProgram {
        routines: &routines,
        globals: &symbols.globals,
        regexes: &regexes,
        interner: &session.interner,
    };
    if options.labels_every_print && !options.dumps_variables {
        let has_closing_rules = [Phase::EndFile, Phase::End].into_iter().any(|phase| phases[phase as usize].is_some());
        columns.only_prints = !has_closing_rules && analysis::only_prints(unit);
    }
    let fields_used = if options.optimize { analysis::fields_used(unit) } else { usize::MAX };
    if options.optimize
        && options.may_have_column_types
        && let Some(numbers) = analysis::constant_fields(unit)
    {
        let names = columns.names.iter().map(|name| name.text.clone()).collect();
        columns.selection = Some(ColumnSelection { numbers, names }.into());
    }
    let prefilter = match main {
        Some(main) if options.optimize => analysis::required_literals(unit, main),
        _ => None,
    };
    field_count::preserve_assigned_text(&mut routines, &symbols.globals);
    let mut finished: Vec<_> =
        routines.iter().map(|routine| finish_routine(routine, options.optimize, prefilter.is_some())).collect();
    if options.emits_traps {
        add_traps(&mut finished);
    }
    let plain_routines = reason_for_one_thread(options, &session.extensions, &symbols).map_or(Ok(routines), Err);
    // With `@load "inplace"` but not the library, the program starts and ends each edit by calling the extension.
    let edits_by_call = session.extensions.contains(&Extension::Inplace) && !session.includes_inplace;
    let in_place = if !session.includes_inplace && !edits_by_call {
        None
    } else if options.keeps_header {
        Some(HeaderEvidence::Always)
    } else {
        Some(detect_own_header(sections, &symbols))
    };
    if options.has_rows && options.quotes_output {
        session.warnings.extend(find_rows_printed_as_text(items, &session.interner));
    }
    let row_uses =
        if options.has_column_names { find_row_uses(items, &symbols, &session.interner) } else { Default::default() };
    let specials_used = if options.dumps_variables {
        u64::MAX
    } else if options.is_debugged {
        symbols.specials_used | specials_for_debugger()
    } else {
        symbols.specials_used
    };
    let code = link(finished, symbols.globals)?;
    Ok(Program {
        code,
        sources: std::mem::take(&mut session.sources),
        interner: std::mem::replace(&mut session.interner, Interner::new()),
        warnings: std::mem::take(&mut session.warnings),
        phases,
        functions: symbols.function_ids,
        variables: symbols.variables,
        regexes,
        formats,
        counters,
        columns,
        row_uses,
        extensions: std::mem::take(&mut session.extensions),
        specials_used,
        fields_used,
        prefilter,
        plain_routines,
        is_fused: options.optimize,
        language: options.language,
        is_bignum: options.is_bignum,
        is_linted: options.emits_lint_checks,
        has_traps: options.emits_traps,
        regex_options: options.regex,
        in_place,
        edits_by_call,
    })
}

/// Why the program must run on one thread, whatever its rules do.
fn reason_for_one_thread(
    options: CompileOptions,
    extensions: &[Extension],
    symbols: &SymbolTable,
) -> Option<&'static str> {
    // Through PROCINFO, `readfile` can be told to read each input file as one record.
    let may_read_whole = extensions.contains(&Extension::Readfile) && symbols.mentions(Special::Procinfo);
    if options.is_bignum {
        Some("-M runs on one thread")
    } else if options.emits_lint_checks || options.emits_counters {
        Some("lint checks and counts are made on one thread")
    } else if options.emits_traps {
        Some("the debugger and the tracer follow one thread")
    } else if may_read_whole || extensions.contains(&Extension::Readdir) {
        Some("an extension may read the input")
    } else {
        None
    }
}
