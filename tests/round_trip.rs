//! Random rows go through each format of `--to`, and are read back: by rawk's own reader, by an independent one, or by
//! a small parser here. Threads must give the same bytes, and `--sort` must agree with a stable sort of the rows.

mod support;

use serde_json::{Map, Value};
use std::cmp::Ordering;
use std::io::Write;
use support::{RAWK, run};
use unicode_width::UnicodeWidthStr;

const FORMATS: [&str; 6] = ["csv", "tsv", "jsonl", "json", "markdown", "aligned"];
const ROWS: usize = 600;

/// Text that some format must quote or escape, and text that looks like another type.
#[rustfmt::skip]
const PIECES: [&str; 36] = [
    "a", "word", "a longer stretch of plain text", " ", ",", ";", "\"", "'", "\\", "\n", "\r", "\t", "\0", "\x1b[1m", "\x7f",
    "\u{9b}", "\u{202e}", "\u{feff}", "é", "東京", "|", "*", "_", "<br>", "&amp;", "`", "[", "{}", "null", "true", "0", "12",
    "-", ".5", "e9", "=",
];

/// A header, and rows of its width. The first and last columns are never empty or blank, so that no reader drops a row.
struct Table {
    names: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    fn random(seed: u64, is_allowed: impl Fn(&str) -> bool) -> Table {
        let mut rng = fastrand::Rng::with_seed(seed);
        let pieces: Vec<&str> = PIECES.into_iter().filter(|piece| is_allowed(piece)).collect();
        let mut text = || (0..rng.usize(..4)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>();
        let names = vec!["id".into(), format!("a{}a", text()), format!("b{}b", text()), "end".into()];
        let rows = (0..ROWS).map(|id| vec![id.to_string(), text(), text(), "end".into()]).collect();
        Table { names, rows }
    }

    fn as_json_lines(&self) -> String {
        let object = |row: &Vec<String>| self.names.iter().cloned().zip(row.iter().cloned().map(Value::from)).collect();
        self.rows.iter().map(|row| format!("{}\n", Value::Object(object(row)))).collect()
    }

    fn as_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        self.lines().for_each(|line| writer.write_record(line).unwrap());
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.names].into_iter().chain(&self.rows)
    }

    /// Checks that `objects` are the rows. A number counts as its text.
    fn assert_objects(&self, objects: Vec<Map<String, Value>>) {
        assert_eq!(objects.len(), self.rows.len());
        for (object, row) in objects.iter().zip(&self.rows) {
            assert!(object.keys().eq(&self.names), "{object:?}");
            for (value, cell) in object.values().zip(row) {
                match value {
                    Value::String(text) => assert_eq!(text, cell),
                    Value::Number(number) => assert_eq!(number.as_f64(), cell.parse().ok(), "{cell:?}"),
                    other => panic!("{cell:?} became {other}"),
                }
            }
        }
    }
}

/// Runs rawk on one thread, and checks that threads and JIT code give the same output.
fn rawk(arguments: &[&str], input: &str) -> String {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    let alone = run(RAWK, arguments, file.path(), &[("RAWK_JOBS", "1")]);
    // A random cell can look like an amount with a unit, which `--sort` warns about.
    let unexpected = alone.stderr.lines().find(|line| !line.contains("so it is sorted as text"));
    assert_eq!((alone.status, unexpected), (Some(0), None), "{arguments:?}");
    let threads = [("RAWK_JOBS", "3"), ("RAWK_CHUNK_SIZE", "700"), ("RAWK_NATIVE_AFTER", "0")];
    assert!(alone == run(RAWK, arguments, file.path(), &threads), "{arguments:?} differs on threads");
    alone.stdout
}

/// The table in `format`, by each way to print a row: whole from JSON and from CSV, stored, and as values.
fn written(table: &Table, format: &str) -> [String; 4] {
    let (json, csv) = (table.as_json_lines(), table.as_csv());
    let from = |source, program, input| rawk(&["--from", source, "--to", format, program], input);
    [
        from("jsonl", "1", &json),
        from("csv", "1", &csv),
        from("csv", "{ row = $0; print row }", &csv),
        from("csv", "{ print $1, $2, $3, $4 }", &csv),
    ]
}

fn parse_json_lines(text: &str) -> Vec<Map<String, Value>> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A cell as the formats for display show it.
fn with_escapes(cell: &str) -> String {
    let escape = |char| match char {
        '\n' | '\r' | '\t' => char.escape_default().to_string(),
        '\0' | '\x1b' | '\x7f' => format!("\\x{:02x}", u32::from(char)),
        '\u{9b}' | '\u{202e}' => format!("\\u{:04x}", u32::from(char)),
        _ => char.to_string(),
    };
    cell.chars().map(escape).collect()
}

/// The cells of a Markdown row, as a renderer would show them. Panics if it meets markup.
fn parse_markdown_row(line: &str) -> Vec<String> {
    let (mut cells, mut cell) = (Vec::new(), String::new());
    let mut rest = line.strip_prefix('|').unwrap();
    while let Some(char) = rest.chars().next() {
        rest = &rest[char.len_utf8()..];
        match char {
            '\\' if rest.starts_with(|next: char| next.is_ascii_punctuation()) => {
                cell.push_str(&rest[..1]);
                rest = &rest[1..];
            }
            '<' if rest.starts_with("br>") => {
                cell.push_str("\\n");
                rest = &rest[3..];
            }
            '|' => {
                cells.push(cell[1..cell.len() - 1].to_owned());
                cell.clear();
            }
            '<' | '*' | '`' | '[' => panic!("{line:?} has markup"),
            '&' if rest.starts_with("amp;") => panic!("{line:?} has an entity"),
            _ => cell.push(char),
        }
    }
    cells
}

