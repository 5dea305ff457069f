//! Which nodes of a graph are connected.

use super::Graph;
use super::adjacency::Adjacency;
use crate::NONE;

/// For each node, the least node that these pairs join it to.
pub fn join(num_nodes: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    fn root(parents: &mut [u32], mut node: u32) -> u32 {
        while parents[node as usize] != node {
            parents[node as usize] = parents[parents[node as usize] as usize];
            node = parents[node as usize];
        }
        node
    }
    let mut parents: Vec<u32> = (0..num_nodes as u32).collect();
    for (one, other) in pairs {
        let (one, other) = (root(&mut parents, one), root(&mut parents, other));
        parents[one.max(other) as usize] = one.min(other);
    }
    (0..num_nodes as u32).map(|node| root(&mut parents, node)).collect()
}

/// The pieces in which all nodes can reach all.
struct StrongPieces {
    /// Each piece's nodes side by side. No arc leads to an earlier piece.
    order: Vec<u32>,
    /// For each node, one node of its piece.
    leaders: Vec<u32>,
}

impl Graph {
    /// For each node, the least node that open edges join it to, in either direction.
    pub fn pieces(&self) -> Vec<u32> {
        let arcs = |node| self.outgoing().at(node).iter().map(move |arc| (node, arc.node));
        join(self.num_nodes(), (0..self.num_nodes() as u32).flat_map(arcs))
    }

    /// Whether each node leads to the largest piece in which all can reach all, and whether that piece leads to it.
    /// No way passes through a zone.
    pub fn reach_of_largest_piece(&self) -> [Vec<bool>; 2] {
        let leaders = self.strong_pieces(|node| !self.is_zone(node)).leaders;
        let mut sizes = vec![0u32; leaders.len()];
        leaders.iter().filter(|&&leader| leader != NONE).for_each(|&leader| sizes[leader as usize] += 1);
        let largest = leaders.iter().filter(|&&leader| leader != NONE).rev().max_by_key(|&&node| sizes[node as usize]);
        [self.incoming(), self.outgoing()].map(|arcs| self.reached_from(largest.copied(), arcs))
    }

    /// The share of pairs with a path, among the nodes that an open edge touches, with zones as any other node.
    /// It is exact for up to 64 such nodes, and otherwise that of 64 evenly spaced sources.
    pub fn connected_share(&self) -> f64 {
        let is_touched = |&node: &u32| !self.outgoing().at(node).is_empty() || !self.incoming().at(node).is_empty();
        let nodes: Vec<u32> = (0..self.num_nodes() as u32).filter(is_touched).collect();
        let num_sources = nodes.len().min(64);
        let StrongPieces { order, leaders } = self.strong_pieces(|_| true);
        // At each leader, a bit for each source that reaches its piece.
        let mut sources = vec![0u64; leaders.len()];
        for bit in 0..num_sources {
            sources[leaders[nodes[bit * nodes.len() / num_sources] as usize] as usize] |= 1 << bit;
        }
        let mut pairs = 0;
        for node in order {
            let own = sources[leaders[node as usize] as usize];
            pairs += own.count_ones() as usize;
            self.outgoing().at(node).iter().for_each(|arc| sources[leaders[arc.node as usize] as usize] |= own);
        }
        if nodes.len() < 2 { 1.0 } else { (pairs - num_sources) as f64 / (num_sources * (nodes.len() - 1)) as f64 }
    }

    /// Kosaraju's algorithm on the nodes that are kept. The others have no leader.
    fn strong_pieces(&self, is_kept: impl Fn(u32) -> bool) -> StrongPieces {
        let mut is_seen: Vec<bool> = (0..self.num_nodes() as u32).map(|node| !is_kept(node)).collect();
        let (mut finished, mut path) = (Vec::new(), Vec::new());
        for first in 0..self.num_nodes() as u32 {
            if !std::mem::replace(&mut is_seen[first as usize], true) {
                path.push((first, self.outgoing().at(first).iter()));
            }
            while let Some((node, arcs)) = path.last_mut() {
                if let Some(arc) = arcs.find(|arc| !is_seen[arc.node as usize]) {
                    is_seen[arc.node as usize] = true;
                    path.push((arc.node, self.outgoing().at(arc.node).iter()));
                } else {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
        let (mut order, mut leaders) = (Vec::new(), vec![NONE; self.num_nodes()]);
        for &leader in finished.iter().rev() {
            let mut next = order.len();
            if leaders[leader as usize] == NONE {
                leaders[leader as usize] = leader;
                order.push(leader);
            }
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
        StrongPieces { order, leaders }
    }

    fn reached_from(&self, start: Option<u32>, arcs: &Adjacency) -> Vec<bool> {
        let (mut is_reached, mut stack) = (vec![false; self.num_nodes()], Vec::from_iter(start));
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut is_reached[node as usize], true) && !self.is_zone(node) {
                stack.extend(arcs.at(node).iter().map(|arc| arc.node).filter(|&next| !is_reached[next as usize]));
            }
        }
        is_reached
    }
}
