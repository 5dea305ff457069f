//! Answers Ctrl-C, and reports progress, from code that has released the GIL.

use std::time::{Duration, Instant};

use pyo3::prelude::*;

const POLL_EVERY: Duration = Duration::from_millis(40);

pub struct Signals {
    next_poll: Instant,
    raised: Option<PyErr>,
}

impl Signals {
    /// Runs `work` without the GIL. An exception raised while it polled takes the place of its result.
    pub fn during<T: Send>(py: Python<'_>, work: impl FnOnce(&mut Self) -> T + Send) -> PyResult<T> {
        let mut signals = Self { next_poll: Instant::now() + POLL_EVERY, raised: None };
        let result = py.detach(|| work(&mut signals));
        signals.raised.map_or(Ok(result), Err)
    }

    pub fn interrupted(&mut self) -> bool {
        !self.report(None, 0)
    }

    /// Tells `progress` how much is done, unless it was told a moment ago. Returns whether to go on.
    pub fn report(&mut self, progress: Option<&Py<PyAny>>, done: usize) -> bool {
        if self.raised.is_none() && Instant::now() >= self.next_poll {
            let poll = |py: Python<'_>| {
                py.check_signals()?;
                progress.map_or(Ok(()), |callback| callback.call1(py, (done,)).map(drop))
            };
            self.raised = Python::try_attach(poll).and_then(Result::err);
            self.next_poll = Instant::now() + POLL_EVERY;
        }
        self.raised.is_none()
    }
}
