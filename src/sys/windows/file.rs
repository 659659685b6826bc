//! Operations on files that the standard library lacks, or offers only for each platform separately.

use super::console::is_console;
use super::error::{is_a_directory, unsupported};
use super::file_kind::FileKind;
use super::metadata::FileStatus;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::windows::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use tempfile::TempPath;
use windows_sys::Win32::Storage::FileSystem::{FILE_GENERIC_WRITE, FILE_SHARE_DELETE, WRITE_DAC, WRITE_OWNER};

/// Held during a read at an offset, which on Windows also moves the file's own offset. The system serialises the reads
/// of one handle anyway.
static OFFSET_LOCK: Mutex<()> = Mutex::new(());

/// Fails if a name with this suffix would not be that of another file in the same folder. Windows drops a last period
/// or space from a name, and reads a colon as the start of a stream's name.
pub fn check_suffix(suffix: &[u8]) -> io::Result<()> {
    if matches!(suffix, [.., b'.' | b' ']) || suffix.iter().any(|byte| br#"\/:*?"<>|"#.contains(byte)) {
        return Err(unsupported(
            r#"on Windows a backup's suffix cannot end in a period or a space, or have any of \/:*?"<>|"#,
        ));
    }
    Ok(())
}

/// Opens a file. A directory gives the error that reading or writing it would give on Unix.
pub fn open(options: &OpenOptions, path: &Path) -> io::Result<File> {
    let file = match options.open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::PermissionDenied && path.is_dir() => return Err(is_a_directory()),
        // A device like NUL cannot be created or truncated, so the open is retried without those flags.
        Err(error) => options.clone().create(false).truncate(false).open(path).ok().filter(is_device).ok_or(error)?,
    };
    if is_console_name(path) && !is_console(&file) {
        // The console is recognised, and so gets Unicode, only through a handle that may also read it.
        return File::options().read(true).write(true).open("CONOUT$");
    }
    Ok(file)
}

fn is_console_name(path: &Path) -> bool {
    ["CON", "CONOUT$"].iter().any(|name| path.as_os_str().eq_ignore_ascii_case(name))
}

fn is_device(file: &File) -> bool {
    FileStatus::of(file).is_ok_and(|status| status.kind() == FileKind::CharacterDevice)
}

/// Creates a file that nobody else can open for as long as it is open, and whose rights can be changed. Fails if the
/// name exists.
pub fn create_private(path: &Path) -> io::Result<File> {
    let create = |access| {
        OpenOptions::new().write(true).create_new(true).access_mode(access).share_mode(FILE_SHARE_DELETE).open(path)
    };
    // A folder may let a user create files, but not change their owner or their ACL.
    let writer = FILE_GENERIC_WRITE;
    create(writer | WRITE_DAC | WRITE_OWNER).or_else(|_| create(writer | WRITE_DAC)).or_else(|_| create(writer))
}

/// Renames a temporary file over `target`, or else removes it.
pub fn replace(mut temporary: TempPath, target: &Path) -> io::Result<()> {
    // Unlike `TempPath::persist`, this keeps the new file's attributes, and on NTFS can replace a file that is open.
    if let Err(error) = fs::rename(&temporary, target) {
        if error.kind() != ErrorKind::PermissionDenied || fs::metadata(target)?.permissions().readonly() {
            return Err(error);
        }
        replace_open_file(&temporary, target)?;
    }
    temporary.disable_cleanup(true);
    Ok(())
}

/// File systems other than NTFS refuse to replace an open file, but can rename it first. If the process ends between
/// the two steps, both versions are left under temporary names.
fn replace_open_file(temporary: &Path, target: &Path) -> io::Result<()> {
    let aside = temporary.with_added_extension("old");
    fs::rename(target, &aside)?;
    if let Err(error) = fs::rename(temporary, target) {
        fs::rename(&aside, target)?;
        return Err(error);
    }
    // The edit has succeeded, whether or not the old version can be removed.
    _ = fs::remove_file(aside);
    Ok(())
}

/// Closes a file. Windows reports no failure then.
pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

/// Reads at `offset`, and leaves the file's own offset as it was, so several threads can read one file. Meanwhile no
/// thread may read through that offset, except with a [`FileTail`].
pub fn read_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    let _lock = OFFSET_LOCK.lock().unwrap_or_else(PoisonError::into_inner);
    let own_offset = file.stream_position()?;
    let result = file.seek_read(buffer, offset);
    file.seek(SeekFrom::Start(own_offset))?;
    result
}

/// Like [`read_at`], but fails unless it fills `buffer`.
pub fn read_exact_at(file: &File, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !buffer.is_empty() {
        let count = read_at(file, buffer, offset)?;
        if count == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        buffer = &mut buffer[count..];
        offset += count as u64;
    }
    Ok(())
}

/// Reads a file from an offset to its end, while other threads use [`read_at`]. The file's own offset follows it.
pub struct FileTail {
    file: Arc<File>,
    offset: u64,
}

impl FileTail {
    pub fn new(file: Arc<File>, offset: u64) -> io::Result<FileTail> {
        Ok(FileTail { file, offset })
    }
}

impl Read for FileTail {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let _lock = OFFSET_LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        let count = self.file.seek_read(buffer, self.offset)?;
        self.offset += count as u64;
        Ok(count)
    }
}
