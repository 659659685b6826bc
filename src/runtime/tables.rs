//! The first values of the built-in variables, and the tables among them: ARGV, ENVIRON, PROCINFO and FUNCTAB.

use super::settings::Settings;
use crate::bytecode::{Program, Special};
use crate::io::sys;
use crate::syntax::{Builtin, Signature};
use crate::value::{Array, Key, Value};
use std::os::unix::ffi::OsStrExt;

/// The release of gawk whose language rawk runs, for scripts that check `PROCINFO["version"]`.
const GAWK_VERSION: &str = "5.3.0";

pub const DEFAULT_TIME_FORMAT: &str = "%a %b %e %H:%M:%S %Z %Y";

pub fn first_value(special: Special, program: &Program, settings: &Settings) -> Value {
    use Special::*;
    match special {
        Nr | Fnr | Nf | Rstart | Rlength | Argind | Ignorecase | Binmode | Lint => Value::number(0.0),
        Prec => Value::number(53.0),
        Argc => Value::count(settings.arguments.len()),
        Fs => Value::text(b" "),
        Ofs => settings.output_separator(),
        Rs | Ors => Value::text(b"\n"),
        Subsep => Value::text(b"\x1c"),
        Convfmt | Ofmt => Value::text(b"%.6g"),
        Fpat => Value::text(b"[^[:space:]]+"),
        Roundmode => Value::text(b"N"),
        Textdomain => Value::text(b"messages"),
        Filename | Rt | Errno | Fieldwidths => Value::EMPTY,
        Argv => list(&settings.arguments),
        Symtab => Array::default().into_value(),
        // A program that cannot see them does not pay for them.
        Environ | Procinfo | Functab if !program.uses(special) => Value::UNTYPED,
        Environ => environment(),
        Procinfo => process_info(program, settings),
        Functab => table(function_names(program).map(|(name, _)| (name.as_bytes(), Value::text(name.as_bytes())))),
    }
}

fn table(entries: impl IntoIterator<Item = (impl AsRef<[u8]>, Value)>) -> Value {
    let mut array = Array::default();
    for (name, value) in entries {
        array.set(&Key::from_text(Value::text(name.as_ref())), value);
    }
    array.into_value()
}

fn list(items: &[Vec<u8>]) -> Value {
    table(items.iter().enumerate().map(|(index, item)| (index.to_string(), Value::input(item))))
}

fn environment() -> Value {
    table(std::env::vars_os().map(|(name, value)| (name.as_bytes().to_vec(), Value::input(value.as_bytes()))))
}

/// Each function's name, and what kind it is.
fn function_names(program: &Program) -> impl Iterator<Item = (&str, &'static str)> {
    let own = program.code.routines()[..program.functions.len()].iter().map(|function| (&function.name[..], "user"));
    let loaded = Signature::all_of(&program.extensions).map(|signature| (signature.name, "extension"));
    own.chain(Builtin::ALL.iter().map(|builtin| (builtin.name(), "builtin"))).chain(loaded)
}

fn process_info(program: &Program, settings: &Settings) -> Value {
    let texts = [
        ("version", GAWK_VERSION),
        ("rawk", env!("CARGO_PKG_VERSION")),
        ("platform", "posix"),
        ("FS", "FS"),
        ("strftime", DEFAULT_TIME_FORMAT),
    ];
    let mut entries: Vec<(String, Value)> =
        texts.map(|(name, text)| (name.into(), Value::text(text.as_bytes()))).into();
    entries.extend(sys::identifiers().into_iter().map(|(name, id)| (name, Value::count(id as usize))));
    entries.push(("errno".into(), Value::number(0.0)));
    entries.push(("argv".into(), list(&settings.command_line)));
    entries.push(("identifiers".into(), identifiers(program)));
    entries.extend(settings.format.csv.then(|| ("CSV".into(), Value::number(1.0))));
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
