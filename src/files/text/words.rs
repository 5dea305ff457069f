//! Lines with any number of words, for the formats that are not tables.

use std::borrow::Cow;

use super::{Cells, TextError, in_halves, trim};
use crate::base::watch::Watch;

#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// At blanks that are not in quotes.
    Blanks,
    Tabs,
    /// At tabs, so that an empty cell keeps its place. A line without tabs is cut at blanks, as is one that has
    /// `width` cells only that way. A semicolon at the end is dropped.
    Tntp {
        width: usize,
    },
}

/// The words of all lines that have any, other than comments.
#[derive(Debug, Default)]
pub struct Words {
    pub cells: Cells,
    /// For each such line, its number and how many words it has.
    pub lines: Vec<i64>,
    pub counts: Vec<i64>,
}

impl Words {
    /// A line that starts with one of `comments` is left out.
    pub fn read(
        text: &str,
        split: Split,
        comments: &[String],
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, TextError> {
        let read = |text: &str, line, watch: &mut Watch| Self::read_part(text, line, split, comments, watch);
        let [mut words, later] = in_halves(text, 1, &mut Watch::new(None, interrupted), read)?;
        words.lines.extend(later.lines);
        words.counts.extend(later.counts);
        Ok(Self { cells: words.cells.join(later.cells), ..words })
    }

    fn read_part(
        text: &str,
        line: usize,
        split: Split,
        comments: &[String],
        watch: &mut Watch,
    ) -> Result<Self, TextError> {
        let (mut words, mut cells) = (Self { cells: Cells::with_room(text.len()), ..Self::default() }, Vec::new());
        for (line, number) in text.split('\n').map(trim).zip(line as i64..) {
            watch.tick(1 + line.len())?;
            let before = words.cells.len();
            let mut push = |word: &str| words.cells.push(trim(word));
            match split {
                _ if line.is_empty() || comments.iter().any(|mark| line.starts_with(mark)) => {}
                Split::Blanks => split_blanks(line).try_for_each(|word| push(&word))?,
                Split::Tabs => split_tabs(line).try_for_each(push)?,
                Split::Tntp { width } => {
                    let line = trim(line.strip_suffix(';').unwrap_or(line));
                    cells.clear();
                    cells.extend(split_tabs(line));
                    if cells.len() == 1 || cells.len() != width && line.split_whitespace().count() == width {
                        line.split_whitespace().try_for_each(push)?;
                    } else {
                        cells.iter().copied().try_for_each(push)?;
                    }
                }
            }
            if words.cells.len() > before {
                words.lines.push(number);
                words.counts.push((words.cells.len() - before) as i64);
            }
        }
        Ok(words)
    }
}

/// For short cells this is quicker than `str::split`.
fn split_tabs(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == b'\t').unwrap_or(text.len());
        rest = text.get(end + 1..);
        Some(&text[..end])
    })
}

#[inline]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c)
}

/// The words between spaces and tabs. A word in quotes may hold those, and doubled quotes.
pub(super) fn split_blanks(mut line: &str) -> impl Iterator<Item = Cow<'_, str>> {
    std::iter::from_fn(move || {
        line = &line[line.bytes().position(|byte| !is_blank(byte))?..];
        let quoted = closing_quote(line).filter(|&end| line.as_bytes().get(end + 1).is_none_or(|&byte| is_blank(byte)));
        let end = quoted.map_or_else(|| line.bytes().position(is_blank).unwrap_or(line.len()), |end| end + 1);
        let word;
        (word, line) = line.split_at(end);
        Some(if quoted.is_some() { word[1..end - 1].replace("\"\"", "\"").into() } else { word.into() })
    })
}

fn closing_quote(text: &str) -> Option<usize> {
    let (bytes, mut place) = (text.as_bytes().strip_prefix(b"\"")?, 0);
    loop {
        place += bytes[place..].iter().position(|&byte| byte == b'"')? + 1;
        if bytes.get(place) != Some(&b'"') {
            return Some(place);
        }
        place += 1;
    }
}
