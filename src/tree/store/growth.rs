//! The methods of [`PathTree`] that move the cursor, and add or remove branches.
//!
//! They keep one rule. Between two iterations, every shoot with an offer within the bound is in the queue. During an
//! iteration the cursor's shoot is out of the queue, so that its offers are free to change.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::{BranchAddress, PathTree, Step, TreeBranch};
use crate::NONE;

/// Scanning this many offers counts as one elementary step, since they are compared several at a time.
const OFFERS_PER_STEP: usize = 4;

/// Iterations.
impl PathTree {
    /// Takes the best shoot out of the queue, and moves the cursor to the branch that makes its offer.
    ///
    /// Returns false if the queue's first entry was out of date. No iteration has then begun, and the caller tries
    /// again.
    pub fn begin_iteration(&mut self) -> bool {
        self.work += 1;
        let Some(best) = self.arena.pop_best() else { return false };
        let Some(branches_passed) = self.cursor.move_to(&self.arena, best) else { return false };
        self.work += branches_passed;
        self.travel += branches_passed;
        true
    }

    /// Puts the cursor's shoot back in the queue.
    pub fn end_iteration(&mut self, bound: f64) {
        self.requeue_current_shoot(bound);
    }

    /// Queues the cursor's shoot, if it has an offer within the bound. Otherwise the shoot is discarded, provided that
    /// it is the last in the arena and no path runs through it.
    fn requeue_current_shoot(&mut self, bound: f64) {
        let index = self.cursor.shoot();
        let shoot = *self.arena.shoot(index);
        let best_offer = self.arena.best_offer(index);
        self.work += (shoot.end - shoot.start) as usize / OFFERS_PER_STEP;
        if best_offer <= bound {
            self.arena.enqueue(index, best_offer);
        } else if index == self.arena.newest_shoot() && !shoot.has_proven_branches() {
            self.cursor.keep_segments(&self.arena, shoot.level as usize);
            self.arena.discard_newest();
        }
    }

    /// Moves the cursor between two iterations. The branch's shoot stays queued, so its offer may be raised but not
    /// lowered. Returns false if the branch has been cut off the tree.
    pub fn visit(&mut self, address: BranchAddress) -> bool {
        self.cursor.move_to(&self.arena, address).is_some()
    }

    /// Records that the cursor's suffix is a path, which makes all its branches proven.
    pub fn mark_proven(&mut self) {
        self.travel = 0;
        for segment in self.cursor.segments().iter().rev() {
            let shoot = &mut self.arena.shoots[segment.shoot as usize];
            if shoot.proven_end >= segment.end {
                // An earlier path has proven the rest of the way to the root.
                break;
            }
            shoot.proven_end = segment.end;
        }
    }
}

/// Growth by a dive. It calls [`PathTree::begin_shoot`], then [`PathTree::extend_suffix`] and
/// [`PathTree::push_branch`] for each branch, and last [`PathTree::end_shoot`]. Until that last call, only the depth
/// and the flags of the cursor are up to date.
impl PathTree {
    /// Starts an empty shoot under the current branch, and queues the shoot that the cursor is about to leave.
    pub fn begin_shoot(&mut self, bound: f64) {
        self.arena.add_shoot(self.cursor.address());
        self.requeue_current_shoot(bound);
    }

    /// Flags the node of the branch that will be pushed next.
    #[inline]
    pub fn extend_suffix(&mut self, node: u32) {
        self.cursor.flag_next(node);
    }

    #[inline]
    pub fn push_branch(&mut self, step: Step, branch: TreeBranch, offer: f64) {
        self.arena.push_branch(step, branch, offer);
    }

    /// Records that the growing shoot has strayed, so that it waits for older shoots with the same offer.
    pub fn mark_strayed(&mut self) {
        self.arena.mark_newest_strayed();
    }

    /// Ends the growing shoot, and puts the cursor on its last branch.
    pub fn end_shoot(&mut self) {
        self.arena.update_newest_end();
        self.cursor.enter_newest_shoot(&self.arena);
    }
}

/// Growth and removal, a bud at a time.
impl PathTree {
    /// Adds a root for `target`, and queues it.
    pub fn plant_root(&mut self, target: u32, root: TreeBranch, bound: f64) {
        self.cursor.keep_segments(&self.arena, 0);
        self.plant_bud(BranchAddress::ABOVE_ROOTS, Step { node: target, edge: NONE }, root);
        self.requeue_current_shoot(bound);
    }

    /// Adds a shoot of one bud under `parent`, where the cursor must be, and moves the cursor to the bud.
    fn plant_bud(&mut self, parent: BranchAddress, step: Step, bud: TreeBranch) {
        self.arena.add_shoot(parent);
        self.extend_suffix(step.node);
        self.push_branch(step, bud, bud.key);
        self.end_shoot();
    }

    /// Lengthens the newest shoot by a bud that offers nothing, and moves the cursor from the shoot's end to the bud.
    pub fn append_bud(&mut self, step: Step, cost: f64) {
        self.arena.push_branch(step, TreeBranch::bud(f64::INFINITY, cost), f64::INFINITY);
        self.arena.update_newest_end();
        self.cursor.move_within_shoot(&self.arena, self.arena.steps.len() as u32);
        self.count_growth(1);
    }

    /// Moves the cursor up to the first unproven branch of its suffix, and replaces that branch and all below it by
    /// one bud.
    ///
    /// No path has come from the branches that are cut off, so the bud can stand for all of them. It takes over the
    /// cursor's offer, which was the least in the tree.
    pub fn cut_back(&mut self, bound: f64) {
        let Some(index) = self.first_unproven_shoot() else { return };
        let shoot = *self.arena.shoot(index);
        let first_unproven = shoot.proven_end as usize;
        let branch = self.arena.branches[first_unproven];
        if first_unproven == self.cursor.branch() && branch.is_bud() {
            return;
        }
        let bud = TreeBranch { key: self.offer(), sprout: NONE, used_edge_set: NONE, ..branch };
        let step = self.arena.steps[first_unproven];
        let parent = if shoot.has_proven_branches() {
            BranchAddress { shoot: index, branch: shoot.proven_end - 1 }
        } else {
            shoot.parent
        };

        self.requeue_current_shoot(bound);
        self.cursor.move_to(&self.arena, parent);
        // Shoots that hang from the part cut off stay in the queue, and are dropped when they come up.
        self.arena.shoots[index as usize].end = shoot.proven_end;
        self.plant_bud(parent, step, bud);
    }

    /// The shoot nearest to the root that has an unproven branch on the cursor's suffix.
    fn first_unproven_shoot(&self) -> Option<u32> {
        let segments = self.cursor.segments();
        let unproven = segments.iter().find(|segment| self.arena.shoot(segment.shoot).proven_end < segment.end)?;
        Some(unproven.shoot)
    }
}
