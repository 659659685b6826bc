//! Recognises compressed files, archives and binary tables by their magic numbers.
//!
//! [`identify`] serves both `-z`, which picks a decompressor by it, and the warning that an input is not text. It can
//! answer that it needs more bytes, so a caller that reads a pipe waits only while a match is still possible.

use crate::io::lookahead::Lookahead;
use crate::io::table_options::BinaryTable;
use std::io::{self, Read};

/// A format that `-z` decompresses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Gzip,
    /// The `.Z` files of `compress`, which `gzip -d` reads too.
    Compress,
    Zstd,
    Xz,
    /// The `.lzma` files that came before xz.
    Lzma,
    Lzip,
    Bzip2,
}

impl Compression {
    pub fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Compress => "compress",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Lzma => "lzma",
            Compression::Lzip => "lzip",
            Compression::Bzip2 => "bzip2",
        }
    }
}

/// A file format that is not text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryFormat {
    Compressed(Compression),
    Lz4,
    Tar,
    Zip,
    Xlsx,
    Xls,
    Ods,
    Parquet,
}

/// The result of matching the first bytes of a stream against the known signatures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detection {
    Is(BinaryFormat),
    /// More bytes could complete a signature.
    Undecided,
    Other,
}

/// In a signature, stands for any byte.
const ANY: u8 = b'?';

/// A signature that starts with printable characters is extended until ordinary text is unlikely to match it.
const SIGNATURES: [(&[u8], BinaryFormat); 15] = [
    (b"\x1f\x8b\x08", BinaryFormat::Compressed(Compression::Gzip)),
    (b"\x1f\x9d", BinaryFormat::Compressed(Compression::Compress)),
    (b"\x28\xb5\x2f\xfd", BinaryFormat::Compressed(Compression::Zstd)),
    (SKIPPABLE_FRAME, BinaryFormat::Compressed(Compression::Zstd)),
    (b"\xfd7zXZ\0", BinaryFormat::Compressed(Compression::Xz)),
    (b"LZIP\x01", BinaryFormat::Compressed(Compression::Lzip)),
    (b"BZh?1AY&SY", BinaryFormat::Compressed(Compression::Bzip2)),
    (b"BZh?\x17\x72\x45\x38\x50\x90", BinaryFormat::Compressed(Compression::Bzip2)),
    (b"\x04\x22\x4d\x18", BinaryFormat::Lz4),
    (b"\x02\x21\x4c\x18", BinaryFormat::Lz4),
    (b"PK\x03\x04", BinaryFormat::Zip),
    (b"PK\x05\x06", BinaryFormat::Zip),
    (b"\xd0\xcf\x11\xe0", BinaryFormat::Xls),
    (b"PAR1\x15", BinaryFormat::Parquet),
    // An encrypted file. The last byte is the highest of a small length.
    (b"PARE???\0", BinaryFormat::Parquet),
];

/// Where the first header of a tar archive has its magic number, and the forms that it has in POSIX's format and GNU's.
const TAR_MAGIC_OFFSET: usize = 257;
const TAR_MAGICS: [&[u8]; 2] = [b"ustar\x0000", b"ustar  \0"];

/// A zstd frame that holds no data. The low four bits of its first byte may have any value.
const SKIPPABLE_FRAME: &[u8] = b"\x50\x2a\x4d\x18";

/// True if `head` and `signature` match up to the length of the shorter.
fn matches_so_far(head: &[u8], signature: &[u8]) -> bool {
    if signature == SKIPPABLE_FRAME {
        let masked = head.iter().enumerate().map(|(at, &byte)| if at == 0 { byte & 0xf0 } else { byte });
        return masked.zip(signature).all(|(byte, &wanted)| byte == wanted);
    }
    head.iter().zip(signature).all(|(&byte, &wanted)| wanted == ANY || byte == wanted)
}

/// Peeks at the start of `source`, and returns its format if it is compressed.
pub fn peek_compression(source: &mut Lookahead<impl Read>) -> io::Result<Option<Compression>> {
    let head = source.peek(|head| identify(head) == Detection::Undecided)?;
    let Detection::Is(BinaryFormat::Compressed(format)) = identify(head) else { return Ok(None) };
    Ok(Some(format))
}

