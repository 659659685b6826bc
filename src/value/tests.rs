//! Tests of values and arrays. Most are seeded property tests, which compare a fast path with a plain definition.

#![allow(unsafe_code)]

use super::*;
use fastrand::Rng;
use std::collections::BTreeMap;

#[cfg(unix)]
fn c_format(format: &str, number: f64) -> String {
    use std::ffi::{CStr, CString};

    let (format, mut buffer) = (CString::new(format).unwrap(), [0; 512]);
    // SAFETY: the format takes one double, and `snprintf` ends the text within the length that it is given.
    unsafe {
        libc::snprintf(buffer.as_mut_ptr(), buffer.len(), format.as_ptr(), number);
        CStr::from_ptr(buffer.as_ptr()).to_string_lossy().into()
    }
}

#[cfg(unix)]
fn random_number(rng: &mut Rng) -> f64 {
    let magnitude = match rng.u8(..5) {
        0 => f64::from_bits(rng.u64(..0x7ff << 52)),
        1 => f64::from(rng.u32(..100_000)) / 8.0,
        2 => f64::from_bits(10f64.powi(rng.i32(-6..17)).to_bits() + rng.u64(..3) - 1),
        3 => f64::from(rng.u32(..1000)) / 1000.0,
        _ => rng.f64_inclusive() * 10f64.powi(rng.i32(-8..20)),
    };
    if rng.bool() { magnitude } else { -magnitude }
}

#[test]
#[cfg(unix)]
fn numbers_are_formatted_as_c_does() {
    let (mut rng, converter) = (Rng::with_seed(1), Converter::new(Charset::Bytes));
    for _ in 0..30_000 {
        let flags: String = "-+ 0".chars().filter(|_| rng.u8(..4) == 0).collect();
        let (width, precision) =
            (rng.usize(1..40), rng.choice(["", ".0", ".1", ".2", ".6", ".15", ".19", ".30"]).unwrap());
        let letter = rng.choice(["e", "f", "g", "E", "G", "a", "#f", "#e"]).unwrap();
        let (alternate, letter) = letter.split_at(letter.len() - 1);
        let (format, number) = (format!("%{alternate}{flags}{width}{precision}{letter}"), random_number(&mut rng));
        let mut out = Vec::new();
        PrintfFormat::parse(format.as_bytes()).unwrap().write(&[Value::number(number)], &converter, &mut out).unwrap();
        assert_eq!(lossy(&out), c_format(&format, number), "{format} of {number:e}");
        let plain = if number.fract() == 0.0 { c_format("%.0f", number + 0.0) } else { c_format("%.6g", number) };
        assert_eq!(lossy(converter.text(&Value::number(number)).bytes()), plain);
    }
}

#[test]
fn numbers_are_read_exactly() {
    let (mut rng, converter) = (Rng::with_seed(2), Converter::new(Charset::Bytes));
    for _ in 0..50_000 {
        let text: String =
            (0..rng.usize(..18)).map(|_| char::from(b"01234567890123456789012345.-e+:/"[rng.usize(..32)])).collect();
        let prefix = (1..=text.len()).rev().find_map(|len| text[..len].parse::<f64>().ok()).unwrap_or(0.0);
        let value = Value::input(text.as_bytes());
        assert_eq!(converter.number(&value).to_bits(), prefix.to_bits(), "{text}");
        assert_eq!(converter.numeric(&value), text.parse().ok(), "{text}");
    }
}

#[test]
fn strings_that_share_buffers_never_change() {
    let mut rng = Rng::with_seed(3);
    let mut pool: Vec<(Value, Vec<u8>)> = (0..8).map(|_| (Value::EMPTY, Vec::new())).collect();
    for _ in 0..20_000 {
        let (target, (a, a_text), (b, b_text)) =
            (rng.usize(..8), pool[rng.usize(..8)].clone(), pool[rng.usize(..8)].clone());
        let fresh: Vec<u8> = (0..rng.usize(..40)).map(|_| rng.u8(..)).collect();
        let start = rng.usize(..=a_text.len());
        let part = start..rng.usize(start..=a_text.len());
        match rng.u8(..5) {
            0 if a_text.len() + b_text.len() < 2000 => {
                pool[target] = (
                    a.concat(&[b, Value::text(&fresh)], rng.choice([Growth::Likely, Growth::Unlikely]).unwrap())
                        .unwrap(),
                    [a_text, b_text, fresh].concat(),
                );
            }
            1 => pool[target] = (a.slice(part.clone(), TextOrigin::Input), a_text[part].into()),
            2 => {
                pool[target].0.assign(a.slice(part.clone(), TextOrigin::Program));
                pool[target].1 = a_text[part].into();
            }
            3 => {
                pool[target].0.set_text(&fresh, TextOrigin::Input);
                pool[target].1 = fresh;
            }
            _ => assert_eq!(a.same_text(&b), a_text == b_text),
        }
        assert!(pool.iter().all(|(value, text)| value.bytes() == text && value.is_long() == (text.len() > 15)));
    }
}

