//! What the targets in `.ci/fuzz` call. Each takes any bytes, and panics if it finds a fault.

use crate::bytecode::Program;
use crate::compile::{self};
use crate::config::{CompileOptions, InputFormat, Language, NativeUse, Settings};
use crate::io::{DocumentReader, Host, Selection, Stdin};
use crate::record::json::{self, Document};
use crate::record::log::{LogFormat, access, logfmt, w3c};
use crate::record::{FieldSpans, Next, Reader, Record, SplitRule, Splitter, Terminator};
use crate::regex::{self, Dialect, Regex, SearchKind};
use crate::runtime::Stop;
use crate::simd::{Offsets, QuoteState, Strays};
use crate::syntax::SourceFile;
use crate::value::{Charset, Converter, PrintfFormat, Value};
use crate::vm::Vm;
use std::cell::RefCell;
use std::io::Read;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The first byte, which picks among settings, then two pieces that a newline separates.
fn pieces(data: &[u8]) -> (usize, &[u8], &[u8]) {
    let (&choice, rest) = data.split_first().unwrap_or((&0, data));
    let mut parts = rest.splitn(2, |&byte| byte == b'\n');
    (choice.into(), parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

fn regex_options(choice: usize) -> regex::Options {
    let charset = if choice & 1 == 0 { Charset::Utf8 } else { Charset::Bytes };
    regex::Options { dialect: Dialect::NAMES[(choice >> 1 & 7) % 6].1, intervals: choice & 16 != 0, charset }
}

/// How long a program may run.
const PATIENCE: Duration = Duration::from_millis(50);

/// The output, the warnings and the ending of a run in the sandbox. `None` if it took too long.
fn outcome(program: &Program, native: NativeUse, is_table: bool) -> Option<String> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let mut settings = Settings { sandbox: true, native, interrupt: Some(interrupt.clone()), ..Settings::default() };
    settings.input.format = if is_table { InputFormat::TextTable } else { InputFormat::Text };
    let input = "a b c\n1 2.50 -3\n\n0x1A +nan 1e3 é\nthe quick brown fox jumps over 007 lazy dogs\n";
    let (mut output, mut warnings) = (Vec::new(), Vec::new());
    let stdin = Stdin::Given(Rc::new(RefCell::new(Box::new(input.as_bytes()))));
    let host = Host { stdin, stdout: Box::new(&mut output), stderr: Box::new(&mut warnings), ..Host::silent() };
    let (running, ended) = std::sync::mpsc::channel::<()>();
    std::thread::spawn(move || interrupt.store(ended.recv_timeout(PATIENCE).is_err(), Ordering::Relaxed));
    let ending = Vm::new(program, &settings, host).run_program();
    drop(running);
    let is_complete = !ending.as_ref().is_err_and(|stop| matches!(**stop, Stop::Interrupted));
    is_complete.then(|| format!("{}\n{}\n{ending:?}", output.escape_ascii(), warnings.escape_ascii()))
}

/// Checks that native code agrees with the interpreter, on a program that does not look at the clock.
fn compare_tiers(program: &Program, text: &[u8], is_table: bool) {
    if [&b"time"[..], b"srand"].iter().any(|word| memchr::memmem::find(text, word).is_some()) {
        return;
    }
    let Some(interpreted) = outcome(program, NativeUse::Never, is_table) else { return };
    if let Some(native) = outcome(program, NativeUse::After(u16::from(text.len().is_multiple_of(3))), is_table) {
        assert_eq!(native, interpreted);
    }
}

/// Compiles and verifies a program, and runs it in both tiers.
pub fn program(data: &[u8]) {
    let language =
        [Language::Gawk, Language::Gawk, Language::Gawk, Language::Traditional, Language::Posix][data.len() % 5];
    let options = CompileOptions {
        language,
        has_column_names: data.len().is_multiple_of(2),
        keeps_header: data.len().is_multiple_of(4),
        optimize: !data.len().is_multiple_of(7),
        ..CompileOptions::default()
    };
    let files = vec![SourceFile { name: "fuzz".into(), text: data.into() }];
    match compile::with_ast(files, &mut |_| Ok(None), options, |items, session| compile::build(items, session, options))
    {
        Ok(program) => {
            assert!(program.to_string().lines().count() >= program.code.ops().len());
            compare_tiers(&program, data, options.has_column_names);
        }
        Err(compile::Rejection { message, .. }) => {
            assert!(!message.lines().next().unwrap_or_default().contains("error: internal error"), "{message}")
        }
    }
}

/// Parses a pattern, and checks that the kinds of search agree on a text.
pub fn regex(data: &[u8]) {
    let (choice, pattern, text) = pieces(data);
    let Ok(mut regex) = Regex::new(pattern, regex_options(choice), &mut Vec::new()) else { return };
    regex.prepare(SearchKind::Span, &mut Default::default());
    let regex = regex.cased(choice & 32 != 0);
    let (Ok(is_match), Ok(found)) = (regex.is_match(text), regex.find(text, 0)) else { return };
    assert_eq!(is_match, found.is_some());
    let mut groups = Vec::new();
    if let Some(span) = found.filter(|span| regex.groups(text, span.clone(), &mut groups).is_ok()) {
        assert!(groups.iter().flatten().all(|group| span.start <= group.start && group.end <= span.end));
    }
    let mut all = Offsets::default();
    assert!(
        regex.find_all(text, regex::Empties::Keep, &mut all).is_err()
            || (all.is_sorted() && all.is_empty() != is_match)
    );
}

/// Parses a printf format, and applies it to numbers and strings.
pub fn format(data: &[u8]) {
    let (choice, format, rest) = pieces(data);
    let Ok(format) = PrintfFormat::parse(format) else { return };
    let argument = |bytes: &[u8]| {
        bytes.try_into().map_or_else(|_| Value::input(bytes), |bits| Value::number(f64::from_le_bytes(bits)))
    };
    let arguments: Vec<Value> = rest.split(|&byte| byte == b',').map(argument).collect();
    let mut out = Vec::new();
    assert!(
        format.write(&arguments, &Converter::new(regex_options(choice).charset), &mut out).is_ok() || out.is_empty()
    );
}

/// Reads a line as JSON, and checks that an assigned member reads back. Returns whether the line is valid.
pub fn json(name: &[u8], line: &[u8]) -> bool {
    let mut document = Document::default();
    if document.read_object(line).is_ok() && name.len() < json::MAX_DEPTH / 2 && line.len() < json::MAX_DEPTH {
        let mut written = Vec::new();
        json::Encoder::new(&Converter::new(Charset::Bytes)).string(line, &mut written);
        let (mut tree, mut changed) = (json::Tree::default(), Vec::new());
        tree.load(&document, line);
        tree.assign(name, &written).expect("the line is short");
        tree.render(&mut changed);
        let changed = Value::text(&changed);
        document.read_object(changed.bytes()).expect("an assignment leaves an object");
        let id = json::find(&document, changed.bytes(), name).expect("the member is there");
        assert_eq!(document.node(id).value(&changed, 0).bytes(), line);
    }
    document.read(line).is_ok()
}

/// Returns at most `step` bytes from each read.
struct ShortReads<'t> {
    text: &'t [u8],
    step: usize,
}

