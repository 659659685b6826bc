//! Works out where the groups lie within a known match, by POSIX rules.
//!
//! POSIX makes each part of a pattern as long as it can be, from left to right, provided that the rest still matches.
//! So the parts of a sequence, or the rounds of a repetition, are run backwards from the end of the span. Each pass
//! yields, for every place where that part can start, the farthest end from which the rest succeeds. Following those
//! from the front divides the span, and the same is then done inside each piece. Only the last round of a repetition
//! is looked into, so the time is linear in the text.
//!
//! With shortest repetitions, an end is better than a farther one if it costs less: first together with the rest, and
//! then by itself.

use super::Span;
use super::backwards::{Backwards, Layer, Piece, Role, piece_at};
use super::nfa::{Closure, Nfa, Purpose};
use super::tree::{Atom, Node, Tree};
use std::sync::Arc;

/// A node with a group somewhere inside it, or `Opaque`.
enum Plan {
    Opaque,
    Group(usize, Box<Plan>),
    Concat(Vec<Part>),
    Alternate(Vec<Part>),
    Repeat { part: Box<Part>, min: usize, max: Option<usize> },
    Shortest(Box<Plan>),
}

struct Part {
    reversed: Nfa,
    plan: Plan,
}

impl Plan {
    fn new(node: &Node) -> Plan {
        let part = |node: &Node| Part { reversed: Nfa::new(node, Purpose::Reverse), plan: Plan::new(node) };
        match node {
            _ if !node.any(&|node| matches!(node, Node::Group(..))) => Plan::Opaque,
            Node::Group(group, node) => Plan::Group(*group, Box::new(Plan::new(node))),
            Node::Shortest(node) => Plan::Shortest(Box::new(Plan::new(node))),
            Node::Alternate(nodes) => Plan::Alternate(nodes.iter().map(part).collect()),
            Node::Repeat { node, min, max } => {
                Plan::Repeat { part: Box::new(part(node)), min: *min as usize, max: max.map(|max| max as usize) }
            }
            _ => Plan::Concat(node.children().iter().map(part).collect()),
        }
    }
}

/// One element of a pattern that is only a sequence of repeated atoms, with groups around some of them.
enum Flat {
    Run { atom: Atom, min: u32, max: u32 },
    Open(usize),
    Close(usize),
    Look(super::tree::Look),
}

fn flatten(node: &Node, out: &mut Vec<Flat>) -> Option<()> {
    match node {
        Node::Atom(atom) => out.push(Flat::Run { atom: *atom, min: 1, max: 1 }),
        Node::Look(look) => out.push(Flat::Look(*look)),
        Node::Repeat { node, min, max } => match **node {
            Node::Atom(atom) => out.push(Flat::Run { atom, min: *min, max: max.unwrap_or(u32::MAX) }),
            _ => return None,
        },
        Node::Group(group, node) => {
            out.push(Flat::Open(*group));
            flatten(node, out)?;
            out.push(Flat::Close(*group));
        }
        Node::Concat(nodes) => nodes.iter().try_for_each(|node| flatten(node, out))?,
        Node::Alternate(_) | Node::Shortest(_) | Node::Backreference(_) => return None,
    }
    Some(())
}

fn best_end(layer: &Layer, start: usize) -> Option<usize> {
    piece_at(layer, start).map(|piece| piece.end as usize)
}

#[derive(Clone)]
pub struct GroupFinder {
    tree: Arc<Tree>,
    plan: Arc<Plan>,
    flat: Option<Arc<[Flat]>>,
    closure: Closure,
}

impl GroupFinder {
    pub fn new(tree: &Arc<Tree>) -> GroupFinder {
        let mut flat = Vec::new();
        let flat = flatten(&tree.root, &mut flat).map(|()| flat.into());
        GroupFinder { tree: tree.clone(), plan: Arc::new(Plan::new(&tree.root)), flat, closure: Closure::default() }
    }

    pub fn find(&mut self, text: &[u8], span: Span, out: &mut [Option<Span>]) {
        if self.find_greedily(text, &span, out).is_none() {
            let backwards = Backwards::new(&self.tree, &mut self.closure, text);
            Resolver { backwards, out }.resolve(&self.plan, span);
        }
    }

