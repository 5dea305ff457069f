//! A route, and how much rounding its cost may hold.

use crate::base::rounding::forgiven;

/// Besides one rounding for each edge, a comparison of two costs allows for this many more.
const EXTRA_ROUNDINGS: usize = 4;

/// A loopless path, in the direction of the query's view.
#[derive(Clone, Debug, Default)]
pub struct Route {
    pub cost: f64,
    pub nodes: Vec<u32>,
    pub edges: Vec<u32>,
}

impl Route {
    /// The most by which two sums of its weights, in different orders, can differ. It is a fraction of the cost.
    pub fn max_rounding(&self) -> f64 {
        f64::EPSILON * (EXTRA_ROUNDINGS + self.edges.len()) as f64
    }

    /// The fraction by which its cost may exceed a limit and still count as within it, as in a plain query.
    pub fn forgiven_rounding(&self) -> f64 {
        f64::EPSILON * forgiven(self.nodes.len())
    }
}
