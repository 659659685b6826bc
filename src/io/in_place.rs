//! Replaces a file with a program's output, all at once or not at all.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// An edit under way. Dropping it leaves the original as it was.
pub struct Edit {
    pub path: PathBuf,
    temporary: NamedTempFile,
}

impl Edit {
    pub fn begin(path: &Path) -> io::Result<Edit> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        // In the same folder, because a rename cannot cross file systems.
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let temporary = tempfile::Builder::new().prefix(".rawk").tempfile_in(folder)?;
        // Only a privileged user can give a file away; others keep what they can.
        _ = fchown(&temporary, Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(&temporary, None, Some(metadata.gid())));
        temporary.as_file().set_permissions(metadata.permissions())?;
        Ok(Edit { path: path.into(), temporary })
    }

    /// A handle on the new contents.
    pub fn file(&self) -> io::Result<File> {
        self.temporary.as_file().try_clone()
    }

    /// Puts the new contents in place. With a suffix, the original stays under that name.
    pub fn commit(self, suffix: &[u8]) -> io::Result<()> {
        self.temporary.as_file().sync_all()?;
        if !suffix.is_empty() {
            let mut backup = self.path.clone().into_os_string();
            backup.push(OsStr::from_bytes(suffix));
            _ = fs::remove_file(&backup);
            fs::hard_link(&self.path, &backup).or_else(|_| fs::copy(&self.path, &backup).map(drop))?;
        }
        self.temporary.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
}
