//! One iteration of the guard: check the branch at the cursor, and act on the verdict.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::Guard;
use super::check::{CheckEffort, CheckTask, Verdict};
use crate::base::watch::{Stop, Watch};
use crate::distances::FrameId;
use crate::graph::{UNLIMITED, View};
use crate::tree::WalkContext;
use crate::tree::store::{MAX_SHOOT_LEN, PathTree, Step};
use crate::tree::supply::{DistanceSupply, FrameChoice};

/// Growing a branch is about as much work as a check does on this many arcs.
const ARCS_PER_BRANCH: usize = 8;
/// After this many checks of one branch, the next runs to its end. Its work cannot double for ever.
const MAX_DOUBLINGS: u8 = 30;
/// A bound is lowered by this many roundings before it is remembered, since another suffix will add other numbers to
/// it, and must still get a lower bound.
const ROUNDINGS_OFF_KNOWN_BOUND: f64 = 4.0;
/// A check takes a node for a hub at this fraction of the edges that the walk does.
const HUB_DIVISOR: usize = 2;

impl Guard {
    /// Checks the unproven branch that makes the least offer. If its cheapest completion is the next path, that is
    /// grown, and the cursor ends at the source.
    pub fn check_branch(
        &mut self,
        tree: &mut PathTree,
        supply: &mut DistanceSupply,
        context: &WalkContext,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        // 1. Go up to the first unproven branch, so that one check speaks for all that had grown below it.
        if self.is_awake(tree) {
            self.work_since_rerun += ARCS_PER_BRANCH * (tree.num_grown() - self.growth_accounted_for);
            self.growth_accounted_for = tree.num_grown();
            tree.cut_back(context.bound);
        }

        // 2. Put the check off if earlier checks or Phase I already show that another branch is better.
        let has_risen = self.known_bounds.raise_offer(tree);
        if has_risen && !tree.has_best_offer(context.bound) {
            return Ok(());
        }
        let Some(FrameChoice { frame, .. }) = supply.choose_frame(tree, context, watch)? else { return Ok(()) };

        // 3. Search for the cheapest completion.
        let best_elsewhere = tree.best_elsewhere();
        let verdict = self.run_check(tree, supply, context, frame, best_elsewhere, watch)?;

        // 4. Grow that completion if it is the next path, and otherwise correct the branch's offer.
        match verdict {
            Verdict::Dead => tree.set_offer(f64::INFINITY),
            Verdict::AtLeast(cost) => tree.set_offer(tree.offer().max(cost)),
            Verdict::Found(cost) => {
                if !self.is_completion_within(context.left_to_spend(tree), &context.view) {
                    return supply.respect_limit(context, watch);
                }
                if tree.branch().has_exact_offer || cost <= best_elsewhere {
                    return self.grow_completion(tree, supply, context, frame, watch);
                }
                tree.set_offer(cost);
                tree.branch_mut().has_exact_offer = true;
            }
        }

        // 5. If checks have become dear, get sharper distances.
        if self.check.work() >= self.work_until_rerun(&supply.frames, context) {
            self.rerun_phase_one(tree, &mut supply.frames, context, frame);
        }
        Ok(())
    }

    /// Runs one check of the branch at the cursor on the distances of `frame`, and keeps the accounts.
    fn run_check(
        &mut self,
        tree: &mut PathTree,
        supply: &mut DistanceSupply,
        context: &WalkContext,
        frame: FrameId,
        best_elsewhere: f64,
        watch: &mut Watch,
    ) -> Result<Verdict, Stop> {
        let branch = tree.branch();
        // A branch with an exact offer has come up again, so its completion is wanted whatever the work.
        let must_finish = branch.has_exact_offer || branch.num_checks >= MAX_DOUBLINGS;
        let free_work =
            if must_finish { usize::MAX } else { context.tuning.check_work.saturating_mul(1 << branch.num_checks) };
        let max_work = self.work_until_rerun(&supply.frames, context).max(free_work);
        let left = context.left_to_spend(tree);
        let bytes_in_use = supply.bytes_with(tree) + self.known_bounds.bytes();
        let task = CheckTask {
            view: &context.view,
            tree,
            node: tree.step().node,
            suffix_cost: branch.cost,
            bound: context.bound,
            left: if supply.frames.limit_matters() { left } else { UNLIMITED },
            frame,
            stride: context.tuning.stride,
            hub_degree: context.tuning.short_list / HUB_DIVISOR,
            max_bytes: context.max_bytes.saturating_sub(bytes_in_use),
            effort: CheckEffort { free_work, max_work, best_elsewhere, must_finish },
        };

        let verdict = self.check.run(&task, supply.frames.distances(frame), watch)?;

        // A bound found within a limit on spending is not true of a suffix that has spent less, and one from a small
        // check is quicker to find again than to keep.
        if task.ignores_limit() && self.check.work() >= context.tuning.check_work {
            self.remember_bound(&task, supply.frames.closed(frame));
        }
        self.num_checks += 1;
        self.work_since_rerun += self.check.work();
        tree.branch_mut().num_checks = (branch.num_checks + 1).min(MAX_DOUBLINGS);
        Ok(verdict)
    }

    /// Keeps what the last check proved. The proof also rests on the nodes that were closed in the check's frame.
    fn remember_bound(&mut self, task: &CheckTask, closed_in_frame: &[u32]) {
        let mut proof = self.check.proof();
        proof.blockers.extend(closed_in_frame);
        let safe_cost = proof.path_cost * (1.0 - ROUNDINGS_OFF_KNOWN_BOUND * task.view.graph.rounding());
        self.known_bounds.add(task.node, safe_cost - task.suffix_cost, proof.blockers);
    }

    /// Whether the completion that the last check found spends no more than is `left`. A check ignores the budget or
    /// the hop limit until that has cut some path short.
    fn is_completion_within(&self, mut left: u64, view: &View) -> bool {
        for arc in self.check.completion() {
            let Some(left_at_tail) = view.left_before(arc.node, arc.edge, left) else { return false };
            left = left_at_tail;
        }
        true
    }

    /// Grows the completion that the last check found, a branch for each edge.
    fn grow_completion(
        &self,
        tree: &mut PathTree,
        supply: &mut DistanceSupply,
        context: &WalkContext,
        frame: FrameId,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let mut left = context.left_to_spend(tree);
        for (index, arc) in self.check.completion().iter().enumerate() {
            // The bud at the cursor gets its key and its list, so that its other edges can sprout later.
            let node = tree.step().node;
            let distance = supply.frames.distances(frame).estimate(node, left).distance;
            let list = supply.list(tree, context, frame, node, left, watch)?;
            let parent = tree.branch_mut();
            let parent_cost = parent.cost;
            parent.key = parent_cost + distance;
            parent.edge_grown_by_guard = arc.edge;
            tree.seek_sprout_from(list);

            if index.is_multiple_of(MAX_SHOOT_LEN) {
                // The new shoot starts empty, and its buds are appended one by one.
                tree.begin_shoot(context.bound);
                tree.end_shoot();
            }
            tree.append_bud(Step { node: arc.node, edge: arc.edge }, parent_cost + arc.weight);
            left = context.view.left_before(arc.node, arc.edge, left).unwrap_or(0);
        }
        Ok(())
    }
}
