//! The plateau method, a heuristic: each route is a shortest path to some node, and a shortest path on from there.
//!
//! One tree of shortest paths grows from the source, and one from the target. A *plateau* is a longest chain of edges
//! that lie in both, and may be one node. Each plateau gives a route, which is also known as a via-node route. One with
//! a long plateau makes no needless detour, so it looks natural to a traveller.
//!
//! The routes come in *passes*. Alternatives and choice sets take them `by_score`, which favours long plateaus. The
//! fast effort takes them `by_cost` alone, and so do alternatives once the others have run out.
//!
//! The terms are listed at the end of docs/algorithm.md.

mod by_cost;
mod by_score;
mod halves;
mod scan;
mod target_trees;
mod tree;

pub use target_trees::{TargetSearch, TreeSlot};

use by_cost::ByCost;
use by_score::ByScore;
use halves::Halves;
use scan::PlateauScan;
use target_trees::TargetTrees;
use tree::{ParentCache, ShortestPathTree};

use super::limits::RankRules;
use super::route::Route;
use crate::base::rounding::SLACK;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Exact, Frames};
use crate::options::Method;

/// Plateaus are scored only if their routes cost at most this many times the best. Both trees must grow that far.
const MAX_PLATEAU_STRETCH: f64 = 1.5;
/// A trip of fewer edges meets too few of a hierarchy's high nodes for those to stand for its plateaus.
const MIN_EDGES_FOR_HIGH_NODES: usize = 64;

pub enum NextRoute {
    Route(Route),
    NoMore,
    /// To go on would likely mean searching the whole graph in vain.
    GivenUp,
}

/// Where the routes come from. Each pass is used up before the next begins.
#[derive(Clone, Copy, PartialEq)]
enum PlateauPass {
    /// By score, the plateaus through the nodes that a hierarchy's upward searches reach.
    HighNodes,
    /// By score, all plateaus.
    AllNodes,
    ByCost,
}

/// What came of asking the current pass for a route.
enum PassOutcome {
    Answered(NextRoute),
    /// The next pass should begin, if there is one.
    UsedUp,
    /// A hierarchy could not tell a path, so the passes must begin again with a plain search.
    HierarchyFailed,
}

#[derive(Default)]
pub struct PlateauSearch {
    /// The parents in Phase I's tree. Like Phase I itself, they serve the pairs of a batch in turn.
    source_parents: ParentCache,
    target_trees: TargetTrees,
    /// It is `None` before the first pass.
    pass: Option<PlateauPass>,
    scan: PlateauScan,
    by_score: ByScore,
    by_cost: ByCost,
    halves: Halves,
    /// How many partial paths the query's earlier passes made.
    num_earlier_paths: usize,
}

impl PlateauSearch {
    /// Begins a query.
    pub fn reset(&mut self) {
        self.pass = None;
        self.num_earlier_paths = 0;
    }

    /// Ends the current pass, so that the next call begins with the first one.
    pub fn restart(&mut self) {
        self.num_earlier_paths = self.num_partial_paths();
        self.pass = None;
    }

    /// Must be called whenever Phase I starts anew.
    pub fn forget_phase_one(&mut self) {
        self.source_parents.forget();
    }

    /// The next route that keeps to the rules. After a stop it can go on.
    pub fn next(&mut self, rules: RankRules, frames: &mut Frames, watch: &mut Watch) -> Result<NextRoute, Stop> {
        self.halves.forget_usages(rules.chosen);
        loop {
            match self.ask_pass(rules, frames, watch)? {
                PassOutcome::Answered(next) => return Ok(next),
                PassOutcome::UsedUp => {
                    let Some(pass) = self.next_pass(rules, frames) else { return Ok(NextRoute::NoMore) };
                    self.start_pass(pass, rules, frames, watch)?;
                }
                PassOutcome::HierarchyFailed => {
                    frames.leave_hierarchy(&rules.limits.view);
                    self.restart();
                }
            }
        }
    }

