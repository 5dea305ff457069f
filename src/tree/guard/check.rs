//! The guard's check: the cheapest way to complete one suffix, or the proof that there is none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::hubs::Hubs;
use crate::NONE;
use crate::base::rounding::NOISE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Dijkstra, Distances, FrameId, estimate_tail};
use crate::graph::{Arc, UNLIMITED, View};
use crate::tree::store::PathTree;

pub enum Verdict {
    /// No completion within the bound.
    Dead,
    /// The cheapest completion, at this cost, is in [`Check::witness`].
    Found(f64),
    /// Given up; every completion costs at least this.
    AtLeast(f64),
}

pub struct Task {
    /// The suffix's first node, and its reduced cost.
    pub node: u32,
    pub cost: f64,
    pub bound: f64,
    /// What a completion may spend, if the check is to heed that.
    pub left: u64,
    pub bytes: usize,
    pub stride: usize,
    /// Where the distances come from.
    pub frame: FrameId,
    /// A node with more incoming edges than this is a hub.
    pub hub: usize,
}

/// A way back from the suffix to some node.
#[derive(Clone, Copy)]
struct Label {
    /// The reduced cost from `node` to the target.
    cost: f64,
    distance: f64,
    /// The key at which it was scanned.
    key: f64,
    node: u32,
    edge: u32,
    weight: f64,
    /// What the rest of the way may spend.
    left: u64,
    parent: u32,
    /// The previous label of the same node.
    rival: u32,
    scanned: bool,
    /// A better label came before this one was scanned.
    dropped: bool,
}

/// Least key first. Among equals, the node nearest the source and then the newest label, which runs
/// straight down a path of zero delays.
type Waiting = Reverse<(u64, u32, Reverse<u32>)>;

/// An A* search backwards on delays with the suffix closed, and a plain search from the source in step
/// with it, which soon shows if the suffix has walled the source in, or left it only dear ways out.
#[derive(Default)]
pub struct Check {
    labels: Vec<Label>,
    newest: Vec<u32>,
    heap: BinaryHeap<Waiting>,
    flood: Flood,
    pub hubs: Hubs,
    arcs: Vec<Arc>,
    /// The nodes of the suffix that the backward search ran into, each with the least key by way of it.
    backward_blockers: Vec<(u32, f64)>,
    /// The key that the backward search has come to.
    reached: f64,
    /// The key that the forward search has proved.
    flooded: f64,
    /// The edges of the completion found, from the suffix back to the source.
    pub witness: Vec<Arc>,
    /// Arcs scanned backwards by the last run.
    pub work: usize,
    /// Labels compared since the watch was last told.
    compared: usize,
}

