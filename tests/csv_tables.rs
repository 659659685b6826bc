//! Reading and writing CSV, on random tables and on one table in many dialects. The `csv` crate checks what rawk
//! writes.

mod support;

use std::io::Write;
use support::{RAWK, run};

fn temp_file(contents: &[u8]) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(contents).unwrap();
    file
}

#[test]
fn csv_that_rawk_writes_reads_back_the_same() {
    let mut rng = fastrand::Rng::with_seed(1);
    let characters = ["a", ",", "\"", "\n", "\r", " ", "é", ";", "\u{feff}"];
    let mut field = || (0..rng.usize(..6)).map(|_| characters[rng.usize(..characters.len())]).collect();
    let rows: Vec<[String; 3]> = (0..2000).map(|_| [field(), field(), field()]).collect();
    // The ASCII unit and record separators occur in no field, so this form needs no quoting.
    let plain: String = rows.iter().map(|row| row.join("\x1f") + "\x1e").collect();
    let writers =
        ["{ print $1, $2, $3 }", "{ $1 = $1; print }", "{ $2 = $2; line = $0; $0 = \"\"; printf \"%s\\n\", line }"];
    for (writer, separator) in writers.into_iter().zip([",", ";", ","]) {
        let options = ["--csv-output", "--csv-separator", separator, "-F\x1f", "-vRS=\x1e", writer];
        let written = run(RAWK, &options, temp_file(plain.as_bytes()).path(), &[]).stdout;
        let options = ["--csv", "--csv-separator", separator, "-vOFS=\x1f", "-vORS=\x1e", "{ print $1, $2, $3 }"];
        assert_eq!(run(RAWK, &options, temp_file(written.as_bytes()).path(), &[]).stdout, plain);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator.as_bytes()[0])
            .from_reader(written.as_bytes());
        assert!(reader.records().map(Result::unwrap).eq(rows.iter().map(|row| row.to_vec())));
    }
}

#[test]
fn the_fast_and_slow_read_paths_give_the_same_rows() {
    let mut rng = fastrand::Rng::with_seed(2);
    let pieces =
        ["a", ",", ",", ",", " ", "\"b\"", " \"c,\n\" ", "5\" d", "\r\n", "\n", "\n", "a much longer stretch of text"];
    let rows: String = (0..60_000).map(|_| pieces[rng.usize(..pieces.len())]).collect();
    let table = temp_file(format!("x,y,z\n{rows}").as_bytes());
    let program = "{ printf \"%d %d\", NR, NF; for (i = 1; i <= NF; i++) printf \"[%s]\", $i; print @\"y\" }";
    // A program that mentions RT takes the slow path, which finds each row separately.
    let slow = run(RAWK, &["--csv", "-H", &format!("{program} END {{ RT }}")], table.path(), &[]);
    let fast = run(RAWK, &["--csv", "-H", program], table.path(), &[]);
    assert!(slow.stdout.lines().count() > 5000);
    assert!(slow == fast);
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let table = "item,unit price\ncafé,2.5\n\"a,b\",4\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{table}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let with_separator = |separator: &str| table.replace(',', separator).replace(&format!("a{separator}b"), "a,b");
    let forms = [
        format!("\u{feff}{table}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        table.replace('\n', "\r\n").into(),
        table.replace('\n', "\r").into(),
        table.replace('\n', "\n,\n\n").into(),
        table.replace("item,unit price", "\" Item\",UNIT PRICE ").into(),
        table.trim_end().into(),
        with_separator(";").into(),
        with_separator("\t").into(),
        format!("sep=|\r\n{}", with_separator("|")).into(),
    ];
    for form in forms {
        let result =
            run(RAWK, &["--csv", "-H", "{ print NR, @\"item\", 2 * @\"unit price\" }"], temp_file(&form).path(), &[]);
        assert_eq!((&result.stdout[..], &result.stderr[..]), ("1 café 5\n2 a,b 8\n", ""), "{}", form.escape_ascii());
    }
}
