//! The paper's walk: move the cursor to the least offer in the tree, and grow there.
//!
//! A tree of loopless *suffixes* grows backwards from the target, one edge at a time, and a suffix that reaches the
//! source is the next path. Each *branch* of the tree is one suffix. Its *sprout* is the edge that would extend it at
//! the least cost, and its *offer* is a lower bound on the paths that use that edge. `mod.rs` defines all such words.
//!
//! This is Phase II in section 4.2 of Sugimoto and Katoh, and S1 to S12 in the comments are that section's steps.
//! `reference.py` has the same algorithm in plain Python. The walk here differs from the paper's in four ways:
//!
//! 1. The paper steers the cursor by two minima kept at every branch, δd and δc. Here a heap of shoots says where
//!    the least offer is, and the cursor goes straight there.
//! 2. The paper finishes Phase I first. Here Phase I runs on demand, so a branch may have to wait as a bud.
//! 3. A sprout is dropped if it would break the query's budget or hop limit.
//! 4. The guard may end a dive early, and takes over when the walk stops yielding paths.

use super::guard::{Guard, is_straying};
use super::store::{ListEntry, MAX_SHOOT_LEN, PathTree, Step, TreeBranch};
use super::supply::{DistanceSupply, FrameChoice};
use super::{FoundPath, WalkContext, least};
use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Base, Frames};
use crate::paths::Stats;

/// How a call of [`Walk::advance`] ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WalkOutcome {
    /// [`Walk::path`] is the next path.
    Found,
    /// No more paths are within the bound.
    Exhausted,
    /// The work that the caller allowed has been done.
    Paused,
}

/// One query's search for paths. Its buffers are reused by the next query.
#[derive(Default)]
pub struct Walk {
    tree: PathTree,
    supply: DistanceSupply,
    guard: Guard,
}

/// A sprout that is about to grow, with what the child needs to know about its parent.
#[derive(Clone, Copy)]
struct Sprout {
    /// The sprout's position in the tree's edge lists.
    position: u32,
    parent_key: f64,
    parent_cost: f64,
    /// How much a path may spend before it comes to the sprout's tail.
    left: u64,
}

/// The newest branch of a dive. It is stored in the tree once its own sprout is known.
#[derive(Clone, Copy)]
struct DiveChild {
    /// The edge that leads from the child's node to its parent's.
    entry: ListEntry,
    key: f64,
    cost: f64,
}

impl DiveChild {
    /// Makes the branch that a sprout grows into, and flags its node (S3 and S9).
    #[inline]
    fn grow(tree: &mut PathTree, sprout: Sprout) -> Self {
        let entry = tree.entry(sprout.position);
        tree.extend_suffix(entry.tail);
        Self { entry, key: sprout.parent_key + entry.delay, cost: sprout.parent_cost + entry.weight }
    }

    /// Adds the child to the growing shoot.
    #[inline]
    fn store(&self, tree: &mut PathTree, sprout_position: u32, offer: f64) {
        let step = Step { node: self.entry.tail, edge: self.entry.edge };
        tree.push_branch(step, TreeBranch::new(self.key, self.cost, sprout_position), offer);
    }
}

impl Walk {
    /// Forgets the last query, starts Phase I, and plants a root for each target (S1).
    pub fn start(&mut self, context: &WalkContext, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        let view = &context.view;
        self.tree.reset(view.graph.num_nodes());
        self.guard.reset();
        self.supply.start(context, base, watch)?;

        // Among equal offers the newest goes first, so the targets are planted last to first. A root's key and cost
        // both start at its target's fee, which is what a path pays for ending there.
        let may_have_edges = view.spending.limit >= view.spending.least();
        if may_have_edges {
            for target in view.targets().iter().rev() {
                self.tree.plant_root(target.node, TreeBranch::bud(target.fee, target.fee), context.bound);
            }
        }
        for target in view.targets().iter().rev() {
            if view.is_source(target.node) {
                let cost = target.fee + view.fee(target.node).unwrap_or(0.0);
                self.tree.plant_root(target.node, TreeBranch::edgeless_path(cost), context.bound);
            }
        }
        Ok(())
    }

