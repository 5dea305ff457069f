//! The rows of a delimited table, each checked to be as wide as the header.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::words::split_blanks;
use super::{Cells, TextError, show};
use crate::watch::Watch;

const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

#[derive(Clone, Debug)]
pub struct Dialect {
    /// An ASCII character. A space stands for any run of blanks.
    pub delimiter: u8,
    /// One per column.
    pub names: Vec<String>,
    pub has_header: bool,
    pub first_line: usize,
}

#[derive(Debug, Default)]
pub struct Rows {
    pub columns: Vec<Cells>,
    pub count: usize,
    /// Each row that does not start on the line after the start of the one before, and its line.
    pub jumps: Vec<(usize, usize)>,
}

impl Rows {
    /// Reads up to `most` rows. `wanted` says to which of the result's columns each of the file's goes, if any.
    pub fn read(
        text: &str,
        dialect: &Dialect,
        wanted: &[Option<usize>],
        most: usize,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, TextError> {
        let outputs = wanted.iter().flatten().max().map_or(0, |last| last + 1);
        let mut rows = Self { columns: vec![Cells::default(); outputs], ..Self::default() };
        let (mut scanner, mut watch) = (Scanner::new(text, dialect), Watch::new(None, interrupted));
        let mut expected = 0;
        while rows.count < most && !scanner.rest.is_empty() {
            let (line, before) = (scanner.line, scanner.rest);
            scanner.next_row()?;
            watch.tick(before.len() - scanner.rest.len())?;
            let row = scanner.row()?;
            if !dialect.is_data(row, before).map_err(|cause| TextError { line, cause })? {
                continue;
            }
            for (place, output) in wanted.iter().enumerate().take(dialect.names.len()) {
                output.map_or(Ok(()), |output| rows.columns[output].push(row.get(place)))?;
            }
            rows.jumps.extend((line != expected).then_some((rows.count, line)));
            (rows.count, expected) = (rows.count + 1, line + 1);
        }
        Ok(rows)
    }
}

#[derive(Clone, Copy)]
struct Row<'a> {
    text: &'a str,
    ends: &'a [usize],
}

impl<'a> Row<'a> {
    #[inline]
    fn get(self, place: usize) -> &'a str {
        let cell = &self.text[place.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[place]];
        let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) { cell } else { cell.trim() }
    }
}

impl Dialect {
    /// False for a row that is blank, a comment or the header again. `source` is the text from the row's start on.
    #[inline]
    fn is_data(&self, row: Row, source: &str) -> Result<bool, String> {
        let is_usual = row.ends.len() == self.names.len()
            && row.ends.first().is_some_and(|&end| end > 0)
            && row.text.as_bytes()[0].is_ascii_alphanumeric()
            && !(self.has_header && row.get(0) == self.names[0]);
        if is_usual { Ok(true) } else { self.is_odd_data(row, source) }
    }

    fn is_odd_data(&self, row: Row, source: &str) -> Result<bool, String> {
        let (width, by_blanks) = (self.names.len(), self.delimiter == b' ');
        let mut cells: Vec<&str> = (0..row.ends.len()).map(|place| row.get(place)).collect();
        if cells.iter().all(|cell| cell.is_empty())
            || self.has_header && cells.get(..width).is_some_and(|start| start == self.names)
        {
            return Ok(false);
        }
        if is_comment(cells[0]) && !source.starts_with('"') {
            let after = cells[0].trim_start_matches(['#', '%', '/']);
            if by_blanks || cells.len() != width || after.is_empty() || after.starts_with(' ') {
                return Ok(false);
            }
            if is_comment(&cells.join(&char::from(self.delimiter).to_string())) {
                let advice = "put a space after the mark, or quote the cell";
                return Err(format!("{} could start a comment or a row; {advice}", show(cells[0])));
            }
        }
        if by_blanks {
            cells.truncate(cells.iter().position(|&cell| cell == "#").unwrap_or(cells.len()));
        }
        if cells.get(width..).is_none_or(|beyond| beyond.iter().any(|cell| !cell.is_empty())) {
            let (shape, found) = (if self.has_header { "the header" } else { "the first row" }, cells.len());
            let start: Vec<String> = cells.iter().take(6).map(|cell| show(cell)).collect();
            return Err(format!("{found} cells, where {shape} has {width}: {}", start.join(", ")));
        }
        Ok(true)
    }
}

