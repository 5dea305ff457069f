//! Connected components, which tell whether a network that has been read hangs together.

use std::cmp::Reverse;
use std::ops::Range;

use super::Graph;
use super::adjacency::Adjacency;
use crate::NONE;

/// [`Graph::connected_share`] follows this many sources at once, as the bits of one word.
const MAX_SAMPLED_SOURCES: usize = u64::BITS as usize;

/// For each node, the least node that a chain of these pairs joins it to. This is union-find.
pub fn join(num_nodes: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..num_nodes as u32).collect();
    for (first, second) in pairs {
        let first_root = find_root(&mut parents, first);
        let second_root = find_root(&mut parents, second);
        // The lesser root stays a root, so each root is the least node of its set.
        parents[first_root.max(second_root) as usize] = first_root.min(second_root);
    }
    (0..num_nodes as u32).map(|node| find_root(&mut parents, node)).collect()
}

/// The "find" of union-find, with path halving: each node on the way is linked to its grandparent.
fn find_root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        let parent = parents[node as usize];
        let grandparent = parents[parent as usize];
        parents[node as usize] = grandparent;
        node = grandparent;
    }
    node
}

/// The strongly connected components: the largest sets of nodes that can all reach each other.
struct StrongComponents {
    /// The nodes, grouped by component. The components are in topological order, so no arc leads to an earlier one.
    order: Vec<u32>,
    /// For each node, the *leader* of its component: one node that stands for it. `NONE` for a node that was left out.
    leaders: Vec<u32>,
}

impl StrongComponents {
    fn leader_of(&self, node: u32) -> usize {
        self.leaders[node as usize] as usize
    }

    /// The leader of the largest component. Of equally large ones, the component with the least node wins.
    fn largest(&self) -> Option<u32> {
        let leaders = self.leaders.iter().copied().filter(|&leader| leader != NONE);
        let mut sizes = vec![0u32; self.leaders.len()];
        for leader in leaders.clone() {
            sizes[leader as usize] += 1;
        }
        leaders.min_by_key(|&leader| Reverse(sizes[leader as usize]))
    }
}

impl Graph {
    /// The weakly connected components: for each node, the least node that open edges join it to, in either direction.
    pub fn weak_components(&self) -> Vec<u32> {
        let pairs_from = |tail| self.outgoing().at(tail).iter().map(move |arc| (tail, arc.node));
        join(self.num_nodes(), self.all_nodes().flat_map(pairs_from))
    }

    /// Two flags for each node: whether it has a path to the largest strongly connected component, and whether it has a
    /// path from there. No path passes through a zone.
    pub fn reach_of_largest_component(&self) -> [Vec<bool>; 2] {
        let leader = self.strong_components(|node| !self.is_zone(node)).largest();
        let has_path_to = self.reached_from(leader, self.incoming());
        let has_path_from = self.reached_from(leader, self.outgoing());
        [has_path_to, has_path_from]
    }

    /// The share of ordered pairs of nodes that have a path. Nodes without an open edge do not count, and zones count
    /// as ordinary nodes. The share is exact for up to 64 nodes, and otherwise that of 64 evenly spaced sources.
    pub fn connected_share(&self) -> f64 {
        let has_arcs = |&node: &u32| !self.outgoing().at(node).is_empty() || !self.incoming().at(node).is_empty();
        let nodes: Vec<u32> = self.all_nodes().filter(has_arcs).collect();
        if nodes.len() < 2 {
            return 1.0;
        }
        let components = self.strong_components(|_| true);

        // At each leader, a bit for each source that reaches its component.
        let mut reached_by = vec![0u64; self.num_nodes()];
        let num_sources = nodes.len().min(MAX_SAMPLED_SOURCES);
        for bit in 0..num_sources {
            let source = nodes[bit * nodes.len() / num_sources];
            reached_by[components.leader_of(source)] |= 1 << bit;
        }
        // In topological order, a component has all its bits before it passes them on.
        let mut num_reached = 0;
        for &node in &components.order {
            let sources = reached_by[components.leader_of(node)];
            num_reached += sources.count_ones() as usize;
            for arc in self.outgoing().at(node) {
                reached_by[components.leader_of(arc.node)] |= sources;
            }
        }
        // Each source has also reached itself, which is not a pair.
        let connected_pairs = num_reached - num_sources;
        let all_pairs = num_sources * (nodes.len() - 1);
        connected_pairs as f64 / all_pairs as f64
    }

    fn all_nodes(&self) -> Range<u32> {
        0..self.num_nodes() as u32
    }

    /// Kosaraju's algorithm, on the nodes that are kept.
    ///
    /// It takes the nodes in the reverse of the order in which a depth-first search finishes them. A node that has no
    /// component yet leads a new one, which is all the remaining nodes that can reach it.
    fn strong_components(&self, is_kept: impl Fn(u32) -> bool) -> StrongComponents {
        let finished = self.depth_first_postorder(&is_kept);
        let mut order = Vec::new();
        let mut leaders = vec![NONE; self.num_nodes()];
        for &leader in finished.iter().rev() {
            if leaders[leader as usize] != NONE {
                continue;
            }
            // A breadth-first search backwards, whose queue is the end of `order`.
            let mut next = order.len();
            leaders[leader as usize] = leader;
            order.push(leader);
            while let Some(&node) = order.get(next) {
                next += 1;
                for arc in self.incoming().at(node) {
                    if leaders[arc.node as usize] == NONE && is_kept(arc.node) {
                        leaders[arc.node as usize] = leader;
                        order.push(arc.node);
                    }
                }
            }
        }
        StrongComponents { order, leaders }
    }

    /// The nodes that are kept, in the order in which a depth-first search finishes them.
    fn depth_first_postorder(&self, is_kept: impl Fn(u32) -> bool) -> Vec<u32> {
        let mut is_unvisited: Vec<bool> = self.all_nodes().map(is_kept).collect();
        let mut finished = Vec::new();
        // The nodes of the present path, each with the arcs that it has yet to try.
        let mut stack = Vec::new();
        for root in self.all_nodes() {
            if !is_unvisited[root as usize] {
                continue;
            }
            is_unvisited[root as usize] = false;
            stack.push((root, self.outgoing().at(root).iter()));
            while let Some((node, untried)) = stack.last_mut() {
                if let Some(arc) = untried.find(|arc| is_unvisited[arc.node as usize]) {
                    is_unvisited[arc.node as usize] = false;
                    stack.push((arc.node, self.outgoing().at(arc.node).iter()));
                } else {
                    finished.push(*node);
                    stack.pop();
                }
            }
        }
        finished
    }

    /// Flags the nodes that `arcs` lead to from `start`, without passing through a zone.
    fn reached_from(&self, start: Option<u32>, arcs: &Adjacency) -> Vec<bool> {
        let mut is_reached = vec![false; self.num_nodes()];
        let mut stack = Vec::from_iter(start);
        while let Some(node) = stack.pop() {
            if is_reached[node as usize] {
                continue;
            }
            is_reached[node as usize] = true;
            if !self.is_zone(node) {
                let neighbours = arcs.at(node).iter().map(|arc| arc.node);
                stack.extend(neighbours.filter(|&neighbour| !is_reached[neighbour as usize]));
            }
        }
        is_reached
    }
}
