//! The best incoming edges of nodes that have many, so that not every check has to scan them all.

use rustc_hash::FxHashMap;

use crate::distances::{Distances, FrameId};
use crate::graph::{Arc, UNLIMITED, View};

/// An edge's *cost* is its weight plus the estimate for its tail. Estimates only rise, so `rest` stays true.
#[derive(Default)]
pub struct Shortlist {
    pub arcs: Vec<Arc>,
    /// No other edge costs less.
    pub rest: f64,
}

#[derive(Default)]
pub struct Hubs {
    lists: FxHashMap<(FrameId, u32), Shortlist>,
    listed: usize,
    costed: Vec<(f64, Arc)>,
}

impl Hubs {
    pub fn reset(&mut self) {
        (self.lists, self.listed) = Default::default();
    }

    /// The node's list, and the arcs that were scanned to make it. If `again`, the list has proved too short, and
    /// the new one has all edges that cost as little as its `rest`, and as many more.
    pub fn shortlist(
        &mut self,
        view: &View,
        distances: &mut dyn Distances,
        (frame, node): (FrameId, u32),
        least: usize,
        again: bool,
    ) -> (&Shortlist, usize) {
        let list = self.lists.entry((frame, node)).or_default();
        if !again && (list.rest > 0.0 || !list.arcs.is_empty()) {
            return (list, 0);
        }
        let open = view.into.at(node).iter().filter(|arc| view.can_use(arc));
        self.costed.extend(open.map(|&arc| (distances.estimate(arc.node, UNLIMITED).distance + arc.weight, arc)));
        let length = least + 2 * self.costed.iter().filter(|&&(cost, _)| cost <= list.rest).count();
        list.rest = f64::INFINITY;
        if self.costed.len() > length {
            list.rest = self.costed.select_nth_unstable_by_key(length, |(cost, arc)| (cost.to_bits(), arc.edge)).1.0;
            self.costed.truncate(length);
        }
        self.listed = self.listed + self.costed.len() - list.arcs.len();
        list.arcs = self.costed.drain(..).map(|(_, arc)| arc).collect();
        (list, view.into.at(node).len())
    }

    pub fn bytes(&self) -> usize {
        self.listed * size_of::<Arc>() + 64 * self.lists.len()
    }
}
