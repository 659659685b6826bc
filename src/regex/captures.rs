//! Resolves the capture groups inside a known match, by POSIX rules.
//!
//! POSIX makes each subexpression as long as possible, from left to right, provided that the rest still matches. So the
//! children of a concatenation, or the iterations of a repetition, are searched in reverse from the end of the span.
//! Each search yields, for every position where that subexpression can start, the farthest end from which the rest
//! succeeds. Following those ends from the front divides the span, and each part is then resolved recursively. Only the
//! last iteration of a repetition is resolved, so the time is linear in the haystack.
//!
//! With non-greedy repetitions, a nearer end wins if it has a lower *cost*, which is the number of characters that such
//! repetitions consume. The cost including the rest of the pattern is compared first, and then the subexpression's own.
//!
//! [`CaptureResolver`] first tries a single greedy pass, which settles most patterns without alternation.

use super::hir::{Atom, Hir, Look, Node, Span};
use super::nfa::{EpsilonClosure, Nfa, NfaKind};
use super::reverse_nfa::{MatchTable, ReverseSearch, SubMatch, SubexprRole, match_at};
use std::sync::Arc;

/// The structure of a pattern, down to the subexpressions that contain no capture group.
enum CapturePlan {
    /// A subexpression with no capture group, which needs no resolving.
    NoCaptures,
    Group(usize, Box<CapturePlan>),
    Concat(Vec<Subexpr>),
    Alternate(Vec<Subexpr>),
    Repeat {
        subexpr: Box<Subexpr>,
        min: usize,
        max: Option<usize>,
    },
    NonGreedy(Box<CapturePlan>),
}

/// A child of a concatenation, an alternation or a repetition, with its reversed NFA.
struct Subexpr {
    reverse_nfa: Nfa,
    plan: CapturePlan,
}

impl CapturePlan {
    fn new(node: &Node) -> CapturePlan {
        if !node.any(&|node| matches!(node, Node::Group(..))) {
            return CapturePlan::NoCaptures;
        }
        let subexpr =
            |node: &Node| Subexpr { reverse_nfa: Nfa::new(node, NfaKind::Reverse), plan: CapturePlan::new(node) };
        match node {
            Node::Group(group, node) => CapturePlan::Group(*group, Box::new(CapturePlan::new(node))),
            Node::NonGreedy(node) => CapturePlan::NonGreedy(Box::new(CapturePlan::new(node))),
            Node::Alternate(nodes) => CapturePlan::Alternate(nodes.iter().map(subexpr).collect()),
            Node::Repeat { node, min, max } => CapturePlan::Repeat {
                subexpr: Box::new(subexpr(node)),
                min: *min as usize,
                max: max.map(|max| max as usize),
            },
            Node::Concat(nodes) => CapturePlan::Concat(nodes.iter().map(subexpr).collect()),
            Node::Atom(_) | Node::Look(_) | Node::Backreference(_) => CapturePlan::NoCaptures,
        }
    }
}

/// One element of a *flat* pattern: a sequence of assertions and repeated atoms, with groups around some of them.
enum FlatElement {
    /// From `min` to `max` characters that match `atom`.
    Repeat {
        atom: Atom,
        min: u32,
        max: u32,
    },
    /// The start of the capture group with this number.
    Open(usize),
    /// The end of the capture group with this number.
    Close(usize),
    Look(Look),
}

/// Appends the elements of `node` to `out`. Returns `None` if the node is not flat.
fn flatten(node: &Node, out: &mut Vec<FlatElement>) -> Option<()> {
    match node {
        Node::Atom(atom) => out.push(FlatElement::Repeat { atom: *atom, min: 1, max: 1 }),
        Node::Look(look) => out.push(FlatElement::Look(*look)),
        Node::Repeat { node, min, max } => match **node {
            Node::Atom(atom) => out.push(FlatElement::Repeat { atom, min: *min, max: max.unwrap_or(u32::MAX) }),
            _ => return None,
        },
        Node::Group(group, node) => {
            out.push(FlatElement::Open(*group));
            flatten(node, out)?;
            out.push(FlatElement::Close(*group));
        }
        Node::Concat(nodes) => {
            for node in nodes {
                flatten(node, out)?;
            }
        }
        Node::Alternate(_) | Node::NonGreedy(_) | Node::Backreference(_) => return None,
    }
    Some(())
}

