//! Dispatches a call of an extension's function, and implements the small ones.

use super::{archive, files, json};
use crate::bytecode::Special;
use crate::config::RecordKind;
use crate::input::WarningKey;
use crate::io::Interruptible;
use crate::record::json::{Encoder, may_be_container};
use crate::runtime::builtins::Builtins;
use crate::runtime::builtins::library::numbers::{self, Direction};
use crate::runtime::builtins::library::{encodings, statistics, text, time};
use crate::runtime::builtins::types::inspect_element;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail, too_long};
use crate::runtime::output::in_place;
use crate::runtime::records::{Records, stored_object};
use crate::runtime::vars::{array_of, definite_array};
use crate::syntax::{External, is_denied_in_sandbox};
use crate::sys::{error, file, os_str, platform, wildcard};
use crate::value::chars::INVALID;
use crate::value::{Array, BigNumber, Charset, CompareResult, Converter, Key, Kind, MAX_STRING, Value, lossy};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

/// How often `sleep` checks whether the run has been cancelled.
const CANCELLATION_POLL: Duration = Duration::from_millis(20);

fn path(name: &Value) -> &Path {
    os_str::path(name.bytes())
}

/// A string up to its first NUL, which is as much as C would see.
fn before_nul(text: &Value) -> &[u8] {
    text.bytes().split(|&byte| byte == 0).next().unwrap_or_default()
}

impl Builtins {
    /// Fails if the sandbox does not allow one of the program's extensions.
    pub fn check_extensions(&self, core: &Core) -> Fallible {
        for &extension in &core.program.extensions {
            if core.settings.sandbox && is_denied_in_sandbox(extension) {
                let name = extension.name().unwrap_or_default();
                return fail(format!("the sandbox does not allow the extension {name:?}, which uses files"));
            }
        }
        Ok(())
    }

