//! The paths that a search grows from one end, each with its cost and its usage of the allowances.
//!
//! They form a tree: a partial path is its parent and one more edge, and is known by its number. Most are never looked
//! at again, so a usage is worked out only when it is asked for.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashMap;

use super::chosen::ChosenRoutes;
use super::route::Route;
use crate::NONE;
use crate::graph::{Endpoint, Graph};

/// The most partial paths that a search may make. It leaves ample room for their numbers in a `u32`.
pub const MAX_PARTIAL_PATHS: usize = u32::MAX as usize / 2;

/// The row of usages that is all zeros, which the roots share.
const ZERO_ROW: u32 = 0;

/// The path from a root to `node`: the path `parent`, and then `edge`.
#[derive(Clone, Copy)]
pub struct PartialPath {
    pub cost: f64,
    pub node: u32,
    pub edge: u32,
    pub parent: u32,
    /// The row of `usages` that holds its usage, or `NONE` until that is asked for.
    row: u32,
}

impl PartialPath {
    /// Whether it has no edges.
    #[inline]
    pub fn is_root(&self) -> bool {
        self.parent == NONE
    }
}

/// A node, and one of the edges at it.
#[derive(Clone, Copy, PartialEq)]
pub struct NodeAndEdge {
    pub node: u32,
    pub edge: u32,
}

/// The room that `join` works in, which is kept to save allocations.
#[derive(Default)]
struct JoinBuffers {
    /// Each half of the route, from the node where they meet to its root. Each edge leads on towards that root.
    to_source: Vec<NodeAndEdge>,
    to_target: Vec<NodeAndEdge>,
    /// The place of each node in `to_target`.
    place_of_node: FxHashMap<u32, usize>,
}

#[derive(Default)]
pub struct PartialPaths {
    partials: Vec<PartialPath>,
    /// Rows with an entry for each allowance. A path whose last edge draws on none shares its parent's row.
    usages: Vec<f64>,
    num_allowances: usize,
    /// The paths whose usage is known, other than the roots.
    with_usage: Vec<u32>,
    join_buffers: JoinBuffers,
}

impl PartialPaths {
    /// Starts again with only the roots. The root at `roots[i]` has the number `i`.
    pub fn reset(&mut self, roots: &[Endpoint], chosen: &ChosenRoutes) {
        self.partials.clear();
        self.with_usage.clear();
        for root in roots {
            self.partials.push(PartialPath { cost: 0.0, node: root.node, edge: NONE, parent: NONE, row: ZERO_ROW });
        }
        self.forget_usages(chosen);
    }

    /// Must follow any change of the allowances.
    pub fn forget_usages(&mut self, chosen: &ChosenRoutes) {
        for partial in self.with_usage.drain(..) {
            self.partials[partial as usize].row = NONE;
        }
        self.num_allowances = chosen.allowances().len();
        self.usages.clear();
        self.usages.resize(self.num_allowances, 0.0);
    }

    /// Adds the path that goes on from `parent` by `edge` to `node`, at a `cost` in all, and returns its number.
    #[inline]
    pub fn add(&mut self, parent: u32, edge: u32, node: u32, cost: f64) -> u32 {
        self.partials.push(PartialPath { cost, node, edge, parent, row: NONE });
        self.partials.len() as u32 - 1
    }

    #[inline]
    pub fn get(&self, partial: u32) -> PartialPath {
        self.partials[partial as usize]
    }

    pub fn len(&self) -> usize {
        self.partials.len()
    }

    /// How much the path draws on each allowance.
    #[inline]
    pub fn usage(&mut self, partial: u32, graph: &Graph, chosen: &ChosenRoutes) -> &[f64] {
        if self.partials[partial as usize].row == NONE {
            self.work_out_usage(partial, graph, chosen);
        }
        let row = self.partials[partial as usize].row as usize;
        &self.usages[row * self.num_allowances..][..self.num_allowances]
    }

