//! The measure of a workbook.

use pyo3::prelude::*;

use crate::files::workbook::{self, Merged};

#[pyclass(module = "kpaths._native")]
#[derive(Default)]
pub struct Tally(workbook::Tally);

#[pymethods]
impl Tally {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_part(&mut self, py: Python<'_>, part: &[u8]) {
        py.detach(|| self.0.add_part(part));
    }

    fn add_xls(&mut self, py: Python<'_>, file: &[u8]) {
        py.detach(|| self.0.add_xls(file));
    }

    #[getter]
    fn extents(&self) -> Vec<(u64, u64)> {
        self.0.extents.clone()
    }

    #[getter]
    fn listed_cells(&self) -> u64 {
        self.0.listed_cells
    }

    #[getter]
    fn text_bytes(&self) -> u64 {
        self.0.text_bytes()
    }

    #[getter]
    fn merged(&self) -> Vec<Merged> {
        self.0.merged.clone()
    }
}
