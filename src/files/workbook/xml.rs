//! Measures the XML inside `.xlsx` and `.ods` files. One walk serves both formats, whose tags correspond:
//!
//! | | Excel | OpenDocument |
//! |---|---|---|
//! | A sheet | `sheetData` | `table` |
//! | A row | `row` | `table-row` |
//! | A cell | `c` | `table-cell`, or `covered-table-cell` under a merged one |
//! | Where a cell is | A reference, such as `r="C7"` | After the cell before it. Rows and cells can be repeated. |
//! | Text that takes little room | `si`, a string that many cells can share | `s`, a run of any number of spaces |

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{MergedRange, WorkbookTally};

/// Counts the sheets, cells and shared strings in one member of the archive.
pub(super) fn measure(tally: &mut WorkbookTally, member: &[u8]) {
    // The markup is ASCII, so UTF-16 reads like UTF-8 once its zero bytes are dropped.
    let bytes: Vec<u8> = member.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&bytes);
    let mut reader = lenient_reader(&text);
    let mut walk = XmlWalk { tally, cursor: SheetCursor::default(), cell: OpenCell::default(), shared_string_start: 0 };
    while let Ok(event) = reader.read_event() {
        let offset = reader.buffer_position();
        match event {
            Event::Start(tag) => walk.start_element(&tag, offset),
            Event::Text(content) => walk.read_text(&content),
            Event::End(tag) => walk.end_element(tag.local_name().as_ref(), offset),
            Event::Eof => break,
            _ => {}
        }
    }
}

/// A reader that goes on past flaws in the XML. If it gave up where calamine does not, cells would go uncounted.
fn lenient_reader(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    config.expand_empty_elements = true;
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.allow_dangling_amp = true;
    reader
}

/// The state of the walk through one document. An offset is a position in the document, just after a tag.
struct XmlWalk<'a> {
    tally: &'a mut WorkbookTally,
    cursor: SheetCursor,
    cell: OpenCell,
    /// The offset at which the latest shared string started.
    shared_string_start: u64,
}

/// What is known of the cell whose start tag was read last.
#[derive(Default)]
struct OpenCell {
    start_offset: u64,
    has_value: bool,
    /// Whether the cell's content is the index of a shared string.
    shows_shared_string: bool,
    /// The spaces in it that OpenDocument gives only by their number.
    counted_spaces: u64,
}

impl XmlWalk<'_> {
    fn start_element(&mut self, tag: &BytesStart, offset: u64) {
        match tag.local_name().as_ref() {
            "sheetData" | "table" => {
                self.tally.start_sheet();
                self.cursor = SheetCursor::default();
            }
            "row" | "table-row" => self.cursor.enter_row(tag),
            "c" | "table-cell" | "covered-table-cell" => self.start_cell(tag, offset),
            "si" => self.shared_string_start = offset,
            "s" => self.cell.counted_spaces = self.cell.counted_spaces.saturating_add(count_attribute(tag, "c")),
            // Any other element inside a cell is taken for its value.
            _ => self.cell.has_value = true,
        }
    }

    fn read_text(&mut self, content: &str) {
        if self.cell.shows_shared_string
            && let Ok(index) = content.trim().parse()
        {
            self.tally.shared_string_uses.push(index);
        }
    }

    fn end_element(&mut self, name: &str, offset: u64) {
        match name {
            "c" | "table-cell" | "covered-table-cell" => self.end_cell(offset),
            "si" => self.tally.shared_string_bytes.push(offset - self.shared_string_start),
            _ => {}
        }
    }

    fn start_cell(&mut self, tag: &BytesStart, offset: u64) {
        self.cursor.enter_cell(tag);
        self.note_merged_range(tag);
        self.cell = OpenCell {
            start_offset: offset,
            has_value: attributes(tag).any(|(name, _)| name.contains("value") || name == "formula"),
            shows_shared_string: attributes(tag).any(|(name, value)| name == "t" && value == "s"),
            counted_spaces: 0,
        };
    }

    fn end_cell(&mut self, offset: u64) {
        if self.cell.has_value {
            self.tally.add_cell(self.cursor.last_row, self.cursor.last_column);
            self.tally.repeated_text_bytes = self.tally.repeated_text_bytes.saturating_add(self.expansion(offset));
        }
        self.cell.has_value = false;
        self.cell.shows_shared_string = false;
    }

    /// The bytes that the open cell grows by when its spaces and its repeats are written out.
    ///
    /// The text as it stands in the file is not counted, since the limit on the size of the archive covers that.
    fn expansion(&self, end_offset: u64) -> u64 {
        let spaces = self.cell.counted_spaces;
        let bytes_per_copy = spaces.saturating_add(end_offset - self.cell.start_offset);
        let copies = self.cursor.row_repeats.saturating_mul(self.cursor.column_repeats);
        let extra_copies = copies.saturating_sub(1);
        bytes_per_copy.saturating_mul(extra_copies).saturating_add(spaces)
    }

    fn note_merged_range(&mut self, tag: &BytesStart) {
        let height = count_attribute(tag, "number-rows-spanned");
        let width = count_attribute(tag, "number-columns-spanned");
        if height > 1 || width > 1 {
            self.tally.merged_ranges.push(MergedRange {
                sheet: self.tally.extents.len().saturating_sub(1),
                top: self.cursor.last_row.saturating_sub(1),
                left: self.cursor.last_column.saturating_sub(1),
                height,
                width,
            });
        }
    }
}

