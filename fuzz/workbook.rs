//! Measures any bytes as a workbook of each format. That must not panic, nor count more cells than the bytes can hold.
#![no_main]

use kpaths::files::workbook::WorkbookTally;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tally = WorkbookTally::default();
    tally.add_zip_member(bytes);
    tally.add_xls(bytes);
    // This is called only to see that its sum does not overflow.
    tally.copied_text_bytes();
    assert!(tally.listed_cells <= 2 * bytes.len() as u64);
});
