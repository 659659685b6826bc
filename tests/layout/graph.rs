//! The graph of which file imports from which.
//!
//! Each path that a file mentions is resolved to the file that defines it. Re-exports are followed, so that a folder's
//! `mod.rs` neither hides a dependency nor creates one for the files that import through it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::scan::{Segments, SourceFile, scan};

/// For each file, the other files that it imports from, each with the first path that leads there.
/// Files are named relative to `src/`.
pub struct ImportGraph(BTreeMap<String, BTreeMap<String, String>>);

impl ImportGraph {
    /// Builds the graph from each file's name and text.
    pub fn new(sources: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let mut modules = BTreeMap::new();
        for (name, text) in sources {
            modules.insert(module_of(name.as_ref()), (name.as_ref().to_owned(), scan(text.as_ref())));
        }
        let mut test_modules = Vec::new();
        for (module, (_, file)) in &modules {
            test_modules.extend(file.test_modules.iter().map(|name| child_of(module, name)));
        }
        modules.retain(|module, _| !test_modules.iter().any(|test_module| module.starts_with(test_module)));

        let tree = ModuleTree(modules);
        let mut graph = BTreeMap::new();
        for (module, (name, file)) in &tree.0 {
            let mut imported = BTreeMap::new();
            for path in &file.paths {
                let definer = tree.resolve(module, path, 0).module;
                if let Some((definer_name, _)) = tree.0.get(&definer)
                    && definer != *module
                {
                    imported.entry(definer_name.clone()).or_insert(path.join("::"));
                }
            }
            graph.insert(name.clone(), imported);
        }
        ImportGraph(graph)
    }

    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Each pair of an importing file and an imported file.
    pub fn edges(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().flat_map(|(from, imported)| imported.keys().map(move |to| (from.as_str(), to.as_str())))
    }

    /// Describes an edge, with a path to search for in the importing file.
    pub fn describe(&self, from: &str, to: &str) -> String {
        format!("{from} imports {to} ({})", self.0[from][to])
    }

    /// The shortest cycle through each edge that is on one. A cycle is listed once, from its first file by name.
    pub fn cycles(&self) -> BTreeSet<Vec<&str>> {
        let mut cycles = BTreeSet::new();
        for (from, to) in self.edges() {
            if let Some(mut cycle) = self.shortest_route(to, from) {
                let first = (0..cycle.len()).min_by_key(|&index| cycle[index]).unwrap();
                cycle.rotate_left(first);
                cycles.insert(cycle);
            }
        }
        cycles
    }

    /// The files on a shortest chain of imports from `start` to `goal`, both included.
    fn shortest_route<'a>(&'a self, start: &'a str, goal: &str) -> Option<Vec<&'a str>> {
        let mut visited = BTreeSet::from([start]);
        let mut routes = VecDeque::from([vec![start]]);
        while let Some(route) = routes.pop_front() {
            let last = route[route.len() - 1];
            if last == goal {
                return Some(route);
            }
            for next in self.0[last].keys() {
                if visited.insert(next) {
                    routes.push_back([&route[..], &[next]].concat());
                }
            }
        }
        None
    }
}

fn module_of(file_name: &str) -> Segments {
    let mut module: Segments = file_name.trim_end_matches(".rs").split('/').map(String::from).collect();
    if file_name == "lib.rs" || file_name.ends_with("/mod.rs") {
        module.pop();
    }
    module
}

fn child_of(module: &[String], name: &str) -> Segments {
    [module, &[name.to_owned()]].concat()
}

/// The name and the contents of each module's file.
struct ModuleTree(BTreeMap<Segments, (String, SourceFile)>);

/// Where a path leads.
struct Resolution {
    module: Segments,
    /// True if the path names an item in `module`, and false if it names the module.
    is_item: bool,
}

impl ModuleTree {
    /// Ends the search at an import that seems to name itself, such as `use memchr::memchr`.
    const MAX_REEXPORTS: usize = 8;

    /// Resolves `path` as written in the module `from`, after `reexports` re-exports have been followed.
    /// A path into another crate counts as an item of the module that mentions it.
    fn resolve(&self, from: &[String], path: &[String], reexports: usize) -> Resolution {
        let mut module = from.to_vec();
        for segment in path {
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => module.truncate(module.len().saturating_sub(1)),
                "self" => {}
                name => match self.look_up(&module, name, reexports) {
                    Some(found) if found.is_item => return found,
                    Some(found) => module = found.module,
                    None => return Resolution { module, is_item: true },
                },
            }
        }
        Resolution { module, is_item: false }
    }

    /// Finds `name` among a module's children, imports, items and glob imports.
    fn look_up(&self, module: &[String], name: &str, reexports: usize) -> Option<Resolution> {
        let child = child_of(module, name);
        if self.0.contains_key(&child) {
            return Some(Resolution { module: child, is_item: false });
        }
        let (_, file) = self.0.get(module)?;
        if reexports == Self::MAX_REEXPORTS {
            return None;
        }
        if let Some(path) = file.imports.get(name) {
            return Some(self.resolve(module, path, reexports + 1));
        }
        if file.items.contains(name) {
            return Some(Resolution { module: module.to_vec(), is_item: true });
        }
        for glob in &file.globs {
            // Resolving the glob's own path must not search the globs again.
            if glob.first().is_some_and(|first| first == name) {
                continue;
            }
            let source = self.resolve(module, glob, reexports + 1);
            if !source.is_item
                && let Some(found) = self.look_up(&source.module, name, reexports + 1)
            {
                return Some(found);
            }
        }
        None
    }
}