#[test]
fn csv_reads_back_the_same() {
    let table = Table::random(1, |_| true);
    for text in written(&table, "csv") {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        assert!(reader.records().map(Result::unwrap).eq(table.lines().cloned()));
        table.assert_objects(parse_json_lines(&rawk(&["--from", "csv", "--to", "jsonl", "1"], &text)));
    }
}

#[test]
fn tsv_reads_back_the_same_without_tabs_and_line_ends() {
    let table = Table::random(2, |piece| !matches!(piece, "\t" | "\n" | "\r"));
    for text in written(&table, "tsv") {
        assert!(text.lines().eq(table.lines().map(|line| line.join("\t"))));
        table.assert_objects(parse_json_lines(&rawk(&["--from", "tsv", "--to", "jsonl", "1"], &text)));
    }
}

#[test]
fn json_reads_back_the_same() {
    let table = Table::random(3, |_| true);
    let as_csv = rawk(&["--from", "csv", "--to", "csv", "1"], &table.as_csv());
    for text in written(&table, "jsonl") {
        table.assert_objects(parse_json_lines(&text));
        assert_eq!(rawk(&["--from", "jsonl", "--to", "csv", "1"], &text), as_csv);
    }
    for text in written(&table, "json") {
        table.assert_objects(serde_json::from_str(&text).unwrap());
        assert_eq!(rawk(&["--from", "json", "--to", "csv", "1"], &text), as_csv);
    }
}

#[test]
fn markdown_shows_each_cell_as_text() {
    let table = Table::random(4, |_| true);
    let expected: Vec<Vec<String>> =
        table.lines().map(|line| line.iter().map(|it| with_escapes(it)).collect()).collect();
    for text in written(&table, "markdown") {
        let mut lines: Vec<Vec<String>> = text.lines().map(parse_markdown_row).collect();
        assert_eq!(lines.remove(1), ["---:", "---", "---", "---"]);
        assert_eq!(lines, expected);
    }
}

#[test]
fn aligned_cells_start_in_the_same_columns() {
    let table = Table::random(5, |_| true);
    let shown: Vec<Vec<String>> = table.lines().map(|line| line.iter().map(|it| with_escapes(it)).collect()).collect();
    let width = |column: usize| shown.iter().map(|line| line[column].width()).max().unwrap();
    let widths = [width(0), width(1), width(2)];
    for text in written(&table, "aligned") {
        assert!(!text.contains(|char: char| (char.is_control() && char != '\n') || char == '\u{202e}'));
        assert_eq!(text.lines().count(), shown.len());
        for (line, cells) in text.lines().zip(&shown) {
            let mut rest = line.trim_start().strip_prefix(&cells[0]).unwrap();
            assert_eq!(line.len() - rest.len(), widths[0]);
            for column in [1, 2] {
                rest = rest.strip_prefix("  ").unwrap().strip_prefix(&cells[column]).unwrap();
                rest = rest.strip_prefix(&" ".repeat(widths[column] - cells[column].width())).unwrap();
            }
            assert_eq!(rest, "  end");
        }
    }
}

/// The documented order: numbers, then text, then empty cells.
fn compare(a: &str, b: &str, is_descending: bool) -> Ordering {
    let number = |cell: &str| cell.trim_ascii().parse::<f64>().ok();
    let class = |cell: &str| (cell.is_empty(), number(cell).is_none());
    let by_value = match (number(a), number(b)) {
        (Some(a), Some(b)) => a.partial_cmp(&b).unwrap(),
        _ => a.cmp(b),
    };
    class(a).cmp(&class(b)).then(if is_descending { by_value.reverse() } else { by_value })
}

#[test]
fn sorted_and_limited_output_is_that_of_sorted_input() {
    let mut table = Table::random(6, |piece| !matches!(piece, "\t" | "\n" | "\r"));
    table.names = ["id", "a", "b", "end"].map(String::from).into();
    let unsorted = table.as_csv();
    for (index, format) in FORMATS.into_iter().enumerate() {
        let is_descending = index % 2 == 0;
        let mut sorted = Table { names: table.names.clone(), rows: table.rows.clone() };
        sorted.rows.sort_by(|x, y| compare(&x[1], &y[1], is_descending).then(compare(&x[2], &y[2], !is_descending)));
        let keys = if is_descending { "-a,b" } else { "a,-b" };
        let convert =
            |options: &[&str], csv: &str| rawk(&[&["--from", "csv", "--to", format], options, &["1"]].concat(), csv);
        assert_eq!(convert(&["--sort", keys], &unsorted), convert(&[], &sorted.as_csv()));

        let limit = 1 + 50 * index;
        let first = Table { names: table.names.clone(), rows: table.rows[..limit].to_vec() };
        sorted.rows.truncate(limit);
        let limit = limit.to_string();
        assert_eq!(convert(&["--sort", keys, "--limit", &limit], &unsorted), convert(&[], &sorted.as_csv()));
        assert_eq!(convert(&["--limit", &limit], &unsorted), convert(&[], &first.as_csv()));
    }
}
