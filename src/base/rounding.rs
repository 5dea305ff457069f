//! How much rounding error the searches forgive.
//!
//! Floats that are added in two different orders can give two different sums. So wherever a search compares sums
//! that should be equal, it allows one of the margins here. A *rounding* is the relative error of one addition.

/// A search goes past a bound on cost by this share of the bound, so that rounding cannot lose a path that is just
/// within it. The exact cut is made afterwards, on each path's own cost.
pub const SLACK: f64 = 1e-11;

/// Two sums of the same weights count as equal if they differ by at most this many roundings. An example is a node's
/// distance, against the distance of the node before it plus the edge between them.
pub const NOISE: f64 = 64.0;

/// By how many roundings a path of this many nodes may exceed a bound on cost. Errors of random sign partly cancel, so
/// their sum grows as the square root of their number.
pub fn forgiven(nodes: usize) -> f64 {
    1.0 + (nodes as f64).sqrt()
}
