//! Measures a workbook before it is loaded. The library that loads it holds every cell from a sheet's first to its
//! last, and copies a text for each cell that shows it, so a file of a few kilobytes can ask for gigabytes.
//!
//! Damage ends a walk without an error, since loading stops there too.

mod binary;
mod xml;

/// A merged range: its sheet, its first row and column from 0, and its height and width.
pub type Merged = [u64; 5];

/// What all sheets add up to.
#[derive(Debug, Default)]
pub struct Tally {
    /// The rows and columns up to the last cell of each sheet.
    pub extents: Vec<(u64, u64)>,
    /// The cells that the file lists one by one.
    pub listed_cells: u64,
    /// Those of OpenDocument, which the library does not report.
    pub merged: Vec<Merged>,
    own_text: u64,
    shared_lengths: Vec<u64>,
    shared_uses: Vec<u64>,
}

impl Tally {
    /// Any part of a zip archive. Its name is no guide, since the archive says itself where its sheets are.
    pub fn add_part(&mut self, part: &[u8]) {
        xml::measure(self, part);
        binary::measure_xlsb(self, part);
    }

    pub fn add_xls(&mut self, file: &[u8]) {
        binary::measure_xls(self, file);
    }

    /// The bytes of text in all cells.
    pub fn text_bytes(&self) -> u64 {
        let shared = self.shared_uses.iter().filter_map(|&index| self.shared_lengths.get(index as usize));
        shared.fold(self.own_text, |total, &length| total.saturating_add(length))
    }

    fn start_sheet(&mut self) {
        self.extents.push((0, 0));
    }

    /// Counts a cell whose last row and column, from 1, are these.
    fn add_cell(&mut self, row: u64, column: u64) {
        if let Some((height, width)) = self.extents.last_mut() {
            (*height, *width) = (row.max(*height), column.max(*width));
            self.listed_cells += 1;
        }
    }
}