#[test]
fn a_read_buffer_is_not_reused_while_it_is_viewed() {
    let mut block = ReadBuffer::new(64);
    let append = |block: &mut ReadBuffer, byte| {
        block.fill(20, |room| Ok::<_, ()>(room[..20].iter_mut().map(|b| *b = byte).count()))
    };
    append(&mut block, b'a').unwrap();
    let (view, longer) = (block.contents(), block.contents().concat(&[Value::text(b"!")], Growth::Likely).unwrap());
    append(&mut block, b'b').unwrap();
    assert!(!block.try_clear() && view.bytes() == [b'a'; 20] && longer.bytes().ends_with(b"a!"));
    drop(view);
    assert!(block.try_clear() && block.bytes().is_empty());
}

#[test]
fn arrays_keep_their_elements_in_the_promised_order() {
    let mut rng = Rng::with_seed(4);
    for spread in [10, 300, 5000, 1 << 40] {
        // Integer keys sort by themselves, and the others by when they were inserted.
        let (mut array, mut model) = (Array::default(), BTreeMap::<String, ((bool, usize), f64)>::new());
        for step in 0..6000 {
            let number = rng.usize(..spread) + step / 4;
            let text = [number.to_string(), format!("0{number}"), format!("a key of some length {number}")]
                [rng.usize(..5).saturating_sub(2)]
            .clone();
            let key = Key::named(&text);
            assert_eq!(array.get(&key).map(Value::raw_number), model.get(&text).map(|entry| entry.1));
            if rng.bool() {
                array.set(&key, Value::count(step));
                let rank = if text == number.to_string() { (false, number) } else { (true, step) };
                model.entry(text).or_insert((rank, 0.0)).1 = step as f64;
            } else if let Some(victim) = model.range(text..).next().map(|entry| entry.0.clone())
                && rng.bool()
            {
                array.remove(&Key::named(&victim));
                model.remove(&victim);
            }
        }
        let mut expected: Vec<_> = model.iter().collect();
        expected.sort_by_key(|entry| entry.1.0);
        assert!(
            array
                .iter()
                .map(|(key, _)| lossy(key.to_text().bytes()).into_owned())
                .eq(expected.iter().map(|entry| entry.0.clone()))
        );
        assert_eq!(array.len(), model.len());
    }
}

#[test]
fn characters_are_found_from_any_direction() {
    let mut rng = Rng::with_seed(5);
    let pieces: [&[u8]; 9] = [
        b"a",
        b"Z",
        b"abcdefghijklmnopq",
        "É".as_bytes(),
        "€".as_bytes(),
        "😀".as_bytes(),
        b"\xff",
        b"\xe2\x82",
        b"\xa9",
    ];
    let mut text = Value::EMPTY;
    for _ in 0..3000 {
        text = match rng.u8(..60) {
            0 => Value::EMPTY,
            1..10 => text.slice(rng.usize(..=text.len().min(5))..text.len(), TextOrigin::Program),
            _ => text
                .concat(&[Value::text(pieces[rng.usize(..9)]), Value::text(pieces[rng.usize(..9)])], Growth::Likely)
                .unwrap(),
        };
        let (mut ends, mut lower) = (vec![0], Vec::new());
        for chunk in text.bytes().utf8_chunks() {
            for len in chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1)) {
                ends.push(ends[ends.len() - 1] + len);
            }
            lower.extend(chunk.valid().to_lowercase().bytes().chain(chunk.invalid().iter().copied()));
        }
        assert_eq!(text.char_count(), ends.len() - 1);
        assert_eq!(CaseMapper::default().convert(&text, Case::Lower, Charset::Utf8).bytes(), lower);
        for _ in 0..4 {
            let (skip, take) = (rng.usize(..ends.len() + 2), rng.usize(..4));
            let offset = |chars: usize| ends[chars.min(ends.len() - 1)];
            assert_eq!(text.char_range(skip, take), offset(skip)..offset(skip + take));
        }
    }
}

