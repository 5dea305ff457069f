//! The walk: move the cursor to the least key in the tree, and grow there.
//!
//! Between two turns every shoot that has something to offer is queued. During one, the cursor's is not.

use super::arena::{Arena, Branch, MAX_SHOOT, Step};
use super::cursor::Cursor;
use super::frames::{Base, FrameId, Frames};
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
    /// Branches made so far.
    pub(super) grown: usize,
    /// Work that the watch has not been told of.
    pub(super) unreported: usize,
    pub(super) hops_measured: bool,
    pub(super) candidates: Vec<FrameId>,
}

impl Walk {
    pub fn start(&mut self, context: &Context, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        let view = &context.view;
        self.cursor.reset(&self.arena, view.graph.num_nodes());
        self.arena.reset();
        self.links.reset();
        self.guard.reset();
        (self.grown, self.unreported, self.hops_measured) = (1, 0, false);
        self.frames.start(view, base, watch)?;
        // This costs less than a fresh Phase I, and may spare it. A cost bound may spare them both.
        let measure = context.max_hops != NONE && context.bound == f64::MAX && matches!(base, Base::Alone);
        if !measure || self.measure_hops(context, watch)? {
            self.plant_bud(NONE, NONE, Step { node: view.target, edge: NONE }, Branch::new(0.0, 0.0, NONE));
            self.shelve(context);
        }
        Ok(())
    }

    /// Walks to the next path, or until the watch has counted `pause_at` steps. After a pause or an
    /// error, the walk can go on.
    pub fn advance(&mut self, context: &Context, pause_at: usize, watch: &mut Watch) -> Result<Outcome, Stop> {
        loop {
            if self.arena.best_waiting() > context.bound {
                return Ok(Outcome::Exhausted);
            }
            watch.tick(std::mem::take(&mut self.unreported))?;
            if watch.steps() > pause_at {
                return Ok(Outcome::Paused);
            }
            if self.bytes() > context.max_bytes || self.arena.steps.len().max(self.links.len()) > MAX_ENTRIES {
                return Err(Stop::Memory);
            }
            if !self.seek() {
                continue;
            }
            let grown = self.grown;
            let turn = self.take_turn(context, watch);
            self.unreported += self.grown - grown;
            let found = self.step().node == context.view.source;
            if found {
                self.prove();
                self.guard.saw_path(context, self.grown, self.cursor.len());
            } else {
                self.guard.saw_failure(context, self.grown, self.cursor.len());
            }
            self.shelve(context);
            turn?;
            if found {
                return Ok(Outcome::Found);
            }
        }
    }

    /// The path just found, in pieces from the target to the source. The first step has no edge.
    pub fn path(&self) -> impl DoubleEndedIterator<Item = &[Step]> + Clone {
        self.cursor.steps(&self.arena)
    }

    /// The reduced cost of the cursor's suffix, and its number of nodes.
    pub fn cost_and_length(&self) -> (f64, usize) {
        (self.arena.branches[self.cursor.branch()].cost, self.cursor.len())
    }

    pub(super) fn step(&self) -> Step {
        self.arena.steps[self.cursor.branch()]
    }

    /// Moves the cursor to the branch with the least offer. False if the queue's first entry was out of date.
    fn seek(&mut self) -> bool {
        self.unreported += 1;
        let Some((shoot, branch)) = self.arena.take_best() else { return false };
        let Some(branch) = branch else {
            self.arena.shelve(shoot, self.arena.best_offer(shoot));
            return false;
        };
        self.cursor.move_to(&self.arena, shoot, branch).inspect(|moves| self.unreported += moves).is_some()
    }

    fn take_turn(&mut self, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        let branch = self.arena.branches[self.cursor.branch()];
        let awake = self.guard.is_awake(self.grown);
        let proven = self.cursor.branch() < self.arena.shoots[self.cursor.shoot() as usize].proven_end as usize;
        if !proven && (awake || branch.is_bud() && branch.attempts > 0) {
            return self.run_guard(context, awake, watch);
        }
        let trusting = if branch.is_bud() {
            let Some((frame, key)) = self.choose_frame(context, watch)? else { return Ok(()) };
            let list = self.list(context, frame, self.step().node, watch)?;
            self.arena.branches[self.cursor.branch()].key = key;
            self.set_sprout(list);
            true
        } else {
            self.set_sprout(branch.sprout);
            !awake && !self.frames.has_detours()
        };
        // A bud's first key, or one that had to pass a loop, may have risen above the others.
        let unchanged = self.arena.branches[self.cursor.branch()].sprout == branch.sprout;
        if unchanged || self.is_best(context) { self.dive(context, trusting, watch) } else { Ok(()) }
    }

    /// Makes the first usable link from `link` on the cursor's sprout.
    pub(super) fn set_sprout(&mut self, link: u32) {
        let branch = &mut self.arena.branches[self.cursor.branch()];
        branch.sprout = self.links.next_usable(link, branch.taken, &self.cursor);
        self.arena.offers[self.cursor.branch()] = branch.key + self.links[branch.sprout].delay;
    }

