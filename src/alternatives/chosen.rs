//! The routes chosen so far, and the budgets that they set for the next.

use std::sync::Arc;

use crate::NONE;
use crate::graph::Graph;
use crate::rounding::{SLACK, forgiven};

/// A loopless path, in the direction of the query's view.
#[derive(Debug, Default)]
pub struct Route {
    pub cost: f64,
    pub nodes: Vec<u32>,
    pub edges: Vec<u32>,
}

impl Route {
    /// The most that two sums along it can differ by, relatively.
    pub fn noise(&self) -> f64 {
        f64::EPSILON * (4 + self.edges.len()) as f64
    }

    /// What a bound on its cost forgives, relatively, as in a plain query.
    pub fn allowance(&self) -> f64 {
        f64::EPSILON * forgiven(self.nodes.len())
    }
}

pub struct Ranked {
    pub route: Arc<Route>,
    /// Given the routes before it, no allowed route costs less.
    pub bound: f64,
    /// How many bundles there were before it.
    bundles: usize,
}

/// The edges that lie on the same routes: on the one with `budget`, and on those of `parent`.
#[derive(Clone, Copy)]
struct Bundle {
    budget: u32,
    parent: u32,
}

/// The edges on no route.
const LOOSE: u32 = 0;

/// Each route has a *budget*: the cost that a later route may share with it. A hop limit, once it is counted,
/// is one more budget, which every edge draws on. A path's *usage* has an entry for each budget.
///
/// Routes of cost 0 overlap nothing and are not kept here.
#[derive(Default)]
pub struct Chosen {
    ranked: Vec<Ranked>,
    budgets: Vec<f64>,
    bundle_of: Vec<u32>,
    bundles: Vec<Bundle>,
    /// What an edge draws from the last budget if that is the hop limit, and otherwise 0.
    per_hop: f64,
    limit: f64,
    whole: bool,
}

impl Chosen {
    pub fn reset(&mut self, graph: &Graph, limit: f64, first: Route) {
        self.truncate(0);
        self.bundle_of.resize(graph.weights().len(), LOOSE);
        self.bundles = vec![Bundle { budget: 0, parent: LOOSE }];
        self.budgets.clear();
        (self.per_hop, self.limit, self.whole) = (0.0, limit, graph.has_whole_weights());
        let bound = first.cost;
        self.push(Arc::new(first), bound);
    }

    pub fn ranked(&self) -> &[Ranked] {
        &self.ranked
    }

    pub fn budgets(&self) -> &[f64] {
        &self.budgets
    }

    pub fn best_cost(&self) -> f64 {
        self.ranked[0].route.cost
    }

    /// The noise of the longest route.
    pub fn noise(&self) -> f64 {
        self.ranked.iter().map(|ranked| ranked.route.noise()).fold(0.0, f64::max)
    }

    /// How far below the route's cost, relatively, another still counts as equal.
    pub fn tolerance(&self, route: &Route) -> f64 {
        if self.whole { 0.0 } else { route.noise() }
    }

    /// Whether `route` costs as much as `other`, up to rounding.
    pub fn is_as_dear(&self, route: &Route, other: &Route) -> bool {
        route.cost >= other.cost * (1.0 - self.tolerance(route).max(self.tolerance(other)))
    }

    /// The most that a route may share with a dearer one. It is always less than the whole.
    pub fn budget_for(&self, route: &Route) -> f64 {
        let (cost, share) = (route.cost, self.limit * route.cost);
        if self.whole {
            // As floats, 0.29 × 100 falls short of 29.
            share.next_up().floor().min(cost - 1.0)
        } else {
            (share * (1.0 + 2.0 * route.allowance())).min((cost * (1.0 - route.noise())).next_down())
        }
    }

    /// A search's bound as it is reported for a route: clear of rounding, and at most its cost.
    pub fn report(&self, bound: f64, route: &Route) -> f64 {
        if bound >= route.cost * (1.0 - self.tolerance(route)) {
            return route.cost;
        }
        let bound = bound * (1.0 - SLACK);
        (if self.whole { bound.ceil() } else { bound }).max(self.best_cost())
    }

