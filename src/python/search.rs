//! One query's running search.

use std::sync::Mutex;

use pyo3::prelude::*;

use super::errors::SearchBusy;
use super::interrupt::Signals;
use super::results::{Arrays, arrays, stats_row};
use crate::Stop;

#[pyclass(frozen, module = "kpaths._native")]
pub struct Search(Mutex<Running>);

struct Running {
    search: crate::Search,
    /// The paths found before the last call's.
    earlier: usize,
}

impl Search {
    pub fn new(search: crate::Search) -> Self {
        Self(Mutex::new(Running { search, earlier: 0 }))
    }
}

#[pymethods]
impl Search {
    /// The next paths, the statistics so far, whether all is proven, and why it stopped early, if it did.
    ///
    /// If Ctrl-C kept the last call's paths from being `received`, they are returned again as "resumed".
    fn take<'py>(
        &self,
        py: Python<'py>,
        received: usize,
        count: usize,
        look_ahead: bool,
    ) -> PyResult<(Arrays<'py>, [f64; 5], bool, Option<&'static str>)> {
        let mut guard = self.0.try_lock().map_err(|_| SearchBusy::new_err(()))?;
        let Running { search, earlier } = &mut *guard;
        let stop = if received < *earlier + search.paths().len() {
            Some("resumed")
        } else {
            *earlier = received;
            let run = if look_ahead { crate::Search::look_ahead } else { crate::Search::take };
            let result = Signals::during(py, |signals| run(search, count, &mut || signals.interrupted()))?;
            result.err().map(|stop| match stop {
                Stop::Timeout => "timeout",
                Stop::Memory => "memory",
                Stop::NegativeStretch => "stretch",
                Stop::NegativeOverlap => "overlap",
                Stop::Routes => "routes",
                Stop::SharedEnd => "ends",
                Stop::Interrupted => "resumed",
            })
        };
        let paths = search.paths();
        let arrays = arrays(py, search.graph().user_graph().topology(), std::iter::once((paths, 0..paths.len())))?;
        Ok((arrays, stats_row(search.stats()), search.is_proven(), stop))
    }
}
