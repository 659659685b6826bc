//! Fuzzes the checks of a Parquet file's footer and page headers.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::thrift(data));
