//! Compares the kernels in every supported instruction set, and the substring search, with byte-by-byte definitions.

use super::*;

fn offsets(fill: impl FnOnce(&mut Offsets)) -> Vec<u32> {
    let mut out = Offsets::default();
    fill(&mut out);
    out.to_vec()
}

fn naive_members(text: &[u8], member: impl Fn(u8) -> bool) -> Vec<u32> {
    (0..text.len() as u32).filter(|&i| member(text[i as usize])).collect()
}

fn naive_runs(text: &[u8], member: impl Fn(u8) -> bool) -> Vec<u32> {
    let inside = |i: usize| text.get(i).is_some_and(|&byte| member(byte));
    (0..=text.len()).filter(|&i| inside(i) != inside(i.wrapping_sub(1))).map(|i| i as u32).collect()
}

fn naive_unquoted(text: &[u8], literal_strays: bool) -> Vec<u32> {
    let (mut inside, mut may_open, mut found) = (false, true, Vec::new());
    for (i, &byte) in text.iter().enumerate() {
        let quote = byte == b'"' && (inside || may_open || !literal_strays);
        inside ^= quote;
        may_open = quote || byte == b',' || byte == b'\n';
        if byte == b'\n' && !inside {
            found.push(i as u32);
        }
    }
    found
}

#[test]
fn scanners_agree_with_their_definitions() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let alphabet = &b"a \t\n,\"\0\xff\x89\x80)*0"[..rng.usize(1..14)];
        let buffer: Vec<u8> = (0..rng.usize(..300)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let len = rng.choice([rng.clone().usize(..=buffer.len()), buffer.len(), buffer.len() / 64 * 64]).unwrap();
        let text = &buffer[..len];
        let set: ByteSet = (0..=255).filter(|_| rng.bool()).collect();
        let byte = alphabet[rng.usize(..alphabet.len())];
        let (split_at, strays) = (rng.usize(..=len), rng.bool());
        let expected_words = naive_runs(text, |b| !b" \t\n".contains(&b));
        let members = naive_members(text, |b| set.contains(b));
        let byte_offsets = naive_members(text, |b| b == byte);
        let needle = Needle::from_prefix(
            &[&buffer[split_at..], b"a"].concat()[..rng.usize(1..=40.min(buffer.len() - split_at + 1))],
        );
        let first = (0..len).find(|&at| text[at..].starts_with(&needle.text)).unwrap_or(len);
        let before = byte_offsets.partition_point(|&at| (at as usize) < first);
        for scanner in Scanner::supported() {
            assert_eq!(scanner.count(text, byte), byte_offsets.len());
            assert_eq!(scanner.find_and_count(text, byte, &needle), (first, before));
            assert_eq!(offsets(|out| scanner.positions(text, byte, 0, out)), byte_offsets, "{scanner:?}");
            assert_eq!(
                offsets(|out| assert!(scanner.positions_up_to(&buffer, len, byte, usize::MAX, out))),
                byte_offsets
            );
            assert_eq!(offsets(|out| assert!(scanner.word_spans(&buffer, len, usize::MAX, out))), expected_words);
            let partial = offsets(|out| _ = scanner.word_spans(&buffer, len, 4, out));
            assert!(expected_words.starts_with(&partial) && partial.len() >= expected_words.len().min(4));
            assert_eq!(scanner.contains(&buffer, len, b','), text.contains(&b','));
            assert_eq!(scanner.contains_either(&buffer, len, byte, b'"'), text.contains(&byte) || text.contains(&b'"'));
            assert_eq!(scanner.count_words(&buffer, len), expected_words.len() / 2);
            assert_eq!(offsets(|out| scanner.run_spans(text, &set, 0, out)), naive_runs(text, |b| set.contains(b)));
            assert_eq!(offsets(|out| scanner.members(text, &set, out)), members);
            assert_eq!(scanner.find(text, &set), members.first().map(|&at| at as usize));
            let unquoted = offsets(|out| {
                let mut quoting = QuoteState::new(b',', if strays { Strays::Literal } else { Strays::Quote });
                scanner.unquoted_positions(&buffer, split_at, b'\n', &mut quoting, 0, out);
                scanner.unquoted_positions(
                    &buffer[split_at..],
                    len - split_at,
                    b'\n',
                    &mut quoting,
                    split_at as u32,
                    out,
                );
            });
            assert_eq!(unquoted, naive_unquoted(text, strays));
        }
    }
}

#[test]
fn characters_are_counted_only_in_valid_text() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let valid: String = (0..rng.usize(..150)).map(|_| ['a', 'é', '€', '語'][rng.usize(..4)]).collect();
        let mut damaged = valid.clone().into_bytes();
        damaged.insert(rng.usize(..=valid.len()), rng.u8(0x80..));
        for scanner in Scanner::supported() {
            assert_eq!(scanner.count_chars(valid.as_bytes()), Some(valid.chars().count()));
            assert_eq!(scanner.count_chars(&damaged), None);
        }
    }
}

#[test]
fn substrings_are_found_at_every_length() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut cache = SubstringCache::default();
    for _ in 0..20_000 {
        let longest = rng.choice([8, 40, 200, 3000]).unwrap();
        let text: Vec<u8> = (0..rng.usize(..longest)).map(|_| b"aab\0"[rng.usize(..4)]).collect();
        let needle: Vec<u8> = (0..rng.usize(..9)).map(|_| b"aab\0"[rng.usize(..4)]).collect();
        let first = (0..=text.len()).find(|&at| text[at..].starts_with(&needle));
        assert_eq!((cache.find(&text, &needle), Substring::new(&needle).find(&text)), (first, first));
    }
}
