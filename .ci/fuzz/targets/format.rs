//! Fuzzes printf formats.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::format(data));
