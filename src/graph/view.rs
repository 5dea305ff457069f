//! The graph as one query sees it: with the query's ends, its closures and its limit on spending.

use super::ends::{EndSet, Endpoint, Ends};
use super::{Adjacency, Arc, Closures, Graph, Spending, UNLIMITED};

/// All that a search needs to know of its graph and its query.
///
/// In a [reversed](View::reversed) view the sources and targets change places and every arc is turned round. So a
/// search that is written to go forwards can also go backwards.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    /// The arcs that leave each node.
    pub out: &'a Adjacency,
    /// The arcs that enter each node.
    pub into: &'a Adjacency,
    pub spending: Spending<'a>,
    /// Most queries have only one source and one target, so these two copies decide most tests.
    first_source: u32,
    first_target: u32,
    source_set: &'a EndSet,
    target_set: &'a EndSet,
    /// The closures in force: the user's, and any that keep paths from passing through the ends.
    closures: &'a Closures,
    /// Only the closures that the user asked for.
    user_closures: &'a Closures,
    has_fees: bool,
    /// Whether a path may go on from a target. See [`View::mirrored`].
    passes_targets: bool,
}

impl<'a> View<'a> {
    /// The `ends` must have been set with the same closures, and must have a source and a target.
    pub fn new(graph: &'a Graph, ends: &'a Ends, user_closures: &'a Closures) -> Self {
        Self {
            graph,
            out: graph.outgoing(),
            into: graph.incoming(),
            spending: Spending::FREE,
            first_source: ends.sources.list[0].node,
            first_target: ends.targets.list[0].node,
            source_set: &ends.sources,
            target_set: &ends.targets,
            closures: if ends.closures.is_empty() { user_closures } else { &ends.closures },
            user_closures,
            has_fees: ends.has_fees,
            passes_targets: false,
        }
    }

    /// The same view with a limit on spending.
    pub fn limited(self, spending: Spending<'a>) -> Self {
        Self { spending, ..self }
    }

    /// For a path that grows backwards and may still spend `left`: what it may spend after it has taken `edge` back to
    /// `tail`. Returns `None` if it cannot afford the edge, or surely cannot afford to go on from there to a source.
    #[inline]
    pub fn left_before(&self, tail: u32, edge: u32, left: u64) -> Option<u64> {
        if left == UNLIMITED {
            return Some(UNLIMITED);
        }
        let left_at_tail = left.checked_sub(self.spending.on(self.graph, edge))?;
        let may_reach_source = left_at_tail >= self.spending.least() || self.is_source(tail);
        may_reach_source.then_some(left_at_tail)
    }

    /// The view from the targets to the sources, against the direction of the arcs.
    pub fn reversed(self) -> Self {
        Self {
            out: self.into,
            into: self.out,
            first_source: self.first_target,
            first_target: self.first_source,
            source_set: self.target_set,
            target_set: self.source_set,
            ..self
        }
    }

    /// The view for a search that queries with other targets may share. It has only the user's closures, so its
    /// distances are lower bounds for this query.
    pub fn for_any_target(self) -> Self {
        Self { closures: self.user_closures, ..self }
    }

    /// The reversed view for the backward half of a bidirectional search, which must allow every path that the forward
    /// half can take. If there are fees, the forward half may pass through a source, because it can be cheaper to come
    /// there from another source. The backward half must then pass through those nodes too.
    pub fn mirrored(self) -> Self {
        Self { passes_targets: self.has_fees, ..self.reversed() }
    }

    /// The sources, sorted by node.
    pub fn sources(&self) -> &'a [Endpoint] {
        &self.source_set.list
    }

    /// The targets, sorted by node.
    pub fn targets(&self) -> &'a [Endpoint] {
        &self.target_set.list
    }

    #[inline]
    pub fn is_source(&self, node: u32) -> bool {
        node == self.first_source || self.source_set.members.contains(node)
    }

    #[inline]
    pub fn is_target(&self, node: u32) -> bool {
        node == self.first_target || self.target_set.members.contains(node)
    }

    /// The fee for starting at `node`, if it is a source and the query has fees.
    #[inline]
    pub fn fee(&self, node: u32) -> Option<f64> {
        if !self.has_fees || !self.is_source(node) {
            return None;
        }
        let index = self.sources().binary_search_by_key(&node, |source| source.node).ok()?;
        Some(self.sources()[index].fee)
    }

    /// Whether the user has closed anything.
    pub fn has_closures(&self) -> bool {
        !self.user_closures.is_empty()
    }

    /// Whether a path may take an arc out of this node, by passing through it or by starting there.
    #[inline]
    pub fn can_leave(&self, node: u32) -> bool {
        let is_blocked = self.graph.is_zone(node) || self.closures.has_node(node);
        !is_blocked || self.is_source(node) || (self.passes_targets && self.is_target(node))
    }

    #[inline]
    pub fn is_open(&self, edge: u32) -> bool {
        !self.closures.edges.contains(edge)
    }

    /// Whether a path may use one of the arcs in [`View::into`], whose `node` is the tail.
    #[inline]
    pub fn can_use(&self, arc: &Arc) -> bool {
        self.can_leave(arc.node) && self.is_open(arc.edge)
    }

    /// Whether this view allows a path that was found in the view [for any target](View::for_any_target).
    pub fn allows(&self, nodes: &[u32], edges: &[u32]) -> bool {
        let has_only_user_closures = std::ptr::eq(self.closures, self.user_closures);
        if has_only_user_closures {
            return true;
        }
        let mut inner_nodes = nodes.iter().take(edges.len()).skip(1);
        inner_nodes.all(|&node| !self.closures.has_node(node)) && edges.iter().all(|&edge| self.is_open(edge))
    }
}
