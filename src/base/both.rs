//! Does two halves of some work side by side.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::base::watch::{Stop, Watch};

/// From this many items, a second thread is worth starting.
const PARALLEL_FROM: usize = 200_000;
const LOOK_EVERY: Duration = Duration::from_millis(20);

/// Does `half` for 0 and for 1. A plain thread, unlike a pool's, can also be started in a forked child.
pub fn both<T: Send, E: Send + From<Stop>>(
    items: usize,
    watch: &mut Watch,
    half: impl Fn(usize, &mut Watch) -> Result<T, E> + Sync,
) -> Result<[T; 2], E> {
    let (given_up, (sender, receiver)) = (AtomicBool::new(false), mpsc::channel());
    std::thread::scope(|scope| {
        let (half, given_up) = (&half, &given_up);
        let help = move || drop(sender.send(half(1, &mut Watch::new(None, &mut || given_up.load(Relaxed)))));
        // Without a helper the channel is closed, and this thread does both.
        if items >= PARALLEL_FROM {
            drop(std::thread::Builder::new().spawn_scoped(scope, help));
        } else {
            drop(help);
        }
        let result = half(0, watch).and_then(|first| {
            loop {
                match receiver.recv_timeout(LOOK_EVERY) {
                    Ok(second) => return Ok([first, second?]),
                    Err(RecvTimeoutError::Disconnected) => return Ok([first, half(1, watch)?]),
                    Err(RecvTimeoutError::Timeout) => watch.look()?,
                }
            }
        });
        given_up.store(true, Relaxed);
        result
    })
}
