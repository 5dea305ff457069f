//! The parts of `.xlsx` and `.ods` files.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::Tally;

/// A cell that has started and not ended.
#[derive(Default)]
struct OpenCell {
    start: u64,
    has_value: bool,
    is_shared: bool,
    /// Blanks that OpenDocument gives by their number.
    blanks: u64,
}

/// The last row and column that the current cell covers, from 1, and how many it covers.
#[derive(Default)]
struct Place {
    row: u64,
    column: u64,
    rows: u64,
    columns: u64,
}

pub(super) fn measure(tally: &mut Tally, part: &[u8]) {
    // The markup is ASCII, so without its zeros UTF-16 reads alike.
    let bytes: Vec<u8> = part.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&bytes);
    let mut reader = Reader::from_str(&text);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names, config.allow_unmatched_ends) = (true, false, true);
    config.allow_dangling_amp = true;

    let (mut place, mut cell, mut string_start) = (Place::default(), OpenCell::default(), 0);
    while let Ok(event) = reader.read_event() {
        let position = reader.buffer_position();
        match event {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "sheetData" | "table" => {
                    tally.start_sheet();
                    place = Place::default();
                }
                "row" | "table-row" => place.enter_row(&tag),
                "c" | "table-cell" | "covered-table-cell" => {
                    place.enter_cell(&tag);
                    note_merge(tally, &tag, &place);
                    let has_value = attributes(&tag).any(|(name, _)| name.contains("value") || name == "formula");
                    let is_shared = attributes(&tag).any(|(name, value)| name == "t" && value == "s");
                    cell = OpenCell { start: position, has_value, is_shared, blanks: 0 };
                }
                "si" => string_start = position,
                "s" => cell.blanks = cell.blanks.saturating_add(count(&tag, "c")),
                _ => cell.has_value = true,
            },
            Event::Text(index) if cell.is_shared => tally.shared_uses.extend(index.trim().parse::<u64>()),
            Event::End(tag) => match tag.local_name().as_ref() {
                "c" | "table-cell" | "covered-table-cell" => {
                    if std::mem::take(&mut cell.has_value) {
                        tally.add_cell(place.row, place.column);
                        let bytes = cell.blanks.saturating_add(position - cell.start);
                        let copies = place.rows.saturating_mul(place.columns);
                        // Text that stands once is bounded by the size of the archive.
                        let more = bytes.saturating_mul(copies.saturating_sub(1)).saturating_add(cell.blanks);
                        tally.own_text = tally.own_text.saturating_add(more);
                    }
                    cell.is_shared = false;
                }
                "si" => tally.shared_lengths.push(position - string_start),
                _ => {}
            },
            Event::Eof => break,
            _ => {}
        }
    }
}

impl Place {
    fn enter_row(&mut self, tag: &BytesStart) {
        self.rows = count(tag, "number-rows-repeated");
        self.row = self.row.saturating_add(self.rows);
        self.column = 0;
        self.go_to(tag);
    }

    fn enter_cell(&mut self, tag: &BytesStart) {
        self.columns = count(tag, "number-columns-repeated");
        self.column = self.column.saturating_add(self.columns);
        self.go_to(tag);
    }

    /// Follows a reference such as `7` or `C7`, if the tag has one.
    fn go_to(&mut self, tag: &BytesStart) {
        let number = |text: &str, base: u64, digit: fn(u8) -> Option<u8>| {
            let digits = text.bytes().filter_map(digit);
            digits.fold(0u64, |total, digit| total.saturating_mul(base).saturating_add(digit.into()))
        };
        if let Some((_, reference)) = attributes(tag).find(|(name, _)| *name == "r") {
            self.row = number(&reference, 10, |byte| byte.is_ascii_digit().then(|| byte - b'0'));
            self.column = number(&reference, 26, |byte| byte.is_ascii_alphabetic().then_some(byte & 31));
        }
    }
}

fn note_merge(tally: &mut Tally, tag: &BytesStart, place: &Place) {
    let (height, width) = (count(tag, "number-rows-spanned"), count(tag, "number-columns-spanned"));
    if height > 1 || width > 1 {
        let sheet = tally.extents.len().saturating_sub(1) as u64;
        tally.merged.push([sheet, place.row.saturating_sub(1), place.column.saturating_sub(1), height, width]);
    }
}

/// The names without their prefixes, and the values as they are written.
fn attributes<'a>(tag: &'a BytesStart) -> impl Iterator<Item = (&'a str, std::borrow::Cow<'a, str>)> {
    let mut all = tag.attributes();
    all.with_checks(false);
    all.flatten().map(|attribute| (attribute.key.local_name().into_inner(), attribute.value))
}

/// An attribute that is 1 unless it is given.
fn count(tag: &BytesStart, wanted: &str) -> u64 {
    attributes(tag).find(|(name, _)| *name == wanted).and_then(|(_, value)| value.parse().ok()).unwrap_or(1)
}
