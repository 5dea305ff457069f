//! The label-setting search, which pauses and resumes.

use super::buckets::Buckets;
use super::queue::{Heap, Item, Queue};
use super::{Distances, Estimate};
use crate::NONE;
use crate::bits::Bits;
use crate::graph::{Closures, Graph, View};
use crate::watch::{Stop, Watch};

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Label {
    distance: f64,
    /// Position in the order of settling.
    rank: u32,
}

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
    revealed: usize,
    horizon: f64,
}

impl<Q: Queue> Dijkstra<Q> {
    /// Starts from the view's source, in time proportional to the previous search.
    pub fn start(&mut self, view: &View, closed: &[u32]) {
        let labels = &mut self.labels;
        labels.resize(view.graph.num_nodes(), UNREACHED);
        self.queue.drain(|item| labels[item.node as usize] = UNREACHED);
        if self.order.len() > labels.len() / 6 {
            labels.fill(UNREACHED);
        } else {
            self.order.iter().for_each(|&node| labels[node as usize] = UNREACHED);
        }
        self.order.clear();
        self.closed = Bits::of(closed);
        labels[view.source as usize].distance = 0.0;
        self.queue.push(Item::new(0.0, view.source, 0));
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
        let Label { distance, rank } = self.labels[node as usize];
        if (rank as usize) < self.revealed {
            Estimate { distance, order: rank }
        } else {
            Estimate::beyond(self.horizon)
        }
    }

    fn settle(&mut self, view: &View, count: usize, watch: &mut Watch) -> Result<(), Stop> {
        let labels = &mut self.labels[..];
        while self.order.len() < count {
            let Some(item) = self.queue.pop() else { break };
            let label = &mut labels[item.node as usize];
            if label.rank != NONE {
                continue;
            }
            label.rank = self.order.len() as u32;
            self.order.push(item.node);
            if !view.can_leave(item.node) || self.closed.contains(item.node) {
                continue;
            }
            let arcs = view.out.at(item.node);
            for arc in arcs {
                let distance = item.distance() + arc.weight;
                let head = &mut labels[arc.node as usize];
                if distance < head.distance && view.is_open(arc.edge) {
                    head.distance = distance;
                    view.out.prefetch(arc.node);
                    self.queue.push(Item::new(distance, arc.node, 0));
                }
            }
            watch.tick(arcs.len())?;
        }
        Ok(())
    }
}

impl<Q: Queue> Distances for Dijkstra<Q> {
    #[inline]
    fn estimate(&mut self, node: u32, _hops_left: u32) -> Estimate {
        self.bound(node)
    }

    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        let goal = next_goal(self.revealed, least);
        self.settle(view, goal + 1, watch)?;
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
        search.settle(view, usize::MAX, watch)?;
        let labels = search.labels.iter().zip(0..);
        Ok(labels.map(|(label, node)| label.distance + view.graph.offset(view.source, node)).collect())
    }
    let closures = Closures::default();
    let view = View::new(graph, source, source, &closures);
    match kind {
        QueueKind::Buckets => run::<Buckets>(&view, watch),
        QueueKind::Heap => run::<Heap>(&view, watch),
    }
}
