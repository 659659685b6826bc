//! The rules of docs/architecture.md on what may import what.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A folder imports only from those after it.
const LAYERS: [&str; 17] = [
    "api", "cli", "tools", "parallel", "vm", "jit", "runtime", "compile", "analysis", "bytecode", "syntax", "input",
    "io", "record", "regex", "value", "simd",
];

type Module = Vec<String>;

/// Each file's module, and the paths that it imports. Tests are left out.
fn read(folder: &Path, module: &Module, files: &mut BTreeMap<Module, Vec<Module>>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" { module.clone() } else { [&module[..], std::slice::from_ref(&name)].concat() };
        if name == "tests" {
            continue;
        } else if path.is_dir() {
            read(&path, &own, files);
        } else {
            let text = fs::read_to_string(&path).unwrap();
            let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            files.insert(own.clone(), imports(text).iter().map(|path| absolute(path, &own)).collect());
        }
    }
}

/// The paths in `use` statements, with their braces written out.
fn imports(text: &str) -> Vec<String> {
    let statements = text.split(';').filter_map(|statement| {
        let start = ["\nuse ", "\npub use ", "\npub(crate) use "].iter().find_map(|word| statement.split_once(word))?;
        Some(start.1.split_whitespace().collect::<String>())
    });
    let expand = |statement: String| match statement.split_once('{') {
        Some((prefix, names)) => {
            names.split([',', '}']).filter(|name| !name.is_empty()).map(|name| format!("{prefix}{name}")).collect()
        }
        None => vec![statement],
    };
    statements.flat_map(expand).collect()
}

fn absolute(path: &str, from: &Module) -> Module {
    path.split("::").fold(from.clone(), |mut module, name| {
        match name {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ => module.push(name.into()),
        }
        module
    })
}

/// The file that defines what a path names, following re-exports.
fn definer(path: &Module, files: &BTreeMap<Module, Vec<Module>>) -> Option<Module> {
    let file = (1..=path.len()).rev().map(|len| path[..len].to_vec()).find(|file| files.contains_key(file))?;
    let name = path.get(file.len());
    let export =
        files[&file].iter().find(|import| import.starts_with(&file) && import.last() == name && *import != path);
    export.and_then(|export| definer(export, files)).or(Some(file))
}

fn import_graph() -> BTreeSet<(Module, Module)> {
    let mut files = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut files);
    let edges = files.iter().flat_map(|(file, paths)| paths.iter().map(move |path| (file, path)));
    let graph: BTreeSet<_> = edges.filter_map(|(file, path)| Some((file.clone(), definer(path, &files)?))).collect();
    assert!(graph.len() > 300);
    graph.into_iter().filter(|(from, to)| from != to).collect()
}

#[test]
fn folders_import_only_from_those_below() {
    let layer = |module: &Module| LAYERS.iter().position(|name| *name == module[0]);
    let upwards: Vec<_> = import_graph().into_iter().filter(|(from, to)| layer(to) < layer(from)).collect();
    assert_eq!(upwards, []);
}

#[test]
fn only_the_compiler_and_the_tools_read_the_tree() {
    let is_allowed = |from: &Module| matches!(&from[0][..], "syntax" | "compile" | "tools" | "cli");
    let readers: Vec<_> =
        import_graph().into_iter().filter(|(from, to)| *to == ["syntax", "ast"] && !is_allowed(from)).collect();
    assert_eq!(readers, []);
}

#[test]
fn no_two_files_import_each_other() {
    let graph = import_graph();
    let pairs: Vec<_> =
        graph.iter().filter(|(from, to)| from < to && graph.contains(&(to.clone(), from.clone()))).collect();
    assert!(pairs.is_empty(), "{pairs:?}");
}
