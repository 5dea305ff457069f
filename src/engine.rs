//! One query from start to end: the walk and any routes that differ, plus true costs, bounds and output.
//! Every entry point runs this.

use std::time::{Duration, Instant};

use crate::NONE;
use crate::alternatives::{Alternatives, MAX_ROUTES, Ranked, Route, Terms};
use crate::distances::Base;
use crate::graph::{Ends, Graph, View};
use crate::options::{Options, Overlap};
use crate::paths::{Paths, Stats};
use crate::rounding::{SLACK, forgiven};
use crate::tree::{Context, Outcome, Walk};
use crate::watch::{Stop, Watch};

/// An idle engine keeps at most this much of each growing buffer.
const KEEP_BYTES: usize = 64 << 20;

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub graph: &'a Graph,
    /// As [`Options::on`] gives them.
    pub options: &'a Options,
    pub ends: &'a Ends,
    /// Search from the target on the reversed graph.
    pub reversed: bool,
    pub base: Base<'a>,
}

impl<'a> Query<'a> {
    fn view(&self) -> View<'a> {
        let view = View::new(self.graph, self.ends, &self.options.closures);
        if self.reversed { view.reversed() } else { view }
    }

    /// `NONE` without a limit. No loopless path has as many edges as the graph has nodes.
    fn max_hops(&self) -> u32 {
        self.options.max_hops.filter(|&hops| (hops as usize) < self.graph.num_nodes() - 1).unwrap_or(NONE)
    }
}

/// How many paths a caller wants now.
#[derive(Clone, Copy)]
pub struct Demand {
    pub needed: usize,
    /// Up to this many in all, if they come within `spare_steps` of work.
    pub welcome: usize,
    pub spare_steps: usize,
}

impl Demand {
    pub fn exactly(paths: usize) -> Self {
        Self { needed: paths, welcome: paths, spare_steps: 0 }
    }
}

/// A reusable workspace, with the state of the query that is using it.
#[derive(Default)]
pub struct Engine {
    walk: Walk,
    alternatives: Alternatives,
    /// The walk has been started for this query.
    pub walking: bool,
    finished: bool,
    /// The paths written so far.
    found: usize,
    failure: Option<Stop>,
    last_cost: Option<f64>,
    max_cost: f64,
    elapsed: Duration,
}

impl Engine {
    pub fn reset(&mut self, options: &Options) {
        (self.walking, self.finished, self.failure, self.last_cost) = (false, false, None, None);
        (self.max_cost, self.found, self.elapsed) = (options.max_cost, 0, Duration::ZERO);
        self.alternatives.reset();
    }

    /// Appends the query's next paths to `out`. Those found before an error stay there.
    pub fn take(
        &mut self,
        query: &Query,
        demand: Demand,
        out: &mut Paths,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), Stop> {
        let began = Instant::now();
        let deadline = query.options.timeout.and_then(|limit| began.checked_add(limit.saturating_sub(self.elapsed)));
        let first = out.len();
        let result = self.fill(query, demand, out, &mut Watch::new(deadline, interrupted));
        query.graph.lanes().into_iter().for_each(|lanes| out.leave_lanes(first, lanes));
        self.elapsed += began.elapsed();
        self.failure.map_or(result, Err)
    }

    fn fill(&mut self, query: &Query, demand: Demand, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let Query { graph, options, ends, .. } = *query;
        if self.finished || demand.welcome == 0 {
            return Ok(());
        }
        if ends.is_void() || ends.sole_node().is_some() {
            ends.sole_node().into_iter().filter(|_| options.max_cost >= 0.0).for_each(|node| out.push_node(node));
            self.finished = true;
            return Ok(());
        }
        if options.overlap.is_some() && graph.potential().is_some() {
            return Err(Stop::NegativeOverlap);
        }
        match options.binding_overlap() {
            Some(overlap) => self.differ(query, overlap, demand.needed, out, watch),
            None => self.walk_on(query, demand, out, watch),
        }
    }

    fn walk_on(&mut self, query: &Query, demand: Demand, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let options = query.options;
        let mut context = Context {
            view: query.view(),
            max_hops: query.max_hops(),
            bound: self.key_bound(query),
            max_bytes: options.max_memory,
            guarded: options.guard,
            tuning: options.tuning,
        };
        if !self.walking {
            if !matches!(query.base, Base::Shared) {
                self.alternatives.forget_phase_one();
            }
            self.walk.start(&context, query.base, watch)?;
            self.walking = true;
        }
        let (bytes_before, mut pause_at) = (out.bytes(), usize::MAX);
        for found in 0..demand.welcome {
            if found == demand.needed {
                pause_at = watch.steps() + demand.spare_steps;
            }
            context.max_bytes = options.max_memory.saturating_sub(out.bytes() - bytes_before);
            match self.walk.advance(&context, pause_at, watch)? {
                Outcome::Found => self.record(query, out),
                Outcome::Exhausted => self.finished = true,
                Outcome::Paused => break,
            }
            if self.finished {
                break;
            }
            context.bound = self.key_bound(query);
            if found + 1 < demand.welcome {
                watch.tick(self.walk.cost_and_length().1)?;
            }
        }
        Ok(())
    }

