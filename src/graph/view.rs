//! The graph as one query sees it.

use super::ends::{Ends, Gate, Side};
use super::{Adjacency, Arc, Closures, Graph, Spending, UNLIMITED};

/// A graph with its ends and some closures. In a reversed view the ends and all edges are turned round.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    pub out: &'a Adjacency,
    pub into: &'a Adjacency,
    pub spending: Spending<'a>,
    /// The first source and the first target. Most queries have no others.
    first: [u32; 2],
    sides: [&'a Side; 2],
    closures: &'a Closures,
    /// Those of the closures that do not follow from the ends.
    asked: &'a Closures,
    has_fees: bool,
    passes_targets: bool,
}

impl<'a> View<'a> {
    /// The `ends` must have been set with these closures, and not be void.
    pub fn new(graph: &'a Graph, ends: &'a Ends, asked: &'a Closures) -> Self {
        let (out, into, sides) = (graph.outgoing(), graph.incoming(), ends.sides.each_ref());
        let closures = if ends.closures.is_empty() { asked } else { &ends.closures };
        let first = sides.map(|side| side.gates[0].node);
        let (spending, has_fees) = (Spending::FREE, ends.has_fees);
        Self { graph, out, into, spending, first, sides, closures, asked, has_fees, passes_targets: false }
    }

    pub fn limited(self, spending: Spending<'a>) -> Self {
        Self { spending, ..self }
    }

    /// What is `left` to spend before an edge from `tail`, unless that is too little to get there from a source.
    #[inline]
    pub fn left_before(&self, tail: u32, edge: u32, left: u64) -> Option<u64> {
        if left == UNLIMITED {
            return Some(left);
        }
        left.checked_sub(self.spending.on(self.graph, edge))
            .filter(|&left| left >= self.spending.least() || self.is_source(tail))
    }

    pub fn reversed(self) -> Self {
        let (first, sides) = ([self.first[1], self.first[0]], [self.sides[1], self.sides[0]]);
        Self { out: self.into, into: self.out, first, sides, ..self }
    }

    /// For a search that other targets may share. It allows more, so its distances are lower bounds.
    pub fn for_any_target(self) -> Self {
        Self { closures: self.asked, ..self }
    }

    /// For a search back from the targets that must follow every way that one from the sources takes.
    /// Where sources have fees, that one may pass through them.
    pub fn mirrored(self) -> Self {
        Self { passes_targets: self.has_fees, ..self.reversed() }
    }

    pub fn sources(&self) -> &'a [Gate] {
        &self.sides[0].gates
    }

    pub fn targets(&self) -> &'a [Gate] {
        &self.sides[1].gates
    }

    #[inline]
    pub fn is_source(&self, node: u32) -> bool {
        node == self.first[0] || self.sides[0].members.contains(node)
    }

    #[inline]
    pub fn is_target(&self, node: u32) -> bool {
        node == self.first[1] || self.sides[1].members.contains(node)
    }

    /// The fee for starting at `node`, if it is a source and there are fees.
    #[inline]
    pub fn fee(&self, node: u32) -> Option<f64> {
        if !self.has_fees || !self.is_source(node) {
            return None;
        }
        self.sources().binary_search_by_key(&node, |gate| gate.node).ok().map(|place| self.sources()[place].fee)
    }

    /// Whether the user has closed anything.
    pub fn has_closures(&self) -> bool {
        !self.asked.is_empty()
    }

    /// Whether a path may go on from this node, if only by starting there.
    #[inline]
    pub fn can_leave(&self, node: u32) -> bool {
        !(self.graph.is_zone(node) || self.closures.nodes.contains(node))
            || self.is_source(node)
            || self.passes_targets && self.is_target(node)
    }

    #[inline]
    pub fn is_open(&self, edge: u32) -> bool {
        !self.closures.edges.contains(edge)
    }

    /// Whether a path may come along an incoming arc.
    #[inline]
    pub fn can_use(&self, arc: &Arc) -> bool {
        self.can_leave(arc.node) && self.is_open(arc.edge)
    }

    /// Whether a path that [`View::for_any_target`] allows is allowed here too.
    pub fn allows(&self, nodes: &[u32], edges: &[u32]) -> bool {
        let mut inner = nodes.iter().take(edges.len()).skip(1);
        std::ptr::eq(self.closures, self.asked)
            || inner.all(|&node| !self.closures.nodes.contains(node)) && edges.iter().all(|&edge| self.is_open(edge))
    }
}
