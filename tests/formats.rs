//! CSV, compression and encodings, with data made by other libraries.

mod support;

use std::io::Write;
use support::{RAWK, run};

fn file(contents: &[u8]) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(contents).unwrap();
    file
}

#[test]
fn csv_that_rawk_writes_reads_back_the_same() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut field = || {
        (0..rng.usize(..6)).map(|_| ["a", ",", "\"", "\n", "\r", " ", "é", ";", "\u{feff}"][rng.usize(..9)]).collect()
    };
    let rows: Vec<[String; 3]> = (0..2000).map(|_| [field(), field(), field()]).collect();
    let plain: String = rows.iter().map(|row| row.join("\x1f") + "\x1e").collect();
    let writers =
        ["{ print $1, $2, $3 }", "{ $1 = $1; print }", "{ $2 = $2; line = $0; $0 = \"\"; printf \"%s\\n\", line }"];
    for (writer, separator) in writers.into_iter().zip([",", ";", ","]) {
        let options = ["--csv-output", "--csv-separator", separator, "-F\x1f", "-vRS=\x1e", writer];
        let written = run(RAWK, &options, file(plain.as_bytes()).path(), &[]).stdout;
        let options = ["--csv", "--csv-separator", separator, "-vOFS=\x1f", "-vORS=\x1e", "{ print $1, $2, $3 }"];
        assert_eq!(run(RAWK, &options, file(written.as_bytes()).path(), &[]).stdout, plain);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator.as_bytes()[0])
            .from_reader(written.as_bytes());
        assert!(reader.records().map(Result::unwrap).eq(rows.iter().map(|row| row.to_vec())));
    }
}

#[test]
fn a_table_reads_the_same_whichever_way_its_rows_are_taken() {
    let mut rng = fastrand::Rng::with_seed(2);
    let pieces =
        ["a", ",", ",", ",", " ", "\"b\"", " \"c,\n\" ", "5\" d", "\r\n", "\n", "\n", "a much longer stretch of text"];
    let rows: String = (0..60_000).map(|_| pieces[rng.usize(..pieces.len())]).collect();
    let table = file(format!("x,y,z\n{rows}").as_bytes());
    let program = "{ printf \"%d %d\", NR, NF; for (i = 1; i <= NF; i++) printf \"[%s]\", $i; print @\"y\" }";
    // A program that mentions RT has each row split by itself.
    let careful = run(RAWK, &["--csv", "-H", &format!("{program} END {{ RT }}")], table.path(), &[]);
    let quick = run(RAWK, &["--csv", "-H", program], table.path(), &[]);
    assert!(careful.stdout.lines().count() > 5000 && careful.stdout == quick.stdout && careful.stderr == quick.stderr);
}

#[test]
fn compressed_input_is_read_whole_or_refused() {
    let text: String = (1..=100_000).map(|number| format!("{number}\n")).collect();
    let gzip = |part: &[u8]| {
        let mut encoder =
            flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(part).and_then(|()| encoder.finish()).unwrap()
    };
    let zstd = |part: &[u8]| {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.include_checksum(true).and_then(|()| encoder.write_all(part)).and_then(|()| encoder.finish()).unwrap()
    };
    for (name, compress) in [("gzip", &gzip as &dyn Fn(&[u8]) -> Vec<u8>), ("zstd", &zstd)] {
        let whole: Vec<u8> = text.as_bytes().chunks(60_001).chain([&b""[..]]).flat_map(compress).collect();
        let sum = |contents: &[u8]| run(RAWK, &["-z", "{ s += $1 } END { print NR, s }"], file(contents).path(), &[]);
        assert_eq!(sum(&whole).stdout, "100000 5000050000\n");
        let mut corrupt = whole.clone();
        corrupt[whole.len() / 3] ^= 0x55;
        for damaged in [&whole[..whole.len() - 3], &whole[..1000], &corrupt] {
            let outcome = sum(damaged);
            assert_eq!((outcome.status, &outcome.stdout[..]), (Some(2), ""));
            assert!(outcome.stderr.contains(&format!("the {name} data is truncated or corrupt")), "{outcome:?}");
        }
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let table = "item,unit price\ncafé,2.5\n\"a,b\",4\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{table}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let with = |separator: &str| table.replace(',', separator).replace(&format!("a{separator}b"), "a,b");
    let forms = [
        format!("\u{feff}{table}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        table.replace('\n', "\r\n").into(),
        table.replace('\n', "\r").into(),
        table.replace('\n', "\n,\n\n").into(),
        table.replace("item,unit price", "\" Item\",UNIT PRICE ").into(),
        table.trim_end().into(),
        with(";").into(),
        with("\t").into(),
        format!("sep=|\r\n{}", with("|")).into(),
    ];
    for form in forms {
        let outcome =
            run(RAWK, &["--csv", "-H", "{ print NR, @\"item\", 2 * @\"unit price\" }"], file(&form).path(), &[]);
        assert_eq!((&outcome.stdout[..], &outcome.stderr[..]), ("1 café 5\n2 a,b 8\n", ""), "{}", form.escape_ascii());
    }
}

#[test]
fn frames_are_unpacked_on_several_threads_in_order() {
    let mut rng = fastrand::Rng::with_seed(3);
    let text: String = (0..200_000).map(|number| format!("{number} {}\n", rng.u64(..))).collect();
    let bgzip = |part: &[u8]| {
        let mut encoder =
            flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::fast());
        let mut member = encoder.write_all(part).and_then(|()| encoder.finish()).unwrap();
        let size = (member.len() - 1) as u16;
        member[16..18].copy_from_slice(&size.to_le_bytes());
        member
    };
    let zstd = |part: &[u8]| zstd::encode_all(part, 1).unwrap();
    for compress in [&bgzip as &dyn Fn(&[u8]) -> Vec<u8>, &zstd] {
        let whole: Vec<u8> = text.as_bytes().chunks(60_001).flat_map(compress).collect();
        assert!(run(RAWK, &["-j4", "-z", "1"], file(&whole).path(), &[]).stdout == text);
        for damaged in [&whole[..whole.len() * 2 / 3], &[&whole[..], b"other"].concat()] {
            let damaged = file(damaged);
            let [alone, together] = ["-j1", "-j4"].map(|jobs| run(RAWK, &[jobs, "-z", "1"], damaged.path(), &[]));
            assert!(alone.status == Some(2) && alone == together, "{} {}", alone.stderr, together.stderr);
        }
    }
}
