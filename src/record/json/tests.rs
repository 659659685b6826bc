//! Compares reading and assigning with `serde_json`.

use super::text::write_string;
use super::{Document, NodeId, Tree, find};
use crate::value::Value;
use fastrand::Rng;
use serde_json::Value as Json;

fn text(rng: &mut Rng) -> String {
    const PIECES: [&str; 12] =
        ["a", "b", "é", "😀", "\"", "\\", "\n", "\u{1}", "/", "{", "12", "a long run of plain text"];
    (0..rng.usize(..5)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

/// A string with some characters escaped that need not be.
fn spelt(text: &str, rng: &mut Rng) -> String {
    let spell = |char: char| match rng.usize(..8) {
        0 => char.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect(),
        _ => Json::from(char.to_string()).to_string()[1..].strip_suffix('"').unwrap().to_string(),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

fn object(rng: &mut Rng, depth: usize) -> String {
    let count = rng.usize(..5);
    let member = |_| format!("{}{}:{}", spelt(&text(rng), rng), ["", " "][rng.usize(..2)], value(rng, depth));
    format!("{{{}}}", (0..count).map(member).collect::<Vec<_>>().join(","))
}

fn value(rng: &mut Rng, depth: usize) -> String {
    const WORDS: [&str; 10] =
        ["true", "false", "null", "0", "-0", "1.50", "-2e+10", "12345678901234567890123", "{}", "[ ]"];
    let value = match rng.usize(..if depth < 3 { 6 } else { 4 }) {
        0 | 1 => spelt(&text(rng), rng),
        2 | 3 => WORDS[rng.usize(..WORDS.len())].into(),
        4 => object(rng, depth + 1),
        _ => format!("[{}]", (0..rng.usize(..4)).map(|_| value(rng, depth + 1)).collect::<Vec<_>>().join(",")),
    };
    format!("{}{value}{}", ["", "", " ", "\t"][rng.usize(..4)], ["", "", " "][rng.usize(..3)])
}

/// Each value below the root, by its name and by its pointer.
fn places(json: &Json, name: &str, pointer: &str, out: &mut Vec<(String, String)>) {
    let children: Vec<(String, &Json)> = match json {
        Json::Object(members) => members.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Json::Array(elements) => elements.iter().enumerate().map(|(at, value)| (at.to_string(), value)).collect(),
        _ => Vec::new(),
    };
    for (key, child) in children {
        let (name, pointer) = (format!("{name}{key}"), format!("{pointer}/{}", key.replace('/', "~1")));
        places(child, &format!("{name}."), &pointer, out);
        out.push((name, pointer));
    }
}

fn each_place(seed: u64, mut check: impl FnMut(&Document, &str, &Json, &str, &str, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    let mut document = Document::default();
    for _ in 0..500 {
        let line = object(&mut rng, 0);
        let json: Json = serde_json::from_str(&line).unwrap();
        document.read_object(line.as_bytes()).unwrap();
        let mut all = Vec::new();
        places(&json, "", "", &mut all);
        all.iter().for_each(|(name, pointer)| check(&document, &line, &json, name, pointer, &mut rng));
    }
}

#[test]
fn each_member_reads_as_serde_json_reads_it() {
    each_place(1, |document, line, json, name, pointer, _| {
        let node = document.node(find(document, line.as_bytes(), name.as_bytes()).expect(line));
        let expected = json.pointer(pointer).unwrap();
        assert_eq!(&serde_json::from_str::<Json>(&line[node.span()]).unwrap(), expected, "{line} {name}");
        if let Json::String(expected) = expected {
            assert_eq!(node.value(&Value::input(line.as_bytes()), 0).bytes(), expected.as_bytes());
        }
    });
}

fn rendered(tree: &Tree) -> Vec<u8> {
    let mut line = Vec::new();
    tree.render(&mut line);
    line
}

#[test]
fn a_tree_finds_what_a_document_finds_and_changes_no_byte() {
    each_place(4, |document, line, _, name, _, _| {
        let mut tree = Tree::default();
        tree.load(document, line.as_bytes());
        let in_document = document.node(find(document, line.as_bytes(), name.as_bytes()).unwrap());
        let in_tree = tree.find(name.as_bytes()).expect(line);
        assert_eq!(tree.value(in_tree).bytes(), in_document.value(&Value::input(line.as_bytes()), 0).bytes());
        assert_eq!(rendered(&tree), line.as_bytes());
    });
}

#[test]
fn many_edits_of_one_tree_equal_edits_that_each_parse_the_line_again() {
    let mut rng = Rng::with_seed(5);
    let (mut document, mut kept, mut fresh) = (Document::default(), Tree::default(), Tree::default());
    for round in 0..60 {
        let mut line = object(&mut rng, 0).into_bytes();
        document.read_object(&line).unwrap();
        kept.load(&document, &line);
        // Many keys make an object hash them, and long values make the tree compact its buffer.
        let (keys, padding) = if round % 10 == 0 { (60, 2000) } else { (3, 0) };
        for _ in 0..100 {
            let path: Vec<String> = (0..rng.usize(1..4)).map(|_| rng.usize(..keys).to_string()).collect();
            let path = path.join(".");
            let json = match rng.usize(..4) {
                0 => format!("\"{}\"", "x".repeat(padding)),
                _ => value(&mut rng, 2).trim().to_owned(),
            };
            kept.assign(path.as_bytes(), json.as_bytes()).unwrap();
            document.read_object(&line).unwrap();
            fresh.load(&document, &line);
            fresh.assign(path.as_bytes(), json.as_bytes()).unwrap();
            line = rendered(&fresh);
            assert_eq!(rendered(&kept), line, "after assigning {path}");
        }
    }
}

#[test]
fn an_assignment_changes_or_adds_one_member() {
    each_place(2, |document, line, json, name, pointer, rng| {
        let new = text(rng);
        let mut written = Vec::new();
        write_string(new.as_bytes(), &mut written);
        let after = |name: &str| -> Json {
            let mut tree = Tree::default();
            tree.load(document, line.as_bytes());
            tree.assign(name.as_bytes(), &written).unwrap();
            serde_json::from_slice(&rendered(&tree)).unwrap()
        };
        let mut expected = json.clone();
        *expected.pointer_mut(pointer).unwrap() = new.clone().into();
        assert_eq!(after(name), expected, "{line} {name}");

        let mut expected = json.clone();
        if let container @ (Json::Object(_) | Json::Null) = expected.pointer_mut(pointer).unwrap() {
            container["x"]["y"] = new.into();
            assert_eq!(after(&format!("{name}.x.y")), expected, "{line} {name}");
        }
    });
}

#[test]
fn a_damaged_text_is_taken_only_if_serde_json_takes_it() {
    let mut rng = Rng::with_seed(3);
    let mut document = Document::default();
    for _ in 0..20_000 {
        let mut line: Vec<char> = value(&mut rng, 1).chars().collect();
        let at = rng.usize(..line.len());
        let end = [at, at + 1, line.len()][rng.usize(..3)];
        line.splice(at..end, rng.choice(b"\"\\{}[],:0-.eu \t\0x").filter(|_| rng.bool()).map(|&byte| char::from(byte)));
        let line: String = line.into_iter().collect();
        if line.contains("\\x") {
            continue;
        }
        let is_valid = serde_json::from_str::<&serde_json::value::RawValue>(&line).is_ok();
        assert_eq!(document.read(line.as_bytes()).is_ok(), is_valid, "{line}");
        assert!(is_valid || document.children(NodeId::ROOT).count() == 0);
    }
}
