//! The heuristic search: a shortest path to some place, and a shortest path on from there.
//!
//! One tree grows from the source and one from the target. A *plateau* is a longest chain of edges that lie in both,
//! and may be one node. Each gives a route. Natural routes are those with long plateaus, which `scan` finds in two
//! finished trees. The fast effort takes routes `by_cost` alone, and so do alternatives once the others have run out.

mod by_cost;
mod halves;
mod scan;
mod target_trees;
mod tree;

use std::collections::BinaryHeap;

pub use target_trees::{TargetSearch, TreeSlot};

use by_cost::ByCost;
use halves::Halves;
use scan::{Plateau, Scan};
use target_trees::TargetTrees;
use tree::{Parents, ShortestPathTree};

use super::chosen::ChosenRoutes;
use super::limits::{RankRules, RouteLimits};
use super::route::Route;
use crate::base::rounding::SLACK;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Exact, Frames};
use crate::options::Method;

/// Long plateaus are sought within this stretch.
const NATURAL_STRETCH: f64 = 1.5;
/// A trip of fewer edges meets too few of a hierarchy's high nodes for those to stand for its plateaus.
const MIN_EDGES_FOR_INDEX: usize = 64;
/// A pass ends once its loops have this many nodes for each one traced, since they could take quadratic time.
const LOOPS_PER_NODE: usize = 64;

pub enum NextRoute {
    Route(Route),
    NoMore,
    /// To go on would likely mean searching the whole graph in vain.
    GivenUp,
}

/// Each is used up before the next begins.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// The plateaus through the nodes that a hierarchy's upward searches reach.
    HighNodes,
    AllNodes,
    ByCost,
}

#[derive(Default)]
pub struct PlateauSearch {
    /// Like Phase I, they serve the pairs of a batch in turn.
    source_parents: Parents,
    target_trees: TargetTrees,
    pass: Option<Pass>,
    scan: Scan,
    plateaus: BinaryHeap<Plateau>,
    by_cost: ByCost,
    halves: Halves,
    grown: usize,
}

impl PlateauSearch {
    pub fn reset(&mut self) {
        (self.pass, self.grown) = (None, 0);
    }

    /// Makes the next call begin with the first pass.
    pub fn restart(&mut self) {
        (self.grown, self.pass) = (self.num_partial_paths(), None);
    }

    /// Must be called whenever Phase I starts anew.
    pub fn forget_phase_one(&mut self) {
        self.source_parents.forget();
    }

    /// The next route within the allowances that costs as much as `last_fixed` or more. After a stop it can go on.
    pub fn next(&mut self, rules: RankRules, frames: &mut Frames, watch: &mut Watch) -> Result<NextRoute, Stop> {
        let RankRules { limits, chosen, .. } = rules;
        let view = &limits.view;
        self.halves.forget_usages(chosen);
        loop {
            let mut tree = ShortestPathTree::new(view, frames.exact(view), &mut self.source_parents);
            let (halves, mut is_lost) = (&mut self.halves, false);
            if self.pass == Some(Pass::ByCost) {
                if let Some(next) = self.by_cost.next(rules, &mut tree, halves, watch)? {
                    return Ok(next);
                }
            } else if let Some(pass) = self.pass {
                let mut other = self.target_trees.tree(limits, pass == Pass::HighNodes);
                while let Some(&Plateau { start, .. }) =
                    self.plateaus.peek().filter(|_| !tree.is_lost() && !other.is_lost())
                {
                    watch.tick(4 + chosen.allowances().len() + std::mem::take(&mut halves.work))?;
                    if halves.bytes() + size_of_val(self.plateaus.as_slice()) > limits.max_bytes {
                        return Err(Stop::Memory);
                    }
                    self.plateaus.pop();
                    if halves.looped > LOOPS_PER_NODE * (halves.len() + 1024) {
                        self.plateaus.clear();
                    }
                    if let (Some(head), Some(tail)) =
                        (halves.heads.trace(&mut tree, start), halves.tails.trace(&mut other, start))
                        && halves.are_allowed(view.graph, chosen, [head, tail])
                        && let Some(route) = halves.join(limits, [head, tail])
                        && rules.is_in_cost_range(&route)
                    {
                        return Ok(NextRoute::Route(route));
                    }
                }
                is_lost = other.is_lost();
            }
            if is_lost || tree.is_lost() {
                frames.leave_hierarchy(view);
                self.restart();
            } else if !self.start_pass(limits, chosen, frames, watch)? {
                return Ok(NextRoute::NoMore);
            }
        }
    }

    /// Says whether there was another.
    fn start_pass(
        &mut self,
        limits: &RouteLimits,
        chosen: &ChosenRoutes,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<bool, Stop> {
        let view = &limits.view;
        let from_source = &mut ShortestPathTree::new(view, frames.exact(view), &mut self.source_parents);
        let suits_index = matches!(&from_source.distances, Exact::Index(lookup) if lookup.can_be_reversed())
            && chosen.ranked()[0].route.edges.len() >= MIN_EDGES_FOR_INDEX;
        let pass = match (self.pass, limits.method) {
            (_, Method::Cheapest(_)) | (Some(Pass::AllNodes), Method::Alternatives) => Pass::ByCost,
            (None, _) if suits_index => Pass::HighNodes,
            (None | Some(Pass::HighNodes), _) => Pass::AllNodes,
            _ => return Ok(false),
        };
        if pass == Pass::ByCost {
            self.by_cost.start(view);
        } else {
            let high = (chosen.best_cost() * NATURAL_STRETCH * (1.0 + SLACK)).min(limits.cutoff());
            let (bound, mut found) = (high * (1.0 + SLACK), std::mem::take(&mut self.plateaus).into_vec());
            found.clear();
            if let (Pass::HighNodes, Exact::Index(forward)) = (pass, &from_source.distances) {
                self.target_trees.look_up(limits, forward, watch)?;
                scan::follow(view, [from_source, &mut self.target_trees.tree(limits, true)], high, &mut found, watch)?;
            } else {
                from_source.grow(bound, watch)?;
                let branches = self.target_trees.search(limits, from_source, bound, watch)?;
                self.scan.sweep(view, from_source, branches, high, &mut found, watch)?;
            }
            self.plateaus = found.into();
        }
        self.restart();
        self.pass = Some(pass);
        self.halves.reset(view, chosen);
        Ok(true)
    }

    /// Of the routes that it has passed by cost, no allowed one that it has not returned costs less.
    pub fn least_left_out(&self) -> f64 {
        self.by_cost.left_out
    }

    /// Partial paths made so far.
    pub fn num_partial_paths(&self) -> usize {
        self.grown + self.pass.map_or(0, |_| self.halves.len())
    }

    /// Frees the trees that a batch kept, and what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        self.target_trees.release();
        if self.halves.reserved_bytes() + self.plateaus.capacity() * size_of::<Plateau>() > keep_bytes {
            (self.halves, self.plateaus, self.by_cost) = Default::default();
        }
    }
}
