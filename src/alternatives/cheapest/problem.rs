//! The problem of one rank: the cheapest route within the allowances of those before it.

use super::local_ids::LocalIds;
use super::way_through::may_exist;
use super::zero_routes::ZeroRoutes;
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::limits::{RankRules, RouteLimits};
use crate::alternatives::route::Route;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, Frames};
use crate::graph::View;

/// A search that has settled this many nodes asks whether any route is left, and again at four times as many, up to
/// the last.
const FIRST_DOUBT: usize = 4096;
const LAST_DOUBT: usize = 1 << 16;

/// What the searches for one rank share.
pub struct RankProblem<'a> {
    pub view: View<'a>,
    pub chosen: &'a ChosenRoutes,
    pub zero_routes: &'a ZeroRoutes,
    pub ids: &'a mut LocalIds,
    pub distances: &'a mut dyn Distances,
    pub rules: RankRules<'a>,
    pub max_cost: f64,
    pub max_hops: u32,
    pub max_bytes: usize,
    pub thrift: usize,
    /// When to ask next whether any route is left.
    doubt_at: usize,
}

impl<'a> RankProblem<'a> {
    pub fn new(
        rules: RankRules<'a>,
        zero_routes: &'a ZeroRoutes,
        ids: &'a mut LocalIds,
        frames: &'a mut Frames,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let RankRules { limits, chosen, .. } = rules;
        let RouteLimits { view, max_cost, max_hops, max_bytes, thrift, .. } = *limits;
        let (distances, doubt_at) = (frames.base_to_target(&view, watch)?, FIRST_DOUBT / thrift / thrift + 1);
        Ok(Self { view, chosen, zero_routes, ids, distances, rules, max_cost, max_hops, max_bytes, thrift, doubt_at })
    }

    #[inline]
    pub fn slot(&mut self, node: u32) -> usize {
        self.ids.slot(node, self.distances)
    }

    /// Nothing cheaper is admitted. Above 0.
    #[inline]
    pub fn min_cost(&self) -> f64 {
        self.rules.min_cost()
    }

    /// Whether it is proven that no route is left. It tries now and then, as a search grows to `settled` nodes.
    #[inline]
    pub fn has_no_way_through(&mut self, settled: usize, watch: &mut Watch) -> Result<bool, Stop> {
        if settled < self.doubt_at {
            return Ok(false);
        }
        self.doubt_at = if settled < LAST_DOUBT { 4 * settled } else { usize::MAX };
        Ok(!may_exist(&self.view, self.chosen, settled.min(LAST_DOUBT) / 16, watch)?)
    }

    /// Whether the route's cost is neither too low nor too high for this rank.
    pub fn admits(&self, route: &Route) -> bool {
        self.rules.is_in_cost_range(route)
    }
}
