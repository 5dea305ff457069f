//! The private module `kpaths._native`. The Python package validates arguments and words the errors.

mod cells;
mod errors;
mod graph;
mod hierarchy;
mod interrupt;
mod jobs;
mod matrix;
mod nearest;
mod options;
mod results;
mod rows;
mod search;
mod text;
mod topology;
mod workbook;

use pyo3::prelude::*;

// `Topology::new` relies on the GIL to keep its arrays still, so a free-threaded Python must turn it on.
#[pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;
    use pyo3::types::PyTuple;

    #[pymodule_export]
    use super::{
        cells::{Linestrings, PyCells, PyCodedCells, PyParsedNumbers, code_cells},
        errors::{BadNumber, BadText, BadWeight, NegativeCycle, Refusal, ResultTooLarge, SearchBusy},
        graph::{Core, ReachFlags, join_pairs},
        hierarchy::{HierarchyArrays, Precedent},
        jobs::{AssignedPairs, JobRunner, RoutedPairs},
        matrix::fill_matrix,
        nearest::Points,
        options::{PyTuning, SearchOptions},
        results::{PathArrays, SearchStats},
        rows::{PyStatusCount, count_csv, csv_rows},
        search::{PySearch, TakenPaths},
        text::{
            PyDimacsFile, PyTableRows, PyTripEntries, PyWordLines, parse_dimacs, read_rows, read_trips, read_words,
        },
        topology::PyTopology,
        workbook::{PyMergedRange, PySheetExtent, PyWorkbookTally},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("MISSING_WORDS", crate::files::text::MISSING_WORDS)?;
        module.add("STATUSES", PyTuple::new(module.py(), crate::Status::NAMES)?)?;
        module.add("MAX_ROUTES", crate::MAX_ROUTES)?;
        module.add("BUILD_PROFILE", if cfg!(debug_assertions) { "debug" } else { "release" })
    }
}
