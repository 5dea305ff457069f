//! Phase I under a hop limit: for each node, the cheapest cost at each useful hop count.

use std::sync::Arc;

use super::buckets::Buckets;
use super::queue::{Item, Queue};
use super::{Distances, Estimate, next_goal};
use crate::NONE;
use crate::bits::Bits;
use crate::graph::View;
use crate::watch::{Stop, Watch};

/// For each node, a lower bound on the edges between it and the target.
#[derive(Clone, Default)]
pub struct HopBounds {
    to_target: Vec<u32>,
    reached: Vec<u32>,
    /// The bound for every node not reached.
    beyond: u32,
    max_hops: u32,
}

impl HopBounds {
    /// Searches breadth first from the target until it meets the source, and says whether it did so
    /// within `max_hops`.
    pub fn measure(&mut self, view: &View, max_hops: u32, watch: &mut Watch) -> Result<bool, Stop> {
        self.to_target.resize(view.graph.num_nodes(), NONE);
        self.reached.drain(..).for_each(|node| self.to_target[node as usize] = NONE);
        self.to_target[view.target as usize] = 0;
        self.reached.push(view.target);
        self.max_hops = max_hops;
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            self.beyond = self.to_target[node as usize] + 1;
            if self.beyond > max_hops {
                break;
            }
            watch.tick(view.into.at(node).len())?;
            for arc in view.into.at(node) {
                if self.to_target[arc.node as usize] == NONE && view.can_leave(arc.node) && view.is_open(arc.edge) {
                    self.to_target[arc.node as usize] = self.beyond;
                    self.reached.push(arc.node);
                    if arc.node == view.source {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Whether a path that comes to `node` in `hops` edges might still reach the target in time.
    #[inline]
    fn allows(&self, node: u32, hops: u32) -> bool {
        hops + self.to_target[node as usize].min(self.beyond) <= self.max_hops
    }
}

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

/// Settles labels in order of cost, and keeps one only if it has fewer hops than all before it.
#[derive(Default)]
pub struct HopSearch {
    labels: Vec<Label>,
    latest: Vec<Latest>,
    reached: Vec<u32>,
    queue: Buckets,
    queued: usize,
    closed: Bits,
    bounds: Option<Arc<HopBounds>>,
    horizon: f64,
}

impl HopSearch {
    pub fn start(&mut self, view: &View, closed: &[u32], bounds: Arc<HopBounds>) {
        self.release();
        self.latest.resize(view.graph.num_nodes(), UNREACHED);
        self.reached.drain(..).for_each(|node| self.latest[node as usize] = UNREACHED);
        self.queue.push(Item::new(0.0, view.source, 0));
        (self.closed, self.bounds) = (Bits::of(closed), Some(bounds));
        (self.queued, self.horizon) = (1, 0.0);
    }

    /// Lets go of the bounds and of the memory that grows with the hop limit.
    pub fn release(&mut self) {
        if self.bounds.take().is_some() {
            (self.labels, self.queue, self.queued) = Default::default();
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..]) + self.queued * size_of::<Item>()
    }
}

impl Distances for HopSearch {
    fn estimate(&mut self, node: u32, hops_left: u32) -> Estimate {
        let mut best = Estimate::beyond(self.horizon);
        let mut index = self.latest[node as usize].label;
        while let Some(label) = self.labels.get(index as usize).filter(|label| label.hops <= hops_left) {
            best = Estimate { distance: label.distance, order: index };
            index = label.previous;
        }
        best
    }

    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        let Some(bounds) = &self.bounds else { return Ok(()) };
        let goal = next_goal(self.labels.len(), least);
        if goal >= NONE as usize {
            return Err(Stop::Memory);
        }
        while self.labels.len() < goal {
            let Some(item) = self.queue.pop() else {
                self.horizon = f64::INFINITY;
                break;
            };
            self.queued -= 1;
            self.horizon = item.distance();
            let latest = &mut self.latest[item.node as usize];
            if item.hops >= latest.hops {
                continue;
            }
            if latest.label == NONE {
                self.reached.push(item.node);
            }
            self.labels.push(Label { distance: item.distance(), hops: item.hops, previous: latest.label });
            *latest = Latest { label: self.labels.len() as u32 - 1, hops: item.hops };
            if !view.can_leave(item.node) || self.closed.contains(item.node) {
                continue;
            }
            let (arcs, hops) = (view.out.at(item.node), item.hops + 1);
            for arc in arcs {
                let useful = hops < self.latest[arc.node as usize].hops && bounds.allows(arc.node, hops);
                if useful && view.is_open(arc.edge) {
                    self.queue.push(Item::new(item.distance() + arc.weight, arc.node, hops));
                    self.queued += 1;
                }
            }
            watch.tick(arcs.len())?;
        }
        Ok(())
    }

    fn settled(&self) -> usize {
        self.labels.len()
    }
}
