//! Runs two halves of some work on two threads, such as a graph's outgoing and incoming arcs, or two halves of a file.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::base::watch::{Stop, Watch};

/// With fewer items than this, a second thread saves too little to pay for starting it.
const MIN_ITEMS_FOR_THREAD: usize = 200_000;
/// How often a thread that waits for the other checks for an interrupt. A person does not notice so short a delay.
const LOOK_EVERY: Duration = Duration::from_millis(20);

/// Calls `half` with 0 and with 1, and returns the two results in that order. `items` is the size of the work.
///
/// Half 0 runs on this thread. Half 1 runs on a new thread if the work is large. That is a plain thread, because the
/// threads of a pool do not exist in a forked child process.
pub fn both<T: Send, E: Send + From<Stop>>(
    items: usize,
    watch: &mut Watch,
    half: impl Fn(usize, &mut Watch) -> Result<T, E> + Sync,
) -> Result<[T; 2], E> {
    let half = &half;
    let is_over = &AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    let send_second_half = move || {
        let mut interrupted = || is_over.load(Relaxed);
        let result = half(1, &mut Watch::new(None, &mut interrupted));
        _ = sender.send(result);
    };
    std::thread::scope(|scope| {
        // If no thread starts, by choice or because the system refuses, the closure is dropped with its sender.
        if items >= MIN_ITEMS_FOR_THREAD {
            _ = std::thread::Builder::new().spawn_scoped(scope, send_second_half);
        } else {
            drop(send_second_half);
        }
        let results = half(0, watch).and_then(|first| {
            let second = match wait_for(&receiver, watch)? {
                Some(result) => result?,
                None => half(1, watch)?,
            };
            Ok([first, second])
        });
        // After an error the other thread may still be at work, and the scope waits for it to stop.
        is_over.store(true, Relaxed);
        results
    })
}

/// Waits for a message, and heeds the watch meanwhile. Returns `None` if the sender is gone.
fn wait_for<T>(receiver: &Receiver<T>, watch: &mut Watch) -> Result<Option<T>, Stop> {
    loop {
        match receiver.recv_timeout(LOOK_EVERY) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => watch.look()?,
        }
    }
}
