//! Many queries on a pool of threads. Pairs with the same root share one Phase I.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::distances::Base;
use crate::engine::{Demand, Query};
use crate::options::Options;
use crate::paths::{Paths, Stats};
use crate::query::{Router, Workspace};
use crate::watch::Stop;

/// A full Phase I costs about as much as one use of the hierarchy per this many nodes.
const NODES_PER_LOOKUP: usize = 3000;
/// A root's pairs are shared out among threads only in runs at least this long.
const MIN_RUN: usize = 32;
/// Fewer pairs than this do better with a search from both ends each than with one that they share.
const MIN_PEERS: u32 = 3;
const REPORT_EVERY: Duration = Duration::from_millis(50);

/// Each end is a node, or else the number of nodes plus the index of a set of nodes.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub source: u32,
    pub target: u32,
    /// Search from the target, to share Phase I with other pairs that end there.
    pub reversed: bool,
    /// How many pairs share its root, in the whole job that this batch is part of.
    pub peers: u32,
}

impl Pair {
    fn root(&self) -> (bool, u32) {
        (self.reversed, if self.reversed { self.target } else { self.source })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    Unreachable,
    /// Stopped by the time or memory limit, with its paths so far.
    Limit,
    /// A stretch was asked for, and the best path's cost is negative.
    Error,
}

#[derive(Clone, Copy, Debug)]
pub struct BatchLimits {
    pub k: usize,
    pub threads: usize,
    /// For the output of all pairs together.
    pub max_bytes: usize,
    /// Choose each pair's Phase I by its peers in the whole job alone, so that how that was cut changes no tie.
    pub by_job: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum BatchError {
    #[error("interrupted")]
    Interrupted,
    #[error("the paths do not fit in memory")]
    TooLarge,
    #[error("could not start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

/// One pair's result: its `paths` lie in the store of the run that it belonged to.
#[derive(Clone, Debug)]
pub struct Answer {
    run: usize,
    pub paths: Range<usize>,
    pub status: Status,
    pub proven: bool,
    pub stats: Stats,
}

pub struct Batch {
    stores: Vec<Paths>,
    answers: Vec<Answer>,
}

impl Batch {
    /// Each pair's answer and the store that holds its paths, in input order.
    pub fn answers(&self) -> impl ExactSizeIterator<Item = (&Answer, &Paths)> + Clone {
        self.answers.iter().map(|answer| (answer, &self.stores[answer.run]))
    }
}

/// Pairs with one root that one thread does in turn.
struct Run<'a> {
    rows: &'a [usize],
    use_hierarchy: bool,
}

struct Job<'a> {
    router: &'a Router,
    pairs: &'a [Pair],
    sets: &'a [Vec<u32>],
    options: &'a Options,
    limits: BatchLimits,
    next_run: AtomicUsize,
    pairs_done: AtomicUsize,
    bytes: AtomicUsize,
    cancelled: AtomicBool,
}

impl Router {
    /// The result does not depend on the number of threads. `progress` is called on the calling thread
    /// with the number of pairs done, and returns false to stop.
    pub fn batch(
        &self,
        pairs: &[Pair],
        sets: &[Vec<u32>],
        options: &Options,
        limits: BatchLimits,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Batch, BatchError> {
        let options = &options.clone().on(self.graph());
        let mut rows: Vec<usize> = (0..pairs.len()).collect();
        rows.sort_by_key(|&row| pairs[row].root());
        let runs = self.plan(pairs, &rows, options, limits);
        let (next_run, pairs_done, bytes, cancelled) = Default::default();
        let job = Job { router: self, pairs, sets, options, limits, next_run, pairs_done, bytes, cancelled };

        // A pool per call, unlike rayon's global one, also works in a forked child.
        let threads = limits.threads.min(runs.len()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let (sender, receiver) = mpsc::channel();
        let mut finished = Vec::new();
        pool.in_place_scope(|scope| {
            for sender in vec![sender; threads] {
                let (job, runs) = (&job, &runs);
                scope.spawn(move |_| drop(sender.send(job.work(runs))));
            }
            loop {
                match receiver.recv_timeout(REPORT_EVERY) {
                    Ok(results) => finished.extend(results),
                    Err(RecvTimeoutError::Disconnected) => break,
                    Err(RecvTimeoutError::Timeout) => {
                        if !job.cancelled.load(Relaxed) && !progress(job.pairs_done.load(Relaxed)) {
                            job.cancelled.store(true, Relaxed);
                        }
                    }
                }
            }
        });
        if job.cancelled.load(Relaxed) || !progress(pairs.len()) {
            return Err(BatchError::Interrupted);
        }
        if job.bytes.load(Relaxed) > limits.max_bytes {
            return Err(BatchError::TooLarge);
        }
        let blank = Answer { run: 0, paths: 0..0, status: Status::Ok, proven: true, stats: Stats::default() };
        let mut batch = Batch { stores: vec![Paths::default(); runs.len()], answers: vec![blank; pairs.len()] };
        for (run, store, answers) in finished {
            batch.stores[run] = store;
            runs[run].rows.iter().zip(answers).for_each(|(&row, answer)| batch.answers[row] = answer);
        }
        Ok(batch)
    }

    /// From this many pairs with one root, a shared search beats the hierarchy.
    pub fn peers_worth_sharing(&self) -> usize {
        2 + self.graph().num_nodes() / NODES_PER_LOOKUP
    }

    /// Cuts the rows, which are sorted by root, into runs.
    fn plan<'a>(&self, pairs: &[Pair], rows: &'a [usize], options: &Options, limits: BatchLimits) -> Vec<Run<'a>> {
        let longest = (rows.len() / limits.threads.max(1).saturating_mul(8)).max(MIN_RUN);
        let groups = rows.chunk_by(|&a, &b| pairs[a].root() == pairs[b].root());
        let runs = groups.flat_map(|group| {
            // Under a limit on overlap this choice can change the costs, so how the job was cut must not.
            let by_job = limits.by_job || options.binding_overlap().is_some();
            let peers = if by_job { pairs[group[0]].peers as usize } else { group.len() };
            let use_hierarchy = self.hierarchy().is_some() && peers < self.peers_worth_sharing();
            group.chunks(longest).map(move |rows| Run { rows, use_hierarchy })
        });
        runs.collect()
    }
}

impl Job<'_> {
    fn must_stop(&self) -> bool {
        self.cancelled.load(Relaxed) || self.bytes.load(Relaxed) > self.limits.max_bytes
    }

