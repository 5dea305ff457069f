//! A column of text, and its reading as ids.

use std::sync::Mutex;

use super::TextError;
use crate::base::both::both;
use crate::base::memory::{large_room, large_zeroed};
use crate::base::watch::{Stop, Watch};

/// Strings side by side, in two parts, which two threads can fill.
#[derive(Clone, Debug, Default)]
pub struct Cells([Part; 2]);

#[derive(Clone, Debug, Default)]
struct Part {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    /// For cells that come from a text of this many bytes.
    pub(super) fn with_room(bytes: usize) -> Self {
        let text = String::from_utf8(large_room(bytes)).unwrap_or_default();
        Self([Part { text, ends: large_room(bytes / 2) }, Part::default()])
    }

    #[inline]
    pub fn push(&mut self, cell: &str) -> Result<(), TextError> {
        let part = &mut self.0[usize::from(!self.0[1].ends.is_empty())];
        part.text.push_str(cell);
        let too_long = |_| TextError { line: 0, cause: "a column has over 4 GiB of text; save it as Parquet".into() };
        part.ends.push(u32::try_from(part.text.len()).map_err(too_long)?);
        Ok(())
    }

    /// Neither may have been joined before.
    pub(super) fn join(self, later: Self) -> Self {
        let (Self([first, _]), Self([second, _])) = (self, later);
        Self([first, second])
    }

    pub fn len(&self) -> usize {
        self.0[0].ends.len() + self.0[1].ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        let (part, row) = row.checked_sub(self.0[0].ends.len()).map_or((&self.0[0], row), |row| (&self.0[1], row));
        let start = row.checked_sub(1).map_or(0, |before| part.ends[before]);
        &part.text[start as usize..part.ends[row] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    pub fn first_empty(&self) -> Option<usize> {
        let lengths = self.0.iter().flat_map(|part| part.ends.iter().zip([0].iter().chain(&part.ends)));
        lengths.map(|(end, start)| end - start).position(|length| length == 0)
    }

    pub(super) fn contains(&self, mark: char) -> bool {
        self.0.iter().any(|part| part.text.contains(mark))
    }

    /// Converts all cells, on two threads. Fails with the first row that cannot be.
    pub(super) fn convert<T: bytemuck::Zeroable + Send, E: Send>(
        &self,
        convert: impl Fn(&str) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, (usize, E)> {
        let (mut values, middle) = (large_zeroed(self.len()), self.len() / 2);
        let halves = <[_; 2]>::from(values.split_at_mut(middle)).map(Mutex::new);
        let faults = both(self.len(), &mut Watch::new(None, &mut || false), |half, _| {
            let mut slots = halves[half].lock().map_err(|_| Stop::Interrupted)?;
            let mut rows = slots.iter_mut().zip(half * middle..);
            Ok::<_, Stop>(rows.find_map(|(slot, row)| {
                convert(self.get(row)).map(|value| *slot = value).err().map(|fault| (row, fault))
            }))
        });
        faults.expect("nothing interrupts it").into_iter().flatten().next().map_or(Ok(values), Err)
    }

    /// All cells as integers, or the first row that is none. Only the plain way of writing one counts, so that `007`
    /// stays text. If `loose`, so do `5.0` and `1e+05`, as pandas and R write them.
    pub fn integers(&self, loose: bool) -> Result<Vec<i64>, usize> {
        let integer = |cell: &str| plain_integer(cell).or_else(|| loose_integer(cell).filter(|_| loose));
        self.convert(|cell| integer(cell).ok_or(())).map_err(|(row, ())| row)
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
