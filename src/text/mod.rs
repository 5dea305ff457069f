//! The rows and cells of text files. The caller has judged the dialect, and ended every line with `\n`.

mod cells;
mod dimacs;
mod numbers;
mod table;
mod trips;
mod words;

pub use cells::{Cells, code};
pub use dimacs::Dimacs;
pub use numbers::{Fault, NumberStyle};
pub use table::{Dialect, Rows};
pub use trips::Trips;
pub use words::{Split, Words};

use crate::watch::Stop;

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

/// Some text for a message, in quotes and cut short.
fn show(text: &str) -> String {
    let start: String = text.chars().take(56).collect();
    format!("'{}{}'", start.escape_debug(), if start.len() < text.len() { "..." } else { "" })
}
