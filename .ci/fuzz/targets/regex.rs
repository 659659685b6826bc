//! Fuzzes the regex parser and engines.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::regex(data));
