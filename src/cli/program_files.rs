//! Finds and reads the program's files, along AWKPATH.

use super::failure::Failure;
use crate::runtime::DEFAULT_AWKPATH;
use crate::syntax::SourceFile;
use crate::sys::error::reason;
use crate::sys::file::FileId;
use crate::sys::{descriptor, os_str};
use crate::value::lossy;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::PathBuf;

/// A part of the program, as the command line gives it.
pub enum Piece {
    Text(Vec<u8>),
    File(Vec<u8>),
    Library(Vec<u8>),
    /// One that is built in.
    Extension(Vec<u8>),
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Program,
    Included,
}

/// The files that are part of the program, so that none is included twice.
#[derive(Default)]
pub struct Library {
    loaded: Vec<(FileId, Role)>,
    /// A file that has had both roles. gawk refuses that, and `--lint` does too.
    conflict: Option<String>,
}

/// Looks along AWKPATH for a name without a slash, then for the same with `.awk`.
fn find(name: &[u8]) -> PathBuf {
    let path =
        std::env::var_os("AWKPATH").filter(|path| !path.is_empty()).unwrap_or_else(|| OsString::from(DEFAULT_AWKPATH));
    let folders: Vec<PathBuf> =
        if name.contains(&b'/') { vec![PathBuf::new()] } else { std::env::split_paths(&path).collect() };
    let names = [name.to_vec(), [name, b".awk"].concat()];
    let mut candidates =
        names.iter().flat_map(|name| folders.iter().map(|folder| folder.join(os_str::from_bytes(name))));
    candidates.find(|path| path.exists() && !path.is_dir()).unwrap_or_else(|| os_str::path(name).into())
}

/// The sandbox opens no file that the program names, so `@include` can only repeat what `-i` has loaded.
pub fn include_in_sandbox(name: &[u8], pieces: &[Piece]) -> Result<Option<SourceFile>, String> {
    let stem = |name: &[u8]| name.strip_suffix(b".awk").unwrap_or(name).to_vec();
    match pieces.iter().any(|piece| matches!(piece, Piece::Library(given) if stem(given) == stem(name))) {
        true => Ok(None),
        false => Err(format!("the sandbox opens no file that the program names; load it with -i {}", lossy(name))),
    }
}

fn directive(word: &str, name: &[u8]) -> SourceFile {
    SourceFile { name: "command line".into(), text: format!("@{word} \"{}\"", lossy(name)).into() }
}

impl Library {
    pub fn sources(&mut self, pieces: &[Piece]) -> Result<Vec<SourceFile>, Failure> {
        let source = |piece: &Piece| match piece {
            Piece::Text(text) => Ok(Some(SourceFile { name: "command line".into(), text: text.clone() })),
            Piece::File(name) => self.read(name, Role::Program),
            Piece::Extension(name) => Ok(Some(directive("load", name))),
            Piece::Library(name)
                if matches!(name.strip_suffix(b".awk").unwrap_or(name), b"inplace" | b"json_compat") =>
            {
                Ok(Some(directive("include", name)))
            }
            Piece::Library(name) => self.include(name),
        };
        pieces.iter().map(source).filter_map(Result::transpose).collect::<Result<_, _>>().map_err(Failure::fatal)
    }

    /// `None` if the file is already part of the program.
    pub fn include(&mut self, name: &[u8]) -> Result<Option<SourceFile>, String> {
        self.read(name, Role::Included)
    }

    pub fn conflict(&self) -> Option<&str> {
        self.conflict.as_deref()
    }

    fn read(&mut self, name: &[u8], role: Role) -> Result<Option<SourceFile>, String> {
        let mut read = || -> io::Result<Option<SourceFile>> {
            let mut file = if name == b"-" { descriptor::duplicate(0)? } else { std::fs::File::open(find(name))? };
            let identity = FileId::of(&file.metadata()?);
            let earlier = self.loaded.iter().find(|known| known.0 == identity).map(|known| known.1);
            if earlier.is_some_and(|earlier| earlier != role) {
                self.conflict = Some(lossy(name).into());
            }
            if role == Role::Included && earlier.is_some() {
                return Ok(None);
            }
            self.loaded.push((identity, role));
            let mut text = Vec::new();
            file.read_to_end(&mut text)?;
            Ok(Some(SourceFile { name: lossy(name).into(), text }))
        };
        read().map_err(|error| format!("cannot read the program file {:?}: {}", lossy(name), reason(&error)))
    }
}
