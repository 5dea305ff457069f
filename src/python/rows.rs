//! Batch output as CSV.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::interrupt::Signals;
use crate::files::batch_csv::{Names, Table, count};

type Ints<'py> = PyReadonlyArray1<'py, i64>;
type Floats<'py> = PyReadonlyArray1<'py, f64>;

/// `pairs` is the rows and the pair offsets; `paths` is the costs, the offsets, the nodes
/// and the edges; `lists` is whether to show those two; `status` is a code per pair and the word for each code. See [`Table`] for the rest.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "one per part of the table")]
pub fn csv_rows<'py>(
    py: Python<'py>,
    pairs: (Ints, Ints),
    ends: (Ints, PyReadonlyArray1<bool>),
    paths: (Floats, Ints, Ints, Ints),
    lists: (bool, bool),
    status: (PyReadonlyArray1<u8>, Vec<String>),
    bounds: Option<(Floats, PyReadonlyArray1<bool>)>,
    names: (Vec<Vec<u8>>, Vec<Vec<u8>>),
    zones: Option<(Ints, Vec<Vec<u8>>)>,
    numbers: Vec<Floats>,
) -> PyResult<Bound<'py, PyBytes>> {
    let table = Table {
        pairs: pairs.0.as_slice()?,
        ends: (ends.0.as_slice()?, ends.1.as_slice()?),
        statuses: status.0.as_slice()?.iter().map(|&code| status.1[usize::from(code)].as_str()).collect(),
        pair_offsets: pairs.1.as_slice()?,
        costs: paths.0.as_slice()?,
        offsets: paths.1.as_slice()?,
        nodes: paths.2.as_slice()?,
        edges: paths.3.as_slice()?,
        shows_nodes: lists.0,
        shows_edges: lists.1,
        bounds: match &bounds {
            Some((bounds, proven)) => Some((bounds.as_slice()?, proven.as_slice()?)),
            None => None,
        },
        names: Names { cells: &names.0, items: &names.1 },
        zones: zones
            .as_ref()
            .map(|(places, names)| places.as_slice().map(|places| (places, &names[..])))
            .transpose()?,
        numbers: numbers.iter().map(|column| column.as_slice()).collect::<Result<_, _>>()?,
    };
    let mut text = Vec::new();
    py.detach(|| table.write(&mut text)).map_err(io::Error::from)?;
    Ok(PyBytes::new(py, &text))
}

/// Each status in the file, with the pairs and the paths that have it.
#[pyfunction]
pub fn count_csv(py: Python<'_>, path: PathBuf) -> PyResult<Vec<(String, usize, usize)>> {
    let file = File::open(path)?;
    Ok(Signals::during(py, |signals| count(file, &mut || signals.interrupted()))?.map_err(io::Error::from)?)
}
