//! Many pairs in one call.

use numpy::{Element, IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::graph::Core;
use super::interrupt::Signals;
use super::options::SearchOptions;
use super::results::{Array, Arrays, arrays, stats_row};
use crate::{GraphError, Loads, Logit, Options, Pair, Trips};

/// The fields of [`Pair`].
type PairColumns<'py> =
    (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, bool>, PyReadonlyArray1<'py, u32>);
/// The places in [`Loads::flows`] that are not 0, and the low and the high 64 bits there.
type FlowColumns<'py> = (Array<'py, u32>, Array<'py, u64>, Array<'py, u64>);
/// The fields of [`crate::Choice`].
type ChoiceColumns<'py> = (Array<'py, u8>, Array<'py, u32>, Array<'py, f64>, Array<'py, f64>);

#[pyclass(frozen, module = "kpaths._native")]
pub struct Job {
    core: Py<Core>,
    pairs: Vec<Pair>,
    sets: Vec<Vec<u32>>,
    options: Options,
    k: usize,
    threads: usize,
}

impl Job {
    fn borrowed(&self, by_job: bool) -> crate::Job<'_> {
        let Self { ref pairs, ref sets, ref options, k, threads, .. } = *self;
        crate::Job { pairs, sets, options, k, threads, by_job }
    }
}

#[pymethods]
impl Job {
    #[new]
    fn new(
        core: Py<Core>,
        pairs: PairColumns,
        sets: Vec<PyReadonlyArray1<u32>>,
        limits: &SearchOptions,
        k: usize,
        threads: usize,
    ) -> PyResult<Self> {
        let sets = core.get().checked_sets(&sets)?;
        let end = |end: u32| core.get().check_node(end.saturating_sub(sets.len() as u32)).map(|_| end);
        let rows = pairs.0.as_slice()?.iter().zip(pairs.1.as_slice()?).zip(pairs.2.as_slice()?);
        let pairs = rows
            .zip(pairs.3.as_slice()?)
            .map(|(((&source, &target), &reversed), &peers)| {
                Ok(Pair { source: end(source)?, target: end(target)?, reversed, peers })
            })
            .collect::<PyResult<Vec<_>>>()?;
        Ok(Self { core, pairs, sets, options: limits.options.clone(), k, threads })
    }

    /// The paths, then per pair the offset of its paths, its status, whether it is proven, and five statistics.
    #[expect(clippy::type_complexity, reason = "a tuple of arrays")]
    fn route<'py>(
        &self,
        py: Python<'py>,
        max_bytes: usize,
        by_job: bool,
        ends_only: bool,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Arrays<'py>, Array<'py, i64>, Array<'py, u8>, Array<'py, bool>, Array<'py, f64>)> {
        let core = self.core.get();
        let batch = Signals::during(py, |signals| {
            core.router
                .batch(self.borrowed(by_job), ends_only, max_bytes, &mut |done| signals.report(progress.as_ref(), done))
        })??;
        let (mut offsets, mut status, mut stats, mut total) = (vec![0], Vec::new(), Vec::new(), 0);
        for (answer, _) in batch.answers() {
            total += answer.paths.len() as i64;
            offsets.push(total);
            status.push(answer.outcome.status as u8);
            stats.extend(stats_row(answer.outcome.stats));
        }
        let runs = batch.answers().map(|(answer, store)| (store, answer.paths.clone()));
        let paths = arrays(py, core.user_graph().topology(), runs)?;
        let proven: Vec<bool> = batch.answers().map(|(answer, _)| answer.outcome.proven).collect();
        Ok((paths, offsets.into_pyarray(py), status.into_pyarray(py), proven.into_pyarray(py), stats.into_pyarray(py)))
    }

    /// `model` is the scale and the power of the size. See [`Trips`] for the rest.
    fn assign<'py>(
        &self,
        py: Python<'py>,
        demand: PyReadonlyArray1<f64>,
        unit: f64,
        model: (f64, f64),
        select_edges: PyReadonlyArray1<u32>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(FlowColumns<'py>, ChoiceColumns<'py>)> {
        let (demand, select_edges) = (&demand.to_vec()?, &select_edges.to_vec()?);
        if demand.len() != self.pairs.len() {
            return Err(GraphError::Mismatch("demand").into());
        }
        let trips = Trips { demand, unit, logit: Logit { scale: model.0, path_size: model.1 }, select_edges };
        let Loads { flows, choices } = Signals::during(py, |signals| {
            self.core
                .get()
                .router
                .assign(self.borrowed(true), trips, &mut |done| signals.report(progress.as_ref(), done))
        })??;
        let loaded: Vec<u32> = (0..).zip(&flows).filter(|&(_, &flow)| flow > 0).map(|(place, _)| place).collect();
        let [low, high] = [0, 64].map(|shift| column(py, &loaded, |&place| (flows[place as usize] >> shift) as u64));
        let choices = (
            column(py, &choices, |choice| choice.status as u8),
            column(py, &choices, |choice| choice.routes),
            column(py, &choices, |choice| choice.mean_cost),
            column(py, &choices, |choice| choice.selected),
        );
        Ok(((loaded.into_pyarray(py), low, high), choices))
    }
}

fn column<'py, R, T: Element>(py: Python<'py>, rows: &[R], field: impl Fn(&R) -> T) -> Array<'py, T> {
    rows.iter().map(field).collect::<Vec<_>>().into_pyarray(py)
}
