//! Results: paths in flat arrays, and what it took to find them.

use std::ops::Range;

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
    /// Where each path's nodes end. It has one edge fewer than nodes.
    ends: Vec<usize>,
    nodes: Vec<u32>,
    edges: Vec<u32>,
}

impl Paths {
    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.costs.is_empty()
    }

    pub fn costs(&self) -> &[f64] {
        &self.costs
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

    pub(crate) fn clear(&mut self) {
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
