//! When and how the guard runs Phase I again, with some nodes of the suffix closed.
//!
//! Such a run, a *detour*, gives sharper distances to every suffix that holds those nodes, and so spares many checks.
//! But it costs a whole search, and may help little. As in the ski-rental problem, the guard goes on paying for checks
//! until they have cost about as much as the run would.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::Guard;
use crate::distances::{FrameId, Frames};
use crate::tree::WalkContext;
use crate::tree::store::PathTree;

/// A detour has a cost however few nodes it settles, so this many are added to its expected size.
const FIXED_DETOUR_NODES: usize = 1024;
/// `Tuning::rerun_price` is the price, in arcs checked, of this many nodes of a detour.
const NODES_PER_RERUN_PRICE: usize = 512;
/// A small check says little about what blocks the way. So small checks start a detour only when they add up to this
/// many times its price.
const SMALL_CHECKS_DISCOUNT: usize = 8;

impl Guard {
    /// How many arcs one check must scan for a new detour to be worth its price, given the checks before it.
    pub(super) fn work_until_rerun(&self, frames: &Frames, context: &WalkContext) -> usize {
        let rerun_price = context.tuning.rerun_price;
        let nodes = frames.detour_size(&context.view, self.longest_path).saturating_add(FIXED_DETOUR_NODES);
        let first_price = rerun_price.saturating_mul(nodes) / NODES_PER_RERUN_PRICE;
        // The more detours there have been, the less the next is likely to help.
        let price = first_price.saturating_mul(1 + frames.detours_made());

        if self.work_since_rerun / SMALL_CHECKS_DISCOUNT > price {
            return 0;
        }
        // Any check of fewer than `rerun_price` arcs counts as small.
        let unpaid = price.saturating_sub(self.work_since_rerun);
        unpaid.max(rerun_price)
    }

    /// Starts a detour that is sharper than `frame` for the cursor's suffix, unless each that would do exists already.
    pub(super) fn rerun_phase_one(
        &mut self,
        tree: &PathTree,
        frames: &mut Frames,
        context: &WalkContext,
        frame: FrameId,
    ) {
        // A hierarchy ignores the user's closures, so those are the likely reason why its distances were too low.
        if frames.is_hierarchy(frame) && context.view.has_closures() {
            frames.replace_base(&context.view);
            self.work_since_rerun = 0;
            return;
        }
        for closed in self.sets_to_close(tree, frames.closed(frame)) {
            let is_new = frames.add_detour(&context.view, closed, context.tuning.max_frames);
            if is_new {
                self.work_since_rerun = 0;
                return;
            }
        }
    }

    /// The sets of nodes that a detour might close, best first. The fewer nodes it closes, the more suffixes can share
    /// it. So the blockers of the last check come before the whole suffix.
    fn sets_to_close(&self, tree: &PathTree, closed_in_frame: &[u32]) -> Vec<Vec<u32>> {
        let mut sets = Vec::new();
        for mut blockers in self.check.blocker_sets(tree.step().node) {
            if !blockers.is_empty() {
                blockers.extend(closed_in_frame);
                sets.push(blockers);
            }
        }
        let whole_suffix = tree.suffix().flatten().map(|step| step.node).collect();
        sets.push(whole_suffix);
        sets
    }
}
