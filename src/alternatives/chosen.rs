//! The routes chosen so far, and the allowances that they set for the next.

use std::sync::Arc;

use crate::NONE;
use crate::base::rounding::{SLACK, forgiven};
use crate::graph::{self, Graph};

/// A loopless path, in the direction of the query's view.
#[derive(Clone, Debug, Default)]
pub struct Route {
    pub cost: f64,
    pub nodes: Vec<u32>,
    pub edges: Vec<u32>,
}

impl Route {
    /// The most that two sums along it can differ by, relatively.
    pub fn max_rounding(&self) -> f64 {
        f64::EPSILON * (4 + self.edges.len()) as f64
    }

    /// What a bound on its cost forgives, relatively, as in a plain query.
    pub fn forgiven_rounding(&self) -> f64 {
        f64::EPSILON * forgiven(self.nodes.len())
    }
}

pub struct RankedRoute {
    pub route: Arc<Route>,
    /// Given the routes before it, no allowed route costs less.
    pub bound: f64,
    /// How many groups there were before it.
    groups: usize,
    /// The edges that draw on its allowance, unless those are its own.
    marked: Option<Vec<u32>>,
}

/// The edges that lie on the same routes: on the one with `allowance`, and on those of `parent`.
#[derive(Clone, Copy)]
struct EdgeGroup {
    allowance: u32,
    parent: u32,
    /// What each edge draws on that allowance, or 0 if that is its weight.
    unit: f64,
}

/// What the edges of a group pay under some prices: a multiple of their weight, and a fixed sum.
#[derive(Clone, Copy)]
pub struct Rate {
    factor: f64,
    toll: f64,
}

/// What a price needs to know of an edge.
#[derive(Clone, Copy)]
pub struct EdgeTerms {
    group: u32,
    weight: f64,
    /// The part of the weight that another route can share.
    share: f64,
}

impl EdgeTerms {
    #[inline]
    pub fn priced(self, rates: &[Rate]) -> f64 {
        let Rate { factor, toll } = rates[self.group as usize];
        self.weight + self.share * factor + toll
    }
}

/// The edges on no route.
const UNUSED: u32 = 0;

/// Each route has a *allowance*: the cost that a later route may share with it. A hop limit, once it is counted,
/// is one more allowance, which every edge draws on. A path's *usage* has an entry for each allowance.
///
/// With turns, routes share the user's edges and not the costs of turns. A route that is mostly such costs would be
/// within its own allowance. Its allowance is then all of its edges but one, which rules out that route alone.
///
/// Routes of cost 0 overlap nothing and are not kept here.
#[derive(Default)]
pub struct ChosenRoutes {
    ranked: Vec<RankedRoute>,
    allowances: Vec<f64>,
    group_of: Vec<u32>,
    groups: Vec<EdgeGroup>,
    /// What an edge draws from the last allowance if that is the hop limit, and otherwise 0.
    per_hop: f64,
    limit: f64,
    whole: bool,
}

impl ChosenRoutes {
    pub fn reset(&mut self, graph: &Graph, limit: f64, first: Route) {
        self.truncate(0);
        self.group_of.resize(graph.weights().len(), UNUSED);
        self.groups = vec![EdgeGroup { allowance: 0, parent: UNUSED, unit: 0.0 }];
        self.allowances.clear();
        (self.per_hop, self.limit, self.whole) = (0.0, limit, graph.has_whole_weights());
        let bound = first.cost;
        self.push(graph, Arc::new(first), bound);
    }

    pub fn ranked(&self) -> &[RankedRoute] {
        &self.ranked
    }

    pub fn allowances(&self) -> &[f64] {
        &self.allowances
    }

    pub fn best_cost(&self) -> f64 {
        self.ranked[0].route.cost
    }

    /// The noise of the longest route.
    pub fn max_rounding(&self) -> f64 {
        self.ranked.iter().map(|ranked| ranked.route.max_rounding()).fold(0.0, f64::max)
    }

