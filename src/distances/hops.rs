//! Phase I under a hop limit: for each node, the cheapest cost at each useful hop count.

use std::sync::Arc;

use super::buckets::Buckets;
use super::queue::{Item, Queue};
use super::{Distances, Estimate, Remaining};
use crate::NONE;
use crate::bits::Bits;
use crate::graph::{self, View};
use crate::watch::{Stop, Watch};

struct Label {
    distance: f64,
    hops: u32,
    /// The node's previous label, which is cheaper and has more hops.
    previous: u32,
}

#[derive(Clone, Copy)]
struct Latest {
    label: u32,
    hops: u32,
}

const UNREACHED: Latest = Latest { label: NONE, hops: NONE };

/// Settles labels in order of distance plus the cost that remains at least, and keeps one only if it has
/// fewer hops than all before it at its node. The queue and the horizon hold that sum.
#[derive(Default)]
pub struct HopSearch {
    labels: Vec<Label>,
    latest: Vec<Latest>,
    reached: Vec<u32>,
    queue: Buckets,
    queued: usize,
    most_queued: usize,
    /// In a dense graph, the least key for each hop count and node, as rows by hops. Most keys are beaten there
    /// long before their turn, so only those up to `band` are queued. Otherwise it is empty, and `band` infinite.
    table: Vec<f64>,
    band: f64,
    /// With a table, each node's least cost to the target, side by side.
    costs_left: Vec<f64>,
    closed: Bits,
    remaining: Option<Arc<Remaining>>,
    horizon: f64,
}

impl HopSearch {
    pub fn start(&mut self, view: &View, closed: &[u32], remaining: Arc<Remaining>) {
        self.release();
        self.latest.resize(view.graph.num_nodes(), UNREACHED);
        self.reached.drain(..).for_each(|node| self.latest[node as usize] = UNREACHED);
        let starts = view.sources().iter().map(|gate| Item::new(gate.fee + remaining.cost(gate.node), gate.node, 0));
        let starts = starts.filter(|item| item.distance() < f64::INFINITY);
        starts.clone().for_each(|item| self.queue.push(item));
        self.queued = starts.clone().count();
        let dearest_start = starts.map(Item::distance).fold(0.0, f64::max);
        let cells = view.graph.num_nodes().saturating_mul(remaining.max_hops() as usize + 1);
        self.table = vec![f64::INFINITY; if cells <= 2 * view.out.num_arcs() { cells } else { 0 }];
        self.costs_left =
            (0..self.table.len().min(self.latest.len()) as u32).map(|node| remaining.cost(node)).collect();
        self.band = if self.table.is_empty() { f64::INFINITY } else { dearest_start };
        (self.closed, self.remaining) = (Bits::of(closed), Some(remaining));
        self.horizon = 0.0;
    }

    /// Lets go of the remaining and of the memory that grows with the hop limit.
    pub fn release(&mut self) {
        if self.remaining.take().is_some() {
            (self.labels, self.queue, self.most_queued, self.table) = Default::default();
        }
    }

    /// Queues the next keys of the table. If there are none, the band becomes infinite.
    fn widen_band(&mut self, remaining: &Remaining) {
        let old = self.band;
        self.band =
            1.25 * self.table.iter().filter(|&&key| key > old).fold(f64::INFINITY, |least, &key| least.min(key));
        for (row, hops) in self.table.chunks(self.latest.len()).zip(0..) {
            for (&key, node) in row.iter().zip(0..).filter(|&(&key, _)| old < key && key <= self.band.min(f64::MAX)) {
                if remaining.allows(node, hops) {
                    self.queue.push(Item::new(key, node, hops));
                    self.queued += 1;
                }
            }
        }
    }

    /// Infinite for a node that cannot reach the target.
    fn cost_left(&self, node: u32) -> f64 {
        self.remaining.as_ref().map_or(0.0, |remaining| remaining.cost(node))
    }

    pub fn bytes(&self) -> usize {
        // Buckets keep their room when emptied, and items pass through several.
        size_of_val(&self.labels[..]) + size_of_val(&self.table[..]) + 3 * self.most_queued * size_of::<Item>()
    }
}

impl Distances for HopSearch {
    fn estimate(&mut self, node: u32, hops_left: u32) -> Estimate {
        let bound =
            if self.horizon < f64::INFINITY { (self.horizon - self.cost_left(node)).max(0.0) } else { self.horizon };
        let mut best = Estimate::beyond(bound);
        let mut index = self.latest[node as usize].label;
        while let Some(label) = self.labels.get(index as usize).filter(|label| label.hops <= hops_left) {
            best = Estimate { distance: label.distance, order: index };
            index = label.previous;
        }
        best
    }

    fn scale(&self, node: u32, estimate: Estimate) -> f64 {
        estimate.distance + self.cost_left(node)
    }

    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        let Some(remaining) = self.remaining.clone() else { return Ok(()) };
        // Long strides: every neighbour of the routes lies just past the horizon, and is looked at again each time.
        let goal = self.labels.len() + self.labels.len() / 4 + least;
        if goal >= NONE as usize {
            return Err(Stop::Memory);
        }
        // In a dense graph the queue grows far faster than the labels, and the caller must get to see its size.
        let most_queued = self.queued + self.queued / 4 + (1 << 16);
        while self.labels.len() < goal && self.queued <= most_queued {
            let Some(item) = self.queue.pop() else {
                if self.band < f64::INFINITY {
                    self.widen_band(&remaining);
                    watch.tick(self.table.len())?;
                    continue;
                }
                self.horizon = f64::INFINITY;
                break;
            };
            self.most_queued = self.most_queued.max(self.queued);
            self.queued -= 1;
            self.horizon = item.distance();
            let latest = &mut self.latest[item.node as usize];
            if item.hops >= latest.hops {
                continue;
            }
            if latest.label == NONE {
                self.reached.push(item.node);
            }
            let left = remaining.cost(item.node);
            self.labels.push(Label {
                distance: (item.distance() - left).max(0.0),
                hops: item.hops,
                previous: latest.label,
            });
            *latest = Latest { label: self.labels.len() as u32 - 1, hops: item.hops };
            if !view.can_leave(item.node) || self.closed.contains(item.node) {
                continue;
            }
            let (arcs, hops) = (view.out.at(item.node), item.hops + 1);
            let key_by = |arc: &graph::Arc, left_there: f64| {
                let delay = arc.weight + left_there - left;
                item.distance() + if delay > 0.0 { delay } else { 0.0 }
            };
            let mut offer = |arc: &graph::Arc, key: f64| {
                if hops < self.latest[arc.node as usize].hops && remaining.allows(arc.node, hops) {
                    self.queue.push(Item::new(key, arc.node, hops));
                    self.queued += 1;
                }
            };
            let open = arcs.iter().filter(|arc| view.is_open(arc.edge));
            if let Some(row) = self.table.chunks_mut(self.costs_left.len().max(1)).nth(hops as usize) {
                for arc in open {
                    let (key, least) = (key_by(arc, self.costs_left[arc.node as usize]), &mut row[arc.node as usize]);
                    if key <= self.band && key < *least {
                        offer(arc, key);
                    }
                    *least = if key < *least { key } else { *least };
                }
            } else {
                let keys = open.map(|arc| (arc, key_by(arc, remaining.cost(arc.node))));
                keys.filter(|&(_, key)| key < f64::INFINITY).for_each(|(arc, key)| offer(arc, key));
            }
            watch.tick(arcs.len())?;
        }
        self.most_queued = self.most_queued.max(self.queued);
        Ok(())
    }

    fn settled(&self) -> usize {
        self.labels.len()
    }
}
