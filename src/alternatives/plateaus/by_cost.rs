//! Takes plateau routes in order of cost alone.
//!
//! A *candidate* is a partial path from the target. Its route follows the source's tree as far as the candidate's node.
//! The candidates grow by an A* search on Phase I's distances, so they cover only the nodes that a route of the next
//! cost could use. Where a path to the target is over an allowance, a dearer one may take its place.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::halves::{HalfPair, Halves};
use super::tree::ShortestPathTree;
use super::{MAX_PLATEAU_STRETCH, NextRoute};
use crate::NONE;
use crate::alternatives::limits::{RankRules, RouteLimits};
use crate::alternatives::partial_paths::MAX_PARTIAL_PATHS;
use crate::alternatives::route::Route;
use crate::base::rounding::NOISE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};
use crate::graph::{UNLIMITED, View};

/// It gives up after this many candidates in a row beyond `MAX_PLATEAU_STRETCH` have given no route. The source's tree
/// is then likely to be over an allowance everywhere.
const MAX_DEAR_CANDIDATES: usize = 8192;
/// The fewest nodes that Phase I settles when a candidate waits for it. With more, candidates wait less often, but
/// Phase I may go further than is needed.
const MIN_EXTENSION: usize = 32;
/// The work of a candidate, and of each step that its halves count, is this many steps and one for each allowance.
const STEPS_PER_CANDIDATE: usize = 4;

#[derive(Default)]
pub struct ByCost {
    /// The candidates, by a lower bound on their route's cost. An item's `tag` is the partial path from the target.
    queue: Buckets,
    num_dear_candidates: usize,
    /// A lower bound on the cost of any allowed route that it has gone past and not returned.
    pub least_left_out: f64,
}

impl ByCost {
    pub fn start(&mut self, view: &View) {
        self.queue.drain(|_| {});
        for (root, target) in view.targets().iter().enumerate() {
            self.queue.push(Item::new(0.0, target.node, root as u32));
        }
        self.num_dear_candidates = 0;
        self.least_left_out = f64::INFINITY;
    }

    /// The next route that keeps to the rules. It is `None` if the source's tree has failed. After a stop it can go on.
    pub fn next(
        &mut self,
        rules: RankRules,
        source_tree: &mut ShortestPathTree,
        halves: &mut Halves,
        watch: &mut Watch,
    ) -> Result<Option<NextRoute>, Stop> {
        let steps_per_candidate = STEPS_PER_CANDIDATE + rules.chosen.allowances().len();
        while self.num_dear_candidates < MAX_DEAR_CANDIDATES {
            watch.tick((1 + halves.take_steps()) * steps_per_candidate)?;
            let bytes = halves.bytes() + halves.len() * size_of::<Item>();
            if bytes > rules.limits.max_bytes || halves.len() > MAX_PARTIAL_PATHS {
                return Err(Stop::Memory);
            }
            let Some(candidate) = self.queue.pop() else { return Ok(Some(NextRoute::NoMore)) };
            if !self.is_ready(rules, source_tree, halves, candidate, watch)? {
                continue;
            }
            let Some(first) = halves.from_source.trace(source_tree, candidate.node) else { return Ok(None) };
            let pair = HalfPair { first, second: candidate.tag };
            if let Some(route) = self.settle(rules, source_tree, halves, pair, candidate.distance()) {
                self.num_dear_candidates = 0;
                return Ok(Some(NextRoute::Route(route)));
            }
        }
        self.least_left_out = 0.0;
        Ok(Some(NextRoute::GivenUp))
    }

    /// Whether the candidate is within the allowances, and its key is the true cost of its route.
    ///
    /// A key may rest on a mere bound from Phase I. The candidate is then queued again, and Phase I goes on if it must.
    #[inline]
    fn is_ready(
        &mut self,
        rules: RankRules,
        source_tree: &mut ShortestPathTree,
        halves: &mut Halves,
        candidate: Item,
        watch: &mut Watch,
    ) -> Result<bool, Stop> {
        let RankRules { limits, chosen, .. } = rules;
        let partials = &mut halves.from_target.partials;
        let from_source = source_tree.distances.bounds().estimate(candidate.node, UNLIMITED);
        let bound = partials.get(candidate.tag).cost + from_source.distance;
        let has_risen = bound > candidate.distance() * (1.0 + NOISE * f64::EPSILON);
        if has_risen {
            if bound <= limits.cutoff() {
                self.queue.push(Item::new(bound, candidate.node, candidate.tag));
            }
            return Ok(false);
        }
        if !chosen.allows(partials.usage(candidate.tag, limits.view.graph, chosen)) {
            return Ok(false);
        }
        if !from_source.is_exact() {
            self.queue.push(candidate);
            source_tree.distances.bounds().extend(&limits.view, MIN_EXTENSION, watch)?;
            return Ok(false);
        }
        Ok(true)
    }

