//! Routes that differ from each other. The walk finds the paths up to the first that costs anything, and this folder
//! those after it.
//!
//! `chosen` turns the earlier routes into allowances. `cheapest` searches for the cheapest route within them, with
//! `prices`, `priced_tree` and `labels`. `plateaus` is the heuristic behind the fast effort, alternatives and choice
//! sets. docs/algorithm.md explains both.

mod cheapest;
mod chosen;
mod partial_paths;
mod plateaus;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use chosen::{RankedRoute, Route};
pub use plateaus::{TargetSearch, TreeSlot};

use cheapest::{CheapestSearch, LocalIds, RankProblem, ZeroRoutes};
use chosen::ChosenRoutes;
use plateaus::{NextRoute, PlateauSearch};

use crate::base::rounding::SLACK;
use crate::base::watch::{Stop, Watch};
use crate::distances::Frames;
use crate::graph::View;
use crate::options::{Effort, Method, Routes};

/// The most routes that one query gives under a limit on overlap below 1.
pub const MAX_ROUTES: usize = 1000;
/// What the query allows.
pub struct RouteLimits<'a> {
    pub view: View<'a>,
    pub method: Method,
    pub max_overlap: f64,
    pub max_cost: f64,
    /// `NONE` without a limit.
    pub max_hops: u32,
    pub max_bytes: usize,
    pub thrift: usize,
    pub target_tree: Option<TreeSlot>,
}

impl RouteLimits<'_> {
    /// No route with a greater key is wanted.
    fn cutoff(&self) -> f64 {
        (self.max_cost * (1.0 + SLACK)).min(f64::MAX)
    }
}

#[derive(Default)]
pub struct Alternatives {
    chosen: ChosenRoutes,
    zero_routes: ZeroRoutes,
    ids: LocalIds,
    cheapest: CheapestSearch,
    plateaus: PlateauSearch,
    /// The walk has found a path that costs something.
    started: bool,
    /// The chosen routes that have been handed out.
    delivered: usize,
    /// Routes given up for a cheaper one that was found later.
    undone: usize,
    /// While `plateaus` looks where `cheapest` found nothing: the bound that `cheapest` reached.
    rescuing: Option<f64>,
    /// The fast effort has given up, and the balanced one goes on for it.
    is_hard: bool,
    /// Once no more are found: whether it is proven that there are none.
    end: Option<bool>,
    /// Whether the query is for other routes than the cheapest.
    is_natural: bool,
}

impl Alternatives {
    pub fn reset(&mut self, routes: Routes) {
        (self.started, self.end, self.is_natural) = (false, None, routes != Routes::Cheapest);
    }

    /// Must be called whenever the walk starts, unless it shares the last walk's Phase I.
    pub fn forget_phase_one(&mut self) {
        self.plateaus.forget_phase_one();
    }

    pub fn has_started(&self) -> bool {
        self.started
    }

    /// Takes note of a path that the walk has found and handed out. `first` is whether it is the query's first.
    pub fn follow(&mut self, limits: &RouteLimits, frames: &Frames, route: Route, first: bool) {
        if first {
            self.zero_routes = ZeroRoutes::default();
        }
        if route.cost == 0.0 {
            return self.zero_routes.add(&route);
        }
        self.chosen.reset(limits.view.graph, limits.max_overlap, route);
        self.ids.reset(limits.view.graph.num_nodes());
        self.plateaus.reset();
        self.cheapest.reset(Arc::clone(&self.chosen.ranked()[0].route));
        // Otherwise hops are counted only once a route has too many, since every allowance slows the search.
        let seeks_cheapest = matches!(limits.method, Method::Cheapest(Effort::Balanced | Effort::Exact));
        if frames.limit_matters() || !seeks_cheapest || !self.zero_routes.is_empty() {
            self.chosen.count_hops(limits.max_hops);
        }
        (self.started, self.delivered, self.undone, self.rescuing, self.is_hard) = (true, 1, 0, None, false);
    }

    /// Searches until `count` routes wait to be handed out, or no more are found. After a stop it can go on.
    pub fn find(
        &mut self,
        limits: &RouteLimits,
        frames: &mut Frames,
        count: usize,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        while self.waiting() < count && self.end.is_none() {
            self.find_one(limits, frames, watch)?;
        }
        Ok(())
    }

    /// The first of the `plain` paths, then two plateau routes for each further one, and as many in all as they are.
    /// They come in order of cost.
    pub fn choice_set(
        &mut self,
        limits: &RouteLimits,
        frames: &mut Frames,
        plain: Vec<Route>,
        watch: &mut Watch,
    ) -> Result<Vec<Route>, Stop> {
        let (count, first) = (plain.len(), plain[0].clone());
        self.follow(limits, frames, first.clone(), true);
        let mut known = FxHashSet::from_iter([first.edges.clone()]);
        let (mut routes, mut plain, mut has_plateaus) = (vec![first], plain.into_iter(), true);
        while routes.len() < count {
            let route = if has_plateaus && routes.len() % 3 != 2 {
                match self.plateaus.next(limits, (&self.chosen, &routes[0]), frames, watch)? {
                    NextRoute::Route(route) => Some(route),
                    NextRoute::NoMore | NextRoute::GivenUp => {
                        has_plateaus = false;
                        None
                    }
                }
            } else {
                plain.next()
            };
            routes.extend(route.filter(|route| known.insert(route.edges.clone())));
        }
        routes[1..].sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Ok(routes)
    }

