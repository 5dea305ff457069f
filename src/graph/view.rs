//! The graph as one query sees it.

use super::{Adjacency, Graph};
use crate::bits::Bits;

/// Nodes and edges that one query must avoid.
#[derive(Clone, Debug, Default)]
pub struct Closures {
    nodes: Bits,
    edges: Bits,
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

/// A graph with two ends and some closures. In a reversed view the ends and all edges are turned round.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a Graph,
    pub out: &'a Adjacency,
    pub into: &'a Adjacency,
    pub source: u32,
    pub target: u32,
    pub closures: &'a Closures,
}

impl<'a> View<'a> {
    pub fn new(graph: &'a Graph, source: u32, target: u32, closures: &'a Closures) -> Self {
        Self { graph, out: graph.outgoing(), into: graph.incoming(), source, target, closures }
    }

    pub fn reversed(self) -> Self {
        Self { out: self.into, into: self.out, source: self.target, target: self.source, ..self }
    }

    /// Whether a path may go on from this node.
    #[inline]
    pub fn can_leave(&self, node: u32) -> bool {
        !(self.graph.is_zone(node) || self.closures.nodes.contains(node)) || node == self.source
    }

    #[inline]
    pub fn is_open(&self, edge: u32) -> bool {
        !self.closures.edges.contains(edge)
    }
}
