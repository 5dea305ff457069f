//! A column of text as numbers, with either decimal mark and with marks between thousands.

use std::borrow::Cow;

use super::Cells;

const MAX_EXACT: u64 = 1 << 53;
const SPACES: [char; 6] = ['\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}'];
/// What programs write for a missing value, in any letter case.
pub const MISSING_WORDS: [&str; 6] = ["na", "n/a", "nan", "null", "none", "<na>"];
const INFINITE: [&str; 5] = ["inf", "+inf", "infinity", "+infinity", "∞"];

#[derive(Clone, Copy, Debug, Default)]
pub struct NumberStyle {
    /// `.` or `,`, if it is known.
    pub decimal: Option<char>,
    /// As it is between semicolons.
    pub comma_is_usual: bool,
    /// What stands in for an empty cell.
    pub missing: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Empty,
    /// Its mark could be for decimals or for thousands, and no other cell says which.
    Ambiguous,
    NoNumber,
    /// It would be a number if the decimal mark were not this one.
    OtherMark(char),
    /// An integer that a float does not hold exactly.
    Inexact,
    TooLarge,
}

impl Cells {
    /// All cells as numbers, with the decimal mark that they were read by; or the first row at fault.
    pub fn numbers(&self, style: NumberStyle) -> Result<(Vec<f64>, char), (usize, Fault)> {
        let decimal = match style.decimal {
            None if style.comma_is_usual || self.contains(',') => self.decimal_mark(style.comma_is_usual)?,
            mark => mark.unwrap_or('.'),
        };
        Ok((self.convert(|cell| number(cell, decimal, style.missing))?, decimal))
    }

    /// Whether each cell is a number with one mark or the other.
    pub fn are_numbers(&self) -> impl Iterator<Item = bool> {
        self.iter().map(tidy).map(|text| is_among(&text, &INFINITE) || fits(&text, '.') || fits(&text, ','))
    }

    /// The mark shown by the first cell that can be read only one way.
    fn decimal_mark(&self, comma_is_usual: bool) -> Result<char, (usize, Fault)> {
        let mut doubtful = None;
        for (row, cell) in self.iter().enumerate().filter(|(_, cell)| cell.contains(['.', ','])) {
            if is_doubtful(cell.trim()) {
                doubtful = doubtful.filter(|_| !cell.contains('.')).or(Some(row));
            } else if let Some(mark) = ['.', ','].into_iter().find(|&mark| fits(&tidy(cell), mark)) {
                return Ok(mark);
            }
        }
        match doubtful {
            None => Ok('.'),
            Some(row) if comma_is_usual && self.get(row).contains(',') => Ok(','),
            Some(row) => Err((row, Fault::Ambiguous)),
        }
    }
}

#[inline]
fn number(cell: &str, decimal: char, missing: Option<f64>) -> Result<f64, Fault> {
    if decimal == '.'
        && let Ok(value) = cell.parse::<f64>()
        && value.abs() < MAX_EXACT as f64
    {
        return Ok(value);
    }
    let text = tidy(cell);
    if text.is_empty() || missing.is_some() && is_among(&text, &MISSING_WORDS) {
        return missing.ok_or(Fault::Empty);
    }
    if !fits(&text, decimal) {
        let fault = if fits(&text, other(decimal)) { Fault::OtherMark(decimal) } else { Fault::NoNumber };
        return is_among(&text, &INFINITE).then_some(f64::INFINITY).ok_or(fault);
    }
    let plain: String = text.chars().filter(|&c| c != other(decimal)).map(|c| if c == ',' { '.' } else { c }).collect();
    if are_digits(unsigned(&plain)) && !unsigned(&plain).parse::<u64>().is_ok_and(|size| size <= MAX_EXACT) {
        return Err(Fault::Inexact);
    }
    plain.parse::<f64>().ok().filter(|value| value.is_finite()).ok_or(Fault::TooLarge)
}

/// Without outer blanks, typographic minus signs, and spaces or apostrophes between thousands.
fn tidy(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim();
    let text = if cell.contains('−') { Cow::Owned(cell.replace('−', "-")) } else { Cow::Borrowed(cell) };
    let (whole, fraction) = unsigned(&text).split_once(['.', ',']).unwrap_or((unsigned(&text), ""));
    let is_spaced = is_grouped(whole, &SPACES) && (fraction.is_empty() || are_digits(fraction));
    if is_spaced { Cow::Owned(text.replace(SPACES, "")) } else { text }
}

/// Whether it is a finite number with this decimal mark.
fn fits(text: &str, decimal: char) -> bool {
    let (digits, exponent) = unsigned(text).split_once(['e', 'E']).unwrap_or((unsigned(text), "0"));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let has_whole = are_digits(whole) || is_grouped(whole, &[other(decimal)]);
    are_digits(unsigned(exponent))
        && if fraction.is_empty() { has_whole } else { are_digits(fraction) && (has_whole || whole.is_empty()) }
}

/// Whether it could be a thousand and more, or one and a bit.
fn is_doubtful(cell: &str) -> bool {
    let digits = cell.strip_prefix('−').unwrap_or(unsigned(cell));
    digits.len() <= 7 && is_grouped(digits, &['.', ','])
}

/// Whether it is digits with at least one of `marks`, and those between thousands.
fn is_grouped(text: &str, marks: &[char]) -> bool {
    text.split_once(marks).is_some_and(|(first, rest)| {
        let leads = are_digits(first) && first.len() <= 3 && !first.starts_with('0');
        leads && rest.split(marks).all(|group| group.len() == 3 && are_digits(group))
    })
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}
