//! What a host can add to a run, take from it, and do to stop it.

use rawk::{Cancellation, Compiler, Datum, ErrorKind, Format, Program};
use std::io::{Read, Write};
use std::time::Duration;

fn output_of(program: &Program, input: &[u8]) -> String {
    let mut output = Vec::new();
    program.run().input(input).output(&mut output).execute().unwrap();
    String::from_utf8(output).unwrap()
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
#[cfg(all(feature = "parquet", feature = "xlsx"))]
fn parquet_and_a_sheet_are_read_from_the_hosts_reader() {
    let read = |format: rawk::Format, source: &str, input: &[u8]| {
        let (program, mut output) = (rawk::Compiler::new().format(format).compile(source).unwrap(), Vec::new());
        let result = program.run().input(input).output(&mut output).execute();
        result.map(|_| String::from_utf8(output).unwrap()).map_err(|error| error.to_string())
    };
    let (trips, book) = (include_bytes!("samples/trips.parquet"), include_bytes!("samples/book.xlsx"));
    let (parquet, stock) = (rawk::Format::named("parquet"), rawk::Format::named("xlsx").sheet("Stock").skip_lines(1));
    assert_eq!(read(parquet.clone(), r#"@"paid" { print @"driver.name" }"#, trips).unwrap(), "Ada\nBo\n");
    assert_eq!(read(stock, r#"{ print @"shelf" }"#, book).unwrap(), "4\n");
    let error = read(parquet, "1", &trips[..99]).unwrap_err();
    assert!(error.ends_with("it ends at byte 99 without a Parquet footer, so it is truncated"), "{error}");
}

#[test]
fn formats_read_and_write_as_the_options_do() {
    let cases: [(Format, &str, &[u8], &str); 10] = [
        (Format::csv(), "{ print $2 }", b"a,\"b,c\"\n", "b,c\n"),
        (Format::csv().csv_separator(';').csv_output(), "{ print $2, $1 }", b"\"a;b\";c\n", "c;\"a;b\"\n"),
        (Format::table(), r#"@"n" > 1"#, b"k\tn\na\t1\nb\t2\n", "k\tn\nb\t2\n"),
        (Format::table().number_format("1.234,5"), r#"{ @"n" *= 2 } 1"#, b"k;n\na;1,25\n", "k;n\na;2,5\n"),
        (Format::jsonl(), r#"{ print @"a.0" }"#, b"{\"a\":[7]}\n", "7\n"),
        (Format::text().skip_lines(1).comment("#").header(), r#"{ print @"b" }"#, b"title\na b\n# c\n1 2\n", "2\n"),
        (Format::text().keep_header(), "{ print $2 }", b"a b\n1 2\n", "b\n2\n"),
        (Format::text().spreadsheet_output(), "{ print $1 }", b"=A1\n", "'=A1\n"),
        (Format::text().encoding("windows-1252"), "1", b"caf\xe9\n", "café\n"),
        (Format::text().decompress(), "1", &gzip(b"packed\n"), "packed\n"),
    ];
    for (format, source, input, expected) in cases {
        let program = Compiler::new().format(format.clone()).compile(source).unwrap();
        assert_eq!(output_of(&program, input), expected, "{format:?}");
    }
}

#[test]
fn a_format_that_makes_no_sense_does_not_compile() {
    for format in [Format::jsonl().header(), Format::text().encoding("morse"), Format::csv().csv_separator('é')] {
        assert_eq!(Compiler::new().format(format).compile("1").unwrap_err().kind(), ErrorKind::Compile);
    }
}

#[test]
fn host_functions_get_scalars_and_arrays() {
    let compiler = Compiler::new().function("show", |arguments| Ok(Datum::Text(format!("{arguments:?}").into())));
    let program = compiler.compile(r#"{ a["k"][1] = 2; print show($1, 1.5, unset, a) }"#).unwrap();
    let inner = Datum::Array([(b"1".into(), Datum::Number(2.0))].into());
    let array = Datum::Array([(b"k".into(), inner)].into());
    let expected = [Datum::Text(b"x".into()), Datum::Number(1.5), Datum::Unset, array];
    assert_eq!(output_of(&program, b"x\n"), format!("{expected:?}\n"));
}

#[test]
fn a_host_function_runs_in_hot_loops_and_gives_way_to_the_programs_own() {
    let compiler = Compiler::new().function("next_of", |arguments| Ok(Datum::Number(arguments[0].to_number() + 1.0)));
    let looping = compiler.compile("BEGIN { while (n < 3e5) n = next_of(n); print n }").unwrap();
    assert_eq!(output_of(&looping, b""), "300000\n");
    let own = compiler.compile("function next_of(n) { return -n } BEGIN { print next_of(1) }").unwrap();
    assert_eq!(output_of(&own, b""), "-1\n");
}

#[test]
fn a_host_function_can_end_the_run() {
    let compiler = Compiler::new().function("look_up", |_| Err("no such user".into()));
    let error = compiler.compile("BEGIN { look_up() }").unwrap().run().execute().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Run);
    assert!(error.to_string().starts_with("program:1: error: no such user\n"), "{error}");
}

#[test]
fn variables_outlast_the_run_on_any_number_of_threads() {
    let program = Program::compile("{ n[$1]++; last = $1 } END { exit 3 }").unwrap();
    let input = "a\nb\n".repeat(1_000_000);
    for threads in [1, 2] {
        let outcome = program.run().threads(threads).input(input.as_bytes()).finish().unwrap();
        let counts = [b"a", b"b"].map(|key| (key.into(), Datum::Number(1e6)));
        assert_eq!(outcome.variable("n"), Some(&Datum::Array(counts.into())));
        assert_eq!(outcome.variable("last"), Some(&Datum::Text(b"b".into())));
        assert_eq!(outcome.variable("NR"), Some(&Datum::Number(2e6)));
        assert_eq!((outcome.status(), outcome.variable("other")), (3, None));
    }
}

#[test]
fn errno_outlasts_the_run_even_if_the_program_never_names_it() {
    let program = Program::compile(r#"@load "json"; { json::from_json($0, a) }"#).unwrap();
    let objects = format!("[\"{}\"]\n", "x".repeat(100)).repeat(20_000);
    let input = format!("{objects}7\n{objects}");
    for threads in [1, 2] {
        let outcome = program.run().threads(threads).input(input.as_bytes()).finish().unwrap();
        assert_eq!(outcome.variable("ERRNO"), Some(&Datum::Text(b"the text is not a JSON object".into())));
    }
}

#[test]
fn a_given_environment_is_all_that_a_program_and_its_commands_see() {
    let source = r#"BEGIN { for (name in ENVIRON) print name; "echo $ONLY$CARGO_MANIFEST_DIR" | getline; print }"#;
    let mut output = Vec::new();
    Program::compile(source).unwrap().run().environment([("ONLY", "this")]).output(&mut output).execute().unwrap();
    assert_eq!(output, b"ONLY\nthis\n");
}

/// Text on which a DFA keeps meeting new states.
const NOISE: &str = r#"for (i = 0; i < 5e4; i++) s = s (rand() < 0.5 ? "a" : "b"); for (i = 0; i < 11; i++) s = s s"#;

/// Each would run for minutes, if not for ever.
fn endless_programs() -> [String; 5] {
    [
        "BEGIN { while (1) n++ }".into(),
        "function f(n) { return n < 2 ? n : f(n - 1) + f(n - 2) } BEGIN { f(99) }".into(),
        "{ n += NF }".into(),
        "BEGIN { while ((getline line) > 0); }".into(),
        format!("BEGIN {{ {NOISE}; print s ~ /a[ab]{{255}}[ab]{{255}}[ab]{{255}}a\\yb/ }}"),
    ]
}

struct EndlessLines;

impl Read for EndlessLines {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        std::io::repeat(b'\n').read(buffer)
    }
}

#[test]
fn a_time_limit_stops_loops_calls_reading_and_searches() {
    for source in endless_programs() {
        let program = Program::compile(&source).unwrap();
        for threads in [1, 2] {
            let run = program.run().threads(threads).input(EndlessLines).time_limit(Duration::from_millis(300));
            assert_eq!(run.execute().map_err(|error| error.kind()), Err(ErrorKind::TimedOut), "{source}");
        }
    }
}

#[test]
fn a_time_limit_stops_a_reader_that_skips_records() {
    let program = Program::compile("/never/").unwrap();
    let run = program.run().input(EndlessLines).time_limit(Duration::from_millis(50));
    assert_eq!(run.execute().unwrap_err().kind(), ErrorKind::TimedOut);
}

#[test]
fn a_cancelled_run_keeps_its_output() {
    let cancellation = Cancellation::new();
    let switch = cancellation.clone();
    let compiler = Compiler::new().function("cancel", move |_| {
        switch.cancel();
        Ok(Datum::Unset)
    });
    let program = compiler.compile(r#"BEGIN { print "begun"; while (1) if (++n == 5e6) cancel() }"#).unwrap();
    let mut output = Vec::new();
    let run = program.run().cancellation(&cancellation).time_limit(Duration::from_secs(3600)).output(&mut output);
    assert_eq!(run.execute().unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(output, b"begun\n");
    assert_eq!(program.run().cancellation(&cancellation).execute().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_limit_that_is_not_reached_changes_nothing() {
    let program = Program::compile("BEGIN { exit 7 }").unwrap();
    assert_eq!(program.run().time_limit(Duration::MAX).execute().unwrap(), 7);
}

/// Yields `text` over and over. It pauses before each read, so that a record that never ends stays small.
struct Repeated {
    text: &'static [u8],
    offset: usize,
}

impl Read for Repeated {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        const MAX_READ: usize = 64 << 10;
        std::thread::sleep(Duration::from_millis(1));
        let len = buffer.len().min(MAX_READ);
        for byte in &mut buffer[..len] {
            *byte = self.text[self.offset];
            self.offset = (self.offset + 1) % self.text.len();
        }
        Ok(len)
    }
}

/// Input that yields a few records at most, and then none for ever. No instruction runs while it is read.
struct RecordlessInput {
    name: &'static str,
    format: Format,
    start: Vec<u8>,
    repeated: &'static [u8],
}

impl RecordlessInput {
    fn all() -> [RecordlessInput; 8] {
        let input =
            |name, format, start: &[u8], repeated| RecordlessInput { name, format, start: start.into(), repeated };
        // More than a stream must deliver before workers start.
        let many_records = format!("{}\n", "x".repeat(999)).repeat(1500);
        [
            input("one endless record", Format::text(), b"a\n", b"x"),
            input("blank rows of a table", Format::table(), b"a,b\n1,2\n", b"\n"),
            input("blank rows above a header", Format::table(), b"", b"\n"),
            input("blank lines of JSON", Format::jsonl(), b"{}\n", b"\r\n"),
            input("comments", Format::text().comment("#"), b"a\n", b"# note\n"),
            input("an open quote", Format::csv(), b"a,b\n1,\"", b"text\n"),
            input("zeros after gzip", Format::text().decompress(), &gzip(b"a\n"), b"\0"),
            input("blank rows after many records", Format::text().header(), many_records.as_bytes(), b"\n"),
        ]
    }

    fn reader(&self) -> impl Read {
        self.start.as_slice().chain(Repeated { text: self.repeated, offset: 0 })
    }
}

/// Programs that read by the main loop, with pushdown of a pattern, and by `getline`.
const READING_PROGRAMS: [&str; 3] = ["{ n += NF }", "/never/", "BEGIN { while ((getline line) > 0); }"];

#[test]
fn a_time_limit_stops_reading_that_yields_no_record() {
    for input in RecordlessInput::all() {
        for source in READING_PROGRAMS {
            let program = Compiler::new().format(input.format.clone()).compile(source).unwrap();
            for threads in [1, 2] {
                let run = program.run().threads(threads).input(input.reader()).time_limit(Duration::from_millis(30));
                let result = run.execute().map_err(|error| error.kind());
                assert_eq!(result, Err(ErrorKind::TimedOut), "{}, {source}, {threads} threads", input.name);
            }
        }
    }
}

/// Cancels the run once it has read `remaining` bytes, so that the test does not depend on a clock.
struct CancellingReader<R> {
    source: R,
    remaining: usize,
    cancellation: Cancellation,
}

impl<R: Read> Read for CancellingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.remaining == 0 {
            self.cancellation.cancel();
        }
        let len = self.source.read(buffer)?;
        self.remaining = self.remaining.saturating_sub(len);
        Ok(len)
    }
}

#[test]
fn a_cancellation_stops_reading_that_yields_no_record() {
    for input in RecordlessInput::all() {
        for source in READING_PROGRAMS {
            let program = Compiler::new().format(input.format.clone()).compile(source).unwrap();
            for threads in [1, 2] {
                let cancellation = Cancellation::new();
                let remaining = input.start.len() + (300 << 10);
                let reader = CancellingReader { source: input.reader(), remaining, cancellation: cancellation.clone() };
                let run = program.run().threads(threads).input(reader).cancellation(&cancellation);
                let result = run.execute().map_err(|error| error.kind());
                assert_eq!(result, Err(ErrorKind::Cancelled), "{}, {source}, {threads} threads", input.name);
            }
        }
    }
}

/// Unlike a reader that the host gives, a file is decompressed on another thread.
#[test]
fn a_time_limit_stops_skipping_the_zeros_after_a_compressed_file() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&gzip(b"a\n")).unwrap();
    // The zeros are a hole, which takes no space on the disk.
    file.as_file().set_len(1 << 40).unwrap();
    let path = file.path().to_str().unwrap();
    for source in ["{ n += NF }", "BEGIN { while ((getline line < ARGV[1]) > 0); }"] {
        let program = Compiler::new().format(Format::text().decompress()).compile(source).unwrap();
        for threads in [1, 2] {
            let run = program.run().threads(threads).operand(path).time_limit(Duration::from_millis(50));
            let result = run.execute().map_err(|error| error.kind());
            assert_eq!(result, Err(ErrorKind::TimedOut), "{source}, {threads} threads");
        }
    }
}
