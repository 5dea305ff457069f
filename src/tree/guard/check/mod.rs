//! The guard's check, which finds the cheapest completion of one suffix, or proves that there is none.
//!
//! It is an A* search backwards from the suffix's first node, with the suffix closed and Phase I's distances as the
//! heuristic. So its keys mean what the tree's do: each is a lower bound on the cost of a whole path. Unlike the walk,
//! it comes to each node only once, or once for each useful amount spent.
//!
//! `task` has the question and the answer, `labels` the search's labels, and `hubs` a shortcut for nodes with many
//! edges. `forward` is a second search, from the source, which takes steps alongside and often ends the check early.
//!
//! The terms are listed at the end of docs/algorithm.md.

mod forward;
mod hubs;
mod labels;
mod task;

pub use task::{BoundProof, CheckEffort, CheckTask, Verdict};

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forward::ForwardCheck;
use hubs::HubShortlists;
use labels::{Among, CheckLabel, CheckLabels, START};

use crate::NONE;
use crate::base::float_key::FloatKey;
use crate::base::rounding::NOISE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, estimate_tail};
use crate::graph::Arc;

/// The forward search is a gamble, so it gets only one step for this many of the backward search.
const BACKWARD_STEPS_PER_FORWARD_STEP: usize = 2;
/// For the watch, one arc scanned counts as this many elementary steps.
const STEPS_PER_ARC: usize = 4;
/// For the watch, this many comparisons of labels count as one elementary step.
const COMPARISONS_PER_STEP: usize = 4;
/// Labels are numbered by `u32`, and this leaves room for those that one scan can add.
const MAX_LABELS: usize = NONE as usize / 2;

/// An entry of the queue. The least comes out first, and the fields are compared in this order.
///
/// Among equal keys, the node nearest to the source and then the newest label go first. So the search runs straight
/// along a path of zero delays.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CheckQueueEntry {
    key: FloatKey,
    /// The `order` of the node's estimate. `NONE` puts the entry last among equals.
    order: u32,
    label: Reverse<u32>,
}

/// A node of the suffix that the backward search ran into.
struct BackwardBlocker {
    node: u32,
    /// The key that a label there would have had.
    key: f64,
}

/// The buffers of a check, and what the last one found.
#[derive(Default)]
pub struct Check {
    labels: CheckLabels,
    queue: BinaryHeap<Reverse<CheckQueueEntry>>,
    forward: ForwardCheck,
    hubs: HubShortlists,
    /// A buffer for the arcs of one hub's shortlist.
    hub_arcs: Vec<Arc>,
    backward_blockers: Vec<BackwardBlocker>,
    /// The lower bounds on the path's cost that the two searches have proved.
    backward_bound: f64,
    forward_bound: f64,
    completion: Vec<Arc>,
    work: usize,
}

impl Check {
    /// Forgets what was kept for the last query.
    pub fn reset(&mut self) {
        self.hubs.reset();
    }

    /// Searches until it has a verdict. The `distances` are those of the task's frame.
    pub fn run(&mut self, task: &CheckTask, distances: &mut dyn Distances, watch: &mut Watch) -> Result<Verdict, Stop> {
        self.start(task, distances);
        while let Some(Reverse(entry)) = self.queue.pop() {
            let Reverse(index) = entry.label;
            if let Some(verdict) = self.visit(task, distances, index, entry.key.value(), watch)? {
                return Ok(verdict);
            }
        }
        self.backward_bound = f64::INFINITY;
        Ok(Verdict::Dead)
    }

    /// Forgets the last check, and queues a label for the suffix's first node.
    fn start(&mut self, task: &CheckTask, distances: &mut dyn Distances) {
        self.labels.reset(task.view.graph.num_nodes());
        self.queue.clear();
        self.forward.start(task.view);
        self.backward_blockers.clear();
        self.forward_bound = 0.0;
        self.work = 0;

        let distance = distances.estimate(task.node, task.left).distance;
        let no_arc = Arc { node: task.node, edge: NONE, weight: 0.0 };
        let index = self.labels.add(CheckLabel::new(no_arc, NONE, task.suffix_cost, distance, task.left));
        self.enqueue(index, task.suffix_cost + distance, 0);
    }

