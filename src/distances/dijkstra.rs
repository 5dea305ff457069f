//! Dijkstra's search, which can pause and resume.
//!
//! This is the paper's Phase I (Sugimoto and Katoh, section 4.1), with two differences. It queues nodes and not edges,
//! and leaves the edges' delays to Phase II. And it goes only as far as it is asked to.
//!
//! A node is *reached* once some way to it is known, and *settled* once its distance is final.
//!
//! In a batch, one search serves many targets in turn. It *reveals* its settled nodes to each of them in the same steps
//! as a new search would, however far earlier targets have driven it. So a pair's paths come in the same order, ties
//! included, whichever pairs came before it.

use super::buckets::Buckets;
use super::queue::{Heap, Item, Queue};
use super::{Distances, Estimate};
use crate::NONE;
use crate::base::bits::Bits;
use crate::base::memory::{large_vec, prefetch};
use crate::base::watch::{Stop, Watch};
use crate::graph::{Arc, Closures, Ends, Graph, View};

/// A node with more arcs than this is prefetched for as a hub. A hub's neighbours lie all over the memory, so their
/// labels are worth fetching early. But few of them are settled soon, so their arcs are not.
const MAX_ORDINARY_DEGREE: usize = 8;
/// How many of a hub's arcs ahead the labels are fetched. Too few, and a label has not arrived when it is needed.
const PREFETCH_AHEAD: usize = 24;
/// After a search that settled more than one node in this many, all labels are cleared in one pass. Going through
/// memory in order is then quicker than jumping to each settled node.
const CLEAR_ALL_DIVISOR: usize = 6;
/// Each extension adds at least one node for every 32 so far. A greater share would mean fewer extensions, but more
/// nodes settled that the query never needs.
const GROWTH_DIVISOR: usize = 32;

/// What the search knows of one node. It is packed into 12 bytes, so that more labels fit in the cache.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct NodeLabel {
    /// The cost of the cheapest way found so far.
    distance: f64,
    /// The node's position in the order of settling, or `NONE` if it is not settled.
    rank: u32,
}

const UNREACHED: NodeLabel = NodeLabel { distance: f64::INFINITY, rank: NONE };

#[derive(Default)]
pub struct Dijkstra<Q = Buckets> {
    labels: Vec<NodeLabel>,
    /// The settled nodes, in the order of settling.
    order: Vec<u32>,
    /// A node is pushed again whenever it gets nearer, and its older items are skipped when they come up.
    queue: Q,
    /// Nodes that the search may reach, but not go on from.
    closed: Bits,
    /// The node last taken from the queue, if it may still have to be settled.
    front: Option<u32>,
    /// The distance of the node last taken from the queue.
    radius: f64,
    /// How many of the settled nodes the present target may see.
    revealed: usize,
    /// A lower bound on the distance of every node that is not revealed.
    horizon: f64,
}

impl<Q: Queue> Dijkstra<Q> {
    /// Starts anew from the view's sources. The search will not go on from the `closed` nodes.
    pub fn start(&mut self, view: &View, closed: &[u32]) {
        self.start_and_visit(view, closed, |_| {});
    }

    /// As [`Dijkstra::start`], but it calls `visit` on every node that the previous search reached, and perhaps on
    /// others. So the caller can clear an array of its own in the same pass.
    #[inline]
    pub fn start_and_visit(&mut self, view: &View, closed: &[u32], visit: impl FnMut(u32)) {
        self.forget(view.graph.num_nodes(), visit);
        self.radius = 0.0;
        self.closed = Bits::of(closed);
        for source in view.sources() {
            self.labels[source.node as usize].distance = source.fee;
            self.queue.push(Item::new(source.fee, source.node, 0));
        }
        self.rewind();
    }

    /// Makes every node unreached, in time proportional to the previous search.
    #[inline]
    fn forget(&mut self, num_nodes: usize, mut visit: impl FnMut(u32)) {
        if self.labels.len() != num_nodes {
            self.labels = large_vec(std::iter::repeat_n(UNREACHED, num_nodes));
        }
        let labels = &mut self.labels[..];
        let mut forget_node = |node: u32| {
            labels[node as usize] = UNREACHED;
            visit(node);
        };
        // A node that was reached is in the queue, or is the front, or is settled.
        self.queue.drain(|item| forget_node(item.node));
        if let Some(node) = self.front.take() {
            forget_node(node);
        }
        if self.order.len() > num_nodes / CLEAR_ALL_DIVISOR {
            for node in 0..num_nodes as u32 {
                forget_node(node);
            }
        } else {
            for &node in &self.order {
                forget_node(node);
            }
        }
        self.order.clear();
    }

    /// Hides all settled nodes again, for another target of the same source. The work done is kept.
    pub fn rewind(&mut self) {
        self.revealed = 0;
        self.horizon = 0.0;
    }

    /// Whether [`Distances::extend`] would only reveal nodes that are settled already.
    pub fn is_ahead(&self, min_nodes: usize) -> bool {
        self.order.len() > next_goal(self.revealed, min_nodes)
    }

    /// The distance of a revealed node, and a lower bound for any other.
    #[inline]
    pub fn bound(&self, node: u32) -> Estimate {
        let estimate = self.settled_estimate(node);
        let is_revealed = (estimate.order as usize) < self.revealed;
        if is_revealed { estimate } else { Estimate::at_least(self.horizon) }
    }

