//! Turns the Markdown of the language reference into a part of the man page.

pub fn escape(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq").replace('"', "\\(dq")
}

/// Code becomes bold, and a link its text.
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

/// A table's row becomes a term with its meaning.
fn row(line: &str) -> String {
    let cells: Vec<String> =
        line.trim_matches('|').split(" | ").map(|cell| inline(&cell.trim().replace("\\|", "|"))).collect();
    format!(".TP\n{}\n{}\n", cells[0], cells[1..].join("; "))
}

/// It knows headings, paragraphs, tables and blocks of code. The first heading is left out.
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
            // A table's heading has a rule under it.
            out.extend(lines.next_if(|next| next.starts_with("| ---")).is_none().then(|| row(line)));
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