    fn ask_pass(&mut self, rules: RankRules, frames: &mut Frames, watch: &mut Watch) -> Result<PassOutcome, Stop> {
        let view = &rules.limits.view;
        let mut source_tree = ShortestPathTree::new(view, frames.exact(view), &mut self.source_parents);
        match self.pass {
            None => {}
            Some(PlateauPass::ByCost) => {
                if let Some(next) = self.by_cost.next(rules, &mut source_tree, &mut self.halves, watch)? {
                    return Ok(PassOutcome::Answered(next));
                }
            }
            Some(pass) => {
                let mut target_tree = match pass {
                    PlateauPass::HighNodes => self.target_trees.looked_up_tree(rules.limits),
                    _ => self.target_trees.searched_tree(rules.limits),
                };
                let route = self.by_score.next(rules, &mut source_tree, &mut target_tree, &mut self.halves, watch)?;
                if let Some(route) = route {
                    return Ok(PassOutcome::Answered(NextRoute::Route(route)));
                }
                if target_tree.has_failed() {
                    return Ok(PassOutcome::HierarchyFailed);
                }
            }
        }
        Ok(if source_tree.has_failed() { PassOutcome::HierarchyFailed } else { PassOutcome::UsedUp })
    }

    /// The pass that follows the current one, if any does.
    fn next_pass(&self, rules: RankRules, frames: &mut Frames) -> Option<PlateauPass> {
        let method = rules.limits.method;
        if matches!(method, Method::Cheapest(_)) {
            return Some(PlateauPass::ByCost);
        }
        match self.pass {
            None if suits_high_nodes(rules, frames) => Some(PlateauPass::HighNodes),
            None | Some(PlateauPass::HighNodes) => Some(PlateauPass::AllNodes),
            Some(PlateauPass::AllNodes) if method == Method::Alternatives => Some(PlateauPass::ByCost),
            Some(PlateauPass::AllNodes | PlateauPass::ByCost) => None,
        }
    }

    fn start_pass(
        &mut self,
        pass: PlateauPass,
        rules: RankRules,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let view = &rules.limits.view;
        if pass == PlateauPass::ByCost {
            self.by_cost.start(view);
        } else {
            self.score_plateaus(pass, rules, frames, watch)?;
        }
        self.restart();
        self.pass = Some(pass);
        self.halves.reset(view, rules.chosen);
        Ok(())
    }

    /// Grows both trees, finds the plateaus of this pass, and queues them by score.
    fn score_plateaus(
        &mut self,
        pass: PlateauPass,
        rules: RankRules,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let limits = rules.limits;
        let view = &limits.view;
        let max_cost = (rules.chosen.best_cost() * MAX_PLATEAU_STRETCH * (1.0 + SLACK)).min(limits.cutoff());
        let mut source_tree = ShortestPathTree::new(view, frames.exact(view), &mut self.source_parents);
        let mut plateaus = self.by_score.take_room();
        if let (PlateauPass::HighNodes, Exact::Index(forward)) = (pass, &source_tree.distances) {
            self.target_trees.look_up(limits, forward, watch)?;
            let mut target_tree = self.target_trees.looked_up_tree(limits);
            scan::through_high_nodes(view, &mut source_tree, &mut target_tree, max_cost, &mut plateaus, watch)?;
        } else {
            // The trees go a little further, so that rounding loses no node of a route at the limit.
            let radius = max_cost * (1.0 + SLACK);
            source_tree.grow(radius, watch)?;
            let target_nodes = self.target_trees.search(limits, &mut source_tree, radius, watch)?;
            self.scan.through_all_nodes(view, &mut source_tree, target_nodes, max_cost, &mut plateaus, watch)?;
        }
        self.by_score.start(plateaus);
        Ok(())
    }

    /// A lower bound on the cost of any allowed route that the pass by cost has gone past and not returned.
    pub fn least_left_out(&self) -> f64 {
        self.by_cost.least_left_out
    }

    /// How many partial paths this query has made.
    pub fn num_partial_paths(&self) -> usize {
        let in_this_pass = if self.pass.is_some() { self.halves.len() } else { 0 };
        self.num_earlier_paths + in_this_pass
    }

    /// Frees the trees that a batch kept, and what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        self.target_trees.release();
        if self.halves.reserved_bytes() + self.by_score.reserved_bytes() > keep_bytes {
            self.halves = Halves::default();
            self.by_score = ByScore::default();
            self.by_cost = ByCost::default();
        }
    }
}

/// Whether the trip is long, and its distances come from a hierarchy that can give those to the target too.
fn suits_high_nodes(rules: RankRules, frames: &mut Frames) -> bool {
    let Exact::Index(lookup) = frames.exact(&rules.limits.view) else { return false };
    lookup.can_be_reversed() && rules.chosen.best().edges.len() >= MIN_EDGES_FOR_HIGH_NODES
}
