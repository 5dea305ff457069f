//! What is known about one rank: the best allowed route so far, a lower bound, and the paths seen on the way.
//!
//! As in branch and bound, the best route so far (the incumbent) sets a cutoff, and the rank is decided once the lower
//! bound exceeds it.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::sync::Arc;

use super::problem::RankProblem;
use crate::alternatives::route::Route;
use crate::graph::Graph;

/// With whole weights, a better route costs at least 1 less. The cutoff is lowered by a little less than that, since
/// the bounds that are compared with it are priced sums, which are rounded.
const NEARLY_ONE: f64 = 0.99;

pub struct SeenPath {
    pub route: Arc<Route>,
    pub usage: Vec<f64>,
}

pub struct Findings {
    pub best: Option<Arc<Route>>,
    /// All paths entered, whether they are allowed or not. Prices are proposed from them, at this rank and the next.
    pub seen: Vec<SeenPath>,
    /// Whether a path would have become the best, but for a hop limit that is not an allowance yet.
    pub needs_hops: bool,
    bound: f64,
    cutoff: f64,
}

impl Findings {
    pub fn new(problem: &RankProblem) -> Self {
        Self {
            best: None,
            seen: Vec::new(),
            needs_hops: false,
            bound: problem.chosen.best_cost(),
            cutoff: problem.first_cutoff(),
        }
    }

    /// A path whose lower bound is above this cannot become the best.
    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// No allowed route costs less than this, other than those entered.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    /// Whether it is proven that `best` is the cheapest route, or that there is none.
    pub fn is_decided(&self) -> bool {
        self.bound > self.cutoff
    }

    /// Whether more searching would be in vain.
    pub fn is_over(&self) -> bool {
        self.is_decided() || self.needs_hops
    }

    /// Adds a path to those seen, and makes it the best if it is allowed and cheaper.
    pub fn enter(&mut self, problem: &RankProblem, route: Arc<Route>) {
        let graph = problem.view.graph;
        let usage = problem.chosen.usage(graph, &route);
        if self.has_winning_cost(problem, &route) && problem.chosen.allows(&usage) {
            if route.edges.len() > problem.rules.limits.max_hops as usize {
                self.needs_hops = true;
            } else {
                self.cutoff = self.cutoff.min(cutoff_to_beat(graph, &route));
                self.best = Some(Arc::clone(&route));
            }
        }
        self.seen.push(SeenPath { route, usage });
    }

    /// Whether the route would become the best, if it is allowed.
    pub fn has_winning_cost(&self, problem: &RankProblem, route: &Route) -> bool {
        problem.rules.is_in_cost_range(route) && self.best.as_ref().is_none_or(|best| route.cost < best.cost)
    }
}

/// The greatest lower bound that a path can have if it is cheaper than `route` by more than rounding.
fn cutoff_to_beat(graph: &Graph, route: &Route) -> f64 {
    if graph.has_whole_weights() {
        let one_less = (route.cost - 1.0) * (1.0 + route.max_rounding());
        one_less.max(route.cost - NEARLY_ONE)
    } else {
        (route.cost * (1.0 - route.max_rounding())).next_down()
    }
}
