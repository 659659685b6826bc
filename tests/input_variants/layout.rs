//! Writes records as text: in each format, with each separator and line end, among comments and blank rows.

use super::bytes::Charset;
use super::records::Record;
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
}

pub struct Layout {
    format: Format,
    /// `None` in a table whose files each have their own.
    separator: Option<char>,
    /// `None` where each file may have its own.
    line_end: Option<&'static str>,
    has_comments: bool,
    title_lines: usize,
}

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

impl Layout {
    pub fn draw(rng: &mut Rng) -> Layout {
        use Format::*;
        let format = pick(&[Text, Text, Paragraphs, Csv, Csv, Table, Table, JsonLines, JsonLines], rng);
        let separator = if format == Table && rng.bool() { None } else { Some(pick(&SEPARATORS, rng)) };
        let line_end = match format {
            Text => Some(pick(&["\n", "\n", "\r\n", "~", "<>\n"], rng)),
            Paragraphs => Some("\n"),
            Csv | Table | JsonLines => None,
        };
        Layout { format, separator, line_end, has_comments: rng.u8(..3) == 0, title_lines: pick(&[0, 0, 0, 2], rng) }
    }

    pub fn has_names(&self) -> bool {
        matches!(self.format, Format::Table | Format::JsonLines)
    }

    pub fn has_comments(&self) -> bool {
        self.has_comments
    }

    /// The characters that a field's text may hold.
    pub fn alphabet(&self, charset: Charset) -> Vec<char> {
        let mut alphabet: Vec<char> = "abcdefgh #".chars().chain(charset.letters().chars()).collect();
        match self.format {
            Format::Text | Format::Paragraphs => {}
            Format::Csv | Format::Table => alphabet.extend(",;\"\n".chars()),
            Format::JsonLines => alphabet.extend(",\"\n\\".chars()),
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
        };
        if self.has_comments {
            options.push("--comment=#".into());
        }
        if self.title_lines > 0 {
            options.push(format!("--skip-lines={}", self.title_lines));
        }
        options
    }

    /// The text of one file.
    pub fn write(&self, records: &[Record], rng: &mut Rng) -> String {
        let line_ends: &[&str] = if self.has_names() { &["\n", "\r\n", "\r"] } else { &["\n", "\r\n"] };
        let end = self.line_end.unwrap_or_else(|| pick(line_ends, rng));
        // Comments, and the titles that `--skip-lines` skips, end in a line break whatever RS is.
        let newline = if end.ends_with(['\n', '\r']) { end } else { "\n" };
        let separator = self.separator.unwrap_or_else(|| pick(&SEPARATORS, rng));
        // Where the header names the output's columns, the first file must have one.
        if records.is_empty() && self.format != Format::Table && rng.bool() {
            return String::new();
        }
        let mut text = format!("a \"title{newline}").repeat(self.title_lines);
        self.write_filler(newline, &mut text, rng);
        if self.format == Format::Table {
            text += &format!("key{separator}number{separator}text{end}");
        }
        for (index, record) in records.iter().enumerate() {
            if end == newline {
                self.write_filler(newline, &mut text, rng);
            }
            text += &self.row(record, separator, rng);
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

    fn row(&self, Record { key, number, text }: &Record, separator: char, rng: &mut Rng) -> String {
        match self.format {
            Format::Text => format!("{key}{separator}{number}{separator}{text}"),
            Format::Paragraphs => {
                let mut row = format!("{key}\n");
                self.write_filler("\n", &mut row, rng);
                format!("{row}{number}\n{text}")
            }
            Format::Csv | Format::Table if text.contains([separator, '"', '\n']) || rng.u8(..8) == 0 => {
                format!("{key}{separator}{number}{separator}\"{}\"", text.replace('"', "\"\""))
            }
            Format::Csv | Format::Table => format!("{key}{separator}{number}{separator}{text}"),
            Format::JsonLines => serde_json::json!({ "key": key, "number": number, "text": text }).to_string(),
        }
    }
}
