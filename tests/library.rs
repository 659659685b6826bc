//! The public API.

use rawk::{ErrorKind, Program};
use std::io::{self, Read, Write};

/// Moves one byte at a time, and is interrupted before each.
struct Reluctant<T>(T, bool);

impl<T> Reluctant<T> {
    fn hesitate(&mut self) -> io::Result<&mut T> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { Ok(&mut self.0) }
    }
}

impl<T: Read> Read for Reluctant<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.hesitate()?.read(&mut buffer[..1])
    }
}

impl<T: Write> Write for Reluctant<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.hesitate()?.write(&bytes[..1])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Failing(io::ErrorKind);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

impl Write for Failing {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn threads_share_a_program_but_not_its_variables() {
    let program = Program::compile("/[0-9]/ { total += $1 * factor } END { print total; exit factor }").unwrap();
    std::thread::scope(|scope| {
        for factor in 1..=4 {
            let program = &program;
            scope.spawn(move || {
                for _ in 0..2 {
                    let mut output = Vec::new();
                    let run = program.run().variable("factor", factor.to_string()).input(&b"1\nx\n2\n"[..]);
                    assert_eq!(run.output(&mut output).execute().unwrap(), factor);
                    assert_eq!(output, format!("{}\n", 3 * factor).as_bytes());
                }
            });
        }
    });
}

#[test]
fn short_and_interrupted_reads_and_writes_lose_nothing() {
    let program = Program::compile(r#"BEGIN { RS = "é+" } { print NR, $2 }"#).unwrap();
    let mut output = Reluctant(Vec::new(), false);
    program.run().input(Reluctant("a bééc dée f".as_bytes(), false)).output(&mut output).execute().unwrap();
    assert_eq!(output.0, b"1 b\n2 d\n3 f\n");
}

#[test]
fn failures_are_values_and_earlier_output_is_kept() {
    let program = Program::compile("{ print; print \"note\" > \"/dev/stderr\" }").unwrap();
    let (mut output, mut notes) = (Vec::new(), Vec::new());
    let input = (&b"a\n"[..]).chain(Failing(io::ErrorKind::ConnectionReset));
    let error = program.run().input(input).output(&mut output).error_output(&mut notes).execute().unwrap_err();
    assert_eq!((error.kind(), &output[..], &notes[..]), (ErrorKind::Run, &b"a\n"[..], &b"note\n"[..]));
    assert_eq!(error.to_string(), "error: cannot read \"-\": connection reset");
    for (cause, kind) in
        [(io::ErrorKind::BrokenPipe, ErrorKind::OutputClosed), (io::ErrorKind::StorageFull, ErrorKind::Run)]
    {
        assert_eq!(program.run().input(&b"a\n"[..]).output(Failing(cause)).execute().unwrap_err().kind(), kind);
    }
}

#[test]
fn the_process_environment_is_left_alone() {
    let program =
        Program::compile(r#"BEGIN { ENVIRON["RAWK_TEST"] = "x"; "echo $RAWK_TEST" | getline; print }"#).unwrap();
    let mut output = Vec::new();
    program.run().output(&mut output).execute().unwrap();
    assert_eq!((&output[..], std::env::var_os("RAWK_TEST")), (&b"x\n"[..], None));
}

#[test]
fn a_sandbox_reads_only_its_file_arguments() {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let program = Program::compile("BEGIN { if (extra) ARGV[ARGC++] = extra } FNR == 1").unwrap();
    let mut output = Vec::new();
    let result =
        program.run().sandbox(true).operand(manifest).variable("extra", "/etc/passwd").output(&mut output).execute();
    assert!(result.unwrap_err().to_string().contains("sandbox"));
    assert_eq!(output, b"[package]\n");
}

#[test]
fn warnings_are_offered() {
    assert!(Program::compile(r#"{ print "\q" }"#).unwrap().warnings()[0].starts_with("program:1: warning: `\\q`"));
}
