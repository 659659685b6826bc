//! Parses one command. Each function here returns `None` for a syntax error, which is reported with the command's
//! usage.

use super::command::{
    Argument, Checked, Command, Constant, Disposition, ListRange, Location, Numbers, Place, Printed, Stride, Topic,
};
use super::help;
use super::scanner::Scanner;
use crate::value::Charset;

/// Parses a line that is not empty. `next_line` supplies the statements of an `eval` that has none in quotes.
pub fn parse(line: &str, charset: Charset, next_line: &mut dyn FnMut() -> Option<String>) -> Checked<Command> {
    let mut scanner = Scanner::new(line, charset);
    let word = scanner.name().or_else(|| scanner.word()).unwrap_or(line);
    let name = help::command_named(word).ok_or_else(|| help::not_a_command(word))?;
    let has_block = name == "eval" && !scanner.is_at('"');
    let mut command = match arguments(name, &mut scanner) {
        Some(command) if scanner.is_at_end() => command,
        _ => return Err(format!("syntax error; usage: {}", help::usage(name))),
    };
    if has_block && let Command::Eval { statements, .. } = &mut command {
        loop {
            let line = next_line().ok_or("`eval' lacks its `end'")?;
            if line.trim() == "end" {
                break;
            }
            *statements += &format!("{line}\n");
        }
    }
    Ok(command)
}

/// The rest of the command with this full name.
fn arguments(name: &str, scanner: &mut Scanner) -> Option<Command> {
    Some(match name {
        "backtrace" | "where" => Command::Backtrace(optional(scanner, |it| it.word()?.parse().ok())?),
        "break" | "tbreak" => {
            let location = if scanner.is_at('"') { None } else { optional(scanner, location)? };
            let disposition = if name == "break" { Disposition::Keep } else { Disposition::Delete };
            Command::Break { location, condition: scanner.code(), disposition }
        }
        "clear" => Command::Clear(optional(scanner, location)?),
        "commands" => Command::Commands(scanner.integer()),
        "condition" => Command::Condition(scanner.integer()?, scanner.code()),
        "continue" => Command::Continue(scanner.integer()),
        "delete" => Command::Delete(numbers(scanner)?),
        "disable" => Command::Disable(numbers(scanner)?),
        "display" => Command::Display(optional(scanner, place)?),
        "down" => Command::Down(count(scanner)?),
        "dump" => Command::Dump(scanner.string_or_word()),
        "enable" => {
            let disposition = match scanner.name() {
                None => None,
                Some("once") => Some(Disposition::Disable),
                Some("del") => Some(Disposition::Delete),
                Some(_) => return None,
            };
            Command::Enable(disposition, numbers(scanner)?)
        }
        "end" => Command::End,
        "eval" if scanner.is_at('"') => Command::Eval { locals: Vec::new(), statements: scanner.code()? },
        "eval" => Command::Eval { locals: list(scanner, |it| it.name().map(String::from))?, statements: String::new() },
        "exit" | "quit" => Command::Quit,
        "finish" => Command::Finish,
        "frame" => Command::Frame(scanner.integer()),
        "help" => Command::Help(scanner.word().map(String::from)),
        "ignore" => Command::Ignore(scanner.integer()?, scanner.integer()?),
        "info" => Command::Info(topic(scanner.name()?)?),
        "list" => Command::List(list_range(scanner)?),
        "next" | "nexti" | "step" | "stepi" => {
            let stride = Stride { is_instruction: name.ends_with('i'), enters_calls: name.starts_with("step") };
            Command::Step { stride, count: count(scanner)? }
        }
        "option" => {
            let name = scanner.name().map(String::from);
            let value = if name.is_some() && scanner.eat('=') { Some(scanner.string_or_word()?) } else { None };
            Command::Option { name, value }
        }
        "print" => Command::Print(list(scanner, printed).filter(|list| !list.is_empty())?),
        "printf" => Command::Printf(list(scanner, argument).filter(|list| !list.is_empty())?),
        "return" => Command::Return(optional(scanner, argument)?),
        "run" => Command::Run,
        "save" => Command::Save(scanner.string_or_word()?),
        "set" => {
            let place = place(scanner)?;
            expect(scanner, '=')?;
            Command::Set(place, argument(scanner)?)
        }
        "silent" => Command::Silent,
        "source" => Command::Source(scanner.string_or_word()?),
        "trace" => match scanner.name()? {
            "on" => Command::Trace(true),
            "off" => Command::Trace(false),
            _ => return None,
        },
        "undisplay" => Command::Undisplay(numbers(scanner)?),
        "until" => Command::Until(optional(scanner, location)?),
        "unwatch" => Command::Unwatch(numbers(scanner)?),
        "up" => Command::Up(count(scanner)?),
        "watch" => Command::Watch(place(scanner)?, scanner.code()),
        _ => unreachable!("`help` lists the command {name}, which has no syntax"),
    })
}

fn expect(scanner: &mut Scanner, symbol: char) -> Option<()> {
    scanner.eat(symbol).then_some(())
}

