//! How much rounding the searches forgive.

/// A search looks this far, relatively, past a bound on cost. The exact cut is made on each path's own cost.
pub const SLACK: f64 = 1e-11;

/// Two sums of the same weights, such as a distance and the best arrival at its node, differ by at most about
/// this many roundings.
pub const NOISE: f64 = 64.0;

/// The roundings that a bound on cost forgives a path of this many nodes.
pub fn forgiven(nodes: usize) -> f64 {
    1.0 + (nodes as f64).sqrt()
}