    fn find_one(&mut self, limits: &RouteLimits, frames: &mut Frames, watch: &mut Watch) -> Result<(), Stop> {
        let RouteLimits { view, max_hops, .. } = *limits;
        let Self { chosen, zero_routes, ids, .. } = self;
        let effort = match limits.method {
            // Where the hop limit has ruled out the shortest path, few plateau routes would be within it.
            Method::Cheapest(Effort::Fast) if frames.limit_matters() || self.is_hard => Effort::Balanced,
            Method::Cheapest(effort) => effort,
            Method::Alternatives | Method::ChoiceSet => {
                match self.plateaus.next(limits, (chosen, &chosen.ranked()[0].route), frames, watch)? {
                    NextRoute::Route(route) => chosen.push_out_of_order(view.graph, route),
                    NextRoute::NoMore | NextRoute::GivenUp => self.end = Some(false),
                }
                return Ok(());
            }
        };
        let ranked = chosen.ranked();
        // Undoing is rationed, so that the searches are at most a few times as many as the routes.
        let may_reorder = effort == Effort::Balanced && !self.is_hard && self.undone <= ranked.len();
        let last_fixed = &ranked[if may_reorder { self.delivered } else { ranked.len() } - 1].route;
        if effort == Effort::Fast || self.rescuing.is_some() {
            // Phase I may go on, and priced trees need all its bounds from one moment.
            ids.reset(view.graph.num_nodes());
            let next = self.plateaus.next(limits, (chosen, last_fixed), frames, watch)?;
            let bound = self.rescuing.unwrap_or(0.0).max(self.plateaus.left_out());
            match next {
                NextRoute::Route(route) => self.conclude(&view, Some(Arc::new(route)), bound),
                NextRoute::NoMore if effort == Effort::Fast || bound == f64::INFINITY => {
                    self.conclude(&view, None, bound)
                }
                NextRoute::GivenUp if effort == Effort::Fast => self.is_hard = true,
                NextRoute::NoMore | NextRoute::GivenUp => {
                    let mut problem = RankProblem::new(limits, (chosen, last_fixed), zero_routes, ids, frames, watch)?;
                    let route = self.cheapest.by_penalties(&mut problem, watch)?;
                    self.conclude(&view, route.map(Arc::new), bound);
                }
            }
            return Ok(());
        }
        let mut problem = RankProblem::new(limits, (chosen, last_fixed), zero_routes, ids, frames, watch)?;
        let findings = self.cheapest.search(&mut problem, effort == Effort::Exact, watch)?;
        if findings.needs_hops {
            self.chosen.count_hops(max_hops);
        } else if findings.is_decided() || findings.best.is_some() {
            let bound = if findings.is_decided() { f64::INFINITY } else { findings.bound() };
            self.conclude(&view, findings.best, bound);
        } else {
            self.rescuing = Some(findings.bound());
            self.chosen.count_hops(max_hops);
            self.plateaus.restart();
        }
        Ok(())
    }

    /// Ends a rank. No allowed route but the one found, if any, costs less than `bound`.
    fn conclude(&mut self, view: &View, route: Option<Arc<Route>>, bound: f64) {
        self.rescuing = None;
        match route {
            Some(route) => self.insert(view, route, bound),
            None => self.end = Some(bound == f64::INFINITY),
        }
    }

    /// Puts a route in its place by cost. Dearer ones that it overlaps too much are chosen anew.
    fn insert(&mut self, view: &View, route: Arc<Route>, bound: f64) {
        let chosen = &mut self.chosen;
        let place =
            chosen.ranked().partition_point(|other| chosen.costs_at_least(&route, &other.route)).max(self.delivered);
        let (before, later) = (chosen.ranked().len(), chosen.truncate(place));
        let bound = later.first().map_or_else(|| chosen.reported_bound(bound, &route), |other| other.bound);
        chosen.push(view.graph, route, bound);
        // Their bounds stay true while the routes before them are only added to.
        for other in later {
            if chosen.usage(view.graph, &other.route)[place] > chosen.allowances()[place] {
                break;
            }
            chosen.push(view.graph, other.route, other.bound);
        }
        self.undone += before + 1 - chosen.ranked().len();
    }

    fn waiting(&self) -> usize {
        self.chosen.ranked().len() - self.delivered
    }

    /// Hands out up to `count` routes in order of cost, which then keep their ranks.
    pub fn deliver(&mut self, count: usize) -> Vec<&RankedRoute> {
        let first = self.delivered;
        self.delivered += count.min(self.waiting());
        let mut routes: Vec<_> = self.chosen.ranked()[first..self.delivered].iter().collect();
        if self.is_natural {
            routes.sort_by(|a, b| a.route.cost.total_cmp(&b.route.cost));
        }
        routes
    }

    /// Whether all that has been handed out is an exact answer, its end included if that has been reached.
    pub fn is_proven(&self) -> bool {
        let exact = |ranked: &RankedRoute| ranked.bound >= ranked.route.cost;
        let is_exact = || self.chosen.ranked()[..self.delivered].iter().all(exact) && self.end != Some(false);
        !self.is_natural && (!self.started || is_exact())
    }

    /// Labels and partial paths made so far.
    pub fn grown(&self) -> usize {
        if self.started { self.cheapest.grown() + self.plateaus.grown() } else { 0 }
    }

    /// Frees what an unusually large query left behind.
    pub fn trim(&mut self, keep_bytes: usize) {
        self.plateaus.trim(keep_bytes);
        if self.cheapest.reserved() > keep_bytes {
            self.cheapest = CheapestSearch::default();
        }
    }
}
