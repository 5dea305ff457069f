//! The parsers. Each takes UTF-8, and raises `Refusal("format", (line, cause))`.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::errors::refusal;
use super::interrupt::Signals;
use super::results::Array;
use crate::files::text::{
    self, Dialect, DimacsFile, IntegerStyle, NumberFault, NumberStyle, TableRows, TextError, TripEntries, WordLines,
    WordSeparator,
};

#[pyclass(frozen, sequence, module = "kpaths._native")]
pub struct Cells(text::Cells);

#[pymethods]
impl Cells {
    #[new]
    fn new(strings: Vec<Bound<'_, pyo3::types::PyString>>) -> PyResult<Self> {
        let mut cells = text::Cells::default();
        strings.iter().try_for_each(|string| cells.push(&string.to_string_lossy()))?;
        Ok(Self(cells))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __getitem__(&self, row: usize) -> PyResult<&str> {
        if row < self.0.len() { Ok(self.0.get(row)) } else { Err(PyIndexError::new_err(row)) }
    }

    fn take(&self, rows: PyReadonlyArray1<i64>) -> PyResult<Self> {
        let mut cells = text::Cells::default();
        for &row in rows.as_slice()? {
            cells.push(self.__getitem__(row as usize)?)?;
        }
        Ok(Self(cells))
    }

    fn strings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.0.iter())
    }

    fn first_empty(&self) -> Option<usize> {
        self.0.first_empty()
    }

    /// The first byte of each cell, and 0 for an empty one.
    fn initials<'py>(&self, py: Python<'py>) -> Array<'py, u8> {
        self.0.iter().map(|cell| cell.bytes().next().unwrap_or(0)).collect::<Vec<_>>().into_pyarray(py)
    }

    fn are_numbers<'py>(&self, py: Python<'py>) -> Array<'py, bool> {
        self.0.are_numbers().collect::<Vec<_>>().into_pyarray(py)
    }

    /// As well-known text: the points of each line, or -1 for a cell that is no line, and x and y of each in turn.
    fn lines<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, i64>, Array<'py, f64>)> {
        let (mut counts, mut points) = (Vec::with_capacity(self.0.len()), Vec::new());
        Signals::during(py, |signals| {
            for line in self.0.iter().take_while(|_| !signals.interrupted()).map(text::parse_linestring) {
                counts.push(line.as_ref().map_or(-1, |line| line.len() as i64));
                points.extend(line.into_iter().flatten().flatten());
            }
        })?;
        Ok((counts.into_pyarray(py), points.into_pyarray(py)))
    }

    /// All cells as integers, or else the first row that is none.
    fn integers<'py>(&self, py: Python<'py>, loose: bool) -> (Option<Array<'py, i64>>, usize) {
        let style = if loose { IntegerStyle::Loose } else { IntegerStyle::Plain };
        py.detach(|| self.0.integers(style)).map_or_else(|row| (None, row), |all| (Some(all.into_pyarray(py)), 0))
    }

    /// With the decimal mark. Raises `Refusal(fault, row)`, where a fault of the decimal mark is that mark.
    fn numbers<'py>(
        &self,
        py: Python<'py>,
        decimal: Option<char>,
        comma_is_usual: bool,
        missing: Option<f64>,
    ) -> PyResult<(Array<'py, f64>, char)> {
        let values = py.detach(|| self.0.numbers(NumberStyle { decimal_mark: decimal, comma_is_usual, missing }));
        let name = |fault| match fault {
            NumberFault::Empty => "empty",
            NumberFault::Ambiguous => "ambiguous",
            NumberFault::NotANumber => "no number",
            NumberFault::WrongMark { column_mark: '.' } => ".",
            NumberFault::WrongMark { .. } => ",",
            NumberFault::Inexact => "inexact",
            NumberFault::TooLarge => "too large",
        };
        let numbers = values.map_err(|bad| refusal(name(bad.fault), bad.row))?;
        Ok((numbers.values.into_pyarray(py), numbers.decimal_mark))
    }
}

