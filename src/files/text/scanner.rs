//! Cuts delimited text into rows, and each row into cells.
//!
//! Every line must end with `\n` alone. The Python package has replaced other line ends before the text comes here.
//!
//! Most rows are not copied: the scanner only notes where their cells end. Two kinds of row are copied into a buffer.
//! A row with quotes is unquoted by `csv-core`. In a table whose cells stand between blanks, a row with quotes or with
//! extra blanks is cut into words.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::words::{is_blank, split_at_blanks};
use super::{TextError, count_byte, trim};

/// As a delimiter, this stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';
/// The scanner looks at this many bytes at once, as one `u64`.
const CHUNK_BYTES: usize = 8;

/// The cells of one row.
#[derive(Clone, Copy)]
pub(super) struct ScannedRow<'a> {
    /// The cells, with exactly one byte between each two.
    text: &'a str,
    /// Where each cell ends in `text`.
    ends: &'a [usize],
}

impl<'a> ScannedRow<'a> {
    #[inline]
    pub(super) fn text(self) -> &'a str {
        self.text
    }

    #[inline]
    pub(super) fn num_cells(self) -> usize {
        self.ends.len()
    }

    /// The cell in this column, without the blanks around it.
    #[inline]
    pub(super) fn cell(self, column: usize) -> &'a str {
        let start = if column == 0 { 0 } else { self.ends[column - 1] + 1 };
        trim(&self.text[start..self.ends[column]])
    }

    /// Whether the first cell starts with an ASCII letter or digit, before it is trimmed.
    #[inline]
    pub(super) fn starts_with_letter_or_digit(self) -> bool {
        let first_cell_is_filled = self.ends.first().is_some_and(|&end| end > 0);
        first_cell_is_filled && self.text.as_bytes()[0].is_ascii_alphanumeric()
    }
}

pub(super) struct RowScanner<'a> {
    rest: &'a str,
    line: usize,
    delimiter: u8,
    csv_reader: Reader,
    /// The cells of the latest row, if that row had to be copied.
    copy: Vec<u8>,
    /// Where each cell of the latest row ends.
    ends: Vec<usize>,
}

/// A cell that `csv-core` has unquoted into the scanner's buffer.
struct CopiedCell<'a> {
    /// The cell as the file has it, with its quotes but without the delimiter or line end after it.
    source: &'a [u8],
    /// Where the copy ends in the buffer.
    end: usize,
    ends_row: bool,
}

impl<'a> RowScanner<'a> {
    pub(super) fn new(text: &'a str, first_line: usize, delimiter: u8) -> Self {
        let mut csv_reader = ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        // On its first call the reader drops a byte-order mark. An empty line uses that call up, so that the first row
        // with quotes is read like any other.
        csv_reader.read_field(b"\n", &mut [0]);
        Self { rest: text, line: first_line, delimiter, csv_reader, copy: Vec::new(), ends: Vec::new() }
    }

