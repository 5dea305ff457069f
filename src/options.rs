//! What a query may ask for besides its two ends.

use std::time::Duration;

use crate::disjoint::Disjoint;
use crate::graph::{Budget, Closures, Graph};
use crate::tree::Tuning;

/// The default of [`Options::max_memory`].
const DEFAULT_MAX_MEMORY: usize = 1 << 30;
/// A limit on overlap that every pair of routes keeps.
const ANY_OVERLAP: f64 = 1.0;

/// The kind of paths that a query wants, and the limits on them and on the search. All bounds are inclusive.
#[derive(Clone, Debug)]
pub struct Options {
    pub max_cost: f64,
    /// A bound on cost, as a multiple of the best path's cost.
    pub max_stretch: f64,
    /// A bound on the number of edges.
    pub max_hops: Option<u32>,
    /// A bound on the sum of a second value along the path. With a budget, `max_hops` is ignored, the routes must be
    /// the cheapest, and there must be no limit on overlap.
    pub budget: Option<Budget>,
    /// Asks for a set of paths that share nothing, which must be taken in one call. Of the other options, only the
    /// closures and the timeout then apply. The graph must have no turns.
    pub disjoint: Option<Disjoint>,
    pub routes: Routes,
    pub overlap: Option<Overlap>,
    /// The nodes and edges that no path may use.
    pub closures: Closures,
    pub timeout: Option<Duration>,
    /// The bytes that the tree and the paths may take. Arrays with one entry for each node are not counted.
    pub max_memory: usize,
    /// Without the guard, the search is the paper's plain walk, which can take exponential time.
    pub guard: bool,
    pub tuning: Tuning,
}

/// Which routes are wanted. All but the cheapest come from heuristics, and must be taken in one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routes {
    Cheapest,
    /// The best routes of the plateau method that keep the limit on overlap. The effort plays no part.
    Alternatives,
    /// Routes of the plateau method, mixed with the cheapest paths. No limit on overlap applies.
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
    /// From 0 to 1: the cost that two paths may share, as a part of the cheaper path's cost.
    pub limit: f64,
    pub effort: Effort,
}

/// How hard to search for the cheapest route that differs enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A heuristic.
    Fast,
    /// The exact search, cut off after a bounded amount of work.
    Balanced,
    Exact,
}

impl Options {
    /// Translates the options from the user's nodes and edges to those that are searched. The two differ if the graph
    /// was expanded for turns, and every path then has one more edge.
    pub(crate) fn on(self, graph: &Graph) -> Self {
        let Some(line_graph) = graph.line_graph() else { return self };
        let max_hops = self.max_hops.map(|hops| hops.saturating_add(1));
        Self { max_hops, closures: line_graph.close(&self.closures), ..self }
    }

    /// The cost that two routes may share, as a part of the cheaper one's cost.
    pub(crate) fn max_overlap(&self) -> f64 {
        match self.overlap {
            Some(overlap) if self.routes != Routes::ChoiceSet => overlap.limit,
            _ => ANY_OVERLAP,
        }
    }

    /// How the routes after the first are found, or `None` if the walk finds them all.
    pub(crate) fn method(&self) -> Option<Method> {
        match (self.routes, self.overlap) {
            (Routes::Cheapest, Some(overlap)) if overlap.limit < ANY_OVERLAP => Some(Method::Cheapest(overlap.effort)),
            (Routes::Cheapest, _) => None,
            (Routes::Alternatives, _) => Some(Method::Alternatives),
            (Routes::ChoiceSet, _) => Some(Method::ChoiceSet),
        }
    }

    /// Whether Phase I may be a bidirectional search. The paper's plain walk is defined on a search from the source
    /// alone, and routes that differ need the sharper bounds of such a search.
    pub(crate) fn may_search_bidirectionally(&self) -> bool {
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
            max_memory: DEFAULT_MAX_MEMORY,
            guard: true,
            tuning: Tuning::default(),
        }
    }
}
