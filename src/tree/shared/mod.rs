//! A lighter walk, for the pairs of a batch that share a source.
//!
//! A dive at delay 0 only follows Phase I's shortest-path tree, which is the same for all targets of the source. So
//! that tree and the sorted lists of its other edges are made once, in `source_tree`. Each pair then grows a path tree
//! of its own, in `pair_tree`, where a shoot is a copy of one shortest path, cut where it would make a loop.
//!
//! This walk has no guard. It gives up on a pair that wastes work, and the guarded walk starts that pair again.
//!
//! A pair's paths, and whether it is given up, do not depend on how far earlier pairs took Phase I.
//!
//! The terms are listed at the end of docs/algorithm.md.

mod pair_tree;
mod source_tree;

use std::time::{Duration, Instant};

use pair_tree::{DiveStart, PairAddress, PairOffer, PairTree};
use source_tree::SourceTree;

use super::store::Step;
use super::{FoundPath, WalkContext};
use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::distances::Dijkstra;
use crate::graph::View;
use crate::paths::Stats;

/// The work, in branches made or passed, that a pair may do besides what its paths earn it. A low value hands pairs to
/// the slower guarded walk needlessly, and a high value wastes more on a pair that is caught in a dead end.
const INITIAL_WORK: usize = 4096;
/// Each path that is found earns this much work for each of its nodes. It trades off the same two things.
const WORK_PER_PATH_NODE: usize = 24;
/// Listing a node's sidetracks again means scanning all its edges. To pay for that, Phase I first settles one more node
/// for every so many of those edges.
const ARCS_PER_SETTLED_NODE: usize = 4;

/// How a call of [`SharedWalk::advance`] ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SharedOutcome {
    /// [`SharedWalk::path`] is the next path.
    Found,
    /// No more paths are within the bound.
    Exhausted,
    /// The pair has taken too much work or memory, and needs the guarded walk.
    GivenUp,
}

/// The search for one pair's paths, and what the next pair with the same source can use again.
#[derive(Default)]
pub struct SharedWalk {
    source_tree: SourceTree,
    tree: PairTree,
    /// The work that the pair may still do before it is given up.
    work_left: usize,
    /// How many nodes Phase I must settle to come to all of this pair's branches.
    settled_nodes: usize,
    phase_one_time: Duration,
}

impl SharedWalk {
    /// Call this whenever the shared Phase I starts again.
    pub fn forget_source(&mut self) {
        self.source_tree.clear();
    }

    /// Forgets the last pair.
    pub fn start(&mut self) {
        self.tree.clear();
        self.work_left = INITIAL_WORK;
        self.settled_nodes = 0;
        self.phase_one_time = Duration::ZERO;
    }

    /// Walks to the next path, with `search` as Phase I. The view must have one source and one target. After an error,
    /// the walk cannot go on.
    pub fn advance(
        &mut self,
        context: &WalkContext,
        search: &mut Dijkstra,
        watch: &mut Watch,
    ) -> Result<SharedOutcome, Stop> {
        if !self.tree.has_root() {
            let Some(root) = self.find_root(context, search, watch)? else { return Ok(SharedOutcome::Exhausted) };
            if self.dive(&context.view, root) {
                return Ok(SharedOutcome::Found);
            }
        }
        // A shoot that ends in a path is queued only now, since the caller may want no more paths.
        self.tree.enqueue_newest(context.bound);

        while let Some(offer) = self.tree.pop_best()
            && offer.key.value() <= context.bound
        {
            if let Some(outcome) = self.take_offer(offer, context, search, watch)? {
                return Ok(outcome);
            }
        }
        Ok(SharedOutcome::Exhausted)
    }

    /// Runs Phase I as far as the target, and returns the start of the first dive. Returns `None` if the target is not
    /// within the bound.
    fn find_root(
        &mut self,
        context: &WalkContext,
        search: &mut Dijkstra,
        watch: &mut Watch,
    ) -> Result<Option<DiveStart>, Stop> {
        let view = &context.view;
        let target = view.targets()[0].node;
        while !search.is_settled(target) && search.radius() <= context.bound {
            self.extend_phase_one(view, search, context.tuning.stride, watch)?;
        }
        let distance = search.tentative(target);
        if !search.is_settled(target) || distance > context.bound {
            return Ok(None);
        }
        let tree_index = self.find_in_source_tree(view, search, target);
        Ok(Some(DiveStart { parent: None, tree_index, edge: NONE, key: distance, cost: 0.0 }))
    }

