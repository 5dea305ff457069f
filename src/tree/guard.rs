//! The guard: it sleeps while the walk yields paths, and otherwise lets no branch grow unchecked.
//!
//! Awake, it works only on the children of proven branches, of which there are at most
//! `paths × edges`. Each is checked a logarithmic number of times, because its allowance doubles, and
//! then is dead or has an exact key. So the work between two paths is polynomial.

use super::arena::{Branch, MAX_SHOOT, Step};
use super::check::{Check, Task, Verdict};
use super::cursor::Segment;
use super::frames::FrameId;
use super::walk::{Context, Walk};
use crate::NONE;
use crate::watch::{Stop, Watch};

/// Added to the length of the longest path, so that short paths get some patience too.
const MIN_LENGTH: usize = 16;
/// Small checks must add up to this many times the price of a detour before they start one.
const SMALL_CHECKS_DISCOUNT: usize = 8;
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

    /// The branches that may still grow before it wakes.
    pub fn patience_left(&self, grown: usize) -> usize {
        self.wake_at.saturating_sub(grown)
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
        let (top, tuning, best_elsewhere) = (self.cursor.branch(), context.tuning, self.best_elsewhere());
        let Branch { attempts, checked, cost, .. } = self.arena.branches[top];
        let hops_left = self.hops_left(context);

        let must_finish = checked || attempts >= LAST_ATTEMPT;
        let allowance = if must_finish { usize::MAX } else { tuning.allowance.saturating_mul(1 << attempts) };
        let too_large = self.work_until_rerun(context).max(allowance);
        let give_up = |key: f64, work: usize| work >= too_large || work >= allowance && key > best_elsewhere;
        let task = Task {
            node: self.step().node,
            cost,
            bound: context.bound,
            hops_left: self.frames.hops_matter.then_some(hops_left),
            bytes: context.max_bytes.saturating_sub(self.bytes()),
        };
        let distances = self.frames.distances(frame);
        let verdict = self.guard.check.run(&context.view, &self.cursor, distances, &task, give_up, watch)?;
        self.guard.checks += 1;
        self.guard.spent += self.guard.check.work;

        let (bud, offer) = (&mut self.arena.branches[top], &mut self.arena.offers[top]);
        bud.attempts = (attempts + 1).min(LAST_ATTEMPT);
        match verdict {
            Verdict::Dead => *offer = f64::INFINITY,
            Verdict::AtLeast(key) => *offer = offer.max(key),
            Verdict::Found(_) if self.guard.check.witness.len() > hops_left as usize => {
                return self.learn_hops(context, watch);
            }
            Verdict::Found(cost) if checked || cost <= best_elsewhere => return self.graft(context, frame, watch),
            Verdict::Found(cost) => (*offer, bud.checked) = (cost, true),
        }
        if self.guard.check.work >= self.work_until_rerun(context) {
            self.rerun_phase_one(context, frame);
        }
        Ok(())
    }

    /// Moves up to the first unproven branch and makes it a bud again. No path has come from below it,
    /// so nothing is lost, and one check then speaks for all that had grown there.
    fn cut_back(&mut self, context: &Context) {
        let unproven = |segment: &&Segment| self.arena.shoots[segment.shoot as usize].proven_end < segment.end;
        let Some(&Segment { shoot: index, .. }) = self.cursor.segments().iter().find(unproven) else { return };
        let shoot = self.arena.shoots[index as usize];
        let first = shoot.proven_end as usize;
        if first == self.cursor.branch() && self.arena.branches[first].is_bud() {
            return;
        }
        let key = self.arena.offers[self.cursor.branch()];
        let (step, bud) = (self.arena.steps[first], Branch { key, sprout: NONE, ..self.arena.branches[first] });
        let (parent, joint) =
            if shoot.proven_end > shoot.start { (index, shoot.proven_end - 1) } else { (shoot.parent, shoot.joint) };
        self.shelve(context);
        self.cursor.move_to(&self.arena, parent, joint);
        self.arena.shoots[index as usize].end = shoot.proven_end;
        self.plant_bud(parent, joint, step, bud);
    }

    /// How large a check must grow for a new detour to be worth its price, given the checks before it.
    fn work_until_rerun(&self, context: &Context) -> usize {
        let floor = context.tuning.rerun_price;
        let size = self.frames.detour_size(&context.view, self.guard.longest);
        let price = floor.saturating_mul(size.saturating_add(1024)) / 512;
        // A small check says little about what blocks the way, so only a great many of them count.
        if self.guard.spent / SMALL_CHECKS_DISCOUNT > price {
            0
        } else {
            price.saturating_sub(self.guard.spent).max(floor)
        }
    }

    /// Starts a detour that sharpens `frame` for the cursor's suffix. The fewer nodes it closes, the more
    /// suffixes can share it, so it tries those that blocked the last check before the whole suffix.
    fn rerun_phase_one(&mut self, context: &Context, frame: FrameId) {
        let start = self.step().node;
        if self.frames.is_hierarchy(frame) && !context.view.closures.is_empty() {
            self.guard.spent = 0;
            return self.frames.replace_base(&context.view);
        }
        let blockers = self.guard.check.blockers(start).into_iter().filter(|set| !set.is_empty());
        let mut choices: Vec<_> = blockers.map(|set| [&set, self.frames.closed(frame)].concat()).collect();
        choices.push(self.path().flatten().map(|step| step.node).collect());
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
            let (node, top) = (self.step().node, self.cursor.branch());
            let hops_left = self.hops_left(context);
            let distance = self.frames.distances(frame).estimate(node, hops_left).distance;
            let list = self.list(context, frame, node, watch)?;
            let Some(taken) = self.links.find(list, self.guard.check.witness[index]) else {
                unreachable!("a check and a list in the same frame admit the same edges");
            };
            let branch = &mut self.arena.branches[top];
            (branch.key, branch.taken) = (branch.cost + distance, taken);
            let (link, cost) = (self.links[taken], branch.cost);
            self.set_sprout(list);
            if index % MAX_SHOOT == 0 {
                self.fork(context);
                self.cursor.enter_newest(&mut self.arena);
            }
            let bud = Branch::new(f64::INFINITY, cost + link.weight, NONE);
            self.arena.push(Step { node: link.tail, edge: link.edge }, bud, f64::INFINITY);
            self.cursor.extend_newest(&mut self.arena);
            self.grown += 1;
        }
        Ok(())
    }
}
