//! Proposes the next prices: the master problem of the cutting-plane method.
//!
//! Under any prices, the bound is the least Lagrangian cost of any path. The paths seen so far are only some of all
//! paths, so the least among them is the most that the bound can be. A small linear program finds the prices that make
//! this greatest. Any prices that are not negative give a true bound, so rounding here can cost time but never a wrong
//! answer.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::findings::SeenPath;
use super::problem::RankProblem;
use super::simplex::PriceProgram;

/// The most allowances that have a price at once. Each is a row and a column of the linear program.
const MAX_PRICED: usize = 40;
/// If there are more, those that have a price already come first, by this weight on the price. After them come those
/// that the latest few paths passed furthest.
const WEIGHT_OF_OLD_PRICE: f64 = 100.0;
const NUM_LATEST_PATHS: usize = 4;
/// A price above this share of its ceiling counts as having reached it.
const NEAR_CEILING: f64 = 0.999;
/// To update this many cells of the linear program counts as one step of work.
const CELLS_PER_STEP: usize = 16;

pub struct Proposal {
    /// A price for each allowance.
    pub prices: Vec<f64>,
    /// The most that the bound under these prices can be.
    pub promised_bound: f64,
    /// Whether some price has risen as far as it may.
    pub is_held_back: bool,
    /// The work that it took.
    pub steps: usize,
}

/// The prices that are best as far as the paths `seen` can tell. None is more than `rise` above its old price.
pub fn propose(problem: &RankProblem, seen: &[SeenPath], old_prices: &[f64], rise: f64) -> Proposal {
    // The linear program counts in units of the first route's cost, so that its numbers are near 1.
    let scale = problem.chosen.best_cost();
    let priced = allowances_to_price(problem, seen, old_prices);
    let max_price = problem.max_price();
    let ceilings: Vec<f64> = priced.iter().map(|&allowance| max_price.min(old_prices[allowance] + rise)).collect();

    let mut program = PriceProgram::new(&ceilings);
    for path in seen {
        let excesses = priced.iter().map(|&allowance| scaled_excess(problem, path, allowance));
        program.add_path(path.route.cost / scale, excesses);
    }
    let solution = program.solve();

    let mut prices = vec![0.0; old_prices.len()];
    let mut is_held_back = false;
    for (place, &allowance) in priced.iter().enumerate() {
        prices[allowance] = solution.prices[place].min(ceilings[place]);
        is_held_back |= solution.prices[place] > NEAR_CEILING * ceilings[place];
    }
    let steps = solution.cells_updated / CELLS_PER_STEP;
    Proposal { prices, promised_bound: solution.value * scale, is_held_back, steps }
}

/// By how much the path exceeds an allowance, in units of the first route's cost. It is negative if it keeps within.
fn scaled_excess(problem: &RankProblem, path: &SeenPath, allowance: usize) -> f64 {
    (path.usage[allowance] - problem.chosen.allowances()[allowance]) / problem.chosen.best_cost()
}

/// The numbers of the allowances that may get a price: all of them, or else the most urgent.
fn allowances_to_price(problem: &RankProblem, seen: &[SeenPath], old_prices: &[f64]) -> Vec<usize> {
    let mut allowances: Vec<usize> = (0..old_prices.len()).collect();
    if allowances.len() <= MAX_PRICED {
        return allowances;
    }
    let mut urgencies = Vec::new();
    for (allowance, old_price) in old_prices.iter().enumerate() {
        let latest_paths = seen.iter().rev().take(NUM_LATEST_PATHS);
        let worst_excess = latest_paths.map(|path| scaled_excess(problem, path, allowance)).fold(-1.0, f64::max);
        urgencies.push(WEIGHT_OF_OLD_PRICE * old_price + worst_excess);
    }
    allowances.sort_by(|&a, &b| urgencies[b].total_cmp(&urgencies[a]));
    allowances.truncate(MAX_PRICED);
    allowances
}
