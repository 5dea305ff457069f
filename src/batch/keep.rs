//! A batch that keeps its paths.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{BatchError, Collector, Job, Outcome, Stats, Status};
use crate::paths::Paths;
use crate::query::Router;

/// One pair's result: its `paths` lie in the store of the run that it belonged to.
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
    /// Filled and then copied, so that a store takes one allocation of the right size.
    draft: Paths,
    /// The paths and the bytes of the draft that belong to earlier pairs.
    taken: (usize, usize),
    stores: Vec<Paths>,
    answers: Vec<(usize, Answer)>,
    /// Of all threads together.
    bytes: &'a AtomicUsize,
    max_bytes: usize,
}

impl Collector for Keeper<'_> {
    fn store(&mut self) -> &mut Paths {
        &mut self.draft
    }

    fn collect(&mut self, row: usize, outcome: Outcome) -> Result<(), BatchError> {
        let (first, before) = std::mem::replace(&mut self.taken, (self.draft.len(), self.draft.bytes()));
        self.answers.push((row, Answer { store: self.stores.len(), paths: first..self.draft.len(), outcome }));
        let added = self.draft.bytes() - before;
        if self.bytes.fetch_add(added, Relaxed) + added > self.max_bytes { Err(BatchError::TooLarge) } else { Ok(()) }
    }

    fn rest(&mut self) {
        self.stores.push(self.draft.clone());
        self.draft.clear();
        self.taken = (0, 0);
    }
}

impl Router {
    /// The result does not depend on the number of threads, and may take up to `max_bytes`. `progress` is called
    /// on the calling thread with the number of pairs done, and returns false to stop.
    pub fn batch(
        &self,
        job: Job,
        max_bytes: usize,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Batch, BatchError> {
        let bytes = &AtomicUsize::new(0);
        let keeper = || {
            let (draft, taken, stores, answers) = Default::default();
            Keeper { draft, taken, stores, answers, bytes, max_bytes }
        };
        let keepers = self.run_job(job, keeper, progress)?;
        let outcome = Outcome { status: Status::Ok, proven: true, stats: Stats::default() };
        let mut answers = vec![Answer { store: 0, paths: 0..0, outcome }; job.pairs.len()];
        let mut stores = Vec::new();
        for keeper in keepers {
            for (row, answer) in keeper.answers {
                answers[row] = Answer { store: stores.len() + answer.store, ..answer };
            }
            stores.extend(keeper.stores);
        }
        Ok(Batch { stores, answers })
    }
}
