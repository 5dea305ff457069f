//! A query's options, as Python passes them: by keyword, and with each choice given by its name.

use std::time::Duration;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::{Budget, Closures, Disjoint, Effort, Options, Overlap, Routes, Tuning};

/// The keywords are those of the package's queries, which has checked them.
#[pyclass(frozen, module = "kpaths._native")]
pub struct SearchOptions {
    pub options: Options,
}

#[pymethods]
impl SearchOptions {
    #[new]
    #[pyo3(signature = (
        *, max_cost, max_stretch, max_hops, avoid_nodes, avoid_edges, timeout, max_memory, guard, max_overlap, effort,
        routes, budget, disjoint, tuning,
    ))]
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
        max_overlap: Option<f64>,
        effort: &str,
        routes: &str,
        budget: Option<BudgetFields>,
        disjoint: Option<&str>,
        tuning: Option<&PyTuning>,
    ) -> PyResult<Self> {
        let effort = effort_named(effort)?;
        let budget = match budget {
            Some(fields) => Some(Budget::new(fields.values.as_slice()?, fields.limit)?),
            None => None,
        };
        let options = Options {
            max_cost,
            max_stretch,
            max_hops,
            budget,
            disjoint: disjoint.map(disjoint_named).transpose()?,
            routes: routes_named(routes)?,
            overlap: max_overlap.map(|limit| Overlap { limit, effort }),
            closures: Closures::new(ids_or_none(&avoid_nodes)?, ids_or_none(&avoid_edges)?),
            // A time that is too long to represent, such as infinity, is no limit.
            timeout: Duration::try_from_secs_f64(timeout).ok(),
            max_memory,
            guard,
            tuning: tuning.map_or_else(Tuning::default, |given| given.tuning),
        };
        Ok(Self { options })
    }
}

/// The attributes of the package's `Budget`.
#[derive(FromPyObject)]
struct BudgetFields<'py> {
    values: PyReadonlyArray1<'py, f64>,
    limit: f64,
}

fn ids_or_none<'a>(ids: &'a Option<PyReadonlyArray1<u32>>) -> PyResult<&'a [u32]> {
    match ids {
        Some(ids) => Ok(ids.as_slice()?),
        None => Ok(&[]),
    }
}

fn effort_named(name: &str) -> PyResult<Effort> {
    match name {
        "fast" => Ok(Effort::Fast),
        "balanced" => Ok(Effort::Balanced),
        "exact" => Ok(Effort::Exact),
        _ => Err(unknown_choice("effort", name)),
    }
}

fn routes_named(name: &str) -> PyResult<Routes> {
    match name {
        "cheapest" => Ok(Routes::Cheapest),
        "alternatives" => Ok(Routes::Alternatives),
        "choice_set" => Ok(Routes::ChoiceSet),
        _ => Err(unknown_choice("routes", name)),
    }
}

fn disjoint_named(name: &str) -> PyResult<Disjoint> {
    match name {
        "edges" => Ok(Disjoint::Edges),
        "nodes" => Ok(Disjoint::Nodes),
        _ => Err(unknown_choice("disjoint", name)),
    }
}

fn unknown_choice(keyword: &str, name: &str) -> PyErr {
    PyValueError::new_err(format!("{keyword} cannot be {name:?}"))
}

/// The thresholds that the package's tests force down. [`Tuning`] explains each.
#[pyclass(frozen, name = "Tuning", module = "kpaths._native")]
pub struct PyTuning {
    tuning: Tuning,
}

#[pymethods]
impl PyTuning {
    #[new]
    #[pyo3(signature = (*, patience, check_work, rerun_price, max_frames, stride, thrift))]
    fn new(
        patience: usize,
        check_work: usize,
        rerun_price: usize,
        max_frames: usize,
        stride: usize,
        thrift: usize,
    ) -> Self {
        Self { tuning: Tuning { patience, check_work, rerun_price, max_frames, stride, thrift, ..Tuning::default() } }
    }
}
