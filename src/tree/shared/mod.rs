//! A short walk for the pairs of a batch that share a source.
//!
//! A dive at delay 0 only follows Phase I's tree, which is the same for all targets. So a *shoot* here is a copy of
//! one way up that tree, cut where it would make a loop, and nothing is sorted twice. This walk has no guard: it
//! gives up on a pair that wastes work, and the guarded walk starts that pair again.
//!
//! A pair's paths, and whether it is given up, do not depend on how far earlier pairs took Phase I.

mod ways;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::time::{Duration, Instant};

use ways::{Side, Ways};

use super::store::Step;
use super::{FoundPath, WalkContext, least};
use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::distances::Dijkstra;
use crate::graph::View;
use crate::paths::Stats;

/// A pair may spend this many steps, and this many more for each node of its paths.
const FREE_STEPS: usize = 4096;
const STEPS_PER_NODE: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SharedOutcome {
    /// [`SharedWalk::path`] is the next path.
    Found,
    Exhausted,
    GivenUp,
}

struct Shoot {
    twigs: Range<usize>,
    /// The twig that it grew from, and that one's shoot.
    fork: Option<(usize, usize)>,
    /// The cost of the path that it would be if no loop cut it.
    key: f64,
}

/// One node of a shoot.
#[derive(Clone, Copy)]
struct Twig {
    joint: u32,
    /// How many of the joint's sides it has passed.
    passed: u32,
    /// The next node towards the target, or else the target.
    behind: u32,
    /// From here to the target.
    cost: f64,
}

#[derive(Default)]
pub struct SharedWalk {
    ways: Ways,
    shoots: Vec<Shoot>,
    /// These three run in step. An offer is the delay of a twig's next side.
    twigs: Vec<Twig>,
    steps: Vec<Step>,
    offers: Vec<f64>,
    /// Shoots by the bits of their least key, each with the twig that offers it. It lacks the newest shoot.
    waiting: BinaryHeap<Reverse<(u64, usize, usize)>>,
    /// The twigs of the path just found, from the source's shoot to the target's.
    pieces: Vec<Range<usize>>,
    mark: u64,
    steps_left: usize,
    settled: usize,
    phase_one: Duration,
}

impl SharedWalk {
    /// Must come whenever the shared search starts again.
    pub fn forget_source(&mut self) {
        self.ways.clear();
    }

    pub fn start(&mut self) {
        self.shoots.clear();
        self.twigs.clear();
        self.steps.clear();
        self.offers.clear();
        self.waiting.clear();
        (self.steps_left, self.settled, self.phase_one) = (FREE_STEPS, 0, Duration::ZERO);
    }

    /// Walks to the next path. The view must have one source and one target. After an error it cannot go on.
    pub fn advance(
        &mut self,
        context: &WalkContext,
        search: &mut Dijkstra,
        watch: &mut Watch,
    ) -> Result<SharedOutcome, Stop> {
        let view = &context.view;
        if self.shoots.is_empty() {
            let target = view.targets()[0].node;
            while !search.is_settled(target) && search.radius() <= context.bound {
                self.settle_more(view, search, context.tuning.stride, watch)?;
            }
            if !search.is_settled(target) || search.tentative(target) > context.bound {
                return Ok(SharedOutcome::Exhausted);
            }
            self.mark += 1;
            if self.grow(view, search, Step { node: target, edge: NONE }, 0.0, search.tentative(target), None) {
                return Ok(SharedOutcome::Found);
            }
        }
        self.queue(self.shoots.len() - 1, context.bound);
        while let Some(Reverse((key, shoot, twig))) = self.waiting.pop() {
            let (key, offer) = (f64::from_bits(key), self.offers[twig]);
            if key > context.bound {
                break;
            }
            let mut work = self.shoots[shoot].twigs.len();
            watch.tick(work)?;
            let side = self.next_side(twig);
            if side.is_end() || side.delay > offer {
                self.lengthen_lists(context, search, shoot, twig, watch)?;
                self.queue(shoot, context.bound);
                continue;
            }
            self.twigs[twig].passed += 1;
            self.next_side(twig);
            self.queue(shoot, context.bound);
            work += self.mark_suffix(shoot, twig, search.settled_estimate(side.tail).order);
            if work > self.steps_left || self.bytes() > context.max_bytes {
                return Ok(SharedOutcome::GivenUp);
            }
            self.steps_left -= work;
            if view.is_open(side.edge) {
                let (step, twigs_before) = (Step { node: side.tail, edge: side.edge }, self.twigs.len());
                if self.grow(view, search, step, self.twigs[twig].cost + side.weight, key, Some((shoot, twig))) {
                    return Ok(SharedOutcome::Found);
                }
                self.steps_left = self.steps_left.saturating_sub(self.twigs.len() - twigs_before);
                self.queue(self.shoots.len() - 1, context.bound);
            }
        }
        Ok(SharedOutcome::Exhausted)
    }

    fn settle_more(&mut self, view: &View, search: &mut Dijkstra, count: usize, watch: &mut Watch) -> Result<(), Stop> {
        let began = Instant::now();
        let result = search.settle_ahead(view, count, watch);
        self.phase_one += began.elapsed();
        result
    }

