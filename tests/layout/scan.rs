//! Collects the paths that one source file mentions, and the names that it defines or imports.
//!
//! Items under `#[cfg(test)]` are skipped: a unit test may use any part of the crate.

use std::collections::{BTreeMap, BTreeSet};

use crate::tokens::{is_word, tokenize};

/// The segments of a Rust path. For a module they start at the crate's root, which is the empty path.
pub type Segments = Vec<String>;

/// The keywords that are followed by the name of a new item.
const ITEM_KEYWORDS: [&str; 8] = ["const", "enum", "fn", "static", "struct", "trait", "type", "union"];

/// What [`scan`] finds in a file. Paths are relative to the file's module.
#[derive(Default)]
pub struct SourceFile {
    /// Every path, whether in a `use` declaration or inline.
    pub paths: Vec<Segments>,
    /// The path behind each name that a `use` declaration binds.
    pub imports: BTreeMap<String, Segments>,
    /// The `path` of each `use path::*`.
    pub globs: Vec<Segments>,
    pub items: BTreeSet<String>,
    /// The names in `#[cfg(test)] mod name;`.
    pub test_modules: Vec<String>,
}

pub fn scan(source: &str) -> SourceFile {
    let tokens = tokenize(source);
    let mut scanner = Scanner { rest: &tokens, inline_depth: 0, file: SourceFile::default() };
    scanner.block();
    scanner.file
}

struct Scanner<'a> {
    rest: &'a [&'a str],
    /// The number of `mod name { ... }` blocks around the current token.
    inline_depth: usize,
    file: SourceFile,
}

impl Scanner<'_> {
    fn skip(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    /// Scans past the `}` that closes the current block, or to the end of the file.
    fn block(&mut self) {
        loop {
            match self.rest {
                [] => return,
                ["}", ..] => return self.skip(1),
                ["{", ..] => {
                    self.skip(1);
                    self.block();
                }
                ["mod", _, "{", ..] => {
                    self.skip(3);
                    self.inline_depth += 1;
                    self.block();
                    self.inline_depth -= 1;
                }
                ["#", "[", "cfg", "(", "test", ")", "]", ..] => self.skip_test_item(),
                ["#", "[", "cfg", "(", "all", "(", "test", ",", ..] => self.skip_test_item(),
                // The path in `pub(in path)` limits visibility, and imports nothing.
                ["pub", "(", "in", ..] => {
                    self.skip(3);
                    self.segments();
                }
                ["use", ..] => {
                    self.skip(1);
                    self.use_tree(&[]);
                }
                [keyword, name, ..] if ITEM_KEYWORDS.contains(keyword) => {
                    self.file.items.insert(name.to_string());
                    self.skip(1);
                }
                [first, "::", ..] if is_word(first) => {
                    let path = self.segments();
                    self.file.paths.push(self.relative_to_file(path));
                }
                _ => self.skip(1),
            }
        }
    }

    /// Reads `a::b::c`, and a `::` after it.
    fn segments(&mut self) -> Segments {
        let mut path = Segments::new();
        while is_word(self.rest[0]) {
            path.push(self.rest[0].into());
            self.skip(1);
            if self.rest[0] != "::" {
                break;
            }
            self.skip(1);
        }
        path
    }

    /// Reads what follows `use`, or one element between its braces.
    fn use_tree(&mut self, prefix: &[String]) {
        if self.rest[0] == "::" {
            self.skip(1);
        }
        let mut path = [prefix, &self.segments()].concat();
        if self.rest[0] == "{" {
            self.skip(1);
            while self.rest[0] != "}" {
                self.use_tree(&path);
                if self.rest[0] == "," {
                    self.skip(1);
                }
            }
            return self.skip(1);
        }

        path.pop_if(|last| last == "self");
        // The bound `use<'a>` has no path.
        let Some(mut name) = path.last().cloned() else { return };
        let path = self.relative_to_file(path);
        self.file.paths.push(path.clone());
        if self.rest[0] == "*" {
            self.file.globs.push(path);
            return self.skip(1);
        }
        if let ["as", alias, ..] = self.rest {
            name = alias.to_string();
            self.skip(2);
        }
        self.file.imports.entry(name).or_insert(path);
    }

    /// Drops each leading `super` that only leaves an inline module.
    fn relative_to_file(&self, mut path: Segments) -> Segments {
        let supers = path.iter().take_while(|segment| *segment == "super").count();
        path.drain(..supers.min(self.inline_depth));
        path
    }

    /// Skips an attribute and the item, statement or field that it is on.
    fn skip_test_item(&mut self) {
        // Only a field, a variant or an arm ends at a comma. An item can have one among its generic parameters.
        let mut ends_at_comma = true;
        let mut depth = 0;
        loop {
            match (self.rest, depth) {
                ([], _) | (["}" | ")", ..], 0) => return,
                ([";", ..], 0) | (["}", ..], 1) => return self.skip(1),
                ([",", ..], 0) if ends_at_comma => return self.skip(1),
                (["mod", name, ";", ..], 0) => self.file.test_modules.push(name.to_string()),
                (["{" | "(" | "[", ..], _) => depth += 1,
                (["}" | ")" | "]", ..], _) => depth -= 1,
                ([word, ..], 0) if *word == "impl" || ITEM_KEYWORDS.contains(word) => ends_at_comma = false,
                _ => {}
            }
            self.skip(1);
        }
    }
}
