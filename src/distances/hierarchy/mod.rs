//! A contraction hierarchy as a source of distances.

mod contract;
mod lookup;
mod overlay;
mod rebuild;
mod sweep;
mod witness;

pub use lookup::Lookup;
pub use sweep::Sweep;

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

    /// The same arcs, with each node under its `new` number.
    fn renumbered(&self, new: &[u32]) -> Self {
        let (mut first, mut arcs) = (vec![0], Vec::with_capacity(self.arcs.len()));
        for node in inverse(new) {
            arcs.extend(self.at(node).iter().map(|arc| Shortcut { node: new[arc.node as usize], ..*arc }));
            first.push(arcs.len() as u32);
        }
        Self { first, arcs }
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
    up: Shortcuts,
    /// Arcs into each node from higher ones.
    down: Shortcuts,
    /// Each node's number in those two. The top, which every search crosses, lies together in memory.
    places: Vec<u32>,
    /// The node at each of those places.
    nodes: Vec<u32>,
    pub(crate) core_arcs: usize,
}

impl Hierarchy {
    pub fn new(num_nodes: usize, up: Shortcuts, down: Shortcuts, core_arcs: usize) -> Result<Self, GraphError> {
        if up.first.len() != num_nodes + 1 || down.first.len() != num_nodes + 1 || core_arcs > up.arcs.len() {
            return Err(GraphError::Mismatch("hierarchy"));
        }
        Ok(Self::with_top_first(&up, &down, core_arcs))
    }

    /// The top is what lies above a sparse sample of the nodes. Then comes what lies above a denser one.
    fn with_top_first(up: &Shortcuts, down: &Shortcuts, core_arcs: usize) -> Self {
        let (mut order, mut is_placed) = (Vec::with_capacity(up.num_nodes()), vec![false; up.num_nodes()]);
        let mut is_new = |node: &u32| !std::mem::replace(&mut is_placed[*node as usize], true);
        for step in [1024, 32] {
            let first = order.len();
            order.extend((0..up.num_nodes() as u32).step_by(step).filter(&mut is_new));
            let mut next = first;
            while let Some(&node) = order.get(next) {
                order.extend(up.at(node).iter().chain(down.at(node)).map(|arc| arc.node).filter(&mut is_new));
                next += 1;
            }
            order[first..].sort_unstable();
        }
        order.extend((0..up.num_nodes() as u32).filter(is_new));
        let places = inverse(&order);
        Self { up: up.renumbered(&places), down: down.renumbered(&places), places, nodes: order, core_arcs }
    }

    /// The arcs up and down as [`Hierarchy::new`] takes them.
    pub fn halves(&self) -> [Shortcuts; 2] {
        [&self.up, &self.down].map(|half| half.renumbered(&self.nodes))
    }

    fn up_and_down(&self, is_reversed: bool) -> (&Shortcuts, &Shortcuts) {
        if is_reversed { (&self.down, &self.up) } else { (&self.up, &self.down) }
    }

    pub fn num_nodes(&self) -> usize {
        self.places.len()
    }

    pub fn bytes(&self) -> usize {
        let bytes = |half: &Shortcuts| size_of_val(&half.first[..]) + size_of_val(&half.arcs[..]);
        bytes(&self.up) + bytes(&self.down) + 2 * size_of_val(&self.places[..])
    }
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().zip(0..).for_each(|(&value, place)| inverse[value as usize] = place);
    inverse
}