/// The end of the match in `table` that starts at `start`.
fn best_end(table: &MatchTable, start: usize) -> Option<usize> {
    match_at(table, start).map(|found| found.end as usize)
}

/// Finds the capture groups of a pattern that has no back-references.
#[derive(Clone)]
pub struct CaptureResolver {
    hir: Arc<Hir>,
    plan: Arc<CapturePlan>,
    /// The pattern's elements, if it is flat.
    flat: Option<Arc<[FlatElement]>>,
    closure: EpsilonClosure,
}

impl CaptureResolver {
    pub fn new(hir: &Arc<Hir>) -> CaptureResolver {
        let mut flat = Vec::new();
        let flat = flatten(&hir.root, &mut flat).map(|()| flat.into());
        CaptureResolver {
            hir: hir.clone(),
            plan: Arc::new(CapturePlan::new(&hir.root)),
            flat,
            closure: EpsilonClosure::default(),
        }
    }

    /// Writes the groups of the match `span` to `out`, which is indexed by group number.
    pub fn resolve(&mut self, haystack: &[u8], span: Span, out: &mut [Option<Span>]) {
        if self.resolve_greedily(haystack, &span, out).is_none() {
            let reverse_search = ReverseSearch::new(&self.hir, &mut self.closure, haystack);
            Resolution { reverse_search, out }.resolve(&self.plan, span);
        }
    }

    /// The fast path for a flat pattern: each element consumes as much as it can. If that covers exactly `span`, no
    /// element could be longer, so the groups are the POSIX ones. Otherwise returns `None`.
    fn resolve_greedily(&self, haystack: &[u8], span: &Span, out: &mut [Option<Span>]) -> Option<()> {
        let mut at = span.start;
        for element in self.flat.as_deref()? {
            match *element {
                FlatElement::Open(group) => out[group] = Some(at..at),
                FlatElement::Close(group) => out[group].as_mut()?.end = at,
                FlatElement::Look(look) => {
                    if !look.holds_at(haystack, at, self.hir.charset) {
                        return None;
                    }
                }
                FlatElement::Repeat { atom, min, max } => {
                    let mut count = 0;
                    while count < max && at < span.end {
                        let (char, len) = self.hir.charset.first(&haystack[at..]);
                        if !self.hir.matches(atom, char) {
                            break;
                        }
                        (at, count) = (at + len, count + 1);
                    }
                    if count < min {
                        return None;
                    }
                }
            }
        }
        (at == span.end).then_some(())
    }
}

/// The state of the general algorithm for one match.
struct Resolution<'a> {
    reverse_search: ReverseSearch<'a>,
    out: &'a mut [Option<Span>],
}

