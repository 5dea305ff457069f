//! Shares a job's pairs out among threads, and chooses where each pair's distances come from.
//!
//! A pair's *root* is the end that its search starts from, and pairs with the same root are *peers*. The pairs are
//! sorted by root, so that a thread meets peers one after another, and they can share one Phase I.

use super::blocks::Blocks;
use super::crew::Crew;
use super::{BatchError, Collector, Job, Pair, PairOutcome, SearchEnd, Status, nodes_of};
use crate::base::watch::Stop;
use crate::distances::Base;
use crate::engine::{Query, Quota};
use crate::paths::Paths;
use crate::router::{Router, Workspace};

/// A full Phase I over this many nodes costs about as much as one query that uses the hierarchy.
const NODES_PER_LOOKUP: usize = 3000;
/// A job is cut into at least about this many tasks for each thread, so that the threads finish at nearly one time.
const TASKS_PER_THREAD: usize = 8;
/// Every task repeats its root's Phase I. So a root's pairs are never cut into tasks shorter than this.
const MIN_TASK_PAIRS: usize = 32;
/// Fewer peers than this do better with a bidirectional search each than with one search that they share.
const MIN_PEERS: u32 = 3;

/// Pairs with one root, which one thread routes in turn.
struct PeerTask<'a> {
    /// Their places in the job.
    rows: &'a [usize],
    use_hierarchy: bool,
}

/// What the threads share.
struct Pool<'a, 't> {
    router: &'a Router,
    job: Job<'a>,
    blocks: &'a Blocks,
    crew: &'a Crew<std::slice::Iter<'t, PeerTask<'t>>>,
}

impl Router {
    /// Routes every pair of a job. Each thread makes a collector and gives it the paths that it finds, and the
    /// collectors are returned.
    ///
    /// `progress` is called on the calling thread with the number of pairs done, and returns false to stop.
    pub(crate) fn run_job<C: Collector>(
        &self,
        job: Job,
        new_collector: impl Fn() -> C + Sync,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Vec<C>, BatchError> {
        let options = &job.options.clone().on(self.graph());
        let job = Job { options, ..job };
        let blocks = &Blocks::new(job, self.graph().num_nodes());
        let rows = rows_in_order(job.pairs, blocks);
        let tasks = self.cut_into_tasks(job, &rows);
        let work = |crew: &Crew<_>| Pool { router: self, job, blocks, crew }.work(new_collector());
        Crew::run(tasks.iter(), job.threads, work, progress)
    }

    /// From this many pairs with one root, a search that they share is faster than the hierarchy.
    pub fn peers_worth_sharing(&self) -> usize {
        // However small the graph, it takes two to share.
        2 + self.graph().num_nodes() / NODES_PER_LOOKUP
    }

    /// `rows` must have peers side by side.
    fn cut_into_tasks<'a>(&self, job: Job, rows: &'a [usize]) -> Vec<PeerTask<'a>> {
        let pairs = job.pairs;
        let num_tasks = job.threads.max(1).saturating_mul(TASKS_PER_THREAD);
        let max_task_pairs = (rows.len() / num_tasks).max(MIN_TASK_PAIRS);
        // Heuristic routes can differ with and without the hierarchy. So for all but the cheapest paths, peers are
        // counted over the whole job, and cutting that into several calls cannot change which routes are returned.
        let counts_whole_job = job.counts_whole_job || job.options.method().is_some();

        let mut tasks = Vec::new();
        for group in rows.chunk_by(|&one, &next| pairs[one].root() == pairs[next].root()) {
            let peers = if counts_whole_job { pairs[group[0]].peers as usize } else { group.len() };
            let use_hierarchy = self.hierarchy().is_some() && peers < self.peers_worth_sharing();
            tasks.extend(group.chunks(max_task_pairs).map(|rows| PeerTask { rows, use_hierarchy }));
        }
        tasks
    }
}

/// The places of the pairs in the order to route them: root by root, within each block of targets if the job
/// keeps their trees (see `blocks`).
fn rows_in_order(pairs: &[Pair], blocks: &Blocks) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..pairs.len()).collect();
    rows.sort_by_key(|&row| pairs[row].root());
    if blocks.keeps_trees() {
        // The sort is stable, so the roots stay in order within each block.
        rows.sort_by_cached_key(|&row| blocks.block(pairs[row]));
    }
    rows
}

impl<'a> Pool<'a, '_> {
    /// One thread's work: it takes tasks until none is left.
    fn work<C: Collector>(&self, mut collector: C) -> Result<C, BatchError> {
        let mut workspace = self.router.lease();
        // The root whose Phase I the workspace holds, if that is a search which peers can share.
        let mut searched_root = None;
        while let Some(task) = self.crew.next_task() {
            for &row in task.rows {
                if self.crew.must_stop() {
                    break;
                }
                let pair = self.job.pairs[row];
                let base = self.choose_base(task, pair, searched_root);
                let outcome = self.route(&mut workspace, pair, base, collector.store());
                searched_root = match base {
                    Base::Shared => searched_root,
                    Base::Fresh if workspace.engine.has_started() => Some(pair.root()),
                    _ => None,
                };
                collector.collect(row, outcome)?;
                self.crew.count_done(1);
            }
        }
        Ok(collector)
    }

    /// Decides where a pair's distances come from.
    fn choose_base(&self, task: &PeerTask, pair: Pair, searched_root: Option<SearchEnd>) -> Base<'a> {
        if task.use_hierarchy
            && let Some(hierarchy) = self.router.hierarchy()
        {
            Base::Hierarchy(hierarchy)
        } else if pair.peers < MIN_PEERS && self.job.options.may_search_bidirectionally() {
            // Too few peers would share a search.
            Base::Alone
        } else if searched_root == Some(pair.root()) {
            // This thread has just routed a peer.
            Base::Shared
        } else {
            // This is the first of its peers on this thread.
            Base::Fresh
        }
    }

    /// Appends one pair's paths to `store`.
    fn route(&self, workspace: &mut Workspace, pair: Pair, base: Base, store: &mut Paths) -> PairOutcome {
        let Job { options, sets, k, .. } = self.job;
        let Workspace { engine, ends, .. } = workspace;
        let graph = self.router.graph();
        let num_nodes = graph.user_graph().num_nodes();
        let sources = nodes_of(&pair.source, num_nodes, sets);
        let targets = nodes_of(&pair.target, num_nodes, sets);
        ends.set(graph, [sources, targets], &options.closures);

        // A query on the hierarchy shares nothing with other pairs, and always runs forwards.
        let uses_hierarchy = matches!(base, Base::Hierarchy(_));
        let reversed = pair.reversed && !uses_hierarchy;
        let target_tree = if uses_hierarchy { None } else { self.blocks.slot(pair) };
        let query = Query { graph, options, ends, reversed, base, target_tree };

        let paths_before = store.len();
        engine.reset(options);
        let result = engine.take(&query, Quota::exactly(k), store, &mut || self.crew.must_stop());
        let status = match result {
            Ok(()) if store.len() == paths_before && k > 0 => Status::Unreachable,
            Ok(()) => Status::Ok,
            Err(Stop::NegativeStretch | Stop::NegativeOverlap | Stop::SharedEnd) => Status::Error,
            Err(Stop::Timeout | Stop::Memory | Stop::Routes | Stop::Interrupted) => Status::Limit,
        };
        PairOutcome { status, proven: result.is_ok() && engine.is_proven(), stats: engine.stats() }
    }
}