    /// The least key in the tree apart from the cursor's own.
    pub(super) fn best_elsewhere(&mut self) -> f64 {
        let own = std::mem::replace(&mut self.arena.offers[self.cursor.branch()], f64::INFINITY);
        let in_shoot = self.arena.best_offer(self.cursor.shoot());
        self.arena.offers[self.cursor.branch()] = own;
        least(in_shoot, self.arena.best_waiting())
    }

    /// Whether the cursor's offer is the least, and within the bound.
    pub(super) fn is_best(&mut self, context: &Context) -> bool {
        self.arena.offers[self.cursor.branch()] <= least(self.best_elsewhere(), context.bound)
    }

    /// Queues the cursor's shoot. If it has nothing to offer or to show, its space may be taken back.
    pub(super) fn shelve(&mut self, context: &Context) {
        let index = self.cursor.shoot();
        let (shoot, best_offer) = (self.arena.shoots[index as usize], self.arena.best_offer(index));
        self.unreported += (shoot.end - shoot.start) as usize / 4;
        if best_offer <= context.bound {
            self.arena.shelve(index, best_offer);
        } else if index as usize == self.arena.shoots.len() - 1 && shoot.proven_end == shoot.start {
            self.cursor.retreat(&self.arena, shoot.level as usize);
            self.arena.discard_newest();
        }
    }

    /// Adds a shoot of one bud under the cursor, which stands on `joint` of `parent`, and moves to it.
    pub(super) fn plant_bud(&mut self, parent: u32, joint: u32, step: Step, bud: Branch) {
        self.arena.add_shoot(parent, joint);
        self.arena.push(step, bud, bud.key);
        self.cursor.advance(step.node);
        self.cursor.enter_newest(&mut self.arena);
    }

    /// Starts an empty shoot under the cursor, and queues the cursor's own.
    pub(super) fn fork(&mut self, context: &Context) {
        self.arena.add_shoot(self.cursor.shoot(), self.cursor.branch() as u32);
        self.shelve(context);
    }

    fn prove(&mut self) {
        for segment in self.cursor.segments().iter().rev() {
            let shoot = &mut self.arena.shoots[segment.shoot as usize];
            if shoot.proven_end >= segment.end {
                break;
            }
            shoot.proven_end = segment.end;
        }
    }

    /// Grows a shoot from the cursor's sprout, for as long as its tip holds the least key. Unless
    /// `trusting`, it makes just one bud, which will look for a sharper frame or meet the guard.
    fn dive(&mut self, context: &Context, trusting: bool, watch: &mut Watch) -> Result<(), Stop> {
        let Branch { mut key, mut cost, sprout: mut at, .. } = self.arena.branches[self.cursor.branch()];
        let (source, max_hops) = (context.view.source, context.max_hops as usize);
        if self.links[at].tail != source && self.cursor.len() >= max_hops {
            self.learn_hops(context, watch)?;
            self.set_sprout(at + 1);
            self.grown += 1;
            return Ok(());
        }
        self.set_sprout(at + 1);
        self.fork(context);
        let from = self.cursor.len();
        let budget = if trusting { self.guard.patience_left(self.grown).max(1) } else { 1 };
        let deepest = max_hops.min(from.saturating_add(budget));
        let mut best_elsewhere = least(self.arena.best_waiting(), context.bound);
        let mut result = Ok(());
        loop {
            let link = self.links[at];
            let step = Step { node: link.tail, edge: link.edge };
            (key, cost) = (key + link.delay, cost + link.weight);
            self.cursor.advance(link.tail);
            let mut sprout = if trusting { link.onward } else { NONE };
            if sprout == NONE {
                if trusting && link.tail != source && self.frames.is_live(link.frame) {
                    match self.list(context, link.frame, link.tail, watch) {
                        Ok(list) => (self.links[at].onward, sprout) = (list, list),
                        Err(stop) => result = Err(stop),
                    }
                }
                if sprout == NONE {
                    let offer = if link.tail == source { f64::INFINITY } else { key };
                    self.arena.push(step, Branch::new(key, cost, NONE), offer);
                    break;
                }
            }
            at = self.links.next_usable(sprout, NONE, &self.cursor);
            let offer = key + self.links[at].delay;
            if offer > best_elsewhere || self.cursor.len() >= deepest {
                self.arena.push(step, Branch::new(key, cost, at), offer);
                break;
            }
            // On a two-way road one link always turns back. Passing it without a jump spares a misprediction.
            let next = at + 1 + u32::from(self.cursor.holds(self.links[at + 1].tail));
            let offer = key + self.links[next].delay;
            best_elsewhere = least(best_elsewhere, offer);
            self.arena.push(step, Branch::new(key, cost, next), offer);
            if (self.cursor.len() - from).is_multiple_of(MAX_SHOOT) {
                self.cursor.enter_newest(&mut self.arena);
                self.fork(context);
            }
        }
        self.cursor.enter_newest(&mut self.arena);
        self.grown += self.cursor.len() - from;
        result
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
            self.cursor.retreat(&self.arena, 0);
            (self.arena, self.links) = Default::default();
        }
    }
}
