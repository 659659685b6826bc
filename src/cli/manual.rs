//! Generates `--help`, the man page and the shell completions from the table of options.
//!
//! The man page also embeds `docs/language.md`, so the language reference is written only once.

use super::options::{OptionSpec, SECTIONS, ValueKind, all};
use super::roff::{escape as roff, from_markdown};
use crate::config::{DocumentFormat, input_format_names};
use crate::regex::Dialect;

pub const USAGE: &str = "usage: rawk [OPTION]... 'PROGRAM' [FILE | NAME=VALUE]...
       rawk [OPTION]... -f PROGRAM-FILE [FILE | NAME=VALUE]...";

const EXAMPLES: [(&str, &str); 5] = [
    ("Convert CSV to JSON Lines", "rawk --from csv --to jsonl 1 orders.csv"),
    ("Show the ten slowest requests", "rawk --from jsonl --to aligned --sort -ms --limit 10 1 events.jsonl"),
    ("Count by key in a compressed log", "rawk -z '{ n[$1]++ } END { for (k in n) print k, n[k] }' access.log.gz"),
    ("Pick CSV columns by name", "rawk --table '@\"price\" > 2 { print @\"item\" }' orders.csv"),
    ("Edit a file in place", "rawk -i inplace '{ sub(/old/, \"new\") } 1' notes.txt"),
];

const ENVIRONMENT: [(&str, &str); 12] = [
    ("AWKPATH", "Folders in which -f, -i and @include look for a name without a slash."),
    ("GAWK_MSEC_SLEEP", "How many milliseconds to wait between two attempts at a network connection."),
    ("GAWK_READ_TIMEOUT", "How many milliseconds a read may wait, unless PROCINFO says otherwise."),
    ("GAWK_SOCK_RETRIES", "How many attempts to make at a network connection; 0 means no limit."),
    (
        "LC_ALL, LC_*, LANG",
        "The locale: whether text is UTF-8 or bytes, and how dates, groups of digits and messages are written.",
    ),
    ("LANGUAGE", "The languages that dcgettext prefers."),
    ("POSIXLY_CORRECT", "If set, acts as --posix."),
    ("RAWK_JOBS", "The default for --jobs."),
    ("RAWK_CHUNK_SIZE", "For testing: cuts every file, however small, into parallel chunks of this many bytes."),
    (
        "RAWK_NATIVE_AFTER",
        "For testing: compiles each routine and loop to machine code once it has started this often.",
    ),
    ("RAWK_THREAD_TIMES", "For benchmarks: reports the CPU time that threads spend in chunks and in waiting."),
    ("TZ", "The time zone of strftime and mktime."),
];

fn documented() -> impl Iterator<Item = &'static OptionSpec> {
    all().filter(|spec| !spec.help.is_empty())
}

/// An option's spelling in the help, such as `-f, --file FILE`.
fn synopsis(spec: &OptionSpec) -> String {
    let value = match spec.value {
        ValueKind::Nothing => String::new(),
        ValueKind::Value(word) => format!(" {word}"),
        ValueKind::Optional(word) => format!("[={word}]"),
    };
    format!("{}--{}{value}", spec.short.map_or(String::new(), |letter| format!("-{letter}, ")), spec.long)
}

/// The values to complete for an option, separated by spaces, if it has a short list of them.
fn choices(spec: &OptionSpec) -> Option<String> {
    match spec.long {
        "regex-syntax" => Some(Dialect::NAMES.map(|dialect| dialect.0).join(" ")),
        "from" => Some(input_format_names().collect::<Vec<_>>().join(" ")),
        "to" => Some(DocumentFormat::ALL.map(DocumentFormat::name).join(" ")),
        "generate" => Some("man bash zsh fish".into()),
        "encoding" => Some("auto utf-8 utf-16le utf-16be windows-1252 shift_jis gbk".into()),
        _ => None,
    }
}

/// The rarely needed options. `--help` lists only their names, so that it fits two screens.
const RARE: [&str; 25] = [
    "load",
    "regex-syntax",
    "progress",
    "pretty-print",
    "profile",
    "trace",
    "exec",
    "non-decimal-data",
    "use-lc-numeric",
    "re-interval",
    "no-native",
    "dump-bytecode",
    "dump-variables",
    "no-optimize",
    "optimize",
    "copyright",
    "gen-pot",
    "traditional",
    "characters-as-bytes",
    "interactive",
    "skip-lines",
    "coverage",
    "debug",
    "union",
    "trim",
];

/// The most columns that a line of `--help` takes.
const HELP_WIDTH: usize = 100;

pub fn help() -> String {
    let mut text = format!("{USAGE}\n");
    for (title, specs) in SECTIONS {
        text += &format!("{title}:\n");
        for spec in specs.iter().filter(|spec| !spec.help.is_empty() && !RARE.contains(&spec.long)) {
            let indent = if spec.short.is_some() { "" } else { "    " };
            text += &format!("  {:30} {}\n", format!("{indent}{}", synopsis(spec)), spec.help);
        }
    }
    text += "More options, and the language, are in the man page (--generate man):\n";
    let mut line = String::from(" ");
    for spec in documented().filter(|spec| RARE.contains(&spec.long)) {
        let word = format!(" --{}", spec.long);
        if line.len() + word.len() > HELP_WIDTH {
            text += &format!("{line}\n");
            line = String::from(" ");
        }
        line += &word;
    }
    text += &format!("{line}\n");
    text += "Examples:\n";
    for (_, command) in EXAMPLES {
        text += &format!("  {command}\n");
    }
    text
}

