//! The guard: it sleeps while the walk yields paths, and otherwise lets no branch grow unchecked.
//!
//! Awake, it works only on the children of proven branches, of which there are at most
//! `paths × edges`. Each is checked a logarithmic number of times, because its allowance doubles, and
//! then is dead or has an exact key. So the work between two paths is polynomial.

use super::arena::{Branch, NIL};
use super::check::{Check, Limits, Verdict};
use super::frames::FrameId;
use super::walk::{Context, Walk};
use crate::NONE;
use crate::watch::{Stop, Watch};

/// Added to the length of the longest path, so that short paths get some patience too.
const MIN_LENGTH: usize = 16;
/// From this attempt on, a check runs to its end.
const LAST_ATTEMPT: u8 = 30;

#[derive(Default)]
pub struct Guard {
    check: Check,
    pub checks: usize,
    /// The size of the tree at which the guard wakes. The first dive is free.
    wake_at: usize,
    longest: usize,
    /// The work of all checks since Phase I was last run again.
    spent: usize,
}

impl Guard {
    pub fn reset(&mut self) {
        (self.checks, self.wake_at, self.longest, self.spent) = (0, usize::MAX, 0, 0);
    }

    #[inline]
    pub fn is_awake(&self, grown: usize) -> bool {
        grown >= self.wake_at
    }

    pub fn saw_path(&mut self, context: &Context, grown: usize, length: usize) {
        if context.guarded {
            self.longest = self.longest.max(length);
            self.wake_at = grown + context.tuning.patience * (self.longest + MIN_LENGTH);
        }
    }

    /// If the first dive ends short of the source, its length stands in for that of a path.
    #[inline]
    pub fn saw_failure(&mut self, context: &Context, grown: usize, length: usize) {
        if self.wake_at == usize::MAX && grown > 1 {
            self.saw_path(context, grown, length);
        }
    }

    pub fn trim(&mut self, keep_bytes: usize) {
        if self.check.bytes() > keep_bytes {
            self.check = Check::default();
        }
    }
}

impl Walk {
    /// Checks the unproven branch that holds the least key. If its cheapest completion is the next path,
    /// the cursor ends at the source.
    pub(super) fn run_guard(&mut self, context: &Context, awake: bool, watch: &mut Watch) -> Result<(), Stop> {
        if awake {
            self.cut_back(context);
        }
        let Some((frame, _)) = self.choose_frame(context, watch)? else { return Ok(()) };
        let (top, tuning) = (self.cursor.top(), context.tuning);
        let Branch { attempts, checked, .. } = self.arena[top.branch];
        let hops_left = self.hops_left(context);

        let must_finish = checked || attempts >= LAST_ATTEMPT;
        let allowance = if must_finish { usize::MAX } else { tuning.allowance.saturating_mul(1 << attempts) };
        let too_large = self.work_until_rerun(context).max(allowance);
        let give_up = |key: f64, work: usize| work >= too_large || work >= allowance && key > top.best_elsewhere;
        let limits = Limits {
            bound: context.bound,
            hops_left: self.frames.hops_matter.then_some(hops_left),
            bytes: context.max_bytes.saturating_sub(self.bytes()),
        };
        let distances = self.frames.distances(frame);
        let verdict = self.guard.check.run(&context.view, &self.cursor, distances, &limits, give_up, watch)?;
        self.guard.checks += 1;
        self.guard.spent += self.guard.check.work;

        let bud = &mut self.arena[top.branch];
        bud.attempts = (attempts + 1).min(LAST_ATTEMPT);
        match verdict {
            Verdict::Dead => bud.best_below = f64::INFINITY,
            Verdict::AtLeast(key) => bud.best_below = bud.best_below.max(key),
            Verdict::Found(_) if self.guard.check.witness.len() > hops_left as usize => {
                return self.learn_hops(context, watch);
            }
            Verdict::Found(cost) if checked || cost <= top.best_elsewhere => return self.graft(context, frame, watch),
            Verdict::Found(cost) => (bud.best_below, bud.checked) = (cost, true),
        }
        if self.guard.check.work >= self.work_until_rerun(context) {
            self.rerun_phase_one(context, frame);
        }
        Ok(())
    }

    /// Moves up to the first unproven branch and makes it a bud again. No path has come from below it,
    /// so nothing is lost, and one check then speaks for all that had grown there.
    fn cut_back(&mut self, context: &Context) {
        self.ascend(context, self.proven + 1, |_, _| true);
        let branch = &mut self.arena[self.cursor.top().branch];
        (branch.sprout, branch.child) = (NONE, NIL);
    }

    /// How large a check must grow for a new detour to be worth its price, given the checks before it.
    fn work_until_rerun(&self, context: &Context) -> usize {
        let floor = context.tuning.rerun_price;
        let size = self.frames.detour_size(&context.view, self.guard.longest);
        let price = floor.saturating_mul(size.saturating_add(1024)) / 512;
        price.saturating_sub(self.guard.spent).max(floor)
    }

    /// Starts a detour that sharpens `frame` for the cursor's suffix. The fewer nodes it closes, the more
    /// suffixes can share it, so it tries those that blocked the last check before the whole suffix.
    fn rerun_phase_one(&mut self, context: &Context, frame: FrameId) {
        let start = self.cursor.top().node;
        let mut choices = Vec::new();
        if self.frames.sums_differ(frame) && !context.view.closures.is_empty() {
            choices.push(Vec::new());
        }
        let blockers = self.guard.check.blockers(start).into_iter().filter(|set| !set.is_empty());
        choices.extend(blockers.map(|set| [&set, self.frames.closed(frame)].concat()));
        choices.push(self.cursor.steps().iter().map(|step| step.node).collect());
        for closed in choices {
            if self.frames.add_detour(&context.view, closed, context.tuning.max_frames) {
                self.guard.spent = 0;
                return;
            }
        }
    }

    /// Grows the completion that the last check found.
    fn graft(&mut self, context: &Context, frame: FrameId, watch: &mut Watch) -> Result<(), Stop> {
        for index in 0..self.guard.check.witness.len() {
            let (top, hops_left) = (self.cursor.top(), self.hops_left(context));
            let key = top.cost + self.frames.distances(frame).estimate(top.node, hops_left).distance;
            let list = self.list(context, frame, watch)?;
            let Some(link) = self.links.find(list, self.guard.check.witness[index]) else {
                unreachable!("a check and a list in the same frame admit the same edges");
            };
            self.arena[top.branch].taken = link;
            self.unfold(top.branch, key, list);
            let child = self.arena.push(Branch::bud(link, f64::INFINITY));
            self.grown += 1;
            self.cursor.step_down(top, child, &self.links[link], self.arena[top.branch].best_below);
        }
        Ok(())
    }
}
