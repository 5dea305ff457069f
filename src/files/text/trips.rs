//! The body of a TNTP trip table: `Origin N`, and then entries `DESTINATION : FLOW;`.

use super::{TextError, show};
use crate::base::watch::Watch;

/// The entries with some flow.
#[derive(Debug, Default)]
pub struct Trips {
    pub origins: Vec<i64>,
    pub destinations: Vec<i64>,
    pub flows: Vec<f64>,
    pub lines: Vec<i64>,
    /// The sum of the squares of the units that the flows were rounded to.
    pub rounding: f64,
}

impl Trips {
    pub fn read(text: &str, interrupted: &mut dyn FnMut() -> bool) -> Result<Self, TextError> {
        let (mut trips, mut origin, mut watch) = (Self::default(), None, Watch::new(None, interrupted));
        for (text, line) in text.split('\n').map(str::trim).zip(1..).filter(|(text, _)| !text.starts_with('~')) {
            watch.tick(1 + text.len())?;
            let word = text.split_once(char::is_whitespace).filter(|(word, _)| word.eq_ignore_ascii_case("origin"));
            if let Some(node) = word.and_then(|(_, rest)| node(rest)) {
                origin = Some(node);
                continue;
            }
            for entry in text.split(';').map(str::trim).filter(|entry| !entry.is_empty()) {
                let Some((origin, (destination, flow, decimals))) = origin.zip(parse(entry)) else {
                    let cause = format!("expected 'Origin N' or 'DESTINATION : FLOW;', found {}", show(entry));
                    return Err(TextError { line, cause });
                };
                if flow > 0.0 {
                    trips.origins.push(origin);
                    trips.destinations.push(destination);
                    trips.flows.push(flow);
                    trips.lines.push(line as i64);
                    trips.rounding += 0.01f64.powi(decimals.min(100) as i32);
                }
            }
        }
        Ok(trips)
    }
}

fn node(text: &str) -> Option<i64> {
    Some(text.trim()).filter(|text| text.starts_with(|c: char| c.is_ascii_digit()))?.parse().ok()
}

/// The destination, the flow, and the places after its point.
fn parse(entry: &str) -> Option<(i64, f64, usize)> {
    let (destination, flow) = entry.split_once(':')?;
    let flow = Some(flow.trim()).filter(|flow| flow.starts_with(|c: char| c.is_ascii_digit() || c == '.'))?;
    let value = flow.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some((node(destination)?, value, flow.split_once('.').map_or(0, |(_, decimals)| decimals.len())))
}
