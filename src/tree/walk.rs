//! The paper's walk: move the cursor to the least key in the tree, and grow there.

use super::arena::{Arena, Branch};
use super::cursor::{Cursor, Step};
use super::frames::{BASE, Base, FrameId, Frames};
use super::guard::Guard;
use super::links::Links;
use super::{Tuning, least};
use crate::NONE;
use crate::graph::View;
use crate::paths::Stats;
use crate::watch::{Stop, Watch};

/// The arena and the links are indexed by `u32`, and one step of the walk can add a path's worth to each.
const MAX_ENTRIES: usize = 1 << 30;

/// What stays the same from one step of the walk to the next.
pub struct Context<'a> {
    pub view: View<'a>,
    /// `NONE` without a limit; never zero.
    pub max_hops: u32,
    /// No key above this is wanted. Finite, so that an infinite key is always above it.
    pub bound: f64,
    pub max_bytes: usize,
    pub guarded: bool,
    pub tuning: Tuning,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// [`Walk::path`] is the next path.
    Found,
    Exhausted,
    Paused,
}

#[derive(Default)]
pub struct Walk {
    pub(super) arena: Arena,
    pub(super) links: Links,
    pub(super) cursor: Cursor,
    pub(super) frames: Frames,
    pub(super) guard: Guard,
    /// How many of the cursor's steps lie on a path found earlier.
    pub(super) proven: usize,
    /// Branches made so far.
    pub(super) grown: usize,
    hops_measured: bool,
    candidates: Vec<FrameId>,
}

impl Walk {
    pub fn start(&mut self, context: &Context, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        let view = &context.view;
        self.arena.reset();
        self.links.reset();
        self.cursor.reset(view.graph.num_nodes());
        self.guard.reset();
        (self.proven, self.grown, self.hops_measured) = (0, 1, false);
        let branch = self.arena.push(Branch::bud(NONE, 0.0));
        self.cursor.push(Step { node: view.target, edge: NONE, cost: 0.0, branch, best_elsewhere: f64::INFINITY });
        self.frames.start(view, base, watch)?;
        // This costs less than a fresh Phase I, and may spare it. A cost bound may spare them both.
        if context.max_hops != NONE && context.bound == f64::MAX && matches!(base, Base::Fresh) {
            self.measure_hops(context, watch)?;
        }
        Ok(())
    }

    /// Walks to the next path, or until the watch has counted `pause_at` steps. After a pause or an
    /// error, the walk can go on.
    pub fn advance(&mut self, context: &Context, pause_at: usize, watch: &mut Watch) -> Result<Outcome, Stop> {
        loop {
            let grown = self.grown;
            let moves = self.seek(context);
            let branch = self.arena[self.cursor.top().branch];
            if branch.best_below > context.bound {
                return Ok(Outcome::Exhausted);
            }
            watch.tick(moves + 1)?;
            if watch.steps() > pause_at {
                return Ok(Outcome::Paused);
            }
            if self.bytes() > context.max_bytes || self.arena.len().max(self.links.len()) > MAX_ENTRIES {
                return Err(Stop::Memory);
            }
            let awake = self.guard.is_awake(self.grown);
            if self.cursor.len() > self.proven && (awake || branch.is_bud() && branch.attempts > 0) {
                self.run_guard(context, awake, watch)?;
            } else if branch.is_bud() {
                if self.open(context, watch)? {
                    self.dive(context, true, watch)?;
                }
            } else {
                self.dive(context, !awake && !self.frames.has_detours(), watch)?;
            }
            if self.cursor.top().node == context.view.source {
                self.proven = self.cursor.len();
                self.guard.saw_path(context, self.grown, self.cursor.len());
                return Ok(Outcome::Found);
            }
            self.guard.saw_failure(context, self.grown, self.cursor.len());
            watch.tick(self.grown - grown)?;
        }
    }

    /// The path just found, from the target to the source.
    pub fn path(&self) -> &[Step] {
        self.cursor.steps()
    }