/// Where the current cell is. With its repeats it fills a rectangle, whose last row and column count from 1.
#[derive(Default)]
struct SheetCursor {
    last_row: u64,
    last_column: u64,
    row_repeats: u64,
    column_repeats: u64,
}

impl SheetCursor {
    fn enter_row(&mut self, tag: &BytesStart) {
        self.row_repeats = count_attribute(tag, "number-rows-repeated");
        self.last_row = self.last_row.saturating_add(self.row_repeats);
        self.last_column = 0;
        self.follow_reference(tag);
    }

    fn enter_cell(&mut self, tag: &BytesStart) {
        self.column_repeats = count_attribute(tag, "number-columns-repeated");
        self.last_column = self.last_column.saturating_add(self.column_repeats);
        self.follow_reference(tag);
    }

    /// Moves to the tag's reference, if it has one: `7` for a row, or `C7` for a cell.
    fn follow_reference(&mut self, tag: &BytesStart) {
        let Some(reference) = attribute(tag, "r") else { return };
        self.last_row = 0;
        self.last_column = 0;
        for byte in reference.bytes() {
            if byte.is_ascii_digit() {
                self.last_row = append_digit(self.last_row, 10, byte - b'0');
            } else if byte.is_ascii_alphabetic() {
                // Columns are in bijective base 26: A is 1, Z is 26, and AA is 27.
                self.last_column = append_digit(self.last_column, 26, byte.to_ascii_uppercase() - b'A' + 1);
            }
        }
    }
}

fn append_digit(number: u64, base: u64, digit: u8) -> u64 {
    number.saturating_mul(base).saturating_add(digit.into())
}

/// The name of each attribute without its namespace, and the value as it is written.
fn attributes<'a>(tag: &'a BytesStart) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
    let mut all = tag.attributes();
    all.with_checks(false);
    all.flatten().map(|attribute| (attribute.key.local_name().into_inner(), attribute.value))
}

fn attribute<'a>(tag: &'a BytesStart, wanted: &str) -> Option<Cow<'a, str>> {
    let (_, value) = attributes(tag).find(|(name, _)| *name == wanted)?;
    Some(value)
}

/// The value of an attribute that counts something. It is 1 if the attribute is absent or is no number.
fn count_attribute(tag: &BytesStart, name: &str) -> u64 {
    attribute(tag, name).and_then(|value| value.parse().ok()).unwrap_or(1)
}
