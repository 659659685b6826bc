//! Fuzzes the conversion of JSON documents to lines.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rawk::fuzzing::json_documents(data));
