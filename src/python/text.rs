//! The parsers of whole text files. Each takes UTF-8, runs without the GIL, and raises `BadText`.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::cells::PyCells;
use super::interrupt::Signals;
use super::results::OwnedArray;
use crate::files::text::{Dialect, DimacsFile, TableRows, TextError, TripEntries, WordLines, WordSeparator};

/// See [`TableRows`].
#[pyclass(name = "TableRows", frozen, get_all, module = "kpaths._native")]
pub struct PyTableRows {
    columns: Vec<Py<PyCells>>,
    num_rows: usize,
    /// The row of each of [`TableRows::line_jumps`].
    jump_rows: OwnedArray<i64>,
    /// The line on which each of those rows starts.
    jump_lines: OwnedArray<i64>,
}

/// See [`WordLines`].
#[pyclass(name = "WordLines", frozen, get_all, module = "kpaths._native")]
pub struct PyWordLines {
    cells: Py<PyCells>,
    lines: OwnedArray<i64>,
    counts: OwnedArray<i64>,
}

/// See [`TripEntries`].
#[pyclass(name = "TripEntries", frozen, get_all, module = "kpaths._native")]
pub struct PyTripEntries {
    origins: OwnedArray<i64>,
    destinations: OwnedArray<i64>,
    flows: OwnedArray<f64>,
    lines: OwnedArray<i64>,
    squared_rounding: f64,
}

/// See [`DimacsFile`].
#[pyclass(name = "DimacsFile", frozen, get_all, module = "kpaths._native")]
pub struct PyDimacsFile {
    num_nodes: usize,
    nodes: OwnedArray<i64>,
    numbers: OwnedArray<f64>,
}

/// See [`TableRows::read`]. The first four keywords are the fields of [`Dialect`]. Without `max_rows`, all are read.
#[pyfunction]
#[pyo3(signature = (text, *, delimiter, names, has_header, first_line, destinations, max_rows))]
#[expect(clippy::too_many_arguments, reason = "Python gives them by keyword")]
pub fn read_rows(
    py: Python<'_>,
    text: &[u8],
    delimiter: char,
    names: Vec<String>,
    has_header: bool,
    first_line: usize,
    destinations: Vec<Option<usize>>,
    max_rows: Option<usize>,
) -> PyResult<PyTableRows> {
    if !delimiter.is_ascii() {
        return Err(TextError::without_line("the delimiter is not ASCII").into());
    }
    let dialect = Dialect { delimiter: delimiter as u8, names, has_header, first_line };
    let max_rows = max_rows.unwrap_or(usize::MAX);
    let rows =
        parse(py, text, |text, interrupted| TableRows::read(text, &dialect, &destinations, max_rows, interrupted))?;

    let mut columns = Vec::new();
    for cells in rows.columns {
        columns.push(Py::new(py, PyCells::from(cells))?);
    }
    let jump_rows: Vec<i64> = rows.line_jumps.iter().map(|jump| jump.row as i64).collect();
    let jump_lines: Vec<i64> = rows.line_jumps.iter().map(|jump| jump.line as i64).collect();
    Ok(PyTableRows {
        columns,
        num_rows: rows.num_rows,
        jump_rows: jump_rows.into_pyarray(py).unbind(),
        jump_lines: jump_lines.into_pyarray(py).unbind(),
    })
}

/// See [`WordLines::read`]. The `separator` is "blanks", "tabs" or "tntp", and only the last needs a `width`.
#[pyfunction]
#[pyo3(signature = (text, *, separator, width, comment_marks))]
pub fn read_words(
    py: Python<'_>,
    text: &[u8],
    separator: &str,
    width: Option<usize>,
    comment_marks: Vec<String>,
) -> PyResult<PyWordLines> {
    let separator = match (separator, width) {
        ("blanks", None) => WordSeparator::Blanks,
        ("tabs", None) => WordSeparator::Tabs,
        ("tntp", Some(width)) => WordSeparator::Tntp { width },
        _ => return Err(PyValueError::new_err("the separator must be 'blanks', 'tabs', or 'tntp' with a width")),
    };
    let words = parse(py, text, |text, interrupted| WordLines::read(text, separator, &comment_marks, interrupted))?;
    Ok(PyWordLines {
        cells: Py::new(py, PyCells::from(words.cells))?,
        lines: words.lines.into_pyarray(py).unbind(),
        counts: words.counts.into_pyarray(py).unbind(),
    })
}

/// Reads the body of a TNTP trip table.
#[pyfunction]
pub fn read_trips(py: Python<'_>, text: &[u8]) -> PyResult<PyTripEntries> {
    let entries = parse(py, text, TripEntries::read)?;
    Ok(PyTripEntries {
        origins: entries.origins.into_pyarray(py).unbind(),
        destinations: entries.destinations.into_pyarray(py).unbind(),
        flows: entries.flows.into_pyarray(py).unbind(),
        lines: entries.lines.into_pyarray(py).unbind(),
        squared_rounding: entries.squared_rounding,
    })
}

/// Reads a DIMACS file, whose `kind` is "graph" or "coordinates".
#[pyfunction]
#[pyo3(signature = (text, *, kind))]
pub fn parse_dimacs(py: Python<'_>, text: &[u8], kind: &str) -> PyResult<PyDimacsFile> {
    let parser = match kind {
        "graph" => DimacsFile::parse_graph,
        "coordinates" => DimacsFile::parse_coordinates,
        _ => return Err(PyValueError::new_err("the kind must be 'graph' or 'coordinates'")),
    };
    let file = py.detach(|| parser(text))?;
    Ok(PyDimacsFile {
        num_nodes: file.num_nodes,
        nodes: file.nodes.into_pyarray(py).unbind(),
        numbers: file.numbers.into_pyarray(py).unbind(),
    })
}

/// Checks that the bytes are UTF-8, and runs a parser on them. The parser's second argument tells it of Ctrl-C.
fn parse<T: Send>(
    py: Python<'_>,
    bytes: &[u8],
    parser: impl FnOnce(&str, &mut dyn FnMut() -> bool) -> Result<T, TextError> + Send,
) -> PyResult<T> {
    let outcome = Signals::during(py, |signals| {
        let text = std::str::from_utf8(bytes).map_err(TextError::without_line)?;
        parser(text, &mut || signals.interrupted())
    })?;
    Ok(outcome?)
}
