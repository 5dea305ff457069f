//! A table that keeps the queue short, for a limit on hops in a dense graph.
//!
//! There each node is offered many candidates with the same number of hops, and most are beaten long before their turn.
//! So the table holds the least key for each number of hops and each node, and only keys up to a *ceiling* are queued.
//! When the queue runs empty, the ceiling rises.

use super::candidates::CandidateQueue;
use super::target_bounds::TargetBounds;
use crate::distances::Item;
use crate::graph::View;

/// A table is used only if it has at most this many cells for each arc. It then takes no more memory than the arcs.
const MAX_CELLS_PER_ARC: usize = 2;
/// The ceiling rises to this many times the least key above it. A greater factor would mean fewer passes over the
/// table, but would queue more keys that are then beaten.
const CEILING_FACTOR: f64 = 1.25;

pub struct HopTable {
    /// The least keys so far, in a row for each number of hops and a column for each node.
    keys: Vec<f64>,
    /// A copy of each node's [`TargetBounds::cost`], which is quicker to read.
    costs_to_target: Vec<f64>,
    /// It is infinite once all keys have been queued.
    ceiling: f64,
}

/// The part of a [`HopTable`] that is needed to offer candidates with one number of hops.
pub struct HopRow<'a> {
    pub keys: &'a mut [f64],
    pub costs_to_target: &'a [f64],
    pub ceiling: f64,
}

impl HopTable {
    /// Makes a table, if the limit is on hops and the graph is dense enough.
    pub fn if_worthwhile(view: &View, bounds: &TargetBounds, ceiling: f64) -> Option<Self> {
        if !view.spending.counts_hops() {
            return None;
        }
        let num_nodes = view.graph.num_nodes();
        let num_cells = num_nodes.saturating_mul(view.spending.limit as usize + 1);
        if num_cells > MAX_CELLS_PER_ARC * view.out.num_arcs() {
            return None;
        }
        let costs_to_target = (0..num_nodes as u32).map(|node| bounds.cost(node)).collect();
        Some(Self { keys: vec![f64::INFINITY; num_cells], costs_to_target, ceiling })
    }

    pub fn num_cells(&self) -> usize {
        self.keys.len()
    }

    /// The memory beyond the array over the nodes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.keys[..])
    }

    #[inline]
    pub fn row(&mut self, hops: u64) -> HopRow<'_> {
        let num_nodes = self.costs_to_target.len();
        let start = hops as usize * num_nodes;
        HopRow {
            keys: &mut self.keys[start..][..num_nodes],
            costs_to_target: &self.costs_to_target,
            ceiling: self.ceiling,
        }
    }

    /// Whether some keys may not have been queued yet.
    pub fn may_hold_more(&self) -> bool {
        self.ceiling < f64::INFINITY
    }

    /// Raises the ceiling, and queues the keys that come under it.
    pub fn raise_ceiling(&mut self, view: &View, bounds: &TargetBounds, candidates: &mut CandidateQueue) {
        let old_ceiling = self.ceiling;
        let keys_above = self.keys.iter().copied().filter(|&key| key > old_ceiling);
        self.ceiling = CEILING_FACTOR * keys_above.fold(f64::INFINITY, f64::min);

        // An empty cell is infinite, and must stay out even if the ceiling is infinite too.
        let greatest_key = self.ceiling.min(f64::MAX);
        let rows = self.keys.chunks(self.costs_to_target.len());
        for (hops, row) in (0..).zip(rows) {
            for (node, &key) in (0..).zip(row) {
                if old_ceiling < key && key <= greatest_key && bounds.allows(view, node, u64::from(hops)) {
                    candidates.push(Item::new(key, node, hops));
                }
            }
        }
    }
}
