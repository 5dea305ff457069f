//! Where one query's paths may start and end: one source and one target, or a set of either.
//!
//! Sets need care when there are negative weights. A path's true cost is its reduced cost, minus the potential of its
//! source, plus the potential of its target. So reduced costs alone would rank paths with different ends wrongly. The
//! part of those two terms that all paths share is the query's *offset*, and the rest is a *fee* at each end:
//!
//! ```text
//! true cost = source's fee + reduced cost + target's fee + offset
//! ```
//!
//! In the textbook's terms, the fees are the weights of the edges from a super-source and to a super-sink.

use super::{Closures, Graph};
use crate::base::bits::Bits;

/// A node where a path may start or end.
#[derive(Clone, Copy, Debug)]
pub struct Endpoint {
    pub node: u32,
    /// What a path pays for starting or ending here. It is never negative, and 0 without negative weights.
    pub fee: f64,
}

/// The sources of a query, or its targets.
#[derive(Debug, Default)]
pub(super) struct EndSet {
    /// Sorted by node, with no node twice.
    pub list: Vec<Endpoint>,
    /// The same nodes, for a quick test. It is left empty if there is only one, which spares most queries the work.
    pub members: Bits,
    /// This set's part of [`Ends::offset`].
    offset: f64,
    /// This set's part of [`Ends::scale`].
    scale: f64,
}

impl EndSet {
    /// Takes the `nodes` that are not closed. `shift_at` gives what an end adds to a path's reduced cost.
    fn set(&mut self, nodes: &[u32], closures: &Closures, shift_at: impl Fn(u32) -> f64) {
        let open_nodes = nodes.iter().filter(|&&node| !closures.has_node(node));
        self.list.clear();
        self.list.extend(open_nodes.map(|&node| Endpoint { node, fee: shift_at(node) }));
        self.list.sort_unstable_by_key(|end| end.node);
        self.list.dedup_by_key(|end| end.node);

        // The least shift goes into the offset, and each end keeps the rest as its fee.
        let shifts = self.list.iter().map(|end| end.fee);
        self.offset = shifts.clone().reduce(f64::min).unwrap_or(0.0);
        self.scale = shifts.map(f64::abs).fold(0.0, f64::max);
        for end in &mut self.list {
            // Adding zero turns -0.0 into 0.0, which matters to queues that order floats by their bits.
            end.fee = end.fee - self.offset + 0.0;
        }

        self.members.clear();
        if self.has_several() {
            for end in &self.list {
                self.members.insert(end.node);
            }
        }
    }

    fn has_several(&self) -> bool {
        self.list.len() > 1
    }
}

/// The sources and the targets of a query. Its memory is reused from one query to the next.
#[derive(Debug, Default)]
pub struct Ends {
    pub(super) sources: EndSet,
    pub(super) targets: EndSet,
    /// The user's closures, and those that keep paths from passing through an end. It is left empty if the query needs
    /// none of the second kind.
    pub(super) closures: Closures,
    /// Whether any fee can be above 0.
    pub(super) has_fees: bool,
}

impl Ends {
    /// Takes a new query's sources and targets, other than those that are closed.
    pub fn set(&mut self, graph: &Graph, [sources, targets]: [&[u32]; 2], closures: &Closures) {
        let potential = graph.potential();
        self.sources.set(sources, closures, |node| potential.map_or(0.0, |values| -values[node as usize]));
        self.targets.set(targets, closures, |node| potential.map_or(0.0, |values| values[node as usize]));
        self.has_fees = self.has_set() && potential.is_some();
        self.forbid_passing_through(graph, closures);
    }

    fn has_set(&self) -> bool {
        self.sources.has_several() || self.targets.has_several()
    }

    /// Closes the ends to paths that would pass through them. A single pair without turns needs no closures for that,
    /// because a path through one of its own ends would have a loop.
    fn forbid_passing_through(&mut self, graph: &Graph, user_closures: &Closures) {
        self.closures.nodes.clear();
        self.closures.edges.clear();
        if !self.has_set() && graph.line_graph().is_none() {
            return;
        }
        self.closures.nodes.copy_from(&user_closures.nodes);
        self.closures.edges.copy_from(&user_closures.edges);
        for end in self.sources.list.iter().chain(&self.targets.list) {
            if let Some(line_graph) = graph.line_graph() {
                for turn in line_graph.turns_at(end.node) {
                    self.closures.edges.insert(turn);
                }
            } else {
                self.closures.nodes.insert(end.node);
            }
        }
    }

    /// Whether there is no source or no target, and so no path.
    pub fn lacks_source_or_target(&self) -> bool {
        self.sources.list.is_empty() || self.targets.list.is_empty()
    }

    /// The node that is both the only source and the only target, if there is such a node.
    pub fn sole_node(&self) -> Option<u32> {
        match (&self.sources.list[..], &self.targets.list[..]) {
            ([source], [target]) if source.node == target.node => Some(source.node),
            _ => None,
        }
    }

    /// What to add to a path's reduced cost and fees, to get its true cost.
    pub fn offset(&self) -> f64 {
        // Starting from zero turns -0.0 into 0.0.
        0.0 + self.sources.offset + self.targets.offset
    }

    /// The size of the potentials that went into the offset and the fees. Their rounding error is relative to it.
    pub fn scale(&self) -> f64 {
        self.sources.scale + self.targets.scale
    }
}
