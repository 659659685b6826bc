//! Checks `src/` against the rules of docs/architecture.md on what may import what.
//!
//! [`tokens`] and [`scan`] find the paths in a file, [`graph`] resolves them to files, and [`rules`] judges the graph.
//! [`checker_tests`] tries all four on made-up trees. A method call names no path, so it is not seen as an import.

mod checker_tests;
mod graph;
mod portability;
mod rules;
mod scan;
mod tokens;

use std::fs;
use std::path::{Path, PathBuf};

use graph::ImportGraph;

fn source_graph() -> ImportGraph {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut sources = Vec::new();
    let mut folders: Vec<PathBuf> = vec![root.clone()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension() == Some("rs".as_ref()) {
                let name = path.strip_prefix(&root).unwrap().to_str().unwrap().to_owned();
                sources.push((name, fs::read_to_string(&path).unwrap()));
            }
        }
    }
    let graph = ImportGraph::new(&sources);
    assert!(graph.edges().count() > 300, "the scanner has missed most imports");
    graph
}

#[track_caller]
fn assert_source_obeys(rule: fn(&ImportGraph) -> Vec<String>) {
    let violations = rule(&source_graph());
    assert!(violations.is_empty(), "\n{}\n", violations.join("\n"));
}

#[test]
fn every_folder_has_a_layer() {
    assert_source_obeys(rules::unlisted_folders);
}

#[test]
fn folders_import_only_from_lower_layers() {
    assert_source_obeys(rules::imports_against_layers);
}

#[test]
fn only_the_compiler_and_the_tools_read_the_ast() {
    assert_source_obeys(rules::stray_ast_readers);
}

#[test]
fn no_files_import_each_other_in_a_cycle() {
    assert_source_obeys(rules::import_cycles);
}
