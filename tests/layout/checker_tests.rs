//! Tests of the checker itself, on made-up source trees.

use crate::graph::ImportGraph;
use crate::rules;

/// The files that `vm/a.rs` imports if its text is `source`, in a small fixed tree.
fn imported_by(source: &str) -> Vec<String> {
    let graph = ImportGraph::new(&[
        ("lib.rs", "pub use io::Buffer;"),
        ("io/mod.rs", "pub use buffer::Buffer; pub use codec::*; pub struct Own;"),
        ("io/buffer.rs", "pub struct Buffer;"),
        ("io/codec.rs", "pub fn decode() {}"),
        ("vm/mod.rs", ""),
        ("vm/a.rs", source),
        ("vm/b.rs", ""),
    ]);
    graph.edges().filter(|(from, _)| *from == "vm/a.rs").map(|(_, to)| to.to_owned()).collect()
}

#[test]
fn nested_braces_are_expanded() {
    let source = "use crate::{io::{buffer::{self, Buffer as B}, codec::*,}, vm::b::B};";
    assert_eq!(imported_by(source), ["io/buffer.rs", "io/codec.rs", "vm/b.rs"]);
}

#[test]
fn inline_paths_are_imports() {
    assert_eq!(imported_by("fn f() { crate::io::codec::decode::<u8>(); }"), ["io/codec.rs"]);
    assert_eq!(imported_by("struct S(Vec<super::b::B>);"), ["vm/b.rs"]);
    assert_eq!(imported_by("macro_rules! m { () => { $crate::io::Own } }"), ["io/mod.rs"]);
    assert_eq!(imported_by("fn f() { use super::super::io::Own; }"), ["io/mod.rs"]);
}

#[test]
fn reexports_lead_to_the_defining_file() {
    assert_eq!(imported_by("use crate::Buffer;"), ["io/buffer.rs"]);
    assert_eq!(imported_by("use crate::io::decode;"), ["io/codec.rs"]);
    assert_eq!(imported_by("use crate::io as files; type T = files::Buffer;"), ["io/buffer.rs", "io/mod.rs"]);
}

#[test]
fn super_in_an_inline_module_is_the_file_itself() {
    assert!(imported_by("mod inner { use super::Item; }").is_empty());
    assert_eq!(imported_by("mod inner { use super::super::b::B; } use super::Item;"), ["vm/b.rs", "vm/mod.rs"]);
}

#[test]
fn comments_literals_visibility_and_other_crates_are_no_imports() {
    let source = r##"
        use std::io::{self, Read}; use memchr::memchr;
        /// [`crate::io::Own`]
        /* /* nested */ crate::io::Own */
        pub(in crate::vm) fn f<'a>(x: &'a u8) -> impl Sized + use<'a> {
            ('"', "\" crate::io::Own", r#"" crate::io::Own"#, b'}', '\'', io::stdin(), super::b::B)
        }"##;
    assert_eq!(imported_by(source), ["vm/b.rs"]);
}

#[test]
fn test_code_is_skipped_and_the_code_after_it_is_not() {
    let source = "
        #[cfg(test)] use crate::io::{Own};
        #[cfg(test)] fn helper<A, B>(a: [A; 2]) { crate::io::decode() }
        #[cfg(test)] mod tests { use crate::Buffer; }
        struct S { #[cfg(test)] own: crate::io::Own, b: super::b::B }";
    assert_eq!(imported_by(source), ["vm/b.rs"]);

    let graph = ImportGraph::new(&[("io/mod.rs", "#[cfg(test)] mod checks;"), ("io/checks.rs", "use super::X;")]);
    assert_eq!(graph.edges().count(), 0);
}

#[test]
fn a_long_cycle_is_reported_once() {
    let graph = ImportGraph::new(&[
        ("vm/a.rs", "use super::b::B;"),
        ("vm/b.rs", "fn f() { crate::vm::c::g() }"),
        ("vm/c.rs", "use crate::{vm::{d::D}};"),
        ("vm/d.rs", "type T = super::a::A;"),
        ("vm/e.rs", "use super::a::A;"),
        ("vm/mod.rs", ""),
    ]);
    let expected = "vm/a.rs imports vm/b.rs (super::b::B)
  and vm/b.rs imports vm/c.rs (crate::vm::c::g)
  and vm/c.rs imports vm/d.rs (crate::vm::d::D)
  and vm/d.rs imports vm/a.rs (super::a::A)";
    assert_eq!(rules::import_cycles(&graph), [expected]);
}

#[test]
fn a_parent_that_calls_its_child_can_close_a_cycle() {
    let graph = ImportGraph::new(&[("vm/mod.rs", "struct Vm; fn f() { a::g() }"), ("vm/a.rs", "use super::Vm;")]);
    assert_eq!(Vec::from_iter(graph.cycles()), [["vm/a.rs", "vm/mod.rs"]]);
}

#[test]
fn siblings_that_import_through_their_parent_are_no_cycle() {
    let graph = ImportGraph::new(&[
        ("vm/mod.rs", "pub use a::A; pub use b::B; pub use c::C;"),
        ("vm/a.rs", "use super::{B, C};"),
        ("vm/b.rs", "use super::C;"),
        ("vm/c.rs", ""),
    ]);
    assert!(graph.cycles().is_empty());
}

#[test]
fn imports_go_down_and_never_sideways_or_up() {
    let graph = ImportGraph::new(&[
        ("api/mod.rs", "use crate::{cli::Options, vm::Vm};"),
        ("cli/mod.rs", "use crate::api::Run;"),
        ("sys/mod.rs", "use crate::vm::Vm;"),
        ("vm/mod.rs", "use crate::sys::Pipe;"),
    ]);
    let expected = [
        "api/mod.rs imports cli/mod.rs (crate::cli::Options)",
        "cli/mod.rs imports api/mod.rs (crate::api::Run)",
        "sys/mod.rs imports vm/mod.rs (crate::vm::Vm)",
    ];
    assert_eq!(rules::imports_against_layers(&graph), expected);
}

#[test]
fn a_folder_without_a_layer_is_reported() {
    let graph = ImportGraph::new(&[("lib.rs", ""), ("vm/mod.rs", ""), ("util/mod.rs", ""), ("util/a.rs", "")]);
    assert_eq!(rules::unlisted_folders(&graph), ["util is missing from LAYERS"]);
}

#[test]
fn the_vm_may_not_read_the_ast() {
    let import = "use crate::syntax::ast::Expr;";
    let graph = ImportGraph::new(&[
        ("syntax/mod.rs", ""),
        ("syntax/ast.rs", ""),
        ("compile/mod.rs", import),
        ("vm/mod.rs", import),
    ]);
    assert_eq!(rules::stray_ast_readers(&graph), ["vm/mod.rs imports syntax/ast.rs (crate::syntax::ast::Expr)"]);
}
