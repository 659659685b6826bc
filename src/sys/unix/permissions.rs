//! Gives a replacement file the owner, mode, ACL and extended attributes of the original.
//!
//! Nobody may gain access by the replacement. An unprivileged user cannot always keep the owner or the group, and then
//! the permissions that went with them are narrowed.

use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};
use rustix::io::Errno;
use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

/// The extended attribute in which Linux keeps a file's access ACL.
const ACL: &[u8] = b"system.posix_acl_access";
/// The attributes that are not copied, because they sign the old contents or grant privileges to them. The kernel
/// drops them on a write too.
const BOUND_TO_CONTENTS: [&[u8]; 3] = [b"security.capability", b"security.ima", b"security.evm"];
/// Linux's limit on the size of an attribute, and on that of the list of names.
const MAX_ATTRIBUTE: usize = 64 << 10;

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Gives `copy` the access rights of `original`. `copy` must be new, and accessible to its owner alone.
pub fn copy_access(original: &Path, copy: &File) -> io::Result<()> {
    let old = fs::metadata(original)?;
    // Only a privileged user can change a file's owner. Others may still be able to set its group.
    if fchown(copy, Some(old.uid()), Some(old.gid())).is_err() {
        _ = fchown(copy, None, Some(old.gid()));
    }
    let new = copy.metadata()?;
    // The folder's default ACL may name users that the original's does not.
    _ = fremovexattr(copy, ACL);
    let mut acl = copy_attributes(original, copy)?;

    let mut mode = old.mode() & 0o7777;
    if new.uid() != old.uid() {
        mode &= !SET_USER_ID;
    }
    if new.gid() != old.gid() {
        mode = narrow_to_another_group(mode & !SET_GROUP_ID, acl.as_deref_mut());
    }
    if let Some(acl) = acl {
        fsetxattr(copy, ACL, &acl, XattrFlags::empty())?;
    }
    copy.set_permissions(Permissions::from_mode(mode))?;
    #[cfg(target_vendor = "apple")]
    copy_apple_acl(original, copy)?;
    Ok(())
}

/// macOS does not show a file's ACL among its extended attributes.
#[cfg(target_vendor = "apple")]
#[allow(unsafe_code)]
fn copy_apple_acl(original: &Path, copy: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    let original = File::open(original)?;
    // SAFETY: both descriptors are open, and the state may be null.
    if unsafe { libc::fcopyfile(original.as_raw_fd(), copy.as_raw_fd(), std::ptr::null_mut(), libc::COPYFILE_ACL) } == 0
    {
        return Ok(());
    }
    let error = io::Error::last_os_error();
    if Errno::from_io_error(&error) == Some(Errno::NOTSUP) { Ok(()) } else { Err(error) }
}

/// Copies all the extended attributes but the ACL, which it returns.
fn copy_attributes(original: &Path, copy: &File) -> io::Result<Option<Vec<u8>>> {
    let mut names = vec![0; MAX_ATTRIBUTE];
    let len = match listxattr(original, &mut names[..]) {
        Err(Errno::NOTSUP | Errno::NOSYS) => 0,
        listed => listed?,
    };
    let mut acl = None;
    for name in names[..len].split(|&byte| byte == 0) {
        if name.is_empty() || BOUND_TO_CONTENTS.contains(&name) {
            continue;
        }
        let mut value = vec![0; MAX_ATTRIBUTE];
        let len = getxattr(original, name, &mut value[..])?;
        value.truncate(len);
        if name == ACL {
            acl = Some(value);
            continue;
        }
        let is_label = name.starts_with(b"security.") || name.starts_with(b"com.apple.");
        match fsetxattr(copy, name, &value, XattrFlags::empty()) {
            // The system's policy labels a new file itself, and may not let this user choose the label.
            Err(Errno::PERM | Errno::ACCESS | Errno::NOTSUP) if is_label => {}
            result => result?,
        }
    }
    Ok(acl)
}

/// With another owning group, users move between the classes "group" and "other" in both directions. So both classes
/// keep only what both had. Returns the new mode.
fn narrow_to_another_group(mode: u32, acl: Option<&mut [u8]>) -> u32 {
    const OWNING_GROUP: u8 = 0x04;
    const OTHER: u8 = 0x20;
    let mut common = (mode >> 3 & mode & 0o7) as u8;
    let Some(acl) = acl else { return mode & !0o77 | u32::from(common << 3 | common) };
    // After a 4-byte version, each entry has a 2-byte tag, 2 bytes of permissions and a 4-byte id, little-endian.
    // With an ACL, the mode's group bits are the mask, which must stay for the users and groups that the ACL names.
    let entries = acl.get_mut(4..).unwrap_or_default().as_chunks_mut::<8>().0;
    for entry in entries.iter().filter(|entry| entry[0] == OWNING_GROUP) {
        common &= entry[2];
    }
    for entry in entries.iter_mut().filter(|entry| matches!(entry[0], OWNING_GROUP | OTHER)) {
        entry[2] = common;
    }
    mode & !0o7 | u32::from(common)
}

#[cfg(test)]
mod tests {
    use super::narrow_to_another_group;

    #[test]
    fn another_group_gets_only_what_others_had() {
        let narrowed = [0o640, 0o664, 0o604, 0o755].map(|mode| narrow_to_another_group(mode, None));
        assert_eq!(narrowed, [0o600, 0o644, 0o600, 0o755]);
    }

    #[test]
    fn a_named_user_keeps_access_under_another_group() {
        let acl = |group: u8, other: u8| {
            let entries = [(0x01, 6), (0x02, 6), (0x04, group), (0x10, 6), (0x20, other)];
            let entries = entries.map(|(tag, permissions)| [tag, 0, permissions, 0, 0, 0, 0, 0]);
            [&[2, 0, 0, 0], entries.as_flattened()].concat()
        };
        let mut narrowed = acl(2, 4);
        assert_eq!(narrow_to_another_group(0o664, Some(&mut narrowed)), 0o660);
        assert_eq!(narrowed, acl(0, 0));
    }
}
