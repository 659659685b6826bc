//! Checks the zip archive of a workbook before `calamine` reads it, and tells which kind of workbook it is.
//!
//! `calamine` keeps the shared strings in memory whatever their size, and stops reading a member before its checksum.
//! So every member is first inflated once, under a limit, and thrown away. That costs little beside parsing its XML.

use super::limits::{ALWAYS_ALLOWED_SIZE, MAX_EXPANSION};
use super::ods::check_expansion;
use crate::io::binary::decoder_thread::{Decoded, set_place};
use crate::io::binary::source::Source;
use crate::sys::error::reason;
use std::io::{self, BufReader, Read};
use zip::ZipArchive;

const ODS_CONTENT: &str = "content.xml";
const ODS_MIME_TYPE: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";
pub const ENCRYPTED: &str = "it is encrypted; save a copy without the password";

type Archive = ZipArchive<BufReader<Source>>;

#[derive(Clone, Copy, PartialEq)]
pub enum ZippedFormat {
    Xlsx,
    Xlsb,
    Ods,
}

pub fn damaged(detail: impl std::fmt::Display) -> String {
    format!("the data is damaged ({detail})")
}

pub fn check(source: &Source) -> Decoded<ZippedFormat> {
    let mut archive = ZipArchive::new(BufReader::new(source.at(0))).map_err(|_| {
        format!("it ends at byte {} without a valid zip directory, so it is truncated or damaged", source.len())
    })?;
    let Some(format) = format_of(&mut archive) else {
        return Err("it is a zip archive, but not a workbook; pipe a member of it through `unzip -p`".into());
    };
    if format == ZippedFormat::Ods && has_encrypted_content(&mut archive) {
        return Err(ENCRYPTED.into());
    }
    check_members(&mut archive, source.len())?;
    if format == ZippedFormat::Ods {
        set_place(format_args!("member {ODS_CONTENT:?}"));
        check_expansion(BufReader::new(archive.by_name(ODS_CONTENT).map_err(damaged)?))?;
    }
    Ok(format)
}

/// The first `len` bytes of a member, or as many of them as can be read.
fn member_start(archive: &mut Archive, name: &str, len: u64) -> Vec<u8> {
    let mut start = Vec::new();
    if let Ok(member) = archive.by_name(name) {
        _ = member.take(len).read_to_end(&mut start);
    }
    start
}

fn format_of(archive: &mut Archive) -> Option<ZippedFormat> {
    if member_start(archive, "mimetype", ODS_MIME_TYPE.len() as u64) == ODS_MIME_TYPE {
        return Some(ZippedFormat::Ods);
    }
    archive.file_names().flatten().find_map(|name| {
        let name = name.to_ascii_lowercase();
        let base = name.rsplit(['/', '\\']).next()?;
        match base.strip_prefix("workbook")?.rsplit_once('.')? {
            (_, "xml") => Some(ZippedFormat::Xlsx),
            (_, "bin") => Some(ZippedFormat::Xlsb),
            _ => None,
        }
    })
}

fn has_encrypted_content(archive: &mut Archive) -> bool {
    let manifest = member_start(archive, "META-INF/manifest.xml", 1 << 20);
    memchr::memmem::find(&manifest, b":encryption-data").is_some()
}

fn check_members(archive: &mut Archive, stored_len: u64) -> Decoded {
    let limit = stored_len.saturating_mul(MAX_EXPANSION).max(ALWAYS_ALLOWED_SIZE);
    let mut total: u64 = 0;
    for index in 0..archive.len() {
        set_place(format_args!("member {} of the archive", index + 1));
        let stored = archive.by_index_raw(index).map_err(damaged)?;
        set_place(format_args!("member {:?}", String::from_utf8_lossy(stored.name_raw())));
        if stored.encrypted() {
            return Err(ENCRYPTED.into());
        }
        let size = stored.size();
        drop(stored);
        total = total.saturating_add(size);
        if total > limit {
            return Err(format!("the workbook would expand to more than its limit of {limit} bytes"));
        }
        let mut member = archive.by_index(index).map_err(damaged)?.take(size + 1);
        if io::copy(&mut member, &mut io::sink()).map_err(|error| damaged(reason(&error)))? != size {
            return Err(damaged("it does not have its stated size"));
        }
    }
    Ok(())
}
