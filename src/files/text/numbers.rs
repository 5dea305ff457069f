//! Reads a column of text as numbers, the way people write them: `1234.5`, `1,234.5`, `1.234,5` or `1 234,5`.
//!
//! A column has one decimal mark, a point or a comma. The other of the two may stand between thousands. If the caller
//! does not give the decimal mark, it is inferred from the cells.

use std::borrow::Cow;

use super::{BadCell, Cells, MAX_EXACT_INTEGER};

/// What programs write for a missing value, in any letter case.
pub const MISSING_WORDS: [&str; 6] = ["na", "n/a", "nan", "null", "none", "<na>"];
const INFINITY_WORDS: [&str; 5] = ["inf", "+inf", "infinity", "+infinity", "∞"];
const DECIMAL_MARKS: [char; 2] = ['.', ','];
/// Marks that can only stand between thousands: two apostrophes, and the plain, no-break, narrow and thin spaces.
const THOUSANDS_SPACERS: [char; 6] = ['\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}'];
const TYPOGRAPHIC_MINUS: char = '−';

/// What the caller knows about the numbers in a column.
#[derive(Clone, Copy, Debug, Default)]
pub struct NumberStyle {
    /// The decimal mark, `.` or `,`, if it is known.
    pub decimal_mark: Option<char>,
    /// Whether a decimal comma is to be expected, as it is in a file with semicolons between its cells.
    pub comma_is_usual: bool,
    /// The value of a cell that is empty or one of [`MISSING_WORDS`]. Without a value, such a cell is a fault.
    pub missing: Option<f64>,
}

#[derive(Debug)]
pub struct ParsedNumbers {
    pub values: Vec<f64>,
    /// The mark that the cells were read with.
    pub decimal_mark: char,
}

/// Why a cell is not read as a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NumberFault {
    Empty,
    /// The mark in a cell such as `1,234` could be for decimals or for thousands, and no other cell says which.
    Ambiguous,
    NotANumber,
    /// The cell is no number with the column's decimal mark, but it would be one with the other mark.
    WrongMark {
        column_mark: char,
    },
    /// The cell is an integer so large that a float may not hold it exactly.
    Inexact,
    /// The cell is beyond the largest float.
    TooLarge,
}

impl Cells {
    /// All cells as numbers.
    pub fn numbers(&self, style: NumberStyle) -> Result<ParsedNumbers, BadCell<NumberFault>> {
        let decimal_mark = match style.decimal_mark {
            Some(given) => given,
            None if style.comma_is_usual || self.contains(',') => self.infer_decimal_mark(style.comma_is_usual)?,
            None => '.',
        };
        let values = self.convert(|cell| parse_number(cell, decimal_mark, style.missing))?;
        Ok(ParsedNumbers { values, decimal_mark })
    }

    /// For each cell, whether it is a number with either decimal mark.
    pub fn are_numbers(&self) -> impl Iterator<Item = bool> {
        self.iter().map(|cell| {
            let text = tidy(cell);
            is_among(&text, &INFINITY_WORDS) || is_number_with(&text, '.') || is_number_with(&text, ',')
        })
    }

    /// Finds the decimal mark from the first cell that can be read in only one way, such as `1,5`.
    ///
    /// If all cells with a mark can be read in both ways, the column is ambiguous. The exception is a column whose
    /// marks are all commas, in a file where decimal commas are usual.
    fn infer_decimal_mark(&self, comma_is_usual: bool) -> Result<char, BadCell<NumberFault>> {
        // The last ambiguous cell with a point, or else the first with a comma.
        let mut ambiguous_row = None;
        for (row, cell) in self.iter().enumerate() {
            if !cell.contains(DECIMAL_MARKS) {
                continue;
            }
            if is_ambiguous(cell.trim()) {
                if ambiguous_row.is_none() || cell.contains('.') {
                    ambiguous_row = Some(row);
                }
                continue;
            }
            let text = tidy(cell);
            if let Some(mark) = DECIMAL_MARKS.into_iter().find(|&mark| is_number_with(&text, mark)) {
                return Ok(mark);
            }
        }
        match ambiguous_row {
            None => Ok('.'),
            Some(row) if comma_is_usual && self.get(row).contains(',') => Ok(','),
            Some(row) => Err(BadCell { row, fault: NumberFault::Ambiguous }),
        }
    }
}

