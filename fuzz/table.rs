//! The first three bytes choose the dialect.
#![no_main]

use kpaths::files::text::{Dialect, Rows};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [delimiter, width, flags, rest @ ..] = data else { return };
    let Ok(text) = std::str::from_utf8(rest) else { return };
    let dialect = Dialect {
        delimiter: b",;\t| x"[*delimiter as usize % 6],
        names: (0..=width % 4).map(|column| format!("c{column}")).collect(),
        has_header: flags & 1 == 1,
        first_line: usize::from(flags >> 6),
    };
    let wanted: Vec<_> = (0..dialect.names.len()).map(Some).collect();
    let last_line = text.split('\n').count();
    match Rows::read(text, &dialect, &wanted, usize::MAX, &mut || false) {
        Ok(rows) => {
            assert!(rows.columns.iter().all(|column| column.len() == rows.count));
            assert!(rows.jumps.is_sorted() && rows.jumps.iter().all(|&(_, line)| line <= last_line));
        }
        Err(error) => assert!((1..=last_line).contains(&error.line)),
    }
});
