//! The penalty method, a heuristic: find the cheapest path when the chosen routes' edges are dearer, and raise the
//! penalty on each route that this path overlaps too much.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::priced_tree::PricedTree;
use super::problem::RankProblem;
use crate::alternatives::route::Route;
use crate::base::watch::{Stop, Watch};

/// At first, each chosen route adds this multiple of their weight to its edges.
const FIRST_PENALTY: f64 = 1.0;
/// A penalty that was too low grows by this factor. A greater one needs fewer searches, but gives dearer routes.
const PENALTY_GROWTH: f64 = 4.0;
/// It gives up after this many searches, each of which may cover the whole graph.
const MAX_SEARCHES: usize = 6;

/// Returns an allowed route, if it finds one. `tree` is only room to work in.
pub fn search(problem: &mut RankProblem, tree: &mut PricedTree, watch: &mut Watch) -> Result<Option<Route>, Stop> {
    let chosen = problem.chosen;
    let max_penalty = problem.max_price();
    let mut penalties = vec![FIRST_PENALTY.min(max_penalty); chosen.allowances().len()];
    for _ in 0..MAX_SEARCHES {
        let Some(route) = tree.run(problem, &penalties, problem.first_cutoff(), watch)? else { break };
        let usage = chosen.usage(problem.view.graph, &route);
        if chosen.allows(&usage) {
            return Ok(problem.rules.is_in_cost_range(&route).then_some(route));
        }
        for (place, penalty) in penalties.iter_mut().enumerate() {
            if usage[place] > chosen.allowances()[place] {
                *penalty = max_penalty.min(*penalty * PENALTY_GROWTH);
            }
        }
    }
    Ok(None)
}
