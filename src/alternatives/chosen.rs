//! The routes chosen so far, and the allowances that they set for the next.
//!
//! A route's *allowance* is the cost that a later route may share with it. A path's *usage* says how much it draws on
//! each allowance, and the path is *allowed* if it exceeds none of them. In the textbook's terms, each allowance is a
//! resource of a resource-constrained shortest path problem.
//!
//! The allowances are numbered as the routes are. A hop limit can be one more after those, which every edge draws on.
//! Routes of cost 0 overlap nothing, and are not kept here.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::sync::Arc;

use super::edge_groups::{EdgeGroups, EdgeTerms, GroupRate};
use super::route::Route;
use crate::NONE;
use crate::base::rounding::SLACK;
use crate::graph::{self, Graph, LineGraph};

pub struct RankedRoute {
    pub route: Arc<Route>,
    /// Given the routes before it, no allowed route costs less than this.
    pub bound: f64,
    /// The edges that draw on its allowance, if those are not just its own.
    overlapping_edges: Option<Vec<u32>>,
}

impl RankedRoute {
    fn drawing_edges(&self) -> &[u32] {
        self.overlapping_edges.as_ref().unwrap_or(&self.route.edges)
    }
}

#[derive(Default)]
pub struct ChosenRoutes {
    ranked: Vec<RankedRoute>,
    allowances: Vec<f64>,
    groups: EdgeGroups,
    /// What each edge draws on the last allowance, if that is the hop limit. Otherwise it is 0.
    draw_per_hop: f64,
    max_overlap: f64,
    has_whole_weights: bool,
}

impl ChosenRoutes {
    /// Begins a query whose cheapest route is `best`.
    pub fn reset(&mut self, graph: &Graph, max_overlap: f64, best: Arc<Route>) {
        self.truncate(0);
        self.groups.reset(graph.weights().len());
        self.allowances.clear();
        self.draw_per_hop = 0.0;
        self.max_overlap = max_overlap;
        self.has_whole_weights = graph.has_whole_weights();
        let bound = best.cost;
        self.push(graph, best, bound);
    }

    pub fn ranked(&self) -> &[RankedRoute] {
        &self.ranked
    }

    pub fn allowances(&self) -> &[f64] {
        &self.allowances
    }

    pub fn best(&self) -> &Route {
        &self.ranked[0].route
    }

    pub fn best_cost(&self) -> f64 {
        self.best().cost
    }

    /// The greatest [`Route::max_rounding`] among the routes.
    pub fn max_rounding(&self) -> f64 {
        self.ranked.iter().map(|ranked| ranked.route.max_rounding()).fold(0.0, f64::max)
    }

    /// The fraction by which another cost may fall short of the route's, and still count as equal.
    pub fn tolerance(&self, route: &Route) -> f64 {
        if self.has_whole_weights { 0.0 } else { route.max_rounding() }
    }

    /// Whether `route` costs at least as much as `other`, up to rounding.
    pub fn costs_at_least(&self, route: &Route, other: &Route) -> bool {
        let tolerance = self.tolerance(route).max(self.tolerance(other));
        route.cost >= other.cost * (1.0 - tolerance)
    }

    /// Turns a search's lower bound into the one that the user sees: safe from rounding, and at most the route's cost.
    pub fn reported_bound(&self, bound: f64, route: &Route) -> f64 {
        if bound >= route.cost * (1.0 - self.tolerance(route)) {
            return route.cost;
        }
        let mut safe_bound = bound * (1.0 - SLACK);
        if self.has_whole_weights {
            safe_bound = safe_bound.ceil();
        }
        safe_bound.max(self.best_cost())
    }

    /// The most that a dearer route may share with this one. It is less than the whole, so that no route comes twice.
    fn allowance_for(&self, route: &Route) -> f64 {
        let share = self.max_overlap * route.cost;
        if self.has_whole_weights {
            // The step up is needed because, as floats, 0.29 × 100 falls short of 29.
            share.next_up().floor().min(route.cost - 1.0)
        } else {
            let generous_share = share * (1.0 + 2.0 * route.forgiven_rounding());
            let less_than_whole = (route.cost * (1.0 - route.max_rounding())).next_down();
            generous_share.min(less_than_whole)
        }
    }

    /// Adds a route after the others, and its allowance.
    pub fn push(&mut self, graph: &Graph, route: Arc<Route>, bound: f64) {
        let mut allowance = self.allowance_for(&route);
        let mut fixed_draw = None;
        let mut overlapping_edges = None;
        if let Some(line_graph) = graph.line_graph() {
            // With turns, routes share only the user's edges, and not the costs of the turns between them.
            let cost_without_turns: f64 = route.edges.iter().map(|&edge| graph.user_weight(edge)).sum();
            let is_within_own_allowance = cost_without_turns * (1.0 - self.tolerance(&route)) <= allowance;
            if is_within_own_allowance {
                // It would be found again. So its allowance is all its edges but one, which rules out this route alone.
                let draw = power_of_two_near(route.cost / route.edges.len() as f64);
                allowance = draw * (route.edges.len() - 1) as f64;
                fixed_draw = Some(draw);
            } else {
                overlapping_edges = Some(edges_that_overlap(graph, line_graph, &route));
            }
        }
        let place = self.ranked.len();
        let ranked = RankedRoute { route, bound, overlapping_edges };
        self.groups.add_allowance(place, ranked.drawing_edges(), fixed_draw);
        self.allowances.insert(place, allowance);
        self.ranked.push(ranked);
    }