    /// Walks to the next path, or until the watch has counted `pause_at` steps. After a pause or an error, the walk
    /// can go on.
    pub fn advance(&mut self, context: &WalkContext, pause_at: usize, watch: &mut Watch) -> Result<WalkOutcome, Stop> {
        loop {
            // S2: stop when nothing can grow.
            if self.tree.best_queued() > context.bound || self.supply.is_hopeless() {
                return Ok(WalkOutcome::Exhausted);
            }
            watch.tick(self.tree.take_work())?;
            if watch.steps() > pause_at {
                return Ok(WalkOutcome::Paused);
            }
            if self.supply.bytes_with(&self.tree) > context.max_bytes || self.tree.is_full() {
                return Err(Stop::Memory);
            }
            self.guard.prune_if_due(&mut self.tree, context, watch)?;

            // S6 and S8: go up and down the tree to the least offer.
            let has_moved = self.tree.begin_iteration();
            if !has_moved {
                // The queue's first entry was out of date, and is gone now.
                continue;
            }
            let is_edgeless_path = self.tree.branch().is_edgeless_path;
            let result = if is_edgeless_path {
                self.tree.set_offer(f64::INFINITY);
                Ok(())
            } else if self.guard.must_check(&self.tree) {
                self.guard.check_branch(&mut self.tree, &mut self.supply, context, watch)
            } else {
                self.grow_at_cursor(context, watch)
            };

            // S5: a suffix that has come to the source is the next path.
            let is_path = is_edgeless_path || self.has_reached_source(context);
            if is_path {
                self.tree.mark_proven();
                self.guard.note_path(&self.tree, context);
            } else {
                self.guard.note_no_path(&self.tree, context);
            }
            // S7. The iteration must be ended even after an error, or the walk could not go on.
            self.tree.end_iteration(context.bound);
            result?;
            if is_path {
                return Ok(WalkOutcome::Found);
            }
        }
    }

    /// Whether the cursor's suffix has edges, and starts at a source.
    fn has_reached_source(&self, context: &WalkContext) -> bool {
        context.view.is_source(self.tree.step().node) && self.tree.depth() > 1
    }

    /// Brings the sprout of the branch at the cursor up to date, and grows it if its offer is still the least.
    fn grow_at_cursor(&mut self, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        let before = self.tree.branch();
        if before.is_bud() {
            let has_list = self.open_bud(context, watch)?;
            if !has_list {
                return Ok(());
            }
        } else if self.tree.is_at_end_of_list() {
            return self.supply.lengthen_list(&mut self.tree, context, watch);
        } else {
            // The stored sprout may make a loop, since a dive does not test that in full.
            self.tree.seek_sprout_from(before.sprout);
        }

        let has_new_sprout = self.tree.branch().sprout != before.sprout;
        if has_new_sprout && (self.tree.is_at_end_of_list() || !self.tree.has_best_offer(context.bound)) {
            return Ok(());
        }
        // A bud has just chosen the best run of Phase I. An older branch chose long ago, and since then the guard may
        // have woken, or run Phase I again with some nodes closed (a detour). Its child then stays a bud, and so gets
        // the newer distances or a check.
        let may_be_out_of_date = self.guard.is_awake(&self.tree) || self.supply.frames.has_detours();
        let may_dive = before.is_bud() || !may_be_out_of_date;
        self.grow_shoot(may_dive, context, watch)
    }

    /// Gives the bud at the cursor its true key and its first sprout. Returns false if the bud has to wait instead.
    fn open_bud(&mut self, context: &WalkContext, watch: &mut Watch) -> Result<bool, Stop> {
        let Self { tree, supply, .. } = self;
        let Some(FrameChoice { frame, key }) = supply.choose_frame(tree, context, watch)? else { return Ok(false) };
        let node = tree.step().node;
        let left = context.left_to_spend(tree);
        let list_start = supply.list(tree, context, frame, node, left, watch)?;
        tree.branch_mut().key = key;
        tree.seek_sprout_from(list_start);
        Ok(true)
    }

    /// Grows the sprout at the cursor into a new shoot: a whole dive if `may_dive`, and otherwise one bud.
    fn grow_shoot(&mut self, may_dive: bool, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        let parent = self.tree.branch();
        let left = context.left_to_spend(&mut self.tree);
        let Some(left) = left_before(self.tree.entry(parent.sprout), left, context) else {
            return self.drop_sprout_over_limit(context, watch);
        };
        let sprout = Sprout { position: parent.sprout, parent_key: parent.key, parent_cost: parent.cost, left };
        let parent_depth = self.tree.depth();

        // S4: the parent moves on to its next sprout.
        self.tree.seek_sprout_from(parent.sprout + 1);
        self.tree.begin_shoot(context.bound);
        let result = if may_dive {
            self.dive(sprout, context, watch)
        } else {
            let child = DiveChild::grow(&mut self.tree, sprout);
            self.store_as_bud(child, context);
            Ok(())
        };
        self.tree.end_shoot();
        self.tree.count_growth(self.tree.depth() - parent_depth);
        result
    }

