//! The formatter. It lays a program out as gawk does: rules by phase, then functions by name, every body in braces.
//!
//! Items are reordered, so each is first paired with its comments, as a [`CommentedItem`]. The [`Formatter`] then
//! writes the items' statements as lines, and leaves the text within a line to [`LineBuilder`]. A comment stays where
//! it was among the statements: at the end of a line if it followed a statement or a brace, and otherwise on a line of
//! its own.

use super::line_builder::LineBuilder;
use super::listing::{Line, Listing};
use crate::syntax::ast::{Case, Expr, Function, Item, Rule, Stmt, StmtKind};
use crate::syntax::layout::{Comment, SourceLayout, TokenIndex};
use crate::syntax::{Phase, Position, Session};
use crate::sys::stack;
use crate::value::lossy;

/// What a listing is made for.
#[derive(Clone, Copy, PartialEq)]
pub enum ListingKind {
    /// Formatted source, with its comments.
    Program,
    /// A profile, which has a title for each phase and no comments.
    Profile,
}

/// An item with the comments before it and those within it.
struct CommentedItem<'e, 'a> {
    item: &'e Item<'a>,
    leading: Vec<&'e Comment>,
    inner: &'e [Comment],
    namespace: Option<Vec<u8>>,
}

struct Formatter<'f, 's> {
    session: &'f Session<'s>,
    layout: &'f SourceLayout,
    purpose: ListingKind,
    lines: Vec<Line>,
    indent: usize,
    namespace: Option<&'f [u8]>,
    /// The current item's comments that have yet to be written.
    comments: &'f [Comment],
}

/// The phase in which an item runs. `None` for a function.
fn phase_of(item: &Item) -> Option<Phase> {
    match *item {
        Item::Phase(phase, _) => Some(phase),
        Item::Rule(_) => Some(Phase::Main),
        Item::Function(_) => None,
    }
}

/// Removes and returns the comments that stand before a token.
fn take_before<'c>(comments: &mut &'c [Comment], token: TokenIndex) -> &'c [Comment] {
    comments.split_off(..comments.partition_point(|comment| comment.next_token <= token)).unwrap_or_default()
}

/// The comments that open a file whose first item is a function. They stay at the top when the functions are sorted.
fn take_file_comments<'e>(first: Option<&mut CommentedItem<'e, '_>>) -> Vec<&'e Comment> {
    let Some(CommentedItem { item: Item::Function(_), leading, .. }) = first else { return Vec::new() };
    // A blank line above the first comment marks the comments as the function's own.
    if leading.first().is_none_or(|comment| comment.follows_blank_line) {
        return Vec::new();
    }
    // The comments after the last blank line describe the function. With no blank line, all belong to the file.
    let count = match leading.iter().rposition(|comment| comment.precedes_blank_line) {
        Some(last) => last + 1,
        None => leading.len(),
    };
    leading.drain(..count).collect()
}

/// Moves each item's comments out of `comments`. The comments after the last item stay there.
fn commented_items<'e, 'a>(
    items: &'e [Item<'a>],
    layout: &SourceLayout,
    comments: &mut &'e [Comment],
) -> Vec<CommentedItem<'e, 'a>> {
    let mut commented = Vec::new();
    for item in items {
        let start = layout.token_at(item.body().at);
        let leading = take_before(comments, start).iter().collect();
        let inner = take_before(comments, layout.end_of_block(item.body().at).unwrap_or(start));
        commented.push(CommentedItem { item, leading, inner, namespace: layout.namespace_at(start).map(Vec::from) });
    }
    commented
}

/// Orders rules by phase, and then functions by name, with the functions of namespaces last.
fn sort_key<'s>(item: &Item, session: &'s Session) -> (usize, bool, &'s str) {
    match *item {
        Item::Function(function) => {
            let name = session.interner.name(function.name);
            (Phase::ALL.len(), name.contains("::"), name)
        }
        Item::Phase(phase, _) => (phase as usize, false, ""),
        Item::Rule(_) => (Phase::Main as usize, false, ""),
    }
}

/// Lays out a program. Panics unless it was parsed with its source layout kept.
pub fn format(items: &[Item], session: &Session, purpose: ListingKind) -> Listing {
    let layout = session.layout.as_ref().expect("the program was parsed to be formatted");
    let mut comments = if purpose == ListingKind::Program { &layout.comments[..] } else { &[] };
    let above_directives = comments.split_off(..layout.file_comment_count.unwrap_or(0)).unwrap_or_default();
    let mut commented_items = commented_items(items, layout, &mut comments);
    let mut file_comments = match layout.file_comment_count {
        Some(_) => above_directives.iter().collect(),
        None => take_file_comments(commented_items.first_mut()),
    };
    commented_items.sort_by_key(|commented| sort_key(commented.item, session));
    // If a rule comes first, with no directive above it, the file's comments join the rule's own.
    if layout.directives.is_empty()
        && let Some(rule) = commented_items.first_mut()
        && phase_of(rule.item).is_some()
        && rule.namespace.is_none()
    {
        rule.leading.splice(..0, file_comments.drain(..));
    }

    let mut formatter =
        Formatter { session, layout, purpose, lines: Vec::new(), indent: 0, namespace: None, comments: &[] };
    formatter.preamble(&file_comments);
    let mut previous = None;
    for commented in &commented_items {
        formatter.item(commented, previous);
        previous = Some(commented.item);
    }
    if !comments.is_empty() {
        formatter.ensure_blank_line();
        formatter.comment_lines(comments);
    }
    Listing(formatter.lines)
}

