//! The problem of one rank: the cheapest route within the allowances of the routes before it.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::feasibility::may_have_route;
use super::local_ids::LocalIds;
use super::zero_routes::ZeroRoutes;
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::limits::RankRules;
use crate::base::rounding::SLACK;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, Frames};
use crate::graph::View;

/// A search that has grown to the first of these sizes tests whether any route is left. It tests again whenever it has
/// grown by the factor, until it has passed the last size. Most searches end before the first test, and pay nothing.
const FIRST_TEST_SIZE: usize = 4096;
const LAST_TEST_SIZE: usize = 1 << 16;
const GROWTH_BETWEEN_TESTS: usize = 4;
/// A test looks at one node for each this many of the search's, so that its work stays in proportion.
const SEARCH_SIZE_PER_TESTED_NODE: usize = 16;

/// A price times the sum of all weights stays below this, so that no priced sum overflows.
const MAX_PRICED_WEIGHT: f64 = 1e290;

/// What all the searches for one rank share.
pub struct RankProblem<'a> {
    pub rules: RankRules<'a>,
    /// These two are those of `rules`. Every inner loop reads them.
    pub view: View<'a>,
    pub chosen: &'a ChosenRoutes,
    pub zero_routes: &'a ZeroRoutes,
    pub ids: &'a mut LocalIds,
    /// Phase I, which has run at least as far as the target.
    distances: &'a mut dyn Distances,
    next_test_size: usize,
}

impl<'a> RankProblem<'a> {
    pub fn new(
        rules: RankRules<'a>,
        zero_routes: &'a ZeroRoutes,
        ids: &'a mut LocalIds,
        frames: &'a mut Frames,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let view = rules.limits.view;
        let distances = frames.base_to_target(&view, watch)?;
        let thrift = rules.limits.thrift;
        let next_test_size = FIRST_TEST_SIZE / thrift / thrift + 1;
        Ok(Self { rules, view, chosen: rules.chosen, zero_routes, ids, distances, next_test_size })
    }

    #[inline]
    pub fn local_id(&mut self, node: u32) -> usize {
        self.ids.id_of(node, self.distances)
    }

    /// No route that is wanted costs more than this. It is finite, since no loopless path costs more than all edges do.
    pub fn first_cutoff(&self) -> f64 {
        let above_any_path = 2.0 * self.view.graph.total_weight();
        self.rules.limits.max_cost.min(above_any_path) * (1.0 + SLACK)
    }

    /// The highest price that an allowance may have.
    pub fn max_price(&self) -> f64 {
        MAX_PRICED_WEIGHT / self.view.graph.total_weight()
    }

    /// The work of one search of the whole graph.
    pub fn steps_of_whole_search(&self) -> usize {
        self.view.out.num_arcs() + self.view.graph.num_nodes()
    }

    /// Whether a test has just proven that no route is left. The test runs only now and then, as `search_size` grows.
    #[inline]
    pub fn is_proven_infeasible(&mut self, search_size: usize, watch: &mut Watch) -> Result<bool, Stop> {
        if search_size < self.next_test_size {
            return Ok(false);
        }
        let is_last_test = search_size >= LAST_TEST_SIZE;
        self.next_test_size = if is_last_test { usize::MAX } else { GROWTH_BETWEEN_TESTS * search_size };
        let num_nodes = search_size.min(LAST_TEST_SIZE) / SEARCH_SIZE_PER_TESTED_NODE;
        Ok(!may_have_route(&self.view, self.chosen, num_nodes, watch)?)
    }
}