    /// The paper's step that grows a path, repeated for as long as the newest branch makes the least offer.
    ///
    /// Every node has an incoming edge of delay 0. So unless a loop is in the way, a dive runs on to the source.
    fn dive(&mut self, mut sprout: Sprout, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        let start_depth = self.tree.depth();
        let max_depth = self.guard.max_dive_depth(&self.tree);
        // The paper's δc: the least offer of all other branches.
        let mut best_elsewhere = least(self.tree.best_queued(), context.bound);
        loop {
            // S3 and S9: the sprout becomes a child, and the cursor steps down to that child.
            let child = DiveChild::grow(&mut self.tree, sprout);

            // S10: take the list of the edges into the child's node. Without one, the child ends the dive as a bud.
            let lookup = self.list_for_child(child, sprout, context, watch);
            let Ok(Some(list_start)) = lookup else {
                self.store_as_bud(child, context);
                return lookup.map(|_| ());
            };

            // S11 and S12: the first of those edges that makes no loop is the child's sprout, and sets its offer.
            let position = self.tree.first_without_loop(list_start);
            let entry = self.tree.entry(position);
            let offer = child.key + entry.delay;

            // The guard ends a dive that could wander among zero weights.
            let has_met_loop = position != list_start;
            if has_met_loop && is_straying(entry, offer, best_elsewhere, context) {
                self.tree.mark_strayed();
                child.store(&mut self.tree, position, offer);
                return Ok(());
            }

            // S2: go on only if no other branch offers less, and the guard and the limit on spending allow it.
            let must_stop = offer > best_elsewhere || self.tree.depth() >= max_depth || entry.is_end();
            let left = if must_stop { None } else { left_before(entry, sprout.left, context) };
            let Some(left) = left else {
                child.store(&mut self.tree, position, offer);
                return Ok(());
            };

            // S4 and S9: the child's sprout grows next. The child stays behind with the sprout after that one.
            sprout = Sprout { position, parent_key: child.key, parent_cost: child.cost, left };
            let next_position = self.tree.likely_next_sprout(position);
            let next_offer = child.key + self.tree.entry(next_position).delay;
            child.store(&mut self.tree, next_position, next_offer);
            best_elsewhere = least(best_elsewhere, next_offer);

            let is_shoot_full = (self.tree.depth() - start_depth).is_multiple_of(MAX_SHOOT_LEN);
            if is_shoot_full {
                self.tree.end_shoot();
                self.tree.begin_shoot(context.bound);
            }
        }
    }

    /// Where the list of the edges into the node of `child` starts. That list is the paper's A(v). The child grew from
    /// `sprout`.
    ///
    /// Returns `None` at a source, and where the child's key came from a mere bound or from a frame no longer in use.
    #[inline]
    fn list_for_child(
        &mut self,
        child: DiveChild,
        sprout: Sprout,
        context: &WalkContext,
        watch: &mut Watch,
    ) -> Result<Option<u32>, Stop> {
        let ListEntry { tail, tail_list, frame, .. } = child.entry;
        if tail_list != NONE {
            return Ok(Some(tail_list));
        }
        if context.view.is_source(tail) || !self.supply.frames.is_live(frame) {
            return Ok(None);
        }
        let list_start = self.supply.list(&mut self.tree, context, frame, tail, sprout.left, watch)?;
        self.tree.remember_tail_list(sprout.position, list_start);
        Ok(Some(list_start))
    }

    /// Ends the growing shoot with a child that has no sprout. At a source, the child is a path and offers nothing.
    #[inline]
    fn store_as_bud(&mut self, child: DiveChild, context: &WalkContext) {
        // A dive that only waits for Phase I is no sign of a dead end, so it must not bring the guard nearer to waking.
        if child.entry.has_only_bound() {
            self.guard.sleep_longer();
        }
        let offer = if context.view.is_source(child.entry.tail) { f64::INFINITY } else { child.key };
        child.store(&mut self.tree, NONE, offer);
    }

    /// Passes over a sprout that would break the budget or the hop limit. That shows that the limit matters, so
    /// Phase I must respect it from now on.
    fn drop_sprout_over_limit(&mut self, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        self.supply.respect_limit(context, watch)?;
        self.tree.seek_sprout_from(self.tree.branch().sprout + 1);
        // This counts as a branch that was made and discarded, so that many of them wake the guard.
        self.tree.count_growth(1);
        Ok(())
    }

    /// The path that [`Walk::advance`] has just found.
    pub fn path(&self) -> FoundPath<impl DoubleEndedIterator<Item = &[Step]> + Clone> {
        FoundPath { pieces: self.tree.suffix(), reduced_cost: self.tree.branch().cost, num_nodes: self.tree.depth() }
    }

    /// Phase I, for a search that takes over from the walk.
    pub fn frames(&mut self) -> &mut Frames {
        &mut self.supply.frames
    }

    /// The query's counters. The caller fills in the time of Phase II.
    pub fn stats(&self) -> Stats {
        Stats {
            tree_nodes: self.tree.num_grown(),
            settled_nodes: self.supply.frames.settled(),
            guard_checks: self.guard.num_checks(),
            phase1_seconds: self.supply.frames.time().as_secs_f64(),
            phase2_seconds: 0.0,
        }
    }

    /// Frees what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        self.supply.frames.release();
        self.guard.trim(keep_bytes);
        if self.tree.bytes() > keep_bytes {
            self.tree.release();
        }
    }
}

/// How much a path may spend before the edge of `entry`, if it has `left` for that edge and all before it. Returns
/// `None` if the edge would break the budget or the hop limit.
#[inline]
fn left_before(entry: ListEntry, left: u64, context: &WalkContext) -> Option<u64> {
    context.view.left_before(entry.tail, entry.edge, left)
}