    /// The nearest node that is reached but not settled, if there is one.
    #[inline]
    pub fn front(&mut self) -> Option<u32> {
        while self.front.is_none_or(|node| self.is_settled(node)) {
            let Some(item) = self.queue.pop() else {
                self.front = None;
                self.radius = f64::INFINITY;
                break;
            };
            self.front = Some(item.node);
            self.radius = item.distance();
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

    /// The cost of the cheapest way to `node` found so far.
    #[inline]
    pub fn tentative(&self, node: u32) -> f64 {
        self.labels[node as usize].distance
    }

    /// The distance of a settled node, whether it is revealed or not.
    #[inline]
    pub fn settled_estimate(&self, node: u32) -> Estimate {
        let NodeLabel { distance, rank } = self.labels[node as usize];
        Estimate { distance, order: rank }
    }

    /// The settled nodes, in the order of settling.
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

    /// Makes a node's distance final, and relaxes its arcs. It calls `on_nearer` with each node that gets nearer and
    /// its new distance. Returns how many arcs it scanned.
    #[inline(always)]
    pub fn settle(&mut self, view: &View, node: u32, mut on_nearer: impl FnMut(u32, f64)) -> usize {
        self.settle_closed(node);
        let labels = &mut self.labels[..];
        if !view.can_leave(node) || self.closed.contains(node) {
            return 0;
        }
        let arcs = view.out.at(node);
        let tail_distance = labels[node as usize].distance;
        let is_hub = arcs.len() > MAX_ORDINARY_DEGREE;
        if is_hub {
            for arc in arcs.iter().take(PREFETCH_AHEAD) {
                prefetch(labels, arc.node as usize);
            }
        }
        for (index, arc) in arcs.iter().enumerate() {
            if let Some(later) = arcs.get(index + PREFETCH_AHEAD) {
                prefetch(labels, later.node as usize);
            }
            let distance = tail_distance + arc.weight;
            let head = &mut labels[arc.node as usize];
            // The bidirectional search settles some nodes early, and rounding can make one of those seem nearer later.
            // It must keep its distance, hence the test of the rank.
            if distance < head.distance && head.rank == NONE && view.is_open(arc.edge) {
                head.distance = distance;
                if !is_hub {
                    view.out.prefetch(arc.node);
                }
                self.queue.push(Item::new(distance, arc.node, 0));
                on_nearer(arc.node, distance);
            }
        }
        arcs.len()
    }

    /// Settles `min_nodes` more nodes and a fixed share of those so far, but reveals none of them.
    pub fn settle_ahead(&mut self, view: &View, min_nodes: usize, watch: &mut Watch) -> Result<(), Stop> {
        let goal = next_goal(self.order.len(), min_nodes);
        self.settle_until(&view.for_any_target(), goal, watch)
    }

    /// The last arc of a shortest path to a settled node, or `None` if that path starts there. Among equally good arcs
    /// it is the one whose tail was settled first.
    pub fn last_arc<'a>(&self, view: &View<'a>, node: u32) -> Option<&'a Arc> {
        let NodeLabel { distance, rank } = self.labels[node as usize];
        if view.is_source(node) && distance == view.fee(node).unwrap_or(0.0) {
            return None;
        }
        let mut best_arc = None;
        let mut rank_to_beat = rank;
        for arc in view.into.at(node) {
            let tail = self.labels[arc.node as usize];
            if tail.rank < rank_to_beat && tail.distance + arc.weight == distance && view.can_use(arc) {
                best_arc = Some(arc);
                rank_to_beat = tail.rank;
            }
        }
        best_arc
    }

    /// Dijkstra's main loop. It ends when `goal` nodes are settled, or no more can be reached.
    fn settle_until(&mut self, view: &View, goal: usize, watch: &mut Watch) -> Result<(), Stop> {
        while self.order.len() < goal {
            let Some(node) = self.front() else { break };
            let arcs_scanned = self.settle(view, node, |_, _| {});
            watch.tick(arcs_scanned)?;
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

    fn extend(&mut self, view: &View, min_nodes: usize, watch: &mut Watch) -> Result<(), Stop> {
        let goal = next_goal(self.revealed, min_nodes);
        // One more node is settled than is revealed, because its distance is the horizon.
        self.settle_until(&view.for_any_target(), goal + 1, watch)?;
        self.revealed = goal.min(self.order.len());
        self.horizon = match self.order.get(goal) {
            Some(&first_hidden) => self.tentative(first_hidden),
            None => f64::INFINITY,
        };
        Ok(())
    }

    fn settled(&self) -> usize {
        self.revealed
    }
}

/// How many nodes a search that has `num_nodes` should have after one more extension.
fn next_goal(num_nodes: usize, min_nodes: usize) -> usize {
    num_nodes + num_nodes / GROWTH_DIVISOR + min_nodes
}

/// A choice of priority queue for [`all_distances`]. Queries always use buckets.
#[derive(Clone, Copy, Debug)]
pub enum QueueKind {
    Buckets,
    Heap,
}

/// The true distance of every node from `source`.
pub fn all_distances(graph: &Graph, source: u32, kind: QueueKind, watch: &mut Watch) -> Result<Vec<f64>, Stop> {
    match kind {
        QueueKind::Buckets => all_distances_by::<Buckets>(graph, source, watch),
        QueueKind::Heap => all_distances_by::<Heap>(graph, source, watch),
    }
}

fn all_distances_by<Q: Queue>(graph: &Graph, source: u32, watch: &mut Watch) -> Result<Vec<f64>, Stop> {
    let closures = Closures::default();
    let mut ends = Ends::default();
    // A view needs a target, but this search takes no notice of it.
    ends.set(graph, [&[source], &[source]], &closures);
    let view = View::new(graph, &ends, &closures);

    let mut search = Dijkstra::<Q>::default();
    search.start(&view, &[]);
    search.settle_until(&view, usize::MAX, watch)?;
    let true_distance = |node| search.tentative(node) + graph.offset(source, node);
    Ok((0..graph.num_nodes() as u32).map(true_distance).collect())
}