    /// Moves the cursor to the branch that holds the least key, and returns the number of moves.
    fn seek(&mut self, context: &Context) -> usize {
        let from = self.cursor.len();
        self.ascend(context, 1, |best_below, step| best_below > least(step.best_elsewhere, context.bound));
        let turn = self.cursor.len();
        let mut top = self.cursor.top();
        loop {
            let Branch { key, sprout, child, .. } = self.arena[top.branch];
            if sprout == NONE {
                break;
            }
            let sprout_key = key + self.links[sprout].delay;
            if self.arena[child].best_below >= sprout_key {
                break;
            }
            let sibling = self.arena.detach_best_child(top.branch);
            let rest = least(sprout_key, self.arena[sibling].best_below);
            self.arena[top.branch].best_below = rest;
            self.proven += usize::from(self.arena[child].proven);
            top = self.cursor.step_down(top, child, &self.links[self.arena[child].link], rest);
        }
        from + self.cursor.len() - 2 * turn
    }

    /// Whether the least key that is still wanted lies below the cursor.
    #[inline]
    fn is_best(&self, context: &Context) -> bool {
        let top = self.cursor.top();
        self.arena[top.branch].best_below <= least(top.best_elsewhere, context.bound)
    }

    /// Moves up while `leave` says so of the cursor's least key and step, but keeps at least `floor` steps.
    #[inline]
    pub(super) fn ascend(&mut self, context: &Context, floor: usize, leave: impl Fn(f64, &Step) -> bool) {
        let mut top = self.cursor.top();
        let mut best_below = self.arena[top.branch].best_below;
        while self.cursor.len() > floor && leave(best_below, &top) {
            let child = top.branch;
            self.arena[child].proven = self.proven >= self.cursor.len();
            top = self.cursor.step_up(top);
            if best_below <= context.bound {
                self.arena.attach(top.branch, child);
            } else {
                self.arena.discard(child);
            }
            best_below = least(best_below, self.arena[top.branch].best_below);
            self.arena[top.branch].best_below = best_below;
        }
        self.proven = self.proven.min(self.cursor.len());
    }

    /// Grows from the cursor's sprout for as long as the new branch holds the least key. Unless
    /// `trusting`, it makes just one bud, which will look for a sharper frame or meet the guard.
    fn dive(&mut self, context: &Context, trusting: bool, watch: &mut Watch) -> Result<(), Stop> {
        let mut top = self.cursor.top();
        let Branch { mut key, mut sprout, mut taken, child, .. } = self.arena[top.branch];
        let mut best_child = self.arena[child].best_below;
        loop {
            let link = self.links[sprout];
            let arrived = link.tail == context.view.source;
            let too_long = !arrived && self.cursor.len() >= context.max_hops as usize;
            if too_long {
                self.learn_hops(context, watch)?;
            }
            let next = self.links.next_usable(sprout + 1, taken, &self.cursor);
            let rest = least(key + self.links[next].delay, best_child);
            let parent = &mut self.arena[top.branch];
            (parent.sprout, parent.best_below) = (next, rest);
            self.grown += 1;
            if too_long {
                return Ok(());
            }
            key = if arrived { f64::INFINITY } else { key + link.delay };
            let child = self.arena.push(Branch::bud(sprout, key));
            top = self.cursor.step_down(top, child, &link, rest);
            if arrived || !trusting {
                return Ok(());
            }
            let mut list = link.onward;
            if list == NONE {
                if !self.frames.is_live(link.frame) {
                    return Ok(());
                }
                list = self.list(context, link.frame, watch)?;
                self.links[sprout].onward = list;
            }
            (sprout, taken, best_child) = (list, NONE, f64::INFINITY);
            while self.cursor.holds(self.links[sprout].tail) {
                sprout += 1;
            }
            let best_below = key + self.links[sprout].delay;
            if best_below > least(top.best_elsewhere, context.bound) || self.guard.is_awake(self.grown) {
                self.unfold(child, key, list);
                return Ok(());
            }
        }
    }

    /// Gives the bud at the cursor its links. Returns whether it then holds the least key.
    fn open(&mut self, context: &Context, watch: &mut Watch) -> Result<bool, Stop> {
        let Some((frame, key)) = self.choose_frame(context, watch)? else { return Ok(false) };
        let list = self.list(context, frame, watch)?;
        self.unfold(self.cursor.top().branch, key, list);
        Ok(self.is_best(context))
    }