    /// How far below the route's cost, relatively, another still counts as equal.
    pub fn tolerance(&self, route: &Route) -> f64 {
        if self.whole { 0.0 } else { route.max_rounding() }
    }

    /// Whether `route` costs as much as `other`, up to rounding.
    pub fn costs_at_least(&self, route: &Route, other: &Route) -> bool {
        route.cost >= other.cost * (1.0 - self.tolerance(route).max(self.tolerance(other)))
    }

    /// Whether the route costs as much as `last_fixed`, and no more than `max_cost`.
    pub fn is_in_cost_range(&self, graph: &Graph, route: &Route, last_fixed: &Route, max_cost: f64) -> bool {
        let forgiven = if graph.rounding() > 0.0 { route.forgiven_rounding() } else { 0.0 };
        self.costs_at_least(route, last_fixed) && route.cost <= max_cost + forgiven * route.cost
    }

    /// Whether a path of this cost is new, and belongs before a route that can no longer move.
    pub fn is_late(&self, cost: f64, last_fixed: &Route) -> bool {
        cost > 0.0 && cost < last_fixed.cost * (1.0 - self.tolerance(last_fixed))
    }

    /// The most that a route may share with a dearer one. It is always less than the whole.
    fn allowance_for(&self, route: &Route) -> f64 {
        let (cost, share) = (route.cost, self.limit * route.cost);
        if self.whole {
            // As floats, 0.29 × 100 falls short of 29.
            share.next_up().floor().min(cost - 1.0)
        } else {
            (share * (1.0 + 2.0 * route.forgiven_rounding())).min((cost * (1.0 - route.max_rounding())).next_down())
        }
    }

    /// A search's bound as it is reported for a route: clear of rounding, and at most its cost.
    pub fn reported_bound(&self, bound: f64, route: &Route) -> f64 {
        if bound >= route.cost * (1.0 - self.tolerance(route)) {
            return route.cost;
        }
        let bound = bound * (1.0 - SLACK);
        (if self.whole { bound.ceil() } else { bound }).max(self.best_cost())
    }

    pub fn push(&mut self, graph: &Graph, route: Arc<Route>, bound: f64) {
        let (allowance, groups) = (self.ranked.len(), self.groups.len());
        let (mut amount, mut unit, mut marked) = (self.allowance_for(&route), 0.0, None);
        if let Some(lanes) = graph.line_graph() {
            let own: f64 = route.edges.iter().map(|&edge| graph.user_weight(edge)).sum();
            if own * (1.0 - self.tolerance(&route)) <= amount {
                unit = power_of_two(route.cost / route.edges.len() as f64);
                amount = unit * (route.edges.len() - 1) as f64;
            } else {
                let along =
                    route.nodes.iter().filter_map(|&lane| lanes.arc(lane)).flat_map(|arc| lanes.along(arc.edge));
                let mut edges: Vec<u32> =
                    along.flat_map(|lane| graph.incoming().at(lane)).map(|arc| arc.edge).collect();
                edges.sort_unstable();
                edges.dedup();
                marked = Some(edges);
            }
        }
        let mut children = vec![UNUSED; groups];
        for &edge in marked.as_ref().unwrap_or(&route.edges) {
            let group = &mut self.group_of[edge as usize];
            let child = &mut children[*group as usize];
            if *child == UNUSED {
                *child = self.groups.len() as u32;
                self.groups.push(EdgeGroup { allowance: allowance as u32, parent: *group, unit });
            }
            *group = *child;
        }
        self.allowances.insert(allowance, amount);
        self.ranked.push(RankedRoute { route, bound, groups, marked });
    }

    /// Adds a route that is within the allowances, unless a dearer one would be over the allowance that it sets.
    pub fn push_out_of_order(&mut self, graph: &Graph, route: Route) {
        let (place, cost) = (self.ranked.len(), route.cost);
        self.push(graph, Arc::new(route), self.best_cost());
        let mut dearer = self.ranked.iter().filter(|other| other.route.cost > cost);
        if dearer.any(|other| self.usage(graph, &other.route)[place] > self.allowances[place]) {
            self.truncate(place);
        }
    }

