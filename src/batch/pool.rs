//! Shares a job's pairs out among threads. Pairs with the same root share one Phase I.

use super::blocks::Blocks;
use super::crew::Crew;
use super::{BatchError, Collector, Job, Outcome, Pair, Status, nodes_of};
use crate::base::watch::Stop;
use crate::distances::Base;
use crate::engine::{Query, Quota};
use crate::paths::Paths;
use crate::router::{Router, Workspace};

/// A full Phase I costs about as much as one use of the hierarchy per this many nodes.
const NODES_PER_LOOKUP: usize = 3000;
/// A root's pairs are shared out among threads only in runs at least this long.
const MIN_RUN: usize = 32;
/// Fewer pairs than this do better with a search from both ends each than with one that they share.
const MIN_PEERS: u32 = 3;

/// Pairs with one root that one thread does in turn.
struct Run<'a> {
    rows: &'a [usize],
    use_hierarchy: bool,
}

/// What the threads share.
struct Pool<'a, 'r> {
    router: &'a Router,
    job: Job<'a>,
    blocks: &'a Blocks,
    crew: &'a Crew<std::slice::Iter<'r, Run<'r>>>,
}

impl Router {
    /// Gives each pair's paths to the collector of some thread, and returns the collectors. `progress` is called on
    /// the calling thread with the number of pairs done, and returns false to stop.
    pub(crate) fn run_job<C: Collector>(
        &self,
        job: Job,
        collector: impl Fn() -> C + Sync,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Vec<C>, BatchError> {
        let job = Job { options: &job.options.clone().on(self.graph()), ..job };
        let mut rows: Vec<usize> = (0..job.pairs.len()).collect();
        let blocks = &Blocks::new(job, self.graph().num_nodes());
        rows.sort_by_cached_key(|&row| (blocks.block(job.pairs[row]), job.pairs[row].root()));
        let runs = self.plan(job, &rows);
        Crew::run(runs.iter(), job.threads, |crew| Pool { router: self, job, blocks, crew }.work(collector()), progress)
    }

    /// From this many pairs with one root, a shared search beats the hierarchy.
    pub fn peers_worth_sharing(&self) -> usize {
        2 + self.graph().num_nodes() / NODES_PER_LOOKUP
    }

    /// Cuts the rows, which come root by root, into runs.
    fn plan<'a>(&self, job: Job, rows: &'a [usize]) -> Vec<Run<'a>> {
        let pairs = job.pairs;
        let longest = (rows.len() / job.threads.max(1).saturating_mul(8)).max(MIN_RUN);
        let groups = rows.chunk_by(|&a, &b| pairs[a].root() == pairs[b].root());
        let runs = groups.flat_map(|group| {
            // For routes that differ this choice can change the costs, so how the job was cut must not.
            let by_job = job.by_job || job.options.method().is_some();
            let peers = if by_job { pairs[group[0]].peers as usize } else { group.len() };
            let use_hierarchy = self.hierarchy().is_some() && peers < self.peers_worth_sharing();
            group.chunks(longest).map(move |rows| Run { rows, use_hierarchy })
        });
        runs.collect()
    }
}

impl Pool<'_, '_> {
    /// Takes runs until none is left.
    fn work<C: Collector>(&self, mut collector: C) -> Result<C, BatchError> {
        let (mut workspace, mut searched) = (self.router.lease(), None);
        while let Some(run) = self.crew.next_task() {
            for &row in run.rows.iter().take_while(|_| !self.crew.must_stop()) {
                let pair = self.job.pairs[row];
                let base = match self.router.hierarchy() {
                    Some(hierarchy) if run.use_hierarchy => Base::Hierarchy(hierarchy),
                    _ if pair.peers < MIN_PEERS && self.job.options.allows_both_ends() => Base::Alone,
                    _ if searched == Some(pair.root()) => Base::Shared,
                    _ => Base::Fresh,
                };
                let status = self.route(&mut workspace, pair, base, collector.store());
                let engine = &workspace.engine;
                if !matches!(base, Base::Shared) {
                    searched = (matches!(base, Base::Fresh) && engine.has_started()).then(|| pair.root());
                }
                let proven = matches!(status, Status::Ok | Status::Unreachable) && engine.is_proven();
                let outcome = Outcome { status, proven, stats: engine.stats() };
                collector.collect(row, outcome)?;
                self.crew.count_done(1);
            }
        }
        Ok(collector)
    }

    fn route(&self, workspace: &mut Workspace, pair: Pair, base: Base, store: &mut Paths) -> Status {
        let (graph, options, k) = (self.router.graph(), self.job.options, self.job.k);
        let reversed = pair.reversed && !matches!(base, Base::Hierarchy(_));
        let Workspace { engine, ends, .. } = workspace;
        let nodes = [&pair.source, &pair.target].map(|end| nodes_of(end, graph.streets().num_nodes(), self.job.sets));
        ends.set(graph, nodes, &options.closures);
        let target_tree = self.blocks.slot(pair).filter(|_| !matches!(base, Base::Hierarchy(_)));
        let query = Query { graph, options, ends, reversed, base, target_tree };
        let paths_before = store.len();
        engine.reset(options);
        let result = engine.take(&query, Quota::exactly(k), store, &mut || self.crew.must_stop());
        match result {
            Ok(()) if store.len() == paths_before && k > 0 => Status::Unreachable,
            Ok(()) => Status::Ok,
            Err(Stop::NegativeStretch | Stop::NegativeOverlap | Stop::SharedEnd) => Status::Error,
            Err(Stop::Timeout | Stop::Memory | Stop::Routes | Stop::Interrupted) => Status::Limit,
        }
    }
}
