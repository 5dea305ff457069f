//! The guard: it sleeps while the walk yields paths, and otherwise lets no branch grow unchecked.
//!
//! Awake, it works only on the children of proven branches, of which there are at most
//! `paths × edges`. Each is checked a logarithmic number of times, because its allowance doubles, and
//! then is dead or has an exact key. So the work between two paths is polynomial.

mod check;
mod hubs;
mod lessons;
mod weeds;

use check::{Check, Task, Verdict};
use lessons::Lessons;
use weeds::Weeds;

use super::WalkContext;
use super::store::{ListEntry, MAX_SHOOT_LEN, PathTree, Step, TreeBranch};
use super::supply::{DistanceSupply, FrameChoice};
use crate::base::watch::{Stop, Watch};
use crate::distances::{FrameId, Frames};
use crate::graph::UNLIMITED;

/// Added to the length of the longest path, so that short paths get some patience too.
const MIN_LENGTH: usize = 16;
/// Small checks must add up to this many times the price of a detour before they start one.
const SMALL_CHECKS_DISCOUNT: usize = 8;
/// Growing a branch is about as much work as a check does on this many arcs.
const STEPS_PER_BRANCH: usize = 8;
/// From this attempt on, a check runs to its end.
const LAST_ATTEMPT: u8 = 30;

#[derive(Default)]
pub struct Guard {
    check: Check,
    lessons: Lessons,
    weeds: Weeds,
    checks: usize,
    /// The size of the tree at which the guard wakes. The first dive is free.
    wake_at: usize,
    longest: usize,
    /// The work of all checks, and of the growth that they undid, since Phase I was last run again.
    spent: usize,
    /// The size of the tree when its growth was last counted, or found to be of use.
    counted: usize,
}

impl Guard {
    pub fn reset(&mut self) {
        self.lessons.reset();
        self.weeds.reset();
        self.check.hubs.reset();
        (self.checks, self.wake_at, self.longest, self.spent, self.counted) = (0, usize::MAX, 0, 0, 0);
    }

