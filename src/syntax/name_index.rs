//! Finds the known name that a misspelt name is closest to.
//!
//! Closeness is the number of edits between the lowercase forms, where an edit inserts, deletes or replaces one
//! character, or swaps two neighbours. [`nearest`] compares a name with every candidate, which suits one lookup.
//! [`NameIndex`] gives the same answers for many lookups, without comparing every pair.

/// The most edits between a misspelt name and its suggestion.
const MAX_EDITS: usize = 2;
/// A name allows one edit for this many bytes, because any two short names are only a few edits apart.
const BYTES_PER_EDIT: usize = 3;

fn allowed_edits(name: &str) -> usize {
    (name.len() / BYTES_PER_EDIT).min(MAX_EDITS)
}

/// The known name that `name` is most likely a misspelling of. Of equally close names, the first in byte order wins.
pub fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let is_near = |other: &&str| *other != name && distance(other) <= allowed_edits(name).min(allowed_edits(other));
    known.into_iter().filter(is_near).min_by_key(|&other| (distance(other), other))
}

/// A set of awk identifiers, which are ASCII. They are sorted, so that the list can be walked as a trie.
pub struct NameIndex(Vec<IndexedName>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct IndexedName {
    lowercase: Vec<u8>,
    name: String,
}

impl NameIndex {
    pub fn new<'k>(known: impl IntoIterator<Item = &'k str>) -> NameIndex {
        let indexed = |name: &str| IndexedName { lowercase: name.as_bytes().to_ascii_lowercase(), name: name.into() };
        let mut names: Vec<IndexedName> = known.into_iter().map(indexed).collect();
        names.sort_unstable();
        NameIndex(names)
    }

    /// What [`nearest`] returns for the names in this index.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let root = TrieNode { names: &self.0, depth: 0 };
        let lowercase = name.as_bytes().to_ascii_lowercase();
        (0..=allowed_edits(name)).find_map(|edits| {
            let mut found = Vec::new();
            root.search(&lowercase, edits, &mut found);
            found.into_iter().filter(|&other| other != name && edits <= allowed_edits(other)).min()
        })
    }
}

/// The names that share their first `depth` bytes.
#[derive(Clone, Copy)]
struct TrieNode<'i> {
    names: &'i [IndexedName],
    depth: usize,
}

impl<'i> TrieNode<'i> {
    /// The names that continue with `byte`.
    fn child(self, byte: u8) -> TrieNode<'i> {
        let next_byte = |name: &IndexedName| name.lowercase.get(self.depth).copied();
        let start = self.names.partition_point(|name| next_byte(name) < Some(byte));
        let len = self.names[start..].partition_point(|name| next_byte(name) == Some(byte));
        TrieNode { names: &self.names[start..start + len], depth: self.depth + 1 }
    }

    /// Splits the names into those that end at this node and those that continue.
    fn split(self) -> (&'i [IndexedName], &'i [IndexedName]) {
        self.names.split_at(self.names.partition_point(|name| name.lowercase.len() == self.depth))
    }

    /// Adds to `found` the names whose remaining bytes are at most `edits` edits away from `rest`.
    fn search(mut self, mut rest: &[u8], edits: usize, found: &mut Vec<&'i str>) {
        while !self.names.is_empty() {
            if edits > 0 {
                self.search_after_edit(rest, edits - 1, found);
            }
            let [first, tail @ ..] = rest else {
                let (ended, _) = self.split();
                found.extend(ended.iter().map(|indexed| indexed.name.as_str()));
                return;
            };
            self = self.child(*first);
            rest = tail;
        }
    }

    /// Tries each edit at the start of `rest`, and searches on with `edits` more.
    fn search_after_edit(self, rest: &[u8], edits: usize, found: &mut Vec<&'i str>) {
        let (_, mut continuing) = self.split();
        while let Some(first) = continuing.first() {
            let child = self.child(first.lowercase[self.depth]);
            continuing = &continuing[child.names.len()..];
            // Insert the child's byte, or replace a byte with it.
            child.search(rest, edits, found);
            if let [_, tail @ ..] = rest {
                child.search(tail, edits, found);
            }
        }
        // Delete a byte.
        if let [_, tail @ ..] = rest {
            self.search(tail, edits, found);
        }
        // Swap two bytes.
        if let [first, second, tail @ ..] = rest {
            self.child(*second).child(*first).search(tail, edits, found);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_agrees_with_comparing_every_name() {
        // Names of one to eight letters from a small alphabet, so that many are close to each other.
        let name = |seed: usize| -> String {
            let bits = seed.wrapping_mul(2_654_435_761) >> 7;
            (0..1 + seed % 8).map(|index| ['a', 'b', 'c', 'A'][bits >> (2 * index) & 3]).collect()
        };
        for count in [0, 10, 150] {
            let known: Vec<String> = (0..count).map(name).collect();
            let known = || known.iter().map(String::as_str);
            let index = NameIndex::new(known());
            for wanted in (0..600).map(name) {
                assert_eq!(index.nearest(&wanted), nearest(&wanted, known()), "{wanted}");
            }
        }
    }
}
