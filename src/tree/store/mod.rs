//! The path tree: its branches, the cursor that stands on one of them, and the lists of edges that they grow along.
//!
//! The walk and the guard see only [`PathTree`]. Its methods are in three files:
//!
//! - This file has those about the whole tree and the edge lists.
//! - `current` reads and changes the branch at the cursor.
//! - `growth` moves the cursor, and adds and removes branches.
//!
//! Its parts are in `arena`, `cursor` and `edge_lists`.
//!
//! The terms are listed at the end of docs/algorithm.md.

mod arena;
mod current;
mod cursor;
mod edge_lists;
mod growth;

pub use arena::{BranchAddress, MAX_SHOOT_LEN, Step, TreeBranch};
pub use edge_lists::{ListEntry, ListRequest};

use std::ops::Range;

use rustc_hash::FxHashSet;

use arena::{Arena, NO_EDGE};
use cursor::Cursor;
use edge_lists::EdgeLists;

use crate::distances::Frames;
use crate::graph::View;

/// The most branches, and the most list entries. Both are numbered by `u32`, and this leaves room for the path's worth
/// of them that one iteration can add.
const MAX_ENTRIES: usize = 1 << 30;
/// An estimate of the memory that one edge takes in a hash set.
const BYTES_PER_USED_EDGE: usize = 8;

/// The tree of loopless suffixes. Where a method takes a `bound`, that is the greatest key that is still wanted.
#[derive(Default)]
pub struct PathTree {
    arena: Arena,
    cursor: Cursor,
    lists: EdgeLists,
    /// For each branch that has moved on from a hub's short list to a longer one, the edges that it has already used.
    used_edge_sets: Vec<FxHashSet<u32>>,
    /// The total size of those sets.
    num_used_edges: usize,
    num_grown: usize,
    travel: usize,
    /// Elementary steps that have not yet been reported to the watch.
    work: usize,
}

/// The whole tree.
impl PathTree {
    /// Empties the tree, for a query on a graph with this many nodes.
    pub fn reset(&mut self, num_nodes: usize) {
        self.cursor.reset(&self.arena, num_nodes);
        self.arena.reset();
        self.lists.reset();
        self.used_edge_sets.clear();
        self.num_used_edges = 0;
        self.num_grown = 1;
        self.travel = 0;
        self.work = 0;
    }

    /// The least offer among the queued shoots, or a lower bound on it.
    pub fn best_queued(&self) -> f64 {
        self.arena.best_queued()
    }

    /// How many branches have been made, including those discarded since. The roots count as one.
    pub fn num_grown(&self) -> usize {
        self.num_grown
    }

    /// How many branches the cursor has passed on its way between iterations, since the last path was found.
    pub fn travel(&self) -> usize {
        self.travel
    }

    pub fn num_shoots(&self) -> u32 {
        self.arena.shoots.len() as u32
    }

    /// The branches of a shoot that lie on paths already found.
    pub fn proven_branches(&self, shoot: u32) -> Range<u32> {
        let shoot = self.arena.shoot(shoot);
        shoot.start..shoot.proven_end
    }

    /// Counts branches that have just been made.
    pub fn count_growth(&mut self, branches: usize) {
        self.num_grown += branches;
        self.work += branches;
    }

    /// The elementary steps done since the last call, for the watch.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Whether the tree is about to run out of numbers for its branches or list entries.
    pub fn is_full(&self) -> bool {
        self.arena.steps.len().max(self.lists.num_entries()) > MAX_ENTRIES
    }

    /// The memory in use, apart from the cursor's flags.
    pub fn bytes(&self) -> usize {
        let used_edges = BYTES_PER_USED_EDGE * self.num_used_edges + size_of_val(&self.used_edge_sets[..]);
        self.arena.bytes() + self.lists.bytes() + used_edges
    }

    /// Frees all memory but the cursor's.
    pub fn release(&mut self) {
        self.cursor.keep_segments(&self.arena, 0);
        self.arena = Arena::default();
        self.lists = EdgeLists::default();
        self.used_edge_sets = Vec::new();
    }
}

/// The lists of incoming edges. An entry is known by its *position*, and the next entry of its list has the next
/// position. A list is known by the position of its first entry.
impl PathTree {
    #[inline]
    pub fn entry(&self, position: u32) -> ListEntry {
        self.lists[position]
    }

    /// The first entry from `position` on whose tail is not on the cursor's suffix (the paper's Lemma 2).
    #[inline]
    pub fn first_without_loop(&self, position: u32) -> u32 {
        self.lists.first_usable(position, NO_EDGE, &self.cursor)
    }

    /// The entry after `position`, or the one after that if the first makes a loop. The result may still make a loop,
    /// in which case its offer is too low, and is corrected when it comes up.
    #[inline]
    pub fn likely_next_sprout(&self, position: u32) -> u32 {
        // On a two-way road, one of a node's edges always turns back. The processor cannot predict which, so that edge
        // is skipped by arithmetic and not by a jump.
        let next = position + 1;
        let makes_loop = self.holds(self.lists[next].tail);
        next + u32::from(makes_loop)
    }

    /// Finds or makes the requested list.
    pub fn list(&mut self, view: &View, frames: &mut Frames, request: ListRequest) -> u32 {
        let entries_before = self.lists.num_entries();
        let list = self.lists.find_or_make(view, frames, request);
        let is_new = self.lists.num_entries() > entries_before;
        if is_new {
            self.work += view.into.at(request.node).len();
        }
        list
    }

    /// Notes in an entry which list its tail has, so that the next dive along that edge need not look the list up.
    #[inline]
    pub fn remember_tail_list(&mut self, position: u32, list: u32) {
        self.lists[position].tail_list = list;
    }

    /// Whether the walk has come to a wide region of zero weights.
    pub fn has_met_zero_region(&self) -> bool {
        self.lists.has_met_zero_region()
    }
}