    /// Adds the shoot that starts with `step` and climbs until a marked joint. Returns whether it is a path.
    fn grow(
        &mut self,
        view: &View,
        search: &Dijkstra,
        mut step: Step,
        mut cost: f64,
        key: f64,
        fork: Option<(usize, usize)>,
    ) -> bool {
        self.settled = self.settled.max(search.settled_estimate(step.node).order as usize + 1);
        let (start, mut at) = (self.twigs.len(), self.ways.joint(&view.for_any_target(), search, step.node));
        let mut behind = fork.map_or(step.node, |(_, twig)| self.steps[twig].node);
        let is_path = loop {
            let joint = &self.ways.joints[at as usize];
            if joint.mark == self.mark {
                break false;
            }
            let mut passed = 0;
            self.offers.push(self.ways.next_side(joint, &mut passed, behind).delay);
            self.twigs.push(Twig { joint: at, passed, behind, cost });
            (step.node, behind) = (joint.node, joint.node);
            self.steps.push(step);
            if joint.parent == NONE {
                break true;
            }
            // With turns, the shared tree may lead through this pair's target.
            if !view.is_open(joint.edge) {
                break false;
            }
            (at, step.edge, cost) = (joint.parent, joint.edge, cost + joint.weight);
        };
        self.shoots.push(Shoot { twigs: start..self.twigs.len(), fork, key });
        if is_path {
            self.trace(self.shoots.len() - 1, self.twigs.len() - 1);
            self.steps_left += STEPS_PER_NODE * self.pieces.iter().map(Range::len).sum::<usize>();
        }
        is_path
    }

    /// Makes `pieces` the suffix from a twig to the target.
    fn trace(&mut self, shoot: usize, twig: usize) {
        let forks = std::iter::successors(Some((shoot, twig)), |&(shoot, _)| self.shoots[shoot].fork);
        self.pieces.clear();
        self.pieces.extend(forks.map(|(shoot, twig)| self.shoots[shoot].twigs.start..twig + 1));
    }

    /// Gives a new mark to those joints from a twig to the target that a climb from this `rank` could meet.
    /// Returns the length of that suffix.
    fn mark_suffix(&mut self, shoot: usize, twig: usize, rank: u32) -> usize {
        self.trace(shoot, twig);
        self.mark += 1;
        for piece in &self.pieces {
            for twig in self.twigs[piece.clone()].iter().rev() {
                let joint = &mut self.ways.joints[twig.joint as usize];
                if joint.rank > rank {
                    break;
                }
                joint.mark = self.mark;
            }
        }
        self.pieces.iter().map(Range::len).sum()
    }

    /// Brings a twig's offer up to date, and returns the side that makes it.
    fn next_side(&mut self, twig: usize) -> Side {
        let Twig { joint, passed, behind, .. } = &mut self.twigs[twig];
        let side = *self.ways.next_side(&self.ways.joints[*joint as usize], passed, *behind);
        self.offers[twig] = side.delay;
        side
    }

    /// Lists anew each joint of a shoot whose twig has come to the end of its list. Phase I goes on first if
    /// `best`, the twig with the least offer, could not learn anything otherwise.
    fn lengthen_lists(
        &mut self,
        context: &WalkContext,
        search: &mut Dijkstra,
        shoot: usize,
        best: usize,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (view, joint) = (&context.view, self.ways.joints[self.twigs[best].joint as usize]);
        let end = self.next_side(best);
        if end.leaves_out_edges() && joint.listed_at as usize == search.num_settled() {
            self.settle_more(view, search, context.tuning.stride + view.into.at(joint.node).len() / 4, watch)?;
        }
        for twig in self.shoots[shoot].twigs.clone() {
            let joint = self.twigs[twig].joint;
            let is_stale = (self.ways.joints[joint as usize].listed_at as usize) < search.num_settled();
            if self.next_side(twig).leaves_out_edges() && (is_stale || twig == best) {
                watch.tick(self.ways.list(&view.for_any_target(), search, joint))?;
                self.next_side(twig);
            }
        }
        Ok(())
    }

    /// Lets a shoot wait with its least offer, unless that is past the bound.
    fn queue(&mut self, shoot: usize, bound: f64) {
        let Shoot { ref twigs, key, .. } = self.shoots[shoot];
        let offers = &self.offers[twigs.clone()];
        let best = offers.iter().copied().fold(f64::INFINITY, least);
        if key + best <= bound
            && let Some(place) = offers.iter().position(|&offer| offer == best)
        {
            self.waiting.push(Reverse(((key + best).to_bits(), shoot, twigs.start + place)));
        }
    }

    /// The path that [`SharedWalk::advance`] has just found.
    pub fn path(&self) -> FoundPath<impl DoubleEndedIterator<Item = &[Step]> + Clone> {
        FoundPath {
            pieces: self.pieces.iter().rev().map(|piece| &self.steps[piece.clone()]),
            reduced_cost: self.twigs[self.twigs.len() - 1].cost,
            num_nodes: self.pieces.iter().map(Range::len).sum(),
        }
    }

    /// Everything but the time of Phase II, which the caller knows.
    pub fn stats(&self) -> Stats {
        let (tree_nodes, phase1_seconds) = (self.twigs.len(), self.phase_one.as_secs_f64());
        Stats { tree_nodes, settled_nodes: self.settled, phase1_seconds, ..Stats::default() }
    }

    /// The memory of one pair.
    fn bytes(&self) -> usize {
        self.twigs.len() * size_of::<(Twig, Step, f64)>() + size_of_val(&self.shoots[..])
    }

    /// Frees what an unusually large job left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        if self.twigs.capacity() * size_of::<(Twig, Step, f64)>() + self.ways.bytes() > keep_bytes {
            *self = Self::default();
        }
    }
}
