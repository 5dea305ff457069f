//! The rows and cells of text files. The caller has judged the dialect, and ended every line with `\n`.

mod cells;
mod coding;
mod dimacs;
mod lines;
mod numbers;
mod table;
mod trips;
mod words;

pub use cells::Cells;
pub use coding::code;
pub use dimacs::Dimacs;
pub use lines::parse_line;
pub use numbers::{Fault, MISSING_WORDS, NumberStyle};
pub use table::{Dialect, Rows};
pub use trips::Trips;
pub use words::{Split, Words};

use crate::base::both::both;
use crate::base::watch::{Stop, Watch};

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct TextError {
    /// From 1, or 0 if no line is to blame.
    pub line: usize,
    pub cause: String,
}

impl From<Stop> for TextError {
    fn from(stop: Stop) -> Self {
        Self { line: 0, cause: stop.to_string() }
    }
}

/// Reads the two halves of `text`, cut after a line end, side by side. `read` is told each one's first line.
fn in_halves<T: Send>(
    text: &str,
    first_line: usize,
    watch: &mut Watch,
    read: impl Fn(&str, usize, &mut Watch) -> Result<T, TextError> + Sync,
) -> Result<[T; 2], TextError> {
    let middle = text.len() / 2;
    let cut =
        text.as_bytes()[middle..].iter().position(|&byte| byte == b'\n').map_or(text.len(), |end| middle + end + 1);
    let (first, second) = text.split_at(cut);
    both(text.len() / 16, watch, |half, watch| match half {
        0 => read(first, first_line, watch),
        _ => read(second, first_line + first.bytes().filter(|&byte| byte == b'\n').count(), watch),
    })
}

/// As `str::trim`, and quicker where there is nothing to trim.
#[inline]
fn trim(cell: &str) -> &str {
    let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) { cell } else { cell.trim() }
}

/// Some text for a message, in quotes and cut short.
fn show(text: &str) -> String {
    let start: String = text.chars().take(56).collect();
    format!("'{}{}'", start.escape_debug(), if start.len() < text.len() { "..." } else { "" })
}
