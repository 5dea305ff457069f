//! The guard, which keeps the walk from taking exponential time. It is not in the paper.
//!
//! Keys come from distances that were found with every node open, but a suffix closes the nodes that it holds. So a
//! suffix can grow into a dead end in which every branch seems close to the source, and the walk would list all the
//! loopless paths in there (the paper's Fig. 10).
//!
//! While paths keep coming, the guard *sleeps*. When the tree has grown for long without yielding a path, the guard
//! wakes, and until the next path no unproven branch grows without a *check*. A check is a search for the branch's
//! cheapest *completion*, which is a way from the source to the branch's node that avoids the suffix. The nodes of the
//! suffix that such a search runs into are its *blockers*.
//!
//! Awake, the guard works only on the children of proven branches, of which there are at most paths × edges. Each is
//! checked a logarithmic number of times, because the work that it may take doubles, and then is dead or has an exact
//! offer. So the work between two paths is polynomial.
//!
//! This file says when the guard sleeps, `awake` what it does otherwise, and `check` how a check searches. The rest
//! only saves work: `reruns` runs Phase I again, `known_bounds` reuses what checks have proved, and `dead_ends` removes
//! hopeless sprouts in bulk.
//!
//! The terms are listed at the end of docs/algorithm.md.

mod awake;
mod check;
mod dead_ends;
mod known_bounds;
mod reruns;

use check::Check;
use dead_ends::DeadEndPruner;
use known_bounds::KnownBounds;

use super::WalkContext;
use super::store::{ListEntry, PathTree};
use crate::base::watch::{Stop, Watch};

/// The guard's patience is a multiple of the longest path. This many nodes are added to that path, so that the guard
/// does not wake at once where paths are short.
const EXTRA_PATH_NODES: usize = 16;
/// The value of `wake_at` until the first dive has shown how long paths are, and in a walk without the guard.
const NEVER: usize = usize::MAX;

/// The guard's state for one query. Its buffers are reused by the next.
#[derive(Default)]
pub struct Guard {
    check: Check,
    known_bounds: KnownBounds,
    pruner: DeadEndPruner,
    num_checks: usize,
    /// The guard wakes when the tree has grown this many branches in all.
    wake_at: usize,
    /// The most nodes on a path so far, or on the first dive.
    longest_path: usize,
    /// The work of all checks, and of the growth that the guard has undone, since Phase I was last run again.
    work_since_rerun: usize,
    /// How many of the branches grown have either led to a path, or been counted in `work_since_rerun`.
    growth_accounted_for: usize,
}

impl Guard {
    pub fn reset(&mut self) {
        self.check.reset();
        self.known_bounds.reset();
        self.pruner.reset();
        self.num_checks = 0;
        self.wake_at = NEVER;
        self.longest_path = 0;
        self.work_since_rerun = 0;
        self.growth_accounted_for = 0;
    }

    pub fn num_checks(&self) -> usize {
        self.num_checks
    }

    #[inline]
    pub fn is_awake(&self, tree: &PathTree) -> bool {
        tree.num_grown() >= self.wake_at
    }

    /// How deep a dive from the cursor may go before the guard wakes. It may always grow one branch.
    pub fn max_dive_depth(&self, tree: &PathTree) -> usize {
        let patience_left = self.wake_at.saturating_sub(tree.num_grown());
        tree.depth().saturating_add(patience_left.max(1))
    }

    /// Lets the tree grow by one more branch before the guard wakes.
    pub fn sleep_longer(&mut self) {
        self.wake_at = self.wake_at.saturating_add(1);
    }

    /// Whether the branch at the cursor must be checked before it grows. A bud that has been checked once stays with
    /// the guard, even while the guard sleeps.
    #[inline]
    pub fn must_check(&self, tree: &PathTree) -> bool {
        let branch = tree.branch();
        let is_checked_bud = branch.is_bud() && branch.num_checks > 0;
        !tree.is_proven() && (self.is_awake(tree) || is_checked_bud)
    }

    /// Ends an iteration that has found a path, which sends the guard back to sleep.
    #[inline]
    pub fn note_path(&mut self, tree: &PathTree, context: &WalkContext) {
        self.pruner.note_path(tree.depth());
        self.sleep(tree, context);
    }

    /// Ends any other iteration. If the first dive ends short of the source, its length stands in for a path's.
    #[inline]
    pub fn note_no_path(&mut self, tree: &PathTree, context: &WalkContext) {
        let was_first_dive = self.wake_at == NEVER && tree.num_grown() > 1;
        if was_first_dive {
            self.sleep(tree, context);
        }
    }

    /// Sets how much more the tree may grow before the guard wakes.
    fn sleep(&mut self, tree: &PathTree, context: &WalkContext) {
        if context.guarded {
            self.longest_path = self.longest_path.max(tree.depth());
            self.growth_accounted_for = tree.num_grown();
            self.wake_at = tree.num_grown() + context.tuning.patience * (self.longest_path + EXTRA_PATH_NODES);
        }
    }

    /// Removes sprouts that lead into dead ends, if that is likely to pay. Call it only between two iterations.
    #[inline]
    pub fn prune_if_due(&mut self, tree: &mut PathTree, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        if context.guarded && self.pruner.is_due(tree, context.tuning.travel_price) {
            self.pruner.prune(tree, &context.view, watch)?;
        }
        Ok(())
    }

    /// Frees what an unusually large check left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        if self.check.bytes() > keep_bytes {
            self.check = Check::default();
        }
    }
}

/// Whether a dive that has just passed over a loop is *straying*: its next edge weighs nothing, and it only ties with
/// other branches. Among zero weights it could then wander far at no cost, and give a needlessly long path.
#[inline]
pub fn is_straying(sprout: ListEntry, offer: f64, best_elsewhere: f64, context: &WalkContext) -> bool {
    offer == best_elsewhere && sprout.weight == 0.0 && context.guarded
}
