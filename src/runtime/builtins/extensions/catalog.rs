//! Parses a gettext `.mo` file into a [`Catalog`] of translations into one language.

use super::plural;
use crate::sys::locale;
use crate::value::{Charset, lossy};
use encoding_rs::{Encoding, UTF_8};
use foldhash::HashMap;

const MAGIC: u32 = 0x9504_12de;

pub struct Catalog {
    /// The translations by original text. The plural forms of a translation are separated by NULs.
    translations: HashMap<Vec<u8>, Vec<u8>>,
    /// The expression that picks a form for a count.
    rule: String,
}

/// The originals and their translations.
fn pairs(file: &[u8]) -> Option<Vec<(&[u8], &[u8])>> {
    let raw = |at: usize| file.get(at..)?.first_chunk().copied().map(u32::from_le_bytes);
    let magic = raw(0)?;
    let is_swapped = magic.swap_bytes() == MAGIC;
    if magic != MAGIC && !is_swapped {
        return None;
    }
    let word = |at: usize| raw(at).map(|word| if is_swapped { word.swap_bytes() } else { word } as usize);
    // A table has a length and an offset for each string.
    let string = |table: usize, index: usize| {
        let entry = table + 8 * index;
        let (len, offset) = (word(entry)?, word(entry + 4)?);
        file.get(offset..)?.get(..len)
    };
    let (count, originals, translations) = (word(8)?, word(12)?, word(16)?);
    (0..count).map(|index| Some((string(originals, index)?, string(translations, index)?))).collect()
}

/// What follows `name` in the header, to the end of its line or a semicolon.
fn setting<'h>(header: &'h str, name: &str) -> Option<&'h str> {
    header.split_once(name)?.1.split(['\n', ';']).next().map(str::trim)
}

impl Catalog {
    /// Converts the translations to the run's encoding. Returns `None` if the file is not a catalog.
    pub fn parse(file: &[u8], charset: Charset) -> Option<Catalog> {
        let pairs = pairs(file)?;
        let header = pairs.iter().find(|pair| pair.0.is_empty()).map(|pair| lossy(pair.1)).unwrap_or_default();
        let encoding = |name: &str| Encoding::for_label(name.as_bytes());
        let from = setting(&header, "charset=").and_then(encoding);
        let to = if charset == Charset::Utf8 { Some(UTF_8) } else { locale::codeset().as_deref().and_then(encoding) };
        let recode = |text: &[u8]| match (from, to) {
            (Some(from), Some(to)) if from != to => to.encode(&from.decode_without_bom_handling(text).0).0.into_owned(),
            _ => text.to_vec(),
        };
        let singular = |original: &[u8]| original.split(|&byte| byte == 0).next().unwrap_or_default().to_vec();
        let translations =
            pairs.iter().map(|(original, translation)| (singular(original), recode(translation))).collect();
        Some(Catalog { translations, rule: setting(&header, "plural=").unwrap_or("n != 1").into() })
    }

    pub fn translate(&self, original: &[u8], count: Option<u64>) -> Option<&[u8]> {
        let forms = self.translations.get(original)?.split(|&byte| byte == 0);
        let form = count.and_then(|count| plural::form(&self.rule, count)).unwrap_or(0);
        forms.clone().nth(form as usize).or_else(|| forms.clone().next())
    }
}
