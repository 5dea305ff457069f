//! One query's running search.

use std::sync::Mutex;

use pyo3::prelude::*;

use super::errors::{Refusal, SearchBusy};
use super::interrupt::Signals;
use super::results::{PathArrays, PathRange, SearchStats};
use crate::{Search, Stop};

#[pyclass(frozen, name = "Search", module = "kpaths._native")]
pub struct PySearch {
    running: Mutex<RunningSearch>,
}

struct RunningSearch {
    search: Search,
    /// How many paths were found before those that `search` now holds.
    earlier_paths: usize,
}

/// What one call took from a search.
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct TakenPaths {
    paths: Py<PathArrays>,
    /// The work of the whole search so far.
    stats: Py<SearchStats>,
    /// Whether all the paths so far are an exact answer.
    proven: bool,
    /// Why the call ended early, if it did: see [`name_of`].
    stop: Option<&'static str>,
}

impl PySearch {
    pub fn new(search: Search) -> Self {
        Self { running: Mutex::new(RunningSearch { search, earlier_paths: 0 }) }
    }
}

#[pymethods]
impl PySearch {
    /// The next `count` paths. With `look_ahead`, only the next one, and the others if they come quickly.
    ///
    /// `received` is the number of paths that the caller has had. Ctrl-C can come between our return and the caller's
    /// next statement, and then the paths of that call are missing from it. If so, this call only returns them again.
    #[pyo3(signature = (*, received, count, look_ahead))]
    fn take(&self, py: Python<'_>, received: usize, count: usize, look_ahead: bool) -> PyResult<TakenPaths> {
        let mut running = self.running.try_lock().map_err(|_| SearchBusy::new_err(()))?;
        let RunningSearch { search, earlier_paths } = &mut *running;

        let last_paths_were_lost = received < *earlier_paths + search.paths().len();
        let outcome = if last_paths_were_lost {
            Err(Stop::Interrupted)
        } else {
            *earlier_paths = received;
            Signals::during(py, |signals| {
                let interrupted = &mut || signals.interrupted();
                if look_ahead { search.look_ahead(count, interrupted) } else { search.take(count, interrupted) }
            })?
        };

        let all_paths = PathRange { store: search.paths(), range: 0..search.paths().len() };
        let topology = search.graph().user_graph().topology();
        Ok(TakenPaths {
            paths: PathArrays::join(py, topology, std::iter::once(all_paths))?,
            stats: Py::new(py, SearchStats::from(search.stats()))?,
            proven: search.is_proven(),
            stop: outcome.err().map(name_of).transpose()?,
        })
    }
}

/// The name by which the package knows a reason to stop.
fn name_of(stop: Stop) -> PyResult<&'static str> {
    match stop {
        Stop::Timeout => Ok("timeout"),
        Stop::Memory => Ok("max_memory"),
        Stop::Interrupted => Ok("interrupted"),
        Stop::NegativeStretch => Ok("negative_stretch"),
        Stop::Routes => Ok("too_many_routes"),
        // The package refuses these questions before it starts a search.
        Stop::NegativeOverlap | Stop::SharedEnd => Err(Refusal::new_err(stop.to_string())),
    }
}
