//! Routes that differ from each other: k shortest paths with limited overlap, alternatives and choice sets.
//!
//! The walk finds the paths up to the first that costs anything, and this folder finds the routes after it, one rank
//! at a time. Each chosen route sets an *allowance*: the cost that a later route may share with it. `chosen` keeps
//! those routes and their allowances, and two searches look for the next route within them:
//!
//! - `cheapest` looks for the cheapest one, and proves a lower bound. It serves the balanced and the exact effort.
//! - `plateaus` is a heuristic. It serves the fast effort, alternatives and choice sets.
//!
//! A route's *rank* is its place in the answer. This file decides which search runs, and gives each route that is found
//! its rank. docs/algorithm.md explains both searches.

mod cheapest;
mod choice_set;
mod chosen;
mod edge_groups;
mod limits;
mod partial_paths;
mod plateaus;
mod route;

use std::sync::Arc;

pub use chosen::RankedRoute;
pub use limits::RouteLimits;
pub use plateaus::{TargetSearch, TreeSlot};
pub use route::Route;

use cheapest::{CheapestSearch, LocalIds, RankProblem, ZeroRoutes};
use chosen::ChosenRoutes;
use limits::RankRules;
use plateaus::{NextRoute, PlateauSearch};

use crate::base::watch::{Stop, Watch};
use crate::distances::Frames;
use crate::graph::Graph;
use crate::options::{Effort, Method, Routes};

/// The most routes that one query gives under a limit on overlap below 1.
pub const MAX_ROUTES: usize = 1000;

/// Why a query has no more routes.
#[derive(Clone, Copy, PartialEq)]
enum EndOfRoutes {
    NoneExists,
    /// There may be more, but the search did not find one.
    NoneFound,
}

/// The state of one query for routes that differ, in a workspace that later queries use again.
#[derive(Default)]
pub struct Alternatives {
    chosen: ChosenRoutes,
    zero_routes: ZeroRoutes,
    ids: LocalIds,
    cheapest: CheapestSearch,
    plateaus: PlateauSearch,
    /// Whether the query asks for the cheapest routes, as opposed to alternatives or a choice set.
    wants_cheapest: bool,
    /// Whether the walk has found a path that costs something, so that the searches here have taken over.
    has_started: bool,
    /// How many of the chosen routes have been handed out.
    num_delivered: usize,
    /// How many routes were dropped again, because they overlap a cheaper one that was found later.
    num_dropped: usize,
    /// It is set when `cheapest` has found no route for this rank, and holds the lower bound that it reached. The
    /// heuristics then try the same rank.
    fallback_bound: Option<f64>,
    /// Whether the fast effort has given up, so that the balanced one finds the remaining routes.
    has_fast_given_up: bool,
    end: Option<EndOfRoutes>,
}

impl Alternatives {
    /// Begins a new query.
    pub fn reset(&mut self, routes: Routes) {
        self.wants_cheapest = routes == Routes::Cheapest;
        self.has_started = false;
        self.end = None;
    }

    /// Must be called whenever the walk starts, unless it shares the last walk's Phase I.
    pub fn forget_phase_one(&mut self) {
        self.plateaus.forget_phase_one();
    }

    /// Whether the next routes come from here, and no longer from the walk.
    pub fn has_started(&self) -> bool {
        self.has_started
    }

    /// Takes note of a path that the walk has found and handed out. If it costs anything, the walk's part is over.
    pub fn follow(&mut self, limits: &RouteLimits, frames: &Frames, route: Route, is_first_of_query: bool) {
        if is_first_of_query {
            self.zero_routes = ZeroRoutes::default();
        }
        if route.cost == 0.0 {
            self.zero_routes.add(&route);
        } else {
            self.start(limits, frames, route);
        }
    }

    /// Takes over from the walk, whose last path was `first`.
    fn start(&mut self, limits: &RouteLimits, frames: &Frames, first: Route) {
        let graph = limits.view.graph;
        let first = Arc::new(first);
        self.chosen.reset(graph, limits.max_overlap, Arc::clone(&first));
        self.ids.reset(graph.num_nodes());
        self.plateaus.reset();
        self.cheapest.reset(first);

        // Every allowance slows the search, so where it can, a hop limit becomes one only once a route breaks it.
        let searches_exactly = matches!(limits.method, Method::Cheapest(Effort::Balanced | Effort::Exact));
        let can_hops_wait = searches_exactly && !frames.limit_matters() && self.zero_routes.is_empty();
        if !can_hops_wait {
            self.chosen.count_hops(limits.max_hops);
        }

        self.has_started = true;
        self.num_delivered = 1;
        self.num_dropped = 0;
        self.fallback_bound = None;
        self.has_fast_given_up = false;
    }

