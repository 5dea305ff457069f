//! Cuts any text into words in each way. That never fails, and the lines' counts add up to the number of words.
#![no_main]

use kpaths::files::text::{WordLines, WordSeparator};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let comment_marks = ["%".to_string()];
    for separator in [WordSeparator::Blanks, WordSeparator::Tabs, WordSeparator::Tntp { width: 3 }] {
        let words = WordLines::read(text, separator, &comment_marks, &mut || false).unwrap();
        assert_eq!(words.counts.iter().sum::<i64>(), words.cells.len() as i64);
    }
});
