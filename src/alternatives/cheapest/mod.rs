//! The search for the cheapest route within the allowances, at the balanced and the exact effort.
//!
//! This is a resource-constrained shortest path problem, which is NP-hard. It is solved in two steps for each rank:
//!
//! 1. `prices` finds a lower bound by Lagrangian relaxation, and often a good route on the way.
//! 2. `rounds` closes the gap between the two by label setting, which that bound guides and prunes.
//!
//! The exact effort goes on until the gap is closed, and the balanced one ends after a bounded amount of work. All work
//! is counted in steps of the watch, so where a search ends never depends on the clock.
//!
//! The terms are listed at the end of docs/algorithm.md.

mod feasibility;
mod findings;
mod labels;
mod local_ids;
mod pareto;
mod penalties;
mod priced_tree;
mod prices;
mod problem;
mod proposal;
mod rounds;
mod simplex;
mod zero_routes;

use std::sync::Arc;

pub use local_ids::LocalIds;
pub use problem::RankProblem;
pub use zero_routes::ZeroRoutes;

use findings::{Findings, SeenPath};
use prices::LagrangianRelaxation;
use rounds::LabelRounds;

use super::route::Route;
use crate::base::watch::{Stop, Watch};
use crate::options::Effort;

/// The most paths that one rank hands on to the next. With more, the first prices are better, but each path is a row
/// in every linear program.
const MAX_KEPT_PATHS: usize = 60;

#[derive(Default)]
pub struct CheapestSearch {
    relaxation: LagrangianRelaxation,
    rounds: LabelRounds,
    /// Paths that the last rank saw. They give the next rank its first prices, and perhaps a route.
    kept_paths: Vec<Arc<Route>>,
}

impl CheapestSearch {
    /// Begins a query whose cheapest route is `best`.
    pub fn reset(&mut self, best: Arc<Route>) {
        self.relaxation.reset();
        self.rounds.num_labels = 0;
        self.kept_paths = vec![best];
    }

    /// Searches for the route of one rank.
    ///
    /// It changes nothing that a later search depends on until it has finished, so it can be run again after a stop.
    pub fn search(&mut self, problem: &mut RankProblem, effort: Effort, watch: &mut Watch) -> Result<Findings, Stop> {
        let mut findings = Findings::new(problem);
        for route in &self.kept_paths {
            watch.tick(route.edges.len())?;
            findings.enter(problem, Arc::clone(route));
        }
        self.relaxation.optimise_prices(problem, &mut findings, effort, watch)?;
        self.rounds.close_gap(problem, &mut self.relaxation, &mut findings, effort, watch)?;
        if !findings.needs_hops {
            self.relaxation.keep_best_prices(problem);
            self.keep_paths(std::mem::take(&mut findings.seen));
        }
        Ok(findings)
    }

    /// Keeps, for the next rank, the paths that are cheapest under the best prices.
    fn keep_paths(&mut self, mut seen: Vec<SeenPath>) {
        if let Some(tree) = self.relaxation.best_tree() {
            let cost = |path: &SeenPath| tree.lagrangian_cost(path.route.cost, &path.usage);
            seen.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            seen.dedup_by(|a, b| a.route.edges == b.route.edges);
        }
        seen.truncate(MAX_KEPT_PATHS);
        self.kept_paths = seen.into_iter().map(|path| path.route).collect();
    }

    /// The last resort, for a rank in which no other search has found a route.
    pub fn search_by_penalties(&mut self, problem: &mut RankProblem, watch: &mut Watch) -> Result<Option<Route>, Stop> {
        penalties::search(problem, self.relaxation.lend_tree(), watch)
    }

    /// How many labels this query has made.
    pub fn num_labels(&self) -> usize {
        self.rounds.num_labels
    }

    pub fn reserved_bytes(&self) -> usize {
        self.rounds.reserved_bytes() + self.relaxation.reserved_bytes()
    }
}
