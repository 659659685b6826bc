//! Lays a program out as gawk does: rules by phase, then functions by name, every body in braces.
//!
//! A comment stays where it was among the statements: at the end of a line if it followed a statement or a brace, and
//! else on its own.

use super::line_builder::Writer;
use super::listing::{Line, Listing};
use crate::io::stack;
use crate::syntax::ast::{Case, Expr, Function, Item, Rule, Stmt, StmtKind};
use crate::syntax::layout::{Comment, Layout, Place};
use crate::syntax::{Phase, Position, Session};
use crate::value::lossy;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Program,
    /// It has a title for each phase, and no comments.
    Profile,
}

/// An item with the comments before it and those within it.
struct Entry<'e, 'a> {
    item: &'e Item<'a>,
    leading: Vec<&'e Comment>,
    inner: &'e [Comment],
    namespace: Option<Vec<u8>>,
}

struct Formatter<'f, 's> {
    session: &'f Session<'s>,
    layout: &'f Layout,
    purpose: Purpose,
    lines: Vec<Line>,
    indent: usize,
    namespace: Option<&'f [u8]>,
    /// Those of the current item that have yet to be written.
    comments: &'f [Comment],
}

fn phase_of(item: &Item) -> Option<Phase> {
    match *item {
        Item::Phase(phase, _) => Some(phase),
        Item::Rule(_) => Some(Phase::Main),
        Item::Function(_) => None,
    }
}

/// Takes the comments that stand before a place.
fn take_before<'c>(comments: &mut &'c [Comment], place: Place) -> &'c [Comment] {
    comments.split_off(..comments.partition_point(|comment| comment.place <= place)).unwrap_or_default()
}

/// The comments that open a file whose first item is a function. They stay at the top when the functions are sorted.
fn take_heading<'e>(first: Option<&mut Entry<'e, '_>>) -> Vec<&'e Comment> {
    let is_headed = |entry: &&mut Entry| entry.leading.first().is_some_and(|comment| !comment.follows_blank_line);
    let Some(entry) = first.filter(is_headed).filter(|entry| phase_of(entry.item).is_none()) else { return Vec::new() };
    let last_gap = entry.leading.iter().rposition(|comment| comment.precedes_blank_line);
    entry.leading.drain(..last_gap.map_or(entry.leading.len(), |gap| gap + 1)).collect()
}

/// Gives each item its comments. Those after the last item are left.
fn entries<'e, 'a>(items: &'e [Item<'a>], layout: &Layout, comments: &mut &'e [Comment]) -> Vec<Entry<'e, 'a>> {
    let entry = |item: &'e Item<'a>| {
        let start = layout.place(item.body().at);
        let leading = take_before(comments, start).iter().collect();
        let inner = take_before(comments, layout.end_of_block(item.body().at).unwrap_or(start));
        Entry { item, leading, inner, namespace: layout.namespace_at(start).map(Vec::from) }
    };
    items.iter().map(entry).collect()
}

/// Rules go by phase. Functions follow by name, those with a namespace last.
fn rank<'s>(item: &Item, session: &'s Session) -> (usize, bool, &'s str) {
    match *item {
        Item::Function(function) => {
            let name = session.interner.name(function.name);
            (Phase::ALL.len(), name.contains("::"), name)
        }
        _ => (phase_of(item).map_or(0, |phase| phase as usize), false, ""),
    }
}

/// The session must have its layout.
pub fn format(items: &[Item], session: &Session, purpose: Purpose) -> Listing {
    let layout = session.layout.as_ref().expect("the program was parsed to be formatted");
    let mut comments = if purpose == Purpose::Program { &layout.comments[..] } else { &[] };
    let above_directives = comments.split_off(..layout.heading.unwrap_or(0)).unwrap_or_default();
    let mut entries = entries(items, layout, &mut comments);
    let mut heading = match layout.heading {
        Some(_) => above_directives.iter().collect(),
        None => take_heading(entries.first_mut()),
    };
    entries.sort_by_key(|entry| rank(entry.item, session));
    let is_plain_rule = |entry: &&mut Entry| phase_of(entry.item).is_some() && entry.namespace.is_none();
    if let Some(rule) = entries.first_mut().filter(is_plain_rule).filter(|_| layout.directives.is_empty()) {
        rule.leading.splice(..0, heading.drain(..));
    }

    let mut formatter =
        Formatter { session, layout, purpose, lines: Vec::new(), indent: 0, namespace: None, comments: &[] };
    formatter.opening(&heading);
    let mut previous = None;
    for entry in &entries {
        formatter.entry(entry, previous);
        previous = Some(entry.item);
    }
    if !comments.is_empty() {
        formatter.separate();
        formatter.own_lines(comments);
    }
    Listing(formatter.lines)
}

