//! What is known about one rank: the best allowed route so far, the bound below it, and the paths seen on the way.

use std::sync::Arc;

use super::RankProblem;
use crate::alternatives::route::Route;
use crate::base::rounding::SLACK;

pub struct SeenPath {
    pub route: Arc<Route>,
    pub usage: Vec<f64>,
}

pub struct Findings {
    pub best: Option<Arc<Route>>,
    /// Allowed or not. They set the prices, at this rank and the next.
    pub seen: Vec<SeenPath>,
    /// A path that would have been of use broke the hop limit, which is not an allowance yet.
    pub needs_hops: bool,
    bound: f64,
    cutoff: f64,
}

impl Findings {
    pub fn new(problem: &RankProblem) -> Self {
        // No loopless path costs more than all edges together.
        let cutoff = problem.max_cost.min(2.0 * problem.view.graph.total_weight()) * (1.0 + SLACK);
        Self { best: None, seen: Vec::new(), needs_hops: false, bound: problem.chosen.best_cost(), cutoff }
    }

    /// A path whose bound is above this cannot win.
    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Notes that no allowed route other than those entered costs less than `bound`.
    pub fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    /// Whether the best route, or that there is none, is proven.
    pub fn is_decided(&self) -> bool {
        self.bound > self.cutoff
    }

    /// Whether more searching would be in vain.
    pub fn is_over(&self) -> bool {
        self.is_decided() || self.needs_hops
    }

    /// Adds a path to those seen, and makes it the best if it is allowed and cheaper.
    pub fn enter(&mut self, problem: &RankProblem, route: Arc<Route>) {
        let usage = problem.chosen.usage(problem.view.graph, &route);
        if self.would_lead(problem, &route) && problem.chosen.allows(&usage) {
            let cheaper = if problem.view.graph.has_whole_weights() {
                ((route.cost - 1.0) * (1.0 + route.max_rounding())).max(route.cost - 0.99)
            } else {
                (route.cost * (1.0 - route.max_rounding())).next_down()
            };
            if route.edges.len() > problem.max_hops as usize {
                self.needs_hops = true;
            } else {
                (self.cutoff, self.best) = (self.cutoff.min(cheaper), Some(Arc::clone(&route)));
            }
        }
        self.seen.push(SeenPath { route, usage });
    }

    /// Whether the route's cost would make it the best.
    pub fn would_lead(&self, problem: &RankProblem, route: &Route) -> bool {
        problem.admits(route) && self.best.as_ref().is_none_or(|best| route.cost < best.cost)
    }
}
