//! One query's options, and its running search.

use std::sync::Mutex;
use std::time::Duration;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use super::errors::SearchBusy;
use super::interrupt::Signals;
use super::results::{Arrays, arrays, stats_row};
use crate::{Budget, Closures, Disjoint, Effort, Options, Overlap, Routes, Stop, Tuning};

#[pyclass(frozen, module = "kpaths._native")]
pub struct Limits(pub Options);

#[pymethods]
impl Limits {
    /// `overlap` is the limit, and the effort from 0 for the least. `routes` counts from 0 for the cheapest.
    #[new]
    #[expect(clippy::too_many_arguments, reason = "one per keyword of a query")]
    fn new(
        max_cost: f64,
        max_stretch: f64,
        max_hops: Option<u32>,
        avoid_nodes: Option<PyReadonlyArray1<u32>>,
        avoid_edges: Option<PyReadonlyArray1<u32>>,
        timeout: f64,
        max_memory: usize,
        guard: bool,
        overlap: Option<(f64, usize)>,
        routes: usize,
        budget: Option<(PyReadonlyArray1<f64>, f64)>,
        disjoint_nodes: Option<bool>,
        tuning: Option<[usize; 6]>,
    ) -> PyResult<Self> {
        let [nodes, edges] =
            [&avoid_nodes, &avoid_edges].map(|ids| ids.as_ref().map_or(Ok(&[][..]), |ids| ids.as_slice()));
        let closures = Closures::new(nodes?, edges?);
        let timeout = Duration::try_from_secs_f64(timeout).ok();
        let tuning =
            tuning.map_or_else(Tuning::default, |[patience, allowance, rerun_price, max_frames, stride, thrift]| {
                Tuning { patience, allowance, rerun_price, max_frames, stride, thrift, ..Tuning::default() }
            });
        let effort = |index| [Effort::Fast, Effort::Balanced].get(index).copied().unwrap_or(Effort::Exact);
        let overlap = overlap.map(|(limit, index)| Overlap { limit, effort: effort(index) });
        let routes = [Routes::Cheapest, Routes::Alternatives].get(routes).copied().unwrap_or(Routes::ChoiceSet);
        let budget = budget.map(|(values, limit)| PyResult::Ok(Budget::new(values.as_slice()?, limit)?)).transpose()?;
        let disjoint = disjoint_nodes.map(|by_nodes| if by_nodes { Disjoint::Nodes } else { Disjoint::Edges });
        Ok(Self(Options {
            budget,
            disjoint,
            max_cost,
            max_stretch,
            max_hops,
            routes,
            overlap,
            closures,
            timeout,
            max_memory,
            guard,
            tuning,
        }))
    }
}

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