    pub fn push(&mut self, route: Arc<Route>, bound: f64) {
        let (budget, bundles) = (self.ranked.len(), self.bundles.len());
        let mut children = vec![LOOSE; bundles];
        for &edge in &route.edges {
            let bundle = &mut self.bundle_of[edge as usize];
            let child = &mut children[*bundle as usize];
            if *child == LOOSE {
                *child = self.bundles.len() as u32;
                self.bundles.push(Bundle { budget: budget as u32, parent: *bundle });
            }
            *bundle = *child;
        }
        self.budgets.insert(budget, self.budget_for(&route));
        self.ranked.push(Ranked { route, bound, bundles });
    }

    /// Keeps the first `count` routes, and returns the others in order.
    pub fn truncate(&mut self, count: usize) -> Vec<Ranked> {
        let removed = self.ranked.split_off(count);
        for Ranked { route, bundles, .. } in removed.iter().rev() {
            for &edge in &route.edges {
                let bundle = &mut self.bundle_of[edge as usize];
                *bundle = self.bundles[*bundle as usize].parent;
            }
            self.bundles.truncate(*bundles);
        }
        self.budgets.drain(count..count + removed.len());
        removed
    }

    fn counts_hops(&self) -> bool {
        self.per_hop > 0.0
    }

    /// Makes the hop limit, if any, a budget of about the size of the others. A power of two per hop adds up exactly.
    pub fn count_hops(&mut self, max_hops: u32) {
        const EXPONENT: u64 = 0x7ff << 52;
        if max_hops == NONE || self.counts_hops() {
            return;
        }
        let share = (self.best_cost() / f64::from(max_hops)).max(f64::MIN_POSITIVE);
        self.per_hop = f64::from_bits(share.to_bits() & EXPONENT);
        self.budgets.push(self.per_hop * f64::from(max_hops));
    }

    #[inline]
    pub fn bundle(&self, edge: u32) -> usize {
        self.bundle_of[edge as usize] as usize
    }

    /// Whether the edge draws on any budget.
    #[inline]
    pub fn charges(&self, edge: u32) -> bool {
        self.bundle_of[edge as usize] != LOOSE || self.counts_hops()
    }

    /// Adds one edge to a path's usage.
    #[inline]
    pub fn charge(&self, graph: &Graph, edge: u32, usage: &mut [f64]) {
        let mut bundle = self.bundle_of[edge as usize];
        while bundle != LOOSE {
            let Bundle { budget, parent } = self.bundles[bundle as usize];
            usage[budget as usize] += graph.weights()[edge as usize];
            bundle = parent;
        }
        if let Some(hops) = usage.get_mut(self.ranked.len()) {
            *hops += self.per_hop;
        }
    }

    pub fn usage(&self, graph: &Graph, route: &Route) -> Vec<f64> {
        let mut usage = vec![0.0; self.budgets.len()];
        route.edges.iter().for_each(|&edge| self.charge(graph, edge, &mut usage));
        usage
    }

    #[inline]
    pub fn allows(&self, usage: &[f64]) -> bool {
        usage.iter().zip(&self.budgets).fold(true, |all, (used, budget)| all & (used <= budget))
    }

    /// Whether a path made of two parts keeps within every budget.
    #[inline]
    pub fn allows_both(&self, first: &[f64], second: &[f64]) -> bool {
        first.iter().zip(second).zip(&self.budgets).fold(true, |all, ((a, b), &budget)| all & (a + b <= budget))
    }

    /// Under a price per budget: writes the factor on the weights of each bundle, and returns the fee per edge.
    pub fn tariff(&self, prices: &[f64], factors: &mut Vec<f64>) -> f64 {
        factors.clear();
        factors.push(1.0);
        for bundle in &self.bundles[1..] {
            factors.push(factors[bundle.parent as usize] + prices[bundle.budget as usize]);
        }
        prices.get(self.ranked.len()).map_or(0.0, |price| price * self.per_hop)
    }
}
