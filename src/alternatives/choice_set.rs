//! Choice sets: plateau routes, which cover other corridors, mixed with the k cheapest paths, which vary the best one.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashSet;

use super::limits::{RankRules, RouteLimits};
use super::plateaus::NextRoute;
use super::{Alternatives, Route};
use crate::base::watch::{Stop, Watch};
use crate::distances::Frames;

/// Of this many routes in a row, one is the next of the cheapest paths and the others come from plateaus.
const ROUTES_PER_TURN: usize = 3;

impl Alternatives {
    /// Makes a set of as many routes as there are `cheapest_paths`, in order of cost. The first of those is always in
    /// it.
    pub fn choice_set(
        &mut self,
        limits: &RouteLimits,
        frames: &mut Frames,
        cheapest_paths: Vec<Route>,
        watch: &mut Watch,
    ) -> Result<Vec<Route>, Stop> {
        let count = cheapest_paths.len();
        let best = cheapest_paths[0].clone();
        self.follow(limits, frames, best.clone(), true);

        let mut known = FxHashSet::from_iter([best.edges.clone()]);
        let mut routes = vec![best];
        let mut cheapest_paths = cheapest_paths.into_iter();
        let mut has_more_plateaus = true;
        while routes.len() < count {
            let is_last_of_turn = (routes.len() + 1).is_multiple_of(ROUTES_PER_TURN);
            let route = if has_more_plateaus && !is_last_of_turn {
                let rules = RankRules { limits, chosen: &self.chosen, last_fixed: &routes[0] };
                let NextRoute::Route(route) = self.plateaus.next(rules, frames, watch)? else {
                    has_more_plateaus = false;
                    continue;
                };
                route
            } else {
                cheapest_paths.next().expect("the set is full once it holds all the cheapest paths")
            };
            let is_new = known.insert(route.edges.clone());
            if is_new {
                routes.push(route);
            }
        }
        routes[1..].sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Ok(routes)
    }
}