/// The output of `--generate KIND`, or `None` for an unknown kind.
pub fn generate(kind: &[u8]) -> Option<String> {
    match kind {
        b"man" => Some(man_page()),
        b"bash" => Some(bash()),
        b"zsh" => Some(zsh()),
        b"fish" => Some(fish()),
        _ => None,
    }
}

fn man_page() -> String {
    let entry = |term: &str, meaning: &str| format!(".TP\n.B {}\n{}\n", roff(term), roff(meaning));
    let mut page = format!(
        ".TH RAWK 1 \"\" \"rawk {}\"\n.SH NAME\nrawk \\- a fast awk that runs gawk scripts\n.SH SYNOPSIS\n.nf\n{}\n.fi\n\
         .SH DESCRIPTION\nrawk reads each FILE, or standard input, one record at a time, and runs the rules of an awk\n\
         program on each. It accepts the language of POSIX awk and of gawk.\n\
         When records do not depend on each other it uses every core, with the same output as one.\n\
         .SH OPTIONS\nA long option may be abbreviated, or written as \\fB\\-W\\fR \\fIname\\fR.\n",
        env!("CARGO_PKG_VERSION"),
        roff(&USAGE.replace("usage: ", "").replace("       ", ""))
    );
    for (title, specs) in SECTIONS {
        page += &format!(".SS {title}\n");
        page.extend(specs.iter().filter(|spec| !spec.help.is_empty()).map(|spec| entry(&synopsis(spec), spec.help)));
    }
    page += ".SH LANGUAGE\n";
    page += &from_markdown(include_str!("../../docs/language.md"));
    page += ".SH ENVIRONMENT\n";
    page.extend(ENVIRONMENT.map(|(name, meaning)| entry(name, meaning)));
    page += ".SH EXIT STATUS\nThe status that the program gives to \\fBexit\\fR, or 0.\n\
             1 for a wrong option or a program that does not compile, and 2 for any other error.\n.SH EXAMPLES\n";
    page.extend(EXAMPLES.map(|(purpose, command)| format!(".PP\n{purpose}:\n.IP\n.nf\n{}\n.fi\n", roff(command))));
    page + ".SH SEE ALSO\n.BR awk (1p),\n.BR gawk (1)\n.PP\nThe docs folder of the source describes the formats and the added functions.\n"
}

fn bash() -> String {
    let reply = |words: &str| format!("COMPREPLY=($(compgen -W '{words}' -- \"$2\"))");
    let cases: String = documented()
        .filter_map(|spec| Some(format!("        --{}) {} ;;\n", spec.long, reply(&choices(spec)?))))
        .collect();
    let names: Vec<String> = documented()
        .flat_map(|spec| spec.short.map(|letter| format!("-{letter}")).into_iter().chain([format!("--{}", spec.long)]))
        .collect();
    format!(
        "_rawk() {{\n    case $3 in\n{cases}        *) [[ $2 == -* ]] && {} ;;\n    esac\n}}\ncomplete -o default -F _rawk rawk\n",
        reply(&names.join(" "))
    )
}

fn zsh() -> String {
    let mut script = String::from("#compdef rawk\n_arguments -s -S \\\n");
    for spec in documented() {
        let help = spec.help.replace('\'', "'\\''").replace(':', "\\:");
        let (short, long, value) = match spec.value {
            ValueKind::Nothing => ("", "", String::new()),
            ValueKind::Optional(word) => ("-", "=-", format!("::{word}:")),
            ValueKind::Value("FILE") => ("+", "=", ":FILE:_files".into()),
            ValueKind::Value(word) => {
                ("+", "=", format!(":{word}:{}", choices(spec).map_or(String::new(), |words| format!("({words})"))))
            }
        };
        for name in
            spec.short.map(|letter| format!("-{letter}{short}")).into_iter().chain([format!("--{}{long}", spec.long)])
        {
            script += &format!("    '*{name}[{help}]{value}' \\\n");
        }
    }
    script + "    '*:file:_files'\n"
}

fn fish() -> String {
    let line = |spec: &OptionSpec| {
        let short = spec.short.map_or(String::new(), |letter| format!(" -s {letter}"));
        let value = match (spec.value, choices(spec)) {
            (_, Some(words)) => format!(" -x -a '{words}'"),
            (ValueKind::Value(_), None) => " -r".into(),
            _ => String::new(),
        };
        format!("complete -c rawk{short} -l {}{value} -d '{}'\n", spec.long, spec.help.replace('\'', "\\'"))
    };
    documented().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_option_is_in_every_manual() {
        for spec in documented() {
            let name = format!("--{}", spec.long);
            assert!(help().contains(&name) && bash().contains(&name) && zsh().contains(&name), "{name}");
            assert!(man_page().contains(&name.replace('-', "\\-")), "{name}");
            assert!(fish().contains(&format!(" -l {} ", spec.long)), "{name}");
        }
    }

    #[test]
    fn the_reference_names_every_function_and_variable() {
        let page = man_page();
        let functions = crate::syntax::Builtin::ALL.iter().map(|builtin| format!("\\f[B]{}(", builtin.name()));
        let variables = crate::bytecode::Special::ALL.iter().map(|special| format!("\\f[B]{}", special.name()));
        assert_eq!(functions.chain(variables).filter(|name| !page.contains(name)).collect::<Vec<_>>(), [""; 0]);
    }

    #[test]
    fn help_fits_two_screens() {
        assert!(help().lines().count() <= 52 && help().lines().all(|line| line.len() <= 100));
    }
}
