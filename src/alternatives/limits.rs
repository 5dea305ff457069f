//! What a route must keep to: the limits of the whole query, and the rules of one rank.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::chosen::ChosenRoutes;
use super::plateaus::TreeSlot;
use super::route::Route;
use crate::base::rounding::SLACK;
use crate::graph::View;
use crate::options::Method;

/// What the query asks for and allows.
pub struct RouteLimits<'a> {
    pub view: View<'a>,
    pub method: Method,
    pub max_overlap: f64,
    pub max_cost: f64,
    /// It is `NONE` if there is no limit.
    pub max_hops: u32,
    pub max_bytes: usize,
    /// It divides the work that the balanced effort may do. Tests raise it, so that small graphs use that work up.
    pub thrift: usize,
    /// Where a batch keeps the tree from this query's target, if it does.
    pub target_tree: Option<TreeSlot>,
}

impl RouteLimits<'_> {
    /// A search need not follow a path whose lower bound is above this. It is finite, and leaves room for rounding.
    pub(super) fn cutoff(&self) -> f64 {
        (self.max_cost * (1.0 + SLACK)).min(f64::MAX)
    }
}

/// What the next route must keep to.
#[derive(Clone, Copy)]
pub struct RankRules<'a> {
    pub limits: &'a RouteLimits<'a>,
    /// The earlier routes, with their allowances.
    pub chosen: &'a ChosenRoutes,
    /// The last route that must keep its rank. Routes come in order of cost, so a cheaper one is too late.
    pub last_fixed: &'a Route,
}

impl RankRules<'_> {
    /// Whether the route costs at least as much as `last_fixed`, and at most `max_cost`.
    pub fn is_in_cost_range(&self, route: &Route) -> bool {
        let adds_exactly = self.limits.view.graph.rounding() == 0.0;
        let forgiven = if adds_exactly { 0.0 } else { route.forgiven_rounding() };
        self.chosen.costs_at_least(route, self.last_fixed) && route.cost <= self.limits.max_cost + forgiven * route.cost
    }

    /// No path that costs less than this is in the range, whatever its rounding. It is above 0.
    #[inline]
    pub fn min_cost(&self) -> f64 {
        self.last_fixed.cost * (1.0 - SLACK)
    }

    /// Whether an allowed path of this cost should have come before `last_fixed`. Paths of cost 0 all did.
    pub fn is_too_late(&self, cost: f64) -> bool {
        cost > 0.0 && cost < self.last_fixed.cost * (1.0 - self.chosen.tolerance(self.last_fixed))
    }
}