    /// The usual case: every element of a flat pattern can take all that it matches, so none could be longer.
    fn find_greedily(&self, text: &[u8], span: &Span, out: &mut [Option<Span>]) -> Option<()> {
        let mut at = span.start;
        for element in self.flat.as_deref()? {
            match *element {
                Flat::Open(group) => out[group] = Some(at..at),
                Flat::Close(group) => out[group].as_mut()?.end = at,
                Flat::Look(look) => look.holds_at(text, at, self.tree.charset).then_some(())?,
                Flat::Run { atom, min, max } => {
                    let mut count = 0;
                    while count < max && at < span.end {
                        let (char, len) = self.tree.charset.first(&text[at..]);
                        if !self.tree.matches(atom, char) {
                            break;
                        }
                        (at, count) = (at + len, count + 1);
                    }
                    (count >= min).then_some(())?;
                }
            }
        }
        (at == span.end).then_some(())
    }
}

struct Resolver<'a> {
    backwards: Backwards<'a>,
    out: &'a mut [Option<Span>],
}

impl Resolver<'_> {
    /// Fills in the groups of `plan`, which is known to match exactly `span`.
    fn resolve(&mut self, plan: &Plan, span: Span) -> Option<()> {
        let at_end = vec![Piece::empty(span.end)];
        match plan {
            Plan::Opaque => Some(()),
            Plan::Group(group, inner) => {
                self.out[*group] = Some(span.clone());
                self.resolve(inner, span)
            }
            Plan::Shortest(repeat) if span.is_empty() && matches!(**repeat, Plan::Repeat { min: 0, .. }) => Some(()),
            Plan::Shortest(repeat) => self.resolve(repeat, span),
            Plan::Alternate(parts) => {
                let mut cost =
                    |part| Some((piece_at(&self.pass(part, span.start, &at_end, Role::Part), span.start)?.cost, part));
                let (_, part) = parts.iter().filter_map(&mut cost).min_by_key(|&(cost, _)| cost)?;
                self.resolve(&part.plan, span)
            }
            Plan::Concat(parts) => {
                let mut layers = Vec::new();
                for part in parts.iter().rev() {
                    layers.push(self.pass(part, span.start, layers.last().unwrap_or(&at_end), Role::Part));
                }
                parts.iter().try_fold(span.start, |start, part| {
                    let end = best_end(&layers.pop()?, start)?;
                    self.resolve(&part.plan, start..end).map(|()| end)
                })?;
                Some(())
            }
            Plan::Repeat { max: Some(0), .. } => Some(()),
            Plan::Repeat { part, min, max } => match self.last_round(part, *min, *max, &span, at_end)? {
                Some(round) => self.resolve(&part.plan, round),
                None => Some(()),
            },
        }
    }

    /// The span of the last round of a repetition, if it has any rounds.
    fn last_round(
        &mut self,
        part: &Part,
        min: usize,
        max: Option<usize>,
        span: &Span,
        at_end: Layer,
    ) -> Option<Option<Span>> {
        if span.is_empty() {
            // One empty round counts as longer than none.
            return Some(
                best_end(&self.pass(part, span.start, &at_end, Role::Round), span.start).map(|_| span.clone()),
            );
        }
        // An optional round is never empty, so a limit of one for each byte is no limit.
        let optional = max.map(|max| max - min).filter(|&rounds| rounds < span.len());
        let mut layers = vec![at_end];
        for round in 0..optional.unwrap_or(1) + min {
            let is_optional = round < optional.unwrap_or(1);
            let role = if is_optional && optional.is_none() { Role::Rounds } else { Role::Round };
            let mut layer = self.pass(part, span.start, layers.last()?, role);
            if is_optional && layer.first().is_none_or(|entry| entry.start as usize != span.end) {
                layer.insert(0, layers[0][0]);
            }
            layers.push(layer);
        }
        let (mut last, mut round) = (span.start..span.start, 0);
        while round < min || last.end < span.end {
            last = last.end..best_end(&layers[(layers.len() - 1).saturating_sub(round).max(1)], last.end)?;
            round += 1;
            (round <= min || !last.is_empty()).then_some(())?;
        }
        Some(Some(last))
    }

    /// Runs `part` backwards, down to `floor`, from each place where `next` can start.
    fn pass(&mut self, part: &Part, floor: usize, next: &Layer, role: Role) -> Layer {
        self.backwards.run(&part.reversed, floor, next.iter().copied(), role)
    }
}
