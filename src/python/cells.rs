//! A column of text that stays in Rust, so that Python can turn it into arrays without making a string for each cell.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::interrupt::Signals;
use super::results::{Array, OwnedArray};
use crate::files::text::{self, Cells, IntegerStyle, NumberStyle, parse_linestring};

/// See [`Cells`].
#[pyclass(name = "Cells", frozen, sequence, module = "kpaths._native")]
pub struct PyCells {
    cells: Cells,
}

/// See [`text::ParsedNumbers`].
#[pyclass(name = "ParsedNumbers", frozen, get_all, module = "kpaths._native")]
pub struct PyParsedNumbers {
    values: OwnedArray<f64>,
    decimal_mark: char,
}

/// The lines that a column holds as well-known text.
#[pyclass(frozen, get_all, module = "kpaths._native")]
pub struct Linestrings {
    /// For each cell, the number of points on its line, or -1 if the cell is no line.
    point_counts: OwnedArray<i64>,
    /// The x and y of each point in turn, line after line.
    coordinates: OwnedArray<f64>,
}

/// See [`text::CodedCells`].
#[pyclass(name = "CodedCells", frozen, get_all, module = "kpaths._native")]
pub struct PyCodedCells {
    codes: Vec<OwnedArray<i64>>,
    distinct: Py<PyList>,
}

impl From<Cells> for PyCells {
    fn from(cells: Cells) -> Self {
        Self { cells }
    }
}

#[pymethods]
impl PyCells {
    #[new]
    fn new(strings: Vec<Bound<'_, PyString>>) -> PyResult<Self> {
        let mut cells = Cells::default();
        for string in &strings {
            cells.push(&string.to_string_lossy())?;
        }
        Ok(Self { cells })
    }

    fn __len__(&self) -> usize {
        self.cells.len()
    }

    fn __getitem__(&self, row: usize) -> PyResult<&str> {
        if row < self.cells.len() { Ok(self.cells.get(row)) } else { Err(PyIndexError::new_err(row)) }
    }

    /// The cells in these rows, in this order.
    fn take(&self, rows: PyReadonlyArray1<i64>) -> PyResult<Self> {
        let mut cells = Cells::default();
        for &row in rows.as_slice()? {
            cells.push(self.__getitem__(row as usize)?)?;
        }
        Ok(Self { cells })
    }

    fn strings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.cells.iter())
    }

    /// See [`Cells::first_empty`].
    fn first_empty(&self) -> Option<usize> {
        self.cells.first_empty()
    }

    /// The first byte of each cell, and 0 for an empty one.
    fn initials<'py>(&self, py: Python<'py>) -> Array<'py, u8> {
        let initials: Vec<u8> = self.cells.iter().map(|cell| cell.bytes().next().unwrap_or(0)).collect();
        initials.into_pyarray(py)
    }

    /// See [`Cells::are_numbers`].
    fn are_numbers<'py>(&self, py: Python<'py>) -> Array<'py, bool> {
        let flags: Vec<bool> = self.cells.are_numbers().collect();
        flags.into_pyarray(py)
    }

    /// All cells as integers, or `None` if some cell is no integer. `loose` chooses [`IntegerStyle::Loose`].
    #[pyo3(signature = (*, loose))]
    fn integers<'py>(&self, py: Python<'py>, loose: bool) -> Option<Array<'py, i64>> {
        let values = py.detach(|| self.cells.integers(integer_style(loose))).ok()?;
        Some(values.into_pyarray(py))
    }

    /// The first row that makes `integers` fail, for a message.
    #[pyo3(signature = (*, loose))]
    fn first_non_integer(&self, py: Python<'_>, loose: bool) -> Option<usize> {
        py.detach(|| self.cells.integers(integer_style(loose))).err()
    }

    /// All cells as numbers. The keywords are the fields of [`NumberStyle`]. Raises `BadNumber`.
    #[pyo3(signature = (*, decimal_mark, comma_is_usual, missing))]
    fn numbers(
        &self,
        py: Python<'_>,
        decimal_mark: Option<char>,
        comma_is_usual: bool,
        missing: Option<f64>,
    ) -> PyResult<PyParsedNumbers> {
        let style = NumberStyle { decimal_mark, comma_is_usual, missing };
        let numbers = py.detach(|| self.cells.numbers(style))?;
        Ok(PyParsedNumbers { values: numbers.values.into_pyarray(py).unbind(), decimal_mark: numbers.decimal_mark })
    }

    /// Reads each cell with [`parse_linestring`].
    fn linestrings(&self, py: Python<'_>) -> PyResult<Linestrings> {
        let mut point_counts = Vec::with_capacity(self.cells.len());
        let mut coordinates = Vec::new();
        Signals::during(py, |signals| {
            for cell in self.cells.iter() {
                if signals.interrupted() {
                    break;
                }
                match parse_linestring(cell) {
                    Some(points) => {
                        point_counts.push(points.len() as i64);
                        coordinates.extend_from_slice(points.as_flattened());
                    }
                    None => point_counts.push(-1),
                }
            }
        })?;
        Ok(Linestrings {
            point_counts: point_counts.into_pyarray(py).unbind(),
            coordinates: coordinates.into_pyarray(py).unbind(),
        })
    }
}

fn integer_style(loose: bool) -> IntegerStyle {
    if loose { IntegerStyle::Loose } else { IntegerStyle::Plain }
}

/// See [`text::code_cells`].
#[pyfunction]
pub fn code_cells(py: Python<'_>, columns: Vec<Bound<'_, PyCells>>) -> PyResult<PyCodedCells> {
    let columns: Vec<&Cells> = columns.iter().map(|column| &column.get().cells).collect();
    let coded = Signals::during(py, |signals| text::code_cells(&columns, &mut || signals.interrupted()))??;
    Ok(PyCodedCells {
        codes: coded.codes.into_iter().map(|column| column.into_pyarray(py).unbind()).collect(),
        distinct: PyList::new(py, coded.distinct)?.unbind(),
    })
}