    /// Keeps the first `count` routes, and returns the others in order.
    pub fn truncate(&mut self, count: usize) -> Vec<RankedRoute> {
        let removed = self.ranked.split_off(count);
        for RankedRoute { route, groups, marked, .. } in removed.iter().rev() {
            for &edge in marked.as_ref().unwrap_or(&route.edges) {
                let group = &mut self.group_of[edge as usize];
                *group = self.groups[*group as usize].parent;
            }
            self.groups.truncate(*groups);
        }
        self.allowances.drain(count..count + removed.len());
        removed
    }

    fn counts_hops(&self) -> bool {
        self.per_hop > 0.0
    }

    /// Makes the hop limit, if any, an allowance of about the size of the others.
    pub fn count_hops(&mut self, max_hops: u32) {
        if max_hops == NONE || self.counts_hops() {
            return;
        }
        self.per_hop = power_of_two(self.best_cost() / f64::from(max_hops));
        self.allowances.push(self.per_hop * f64::from(max_hops));
    }

    #[inline]
    pub fn edge_terms(&self, graph: &Graph, arc: &graph::Arc) -> EdgeTerms {
        let group = self.group_of[arc.edge as usize];
        let share =
            if graph.line_graph().is_some() && group != UNUSED { graph.user_weight(arc.edge) } else { arc.weight };
        EdgeTerms { group, weight: arc.weight, share }
    }

    /// Whether the edge draws on any allowance.
    #[inline]
    pub fn draws_on_allowance(&self, edge: u32) -> bool {
        self.group_of[edge as usize] != UNUSED || self.counts_hops()
    }

    /// Adds one edge to a path's usage.
    #[inline]
    pub fn add_usage(&self, graph: &Graph, edge: u32, usage: &mut [f64]) {
        let mut group = self.group_of[edge as usize];
        while group != UNUSED {
            let EdgeGroup { allowance, parent, unit } = self.groups[group as usize];
            usage[allowance as usize] += if unit > 0.0 { unit } else { graph.user_weight(edge) };
            group = parent;
        }
        if let Some(hops) = usage.get_mut(self.ranked.len()) {
            *hops += self.per_hop;
        }
    }

    pub fn usage(&self, graph: &Graph, route: &Route) -> Vec<f64> {
        let mut usage = vec![0.0; self.allowances.len()];
        route.edges.iter().for_each(|&edge| self.add_usage(graph, edge, &mut usage));
        usage
    }

    #[inline]
    pub fn allows(&self, usage: &[f64]) -> bool {
        usage.iter().zip(&self.allowances).fold(true, |all, (used, allowance)| all & (used <= allowance))
    }

    /// Whether a path made of two parts keeps within every allowance.
    #[inline]
    pub fn allows_both(&self, first: &[f64], second: &[f64]) -> bool {
        first
            .iter()
            .zip(second)
            .zip(&self.allowances)
            .fold(true, |all, ((a, b), &allowance)| all & (a + b <= allowance))
    }

    /// Writes the rate of each group under a price per allowance.
    pub fn write_rates(&self, prices: &[f64], rates: &mut Vec<Rate>) {
        rates.clear();
        rates.push(Rate { factor: 0.0, toll: prices.get(self.ranked.len()).map_or(0.0, |price| price * self.per_hop) });
        for &EdgeGroup { allowance, parent, unit } in &self.groups[1..] {
            let (Rate { factor, toll }, price) = (rates[parent as usize], prices[allowance as usize]);
            rates.push(Rate { factor: if unit > 0.0 { factor } else { factor + price }, toll: toll + price * unit });
        }
    }
}

/// One that is near `size` and above 0. Its multiples add up exactly.
fn power_of_two(size: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(size.max(f64::MIN_POSITIVE).to_bits() & EXPONENT)
}
