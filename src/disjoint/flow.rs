//! The edges that the paths so far use, each in one direction, and the paths that they make up.

use rustc_hash::FxHashMap;

use crate::graph::{Arc, View};
use crate::paths::Paths;

pub struct Flow {
    /// For each node, the used edges that end there, with their tails.
    entering: FxHashMap<u32, Vec<Arc>>,
    /// How many those are. Most nodes have none, and this is quicker to ask.
    counts: Vec<u32>,
}

impl Flow {
    pub fn new(num_nodes: usize) -> Self {
        Self { entering: FxHashMap::default(), counts: vec![0; num_nodes] }
    }

    #[inline]
    pub fn entering(&self, node: u32) -> &[Arc] {
        if self.counts[node as usize] == 0 { &[] } else { &self.entering[&node] }
    }

    /// Whether the edge between these two nodes is used, in either direction.
    #[inline]
    pub fn uses(&self, ends: [u32; 2], edge: u32) -> bool {
        let place = |node| self.entering(node).binary_search_by_key(&edge, |arc| arc.edge);
        place(ends[0]).is_ok() || place(ends[1]).is_ok()
    }

    /// Sends a path from `arc.node` to `head`. If the edge is used the other way, the two cancel.
    pub fn send(&mut self, arc: Arc, head: u32) {
        let place = |node| self.entering(node).binary_search_by_key(&arc.edge, |arc| arc.edge);
        match (place(arc.node), place(head)) {
            (Ok(opposite), _) => {
                self.entering.entry(arc.node).or_default().remove(opposite);
                self.counts[arc.node as usize] -= 1;
            }
            (_, Ok(place) | Err(place)) => {
                self.entering.entry(head).or_default().insert(place, arc);
                self.counts[head as usize] += 1;
            }
        }
    }

    /// Writes out the paths, cheapest first. Loops, which cost nothing in a cheapest flow, are left out.
    pub fn into_paths(mut self, view: &View, out: &mut Paths) {
        let mut found = Vec::new();
        for target in view.targets() {
            while self.entering.get(&target.node).is_some_and(|arcs| !arcs.is_empty()) {
                let (mut nodes, mut edges) = (vec![target.node], Vec::new());
                let mut places = FxHashMap::default();
                while let Some(arc) = self.entering.get_mut(&nodes[edges.len()]).and_then(Vec::pop) {
                    if let Some(&place) = places.get(&arc.node) {
                        nodes.drain(place + 1..).for_each(|node| _ = places.remove(&node));
                        edges.truncate(place);
                    } else {
                        places.insert(arc.node, nodes.len());
                        nodes.push(arc.node);
                        edges.push(arc.edge);
                    }
                }
                let cost = edges.iter().fold(0.0, |cost, &edge| cost + view.graph.weights()[edge as usize]);
                found.push((cost, nodes, edges));
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (cost, nodes, edges) in found {
            out.extend(nodes.into_iter().rev(), edges.into_iter().rev());
            out.end_path(cost);
        }
    }
}
