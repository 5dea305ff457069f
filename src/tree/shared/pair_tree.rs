//! The path tree of one pair in the shared walk: its branches, its shoots and their queue.
//!
//! It is a lighter form of the tree in `store`. A shoot follows tree edges only, which have no delay, so all its
//! branches have the same key. There is no cursor: the nodes of a suffix are flagged afresh for each dive.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::source_tree::{Sidetrack, SourceTree};
use crate::NONE;
use crate::base::float_key::FloatKey;
use crate::graph::View;
use crate::tree::store::Step;
use crate::tree::{FoundPath, least};

/// The memory of one branch, in the three arrays that hold it.
const BYTES_PER_BRANCH: usize = size_of::<PairBranch>() + size_of::<Step>() + size_of::<f64>();

/// A branch's index, with that of the shoot that it lies in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PairAddress {
    pub shoot: usize,
    pub branch: usize,
}

/// A branch whose sprout is waiting to grow. The least comes out of the queue first, so among equal offers that is the
/// oldest shoot's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PairOffer {
    pub key: FloatKey,
    pub address: PairAddress,
}

/// One loopless suffix.
#[derive(Clone, Copy)]
pub struct PairBranch {
    /// The index of its node in the source's tree.
    pub tree_index: u32,
    /// How many of that node's sidetracks it has used or skipped. The next one is its sprout.
    num_passed: u32,
    /// The next node towards the target. The root has the target itself.
    next_node: u32,
    /// The reduced cost of the suffix.
    pub cost: f64,
}

struct PairShoot {
    branches: Range<usize>,
    /// The parent of its first branch. The root's shoot has none.
    parent: Option<PairAddress>,
    /// The key of all its branches.
    key: f64,
}

/// The first branch of a dive.
pub struct DiveStart {
    pub parent: Option<PairAddress>,
    /// The index of its node in the source's tree.
    pub tree_index: u32,
    /// The sidetrack that leads from its node to the parent's, or `NONE` at the root.
    pub edge: u32,
    pub key: f64,
    pub cost: f64,
}

#[derive(Default)]
pub struct PairTree {
    /// These three are indexed by branch. A branch's offer is its shoot's key plus its sprout's delay.
    branches: Vec<PairBranch>,
    steps: Vec<Step>,
    sprout_delays: Vec<f64>,
    shoots: Vec<PairShoot>,
    /// The best offer of each queued shoot.
    queue: BinaryHeap<Reverse<PairOffer>>,
    /// The branches of the suffix that was traced last, a range for each shoot. The root's shoot is the last.
    suffix: Vec<Range<usize>>,
    /// A node is flagged if it carries this stamp, so raising the stamp clears all flags.
    flag_stamp: u64,
}

impl PairTree {
    pub fn clear(&mut self) {
        self.branches.clear();
        self.steps.clear();
        self.sprout_delays.clear();
        self.shoots.clear();
        self.queue.clear();
        self.flag_stamp += 1;
    }

    pub fn has_root(&self) -> bool {
        !self.shoots.is_empty()
    }

    pub fn num_branches(&self) -> usize {
        self.branches.len()
    }

    pub fn branch(&self, branch: usize) -> PairBranch {
        self.branches[branch]
    }

    pub fn branches_of(&self, shoot: usize) -> Range<usize> {
        self.shoots[shoot].branches.clone()
    }

    /// The delay of a branch's sprout when that was last brought up to date.
    pub fn sprout_delay(&self, branch: usize) -> f64 {
        self.sprout_delays[branch]
    }

    /// Brings a branch's sprout up to date with its node's present list, and returns it. It may be the list's end.
    pub fn update_sprout(&mut self, source_tree: &SourceTree, branch: usize) -> Sidetrack {
        let PairBranch { tree_index, num_passed, next_node, .. } = &mut self.branches[branch];
        let node = &source_tree.nodes[*tree_index as usize];
        let sprout = *source_tree.next_sidetrack(node, num_passed, *next_node);
        self.sprout_delays[branch] = sprout.delay;
        sprout
    }

    /// Moves a branch on to its next sprout (the paper's S4).
    pub fn pass_sprout(&mut self, source_tree: &SourceTree, branch: usize) {
        self.branches[branch].num_passed += 1;
        self.update_sprout(source_tree, branch);
    }