    pub fn num_checks(&self) -> usize {
        self.checks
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

    /// A bud that was made on a mere bound is no sign of a trap, so it costs no patience.
    pub fn excuse_bud(&mut self) {
        self.wake_at = self.wake_at.saturating_add(1);
    }

    /// Whether the branch at the cursor must be checked before it grows.
    #[inline]
    pub fn must_check(&self, tree: &PathTree) -> bool {
        let branch = tree.branch();
        !tree.is_proven() && (self.is_awake(tree) || branch.is_bud() && branch.num_checks > 0)
    }

    /// Ends an iteration that has found a path, which sends the guard back to sleep.
    #[inline]
    pub fn note_path(&mut self, tree: &PathTree, context: &WalkContext) {
        self.weeds.saw_path(tree.depth());
        self.sleep(tree, context);
    }

    /// Ends any other iteration. If the first dive ends short of the source, its length stands in for a path's.
    #[inline]
    pub fn note_no_path(&mut self, tree: &PathTree, context: &WalkContext) {
        if self.wake_at == usize::MAX && tree.num_grown() > 1 {
            self.sleep(tree, context);
        }
    }

    fn sleep(&mut self, tree: &PathTree, context: &WalkContext) {
        if context.guarded {
            self.longest = self.longest.max(tree.depth());
            self.counted = tree.num_grown();
            self.wake_at = tree.num_grown() + context.tuning.patience * (self.longest + MIN_LENGTH);
        }
    }

    /// Must be called between two turns.
    #[inline]
    pub fn prune_if_due(&mut self, tree: &mut PathTree, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        if context.guarded && self.weeds.are_due(tree, context.tuning.travel_price) {
            self.weeds.pull(tree, &context.view, watch)
        } else {
            Ok(())
        }
    }

    pub fn trim(&mut self, keep_bytes: usize) {
        if self.check.bytes() > keep_bytes {
            self.check = Check::default();
        }
    }

    /// Checks the unproven branch that holds the least key. If its cheapest completion is the next path,
    /// the cursor ends at the source.
    pub fn check_branch(
        &mut self,
        tree: &mut PathTree,
        supply: &mut DistanceSupply,
        context: &WalkContext,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        if self.is_awake(tree) {
            self.spent += STEPS_PER_BRANCH * (tree.num_grown() - self.counted);
            self.counted = tree.num_grown();
            // One check then speaks for all that had grown there.
            tree.cut_back(context.bound);
        }
        if self.lessons.raise(tree) && !tree.has_best_offer(context.bound) {
            return Ok(());
        }
        let Some(FrameChoice { frame, .. }) = supply.choose_frame(tree, context, watch)? else { return Ok(()) };
        let TreeBranch { num_checks: attempts, has_exact_offer: checked, cost, .. } = tree.branch();
        let (best_elsewhere, left) = (tree.best_elsewhere(), context.left_to_spend(tree));

        let must_finish = checked || attempts >= LAST_ATTEMPT;
        let allowance = if must_finish { usize::MAX } else { context.tuning.allowance.saturating_mul(1 << attempts) };
        let too_large = self.work_until_rerun(&supply.frames, context).max(allowance);
        let give_up = |key: f64, work: usize, unsettled: bool| {
            work >= too_large || (work >= allowance || unsettled && !must_finish) && key > best_elsewhere
        };
        let task = Task {
            node: tree.step().node,
            cost,
            bound: context.bound,
            stride: context.tuning.stride,
            frame,
            hub: context.tuning.short_list / 2,
            left: if supply.frames.limit_matters() { left } else { UNLIMITED },
            bytes: context.max_bytes.saturating_sub(supply.bytes_with(tree) + self.lessons.bytes()),
        };
        let verdict = self.check.run(&context.view, tree, supply.frames.distances(frame), &task, give_up, watch)?;
        self.checks += 1;
        self.spent += self.check.work;
        if task.left == UNLIMITED && self.check.work >= context.tuning.allowance {
            let (key, mut blockers) = self.check.proof();
            blockers.extend(supply.frames.closed(frame));
            self.lessons.add(task.node, key * (1.0 - 4.0 * context.view.graph.rounding()) - cost, blockers);
        }

        tree.branch_mut().num_checks = (attempts + 1).min(LAST_ATTEMPT);
        match verdict {
            Verdict::Dead => tree.set_offer(f64::INFINITY),
            Verdict::AtLeast(key) => tree.set_offer(tree.offer().max(key)),
            Verdict::Found(_)
                if self
                    .check
                    .witness
                    .iter()
                    .try_fold(left, |left, arc| context.view.left_before(arc.node, arc.edge, left))
                    .is_none() =>
            {
                return supply.respect_limit(context, watch);
            }
            Verdict::Found(cost) if checked || cost <= best_elsewhere => {
                return self.graft(tree, supply, context, frame, watch);
            }
            Verdict::Found(cost) => {
                tree.set_offer(cost);
                tree.branch_mut().has_exact_offer = true;
            }
        }
        if self.check.work >= self.work_until_rerun(&supply.frames, context) {
            self.rerun_phase_one(tree, &mut supply.frames, context, frame);
        }
        Ok(())
    }

    /// How large a check must grow for a new detour to be worth its price, given the checks before it.
    fn work_until_rerun(&self, frames: &Frames, context: &WalkContext) -> usize {
        let floor = context.tuning.rerun_price;
        let size = frames.detour_size(&context.view, self.longest);
        // The more detours there have been, the less the next is likely to help.
        let price = (floor.saturating_mul(size.saturating_add(1024)) / 512).saturating_mul(1 + frames.detours_made());
        // A small check says little about what blocks the way, so only a great many of them count.
        if self.spent / SMALL_CHECKS_DISCOUNT > price { 0 } else { price.saturating_sub(self.spent).max(floor) }
    }

    /// Starts a detour that sharpens `frame` for the cursor's suffix. The fewer nodes it closes, the more
    /// suffixes can share it, so it tries those that blocked the last check before the whole suffix.
    fn rerun_phase_one(&mut self, tree: &PathTree, frames: &mut Frames, context: &WalkContext, frame: FrameId) {
        if frames.is_hierarchy(frame) && context.view.has_closures() {
            self.spent = 0;
            return frames.replace_base(&context.view);
        }
        let blockers = self.check.blockers(tree.step().node).into_iter().filter(|set| !set.is_empty());
        let mut choices: Vec<_> = blockers.map(|set| [&set, frames.closed(frame)].concat()).collect();
        choices.push(tree.suffix().flatten().map(|step| step.node).collect());
        for closed in choices {
            if frames.add_detour(&context.view, closed, context.tuning.max_frames) {
                self.spent = 0;
                return;
            }
        }
    }

    /// Grows the completion that the last check found.
    fn graft(
        &self,
        tree: &mut PathTree,
        supply: &mut DistanceSupply,
        context: &WalkContext,
        frame: FrameId,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let mut left = context.left_to_spend(tree);
        for (index, arc) in self.check.witness.iter().enumerate() {
            let node = tree.step().node;
            let distance = supply.frames.distances(frame).estimate(node, left).distance;
            let list = supply.list(tree, context, frame, node, left, watch)?;
            left = context.view.left_before(arc.node, arc.edge, left).unwrap_or(0);
            let branch = tree.branch_mut();
            (branch.key, branch.edge_grown_by_guard) = (branch.cost + distance, arc.edge);
            let cost = branch.cost + arc.weight;
            tree.set_sprout(list);
            if index % MAX_SHOOT_LEN == 0 {
                tree.begin_shoot(context.bound);
                tree.end_shoot();
            }
            tree.append_bud(Step { node: arc.node, edge: arc.edge }, cost);
        }
        Ok(())
    }
}

/// Whether a dive that has just passed over a loop is *straying*: its next edge weighs nothing, and it only ties with
/// other branches. Among zero weights it could then wander far at no cost, and give a needlessly long path.
#[inline]
pub fn is_straying(sprout: ListEntry, offer: f64, best_elsewhere: f64, context: &WalkContext) -> bool {
    offer == best_elsewhere && sprout.weight == 0.0 && context.guarded
}
