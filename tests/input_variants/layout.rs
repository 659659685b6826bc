//! Writes records as text: in each format, with each separator and line end, among comments and blank rows.

use super::bytes::Charset;
use super::records::{Columns, Record};
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    /// Fields by FS and records by RS.
    Text,
    /// A field on each line, and blank lines between records.
    Paragraphs,
    Csv,
    /// CSV with a header.
    Table,
    JsonLines,
    /// An array, or values one after another, with any white space.
    Json,
    Tsv,
    Logfmt,
    AccessLog,
    W3c,
    Parquet,
    Xlsx,
    /// Each file has one of the formats that its first line shows.
    Auto,
}

#[derive(Clone, Copy)]
pub struct Layout {
    format: Format,
    /// `None` in a table whose files each have their own.
    separator: Option<char>,
    /// `None` where each file may have its own.
    line_end: Option<&'static str>,
    has_comments: bool,
    title_lines: usize,
}

const HAS_BINARY_FORMATS: bool = cfg!(all(feature = "parquet", feature = "xlsx"));
const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

impl Layout {
    pub fn draw(rng: &mut Rng) -> Layout {
        use Format::*;
        let mut formats = vec![
            Text, Text, Paragraphs, Csv, Csv, Table, Table, JsonLines, JsonLines, Json, Tsv, Logfmt, AccessLog, W3c,
            Auto, Auto,
        ];
        if HAS_BINARY_FORMATS {
            formats.extend([Parquet, Xlsx]);
        }
        let format = pick(&formats, rng);
        let separator =
            if format == Auto || (format == Table && rng.bool()) { None } else { Some(pick(&SEPARATORS, rng)) };
        let line_end = match format {
            Text => Some(pick(&["\n", "\n", "\r\n", "~", "<>\n"], rng)),
            Paragraphs => Some("\n"),
            Csv | Table | JsonLines | Json | Tsv | Logfmt | AccessLog | W3c | Parquet | Xlsx | Auto => None,
        };
        let has_lines = !matches!(format, Json | Parquet | Xlsx | Auto);
        let has_comments = has_lines && rng.u8(..3) == 0;
        let title_lines = if has_lines || format == Xlsx { pick(&[0, 0, 0, 2], rng) } else { 0 };
        Layout { format, separator, line_end, has_comments, title_lines }
    }

    pub fn is_binary(&self) -> bool {
        matches!(self.format, Format::Parquet | Format::Xlsx)
    }

    pub fn has_names(&self) -> bool {
        !matches!(self.format, Format::Text | Format::Paragraphs | Format::Csv)
    }

    /// The names of a record's key, number and text, and how many other fields a row has.
    pub fn columns(&self) -> Option<Columns> {
        match self.format {
            Format::AccessLog => Some(Columns { names: ["host", "bytes", "agent"], others: 8 }),
            _ => self.has_names().then_some(Columns { names: ["key", "number", "text"], others: 0 }),
        }
    }

    /// Whether a `--comment` that matches nothing may be added.
    pub fn accepts_comment_option(&self) -> bool {
        !self.has_comments && !self.is_binary() && !matches!(self.format, Format::Json | Format::W3c)
    }

    /// The characters that a field's text may hold.
    pub fn alphabet(&self, charset: Charset) -> Vec<char> {
        let mut alphabet: Vec<char> = "abcdefgh #".chars().chain(charset.letters().chars()).collect();
        match self.format {
            Format::Text | Format::Paragraphs => {}
            Format::Csv | Format::Table | Format::Parquet | Format::Xlsx => alphabet.extend(",;\"\n".chars()),
            Format::JsonLines | Format::Json | Format::Logfmt => alphabet.extend(",=\"\n\\".chars()),
            Format::Tsv | Format::AccessLog | Format::W3c | Format::Auto => alphabet.extend(",=\"\\".chars()),
        }
        alphabet
    }

    pub fn options(&self) -> Vec<String> {
        let separator = self.separator.unwrap_or(',');
        let mut options = match self.format {
            Format::Text => vec![format!("-F{separator}"), format!("-vRS={}", self.line_end.unwrap_or_default())],
            Format::Paragraphs => vec!["-F\n".into(), "-vRS=".into()],
            Format::Csv => vec!["--csv".into(), format!("--csv-separator={separator}")],
            Format::Table => vec!["--csv".into(), "-H".into()],
            Format::JsonLines => vec!["--jsonl".into()],
            Format::Json => vec!["--from=json".into()],
            Format::Tsv => vec!["--from=tsv".into()],
            Format::Logfmt => vec!["--from=logfmt".into()],
            Format::AccessLog => vec!["--from=access-log".into()],
            Format::W3c => vec!["--from=w3c".into()],
            Format::Parquet => vec!["--from=parquet".into()],
            Format::Xlsx => vec!["--from=xlsx".into()],
            Format::Auto => vec!["--from=auto".into()],
        };
        // In a W3C log, comments are directives.
        if self.has_comments && self.format != Format::W3c {
            options.push("--comment=#".into());
        }
        if self.title_lines > 0 {
            options.push(format!("--skip-lines={}", self.title_lines));
        }
        options
    }

    /// The bytes of one file, before compression.
    pub fn write_file(&self, records: &[Record], charset: Charset, rng: &mut Rng) -> Vec<u8> {
        #[cfg(all(feature = "parquet", feature = "xlsx"))]
        match (self.format, rng.u8(..7)) {
            (Format::Parquet, _) | (Format::Auto, 0) => return super::binary::parquet_file(records, rng),
            (Format::Xlsx, _) | (Format::Auto, 1) => return super::binary::xlsx_file(records, self.title_lines, rng),
            _ => {}
        }
        charset.encode(&self.write(records, rng), rng)
    }

