//! Phase I within a budget or a limit on hops: for each node, the cheapest cost for each useful amount spent.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::buckets::Buckets;
use super::queue::{Item, Queue};
use super::{Distances, Estimate, Remaining};
use crate::NONE;
use crate::base::bits::Bits;
use crate::base::watch::{Stop, Watch};
use crate::graph::{self, UNLIMITED, View};

/// A node's labels are searched this many at a step.
const JUMP: u32 = 64;

struct Label {
    distance: f64,
    spent: u64,
    /// The node's previous label, which is cheaper and has spent more, and one up to [`JUMP`] further back.
    previous: u32,
    further: u32,
}

#[derive(Clone, Copy)]
struct Latest {
    label: u32,
    count: u32,
    spent: u64,
}

const UNREACHED: Latest = Latest { label: NONE, count: 0, spent: UNLIMITED };

/// The key and the spending of a node's best item in the queue.
type Leader = (f64, u64);

/// Settles labels in order of distance plus the cost that remains at least, and keeps one only if it has
/// spent less than all before it at its node. The queue and the horizon hold that sum.
#[derive(Default)]
pub struct BudgetedSearch {
    labels: Vec<Label>,
    latest: Vec<Latest>,
    reached: Vec<u32>,
    queue: Buckets,
    /// An item's tag is its hops, or else the place here of what it has spent.
    amounts: Vec<u64>,
    /// Within a budget, labels that tie in cost could otherwise multiply at every node.
    leaders: FxHashMap<u32, Leader>,
    queued: usize,
    most_queued: usize,
    /// For hops in a dense graph, the least key for each hop count and node, as rows by hops. Most keys are beaten there
    /// long before their turn, so only those up to `band` are queued. Otherwise it is empty, and `band` infinite.
    table: Vec<f64>,
    band: f64,
    /// With a table, each node's least cost to the target, side by side.
    costs_left: Vec<f64>,
    closed: Bits,
    remaining: Option<Arc<Remaining>>,
    horizon: f64,
}

impl BudgetedSearch {
    pub fn start(&mut self, view: &View, closed: &[u32], remaining: Arc<Remaining>) {
        self.release();
        self.latest.resize(view.graph.num_nodes(), UNREACHED);
        self.reached.drain(..).for_each(|node| self.latest[node as usize] = UNREACHED);
        let starts = view.sources().iter().map(|gate| Item::new(gate.fee + remaining.cost(gate.node), gate.node, 0));
        let starts = starts.filter(|item| item.distance() < f64::INFINITY);
        starts.clone().for_each(|item| self.queue.push(item));
        self.queued = starts.clone().count();
        let dearest_start = starts.map(Item::distance).fold(0.0, f64::max);
        self.amounts.push(0);
        let rows = if view.spending.counts_hops() { view.spending.limit as usize + 1 } else { 0 };
        let cells = view.graph.num_nodes().saturating_mul(rows);
        self.table = vec![f64::INFINITY; if cells <= 2 * view.out.num_arcs() { cells } else { 0 }];
        self.costs_left =
            (0..self.table.len().min(self.latest.len()) as u32).map(|node| remaining.cost(node)).collect();
        self.band = if self.table.is_empty() { f64::INFINITY } else { dearest_start };
        (self.closed, self.remaining) = (Bits::of(closed), Some(remaining));
        self.horizon = 0.0;
    }

    /// Lets go of the remaining and of the memory that grows with the limit.
    pub fn release(&mut self) {
        if self.remaining.take().is_some() {
            (self.labels, self.queue, self.most_queued, self.table, self.amounts, self.leaders) = Default::default();
        }
    }

