//! Tells the rows of data in a table from blank rows, comments and repeats of the header, and refuses a row with the
//! wrong number of cells. The dialect itself is detected in Python, by `_read/sources/dialect.py`.

use super::scanner::{BLANKS, ScannedRow};
use super::show;

const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];
/// A message about the width of a row shows this many of its cells.
const CELLS_SHOWN: usize = 6;

/// How a table was saved.
#[derive(Clone, Debug)]
pub struct Dialect {
    /// The ASCII character between cells. A space stands for any run of blanks.
    pub delimiter: u8,
    /// The name of each column. Their number is the width that every row must have.
    pub names: Vec<String>,
    /// Whether the names come from the file, where they may then occur again.
    pub has_header: bool,
    /// The line on which the data start, counted from 1.
    pub first_line: usize,
}

impl Dialect {
    /// Whether this row is data, and not a row to skip. If it is data, it has a cell for each column.
    ///
    /// `source` is the file's text from the start of the row on, with its quotes. The error is the cause to tell the
    /// user.
    #[inline]
    pub(super) fn is_data(&self, row: ScannedRow, source: &str) -> Result<bool, String> {
        if self.is_plainly_data(row) { Ok(true) } else { self.is_data_on_inspection(row, source) }
    }

    /// A quick test that nearly all rows of data pass: the row has the right width, starts with a letter or a digit,
    /// and does not start as the header does.
    #[inline]
    fn is_plainly_data(&self, row: ScannedRow) -> bool {
        if row.num_cells() != self.names.len() || !row.starts_with_letter_or_digit() {
            return false;
        }
        let starts_as_header = self.has_header && row.cell(0) == self.names[0];
        !starts_as_header
    }

    fn is_data_on_inspection(&self, row: ScannedRow, source: &str) -> Result<bool, String> {
        let mut cells: Vec<&str> = (0..row.num_cells()).map(|column| row.cell(column)).collect();
        if are_empty(&cells) || self.repeats_header(&cells) {
            return Ok(false);
        }
        let starts_with_quote = source.starts_with('"');
        if !starts_with_quote && self.is_comment_row(&cells)? {
            return Ok(false);
        }
        // Between blanks, a `#` on its own starts a comment that runs to the end of the line.
        if self.delimiter == BLANKS
            && let Some(comment_start) = cells.iter().position(|&cell| cell == "#")
        {
            cells.truncate(comment_start);
        }
        self.check_width(&cells)?;
        Ok(true)
    }

    /// The header occurs again where several files were joined into one.
    fn repeats_header(&self, cells: &[&str]) -> bool {
        self.has_header && cells.get(..self.names.len()).is_some_and(|first_cells| first_cells == self.names)
    }

    /// Whether a row is a comment. One such as `#2,3,4` in a table of three columns is refused, since it may be a row
    /// that was commented out, or a row whose first id is `#2`.
    fn is_comment_row(&self, cells: &[&str]) -> Result<bool, String> {
        let first_cell = cells[0];
        if !looks_like_comment(first_cell) {
            return Ok(false);
        }
        let after_mark = first_cell.trim_start_matches(['#', '%', '/']);
        let mark_stands_alone = after_mark.is_empty() || after_mark.starts_with(' ');
        if self.delimiter == BLANKS || cells.len() != self.names.len() || mark_stands_alone {
            return Ok(true);
        }
        let whole_row = cells.join(&char::from(self.delimiter).to_string());
        if looks_like_comment(&whole_row) {
            let advice = "put a space after the mark, or quote the cell";
            return Err(format!("{} could start a comment or a row; {advice}", show(first_cell)));
        }
        Ok(false)
    }

    /// A row needs a cell for each column. It may have more cells only if those are empty.
    fn check_width(&self, cells: &[&str]) -> Result<(), String> {
        let width = self.names.len();
        if cells.len() >= width && are_empty(&cells[width..]) {
            return Ok(());
        }
        let model = if self.has_header { "the header" } else { "the first row" };
        let shown: Vec<String> = cells.iter().take(CELLS_SHOWN).map(|cell| show(cell)).collect();
        Err(format!("{} cells, where {model} has {width}: {}", cells.len(), shown.join(", ")))
    }
}

fn are_empty(cells: &[&str]) -> bool {
    cells.iter().all(|cell| cell.is_empty())
}

fn looks_like_comment(text: &str) -> bool {
    COMMENT_MARKS.iter().any(|mark| text.starts_with(mark)) && !has_ids_with_hash_signs(text)
}

/// Whether the text is a row such as `#12,#13,4`, in which a second id with a `#` shows that the first is an id too.
fn has_ids_with_hash_signs(text: &str) -> bool {
    let starts_like_id = |text: &str| text.starts_with(|first: char| first.is_alphanumeric() || first == '_');
    let Some(after_first_hash) = text.strip_prefix('#') else { return false };
    let Some((between, after_second_hash)) = after_first_hash.split_once('#') else { return false };
    let second_hash_starts_cell = between.trim_end_matches(' ').ends_with([',', ';', '\t', '|']);
    starts_like_id(after_first_hash) && second_hash_starts_cell && starts_like_id(after_second_hash)
}
