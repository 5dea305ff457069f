//! The labels of a check's backward search.
//!
//! Without a limit on spending, a node needs only its cheapest label. With one, the search is multi-criteria label
//! setting: a node keeps each label that no other *dominates*, by being as good in both cost and spending.
//!
//! The terms are listed at the end of docs/algorithm.md.

use crate::NONE;
use crate::base::stamped::StampedArray;
use crate::graph::Arc;

/// The index of the label at the suffix's first node, where the search starts.
pub const START: u32 = 0;

/// A way from some node to the start of the suffix.
#[derive(Clone, Copy)]
pub struct CheckLabel {
    /// The label's node, with the edge that leads from there to the parent's node.
    pub arc: Arc,
    /// The label that this one extends.
    pub parent: u32,
    /// The reduced cost from the node to the target, with the suffix included.
    pub cost: f64,
    /// Phase I's estimate for the node, which is the A* heuristic.
    pub distance: f64,
    /// How much a path may spend on its way from the source to the node.
    pub left: u64,
    /// The key at which the label was first scanned. It means nothing before that.
    pub scan_key: f64,
    pub is_scanned: bool,
    /// A label that dominates this one came before this one was scanned.
    pub is_dropped: bool,
    /// The next older label of the same node, or `NONE`.
    older: u32,
}

impl CheckLabel {
    pub fn new(arc: Arc, parent: u32, cost: f64, distance: f64, left: u64) -> Self {
        Self { arc, parent, cost, distance, left, scan_key: 0.0, is_scanned: false, is_dropped: false, older: NONE }
    }

    fn dominates(&self, cost: f64, left: u64) -> bool {
        self.cost <= cost && self.left >= left
    }
}

/// Which labels to compare with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Among {
    AllLabels,
    ScannedLabels,
}

/// All labels of one check. Those of each node form a linked list, newest first.
#[derive(Default)]
pub struct CheckLabels {
    labels: Vec<CheckLabel>,
    newest_at_node: StampedArray<u32>,
    num_comparisons: usize,
}

impl CheckLabels {
    pub fn reset(&mut self, num_nodes: usize) {
        self.labels.clear();
        self.newest_at_node.reset(num_nodes);
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn get(&self, index: u32) -> CheckLabel {
        self.labels[index as usize]
    }

    pub fn get_mut(&mut self, index: u32) -> &mut CheckLabel {
        &mut self.labels[index as usize]
    }

    /// Adds a label, and returns its index.
    ///
    /// The unscanned labels that it dominates are dropped from the node's list. That keeps the list no longer than the
    /// number of useful amounts to spend.
    pub fn add(&mut self, label: CheckLabel) -> u32 {
        let index = self.labels.len() as u32;
        let mut next = self.newest_at_node.get(label.arc.node).unwrap_or(NONE);
        self.newest_at_node.set(label.arc.node, index);
        self.labels.push(CheckLabel { older: next, ..label });

        let mut last_kept = index;
        while next != NONE {
            let old = self.get(next);
            if !old.is_scanned && label.dominates(old.cost, old.left) {
                self.get_mut(next).is_dropped = true;
                self.get_mut(last_kept).older = old.older;
            } else {
                last_kept = next;
            }
            next = old.older;
        }
        index
    }

    /// Whether some label at `node` dominates a way there with this `cost` and this much `left`.
    pub fn is_dominated(&mut self, node: u32, cost: f64, left: u64, among: Among) -> bool {
        let mut next = self.newest_at_node.get(node).unwrap_or(NONE);
        while let Some(other) = self.labels.get(next as usize) {
            self.num_comparisons += 1;
            // A scanned label that has spent the same wins even if rounding has made it dearer. Otherwise a node could
            // be scanned again and again.
            let wins_by_scan = other.is_scanned && other.left == left;
            let is_eligible = other.is_scanned || among == Among::AllLabels;
            if wins_by_scan || (is_eligible && other.dominates(cost, left)) {
                return true;
            }
            next = other.older;
        }
        false
    }

    /// How many labels [`CheckLabels::is_dominated`] has compared since the last call.
    pub fn take_comparisons(&mut self) -> usize {
        std::mem::take(&mut self.num_comparisons)
    }

    /// Fills `arcs` with the way that a label stands for, from the suffix back to the label's node.
    pub fn trace(&self, mut index: u32, arcs: &mut Vec<Arc>) {
        arcs.clear();
        while index != START {
            let label = self.get(index);
            arcs.push(label.arc);
            index = label.parent;
        }
        arcs.reverse();
    }
}
