//! One query from start to end. Every entry point that finds paths runs this.
//!
//! This file chooses the search that a [`Query`] needs. `cheapest` runs the walks, and `routes` the searches for routes
//! that differ. Both write their paths out through the `ledger`.

mod cheapest;
mod ledger;
mod query;
mod routes;

use std::time::{Duration, Instant};

use ledger::Ledger;
pub use query::Query;

use crate::alternatives::Alternatives;
use crate::base::watch::{Stop, Watch};
use crate::disjoint::{Disjoint, disjoint_paths};
use crate::graph::View;
use crate::options::{Method, Options, Routes};
use crate::paths::{Paths, Stats};
use crate::tree::{SharedWalk, Walk};

/// An idle engine keeps at most this much of each growing buffer. Keeping a buffer spares the next query from
/// allocating it, but one huge query should not hold on to its memory for ever.
const KEEP_BYTES: usize = 64 << 20;

/// How many paths a caller wants from one call.
#[derive(Clone, Copy)]
pub struct Quota {
    /// This many are found whatever the work, if they exist.
    pub needed: usize,
    /// Up to this many in all are found, if those after the needed ones come quickly.
    pub welcome: usize,
    /// The work that may go into those further paths, in the watch's steps.
    pub spare_steps: usize,
}

impl Quota {
    pub fn exactly(paths: usize) -> Self {
        Self { needed: paths, welcome: paths, spare_steps: 0 }
    }
}

/// The search that a query has started, and whose counters are therefore the query's.
#[derive(Clone, Copy)]
enum StartedSearch {
    SharedWalk,
    GuardedWalk,
    Disjoint { settled_nodes: usize },
}

/// The searches with their buffers, which are reused from query to query, and the state of the present query.
#[derive(Default)]
pub struct Engine {
    walk: Walk,
    shared_walk: SharedWalk,
    alternatives: Alternatives,
    started: Option<StartedSearch>,
    ledger: Ledger,
    /// The time that the query's calls have taken so far. The time between calls does not count towards a timeout.
    elapsed: Duration,
}

impl Engine {
    /// Forgets the last query, and gets ready for one with these options.
    pub fn reset(&mut self, options: &Options) {
        self.alternatives.reset(options.routes);
        self.started = None;
        self.ledger = Ledger::new(options);
        self.elapsed = Duration::ZERO;
    }

    /// Whether this query has started Phase I.
    pub fn has_started(&self) -> bool {
        self.started.is_some()
    }

    /// Appends the query's next paths to `out`. Those found before an error stay there.
    pub fn take(
        &mut self,
        query: &Query,
        quota: Quota,
        out: &mut Paths,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), Stop> {
        let began = Instant::now();
        let time_left = query.options.timeout.map(|timeout| timeout.saturating_sub(self.elapsed));
        let deadline = time_left.and_then(|time_left| began.checked_add(time_left));

        let first_path = out.len();
        let result = self.search(query, quota, out, &mut Watch::new(deadline, interrupted));
        if let Some(line_graph) = query.graph.line_graph() {
            out.leave_line_graph(first_path, line_graph);
        }

        self.elapsed += began.elapsed();
        match self.ledger.failure {
            Some(failure) => Err(failure),
            None => result,
        }
    }

    /// Answers a query that needs no search, and hands any other to the search that it needs.
    fn search(&mut self, query: &Query, quota: Quota, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let Query { graph, options, ends, .. } = *query;
        if self.ledger.is_finished || quota.welcome == 0 {
            return Ok(());
        }
        if ends.lacks_source_or_target() {
            self.ledger.is_finished = true;
            return Ok(());
        }
        // From a node to itself, the only loopless path has no edges and costs 0.
        if let Some(node) = ends.sole_node() {
            if options.max_cost >= 0.0 {
                out.push_node(node);
            }
            self.ledger.is_finished = true;
            return Ok(());
        }

        let measures_overlap = options.overlap.is_some() || options.routes != Routes::Cheapest;
        let has_negative_weights = graph.potential().is_some();
        if measures_overlap && has_negative_weights {
            return Err(Stop::NegativeOverlap);
        }

        if let Some(kind) = options.disjoint {
            return self.find_disjoint(query, kind, quota.needed, out, watch);
        }
        match options.method() {
            None => self.find_cheapest(query, quota, out, watch),
            Some(Method::ChoiceSet) => self.find_choice_set(query, quota.needed, out, watch),
            Some(method) => self.find_differing_routes(query, method, quota.needed, out, watch),
        }
    }

    /// Writes out a set of `count` disjoint paths. The set is chosen as a whole, so the query cannot go on after it.
    fn find_disjoint(
        &mut self,
        query: &Query,
        kind: Disjoint,
        count: usize,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let view = View::new(query.graph, query.ends, &query.options.closures);
        let mut settled_nodes = 0;
        let result = disjoint_paths(view, count, kind, out, &mut settled_nodes, watch);
        self.started = Some(StartedSearch::Disjoint { settled_nodes });
        self.ledger.is_finished = true;
        result
    }

    /// Whether the paths so far are an exact answer. If the query has run out of paths, that must be certain too.
    pub fn is_proven(&self) -> bool {
        self.alternatives.is_proven()
    }

    /// The query's counters so far. All time that was not spent in Phase I counts as Phase II.
    pub fn stats(&self) -> Stats {
        let seconds = self.elapsed.as_secs_f64();
        let mut stats = match self.started {
            Some(StartedSearch::SharedWalk) => self.shared_walk.stats(),
            Some(StartedSearch::GuardedWalk) => self.walk.stats(),
            Some(StartedSearch::Disjoint { settled_nodes }) => {
                Stats { settled_nodes, phase1_seconds: seconds, ..Stats::default() }
            }
            None => Stats::default(),
        };
        stats.tree_nodes += self.alternatives.grown();
        stats.phase2_seconds = (seconds - stats.phase1_seconds).max(0.0);
        stats
    }

    /// Frees what an unusually large query left behind.
    pub fn trim(&mut self) {
        self.walk.trim(KEEP_BYTES);
        self.shared_walk.trim(KEEP_BYTES);
        self.alternatives.trim(KEEP_BYTES);
    }
}
