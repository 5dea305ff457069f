//! Does two halves of a build side by side.

/// From this many edges, a second thread is worth starting.
const PARALLEL_FROM: usize = 200_000;

/// A plain thread, unlike a pool's, can also be started in a forked child.
pub fn both<A, B: Send>(edges: usize, first: impl FnOnce() -> A, second: impl Fn() -> B + Sync) -> (A, B) {
    std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, &second).ok();
        let helper = (edges >= PARALLEL_FROM).then(spawn).flatten();
        (first(), helper.and_then(|helper| helper.join().ok()).unwrap_or_else(&second))
    })
}
