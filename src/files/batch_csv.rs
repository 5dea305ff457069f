//! A table as CSV rows, and the count of what a file of a batch's rows holds.
//!
//! The writer knows nothing of paths. The Python package defines the columns, for every kind of output.

use std::io::{Read, Write};

/// Up to this size, a float holds every whole number exactly.
const LARGEST_EXACT_INTEGER: f64 = (1u64 << 53) as f64;
/// The file is read in pieces of this many bytes, so that few calls go to the system.
const READ_BUFFER_BYTES: usize = 1 << 20;

/// One column. Its arrays must agree with each other, or writing it panics.
pub struct CsvColumn<'a> {
    pub items: CsvItems<'a>,
    /// Which item each row shows. A negative place leaves the cell empty.
    pub places: &'a [i64],
}

/// What the cells of a column can show.
pub enum CsvItems<'a> {
    Numbers(&'a [f64]),
    Ids(SpelledIds<'a>),
    /// List `i` has the ids from `offsets[i]` up to the next offset, and is written as JSON.
    Lists {
        ids: SpelledIds<'a>,
        offsets: &'a [i64],
    },
}

pub struct SpelledIds<'a> {
    pub ids: &'a [i64],
    /// If present, id `i` is written as `texts[i]`. Otherwise it is written in digits.
    pub texts: Option<&'a [Vec<u8>]>,
}

/// Writes every row of the columns, without a header.
pub fn write_rows(columns: &[CsvColumn], out: impl Write) -> csv::Result<()> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out);
    let mut record = csv::ByteRecord::new();
    let mut cell = Vec::new();
    let num_rows = columns.first().map_or(0, |column| column.places.len());
    for row in 0..num_rows {
        record.clear();
        for column in columns {
            cell.clear();
            if let Ok(place) = usize::try_from(column.places[row]) {
                column.items.write(place, &mut cell);
            }
            record.push_field(&cell);
        }
        writer.write_byte_record(&record)?;
    }
    Ok(writer.flush()?)
}

impl CsvItems<'_> {
    fn write(&self, place: usize, cell: &mut Vec<u8>) {
        match self {
            Self::Numbers(numbers) => write_number(numbers[place], cell),
            Self::Ids(ids) => write_id(ids.ids[place], ids.texts, cell),
            Self::Lists { ids, offsets } => {
                let list = &ids.ids[offsets[place] as usize..offsets[place + 1] as usize];
                write_list(list, ids.texts, cell);
            }
        }
    }
}

#[inline]
fn write_id(id: i64, texts: Option<&[Vec<u8>]>, cell: &mut Vec<u8>) {
    match texts {
        Some(texts) => cell.extend_from_slice(&texts[id as usize]),
        None => cell.extend_from_slice(itoa::Buffer::new().format(id).as_bytes()),
    }
}

fn write_list(ids: &[i64], texts: Option<&[Vec<u8>]>, cell: &mut Vec<u8>) {
    cell.push(b'[');
    for &id in ids {
        write_id(id, texts, cell);
        cell.push(b',');
    }
    if !ids.is_empty() {
        // No comma follows the last id.
        cell.pop();
    }
    cell.push(b']');
}

/// Writes a number as Python prints it, but a whole one without its ".0".
///
/// The Ryū algorithm finds the same shortest digits as Python does. Only its use of exponents differs.
fn write_number(number: f64, cell: &mut Vec<u8>) {
    if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT_INTEGER {
        return write_id(number as i64, None, cell);
    }
    if number < 0.0 {
        cell.push(b'-');
    }
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(number.abs());
    if let Some((mantissa, exponent)) = text.split_once('e') {
        // Python gives an exponent a sign, and at least two digits.
        let sign = if exponent.starts_with('-') { '-' } else { '+' };
        let digits = exponent.trim_start_matches('-');
        cell.extend(format!("{mantissa}e{sign}{digits:0>2}").bytes());
    } else if let Some(digits) = text.strip_prefix("0.0000") {
        // Python uses an exponent below 0.0001, and Ryū only below 0.00001.
        let (first_digit, other_digits) = digits.split_at(1);
        let point = if other_digits.is_empty() { "" } else { "." };
        cell.extend(format!("{first_digit}{point}{other_digits}e-05").bytes());
    } else {
        cell.extend(text.bytes());
    }
}

/// The pairs that have one status, and their paths.
pub struct StatusCount {
    pub status: String,
    pub pairs: usize,
    pub paths: usize,
}

/// Counts each status in a file of a batch's rows. It ends early if `interrupted`.
pub fn count_statuses(file: impl Read, interrupted: &mut dyn FnMut() -> bool) -> csv::Result<Vec<StatusCount>> {
    let mut reader = csv::ReaderBuilder::new().buffer_capacity(READ_BUFFER_BYTES).from_reader(file);
    let header = reader.byte_headers()?;
    let rank_column = header.iter().position(|name| name == b"rank");
    let status_column = header.iter().position(|name| name == b"status");

    let mut counts = Vec::new();
    let mut record = csv::ByteRecord::new();
    while reader.read_byte_record(&mut record)? && !interrupted() {
        let cell_in = |column: Option<usize>| column.and_then(|column| record.get(column)).unwrap_or_default();
        let rank = cell_in(rank_column);
        let count = count_of(cell_in(status_column), &mut counts);
        // A pair's first row has rank 1, or no rank if the pair has no path.
        if rank.is_empty() || rank == b"1" {
            count.pairs += 1;
        }
        if !rank.is_empty() {
            count.paths += 1;
        }
    }
    Ok(counts)
}

/// The entry for this status, which is added if it is the first of its kind.
fn count_of<'a>(status: &[u8], counts: &'a mut Vec<StatusCount>) -> &'a mut StatusCount {
    let place = match counts.iter().position(|count| count.status.as_bytes() == status) {
        Some(place) => place,
        None => {
            counts.push(StatusCount { status: String::from_utf8_lossy(status).into_owned(), pairs: 0, paths: 0 });
            counts.len() - 1
        }
    };
    &mut counts[place]
}