    pub fn call_external(
        &mut self,
        function: External,
        arguments: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible<Value> {
        use External::*;
        // An argument as text. It is converted only where it is used, because formatting a number is slow.
        let text = |index: usize, core: &Core| match arguments.get(index) {
            Some(scalar) if !scalar.is_array() => core.convert.text(scalar),
            _ => Value::EMPTY,
        };
        // A function that can fail gives its result, and the value to return after setting ERRNO.
        let zero_or_minus_one = |result: io::Result<()>| (result.map(|()| Value::number(0.0)), Value::number(-1.0));
        let one_or_zero = |result: io::Result<()>| (result.map(|()| Value::number(1.0)), Value::number(0.0));
        let (result, on_failure) = match function {
            FromJson => (json::decode(&text(0, core), &arguments[1], &core.convert)?, Value::number(0.0)),
            ToJson => {
                let mut encoder = Encoder::new(&core.convert);
                let text = json::encode(arguments, &mut encoder, core);
                if encoder.has_replaced_bytes() {
                    core.streams.warn_once(Encoder::REPLACED_BYTES)?;
                }
                (text, Value::EMPTY)
            }
            Chdir => zero_or_minus_one(core.streams.change_directory(text(0, core).bytes())),
            Stat => {
                let follows_links = arguments.len() > 2;
                zero_or_minus_one(refill(&arguments[1], |out| {
                    files::describe(path(&text(0, core)), follows_links, out)
                })?)
            }
            Statvfs => {
                zero_or_minus_one(refill(&arguments[1], |out| files::describe_file_system(path(&text(0, core)), out))?)
            }
            Fts => {
                let roots: Vec<Value> =
                    array_of(&arguments[0])?.borrow().iter().map(|(_, root)| core.convert.text(root)).collect();
                let flags = core.convert.number(&arguments[1]) as u32;
                zero_or_minus_one(refill(&arguments[2], |out| files::walk(roots.iter().map(path), flags, out))?)
            }
            Readfile => (read_file(path(&text(0, core)), core)?.map(|bytes| Value::text(&bytes)), Value::EMPTY),
            Writea => one_or_zero(write_archive(path(&text(0, core)), &arguments[1], core)),
            Writeall => one_or_zero(write_archive(path(&text(0, core)), &core.variables.symbols(), core)),
            Reada => {
                let bytes = read_file(path(&text(0, core)), core)?;
                one_or_zero(refill(&arguments[1], |out| read_archive(&bytes?, out, &core.convert))?)
            }
            Readall => {
                one_or_zero(read_file(path(&text(0, core)), core)?.and_then(|bytes| restore_variables(&bytes, core)))
            }
            Sleep => zero_or_minus_one(sleep(core.convert.number(&arguments[0]), core)?),
            Ord => {
                let char = core.convert.charset.chars(text(0, core).bytes()).next();
                return Ok(Value::number(char.map_or(0, |char| char % INVALID).into()));
            }
            Chr => {
                let mut text = Vec::new();
                core.convert.charset.push(core.convert.number(&arguments[0]) as i64 as u32, &mut text);
                return Ok(Value::text(&text));
            }
            Fnmatch => {
                let flags = core.convert.number(&arguments[2]) as i32;
                let uses_locale = core.settings.uses_locale && core.convert.charset != Charset::Bytes;
                let status =
                    wildcard::fnmatch(before_nul(&text(0, core)), before_nul(&text(1, core)), flags, uses_locale);
                return Ok(Value::number(status.into()));
            }
            DeleteColumn => return records.delete_column(&text(0, core), core).map(|()| Value::UNASSIGNED),
            Rename => return records.rename_column(&text(0, core), &text(1, core), core).map(Value::truth),
            StoredRow => return records.stored_row(core),
            Count => {
                let count = match arguments[0].as_array() {
                    Some(array) => array.borrow().len(),
                    None => records.current().count_in_text(&text(0, core)),
                };
                return Ok(Value::count(count));
            }
            Abs => return Ok(numbers::abs(&arguments[0], &core.convert)),
            Floor => return Ok(numbers::to_integer(&arguments[0], Direction::Down, &core.convert)),
            Ceil => return Ok(numbers::to_integer(&arguments[0], Direction::Up, &core.convert)),
            Round => return numbers::round(arguments, &core.convert),
            Min => return statistics::extreme(arguments, CompareResult::Less, core),
            Max => return statistics::extreme(arguments, CompareResult::Greater, core),
            Median => return statistics::percentile("median", &arguments[0], 50.0, core),
            Percentile => {
                return statistics::percentile("percentile", &arguments[0], core.convert.number(&arguments[1]), core);
            }
            Join => return text::join(&arguments[0], text(1, core).bytes(), &core.convert),
            Trim => return text::trim(&text(0, core)),
            StartsWith => return Ok(Value::truth(text(0, core).bytes().starts_with(text(1, core).bytes()))),
            EndsWith => return Ok(Value::truth(text(0, core).bytes().ends_with(text(1, core).bytes()))),
            Replace => return text::replace(&text(0, core), text(1, core).bytes(), text(2, core).bytes()),
            UrlDecode => return encodings::url_decode(&text(0, core)),
            UrlEncode => return encodings::url_encode(text(0, core).bytes()),
            Base64Decode => return encodings::base64_decode(&text(0, core), core),
            Base64Encode => return encodings::base64_encode(text(0, core).bytes()),
            Sha256 => return Ok(encodings::digest::<sha2::Sha256>(text(0, core).bytes())),
            Md5 => return Ok(encodings::digest::<md5::Md5>(text(0, core).bytes())),
            ShellQuote if !platform::HAS_POSIX_SHELL => {
                return fail("`shell_quote` quotes for sh, and would not protect a command that cmd runs on Windows");
            }
            ShellQuote => return text::shell_quote(&text(0, core)),
            InCidr => return text::in_cidr(text(0, core).bytes(), text(1, core).bytes()).map(Value::truth),
            ParseTime => return time::parse_time(arguments, &mut self.clock, core),
            FormatTime => return time::format_time(arguments, &mut self.clock, core),
            CountMember | InMember | MemberAsArray if records.kind() != RecordKind::Json => {
                return fail("a column is not an array; only a member of JSON input can be one");
            }
            CountMember => return Ok(Value::count(records.current().count_children(text(0, core).bytes()))),
            InMember => return records.has_child(text(1, core).bytes(), text(0, core).bytes(), core).map(Value::truth),
            MemberAsArray => {
                // A loop that deletes elements passes a warning before the path.
                let has_warning = arguments.len() == 2;
                let path = text(usize::from(has_warning), core);
                if has_warning && records.current().is_array(path.bytes()) {
                    print_warning(&text(0, core), core)?;
                }
                return Ok(records.current().children(path.bytes()).into_value());
            }
            MatchBoolean if arguments[1].kind() == Kind::Boolean => {
                return Ok(Value::boolean(core.convert.truth(&arguments[0])));
            }
            ObjectAsInput if text(0, core).bytes().starts_with(b"{") => {
                return Ok(stored_object(text(0, core), core.settings));
            }
            MatchBoolean | ObjectAsInput => return Ok(arguments[0].clone()),
            WarnIfUnset => {
                return warn_if(matches!(arguments[0].kind(), Kind::Unassigned | Kind::Untyped), arguments, core);
            }
            WarnIfBoolean => return warn_if(arguments[0].kind() == Kind::Boolean, arguments, core),
            WarnIfContainer => return warn_if(may_be_container(&arguments[0]), arguments, core),
            WarnIfSymtab => {
                return warn_if(arguments[0].is_array() && core.variables.is_symtab(&arguments[0]), arguments, core);
            }
            InspectElement => return inspect_element(&arguments[0], &arguments[1], &core.convert),
            WarnIfInvalidLine => return records.warn_if_still_invalid(core).map(|()| Value::UNASSIGNED),
            Intdiv => return intdiv(arguments, &core.convert),
            Gettimeofday => {
                return Ok(Value::number(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()));
            }
            Strptime => {
                let (text, format) = (text(0, core), text(1, core));
                return self.clock.strptime(before_nul(&text), before_nul(&format), core).map(Value::number);
            }
            BeginEdit => return in_place::begin_named(text(0, core).bytes(), core).map(|()| Value::number(0.0)),
            EndEdit => return in_place::commit(text(1, core).bytes(), records, core).map(|()| Value::number(0.0)),
            Bindtextdomain | Dcgettext | Dcngettext | Translate => {
                return self.catalogs.call(function, arguments, &core.variables, &core.convert, core.settings);
            }
        };
        match result {
            Ok(value) => Ok(value),
            Err(error) => {
                report_failure(&error, core)?;
                Ok(on_failure)
            }
        }
    }
}

/// Sets ERRNO and `PROCINFO["errno"]`. No merge takes those from a worker, so it bails out if anything can see them.
fn report_failure(error: &io::Error, core: &mut Core) -> Fallible {
    if core.program.uses(Special::Errno) || core.program.uses(Special::Procinfo) || core.settings.returns_variables {
        core.streams.require_main_vm()?;
    }
    core.variables.set_errno(error);
    Ok(())
}

/// Returns the first argument. If `applies`, it prints the second as a message, unless it has done so before.
fn warn_if(applies: bool, arguments: &[Value], core: &mut Core) -> Fallible<Value> {
    if applies {
        print_warning(&arguments[1], core)?;
    }
    Ok(arguments[0].clone())
}

fn print_warning(message: &Value, core: &mut Core) -> Fallible {
    let message = lossy(message.bytes());
    core.streams.print_once(WarningKey::Message(message.to_string()), |_| message.to_string())
}

/// Empties an array, and lets `fill` fill it.
fn refill(array: &Value, fill: impl FnOnce(&mut Array) -> io::Result<()>) -> Fallible<io::Result<()>> {
    let mut array = array_of(array)?.borrow_mut();
    array.clear();
    Ok(fill(&mut array))
}

fn intdiv(arguments: &[Value], convert: &Converter) -> Fallible<Value> {
    let is_bignum = convert.precision().is_some();
    let [numerator, denominator] = [&arguments[0], &arguments[1]].map(|argument| match is_bignum {
        true => BigNumber::clone(&convert.big_number(argument)),
        false => BigNumber::of_number(convert.number(argument)),
    });
    let results = numerator.div_rem(&denominator)?;
    let mut out = array_of(&arguments[2])?.borrow_mut();
    out.clear();
    for (name, result) in ["quotient", "remainder"].into_iter().zip(results) {
        out.set(&Key::named(name), if is_bignum { Value::big(result) } else { Value::number(result.approximation()) });
    }
    Ok(Value::number(0.0))
}

fn sleep(seconds: f64, core: &Core) -> Fallible<io::Result<()>> {
    let Ok(duration) = Duration::try_from_secs_f64(seconds) else { return Ok(Err(error::invalid_argument())) };
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        core.check_interrupt()?;
        std::thread::sleep(if core.settings.interrupt.is_some() { left.min(CANCELLATION_POLL) } else { left });
    }
    Ok(Ok(()))
}

