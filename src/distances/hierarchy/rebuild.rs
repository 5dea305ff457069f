//! A hierarchy for new weights, in nearly the order of an old one, which spares weighing each node many times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Hierarchy;
use super::contract::Contraction;
use crate::base::watch::Stop;
use crate::graph::Graph;

impl Hierarchy {
    /// As [`Hierarchy::build`], for a graph of the topology that this one was built for.
    pub fn rebuild(&self, graph: &Graph, progress: &mut dyn FnMut(usize) -> bool) -> Result<Option<Self>, Stop> {
        let (order, mut state) = (self.order(), Contraction::new(graph));
        let most_arcs = (self.up.arcs.len() + self.down.arcs.len()) * 3 / 2;
        // A place in the order, how often the node has been put off, and the node.
        let mut turns = order.iter().enumerate().map(|(place, &node)| (place, 0, node)).peekable();
        let mut put_off = BinaryHeap::new();
        while state.may_go_on(progress)? && state.overlay.all_arcs <= most_arcs {
            let in_order = turns.next_if(|turn| put_off.peek().is_none_or(|Reverse(other)| turn < other));
            let Some((place, tries, node)) = in_order.or_else(|| put_off.pop().map(|entry| entry.0)) else { break };
            if state.assess(node).is_none() {
                continue;
            }
            // A node that would add more arcs than it takes away has become more important. Kept to the
            // letter, the old order makes the top of the hierarchy nearly a clique.
            let (added, taken) = state.exchange(node);
            if 10 * added > (10 + tries) * taken {
                put_off.push(Reverse((place + 1 + order.len().saturating_sub(place) * 3 / 4, tries + 1, node)));
            } else {
                state.remove(node);
            }
        }
        let is_good = state.overlay.all_arcs <= most_arcs && state.overlay.live_arcs <= 2 * self.core_arcs;
        match state.finish().filter(|_| is_good) {
            None => Self::build(graph, progress),
            hierarchy => Ok(hierarchy),
        }
    }

    /// The nodes in rounds, each of those that have none left below them. The core's arcs form circles, so it is
    /// left out.
    fn order(&self) -> Vec<u32> {
        let (num_nodes, [up, down]) = (self.num_nodes() as u32, self.halves());
        let above = |node: u32| up.at(node).iter().chain(down.at(node)).map(|arc| arc.node as usize);
        let mut below = vec![0u32; num_nodes as usize];
        (0..num_nodes).flat_map(above).for_each(|node| below[node] += 1);
        let mut nodes: Vec<u32> = (0..num_nodes).filter(|&node| below[node as usize] == 0).collect();
        let mut round = 0..nodes.len();
        while !round.is_empty() {
            for place in round.clone() {
                for node in above(nodes[place]) {
                    below[node] -= 1;
                    nodes.extend((below[node] == 0).then_some(node as u32));
                }
            }
            round = round.end..nodes.len();
            // The order of the nodes is that of the memory.
            nodes[round.clone()].sort_unstable();
        }
        nodes
    }
}
