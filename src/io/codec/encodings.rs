//! Looks up an input encoding by any of its usual names.
//!
//! The `encoding_rs` crate has the encodings of the WHATWG Encoding Standard, and `oem_cp` adds the code pages of DOS.

use oem_cp::code_table as dos;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    /// Bytes pass through untouched.
    #[default]
    Raw,
    /// A byte-order mark decides, and is dropped. Without one, bytes pass through.
    FromBom,
    /// An encoding of the WHATWG Encoding Standard.
    Named(&'static encoding_rs::Encoding),
    /// A code page of DOS, by the characters of its upper half.
    Dos(&'static [char; 128]),
}

impl Encoding {
    pub fn named(name: &[u8]) -> Option<Encoding> {
        let name = str::from_utf8(name).ok()?.to_ascii_lowercase();
        let bare = name.replace(['-', '_'], "");
        match &bare[..] {
            "auto" => Some(Encoding::FromBom),
            "utf8sig" | "utf8bom" => labelled("utf-8"),
            "utf16le" | "utf16" => labelled("utf-16le"),
            "utf16be" => labelled("utf-16be"),
            "macroman" => labelled("macintosh"),
            _ => labelled(&name).or_else(|| labelled(&bare)).or_else(|| code_page(&bare)),
        }
    }
}

/// Looks up a label of the WHATWG Encoding Standard.
fn labelled(label: &str) -> Option<Encoding> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::Named)
}

/// Looks up a code page by a name like `cp932`, `ibm850` or `1252`.
fn code_page(name: &str) -> Option<Encoding> {
    let prefixes = ["cp", "windows", "win", "msdos", "ms", "ibm", "dos", "oem"];
    let number: u32 = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name).parse().ok()?;
    let upper_half = match number {
        437 => &dos::DECODING_TABLE_CP437,
        720 => &dos::DECODING_TABLE_CP720,
        737 => &dos::DECODING_TABLE_CP737,
        775 => &dos::DECODING_TABLE_CP775,
        850 => &dos::DECODING_TABLE_CP850,
        852 => &dos::DECODING_TABLE_CP852,
        855 => &dos::DECODING_TABLE_CP855,
        858 => &dos::DECODING_TABLE_CP858,
        860 => &dos::DECODING_TABLE_CP860,
        861 => &dos::DECODING_TABLE_CP861,
        862 => &dos::DECODING_TABLE_CP862,
        863 => &dos::DECODING_TABLE_CP863,
        865 => &dos::DECODING_TABLE_CP865,
        869 => &dos::DECODING_TABLE_CP869,
        _ => return windows_code_page(number),
    };
    Some(Encoding::Dos(upper_half))
}

fn windows_code_page(number: u32) -> Option<Encoding> {
    labelled(match number {
        866 => "ibm866",
        874 | 1250..=1258 => return labelled(&format!("windows-{number}")),
        932 => "shift_jis",
        936 => "gbk",
        949 => "euc-kr",
        950 => "big5",
        1200 => "utf-16le",
        1201 => "utf-16be",
        10000 => "macintosh",
        20866 => "koi8-r",
        20932 | 51932 => "euc-jp",
        21866 => "koi8-u",
        28591..=28606 => return labelled(&format!("iso-8859-{}", number - 28590)),
        54936 => "gb18030",
        65001 => "utf-8",
        _ => return None,
    })
}
