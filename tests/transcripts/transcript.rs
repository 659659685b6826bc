//! Parses a transcript into [`Case`]s, and replaces their expected output. The crate's documentation gives the format.
//!
//! A case remembers which lines it came from, so that an update leaves all other lines as they are.

use std::fs;
use std::path::PathBuf;

use crate::mode::Mode;
use crate::platform::{self, Platform};

pub struct Transcript {
    pub path: PathBuf,
    text: String,
    pub cases: Vec<Case>,
}

#[derive(Debug)]
pub struct Case {
    pub command: String,
    pub expected: Vec<String>,
    /// The case's own directives, and those of its file.
    pub directives: Directives,
    /// The indexes of the lines that hold the command.
    command_lines: Vec<usize>,
    /// The indexes of the lines that hold the expected output. Comments may lie between them.
    expected_lines: Vec<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Directives {
    pub tools: Vec<String>,
    skipped_modes: Vec<Mode>,
    /// Whether the case is for a build with other Cargo features than this one.
    is_for_other_features: bool,
    /// The one platform that the case is written for, if it is not for all.
    pub only_platform: Option<Platform>,
    /// The reason that a `skips` gives for the platform under test.
    platform_reason: Option<String>,
}

impl Transcript {
    /// Panics if the file is unreadable, malformed or without a case.
    pub fn read(path: PathBuf) -> Transcript {
        let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let cases = parse(text.split('\n').enumerate()).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
        assert!(!cases.is_empty(), "{} has no case", path.display());
        Transcript { path, text, cases }
    }

    /// Rewrites the file with new expected output for some of its cases, which must be given in order.
    pub fn write_expected(&self, updates: &[(&Case, &[String])]) {
        let text =
            replace_expected(&self.text, updates).unwrap_or_else(|error| panic!("{}:{error}", self.path.display()));
        fs::write(&self.path, text).unwrap();
    }
}

impl Case {
    pub fn line_number(&self) -> usize {
        self.command_lines[0] + 1
    }

    pub fn needs_tools(&self) -> bool {
        !self.directives.tools.is_empty()
    }

    pub fn runs_in(&self, mode: Mode) -> bool {
        let Directives { is_for_other_features, only_platform, skipped_modes, .. } = &self.directives;
        !is_for_other_features && only_platform.is_none_or(Platform::is_tested) && !skipped_modes.contains(&mode)
    }

