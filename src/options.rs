//! What a query may ask for besides its two ends.

use std::time::Duration;

use crate::disjoint::Disjoint;
use crate::graph::{Budget, Closures, Graph};
use crate::tree::Tuning;

/// All bounds are inclusive.
#[derive(Clone, Debug)]
pub struct Options {
    pub max_cost: f64,
    /// A bound on cost as a multiple of the best path's.
    pub max_stretch: f64,
    pub max_hops: Option<u32>,
    /// It takes the place of `max_hops`, and goes only with the cheapest routes and no limit on overlap.
    pub budget: Option<Budget>,
    /// Asks for a set of paths that share nothing, in one call. Only the closures and the timeout then apply, and the
    /// graph must have no turns.
    pub disjoint: Option<Disjoint>,
    pub routes: Routes,
    pub overlap: Option<Overlap>,
    pub closures: Closures,
    pub timeout: Option<Duration>,
    /// Bytes for the tree and the output. Arrays with one entry per node come on top.
    pub max_memory: usize,
    /// Off, the search is the paper's plain walk, which can take exponential time.
    pub guard: bool,
    pub tuning: Tuning,
}

/// Which routes are wanted. All but the cheapest come from heuristics, and must be taken in one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routes {
    Cheapest,
    /// The best plateau routes within the limit on overlap, whatever its effort.
    Alternatives,
    /// Plateau routes mixed with plain paths. It has no limit on overlap.
    ChoiceSet,
}

/// How the routes after the first are found, if not by the walk alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Cheapest(Effort),
    Alternatives,
    ChoiceSet,
}

/// Asks for routes that differ.
#[derive(Clone, Copy, Debug)]
pub struct Overlap {
    /// From 0 to 1: the cost that two paths may share, over the cheaper one's.
    pub limit: f64,
    pub effort: Effort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A heuristic.
    Fast,
    /// The exact search, cut off after a bounded amount of work.
    Balanced,
    Exact,
}

impl Options {
    /// The same in the nodes and edges that are searched. With turns, a path has one more edge there.
    pub(crate) fn on(self, graph: &Graph) -> Self {
        let Some(lanes) = graph.lanes() else { return self };
        let max_hops = self.max_hops.map(|hops| hops.saturating_add(1));
        Self { max_hops, closures: lanes.close(&self.closures), ..self }
    }

    /// With the limit on overlap. `None` for plain paths.
    pub(crate) fn method(&self) -> Option<(Method, f64)> {
        let limit = self.overlap.map_or(1.0, |overlap| overlap.limit);
        match self.routes {
            Routes::Cheapest => {
                self.overlap.filter(|_| limit < 1.0).map(|overlap| (Method::Cheapest(overlap.effort), limit))
            }
            Routes::Alternatives => Some((Method::Alternatives, limit)),
            Routes::ChoiceSet => Some((Method::ChoiceSet, 1.0)),
        }
    }

    /// The paper's walk is defined on a search from the source, and routes that differ need its sharper bounds.
    pub(crate) fn allows_both_ends(&self) -> bool {
        self.guard && self.method().is_none()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_cost: f64::INFINITY,
            max_stretch: f64::INFINITY,
            max_hops: None,
            budget: None,
            disjoint: None,
            routes: Routes::Cheapest,
            overlap: None,
            closures: Closures::default(),
            timeout: None,
            max_memory: 1 << 30,
            guard: true,
            tuning: Tuning::default(),
        }
    }
}
