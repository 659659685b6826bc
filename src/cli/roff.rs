//! Converts the Markdown of the language reference to roff, for the man page. It supports only the Markdown that the
//! reference uses.

/// Escapes the characters that roff would interpret or typeset differently.
pub fn escape(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq").replace('"', "\\(dq")
}

/// Converts one line: code becomes bold, and a link becomes its text.
fn inline(text: &str) -> String {
    let mut out = String::from("\\&");
    for (index, piece) in text.split('`').enumerate() {
        if index % 2 == 1 {
            out += &format!("\\f[B]{}\\f[R]", escape(piece));
            continue;
        }
        let mut parts = piece.split("](");
        out += &escape(&parts.next().unwrap_or_default().replace('[', ""));
        out.extend(parts.map(|part| escape(&part.split_once(')').map_or(part, |link| link.1).replace('[', ""))));
    }
    out
}

/// Converts a table row to a tagged paragraph, with the first cell as the tag.
fn row(line: &str) -> String {
    let cells: Vec<String> =
        line.trim_matches('|').split(" | ").map(|cell| inline(&cell.trim().replace("\\|", "|"))).collect();
    format!(".TP\n{}\n{}\n", cells[0], cells[1..].join("; "))
}

/// Converts headings, paragraphs, tables and code blocks. The page's title is left out.
pub fn from_markdown(page: &str) -> String {
    let mut out = String::new();
    let mut lines = page.lines().skip(1).peekable();
    while let Some(line) = lines.next() {
        if line.starts_with("```") {
            let code = lines.by_ref().take_while(|line| *line != "```");
            out += &format!(".IP\n.nf\n{}.fi\n", code.map(|line| format!("\\&{}\n", escape(line))).collect::<String>());
        } else if let Some(title) = line.strip_prefix("## ") {
            out += &format!(".SS {title}\n");
            lines.next_if(|line| line.is_empty());
        } else if line.starts_with('|') {
            // A table's heading row, which has a rule under it, is left out.
            let is_heading = lines.next_if(|next| next.starts_with("| ---")).is_some();
            if !is_heading {
                out += &row(line);
            }
        } else if !line.is_empty() {
            out += &format!("{}\n", inline(line));
        } else if !out.is_empty()
            && lines.peek().is_some_and(|next| !next.starts_with(['#', '|']) && !next.starts_with("```"))
        {
            out += ".PP\n";
        }
    }
    out
}
