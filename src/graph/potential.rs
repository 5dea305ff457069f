//! Negative weights, by Johnson's reweighting: a *potential* `p` with `weight + p(tail) - p(head) >= 0` on every edge.
//!
//! Those *reduced* weights change the cost of every path between two nodes by the same amount. So the paths keep their
//! order, and Dijkstra's search can find them.

use std::collections::VecDeque;

use super::{Adjacency, GraphError};
use crate::NONE;
use crate::base::watch::Watch;

/// A gain counts only if it exceeds this many roundings of the numbers involved. Otherwise a cycle such as 0.3, -0.1,
/// -0.2, whose floats add up to a little below 0, would count as negative.
const ROUNDINGS_IGNORED: f64 = 8.0;

/// Finds a potential, or else a negative cycle. `rounding` is the relative error of one addition.
///
/// This is Bellman-Ford from all nodes at once, with Tarjan's subtree disassembly: when a node improves, its
/// descendants leave the tree of shortest paths until the improvement reaches them. That skips stale scans, and shows
/// a negative cycle at the moment it closes.
pub fn find(out: &Adjacency, rounding: f64, watch: &mut Watch) -> Result<Vec<f64>, GraphError> {
    let num_nodes = out.num_nodes();
    let tolerance = ROUNDINGS_IGNORED * rounding;
    let mut potential = vec![0.0f64; num_nodes];
    let mut tree = PreorderTree::star(num_nodes);
    let mut queue: VecDeque<u32> = (0..num_nodes as u32).collect();
    let mut is_queued = vec![true; num_nodes];
    while let Some(tail) = queue.pop_front() {
        is_queued[tail as usize] = false;
        if !tree.contains(tail) {
            continue;
        }
        watch.tick(1 + out.at(tail).len())?;
        for arc in out.at(tail) {
            let head = arc.node;
            let at_tail = potential[tail as usize];
            let at_head = potential[head as usize];
            let through_arc = at_tail + arc.weight;
            let improves = if tree.contains(head) {
                through_arc < at_head - tolerance * (at_tail.abs() + arc.weight.abs())
            } else {
                // A detached node returns even without a gain, since rounding may have absorbed its ancestor's.
                through_arc <= at_head
            };
            if !improves {
                continue;
            }
            let closes_cycle = tree.descendants(head).any(|node| node == tail);
            if closes_cycle {
                let cycle = tree.path(head, tail);
                // Each node of the cycle has added a rounding error of its own.
                let magnitude: f64 = cycle.iter().map(|&node| potential[node as usize].abs()).sum();
                if through_arc < at_head - tolerance * magnitude {
                    return Err(GraphError::NegativeCycle(cycle));
                }
                continue;
            }
            tree.move_under(head, tail);
            potential[head as usize] = through_arc;
            if !is_queued[head as usize] {
                is_queued[head as usize] = true;
                queue.push_back(head);
            }
        }
    }
    Ok(potential)
}

/// A tree, stored as a circular doubly linked list in preorder. A node's descendants are thus the deeper nodes that
/// directly follow it. The root is an extra node, numbered after the graph's.
struct PreorderTree {
    next: Vec<u32>,
    previous: Vec<u32>,
    /// `NONE` for a node that is detached from the tree.
    depth: Vec<u32>,
    parent: Vec<u32>,
}

impl PreorderTree {
    /// The tree in which all nodes are children of the root.
    fn star(num_nodes: usize) -> Self {
        let root = num_nodes as u32;
        let mut depth = vec![1; num_nodes + 1];
        depth[root as usize] = 0;
        Self {
            next: (1..=root).chain([0]).collect(),
            previous: [root].into_iter().chain(0..root).collect(),
            depth,
            parent: vec![root; num_nodes + 1],
        }
    }

    fn contains(&self, node: u32) -> bool {
        self.depth[node as usize] != NONE
    }

    /// The nodes below `node`. A detached node has none, since no depth exceeds `NONE`.
    fn descendants(&self, node: u32) -> impl Iterator<Item = u32> {
        let following = std::iter::successors(Some(node), |&at| Some(self.next[at as usize])).skip(1);
        following.take_while(move |&at| self.depth[at as usize] > self.depth[node as usize])
    }

    /// Detaches the descendants of `node`, and makes it the first child of `parent`, which must not be one of them.
    fn move_under(&mut self, node: u32, parent: u32) {
        if self.contains(node) {
            let mut after_subtree = self.next[node as usize];
            while self.depth[after_subtree as usize] > self.depth[node as usize] {
                self.depth[after_subtree as usize] = NONE;
                after_subtree = self.next[after_subtree as usize];
            }
            self.link(self.previous[node as usize], after_subtree);
        }
        self.link(node, self.next[parent as usize]);
        self.link(parent, node);
        self.parent[node as usize] = parent;
        self.depth[node as usize] = self.depth[parent as usize] + 1;
    }

    /// Makes two nodes neighbours in the list.
    fn link(&mut self, before: u32, after: u32) {
        self.next[before as usize] = after;
        self.previous[after as usize] = before;
    }

    /// The nodes from `ancestor` down to `descendant`, with both.
    fn path(&self, ancestor: u32, descendant: u32) -> Vec<u32> {
        let mut nodes = vec![descendant];
        let mut node = descendant;
        while node != ancestor {
            node = self.parent[node as usize];
            nodes.push(node);
        }
        nodes.reverse();
        nodes
    }
}
