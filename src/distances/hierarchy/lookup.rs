//! Distances on demand: one upward search, then a memoised minimum over arcs from higher nodes.

use std::sync::Arc;

use super::super::buckets::Buckets;
use super::super::queue::{Item, Queue};
use super::super::{Distances, Estimate};
use super::{Hierarchy, Shortcuts};
use crate::base::memory::prefetch;
use crate::base::stamped::StampedArray;
use crate::base::watch::{Stop, Watch};
use crate::graph::{Gate, UNLIMITED, View};

/// Packed, so that it takes 16 bytes with its stamp.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, packed(4))]
struct Memo {
    /// The upward search's distance, or the true distance once the entry is settled.
    distance: f64,
    /// A copy of the node's offset in the arcs from higher nodes, which spares a cache miss.
    first_down: u32,
}

/// Serves one hierarchy and one direction for life. Inside it, nodes go by their places there.
#[derive(Default)]
pub struct Lookup {
    hierarchy: Option<Arc<Hierarchy>>,
    /// Whether it measures distances to its start, so that the hierarchy's halves change roles.
    is_reversed: bool,
    /// The places that the upward search has settled, with its distances.
    reached: Vec<Item>,
    memos: StampedArray<Memo>,
    resolved: usize,
    queue: Buckets,
    /// Nodes to resolve, each with whether those above it have been put on the stack.
    stack: Vec<(u32, bool)>,
}

impl Lookup {
    /// Runs the upward search from the view's sources. The view must not be reversed.
    pub fn start(&mut self, hierarchy: &Arc<Hierarchy>, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        let (up, down) = hierarchy.up_and_down(self.is_reversed);
        if self.hierarchy.is_none() {
            let blank = |&first_down| Memo { distance: 0.0, first_down };
            self.memos = StampedArray::over(down.first.iter().map(blank));
            self.hierarchy = Some(Arc::clone(hierarchy));
        }
        self.memos.clear();
        self.resolved = 0;
        self.queue.drain(|_| {});
        self.reached.clear();
        let place = |node: u32| hierarchy.places[node as usize];
        for &Gate { node, fee } in view.sources() {
            self.offer(up, place(node), fee);
            if view.graph.is_zone(node) && !self.is_reversed {
                view.out.at(node).iter().for_each(|arc| self.offer(up, place(arc.node), fee + arc.weight));
            }
        }
        while let Some(item) = self.queue.pop() {
            if item.distance() == self.memos.last_written(item.node).distance {
                self.reached.push(item);
                let arcs = up.at(item.node);
                arcs.iter().for_each(|arc| self.offer(up, arc.node, item.distance() + arc.weight));
                watch.tick(arcs.len())?;
            }
        }
        Ok(())
    }

    /// A core can be crossed only forwards.
    pub fn can_be_reversed(&self) -> bool {
        self.hierarchy.as_ref().is_some_and(|hierarchy| hierarchy.core_arcs == 0)
    }

    /// Runs the upward search of a reversed view, in the hierarchy of another lookup that allows that. A no-through
    /// node other than the start then has no distance.
    pub fn start_against(&mut self, forward: &Self, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        self.is_reversed = true;
        forward.hierarchy.iter().try_for_each(|hierarchy| self.start(hierarchy, view, watch))
    }

    /// Adds the nodes that the upward search has reached by a shortest way.
    pub fn list_reached(&mut self, nodes: &mut Vec<u32>) {
        let Some(hierarchy) = self.hierarchy.clone() else { return };
        for index in 0..self.reached.len() {
            let (item, node) = (self.reached[index], hierarchy.nodes[self.reached[index].node as usize]);
            nodes.extend((self.estimate(node, UNLIMITED).distance == item.distance()).then_some(node));
        }
    }

    /// The upward search's distance to a place, or the true one if that has been asked for.
    #[inline]
    pub(super) fn so_far(&self, place: u32) -> f64 {
        self.memos.get(place).map_or(f64::INFINITY, |memo| memo.distance)
    }

    #[inline]
    fn offer(&mut self, up: &Shortcuts, node: u32, distance: f64) {
        if self.memos.get(node).is_none_or(|memo| distance < memo.distance) {
            self.memos.set(node, Memo { distance, ..*self.memos.last_written(node) });
            prefetch(&up.arcs, up.first[node as usize] as usize);
            self.queue.push(Item::new(distance, node, 0));
        }
    }

    fn resolve(&mut self, node: u32) {
        let Some(hierarchy) = &self.hierarchy else { return };
        let memos = &mut self.memos;
        let down = &hierarchy.up_and_down(self.is_reversed).1.arcs[..];
        self.stack.push((node, false));
        while let Some((node, entered)) = self.stack.pop() {
            let memo = *memos.last_written(node);
            if memos.is_settled(node) && !entered {
                continue;
            }
            self.resolved += usize::from(!entered);
            let mut best = memos.get(node).map_or(f64::INFINITY, |memo| memo.distance);
            let height = self.stack.len();
            self.stack.push((node, true));
            for arc in &down[memo.first_down as usize..memos.last_written(node + 1).first_down as usize] {
                let above = *memos.last_written(arc.node);
                if memos.is_settled(arc.node) {
                    let offer = above.distance + arc.weight;
                    best = if offer < best { offer } else { best };
                } else {
                    prefetch(down, above.first_down as usize);
                    prefetch(down, above.first_down as usize + 5);
                    self.stack.push((arc.node, false));
                }
            }
            if self.stack.len() == height + 1 {
                self.stack.pop();
            }
            // Settled before those above it are done, so that not even a damaged hierarchy makes this loop.
            memos.last_written_mut(node).distance = best;
            memos.settle(node);
        }
    }
}

impl Distances for Lookup {
    #[inline]
    fn estimate(&mut self, node: u32, _left: u64) -> Estimate {
        let node = self.hierarchy.as_ref().map_or(node, |hierarchy| hierarchy.places[node as usize]);
        if !self.memos.is_settled(node) {
            self.resolve(node);
        }
        let distance = self.memos.last_written(node).distance;
        Estimate { distance, order: (distance as f32).to_bits() }
    }

    /// Every estimate is exact already.
    fn extend(&mut self, _view: &View, _least: usize, _watch: &mut Watch) -> Result<(), Stop> {
        Ok(())
    }

    fn settled(&self) -> usize {
        self.resolved
    }
}
