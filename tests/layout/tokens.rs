//! Splits Rust source into the tokens that paths are made of.
//!
//! Comments, strings and character literals are dropped, so that a path or a brace inside one is not taken for code.

/// Returns the words, each `::`, and every other punctuation character of `source`.
pub fn tokenize(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        if let Some(len) = comment_len(rest).or_else(|| literal_len(rest)) {
            rest = rest[len..].trim_start();
            continue;
        }
        let len = if is_word(rest) {
            rest.find(|c| !is_word_char(c)).unwrap_or(rest.len())
        } else if rest.starts_with("::") {
            2
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..len]);
        rest = rest[len..].trim_start();
    }
    tokens
}

/// True for an identifier, a keyword or a number.
pub fn is_word(token: &str) -> bool {
    token.starts_with(is_word_char)
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the comment that starts `text`, if one does.
fn comment_len(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    if !text.starts_with("/*") {
        return None;
    }
    let (mut len, mut depth) = (2, 1);
    while depth > 0 {
        match &text.as_bytes()[len..len + 2] {
            b"/*" => (len, depth) = (len + 2, depth + 1),
            b"*/" => (len, depth) = (len + 2, depth - 1),
            _ => len += 1,
        }
    }
    Some(len)
}

/// The length of the string or character literal that starts `text`, if one does.
fn literal_len(text: &str) -> Option<usize> {
    if let Some(after_prefix) = ["r", "br", "cr"].iter().find_map(|prefix| text.strip_prefix(prefix)) {
        let after_hashes = after_prefix.trim_start_matches('#');
        let body = after_hashes.strip_prefix('"')?;
        let closer = format!("\"{}", "#".repeat(after_prefix.len() - after_hashes.len()));
        return Some(text.len() - body.len() + body.find(&closer)? + closer.len());
    }
    // A lifetime also starts with `'`, but has no second one after its first character.
    let is_character = text.starts_with("'\\") || (text.starts_with('\'') && text.chars().nth(2) == Some('\''));
    if !is_character && !text.starts_with('"') {
        return None;
    }
    let bytes = text.as_bytes();
    let mut end = 1;
    while bytes[end] != bytes[0] {
        end += if bytes[end] == b'\\' { 2 } else { 1 };
    }
    Some(end + 1)
}