impl Read for ShortReads<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        let len = out.len().min(self.step);
        self.text.read(&mut out[..len])
    }
}

/// Converts JSON documents to lines, and checks that the lines and the error do not depend on how the input arrives,
/// and that each line is valid. The first piece is the path of `--each`, if it is not empty.
pub fn json_documents(data: &[u8]) {
    let (choice, path, text) = pieces(data);
    let read = |step: usize| {
        let selection = if path.is_empty() { Selection::TopLevel } else { Selection::Each(path.into()) };
        let mut lines = Vec::new();
        let error = DocumentReader::new(ShortReads { text, step }, selection).read_to_end(&mut lines).err();
        if error.is_some() {
            // The start of the damaged record may have been returned.
            lines.truncate(memchr::memrchr(b'\n', &lines).map_or(0, |at| at + 1));
        }
        (lines, error.map(|error| error.to_string()))
    };
    let whole = read(usize::MAX);
    assert_eq!(read(1 + choice % 16), whole);
    let mut document = Document::default();
    for line in whole.0.split_inclusive(|&byte| byte == b'\n') {
        assert!(line.ends_with(b"\n") && document.read(line).is_ok());
    }
    if path.is_empty() && document.read(text).is_ok() {
        assert_eq!(whole.1, None);
    }
}