    #[inline]
    pub(super) fn unfold(&mut self, bud: u32, key: f64, list: u32) {
        let sprout = self.links.next_usable(list, self.arena[bud].taken, &self.cursor);
        let branch = &mut self.arena[bud];
        (branch.key, branch.sprout, branch.best_below) = (key, sprout, key + self.links[sprout].delay);
    }

    /// Finds the frame with the sharpest exact distance for the bud at the cursor, and the bud's key in it.
    /// `None` if the bud no longer holds the least key, or if Phase I had to go on first.
    pub(super) fn choose_frame(
        &mut self,
        context: &Context,
        watch: &mut Watch,
    ) -> Result<Option<(FrameId, f64)>, Stop> {
        let (top, hops_left) = (self.cursor.top(), self.hops_left(context));
        let (mut chosen, mut unfinished) = ((0.0, BASE), None);
        self.frames.applicable(&self.cursor, &mut self.candidates);
        for &frame in &self.candidates {
            let estimate = self.frames.distances(frame).estimate(top.node, hops_left);
            if (estimate.distance, frame) > chosen {
                chosen = (estimate.distance, frame);
            }
            if !estimate.is_exact() {
                unfinished = Some(frame);
            }
        }
        let (key, frame) = (top.cost + chosen.0, chosen.1);
        self.frames.mark_used(frame);
        let bud = &mut self.arena[top.branch];
        bud.best_below = bud.best_below.max(key);
        if !self.is_best(context) {
            return Ok(None);
        }
        match unfinished {
            Some(frame) => self.frames.extend(frame, &context.view, context.tuning.stride, watch).map(|()| None),
            None => Ok(Some((frame, key))),
        }
    }

    /// The list of the cursor's node in `frame`.
    pub(super) fn list(&mut self, context: &Context, frame: FrameId, watch: &mut Watch) -> Result<u32, Stop> {
        let (view, node, hops_left) = (&context.view, self.cursor.top().node, self.hops_left(context));
        if !context.guarded {
            // The paper's walk knows every delay exactly, and never makes a branch on a mere bound.
            for arc in view.into.at(node) {
                while !self.frames.distances(frame).estimate(arc.node, hops_left - 1).is_exact() {
                    self.frames.extend(frame, view, context.tuning.stride, watch)?;
                    if self.bytes() > context.max_bytes {
                        return Err(Stop::Memory);
                    }
                }
            }
        }
        Ok(self.links.list(view, &mut self.frames, frame, node, hops_left))
    }

    /// The edges that may still be put in front of the cursor's suffix: at least one.
    pub(super) fn hops_left(&self, context: &Context) -> u32 {
        context.max_hops - (self.cursor.len() as u32 - 1)
    }

    /// From now on, draws on distances that know the hop limit.
    pub(super) fn learn_hops(&mut self, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        if !self.frames.hops_matter {
            self.measure_hops(context, watch)?;
            self.frames.hops_matter = true;
            self.frames.add_detour(&context.view, Vec::new(), usize::MAX);
        }
        Ok(())
    }

    fn measure_hops(&mut self, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        if !self.hops_measured {
            let possible = self.frames.measure_hops(&context.view, context.max_hops, watch)?;
            self.hops_measured = true;
            if !possible && self.cursor.len() == 1 {
                self.arena[self.cursor.top().branch].best_below = f64::INFINITY;
            }
        }
        Ok(())
    }

    /// Memory that grows with the search.
    pub fn bytes(&self) -> usize {
        self.arena.bytes() + self.links.bytes() + self.frames.bytes()
    }

    /// Everything but the time of Phase II, which the caller knows.
    pub fn stats(&self) -> Stats {
        Stats {
            tree_nodes: self.grown,
            settled_nodes: self.frames.settled(),
            guard_checks: self.guard.checks,
            phase1_seconds: self.frames.time.as_secs_f64(),
            phase2_seconds: 0.0,
        }
    }

    /// Frees what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        self.frames.release();
        self.guard.trim(keep_bytes);
        if self.bytes() > keep_bytes {
            (self.arena, self.links) = Default::default();
        }
    }
}