    /// The text of one file.
    fn write(&self, records: &[Record], rng: &mut Rng) -> String {
        use Format::*;
        if self.format == Auto {
            // An empty file would be taken for CSV without a header.
            let formats: &[Format] =
                if records.is_empty() { &[Table, W3c] } else { &[Table, JsonLines, Json, Logfmt, W3c] };
            let line_end = Some(pick(&["\n", "\r\n"], rng));
            return Layout { format: pick(formats, rng), line_end, ..*self }.write(records, rng);
        } else if self.format == Json {
            return write_documents(records, rng);
        }
        let line_ends: &[&str] = if self.has_names() { &["\n", "\r\n", "\r"] } else { &["\n", "\r\n"] };
        let end = self.line_end.unwrap_or_else(|| pick(line_ends, rng));
        // Comments, and the titles that `--skip-lines` skips, end in a line break whatever RS is.
        let newline = if end.ends_with(['\n', '\r']) { end } else { "\n" };
        let separator = match self.format {
            Tsv => '\t',
            W3c => pick(&[' ', '\t'], rng),
            _ => self.separator.unwrap_or_else(|| pick(&SEPARATORS, rng)),
        };
        // Where the header names the output's columns, the first file must have one.
        if records.is_empty() && !matches!(self.format, Table | Tsv | W3c) && rng.bool() {
            return String::new();
        }
        let mut text = format!("a \"title{newline}").repeat(self.title_lines);
        self.write_filler(newline, &mut text, rng);
        let mut order = [0, 1, 2];
        match self.format {
            Table | Tsv => text += &format!("key{separator}number{separator}text{end}"),
            W3c => text += &format!("#Version: 1.0{end}#Fields: key number text{end}"),
            _ => {}
        }
        for (index, record) in records.iter().enumerate() {
            if end == newline {
                self.write_filler(newline, &mut text, rng);
            }
            // The fields of a log change their order now and then, or in logfmt with every line.
            if self.format == Logfmt || (self.format == W3c && rng.usize(..=records.len() / 3) == 0) {
                rng.shuffle(&mut order);
                if self.format == W3c {
                    text += &format!("#Fields: {}{end}", order.map(|index| ["key", "number", "text"][index]).join(" "));
                }
            }
            text += &self.row(record, separator, order, rng);
            if index + 1 < records.len() || rng.bool() {
                text += if self.format == Format::Paragraphs { pick(&["\n\n", "\n\n\n"], rng) } else { end };
            }
        }
        text
    }

    /// Randomly writes comments and blank lines, which rawk must skip.
    fn write_filler(&self, newline: &str, text: &mut String, rng: &mut Rng) {
        while rng.u8(..8) == 0 {
            if self.has_comments && rng.bool() {
                *text += pick(&["#", "# note", "# 5\" wide", "#k7,~1;\"a"], rng);
                *text += newline;
            } else if self.has_names() {
                *text += newline;
            }
        }
    }

    fn row(&self, Record { key, number, text }: &Record, separator: char, order: [usize; 3], rng: &mut Rng) -> String {
        let in_order = |fields: [String; 3], separator: &str| order.map(|index| &fields[index][..]).join(separator);
        match self.format {
            Format::Text | Format::Tsv => format!("{key}{separator}{number}{separator}{text}"),
            Format::Paragraphs => {
                let mut row = format!("{key}\n");
                self.write_filler("\n", &mut row, rng);
                format!("{row}{number}\n{text}")
            }
            Format::Csv | Format::Table if text.contains([separator, '"', '\n']) || rng.u8(..8) == 0 => {
                format!("{key}{separator}{number}{separator}\"{}\"", text.replace('"', "\"\""))
            }
            Format::Csv | Format::Table => format!("{key}{separator}{number}{separator}{text}"),
            Format::JsonLines | Format::Json => {
                serde_json::json!({ "key": key, "number": number, "text": text }).to_string()
            }
            Format::Logfmt => {
                let is_quoted = text.contains([' ', '"', '\n']) || rng.bool();
                let text = if is_quoted { serde_json::json!(text).to_string() } else { text.clone() };
                in_order(
                    [format!("key={key}"), format!("number={number}"), format!("text={text}")],
                    pick(&[" ", "  ", "\t"], rng),
                )
            }
            Format::AccessLog => {
                let (backslash, quote) = pick(&[("\\\\", "\\\""), ("\\x5C", "\\x22")], rng);
                let agent = text.replace('\\', backslash).replace('"', quote);
                format!("{key} - - [10/Mar/2026:09:15:00 +0000] \"GET / HTTP/1.1\" 200 {number} \"-\" \"{agent}\"")
            }
            Format::W3c => {
                let is_quoted = separator == ' ' && text.contains([' ', '"']);
                let text = if is_quoted { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.clone() };
                in_order([key.clone(), number.to_string(), text], &separator.to_string())
            }
            Format::Parquet | Format::Xlsx => unreachable!("these formats are not text"),
            Format::Auto => unreachable!("each file has one of the other formats"),
        }
    }
}

/// The records as JSON documents: one array or several values, compact or indented.
fn write_documents(records: &[Record], rng: &mut Rng) -> String {
    let object =
        |Record { key, number, text }: &Record| serde_json::json!({ "key": key, "number": number, "text": text });
    let values: Vec<_> = records.iter().map(object).collect();
    match rng.u8(..3) {
        0 => serde_json::to_string(&values).unwrap(),
        1 => serde_json::to_string_pretty(&values).unwrap(),
        _ => values
            .iter()
            .map(|value| serde_json::to_string_pretty(value).unwrap() + pick(&["", "\n", " "], rng))
            .collect(),
    }
}
