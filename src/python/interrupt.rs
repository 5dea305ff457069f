//! Answers Ctrl-C, and reports progress, from code that has released the GIL.
//!
//! Python only notices a signal when it holds the GIL. So long work calls in here often, and now and then such a call
//! takes the GIL to let Python run its signal handlers and the progress bar.

use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Short enough for Ctrl-C to feel immediate, and long enough for the wait for the GIL not to slow the work.
const POLL_EVERY: Duration = Duration::from_millis(40);

pub struct Signals {
    next_poll: Instant,
    /// What a signal handler or the progress bar raised, usually `KeyboardInterrupt`.
    raised: Option<PyErr>,
}

impl Signals {
    /// Runs `work` without the GIL. If Python raised an exception meanwhile, that replaces the work's result.
    pub fn during<T: Send>(py: Python<'_>, work: impl FnOnce(&mut Self) -> T + Send) -> PyResult<T> {
        let mut signals = Self { next_poll: Instant::now() + POLL_EVERY, raised: None };
        let result = py.detach(|| work(&mut signals));
        match signals.raised {
            Some(exception) => Err(exception),
            None => Ok(result),
        }
    }

    /// Whether the work should stop.
    pub fn interrupted(&mut self) -> bool {
        !self.report(None, 0)
    }

    /// Tells the `progress` callback how much is done, unless it was told a moment ago. Returns whether to go on.
    pub fn report(&mut self, progress: Option<&Py<PyAny>>, done: usize) -> bool {
        if self.raised.is_none() && Instant::now() >= self.next_poll {
            // There is no interpreter to attach to while Python shuts down.
            if let Some(Err(exception)) = Python::try_attach(|py| poll(py, progress, done)) {
                self.raised = Some(exception);
            }
            self.next_poll = Instant::now() + POLL_EVERY;
        }
        self.raised.is_none()
    }
}

fn poll(py: Python<'_>, progress: Option<&Py<PyAny>>, done: usize) -> PyResult<()> {
    py.check_signals()?;
    if let Some(callback) = progress {
        callback.call1(py, (done,))?;
    }
    Ok(())
}
