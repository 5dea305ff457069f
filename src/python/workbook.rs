//! Lets Python count a workbook's cells and text before it is loaded. [`crate::files::workbook`] explains the counts.

use pyo3::prelude::*;

use crate::files::workbook::{MergedRange, SheetExtent, WorkbookTally};

/// See [`WorkbookTally`].
#[pyclass(name = "WorkbookTally", module = "kpaths._native")]
pub struct PyWorkbookTally {
    tally: WorkbookTally,
}

/// See [`SheetExtent`].
#[pyclass(name = "SheetExtent", frozen, get_all, module = "kpaths._native")]
pub struct PySheetExtent {
    height: u64,
    width: u64,
}

/// See [`MergedRange`].
#[pyclass(name = "MergedRange", frozen, get_all, module = "kpaths._native")]
pub struct PyMergedRange {
    top: u64,
    left: u64,
    height: u64,
    width: u64,
}

#[pymethods]
impl PyWorkbookTally {
    #[new]
    fn new() -> Self {
        Self { tally: WorkbookTally::default() }
    }

    fn add_zip_member(&mut self, py: Python<'_>, member: &[u8]) {
        py.detach(|| self.tally.add_zip_member(member));
    }

    fn add_xls(&mut self, py: Python<'_>, file: &[u8]) {
        py.detach(|| self.tally.add_xls(file));
    }

    #[getter]
    fn extents(&self) -> Vec<PySheetExtent> {
        self.tally.extents.iter().map(|&SheetExtent { height, width }| PySheetExtent { height, width }).collect()
    }

    #[getter]
    fn listed_cells(&self) -> u64 {
        self.tally.listed_cells
    }

    #[getter]
    fn copied_text_bytes(&self) -> u64 {
        self.tally.copied_text_bytes()
    }

    /// The merged ranges in one sheet of an OpenDocument file.
    #[pyo3(signature = (*, sheet))]
    fn merged_ranges(&self, sheet: usize) -> Vec<PyMergedRange> {
        let in_sheet = self.tally.merged_ranges.iter().filter(|range| range.sheet == sheet);
        in_sheet
            .map(|&MergedRange { top, left, height, width, .. }| PyMergedRange { top, left, height, width })
            .collect()
    }
}