    /// Why the platform under test cannot run the case, if it cannot.
    pub fn reason_to_leave_out(&self) -> Option<&str> {
        let is_for_all = self.directives.only_platform.is_none();
        let by_text = if is_for_all { platform::obstacle(&self.command) } else { None };
        self.directives.platform_reason.as_deref().or(by_text)
    }
}

impl Directives {
    /// Adds the directive that follows `#case` or `#file`.
    fn add(&mut self, directive: &str) -> Result<(), String> {
        if let Some(tools) = directive.strip_prefix("needs ") {
            self.tools.extend(tools.split_whitespace().map(String::from));
        } else if let Some((verb @ ("uses" | "lacks"), feature)) = directive.split_once(' ') {
            let is_built = match feature {
                "parquet" => cfg!(feature = "parquet"),
                "xlsx" => cfg!(feature = "xlsx"),
                _ => return Err(format!("there is no feature `{feature}`")),
            };
            self.is_for_other_features |= is_built != (verb == "uses");
        } else if let Some(name) = directive.strip_prefix("only ") {
            self.only_platform = Some(Platform::from_name(name).ok_or(format!("there is no platform `{name}`"))?);
        } else if let Some(rest) = directive.strip_prefix("skips ")
            && let Some((names, reason)) = rest.trim_end().split_once(": ")
        {
            for name in names.split_whitespace() {
                match (Mode::from_name(name), Platform::from_name(name)) {
                    (Some(mode), _) => self.skipped_modes.push(mode),
                    (None, Some(platform)) if platform.is_tested() => self.platform_reason = Some(reason.into()),
                    (None, Some(_)) => {}
                    (None, None) => return Err(format!("there is no mode or platform `{name}`")),
                }
            }
        } else {
            return Err("a directive is `needs`, `uses`, `lacks`, `only` or `skips NAME...: REASON`".into());
        }
        Ok(())
    }
}

/// Parses lines, each given with its index in the file. An error starts with a line number.
pub fn parse<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Case>, String> {
    let mut parser = Parser::default();
    let mut line_number = 0;
    for (index, line) in lines {
        line_number = index + 1;
        parser.add_line(index, line).map_err(|error| format!("{line_number}: {error}"))?;
    }
    if parser.for_next_case != parser.for_file {
        return Err(format!("{line_number}: no case follows the last `#case`"));
    }
    Ok(parser.cases)
}

#[derive(Default)]
struct Parser {
    cases: Vec<Case>,
    for_file: Directives,
    /// Includes `for_file`.
    for_next_case: Directives,
}

impl Parser {
    fn add_line(&mut self, index: usize, line: &str) -> Result<(), String> {
        if let Some(directive) = line.strip_prefix("#file ") {
            if !self.cases.is_empty() {
                return Err("`#file` belongs above the first case".into());
            }
            self.for_file.add(directive)?;
            self.for_next_case.add(directive)?;
        } else if let Some(directive) = line.strip_prefix("#case ") {
            self.for_next_case.add(directive)?;
        } else if let Some(command) = line.strip_prefix("$ ") {
            self.cases.push(Case {
                command: command.into(),
                expected: Vec::new(),
                directives: std::mem::replace(&mut self.for_next_case, self.for_file.clone()),
                command_lines: vec![index],
                expected_lines: Vec::new(),
            });
        } else if !line.is_empty() && !line.starts_with('#') {
            let case = self.cases.last_mut().ok_or("output must follow a command")?;
            if case.expected.is_empty()
                && let Some(continuation) = line.strip_prefix("> ")
            {
                case.command += &format!("\n{continuation}");
                case.command_lines.push(index);
            } else {
                case.expected.push(line.into());
                case.expected_lines.push(index);
            }
        }
        Ok(())
    }
}

fn replace_expected(text: &str, updates: &[(&Case, &[String])]) -> Result<String, String> {
    let mut lines: Vec<&str> = text.split('\n').collect();
    // Going backwards keeps the indexes of the lines that are still to be edited.
    for (case, output) in updates.iter().rev() {
        let starts_with_continuation = output.first().is_some_and(|line| line.starts_with("> "));
        if starts_with_continuation || output.iter().any(|line| line.starts_with("$ ")) {
            return Err(format!("{}: the output would be read as a command", case.line_number()));
        }
        for &index in case.expected_lines.iter().rev() {
            lines.remove(index);
        }
        let after_command = case.command_lines.last().unwrap() + 1;
        lines.splice(after_command..after_command, output.iter().map(String::as_str));
    }
    Ok(lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_text(text: &str) -> Result<Vec<Case>, String> {
        parse(text.split('\n').enumerate())
    }

    #[test]
    fn a_directive_covers_its_file_or_the_next_case() {
        let cases = parse_text("#file skips jit: why\n#case needs xz\n#case skips threads: why\n$ a\n$ b\n").unwrap();
        assert_eq!(Mode::ALL.map(|mode| cases[0].runs_in(mode)), [true, false, false, true]);
        assert_eq!(Mode::ALL.map(|mode| cases[1].runs_in(mode)), [true, true, false, true]);
        assert_eq!([cases[0].needs_tools(), cases[1].needs_tools()], [true, false]);
    }

    #[test]
    fn a_malformed_transcript_is_refused() {
        for (text, error) in [
            ("#case skips jit\n$ a", "1: a directive is `needs`, `uses`, `lacks`, `only` or `skips NAME...: REASON`"),
            ("#case skips thread: why\n$ a", "1: there is no mode or platform `thread`"),
            ("#case only linux\n$ a", "1: there is no platform `linux`"),
            ("$ a\n#file needs xz", "2: `#file` belongs above the first case"),
            ("$ a\n#case needs xz", "2: no case follows the last `#case`"),
            ("# comment\nstray", "2: output must follow a command"),
        ] {
            assert_eq!(parse_text(text).unwrap_err(), error);
        }
    }

    #[test]
    fn an_update_changes_only_expected_output() {
        let text = "# one\n$ a\n> b\nold\n# note\n[1]\n\n$ c\nsame\n#case needs xz\n$ d\n";
        let cases = parse_text(text).unwrap();
        let updated = replace_expected(text, &[(&cases[0], &["new".into()]), (&cases[2], &["1".into(), "2".into()])]);
        assert_eq!(updated.unwrap(), "# one\n$ a\n> b\nnew\n# note\n\n$ c\nsame\n#case needs xz\n$ d\n1\n2\n");
    }

    #[test]
    fn an_update_refuses_output_that_looks_like_a_command() {
        let cases = parse_text("$ a").unwrap();
        for line in ["$ b", "> b"] {
            let error = replace_expected("$ a", &[(&cases[0], &[line.into()])]).unwrap_err();
            assert_eq!(error, "1: the output would be read as a command");
        }
    }
}
