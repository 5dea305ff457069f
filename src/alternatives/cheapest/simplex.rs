//! The linear program for the prices, solved by the simplex method with Dantzig's rule, on a condensed tableau.
//!
//! It maximises `z`, subject to `z ≤ cost + prices · excesses` for each path, and `0 ≤ price ≤ ceiling` for each price.
//! The origin meets every constraint, so the method can start there.

/// An entry of the tableau below this counts as zero. Costs must be scaled to be near 1.
const TINY: f64 = 1e-9;
/// Dantzig's rule can cycle, so the method stops after this many pivots for each column. Its prices then still serve.
const MAX_PIVOTS_PER_COLUMN: usize = 8;

pub struct PriceProgram {
    /// A row for each constraint, and while it is being solved, a last one for the objective. At first a row has a
    /// column for `z`, then one for each price, and then the right-hand side.
    tableau: Vec<f64>,
    width: usize,
}

pub struct PriceSolution {
    /// The greatest `z`.
    pub value: f64,
    pub prices: Vec<f64>,
    /// A measure of the work that it took.
    pub cells_updated: usize,
}

impl PriceProgram {
    /// A program with a price for each of the `ceilings`, and no paths yet.
    pub fn new(ceilings: &[f64]) -> Self {
        let width = ceilings.len() + 2;
        let mut tableau = vec![0.0; ceilings.len() * width];
        for (place, row) in tableau.chunks_mut(width).enumerate() {
            row[1 + place] = 1.0;
            row[width - 1] = ceilings[place];
        }
        Self { tableau, width }
    }

    /// Adds a path's constraint. `excesses` says by how much the path exceeds each allowance that has a price.
    pub fn add_path(&mut self, cost: f64, excesses: impl Iterator<Item = f64>) {
        self.tableau.push(1.0);
        self.tableau.extend(excesses.map(|excess| -excess));
        self.tableau.push(cost);
    }

    pub fn solve(mut self) -> PriceSolution {
        let num_constraints = self.tableau.len() / self.width;
        let num_unknowns = self.width - 1;
        // The objective's row has -1 for `z`, and zeros after it.
        self.tableau.push(-1.0);
        self.tableau.resize((num_constraints + 1) * self.width, 0.0);

        // The variables are numbered: `z`, the prices, and then each constraint's slack. Those of the rows are basic.
        let mut variable_of_column: Vec<usize> = (0..num_unknowns).collect();
        let mut variable_of_row: Vec<usize> = (num_unknowns..num_unknowns + num_constraints).collect();
        let mut cells_updated = self.tableau.len();
        for _ in 0..MAX_PIVOTS_PER_COLUMN * self.width {
            let Some(column) = self.entering_column(num_constraints) else { break };
            let Some(row) = self.leaving_row(num_constraints, column) else { break };
            self.pivot(row, column);
            std::mem::swap(&mut variable_of_column[column], &mut variable_of_row[row]);
            cells_updated += self.tableau.len();
        }

        // A basic variable has its row's right-hand side for a value, and any other is 0.
        let mut unknowns = vec![0.0; num_unknowns];
        for (row, &variable) in variable_of_row.iter().enumerate() {
            let value = self.right_hand_side(row);
            if variable < num_unknowns && value.is_finite() {
                unknowns[variable] = value.max(0.0);
            }
        }
        let value = unknowns.remove(0);
        PriceSolution { value, prices: unknowns, cells_updated }
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        self.tableau[row * self.width + column]
    }

    fn right_hand_side(&self, row: usize) -> f64 {
        self.cell(row, self.width - 1)
    }

    /// Dantzig's rule: the column whose variable raises the objective fastest. There is none at the optimum.
    fn entering_column(&self, objective_row: usize) -> Option<usize> {
        let reduced_cost = |column| self.cell(objective_row, column);
        let improving = (0..self.width - 1).filter(|&column| reduced_cost(column) < -TINY);
        improving.min_by(|&a, &b| reduced_cost(a).total_cmp(&reduced_cost(b)))
    }

    /// The ratio test: the row whose constraint is the first to bind as the column's variable grows.
    fn leaving_row(&self, num_constraints: usize, column: usize) -> Option<usize> {
        let ratio = |row| self.right_hand_side(row) / self.cell(row, column);
        let limiting = (0..num_constraints).filter(|&row| self.cell(row, column) > TINY);
        limiting.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
    }

    /// Exchanges the variables of a row and a column, by a step of Gauss-Jordan elimination.
    fn pivot(&mut self, row: usize, column: usize) {
        let cells_of_row = row * self.width..(row + 1) * self.width;
        let mut pivot_row = self.tableau[cells_of_row.clone()].to_vec();
        let divisor = pivot_row[column];
        pivot_row[column] = 1.0;
        for cell in &mut pivot_row {
            *cell /= divisor;
        }
        for other_row in self.tableau.chunks_mut(self.width) {
            let factor = other_row[column];
            other_row[column] = 0.0;
            for (cell, pivot_cell) in other_row.iter_mut().zip(&pivot_row) {
                *cell -= factor * pivot_cell;
            }
        }
        self.tableau[cells_of_row].copy_from_slice(&pivot_row);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_prices_on_a_grid_beat_the_solution() {
        const CEILING: f64 = 2.0;
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut program = PriceProgram::new(&[CEILING; 2]);
            let mut paths = Vec::new();
            for _ in 0..5 {
                let cost = 1.0 + random.f64();
                let excesses = [random.f64() - 0.5, random.f64() - 0.5];
                program.add_path(cost, excesses.into_iter());
                paths.push((cost, excesses));
            }
            let least_cost = |first_price: f64, second_price: f64| {
                let costs =
                    paths.iter().map(|(cost, [first, second])| cost + first_price * first + second_price * second);
                costs.fold(f64::INFINITY, f64::min)
            };

            let PriceSolution { value, prices, .. } = program.solve();
            assert!((least_cost(prices[0], prices[1]) - value).abs() < TINY);
            assert!(prices.iter().all(|&price| price < CEILING + TINY));
            let grid = (0..=20).map(|step| CEILING * f64::from(step) / 20.0);
            for first_price in grid.clone() {
                for second_price in grid.clone() {
                    assert!(least_cost(first_price, second_price) < value + TINY);
                }
            }
        }
    }
}
