//! The path-size logit: how likely each path of a set is to be chosen.

use super::Sizes;
use crate::paths::Paths;

/// A path is chosen in proportion to size ^ `path_size` · exp(−`scale` · cost). Both are finite.
#[derive(Clone, Copy, Debug)]
pub struct Logit {
    pub scale: f64,
    pub path_size: f64,
}

impl Logit {
    /// Fills `shares` for paths that are in order of cost, and at least one.
    ///
    /// Only differences are raised to a power, so no cost is too large.
    pub(super) fn split(&self, weights: &[f64], paths: &Paths, sizes: &mut Sizes, shares: &mut Vec<f64>) {
        let costs = paths.costs();
        shares.clear();
        if self.path_size == 0.0 || costs.len() == 1 {
            shares.resize(costs.len(), 0.0);
        } else {
            sizes.measure(weights, (0..costs.len()).map(|path| (costs[path], paths.edges(path))), shares);
            // A path whose whole cost lies in its turns has size 0. The first path's utility must stay finite.
            let utility = |size: f64| (self.path_size * size.max(f64::MIN_POSITIVE).ln()).clamp(-1e300, 1e300);
            shares.iter_mut().for_each(|share| *share = utility(*share));
        }
        shares.iter_mut().zip(costs).for_each(|(utility, cost)| *utility -= self.scale * (cost - costs[0]));
        let best = shares.iter().copied().fold(f64::MIN, f64::max);
        shares.iter_mut().for_each(|share| *share = (*share - best).exp());
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
    }
}