    /// Adds a shoot that follows the tree edges from `start` towards the source, and stops before any flagged node.
    /// Returns whether it has come to the source, in which case it is the next [`PairTree::path`].
    pub fn dive(&mut self, source_tree: &SourceTree, view: &View, start: DiveStart) -> bool {
        let first_branch = self.branches.len();
        let DiveStart { parent, key, mut tree_index, mut edge, mut cost } = start;
        let mut next_node = match parent {
            Some(parent) => self.steps[parent.branch].node,
            None => source_tree.nodes[tree_index as usize].node,
        };

        let is_path = loop {
            let here = &source_tree.nodes[tree_index as usize];
            let makes_loop = here.flag_stamp == self.flag_stamp;
            if makes_loop {
                break false;
            }
            let mut num_passed = 0;
            let sprout = source_tree.next_sidetrack(here, &mut num_passed, next_node);
            self.sprout_delays.push(sprout.delay);
            self.branches.push(PairBranch { tree_index, num_passed, next_node, cost });
            self.steps.push(Step { node: here.node, edge });
            if here.parent == NONE {
                break true;
            }
            // With turns, the source's tree may lead through this pair's target, whose turns the pair has closed.
            if !view.is_open(here.edge) {
                break false;
            }
            tree_index = here.parent;
            next_node = here.node;
            edge = here.edge;
            cost += here.weight;
        };

        self.shoots.push(PairShoot { branches: first_branch..self.branches.len(), parent, key });
        if is_path {
            self.trace_suffix(PairAddress { shoot: self.shoots.len() - 1, branch: self.branches.len() - 1 });
        }
        is_path
    }

    /// Makes `suffix` the branches from `start` to the root.
    fn trace_suffix(&mut self, start: PairAddress) {
        self.suffix.clear();
        let mut next = Some(start);
        while let Some(address) = next {
            let shoot = &self.shoots[address.shoot];
            self.suffix.push(shoot.branches.start..address.branch + 1);
            next = shoot.parent;
        }
    }

    /// The number of nodes on the suffix that was last flagged, or found to be a path.
    pub fn suffix_len(&self) -> usize {
        self.suffix.iter().map(Range::len).sum()
    }

    /// Clears all flags, and flags the nodes of a branch's suffix that a dive could meet.
    ///
    /// The order of settling falls along tree edges. So a dive that starts at a node of order `max_order` meets no node
    /// of higher order, and within each shoot the nodes to flag are the last ones.
    pub fn flag_suffix(&mut self, source_tree: &mut SourceTree, address: PairAddress, max_order: u32) {
        self.trace_suffix(address);
        self.flag_stamp += 1;
        for piece in &self.suffix {
            for branch in self.branches[piece.clone()].iter().rev() {
                let node = &mut source_tree.nodes[branch.tree_index as usize];
                if node.order > max_order {
                    break;
                }
                node.flag_stamp = self.flag_stamp;
            }
        }
    }

    /// Queues a shoot with its best offer, unless that is past the bound. The shoot must not be in the queue already.
    pub fn enqueue(&mut self, shoot: usize, bound: f64) {
        let branches = self.branches_of(shoot);
        let delays = &self.sprout_delays[branches.clone()];
        let best_delay = delays.iter().copied().fold(f64::INFINITY, least);
        let offer = self.shoots[shoot].key + best_delay;
        if offer <= bound
            && let Some(offset) = delays.iter().position(|&delay| delay == best_delay)
        {
            let address = PairAddress { shoot, branch: branches.start + offset };
            self.queue.push(Reverse(PairOffer { key: FloatKey::new(offer), address }));
        }
    }

    /// Queues the shoot of the last dive.
    pub fn enqueue_newest(&mut self, bound: f64) {
        self.enqueue(self.shoots.len() - 1, bound);
    }

    /// Takes the shoot with the least offer out of the queue.
    pub fn pop_best(&mut self) -> Option<PairOffer> {
        let Reverse(offer) = self.queue.pop()?;
        Some(offer)
    }

    /// The path that the last dive found.
    pub fn path(&self) -> FoundPath<impl DoubleEndedIterator<Item = &[Step]> + Clone> {
        FoundPath {
            pieces: self.suffix.iter().rev().map(|piece| &self.steps[piece.clone()]),
            reduced_cost: self.branches[self.branches.len() - 1].cost,
            num_nodes: self.suffix_len(),
        }
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.branches.len() * BYTES_PER_BRANCH + size_of_val(&self.shoots[..])
    }

    /// The memory that is set aside for branches, whether in use or not.
    pub fn reserved_bytes(&self) -> usize {
        self.branches.capacity() * BYTES_PER_BRANCH
    }
}