    /// Queues the next keys of the table. If there are none, the band becomes infinite.
    fn widen_band(&mut self, view: &View, remaining: &Remaining) {
        let old = self.band;
        self.band =
            1.25 * self.table.iter().filter(|&&key| key > old).fold(f64::INFINITY, |least, &key| least.min(key));
        for (row, hops) in self.table.chunks(self.latest.len()).zip(0..) {
            for (&key, node) in row.iter().zip(0..).filter(|&(&key, _)| old < key && key <= self.band.min(f64::MAX)) {
                if remaining.allows(view, node, u64::from(hops)) {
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
        let queue = 3 * self.most_queued * size_of::<Item>() + size_of_val(&self.amounts[..]);
        size_of_val(&self.labels[..]) + size_of_val(&self.table[..]) + queue
    }

    /// Queues a way to a node, unless it is of no use.
    #[inline(always)]
    fn offer(&mut self, view: &View, remaining: &Remaining, node: u32, key: f64, spent: u64) {
        let least = self.latest[node as usize].spent;
        if spent >= least || !remaining.allows(view, node, spent) {
            return;
        }
        let mut tag = spent as u32;
        if !view.spending.counts_hops() {
            let leader = self.leaders.entry(node).or_insert((f64::INFINITY, UNLIMITED));
            if leader.0 <= key && leader.1 <= spent {
                return;
            }
            if key <= leader.0 || leader.1 >= least {
                *leader = (key, spent);
            }
            tag = self.amounts.len() as u32;
            self.amounts.push(spent);
        }
        self.queue.push(Item::new(key, node, tag));
        self.queued += 1;
    }

    /// What an item has spent, unless another of its node is as cheap and has spent less.
    #[inline]
    fn spent_by(&self, view: &View, item: Item) -> Option<u64> {
        let least = self.latest[item.node as usize].spent;
        if view.spending.counts_hops() {
            return Some(item.tag.into()).filter(|&hops| hops < least);
        }
        let (spent, leader) = (self.amounts[item.tag as usize], self.leaders.get(&item.node));
        (spent < least && !leader.is_some_and(|leader| leader.0 <= item.distance() && leader.1 < spent))
            .then_some(spent)
    }
}

impl Distances for BudgetedSearch {
    fn estimate(&mut self, node: u32, left: u64) -> Estimate {
        let bound =
            if self.horizon < f64::INFINITY { (self.horizon - self.cost_left(node)).max(0.0) } else { self.horizon };
        let mut best = Estimate::at_least(bound);
        let mut index = self.latest[node as usize].label;
        let fits = |index: u32| self.labels.get(index as usize).filter(|label| label.spent <= left);
        while let Some(label) = fits(index) {
            best = Estimate { distance: label.distance, order: index };
            index = if fits(label.further).is_some() { label.further } else { label.previous };
        }
        best
    }

    fn scale(&self, node: u32, estimate: Estimate) -> f64 {
        estimate.distance + self.cost_left(node)
    }

    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        // With a copy of its own, the compiler can tell that the kind of spending stays the same.
        let (Some(remaining), view) = (self.remaining.clone(), &{ *view }) else { return Ok(()) };
        // Long strides: every neighbour of the routes lies just past the horizon, and is looked at again each time.
        let goal = self.labels.len() + self.labels.len() / 4 + least;
        if goal.max(self.amounts.len() + view.out.num_arcs()) >= NONE as usize / 2 {
            return Err(Stop::Memory);
        }
        // In a dense graph the queue grows far faster than the labels, and the caller must get to see its size.
        let most_queued = self.queued + self.queued / 4 + (1 << 16);
        while self.labels.len() < goal && self.queued <= most_queued {
            let Some(item) = self.queue.pop() else {
                if self.band < f64::INFINITY {
                    self.widen_band(view, &remaining);
                    watch.tick(self.table.len())?;
                    continue;
                }
                self.horizon = f64::INFINITY;
                break;
            };
            self.most_queued = self.most_queued.max(self.queued);
            self.queued -= 1;
            self.horizon = item.distance();
            let Some(spent) = self.spent_by(view, item) else { continue };
            let (Latest { label: previous, count, .. }, left) =
                (self.latest[item.node as usize], remaining.cost(item.node));
            if previous == NONE {
                self.reached.push(item.node);
            }
            let further = match count {
                0..JUMP => NONE,
                _ if count.is_multiple_of(JUMP) => previous,
                _ => self.labels[previous as usize].further,
            };
            self.latest[item.node as usize] = Latest { label: self.labels.len() as u32, count: count + 1, spent };
            self.labels.push(Label { distance: (item.distance() - left).max(0.0), spent, previous, further });
            if !view.can_leave(item.node) || self.closed.contains(item.node) {
                continue;
            }
            let arcs = view.out.at(item.node);
            let key_by = |arc: &graph::Arc, left_there: f64| {
                let delay = arc.weight + left_there - left;
                item.distance() + if delay > 0.0 { delay } else { 0.0 }
            };
            let (open, width) = (arcs.iter().filter(|arc| view.is_open(arc.edge)), self.costs_left.len());
            if self.table.is_empty() {
                for (arc, key) in open.map(|arc| (arc, key_by(arc, remaining.cost(arc.node)))) {
                    if key < f64::INFINITY {
                        self.offer(view, &remaining, arc.node, key, spent + view.spending.on(view.graph, arc.edge));
                    }
                }
            } else if spent < view.spending.limit {
                let (mut table, costs_left) = (std::mem::take(&mut self.table), std::mem::take(&mut self.costs_left));
                let (row, band) = (&mut table[(spent as usize + 1) * width..][..width], self.band);
                for arc in open {
                    let (key, least) = (key_by(arc, costs_left[arc.node as usize]), &mut row[arc.node as usize]);
                    if key <= band && key < *least {
                        self.offer(view, &remaining, arc.node, key, spent + 1);
                    }
                    *least = if key < *least { key } else { *least };
                }
                (self.table, self.costs_left) = (table, costs_left);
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