    /// Writes out `count` routes that differ. Those of one call may change places until it ends.
    fn differ(
        &mut self,
        query: &Query,
        overlap: Overlap,
        count: usize,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (wanted, bytes_before) = (self.found.saturating_add(count), out.bytes());
        let goal = wanted.min(MAX_ROUTES);
        let terms = |max_cost, out: &Paths| {
            let max_bytes = query.options.max_memory.saturating_sub(out.bytes() - bytes_before);
            Terms {
                view: query.view(),
                overlap,
                max_cost,
                max_hops: query.max_hops(),
                max_bytes,
                thrift: query.options.tuning.thrift,
            }
        };
        while self.found < goal && !self.alternatives.has_started() {
            if out.bytes() - bytes_before > query.options.max_memory {
                return Err(Stop::Memory);
            }
            self.walk_on(query, Demand::exactly(1), out, watch)?;
            if self.finished {
                return Ok(());
            }
            let last = out.len() - 1;
            let mut route =
                Route { cost: out.costs()[last], nodes: out.nodes(last).to_vec(), edges: out.edges(last).to_vec() };
            if query.reversed {
                route.nodes.reverse();
                route.edges.reverse();
            }
            self.alternatives.follow(&terms(self.max_cost, out), self.walk.frames(), route, self.found == 1);
        }
        if self.found < goal {
            let result =
                self.alternatives.find(&terms(self.max_cost, out), self.walk.frames(), goal - self.found, watch);
            // After Ctrl-C they wait, so that going on gives what the whole call would have.
            let count = if result == Err(Stop::Interrupted) { 0 } else { goal - self.found };
            for Ranked { route, bound, .. } in self.alternatives.deliver(count) {
                let (nodes, edges) = (route.nodes.iter().copied(), route.edges.iter().copied());
                if query.reversed {
                    out.extend(nodes.rev(), edges.rev())
                } else {
                    out.extend(nodes, edges)
                }
                // Only rounding can put a cost below the last one or above the bound.
                let cost = route.cost.max(self.last_cost.unwrap_or(0.0)).min(self.max_cost);
                out.end_path(cost);
                if *bound < route.cost {
                    out.doubt_last(bound.min(cost));
                }
                (self.last_cost, self.found) = (Some(cost), self.found + 1);
            }
            result?;
        }
        if self.found == MAX_ROUTES && wanted > MAX_ROUTES { Err(Stop::Routes) } else { Ok(()) }
    }

    /// Whether the paths so far are an exact answer, down to there being no more if that has been found.
    pub fn is_proven(&self) -> bool {
        self.alternatives.is_proven()
    }

    fn key_bound(&self, query: &Query) -> f64 {
        let slack = SLACK * (self.max_cost.abs().min(f64::MAX) + query.ends.scale());
        (self.max_cost - query.ends.offset() + slack).min(f64::MAX)
    }

    /// Writes out the walk's path, or finishes if it is past the cost bound.
    ///
    /// Costs that differ only by rounding are reported as equal. That keeps them in order, and makes a
    /// bound of 0.3 include 0.1 + 0.2.
    fn record(&mut self, query: &Query, out: &mut Paths) {
        let (sum, size) = true_cost(query.graph, &self.walk);
        let error = query.graph.rounding() * size * forgiven(self.walk.cost_and_length().1);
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
        let pieces = self.walk.path().map(|steps| {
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

    pub fn stats(&self) -> Stats {
        let stats = if self.walking { self.walk.stats() } else { Stats::default() };
        let phase2_seconds = (self.elapsed.as_secs_f64() - stats.phase1_seconds).max(0.0);
        Stats { tree_nodes: stats.tree_nodes + self.alternatives.grown(), phase2_seconds, ..stats }
    }

    pub fn trim(&mut self) {
        self.walk.trim(KEEP_BYTES);
        self.alternatives.trim(KEEP_BYTES);
    }
}

/// The sum of a path's weights as given, and the sum of their sizes.
fn true_cost(graph: &Graph, walk: &Walk) -> (f64, f64) {
    if graph.potential().is_none() {
        let cost = walk.cost_and_length().0;
        return (cost, cost);
    }
    let weights = walk.path().flatten().skip(1).map(|step| graph.weights()[step.edge as usize]);
    weights.fold((0.0, 0.0), |(sum, size), weight| (sum + weight, size + weight.abs()))
}

/// The product, one step up if it is inexact: as floats, 1.15 × 100 falls short of 115.
fn generous_product(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a.mul_add(b, -product) == 0.0 { product } else { product.next_up() }
}
