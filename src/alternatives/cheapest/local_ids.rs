//! Small numbers for the nodes that one query comes to.
//!
//! A query runs many searches over the same small part of a large graph. Each node gets a *local id* when the first of
//! them comes to it, so that they all need only short arrays, which are quick to clear.

use crate::NONE;
use crate::distances::Distances;
use crate::graph::UNLIMITED;

/// An array by local id grows this far past the id that is needed, so that it seldom has to.
const SPARE_IDS: usize = 256;

#[derive(Default)]
pub struct LocalIds {
    /// It is `NONE` for a node that has no id yet.
    id_of_node: Vec<u32>,
    node_of_id: Vec<u32>,
    least_distances: Vec<f64>,
}

impl LocalIds {
    pub fn reset(&mut self, num_nodes: usize) {
        self.id_of_node.resize(num_nodes, NONE);
        for node in self.node_of_id.drain(..) {
            self.id_of_node[node as usize] = NONE;
        }
        self.least_distances.clear();
    }

    /// The node's local id. A node that has none gets the next one.
    #[inline]
    pub fn id_of(&mut self, node: u32, distances: &mut dyn Distances) -> usize {
        let id = &mut self.id_of_node[node as usize];
        if *id == NONE {
            *id = self.node_of_id.len() as u32;
            self.node_of_id.push(node);
            self.least_distances.push(distances.estimate(node, UNLIMITED).distance);
        }
        *id as usize
    }

    /// Phase I's lower bound on the node's distance from the source, as it was when the node got its id.
    #[inline]
    pub fn least_distance(&self, id: usize) -> f64 {
        self.least_distances[id]
    }
}

/// A value for each local id, which is `T::default()` until it is set.
#[derive(Default)]
pub struct PerLocalId<T> {
    values: Vec<T>,
}

impl<T: Copy + Default> PerLocalId<T> {
    pub fn clear(&mut self) {
        self.values.clear();
    }

    #[inline]
    pub fn get(&self, id: usize) -> T {
        self.values.get(id).copied().unwrap_or_default()
    }

    #[inline]
    pub fn get_mut(&mut self, id: usize) -> &mut T {
        if id >= self.values.len() {
            self.values.resize(id + SPARE_IDS, T::default());
        }
        &mut self.values[id]
    }
}