    /// Adds an allowed route that may be cheaper than earlier ones, unless one of those exceeds the allowance it sets.
    pub fn push_out_of_order(&mut self, graph: &Graph, route: Route) {
        let place = self.ranked.len();
        let cost = route.cost;
        self.push(graph, Arc::new(route), self.best_cost());
        let mut dearer = self.ranked.iter().filter(|other| other.route.cost > cost);
        if dearer.any(|other| self.exceeds_allowance(graph, &other.route, place)) {
            self.truncate(place);
        }
    }

    /// Keeps the first `count` routes, and returns the others in order.
    pub fn truncate(&mut self, count: usize) -> Vec<RankedRoute> {
        let removed = self.ranked.split_off(count);
        for ranked in removed.iter().rev() {
            self.groups.remove_last_allowance(ranked.drawing_edges());
        }
        self.allowances.drain(count..count + removed.len());
        removed
    }

    fn counts_hops(&self) -> bool {
        self.draw_per_hop > 0.0
    }

    /// Makes the hop limit an allowance, if there is one. It is scaled to be about as large as the other allowances.
    pub fn count_hops(&mut self, max_hops: u32) {
        if max_hops == NONE || self.counts_hops() {
            return;
        }
        self.draw_per_hop = power_of_two_near(self.best_cost() / f64::from(max_hops));
        self.allowances.push(self.draw_per_hop * f64::from(max_hops));
    }

    /// Whether the edge draws on any allowance.
    #[inline]
    pub fn draws_on_allowance(&self, edge: u32) -> bool {
        self.groups.is_on_a_route(edge) || self.counts_hops()
    }

    /// Adds one edge to a path's usage.
    #[inline]
    pub fn add_usage(&self, graph: &Graph, edge: u32, usage: &mut [f64]) {
        self.groups.add_usage(graph, edge, usage);
        if let Some(hops) = usage.get_mut(self.ranked.len()) {
            *hops += self.draw_per_hop;
        }
    }

    pub fn usage(&self, graph: &Graph, route: &Route) -> Vec<f64> {
        let mut usage = vec![0.0; self.allowances.len()];
        for &edge in &route.edges {
            self.add_usage(graph, edge, &mut usage);
        }
        usage
    }

    /// Whether `route` shares too much with the chosen route at `place`.
    pub fn exceeds_allowance(&self, graph: &Graph, route: &Route, place: usize) -> bool {
        self.usage(graph, route)[place] > self.allowances[place]
    }

    /// Whether a path keeps within every allowance. The loop has no early exit, so that it needs no jump for each one.
    #[inline]
    pub fn allows(&self, usage: &[f64]) -> bool {
        let mut is_within = true;
        for (used, allowance) in usage.iter().zip(&self.allowances) {
            is_within &= used <= allowance;
        }
        is_within
    }

    /// The same for a path that is made of two parts.
    #[inline]
    pub fn allows_both(&self, first_usage: &[f64], second_usage: &[f64]) -> bool {
        let mut is_within = true;
        for ((first, second), &allowance) in first_usage.iter().zip(second_usage).zip(&self.allowances) {
            is_within &= first + second <= allowance;
        }
        is_within
    }

    #[inline]
    pub fn edge_terms(&self, graph: &Graph, arc: &graph::Arc) -> EdgeTerms {
        self.groups.edge_terms(graph, arc)
    }

    /// Writes the rates that [`EdgeTerms::priced_weight`] needs, given a price for each allowance.
    pub fn write_rates(&self, prices: &[f64], rates: &mut Vec<GroupRate>) {
        let price_of_hop = prices.get(self.ranked.len()).map_or(0.0, |price| price * self.draw_per_hop);
        self.groups.write_rates(prices, price_of_hop, rates);
    }
}

/// In a graph with turns, all the edges that run along one of the user's edges that the route takes, in either
/// direction and after any turn.
fn edges_that_overlap(graph: &Graph, line_graph: &LineGraph, route: &Route) -> Vec<u32> {
    let mut edges = Vec::new();
    for user_arc in route.nodes.iter().filter_map(|&node| line_graph.arc(node)) {
        for arc_node in line_graph.along(user_arc.edge) {
            edges.extend(graph.incoming().at(arc_node).iter().map(|arc| arc.edge));
        }
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// Rounds down to a power of two that is above 0. Its multiples add up without rounding, so they can serve to count.
fn power_of_two_near(size: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits(size.max(f64::MIN_POSITIVE).to_bits() & EXPONENT_BITS)
}
