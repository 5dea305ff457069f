//! A contraction hierarchy as a source of distances.

mod contract;
mod lookup;
mod overlay;
mod rebuild;
mod witness;

pub use lookup::Lookup;

use crate::graph::GraphError;

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Shortcut {
    weight: f64,
    node: u32,
}

/// Edges and shortcuts, grouped by their lower end.
#[derive(Debug)]
pub struct Shortcuts {
    first: Vec<u32>,
    arcs: Vec<Shortcut>,
}

impl Shortcuts {
    /// The inverse of [`Shortcuts::to_arrays`].
    pub fn from_arrays(first: &[u32], nodes: &[u32], weights: &[f64]) -> Result<Self, GraphError> {
        let sound = first.first() == Some(&0)
            && first.is_sorted()
            && first.last().map(|&end| end as usize) == Some(nodes.len())
            && nodes.len() == weights.len()
            && nodes.iter().all(|&node| (node as usize) < first.len() - 1)
            && weights.iter().all(|weight| (0.0..f64::MAX).contains(weight));
        if !sound {
            return Err(GraphError::Mismatch("hierarchy"));
        }
        let arcs = nodes.iter().zip(weights).map(|(&node, &weight)| Shortcut { weight, node }).collect();
        Ok(Self { first: first.to_vec(), arcs })
    }

    /// Each node's offset, then each arc's higher end and weight.
    pub fn to_arrays(&self) -> (Vec<u32>, Vec<u32>, Vec<f64>) {
        let (nodes, weights) = self.arcs.iter().map(|arc| (arc.node, arc.weight)).unzip();
        (self.first.clone(), nodes, weights)
    }

    pub fn num_nodes(&self) -> usize {
        self.first.len() - 1
    }

    #[inline]
    fn at(&self, node: u32) -> &[Shortcut] {
        &self.arcs[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }
}

/// Between any two nodes, some shortest path climbs `up` and then descends `down`.
///
/// Nodes left uncontracted form a core at the top, all of whose arcs count as `up`. Edges that leave
/// a no-through node are not part of the hierarchy.
#[derive(Debug)]
pub struct Hierarchy {
    /// Arcs from each node to higher ones.
    pub(crate) up: Shortcuts,
    /// Arcs into each node from higher ones.
    pub(crate) down: Shortcuts,
    pub(crate) core_arcs: usize,
}

impl Hierarchy {
    pub fn new(num_nodes: usize, up: Shortcuts, down: Shortcuts, core_arcs: usize) -> Result<Self, GraphError> {
        if up.first.len() != num_nodes + 1 || down.first.len() != num_nodes + 1 || core_arcs > up.arcs.len() {
            return Err(GraphError::Mismatch("hierarchy"));
        }
        Ok(Self { up, down, core_arcs })
    }

    pub fn bytes(&self) -> usize {
        [&self.up, &self.down].iter().map(|half| size_of_val(&half.first[..]) + size_of_val(&half.arcs[..])).sum()
    }
}
