//! Negative weights: a potential `p` with `weight + p(tail) - p(head) >= 0` on every edge.
//!
//! Those reduced weights change every path between two nodes by the same amount.

use std::collections::VecDeque;

use super::{Adjacency, GraphError};
use crate::NONE;
use crate::base::watch::Watch;

/// Bellman-Ford from all nodes at once, with Tarjan's subtree disassembly: when a node improves, its
/// descendants leave the tree until the improvement reaches them. That skips stale scans, and shows
/// a negative cycle at the moment it closes.
///
/// Gains below `rounding`, relative to the numbers involved, are ignored, so that a cycle such as
/// 0.3, -0.1, -0.2 does not count as negative.
pub fn find(out: &Adjacency, rounding: f64, watch: &mut Watch) -> Result<Vec<f64>, GraphError> {
    let num_nodes = out.num_nodes();
    let mut potential = vec![0.0f64; num_nodes];
    let mut tree = Preorder::star(num_nodes);
    let mut queue: VecDeque<u32> = (0..num_nodes as u32).collect();
    let mut queued = vec![true; num_nodes];
    while let Some(tail) = queue.pop_front() {
        queued[tail as usize] = false;
        if !tree.contains(tail) {
            continue;
        }
        watch.tick(1 + out.at(tail).len())?;
        for arc in out.at(tail) {
            let (here, head) = (potential[tail as usize], arc.node as usize);
            let offer = here + arc.weight;
            // A detached node returns on an equal offer: rounding may have absorbed the improvement.
            let wanted = if tree.contains(arc.node) {
                offer < potential[head] - rounding * (here.abs() + arc.weight.abs())
            } else {
                offer <= potential[head]
            };
            if !wanted {
                continue;
            }
            if tree.descendants(arc.node).any(|node| node == tail) {
                let cycle = tree.path(arc.node, tail);
                let size: f64 = cycle.iter().map(|&node| potential[node as usize].abs()).sum();
                if offer < potential[head] - rounding * size {
                    return Err(GraphError::NegativeCycle(cycle));
                }
                continue;
            }
            tree.move_under(arc.node, tail);
            potential[head] = offer;
            if !std::mem::replace(&mut queued[head], true) {
                queue.push_back(arc.node);
            }
        }
    }
    Ok(potential)
}

/// A tree as a circular list in preorder. The last entry is the root; a detached node has depth `NONE`.
struct Preorder {
    next: Vec<u32>,
    previous: Vec<u32>,
    depth: Vec<u32>,
    parent: Vec<u32>,
}

impl Preorder {
    fn star(leaves: usize) -> Self {
        let root = leaves as u32;
        Self {
            next: (1..=root).chain([0]).collect(),
            previous: [root].into_iter().chain(0..root).collect(),
            depth: (0..=root).map(|node| u32::from(node != root)).collect(),
            parent: vec![root; leaves + 1],
        }
    }

    fn contains(&self, node: u32) -> bool {
        self.depth[node as usize] != NONE
    }

    fn descendants(&self, node: u32) -> impl Iterator<Item = u32> {
        let following = std::iter::successors(Some(node), |&at| Some(self.next[at as usize])).skip(1);
        following.take_while(move |&at| self.depth[at as usize] > self.depth[node as usize])
    }

    /// Detaches the descendants of `node` and hangs it under `parent`, which is not one of them.
    fn move_under(&mut self, node: u32, parent: u32) {
        if self.contains(node) {
            let mut after = self.next[node as usize];
            while self.depth[after as usize] > self.depth[node as usize] {
                self.depth[after as usize] = NONE;
                after = self.next[after as usize];
            }
            self.join(self.previous[node as usize], after);
        }
        self.join(node, self.next[parent as usize]);
        self.join(parent, node);
        self.parent[node as usize] = parent;
        self.depth[node as usize] = self.depth[parent as usize] + 1;
    }

    fn join(&mut self, before: u32, after: u32) {
        self.next[before as usize] = after;
        self.previous[after as usize] = before;
    }

    fn path(&self, ancestor: u32, descendant: u32) -> Vec<u32> {
        let upwards = |&node: &u32| (node != ancestor).then(|| self.parent[node as usize]);
        let mut nodes: Vec<u32> = std::iter::successors(Some(descendant), upwards).collect();
        nodes.reverse();
        nodes
    }
}