    /// Queues the candidates that branch off this one, and returns its route if that keeps to the rules.
    #[inline]
    fn settle(
        &mut self,
        rules: RankRules,
        source_tree: &mut ShortestPathTree,
        halves: &mut Halves,
        pair: HalfPair,
        key: f64,
    ) -> Option<Route> {
        let is_allowed = halves.are_allowed(rules.limits.view.graph, rules.chosen, pair);
        let route = if is_allowed && key >= rules.min_cost() { halves.join(rules.limits, pair) } else { None };
        self.follow_plateau(rules, source_tree, halves, pair, key);
        if key > MAX_PLATEAU_STRETCH * rules.chosen.best_cost() {
            self.num_dear_candidates += 1;
        }
        if let Some(route) = route
            && rules.is_in_cost_range(&route)
        {
            return Some(route);
        }
        if is_allowed && rules.is_too_late(key) {
            self.least_left_out = self.least_left_out.min(key);
        }
        None
    }

    /// Grows the second half backwards along the first, and queues the other edges into each node on the way.
    ///
    /// These nodes are the route's plateau, so they give no new route themselves. The plateau ends where the second
    /// half is over an allowance, or at a node that another allowed path from the target has passed already.
    fn follow_plateau(
        &mut self,
        rules: RankRules,
        source_tree: &mut ShortestPathTree,
        halves: &mut Halves,
        mut pair: HalfPair,
        key: f64,
    ) {
        let RankRules { limits, chosen, .. } = rules;
        let graph = limits.view.graph;
        loop {
            let first = halves.from_source.partials.get(pair.first);
            let second = halves.from_target.partials.get(pair.second);
            // No route passes through a source. One that is also a target may still end a route from another.
            if first.is_root() && !second.is_root() {
                return;
            }

            let from_target = &mut halves.from_target;
            let rival = from_target.path_of_node[second.node as usize];
            let has_rival = rival != NONE && rival != pair.second;
            if has_rival && chosen.allows(from_target.partials.usage(rival, graph, chosen)) {
                self.least_left_out = self.least_left_out.min(key);
                return;
            }
            from_target.path_of_node[second.node as usize] = pair.second;

            let Some(longer) = self.branch(limits, source_tree, halves, pair.second, first.edge, key) else { return };
            let may_be_over = chosen.draws_on_allowance(first.edge);
            if may_be_over && !chosen.allows(halves.from_target.partials.usage(longer, graph, chosen)) {
                return;
            }
            pair = HalfPair { first: first.parent, second: longer };
        }
    }

    /// Extends a path from the target by each edge into its node. The path by `tree_edge`, which is in the source's
    /// tree, is returned. The others are queued as candidates, at `min_key` or more.
    #[inline]
    fn branch(
        &mut self,
        limits: &RouteLimits,
        source_tree: &mut ShortestPathTree,
        halves: &mut Halves,
        partial: u32,
        tree_edge: u32,
        min_key: f64,
    ) -> Option<u32> {
        let view = &limits.view;
        let cutoff = limits.cutoff();
        let partials = &mut halves.from_target.partials;
        let path = partials.get(partial);
        let next_node = if path.is_root() { NONE } else { partials.get(path.parent).node };
        let arcs = view.into.at(path.node);
        halves.steps += arcs.len();

        let mut along_tree = None;
        for arc in arcs {
            let tail = arc.node;
            let may_come_from = (view.can_leave(tail) && !view.is_target(tail)) || view.is_source(tail);
            if tail == next_node || !may_come_from || !view.is_open(arc.edge) {
                continue;
            }
            let cost = path.cost + arc.weight;
            if arc.edge == tree_edge {
                along_tree = Some(partials.add(partial, arc.edge, tail, cost));
                continue;
            }
            // A route by way of a dead end would pass this node twice.
            let is_dead_end = matches!(view.into.at(tail), [only] if only.node == path.node) && !view.is_source(tail);
            if is_dead_end {
                continue;
            }
            let key = cost + source_tree.distances.bounds().estimate(tail, UNLIMITED).distance;
            if key <= cutoff {
                let candidate = partials.add(partial, arc.edge, tail, cost);
                self.queue.push(Item::new(key.max(min_key), tail, candidate));
            }
        }
        along_tree
    }
}
