//! Results: paths in flat arrays, and what it took to find them.

use std::ops::Range;

use crate::base::memory::large_room;
use crate::graph::Lanes;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    /// Tree nodes made, the root included.
    pub tree_nodes: usize,
    /// Distances that Phase I made exact, over all its runs.
    pub settled_nodes: usize,
    pub guard_checks: usize,
    pub phase1_seconds: f64,
    pub phase2_seconds: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Paths {
    costs: Vec<f64>,
    /// Of the first paths. For the others it is their cost.
    lower_bounds: Vec<f64>,
    /// Where each path's nodes end. It has one edge fewer than nodes.
    ends: Vec<usize>,
    nodes: Vec<u32>,
    edges: Vec<u32>,
}

impl Paths {
    /// With room for this many nodes.
    pub(crate) fn with_room(nodes: usize) -> Self {
        Self { nodes: large_room(nodes), edges: large_room(nodes), ..Self::default() }
    }

    /// The nodes that it holds, and how many more fit before it has to move.
    pub(crate) fn used_and_free(&self) -> (usize, usize) {
        (self.nodes.len(), self.nodes.capacity() - self.nodes.len())
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.costs.is_empty()
    }

    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// Given the paths before it, no allowed path for this one's rank costs less.
    pub fn lower_bound(&self, path: usize) -> f64 {
        *self.lower_bounds.get(path).unwrap_or(&self.costs[path])
    }

    /// Whether any lower bound may be below its path's cost.
    pub fn has_doubts(&self) -> bool {
        !self.lower_bounds.is_empty()
    }

    pub fn nodes(&self, path: usize) -> &[u32] {
        self.run(path..path + 1).0
    }

    pub fn edges(&self, path: usize) -> &[u32] {
        self.run(path..path + 1).1
    }

    /// The nodes and the edges of consecutive paths.
    pub fn run(&self, paths: Range<usize>) -> (&[u32], &[u32]) {
        let offset = |path: usize| path.checked_sub(1).map_or(0, |before| self.ends[before]);
        let (start, end) = (offset(paths.start), offset(paths.end));
        (&self.nodes[start..end], &self.edges[start - paths.start..end - paths.end])
    }

    /// Adds to the path being written.
    #[inline]
    pub(crate) fn extend(&mut self, nodes: impl Iterator<Item = u32>, edges: impl Iterator<Item = u32>) {
        self.nodes.extend(nodes);
        self.edges.extend(edges);
    }

    pub(crate) fn end_path(&mut self, cost: f64) {
        self.costs.push(cost);
        self.ends.push(self.nodes.len());
    }

    /// Adds a path without edges.
    pub(crate) fn push_node(&mut self, node: u32) {
        self.nodes.push(node);
        self.end_path(0.0);
    }

    /// Says that the last path may not be the best for its rank.
    pub(crate) fn doubt_last(&mut self, lower_bound: f64) {
        self.lower_bounds.extend_from_slice(&self.costs[self.lower_bounds.len()..self.costs.len() - 1]);
        self.lower_bounds.push(lower_bound);
    }

    /// Puts the paths from `first` on, which run along lanes, in the user's nodes and edges.
    pub(crate) fn leave_lanes(&mut self, first: usize, lanes: &Lanes) {
        let mut start = first.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut kept = start;
        for path in first..self.len() {
            self.nodes[kept] = self.nodes[start];
            for place in start + 1..self.ends[path] {
                if let Some(arc) = lanes.arc(self.nodes[place]) {
                    (self.edges[kept - path], self.nodes[kept + 1]) = (arc.edge, arc.node);
                    kept += 1;
                }
            }
            kept += 1;
            start = std::mem::replace(&mut self.ends[path], kept);
        }
        self.truncate(self.len());
    }

    /// Cuts the paths from `first` on down to their first and last nodes, and their first edge.
    pub(crate) fn keep_ends(&mut self, first: usize) {
        let mut start = first.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut kept = start;
        for path in first..self.len() {
            self.nodes[kept] = self.nodes[start];
            if self.ends[path] > start + 1 {
                (self.edges[kept - path], self.nodes[kept + 1]) =
                    (self.edges[start - path], self.nodes[self.ends[path] - 1]);
                kept += 1;
            }
            kept += 1;
            start = std::mem::replace(&mut self.ends[path], kept);
        }
        self.truncate(self.len());
    }

    /// Keeps the first `count` paths, which must include all that are in doubt.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.costs.truncate(count);
        self.ends.truncate(count);
        self.nodes.truncate(self.ends.last().copied().unwrap_or(0));
        self.edges.truncate(self.nodes.len() - count);
    }

    pub(crate) fn clear(&mut self) {
        self.lower_bounds.clear();
        self.costs.clear();
        self.ends.clear();
        self.nodes.clear();
        self.edges.clear();
    }

    /// Memory here plus that of the 64-bit copy that the caller will receive.
    pub(crate) fn bytes(&self) -> usize {
        32 * self.costs.len() + 12 * (self.nodes.len() + self.edges.len())
    }
}
