//! Builds a hierarchy by removing nodes, least important first, within bounded work and memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::overlay::{Link, Overlay};
use super::witness::Witness;
use super::{Hierarchy, Shortcut, Shortcuts};
use crate::base::watch::Stop;
use crate::graph::Graph;

/// Arcs that one witness search may look at.
const EFFORT: usize = 4000;
/// The same while most of the graph is left, when witnesses are near if they exist.
const EARLY_EFFORT: usize = 100;
/// A node with more pairs of neighbours than this stays in the core.
const MAX_PAIRS: usize = 20_000;
/// Contraction stops after this many steps per arc of the graph...
const WORK_PER_ARC: usize = 1500;
/// ...or when the hierarchy has this many times the graph's arcs.
const MAX_GROWTH: usize = 4;
/// A hierarchy is useless unless its core has at most one in this many of the graph's arcs.
const MIN_SHRINKAGE: usize = 4;
const STEPS_PER_REPORT: usize = 1 << 18;

pub struct Contraction {
    pub overlay: Overlay,
    witness: Witness,
    /// The longest chain of removed nodes below each node.
    level: Vec<u32>,
    /// The graph's own arcs.
    arcs: usize,
    removed: Vec<bool>,
    done: usize,
    next_report: usize,
}

impl Contraction {
    pub fn new(graph: &Graph) -> Self {
        let (overlay, witness) = (Overlay::new(graph), Witness::new(graph));
        let (level, removed) = (vec![0; graph.num_nodes()], vec![false; graph.num_nodes()]);
        Self { arcs: overlay.all_arcs, overlay, witness, level, removed, done: 0, next_report: 0 }
    }

    /// Reports now and then, and says whether any budget is left.
    pub fn may_go_on(&mut self, progress: &mut dyn FnMut(usize) -> bool) -> Result<bool, Stop> {
        self.overlay.work += 1;
        if self.overlay.work >= self.next_report {
            self.next_report = self.overlay.work + STEPS_PER_REPORT;
            if !progress(self.done) {
                return Err(Stop::Interrupted);
            }
        }
        Ok(!self.is_out_of_budget())
    }

    pub fn finish(self) -> Option<Hierarchy> {
        self.is_useful().then(|| {
            let (up, down) = (pack(&self.overlay.out, |_| true), pack(&self.overlay.into, |node| self.removed[node]));
            Hierarchy::with_top_first(&up, &down, self.overlay.live_arcs)
        })
    }

    /// Whether stopping now would leave a hierarchy worth having.
    fn is_useful(&self) -> bool {
        self.overlay.live_arcs <= self.arcs / MIN_SHRINKAGE
    }

    fn is_out_of_budget(&self) -> bool {
        // Most of the work is allowed only once it is sure to be of use.
        let per_arc = if self.is_useful() { WORK_PER_ARC } else { WORK_PER_ARC / 4 };
        self.overlay.work / per_arc > self.arcs + self.level.len()
            || self.overlay.all_arcs > MAX_GROWTH * self.arcs
            || self.overlay.live_arcs > self.arcs + self.arcs / 4
    }

    /// The priority of removing `node`, least first, leaving its shortcuts in `witness`.
    /// `None` if it has too many neighbours.
    pub fn assess(&mut self, node: u32) -> Option<u32> {
        let (out, into) = (&self.overlay.out[node as usize], &self.overlay.into[node as usize]);
        if out.len().saturating_mul(into.len()) > MAX_PAIRS {
            return None;
        }
        let arcs = 1.0 + (out.len() + into.len()) as f32;
        let hops = 1.0 + out.iter().chain(into).map(|link| link.hops as f32).sum::<f32>();
        let effort = if self.overlay.live_arcs > self.arcs / 2 { EARLY_EFFORT } else { EFFORT };
        self.witness.find_shortcuts(&mut self.overlay, node, effort);
        let added = &self.witness.shortcuts;
        let added_hops: f32 = added.iter().map(|(_, link)| link.hops as f32).sum();
        let growth = 4.0 * added.len() as f32 / arcs + 2.0 * added_hops / hops;
        // Coarse priorities leave many ties, which are taken in order of node and so of memory.
        Some((2.0 * (self.level[node as usize] as f32 + growth)) as u32)
    }

    /// The arcs that removing the node just assessed would add, and those that it would take away.
    pub fn exchange(&self, node: u32) -> (usize, usize) {
        (self.witness.shortcuts.len(), self.overlay.out[node as usize].len() + self.overlay.into[node as usize].len())
    }

    fn would_swell(&self, node: u32) -> bool {
        let (added, taken) = self.exchange(node);
        added > 2 * taken + 8
    }

    /// Removes the node just assessed.
    pub fn remove(&mut self, node: u32) {
        self.overlay.remove(node);
        (self.removed[node as usize], self.done) = (true, self.done + 1);
        for &(tail, link) in &self.witness.shortcuts {
            self.overlay.connect(tail, link);
        }
        let above = self.level[node as usize] + 1;
        for link in self.overlay.out[node as usize].iter().chain(&self.overlay.into[node as usize]) {
            let level = &mut self.level[link.node as usize];
            *level = above.max(*level);
        }
    }
}

impl Hierarchy {
    /// Contracts `graph`. `None` means that it has too little structure for a hierarchy to help.
    ///
    /// `progress` hears how many nodes are done, and returns false to stop.
    pub fn build(graph: &Graph, progress: &mut dyn FnMut(usize) -> bool) -> Result<Option<Self>, Stop> {
        let mut state = Contraction::new(graph);
        // Priorities are brought up to date only at the front of the queue, and zero means unassessed.
        let mut queue: BinaryHeap<_> = (0..graph.num_nodes() as u32).map(|node| Reverse((0, node))).collect();
        while let Some(Reverse((old, node))) = queue.pop() {
            if !state.may_go_on(progress)? {
                break;
            }
            let Some(priority) = state.assess(node) else {
                if old != u32::MAX {
                    queue.push(Reverse((u32::MAX, node)));
                }
                continue;
            };
            if queue.peek().is_some_and(|next| next.0.0 < priority) {
                queue.push(Reverse((priority, node)));
            } else if !state.is_useful() && state.would_swell(node) {
                break;
            } else {
                state.remove(node);
            }
        }
        Ok(state.finish())
    }
}

fn pack(lists: &[Vec<Link>], keep: impl Fn(usize) -> bool) -> Shortcuts {
    let mut packed = Shortcuts { first: Vec::with_capacity(lists.len() + 1), arcs: Vec::new() };
    packed.first.push(0);
    for (node, links) in lists.iter().enumerate() {
        if keep(node) {
            packed.arcs.extend(links.iter().map(|link| Shortcut { weight: link.weight, node: link.node }));
        }
        packed.first.push(packed.arcs.len() as u32);
    }
    packed.arcs.shrink_to_fit();
    packed
}