/// Checks that records and fields do not depend on how the input arrives.
pub fn records(data: &[u8]) {
    let (choice, pattern, text) = pieces(data);
    let options = regex::Options { dialect: Dialect::Gawk, ..regex_options(choice) };
    let Ok(regex) = Regex::new(pattern, options, &mut Vec::new()) else { return };
    let (regex, byte) = (Rc::new(RefCell::new(regex)), pattern.first().copied().unwrap_or(b','));
    let (terminator, rule) = match choice >> 1 & 7 {
        0 => (Terminator::Byte(byte), SplitRule::Blanks),
        1 => (Terminator::Byte(b'\n'), SplitRule::Content(regex)),
        2 => (Terminator::Paragraph, SplitRule::Separator(regex)),
        3 | 4 => (
            Terminator::Csv(QuoteState::new(b',', [Strays::Quote, Strays::Literal][choice >> 4 & 1]), b'\n'),
            SplitRule::Csv(b','),
        ),
        5 => (Terminator::Regex { regex, ignore_case: false }, SplitRule::Chars),
        _ => (Terminator::Regex { regex, ignore_case: false }, SplitRule::Byte(byte)),
    };
    let splitter = Splitter { rule, ignore_case: false, charset: options.charset };
    let read = |step: usize| {
        let (mut reader, mut rest, mut cuts, mut seen) =
            (Reader::new(terminator.clone()), text, FieldSpans::default(), Vec::new());
        loop {
            match reader.next().expect("there are no back-references") {
                Next::Record(span) => {
                    splitter.split(&reader.bytes()[span.start..], span.len(), usize::MAX, &mut cuts).expect("likewise");
                    seen.extend(
                        (0..cuts.count())
                            .map(|index| cuts.value(reader.contents(), span.start, index).bytes().to_vec()),
                    );
                    seen.extend([reader.bytes()[span].to_vec(), reader.last_terminator().bytes().to_vec()]);
                }
                Next::NeedInput => _ = reader.fill(step, |room| rest.read(&mut room[..step])),
                Next::End => return seen,
            }
        }
    };
    assert_eq!(read(1 + (choice >> 5)), read(text.len() + 1));
}

/// Splits a line in each format of log, assigns the first piece to one field, and splits the rebuilt line again. It
/// must stay one line with as many fields, and the other fields must keep their values.
pub fn logs(data: &[u8]) {
    let (choice, assigned, line) = pieces(data);
    let line = line.split(|&byte| byte == b'\n').next().unwrap_or_default();
    _ = (logfmt::is_likely(line), w3c::is_likely(line));
    let converter = Converter::new(Charset::Bytes);
    for format in [LogFormat::Logfmt, LogFormat::Access, LogFormat::W3c] {
        let load = |line: &[u8]| {
            let splitter = Splitter { rule: SplitRule::Log(format), ignore_case: false, charset: Charset::Bytes };
            let mut record = Record::new(splitter, 0);
            record.set_keeps_format(true);
            record.load(&Value::input(line), 0..line.len());
            let count = record.field_count().expect("only a regex can fail to split");
            let text = |number| converter.text(&record.field(number).expect("likewise")).bytes().to_vec();
            let fields: Vec<Vec<u8>> = (1..=count).map(text).collect();
            (record, fields)
        };
        let (mut record, before) = load(line);
        if before.is_empty() {
            continue;
        }
        let index = choice % before.len();
        // An access log's status and size must be numbers, and its request is one string whose words can shift.
        let is_constrained = matches!(index, access::METHOD..=access::BYTES);
        if format == LogFormat::Access && is_constrained {
            continue;
        }
        record.assign_field(index + 1, Value::text(assigned)).expect("likewise");
        let mut rebuilt = Vec::new();
        record.join(&Value::EMPTY, &converter, None, &mut rebuilt);
        assert!(!rebuilt.contains(&b'\n'));
        let (_, after) = load(&rebuilt);
        assert_eq!(after.len(), before.len(), "{format:?} {}", rebuilt.escape_ascii());
        for (at, (old, new)) in before.iter().zip(&after).enumerate() {
            if at == index {
                assert!(format != LogFormat::Logfmt || new == assigned, "{}", rebuilt.escape_ascii());
            } else {
                // An absent referer or agent becomes `-`, and logfmt's open quote is closed.
                let is_completed =
                    (old.is_empty() && new == b"-") || (format == LogFormat::Logfmt && old.starts_with(b"\""));
                let is_escaped = format == LogFormat::Access && (index, at) == (access::IDENT, access::USER);
                assert!(old == new || is_completed || is_escaped, "{format:?} {at} {}", rebuilt.escape_ascii());
            }
        }
    }
}

/// Walks any bytes as a Parquet footer and as a page's header. The depth of a schema cannot exceed its size.
#[cfg(feature = "parquet")]
pub fn thrift(data: &[u8]) {
    assert!(crate::io::summarize_footer(data).is_none_or(|summary| summary.schema_depth <= data.len()));
    _ = crate::io::uncompressed_page_size(data);
}
