//! Many pairs in one call: their paths, or the flows of their trips.

use numpy::{Element, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::graph::Core;
use super::interrupt::Signals;
use super::options::SearchOptions;
use super::results::{OwnedArray, PathArrays, PathRange, owned_array};
use crate::{Batch, GraphError, Job, Loads, Logit, Options, Pair, Trips};

/// Owns all that a [`Job`] refers to.
#[pyclass(frozen, module = "kpaths._native")]
pub struct JobRunner {
    core: Py<Core>,
    pairs: Vec<Pair>,
    sets: Vec<Vec<u32>>,
    options: Options,
    k: usize,
    threads: usize,
}

impl JobRunner {
    fn job(&self, counts_whole_job: bool) -> Job<'_> {
        Job {
            pairs: &self.pairs,
            sets: &self.sets,
            options: &self.options,
            k: self.k,
            threads: self.threads,
            counts_whole_job,
        }
    }
}

#[pymethods]
impl JobRunner {
    /// `sources`, `targets`, `reversed` and `peers` have an entry for each [`Pair`].
    #[new]
    #[pyo3(signature = (core, *, sources, targets, reversed, peers, sets, options, k, threads))]
    #[expect(clippy::too_many_arguments, reason = "one per field of the job")]
    fn new(
        core: Py<Core>,
        sources: PyReadonlyArray1<u32>,
        targets: PyReadonlyArray1<u32>,
        reversed: PyReadonlyArray1<bool>,
        peers: PyReadonlyArray1<u32>,
        sets: Vec<PyReadonlyArray1<u32>>,
        options: &SearchOptions,
        k: usize,
        threads: usize,
    ) -> PyResult<Self> {
        let sets = core.get().checked_sets(&sets)?;
        let sources = sources.as_slice()?;
        let targets = targets.as_slice()?;
        let reversed = reversed.as_slice()?;
        let peers = peers.as_slice()?;
        if [targets.len(), reversed.len(), peers.len()] != [sources.len(); 3] {
            return Err(GraphError::Mismatch("pairs").into());
        }
        core.get().check_ends(sources, sets.len())?;
        core.get().check_ends(targets, sets.len())?;

        let pair_in = |row: usize| Pair {
            source: sources[row],
            target: targets[row],
            reversed: reversed[row],
            peers: peers[row],
        };
        let pairs = (0..sources.len()).map(pair_in).collect();
        Ok(Self { core, pairs, sets, options: options.options.clone(), k, threads })
    }

