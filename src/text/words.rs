//! Lines with any number of words, for the formats that are not tables.

use std::borrow::Cow;

use super::{Cells, TextError};
use crate::watch::Watch;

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
        let (mut words, mut watch) = (Self::default(), Watch::new(None, interrupted));
        for (line, number) in text.split('\n').map(str::trim).zip(1..) {
            watch.tick(1 + line.len())?;
            let before = words.cells.len();
            let mut push = |word: &str| words.cells.push(word.trim());
            match split {
                _ if comments.iter().any(|mark| line.starts_with(mark)) => {}
                Split::Blanks => split_blanks(line).try_for_each(|word| push(&word))?,
                Split::Tabs => line.split_terminator('\t').try_for_each(push)?,
                Split::Tntp { width } => {
                    let line = line.strip_suffix(';').unwrap_or(line).trim_end();
                    let fits = |count: usize| count == width;
                    if line.contains('\t') && (fits(line.split('\t').count()) || !fits(line.split_whitespace().count()))
                    {
                        line.split('\t').try_for_each(push)?;
                    } else {
                        line.split_whitespace().try_for_each(push)?;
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

/// The words between spaces and tabs. A word in quotes may hold those, and doubled quotes.
pub(super) fn split_blanks(mut line: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let is_blank = |byte: u8| matches!(byte, b' ' | b'\t' | 0x0b | 0x0c);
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