/// A row such as "#12,#13,4" is none: its ids start with the mark.
fn is_comment(text: &str) -> bool {
    let starts_id = |rest: &&str| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    let first_id = text.strip_prefix('#').filter(starts_id).and_then(|rest| rest.split_once('#'));
    let ends_cell = |between: &str| between.trim_end_matches(' ').ends_with([',', ';', '\t', '|']);
    COMMENT_MARKS.iter().any(|mark| text.starts_with(mark))
        && !first_id.is_some_and(|(between, rest)| ends_cell(between) && starts_id(&rest))
}

/// Cuts text into rows of cells.
struct Scanner<'a> {
    rest: &'a str,
    /// The line that `rest` starts on.
    line: usize,
    /// `None` where blanks delimit.
    reader: Option<Reader>,
    /// The cells of the last row side by side, and where each ends.
    cells: Vec<u8>,
    ends: Vec<usize>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, dialect: &Dialect) -> Self {
        let line = dialect.first_line.max(1);
        let skipped: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let build = || {
            let mut reader =
                ReaderBuilder::new().delimiter(dialect.delimiter).terminator(Terminator::Any(b'\n')).build();
            // Only on its first call does it look for a byte-order mark.
            reader.read_field(b"\n", &mut [0]);
            reader
        };
        let reader = (dialect.delimiter != b' ').then(build);
        Self { rest: &text[skipped..], line, reader, cells: vec![0; 1024], ends: Vec::new() }
    }

    #[inline]
    fn row(&self) -> Result<Row<'_>, TextError> {
        let text = std::str::from_utf8(&self.cells[..self.ends.last().copied().unwrap_or(0)]);
        let text = text.map_err(|_| TextError { line: self.line, cause: "the delimiter cuts a character".into() })?;
        Ok(Row { text, ends: &self.ends })
    }

    #[inline]
    fn next_row(&mut self) -> Result<(), TextError> {
        self.ends.clear();
        let first_line = self.line;
        self.line += 1;
        let Some(reader) = &mut self.reader else {
            let line;
            (line, self.rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            self.cells.clear();
            for word in split_blanks(line) {
                self.cells.extend_from_slice(word.as_bytes());
                self.ends.push(self.cells.len());
            }
            return Ok(());
        };
        let (mut input, mut filled) = (self.rest.as_bytes(), 0);
        loop {
            while let [b' ', later @ ..] = input {
                input = later;
            }
            if self.ends.is_empty() && input.first().is_none_or(|&byte| byte == b'\n') {
                input = input.get(1..).unwrap_or_default();
                break;
            }
            let (source, start) = (input, filled);
            let (is_last, is_ended) = loop {
                let (result, read, written) = reader.read_field(input, &mut self.cells[filled..]);
                (input, filled) = (&input[read..], filled + written);
                match result {
                    ReadFieldResult::InputEmpty => {}
                    ReadFieldResult::OutputFull => self.cells.resize(2 * self.cells.len(), 0),
                    ReadFieldResult::Field { record_end } => break (record_end, read > 0),
                    ReadFieldResult::End => break (true, false),
                }
            };
            self.ends.push(filled);
            // The reader forgives any quote, but a stray one can swallow many rows.
            if source.first() == Some(&b'"') {
                let (raw, cell) =
                    (&source[..source.len() - input.len() - usize::from(is_ended)], &self.cells[start..filled]);
                let count = |wanted: u8| cell.iter().filter(|&&byte| byte == wanted).count();
                if raw.len() != cell.len() + count(b'"') + 2 || raw.last() != Some(&b'"') {
                    return Err(TextError { line: first_line, cause: "a quote is misplaced or never closed".into() });
                }
                self.line += count(b'\n');
            }
            if is_last {
                break;
            }
        }
        self.rest = &self.rest[self.rest.len() - input.len()..];
        Ok(())
    }
}
