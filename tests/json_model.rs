//! Applies random edits to random JSON through the public API, and compares the result with a model on `serde_json`.

use fastrand::Rng;
use rawk::{Compiler, Format};
use serde_json::{Map, Value as Json, json};

const KEYS: [&str; 7] = ["a", "b", "c", "2", "1", "é", "q\"t"];

fn random_object(rng: &mut Rng, depth: usize) -> Json {
    let mut members = Map::new();
    // A wide object finds its keys by hashing.
    if rng.usize(..12) == 0 {
        members.extend((0..34).map(|number| (format!("w{number}"), json!(number))));
    }
    for _ in 0..rng.usize(..5) {
        members.insert(KEYS[rng.usize(..KEYS.len())].into(), random_value(rng, depth));
    }
    members.into()
}

fn random_value(rng: &mut Rng, depth: usize) -> Json {
    match rng.usize(..if depth < 3 { 7 } else { 4 }) {
        0 => json!(rng.i32(-9..100)),
        1 => json!(["", "12", "x\ny", "[1]", "{}", "true"][rng.usize(..6)]),
        2 => json!(rng.bool()),
        3 => [json!(null), json!(0.25), json!([]), json!({})][rng.usize(..4)].clone(),
        4 => (0..rng.usize(..4)).map(|_| random_value(rng, depth + 1)).collect(),
        _ => random_object(rng, depth + 1),
    }
}

/// A value in the model: its name in awk, and the JSON pointer of its parent with its key there.
struct Member {
    name: String,
    parent: String,
    key: String,
}

impl Member {
    fn pointer(&self) -> String {
        format!("{}/{}", self.parent, self.key)
    }
}

/// Chooses a path from the root. It may end in a key that its object lacks, or in the position after an array's last.
fn random_member(root: &Json, rng: &mut Rng) -> Member {
    let (mut prefix, mut parent) = (String::new(), String::new());
    loop {
        let (key, spelling) = match root.pointer(&parent).unwrap() {
            Json::Array(elements) => {
                let index = rng.usize(..=elements.len());
                let from_end = index as isize - elements.len() as isize;
                (index.to_string(), if from_end < 0 && rng.bool() { from_end.to_string() } else { index.to_string() })
            }
            _ => {
                let key = KEYS[rng.usize(..KEYS.len())];
                (key.into(), key.into())
            }
        };
        let member = Member { name: format!("{prefix}{spelling}"), parent, key };
        if !matches!(root.pointer(&member.pointer()), Some(Json::Array(_) | Json::Object(_))) || rng.usize(..3) == 0 {
            return member;
        }
        prefix = format!("{}.", member.name);
        parent = member.pointer();
    }
}

fn set(root: &mut Json, member: &Member, value: Json) {
    match root.pointer_mut(&member.parent).unwrap() {
        Json::Array(elements) => match elements.get_mut(member.key.parse::<usize>().unwrap()) {
            Some(element) => *element = value,
            None => elements.push(value),
        },
        object => object[&member.key] = value,
    }
}

fn delete(root: &mut Json, member: &Member) {
    if root.pointer(&member.pointer()).is_none() {
        return;
    }
    match root.pointer_mut(&member.parent).unwrap() {
        Json::Array(elements) => drop(elements.remove(member.key.parse().unwrap())),
        object => drop(object.as_object_mut().unwrap().shift_remove(&member.key)),
    }
}

/// Returns whether the member was renamed.
fn rename(root: &mut Json, old: &Member, new: &Member) -> bool {
    let Some(value) = root.pointer(&old.pointer()).cloned() else { return false };
    if root.pointer(&old.parent).unwrap().is_array() {
        return false;
    }
    if root.pointer(&new.pointer()).is_some() {
        return old.pointer() == new.pointer();
    }
    if old.parent == new.parent {
        let object = root.pointer_mut(&old.parent).unwrap().as_object_mut().unwrap();
        let position = object.keys().position(|key| *key == old.key).unwrap();
        object.shift_remove(&old.key);
        object.shift_insert(position, new.key.clone(), value);
    } else {
        set(root, new, value);
        delete(root, old);
    }
    true
}