#[inline]
fn parse_number(cell: &str, decimal_mark: char, missing: Option<f64>) -> Result<f64, NumberFault> {
    // Nearly every cell is settled here. NaN, infinities and huge values fail the last test, and get a closer look.
    if decimal_mark == '.'
        && let Ok(value) = cell.parse::<f64>()
        && value.abs() < MAX_EXACT_INTEGER as f64
    {
        return Ok(value);
    }
    parse_unusual_number(cell, decimal_mark, missing)
}

fn parse_unusual_number(cell: &str, decimal_mark: char, missing: Option<f64>) -> Result<f64, NumberFault> {
    let text = tidy(cell);
    if text.is_empty() {
        return missing.ok_or(NumberFault::Empty);
    }
    if let Some(value) = missing
        && is_among(&text, &MISSING_WORDS)
    {
        return Ok(value);
    }

    if is_number_with(&text, decimal_mark) {
        parse_well_formed(&text, decimal_mark)
    } else if is_among(&text, &INFINITY_WORDS) {
        Ok(f64::INFINITY)
    } else if is_number_with(&text, other_mark(decimal_mark)) {
        Err(NumberFault::WrongMark { column_mark: decimal_mark })
    } else {
        Err(NumberFault::NotANumber)
    }
}

/// The value of a text that has passed [`is_number_with`].
fn parse_well_formed(text: &str, decimal_mark: char) -> Result<f64, NumberFault> {
    let thousands_mark = other_mark(decimal_mark);
    let ungrouped = text.chars().filter(|&character| character != thousands_mark);
    let plain: String = ungrouped.map(|character| if character == ',' { '.' } else { character }).collect();

    let magnitude = without_sign(&plain);
    if are_digits(magnitude) {
        let is_exact = magnitude.parse::<u64>().is_ok_and(|integer| integer <= MAX_EXACT_INTEGER);
        if !is_exact {
            return Err(NumberFault::Inexact);
        }
    }
    match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(NumberFault::TooLarge),
    }
}

/// Trims a cell, makes its minus signs plain, and drops spaces or apostrophes between thousands.
fn tidy(cell: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(cell.trim());
    if text.contains(TYPOGRAPHIC_MINUS) {
        text = Cow::Owned(text.replace(TYPOGRAPHIC_MINUS, "-"));
    }
    let magnitude = without_sign(&text);
    let (whole, fraction) = magnitude.split_once(DECIMAL_MARKS).unwrap_or((magnitude, ""));
    let has_spacers = is_grouped(whole, &THOUSANDS_SPACERS) && (fraction.is_empty() || are_digits(fraction));
    if has_spacers { Cow::Owned(text.replace(THOUSANDS_SPACERS, "")) } else { text }
}

/// Whether a tidied text is a number in digits, if this is its decimal mark.
fn is_number_with(text: &str, decimal_mark: char) -> bool {
    let magnitude = without_sign(text);
    let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
    if !are_digits(without_sign(exponent)) {
        return false;
    }
    let (whole, fraction) = mantissa.split_once(decimal_mark).unwrap_or((mantissa, ""));
    let has_whole = are_digits(whole) || is_grouped(whole, &[other_mark(decimal_mark)]);
    if fraction.is_empty() {
        return has_whole;
    }
    // The whole part may be left out, as in `.5`.
    are_digits(fraction) && (has_whole || whole.is_empty())
}

/// Whether the cell's only mark could be for thousands or for decimals: `1,234` may be 1234 or 1.234.
fn is_ambiguous(cell: &str) -> bool {
    let magnitude = cell.strip_prefix(TYPOGRAPHIC_MINUS).unwrap_or(without_sign(cell));
    // Digits in groups of three have two marks if they are any longer than this.
    magnitude.len() <= "123,456".len() && is_grouped(magnitude, &DECIMAL_MARKS)
}

/// Whether the text is an integer with some of `marks` between its thousands, such as `12,345,678`.
fn is_grouped(text: &str, marks: &[char]) -> bool {
    let Some((first_group, later_groups)) = text.split_once(marks) else { return false };
    let starts_well = are_digits(first_group) && first_group.len() <= 3 && !first_group.starts_with('0');
    starts_well && later_groups.split(marks).all(|group| group.len() == 3 && are_digits(group))
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}
