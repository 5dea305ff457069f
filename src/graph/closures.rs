//! Nodes and edges that one query must avoid.

use crate::base::bits::Bits;

/// Closed nodes and edges. The graph stays as it is, and searches skip them through their [`View`](super::View).
#[derive(Clone, Debug, Default)]
pub struct Closures {
    pub(super) nodes: Bits,
    pub(super) edges: Bits,
}

impl Closures {
    pub fn new(nodes: &[u32], edges: &[u32]) -> Self {
        Self { nodes: Bits::of(nodes), edges: Bits::of(edges) }
    }

    pub(crate) fn has_node(&self, node: u32) -> bool {
        self.nodes.contains(node)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.nodes.is_empty() && self.edges.is_empty()
    }
}