impl<'f, 's> Formatter<'f, 's> {
    /// Starts the text of a line.
    fn text(&self, start: &str) -> Writer<'f, 's> {
        Writer { session: self.session, namespace: self.namespace, out: start.into() }
    }

    fn line(&mut self, text: Writer) -> &mut Line {
        self.lines.push_mut(Line { indent: self.indent, text: text.out, ..Line::default() })
    }

    /// A line that the profile shows with the count of a position.
    fn counted_line(&mut self, counted: Position, text: Writer) -> &mut Line {
        let line = self.line(text);
        line.counted = Some(counted);
        line
    }

    fn plain_line(&mut self, text: &str) {
        self.line(self.text(text));
    }

    fn blank_line(&mut self) {
        self.lines.push(Line::default());
    }

    /// A blank line, unless there is one or nothing has been written.
    fn separate(&mut self) {
        if self.lines.last().is_some_and(|line| !line.text.is_empty()) {
            self.blank_line();
        }
    }

    fn own_lines<'c>(&mut self, comments: impl IntoIterator<Item = &'c Comment>) {
        for (index, comment) in comments.into_iter().enumerate() {
            if index > 0 && comment.follows_blank_line {
                self.blank_line();
            }
            self.line(self.text("").bytes(&comment.text)).has_comment = true;
        }
    }

    /// Ends the last line with the next comment, if that follows code and stands before a place.
    fn trailing_comment(&mut self, place: Place) {
        if let Some((first, rest)) = self.comments.split_first().filter(|(it, _)| it.is_trailing && it.place <= place)
            && let Some(line) = self.lines.last_mut().filter(|line| !line.has_comment)
        {
            line.text.extend(b"\t".iter().chain(&first.text));
            line.has_comment = true;
            self.comments = rest;
        }
    }

    /// Writes the comments that stand before a place.
    fn comments_before(&mut self, place: Place) {
        self.trailing_comment(place);
        let comments = take_before(&mut self.comments, place);
        self.own_lines(comments);
    }

    fn opening(&mut self, heading: &[&Comment]) {
        self.own_lines(heading.iter().copied());
        self.separate();
        for directive in &self.layout.directives {
            let text = self.text(&directive.text);
            match directive.comment.as_ref().filter(|_| self.purpose == Purpose::Program) {
                Some(comment) => self.line(text.text("\t").bytes(comment)),
                None => self.line(text),
            };
        }
    }

    fn entry(&mut self, entry: &'f Entry<'f, '_>, previous: Option<&Item>) {
        let phase = phase_of(entry.item);
        self.separate();
        if self.purpose == Purpose::Profile && previous.map(phase_of) != Some(phase) {
            self.title(phase);
        }
        if entry.namespace.as_deref() != self.namespace {
            self.change_namespace(entry, previous);
        }
        // A blank first line tells the comments of a function from those of the whole file.
        if self.lines.is_empty() && phase.is_none() {
            self.blank_line();
        }
        self.own_lines(entry.leading.iter().copied());
        self.comments = entry.inner;
        match *entry.item {
            Item::Phase(phase, _) => self.plain_line(&format!("{} {{", phase.name())),
            Item::Rule(rule) => self.pattern(rule, entry),
            Item::Function(function) => self.signature(function),
        }
        self.body(entry.item.body());
        self.plain_line("}");
    }

    fn change_namespace(&mut self, entry: &'f Entry, previous: Option<&Item>) {
        if previous.is_none_or(|item| phase_of(item).is_some()) {
            self.blank_line();
        }
        self.namespace = entry.namespace.as_deref();
        self.plain_line(&format!("@namespace \"{}\"", lossy(self.namespace.unwrap_or(b"awk"))));
        self.blank_line();
        if phase_of(entry.item).is_none() {
            self.blank_line();
        }
    }

    fn title(&mut self, phase: Option<Phase>) {
        match phase {
            Some(Phase::Main) => self.plain_line("# Rule(s)"),
            Some(phase) => self.plain_line(&format!("# {} rule(s)", phase.name())),
            None => {
                self.blank_line();
                self.plain_line("# Functions, listed alphabetically");
            }
        }
        self.blank_line();
    }

    fn pattern(&mut self, rule: Rule, entry: &Entry) {
        let patterns = entry.item.patterns();
        let Some(first) = patterns.first() else {
            self.counted_line(rule.action.at, self.text("{"));
            return;
        };
        if !entry.leading.is_empty() {
            self.blank_line();
        }
        self.counted_line(first.at, self.text("").list(&patterns).text(" {")).taken = Some(rule.action.at);
    }

    fn signature(&mut self, function: Function) {
        // A parameter never has a namespace in writing.
        let bare = |&parameter| self.session.interner.name(parameter).rsplit("::").next().unwrap_or_default();
        let parameters: Vec<&str> = function.parameters.iter().map(bare).collect();
        let text = self.text("function ").name(function.name).text("(").text(&parameters.join(", ")).text(")");
        self.counted_line(function.body.at, text);
        // As in gawk, a comment after this brace goes on the next line.
        self.line(self.text("{")).has_comment = true;
    }

    /// The statements between two braces, without those. Comments from the header before them get their own lines.
    fn body(&mut self, body: &Stmt) {
        self.indent += 1;
        let comments = take_before(&mut self.comments, self.layout.place(body.at));
        self.own_lines(comments);
        self.statement(body);
        self.indent -= 1;
    }

    fn statement(&mut self, stmt: &Stmt) {
        self.comments_before(self.layout.place(stmt.at));
        stack::with_room(|| self.statement_here(stmt));
    }

    fn statement_here(&mut self, stmt: &Stmt) {
        match stmt.kind {
            StmtKind::Block(statements) => {
                statements.iter().for_each(|stmt| self.statement(stmt));
                self.layout.end_of_block(stmt.at).into_iter().for_each(|end| self.comments_before(end));
            }
            StmtKind::If { .. } => self.conditional(stmt),
            StmtKind::Loop { start, condition, step, body } => {
                self.braced(self.text("").loop_header(start, condition, step), body)
            }
            StmtKind::ForIn { variable, array, body } => {
                self.braced(self.text("for (").expression(variable).text(" in ").expression(array).text(")"), body)
            }
            StmtKind::Do { body, condition } => {
                self.counted_line(body.at, self.text("do {"));
                self.body(body);
                self.line(self.text("} while (").expression(condition).text(")"));
            }
            StmtKind::Switch { subject, cases } => self.switch(stmt.at, subject, cases),
            _ => {
                self.counted_line(stmt.at, self.text("").simple_statement(stmt));
                self.trailing_comment(self.layout.after_statement(stmt.at));
            }
        }
    }

    /// A loop. Its count is that of its rounds.
    fn braced(&mut self, header: Writer, body: &Stmt) {
        self.counted_line(body.at, header.text(" {"));
        self.body(body);
        self.plain_line("}");
    }

    /// A chain of `else if` is written in a loop, because it may be very long.
    fn conditional(&mut self, first: &Stmt) {
        let mut rest = Some(first);
        let mut start = "if (";
        while let Some(&Stmt { at, kind: StmtKind::If { condition, then, otherwise } }) = rest.map(only_statement) {
            self.counted_line(at, self.text(start).expression(condition).text(") {")).taken = Some(then.at);
            self.body(then);
            start = "} else if (";
            rest = otherwise;
        }
        if let Some(otherwise) = rest {
            self.counted_line(otherwise.at, self.text("} else {"));
            self.body(otherwise);
        }
        self.plain_line("}");
    }

    fn switch(&mut self, at: Position, subject: &Expr, cases: &[Case]) {
        self.counted_line(at, self.text("switch (").expression(subject).text(") {"));
        for (index, case) in cases.iter().enumerate() {
            self.indent += usize::from(index > 0);
            self.comments_before(self.layout.place(case.at));
            self.indent -= usize::from(index > 0);
            let label = case.label.map_or(self.text("default"), |label| self.text("case ").expression(label));
            self.counted_line(case.at, label.text(":"));
            self.indent += 1;
            case.body.iter().for_each(|stmt| self.statement(stmt));
            self.indent -= 1;
        }
        self.indent += 1;
        let end = cases.first().and_then(|case| self.layout.end_of_block_before(self.layout.place(case.at)));
        end.into_iter().for_each(|end| self.comments_before(end));
        self.indent -= 1;
        // As in gawk, a comment after this brace goes on the next line.
        self.line(self.text("}")).has_comment = true;
    }
}

/// The one statement that a block comes to, or else the block.
fn only_statement<'s, 'a>(mut stmt: &'s Stmt<'a>) -> &'s Stmt<'a> {
    while let StmtKind::Block(statements) = stmt.kind {
        let mut filled = statements.iter().filter(|stmt| !matches!(stmt.kind, StmtKind::Block([])));
        let (Some(only), None) = (filled.next(), filled.next()) else { break };
        stmt = only;
    }
    stmt
}
