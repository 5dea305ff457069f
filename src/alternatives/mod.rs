//! Routes that differ: again and again, the cheapest path whose overlap with each earlier one is within a limit.
//!
//! The walk finds the paths up to the first that costs anything, and this folder those after it. `chosen` turns
//! the earlier routes into budgets. `cheapest` searches for one rank, with `prices`, `priced_tree` and `labels`;
//! `via` is the fast heuristic. docs/algorithm.md explains both.

mod cheapest;
mod chosen;
mod findings;
mod labels;
mod local_ids;
mod pareto;
mod partial_paths;
mod priced_tree;
mod prices;
mod via;
mod zero_routes;

use std::sync::Arc;

pub use chosen::{Ranked, Route};

use cheapest::CheapestSearch;
use chosen::ChosenRoutes;
use local_ids::LocalIds;
use via::{Next, Via};
use zero_routes::ZeroRoutes;

use crate::distances::{Distances, Frames};
use crate::graph::View;
use crate::options::{Effort, Overlap};
use crate::rounding::SLACK;
use crate::watch::{Stop, Watch};

/// The most routes that one query gives under a limit on overlap below 1.
pub const MAX_ROUTES: usize = 1000;

/// What the query allows.
pub struct Limits<'a> {
    pub view: View<'a>,
    pub overlap: Overlap,
    pub max_cost: f64,
    /// `NONE` without a limit.
    pub max_hops: u32,
    pub max_bytes: usize,
    pub thrift: usize,
}

/// What the searches for one rank share.
struct Problem<'a> {
    view: View<'a>,
    chosen: &'a ChosenRoutes,
    zero_routes: &'a ZeroRoutes,
    ids: &'a mut LocalIds,
    distances: &'a mut dyn Distances,
    /// The last route that can no longer move. A cheaper one comes too late.
    fixed: &'a Route,
    max_cost: f64,
    max_hops: u32,
    max_bytes: usize,
    thrift: usize,
}

impl Problem<'_> {
    #[inline]
    fn slot(&mut self, node: u32) -> usize {
        self.ids.slot(node, self.distances)
    }

    /// Nothing cheaper is admitted. Above 0.
    #[inline]
    fn min_cost(&self) -> f64 {
        self.fixed.cost * (1.0 - SLACK)
    }

    /// Whether a path of this cost is new, and belongs before a route that can no longer move.
    fn is_late(&self, cost: f64) -> bool {
        cost > 0.0 && cost < self.fixed.cost * (1.0 - self.chosen.tolerance(self.fixed))
    }

    /// Whether the route's cost is neither too low nor too high for this rank.
    fn admits(&self, route: &Route) -> bool {
        let allowance = if self.view.graph.rounding() > 0.0 { route.allowance() } else { 0.0 };
        self.chosen.is_as_dear(route, self.fixed) && route.cost <= self.max_cost + allowance * route.cost
    }
}

#[derive(Default)]
pub struct Alternatives {
    chosen: ChosenRoutes,
    zero_routes: ZeroRoutes,
    ids: LocalIds,
    cheapest: CheapestSearch,
    via: Via,
    /// The walk has found a path that costs something.
    started: bool,
    /// The chosen routes that have been handed out.
    delivered: usize,
    /// Routes given up for a cheaper one that was found later.
    undone: usize,
    /// While `via` looks where `cheapest` found nothing: the bound that `cheapest` reached.
    rescuing: Option<f64>,
    /// Once no more are found: whether it is proven that there are none.
    end: Option<bool>,
}

impl Alternatives {
    pub fn reset(&mut self) {
        (self.started, self.end) = (false, None);
    }

    /// Must be called whenever the walk starts, unless it shares the last walk's Phase I.
    pub fn forget_phase_one(&mut self) {
        self.via.forget_tree();
    }

    pub fn has_started(&self) -> bool {
        self.started
    }

    /// Takes note of a path that the walk has found and handed out. `first` is whether it is the query's first.
    pub fn follow(&mut self, limits: &Limits, frames: &Frames, route: Route, first: bool) {
        if first {
            self.zero_routes = ZeroRoutes::default();
        }
        if route.cost == 0.0 {
            return self.zero_routes.add(&route);
        }
        self.chosen.reset(limits.view.graph, limits.overlap.limit, route);
        self.ids.reset(limits.view.graph.num_nodes());
        self.via.reset();
        self.cheapest.reset(Arc::clone(&self.chosen.ranked()[0].route));
        // Otherwise hops are counted only once a route has too many, since every budget slows the search.
        if frames.hops_matter() || limits.overlap.effort == Effort::Fast || !self.zero_routes.is_empty() {
            self.chosen.count_hops(limits.max_hops);
        }
        (self.started, self.delivered, self.undone, self.rescuing) = (true, 1, 0, None);
    }

