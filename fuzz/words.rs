#![no_main]

use kpaths::files::text::{Split, Words};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for split in [Split::Blanks, Split::Tabs, Split::Tntp { width: 3 }] {
        let words = Words::read(text, split, &["%".into()], &mut || false).unwrap();
        assert_eq!(words.counts.iter().sum::<i64>(), words.cells.len() as i64);
    }
});