fn keys(value: &Json) -> Vec<String> {
    match value {
        Json::Array(elements) => (0..elements.len()).map(|index| index.to_string()).collect(),
        Json::Object(members) => members.keys().cloned().collect(),
        _ => Vec::new(),
    }
}

/// Applies one operation to the model, and returns the awk statement that does the same. What that prints goes to
/// `out`.
fn random_statement(root: &mut Json, stored: &mut Json, out: &mut String, rng: &mut Rng) -> String {
    let (member, other) = (random_member(root, rng), random_member(root, rng));
    let (name, other_name) = (json!(member.name), json!(other.name));
    let value = root.pointer(&member.pointer()).cloned().unwrap_or_default();
    match rng.usize(..8) {
        0 => {
            let constant = [json!(7), json!("[7]"), json!(true), json!(false)][rng.usize(..4)].clone();
            set(root, &member, constant.clone());
            format!("@{name} = {constant}")
        }
        // A missing member reads as `null`, and so `null` is not copied to one.
        1 | 2 if value.is_null() => String::new(),
        1 => {
            set(root, &other, value);
            format!("@{other_name} = @{name}")
        }
        2 => {
            *stored = value;
            format!("stored[1] = @{name}")
        }
        3 => {
            set(root, &member, stored.clone());
            format!("@{name} = stored[1]")
        }
        4 => {
            delete(root, &member);
            format!("delete @{name}")
        }
        5 if !other.pointer().starts_with(&format!("{}/", member.pointer())) => {
            *out += &format!("{}\n", u8::from(rename(root, &member, &other)));
            format!("print rename({name}, {other_name})")
        }
        6 => {
            let keys = keys(&value);
            *out += &format!("{0} {0} {1}\n{2}\n", keys.len(), u8::from(keys.contains(&"1".into())), keys.concat());
            format!(
                "print count(@{name}), count({}), (1 in @{name}); all = \"\"; for (k in @{name}) all = all k; print all",
                if value.is_string() { "0".into() } else { format!("copy = @{name}") }
            )
        }
        _ => {
            *out += &format!("{root}\n");
            ["print", "$0 = $0; print"][rng.usize(..2)].into()
        }
    }
}

fn run(source: &str, input: &str) -> String {
    let program = Compiler::new().format(Format::jsonl()).compile(source).unwrap();
    let mut output = Vec::new();
    program.run().input(input.as_bytes()).output(&mut output).execute().unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn random_edits_agree_with_the_model() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut root = random_object(&mut rng, 0);
        let line = format!("{root}\n");
        let (mut stored, mut expected) = (json!(0), String::new());
        let statements: Vec<String> =
            (0..25).map(|_| random_statement(&mut root, &mut stored, &mut expected, &mut rng)).collect();
        let source = format!("{{ stored[1] = 0\n{}\nprint }}", statements.join("\n"));
        assert_eq!(run(&source, &line), format!("{expected}{root}\n"), "seed {seed}: {line}{source}");
    }
}

#[test]
fn from_json_and_then_to_json_give_the_same_document() {
    let mut rng = Rng::with_seed(1);
    let lines: String = (0..500).map(|_| format!("{}\n", random_object(&mut rng, 0))).collect();
    for arguments in ["v", "v, 1"] {
        let source = format!("@load \"json\"\n{{ json::from_json($0, v); print json::to_json({arguments}) }}");
        for (actual, expected) in run(&source, &lines).split('\n').zip(lines.split('\n')) {
            assert_eq!(actual, expected);
        }
    }
}

#[test]
fn a_function_of_the_host_comes_before_one_of_the_library() {
    let compiler = Compiler::new().function("count", |_| Ok(rawk::Datum::Number(7.0)));
    assert_eq!(compiler.compile("BEGIN { exit count(1) }").unwrap().run().execute().unwrap(), 7);
}
