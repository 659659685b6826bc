//! Applies random sets, deletes, renames and stores to random tables, and compares rawk with a plain model.
//!
//! The model holds a row as a list of named cells. The `csv` crate writes the input and reads the output.

use fastrand::Rng;
use rawk::{Compiler, Format};

type Row = Vec<(String, String)>;

fn cell(rng: &mut Rng) -> String {
    const PIECES: [&str; 12] =
        ["a", "b7", "0", "12.50", ",", ";", "\"", "\n", "é", "x y", "long enough to need a buffer", "'"];
    (0..rng.usize(..4)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\\\"").replace('\n', "\\n"))
}

/// Adds a random statement to `program`, and applies it to every row. The first column, a key, is left alone.
fn add_edit(step: usize, rows: &mut [Row], program: &mut String, rng: &mut Rng) {
    let width = rows[0].len();
    let (at, from) = (rng.usize(1..width.max(2)), rng.usize(..width));
    let name = |index: usize| literal(&rows[0][index].0);
    let new = format!("new {step}");
    match if width == 1 { 0 } else { rng.usize(..6) } {
        0 => {
            *program += &format!("@({} \"\") = @{}; ", literal(&new), name(from));
            rows.iter_mut().for_each(|row| row.push((new.clone(), row[from].1.clone())));
        }
        1 => {
            let value = cell(rng);
            *program += &format!("@({} \"\") = {}; ", name(at), literal(&value));
            rows.iter_mut().for_each(|row| row[at].1 = value.clone());
        }
        2 => {
            *program += &format!("delete @{}; ", name(at));
            rows.iter_mut().for_each(|row| drop(row.remove(at)));
        }
        3 => {
            *program += &format!("rename({}, {}); ", name(at), literal(&new));
            rows.iter_mut().for_each(|row| row[at].0 = new.clone());
        }
        4 => *program += "saved = $0; $0 = \"\"; $0 = saved; ",
        _ => *program += "$0 = $0; ",
    }
}

fn write_table(rows: &[Row], separator: u8) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    writer.write_record(rows[0].iter().map(|(name, _)| name)).unwrap();
    for row in rows {
        writer.write_record(row.iter().map(|(_, cell)| cell)).unwrap();
    }
    writer.into_inner().unwrap()
}

fn read_table(text: &[u8], separator: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new().delimiter(separator).from_reader(text);
    let names = reader.headers().unwrap().clone();
    let to_row = |record: csv::StringRecord| names.iter().zip(&record).map(|(a, b)| (a.into(), b.into())).collect();
    reader.records().map(|record| to_row(record.unwrap())).collect()
}

fn check(seed: u64, row_count: usize, threads: usize) {
    let rng = &mut Rng::with_seed(seed);
    let width = rng.usize(2..6);
    let random_row = |number: usize| {
        let others = (1..width).map(|column| (format!("c{column}"), cell(rng)));
        [("key".into(), format!("k{number}"))].into_iter().chain(others).collect()
    };
    let mut rows: Vec<Row> = (0..row_count).map(random_row).collect();
    let (separator, output_separator) = (b",;\t"[rng.usize(..3)], b",;|"[rng.usize(..3)]);
    let input = write_table(&rows, separator);

    let mut program = String::from("{ ");
    for step in 0..rng.usize(..6) {
        add_edit(step, &mut rows, &mut program, rng);
    }
    let ending = rng.usize(..5);
    program += [
        "print }",
        "print NR, $0 }",
        "row[NR] = $0 } END { for (i = 1; i <= NR; i++) print row[i] }",
        "print same($0) } function same(row) { return row }",
        "} END { print }",
    ][ending];
    if ending == 1 {
        rows.iter_mut().zip(1..).for_each(|(row, number)| row.insert(0, ("NR".into(), number.to_string())));
    } else if ending == 4 {
        rows.drain(..row_count - 1);
    }

    let compiled = Compiler::new().format(Format::table()).compile(&program).unwrap();
    let (mut output, mut warnings) = (Vec::new(), Vec::new());
    let run = compiled.run().variable("OFS", [output_separator]).threads(threads).input(&input[..]);
    run.output(&mut output).error_output(&mut warnings).execute().unwrap_or_else(|error| panic!("{program}: {error}"));
    assert!(
        read_table(&output, output_separator) == rows,
        "seed {seed}: {program}\n{:.400}",
        String::from_utf8_lossy(&output)
    );
    // Quoted line breaks between tabs look like a TSV file that has no quoting, which is worth a warning.
    assert!(
        warnings.is_empty() || separator == b'\t',
        "seed {seed}: {program}\n{}",
        String::from_utf8_lossy(&warnings)
    );
}

#[test]
fn edited_and_stored_rows_match_the_model() {
    for seed in 0..2000 {
        check(seed, 1 + seed as usize % 5, 1);
    }
}

#[test]
fn large_tables_match_the_model_on_threads() {
    for seed in 0..6 {
        check(seed, 60_000, 2);
    }
}