    fn enqueue(&mut self, label: u32, key: f64, order: u32) {
        self.queue.push(Reverse(CheckQueueEntry { key: FloatKey::new(key), order, label: Reverse(label) }));
    }

    /// Deals with a label that has come out of the queue with this key. Returns a verdict if that ends the check.
    fn visit(
        &mut self,
        task: &CheckTask,
        distances: &mut dyn Distances,
        index: u32,
        key: f64,
        watch: &mut Watch,
    ) -> Result<Option<Verdict>, Stop> {
        let view = task.view;
        let label = self.labels.get(index);
        let node = label.arc.node;
        self.backward_bound = key;
        if key > task.bound {
            return Ok(Some(Verdict::Dead));
        }
        if view.is_source(node) && index != START {
            self.labels.trace(index, &mut self.completion);
            return Ok(Some(Verdict::Found(label.cost + view.fee(node).unwrap_or(0.0))));
        }
        if label.is_dropped {
            return Ok(None);
        }
        if !label.is_scanned && self.labels.is_dominated(node, label.cost, label.left, Among::ScannedLabels) {
            return Ok(None);
        }

        // Phase I may have gone on since the label was queued. If so, the label waits again with a higher key.
        let estimate = distances.estimate(node, label.left);
        if !label.is_scanned && estimate.distance > label.distance {
            self.labels.get_mut(index).distance = estimate.distance;
            self.enqueue(index, key + (estimate.distance - label.distance), estimate.order);
            return Ok(None);
        }

        let lower_bound = key.max(self.forward_bound);
        let needs_phase_one = !estimate.is_exact();
        if task.effort.should_give_up(lower_bound, self.work, needs_phase_one) {
            return Ok(Some(Verdict::AtLeast(lower_bound)));
        }
        // A search on mere bounds would spread over all that Phase I has not come to, so Phase I goes on first.
        if needs_phase_one && task.ignores_limit() {
            distances.extend(view, task.stride, watch)?;
            self.enqueue(index, key, NONE);
            return Ok(None);
        }
        // Within a limit on spending, Phase I takes memory, so it usually goes on only when the walk asks. But the walk
        // never asks at a target that is a source too, whose distance is exact from the start. There Phase I goes on
        // by one stride, and the check returns so that the walk can look at the memory.
        if needs_phase_one && view.is_source(task.node) {
            distances.extend(view, task.stride, watch)?;
            return Ok(Some(Verdict::AtLeast(lower_bound)));
        }

        if self.bytes() > task.max_bytes || self.labels.len() > MAX_LABELS {
            return Err(Stop::Memory);
        }
        let work_before = self.work;
        self.scan(task, distances, index, key);
        let comparison_steps = self.labels.take_comparisons() / COMPARISONS_PER_STEP;
        watch.tick(STEPS_PER_ARC * (self.work - work_before) + comparison_steps)?;

        self.advance_forward(task);
        if self.forward_bound > task.bound {
            return Ok(Some(Verdict::Dead));
        }
        Ok(None)
    }

    /// Extends a label along the edges into its node.
    ///
    /// At a hub only the best edges are tried, and the label is queued again with a key that stands for the rest. This
    /// is partial expansion A*.
    fn scan(&mut self, task: &CheckTask, distances: &mut dyn Distances, index: u32, key: f64) {
        let label = self.labels.get_mut(index);
        let was_scanned = label.is_scanned;
        if !was_scanned {
            label.is_scanned = true;
            label.scan_key = key;
        }
        let label = *label;

        let arcs = task.view.into.at(label.arc.node);
        let is_hub = arcs.len() > task.hub_degree && task.ignores_limit();
        if !is_hub {
            self.extend_along(arcs, task, distances, index, key);
            return;
        }

        let shortlist = self.hubs.shortlist(task, distances, label.arc.node, was_scanned, &mut self.work);
        let rest_arrival = shortlist.rest_arrival;
        let mut best_arcs = std::mem::take(&mut self.hub_arcs);
        best_arcs.clone_from(&shortlist.arcs);
        if rest_arrival < f64::INFINITY {
            self.enqueue(index, child_key(&label, rest_arrival, key), NONE);
        }
        self.extend_along(&best_arcs, task, distances, index, key);
        self.hub_arcs = best_arcs;
    }

