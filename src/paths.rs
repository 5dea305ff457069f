//! Results: paths in flat arrays, and what it took to find them.

use std::ops::Range;

use crate::base::memory::large_room;
use crate::graph::LineGraph;

/// The work behind one query's paths.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    /// The nodes made in the path tree, the root included.
    pub tree_nodes: usize,
    /// The distances that Phase I made exact, over all its runs.
    pub settled_nodes: usize,
    /// The times that the guard checked whether a branch can still reach the source.
    pub guard_checks: usize,
    pub phase1_seconds: f64,
    pub phase2_seconds: f64,
}

/// Paths one after another, so that many of them need only a few allocations.
///
/// Every path has one edge fewer than it has nodes. So if the nodes of path `i` start at place `p` in `nodes`, its
/// edges start at `p - i` in `edges`, and one array of offsets serves both.
#[derive(Clone, Debug, Default)]
pub struct Paths {
    costs: Vec<f64>,
    /// The lower bounds, up to the last path that is in doubt. Each later path's bound is its cost.
    lower_bounds: Vec<f64>,
    /// The place in `nodes` just after each path's last node.
    ends: Vec<usize>,
    nodes: Vec<u32>,
    edges: Vec<u32>,
}

impl Paths {
    /// No paths, with room for this many nodes.
    pub(crate) fn with_room(nodes: usize) -> Self {
        Self { nodes: large_room(nodes), edges: large_room(nodes), ..Self::default() }
    }

    /// The nodes of all paths together.
    pub(crate) fn num_nodes(&self) -> usize {
        self.nodes.len()
    }

    /// How many more nodes fit before the arrays have to be copied to a larger place.
    pub(crate) fn room_left(&self) -> usize {
        self.nodes.capacity() - self.nodes.len()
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

    /// A cost that no allowed path of this rank can beat, given the paths before it.
    pub fn lower_bound(&self, path: usize) -> f64 {
        *self.lower_bounds.get(path).unwrap_or(&self.costs[path])
    }

    /// Whether any lower bound may be below its path's cost.
    pub fn has_doubts(&self) -> bool {
        !self.lower_bounds.is_empty()
    }

    pub fn nodes(&self, path: usize) -> &[u32] {
        self.nodes_of_range(path..path + 1)
    }

    pub fn edges(&self, path: usize) -> &[u32] {
        self.edges_of_range(path..path + 1)
    }

    /// The nodes of consecutive paths.
    pub fn nodes_of_range(&self, paths: Range<usize>) -> &[u32] {
        &self.nodes[self.start(paths.start)..self.start(paths.end)]
    }

    /// The edges of consecutive paths.
    pub fn edges_of_range(&self, paths: Range<usize>) -> &[u32] {
        let start = self.start(paths.start) - paths.start;
        let end = self.start(paths.end) - paths.end;
        &self.edges[start..end]
    }

    /// The place of a path's first node in `nodes`.
    #[inline]
    fn start(&self, path: usize) -> usize {
        if path == 0 { 0 } else { self.ends[path - 1] }
    }

    /// Adds to the path being written.
    #[inline]
    pub(crate) fn extend(&mut self, nodes: impl Iterator<Item = u32>, edges: impl Iterator<Item = u32>) {
        self.nodes.extend(nodes);
        self.edges.extend(edges);
    }

    /// Finishes the path being written.
    pub(crate) fn end_path(&mut self, cost: f64) {
        self.costs.push(cost);
        self.ends.push(self.nodes.len());
    }

    /// Adds a path without edges.
    pub(crate) fn push_node(&mut self, node: u32) {
        self.nodes.push(node);
        self.end_path(0.0);
    }

    /// Records that the last path may not be the best for its rank.
    pub(crate) fn doubt_last(&mut self, lower_bound: f64) {
        let undoubted = self.lower_bounds.len()..self.len() - 1;
        self.lower_bounds.extend_from_slice(&self.costs[undoubted]);
        self.lower_bounds.push(lower_bound);
    }

    /// Translates the paths from `first` on, which were found in a graph expanded for turns, into the user's nodes
    /// and edges.
    pub(crate) fn leave_line_graph(&mut self, first: usize, line_graph: &LineGraph) {
        self.shorten_in_place(first, |path| {
            for place in 1..path.num_nodes {
                if let Some(arc) = line_graph.arc(path.old_node(place)) {
                    path.push_step(arc.edge, arc.node);
                }
            }
        });
    }

    /// Cuts each path from `first` on down to its first and last nodes, with its first edge between them.
    pub(crate) fn keep_ends(&mut self, first: usize) {
        self.shorten_in_place(first, |path| {
            if path.num_nodes > 1 {
                path.push_step(path.old_edge(0), path.old_node(path.num_nodes - 1));
            }
        });
    }

    /// Replaces each path from `first` on by one that is no longer, and closes the gaps.
    ///
    /// A path keeps its first node, and `rewrite` gives it the steps after that.
    #[inline]
    fn shorten_in_place(&mut self, first: usize, rewrite: impl Fn(&mut PathRewriter)) {
        let mut old_start = self.start(first);
        let mut new_start = old_start;
        for index in first..self.len() {
            let old_end = self.ends[index];
            self.nodes[new_start] = self.nodes[old_start];
            let mut path = PathRewriter {
                nodes: &mut self.nodes,
                edges: &mut self.edges,
                index,
                old_start,
                num_nodes: old_end - old_start,
                new_end: new_start + 1,
            };
            rewrite(&mut path);
            new_start = path.new_end;
            self.ends[index] = new_start;
            old_start = old_end;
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

    /// The memory that the paths take here, and again in the arrays that Python will receive.
    pub(crate) fn bytes(&self) -> usize {
        /// A cost and an offset, in both places.
        const PER_PATH: usize = 2 * (size_of::<f64>() + size_of::<i64>());
        /// A node or an edge has 32 bits here, and 64 in Python.
        const PER_ID: usize = size_of::<u32>() + size_of::<i64>();
        PER_PATH * self.costs.len() + PER_ID * (self.nodes.len() + self.edges.len())
    }
}

/// One path while its shorter form is written over it. Each old step must be read before a new one takes its place.
struct PathRewriter<'a> {
    nodes: &'a mut [u32],
    edges: &'a mut [u32],
    /// Which path this is.
    index: usize,
    old_start: usize,
    /// The length of the old path.
    num_nodes: usize,
    /// The place in `nodes` after the last node written.
    new_end: usize,
}

impl PathRewriter<'_> {
    fn old_node(&self, place: usize) -> u32 {
        self.nodes[self.old_start + place]
    }

    fn old_edge(&self, place: usize) -> u32 {
        self.edges[self.old_start - self.index + place]
    }

    /// Extends the new path along `edge` to `node`.
    fn push_step(&mut self, edge: u32, node: u32) {
        self.edges[self.new_end - 1 - self.index] = edge;
        self.nodes[self.new_end] = node;
        self.new_end += 1;
    }
}