    /// Searches until `count` routes wait to be handed out, or no more are found. After a stop it can go on.
    pub fn find(
        &mut self,
        limits: &RouteLimits,
        frames: &mut Frames,
        count: usize,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        while self.num_waiting() < count && self.end.is_none() {
            match limits.method {
                Method::Cheapest(effort) => self.try_next_rank(limits, effort, frames, watch)?,
                Method::Alternatives | Method::ChoiceSet => self.try_next_alternative(limits, frames, watch)?,
            }
        }
        Ok(())
    }

    /// Tries the route of the next plateau. Plateaus do not come in order of cost, so any cost from the best's will do.
    fn try_next_alternative(
        &mut self,
        limits: &RouteLimits,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let rules = RankRules { limits, chosen: &self.chosen, last_fixed: self.chosen.best() };
        match self.plateaus.next(rules, frames, watch)? {
            NextRoute::Route(route) => self.chosen.push_out_of_order(limits.view.graph, route),
            NextRoute::NoMore | NextRoute::GivenUp => self.end = Some(EndOfRoutes::NoneFound),
        }
        Ok(())
    }

    /// Runs one search for the next cheapest route. It ends the rank, or leaves word of which search should follow.
    fn try_next_rank(
        &mut self,
        limits: &RouteLimits,
        mut effort: Effort,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        // Where the hop limit has ruled out the shortest path, few plateau routes would be within it.
        if effort == Effort::Fast && (frames.limit_matters() || self.has_fast_given_up) {
            effort = Effort::Balanced;
        }
        let last_fixed = self.last_fixed(effort);
        if effort == Effort::Fast {
            self.search_fast(limits, &last_fixed, frames, watch)
        } else if let Some(bound) = self.fallback_bound {
            self.fall_back(limits, &last_fixed, bound, frames, watch)
        } else {
            self.search_cheapest(limits, &last_fixed, effort, frames, watch)
        }
    }

    /// The last route that must keep its rank. The balanced effort may put a new route before any that still waits.
    fn last_fixed(&self, effort: Effort) -> Arc<Route> {
        let ranked = self.chosen.ranked();
        // Each dropped route costs another search. This limit keeps the searches to a few for each route.
        let may_drop_more = self.num_dropped <= ranked.len();
        let may_reorder = effort == Effort::Balanced && !self.has_fast_given_up && may_drop_more;
        let num_fixed = if may_reorder { self.num_delivered } else { ranked.len() };
        Arc::clone(&ranked[num_fixed - 1].route)
    }

    fn search_cheapest(
        &mut self,
        limits: &RouteLimits,
        last_fixed: &Route,
        effort: Effort,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let graph = limits.view.graph;
        let rules = RankRules { limits, chosen: &self.chosen, last_fixed };
        let mut problem = RankProblem::new(rules, &self.zero_routes, &mut self.ids, frames, watch)?;
        let findings = self.cheapest.search(&mut problem, effort, watch)?;
        let bound = findings.bound();
        if findings.needs_hops {
            // The same rank is searched again, with the hop limit as an allowance.
            self.chosen.count_hops(limits.max_hops);
        } else if findings.is_decided() {
            self.end_rank(graph, findings.best, f64::INFINITY);
        } else if findings.best.is_some() {
            self.end_rank(graph, findings.best, bound);
        } else {
            self.fallback_bound = Some(bound);
            self.chosen.count_hops(limits.max_hops);
            self.plateaus.restart();
        }
        Ok(())
    }

    fn search_fast(
        &mut self,
        limits: &RouteLimits,
        last_fixed: &Route,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let graph = limits.view.graph;
        let next = self.next_plateau_route(limits, last_fixed, frames, watch)?;
        let bound = self.plateaus.least_left_out();
        match next {
            NextRoute::Route(route) => self.end_rank(graph, Some(Arc::new(route)), bound),
            NextRoute::NoMore => self.end_rank(graph, None, bound),
            NextRoute::GivenUp => self.has_fast_given_up = true,
        }
        Ok(())
    }

