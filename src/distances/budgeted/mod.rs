//! Phase I within a budget or a limit on hops: label setting for resource-constrained shortest paths.
//!
//! One distance for each node is not enough here, because the cheapest way to a node may spend too much. So a node has
//! a *label* for each way to it that no other way *dominates*, by being as cheap and spending no more.
//!
//! The search is an A*. The *key* of a way is its cost plus a lower bound on the cost from its node to a target. Ways
//! leave the queue in the order of their keys, which at any one node is the order of their costs. So a way becomes a
//! label just if it has spent less than all the labels that its node has already.

mod candidates;
mod hop_table;
mod labels;
mod target_bounds;

use std::sync;

pub use target_bounds::{Feasibility, TargetBounds};

use candidates::CandidateQueue;
use hop_table::HopTable;
use labels::ParetoLabels;

use super::{Distances, Estimate, Item};
use crate::NONE;
use crate::base::bits::Bits;
use crate::base::float_key::lesser;
use crate::base::watch::{Stop, Watch};
use crate::graph::{Arc, Endpoint, View};

/// Each extension adds at least a quarter to the labels. That is far more than in Dijkstra's search, because here every
/// neighbour of the paths lies just past the horizon, and Phase II looks at them all again after each extension.
const GROWTH_DIVISOR: usize = 4;
/// An extension also ends when the queue has grown by a quarter and this many more. In a dense graph the queue grows
/// far faster than the labels, and the caller must get a chance to check its memory.
const EXTRA_QUEUE_GROWTH: usize = 1 << 16;
/// Labels and tags are numbered in `u32`. Stopping at half of its range leaves room for the last extension.
const MAX_INDEX: usize = NONE as usize / 2;

#[derive(Default)]
pub struct BudgetedSearch {
    labels: ParetoLabels,
    candidates: CandidateQueue,
    hop_table: Option<HopTable>,
    /// Nodes that the search may reach, but not go on from.
    closed: Bits,
    /// Present from [`BudgetedSearch::start`] until [`BudgetedSearch::release`].
    bounds: Option<sync::Arc<TargetBounds>>,
    /// No label that is yet to be settled has a lesser key.
    horizon: f64,
}

/// A label that has just been settled, and whose node's arcs are to be scanned.
#[derive(Clone, Copy)]
struct NewLabel {
    key: f64,
    spent: u64,
    /// The part of the key that is a bound on the cost to a target.
    cost_to_target: f64,
}

impl NewLabel {
    /// The key of the way that goes on along `arc`. Rounding must not make it less than this label's.
    #[inline(always)]
    fn key_after(self, arc: &Arc, cost_from_head: f64) -> f64 {
        let reduced_weight = arc.weight + cost_from_head - self.cost_to_target;
        let increase = if reduced_weight > 0.0 { reduced_weight } else { 0.0 };
        self.key + increase
    }
}

impl BudgetedSearch {
    /// Starts anew from the view's sources. The search will not go on from the `closed` nodes.
    pub fn start(&mut self, view: &View, closed: &[u32], bounds: sync::Arc<TargetBounds>) {
        self.release();
        self.labels.reset(view.graph.num_nodes());
        let start_at = |source: &Endpoint| Item::new(source.fee + bounds.cost(source.node), source.node, 0);
        let starts = view.sources().iter().map(start_at).filter(|item| item.distance() < f64::INFINITY);
        let greatest_key = starts.clone().map(Item::distance).fold(0.0, f64::max);
        self.candidates.start(starts);
        self.hop_table = HopTable::if_worthwhile(view, &bounds, greatest_key);
        self.closed = Bits::of(closed);
        self.bounds = Some(bounds);
        self.horizon = 0.0;
    }

    /// Lets go of the bounds, and frees the memory that grows with the limit.
    pub fn release(&mut self) {
        if self.bounds.is_none() {
            return;
        }
        self.bounds = None;
        self.labels.release();
        self.candidates = CandidateQueue::default();
        self.hop_table = None;
    }

    /// The memory beyond the arrays over the nodes.
    pub fn bytes(&self) -> usize {
        self.labels.bytes() + self.candidates.bytes() + self.hop_table.as_ref().map_or(0, HopTable::bytes)
    }

