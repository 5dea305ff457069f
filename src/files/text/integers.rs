//! Reads a column of text as integer ids.
//!
//! The rules are strict, because two ids that differ in the file must stay different: `007` and `7` are two nodes. A
//! column with such a cell is refused here, and the caller keeps it as text.

use std::ops::RangeInclusive;

use super::Cells;

/// The ways of writing an integer that count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IntegerStyle {
    /// Only the way in which an integer prints: `5` or `-5`, but neither `05` nor `+5`.
    Plain,
    /// Also `5.0`, as pandas writes a column with gaps, and `1e+05`, as R writes a round number.
    Loose,
}

impl Cells {
    /// All cells as integers. The error is the first row that holds something else.
    pub fn integers(&self, style: IntegerStyle) -> Result<Vec<i64>, usize> {
        let parse = |cell: &str| match plain_integer(cell) {
            None if style == IntegerStyle::Loose => loose_integer(cell),
            plain => plain,
        };
        self.convert(|cell| parse(cell).ok_or(())).map_err(|bad_cell| bad_cell.row)
    }
}

#[inline]
fn plain_integer(cell: &str) -> Option<i64> {
    match cell.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => cell.parse().ok(),
        _ => None,
    }
}

/// Reads an integer that was written as a float, such as `5.0` or `1e+05`.
fn loose_integer(cell: &str) -> Option<i64> {
    if let Some((mantissa, exponent)) = cell.split_once("e+") {
        if !is_round_number(mantissa, exponent) {
            return None;
        }
        return cell.parse::<f64>().ok().map(|value| value as i64);
    }
    let (whole, fraction) = cell.split_once('.')?;
    let is_zero = !fraction.is_empty() && fraction.bytes().all(|digit| digit == b'0');
    if is_zero { plain_integer(whole) } else { None }
}

/// Whether a number in scientific notation looks like a round id that R has shortened, such as `1e+05` or `1.2e+07`.
fn is_round_number(mantissa: &str, exponent: &str) -> bool {
    /// A longer mantissa, as in `1.23457e+11`, is more likely what is left of an id that has lost its last digits.
    const MAX_DECIMALS: usize = 3;
    /// R writes smaller integers in full, and an `f64` does not hold all larger ones.
    const EXPONENTS: RangeInclusive<&str> = "05"..="15";

    let is_short = match mantissa.as_bytes() {
        [b'1'..=b'9'] => true,
        [b'1'..=b'9', b'.', decimals @ ..] => (1..=MAX_DECIMALS).contains(&decimals.len()),
        _ => false,
    };
    is_short && exponent.len() == 2 && EXPONENTS.contains(&exponent)
}