impl Check {
    /// `give_up` is asked before each step, with the least possible key, the work so far, and whether Phase I
    /// would have to go on.
    pub fn run(
        &mut self,
        view: &View,
        tree: &PathTree,
        distances: &mut dyn Distances,
        task: &Task,
        give_up: impl Fn(f64, usize, bool) -> bool,
        watch: &mut Watch,
    ) -> Result<Verdict, Stop> {
        self.reset(view);
        let distance = distances.estimate(task.node, task.left).distance;
        let (cost, node) = (task.cost, task.node);
        let root = Label {
            cost,
            distance,
            key: 0.0,
            node,
            edge: NONE,
            weight: 0.0,
            left: task.left,
            parent: NONE,
            rival: NONE,
            scanned: false,
            dropped: false,
        };
        self.offer(root, cost + distance, 0);

        while let Some(Reverse((key, _, Reverse(index)))) = self.heap.pop() {
            let (key, label) = (f64::from_bits(key), self.labels[index as usize]);
            self.reached = key;
            if key > task.bound {
                return Ok(Verdict::Dead);
            }
            if view.is_source(label.node) && index > 0 {
                self.trace(index);
                return Ok(Verdict::Found(label.cost + view.fee(label.node).unwrap_or(0.0)));
            }
            if label.dropped || !label.scanned && self.is_beaten(&label, true) {
                continue;
            }
            // A search on mere bounds would flood all that Phase I has not come to.
            let estimate = distances.estimate(label.node, label.left);
            if estimate.distance > label.distance && !label.scanned {
                self.labels[index as usize].distance = estimate.distance;
                let key = key + (estimate.distance - label.distance);
                self.heap.push(Reverse((key.to_bits(), estimate.order, Reverse(index))));
                continue;
            }
            if give_up(key.max(self.flooded), self.work, !estimate.is_exact()) {
                return Ok(Verdict::AtLeast(key.max(self.flooded)));
            }
            if !estimate.is_exact() && task.left == UNLIMITED {
                distances.extend(view, task.stride, watch)?;
                self.heap.push(Reverse((key.to_bits(), NONE, Reverse(index))));
                continue;
            }
            // At a target that is a source too, Phase I is exact before it has begun. Within a limit it takes
            // memory, so it goes on by one stride, and the walk gets to see that.
            if !estimate.is_exact() && view.is_source(task.node) {
                distances.extend(view, task.stride, watch)?;
                return Ok(Verdict::AtLeast(key.max(self.flooded)));
            }
            if self.bytes() > task.bytes || self.labels.len() > NONE as usize / 2 {
                return Err(Stop::Memory);
            }
            let before = self.work;
            self.scan(view, tree, distances, task, index, key);
            watch.tick(4 * (self.work - before) + std::mem::take(&mut self.compared) / 4)?;
            // Less a little, since it adds the weights in another order.
            let way_in = self.flood.advance(view, tree, task.node, self.work / 2);
            self.flooded = (task.cost + way_in) * (1.0 - NOISE * view.graph.rounding());
            if self.flooded > task.bound {
                return Ok(Verdict::Dead);
            }
        }
        self.reached = f64::INFINITY;
        Ok(Verdict::Dead)
    }

    /// Offers the ways on from a label. Of a hub's it offers only the best, and queues the label again for the rest.
    fn scan(&mut self, view: &View, tree: &PathTree, distances: &mut dyn Distances, task: &Task, index: u32, key: f64) {
        let own = &mut self.labels[index as usize];
        let again = std::mem::replace(&mut own.scanned, true);
        own.key = if again { own.key } else { key };
        let label = *own;
        let key_at = |cost: f64| (label.key + (cost - label.distance).max(0.0)).max(key);
        let (mut arcs, mut best) = (view.into.at(label.node), std::mem::take(&mut self.arcs));
        if arcs.len() > task.hub && task.left == UNLIMITED {
            let (list, work) = self.hubs.shortlist(view, distances, (task.frame, label.node), task.hub / 4 + 1, again);
            if list.rest < f64::INFINITY {
                self.heap.push(Reverse((key_at(list.rest).to_bits(), NONE, Reverse(index))));
            }
            best.clone_from(&list.arcs);
            (arcs, self.work) = (&best, self.work + work);
        }
        self.work += arcs.len() + 1;
        for arc in arcs.iter().filter(|arc| view.can_use(arc)) {
            if tree.holds(arc.node) {
                let cost = distances.estimate(arc.node, task.left).distance + arc.weight;
                self.backward_blockers.push((arc.node, key_at(cost)));
                continue;
            }
            let (cost, Arc { node, edge, weight }) = (label.cost + arc.weight, *arc);
            let Some(left) = view.left_before(node, edge, label.left) else { continue };
            let mut next = Label { cost, node, edge, weight, left, parent: index, scanned: false, ..label };
            if self.is_beaten(&next, false) {
                continue;
            }
            let estimate = estimate_tail(view, distances, node, left);
            if estimate.distance < f64::INFINITY {
                next.distance = estimate.distance;
                self.offer(next, key_at(estimate.distance + weight), estimate.order);
            }
        }
        self.arcs = best;
    }

