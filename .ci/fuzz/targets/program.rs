//! Fuzzes the lexer, parser and compiler.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::program(data));