/// Runs a parser without the GIL.
fn parse<T: Send>(
    py: Python<'_>,
    bytes: &[u8],
    parser: impl FnOnce(&str, &mut dyn FnMut() -> bool) -> Result<T, TextError> + Send,
) -> PyResult<T> {
    let run = |signals: &mut Signals| {
        let text = std::str::from_utf8(bytes).map_err(|error| TextError { line: 0, cause: error.to_string() })?;
        parser(text, &mut || signals.interrupted())
    };
    Ok(Signals::during(py, run)??)
}

#[pyfunction]
pub fn code_cells<'py>(
    py: Python<'py>,
    columns: Vec<Bound<'py, Cells>>,
) -> PyResult<(Vec<Array<'py, i64>>, Bound<'py, PyList>)> {
    let columns: Vec<&text::Cells> = columns.iter().map(|column| &column.get().0).collect();
    let text::CodedCells { codes, distinct } =
        Signals::during(py, |signals| text::code_cells(&columns, &mut || signals.interrupted()))??;
    Ok((codes.into_iter().map(|column| column.into_pyarray(py)).collect(), PyList::new(py, distinct)?))
}

/// `dialect` is the fields of [`Dialect`]. Returns those of [`TableRows`], with the jumps flat.
#[pyfunction]
pub fn read_rows<'py>(
    py: Python<'py>,
    text: &[u8],
    dialect: (u8, Vec<String>, bool, usize),
    wanted: Vec<Option<usize>>,
    most: usize,
) -> PyResult<(Vec<Cells>, usize, Array<'py, i64>)> {
    if !dialect.0.is_ascii() {
        return Err(TextError { line: 0, cause: "the delimiter is not ASCII".into() }.into());
    }
    let dialect = Dialect { delimiter: dialect.0, names: dialect.1, has_header: dialect.2, first_line: dialect.3 };
    let rows = parse(py, text, |text, interrupted| TableRows::read(text, &dialect, &wanted, most, interrupted))?;
    let jumps: Vec<i64> = rows.line_jumps.iter().flat_map(|jump| [jump.row as i64, jump.line as i64]).collect();
    Ok((rows.columns.into_iter().map(Cells).collect(), rows.num_rows, jumps.into_pyarray(py)))
}

/// The fields of [`WordLines`]. A `width` is that of [`WordSeparator::Tntp`].
#[pyfunction]
pub fn read_words<'py>(
    py: Python<'py>,
    text: &[u8],
    width: Option<usize>,
    by_tabs: bool,
    comments: Vec<String>,
) -> PyResult<(Cells, Array<'py, i64>, Array<'py, i64>)> {
    let split = width.map_or(if by_tabs { WordSeparator::Tabs } else { WordSeparator::Blanks }, |width| {
        WordSeparator::Tntp { width }
    });
    let words = parse(py, text, |text, interrupted| WordLines::read(text, split, &comments, interrupted))?;
    Ok((Cells(words.cells), words.lines.into_pyarray(py), words.counts.into_pyarray(py)))
}

/// The origins, the destinations and the lines; the flows; and their rounding.
#[pyfunction]
pub fn read_trips<'py>(py: Python<'py>, text: &[u8]) -> PyResult<([Array<'py, i64>; 3], Array<'py, f64>, f64)> {
    let TripEntries { origins, destinations, flows, lines, squared_rounding: rounding } =
        parse(py, text, TripEntries::read)?;
    Ok(([origins, destinations, lines].map(|column| column.into_pyarray(py)), flows.into_pyarray(py), rounding))
}

/// The node count, then the flat node and number columns of [`DimacsFile`].
#[pyfunction]
pub fn parse_dimacs<'py>(
    py: Python<'py>,
    text: &[u8],
    coordinates: bool,
) -> PyResult<(usize, Array<'py, i64>, Array<'py, f64>)> {
    let parse = if coordinates { DimacsFile::parse_coordinates } else { DimacsFile::parse_graph };
    let file = py.detach(|| parse(text))?;
    Ok((file.num_nodes, file.nodes.into_pyarray(py), file.numbers.into_pyarray(py)))
}
