//! The connected pieces of a graph.

use super::Graph;
use crate::NONE;

impl Graph {
    /// For each node, the least node that open edges join it to, in either direction.
    pub fn pieces(&self) -> Vec<u32> {
        let (mut pieces, mut stack) = (vec![NONE; self.num_nodes()], Vec::new());
        for first in 0..self.num_nodes() as u32 {
            stack.push(first);
            while let Some(node) = stack.pop() {
                if pieces[node as usize] == NONE {
                    pieces[node as usize] = first;
                    let arcs = self.outgoing().at(node).iter().chain(self.incoming().at(node));
                    stack.extend(arcs.map(|arc| arc.node).filter(|&next| pieces[next as usize] == NONE));
                }
            }
        }
        pieces
    }
}
