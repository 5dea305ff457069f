//! Writes out one query's paths with their true costs, and keeps the bound on cost that follows from them.
//!
//! The searches work on reduced weights, and look a little past the bound, since their sums are rounded. Here a path
//! gets its cost in the user's weights, and the exact cut is made.

use super::query::Query;
use crate::NONE;
use crate::alternatives::Route;
use crate::base::rounding::{SLACK, forgiven};
use crate::base::watch::Stop;
use crate::graph::Graph;
use crate::options::Options;
use crate::paths::Paths;
use crate::tree::{FoundPath, Step};

/// The account of what one query has written out so far.
#[derive(Default)]
pub struct Ledger {
    /// The query has no more paths.
    pub is_finished: bool,
    pub num_paths: usize,
    /// An error that ends the query for good, and that every later call reports again.
    pub failure: Option<Stop>,
    /// The greatest cost that is allowed. The first path lowers it if there is a limit on stretch.
    pub max_cost: f64,
    last_cost: Option<f64>,
}

/// A sum of weights, which rounding has made uncertain.
struct RoundedCost {
    sum: f64,
    /// Costs that differ from the sum by no more than this count as equal to it.
    tolerance: f64,
}

impl Ledger {
    pub fn new(options: &Options) -> Self {
        Self { max_cost: options.max_cost, ..Self::default() }
    }

    /// Forgets the paths written so far, but keeps the bound that they have set.
    pub fn forget_paths(&mut self) {
        self.num_paths = 0;
        self.last_cost = None;
    }

    /// The greatest key that a walk needs to look at: the bound as a reduced cost, with some slack. It is finite.
    pub fn key_bound(&self, query: &Query) -> f64 {
        let magnitude = self.max_cost.abs().min(f64::MAX) + query.ends.scale();
        let reduced_bound = self.max_cost - query.ends.offset();
        (reduced_bound + SLACK * magnitude).min(f64::MAX)
    }

    /// Writes out a path that a walk has found, or finishes the query if the path is past the bound.
    ///
    /// Costs that differ only by rounding are reported as equal. That keeps them in order, and makes a bound of 0.3
    /// include 0.1 + 0.2.
    pub fn record_path<'a>(
        &mut self,
        query: &Query,
        path: FoundPath<impl DoubleEndedIterator<Item = &'a [Step]> + Clone>,
        out: &mut Paths,
    ) {
        let RoundedCost { sum, tolerance } = true_cost(query.graph, &path);
        let cost = match self.last_cost {
            Some(last_cost) if sum <= last_cost + tolerance => last_cost,
            _ => sum,
        };
        if cost > self.max_cost + tolerance {
            self.is_finished = true;
            return;
        }

        // The first path turns a limit on stretch into a bound on cost.
        let max_stretch = query.options.max_stretch;
        if self.last_cost.is_none() && max_stretch < f64::INFINITY {
            if cost < -tolerance {
                self.is_finished = true;
                self.failure = Some(Stop::NegativeStretch);
                return;
            }
            self.max_cost = self.max_cost.min(product_rounded_up(max_stretch, cost.max(0.0)));
        }

        write_steps(path.pieces, query.reversed, out);
        self.end_path(cost.min(self.max_cost), out);
    }

    /// Writes out a route that differs. No allowed route of its rank costs less than `lower_bound`.
    pub fn record_route(&mut self, query: &Query, route: &Route, lower_bound: f64, out: &mut Paths) {
        let nodes = route.nodes.iter().copied();
        let edges = route.edges.iter().copied();
        if query.reversed {
            out.extend(nodes.rev(), edges.rev());
        } else {
            out.extend(nodes, edges);
        }
        // Only rounding can put a cost below the last one or above the bound.
        let cost = route.cost.max(self.last_cost.unwrap_or(0.0)).min(self.max_cost);
        self.end_path(cost, out);
        if lower_bound < route.cost {
            out.doubt_last(lower_bound.min(cost));
        }
    }

    fn end_path(&mut self, cost: f64, out: &mut Paths) {
        out.end_path(cost);
        self.last_cost = Some(cost);
        self.num_paths += 1;
    }
}

/// A path's cost in the user's weights.
fn true_cost<'a>(graph: &Graph, path: &FoundPath<impl Iterator<Item = &'a [Step]> + Clone>) -> RoundedCost {
    // Without negative weights, the reduced weights are the user's. With them, large terms may cancel, so the rounding
    // error follows the sum of their absolute values.
    let mut sum = path.reduced_cost;
    let mut magnitude = path.reduced_cost;
    if graph.potential().is_some() {
        sum = 0.0;
        magnitude = 0.0;
        let steps_with_edges = path.pieces.clone().flatten().skip(1);
        for step in steps_with_edges {
            let weight = graph.weights()[step.edge as usize];
            sum += weight;
            magnitude += weight.abs();
        }
    }
    RoundedCost { sum, tolerance: graph.rounding() * magnitude * forgiven(path.num_nodes) }
}

/// Adds a walk's steps to the path being written, from the user's source to the user's target.
///
/// The steps run from the search's target to its source. So they are turned round, unless the search was `reversed`.
fn write_steps<'a>(pieces: impl DoubleEndedIterator<Item = &'a [Step]>, reversed: bool, out: &mut Paths) {
    if reversed {
        for steps in pieces {
            out.extend(nodes_of(steps), edges_of(steps));
        }
    } else {
        for steps in pieces.rev() {
            out.extend(nodes_of(steps).rev(), edges_of(steps).rev());
        }
    }
}

fn nodes_of(steps: &[Step]) -> impl DoubleEndedIterator<Item = u32> {
    steps.iter().map(|step| step.node)
}

fn edges_of(steps: &[Step]) -> impl DoubleEndedIterator<Item = u32> {
    let starts_at_root = steps[0].edge == NONE;
    let steps_with_edges = if starts_at_root { &steps[1..] } else { steps };
    steps_with_edges.iter().map(|step| step.edge)
}

/// The product, or the next float above if the product is inexact. As floats, 1.15 × 100 falls short of 115.
fn product_rounded_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    // A fused multiply-add rounds only once, so it gives exactly what the product lost.
    let is_exact = a.mul_add(b, -product) == 0.0;
    if is_exact { product } else { product.next_up() }
}
