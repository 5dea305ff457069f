//! Threads that take a job's tasks in turn, while the caller's thread reports progress.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::BatchError;

const REPORT_EVERY: Duration = Duration::from_millis(50);

pub struct Crew<Tasks> {
    tasks: Mutex<Tasks>,
    done: AtomicUsize,
    cancelled: AtomicBool,
}

impl<Tasks: ExactSizeIterator + Send> Crew<Tasks> {
    /// Runs `work` on each of up to `threads` threads, and returns what they made. An error stops them all.
    /// `progress` is called on the calling thread with the units done, and returns false to stop.
    pub fn run<T: Send>(
        tasks: Tasks,
        threads: usize,
        work: impl Fn(&Self) -> Result<T, BatchError> + Sync,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Vec<T>, BatchError> {
        let count = threads.min(tasks.len()).max(1);
        let crew = Self { tasks: Mutex::new(tasks), done: AtomicUsize::new(0), cancelled: AtomicBool::new(false) };
        // Threads of its own, unlike rayon's global ones, also work in a forked child.
        let threads = rayon::ThreadPoolBuilder::new().num_threads(count).build()?;
        let (sender, receiver) = mpsc::channel();
        let mut finished = Vec::new();
        let mut report = || {
            if !crew.must_stop() && !progress(crew.done.load(Relaxed)) {
                crew.cancel();
            }
        };
        threads.in_place_scope(|scope| {
            for sender in vec![sender; count] {
                let (crew, work) = (&crew, &work);
                scope.spawn(move |_| drop(sender.send(work(crew).inspect_err(|_| crew.cancel()))));
            }
            loop {
                match receiver.recv_timeout(REPORT_EVERY) {
                    Ok(result) => finished.push(result),
                    Err(RecvTimeoutError::Disconnected) => break,
                    Err(RecvTimeoutError::Timeout) => report(),
                }
            }
        });
        let results = finished.into_iter().collect::<Result<_, _>>()?;
        report();
        if crew.must_stop() { Err(BatchError::Interrupted) } else { Ok(results) }
    }

    pub fn next_task(&self) -> Option<Tasks::Item> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| !self.must_stop())
    }

    pub fn count_done(&self, units: usize) {
        self.done.fetch_add(units, Relaxed);
    }

    pub fn must_stop(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}
