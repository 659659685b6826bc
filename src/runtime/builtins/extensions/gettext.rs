//! `dcgettext`, `dcngettext` and `bindtextdomain`.
//!
//! [`Catalogs`] loads a domain's [`Catalog`]s on first use, from `FOLDER/LANGUAGE/CATEGORY/DOMAIN.mo`, and caches them.
//! A lookup tries them in the user's order of preference, and falls back on the untranslated text.

use super::catalog::Catalog;
use crate::bytecode::Special;
use crate::config::Settings;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::Variables;
use crate::syntax::External;
use crate::sys::{locale, os_str};
use crate::value::{Charset, Converter, Value, lossy};
use foldhash::HashMap;
use std::path::Path;

const SYSTEM_FOLDER: &[u8] = b"/usr/share/locale";
const CATEGORIES: [&str; 7] =
    ["LC_ALL", "LC_COLLATE", "LC_CTYPE", "LC_MESSAGES", "LC_MONETARY", "LC_NUMERIC", "LC_TIME"];

#[derive(Default)]
pub struct Catalogs {
    /// The folder that `bindtextdomain` set for each domain.
    folders: HashMap<Vec<u8>, Vec<u8>>,
    /// The catalogs of each domain and category, in order of preference.
    loaded: HashMap<(Vec<u8>, &'static str), Vec<Catalog>>,
}

/// The names of the folders that may hold a language like `de_AT.UTF-8@euro`, from the most to the least exact.
fn variants(language: &str) -> Vec<String> {
    let (name, modifier) = language.split_at(language.find('@').unwrap_or(language.len()));
    let (name, codeset) = name.split_at(name.find('.').unwrap_or(name.len()));
    let (name, territory) = name.split_at(name.find('_').unwrap_or(name.len()));
    let normalized = normalized_codeset(codeset);
    let mut variants = Vec::new();
    for modifier in [modifier, ""] {
        for territory in [territory, ""] {
            for codeset in [codeset, &normalized, ""] {
                let variant = format!("{name}{territory}{codeset}{modifier}");
                if !variants.contains(&variant) {
                    variants.push(variant);
                }
            }
        }
    }
    variants
}

/// The C library's other spelling of a suffix like `.UTF-8` or `.8859-1`, which is `.utf8` or `.iso88591`.
fn normalized_codeset(suffix: &str) -> String {
    let plain: String = suffix.chars().filter(char::is_ascii_alphanumeric).collect();
    if plain.is_empty() {
        plain
    } else if plain.bytes().all(|byte| byte.is_ascii_digit()) {
        format!(".iso{plain}")
    } else {
        format!(".{}", plain.to_ascii_lowercase())
    }
}

/// As in the C library, LANGUAGE counts only in a locale that is installed and is not plain C. It counts in C.UTF-8.
fn languages(category: &str) -> Vec<String> {
    let Some(name) = locale::for_messages(category) else { return Vec::new() };
    let list = std::env::var("LANGUAGE").ok().filter(|list| !list.is_empty()).unwrap_or(name);
    list.split(':')
        .take_while(|&language| language != "C")
        .filter(|language| !language.bytes().any(os_str::is_separator))
        .flat_map(variants)
        .collect()
}

impl Catalogs {
    pub fn call(
        &mut self,
        function: External,
        arguments: &[Value],
        variables: &Variables,
        convert: &Converter,
        settings: &Settings,
    ) -> Fallible<Value> {
        let text = |index: usize| arguments.get(index).map(|argument| convert.text(argument));
        let first = text(0).unwrap_or(Value::EMPTY);
        let count = (function == External::Dcngettext).then(|| convert.number(&arguments[2]) as u64);
        let domain_at = if count.is_some() { 3 } else { 1 };
        let domain = text(domain_at).unwrap_or_else(|| variables.text(Special::Textdomain, convert));
        if settings.sandbox
            && (domain.bytes().iter().copied().any(os_str::is_separator)
                || (function == External::Bindtextdomain && first.len() > 0))
        {
            return fail("the sandbox does not let the program name a folder of translations");
        }
        if function == External::Bindtextdomain {
            return Ok(self.bind(domain.bytes(), first.bytes()));
        }
        let name = text(domain_at + 1).unwrap_or_else(|| Value::text(b"LC_MESSAGES"));
        let Some(category) = CATEGORIES.into_iter().find(|category| category.as_bytes() == name.bytes()) else {
            return fail(format!("{:?} is not a category of the locale, like \"LC_MESSAGES\"", lossy(name.bytes())));
        };
        let catalogs =
            if settings.uses_locale { self.catalogs_for(domain.bytes(), category, convert.charset) } else { &[] };
        let translation = catalogs.iter().find_map(|catalog| catalog.translate(first.bytes(), count));
        let untranslated =
            if count.is_none_or(|count| count == 1) { first.clone() } else { text(1).unwrap_or(Value::EMPTY) };
        Ok(Value::text(translation.unwrap_or(untranslated.bytes())))
    }

    /// `bindtextdomain`: sets the domain's folder, unless `folder` is empty, and returns the folder in effect.
    fn bind(&mut self, domain: &[u8], folder: &[u8]) -> Value {
        if !folder.is_empty() {
            self.folders.insert(domain.into(), folder.into());
            self.loaded.clear();
        }
        Value::text(self.folders.get(domain).map_or(SYSTEM_FOLDER, Vec::as_slice))
    }

    fn catalogs_for(&mut self, domain: &[u8], category: &'static str, charset: Charset) -> &[Catalog] {
        let folder = Path::new(os_str::from_bytes(self.folders.get(domain).map_or(SYSTEM_FOLDER, Vec::as_slice)));
        let load = |language: String| {
            let path = folder.join(language).join(category).join(os_str::from_bytes(&[domain, b".mo"].concat()));
            Catalog::parse(&std::fs::read(&path).ok()?, charset)
        };
        self.loaded
            .entry((domain.into(), category))
            .or_insert_with(|| languages(category).into_iter().filter_map(load).collect())
    }
}
