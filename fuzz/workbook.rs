#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tally = kpaths::files::workbook::Tally::default();
    tally.add_part(bytes);
    tally.add_xls(bytes);
    tally.text_bytes();
    assert!(tally.listed_cells <= 2 * bytes.len() as u64);
});