#[test]
fn any_view_of_a_buffer_finds_its_characters() {
    let mut rng = Rng::with_seed(6);
    let pieces: [&[u8]; 7] =
        [b"ascii text", "я".as_bytes(), "€".as_bytes(), "😀".as_bytes(), b"\xf0\x9f", b"\x80", b"\xe2"];
    for _ in 0..60 {
        let kinds = rng.usize(1..=pieces.len());
        let mut whole = Value::text(&b"a".repeat(rng.usize(..200)));
        for _ in 0..150 {
            let more: Vec<u8> = (0..rng.usize(..9)).flat_map(|_| pieces[rng.usize(..kinds)]).copied().collect();
            whole = whole.concat(&[Value::text(&more)], Growth::Likely).unwrap();
            let start = rng.usize(..=whole.len());
            let view = whole.slice(start..rng.usize(start..=whole.len()), TextOrigin::Program);
            let offset = |chars: usize| Charset::Utf8.offset(view.bytes(), chars);
            for _ in 0..8 {
                let (skip, take) = (rng.usize(..view.len() + 2), rng.usize(..60));
                assert_eq!(view.char_count(), Charset::Utf8.chars(view.bytes()).count());
                assert_eq!(view.char_range(skip, take), offset(skip)..offset(skip + take));
            }
        }
    }
}

#[test]
fn every_character_changes_case_as_its_definition_says() {
    let mut caser = CaseMapper::default();
    let all: Vec<u32> = (0..0x2_0000).filter(|&code| char::from_u32(code).is_some()).collect();
    for group in all.chunks(7) {
        let text =
            |map: &dyn Fn(u32) -> u32| -> String { group.iter().filter_map(|&c| char::from_u32(map(c))).collect() };
        let original = Value::text(text(&|c| c).as_bytes());
        assert_eq!(
            lossy(caser.convert(&original, Case::Upper, Charset::Utf8).bytes()),
            text(&|c| Charset::Utf8.to_upper(c))
        );
        assert_eq!(
            lossy(caser.convert(&original, Case::Lower, Charset::Utf8).bytes()),
            text(&|c| Charset::Utf8.to_lower(c))
        );
    }
}

#[test]
fn caching_a_number_changes_nothing_else() {
    let (mut rng, converter) = (Rng::with_seed(7), Converter::new(Charset::Bytes));
    let mut cached = 0;
    for _ in 0..100_000 {
        let mut text: String = (0..rng.usize(..22)).map(|_| char::from(b"00123456789"[rng.usize(..11)])).collect();
        text.insert_str(rng.usize(..=text.len()), rng.choice(["", ".", ".", "e"]).unwrap());
        text.insert_str(0, rng.choice(["", "", "-", "+"]).unwrap());
        let plain = Value::input(text.as_bytes());
        let mut value = plain.clone();
        converter.cache_number(&mut value);
        cached += usize::from(value.decimals().is_some() || value.cached_number().is_some());
        assert_eq!(converter.numeric(&value).map(f64::to_bits), converter.numeric(&plain).map(f64::to_bits), "{text}");
        assert_eq!(lossy(converter.text(&value).bytes()), text);
        assert_eq!(lossy(converter.key(&value).to_text().bytes()), text);
        let mut array = Array::default();
        array.set(&converter.key(&value), Value::EMPTY);
        assert!(array.get(&converter.key(&plain)).is_some(), "{text}");
        let longer = converter.text(&value).concat(&[Value::text(b"1")], Growth::Likely).unwrap();
        assert_eq!(converter.number(&longer), converter.number(&Value::text(format!("{text}1").as_bytes())));
    }
    assert!(cached > 30_000);
}

#[test]
fn a_loop_visits_the_keys_that_it_began_with() {
    let mut rng = Rng::with_seed(8);
    let converter = Converter::new(Charset::Bytes);
    let shown = |key: &Value| lossy(converter.text(key).bytes()).into_owned();
    for round in 0..150 {
        let spread = [20, 200, 100_000][round % 3];
        let forms = &["#", "#", "-#", "k#"][..1 + round / 3 % 4];
        let mut array = Array::default();
        // For each active loop: the keys that it must visit, and the keys that it has received.
        let mut loops: Vec<(Vec<String>, Vec<Value>)> = Vec::new();
        for step in 0..2500 {
            let key = Key::named(&rng.choice(forms).unwrap().replace('#', &rng.usize(..spread).to_string()));
            let is_growing = step / 400 % 2 == 0;
            let progress = match rng.u16(..1000) {
                0 => {
                    array.clear();
                    IterationStatus::Unfinished
                }
                1..25 if loops.len() < 3 + round % 7 => {
                    loops.push((array.iter().map(|(key, _)| shown(&key.to_text())).collect(), Vec::new()));
                    array.begin_iteration(&mut loops.last_mut().unwrap().1)
                }
                25..60 if !loops.is_empty() => array.continue_iteration(&mut loops.last_mut().unwrap().1),
                60..64 if loops.pop().is_some() => {
                    array.end_iteration();
                    IterationStatus::Unfinished
                }
                chance => {
                    let victim = array.iter().nth(rng.usize(..=array.len())).map(|(key, _)| key);
                    match victim {
                        Some(victim) if (chance < 250) == is_growing => array.remove(&victim),
                        _ => array.set(&key, Value::EMPTY),
                    }
                    IterationStatus::Unfinished
                }
            };
            if progress == IterationStatus::Finished
                && let Some((expected, given)) = loops.pop()
            {
                assert_eq!(given.iter().map(shown).collect::<Vec<_>>(), expected);
            }
        }
    }
}