    /// Gives the label `index`, which is being scanned at `key`, a child for each of these arcs that may be of use.
    fn extend_along(&mut self, arcs: &[Arc], task: &CheckTask, distances: &mut dyn Distances, index: u32, key: f64) {
        let view = task.view;
        let parent = self.labels.get(index);
        self.work += arcs.len() + 1;
        for &arc in arcs.iter().filter(|arc| view.can_use(arc)) {
            if task.tree.holds(arc.node) {
                let arrival = distances.estimate(arc.node, task.left).distance + arc.weight;
                self.backward_blockers.push(BackwardBlocker { node: arc.node, key: child_key(&parent, arrival, key) });
                continue;
            }
            let cost = parent.cost + arc.weight;
            let Some(left) = view.left_before(arc.node, arc.edge, parent.left) else { continue };
            if self.labels.is_dominated(arc.node, cost, left, Among::AllLabels) {
                continue;
            }
            let estimate = estimate_tail(view, distances, arc.node, left);
            if estimate.distance < f64::INFINITY {
                let child = self.labels.add(CheckLabel::new(arc, index, cost, estimate.distance, left));
                self.enqueue(child, child_key(&parent, estimate.distance + arc.weight, key), estimate.order);
            }
        }
    }

    /// Lets the forward search catch up with its share of the work, and takes its bound.
    fn advance_forward(&mut self, task: &CheckTask) {
        let completion_cost = self.forward.advance(task, self.work / BACKWARD_STEPS_PER_FORWARD_STEP);
        // That search adds the weights in another order, so its bound is lowered by what rounding could have added.
        let margin = NOISE * task.view.graph.rounding();
        self.forward_bound = (task.suffix_cost + completion_cost) * (1.0 - margin);
    }

    /// How many arcs the last check scanned backwards.
    pub fn work(&self) -> usize {
        self.work
    }

    /// After [`Verdict::Found`], the edges of the completion, from the suffix back to the source.
    pub fn completion(&self) -> &[Arc] {
        &self.completion
    }

    /// The greater of the bounds that the last check's two searches proved.
    pub fn proof(&self) -> BoundProof {
        if self.forward_bound > self.backward_bound {
            return BoundProof { path_cost: self.forward_bound, blockers: self.forward.blockers().to_vec() };
        }
        // A blocker that only stood in the way of dearer paths has no part in the proof.
        let needed = self.backward_blockers.iter().filter(|blocker| blocker.key < self.backward_bound);
        BoundProof { path_cost: self.backward_bound, blockers: needed.map(|blocker| blocker.node).collect() }
    }

    /// The blockers of each of the last check's two searches, other than the node `start`. The smaller set comes first.
    pub fn blocker_sets(&self, start: u32) -> [Vec<u32>; 2] {
        let forward = self.forward.blockers().to_vec();
        let backward = self.backward_blockers.iter().map(|blocker| blocker.node).collect();
        let mut sets = [forward, backward];
        for set in &mut sets {
            set.retain(|&node| node != start);
            set.sort_unstable();
            set.dedup();
        }
        sets.sort_by_key(Vec::len);
        sets
    }

    /// The memory in use, apart from the arrays with an entry per node.
    pub fn bytes(&self) -> usize {
        let per_label = size_of::<CheckLabel>() + size_of::<CheckQueueEntry>();
        self.labels.len() * per_label + size_of_val(&self.backward_blockers[..]) + self.hubs.bytes()
    }
}

/// The key for a child of `parent` whose edge has this arrival, which is its weight plus its tail's estimate.
///
/// That is the parent's key plus the edge's delay. It is never below `present_key`, so that keys come out of the queue
/// in order even when a hub is scanned again.
fn child_key(parent: &CheckLabel, arrival: f64, present_key: f64) -> f64 {
    let delay = (arrival - parent.distance).max(0.0);
    (parent.scan_key + delay).max(present_key)
}
