//! Cuts the text of a file into cells, and reads those cells as ids and numbers.
//!
//! The Python package does what comes before: it decodes the file to UTF-8, ends every line with `\n`, and works out
//! the format from the first lines. This module does the part that must be fast, because it touches every byte.
//!
//! - [`TableRows`] reads a delimited table, and [`WordLines`] a file whose lines differ in their number of words.
//!   Both give [`Cells`], which are still text.
//! - [`Cells::integers`], [`Cells::numbers`], [`code_cells`] and [`parse_linestring`] turn that text into values.
//! - [`DimacsFile`] and [`TripEntries`] read formats so fixed that they go straight to numbers.

mod cells;
mod coding;
mod dialect;
mod dimacs;
mod integers;
mod linestring;
mod numbers;
mod scanner;
mod table;
mod trips;
mod words;

pub use cells::{BadCell, Cells};
pub use coding::{CodedCells, code_cells};
pub use dialect::Dialect;
pub use dimacs::DimacsFile;
pub use integers::IntegerStyle;
pub use linestring::parse_linestring;
pub use numbers::{MISSING_WORDS, NumberFault, NumberStyle, ParsedNumbers};
pub use table::{LineJump, TableRows};
pub use trips::TripEntries;
pub use words::{WordLines, WordSeparator};

use crate::base::both::both;
use crate::base::watch::{Stop, Watch};

/// An `f64` holds every integer up to this one exactly.
const MAX_EXACT_INTEGER: u64 = 1 << 53;

/// Why a text cannot be read, in words for the user.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct TextError {
    /// The line at fault, counted from 1. It is 0 if no line is to blame.
    pub line: usize,
    pub cause: String,
}

impl TextError {
    /// An error for which no single line is to blame.
    pub fn without_line(cause: impl ToString) -> Self {
        Self { line: 0, cause: cause.to_string() }
    }
}

impl From<Stop> for TextError {
    fn from(stop: Stop) -> Self {
        Self::without_line(stop)
    }
}

/// Cuts `text` in two at a line end near its middle, and calls `read` on each half: on two threads, if the text is
/// long. `read` gets the half and the number of its first line.
fn read_in_halves<T: Send>(
    text: &str,
    first_line: usize,
    watch: &mut Watch,
    read: impl Fn(&str, usize, &mut Watch) -> Result<T, TextError> + Sync,
) -> Result<[T; 2], TextError> {
    /// About the length of a row with two ids and a weight. It only decides whether a second thread is started.
    const TYPICAL_LINE_BYTES: usize = 16;

    let middle = text.len() / 2;
    let cut = match text.as_bytes()[middle..].iter().position(|&byte| byte == b'\n') {
        Some(line_end) => middle + line_end + 1,
        None => text.len(),
    };
    let (first, second) = text.split_at(cut);
    both(text.len() / TYPICAL_LINE_BYTES, watch, |half, watch| {
        if half == 0 {
            read(first, first_line, watch)
        } else {
            read(second, first_line + count_byte(first.as_bytes(), b'\n'), watch)
        }
    })
}

fn count_byte(bytes: &[u8], wanted: u8) -> usize {
    bytes.iter().filter(|&&byte| byte == wanted).count()
}

/// Does what `str::trim` does, but faster in the usual case that there is nothing to trim.
#[inline]
fn trim(cell: &str) -> &str {
    let bytes = cell.as_bytes();
    let is_visible = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_visible(bytes.first()) && is_visible(bytes.last()) { cell } else { cell.trim() }
}

/// Puts some of the file's text in quotes for a message, and cuts it short if it is long.
fn show(text: &str) -> String {
    /// Enough to recognize a cell, and few enough to keep a message readable.
    const MAX_CHARACTERS: usize = 56;

    let start: String = text.chars().take(MAX_CHARACTERS).collect();
    let ellipsis = if start.len() < text.len() { "..." } else { "" };
    format!("'{}{ellipsis}'", start.escape_debug())
}
