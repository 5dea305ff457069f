//! The rows of a delimited table, each checked to be as wide as the header.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::words::{is_blank, split_blanks};
use super::{Cells, TextError, in_halves, show, trim};
use crate::base::watch::Watch;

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
        let (line, watch) = (dialect.first_line.max(1), &mut Watch::new(None, interrupted));
        let text = &text[text.split_inclusive('\n').take(line - 1).map(str::len).sum()..];
        let read = |text: &str, line, watch: &mut Watch| {
            Self::read_part(Scanner::new(text, line, dialect), wanted, most, watch)
        };
        // A line end may lie inside quotes, and then it is no place to cut.
        if most < text.len() || text.contains('"') {
            return read(text, line, watch);
        }
        let [mut rows, later] = in_halves(text, line, watch, read)?;
        rows.jumps.extend(later.jumps.iter().map(|&(row, line)| (rows.count + row, line)));
        let columns = rows.columns.into_iter().zip(later.columns).map(|(first, second)| first.join(second)).collect();
        Ok(Self { columns, count: rows.count + later.count, jumps: rows.jumps })
    }

    fn read_part(
        mut scanner: Scanner,
        wanted: &[Option<usize>],
        most: usize,
        watch: &mut Watch,
    ) -> Result<Self, TextError> {
        let (dialect, room) = (scanner.dialect, if most < scanner.rest.len() { 0 } else { scanner.rest.len() });
        let outputs = wanted.iter().flatten().max().map_or(0, |last| last + 1);
        let mut rows = Self { columns: (0..outputs).map(|_| Cells::with_room(room)).collect(), ..Self::default() };
        let mut expected = 0;
        while rows.count < most && !scanner.rest.is_empty() {
            let (line, source) = (scanner.line, scanner.rest);
            let row = scanner.next_row()?;
            watch.tick(1 + row.text.len())?;
            if !dialect.is_data(row, source).map_err(|cause| TextError { line, cause })? {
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

/// Cells with one byte between each two.
#[derive(Clone, Copy)]
struct Row<'a> {
    text: &'a str,
    ends: &'a [usize],
}

impl<'a> Row<'a> {
    #[inline]
    fn get(self, place: usize) -> &'a str {
        trim(&self.text[place.checked_sub(1).map_or(0, |before| self.ends[before] + 1)..self.ends[place]])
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

/// Sets the top bit for each of up to eight bytes that is the delimiter, a quote or below it, or past the end.
/// It may set more.
#[inline]
fn special_bytes(chunk: &[u8], delimiter: u8) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    let short = || chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    let word = chunk.first_chunk().map_or_else(short, |&bytes| u64::from_le_bytes(bytes));
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7);
    below(word, b'"' + 1) | below(word ^ (ONES * u64::from(delimiter)), 1)
}

/// Cuts text into rows of cells.
struct Scanner<'a> {
    rest: &'a str,
    /// The line that `rest` starts on.
    line: usize,
    dialect: &'a Dialect,
    reader: Reader,
    /// The last row, if it had to be copied, and where each of its cells ends.
    copy: Vec<u8>,
    ends: Vec<usize>,
}

impl<'a> Scanner<'a> {
    fn new(rest: &'a str, line: usize, dialect: &'a Dialect) -> Self {
        let mut reader = ReaderBuilder::new().delimiter(dialect.delimiter).terminator(Terminator::Any(b'\n')).build();
        // Only on its first call does it look for a byte-order mark.
        reader.read_field(b"\n", &mut [0]);
        Self { rest, line, dialect, reader, copy: Vec::new(), ends: Vec::new() }
    }

    /// A row without quotes, and with no run of blanks where those delimit, is used where it lies.
    #[inline]
    fn next_row(&mut self) -> Result<Row<'_>, TextError> {
        self.ends.clear();
        let (delimiter, by_blanks) = (self.dialect.delimiter, self.dialect.delimiter == b' ');
        let (bytes, mut end) = (self.rest.as_bytes(), self.rest.len());
        'line: for (chunk, start) in bytes.chunks(8).zip((0..).step_by(8)) {
            let mut marks = special_bytes(chunk, delimiter);
            while marks != 0 {
                let place = start + marks.trailing_zeros() as usize / 8;
                marks &= marks - 1;
                match bytes.get(place) {
                    None | Some(b'\n') => {
                        end = place;
                        break 'line;
                    }
                    Some(&byte) if byte == delimiter || by_blanks && is_blank(byte) => self.ends.push(place),
                    Some(b'"') if !by_blanks => return self.quoted_row(),
                    _ => {}
                }
            }
        }
        self.ends.push(end);
        let text = &self.rest[..end];
        (self.rest, self.line) = (self.rest.get(end + 1..).unwrap_or_default(), self.line + 1);
        let has_gap = || self.ends[0] == 0 || self.ends.windows(2).any(|two| two[0] + 1 == two[1]);
        if !(by_blanks && (has_gap() || text.contains('"'))) {
            return Ok(Row { text, ends: &self.ends });
        }
        self.copy.clear();
        self.ends.clear();
        for word in split_blanks(text) {
            self.copy.extend_from_slice(word.as_bytes());
            self.ends.push(self.copy.len());
            self.copy.push(b' ');
        }
        self.copied_row()
    }

    fn quoted_row(&mut self) -> Result<Row<'_>, TextError> {
        self.ends.clear();
        let (mut input, mut filled, mut lines) = (self.rest.as_bytes(), 0, 1);
        loop {
            while let [b' ', later @ ..] = input {
                input = later;
            }
            let (source, start) = (input, filled);
            let (is_last, is_ended) = loop {
                self.copy.resize(self.copy.len().max(2 * filled + 256), 0);
                let (result, read, written) = self.reader.read_field(input, &mut self.copy[filled..]);
                (input, filled) = (&input[read..], filled + written);
                match result {
                    ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                    ReadFieldResult::Field { record_end } => break (record_end, read > 0),
                    ReadFieldResult::End => break (true, false),
                }
            };
            // The reader forgives any quote, but a stray one can swallow many rows.
            if source.first() == Some(&b'"') {
                let (raw, cell) =
                    (&source[..source.len() - input.len() - usize::from(is_ended)], &self.copy[start..filled]);
                let count = |wanted: u8| cell.iter().filter(|&&byte| byte == wanted).count();
                if raw.len() != cell.len() + count(b'"') + 2 || raw.last() != Some(&b'"') {
                    return Err(TextError { line: self.line, cause: "a quote is misplaced or never closed".into() });
                }
                lines += count(b'\n');
            }
            self.ends.push(filled);
            if is_last {
                break;
            }
            self.copy.resize(self.copy.len().max(filled + 1), 0);
            self.copy[filled] = b' ';
            filled += 1;
        }
        (self.rest, self.line) = (&self.rest[self.rest.len() - input.len()..], self.line + lines);
        self.copied_row()
    }

    fn copied_row(&self) -> Result<Row<'_>, TextError> {
        let text = std::str::from_utf8(&self.copy[..self.ends.last().copied().unwrap_or(0)]);
        Ok(Row { text: text.expect("cells are cut at ASCII characters"), ends: &self.ends })
    }
}