    fn reset(&mut self, view: &View) {
        self.newest.resize(view.graph.num_nodes(), NONE);
        self.labels.drain(..).for_each(|label| self.newest[label.node as usize] = NONE);
        self.heap.clear();
        self.backward_blockers.clear();
        self.flood.reset(view);
        (self.work, self.flooded) = (0, 0.0);
    }

    fn offer(&mut self, label: Label, key: f64, order: u32) {
        let index = self.labels.len() as u32;
        let rival = std::mem::replace(&mut self.newest[label.node as usize], index);
        self.labels.push(Label { rival, ..label });
        // Unlinking what it beats keeps the chain no longer than the useful amounts are many.
        let mut before = index as usize;
        while let Some(&old) = self.labels.get(self.labels[before].rival as usize) {
            let at = self.labels[before].rival as usize;
            if !old.scanned && label.cost <= old.cost && label.left >= old.left {
                (self.labels[at].dropped, self.labels[before].rival) = (true, old.rival);
            } else {
                before = at;
            }
        }
        self.heap.push(Reverse((key.to_bits(), order, Reverse(index))));
    }

    /// Whether another label of the node is as good in both cost and spending. A scanned label that has
    /// spent the same wins even if rounding says otherwise, so that nothing is scanned twice.
    fn is_beaten(&mut self, label: &Label, by_scanned_only: bool) -> bool {
        let mut index = self.newest[label.node as usize];
        while let Some(rival) = self.labels.get(index as usize) {
            self.compared += 1;
            let as_good = rival.cost <= label.cost && rival.left >= label.left;
            if if rival.scanned { as_good || rival.left == label.left } else { as_good && !by_scanned_only } {
                return true;
            }
            index = rival.rival;
        }
        false
    }

    fn trace(&mut self, mut index: u32) {
        self.witness.clear();
        while index != 0 {
            let Label { node, edge, weight, parent, .. } = self.labels[index as usize];
            self.witness.push(Arc { node, edge, weight });
            index = parent;
        }
        self.witness.reverse();
    }

    /// The key that the last run proved, and the nodes of the suffix that the proof rests on.
    pub fn proof(&self) -> (f64, Vec<u32>) {
        let cheaper = self.backward_blockers.iter().filter(|&&(_, key)| key < self.reached).map(|&(node, _)| node);
        if self.flooded > self.reached {
            (self.flooded, self.flood.blockers.clone())
        } else {
            (self.reached, cheaper.collect())
        }
    }

    /// The nodes of the suffix, other than `start`, that stood in the way of each of the last run's two
    /// searches. The smaller set comes first.
    pub fn blockers(&self, start: u32) -> [Vec<u32>; 2] {
        let mut sets =
            [&self.flood.blockers, &self.backward_blockers.iter().map(|&(node, _)| node).collect()].map(|nodes| {
                let mut set: Vec<u32> = nodes.iter().copied().filter(|&node| node != start).collect();
                set.sort_unstable();
                set.dedup();
                set
            });
        sets.sort_by_key(Vec::len);
        sets
    }

    pub fn bytes(&self) -> usize {
        let labels = self.labels.len() * (size_of::<Label>() + size_of::<Waiting>());
        labels + size_of_val(&self.backward_blockers[..]) + self.hubs.bytes()
    }
}

/// The forward half of a check.
#[derive(Default)]
struct Flood {
    search: Dijkstra,
    work: usize,
    blockers: Vec<u32>,
}

impl Flood {
    fn reset(&mut self, view: &View) {
        self.search.start(view, &[]);
        self.blockers.clear();
        self.work = 0;
    }

    /// Goes on as far as `work` in all allows. Returns the least that a way to the suffix's start can cost.
    fn advance(&mut self, view: &View, tree: &PathTree, start: u32, work: usize) -> f64 {
        while let Some(node) = self.search.front().filter(|&node| node != start) {
            if tree.holds(node) {
                self.blockers.push(node);
                self.search.settle_closed(node);
            } else if self.work + view.out.at(node).len() < work {
                self.work += 1 + self.search.settle(view, node, |_, _| {});
            } else {
                break;
            }
        }
        self.search.radius()
    }
}
