//! Many pairs in one call.

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::graph::Core;
use super::interrupt::Signals;
use super::results::{Array, Arrays, arrays, stats_row};
use super::search::Limits;
use crate::{Options, Pair};

/// The fields of [`Pair`].
type PairColumns<'py> =
    (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, bool>, PyReadonlyArray1<'py, u32>);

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
        limits: &Limits,
        k: usize,
        threads: usize,
    ) -> PyResult<Self> {
        let sets = sets.iter().map(|set| Ok(core.get().nodes(set.to_vec()?)?)).collect::<PyResult<Vec<_>>>()?;
        let end = |end: u32| core.get().node(end.saturating_sub(sets.len() as u32)).map(|_| end);
        let rows = pairs.0.as_slice()?.iter().zip(pairs.1.as_slice()?).zip(pairs.2.as_slice()?);
        let pairs = rows
            .zip(pairs.3.as_slice()?)
            .map(|(((&source, &target), &reversed), &peers)| {
                Ok(Pair { source: end(source)?, target: end(target)?, reversed, peers })
            })
            .collect::<PyResult<Vec<_>>>()?;
        Ok(Self { core, pairs, sets, options: limits.0.clone(), k, threads })
    }

    /// The paths, then per pair the offset of its paths, its status, whether it is proven, and five statistics.
    #[expect(clippy::type_complexity, reason = "a tuple of arrays")]
    fn route<'py>(
        &self,
        py: Python<'py>,
        max_bytes: usize,
        by_job: bool,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Arrays<'py>, Array<'py, i64>, Array<'py, u8>, Array<'py, bool>, Array<'py, f64>)> {
        let core = self.core.get();
        let batch = Signals::during(py, |signals| {
            core.0.batch(self.borrowed(by_job), max_bytes, &mut |done| signals.report(progress.as_ref(), done))
        })??;
        let (mut offsets, mut status, mut stats, mut total) = (vec![0], Vec::new(), Vec::new(), 0);
        for (answer, _) in batch.answers() {
            total += answer.paths.len() as i64;
            offsets.push(total);
            status.push(answer.outcome.status as u8);
            stats.extend(stats_row(answer.outcome.stats));
        }
        let runs = batch.answers().map(|(answer, store)| (store, answer.paths.clone()));
        let paths = arrays(py, core.streets().shape(), runs)?;
        let proven: Vec<bool> = batch.answers().map(|(answer, _)| answer.outcome.proven).collect();
        Ok((paths, offsets.into_pyarray(py), status.into_pyarray(py), proven.into_pyarray(py), stats.into_pyarray(py)))
    }
}
