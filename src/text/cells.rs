//! A column of text, and its reading as ids.

use rustc_hash::FxHashMap;

use super::TextError;
use crate::watch::Watch;

/// Strings side by side.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    #[inline]
    pub fn push(&mut self, cell: &str) -> Result<(), TextError> {
        self.text.push_str(cell);
        let too_long = |_| TextError { line: 0, cause: "a column has over 4 GiB of text; save it as Parquet".into() };
        self.ends.push(u32::try_from(self.text.len()).map_err(too_long)?);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[row] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    pub(super) fn contains(&self, mark: char) -> bool {
        self.text.contains(mark)
    }

    /// All cells as integers, or the first row that is none. Only the plain way of writing one counts, so that `007`
    /// stays text. If `loose`, so do `5.0` and `1e+05`, as pandas and R write them.
    pub fn integers(&self, loose: bool) -> Result<Vec<i64>, usize> {
        let mut values = Vec::with_capacity(self.len());
        for cell in self.iter() {
            values.push(plain_integer(cell).or_else(|| loose_integer(cell).filter(|_| loose)).ok_or(values.len())?);
        }
        Ok(values)
    }
}

#[inline]
fn plain_integer(cell: &str) -> Option<i64> {
    match cell.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => cell.parse().ok(),
        _ => None,
    }
}

fn loose_integer(cell: &str) -> Option<i64> {
    if let Some((digits, exponent)) = cell.split_once("e+") {
        let is_short = match digits.as_bytes() {
            [b'1'..=b'9'] => true,
            [b'1'..=b'9', b'.', rest @ ..] => (1..=3).contains(&rest.len()),
            _ => false,
        };
        let is_round = is_short && exponent.len() == 2 && ("05"..="15").contains(&exponent);
        return cell.parse::<f64>().ok().filter(|_| is_round).map(|value| value as i64);
    }
    let (whole, zeros) = cell.split_once('.')?;
    plain_integer(whole).filter(|_| !zeros.is_empty() && zeros.bytes().all(|digit| digit == b'0'))
}

/// Each column as numbers, and the cell that each number stands for.
type Coded<'a> = (Vec<Vec<i64>>, Vec<&'a str>);

/// Numbers the distinct cells of equally long columns as they appear, row by row.
pub fn code<'a>(columns: &[&'a Cells], interrupted: &mut dyn FnMut() -> bool) -> Result<Coded<'a>, TextError> {
    let rows = columns.iter().map(|column| column.len()).min().unwrap_or(0);
    let mut codes: Vec<Vec<i64>> = columns.iter().map(|_| Vec::with_capacity(rows)).collect();
    // A short cell is its own key, which spares the cache miss of comparing text.
    let (mut short, mut long) = (FxHashMap::<[u64; 2], u32>::default(), FxHashMap::<&str, u32>::default());
    let mut distinct = Vec::new();
    Watch::new(None, interrupted).in_blocks(rows, |block| {
        for row in block {
            for (column, codes) in columns.iter().zip(&mut codes) {
                let (cell, next) = (column.get(row), distinct.len() as u32);
                let number = match packed(cell) {
                    Some(key) => *short.entry(key).or_insert(next),
                    None => *long.entry(cell).or_insert(next),
                };
                distinct.extend((number == next).then_some(cell));
                codes.push(i64::from(number));
            }
        }
    })?;
    Ok((codes, distinct))
}

#[inline]
fn packed(cell: &str) -> Option<[u64; 2]> {
    let mut bytes = [cell.len() as u8; 16];
    bytes[..15].get_mut(..cell.len())?.copy_from_slice(cell.as_bytes());
    Some(bytemuck::cast(bytes))
}
