//! Fuzzes the record readers and field splitters.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::records(data));
