//! The subproblem of the Lagrangian relaxation: a tree of cheapest paths to the target, under one set of prices.
//!
//! A path's *priced cost* is its cost, plus the price of all that it draws on the allowances. An allowed path pays no
//! more for that than the allowances are *worth* at those prices. So its priced cost less that worth, which is its
//! *Lagrangian cost*, is a lower bound on its cost.
//!
//! The tree grows backwards from the target by an A* search, which Phase I's distances from the source guide. It can
//! pause and go on, so it covers only the nodes that are asked about.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::local_ids::{LocalIds, PerLocalId};
use super::problem::RankProblem;
use crate::NONE;
use crate::alternatives::edge_groups::{EdgeTerms, GroupRate};
use crate::alternatives::partial_paths::{PartialPath, PartialPaths};
use crate::alternatives::route::Route;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};

/// One extension takes this many entries from the queue, and one more for each so many nodes settled. Larger
/// extensions put labels off less often, but may settle nodes that no label comes to.
const MIN_EXTENSION: usize = 8;
const SETTLED_PER_EXTRA_ENTRY: usize = 32;

/// What the search knows of one node.
#[derive(Clone, Copy)]
struct PricedNode {
    /// The least priced cost to the target that has been found.
    priced_cost: f64,
    /// The partial path that has this cost. It is `NONE` until the node is settled.
    partial: u32,
}

impl Default for PricedNode {
    fn default() -> Self {
        Self { priced_cost: f64::INFINITY, partial: NONE }
    }
}

#[derive(Default)]
pub struct PricedTree {
    /// Paths from the targets, with their true costs.
    pub partials: PartialPaths,
    prices: Vec<f64>,
    rates: Vec<GroupRate>,
    /// The sum of each allowance times its price.
    worth: f64,
    nodes: PerLocalId<PricedNode>,
    /// An item's `node` is a local id, and its `tag` is the partial path to that node.
    queue: Buckets,
    /// No route through an unsettled node has a lower priced cost than this.
    horizon: f64,
    num_settled: usize,
    /// The partial path of the first source that was settled.
    path_to_source: Option<u32>,
    bound: f64,
}

