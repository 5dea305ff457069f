//! Batch output as CSV rows, and the count of what such a file holds.

use std::io::{Read, Write};

/// The text of ids that are not integers. Where a table is empty, an id is its own text.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    /// As a cell of its own.
    pub cells: &'a [Vec<u8>],
    /// As an item of a JSON list.
    pub items: &'a [Vec<u8>],
}

/// A batch's result in flat arrays, which must agree with each other.
pub struct Table<'a> {
    /// Each pair's row in the input.
    pub pairs: &'a [i64],
    /// The source of each row to be written and then the target of each, and which of those to leave empty.
    pub ends: (&'a [i64], &'a [bool]),
    pub statuses: Vec<&'a str>,
    pub pair_offsets: &'a [i64],
    pub costs: &'a [f64],
    pub offsets: &'a [i64],
    pub nodes: &'a [i64],
    pub edges: &'a [i64],
    pub shows_nodes: bool,
    pub shows_edges: bool,
    /// A lower bound per path and a proof per pair, if they are to be shown.
    pub bounds: Option<(&'a [f64], &'a [bool])>,
    pub names: Names<'a>,
    /// If zones are to be shown: the place among their names of each pair's source and then of each target, or -1.
    pub zones: Option<(&'a [i64], &'a [Vec<u8>])>,
    /// Further columns, each with a number per path.
    pub numbers: Vec<&'a [f64]>,
}

impl Table<'_> {
    /// A row per path, and one with empty cells for each pair without a path.
    pub fn write(&self, out: impl Write) -> csv::Result<()> {
        let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out);
        let (mut row, mut cell, mut written) = (csv::ByteRecord::new(), Vec::new(), 0);
        for (pair, range) in self.pair_offsets.windows(2).enumerate() {
            let (first, end) = (range[0] as usize, range[1] as usize);
            for path in (first..end).map(Some).chain((first == end).then_some(None)) {
                row.clear();
                let mut add = |write: &dyn Fn(&mut Vec<u8>)| {
                    cell.clear();
                    write(&mut cell);
                    row.push_field(&cell);
                };
                add(&|cell| write_id(cell, self.pairs[pair], &[]));
                for end in [written, written + self.ends.0.len() / 2] {
                    let id = Some(self.ends.0[end]).filter(|_| !self.ends.1[end]);
                    add(&|cell| id.into_iter().for_each(|id| write_id(cell, id, self.names.cells)));
                }
                written += 1;
                if let Some(path) = path {
                    let (start, stop) = (self.offsets[path] as usize, self.offsets[path + 1] as usize);
                    add(&|cell| write_id(cell, (path - first + 1) as i64, &[]));
                    add(&|cell| write_cost(cell, self.costs[path]));
                    if self.shows_nodes {
                        add(&|cell| write_list(cell, &self.nodes[start..stop], self.names.items));
                    }
                    if self.shows_edges {
                        add(&|cell| write_list(cell, &self.edges[start - path..stop - path - 1], &[]));
                    }
                } else {
                    (0..2 + usize::from(self.shows_nodes) + usize::from(self.shows_edges)).for_each(|_| add(&|_| {}));
                }
                add(&|cell| cell.extend(self.statuses[pair].as_bytes()));
                if let Some((bounds, proven)) = self.bounds {
                    add(&|cell| path.into_iter().for_each(|path| write_cost(cell, bounds[path])));
                    add(&|cell| cell.extend(if proven[pair] { "true" } else { "false" }.as_bytes()));
                }
                if let Some((places, names)) = self.zones {
                    for place in [places[pair], places[self.pairs.len() + pair]] {
                        add(&|cell| cell.extend(names.get(place as usize).into_iter().flatten()));
                    }
                }
                for numbers in &self.numbers {
                    add(&|cell| path.into_iter().for_each(|path| write_cost(cell, numbers[path])));
                }
                writer.write_byte_record(&row)?;
            }
        }
        Ok(writer.flush()?)
    }
}

#[inline]
fn write_id(cell: &mut Vec<u8>, id: i64, names: &[Vec<u8>]) {
    match names.get(id as usize) {
        Some(name) => cell.extend_from_slice(name),
        None => cell.extend_from_slice(itoa::Buffer::new().format(id).as_bytes()),
    }
}

fn write_list(cell: &mut Vec<u8>, ids: &[i64], names: &[Vec<u8>]) {
    cell.push(b'[');
    for &id in ids {
        write_id(cell, id, names);
        cell.push(b',');
    }
    cell.truncate(cell.len() - ids.len().min(1));
    cell.push(b']');
}

/// As Python prints it, and a whole cost without its ".0".
fn write_cost(cell: &mut Vec<u8>, cost: f64) {
    if cost.fract() == 0.0 && cost.abs() <= (1u64 << 53) as f64 {
        return write_id(cell, cost as i64, &[]);
    }
    cell.extend((cost < 0.0).then_some(b'-'));
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(cost.abs());
    if let Some((digits, exponent)) = text.split_once('e') {
        let (sign, exponent) = exponent.strip_prefix('-').map_or(('+', exponent), |exponent| ('-', exponent));
        cell.extend(format!("{digits}e{sign}{exponent:0>2}").bytes());
    } else if let Some(digits) = text.strip_prefix("0.0000") {
        cell.extend(format!("{}{}{}e-05", &digits[..1], if digits.len() > 1 { "." } else { "" }, &digits[1..]).bytes());
    } else {
        cell.extend(text.bytes());
    }
}

/// Each status in a file of such rows, with the pairs and the paths that have it. It ends early if `interrupted`.
pub fn count(file: impl Read, interrupted: &mut dyn FnMut() -> bool) -> csv::Result<Vec<(String, usize, usize)>> {
    let mut reader = csv::ReaderBuilder::new().buffer_capacity(1 << 20).from_reader(file);
    let header = reader.byte_headers()?;
    let columns = ["rank", "status"].map(|name| header.iter().position(|own| own == name.as_bytes()));
    let (mut row, mut tallies) = (csv::ByteRecord::new(), Vec::<(String, usize, usize)>::new());
    while reader.read_byte_record(&mut row)? && !interrupted() {
        let [rank, status] = columns.map(|column| column.and_then(|column| row.get(column)).unwrap_or_default());
        let place = tallies.iter().position(|(name, ..)| name.as_bytes() == status).unwrap_or_else(|| {
            tallies.push((String::from_utf8_lossy(status).into_owned(), 0, 0));
            tallies.len() - 1
        });
        tallies[place].1 += usize::from(matches!(rank, b"" | b"1"));
        tallies[place].2 += usize::from(!rank.is_empty());
    }
    Ok(tallies)
}
