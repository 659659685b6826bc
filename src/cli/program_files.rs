//! Finds and reads the program's source files.
//!
//! The command line gives the program as a list of [`ProgramPart`]s. [`ProgramFiles`] turns them, and later each
//! `@include`, into source text. It searches AWKPATH and then the bundled library, and remembers each file's identity
//! so that none is included twice.

use super::awk_library;
use super::failure::Failure;
use crate::io::CrlfReader;
use crate::syntax::SourceFile;
use crate::sys::error::reason;
use crate::sys::metadata::{FileId, FileStatus};
use crate::sys::platform::{DEFAULT_AWKPATH, HAS_DESCRIPTOR_PATHS, HAS_TEXT_MODE};
use crate::sys::{descriptor, file, os_str};
use crate::value::lossy;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

/// A part of the program, as the command line gives it.
pub enum ProgramPart {
    /// The program argument, or `-e`.
    Text(Vec<u8>),
    /// `-f` or `-E`.
    File(Vec<u8>),
    /// `-i`.
    Include(Vec<u8>),
    /// `-l`, which names a built-in extension.
    Extension(Vec<u8>),
}

/// Whether a file was given with `-f` or was included.
#[derive(Clone, Copy, PartialEq)]
enum FileRole {
    Program,
    Included,
}

/// The files that are part of the program, so that none is included twice.
#[derive(Default)]
pub struct ProgramFiles {
    loaded: Vec<(FileId, FileRole)>,
    /// The files that came from the bundled library.
    bundled: Vec<&'static str>,
    /// The name of a file that has had both roles. gawk refuses that, and rawk does under `--lint`.
    conflict: Option<String>,
}

/// Resolves a name, trying it as it is and then with `.awk`. A name without a slash is searched for along AWKPATH.
fn find(name: &[u8]) -> PathBuf {
    let path =
        std::env::var_os("AWKPATH").filter(|path| !path.is_empty()).unwrap_or_else(|| OsString::from(DEFAULT_AWKPATH));
    let folders: Vec<PathBuf> = if name.iter().copied().any(os_str::is_separator) {
        vec![PathBuf::new()]
    } else {
        std::env::split_paths(&path).collect()
    };
    let names = [name.to_vec(), [name, b".awk"].concat()];
    let mut candidates =
        names.iter().flat_map(|name| folders.iter().map(|folder| folder.join(os_str::from_bytes(name))));
    candidates.find(|path| path.exists() && !path.is_dir()).unwrap_or_else(|| os_str::path(name).into())
}

/// Whether the program may parse options of its own, judged by its text. Only regular files are read, because any other
/// could not be read again.
pub fn may_parse_options(parts: &[ProgramPart]) -> bool {
    let mentions_arguments =
        |text: &[u8]| ["ARGV", "getopt"].iter().any(|word| memchr::memmem::find(text, word.as_bytes()).is_some());
    parts.iter().any(|part| match part {
        ProgramPart::Text(text) => mentions_arguments(text),
        ProgramPart::File(name) | ProgramPart::Include(name) => {
            let path = find(name);
            mentions_arguments(name)
                || (path.is_file() && std::fs::read(path).is_ok_and(|text| mentions_arguments(&text)))
        }
        ProgramPart::Extension(_) => false,
    })
}

/// The sandbox opens no file that the program names, so `@include` can only repeat what `-i` has loaded.
pub fn include_in_sandbox(name: &[u8], parts: &[ProgramPart]) -> Result<Option<SourceFile>, String> {
    let stem = |name: &[u8]| name.strip_suffix(b".awk").unwrap_or(name).to_vec();
    let is_loaded = parts.iter().any(|part| matches!(part, ProgramPart::Include(given) if stem(given) == stem(name)));
    if is_loaded {
        return Ok(None);
    }
    Err(format!("the sandbox opens no file that the program names; load it with -i {}", lossy(name)))
}

/// The name by which the debugger's commands refer to a program text on the command line, counted from 1.
pub fn text_name(number: usize) -> String {
    format!("text{number}")
}

/// A source file that consists of `@word "name"`.
fn directive(word: &str, name: &[u8]) -> SourceFile {
    SourceFile { name: "command line".into(), text: format!("@{word} \"{}\"", lossy(name)).into() }
}

impl ProgramFiles {
    /// Reads the parts in order, leaving out repeated includes. With `numbers_texts`, each text has a name of its own.
    pub fn sources(&mut self, parts: &[ProgramPart], numbers_texts: bool) -> Result<Vec<SourceFile>, Failure> {
        let (mut sources, mut texts) = (Vec::new(), 0);
        for part in parts {
            let Some(mut source) = self.source(part).map_err(Failure::fatal)? else { continue };
            if numbers_texts && matches!(part, ProgramPart::Text(_)) {
                texts += 1;
                source.name = text_name(texts);
            }
            sources.push(source);
        }
        Ok(sources)
    }

    fn source(&mut self, part: &ProgramPart) -> Result<Option<SourceFile>, String> {
        let is_built_in =
            |name: &[u8]| matches!(name.strip_suffix(b".awk").unwrap_or(name), b"inplace" | b"json_compat");
        match part {
            ProgramPart::Text(text) => Ok(Some(SourceFile { name: "command line".into(), text: text.clone() })),
            ProgramPart::File(name) => self.read(name, FileRole::Program),
            ProgramPart::Extension(name) => Ok(Some(directive("load", name))),
            ProgramPart::Include(name) if is_built_in(name) => Ok(Some(directive("include", name))),
            ProgramPart::Include(name) => self.include(name),
        }
    }

    /// Reads an included file. Returns `None` if it is already part of the program.
    pub fn include(&mut self, name: &[u8]) -> Result<Option<SourceFile>, String> {
        self.read(name, FileRole::Included)
    }

    pub fn conflict(&self) -> Option<&str> {
        self.conflict.as_deref()
    }

    fn read(&mut self, name: &[u8], role: FileRole) -> Result<Option<SourceFile>, String> {
        let path = find(name);
        if let Some((stem, text)) = awk_library::find(name).filter(|_| !path.exists() || path.is_dir()) {
            let is_repeat = role == FileRole::Included && self.bundled.contains(&stem);
            self.bundled.push(stem);
            return Ok((!is_repeat).then(|| SourceFile { name: lossy(name).into(), text: text.into() }));
        }
        let mut read = || -> io::Result<Option<SourceFile>> {
            let is_stdin = name == b"-" || (!HAS_DESCRIPTOR_PATHS && name == b"/dev/stdin");
            let mut file =
                if is_stdin { descriptor::duplicate(0)? } else { file::open(File::options().read(true), &path)? };
            let identity = FileStatus::of(&file)?.id();
            let earlier = self.loaded.iter().find(|(id, _)| *id == identity).map(|&(_, role)| role);
            if earlier.is_some_and(|earlier| earlier != role) {
                self.conflict = Some(lossy(name).into());
            }
            if role == FileRole::Included && earlier.is_some() {
                return Ok(None);
            }
            self.loaded.push((identity, role));
            let mut text = Vec::new();
            if HAS_TEXT_MODE {
                CrlfReader::new(descriptor::Blocking(file)).read_to_end(&mut text)?;
            } else {
                file.read_to_end(&mut text)?;
            }
            Ok(Some(SourceFile { name: lossy(name).into(), text }))
        };
        read().map_err(|error| format!("cannot read the program file {:?}: {}", lossy(name), reason(&error)))
    }
}