impl PricedTree {
    /// Searches until it comes to a source, and returns the route of least priced cost. That route need not be allowed.
    ///
    /// Returns `None` as soon as the bound exceeds `cutoff`.
    pub fn run(
        &mut self,
        problem: &mut RankProblem,
        prices: &[f64],
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<Option<Route>, Stop> {
        self.start(problem, prices);
        while self.path_to_source.is_none() && self.horizon - self.worth <= cutoff {
            self.settle_next(problem, watch)?;
        }
        self.bound = self.horizon - self.worth;
        Ok(self.path_to_source.map(|partial| self.partials.route_from(partial)))
    }

    /// Takes new prices, forgets the last search, and queues the targets.
    fn start(&mut self, problem: &mut RankProblem, prices: &[f64]) {
        let chosen = problem.chosen;
        prices.clone_into(&mut self.prices);
        chosen.write_rates(prices, &mut self.rates);
        // The worth is taken a little too high, so that the rounding of priced sums cannot make a bound untrue.
        self.worth = dot_product(prices, chosen.allowances()) * (1.0 + chosen.max_rounding());

        let targets = problem.view.targets();
        self.partials.reset(targets, chosen);
        self.nodes.clear();
        self.queue.drain(|_| {});
        self.horizon = 0.0;
        self.num_settled = 0;
        self.path_to_source = None;
        for (root, target) in targets.iter().enumerate() {
            let id = problem.local_id(target.node);
            self.nodes.get_mut(id).priced_cost = 0.0;
            let key = problem.ids.least_distance(id);
            if key < f64::INFINITY {
                self.queue.push(Item::new(key, id as u32, root as u32));
            }
        }
    }

    /// Goes on by a fixed share of the work so far.
    pub fn extend(&mut self, problem: &mut RankProblem, watch: &mut Watch) -> Result<(), Stop> {
        let num_entries = MIN_EXTENSION + self.num_settled / SETTLED_PER_EXTRA_ENTRY;
        for _ in 0..num_entries {
            self.settle_next(problem, watch)?;
        }
        Ok(())
    }

    /// Goes on until it has settled every node that an allowed route of cost `cutoff` can use.
    pub fn extend_to(&mut self, problem: &mut RankProblem, cutoff: f64, watch: &mut Watch) -> Result<(), Stop> {
        while self.horizon - self.worth <= cutoff {
            self.settle_next(problem, watch)?;
        }
        Ok(())
    }

    /// Takes one entry from the queue, and settles its node unless that has been done.
    #[inline]
    fn settle_next(&mut self, problem: &mut RankProblem, watch: &mut Watch) -> Result<(), Stop> {
        if problem.is_proven_infeasible(self.num_settled, watch)? {
            self.queue.drain(|_| {});
        }
        let Some(item) = self.queue.pop() else {
            self.horizon = f64::INFINITY;
            return Ok(());
        };
        self.horizon = item.distance();
        let node = self.nodes.get_mut(item.node as usize);
        if node.partial != NONE {
            return Ok(());
        }
        // Of a node's entries, the first to come has a path that is as cheap as any, up to rounding.
        node.partial = item.tag;
        let settled = *node;
        self.num_settled += 1;

        let path = self.partials.get(settled.partial);
        if problem.view.is_source(path.node) {
            self.path_to_source.get_or_insert(settled.partial);
            // No route passes through a source. One that is also a target may still end a route from another.
            if !path.is_root() {
                return Ok(());
            }
        }
        let num_arcs = self.relax_incoming(problem, settled, path);
        watch.tick(1 + num_arcs)
    }

    /// Relaxes the arcs into a node that has just been settled with `path`. Returns how many arcs it has.
    #[inline]
    fn relax_incoming(&mut self, problem: &mut RankProblem, settled: PricedNode, path: PartialPath) -> usize {
        let view = problem.view;
        let arcs = view.into.at(path.node);
        for arc in arcs.iter().filter(|arc| view.can_use(arc)) {
            let priced_cost = settled.priced_cost + self.priced_weight(problem.chosen.edge_terms(view.graph, arc));
            let id = problem.local_id(arc.node);
            let tail = self.nodes.get_mut(id);
            let key = priced_cost + problem.ids.least_distance(id);
            if priced_cost < tail.priced_cost && tail.partial == NONE && key < f64::INFINITY {
                tail.priced_cost = priced_cost;
                view.into.prefetch(arc.node);
                let partial = self.partials.add(settled.partial, arc.edge, arc.node, path.cost + arc.weight);
                self.queue.push(Item::new(key.max(self.horizon), id as u32, partial));
            }
        }
        arcs.len()
    }

    /// The lower bound that the last run gave on the cost of any allowed route.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    #[inline]
    pub fn priced_weight(&self, edge: EdgeTerms) -> f64 {
        edge.priced_weight(&self.rates)
    }

    /// A path's priced cost, less the worth of the allowances.
    #[inline]
    pub fn lagrangian_cost(&self, cost: f64, usage: &[f64]) -> f64 {
        cost + dot_product(&self.prices, usage) - self.worth
    }

    /// A lower bound on the priced cost from a node to the target. It is exact if the node is settled.
    #[inline]
    pub fn least_cost_from(&self, id: usize, ids: &LocalIds) -> f64 {
        let node = self.nodes.get(id);
        // This is kept finite, because the horizon may be infinite too.
        let from_source = ids.least_distance(id).min(f64::MAX);
        if node.partial == NONE { (self.horizon - from_source).max(0.0) } else { node.priced_cost }
    }

    /// The partial path between a node and the target, if the node is settled.
    #[inline]
    pub fn path_from(&self, id: usize) -> Option<u32> {
        let partial = self.nodes.get(id).partial;
        (partial != NONE).then_some(partial)
    }
}

#[inline]
fn dot_product(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}
