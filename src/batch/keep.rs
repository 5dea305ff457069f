//! A batch that keeps its paths.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{BatchError, Collector, Job, Outcome, Stats, Status};
use crate::paths::Paths;
use crate::router::Router;

/// Each store has room for twice the nodes of the last, up to this many. So one is seldom copied to grow.
const MAX_ROOM: usize = 1 << 24;

/// One pair's result: its `paths` lie in one of the batch's stores.
#[derive(Clone, Debug)]
pub struct Answer {
    store: usize,
    pub paths: Range<usize>,
    pub outcome: Outcome,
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
}

struct Keeper<'a> {
    open: Paths,
    /// The paths and the bytes of the open store that belong to earlier pairs.
    taken: (usize, usize),
    full: Vec<Paths>,
    answers: Vec<(usize, Answer)>,
    ends_only: bool,
    /// Of all threads together.
    bytes: &'a AtomicUsize,
    max_bytes: usize,
}

impl Collector for Keeper<'_> {
    fn store(&mut self) -> &mut Paths {
        &mut self.open
    }

    fn collect(&mut self, row: usize, outcome: Outcome) -> Result<(), BatchError> {
        let (first, bytes_before) = self.taken;
        if self.ends_only {
            self.open.keep_ends(first);
        }
        self.answers.push((row, Answer { store: self.full.len(), paths: first..self.open.len(), outcome }));
        let (added, (used, free)) = (self.open.bytes() - bytes_before, (self.open.num_nodes(), self.open.room_left()));
        if free < used / 8 {
            self.full.push(std::mem::replace(&mut self.open, Paths::with_room(MAX_ROOM.min(2 * used + 4096))));
        }
        self.taken = (self.open.len(), self.open.bytes());
        if self.bytes.fetch_add(added, Relaxed) + added > self.max_bytes { Err(BatchError::TooLarge) } else { Ok(()) }
    }
}

impl Router {
    /// The result does not depend on the number of threads, and may take up to `max_bytes`. `progress` is called
    /// on the calling thread with the number of pairs done, and returns false to stop. With `ends_only`, each
    /// path is cut down to its first and last node.
    pub fn batch(
        &self,
        job: Job,
        ends_only: bool,
        max_bytes: usize,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Batch, BatchError> {
        let bytes = &AtomicUsize::new(0);
        let keeper = || {
            let (open, taken, full, answers) = Default::default();
            Keeper { open, taken, full, answers, ends_only, bytes, max_bytes }
        };
        let keepers = self.run_job(job, keeper, progress)?;
        let outcome = Outcome { status: Status::Ok, proven: true, stats: Stats::default() };
        let mut answers = vec![Answer { store: 0, paths: 0..0, outcome }; job.pairs.len()];
        let mut stores = Vec::new();
        for keeper in keepers {
            for (row, answer) in keeper.answers {
                answers[row] = Answer { store: stores.len() + answer.store, ..answer };
            }
            stores.extend(keeper.full);
            stores.push(keeper.open);
        }
        Ok(Batch { stores, answers })
    }
}
