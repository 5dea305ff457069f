//! The small linear program that proposes prices for the allowances.
//!
//! It finds the prices under which the least bound among the known paths is greatest. Any prices that are not
//! negative give a true bound, so rounding here can cost time but never a wrong answer.

use super::RankProblem;
use super::findings::SeenPath;

/// The most allowances that have a price at once.
const MAX_PRICED: usize = 40;
/// A tableau entry below this counts as zero. Costs are scaled to be near 1.
const TINY: f64 = 1e-9;

pub struct Proposal {
    pub prices: Vec<f64>,
    /// The most that their bound can be.
    pub value: f64,
    /// Some price has risen as far as it may.
    pub held_back: bool,
    pub work: usize,
}

/// The prices that are best as far as the paths `seen` can tell, none more than `rise` above the `old` ones.
pub fn propose(problem: &RankProblem, seen: &[SeenPath], old: &[f64], rise: f64) -> Proposal {
    let (allowances, scale) = (problem.chosen.allowances(), problem.chosen.best_cost());
    let excess = |path: &SeenPath, allowance: usize| (path.usage[allowance] - allowances[allowance]) / scale;
    let mut priced: Vec<usize> = (0..allowances.len()).collect();
    if priced.len() > MAX_PRICED {
        // Those that have a price come first, and then those that the latest paths passed furthest.
        let latest = |allowance| seen.iter().rev().take(4).map(|path| excess(path, allowance)).fold(-1.0, f64::max);
        let urgency: Vec<f64> = priced.iter().map(|&allowance| 100.0 * old[allowance] + latest(allowance)).collect();
        priced.sort_by(|&a, &b| urgency[b].total_cmp(&urgency[a]));
        priced.truncate(MAX_PRICED);
    }
    let highest = problem.max_price();
    let ceilings: Vec<f64> = priced.iter().map(|&allowance| highest.min(old[allowance] + rise)).collect();
    let mut program = Program::new(&ceilings);
    for path in seen {
        program.add_path(path.route.cost / scale, priced.iter().map(|&allowance| excess(path, allowance)));
    }
    let Solution { value, prices, work } = program.solve();
    let mut proposal =
        Proposal { prices: vec![0.0; allowances.len()], value: value * scale, held_back: false, work: work / 16 };
    for ((allowance, price), ceiling) in priced.into_iter().zip(prices).zip(ceilings) {
        proposal.prices[allowance] = price.min(ceiling);
        proposal.held_back |= price > 0.999 * ceiling;
    }
    proposal
}

/// Maximises `z` subject to `z ≤ cost + prices · excess` for each path, and `0 ≤ price ≤ ceiling`.
struct Program {
    /// A row per constraint, then the objective. A row has a column for `z`, one per price, and its slack.
    table: Vec<f64>,
    width: usize,
}

struct Solution {
    value: f64,
    prices: Vec<f64>,
    work: usize,
}

impl Program {
    fn new(ceilings: &[f64]) -> Self {
        let width = ceilings.len() + 2;
        let mut table = vec![0.0; ceilings.len() * width];
        for (price, (row, &ceiling)) in table.chunks_mut(width).zip(ceilings).enumerate() {
            (row[1 + price], row[width - 1]) = (1.0, ceiling);
        }
        Self { table, width }
    }

    /// `excess` is by how much the path passes each allowance; negative where it keeps within.
    fn add_path(&mut self, cost: f64, excess: impl Iterator<Item = f64>) {
        self.table.push(1.0);
        self.table.extend(excess.map(|excess| -excess));
        self.table.push(cost);
    }

    /// The simplex method from the origin, which meets every constraint.
    fn solve(mut self) -> Solution {
        let (rows, columns) = (self.table.len() / self.width, self.width - 1);
        self.table.push(-1.0);
        self.table.resize((rows + 1) * self.width, 0.0);
        // The variable that each column and each row stands for: `z`, the prices, and then the slacks.
        let mut names: Vec<usize> = (0..columns + rows).collect();
        let mut work = self.table.len();
        for _ in 0..8 * self.width {
            let cell = |row: usize, column: usize| self.table[row * self.width + column];
            let gaining = (0..columns).filter(|&column| cell(rows, column) < -TINY);
            let Some(column) = gaining.min_by(|&a, &b| cell(rows, a).total_cmp(&cell(rows, b))) else { break };
            let binding = (0..rows).filter(|&row| cell(row, column) > TINY);
            let steps = binding.map(|row| (cell(row, columns) / cell(row, column), row));
            let Some((_, row)) = steps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.pivot(row, column);
            names.swap(column, columns + row);
            work += self.table.len();
        }
        let mut values = vec![0.0; columns];
        for (row, &name) in self.table.chunks(self.width).zip(&names[columns..]) {
            if name < columns && row[columns].is_finite() {
                values[name] = row[columns].max(0.0);
            }
        }
        Solution { value: values.remove(0), prices: values, work }
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot = self.table[row * self.width..][..self.width].to_vec();
        let divisor = std::mem::replace(&mut pivot[column], 1.0);
        pivot.iter_mut().for_each(|cell| *cell /= divisor);
        for other in self.table.chunks_mut(self.width) {
            let factor = std::mem::take(&mut other[column]);
            other.iter_mut().zip(&pivot).for_each(|(cell, pivot)| *cell -= factor * pivot);
        }
        self.table[row * self.width..][..self.width].copy_from_slice(&pivot);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_prices_on_a_grid_beat_the_solution() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut path = || (1.0 + random.f64(), [random.f64() - 0.5, random.f64() - 0.5]);
            let paths = [(); 5].map(|()| path());
            let least = |a: f64, b: f64| paths.iter().map(|(cost, [x, y])| cost + a * x + b * y).fold(9.0, f64::min);
            let mut program = Program::new(&[2.0, 2.0]);
            paths.iter().for_each(|&(cost, excess)| program.add_path(cost, excess.into_iter()));
            let Solution { value, prices, .. } = program.solve();
            assert!((least(prices[0], prices[1]) - value).abs() < 1e-9 && prices.iter().all(|&p| p < 2.0 + 1e-9));
            assert!((0..441).all(|i| least(f64::from(i / 21) / 10.0, f64::from(i % 21) / 10.0) < value + 1e-9));
        }
    }
}
