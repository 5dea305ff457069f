//! Phase I: distances from the source, computed only as far as Phase II asks.
//!
//! Phase II sees them through the trait [`Distances`], which four searches implement:
//!
//! | Search | Used for |
//! |---|---|
//! | [`Dijkstra`] | Pairs that share their source, and queries that need more than the paths' distances |
//! | [`Bidirectional`] | A single pair |
//! | [`Lookup`] | A graph that has a contraction hierarchy |
//! | [`BudgetedSearch`] | A budget or a limit on hops, once it has cut a path short |
//!
//! [`Frames`] holds those that one query uses.

mod bidirectional;
mod buckets;
mod budgeted;
mod detours;
mod dijkstra;
mod frames;
mod hierarchy;
mod queue;

pub use buckets::Buckets;
pub use dijkstra::{Dijkstra, QueueKind, all_distances};
pub use frames::{BASE, Base, Exact, FrameId, Frames};
pub use hierarchy::{Hierarchy, Lookup, Shortcuts, Sweep};
pub use queue::{Item, Queue};

use bidirectional::Bidirectional;
use budgeted::{BudgetedSearch, Feasibility, TargetBounds};

use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::graph::{UNLIMITED, View};

/// A search that is to stop at a target settles at least this many nodes between two tests of whether it has met one.
/// More would mean fewer tests, but a longer run past the target.
const TARGET_STRIDE: usize = 32;

/// A node's distance from the source, or a lower bound on it.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub distance: f64,
    /// Breaks ties between equal distances: it falls along a shortest path towards the source. It is `NONE` if the
    /// distance is only a lower bound.
    pub order: u32,
}

impl Estimate {
    /// A lower bound. An infinite bound counts as exact, since it proves that the node cannot be reached.
    fn at_least(bound: f64) -> Self {
        let order = if bound == f64::INFINITY { 0 } else { NONE };
        Self { distance: bound, order }
    }

    pub fn is_exact(self) -> bool {
        self.order != NONE
    }
}

/// All that Phase II knows of Phase I.
///
/// Estimates are consistent at every moment: up to rounding, no usable edge has a negative delay.
pub trait Distances {
    /// The cost of the cheapest way from the source to `node` that spends at most what is `left`. An implementation may
    /// ignore that limit, and any closures, since that only lowers the answer.
    fn estimate(&mut self, node: u32, left: u64) -> Estimate;

    /// The size of the numbers that went into an estimate, which its rounding error is relative to.
    fn scale(&self, _node: u32, estimate: Estimate) -> f64 {
        estimate.distance
    }

    /// Goes on with the search, by about `min_nodes` nodes plus a fixed share of the work so far.
    fn extend(&mut self, view: &View, min_nodes: usize, watch: &mut Watch) -> Result<(), Stop>;

    /// How many distances have been made exact.
    fn settled(&self) -> usize;
}

/// The estimate for the tail of an edge that is to go in front of a suffix. If the tail is a source, the path starts
/// there and pays its fee, even if there is a cheaper way to it from another source.
#[inline]
pub fn estimate_tail(view: &View, distances: &mut dyn Distances, tail: u32, left: u64) -> Estimate {
    match view.fee(tail) {
        Some(fee) => Estimate { distance: fee, order: 0 },
        None => distances.estimate(tail, left),
    }
}

/// Whether some target has an exact distance. Targets that are also sources do not count, and if there are no others
/// the answer is yes.
fn has_met_target(view: &View, distances: &mut dyn Distances) -> bool {
    let mut targets = view.targets().iter().filter(|target| !view.is_source(target.node)).peekable();
    targets.peek().is_none() || targets.any(|target| distances.estimate(target.node, UNLIMITED).is_exact())
}
