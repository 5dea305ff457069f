//! A batch that keeps its paths in memory.
//!
//! Each thread appends paths to a store of its own. When that is nearly full, the thread sets it aside and opens a
//! larger one, which spares the copying that a growing vector would do.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{BatchError, Collector, Job, PairOutcome, Stats, Status};
use crate::paths::Paths;
use crate::router::Router;

/// A store is nearly full when its room left is less than its nodes divided by this. The next pair may then not fit.
const NEARLY_FULL_DIVISOR: usize = 8;
/// A new store has room for twice the nodes of the last one, and this many more, so that the first few are not tiny.
const EXTRA_ROOM: usize = 4096;
/// No store is opened with room for more nodes than this, which bounds the memory that is reserved but never used.
const MAX_ROOM: usize = 1 << 24;

/// One pair's result.
#[derive(Clone, Debug)]
pub struct Answer {
    /// The store that holds the pair's paths.
    store: usize,
    /// Which paths of that store they are.
    pub paths: Range<usize>,
    pub outcome: PairOutcome,
}

pub struct Batch {
    stores: Vec<Paths>,
    answers: Vec<Answer>,
}

impl Batch {
    /// Each pair's answer and the store that holds its paths, in input order.
    pub fn answers(&self) -> impl ExactSizeIterator<Item = (&Answer, &Paths)> + Clone {
        self.answers.iter().map(|answer| (answer, &self.stores[answer.store]))
    }

    /// Puts the answers of all threads in input order.
    fn gather(keepers: Vec<Keeper>, num_pairs: usize) -> Self {
        let outcome = PairOutcome { status: Status::Ok, proven: true, stats: Stats::default() };
        let placeholder = Answer { store: 0, paths: 0..0, outcome };
        let mut answers = vec![placeholder; num_pairs];
        let mut stores = Vec::new();
        for keeper in keepers {
            for (row, answer) in keeper.answers {
                answers[row] = Answer { store: stores.len() + answer.store, ..answer };
            }
            stores.extend(keeper.full_stores);
            stores.push(keeper.open_store);
        }
        Self { stores, answers }
    }
}

/// One thread's part of a batch.
struct Keeper<'a> {
    open_store: Paths,
    /// How many of the open store's paths belong to earlier pairs.
    earlier_paths: usize,
    /// The bytes that those paths take.
    earlier_bytes: usize,
    full_stores: Vec<Paths>,
    /// Each with its pair's row in the job. Their stores are numbered within this thread.
    answers: Vec<(usize, Answer)>,
    ends_only: bool,
    /// The bytes that the paths of all threads take together.
    total_bytes: &'a AtomicUsize,
    max_bytes: usize,
}

impl Keeper<'_> {
    fn replace_store_if_nearly_full(&mut self) {
        let num_nodes = self.open_store.num_nodes();
        if self.open_store.room_left() < num_nodes / NEARLY_FULL_DIVISOR {
            let room = (2 * num_nodes + EXTRA_ROOM).min(MAX_ROOM);
            let full_store = std::mem::replace(&mut self.open_store, Paths::with_room(room));
            self.full_stores.push(full_store);
        }
    }
}

impl Collector for Keeper<'_> {
    fn store(&mut self) -> &mut Paths {
        &mut self.open_store
    }

    fn collect(&mut self, row: usize, outcome: PairOutcome) -> Result<(), BatchError> {
        if self.ends_only {
            self.open_store.keep_ends(self.earlier_paths);
        }
        let paths = self.earlier_paths..self.open_store.len();
        self.answers.push((row, Answer { store: self.full_stores.len(), paths, outcome }));
        let added_bytes = self.open_store.bytes() - self.earlier_bytes;

        self.replace_store_if_nearly_full();
        self.earlier_paths = self.open_store.len();
        self.earlier_bytes = self.open_store.bytes();

        let total_bytes = self.total_bytes.fetch_add(added_bytes, Relaxed) + added_bytes;
        if total_bytes > self.max_bytes { Err(BatchError::TooLarge) } else { Ok(()) }
    }
}

impl Router {
    /// Finds the paths of all of a job's pairs. The result does not depend on the number of threads.
    ///
    /// With `ends_only`, each path is cut down to its first and last node. The paths may take up to `max_bytes`.
    /// `progress` is called on the calling thread with the number of pairs done, and returns false to stop.
    pub fn batch(
        &self,
        job: Job,
        ends_only: bool,
        max_bytes: usize,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Batch, BatchError> {
        let total_bytes = &AtomicUsize::new(0);
        let new_keeper = || Keeper {
            open_store: Paths::default(),
            earlier_paths: 0,
            earlier_bytes: 0,
            full_stores: Vec::new(),
            answers: Vec::new(),
            ends_only,
            total_bytes,
            max_bytes,
        };
        let keepers = self.run_job(job, new_keeper, progress)?;
        Ok(Batch::gather(keepers, job.pairs.len()))
    }
}