    /// Climbs to the nearest ancestor whose usage is known, and then adds the edges from there down to `partial`.
    fn work_out_usage(&mut self, partial: u32, graph: &Graph, chosen: &ChosenRoutes) {
        let num_known = self.with_usage.len();
        let mut ancestor = partial;
        while self.partials[ancestor as usize].row == NONE {
            self.with_usage.push(ancestor);
            ancestor = self.partials[ancestor as usize].parent;
        }
        let width = self.num_allowances;
        let mut row = self.partials[ancestor as usize].row as usize;
        for &descendant in self.with_usage[num_known..].iter().rev() {
            let path = &mut self.partials[descendant as usize];
            if chosen.draws_on_allowance(path.edge) {
                let new_row_start = self.usages.len();
                self.usages.extend_from_within(row * width..(row + 1) * width);
                chosen.add_usage(graph, path.edge, &mut self.usages[new_row_start..]);
                row = new_row_start / width;
            }
            path.row = row as u32;
        }
    }

    /// The path's nodes from its last to its root, each with the edge towards the root. At the root that is `NONE`.
    fn steps_to_root(&self, partial: u32) -> impl Iterator<Item = NodeAndEdge> {
        let parent = |path: &&PartialPath| self.partials.get(path.parent as usize);
        let ancestors = std::iter::successors(Some(&self.partials[partial as usize]), parent);
        ancestors.map(|path| NodeAndEdge { node: path.node, edge: path.edge })
    }

    /// The route along a partial path that has grown from a target all the way to a source.
    pub fn route_from(&self, partial: u32) -> Route {
        let mut route = Route { cost: self.get(partial).cost, ..Route::default() };
        for step in self.steps_to_root(partial) {
            route.nodes.push(step.node);
            if step.edge != NONE {
                route.edges.push(step.edge);
            }
        }
        route
    }

    /// The route along `first`, which is one of these paths and grew from a source, and then along `second`, which is
    /// one of `from_target` and ends at the same node.
    ///
    /// If the two cross, the loop is cut out. That raises neither the cost nor any usage.
    pub fn join(&mut self, first: u32, from_target: &Self, second: u32, graph: &Graph) -> Route {
        let mut buffers = std::mem::take(&mut self.join_buffers);
        buffers.to_source.clear();
        buffers.to_source.extend(self.steps_to_root(first));
        buffers.to_target.clear();
        buffers.to_target.extend(from_target.steps_to_root(second));
        let route = buffers.loopless_route(graph);
        self.join_buffers = buffers;
        route
    }

    /// The memory that it holds on to, which is at least what it has ever used at once.
    pub fn reserved_bytes(&self) -> usize {
        self.partials.capacity() * size_of::<PartialPath>() + self.usages.capacity() * size_of::<f64>()
    }

    /// The memory that it uses now.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.partials[..]) + size_of_val(&self.usages[..]) + size_of_val(&self.with_usage[..])
    }
}

impl JoinBuffers {
    /// Follows the first half from the source until it touches the second, and the second from there.
    fn loopless_route(&mut self, graph: &Graph) -> Route {
        self.place_of_node.clear();
        self.place_of_node.extend(self.to_target.iter().map(|step| step.node).zip(0..));
        let is_in_second_half = |step: &NodeAndEdge| self.place_of_node.contains_key(&step.node);
        let touch = self.to_source.iter().rposition(is_in_second_half).expect("the halves end at one node");

        // Both slices begin at the node where the halves touch, and end at a root, which has no edge.
        let before = &self.to_source[touch..];
        let after = &self.to_target[self.place_of_node[&before[0].node]..];
        let nodes = before[1..].iter().rev().chain(after).map(|step| step.node).collect();
        let edges_before = before[..before.len() - 1].iter().rev();
        let edges: Vec<u32> = edges_before.chain(&after[..after.len() - 1]).map(|step| step.edge).collect();

        // The sum runs from the target, as that of a path which has grown from there does.
        let weights = graph.weights();
        let cost = edges.iter().rev().fold(0.0, |cost, &edge| cost + weights[edge as usize]);
        Route { cost, nodes, edges }
    }
}