    /// Finds each pair's paths. See [`crate::Router::batch`] and [`Job::counts_whole_job`] for the arguments.
    #[pyo3(signature = (*, max_bytes, counts_whole_job, ends_only, progress))]
    fn route(
        &self,
        py: Python<'_>,
        max_bytes: usize,
        counts_whole_job: bool,
        ends_only: bool,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<RoutedPairs> {
        let core = self.core.get();
        let batch = Signals::during(py, |signals| {
            let report = &mut |done| signals.report(progress.as_ref(), done);
            core.router.batch(self.job(counts_whole_job), ends_only, max_bytes, report)
        })??;
        RoutedPairs::new(py, core, &batch)
    }

    /// Spreads each pair's demand over its paths. See [`Trips`] and [`Logit`] for the arguments.
    #[pyo3(signature = (*, demand, unit, scale, path_size, select_edges, progress))]
    #[expect(clippy::too_many_arguments, reason = "one per field of the trips")]
    fn assign(
        &self,
        py: Python<'_>,
        demand: PyReadonlyArray1<f64>,
        unit: f64,
        scale: f64,
        path_size: f64,
        select_edges: PyReadonlyArray1<u32>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<AssignedPairs> {
        // Other Python threads run meanwhile, and could change the arrays. So we work on copies.
        let demand = demand.to_vec()?;
        let select_edges = select_edges.to_vec()?;
        if demand.len() != self.pairs.len() {
            return Err(GraphError::Mismatch("demand").into());
        }
        let trips = Trips { demand: &demand, unit, logit: Logit { scale, path_size }, select_edges: &select_edges };
        let loads = Signals::during(py, |signals| {
            let report = &mut |done| signals.report(progress.as_ref(), done);
            self.core.get().router.assign(self.job(true), trips, report)
        })??;
        Ok(AssignedPairs::new(py, &loads))
    }
}

/// The paths of all pairs, and then arrays with an entry for each pair.
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct RoutedPairs {
    paths: Py<PathArrays>,
    /// Where each pair's paths start, and where the last pair's end.
    pair_offsets: OwnedArray<i64>,
    /// Places in the module's `STATUSES`.
    status_codes: OwnedArray<u8>,
    proven: OwnedArray<bool>,
    tree_nodes: OwnedArray<u64>,
    settled_nodes: OwnedArray<u64>,
    guard_checks: OwnedArray<u64>,
    phase1_seconds: OwnedArray<f64>,
    phase2_seconds: OwnedArray<f64>,
}

impl RoutedPairs {
    fn new(py: Python<'_>, core: &Core, batch: &Batch) -> PyResult<Self> {
        let mut pair_offsets = vec![0];
        let mut num_paths = 0;
        for (answer, _) in batch.answers() {
            num_paths += answer.paths.len();
            pair_offsets.push(num_paths as i64);
        }
        let ranges = batch.answers().map(|(answer, store)| PathRange { store, range: answer.paths.clone() });
        let outcomes = || batch.answers().map(|(answer, _)| &answer.outcome);
        Ok(Self {
            paths: PathArrays::join(py, core.user_graph().topology(), ranges)?,
            pair_offsets: owned_array(py, pair_offsets),
            status_codes: array_of(py, outcomes().map(|outcome| outcome.status as u8)),
            proven: array_of(py, outcomes().map(|outcome| outcome.proven)),
            tree_nodes: array_of(py, outcomes().map(|outcome| outcome.stats.tree_nodes as u64)),
            settled_nodes: array_of(py, outcomes().map(|outcome| outcome.stats.settled_nodes as u64)),
            guard_checks: array_of(py, outcomes().map(|outcome| outcome.stats.guard_checks as u64)),
            phase1_seconds: array_of(py, outcomes().map(|outcome| outcome.stats.phase1_seconds)),
            phase2_seconds: array_of(py, outcomes().map(|outcome| outcome.stats.phase2_seconds)),
        })
    }
}

/// The flows that are not 0, and then the fields of each pair's [`crate::Choice`].
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct AssignedPairs {
    /// Places in [`Loads::flows`].
    flow_places: OwnedArray<u32>,
    /// NumPy has no integers of 128 bits, so the flows at those places come in two halves.
    low_bits: OwnedArray<u64>,
    high_bits: OwnedArray<u64>,
    /// Places in the module's `STATUSES`.
    status_codes: OwnedArray<u8>,
    routes: OwnedArray<u32>,
    mean_cost: OwnedArray<f64>,
    selected: OwnedArray<f64>,
}

impl AssignedPairs {
    fn new(py: Python<'_>, loads: &Loads) -> Self {
        let Loads { flows, choices } = loads;
        let places: Vec<usize> = (0..flows.len()).filter(|&place| flows[place] > 0).collect();
        Self {
            flow_places: array_of(py, places.iter().map(|&place| place as u32)),
            low_bits: array_of(py, places.iter().map(|&place| flows[place] as u64)),
            high_bits: array_of(py, places.iter().map(|&place| (flows[place] >> 64) as u64)),
            status_codes: array_of(py, choices.iter().map(|choice| choice.status as u8)),
            routes: array_of(py, choices.iter().map(|choice| choice.routes)),
            mean_cost: array_of(py, choices.iter().map(|choice| choice.mean_cost)),
            selected: array_of(py, choices.iter().map(|choice| choice.selected)),
        }
    }
}

fn array_of<T: Element>(py: Python<'_>, values: impl Iterator<Item = T>) -> OwnedArray<T> {
    owned_array(py, values.collect())
}
