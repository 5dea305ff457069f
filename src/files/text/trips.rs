//! Reads the body of a TNTP trip table. Python has read the metadata above it, and left blank lines in their place.
//!
//! ```text
//! ~ a comment
//! Origin 1
//!     2 : 100.0;    3 : 12.5;
//! ```

use super::{TextError, show};
use crate::base::watch::Watch;

/// The entries whose flow is above zero, as columns.
#[derive(Debug, Default)]
pub struct TripEntries {
    pub origins: Vec<i64>,
    pub destinations: Vec<i64>,
    pub flows: Vec<f64>,
    /// The line on which each entry stands.
    pub lines: Vec<i64>,
    /// Each flow was rounded to some unit when it was printed, such as 0.1 for `12.5`. This is the sum of the squares
    /// of those units. It tells how far the flows may add up to less than the total that the file states.
    pub squared_rounding: f64,
}

/// One `DESTINATION : FLOW`.
struct TripEntry {
    destination: i64,
    flow: f64,
    /// The number of characters after the flow's decimal point.
    decimals: usize,
}

impl TripEntries {
    pub fn read(text: &str, interrupted: &mut dyn FnMut() -> bool) -> Result<Self, TextError> {
        let mut entries = Self::default();
        let mut watch = Watch::new(None, interrupted);
        let mut current_origin = None;
        for (line_text, line) in text.split('\n').map(str::trim).zip(1..) {
            if line_text.starts_with('~') {
                continue;
            }
            watch.tick(1 + line_text.len())?;
            if let Some(origin) = parse_origin_line(line_text) {
                current_origin = Some(origin);
                continue;
            }
            for entry_text in line_text.split(';').map(str::trim).filter(|text| !text.is_empty()) {
                let (Some(origin), Some(entry)) = (current_origin, parse_entry(entry_text)) else {
                    let cause = format!("expected 'Origin N' or 'DESTINATION : FLOW;', found {}", show(entry_text));
                    return Err(TextError { line, cause });
                };
                if entry.flow > 0.0 {
                    entries.push(origin, entry, line);
                }
            }
        }
        Ok(entries)
    }

    fn push(&mut self, origin: i64, entry: TripEntry, line: usize) {
        /// Any more decimals make no difference to the sum, and the count must fit an `i32`.
        const MAX_DECIMALS: usize = 100;

        self.origins.push(origin);
        self.destinations.push(entry.destination);
        self.flows.push(entry.flow);
        self.lines.push(line as i64);
        // The unit is 0.1 to the power of the decimals, so its square is 0.01 to that power.
        self.squared_rounding += 0.01f64.powi(entry.decimals.min(MAX_DECIMALS) as i32);
    }
}

/// The zone of a line `Origin N`, or `None` for any other line.
fn parse_origin_line(line_text: &str) -> Option<i64> {
    let (first_word, rest) = line_text.split_once(char::is_whitespace)?;
    if first_word.eq_ignore_ascii_case("origin") { parse_zone(rest) } else { None }
}

fn parse_entry(text: &str) -> Option<TripEntry> {
    let (destination_text, flow_text) = text.split_once(':')?;
    let flow_text = flow_text.trim();
    // This rules out a sign, and words such as `nan`.
    if !flow_text.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let flow: f64 = flow_text.parse().ok()?;
    if !flow.is_finite() {
        return None;
    }
    let decimals = flow_text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    Some(TripEntry { destination: parse_zone(destination_text)?, flow, decimals })
}

/// A zone's number has only digits, and no sign.
fn parse_zone(text: &str) -> Option<i64> {
    let text = text.trim();
    if text.starts_with(|first: char| first.is_ascii_digit()) { text.parse().ok() } else { None }
}
