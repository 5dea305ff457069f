//! Phase II of Sugimoto and Katoh's algorithm (section 4.2 of their paper), which turns distances into paths.
//!
//! All paths are grown backwards from the target, in one tree. With several targets, each is a root. The tree is
//! searched best first, so paths come out cheapest first. Every file in this folder uses these words:
//!
//! - A *suffix* is the last part of a loopless path, from some node to the target.
//! - A *branch* is a node of the tree, and stands for one suffix. "Node" always means a node of the graph.
//! - The *delay* of an edge (the paper's δ) is what a path loses by arriving along that edge instead of the best one.
//! - A branch's *key* is the distance to the target plus the delays of its suffix. No path that ends in that suffix
//!   costs less.
//! - A branch's *sprout* (the paper's β) is the incoming edge that will make its next child: the one of least delay
//!   that it has not used and that makes no loop.
//! - A *bud* is a branch that has no sprout yet, for example because Phase I has only a bound for its node.
//! - A branch's *offer* is the key that its next child would have. A bud offers its own key.
//! - A *dive* grows a child, then that child's child, and so on, while no other branch makes a lower offer. The
//!   branches of a dive are stored side by side, as a *shoot*.
//! - The *cursor* stands on one branch, and flags the nodes of its suffix (the paper's f).
//! - A branch is *proven* if it lies on a path already found.
//! - In one *iteration*, the cursor moves to the least offer, and that branch grows or corrects its offer.
//!
//! Start with `walk`, which is the paper's algorithm. When the walk stops yielding paths, `guard` takes over its
//! iterations. Both change the tree in `store`, and both get distances through `supply`. In a batch, the lighter walk
//! in `shared` tries each pair first.

mod guard;
mod shared;
mod store;
mod supply;
mod tuning;
mod walk;

pub use shared::{SharedOutcome, SharedWalk};
pub use store::Step;
pub use tuning::Tuning;
pub use walk::{Walk, WalkOutcome};

use crate::graph::View;
use store::PathTree;

/// What a walk needs to know about its query.
pub struct WalkContext<'a> {
    pub view: View<'a>,
    /// The greatest key that is wanted. The bound is finite, so that an infinite key is always above it.
    pub bound: f64,
    /// The memory that the tree and Phase I may take.
    pub max_bytes: usize,
    /// Without the guard, the walk is the paper's alone, and can take exponential time.
    pub guarded: bool,
    pub tuning: Tuning,
}

impl WalkContext<'_> {
    /// How much of the budget or the hop limit is left for the part of a path that comes before the cursor's suffix.
    fn left_to_spend(&self, tree: &mut PathTree) -> u64 {
        let View { graph, spending, .. } = self.view;
        if !spending.is_limited() {
            spending.limit
        } else if spending.counts_hops() {
            let hops = tree.depth() as u64 - 1;
            spending.limit - hops
        } else {
            spending.limit - tree.spent_by_suffix(|edge| spending.on(graph, edge))
        }
    }
}

/// A path that a walk has just found, still lying in the walk's tree.
pub struct FoundPath<Pieces> {
    /// Slices of [`Step`]s that run from the target to the source. The very first step has no edge.
    pub pieces: Pieces,
    /// The path's cost in the weights that are searched, which differ from the user's if any of those is negative.
    pub reduced_cost: f64,
    pub num_nodes: usize,
}

/// The lesser of two numbers that are not NaN. Unlike `f64::min`, this is a single instruction.
#[inline]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