    /// Ends a rank for which `cheapest` found only a bound: by the fast heuristic, or else by the penalty method.
    fn fall_back(
        &mut self,
        limits: &RouteLimits,
        last_fixed: &Route,
        known_bound: f64,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let next = self.next_plateau_route(limits, last_fixed, frames, watch)?;
        let bound = known_bound.max(self.plateaus.least_left_out());
        let route = match next {
            NextRoute::Route(route) => Some(route),
            NextRoute::NoMore if bound == f64::INFINITY => None,
            NextRoute::NoMore | NextRoute::GivenUp => {
                let rules = RankRules { limits, chosen: &self.chosen, last_fixed };
                let mut problem = RankProblem::new(rules, &self.zero_routes, &mut self.ids, frames, watch)?;
                self.cheapest.search_by_penalties(&mut problem, watch)?
            }
        };
        self.end_rank(limits.view.graph, route.map(Arc::new), bound);
        Ok(())
    }

    fn next_plateau_route(
        &mut self,
        limits: &RouteLimits,
        last_fixed: &Route,
        frames: &mut Frames,
        watch: &mut Watch,
    ) -> Result<NextRoute, Stop> {
        // This search may extend Phase I. `ids` has copies of its bounds, which must all be from one moment.
        self.ids.reset(limits.view.graph.num_nodes());
        let rules = RankRules { limits, chosen: &self.chosen, last_fixed };
        self.plateaus.next(rules, frames, watch)
    }

    /// Ends a rank with the route that was found, if any. No other allowed route costs less than `bound`.
    fn end_rank(&mut self, graph: &Graph, route: Option<Arc<Route>>, bound: f64) {
        self.fallback_bound = None;
        match route {
            Some(route) => self.insert(graph, route, bound),
            None if bound == f64::INFINITY => self.end = Some(EndOfRoutes::NoneExists),
            None => self.end = Some(EndOfRoutes::NoneFound),
        }
    }

    /// Puts a route in its place by cost. The first dearer route that overlaps it too much is dropped, with all after.
    fn insert(&mut self, graph: &Graph, route: Arc<Route>, bound: f64) {
        let chosen = &mut self.chosen;
        let num_not_dearer = chosen.ranked().partition_point(|other| chosen.costs_at_least(&route, &other.route));
        let place = num_not_dearer.max(self.num_delivered);
        let num_if_all_stay = chosen.ranked().len() + 1;

        let dearer = chosen.truncate(place);
        let bound = match dearer.first() {
            Some(displaced) => displaced.bound,
            None => chosen.reported_bound(bound, &route),
        };
        chosen.push(graph, route, bound);
        for other in dearer {
            if chosen.exceeds_allowance(graph, &other.route, place) {
                break;
            }
            // Its bound stays true, because one more route before it can only rule paths out.
            chosen.push(graph, other.route, other.bound);
        }
        self.num_dropped += num_if_all_stay - chosen.ranked().len();
    }

    /// How many routes are chosen but not yet handed out.
    fn num_waiting(&self) -> usize {
        self.chosen.ranked().len() - self.num_delivered
    }

    /// Hands out up to `count` routes in order of cost. From then on they keep their ranks.
    pub fn deliver(&mut self, count: usize) -> Vec<&RankedRoute> {
        let first = self.num_delivered;
        self.num_delivered += count.min(self.num_waiting());
        let mut routes: Vec<_> = self.chosen.ranked()[first..self.num_delivered].iter().collect();
        if !self.wants_cheapest {
            routes.sort_by(|a, b| a.route.cost.total_cmp(&b.route.cost));
        }
        routes
    }

    /// Whether each route handed out is proven to be the cheapest for its rank, and, if the routes have ended, that no
    /// more exist.
    pub fn is_proven(&self) -> bool {
        if !self.wants_cheapest {
            return false;
        }
        if !self.has_started {
            return true;
        }
        let delivered = &self.chosen.ranked()[..self.num_delivered];
        delivered.iter().all(|ranked| ranked.bound >= ranked.route.cost) && self.end != Some(EndOfRoutes::NoneFound)
    }

    /// How many labels and other partial paths this query has made.
    pub fn grown(&self) -> usize {
        if self.has_started { self.cheapest.num_labels() + self.plateaus.num_partial_paths() } else { 0 }
    }

    /// Frees what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        self.plateaus.trim(keep_bytes);
        if self.cheapest.reserved_bytes() > keep_bytes {
            self.cheapest = CheapestSearch::default();
        }
    }
}