impl<'f, 's> Formatter<'f, 's> {
    /// Starts the text of a line.
    fn start_line(&self, start: &str) -> LineBuilder<'f, 's> {
        LineBuilder::new(self.session, self.namespace, start)
    }

    fn line(&mut self, text: LineBuilder) -> &mut Line {
        self.lines.push_mut(Line { indent: self.indent, text: text.finish(), ..Line::default() })
    }

    /// Adds a line that the profile shows with the execution count of the code at `at`.
    fn counted_line(&mut self, at: Position, text: LineBuilder) -> &mut Line {
        let line = self.line(text);
        line.left_count = Some(at);
        line
    }

    fn plain_line(&mut self, text: &str) {
        self.line(self.start_line(text));
    }

    fn blank_line(&mut self) {
        self.lines.push(Line::default());
    }

    /// Adds a blank line, unless the last line is blank or there is none.
    fn ensure_blank_line(&mut self) {
        if self.lines.last().is_some_and(|line| !line.text.is_empty()) {
            self.blank_line();
        }
    }

    /// Writes each comment on a line of its own, and keeps the blank lines between them.
    fn comment_lines<'c>(&mut self, comments: impl IntoIterator<Item = &'c Comment>) {
        for (index, comment) in comments.into_iter().enumerate() {
            if index > 0 && comment.follows_blank_line {
                self.blank_line();
            }
            self.line(self.start_line("").bytes(&comment.text)).refuses_comment = true;
        }
    }

    /// Appends the next comment to the last line, if the comment followed code and stands before `token`.
    fn trailing_comment(&mut self, token: TokenIndex) {
        if let Some((first, rest)) = self.comments.split_first()
            && first.is_trailing
            && first.next_token <= token
            && let Some(line) = self.lines.last_mut()
            && !line.refuses_comment
        {
            line.text.extend(b"\t".iter().chain(&first.text));
            line.refuses_comment = true;
            self.comments = rest;
        }
    }

    /// Writes the comments that stand before a token.
    fn comments_before(&mut self, token: TokenIndex) {
        self.trailing_comment(token);
        let comments = take_before(&mut self.comments, token);
        self.comment_lines(comments);
    }

    /// Writes the file's own comments, and the directives.
    fn preamble(&mut self, file_comments: &[&Comment]) {
        self.comment_lines(file_comments.iter().copied());
        self.ensure_blank_line();
        for directive in &self.layout.directives {
            let text = self.start_line(&directive.text);
            if self.purpose == ListingKind::Program
                && let Some(comment) = &directive.comment
            {
                self.line(text.text("\t").bytes(comment));
            } else {
                self.line(text);
            }
        }
    }

    fn item(&mut self, commented: &'f CommentedItem<'f, '_>, previous: Option<&Item>) {
        let phase = phase_of(commented.item);
        self.ensure_blank_line();
        if self.purpose == ListingKind::Profile && previous.map(phase_of) != Some(phase) {
            self.profile_title(phase);
        }
        if commented.namespace.as_deref() != self.namespace {
            self.change_namespace(commented);
        }
        // A blank first line tells the comments of a function from those of the whole file.
        if self.lines.is_empty() && phase.is_none() {
            self.blank_line();
        }
        self.comment_lines(commented.leading.iter().copied());
        self.comments = commented.inner;
        match *commented.item {
            Item::Phase(phase, _) => self.plain_line(&format!("{} {{", phase.name())),
            Item::Rule(rule) => self.pattern(rule, commented),
            Item::Function(function) => self.function_header(function),
        }
        self.body(commented.item.body());
        self.plain_line("}");
    }

    fn change_namespace(&mut self, commented: &'f CommentedItem) {
        self.namespace = commented.namespace.as_deref();
        self.plain_line(&format!("@namespace \"{}\"", lossy(self.namespace.unwrap_or(b"awk"))));
        self.blank_line();
    }

    fn profile_title(&mut self, phase: Option<Phase>) {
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

    fn pattern(&mut self, rule: Rule, commented: &CommentedItem) {
        let patterns = commented.item.patterns();
        let Some(first) = patterns.first() else {
            self.counted_line(rule.action.at, self.start_line("{"));
            return;
        };
        if !commented.leading.is_empty() {
            self.blank_line();
        }
        self.counted_line(first.at, self.start_line("").list(&patterns).text(" {")).right_count = Some(rule.action.at);
    }

    fn function_header(&mut self, function: Function) {
        // The scanner qualifies parameters with the namespace, but source text must not.
        let unqualified = |&parameter| self.session.interner.name(parameter).rsplit("::").next().unwrap_or_default();
        let parameters: Vec<&str> = function.parameters.iter().map(unqualified).collect();
        let text = self.start_line("function ").name(function.name).text("(").text(&parameters.join(", ")).text(")");
        self.counted_line(function.body.at, text);
        // As in gawk, a comment after this brace goes on the next line.
        self.line(self.start_line("{")).refuses_comment = true;
    }

    /// Writes an indented body, without its braces. Comments from within the preceding header get lines of their own.
    fn body(&mut self, body: &Stmt) {
        self.indent += 1;
        let comments = take_before(&mut self.comments, self.layout.token_at(body.at));
        self.comment_lines(comments);
        self.statement(body);
        self.indent -= 1;
    }

    fn statement(&mut self, stmt: &Stmt) {
        self.comments_before(self.layout.token_at(stmt.at));
        stack::ensure_headroom(|| self.statement_unguarded(stmt));
    }

    /// The body of `statement`, without its guard against stack overflow.
    fn statement_unguarded(&mut self, stmt: &Stmt) {
        match stmt.kind {
            StmtKind::Block(statements) => {
                for stmt in statements {
                    self.statement(stmt);
                }
                if let Some(end) = self.layout.end_of_block(stmt.at) {
                    self.comments_before(end);
                }
            }
            StmtKind::If { .. } => self.if_chain(stmt),
            StmtKind::Loop { start, condition, step, body } => {
                self.loop_with_body(self.start_line("").loop_header(start, condition, step), body)
            }
            StmtKind::ForIn { variable, array, body } => self.loop_with_body(
                self.start_line("for (").expression(variable).text(" in ").expression(array).text(")"),
                body,
            ),
            StmtKind::Do { body, condition } => {
                self.counted_line(body.at, self.start_line("do {"));
                self.body(body);
                self.line(self.start_line("} while (").expression(condition).text(")"));
            }
            StmtKind::Switch { subject, cases } => self.switch(stmt.at, subject, cases),
            StmtKind::Expr(_)
            | StmtKind::Print { .. }
            | StmtKind::Delete(_)
            | StmtKind::Break
            | StmtKind::Continue
            | StmtKind::Next
            | StmtKind::NextFile
            | StmtKind::Exit(_)
            | StmtKind::Return(_) => {
                self.counted_line(stmt.at, self.start_line("").simple_statement(stmt));
                self.trailing_comment(self.layout.after_statement(stmt.at));
            }
        }
    }

    /// Writes a loop. The count beside its header is the number of iterations.
    fn loop_with_body(&mut self, header: LineBuilder, body: &Stmt) {
        self.counted_line(body.at, header.text(" {"));
        self.body(body);
        self.plain_line("}");
    }

    /// Writes an `if` with all its `else if`s. It iterates instead of recursing, because the chain may be very long.
    fn if_chain(&mut self, first: &Stmt) {
        let mut rest = Some(first);
        let mut start = "if (";
        while let Some(&Stmt { at, kind: StmtKind::If { condition, then, otherwise } }) = rest.map(only_statement) {
            self.counted_line(at, self.start_line(start).expression(condition).text(") {")).right_count = Some(then.at);
            self.body(then);
            start = "} else if (";
            rest = otherwise;
        }
        if let Some(otherwise) = rest {
            self.counted_line(otherwise.at, self.start_line("} else {"));
            self.body(otherwise);
        }
        self.plain_line("}");
    }

    fn switch(&mut self, at: Position, subject: &Expr, cases: &[Case]) {
        self.counted_line(at, self.start_line("switch (").expression(subject).text(") {"));
        for (index, case) in cases.iter().enumerate() {
            // A comment before a later case is indented with the body of the previous one.
            self.indent += usize::from(index > 0);
            self.comments_before(self.layout.token_at(case.at));
            self.indent -= usize::from(index > 0);
            let label = match case.label {
                Some(label) => self.start_line("case ").expression(label),
                None => self.start_line("default"),
            };
            self.counted_line(case.at, label.text(":"));
            self.indent += 1;
            for stmt in case.body {
                self.statement(stmt);
            }
            self.indent -= 1;
        }
        self.indent += 1;
        let end = cases.first().and_then(|case| self.layout.end_of_block_before(self.layout.token_at(case.at)));
        if let Some(end) = end {
            self.comments_before(end);
        }
        self.indent -= 1;
        // As in gawk, a comment after this brace goes on the next line.
        self.line(self.start_line("}")).refuses_comment = true;
    }
}

/// Unwraps blocks that hold a single non-empty statement, so that `else { if ... }` is written as `else if`.
fn only_statement<'s, 'a>(mut stmt: &'s Stmt<'a>) -> &'s Stmt<'a> {
    while let StmtKind::Block(statements) = stmt.kind {
        let mut non_empty = statements.iter().filter(|stmt| !matches!(stmt.kind, StmtKind::Block([])));
        let (Some(only), None) = (non_empty.next(), non_empty.next()) else { break };
        stmt = only;
    }
    stmt
}
