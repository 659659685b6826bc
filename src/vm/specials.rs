//! The built-in variables: their first values, and what assigning them does.

use super::places::assign;
use super::settings::{Assigned, to_value};
use super::stop::fail;
use super::{Fallible, Vm};
use crate::bytecode::{RegexId, Special};
use crate::io::{reason, sys};
use crate::record::{Rule, Splitter, Terminator, Width};
use crate::regex::{Dialect, Options, Regex, SharedRegex};
use crate::syntax::{Builtin, Language};
use crate::value::{Array, Key, Kind, NumberFormat, Origin, Value, lossy};
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

/// The release of gawk whose language rawk runs, for scripts that check `PROCINFO["version"]`.
const GAWK_VERSION: &str = "5.3.0";

fn list(items: &[Vec<u8>]) -> Value {
    let mut array = Array::default();
    for (index, item) in items.iter().enumerate() {
        array.set(&Key::Integer(index), Value::input(item));
    }
    array.into_value()
}

impl Vm<'_> {
    #[inline(always)]
    pub(super) fn special(&self, special: Special) -> &Value {
        &self.globals[special as usize]
    }

    /// Sets a built-in variable without the effects of an assignment.
    #[inline(always)]
    pub(super) fn put(&mut self, special: Special, value: Value) {
        self.globals[special as usize] = value;
    }

    pub(super) fn initialize_specials(&mut self) {
        use Special::*;
        for &special in Special::ALL {
            let value = match special {
                Nr | Fnr | Nf | Rstart | Rlength | Argind | Ignorecase | Binmode | Lint => Value::number(0.0),
                Prec => Value::number(53.0),
                Argc => Value::count(self.settings.arguments.len()),
                Fs => Value::text(b" "),
                Ofs => self.settings.output_separator(),
                Rs | Ors => Value::text(b"\n"),
                Subsep => Value::text(b"\x1c"),
                Convfmt | Ofmt => Value::text(b"%.6g"),
                Fpat => Value::text(b"[^[:space:]]+"),
                Roundmode => Value::text(b"N"),
                Textdomain => Value::text(b"messages"),
                Filename | Rt | Errno | Fieldwidths => Value::EMPTY,
                Argv => list(&self.settings.arguments),
                Environ | Procinfo | Functab if self.program.uses(special) => self.table(special).into_value(),
                Environ | Procinfo | Functab => continue,
                Symtab => Array::default().into_value(),
            };
            self.put(special, value);
        }
        if let Some(enable) = self.program.variable("inplace::enable").filter(|_| self.program.in_place.is_some()) {
            self.globals[enable.index()] = Value::number(1.0);
        }
    }

    /// The first contents of ENVIRON, PROCINFO or FUNCTAB.
    fn table(&self, special: Special) -> Array {
        let mut array = Array::default();
        let mut add = |name: &[u8], value: Value| array.set(&Key::from_text(Value::text(name)), value);
        if special == Special::Environ {
            std::env::vars_os().for_each(|(name, value)| add(name.as_bytes(), Value::input(value.as_bytes())));
        } else if special == Special::Functab {
            let own =
                self.program.code.functions()[..self.program.functions.len()].iter().map(|function| &function.name[..]);
            for name in own.chain(Builtin::ALL.iter().map(|builtin| builtin.name())) {
                add(name.as_bytes(), Value::text(name.as_bytes()));
            }
        } else {
            let texts = [
                ("version", GAWK_VERSION),
                ("rawk", env!("CARGO_PKG_VERSION")),
                ("platform", "posix"),
                ("FS", "FS"),
                ("strftime", super::builtins::DEFAULT_TIME_FORMAT),
            ];
            texts.into_iter().for_each(|(name, text)| add(name.as_bytes(), Value::text(text.as_bytes())));
            sys::identifiers().into_iter().for_each(|(name, id)| add(name.as_bytes(), Value::count(id as usize)));
            add(b"errno", Value::number(0.0));
            add(b"argv", list(&self.settings.command_line));
            add(b"identifiers", self.identifiers().into_value());
            if self.settings.csv {
                add(b"CSV", Value::number(1.0));
            }
        }
        array
    }

    /// `PROCINFO["identifiers"]`: what each name in the program is before it runs.
    fn identifiers(&self) -> Array {
        let builtins = Builtin::ALL.iter().map(|builtin| (builtin.name(), "builtin"));
        let functions =
            self.program.code.functions()[..self.program.functions.len()].iter().map(|f| (&f.name[..], "user"));
        let variables = self.variables().map(|(name, index)| match Special::ALL.get(index) {
            Some(Special::Argv | Special::Environ | Special::Procinfo | Special::Symtab | Special::Functab) => {
                (name, "array")
            }
            Some(_) => (name, "scalar"),
            None => (name, "untyped"),
        });
        let mut array = Array::default();
        builtins
            .chain(functions)
            .chain(variables)
            .for_each(|(name, kind)| array.set(&Key::named(name), Value::text(kind.as_bytes())));
        array
    }

    /// The name and the index of each global variable.
    fn variables(&self) -> impl Iterator<Item = (&str, usize)> {
        self.program.code.globals().iter().enumerate().filter_map(|(index, initial)| match initial {
            crate::bytecode::Initial::Variable(name) => Some((self.program.interner.name(*name), index)),
            _ => None,
        })
    }

    /// The global variables and their values, for `--dump-variables`.
    pub fn list_variables(&mut self) -> Vec<u8> {
        self.globals[Special::Nf as usize] = Value::count(self.record.field_count().unwrap_or(0));
        let mut variables: Vec<_> = self.variables().collect();
        variables.sort_unstable();
        let line = |(name, index): (&str, usize)| {
            let value = &self.globals[index];
            let text = lossy(self.convert.text(value).bytes()).into_owned();
            match (value.kind(), super::places::definite_array(value)) {
                (_, Some(array)) => format!("{name}: array, {} elements\n", array.borrow().len()),
                (Kind::Array | Kind::Untyped, _) => format!("{name}: untyped variable\n"),
                (Kind::Unassigned, _) => format!("{name}: uninitialized scalar\n"),
                (Kind::Text(_), _) => format!("{name}: {text:?}\n"),
                _ => format!("{name}: {text}\n"),
            }
        };
        variables.into_iter().map(line).collect::<String>().into()
    }

    /// SYMTAB as an ordinary array of the variables' present values.
    pub(super) fn symbols(&mut self) -> Fallible<Value> {
        self.globals[Special::Nf as usize] = Value::count(self.record.field_count()?);
        let mut array = Array::default();
        for (name, index) in self.variables().filter(|(name, _)| !matches!(*name, "SYMTAB" | "FUNCTAB")) {
            array.set(&Key::named(name), self.globals[index].clone());
        }
        Ok(array.into_value())
    }

    /// An element of PROCINFO, with its subscripts joined as the program would join them.
    pub fn process_setting(&self, subscripts: &[&[u8]]) -> Option<Value> {
        let array = self.special(Special::Procinfo).as_array()?;
        let key = subscripts.join(self.convert.text(self.special(Special::Subsep)).bytes());
        array.borrow().get(&Key::from_text(Value::text(&key))).filter(|value| !value.is_array()).cloned()
    }

    fn set_process_setting(&mut self, name: &str, value: Value) {
        self.special(Special::Procinfo).as_array().inspect(|array| array.borrow_mut().set(&Key::named(name), value));
    }

    pub(super) fn set_errno(&mut self, error: &std::io::Error) {
        self.put(Special::Errno, Value::text(reason(error).as_bytes()));
        self.set_process_setting("errno", Value::number(error.raw_os_error().unwrap_or(0).into()));
    }

    /// An assignment from outside the program. One to a variable that the program does not have does nothing.
    pub(super) fn assign_by_name(&mut self, name: &str, value: &Assigned) -> Fallible {
        if self.program.function(name).is_some() || crate::syntax::is_reserved(name.as_bytes(), self.program.language) {
            return fail(format!("cannot assign to `{name}`, which is not a variable"));
        }
        match self.program.variable(name) {
            Some(slot) if super::places::definite_array(&self.globals[slot.index()]).is_some() => {
                fail(format!("cannot assign to `{name}`, which is an array"))
            }
            Some(slot) => self.set_global(slot, to_value(value)),
            None => Ok(()),
        }
    }

    pub(super) fn set_special(&mut self, special: Special, mut value: Value) -> Fallible {
        use Special::*;
        match special {
            Nf => return self.set_field_count(self.convert.number(&value)),
            Nr | Fnr => value = Value::number(self.convert.number(&value).trunc()),
            // A record is rebuilt with the separator under which its fields were assigned.
            Ofs => {
                self.refresh_record()?;
                self.has_assigned_ofs = true;
                self.quoter = self.settings.csv_output;
            }
            Rs if value.is_text() && value.kind() == self.special(Rs).kind() && value.same_text(self.special(Rs)) => {
                return Ok(());
            }
            _ => {}
        }
        assign(&mut self.globals[special as usize], value, Some(special.slot()))?;
        let text = || self.convert.text(self.special(special));
        match special {
            Convfmt => self.convert.format = NumberFormat::parse(text().bytes())?,
            Ofmt => self.output_format = NumberFormat::parse(text().bytes())?,
            Fs | Fpat | Fieldwidths | Rs if self.settings.csv => {
                let message =
                    format!("{} has no effect with --csv; --csv-separator sets the separator", special.name());
                self.say(&format!("warning: {message}"))?;
            }
            Fs | Fpat | Fieldwidths => {
                self.splitting_by = special;
                self.set_process_setting("FS", Value::text(special.name().as_bytes()));
                self.update_splitter()?;
            }
            Rs => self.update_separators()?,
            Ignorecase => {
                self.convert.ignore_case = self.convert.truth(self.special(Ignorecase));
                self.update_separators()?;
            }
            Errno => self.set_process_setting("errno", Value::number(0.0)),
            Lint if self.convert.truth(self.special(Lint)) => {
                self.warn("LINT checks nothing: rawk has no lint checks")?
            }
            _ => {}
        }
        Ok(())
    }

    /// Applies RS and FS, which both depend on IGNORECASE. FS also depends on RS.
    fn update_separators(&mut self) -> Fallible {
        if self.settings.csv {
            return Ok(());
        }
        let text = self.convert.text(self.special(Special::Rs));
        let typed = text.kind() == Kind::Text(Origin::Regex);
        let terminator = match *text.bytes() {
            [] => Terminator::Paragraph,
            [byte] if !typed => Terminator::Byte(byte),
            [byte, ..] if self.program.language != Language::Gawk => Terminator::Byte(byte),
            _ => Terminator::Regex {
                regex: self.compile_regex(RegexId::SPARE, &text)?,
                ignore_case: self.convert.ignore_case,
            },
        };
        if !matches!((&terminator, &self.terminator), (Terminator::Byte(new), Terminator::Byte(old)) if new == old) {
            for input in self.streams.inputs().chain(&mut self.input.current) {
                input.reader.set_terminator(terminator.clone());
            }
            self.terminator = terminator;
        }
        self.update_splitter()
    }

    fn update_splitter(&mut self) -> Fallible {
        let text = self.convert.text(self.special(self.splitting_by));
        let rule = match self.splitting_by {
            Special::Fieldwidths => Rule::Widths(Width::parse_list(&lossy(text.bytes()))?),
            Special::Fpat => Rule::Content(self.compile_regex(RegexId::SPARE, &text)?),
            _ => match self.separator_rule(RegexId::SPARE, &text)? {
                Rule::Byte(byte) if matches!(self.terminator, Terminator::Paragraph) => {
                    Rule::Separator(self.byte_or_newline(byte))
                }
                rule => rule,
            },
        };
        let is_exact =
            matches!(text.bytes(), [_]) && self.splitting_by == Special::Fs && text.kind() != Kind::Text(Origin::Regex);
        self.set_splitter(Splitter {
            rule,
            ignore_case: self.convert.ignore_case && !is_exact,
            charset: self.convert.charset,
        });
        Ok(())
    }

    pub(super) fn set_splitter(&mut self, splitter: Splitter) {
        self.record.set_splitter(splitter.clone());
        self.splitter = splitter;
    }

    /// Splits as another VM does, given the variable that it assigned last.
    pub fn split_by(&mut self, special: Special) -> Fallible {
        self.splitting_by = special;
        self.update_splitter()
    }

    pub fn splitting_by(&self) -> Special {
        self.splitting_by
    }

    /// What a string means as FS, or as the separator of `split`.
    #[inline]
    pub(super) fn separator_rule(&mut self, site: RegexId, text: &Value) -> Fallible<Rule> {
        Ok(match *text.bytes() {
            [] => Rule::Chars,
            [byte] if text.kind() != Kind::Text(Origin::Regex) => {
                if byte == b' ' {
                    Rule::Blanks
                } else {
                    Rule::Byte(byte)
                }
            }
            _ => Rule::Separator(self.compile_regex(site, text)?),
        })
    }

    /// Between paragraphs' fields, a newline separates too.
    fn byte_or_newline(&self, byte: u8) -> SharedRegex {
        let options = Options { dialect: Dialect::Gawk, ..self.program.regex_options };
        let pattern = [&b"[\n"[..], if byte.is_ascii_punctuation() { &b"\\"[..] } else { b"" }, &[byte], b"]"].concat();
        Rc::new(Regex::new(&pattern, options, &mut Vec::new()).expect("the byte is escaped").into())
    }
}
