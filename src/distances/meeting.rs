//! Phase I from both ends.
//!
//! One search runs from the source and one from the target, each as far as the other's work. Say that they have
//! come to the radii F and R, and that no edge weighs less than w. A node that both have reached lies on a path of
//! known cost. If that is the least such cost, and at most F + R + w, the forward search could not find a cheaper
//! way to the node, and settles it out of turn. So it crosses the backward search's ball only along paths that
//! Phase II can use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Dijkstra, Distances, Estimate};
use crate::base::float_key::FloatKey;
use crate::base::watch::{Stop, Watch};
use crate::graph::{Endpoint, View};

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

#[derive(Default)]
pub struct Meeting {
    sides: [Dijkstra; 2],
    /// Arcs scanned by each side.
    work: [usize; 2],
    /// A bit for each side that has reached the node. Far smaller than the labels, so quicker to ask.
    reached_by: Vec<u8>,
    /// Nodes that both have reached, by the cost of the path through them, and then first come first.
    met: BinaryHeap<Reverse<(FloatKey, u64, u32)>>,
    meetings: u64,
    /// The length at which `met` is rid of entries that are out of date. A dense graph makes many.
    tidy_at: usize,
    /// No path through an unsettled node costs less.
    horizon: f64,
    least_weight: f64,
}

impl Meeting {
    /// Only the forward search stops at the `closed` nodes, since the suffixes that it serves lead through them.
    pub fn start(&mut self, view: &View, closed: &[u32]) {
        self.reached_by.resize(view.graph.num_nodes(), 0);
        for (side, view, closed) in [(FORWARD, *view, closed), (BACKWARD, view.mirrored(), &[])] {
            self.sides[side].start_and_visit(&view, closed, |node| self.reached_by[node as usize] = 0);
        }
        self.met.clear();
        view.sources().iter().for_each(|source| self.reached_by[source.node as usize] = 1 << FORWARD);
        for &Endpoint { node, fee } in view.targets() {
            self.reached_by[node as usize] |= 1 << BACKWARD;
            if view.is_source(node) {
                self.met.push(Reverse((FloatKey::new(self.sides[FORWARD].tentative(node) + fee), 0, node)));
            }
        }
        self.tidy_at = 1024;
        (self.work, self.horizon, self.least_weight) = ([0, 0], 0.0, view.graph.least_weight());
    }

    /// Its work so far, in nodes of a road network.
    pub fn size(&self) -> usize {
        (self.work[FORWARD] + self.work[BACKWARD]) / 4
    }

    /// Settles a node on one side, and returns the work done.
    #[inline(always)]
    fn settle(&mut self, side: usize, view: &View, node: u32) -> usize {
        let [forward, backward] = &mut self.sides;
        let (own, other) = if side == FORWARD { (forward, &*backward) } else { (backward, &*forward) };
        let work = 1 + own.settle(view, node, |node, distance| {
            let bits = &mut self.reached_by[node as usize];
            *bits |= 1 << side;
            if *bits == 0b11 {
                self.meetings += 1;
                self.met.push(Reverse((FloatKey::new(distance + other.tentative(node)), self.meetings, node)));
            }
        });
        self.work[side] += work;
        work
    }

    /// Settles one side's nearest nodes for about `goal` work, or until one is to be settled out of turn.
    /// Staying on a side is much quicker than changing at every node.
    #[inline(always)]
    fn advance(&mut self, side: usize, view: &View, goal: usize) -> usize {
        let (mut work, other) = (0, self.sides[1 - side].radius() + self.least_weight);
        while let Some(node) = self.sides[side].front() {
            let due = self.met.peek().is_some_and(|next| next.0.0.value() <= self.sides[side].radius() + other);
            if work > 0 && (due || work + view.out.at(node).len() > goal) {
                break;
            }
            work += self.settle(side, view, node);
        }
        work
    }

    /// The cheapest node that both sides have reached and the forward one has not settled.
    #[inline]
    fn next_met(&mut self) -> Option<(f64, u32)> {
        if self.met.len() > self.tidy_at {
            let cost = |node| FloatKey::new(self.sides[FORWARD].tentative(node) + self.sides[BACKWARD].tentative(node));
            self.met.retain(|&Reverse((old, _, node))| old == cost(node));
            self.tidy_at = 1024 + 4 * self.met.len();
        }
        while let Some(&Reverse((cost, _, node))) = self.met.peek() {
            if !self.sides[FORWARD].is_settled(node) {
                return Some((cost.value(), node));
            }
            self.met.pop();
        }
        None
    }

    /// At most the distance from `node` to the target.
    #[inline]
    fn remaining(&self, node: u32) -> f64 {
        let backward = &self.sides[BACKWARD];
        let reached = self.reached_by[node as usize] & 1 << BACKWARD != 0;
        let beyond = backward.radius() + self.least_weight;
        if reached && backward.tentative(node) < beyond { backward.tentative(node) } else { beyond }
    }
}

impl Distances for Meeting {
    #[inline]
    fn estimate(&mut self, node: u32, _left: u64) -> Estimate {
        let forward = &self.sides[FORWARD];
        if self.reached_by[node as usize] & 1 << FORWARD != 0 && forward.is_settled(node) {
            forward.settled_estimate(node)
        } else if self.horizon == f64::INFINITY {
            Estimate::beyond(self.horizon)
        } else {
            let (radius, by_horizon) = (forward.radius(), self.horizon - self.remaining(node));
            Estimate::beyond(if by_horizon > radius { by_horizon } else { radius })
        }
    }

    fn scale(&self, node: u32, estimate: Estimate) -> f64 {
        estimate.distance + self.remaining(node).min(self.horizon).min(f64::MAX)
    }

    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop> {
        let (reversed, done) = (view.mirrored(), self.work[FORWARD] + self.work[BACKWARD]);
        // Each stride has long lists made again, which in a dense graph costs as much as settling many nodes.
        let per_node = (view.out.num_arcs() / view.graph.num_nodes() / 2).max(2);
        let (goal, mut work) = (done / 64 + per_node * least, 0);
        loop {
            let fronts = (self.sides[FORWARD].front(), self.sides[BACKWARD].front());
            let (reach, met) =
                (self.sides[FORWARD].radius() + self.sides[BACKWARD].radius() + self.least_weight, self.next_met());
            self.horizon = met.map_or(reach, |(cost, _)| cost.min(reach));
            if work >= goal {
                return watch.tick(work);
            }
            work += match (met, fronts) {
                (Some((cost, node)), _) if cost <= reach => self.settle(FORWARD, view, node),
                (_, (Some(ahead), Some(behind))) => {
                    // Counting the next node's arcs leaves a hub for as long as the other side is cheaper.
                    let after = [view.out.at(ahead).len(), view.into.at(behind).len()];
                    if self.work[FORWARD] + after[FORWARD] <= self.work[BACKWARD] + after[BACKWARD] {
                        self.advance(FORWARD, view, goal - work)
                    } else {
                        self.advance(BACKWARD, &reversed, goal - work)
                    }
                }
                _ => return watch.tick(work),
            };
        }
    }

    fn settled(&self) -> usize {
        self.sides.iter().map(Dijkstra::num_settled).sum()
    }
}
