//! Cuts text into lines of words. This serves the formats whose lines differ in their number of words, such as Pajek,
//! SIF, Matrix Market and TNTP. What the words mean is left to Python.

use std::borrow::Cow;

use super::{Cells, TextError, read_in_halves, trim};
use crate::base::watch::Watch;

/// Where a line is cut into words.
#[derive(Clone, Copy, Debug)]
pub enum WordSeparator {
    /// At each run of blanks that is not inside quotes.
    Blanks,
    /// At each tab, so that a word may hold spaces or be empty.
    Tabs,
    /// As the links of a TNTP file with this many columns need it.
    ///
    /// A semicolon at the end of the line is dropped. The line is then cut at tabs, so that an empty cell keeps its
    /// place. But it is cut at blanks if it has no tabs, or if only that gives it `width` cells.
    Tntp { width: usize },
}

/// The words of a text. Comments and lines without words are left out.
#[derive(Debug, Default)]
pub struct WordLines {
    /// All words, line after line.
    pub cells: Cells,
    /// The number of each line in the text, counted from 1.
    pub lines: Vec<i64>,
    /// How many words each line has.
    pub counts: Vec<i64>,
}

impl WordLines {
    /// Reads the whole text. A comment is a line that starts with one of `comment_marks`.
    pub fn read(
        text: &str,
        separator: WordSeparator,
        comment_marks: &[String],
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, TextError> {
        let read_half = |half: &str, first_line: usize, watch: &mut Watch| {
            Self::read_half(half, first_line, separator, comment_marks, watch)
        };
        let first_line = 1;
        let [mut words, later] = read_in_halves(text, first_line, &mut Watch::new(None, interrupted), read_half)?;
        words.cells = words.cells.join(later.cells);
        words.lines.extend(later.lines);
        words.counts.extend(later.counts);
        Ok(words)
    }

    fn read_half(
        text: &str,
        first_line: usize,
        separator: WordSeparator,
        comment_marks: &[String],
        watch: &mut Watch,
    ) -> Result<Self, TextError> {
        let mut words = Self { cells: Cells::with_room(text.len()), ..Self::default() };
        let mut scratch = Vec::new();
        for (line_text, line) in text.split('\n').map(trim).zip(first_line as i64..) {
            watch.tick(1 + line_text.len())?;
            if line_text.is_empty() || comment_marks.iter().any(|mark| line_text.starts_with(mark)) {
                continue;
            }
            let words_before = words.cells.len();
            match separator {
                WordSeparator::Blanks => words.push_all(split_at_blanks(line_text))?,
                WordSeparator::Tabs => words.push_all(split_at_tabs(line_text))?,
                WordSeparator::Tntp { width } => words.push_tntp_cells(line_text, width, &mut scratch)?,
            }
            let count = words.cells.len() - words_before;
            if count > 0 {
                words.lines.push(line);
                words.counts.push(count as i64);
            }
        }
        Ok(words)
    }

    /// Follows the rule of [`WordSeparator::Tntp`]. `between_tabs` is a buffer that is reused from line to line.
    #[inline]
    fn push_tntp_cells<'a>(
        &mut self,
        line_text: &'a str,
        width: usize,
        between_tabs: &mut Vec<&'a str>,
    ) -> Result<(), TextError> {
        let line_text = trim(line_text.strip_suffix(';').unwrap_or(line_text));
        between_tabs.clear();
        between_tabs.extend(split_at_tabs(line_text));
        let has_no_tabs = between_tabs.len() == 1;
        let only_blanks_fit = || between_tabs.len() != width && line_text.split_whitespace().count() == width;
        if has_no_tabs || only_blanks_fit() {
            self.push_all(line_text.split_whitespace())
        } else {
            self.push_all(between_tabs.iter())
        }
    }

    #[inline]
    fn push_all(&mut self, words: impl Iterator<Item = impl AsRef<str>>) -> Result<(), TextError> {
        for word in words {
            self.cells.push(trim(word.as_ref()))?;
        }
        Ok(())
    }
}

/// Does what `line.split('\t')` does, but faster where the cells are short.
fn split_at_tabs(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == b'\t').unwrap_or(text.len());
        rest = text.get(end + 1..);
        Some(&text[..end])
    })
}

/// A blank is a space, a tab, a vertical tab or a form feed.
#[inline]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c)
}

/// The words between blanks. A word in quotes may hold blanks, and two quotes inside it stand for one.
pub(super) fn split_at_blanks(line: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut rest = line;
    std::iter::from_fn(move || {
        let start = rest.bytes().position(|byte| !is_blank(byte))?;
        rest = &rest[start..];
        if let Some(closing_quote) = end_of_quoted_word(rest) {
            let word = rest[1..closing_quote].replace("\"\"", "\"");
            rest = &rest[closing_quote + 1..];
            return Some(Cow::Owned(word));
        }
        let end = rest.bytes().position(is_blank).unwrap_or(rest.len());
        let (word, after_word) = rest.split_at(end);
        rest = after_word;
        Some(Cow::Borrowed(word))
    })
}

/// The position of the closing quote, if the text starts with a word in quotes.
///
/// A quote that is never closed, or whose closing quote has no blank or line end after it, is an ordinary character.
#[inline]
fn end_of_quoted_word(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes.first() != Some(&b'"') {
        return None;
    }
    let mut search_from = 1;
    loop {
        let quote = search_from + bytes[search_from..].iter().position(|&byte| byte == b'"')?;
        match bytes.get(quote + 1) {
            Some(b'"') => search_from = quote + 2,
            Some(&next) if !is_blank(next) => return None,
            _ => return Some(quote),
        }
    }
}