    /// The text that has not been scanned yet.
    #[inline]
    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    /// The line on which the next row starts.
    #[inline]
    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Reads one row. An empty line, like the end of the text, gives one empty cell, or no cell if the delimiter is
    /// [`BLANKS`].
    #[inline]
    pub(super) fn next_row(&mut self) -> Result<ScannedRow<'_>, TextError> {
        let Some(line_end) = self.find_delimiters() else {
            return self.copy_row_with_quotes();
        };
        self.ends.push(line_end);
        let text = &self.rest[..line_end];
        self.rest = self.rest.get(line_end + 1..).unwrap_or_default();
        self.line += 1;
        if self.delimiter == BLANKS && (self.has_empty_cell() || text.contains('"')) {
            return Ok(self.copy_words(text));
        }
        Ok(ScannedRow { text, ends: &self.ends })
    }

    /// Fills `ends` with the position of each delimiter on the next line, and returns where that line ends.
    ///
    /// Returns `None` as soon as it meets a quote that `csv-core` must deal with.
    #[inline]
    fn find_delimiters(&mut self) -> Option<usize> {
        self.ends.clear();
        let delimiter = self.delimiter;
        let splits_at_blanks = delimiter == BLANKS;
        let bytes = self.rest.as_bytes();
        for (chunk, chunk_start) in bytes.chunks(CHUNK_BYTES).zip((0..).step_by(CHUNK_BYTES)) {
            let mut flags = flag_special_bytes(chunk, delimiter);
            while flags != 0 {
                let position = chunk_start + (flags.trailing_zeros() / u8::BITS) as usize;
                // This clears the lowest flag.
                flags &= flags - 1;
                match bytes.get(position) {
                    None | Some(b'\n') => return Some(position),
                    Some(&byte) if byte == delimiter || (splits_at_blanks && is_blank(byte)) => {
                        self.ends.push(position);
                    }
                    Some(b'"') if !splits_at_blanks => return None,
                    _ => {}
                }
            }
        }
        Some(bytes.len())
    }

    /// Whether the latest row has a delimiter at its start, at its end, or next to another delimiter.
    #[inline]
    fn has_empty_cell(&self) -> bool {
        self.ends[0] == 0 || self.ends.windows(2).any(|neighbors| neighbors[0] + 1 == neighbors[1])
    }

    /// Makes a row of the words on a line.
    fn copy_words(&mut self, line_text: &str) -> ScannedRow<'_> {
        self.copy.clear();
        self.ends.clear();
        for word in split_at_blanks(line_text) {
            self.copy.extend_from_slice(word.as_bytes());
            self.ends.push(self.copy.len());
            self.copy.push(b' ');
        }
        self.copied_row()
    }

    /// Reads the next row with `csv-core`. The row runs over several lines if a quoted cell holds line ends.
    fn copy_row_with_quotes(&mut self) -> Result<ScannedRow<'_>, TextError> {
        self.ends.clear();
        let mut input = self.rest.as_bytes();
        let mut num_lines = 1;
        let mut start = 0;
        loop {
            // `csv-core` sees an opening quote only at the very start of a cell.
            while let [b' ', after_space @ ..] = input {
                input = after_space;
            }
            let cell = self.copy_cell(&mut input, start);
            if cell.source.starts_with(b"\"") {
                let content = &self.copy[start..cell.end];
                if !is_quoted_properly(cell.source, content) {
                    return Err(TextError { line: self.line, cause: "a quote is misplaced or never closed".into() });
                }
                num_lines += count_byte(content, b'\n');
            }
            self.ends.push(cell.end);
            if cell.ends_row {
                break;
            }
            self.grow_copy(cell.end + 1);
            self.copy[cell.end] = b' ';
            start = cell.end + 1;
        }
        let bytes_read = self.rest.len() - input.len();
        self.rest = &self.rest[bytes_read..];
        self.line += num_lines;
        Ok(self.copied_row())
    }

    /// Unquotes the first cell of `input` into the buffer from `start` on, and moves `input` past that cell.
    #[inline]
    fn copy_cell(&mut self, input: &mut &'a [u8], start: usize) -> CopiedCell<'a> {
        /// Room for a usual cell. The buffer also doubles, so that even a very long cell takes few rounds.
        const SPARE_BYTES: usize = 256;

        let from_cell_on = *input;
        let mut end = start;
        loop {
            self.grow_copy(2 * end + SPARE_BYTES);
            let (result, bytes_read, bytes_written) = self.csv_reader.read_field(input, &mut self.copy[end..]);
            *input = &input[bytes_read..];
            end += bytes_written;
            let ends_row = match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => continue,
                ReadFieldResult::Field { record_end } => record_end,
                ReadFieldResult::End => true,
            };
            // The last byte read is the delimiter or the line end. At the end of the text, no byte is read.
            let terminator_bytes = if bytes_read > 0 { 1 } else { 0 };
            let source = &from_cell_on[..from_cell_on.len() - input.len() - terminator_bytes];
            return CopiedCell { source, end, ends_row };
        }
    }

    #[inline]
    fn grow_copy(&mut self, length: usize) {
        if self.copy.len() < length {
            self.copy.resize(length, 0);
        }
    }

    fn copied_row(&self) -> ScannedRow<'_> {
        let end = self.ends.last().copied().unwrap_or(0);
        let text = std::str::from_utf8(&self.copy[..end]).expect("cells are cut at ASCII characters");
        ScannedRow { text, ends: &self.ends }
    }
}

/// Whether `source` is exactly `content` between two quotes, with each quote inside it doubled.
///
/// `csv-core` forgives a cell that starts with a quote and does not end with one. We do not, because such a quote can
/// swallow many rows without a trace. A quote within a plain cell, as in `5" pipe`, is only text.
fn is_quoted_properly(source: &[u8], content: &[u8]) -> bool {
    let proper_length = content.len() + count_byte(content, b'"') + 2;
    source.len() == proper_length && source.ends_with(b"\"")
}

/// Finds the bytes of a chunk that may end a cell or start a quote, all at once in one word (SIMD within a register).
///
/// In the result, the top bit is set of each byte that is the delimiter, or that is a quote or below it in ASCII, as
/// blanks and line ends are. A short chunk is filled up with zeros, so the end of the text is flagged too. Other bytes
/// may be flagged as well, and the caller must look at each.
#[inline]
fn flag_special_bytes(chunk: &[u8], delimiter: u8) -> u64 {
    let word = match chunk.first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => chunk.iter().rev().fold(0, |word, &byte| (word << 8) | u64::from(byte)),
    };
    let zero_at_delimiters = word ^ in_every_byte(delimiter);
    flag_bytes_below(word, b'"' + 1) | flag_bytes_below(zero_at_delimiters, 1)
}

/// Sets the top bit of each byte that is less than `limit`, since subtracting the limit makes such a byte wrap around.
/// The borrow may flag the byte after it too.
#[inline]
fn flag_bytes_below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(in_every_byte(limit)) & !word & in_every_byte(0x80)
}

#[inline]
fn in_every_byte(byte: u8) -> u64 {
    0x0101_0101_0101_0101 * u64::from(byte)
}
