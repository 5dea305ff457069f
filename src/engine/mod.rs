//! One query from start to end: a walk, and any routes that differ. Every entry point runs this.

mod ledger;
mod query;
mod routes;

use std::time::{Duration, Instant};

use ledger::Ledger;
pub use query::Query;

use crate::alternatives::Alternatives;
use crate::base::watch::{Stop, Watch};
use crate::disjoint::disjoint_paths;
use crate::distances::Base;
use crate::graph::View;
use crate::options::{Method, Options, Routes};
use crate::paths::{Paths, Stats};
use crate::tree::{SharedOutcome, SharedWalk, Walk, WalkOutcome};

/// An idle engine keeps at most this much of each growing buffer.
const KEEP_BYTES: usize = 64 << 20;

/// How many paths a caller wants now.
#[derive(Clone, Copy)]
pub struct Quota {
    pub needed: usize,
    /// Up to this many in all, if they come within `spare_steps` of work.
    pub welcome: usize,
    pub spare_steps: usize,
}

impl Quota {
    pub fn exactly(paths: usize) -> Self {
        Self { needed: paths, welcome: paths, spare_steps: 0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Started {
    Shared,
    Guarded,
    /// With the nodes that it settled.
    Disjoint(usize),
}

/// A reusable workspace, with the state of the query that is using it.
#[derive(Default)]
pub struct Engine {
    walk: Walk,
    shared_walk: SharedWalk,
    alternatives: Alternatives,
    /// The search that has been started for this query.
    started: Option<Started>,
    ledger: Ledger,
    elapsed: Duration,
}

impl Engine {
    pub fn reset(&mut self, options: &Options) {
        (self.started, self.ledger, self.elapsed) = (None, Ledger::new(options), Duration::ZERO);
        self.alternatives.reset(options.routes);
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
        let deadline = query.options.timeout.and_then(|limit| began.checked_add(limit.saturating_sub(self.elapsed)));
        let first = out.len();
        let result = self.fill(query, quota, out, &mut Watch::new(deadline, interrupted));
        query.graph.line_graph().into_iter().for_each(|lanes| out.leave_lanes(first, lanes));
        self.elapsed += began.elapsed();
        self.ledger.failure.map_or(result, Err)
    }

    fn fill(&mut self, query: &Query, quota: Quota, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let Query { graph, options, ends, .. } = *query;
        if self.ledger.finished || quota.welcome == 0 {
            return Ok(());
        }
        if ends.lacks_source_or_target() || ends.sole_node().is_some() {
            ends.sole_node().into_iter().filter(|_| options.max_cost >= 0.0).for_each(|node| out.push_node(node));
            self.ledger.finished = true;
            return Ok(());
        }
        if (options.overlap.is_some() || options.routes != Routes::Cheapest) && graph.potential().is_some() {
            return Err(Stop::NegativeOverlap);
        }
        if let Some(kind) = options.disjoint {
            let (view, mut settled) = (View::new(graph, ends, &options.closures), 0);
            let result = disjoint_paths(view, quota.needed, kind, out, &mut settled, watch);
            (self.started, self.ledger.finished) = (Some(Started::Disjoint(settled)), true);
            return result;
        }
        match options.method() {
            Some((Method::ChoiceSet, _)) => self.choose(query, quota.needed, out, watch),
            Some(kind) => self.differ(query, kind, quota.needed, out, watch),
            None => self.walk_plain(query, quota, out, watch),
        }
    }

    fn walk_plain(&mut self, query: &Query, quota: Quota, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        if query.suits_shared_walk() {
            self.walk_shared(query, quota, out, watch)
        } else {
            self.walk_on(query, quota, out, watch)
        }
    }

    /// Answers the whole query, by the guarded walk if the shared one gives it up.
    fn walk_shared(&mut self, query: &Query, quota: Quota, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let (mut context, paths_before, bytes_before) =
            (query.context(self.ledger.key_bound(query)), out.len(), out.bytes());
        self.walk.frames().reset();
        let (walk, search) = (&mut self.shared_walk, self.walk.frames().shared_search());
        if matches!(query.base, Base::Fresh) {
            self.alternatives.forget_phase_one();
            walk.forget_source();
            search.start(&context.view, &[]);
        }
        walk.start();
        self.started = Some(Started::Shared);
        while self.ledger.found < quota.needed && !self.ledger.finished {
            context.max_bytes = query.options.max_memory.saturating_sub(out.bytes() - bytes_before);
            context.bound = self.ledger.key_bound(query);
            match walk.advance(&context, search, watch)? {
                SharedOutcome::Found => self.ledger.record(query, walk.path(), out),
                SharedOutcome::Exhausted => self.ledger.finished = true,
                SharedOutcome::GivenUp => {
                    out.truncate(paths_before);
                    (self.started, self.ledger) = (None, Ledger::new(query.options));
                    return self.walk_on(&Query { base: Base::Shared, ..*query }, quota, out, watch);
                }
            }
        }
        Ok(())
    }

    fn walk_on(&mut self, query: &Query, quota: Quota, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let (options, mut context) = (query.options, query.context(self.ledger.key_bound(query)));
        if self.started.is_none() {
            if !matches!(query.base, Base::Shared) {
                self.alternatives.forget_phase_one();
                self.shared_walk.forget_source();
            }
            self.walk.start(&context, query.base, watch)?;
            self.started = Some(Started::Guarded);
        }
        let (bytes_before, mut pause_at) = (out.bytes(), usize::MAX);
        for found in 0..quota.welcome {
            if found == quota.needed {
                pause_at = watch.steps() + quota.spare_steps;
            }
            context.max_bytes = options.max_memory.saturating_sub(out.bytes() - bytes_before);
            match self.walk.advance(&context, pause_at, watch)? {
                WalkOutcome::Found => self.ledger.record(query, self.walk.path(), out),
                WalkOutcome::Exhausted => self.ledger.finished = true,
                WalkOutcome::Paused => break,
            }
            if self.ledger.finished {
                break;
            }
            context.bound = self.ledger.key_bound(query);
            if found + 1 < quota.welcome {
                watch.tick(self.walk.path().num_nodes)?;
            }
        }
        Ok(())
    }

    /// Whether the paths so far are an exact answer, down to there being no more if that has been found.
    pub fn is_proven(&self) -> bool {
        self.alternatives.is_proven()
    }

    pub fn stats(&self) -> Stats {
        let stats = match self.started {
            Some(Started::Shared) => self.shared_walk.stats(),
            Some(Started::Guarded) => self.walk.stats(),
            Some(Started::Disjoint(settled_nodes)) => {
                Stats { settled_nodes, phase1_seconds: self.elapsed.as_secs_f64(), ..Stats::default() }
            }
            None => Stats::default(),
        };
        let phase2_seconds = (self.elapsed.as_secs_f64() - stats.phase1_seconds).max(0.0);
        Stats { tree_nodes: stats.tree_nodes + self.alternatives.grown(), phase2_seconds, ..stats }
    }

    pub fn trim(&mut self) {
        self.walk.trim(KEEP_BYTES);
        self.shared_walk.trim(KEEP_BYTES);
        self.alternatives.trim(KEEP_BYTES);
    }
}
