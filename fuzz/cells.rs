//! Each line is a cell, read as a number, as an id and as a shape.
#![no_main]

use kpaths::files::text::{Cells, NumberStyle, code, parse_line};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut cells = Cells::default();
    text.split('\n').for_each(|cell| cells.push(cell).unwrap());
    for (decimal, comma_is_usual) in [(None, false), (None, true), (Some('.'), false), (Some(','), false)] {
        if let Ok((values, _)) = cells.numbers(NumberStyle { decimal, comma_is_usual, missing: None }) {
            assert!(cells.are_numbers().all(|is_number| is_number) && values.iter().all(|value| !value.is_nan()));
        }
    }
    if let Ok(values) = cells.integers(false) {
        assert!(values.iter().map(i64::to_string).eq(cells.iter()));
    }
    if let Ok(values) = cells.integers(true) {
        assert!(values.iter().zip(cells.iter()).all(|(&value, cell)| cell.parse() == Ok(value as f64)));
    }
    assert!(cells.iter().filter_map(parse_line).flatten().flatten().all(f64::is_finite));
    let (codes, distinct) = code(&[&cells], &mut || false).unwrap();
    assert!(codes[0].iter().map(|&number| distinct[number as usize]).eq(cells.iter()));
});
