//! Measures the two binary formats of Excel, `.xlsb` and `.xls`.
//!
//! Both are a stream of records, each with a type, a length and that many bytes of data. The numbers of the types and
//! the layout of the data come from Microsoft's specifications [MS-XLSB] and [MS-XLS].

use std::io::{Cursor, Read};

use super::WorkbookTally;

/// The types of record in an `.xlsb` file.
mod xlsb {
    pub const ROW: u64 = 0;
    /// The types from here to `SHARED_STRING_CELL_SHORT` are cells. Each starts with its column and its style.
    pub const BLANK_CELL: u64 = 1;
    pub const SHARED_STRING_CELL: u64 = 7;
    /// From here on, a cell is in the short form: it leaves out its column, and stands next to the cell before it.
    pub const BLANK_CELL_SHORT: u64 = 12;
    pub const SHARED_STRING_CELL_SHORT: u64 = 18;
    pub const SHARED_STRING: u64 = 19;
    pub const BEGIN_SHEET_DATA: u64 = 145;
    pub const END_SHEET_DATA: u64 = 146;
    pub const BEGIN_SHARED_STRINGS: u64 = 159;
}

/// The types of record in an `.xls` file.
mod xls {
    pub const BEGIN_SHEET: u64 = 0x0809;
    /// `MulRk`: several numbers side by side in one row.
    pub const RUN_OF_NUMBERS: u64 = 0x00bd;
    /// `Formula`, `RString`, `LabelSst`, `Number`, `Label`, `BoolErr` and `RK`: one cell with a value each.
    pub const CELLS: [u64; 7] = [0x0006, 0x00d6, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];
}

struct ExcelRecord<'a> {
    record_type: u64,
    data: &'a [u8],
}

/// The part of an `.xlsb` stream that a record stands in.
#[derive(Clone, Copy, PartialEq)]
enum XlsbSection {
    SheetData,
    SharedStrings,
    Other,
}

/// Counts the cells and the shared strings in one member of an `.xlsb` archive.
pub(super) fn measure_xlsb(tally: &mut WorkbookTally, member: &[u8]) {
    let mut rest = member;
    let mut section = XlsbSection::Other;
    // These count from 1, and the file counts from 0.
    let mut row = 0;
    let mut column = 0;
    while let Some(ExcelRecord { record_type, data }) = take_xlsb_record(&mut rest) {
        match record_type {
            xlsb::BEGIN_SHEET_DATA => {
                section = XlsbSection::SheetData;
                tally.start_sheet();
            }
            xlsb::END_SHEET_DATA => section = XlsbSection::Other,
            xlsb::BEGIN_SHARED_STRINGS => section = XlsbSection::SharedStrings,
            xlsb::SHARED_STRING if section == XlsbSection::SharedStrings => {
                tally.shared_string_bytes.push(data.len() as u64);
            }
            xlsb::ROW => {
                row = u32_at(data, 0) + 1;
                column = 0;
            }
            xlsb::BLANK_CELL..=xlsb::SHARED_STRING_CELL_SHORT if section == XlsbSection::SheetData => {
                let is_short = record_type >= xlsb::BLANK_CELL_SHORT;
                column = if is_short { column + 1 } else { u32_at(data, 0) + 1 };
                if !matches!(record_type, xlsb::BLANK_CELL | xlsb::BLANK_CELL_SHORT) {
                    tally.add_cell(row, column);
                }
                if matches!(record_type, xlsb::SHARED_STRING_CELL | xlsb::SHARED_STRING_CELL_SHORT) {
                    // The string's index follows the column and the style, which take four bytes each.
                    let index_offset = if is_short { 4 } else { 8 };
                    tally.shared_string_uses.push(u32_at(data, index_offset));
                }
            }
            _ => {}
        }
    }
}

fn take_xlsb_record<'a>(rest: &mut &'a [u8]) -> Option<ExcelRecord<'a>> {
    const MAX_TYPE_BYTES: u32 = 2;
    const MAX_LENGTH_BYTES: u32 = 4;

    let record_type = take_varint(rest, MAX_TYPE_BYTES)?;
    let length = take_varint(rest, MAX_LENGTH_BYTES)?;
    let data = rest.split_off(..length as usize)?;
    Some(ExcelRecord { record_type, data })
}

/// Takes an integer in LEB128: each byte holds seven bits of it, lowest first, and its top bit says that more follow.
fn take_varint(rest: &mut &[u8], max_bytes: u32) -> Option<u64> {
    let mut value = 0;
    for index in 0..max_bytes {
        let byte = *rest.split_off_first()?;
        value |= u64::from(byte & 0x7f) << (7 * index);
        let more_follow = byte & 0x80 != 0;
        if !more_follow {
            break;
        }
    }
    Some(value)
}

/// Counts the cells of an `.xls` file.
pub(super) fn measure_xls(tally: &mut WorkbookTally, file: &[u8]) {
    /// In a run, each number takes this many bytes. The row and the first and last column take as many together.
    const BYTES_PER_NUMBER: u64 = 6;

    let stream = workbook_stream(file).unwrap_or_default();
    let mut rest = stream.as_slice();
    while let Some(ExcelRecord { record_type, data }) = take_xls_record(&mut rest) {
        // Every record of cells starts with its row and its column, counted from 0.
        let row = u16_at(data, 0) + 1;
        let column = u16_at(data, 2) + 1;
        if record_type == xls::BEGIN_SHEET {
            tally.start_sheet();
        } else if record_type == xls::RUN_OF_NUMBERS {
            let count = (data.len() as u64 / BYTES_PER_NUMBER).saturating_sub(1);
            for offset in 0..count {
                tally.add_cell(row, column + offset);
            }
        } else if xls::CELLS.contains(&record_type) {
            tally.add_cell(row, column);
        }
    }
}

fn take_xls_record<'a>(rest: &mut &'a [u8]) -> Option<ExcelRecord<'a>> {
    let header = rest.split_off(..4)?;
    let record_type = u16_at(header, 0);
    let length = u16_at(header, 2);
    let data = rest.split_off(..length as usize)?;
    Some(ExcelRecord { record_type, data })
}

/// An `.xls` file is a compound file, which is a small file system. This reads the stream in it that has the records.
fn workbook_stream(file: &[u8]) -> Option<Vec<u8>> {
    let mut compound_file = cfb::CompoundFile::open(Cursor::new(file)).ok()?;
    let name = ["Workbook", "Book"].into_iter().find(|name| compound_file.is_stream(name))?;
    // A sound stream is no longer than the file that holds it.
    let mut reader = compound_file.open_stream(name).ok()?.take(file.len() as u64);
    let mut stream = Vec::new();
    // An error is ignored, because the records before the damage still count.
    _ = reader.read_to_end(&mut stream);
    Some(stream)
}

/// The little-endian integer of two bytes at this offset, or 0 if the data are too short.
fn u16_at(data: &[u8], offset: usize) -> u64 {
    let bytes = data.get(offset..).and_then(<[u8]>::first_chunk);
    bytes.map_or(0, |&bytes| u16::from_le_bytes(bytes).into())
}

/// The little-endian integer of four bytes at this offset, or 0 if the data are too short.
fn u32_at(data: &[u8], offset: usize) -> u64 {
    let bytes = data.get(offset..).and_then(<[u8]>::first_chunk);
    bytes.map_or(0, |&bytes| u32::from_le_bytes(bytes).into())
}