    /// See [`TargetBounds::cost`].
    fn cost_to_target(&self, node: u32) -> f64 {
        self.bounds.as_ref().map_or(0.0, |bounds| bounds.cost(node))
    }

    /// Makes a label of a popped candidate unless it is dominated, and goes on from its node.
    #[inline(always)]
    fn settle(&mut self, view: &View, bounds: &TargetBounds, item: Item, watch: &mut Watch) -> Result<(), Stop> {
        let Some(spent) = self.candidates.spent_unless_dominated(view, &self.labels, item) else { return Ok(()) };
        let label = NewLabel { key: item.distance(), spent, cost_to_target: bounds.cost(item.node) };
        let distance = (label.key - label.cost_to_target).max(0.0);
        self.labels.push(item.node, distance, spent);
        if !view.can_leave(item.node) || self.closed.contains(item.node) {
            return Ok(());
        }
        let arcs = view.out.at(item.node);
        self.offer_along(view, bounds, label, arcs);
        watch.tick(arcs.len())
    }

    /// Offers a candidate for each open arc from a new label's node.
    #[inline(always)]
    fn offer_along(&mut self, view: &View, bounds: &TargetBounds, label: NewLabel, arcs: &[Arc]) {
        let open_arcs = arcs.iter().filter(|arc| view.is_open(arc.edge));
        match &mut self.hop_table {
            None => {
                for arc in open_arcs {
                    let key = label.key_after(arc, bounds.cost(arc.node));
                    if key < f64::INFINITY {
                        let spent = label.spent + view.spending.on(view.graph, arc.edge);
                        self.candidates.offer(view, &self.labels, bounds, arc.node, key, spent);
                    }
                }
            }
            Some(table) if label.spent < view.spending.limit => {
                let hops = label.spent + 1;
                let row = table.row(hops);
                for arc in open_arcs {
                    let key = label.key_after(arc, row.costs_to_target[arc.node as usize]);
                    let least_key = &mut row.keys[arc.node as usize];
                    if key <= row.ceiling && key < *least_key {
                        self.candidates.offer(view, &self.labels, bounds, arc.node, key, hops);
                    }
                    *least_key = lesser(key, *least_key);
                }
            }
            // The label has no hop left.
            Some(_) => {}
        }
    }
}

impl Distances for BudgetedSearch {
    fn estimate(&mut self, node: u32, left: u64) -> Estimate {
        if let Some(exact) = self.labels.cheapest_within(node, left) {
            return exact;
        }
        if self.horizon == f64::INFINITY {
            return Estimate::at_least(f64::INFINITY);
        }
        Estimate::at_least((self.horizon - self.cost_to_target(node)).max(0.0))
    }

    fn scale(&self, node: u32, estimate: Estimate) -> f64 {
        estimate.distance + self.cost_to_target(node)
    }

    fn extend(&mut self, view: &View, min_nodes: usize, watch: &mut Watch) -> Result<(), Stop> {
        let Some(bounds) = self.bounds.clone() else { return Ok(()) };
        // With a local copy of the view, the compiler can tell that the kind of spending stays the same.
        let view = *view;
        let goal = self.labels.len() + self.labels.len() / GROWTH_DIVISOR + min_nodes;
        if goal >= MAX_INDEX || self.candidates.num_tags() + view.out.num_arcs() >= MAX_INDEX {
            return Err(Stop::Memory);
        }
        let max_queued = self.candidates.len() + self.candidates.len() / GROWTH_DIVISOR + EXTRA_QUEUE_GROWTH;
        while self.labels.len() < goal && self.candidates.len() <= max_queued {
            if let Some(item) = self.candidates.pop() {
                self.horizon = item.distance();
                self.settle(&view, &bounds, item, watch)?;
            } else if let Some(table) = self.hop_table.as_mut().filter(|table| table.may_hold_more()) {
                table.raise_ceiling(&view, &bounds, &mut self.candidates);
                watch.tick(table.num_cells())?;
            } else {
                self.horizon = f64::INFINITY;
                break;
            }
        }
        self.candidates.note_peak();
        Ok(())
    }

    fn settled(&self) -> usize {
        self.labels.len()
    }
}
