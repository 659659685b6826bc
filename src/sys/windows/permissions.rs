//! Gives a replacement file the owner, access control list and attributes of the original.

#![allow(unsafe_code)]

use super::error::check;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, GetKernelObjectSecurity, OWNER_SECURITY_INFORMATION,
    SetKernelObjectSecurity,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_NOT_CONTENT_INDEXED, FILE_ATTRIBUTE_READONLY,
    FILE_ATTRIBUTE_SYSTEM, FILE_BASIC_INFO, FILE_READ_ATTRIBUTES, FileBasicInfo, READ_CONTROL,
    SetFileInformationByHandle,
};

const KEPT_ATTRIBUTES: u32 = FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
/// Room for a security descriptor, whose access control list has at most 64 KB.
const MAX_DESCRIPTOR: usize = 80 << 10;

/// Gives `copy` the access rights of `original`. `copy` must come from `file::create_private`. Fails for a read-only
/// original, which must not be replaced.
pub fn copy_access(original: &Path, copy: &File) -> io::Result<()> {
    let original = OpenOptions::new().access_mode(READ_CONTROL | FILE_READ_ATTRIBUTES).open(original)?;
    let attributes = original.metadata()?.file_attributes();
    if attributes & FILE_ATTRIBUTE_READONLY != 0 {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    match copy_security(&original, copy) {
        // A file system like FAT has no access control.
        Err(error) if error.raw_os_error().is_some_and(is_not_supported) => {}
        result => result?,
    }
    let attributes = attributes & KEPT_ATTRIBUTES | FILE_ATTRIBUTE_ARCHIVE;
    // A time of zero is left as it is.
    let basic = FILE_BASIC_INFO { FileAttributes: attributes, ..FILE_BASIC_INFO::default() };
    let (information, size) = ((&raw const basic).cast(), size_of_val(&basic) as u32);
    // SAFETY: the handle is open, and the pointer and the size are those of the structure that `FileBasicInfo` takes.
    check(unsafe { SetFileInformationByHandle(copy.as_raw_handle(), FileBasicInfo, information, size) })
}

fn is_not_supported(code: i32) -> bool {
    matches!(code as u32, ERROR_NOT_SUPPORTED | ERROR_INVALID_FUNCTION)
}

fn copy_security(original: &File, copy: &File) -> io::Result<()> {
    let ownership = OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION;
    let wanted = ownership | DACL_SECURITY_INFORMATION;
    // The descriptor must be aligned like its 32-bit fields.
    let mut buffer = vec![0u32; MAX_DESCRIPTOR / 4];
    let (descriptor, mut needed) = (buffer.as_mut_ptr().cast(), 0);
    // SAFETY: the handle is open, the buffer has `MAX_DESCRIPTOR` bytes, and `needed` is valid for writes.
    check(unsafe {
        GetKernelObjectSecurity(original.as_raw_handle(), wanted, descriptor, MAX_DESCRIPTOR as u32, &mut needed)
    })?;
    // SAFETY: the handle is open, and the buffer holds the descriptor that `GetKernelObjectSecurity` has written.
    let set = |parts| check(unsafe { SetKernelObjectSecurity(copy.as_raw_handle(), parts, descriptor) });
    // Only a privileged user can give a file to another owner.
    _ = set(ownership);
    set(DACL_SECURITY_INFORMATION)
}
