//! The settled labels of a search within a limit: for each node, the Pareto front of cost against spending.
//!
//! A node's labels are settled from the cheapest to the dearest, and each has spent less than the one before it. They
//! form a linked list, which starts at the newest.

use crate::NONE;
use crate::distances::Estimate;
use crate::graph::UNLIMITED;

/// A node's list is cut into blocks of this many labels, and a look-up can skip a block in one step. Longer blocks mean
/// fewer skips, but more single steps in the last block.
const LABELS_PER_BLOCK: u32 = 64;

/// One way from a source to a node.
struct ParetoLabel {
    distance: f64,
    spent: u64,
    /// The node's previous label, which is no dearer but has spent more. `NONE` if this is its first.
    previous: u32,
    /// The newest label of the node's previous block. `NONE` in its first block.
    previous_block: u32,
}

/// The start of one node's list.
#[derive(Clone, Copy)]
struct LabelList {
    newest: u32,
    length: u32,
    /// A copy of what the newest label has spent.
    least_spent: u64,
}

const EMPTY_LIST: LabelList = LabelList { newest: NONE, length: 0, least_spent: UNLIMITED };

#[derive(Default)]
pub struct ParetoLabels {
    /// The labels of all nodes, in the order of settling.
    labels: Vec<ParetoLabel>,
    /// One list for each node.
    lists: Vec<LabelList>,
    /// The nodes whose lists are not empty.
    reached: Vec<u32>,
}

impl ParetoLabels {
    /// Empties every node's list, in time proportional to the previous search.
    pub fn reset(&mut self, num_nodes: usize) {
        self.labels.clear();
        self.lists.resize(num_nodes, EMPTY_LIST);
        for node in self.reached.drain(..) {
            self.lists[node as usize] = EMPTY_LIST;
        }
    }

    /// Frees the labels, but keeps the arrays over the nodes for the next [`ParetoLabels::reset`].
    pub fn release(&mut self) {
        self.labels = Vec::new();
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// The memory beyond the arrays over the nodes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..])
    }

    /// The least that any label of the node has spent, or `UNLIMITED` if it has none.
    #[inline]
    pub fn least_spent(&self, node: u32) -> u64 {
        self.lists[node as usize].least_spent
    }

    /// Adds a label that is no cheaper than the node's others, and has spent less than all of them.
    #[inline]
    pub fn push(&mut self, node: u32, distance: f64, spent: u64) {
        let LabelList { newest: previous, length, .. } = self.lists[node as usize];
        if previous == NONE {
            self.reached.push(node);
        }
        let previous_block = if length < LABELS_PER_BLOCK {
            NONE
        } else if length.is_multiple_of(LABELS_PER_BLOCK) {
            previous
        } else {
            self.labels[previous as usize].previous_block
        };
        let newest = self.labels.len() as u32;
        self.lists[node as usize] = LabelList { newest, length: length + 1, least_spent: spent };
        self.labels.push(ParetoLabel { distance, spent, previous, previous_block });
    }

    /// The distance of the node's cheapest label that has spent at most `left`, if it has one.
    #[inline]
    pub fn cheapest_within(&self, node: u32, left: u64) -> Option<Estimate> {
        // No label has the index `NONE`, so the walk also stops at the end of the list.
        let affordable = |index: u32| self.labels.get(index as usize).filter(|label| label.spent <= left);
        let mut cheapest = None;
        let mut index = self.lists[node as usize].newest;
        while let Some(label) = affordable(index) {
            cheapest = Some(Estimate { distance: label.distance, order: index });
            let can_skip_block = affordable(label.previous_block).is_some();
            index = if can_skip_block { label.previous_block } else { label.previous };
        }
        cheapest
    }
}
