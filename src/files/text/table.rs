//! Reads the rows of a delimited table, such as a CSV file, into columns of text.
//!
//! `scanner.rs` cuts each row into cells, and `dialect.rs` says whether that row is data. This file collects the cells
//! of the columns that the caller wants, and remembers the line of each row for later messages.

use super::scanner::RowScanner;
use super::{Cells, Dialect, TextError, read_in_halves};
use crate::base::watch::Watch;

#[derive(Debug, Default)]
pub struct TableRows {
    pub columns: Vec<Cells>,
    pub num_rows: usize,
    /// A row starts one line below the start of the row before it, unless it is listed here. The first row always is.
    pub line_jumps: Vec<LineJump>,
}

/// The line on which a row starts. It is recorded after a blank line, a comment, or a cell that holds a line end.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct LineJump {
    pub row: usize,
    pub line: usize,
}

impl TableRows {
    /// Reads the table from the dialect's first line on, and stops after `max_rows` rows.
    ///
    /// `destinations` says for each column of the file which column of the result its cells go to, if any. Where
    /// several columns have the same destination, as those of a matrix do, it gets their cells row by row.
    pub fn read(
        text: &str,
        dialect: &Dialect,
        destinations: &[Option<usize>],
        max_rows: usize,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, TextError> {
        let first_line = dialect.first_line.max(1);
        let bytes_above: usize = text.split_inclusive('\n').take(first_line - 1).map(str::len).sum();
        let body = &text[bytes_above..];
        let mut watch = Watch::new(None, interrupted);
        let read_part = |part: &str, line: usize, watch: &mut Watch| {
            Self::read_part(part, line, dialect, destinations, max_rows, watch)
        };

        // A text with quotes is not cut in two, because the line end at the cut might lie inside a cell.
        if may_stop_early(body, max_rows) || body.contains('"') {
            return read_part(body, first_line, &mut watch);
        }
        let [first_half, second_half] = read_in_halves(body, first_line, &mut watch, read_part)?;
        Ok(first_half.join(second_half))
    }

    fn read_part(
        text: &str,
        first_line: usize,
        dialect: &Dialect,
        destinations: &[Option<usize>],
        max_rows: usize,
        watch: &mut Watch,
    ) -> Result<Self, TextError> {
        let num_columns = destinations.iter().flatten().max().map_or(0, |last| last + 1);
        let room = if may_stop_early(text, max_rows) { 0 } else { text.len() };
        let columns = (0..num_columns).map(|_| Cells::with_room(room)).collect();
        let mut rows = Self { columns, ..Self::default() };

        let destinations = &destinations[..destinations.len().min(dialect.names.len())];
        let mut scanner = RowScanner::new(text, first_line, dialect.delimiter);
        // No line has the number 0, so the first row gets a jump.
        let mut expected_line = 0;
        while rows.num_rows < max_rows && !scanner.rest().is_empty() {
            let line = scanner.line();
            let source = scanner.rest();
            let row = scanner.next_row()?;
            watch.tick(1 + row.text().len())?;
            if !dialect.is_data(row, source).map_err(|cause| TextError { line, cause })? {
                continue;
            }
            for (column, destination) in destinations.iter().enumerate() {
                if let Some(destination) = *destination {
                    rows.columns[destination].push(row.cell(column))?;
                }
            }
            if line != expected_line {
                rows.line_jumps.push(LineJump { row: rows.num_rows, line });
            }
            rows.num_rows += 1;
            expected_line = line + 1;
        }
        Ok(rows)
    }

    /// These rows, followed by those of the text's second half.
    fn join(self, later: Self) -> Self {
        let mut line_jumps = self.line_jumps;
        for jump in later.line_jumps {
            line_jumps.push(LineJump { row: self.num_rows + jump.row, line: jump.line });
        }
        let halves = self.columns.into_iter().zip(later.columns);
        let columns = halves.map(|(first, second)| first.join(second)).collect();
        Self { columns, num_rows: self.num_rows + later.num_rows, line_jumps }
    }
}

/// Whether the text could have more than `max_rows` rows, given that each takes at least a byte.
fn may_stop_early(text: &str, max_rows: usize) -> bool {
    max_rows < text.len()
}
