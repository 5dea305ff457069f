//! The records of `.xlsb` and `.xls` files, by their numbers in [MS-XLSB] and [MS-XLS].

use std::io::{Cursor, Read};

use super::Tally;

pub(super) fn measure_xlsb(tally: &mut Tally, mut rest: &[u8]) {
    const ROW: u64 = 0;
    const SHARED_CELL: u64 = 7;
    const SHORT_SHARED_CELL: u64 = 18;
    const SHARED_STRING: u64 = 19;
    const BEGIN_SHEET_DATA: u64 = 145;
    const END_SHEET_DATA: u64 = 146;
    const BEGIN_SHARED_STRINGS: u64 = 159;

    let (mut section, mut row, mut column) = (None, 0, 0);
    while let Some((kind, data)) = next_xlsb_record(&mut rest) {
        let in_sheet = section == Some(BEGIN_SHEET_DATA);
        match kind {
            BEGIN_SHEET_DATA => {
                section = Some(kind);
                tally.start_sheet();
            }
            BEGIN_SHARED_STRINGS | END_SHEET_DATA => section = Some(kind),
            SHARED_STRING if section == Some(BEGIN_SHARED_STRINGS) => tally.shared_lengths.push(data.len() as u64),
            ROW => (row, column) = (integer(data, 0, 4) + 1, 0),
            1..=18 if in_sheet => {
                // From 12 on, a cell follows the one before and does not name its column.
                column = if kind < 12 { integer(data, 0, 4) + 1 } else { column + 1 };
                let is_blank = kind == 1 || kind == 12;
                if !is_blank {
                    tally.add_cell(row, column);
                }
                if kind == SHARED_CELL || kind == SHORT_SHARED_CELL {
                    tally.shared_uses.push(integer(data, if kind < 12 { 8 } else { 4 }, 4));
                }
            }
            _ => {}
        }
    }
}

/// Its kind and its length come first, in groups of seven bits.
fn next_xlsb_record<'a>(rest: &mut &'a [u8]) -> Option<(u64, &'a [u8])> {
    let mut read = |most_bytes: u64| {
        let mut value = 0;
        for place in 0..most_bytes {
            let byte = *rest.split_off_first()?;
            value |= u64::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                break;
            }
        }
        Some(value)
    };
    let (kind, length) = (read(2)?, read(4)?);
    Some((kind, rest.split_off(..length as usize)?))
}

pub(super) fn measure_xls(tally: &mut Tally, file: &[u8]) {
    const BEGIN_SHEET: u64 = 0x0809;
    const RUN_OF_NUMBERS: u64 = 0x00bd;
    /// Each starts with its row and its column.
    const CELLS: [u64; 7] = [0x0006, 0x00d6, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];

    let stream = workbook_stream(file).unwrap_or_default();
    let mut rest = stream.as_slice();
    while let Some(head) = rest.split_off(..4)
        && let Some(data) = rest.split_off(..integer(head, 2, 2) as usize)
    {
        let (kind, row, column) = (integer(head, 0, 2), integer(data, 0, 2) + 1, integer(data, 2, 2) + 1);
        if kind == BEGIN_SHEET {
            tally.start_sheet();
        } else if kind == RUN_OF_NUMBERS {
            (0..(data.len() as u64 / 6).saturating_sub(1)).for_each(|step| tally.add_cell(row, column + step));
        } else if CELLS.contains(&kind) {
            tally.add_cell(row, column);
        }
    }
}

fn workbook_stream(file: &[u8]) -> Option<Vec<u8>> {
    let (mut archive, mut stream) = (cfb::CompoundFile::open(Cursor::new(file)).ok()?, Vec::new());
    let name = ["Workbook", "Book"].into_iter().find(|name| archive.is_stream(name))?;
    // What comes before any damage still counts.
    archive.open_stream(name).ok()?.take(file.len() as u64).read_to_end(&mut stream).ok();
    Some(stream)
}

/// Little-endian, and 0 past the end.
fn integer(data: &[u8], start: usize, bytes: usize) -> u64 {
    let digits = data.get(start..start + bytes).unwrap_or_default();
    digits.iter().rev().fold(0, |total, &byte| total << 8 | u64::from(byte))
}
