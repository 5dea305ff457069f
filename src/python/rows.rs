//! Batch output as CSV.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::interrupt::Signals;
use crate::files::batch_csv::{CsvColumn, CsvItems, SpelledIds, StatusCount, count_statuses, write_rows};

/// The attributes of the Python object that describes a [`CsvColumn`].
#[derive(FromPyObject)]
pub struct ColumnFields<'py> {
    values: ColumnValues<'py>,
    places: PyReadonlyArray1<'py, i64>,
    /// Present if the column holds lists of ids.
    offsets: Option<PyReadonlyArray1<'py, i64>>,
    texts: Option<Vec<Vec<u8>>>,
}

#[derive(FromPyObject)]
enum ColumnValues<'py> {
    Ids(PyReadonlyArray1<'py, i64>),
    Numbers(PyReadonlyArray1<'py, f64>),
}

impl ColumnFields<'_> {
    fn column(&self) -> PyResult<CsvColumn<'_>> {
        let items = match &self.values {
            ColumnValues::Numbers(numbers) => CsvItems::Numbers(numbers.as_slice()?),
            ColumnValues::Ids(ids) => {
                let ids = SpelledIds { ids: ids.as_slice()?, texts: self.texts.as_deref() };
                match &self.offsets {
                    Some(offsets) => CsvItems::Lists { ids, offsets: offsets.as_slice()? },
                    None => CsvItems::Ids(ids),
                }
            }
        };
        Ok(CsvColumn { items, places: self.places.as_slice()? })
    }
}

/// The rows of these columns, without a header.
#[pyfunction]
pub fn csv_rows<'py>(py: Python<'py>, columns: Vec<ColumnFields>) -> PyResult<Bound<'py, PyBytes>> {
    let columns = columns.iter().map(ColumnFields::column).collect::<PyResult<Vec<_>>>()?;
    let mut text = Vec::new();
    py.detach(|| write_rows(&columns, &mut text)).map_err(io::Error::from)?;
    Ok(PyBytes::new(py, &text))
}

/// The fields of a [`StatusCount`].
#[pyclass(frozen, get_all, name = "StatusCount", module = "kpaths._native")]
pub struct PyStatusCount {
    status: String,
    pairs: usize,
    paths: usize,
}

#[pymethods]
impl PyStatusCount {
    #[new]
    #[pyo3(signature = (*, status, pairs, paths))]
    fn new(status: String, pairs: usize, paths: usize) -> Self {
        Self { status, pairs, paths }
    }
}

/// Each status in the file, with the pairs and the paths that have it.
#[pyfunction]
pub fn count_csv(py: Python<'_>, path: PathBuf) -> PyResult<Vec<PyStatusCount>> {
    let file = File::open(path)?;
    let counts = Signals::during(py, |signals| count_statuses(file, &mut || signals.interrupted()))?;
    let for_python = |StatusCount { status, pairs, paths }| PyStatusCount { status, pairs, paths };
    Ok(counts.map_err(io::Error::from)?.into_iter().map(for_python).collect())
}
