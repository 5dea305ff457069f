//! The path-size logit: how likely each path of a set is to be chosen.

use super::Sizes;
use crate::paths::Paths;

/// A utility is kept within this size, so that differences of utilities stay finite.
const MAX_UTILITY: f64 = 1e300;

/// A path is chosen in proportion to size ^ `path_size` · exp(−`scale` · cost). Both parameters are finite.
#[derive(Clone, Copy, Debug)]
pub struct Logit {
    pub scale: f64,
    pub path_size: f64,
}

impl Logit {
    /// Fills `shares` with each path's probability. There must be at least one path, and they must be in order of cost.
    pub(super) fn split(&self, weights: &[f64], paths: &Paths, sizes: &mut Sizes, shares: &mut Vec<f64>) {
        self.write_utilities(weights, paths, sizes, shares);
        softmax(shares);
    }

    /// A path's utility is `path_size` · ln(size) − `scale` · cost. Costs count from the first path's, which changes no
    /// probability, and keeps that path's utility finite however large the costs are.
    fn write_utilities(&self, weights: &[f64], paths: &Paths, sizes: &mut Sizes, utilities: &mut Vec<f64>) {
        let costs = paths.costs();
        utilities.clear();
        if self.path_size == 0.0 || costs.len() == 1 {
            utilities.resize(costs.len(), 0.0);
        } else {
            let costs_and_edges = (0..costs.len()).map(|path| (costs[path], paths.edges(path)));
            sizes.measure(weights, costs_and_edges, utilities);
            for entry in utilities.iter_mut() {
                *entry = self.utility_of_size(*entry);
            }
        }
        for (utility, cost) in utilities.iter_mut().zip(costs) {
            *utility -= self.scale * (cost - costs[0]);
        }
    }

    fn utility_of_size(&self, size: f64) -> f64 {
        // A path whose whole cost lies in its turns has size 0, which has no logarithm.
        let logarithm = size.max(f64::MIN_POSITIVE).ln();
        (self.path_size * logarithm).clamp(-MAX_UTILITY, MAX_UTILITY)
    }
}

/// Turns utilities into probabilities. The greatest is taken off all of them first, so that `exp` cannot overflow.
fn softmax(values: &mut [f64]) {
    let greatest = values.iter().copied().fold(f64::MIN, f64::max);
    for value in values.iter_mut() {
        *value = (*value - greatest).exp();
    }
    let total: f64 = values.iter().sum();
    for value in values {
        *value /= total;
    }
}
