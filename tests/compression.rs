//! `-z` on multi-member gzip and multi-frame zstd files that are too large for a transcript, whole and damaged.

mod support;

use std::io::Write;

use support::{Outcome, RAWK, run};

/// Compresses text into one gzip member or zstd frame.
type Compressor = fn(&[u8]) -> Vec<u8>;

/// The bytes of text in each member or frame. It fits a BGZF block, and is odd so that lines cross members.
const MEMBER_TEXT_LEN: usize = 60_001;

/// A gzip member with the extra field of BGZF, whose block size is left as 0, which is wrong.
fn gzip_member(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// A gzip member that states its size, as bgzip writes it, so that a reader can find the next one without inflating.
fn bgzf_member(text: &[u8]) -> Vec<u8> {
    const BLOCK_SIZE_FIELD: std::ops::Range<usize> = 16..18;
    let mut member = gzip_member(text);
    let size_minus_one = (member.len() - 1) as u16;
    member[BLOCK_SIZE_FIELD].copy_from_slice(&size_minus_one.to_le_bytes());
    member
}

fn zstd_frame(text: &[u8]) -> Vec<u8> {
    zstd::encode_all(text, 1).unwrap()
}

fn zstd_frame_with_checksum(text: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn compress_in_members(text: &str, compress: Compressor) -> Vec<u8> {
    text.as_bytes().chunks(MEMBER_TEXT_LEN).flat_map(compress).collect()
}

/// Runs rawk on a file that holds `contents`. Messages call the file `FILE`.
fn run_on(contents: &[u8], arguments: &[&str]) -> Outcome {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(contents).unwrap();
    let mut result = run(RAWK, arguments, file.path(), &[]);
    result.stderr = result.stderr.replace(file.path().to_str().unwrap(), "FILE");
    result
}

#[test]
fn compressed_input_is_read_whole_or_refused() {
    let text: String = (1..=100_000).map(|number| format!("{number}\n")).collect();
    let sum = ["-z", "{ s += $1 } END { print NR, s }"];
    for (format, compress) in [("gzip", gzip_member as Compressor), ("zstd", zstd_frame_with_checksum)] {
        let whole = [compress_in_members(&text, compress), compress(b"")].concat();
        assert_eq!(run_on(&whole, &sum).stdout, "100000 5000050000\n");

        let mut corrupt = whole.clone();
        corrupt[whole.len() / 3] ^= 0x55;
        for damaged in [&whole[..whole.len() - 3], &whole[..1000], &corrupt] {
            let result = run_on(damaged, &sum);
            assert_eq!((result.status, &result.stdout[..]), (Some(2), ""));
            // The decompression library's own words follow in parentheses.
            let message = result.stderr.split(" (").next().unwrap();
            assert_eq!(
                message,
                format!("rawk: error: cannot read \"FILE\": the {format} data is truncated or corrupt")
            );
        }
    }
}

#[test]
fn members_are_decompressed_on_several_threads_in_order() {
    let mut rng = fastrand::Rng::with_seed(3);
    let text: String = (0..200_000).map(|number| format!("{number} {}\n", rng.u64(..))).collect();
    for compress in [bgzf_member as Compressor, zstd_frame] {
        let whole = compress_in_members(&text, compress);
        // `assert_eq!` would print megabytes.
        assert!(run_on(&whole, &["-j4", "-z", "1"]).stdout == text);

        let truncated = &whole[..whole.len() * 2 / 3];
        let with_trailing_bytes = [&whole[..], b"other"].concat();
        for damaged in [truncated, &with_trailing_bytes] {
            let [sequential, parallel] = ["-j1", "-j4"].map(|jobs| run_on(damaged, &[jobs, "-z", "1"]));
            assert_eq!(sequential.status, Some(2));
            assert!(sequential == parallel, "{} {}", sequential.stderr, parallel.stderr);
        }
    }
}
