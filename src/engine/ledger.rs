//! What one query has written out so far, and the bound on cost that follows from it.

use super::query::Query;
use crate::NONE;
use crate::alternatives::Route;
use crate::base::rounding::{SLACK, forgiven};
use crate::base::watch::Stop;
use crate::options::Options;
use crate::paths::Paths;
use crate::tree::{FoundPath, Step};

#[derive(Default)]
pub struct Ledger {
    pub finished: bool,
    /// The paths written so far.
    pub found: usize,
    pub failure: Option<Stop>,
    pub last_cost: Option<f64>,
    pub max_cost: f64,
}

impl Ledger {
    pub fn new(options: &Options) -> Self {
        Self { max_cost: options.max_cost, ..Self::default() }
    }

    pub fn key_bound(&self, query: &Query) -> f64 {
        let slack = SLACK * (self.max_cost.abs().min(f64::MAX) + query.ends.scale());
        (self.max_cost - query.ends.offset() + slack).min(f64::MAX)
    }

    /// Writes out a walk's path, or finishes if it is past the bound.
    ///
    /// Costs that differ only by rounding are reported as equal. That keeps them in order, and makes a
    /// bound of 0.3 include 0.1 + 0.2.
    pub fn record<'a>(
        &mut self,
        query: &Query,
        path: FoundPath<impl DoubleEndedIterator<Item = &'a [Step]> + Clone>,
        out: &mut Paths,
    ) {
        let FoundPath { pieces: path, reduced_cost, num_nodes: length } = path;
        // The sum of the weights as given, and the sum of their sizes.
        let (sum, size) = if query.graph.potential().is_none() {
            (reduced_cost, reduced_cost)
        } else {
            let weights = path.clone().flatten().skip(1).map(|step| query.graph.weights()[step.edge as usize]);
            weights.fold((0.0, 0.0), |(sum, size), weight| (sum + weight, size + weight.abs()))
        };
        let error = query.graph.rounding() * size * forgiven(length);
        let cost = self.last_cost.filter(|&last| sum <= last + error).unwrap_or(sum);
        let stretch = query.options.max_stretch;
        if cost > self.max_cost + error {
            self.finished = true;
            return;
        }
        if self.last_cost.is_none() && stretch < f64::INFINITY {
            if cost < -error {
                (self.finished, self.failure) = (true, Some(Stop::NegativeStretch));
                return;
            }
            self.max_cost = self.max_cost.min(generous_product(stretch, cost.max(0.0)));
        }
        let cost = cost.min(self.max_cost);
        (self.last_cost, self.found) = (Some(cost), self.found + 1);
        let pieces = path.map(|steps| {
            let with_edges = &steps[usize::from(steps[0].edge == NONE)..];
            (steps.iter().map(|step| step.node), with_edges.iter().map(|step| step.edge))
        });
        if query.reversed {
            pieces.for_each(|(nodes, edges)| out.extend(nodes, edges));
        } else {
            pieces.rev().for_each(|(nodes, edges)| out.extend(nodes.rev(), edges.rev()));
        }
        out.end_path(cost);
    }

    /// Writes out a route that differs. No allowed route for its rank costs less than `bound`.
    pub fn record_route(&mut self, query: &Query, route: &Route, bound: f64, out: &mut Paths) {
        let (nodes, edges) = (route.nodes.iter().copied(), route.edges.iter().copied());
        if query.reversed {
            out.extend(nodes.rev(), edges.rev())
        } else {
            out.extend(nodes, edges)
        }
        // Only rounding can put a cost below the last one or above the bound.
        let cost = route.cost.max(self.last_cost.unwrap_or(0.0)).min(self.max_cost);
        out.end_path(cost);
        if bound < route.cost {
            out.doubt_last(bound.min(cost));
        }
        (self.last_cost, self.found) = (Some(cost), self.found + 1);
    }
}

/// The product, one step up if it is inexact: as floats, 1.15 × 100 falls short of 115.
fn generous_product(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a.mul_add(b, -product) == 0.0 { product } else { product.next_up() }
}
