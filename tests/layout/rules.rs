//! The rules on what may import what. Each function returns one message for each violation.

use std::collections::BTreeSet;

use crate::graph::ImportGraph;

/// The folders of `src/`, from top to bottom. A folder imports only from later layers, so two folders in one layer do
/// not import each other.
const LAYERS: &[&[&str]] = &[
    &["api", "cli"],
    &["tools"],
    &["parallel"],
    &["vm"],
    &["jit"],
    &["runtime"],
    &["compile"],
    &["analysis"],
    &["bytecode"],
    &["syntax"],
    &["input"],
    &["config"],
    &["io"],
    &["record"],
    &["regex"],
    &["value"],
    &["simd"],
    &["sys"],
];

/// The files that are above every layer.
const ENTRY_POINTS: [&str; 3] = ["lib", "main", "fuzzing"];

/// The folders that may import the AST. The others work on bytecode.
const AST_READERS: [&str; 4] = ["syntax", "compile", "tools", "cli"];

/// The folder of `src/` that holds `file`. A file directly in `src/` counts as a folder of its own.
fn folder_of(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap()
}

/// The number of layers above `folder`, or `None` if it is not listed.
fn depth_of(folder: &str) -> Option<usize> {
    if ENTRY_POINTS.contains(&folder) {
        return Some(0);
    }
    Some(1 + LAYERS.iter().position(|layer| layer.contains(&folder))?)
}

pub fn unlisted_folders(graph: &ImportGraph) -> Vec<String> {
    let unlisted: BTreeSet<&str> = graph.files().map(folder_of).filter(|folder| depth_of(folder).is_none()).collect();
    unlisted.iter().map(|folder| format!("{folder} is missing from LAYERS")).collect()
}

pub fn imports_against_layers(graph: &ImportGraph) -> Vec<String> {
    let mut violations = Vec::new();
    for (from, to) in graph.edges() {
        let (importer, imported) = (folder_of(from), folder_of(to));
        if let (Some(importer_depth), Some(imported_depth)) = (depth_of(importer), depth_of(imported))
            && importer != imported
            && imported_depth <= importer_depth
        {
            violations.push(graph.describe(from, to));
        }
    }
    violations
}

pub fn stray_ast_readers(graph: &ImportGraph) -> Vec<String> {
    let is_ast = |file: &str| file == "syntax/ast.rs" || file.starts_with("syntax/ast/");
    let strays = graph.edges().filter(|(from, to)| is_ast(to) && !AST_READERS.contains(&folder_of(from)));
    strays.map(|(from, to)| graph.describe(from, to)).collect()
}

pub fn import_cycles(graph: &ImportGraph) -> Vec<String> {
    let mut violations = Vec::new();
    for cycle in graph.cycles() {
        let successors = cycle.iter().cycle().skip(1);
        let edges: Vec<String> = cycle.iter().zip(successors).map(|(from, to)| graph.describe(from, to)).collect();
        violations.push(edges.join("\n  and "));
    }
    violations
}