    /// Takes runs until none is left.
    fn work(&self, runs: &[Run]) -> Vec<(usize, Paths, Vec<Answer>)> {
        let mut workspace = self.router.lease();
        let (mut results, mut searched) = (Vec::new(), None);
        // Filled and then copied, so that a store takes one allocation of the right size.
        let mut store = Paths::default();
        loop {
            let index = self.next_run.fetch_add(1, Relaxed);
            let Some(run) = runs.get(index).filter(|_| !self.must_stop()) else { return results };
            let mut answers = Vec::with_capacity(run.rows.len());
            store.clear();
            for pair in run.rows.iter().map(|&row| self.pairs[row]).take_while(|_| !self.must_stop()) {
                let base = match self.router.hierarchy() {
                    Some(hierarchy) if run.use_hierarchy => Base::Hierarchy(hierarchy),
                    _ if pair.peers < MIN_PEERS && self.options.allows_both_ends() => Base::Alone,
                    _ if searched == Some(pair.root()) => Base::Shared,
                    _ => Base::Fresh,
                };
                let first = store.len();
                let status = self.route(&mut workspace, pair, base, &mut store);
                let engine = &workspace.engine;
                if !matches!(base, Base::Shared) {
                    searched = (matches!(base, Base::Fresh) && engine.walking).then(|| pair.root());
                }
                let proven = matches!(status, Status::Ok | Status::Unreachable) && engine.is_proven();
                answers.push(Answer { run: index, paths: first..store.len(), status, proven, stats: engine.stats() });
                self.pairs_done.fetch_add(1, Relaxed);
            }
            results.push((index, store.clone(), answers));
        }
    }

    fn route(&self, workspace: &mut Workspace, pair: Pair, base: Base, store: &mut Paths) -> Status {
        let (graph, options, k) = (self.router.graph(), self.options, self.limits.k);
        let reversed = pair.reversed && !matches!(base, Base::Hierarchy(_));
        let Workspace { engine, ends, .. } = workspace;
        let nodes =
            [&pair.source, &pair.target].map(|end| match (*end as usize).checked_sub(graph.streets().num_nodes()) {
                Some(set) => &self.sets[set][..],
                None => std::slice::from_ref(end),
            });
        ends.set(graph, nodes, &options.closures);
        let query = Query { graph, options, ends, reversed, base };
        let (paths_before, bytes_before) = (store.len(), store.bytes());
        engine.reset(options);
        let result = engine.take(&query, Demand::exactly(k), store, &mut || self.must_stop());
        self.bytes.fetch_add(store.bytes() - bytes_before, Relaxed);
        match result {
            Ok(()) if store.len() == paths_before && k > 0 => Status::Unreachable,
            Ok(()) => Status::Ok,
            Err(Stop::NegativeStretch | Stop::NegativeOverlap) => Status::Error,
            Err(Stop::Timeout | Stop::Memory | Stop::Routes | Stop::Interrupted) => Status::Limit,
        }
    }
}
