//! Phase II: one tree of loopless suffixes, grown backwards from the target. Each of several targets is a root.
//!
//! A *branch* is a node of that tree; "node" always means a node of the graph. A *key* is a lower bound
//! on the cost of a whole path: the distance to the target plus the delays so far.
//!
//! `walk` is the paper's algorithm, and `guard` takes its turns when it stops yielding paths. Both change the
//! tree in `store`, and both get distances through `supply`. In a batch, `shared` tries each pair first.

mod guard;
mod shared;
mod store;
mod supply;
mod walk;

pub use shared::{SharedOutcome, SharedWalk};
pub use store::Step;
pub use walk::{Outcome, Walk};

use crate::graph::View;

/// What stays the same from one step of the walk to the next.
pub struct Context<'a> {
    pub view: View<'a>,
    /// No key above this is wanted. Finite, so that an infinite key is always above it.
    pub bound: f64,
    pub max_bytes: usize,
    pub guarded: bool,
    pub tuning: Tuning,
}

impl Context<'_> {
    /// What may still be spent in front of the cursor's suffix.
    fn left(&self, tree: &mut store::Tree) -> u64 {
        let View { graph, spending, .. } = self.view;
        if !spending.is_limited() {
            spending.limit
        } else if spending.counts_hops() {
            spending.limit - (tree.depth() as u64 - 1)
        } else {
            spending.limit - tree.spent(|edge| spending.on(graph, edge))
        }
    }
}

/// Thresholds that trade one kind of work for another. None but `thrift` changes the costs found.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The guard wakes when the tree has grown by this many longest paths without yielding one.
    pub patience: usize,
    /// Arcs that a branch's first check may scan before it yields to cheaper branches.
    pub allowance: usize,
    /// Scales the checking that must be done before Phase I is run again; 0 runs it at once.
    pub rerun_price: usize,
    /// How many such runs are kept.
    pub max_frames: usize,
    /// The fewest nodes that Phase I settles when it resumes.
    pub stride: usize,
    /// A node with more incoming edges than this gets a list of only its best ones. At least 1.
    pub short_list: usize,
    /// Scales how far the cursor must travel before dead ends are weeded out; 0 weeds at once.
    pub travel_price: usize,
    /// Divides the work that the balanced effort spends on routes that differ. At least 1.
    pub thrift: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            patience: 3,
            allowance: 32,
            rerun_price: 256,
            max_frames: 8,
            stride: 32,
            short_list: 32,
            travel_price: 4,
            thrift: 1,
        }
    }
}