impl Resolution<'_> {
    /// Fills in the groups of `plan`, which is known to match exactly `span`. Returns `None` if a reverse search fails
    /// to find that match, as it does when the run is interrupted.
    fn resolve(&mut self, plan: &CapturePlan, span: Span) -> Option<()> {
        let at_end = vec![SubMatch::empty(span.end)];
        match plan {
            CapturePlan::NoCaptures => Some(()),
            CapturePlan::Group(group, inner) => {
                self.out[*group] = Some(span.clone());
                self.resolve(inner, span)
            }
            // A non-greedy repetition prefers no iteration to an empty one, so its groups stay unset.
            CapturePlan::NonGreedy(repeat)
                if span.is_empty() && matches!(**repeat, CapturePlan::Repeat { min: 0, .. }) =>
            {
                Some(())
            }
            CapturePlan::NonGreedy(repeat) => self.resolve(repeat, span),
            CapturePlan::Alternate(subexprs) => {
                // Of the alternatives that match the whole span, take the first with the lowest cost.
                let mut best: Option<(u64, &Subexpr)> = None;
                for subexpr in subexprs {
                    let table = self.search_reverse(subexpr, span.start, &at_end, SubexprRole::Once);
                    if let Some(found) = match_at(&table, span.start)
                        && best.is_none_or(|(cost, _)| found.cost < cost)
                    {
                        best = Some((found.cost, subexpr));
                    }
                }
                let (_, subexpr) = best?;
                self.resolve(&subexpr.plan, span)
            }
            CapturePlan::Concat(subexprs) => {
                let mut tables = Vec::new();
                for subexpr in subexprs.iter().rev() {
                    let successors = tables.last().unwrap_or(&at_end);
                    let table = self.search_reverse(subexpr, span.start, successors, SubexprRole::Once);
                    tables.push(table);
                }
                let mut start = span.start;
                for subexpr in subexprs {
                    let end = best_end(&tables.pop()?, start)?;
                    self.resolve(&subexpr.plan, start..end)?;
                    start = end;
                }
                Some(())
            }
            CapturePlan::Repeat { max: Some(0), .. } => Some(()),
            CapturePlan::Repeat { subexpr, min, max } => {
                match self.last_iteration(subexpr, *min, *max, &span, at_end)? {
                    Some(iteration) => self.resolve(&subexpr.plan, iteration),
                    None => Some(()),
                }
            }
        }
    }

    /// Finds the span of the last iteration of a repetition that matches exactly `span`. `at_end` holds only the empty
    /// match at `span.end`.
    ///
    /// Returns `Some(None)` if there is no iteration, and `None` if a reverse search fails.
    fn last_iteration(
        &mut self,
        subexpr: &Subexpr,
        min: usize,
        max: Option<usize>,
        span: &Span,
        at_end: MatchTable,
    ) -> Option<Option<Span>> {
        if span.is_empty() {
            // POSIX counts one empty iteration as longer than no iteration.
            let table = self.search_reverse(subexpr, span.start, &at_end, SubexprRole::Iteration);
            let matches_empty = best_end(&table, span.start).is_some();
            return Some(matches_empty.then(|| span.clone()));
        }
        // An optional iteration is never empty, so a bound of at least one per byte is the same as no bound.
        let optional_bound = max.map(|max| max - min).filter(|&iterations| iterations < span.len());
        // There is one table per iteration, last first. Unbounded optional iterations share a single table.
        let optional_tables = optional_bound.unwrap_or(1);
        let mut tables = vec![at_end];
        for iteration in 0..optional_tables + min {
            let is_optional = iteration < optional_tables;
            let role =
                if is_optional && optional_bound.is_none() { SubexprRole::Iterations } else { SubexprRole::Iteration };
            let mut table = self.search_reverse(subexpr, span.start, tables.last()?, role);
            // An optional iteration can be left out, so the one before it may end at the end of the span.
            if is_optional && table.first().is_none_or(|entry| entry.start as usize != span.end) {
                table.insert(0, tables[0][0]);
            }
            tables.push(table);
        }
        // Follow the best ends forwards, one iteration at a time.
        let (mut last, mut iteration) = (span.start..span.start, 0);
        while iteration < min || last.end < span.end {
            let index = (tables.len() - 1).saturating_sub(iteration).max(1);
            last = last.end..best_end(&tables[index], last.end)?;
            iteration += 1;
            if iteration > min && last.is_empty() {
                return None;
            }
        }
        Some(Some(last))
    }

    /// Searches for `subexpr` in reverse, back to `min_start`, from each position where one of `successors` starts.
    fn search_reverse(
        &mut self,
        subexpr: &Subexpr,
        min_start: usize,
        successors: &MatchTable,
        role: SubexprRole,
    ) -> MatchTable {
        self.reverse_search.run(&subexpr.reverse_nfa, min_start, successors.iter().copied(), role)
    }
}
