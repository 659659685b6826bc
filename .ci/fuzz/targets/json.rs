//! Fuzzes reading and assigning JSON. The first line is a member's name, and the rest is the JSON.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut parts = data.splitn(2, |&byte| byte == b'\n');
    let (name, line) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let is_valid = rawk::fuzzing::json(name, line);
    // A longer text may nest past rawk's limit.
    if let Some(text) = str::from_utf8(line).ok().filter(|text| text.len() < 2000) {
        assert_eq!(is_valid, serde_json::from_str::<&serde_json::value::RawValue>(text).is_ok());
    }
});
