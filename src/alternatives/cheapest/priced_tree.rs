//! A cheapest-path search from the target in which the allowances have prices. It is an A* on Phase I's distances.
//!
//! A path within the allowances pays no more for its usage than the allowances are worth. So under any prices, its
//! priced cost less that worth is a lower bound on its cost.

use super::RankProblem;
use super::local_ids::{LocalIds, PerSlot};
use crate::NONE;
use crate::alternatives::edge_groups::{EdgeTerms, GroupRate};
use crate::alternatives::partial_paths::PartialPaths;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};

#[derive(Clone, Copy)]
struct Mark {
    priced: f64,
    /// `NONE` until the node is settled.
    partial: u32,
}

impl Default for Mark {
    fn default() -> Self {
        Self { priced: f64::INFINITY, partial: NONE }
    }
}

#[derive(Default)]
pub struct PricedTree {
    pub partials: PartialPaths,
    prices: Vec<f64>,
    rates: Vec<GroupRate>,
    worth: f64,
    marks: PerSlot<Mark>,
    /// Holds slots, each with a partial path.
    queue: Buckets,
    /// No path through an unsettled node has a lower priced cost.
    horizon: f64,
    settled: usize,
    /// The partial path of the first source that it has settled.
    arrival: Option<u32>,
    /// The bound that it gave for a whole path.
    value: f64,
}

impl PricedTree {
    /// Searches until it comes to the source, and returns the partial path there. Returns `None` as soon as its bound
    /// passes `cutoff`.
    pub fn run(
        &mut self,
        problem: &mut RankProblem,
        prices: &[f64],
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<Option<u32>, Stop> {
        let chosen = problem.chosen;
        prices.clone_into(&mut self.prices);
        chosen.write_rates(prices, &mut self.rates);
        // A little more, to cover the rounding of priced sums.
        self.worth = dot(prices, chosen.allowances()) * (1.0 + chosen.max_rounding());
        self.partials.reset(problem.view.targets(), chosen);
        self.marks.clear();
        self.queue.drain(|_| {});
        (self.horizon, self.settled, self.arrival) = (0.0, 0, None);
        for (target, root) in problem.view.targets().iter().zip(0..) {
            let slot = problem.slot(target.node);
            self.marks.at(slot).priced = 0.0;
            if problem.ids.least_distance(slot) < f64::INFINITY {
                self.queue.push(Item::new(problem.ids.least_distance(slot), slot as u32, root));
            }
        }
        while self.arrival.is_none() && self.horizon - self.worth <= cutoff {
            self.settle_next(problem, watch)?;
        }
        self.value = self.horizon - self.worth;
        Ok(self.arrival)
    }

    /// Goes on, by a fixed share of the work so far.
    pub fn extend(&mut self, problem: &mut RankProblem, watch: &mut Watch) -> Result<(), Stop> {
        (0..8 + self.settled / 32).try_for_each(|_| self.settle_next(problem, watch))
    }

    /// Goes on until it has settled every node that a path of cost `cutoff` can use.
    pub fn cover(&mut self, problem: &mut RankProblem, cutoff: f64, watch: &mut Watch) -> Result<(), Stop> {
        while self.horizon - self.worth <= cutoff {
            self.settle_next(problem, watch)?;
        }
        Ok(())
    }

    #[inline]
    fn settle_next(&mut self, problem: &mut RankProblem, watch: &mut Watch) -> Result<(), Stop> {
        if problem.has_no_way_through(self.settled, watch)? {
            self.queue.drain(|_| {});
        }
        let Some(item) = self.queue.pop() else {
            self.horizon = f64::INFINITY;
            return Ok(());
        };
        self.horizon = item.distance();
        let mark = self.marks.at(item.node as usize);
        if mark.partial != NONE {
            return Ok(());
        }
        // The partial path of the item that comes first is as cheap as any, up to rounding.
        mark.partial = item.tag;
        self.settled += 1;
        let (view, here, priced) = (problem.view, self.partials.get(item.tag), mark.priced);
        if view.is_source(here.node) {
            self.arrival.get_or_insert(item.tag);
            if !here.is_root() {
                return Ok(());
            }
        }
        let arcs = view.into.at(here.node);
        for arc in arcs.iter().filter(|arc| view.can_use(arc)) {
            let priced = priced + self.price(problem.chosen.edge_terms(view.graph, arc));
            let slot = problem.slot(arc.node);
            let (mark, key) = (self.marks.at(slot), priced + problem.ids.least_distance(slot));
            if priced < mark.priced && mark.partial == NONE && key < f64::INFINITY {
                mark.priced = priced;
                view.into.prefetch(arc.node);
                let partial = self.partials.add(item.tag, arc.edge, arc.node, here.cost + arc.weight);
                self.queue.push(Item::new(key.max(self.horizon), slot as u32, partial));
            }
        }
        watch.tick(1 + arcs.len())
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The priced cost of one edge.
    #[inline]
    pub fn price(&self, load: EdgeTerms) -> f64 {
        load.priced_weight(&self.rates)
    }

    /// What a path from the source has paid, less the worth of the allowances.
    #[inline]
    pub fn balance(&self, cost: f64, usage: &[f64]) -> f64 {
        cost + dot(&self.prices, usage) - self.worth
    }

    /// At most the priced cost from a node to the target.
    #[inline]
    pub fn ahead(&self, slot: usize, ids: &LocalIds) -> f64 {
        let mark = self.marks.get(slot);
        let behind = ids.least_distance(slot).min(f64::MAX);
        if mark.partial == NONE { (self.horizon - behind).max(0.0) } else { mark.priced }
    }

    /// The way from the target to a settled node.
    #[inline]
    pub fn partial(&self, slot: usize) -> Option<u32> {
        Some(self.marks.get(slot).partial).filter(|&partial| partial != NONE)
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
