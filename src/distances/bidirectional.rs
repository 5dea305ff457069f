//! Phase I by a bidirectional Dijkstra's search.
//!
//! A forward search runs from the sources and a backward search from the targets, with about equal work. The textbook's
//! version stops when it has one shortest path. Phase II needs the distances from the source along further paths too,
//! so this one goes on:
//!
//! 1. Say that the two searches have come to the radii F and R, and that no edge weighs less than w. Their *reach* is
//!    F + R + w.
//! 2. A node that both have reached is a *meeting*. It lies on a path of known cost.
//! 3. If the cheapest meeting costs no more than the reach, the forward search could not find a cheaper way to its
//!    node. So it settles that node early, ahead of nearer ones.
//!
//! The forward search therefore enters the backward search's area only along the paths that Phase II can use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Dijkstra, Distances, Estimate};
use crate::base::float_key::FloatKey;
use crate::base::watch::{Stop, Watch};
use crate::graph::View;

/// The two sides, as indices.
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// The flags in [`Bidirectional::reached_by`].
const REACHED_BY: [u8; 2] = [1 << FORWARD, 1 << BACKWARD];
const REACHED_BY_BOTH: u8 = REACHED_BY[FORWARD] | REACHED_BY[BACKWARD];

/// Stale meetings are purged when the heap is longer than this plus [`PURGE_GROWTH`] times its length after the last
/// purge. So a small heap is left alone, and the pushes since the last purge pay for the next.
const MIN_LENGTH_TO_PURGE: usize = 1024;
const PURGE_GROWTH: usize = 4;
/// About the work of settling one node of a road network: one for the node, and three for its arcs.
const WORK_PER_ROAD_NODE: usize = 4;
/// Each extension adds at least one part in 64 to the work so far. A greater share would mean fewer extensions, but
/// more work that the query never needs.
const GROWTH_DIVISOR: usize = 64;
/// When the search is extended, the work that counts as one node is the mean degree divided by this...
const DEGREE_DIVISOR: usize = 2;
/// ...but at least the node itself and one arc.
const MIN_WORK_PER_NODE: usize = 2;

/// A node that both sides have reached. The cheapest meeting comes first, and of equal ones the oldest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    /// The cost of the path through the node. The meeting is *stale* once a cheaper one has been found there.
    cost: FloatKey,
    serial_number: u64,
    node: u32,
}

#[derive(Default)]
pub struct Bidirectional {
    sides: [Dijkstra; 2],
    /// The nodes settled plus the arcs scanned, on each side.
    work: [usize; 2],
    /// For each node, a flag for each side that has reached it. This array is far smaller than the labels, and so is
    /// quicker to ask.
    reached_by: Vec<u8>,
    meetings: BinaryHeap<Reverse<Meeting>>,
    last_serial_number: u64,
    /// The length above which `meetings` is purged of stale ones, of which a dense graph makes many.
    purge_above: usize,
    /// No path costs less than this if it passes a node that the forward side has not settled.
    horizon: f64,
    least_weight: f64,
}

impl Bidirectional {
    /// Starts anew, on the same graph as before.
    ///
    /// The guard may pass `closed` nodes, which paths from the source must avoid because their suffix holds them. The
    /// forward side will not go on from those. The backward side must, since that suffix leads through them.
    pub fn start(&mut self, view: &View, closed: &[u32]) {
        self.reached_by.resize(view.graph.num_nodes(), 0);
        // Each side visits the nodes that it reached in the last query.
        let mut clear_flags = |node: u32| self.reached_by[node as usize] = 0;
        self.sides[FORWARD].start_and_visit(view, closed, &mut clear_flags);
        self.sides[BACKWARD].start_and_visit(&view.mirrored(), &[], &mut clear_flags);

        self.meetings.clear();
        for source in view.sources() {
            self.reached_by[source.node as usize] = REACHED_BY[FORWARD];
        }
        for target in view.targets() {
            self.reached_by[target.node as usize] |= REACHED_BY[BACKWARD];
            if view.is_source(target.node) {
                let cost = FloatKey::new(self.sides[FORWARD].tentative(target.node) + target.fee);
                self.meetings.push(Reverse(Meeting { cost, serial_number: 0, node: target.node }));
            }
        }
        self.purge_above = MIN_LENGTH_TO_PURGE;
        self.work = [0, 0];
        self.horizon = 0.0;
        self.least_weight = view.graph.least_weight();
    }

    /// How many nodes of a road network could have been settled with the work so far.
    pub fn size(&self) -> usize {
        self.total_work() / WORK_PER_ROAD_NODE
    }

    fn total_work(&self) -> usize {
        self.work[FORWARD] + self.work[BACKWARD]
    }

    #[inline]
    fn has_reached(&self, side: usize, node: u32) -> bool {
        self.reached_by[node as usize] & REACHED_BY[side] != 0
    }

    /// Settles a node on one side, and records the meetings that result. Returns the work done.
    #[inline(always)]
    fn settle(&mut self, side: usize, view: &View, node: u32) -> usize {
        let [forward, backward] = &mut self.sides;
        let (this_side, other_side) = if side == FORWARD { (forward, &*backward) } else { (backward, &*forward) };
        let arcs_scanned = this_side.settle(view, node, |head, distance| {
            let flags = &mut self.reached_by[head as usize];
            *flags |= REACHED_BY[side];
            if *flags == REACHED_BY_BOTH {
                self.last_serial_number += 1;
                let cost = FloatKey::new(distance + other_side.tentative(head));
                self.meetings.push(Reverse(Meeting { cost, serial_number: self.last_serial_number, node: head }));
            }
        });
        let work = 1 + arcs_scanned;
        self.work[side] += work;
        work
    }