    /// Searches until `count` routes wait to be handed out, or no more are found. After a stop it can go on.
    pub fn find(&mut self, limits: &Limits, frames: &mut Frames, count: usize, watch: &mut Watch) -> Result<(), Stop> {
        while self.waiting() < count && self.end.is_none() {
            self.find_one(limits, frames, watch)?;
        }
        Ok(())
    }

    fn find_one(&mut self, limits: &Limits, frames: &mut Frames, watch: &mut Watch) -> Result<(), Stop> {
        let Limits { view, max_cost, max_hops, max_bytes, thrift, .. } = *limits;
        let Self { chosen, zero_routes, ids, .. } = self;
        let effort = match limits.overlap.effort {
            // Where the hop limit has ruled out the shortest path, few that `via` tries would be within it.
            Effort::Fast if frames.hops_matter() => Effort::Balanced,
            effort => effort,
        };
        let ranked = chosen.ranked();
        // Undoing is rationed, so that the searches are at most a few times as many as the routes.
        let may_reorder = effort == Effort::Balanced && self.undone <= ranked.len();
        let fixed = &ranked[if may_reorder { self.delivered } else { ranked.len() } - 1].route;
        let distances = frames.base_to_target(&view, watch)?;
        let mut problem =
            Problem { view, chosen, zero_routes, ids, distances, fixed, max_cost, max_hops, max_bytes, thrift };
        if effort == Effort::Fast || self.rescuing.is_some() {
            let route = match self.via.next(&mut problem, watch)? {
                Next::Route(route) => Some(Arc::new(route)),
                Next::NoMore => None,
                Next::Lost => {
                    frames.leave_hierarchy(&view);
                    return Ok(());
                }
            };
            self.conclude(&view, route, self.rescuing.unwrap_or(0.0).max(self.via.left_out()));
            if self.rescuing.take().is_some() {
                // Phase I may have gone on, and the priced trees need all its bounds from one moment.
                self.ids.reset(view.graph.num_nodes());
            }
            return Ok(());
        }
        let findings = self.cheapest.search(&mut problem, effort == Effort::Exact, watch)?;
        if findings.needs_hops {
            self.chosen.count_hops(max_hops);
        } else if findings.is_decided() || findings.best.is_some() {
            let bound = if findings.is_decided() { f64::INFINITY } else { findings.bound() };
            self.conclude(&view, findings.best, bound);
        } else {
            self.rescuing = Some(findings.bound());
            self.chosen.count_hops(max_hops);
            self.via.restart();
        }
        Ok(())
    }

    /// Ends a rank. No allowed route but the one found, if any, costs less than `bound`.
    fn conclude(&mut self, view: &View, route: Option<Arc<Route>>, bound: f64) {
        match route {
            Some(route) => self.insert(view, route, bound),
            None => self.end = Some(bound == f64::INFINITY),
        }
    }

    /// Puts a route in its place by cost. Dearer ones that it overlaps too much are chosen anew.
    fn insert(&mut self, view: &View, route: Arc<Route>, bound: f64) {
        let chosen = &mut self.chosen;
        let place =
            chosen.ranked().partition_point(|other| chosen.is_as_dear(&route, &other.route)).max(self.delivered);
        let (before, later) = (chosen.ranked().len(), chosen.truncate(place));
        let bound = later.first().map_or_else(|| chosen.report(bound, &route), |other| other.bound);
        chosen.push(view.graph, route, bound);
        // Their bounds stay true while the routes before them are only added to.
        for other in later {
            if chosen.usage(view.graph, &other.route)[place] > chosen.budgets()[place] {
                break;
            }
            chosen.push(view.graph, other.route, other.bound);
        }
        self.undone += before + 1 - chosen.ranked().len();
    }

    fn waiting(&self) -> usize {
        self.chosen.ranked().len() - self.delivered
    }

    /// Hands out up to `count` routes, which then keep their ranks.
    pub fn deliver(&mut self, count: usize) -> &[Ranked] {
        let first = self.delivered;
        self.delivered += count.min(self.waiting());
        &self.chosen.ranked()[first..self.delivered]
    }

    /// Whether all that has been handed out is an exact answer, its end included if that has been reached.
    pub fn is_proven(&self) -> bool {
        let exact = |ranked: &Ranked| ranked.bound >= ranked.route.cost;
        !self.started || self.chosen.ranked()[..self.delivered].iter().all(exact) && self.end != Some(false)
    }

    /// Labels and partial paths made so far.
    pub fn grown(&self) -> usize {
        if self.started { self.cheapest.grown() + self.via.grown() } else { 0 }
    }

    /// Frees what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        if self.cheapest.reserved() + self.via.reserved() > keep_bytes {
            (self.cheapest, self.via) = Default::default();
        }
    }
}
