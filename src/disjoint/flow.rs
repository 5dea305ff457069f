//! A flow in which each edge carries one unit or nothing, and its decomposition into paths.

use rustc_hash::FxHashMap;

use crate::graph::{Arc, View};
use crate::paths::Paths;

/// The edges that the paths so far use, each in one direction.
pub struct UnitFlow {
    /// For each node, the arcs on which flow enters it, sorted by edge. An arc's `node` is where the flow comes from.
    entering: FxHashMap<u32, Vec<Arc>>,
    /// The length of each node's list in `entering`. Most nodes have no flow, and this tells so without hashing.
    num_entering: Vec<u32>,
}

/// One path of the flow, listed from its target back to its source.
struct BackwardPath {
    cost: f64,
    nodes: Vec<u32>,
    edges: Vec<u32>,
}

impl UnitFlow {
    pub fn new(num_nodes: usize) -> Self {
        Self { entering: FxHashMap::default(), num_entering: vec![0; num_nodes] }
    }

    /// The arcs on which flow enters `node`.
    #[inline]
    pub fn entering(&self, node: u32) -> &[Arc] {
        if self.num_entering[node as usize] == 0 { &[] } else { &self.entering[&node] }
    }

    /// Whether the edge between `tail` and `head` carries flow, in either direction.
    #[inline]
    pub fn uses(&self, edge: u32, tail: u32, head: u32) -> bool {
        self.find_entering(tail, edge).is_ok() || self.find_entering(head, edge).is_ok()
    }

    /// The place of `edge` among the arcs that enter `node`, or else the place where it would be inserted.
    #[inline]
    fn find_entering(&self, node: u32, edge: u32) -> Result<usize, usize> {
        self.entering(node).binary_search_by_key(&edge, |arc| arc.edge)
    }

    /// Sends a unit from `arc.node` to `head`. If the edge carries a unit the other way, the two cancel.
    pub fn send(&mut self, arc: Arc, head: u32) {
        let tail = arc.node;
        if let Ok(opposite) = self.find_entering(tail, arc.edge) {
            self.entering.entry(tail).or_default().remove(opposite);
            self.num_entering[tail as usize] -= 1;
        } else {
            let (Ok(place) | Err(place)) = self.find_entering(head, arc.edge);
            self.entering.entry(head).or_default().insert(place, arc);
            self.num_entering[head as usize] += 1;
        }
    }

    /// Flow decomposition: splits the flow into paths, and appends them to `out`, cheapest first.
    pub fn decompose(mut self, view: &View, out: &mut Paths) {
        let mut paths = Vec::new();
        for target in view.targets() {
            while !self.entering(target.node).is_empty() {
                paths.push(self.take_path(view, target.node));
            }
        }
        paths.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for path in paths {
            out.extend(path.nodes.into_iter().rev(), path.edges.into_iter().rev());
            out.end_path(path.cost);
        }
    }

    /// Follows one unit back from `target` to a source, and removes it from the flow.
    ///
    /// Any loop on the way is left out of the path. In a minimum-cost flow, a loop costs nothing.
    fn take_path(&mut self, view: &View, target: u32) -> BackwardPath {
        let mut nodes = vec![target];
        let mut edges = Vec::new();
        let mut place_of_node = FxHashMap::default();
        let mut current = target;
        while let Some(arc) = self.take_entering(current) {
            current = arc.node;
            if let Some(&place) = place_of_node.get(&current) {
                // The path has been here before, so all that it has gained since is a loop.
                for node_in_loop in nodes.drain(place + 1..) {
                    place_of_node.remove(&node_in_loop);
                }
                edges.truncate(place);
            } else {
                place_of_node.insert(current, nodes.len());
                nodes.push(current);
                edges.push(arc.edge);
            }
        }
        let weights = view.graph.weights();
        let cost = edges.iter().fold(0.0, |cost, &edge| cost + weights[edge as usize]);
        BackwardPath { cost, nodes, edges }
    }

    /// Removes one of the arcs on which flow enters `node`, if there is any.
    fn take_entering(&mut self, node: u32) -> Option<Arc> {
        let arc = self.entering.get_mut(&node)?.pop()?;
        self.num_entering[node as usize] -= 1;
        Some(arc)
    }
}
