//! The nodes that one query has come to, numbered as they came, so that its searches need only small arrays.

use crate::NONE;
use crate::distances::Distances;
use crate::graph::UNLIMITED;

#[derive(Default)]
pub struct LocalIds {
    slots: Vec<u32>,
    nodes: Vec<u32>,
    from_source: Vec<f64>,
}

impl LocalIds {
    pub fn reset(&mut self, num_nodes: usize) {
        self.slots.resize(num_nodes, NONE);
        self.nodes.drain(..).for_each(|node| self.slots[node as usize] = NONE);
        self.from_source.clear();
    }

    /// The node's number here.
    #[inline]
    pub fn slot(&mut self, node: u32, distances: &mut dyn Distances) -> usize {
        let slot = &mut self.slots[node as usize];
        if *slot == NONE {
            *slot = self.nodes.len() as u32;
            self.nodes.push(node);
            self.from_source.push(distances.estimate(node, UNLIMITED).distance);
        }
        *slot as usize
    }

    /// Phase I's bound on the distance from the source, as it was when the node came.
    #[inline]
    pub fn least_distance(&self, slot: usize) -> f64 {
        self.from_source[slot]
    }
}

/// A value per slot, which is `T::default()` until it is set.
#[derive(Default)]
pub struct PerSlot<T>(Vec<T>);

impl<T: Copy + Default> PerSlot<T> {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn get(&self, slot: usize) -> T {
        self.0.get(slot).copied().unwrap_or_default()
    }

    #[inline]
    pub fn at(&mut self, slot: usize) -> &mut T {
        if slot >= self.0.len() {
            self.0.resize(slot + 256, T::default());
        }
        &mut self.0[slot]
    }
}
