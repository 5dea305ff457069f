//! A contraction hierarchy as a source of distances.
//!
//! Contraction removes the nodes one by one, and adds *shortcuts* that keep the distances between the remaining nodes.
//! A node that is removed later is *higher*. This file holds the result. `lookup.rs` and `sweep.rs` compute distances
//! from it, and the other files build it.

mod contract;
mod lookup;
mod overlay;
mod rebuild;
mod sweep;
mod witness;

pub use lookup::Lookup;
pub use sweep::Sweep;

use crate::graph::GraphError;

/// The top of the hierarchy is found by climbing from every 1024th node, and the layer below it by climbing from every
/// 32nd. A sparser sample gives a smaller layer, whose nodes more of the searches visit.
const LAYER_SAMPLE_STEPS: [usize; 2] = [1024, 32];

/// An arc of the hierarchy, seen from its lower end: a shortcut, or an edge of the graph.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Shortcut {
    weight: f64,
    /// The higher end.
    node: u32,
}

/// Edges and shortcuts, grouped by their lower end in compressed sparse row (CSR) form.
#[derive(Debug)]
pub struct Shortcuts {
    /// The arcs of node `v` are `arcs[first[v]..first[v + 1]]`.
    first: Vec<u32>,
    arcs: Vec<Shortcut>,
}

impl Shortcuts {
    /// The inverse of [`Shortcuts::to_arrays`]. The arrays may come from a damaged file, so they are checked.
    pub fn from_arrays(first: &[u32], nodes: &[u32], weights: &[f64]) -> Result<Self, GraphError> {
        let is_valid = first.first() == Some(&0)
            && first.is_sorted()
            && first.last().map(|&end| end as usize) == Some(nodes.len())
            && nodes.len() == weights.len()
            && nodes.iter().all(|&node| (node as usize) < first.len() - 1)
            && weights.iter().all(|weight| (0.0..f64::MAX).contains(weight));
        if !is_valid {
            return Err(GraphError::Mismatch("hierarchy"));
        }
        let arcs = nodes.iter().zip(weights).map(|(&node, &weight)| Shortcut { weight, node }).collect();
        Ok(Self { first: first.to_vec(), arcs })
    }

    /// Returns each node's offset, each arc's higher end, and each arc's weight.
    pub fn to_arrays(&self) -> (Vec<u32>, Vec<u32>, Vec<f64>) {
        let (nodes, weights) = self.arcs.iter().map(|arc| (arc.node, arc.weight)).unzip();
        (self.first.clone(), nodes, weights)
    }

    pub fn num_nodes(&self) -> usize {
        self.first.len() - 1
    }

    /// The same arcs, with each node `v` called `new_numbers[v]`.
    fn renumbered(&self, new_numbers: &[u32]) -> Self {
        let renumber = |arc: &Shortcut| Shortcut { node: new_numbers[arc.node as usize], weight: arc.weight };
        let mut first = vec![0];
        let mut arcs = Vec::with_capacity(self.arcs.len());
        for old_number in inverse(new_numbers) {
            arcs.extend(self.at(old_number).iter().map(renumber));
            first.push(arcs.len() as u32);
        }
        Self { first, arcs }
    }

    /// The arcs whose lower end is `node`.
    #[inline]
    fn at(&self, node: u32) -> &[Shortcut] {
        let start = self.first[node as usize] as usize;
        let end = self.first[node as usize + 1] as usize;
        &self.arcs[start..end]
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.first[..]) + size_of_val(&self.arcs[..])
    }
}

/// A contraction hierarchy. Between any two nodes, some shortest path climbs `up` and then descends `down`.
///
/// Nodes left uncontracted form a *core* at the top, all of whose arcs count as `up`. Edges that leave a no-through
/// node are not part of the hierarchy.
///
/// The hierarchy has its own numbers for the nodes, called *places*. They put the top, which every search crosses,
/// together in memory.
#[derive(Debug)]
pub struct Hierarchy {
    /// Arcs from each place to higher ones.
    up: Shortcuts,
    /// Arcs into each place from higher ones.
    down: Shortcuts,
    /// The place of each node of the graph.
    places: Vec<u32>,
    /// The graph's node at each place.
    nodes: Vec<u32>,
    /// How many arcs the core has.
    pub(crate) core_arcs: usize,
}

impl Hierarchy {
    /// Puts a stored hierarchy together again. `up` and `down` are its [`Hierarchy::halves`].
    pub fn new(num_nodes: usize, up: Shortcuts, down: Shortcuts, core_arcs: usize) -> Result<Self, GraphError> {
        if up.num_nodes() != num_nodes || down.num_nodes() != num_nodes || core_arcs > up.arcs.len() {
            return Err(GraphError::Mismatch("hierarchy"));
        }
        Ok(Self::with_top_first(&up, &down, core_arcs))
    }

    /// Makes a hierarchy from arcs in the graph's node numbers, and gives each node its place.
    fn with_top_first(up: &Shortcuts, down: &Shortcuts, core_arcs: usize) -> Self {
        let nodes = nodes_from_the_top(up, down);
        let places = inverse(&nodes);
        Self { up: up.renumbered(&places), down: down.renumbered(&places), places, nodes, core_arcs }
    }

    /// The upward and the downward arcs in the graph's node numbers, as [`Hierarchy::new`] takes them.
    pub fn halves(&self) -> [Shortcuts; 2] {
        [self.up.renumbered(&self.nodes), self.down.renumbered(&self.nodes)]
    }

    /// The arcs that a search climbs, and the arcs that it descends. In the reversed graph they change roles.
    fn up_and_down(&self, is_reversed: bool) -> (&Shortcuts, &Shortcuts) {
        if is_reversed { (&self.down, &self.up) } else { (&self.up, &self.down) }
    }

    #[inline]
    fn place_of(&self, node: u32) -> u32 {
        self.places[node as usize]
    }

    pub fn num_nodes(&self) -> usize {
        self.places.len()
    }

    /// The memory that the hierarchy takes.
    pub fn bytes(&self) -> usize {
        self.up.bytes() + self.down.bytes() + size_of_val(&self.places[..]) + size_of_val(&self.nodes[..])
    }
}

/// Lists all nodes in layers: a sparse sample with everything above it, then the same for a denser sample, then the
/// rest. Within a layer the nodes keep the graph's order.
fn nodes_from_the_top(up: &Shortcuts, down: &Shortcuts) -> Vec<u32> {
    let all_nodes = 0..up.num_nodes() as u32;
    let mut order = Vec::with_capacity(up.num_nodes());
    let mut is_listed = vec![false; up.num_nodes()];
    let mut list_once = |order: &mut Vec<u32>, node: u32| {
        if !is_listed[node as usize] {
            is_listed[node as usize] = true;
            order.push(node);
        }
    };
    for step in LAYER_SAMPLE_STEPS {
        let layer_start = order.len();
        for node in all_nodes.clone().step_by(step) {
            list_once(&mut order, node);
        }
        // A breadth-first search upwards, whose queue is the end of `order`.
        let mut next = layer_start;
        while let Some(&node) = order.get(next) {
            for arc in up.at(node).iter().chain(down.at(node)) {
                list_once(&mut order, arc.node);
            }
            next += 1;
        }
        order[layer_start..].sort_unstable();
    }
    for node in all_nodes {
        list_once(&mut order, node);
    }
    order
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    for (index, &value) in permutation.iter().enumerate() {
        inverse[value as usize] = index as u32;
    }
    inverse
}
