//! Fuzzes the splitting and rebuilding of logfmt, access logs and W3C logs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::logs(data));
