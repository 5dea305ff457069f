//! The paper's walk: move the cursor to the least key in the tree, and grow there.

use super::Context;
use super::guard::Guard;
use super::store::{Branch, Link, MAX_SHOOT, Step, Tree, least};
use super::supply::Supply;
use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Base, Frames};
use crate::paths::Stats;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// [`Walk::path`] is the next path.
    Found,
    Exhausted,
    Paused,
}

#[derive(Default)]
pub struct Walk {
    tree: Tree,
    supply: Supply,
    guard: Guard,
}

impl Walk {
    pub fn start(&mut self, context: &Context, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        self.tree.reset(context.view.graph.num_nodes());
        self.guard.reset();
        self.supply.start(context, base, watch)?;
        let view = &context.view;
        for target in view.targets().iter().rev().filter(|_| view.spending.limit >= view.spending.least()) {
            self.tree.plant_root(target.node, target.fee, false, context.bound);
        }
        for both in view.targets().iter().rev().filter(|target| view.is_source(target.node)) {
            self.tree.plant_root(both.node, both.fee + view.fee(both.node).unwrap_or(0.0), true, context.bound);
        }
        Ok(())
    }

    /// Walks to the next path, or until the watch has counted `pause_at` steps. After a pause or an
    /// error, the walk can go on.
    pub fn advance(&mut self, context: &Context, pause_at: usize, watch: &mut Watch) -> Result<Outcome, Stop> {
        loop {
            if self.tree.best_waiting() > context.bound || self.supply.is_hopeless() {
                return Ok(Outcome::Exhausted);
            }
            watch.tick(self.tree.take_work())?;
            if watch.steps() > pause_at {
                return Ok(Outcome::Paused);
            }
            if self.supply.bytes_with(&self.tree) > context.max_bytes || self.tree.is_full() {
                return Err(Stop::Memory);
            }
            self.guard.weed_if_due(&mut self.tree, context, watch)?;
            if !self.tree.seek() {
                continue;
            }
            let is_path = self.tree.branch().is_path;
            let turn = if is_path {
                self.tree.set_offer(f64::INFINITY);
                Ok(())
            } else if self.guard.wants_turn(&self.tree) {
                self.guard.take_turn(&mut self.tree, &mut self.supply, context, watch)
            } else {
                self.take_turn(context, watch)
            };
            let found = is_path || context.view.is_source(self.tree.step().node) && self.tree.depth() > 1;
            if found {
                self.tree.prove();
            }
            self.guard.saw_turn(&self.tree, context, found);
            self.tree.shelve(context.bound);
            turn?;
            if found {
                return Ok(Outcome::Found);
            }
        }
    }

    fn take_turn(&mut self, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        let Self { tree, supply, guard } = self;
        let branch = tree.branch();
        let trusting = if branch.is_bud() {
            let Some((frame, key)) = supply.choose_frame(tree, context, watch)? else { return Ok(()) };
            let place = (tree.step().node, context.left(tree));
            let list = supply.list(tree, context, frame, place, watch)?;
            tree.branch_mut().key = key;
            tree.set_sprout(list);
            true
        } else if tree.is_spent() {
            return supply.renew(tree, context, watch);
        } else {
            tree.set_sprout(branch.sprout);
            !guard.is_awake(tree) && !supply.frames.has_detours()
        };
        // A bud's first key, or one that had to pass a loop, may have risen above the others.
        let unchanged = tree.branch().sprout == branch.sprout;
        if unchanged || !tree.is_spent() && tree.is_best(context.bound) {
            self.dive(context, trusting, watch)
        } else {
            Ok(())
        }
    }

    /// Grows a shoot from the cursor's sprout, for as long as its tip holds the least key. Unless
    /// `trusting`, it makes just one bud, which will look for a sharper frame or meet the guard.
    fn dive(&mut self, context: &Context, trusting: bool, watch: &mut Watch) -> Result<(), Stop> {
        let Self { tree, supply, guard } = self;
        let Branch { mut key, mut cost, sprout: mut at, .. } = tree.branch();
        let (view, from) = (&context.view, tree.depth());
        let left_before = |link: Link, left| view.left_before(link.tail, link.edge, left);
        let Some(mut left) = left_before(tree.link(at), context.left(tree)) else {
            supply.learn_limit(context, watch)?;
            tree.set_sprout(at + 1);
            tree.count_growth(1);
            return Ok(());
        };
        tree.set_sprout(at + 1);
        tree.fork(context.bound);
        let deepest = from.saturating_add(if trusting { guard.patience_left(tree).max(1) } else { 1 });
        let mut best_elsewhere = least(tree.best_waiting(), context.bound);
        let mut result = Ok(());
        loop {
            let link = tree.link(at);
            let step = Step { node: link.tail, edge: link.edge };
            (key, cost) = (key + link.delay, cost + link.weight);
            tree.enter(link.tail);
            let mut sprout = if trusting { link.onward } else { NONE };
            if sprout == NONE {
                if trusting && !view.is_source(link.tail) && supply.frames.is_live(link.frame) {
                    match supply.list(tree, context, link.frame, (link.tail, left), watch) {
                        Ok(list) => sprout = list,
                        Err(stop) => result = Err(stop),
                    }
                }
                if sprout == NONE {
                    if link.frame == NONE {
                        guard.excuse_bud();
                    }
                    let offer = if view.is_source(link.tail) { f64::INFINITY } else { key };
                    tree.push(step, Branch::new(key, cost, NONE), offer);
                    break;
                }
                tree.set_onward(at, sprout);
            }
            at = tree.next_usable(sprout);
            let offer = key + tree.link(at).delay;
            let strays = at != sprout && offer == best_elsewhere && tree.link(at).weight == 0.0 && context.guarded;
            if strays {
                tree.mark_strayed();
            }
            let ends = strays || offer > best_elsewhere || tree.depth() >= deepest || tree.link(at).is_end();
            let Some(left_there) = (if ends { None } else { left_before(tree.link(at), left) }) else {
                tree.push(step, Branch::new(key, cost, at), offer);
                break;
            };
            left = left_there;
            // On a two-way road one link always turns back. Passing it without a jump spares a misprediction.
            let next = at + 1 + u32::from(tree.holds(tree.link(at + 1).tail));
            let offer = key + tree.link(next).delay;
            best_elsewhere = least(best_elsewhere, offer);
            tree.push(step, Branch::new(key, cost, next), offer);
            if (tree.depth() - from).is_multiple_of(MAX_SHOOT) {
                tree.seal();
                tree.fork(context.bound);
            }
        }
        tree.seal();
        tree.count_growth(tree.depth() - from);
        result
    }

    /// The path just found, in pieces from the target to the source. The first step has no edge.
    pub fn path(&self) -> impl DoubleEndedIterator<Item = &[Step]> + Clone {
        self.tree.suffix()
    }

    /// The reduced cost of that path, and its number of nodes.
    pub fn cost_and_length(&self) -> (f64, usize) {
        (self.tree.branch().cost, self.tree.depth())
    }

    /// Phase I, for a search that takes over from the walk.
    pub fn frames(&mut self) -> &mut Frames {
        &mut self.supply.frames
    }

    /// Everything but the time of Phase II, which the caller knows.
    pub fn stats(&self) -> Stats {
        Stats {
            tree_nodes: self.tree.grown(),
            settled_nodes: self.supply.frames.settled(),
            guard_checks: self.guard.checks(),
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
