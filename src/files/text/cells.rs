//! A column of text, stored without an allocation for each cell. The readers of tables and of words fill it, and
//! `integers.rs`, `numbers.rs` and `coding.rs` turn it into values.

use std::sync::Mutex;

use super::TextError;
use crate::base::both::both;
use crate::base::memory::{large_room, large_zeroed};
use crate::base::watch::{Stop, Watch};

/// A list of strings, which are known by their row.
///
/// Two threads may each read half of a file. Their cells stay in two buffers, so that joining them copies nothing.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    first: CellBuffer,
    /// The rows that follow those in `first`. It is empty until [`Cells::join`] fills it.
    second: CellBuffer,
}

/// The first cell of a column that cannot be converted, and the reason.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BadCell<Fault> {
    pub row: usize,
    pub fault: Fault,
}

impl Cells {
    /// No cells yet, but room for all that a text of this many bytes is likely to give.
    pub(super) fn with_room(text_bytes: usize) -> Self {
        // A cell that is not empty takes at least two bytes of the text, with the delimiter after it.
        let most_cells = text_bytes / 2;
        let text = String::from_utf8(large_room(text_bytes)).unwrap_or_default();
        Self { first: CellBuffer { text, ends: large_room(most_cells) }, second: CellBuffer::default() }
    }

    #[inline]
    pub fn push(&mut self, cell: &str) -> Result<(), TextError> {
        let last_buffer = if self.second.ends.is_empty() { &mut self.first } else { &mut self.second };
        last_buffer.push(cell)
    }

    /// These cells followed by those of `later`. Neither may itself be the result of a join.
    pub(super) fn join(self, later: Self) -> Self {
        Self { first: self.first, second: later.first }
    }

    pub fn len(&self) -> usize {
        self.first.len() + self.second.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        if row < self.first.len() { self.first.get(row) } else { self.second.get(row - self.first.len()) }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The row of the first empty cell, if there is one.
    pub fn first_empty(&self) -> Option<usize> {
        if let Some(row) = self.first.first_empty() {
            return Some(row);
        }
        self.second.first_empty().map(|row| self.first.len() + row)
    }

    /// Whether this character occurs in any cell.
    pub(super) fn contains(&self, character: char) -> bool {
        self.first.text.contains(character) || self.second.text.contains(character)
    }

    /// Converts every cell, on two threads if there are many.
    pub(super) fn convert<T: bytemuck::Zeroable + Send, Fault: Send>(
        &self,
        convert: impl Fn(&str) -> Result<T, Fault> + Sync,
    ) -> Result<Vec<T>, BadCell<Fault>> {
        let mut values = large_zeroed(self.len());
        let middle = self.len() / 2;
        let (first_half, second_half) = values.split_at_mut(middle);
        // Nobody waits for these locks. They only let one closure hand each thread its own half to write in.
        let halves = [Mutex::new(first_half), Mutex::new(second_half)];
        let first_rows = [0, middle];

        let convert_half = |half: usize, _: &mut Watch| -> Result<_, Stop> {
            let mut slots = halves[half].lock().map_err(|_| Stop::Interrupted)?;
            for (slot, row) in slots.iter_mut().zip(first_rows[half]..) {
                match convert(self.get(row)) {
                    Ok(value) => *slot = value,
                    Err(fault) => return Ok(Some(BadCell { row, fault })),
                }
            }
            Ok(None)
        };
        let mut never_interrupted = || false;
        let outcome = both(self.len(), &mut Watch::new(None, &mut never_interrupted), convert_half);
        let [bad_in_first, bad_in_second] = outcome.expect("nothing interrupts a conversion");
        match bad_in_first.or(bad_in_second) {
            Some(bad_cell) => Err(bad_cell),
            None => Ok(values),
        }
    }
}

/// Cells that stand one after the other in a single string.
#[derive(Clone, Debug, Default)]
struct CellBuffer {
    text: String,
    /// Where each cell ends in `text`, which is also where the next one starts.
    ends: Vec<u32>,
}

impl CellBuffer {
    #[inline]
    fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    fn push(&mut self, cell: &str) -> Result<(), TextError> {
        self.text.push_str(cell);
        let Ok(end) = u32::try_from(self.text.len()) else {
            return Err(TextError::without_line("a column has over 4 GiB of text; save it as Parquet"));
        };
        self.ends.push(end);
        Ok(())
    }

    #[inline]
    fn get(&self, row: usize) -> &str {
        let start = if row == 0 { 0 } else { self.ends[row - 1] };
        &self.text[start as usize..self.ends[row] as usize]
    }

    fn first_empty(&self) -> Option<usize> {
        let mut start = 0;
        for (row, &end) in self.ends.iter().enumerate() {
            if end == start {
                return Some(row);
            }
            start = end;
        }
        None
    }
}
