//! The label-setting search, which pauses and resumes.

use super::buckets::Buckets;
use super::queue::{Heap, Item, Queue};
use super::{Distances, Estimate};
use crate::NONE;
use crate::base::bits::Bits;
use crate::base::memory::{large_vec, prefetch};
use crate::base::watch::{Stop, Watch};
use crate::graph::{Arc, Closures, Ends, Graph, View};

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Label {
    distance: f64,
    /// Position in the order of settling.
    rank: u32,
}

/// How many of a hub's arcs ahead the labels are fetched.
const AHEAD: usize = 24;
const UNREACHED: Label = Label { distance: f64::INFINITY, rank: NONE };

/// One search serves many targets in turn. Each sees only the first `revealed` nodes, however many
/// earlier targets had settled, so its ties fall as they would have in a search of its own.
#[derive(Default)]
pub struct Dijkstra<Q = Buckets> {
    labels: Vec<Label>,
    order: Vec<u32>,
    queue: Q,
    /// Nodes that are reached but not left.
    closed: Bits,
    /// The nearest node that is not settled, once it has been taken from the queue, and its distance.
    front: Option<u32>,
    radius: f64,
    revealed: usize,
    horizon: f64,
}

impl<Q: Queue> Dijkstra<Q> {
    /// Starts from the view's sources, in time proportional to the previous search.
    pub fn start(&mut self, view: &View, closed: &[u32]) {
        self.start_and_visit(view, closed, |_| {});
    }

    /// The same, calling `visit` on every node that the previous search reached.
    #[inline]
    pub fn start_and_visit(&mut self, view: &View, closed: &[u32], mut visit: impl FnMut(u32)) {
        let labels = &mut self.labels;
        if labels.len() != view.graph.num_nodes() {
            *labels = large_vec(std::iter::repeat_n(UNREACHED, view.graph.num_nodes()));
        }
        let mut forget = |node: u32| {
            labels[node as usize] = UNREACHED;
            visit(node);
        };
        self.queue.drain(|item| forget(item.node));
        self.front.take().into_iter().for_each(&mut forget);
        if self.order.len() > view.graph.num_nodes() / 6 {
            (0..view.graph.num_nodes() as u32).for_each(forget);
        } else {
            self.order.iter().copied().for_each(forget);
        }
        self.radius = 0.0;
        self.order.clear();
        self.closed = Bits::of(closed);
        for source in view.sources() {
            labels[source.node as usize].distance = source.fee;
            self.queue.push(Item::new(source.fee, source.node, 0));
        }
        self.rewind();
    }

    /// Keeps the work done, for another target of the same source.
    pub fn rewind(&mut self) {
        (self.revealed, self.horizon) = (0, 0.0);
    }

    /// Whether [`Distances::extend`] would only reveal nodes that are settled already.
    pub fn is_ahead(&self, least: usize) -> bool {
        self.order.len() > next_goal(self.revealed, least)
    }

    /// The distance of a settled node, and the horizon for any other.
    #[inline]
    pub fn bound(&self, node: u32) -> Estimate {
        let own = self.settled_estimate(node);
        if (own.order as usize) < self.revealed { own } else { Estimate::beyond(self.horizon) }
    }

    /// The nearest node that is not settled.
    #[inline]
    pub fn front(&mut self) -> Option<u32> {
        while self.front.is_none_or(|node| self.is_settled(node)) {
            let item = self.queue.pop();
            (self.front, self.radius) = (item.map(|item| item.node), item.map_or(f64::INFINITY, Item::distance));
            item?;
        }
        self.front
    }

    /// The distance of the last [`Dijkstra::front`]. No unsettled node is nearer.
    #[inline]
    pub fn radius(&self) -> f64 {
        self.radius
    }

    #[inline]
    pub fn is_settled(&self, node: u32) -> bool {
        self.labels[node as usize].rank != NONE
    }

    /// The cost of the cheapest way found so far.
    #[inline]
    pub fn tentative(&self, node: u32) -> f64 {
        self.labels[node as usize].distance
    }

    #[inline]
    pub fn settled_estimate(&self, node: u32) -> Estimate {
        let Label { distance, rank } = self.labels[node as usize];
        Estimate { distance, order: rank }
    }

    /// In the order of settling.
    pub fn settled_nodes(&self) -> &[u32] {
        &self.order
    }

    pub fn num_settled(&self) -> usize {
        self.order.len()
    }

    /// Makes a node's distance final, and does not go on from it.
    #[inline(always)]
    pub fn settle_closed(&mut self, node: u32) {
        self.labels[node as usize].rank = self.order.len() as u32;
        self.order.push(node);
    }