    /// Settles one side's nearest nodes, for about `max_work` or until a meeting is within the reach. It settles at
    /// least one, and returns the work done. Staying on one side is much quicker than changing sides at every node.
    #[inline(always)]
    fn advance(&mut self, side: usize, view: &View, max_work: usize) -> usize {
        let other_side = if side == FORWARD { BACKWARD } else { FORWARD };
        let rest_of_reach = self.sides[other_side].radius() + self.least_weight;
        let mut work = 0;
        while let Some(node) = self.sides[side].front() {
            let reach = self.sides[side].radius() + rest_of_reach;
            let is_meeting_due = self.meetings.peek().is_some_and(|Reverse(meeting)| meeting.cost.value() <= reach);
            if work > 0 && (is_meeting_due || work + view.out.at(node).len() > max_work) {
                break;
            }
            work += self.settle(side, view, node);
        }
        work
    }

    /// The cheapest meeting whose node the forward side has not settled.
    #[inline]
    fn cheapest_meeting(&mut self) -> Option<Meeting> {
        if self.meetings.len() > self.purge_above {
            self.purge_stale_meetings();
        }
        while let Some(&Reverse(meeting)) = self.meetings.peek() {
            if !self.sides[FORWARD].is_settled(meeting.node) {
                return Some(meeting);
            }
            self.meetings.pop();
        }
        None
    }

    fn purge_stale_meetings(&mut self) {
        let [forward, backward] = &self.sides;
        let present_cost = |node| FloatKey::new(forward.tentative(node) + backward.tentative(node));
        self.meetings.retain(|Reverse(meeting)| meeting.cost == present_cost(meeting.node));
        self.purge_above = MIN_LENGTH_TO_PURGE + PURGE_GROWTH * self.meetings.len();
    }

    /// A lower bound on the distance from `node` to a target.
    #[inline]
    fn least_to_target(&self, node: u32) -> f64 {
        let backward = &self.sides[BACKWARD];
        // A way that the backward side has not found takes at least one edge to a node that it has not settled.
        let by_unknown_way = backward.radius() + self.least_weight;
        if self.has_reached(BACKWARD, node) && backward.tentative(node) < by_unknown_way {
            backward.tentative(node)
        } else {
            by_unknown_way
        }
    }

    /// The work that one [`Distances::extend`] should do.
    fn work_of_extension(&self, view: &View, min_nodes: usize) -> usize {
        // After each extension Phase II makes its long lists of edges again. In a dense graph that costs as much as
        // settling many nodes, so there the extensions are longer.
        let mean_degree = view.out.num_arcs() / view.graph.num_nodes();
        let work_per_node = (mean_degree / DEGREE_DIVISOR).max(MIN_WORK_PER_NODE);
        self.total_work() / GROWTH_DIVISOR + work_per_node * min_nodes
    }
}

impl Distances for Bidirectional {
    #[inline]
    fn estimate(&mut self, node: u32, _left: u64) -> Estimate {
        let forward = &self.sides[FORWARD];
        if self.has_reached(FORWARD, node) && forward.is_settled(node) {
            return forward.settled_estimate(node);
        }
        if self.horizon == f64::INFINITY {
            return Estimate::at_least(f64::INFINITY);
        }
        // The horizon and the radius each give a lower bound, and the greater is the better.
        let by_horizon = self.horizon - self.least_to_target(node);
        let by_radius = forward.radius();
        Estimate::at_least(if by_horizon > by_radius { by_horizon } else { by_radius })
    }

    /// An estimate here may be the horizon less the distance to the target. So its rounding error is relative to the
    /// cost of a whole path through the node. Both of those may be infinite, which the sum must not be.
    fn scale(&self, node: u32, estimate: Estimate) -> f64 {
        let to_target = self.least_to_target(node).min(self.horizon);
        estimate.distance + to_target.min(f64::MAX)
    }

    fn extend(&mut self, view: &View, min_nodes: usize, watch: &mut Watch) -> Result<(), Stop> {
        let backward_view = view.mirrored();
        let goal = self.work_of_extension(view, min_nodes);
        let mut work = 0;
        loop {
            let forward_front = self.sides[FORWARD].front();
            let backward_front = self.sides[BACKWARD].front();
            let reach = self.sides[FORWARD].radius() + self.sides[BACKWARD].radius() + self.least_weight;
            let meeting = self.cheapest_meeting();
            self.horizon = meeting.map_or(reach, |meeting| meeting.cost.value().min(reach));
            if work >= goal {
                break;
            }
            if let Some(meeting) = meeting.filter(|meeting| meeting.cost.value() <= reach) {
                work += self.settle(FORWARD, view, meeting.node);
                continue;
            }
            let (Some(forward_node), Some(backward_node)) = (forward_front, backward_front) else { break };
            // The side with less work goes on. The next node's arcs count too, which puts off a hub for as long as the
            // other side is cheaper.
            let forward_work = self.work[FORWARD] + view.out.at(forward_node).len();
            let backward_work = self.work[BACKWARD] + view.into.at(backward_node).len();
            if forward_work <= backward_work {
                work += self.advance(FORWARD, view, goal - work);
            } else {
                work += self.advance(BACKWARD, &backward_view, goal - work);
            }
        }
        watch.tick(work)
    }

    fn settled(&self) -> usize {
        self.sides.iter().map(Dijkstra::num_settled).sum()
    }
}