#[test]
fn deeply_nested_loops_that_delete_take_linear_time() {
    // With work for every active loop on each deletion, this depth needs billions of steps and tens of gigabytes.
    const DEPTH: usize = 50_000;
    let converter = Converter::new(Charset::Bytes);
    for form in ["#", "#000000", "k#"] {
        let name = |number: usize| form.replace('#', &(number + 1).to_string());
        let mut array = Array::default();
        for number in 0..DEPTH {
            array.set(&Key::named(&name(number)), Value::EMPTY);
        }
        let mut outermost = Vec::new();
        assert!(array.begin_iteration(&mut outermost) == IterationStatus::Unfinished);
        let mut open = 0;
        for number in 0..DEPTH {
            let mut keys = Vec::new();
            open += usize::from(array.begin_iteration(&mut keys) == IterationStatus::Unfinished);
            assert_eq!(lossy(converter.text(&keys[0]).bytes()), name(number));
            array.remove(&converter.key(&keys[0]));
        }
        for _ in 0..open {
            array.end_iteration();
        }
        while array.continue_iteration(&mut outermost) == IterationStatus::Unfinished {}
        let visited = outermost.iter().map(|key| lossy(converter.text(key).bytes()).into_owned());
        assert!(visited.eq((0..DEPTH).map(name)));
    }
}

/// What each conversion must make of one value.
#[derive(Debug, PartialEq)]
struct Conversions {
    number: f64,
    text: String,
    truth: bool,
    /// Whether the value compares as a number.
    is_numeric: bool,
}

/// The conversions test tags rather than match on `Kind`, so the compiler cannot point a new kind at them. This match
/// does: give the new kind an arm, and a sample in the list.
#[test]
fn each_kind_converts_as_specified() {
    let converter = Converter::new(Charset::Bytes);
    let big = BigNumber::parse(b"18446744073709551616", NumberSyntax::Decimal, Precision::default());
    let mut samples = vec![Value::number(0.5), Value::parsed(1.5, 2), Value::big(big), Value::boolean(true)];
    samples.extend([Value::index(0), Value::UNASSIGNED, Value::UNTYPED]);
    for origin in [TextOrigin::Program, TextOrigin::Regex, TextOrigin::Input, TextOrigin::Quoted] {
        samples.push(Value::copied(b"0.0", origin));
    }
    for value in samples {
        let (number, text, truth, is_numeric) = match value.kind() {
            Kind::Number => (0.5, "0.5", true, true),
            Kind::Parsed => (1.5, "1.50", true, true),
            Kind::Big => (2f64.powi(64), "18446744073709551616", true, true),
            Kind::Boolean => (1.0, "1", true, true),
            Kind::Index => (0.0, "0", true, true),
            Kind::Unassigned | Kind::Untyped => (0.0, "", false, true),
            Kind::Text(TextOrigin::Program | TextOrigin::Regex) => (0.0, "0.0", true, false),
            Kind::Text(TextOrigin::Input | TextOrigin::Quoted) => (0.0, "0.0", false, true),
            Kind::Array => unreachable!("an array is not a scalar, and has no conversions"),
        };
        let actual = Conversions {
            number: converter.number(&value),
            text: lossy(converter.text(&value).bytes()).into(),
            truth: converter.truth(&value),
            is_numeric: converter.numeric(&value).is_some(),
        };
        assert_eq!(actual, Conversions { number, text: text.into(), truth, is_numeric }, "{:?}", value.kind());

        let mut written = Vec::new();
        converter.write(&value, &mut written);
        assert_eq!(lossy(&written), text);
        assert_eq!(lossy(converter.key(&value).to_text().bytes()), text);
    }
}