    /// Makes a node's distance final, and tells `reached` of each node that gets nearer. Returns the arcs scanned.
    #[inline(always)]
    pub fn settle(&mut self, view: &View, node: u32, mut reached: impl FnMut(u32, f64)) -> usize {
        self.settle_closed(node);
        let labels = &mut self.labels[..];
        if !view.can_leave(node) || self.closed.contains(node) {
            return 0;
        }
        let (arcs, here) = (view.out.at(node), labels[node as usize].distance);
        // A hub's neighbours lie all over the memory, and few of them are settled soon.
        let is_hub = arcs.len() > 8;
        if is_hub {
            arcs.iter().take(AHEAD).for_each(|arc| prefetch(labels, arc.node as usize));
        }
        for (index, arc) in arcs.iter().enumerate() {
            if let Some(later) = arcs.get(index + AHEAD) {
                prefetch(labels, later.node as usize);
            }
            let distance = here + arc.weight;
            let head = &mut labels[arc.node as usize];
            // Rounding can bring a node nearer after it was settled out of turn.
            if distance < head.distance && head.rank == NONE && view.is_open(arc.edge) {
                head.distance = distance;
                if !is_hub {
                    view.out.prefetch(arc.node);
                }
                self.queue.push(Item::new(distance, arc.node, 0));
                reached(arc.node, distance);
            }
        }
        arcs.len()
    }

    /// Settles `least` more nodes and a fixed share of those so far, for any target, and reveals none of them.
    pub fn settle_ahead(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        self.settle_in_turn(&view.for_any_target(), next_goal(self.order.len(), least), watch)
    }

    /// The last arc of a shortest way to a settled node: of equal ones, that from the node settled first.
    /// `None` if the way starts there.
    pub fn last_arc<'a>(&self, view: &View<'a>, node: u32) -> Option<&'a Arc> {
        let Label { distance, mut rank } = self.labels[node as usize];
        if view.is_source(node) && distance == view.fee(node).unwrap_or(0.0) {
            return None;
        }
        let mut last = None;
        for arc in view.into.at(node) {
            let tail = self.labels[arc.node as usize];
            if tail.rank < rank && tail.distance + arc.weight == distance && view.can_use(arc) {
                (last, rank) = (Some(arc), tail.rank);
            }
        }
        last
    }

    fn settle_in_turn(&mut self, view: &View, count: usize, watch: &mut Watch) -> Result<(), Stop> {
        while self.order.len() < count {
            let Some(node) = self.front() else { break };
            watch.tick(self.settle(view, node, |_, _| {}))?;
            self.front = None;
        }
        Ok(())
    }
}

impl<Q: Queue> Distances for Dijkstra<Q> {
    #[inline]
    fn estimate(&mut self, node: u32, _left: u64) -> Estimate {
        self.bound(node)
    }

    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        let goal = next_goal(self.revealed, least);
        self.settle_in_turn(&view.for_any_target(), goal + 1, watch)?;
        self.revealed = goal.min(self.order.len());
        self.horizon = self.order.get(goal).map_or(f64::INFINITY, |&next| self.labels[next as usize].distance);
        Ok(())
    }

    fn settled(&self) -> usize {
        self.revealed
    }
}

/// The count of settled nodes after one more [`Distances::extend`].
fn next_goal(settled: usize, least: usize) -> usize {
    settled + settled / 32 + least
}

/// The priority queue of a full Phase I. Queries use buckets; the heap is a cross-check and baseline.
#[derive(Clone, Copy, Debug)]
pub enum QueueKind {
    Buckets,
    Heap,
}

/// The true distance of every node from `source`.
pub fn all_distances(graph: &Graph, source: u32, kind: QueueKind, watch: &mut Watch) -> Result<Vec<f64>, Stop> {
    fn run<Q: Queue>(view: &View, watch: &mut Watch) -> Result<Vec<f64>, Stop> {
        let mut search = Dijkstra::<Q>::default();
        search.start(view, &[]);
        search.settle_in_turn(view, usize::MAX, watch)?;
        let labels = search.labels.iter().zip(0..);
        Ok(labels.map(|(label, node)| label.distance + view.graph.offset(view.sources()[0].node, node)).collect())
    }
    let (closures, mut ends) = (Closures::default(), Ends::default());
    ends.set(graph, [&[source]; 2], &closures);
    let view = View::new(graph, &ends, &closures);
    match kind {
        QueueKind::Buckets => run::<Buckets>(&view, watch),
        QueueKind::Heap => run::<Heap>(&view, watch),
    }
}