/// Identifies the format of a stream that starts with `head`.
pub fn identify(head: &[u8]) -> Detection {
    let mut verdict = Detection::Other;
    for (signature, format) in SIGNATURES.into_iter().filter(|(signature, _)| matches_so_far(head, signature)) {
        if head.len() < signature.len() {
            verdict = Detection::Undecided;
        } else if format == BinaryFormat::Zip && memchr::memmem::find(head, b"xl/work").is_some() {
            return Detection::Is(BinaryFormat::Xlsx);
        } else if format == BinaryFormat::Zip && memchr::memmem::find(head, b"opendocument.spreadsheet").is_some() {
            return Detection::Is(BinaryFormat::Ods);
        } else {
            return Detection::Is(format);
        }
    }
    // This is never undecided, because a live pipe must not be held up until it has given that many bytes.
    if head.get(TAR_MAGIC_OFFSET..).is_some_and(|rest| TAR_MAGICS.iter().any(|magic| rest.starts_with(magic))) {
        return Detection::Is(BinaryFormat::Tar);
    }
    match identify_lzma(head) {
        Detection::Other => verdict,
        lzma => lzma,
    }
}

/// An `.lzma` file has no magic number, so its 13-byte header and the zero that starts its data are validated instead.
/// The header holds the packed lc, lp and pb parameters, the dictionary size, and the size of the data.
fn identify_lzma(head: &[u8]) -> Detection {
    const MAX_PARAMETERS: u8 = (4 * 5 + 4) * 9 + 8;
    const MIN_DICTIONARY: u32 = 4096;
    /// xz takes a larger size for a sign of another format.
    const MAX_DATA_SIZE: u64 = 1 << 38;

    let Some(&[parameters, d0, d1, d2, d3, ref data_size @ .., first_data]) = head.first_chunk::<14>() else {
        // A live pipe must not be held up for a short line of text, and usual dictionary sizes are multiples of 256.
        return match *head {
            [b'\n'] => Detection::Other,
            [..=MAX_PARAMETERS] | [..=MAX_PARAMETERS, 0, ..] => Detection::Undecided,
            _ => Detection::Other,
        };
    };
    let dictionary = u32::from_le_bytes([d0, d1, d2, d3]);
    let is_plausible = match u64::from_le_bytes(*data_size) {
        // The size is unknown. Eight 0xff bytes are evidence enough that this is not text.
        u64::MAX => true,
        // Encoders that record the size round the dictionary: to 2^n or 3 * 2^n, or to a multiple of 64 KiB.
        size => {
            let is_round = matches!(dictionary.unbounded_shr(dictionary.trailing_zeros()), 1 | 3)
                || dictionary.is_multiple_of(1 << 16);
            size < MAX_DATA_SIZE && is_round && (size > 0 || parameters == 0x5d)
        }
    };
    if parameters <= MAX_PARAMETERS && dictionary >= MIN_DICTIONARY && first_data == 0 && is_plausible {
        Detection::Is(BinaryFormat::Compressed(Compression::Lzma))
    } else {
        Detection::Other
    }
}

impl BinaryFormat {
    /// The kind of table that such a file may be. Only its directory can show that a zip archive is not a workbook.
    pub fn table(self) -> Option<BinaryTable> {
        match self {
            BinaryFormat::Parquet => Some(BinaryTable::Parquet),
            BinaryFormat::Zip | BinaryFormat::Xlsx | BinaryFormat::Xls | BinaryFormat::Ods => {
                Some(BinaryTable::Workbook)
            }
            BinaryFormat::Compressed(_) | BinaryFormat::Lz4 | BinaryFormat::Tar => None,
        }
    }

    /// Says what the file is and how to read it. In a message, this text follows the file's name.
    pub fn advice(self, name: &str) -> String {
        match self {
            BinaryFormat::Compressed(format) => format!("is compressed with {}; -z decompresses it", format.name()),
            BinaryFormat::Lz4 => "is compressed with lz4, which rawk does not read; pipe it through `lz4 -dc`".into(),
            BinaryFormat::Tar => "is a tar archive, not text; pipe its members through `tar -xOf`".into(),
            BinaryFormat::Zip if name.ends_with(".xlsx") => BinaryFormat::Xlsx.advice(name),
            BinaryFormat::Zip => "is a zip archive, not text; pipe a member of it through `unzip -p`".into(),
            BinaryFormat::Xlsx => "is an xlsx workbook, not text; --from xlsx reads it".into(),
            BinaryFormat::Ods => "is an ods workbook, not text; --from xlsx reads it".into(),
            BinaryFormat::Xls => {
                "is an xls workbook or another Office file, not text; --from xlsx reads a workbook".into()
            }
            BinaryFormat::Parquet => "is a Parquet file, not text; --from parquet reads it".into(),
        }
    }
}
