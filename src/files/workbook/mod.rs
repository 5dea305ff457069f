//! Measures a workbook before Python hands it to calamine, the library that reads it.
//!
//! Calamine holds every cell from a sheet's first to its last, filled or not, and copies a text for each cell that
//! shows it. So a file of a few kilobytes can ask for gigabytes. The walks in `xml.rs` and `binary.rs` count cells and
//! text without holding them, and Python refuses a workbook whose counts are too high.
//!
//! Damage ends a walk without an error, since calamine will stop at the same place and report it.

mod binary;
mod xml;

/// How far a sheet reaches: the number of rows and of columns up to its last cell with a value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SheetExtent {
    pub height: u64,
    pub width: u64,
}

/// A rectangle of cells that a sheet shows as one. Sheets, rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MergedRange {
    pub sheet: usize,
    pub top: u64,
    pub left: u64,
    pub height: u64,
    pub width: u64,
}

/// What has been counted in the sheets of one workbook.
#[derive(Debug, Default)]
pub struct WorkbookTally {
    pub extents: Vec<SheetExtent>,
    /// The cells with a value that the file spells out. A cell that the file says to repeat counts once.
    pub listed_cells: u64,
    /// The merged ranges of an OpenDocument file. Calamine reports them only for the other formats.
    pub merged_ranges: Vec<MergedRange>,
    /// The bytes of text that OpenDocument's repeated cells and runs of spaces expand to.
    repeated_text_bytes: u64,
    /// Excel stores each text once, in a table of shared strings. These are the sizes of that table's entries.
    shared_string_bytes: Vec<u64>,
    /// For each cell that shows a shared string, the index of that string.
    shared_string_uses: Vec<u64>,
}

impl WorkbookTally {
    /// Counts one member of the zip archive that an `.xlsx`, `.xlsb` or `.ods` file is.
    ///
    /// A sheet can have any name in the archive, so every member is tried both as XML and as binary records.
    pub fn add_zip_member(&mut self, member: &[u8]) {
        xml::measure(self, member);
        binary::measure_xlsb(self, member);
    }

    /// Counts a whole `.xls` file.
    pub fn add_xls(&mut self, file: &[u8]) {
        binary::measure_xls(self, file);
    }

    /// The bytes of text that calamine would make by copying, over and above the text that stands in the file.
    pub fn copied_text_bytes(&self) -> u64 {
        let mut total = self.repeated_text_bytes;
        for &index in &self.shared_string_uses {
            if let Some(&bytes) = self.shared_string_bytes.get(index as usize) {
                total = total.saturating_add(bytes);
            }
        }
        total
    }

    fn start_sheet(&mut self) {
        self.extents.push(SheetExtent::default());
    }

    /// Counts a cell of the current sheet. Rows and columns count from 1. For a repeated cell, pass the last of each.
    fn add_cell(&mut self, row: u64, column: u64) {
        if let Some(extent) = self.extents.last_mut() {
            extent.height = extent.height.max(row);
            extent.width = extent.width.max(column);
            self.listed_cells += 1;
        }
    }
}
