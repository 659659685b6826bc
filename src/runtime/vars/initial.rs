//! The initial values of the built-in variables, including the arrays ARGV, ENVIRON, PROCINFO and FUNCTAB.

use crate::bytecode::{Program, Special};
use crate::config::Settings;
use crate::syntax::{Builtin, Extension, External, FTS_FLAGS};
use crate::sys::platform::{self, DEFAULT_AWKPATH};
use crate::sys::{os_str, process, wildcard};
use crate::value::{Array, Key, Value};

/// The release of gawk whose language rawk runs, for scripts that check `PROCINFO["version"]`.
pub const GAWK_VERSION: &str = "5.4.1";

pub const DEFAULT_TIME_FORMAT: &str = "%a %b %e %H:%M:%S %Z %Y";

pub fn initial_value(special: Special, program: &Program, settings: &Settings) -> Value {
    use Special::*;
    match special {
        Lint if let Some(kind) = &settings.lint => Value::input(kind),
        Nr | Fnr | Nf | Rstart | Rlength | Argind | Ignorecase | Binmode | Lint => Value::number(0.0),
        Prec => Value::number(53.0),
        Argc => Value::count(settings.arguments.len()),
        Fs => Value::text(b" "),
        Ofs => Value::text(&[settings.output.format.separator()]),
        Rs | Ors => Value::text(b"\n"),
        Subsep => Value::text(b"\x1c"),
        Convfmt | Ofmt => Value::text(b"%.6g"),
        Fpat => Value::text(b"[^[:space:]]+"),
        Roundmode => Value::text(b"N"),
        Textdomain => Value::text(b"messages"),
        Filename | Rt | Errno | Fieldwidths => Value::EMPTY,
        Argv => list(&settings.arguments),
        Symtab => Array::default().into_value(),
        Environ if let Some(given) = &settings.environment => {
            table(given.iter().map(|(name, value)| (name, Value::input(value))))
        }
        // Building these arrays slows start-up, so it is skipped if the program cannot read them.
        Environ | Procinfo | Functab if !program.uses(special) => Value::UNTYPED,
        Environ => environment(),
        Procinfo => process_info(program, settings),
        Functab => table(function_names(program).map(|(name, _)| (name.as_bytes(), Value::text(name.as_bytes())))),
    }
}

/// Builds an AWK array from keys and values.
pub fn table(entries: impl IntoIterator<Item = (impl AsRef<[u8]>, Value)>) -> Value {
    let mut array = Array::default();
    for (name, value) in entries {
        array.set(&Key::from_text(Value::text(name.as_ref())), value);
    }
    array.into_value()
}

/// The initial value of a variable that an extension defines: an `FTS_` flag, `FNM` or `FNM_NOMATCH`.
pub fn extension_value(name: &str) -> Value {
    match FTS_FLAGS.iter().find(|flag| flag.0 == name) {
        Some(flag) => Value::number(flag.1.into()),
        None if name == "FNM" => table(wildcard::FLAGS.map(|(name, flag)| (name, Value::count(flag)))),
        None => Value::number(wildcard::NO_MATCH.into()),
    }
}

fn list(items: &[Vec<u8>]) -> Value {
    table(items.iter().enumerate().map(|(index, item)| (index.to_string(), Value::input(item))))
}

fn environment() -> Value {
    let inherited = os_str::environment()
        .map(|(name, value)| (os_str::to_bytes(&name).to_vec(), Value::input(os_str::to_bytes(&value))));
    // The extensions are built in, so AWKLIBPATH is never searched.
    let paths = [("AWKPATH", DEFAULT_AWKPATH), ("AWKLIBPATH", "/usr/local/lib/gawk")].into_iter();
    let unset = paths.filter(|(name, _)| std::env::var_os(name).is_none_or(|path| path.is_empty()));
    let defaults = unset.map(|(name, path)| (name.into(), Value::input(path.as_bytes())));
    table(inherited.chain(defaults))
}

/// Each function's name and kind: "user", "builtin" or "extension".
fn function_names(program: &Program) -> impl Iterator<Item = (&str, &'static str)> {
    let own = program.code.routines()[..program.functions.len()].iter().map(|function| (&function.name[..], "user"));
    let is_listed = |function: &&External| {
        // A script that lists or tests FUNCTAB must not see functions that gawk lacks.
        let is_hidden = **function == External::Translate || function.extension() == Some(Extension::Library);
        function.is_available(&program.extensions) && !is_hidden
    };
    let loaded = External::ALL.iter().filter(is_listed).map(|function| {
        let kind = if function.extension() == Some(Extension::Gettext) { "builtin" } else { "extension" };
        (function.signature().name, kind)
    });
    own.chain(Builtin::ALL.iter().map(|builtin| (builtin.name(), "builtin"))).chain(loaded)
}

fn process_info(program: &Program, settings: &Settings) -> Value {
    let texts = [
        ("version", GAWK_VERSION),
        ("rawk", env!("CARGO_PKG_VERSION")),
        ("platform", platform::NAME),
        // Scripts take these two to mean that -M works.
        ("gmp_version", "dashu-int"),
        ("mpfr_version", "dashu-float"),
        ("FS", "FS"),
        ("strftime", DEFAULT_TIME_FORMAT),
    ];
    let mut entries: Vec<(String, Value)> =
        texts.map(|(name, text)| (name.into(), Value::text(text.as_bytes()))).into();
    entries.extend(process::identifiers().into_iter().map(|(name, id)| (name, Value::count(id as usize))));
    // Scripts use `prec_max` as a number that is larger than any other, so it is gawk's and not rawk's limit.
    let numbers =
        [("errno", 0.0), ("prec_min", 1.0), ("prec_max", 2f64.powi(63)), ("api_major", 4.0), ("api_minor", 1.0)];
    entries.extend(numbers.map(|(name, number)| (name.into(), Value::number(number))));
    entries.push(("argv".into(), list(&settings.command_line)));
    entries.push(("identifiers".into(), identifiers(program)));
    if settings.input.format.is_csv() {
        entries.push(("CSV".into(), Value::number(1.0)));
    }
    table(entries)
}

/// `PROCINFO["identifiers"]`: what each name in the program is before it runs.
fn identifiers(program: &Program) -> Value {
    use Special::{Argv, Environ, Functab, Procinfo, Symtab};
    let variables = program.variable_names().map(|(name, slot)| match Special::in_slot(slot) {
        Some(Argv | Environ | Procinfo | Symtab | Functab) => (name, "array"),
        Some(_) => (name, "scalar"),
        None => (name, "untyped"),
    });
    let (own, builtins): (Vec<_>, Vec<_>) = function_names(program).partition(|function| function.1 == "user");
    table(builtins.into_iter().chain(own).chain(variables).map(|(name, kind)| (name, Value::text(kind.as_bytes()))))
}
