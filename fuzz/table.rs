//! Reads any text as a table. Its columns must be equally long, and every line number must lie within the text.
//!
//! The first three bytes of the input choose the dialect, and the rest is the text.
#![no_main]

use kpaths::files::text::{Dialect, TableRows};

const DELIMITERS: &[u8] = b",;\t| x";
const MAX_COLUMNS: u8 = 4;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let &[delimiter_choice, width_choice, header_choice, ref rest @ ..] = data else { return };
    let Ok(text) = std::str::from_utf8(rest) else { return };
    let num_columns = usize::from(1 + width_choice % MAX_COLUMNS);
    let dialect = Dialect {
        delimiter: DELIMITERS[usize::from(delimiter_choice) % DELIMITERS.len()],
        names: (0..num_columns).map(|column| format!("c{column}")).collect(),
        // The lowest bit says whether there is a header, and the top two give the first line.
        has_header: header_choice & 1 == 1,
        first_line: usize::from(header_choice >> 6),
    };
    let destinations: Vec<_> = (0..num_columns).map(Some).collect();
    let last_line = text.split('\n').count();
    match TableRows::read(text, &dialect, &destinations, usize::MAX, &mut || false) {
        Ok(rows) => {
            assert!(rows.columns.iter().all(|column| column.len() == rows.num_rows));
            assert!(rows.line_jumps.is_sorted());
            assert!(rows.line_jumps.iter().all(|jump| jump.line <= last_line));
        }
        Err(error) => assert!((1..=last_line).contains(&error.line)),
    }
});
