//! Threads that take a job's tasks from one queue, while the caller's thread reports progress and watches for Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::BatchError;

/// Often enough for a progress bar to look smooth, and for Ctrl-C to feel immediate.
const REPORT_EVERY: Duration = Duration::from_millis(50);

/// What the threads of one job share.
pub struct Crew<Tasks> {
    tasks: Mutex<Tasks>,
    /// The units of work finished, such as pairs.
    done: AtomicUsize,
    cancelled: AtomicBool,
}

impl<Tasks: ExactSizeIterator + Send> Crew<Tasks> {
    /// Calls `work` once on each of up to `threads` threads, and returns what the calls returned. Each call should take
    /// tasks until none is left. An error in one stops them all.
    ///
    /// `progress` is called on the calling thread with the units done, and returns false to stop.
    pub fn run<T: Send>(
        tasks: Tasks,
        threads: usize,
        work: impl Fn(&Self) -> Result<T, BatchError> + Sync,
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<Vec<T>, BatchError> {
        let num_threads = tasks.len().clamp(1, threads.max(1));
        let crew = &Self { tasks: Mutex::new(tasks), done: AtomicUsize::new(0), cancelled: AtomicBool::new(false) };
        let work = &work;
        // The job starts threads of its own, because rayon's global ones do not exist in a forked child.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(num_threads).build()?;
        let (sender, receiver) = mpsc::channel();
        let mut results = Vec::new();
        pool.in_place_scope(|scope| {
            // Every sender moves to a thread, so the channel disconnects when the last thread has finished.
            for sender in vec![sender; num_threads] {
                scope.spawn(move |_| {
                    let result = work(crew);
                    if result.is_err() {
                        crew.cancel();
                    }
                    _ = sender.send(result);
                });
            }
            loop {
                match receiver.recv_timeout(REPORT_EVERY) {
                    Ok(result) => results.push(result),
                    Err(RecvTimeoutError::Timeout) => crew.report(progress),
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        });
        let products = results.into_iter().collect::<Result<_, _>>()?;
        crew.report(progress);
        if crew.must_stop() { Err(BatchError::Interrupted) } else { Ok(products) }
    }

    /// A task that no other thread has taken, unless none is left or the job was stopped.
    pub fn next_task(&self) -> Option<Tasks::Item> {
        if self.must_stop() {
            return None;
        }
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner).next()
    }

    pub fn count_done(&self, units: usize) {
        self.done.fetch_add(units, Relaxed);
    }

    pub fn must_stop(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn report(&self, progress: &mut dyn FnMut(usize) -> bool) {
        if !self.must_stop() && !progress(self.done.load(Relaxed)) {
            self.cancel();
        }
    }

    fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}