    /// One iteration: the branch with the least offer grows its sprout, or corrects its offer. Returns an outcome if
    /// that ends the call of [`SharedWalk::advance`].
    fn take_offer(
        &mut self,
        offer: PairOffer,
        context: &WalkContext,
        search: &mut Dijkstra,
        watch: &mut Watch,
    ) -> Result<Option<SharedOutcome>, Stop> {
        let view = &context.view;
        let PairAddress { shoot, branch } = offer.address;
        let shoot_len = self.tree.branches_of(shoot).len();
        watch.tick(shoot_len)?;

        // The offer may have been only the bound at the end of a list. The list may also have grown since.
        let offered_delay = self.tree.sprout_delay(branch);
        let sprout = self.tree.update_sprout(&self.source_tree, branch);
        if sprout.is_end() || sprout.delay > offered_delay {
            self.lengthen_lists(offer.address, context, search, watch)?;
            self.tree.enqueue(shoot, context.bound);
            return Ok(None);
        }

        // The parent moves on to its next sprout, and its suffix is flagged for the loop test.
        self.tree.pass_sprout(&self.source_tree, branch);
        self.tree.enqueue(shoot, context.bound);
        let tail_order = search.settled_estimate(sprout.tail).order;
        self.tree.flag_suffix(&mut self.source_tree, offer.address, tail_order);

        let work = shoot_len + self.tree.suffix_len();
        if work > self.work_left || self.tree.bytes() > context.max_bytes {
            return Ok(Some(SharedOutcome::GivenUp));
        }
        self.work_left -= work;

        // The lists serve every target, so they have edges that this pair has closed.
        if !view.is_open(sprout.edge) {
            return Ok(None);
        }
        let child = DiveStart {
            parent: Some(offer.address),
            tree_index: self.find_in_source_tree(view, search, sprout.tail),
            edge: sprout.edge,
            key: offer.key.value(),
            cost: self.tree.branch(branch).cost + sprout.weight,
        };
        let branches_before = self.tree.num_branches();
        if self.dive(view, child) {
            return Ok(Some(SharedOutcome::Found));
        }
        self.work_left = self.work_left.saturating_sub(self.tree.num_branches() - branches_before);
        self.tree.enqueue_newest(context.bound);
        Ok(None)
    }

    /// The index in the source's tree of a node where a dive is about to start.
    fn find_in_source_tree(&mut self, view: &View, search: &Dijkstra, node: u32) -> u32 {
        let order = search.settled_estimate(node).order as usize;
        self.settled_nodes = self.settled_nodes.max(order + 1);
        self.source_tree.find_or_add(&view.for_any_target(), search, node)
    }

    /// Grows a shoot, and returns whether it ends in a path. A path earns the pair more work.
    fn dive(&mut self, view: &View, start: DiveStart) -> bool {
        let is_path = self.tree.dive(&self.source_tree, view, start);
        if is_path {
            self.work_left += WORK_PER_PATH_NODE * self.tree.suffix_len();
        }
        is_path
    }

    /// Gives a new list to each branch in the shoot of `best` that has come to the end of one with edges left out.
    /// `best` made the least offer. If a new list could tell it nothing more, Phase I goes on first.
    fn lengthen_lists(
        &mut self,
        best: PairAddress,
        context: &WalkContext,
        search: &mut Dijkstra,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let view = &context.view;
        let best_node = self.source_tree.nodes[self.tree.branch(best.branch).tree_index as usize];
        let best_sprout = self.tree.update_sprout(&self.source_tree, best.branch);
        if best_sprout.leaves_out_edges() && !best_node.has_stale_list(search) {
            let nodes_for_list = view.into.at(best_node.node).len() / ARCS_PER_SETTLED_NODE;
            self.extend_phase_one(view, search, context.tuning.stride + nodes_for_list, watch)?;
        }

        for branch in self.tree.branches_of(best.shoot) {
            let tree_index = self.tree.branch(branch).tree_index;
            let is_stale = self.source_tree.nodes[tree_index as usize].has_stale_list(search);
            let sprout = self.tree.update_sprout(&self.source_tree, branch);
            if sprout.leaves_out_edges() && (is_stale || branch == best.branch) {
                let arcs_scanned = self.source_tree.list_sidetracks(&view.for_any_target(), search, tree_index);
                watch.tick(arcs_scanned)?;
                self.tree.update_sprout(&self.source_tree, branch);
            }
        }
        Ok(())
    }

    /// Makes Phase I settle at least `min_nodes` more nodes, and times that.
    fn extend_phase_one(
        &mut self,
        view: &View,
        search: &mut Dijkstra,
        min_nodes: usize,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let began = Instant::now();
        let result = search.settle_ahead(view, min_nodes, watch);
        self.phase_one_time += began.elapsed();
        result
    }

    /// The path that [`SharedWalk::advance`] has just found.
    pub fn path(&self) -> FoundPath<impl DoubleEndedIterator<Item = &[Step]> + Clone> {
        self.tree.path()
    }

    /// The pair's counters. The caller fills in the time of Phase II.
    pub fn stats(&self) -> Stats {
        Stats {
            tree_nodes: self.tree.num_branches(),
            settled_nodes: self.settled_nodes,
            phase1_seconds: self.phase_one_time.as_secs_f64(),
            ..Stats::default()
        }
    }

    /// Frees what an unusually large job left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        if self.tree.reserved_bytes() + self.source_tree.bytes() > keep_bytes {
            *self = Self::default();
        }
    }
}
