//! Where one query's paths may start and end.

use super::{Closures, Graph};
use crate::base::bits::Bits;

/// A node where a path may start or end.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    pub node: u32,
    /// Reduced weights shift a path's cost by an amount that depends on its ends. This evens that out.
    /// It is never negative, and 0 without negative weights.
    pub fee: f64,
}

/// The sources, or the targets.
#[derive(Debug, Default)]
pub(super) struct Side {
    /// In order of node.
    pub gates: Vec<Gate>,
    /// Empty unless there are several.
    pub members: Bits,
}

/// Reused from query to query.
#[derive(Debug, Default)]
pub struct Ends {
    pub(super) sides: [Side; 2],
    /// The query's closures and those that follow from its ends, if there are any such.
    pub(super) closures: Closures,
    pub(super) has_fees: bool,
    offset: f64,
    scale: f64,
}

impl Ends {
    /// Takes the sources and the targets, other than those that are closed.
    pub fn set(&mut self, graph: &Graph, nodes: [&[u32]; 2], closures: &Closures) {
        (self.offset, self.scale) = (0.0, 0.0);
        for ((side, nodes), sign) in self.sides.iter_mut().zip(nodes).zip([-1.0, 1.0]) {
            let fee = |node: u32| graph.potential().map_or(0.0, |potential| sign * potential[node as usize]);
            let open = nodes.iter().filter(|&&node| !closures.nodes.contains(node));
            side.gates.clear();
            side.gates.extend(open.map(|&node| Gate { node, fee: fee(node) }));
            side.gates.sort_unstable_by_key(|gate| gate.node);
            side.gates.dedup_by_key(|gate| gate.node);
            let least = side.gates.iter().map(|gate| gate.fee).reduce(f64::min).unwrap_or(0.0);
            self.scale += side.gates.iter().map(|gate| gate.fee.abs()).fold(0.0, f64::max);
            self.offset += least;
            // Adding zero turns -0.0 into 0.0, as the queues need.
            side.gates.iter_mut().for_each(|gate| gate.fee = gate.fee - least + 0.0);
            side.members.clear();
            if side.gates.len() > 1 {
                side.gates.iter().for_each(|gate| side.members.insert(gate.node));
            }
        }
        let has_set = self.sides.iter().any(|side| side.gates.len() > 1);
        self.has_fees = has_set && graph.potential().is_some();
        self.close_ways_through(graph, closures, has_set);
    }

    /// No path has an end of the query in between. For one pair without turns, its being loopless sees to that.
    fn close_ways_through(&mut self, graph: &Graph, closures: &Closures, has_set: bool) {
        let Closures { nodes, edges } = &mut self.closures;
        nodes.clear();
        edges.clear();
        if has_set || graph.lanes().is_some() {
            nodes.copy_from(&closures.nodes);
            edges.copy_from(&closures.edges);
            for gate in self.sides.iter().flat_map(|side| &side.gates) {
                match graph.lanes() {
                    Some(lanes) => lanes.turns_at(gate.node).for_each(|turn| edges.insert(turn)),
                    None => nodes.insert(gate.node),
                }
            }
        }
    }

    /// Whether a side has no node, so that there is no path.
    pub fn is_void(&self) -> bool {
        self.sides.iter().any(|side| side.gates.is_empty())
    }

    /// The node that is the only source and the only target, if there is one.
    pub fn sole_node(&self) -> Option<u32> {
        match [&self.sides[0].gates[..], &self.sides[1].gates[..]] {
            [[source], [target]] if source.node == target.node => Some(source.node),
            _ => None,
        }
    }

    /// What turns a path's reduced cost, with its fees, into its true cost.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The size of the numbers that went into the offset and the fees.
    pub fn scale(&self) -> f64 {
        self.scale
    }
}
