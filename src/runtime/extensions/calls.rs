//! Leads each function of an extension to its work, and holds the small ones.

use super::{archive, files, json};
use crate::io::Interruptible;
use crate::record::json::Encoder;
use crate::runtime::cells::{array_of, definite_array};
use crate::runtime::redirect::Io;
use crate::runtime::state::Runtime;
use crate::runtime::stop::{Fallible, fail, too_long};
use crate::syntax::{Extension, External, is_denied_in_sandbox};
use crate::sys::{error, locale, os_str};
use crate::value::chars::INVALID;
use crate::value::{Array, BigNumber, Charset, Key, MAX_STRING, Value, lossy};
use std::ffi::CString;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

/// How often a sleeping run looks whether it has been interrupted.
const NAP: Duration = Duration::from_millis(20);

fn path(name: &Value) -> &Path {
    os_str::path(name.bytes())
}

/// As much of a string as C would see.
fn c_string(text: &Value) -> CString {
    CString::new(text.bytes().split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}

impl Runtime<'_> {
    pub fn check_extensions(&self) -> Fallible {
        let is_denied = |&&extension: &&Extension| self.settings.sandbox && is_denied_in_sandbox(extension);
        match self.program.extensions.iter().find(is_denied).and_then(|extension| extension.name()) {
            Some(name) => fail(format!("the sandbox does not allow the extension {name:?}, which uses files")),
            None => Ok(()),
        }
    }

    pub(in crate::runtime) fn call_external(&mut self, function: External, arguments: &[Value]) -> Fallible<Value> {
        use External::*;
        let [first, second] = [0, 1].map(|index| match arguments.get(index) {
            Some(scalar) if !scalar.is_array() => self.convert.text(scalar),
            _ => Value::EMPTY,
        });
        let number = |index: usize| self.convert.number(&arguments[index]);
        let status = |result: io::Result<()>| (result.map(|()| Value::number(0.0)), Value::number(-1.0));
        let success = |result: io::Result<()>| (result.map(|()| Value::number(1.0)), Value::number(0.0));
        let (result, on_failure) = match function {
            FromJson => (json::decode(&first, &arguments[1], &self.convert)?, Value::number(0.0)),
            ToJson => {
                let mut encoder = Encoder::new(&self.convert);
                let text = json::encode(arguments, &mut encoder, &self.convert);
                if encoder.has_replaced_bytes() {
                    self.streams.warn_once(Encoder::REPLACED_BYTES)?;
                }
                (text, Value::EMPTY)
            }
            Chdir => status(self.streams.change_directory(first.bytes())),
            Stat => status(fill(&arguments[1], |out| files::describe(path(&first), arguments.len() > 2, out))?),
            Statvfs => status(fill(&arguments[1], |out| files::describe_file_system(path(&first), out))?),
            Fts => {
                let roots: Vec<Value> =
                    array_of(&arguments[0])?.borrow().iter().map(|(_, root)| self.convert.text(root)).collect();
                let flags = number(1) as u32;
                status(fill(&arguments[2], |out| files::walk(roots.iter().map(path), flags, out))?)
            }
            Readfile => (self.read_file(path(&first))?.map(|bytes| Value::text(&bytes)), Value::EMPTY),
            Writea => success(self.write_archive(path(&first), &arguments[1])),
            Writeall => success(self.write_archive(path(&first), &self.variables.symbols())),
            Reada => {
                let bytes = self.read_file(path(&first))?;
                success(fill(&arguments[1], |out| {
                    archive::read(&bytes?, &self.convert)
                        .map(|array| array.iter().for_each(|(key, value)| out.set(&key, value.clone())))
                })?)
            }
            Readall => success(self.read_file(path(&first))?.and_then(|bytes| self.restore_variables(&bytes))),
            Sleep => status(self.sleep(number(0))?),
            _ => return self.call_infallible(function, arguments, [first, second]),
        };
        Ok(result.unwrap_or_else(|error| {
            self.variables.set_errno(&error);
            on_failure
        }))
    }

    /// The functions that never set ERRNO. `texts` are their first arguments as strings.
    fn call_infallible(
        &mut self,
        function: External,
        arguments: &[Value],
        [first, second]: [Value; 2],
    ) -> Fallible<Value> {
        use External::*;
        let charset = self.convert.charset;
        Ok(match function {
            Ord => Value::number(charset.chars(first.bytes()).next().map_or(0, |char| char % INVALID).into()),
            Chr => {
                let mut text = Vec::new();
                charset.push(self.convert.number(&arguments[0]) as i64 as u32, &mut text);
                Value::text(&text)
            }
            Fnmatch => {
                let flags = self.convert.number(&arguments[2]) as i32;
                let is_local = self.settings.uses_locale && charset != Charset::Bytes;
                Value::number(locale::match_wildcard(&c_string(&first), &c_string(&second), flags, is_local).into())
            }
            Intdiv => self.divide_whole(arguments)?,
            Gettimeofday => Value::number(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()),
            Strptime => {
                let Runtime { streams, variables, convert, separators, settings, clock, .. } = self;
                let io = Io { streams, variables, convert, separators, settings };
                Value::number(clock.strptime(&c_string(&first), &c_string(&second), io)?)
            }
            BeginEdit => self.editing().begin_named(first.bytes()).map(|()| Value::number(0.0))?,
            EndEdit => {
                self.refresh_record()?;
                self.editing().commit(second.bytes()).map(|()| Value::number(0.0))?
            }
            _ => self.catalogs.call(function, arguments, &self.variables, &self.convert, self.settings)?,
        })
    }

    fn divide_whole(&self, arguments: &[Value]) -> Fallible<Value> {
        let [a, b] = [0, 1].map(|index| match self.convert.precision() {
            Some(_) => BigNumber::clone(&self.convert.big_number(&arguments[index])),
            None => BigNumber::of_number(self.convert.number(&arguments[index])),
        });
        let results = a.div_rem(&b)?.map(|result| match self.convert.precision() {
            Some(_) => Value::big(result),
            None => Value::number(result.approximation()),
        });
        let mut out = array_of(&arguments[2])?.borrow_mut();
        out.clear();
        ["quotient", "remainder"]
            .into_iter()
            .zip(results)
            .for_each(|(name, result)| out.set(&Key::named(name), result));
        Ok(Value::number(0.0))
    }

    fn sleep(&self, seconds: f64) -> Fallible<io::Result<()>> {
        let Ok(wanted) = Duration::try_from_secs_f64(seconds) else {
            return Ok(Err(error::invalid_argument()));
        };
        let start = Instant::now();
        while let Some(left) = wanted.checked_sub(start.elapsed()) {
            self.check_interrupt()?;
            std::thread::sleep(if self.settings.interrupt.is_some() { left.min(NAP) } else { left });
        }
        Ok(Ok(()))
    }

    fn read_file(&mut self, path: &Path) -> Fallible<io::Result<Vec<u8>>> {
        let mut bytes = Vec::new();
        let file = self.streams.with_descriptor(|| std::fs::File::open(path));
        let limit = MAX_STRING as u64 + 1;
        let read = file
            .and_then(|file| Interruptible::new(file, &self.settings.interrupt).take(limit).read_to_end(&mut bytes));
        self.check_interrupt()?;
        if bytes.len() > MAX_STRING { Err(too_long()) } else { Ok(read.map(|_| bytes)) }
    }

    fn write_archive(&mut self, path: &Path, array: &Value) -> io::Result<()> {
        let bytes = archive::write(array, &self.convert);
        let mut file = self.streams.with_descriptor(|| std::fs::File::create(path))?;
        io::Write::write_all(&mut file, &bytes)?;
        crate::sys::file::close(file)
    }

    /// Only the variables that have no value yet are restored.
    fn restore_variables(&mut self, bytes: &[u8]) -> io::Result<()> {
        for (name, value) in archive::read(bytes, &self.convert)?.iter() {
            let name = lossy(name.to_text().bytes()).into_owned();
            let is_fresh = |old: &Value| old.is_untyped() || (old.is_array() && definite_array(old).is_none());
            if self.variables.named(&name).is_some_and(is_fresh) {
                self.variables.set_named(&name, value.clone());
            }
        }
        Ok(())
    }
}

/// Empties an array, and lets `step` fill it.
fn fill(array: &Value, step: impl FnOnce(&mut Array) -> io::Result<()>) -> Fallible<io::Result<()>> {
    let mut array = array_of(array)?.borrow_mut();
    array.clear();
    Ok(step(&mut array))
}