fn read_file(path: &Path, core: &mut Core) -> Fallible<io::Result<Vec<u8>>> {
    let mut bytes = Vec::new();
    let file = core.streams.with_descriptor(|| file::open(std::fs::File::options().read(true), path));
    let limit = MAX_STRING as u64 + 1;
    let read =
        file.and_then(|file| Interruptible::new(file, &core.settings.interrupt).take(limit).read_to_end(&mut bytes));
    core.check_interrupt()?;
    if bytes.len() > MAX_STRING { Err(too_long()) } else { Ok(read.map(|_| bytes)) }
}

fn write_archive(path: &Path, array: &Value, core: &mut Core) -> io::Result<()> {
    let bytes = archive::write(array, &core.convert);
    let mut file = core.streams.with_descriptor(|| std::fs::File::create(path))?;
    file.write_all(&bytes)?;
    file::close(file)
}

fn read_archive(bytes: &[u8], out: &mut Array, convert: &Converter) -> io::Result<()> {
    for (key, value) in archive::read(bytes, convert)?.iter() {
        out.set(&key, value.clone());
    }
    Ok(())
}

/// `readall`. As in gawk, it restores only the variables that have no value yet.
fn restore_variables(bytes: &[u8], core: &mut Core) -> io::Result<()> {
    let is_unused = |old: &Value| old.is_untyped() || (old.is_array() && definite_array(old).is_none());
    for (name, value) in archive::read(bytes, &core.convert)?.iter() {
        let name = lossy(name.to_text().bytes()).into_owned();
        if core.variables.named(&name).is_some_and(is_unused) {
            core.variables.set_named(&name, value.clone());
        }
    }
    Ok(())
}