/// An item, unless the line has ended.
fn optional<T>(scanner: &mut Scanner, item: fn(&mut Scanner) -> Option<T>) -> Option<Option<T>> {
    if scanner.is_at_end() { Some(None) } else { item(scanner).map(Some) }
}

/// Items up to the end of the line. The commas between them are optional.
fn list<T>(scanner: &mut Scanner, item: fn(&mut Scanner) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    while !scanner.is_at_end() {
        items.push(item(scanner)?);
        scanner.eat(',');
    }
    Some(items)
}

/// A positive count, which is 1 if it is left out.
fn count(scanner: &mut Scanner) -> Option<usize> {
    let count = scanner.integer().unwrap_or(1);
    (count > 0).then_some(count)
}

fn numbers(scanner: &mut Scanner) -> Option<Numbers> {
    list(scanner, |scanner| {
        let first = scanner.integer()?;
        let last = if scanner.eat('-') { scanner.integer()? } else { first };
        (first <= last).then_some(first..=last)
    })
}

fn topic(word: &str) -> Option<Topic> {
    let names = "args break display frame functions locals source sources variables watch";
    Some(match help::expand(word, names.split(' '))? {
        "args" => Topic::Arguments,
        "break" => Topic::Breakpoints,
        "display" => Topic::Displays,
        "frame" => Topic::Frame,
        "functions" => Topic::Functions,
        "locals" => Topic::Locals,
        "source" => Topic::Source,
        "sources" => Topic::Sources,
        "variables" => Topic::Variables,
        "watch" => Topic::Watchpoints,
        _ => return None,
    })
}

/// Splits `file:rest`. The `::` of a namespace does not count.
fn split_file(word: &str) -> (Option<String>, &str) {
    let is_single = |at: &usize| !word[..*at].ends_with(':') && !word[at + 1..].starts_with(':');
    match word.rmatch_indices(':').map(|(at, _)| at).find(is_single) {
        Some(at) => (Some(word[..at].into()), &word[at + 1..]),
        None => (None, word),
    }
}

fn location_in(word: &str) -> Option<Location> {
    let (file, rest) = split_file(word);
    if rest.starts_with(|char: char| char.is_ascii_alphabetic() || char == '_') {
        return Some(Location::Function(rest.into()));
    }
    Some(Location::Line(file, rest.parse().ok()?))
}

fn location(scanner: &mut Scanner) -> Option<Location> {
    location_in(scanner.word()?)
}

fn list_range(scanner: &mut Scanner) -> Option<ListRange> {
    let word = match scanner.word() {
        None | Some("+") => return Some(ListRange::After),
        Some("-") => return Some(ListRange::Before),
        Some(word) => word,
    };
    let (file, rest) = split_file(word);
    let (first, last) = match rest.split_once('-') {
        Some((first, last)) => (first, last.parse().ok()?),
        None if scanner.eat('-') => (rest, scanner.integer()?),
        None => return location_in(word).map(ListRange::Around),
    };
    Some(ListRange::Lines(file, first.parse().ok()?..=last))
}

fn constant(scanner: &mut Scanner) -> Option<Constant> {
    match scanner.string() {
        Some(text) => Some(Constant::Text(text)),
        None => Some(Constant::Number(scanner.number()?.into())),
    }
}

fn place(scanner: &mut Scanner) -> Option<Place> {
    if scanner.eat('$') {
        return scanner.integer().map(Place::Field);
    } else if scanner.eat('@') {
        return scanner.string().map(Place::Column);
    }
    let name = scanner.name()?;
    let mut subscripts = Vec::new();
    while scanner.eat('[') {
        let mut parts = vec![constant(scanner)?];
        while scanner.eat(',') {
            parts.push(constant(scanner)?);
        }
        expect(scanner, ']')?;
        subscripts.push(parts);
    }
    Some(Place::Variable(name.into(), subscripts))
}

fn argument(scanner: &mut Scanner) -> Option<Argument> {
    match constant(scanner) {
        Some(constant) => Some(Argument::Constant(constant)),
        None => place(scanner).map(Argument::Place),
    }
}

fn printed(scanner: &mut Scanner) -> Option<Printed> {
    if !scanner.eat('@') {
        return place(scanner).map(Printed::Value);
    }
    match scanner.string() {
        Some(name) => Some(Printed::Value(Place::Column(name))),
        None => place(scanner).map(Printed::Elements),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_accepts_or_refuses_any_arguments() {
        let pieces = [
            "",
            " ",
            "1",
            "-",
            "\"",
            "\\",
            "é",
            "@",
            "$",
            "x",
            "[",
            "]",
            ",",
            "=",
            ":",
            "#",
            ".",
            "e",
            "99999999999999999999",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for name in help::command_names() {
            for _ in 0..300 {
                let arguments: String = (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect();
                let parsed = parse(&format!("{name} {arguments}"), Charset::Utf8, &mut || Some("end".into()));
                if let Err(message) = parsed {
                    assert!(message.starts_with(&format!("syntax error; usage: {name}")), "{message}");
                }
            }
        }
    }
}
