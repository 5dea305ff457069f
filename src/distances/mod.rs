//! Phase I: distances from the source, computed only as far as Phase II asks.

mod bidirectional;
mod buckets;
mod budgeted;
mod dijkstra;
mod frames;
mod hierarchy;
mod queue;
mod remaining;

pub use buckets::Buckets;
pub use dijkstra::{Dijkstra, QueueKind, all_distances};
pub use frames::{BASE, Base, Exact, FrameId, Frames};
pub use hierarchy::{Hierarchy, Lookup, Shortcuts, Sweep};
pub use queue::{Item, Queue};

use bidirectional::Bidirectional;
use budgeted::BudgetedSearch;
use remaining::Remaining;

use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::graph::{UNLIMITED, View};

/// A node's distance from the source, or a lower bound on it.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub distance: f64,
    /// Breaks ties: it falls along a shortest path towards the source. `NONE` marks a mere bound.
    pub order: u32,
}

impl Estimate {
    /// A node that lies at or past the search's horizon. Past an infinite one it is unreachable.
    fn at_least(horizon: f64) -> Self {
        Self { distance: horizon, order: if horizon == f64::INFINITY { 0 } else { NONE } }
    }

    pub fn is_exact(self) -> bool {
        self.order != NONE
    }
}

/// The estimate for the tail of an edge that is to go in front of a suffix. If that is a source, the path starts
/// there, whatever cheaper way there may be from another.
#[inline]
pub fn estimate_tail(view: &View, distances: &mut dyn Distances, tail: u32, left: u64) -> Estimate {
    view.fee(tail).map_or_else(|| distances.estimate(tail, left), |distance| Estimate { distance, order: 0 })
}

/// Whether the search has come to some target, other than by starting there. True if it starts at all of them.
fn has_met_target(view: &View, distances: &mut dyn Distances) -> bool {
    let mut others = view.targets().iter().filter(|gate| !view.is_source(gate.node)).peekable();
    others.peek().is_none() || others.any(|gate| distances.estimate(gate.node, UNLIMITED).is_exact())
}

/// All that Phase II knows of Phase I.
///
/// Estimates are consistent at every moment: up to rounding, no usable edge has a negative delay.
pub trait Distances {
    /// The cheapest way from the source to `node` that spends at most what is `left`. An implementation may ignore
    /// that, and any closures, since that only lowers the answer.
    fn estimate(&mut self, node: u32, left: u64) -> Estimate;

    /// The size of the numbers that went into an estimate, which its rounding error is relative to.
    fn scale(&self, _node: u32, estimate: Estimate) -> f64 {
        estimate.distance
    }

    /// Goes on, by about `least` nodes plus a fixed share of the work so far.
    fn extend(&mut self, view: &View, least: usize, watch: &mut Watch) -> Result<(), Stop>;

    /// How many distances have been made exact.
    fn settled(&self) -> usize;
}
