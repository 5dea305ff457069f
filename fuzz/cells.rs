//! Takes each line of any text as a cell, and checks what the cells give as numbers, as ids, as shapes and as codes.
#![no_main]

use kpaths::files::text::{Cells, IntegerStyle, NumberStyle, code_cells, parse_linestring};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut cells = Cells::default();
    for line in text.split('\n') {
        cells.push(line).unwrap();
    }
    check_numbers(&cells);
    check_integers(&cells);
    check_linestrings(&cells);
    check_codes(&cells);
});

/// Cells that are read as numbers also count as numbers, and none gives NaN.
fn check_numbers(cells: &Cells) {
    let unknown = NumberStyle::default();
    let styles = [
        unknown,
        NumberStyle { comma_is_usual: true, ..unknown },
        NumberStyle { decimal_mark: Some('.'), ..unknown },
        NumberStyle { decimal_mark: Some(','), ..unknown },
    ];
    for style in styles {
        if let Ok(numbers) = cells.numbers(style) {
            assert!(cells.are_numbers().all(|is_number| is_number));
            assert!(numbers.values.iter().all(|value| !value.is_nan()));
        }
    }
}

/// A plain integer prints as its cell again, and a loose one has the value that its cell has as a float.
fn check_integers(cells: &Cells) {
    if let Ok(values) = cells.integers(IntegerStyle::Plain) {
        assert!(values.iter().map(i64::to_string).eq(cells.iter()));
    }
    if let Ok(values) = cells.integers(IntegerStyle::Loose) {
        for (value, cell) in values.into_iter().zip(cells.iter()) {
            assert_eq!(cell.parse(), Ok(value as f64));
        }
    }
}

fn check_linestrings(cells: &Cells) {
    for points in cells.iter().filter_map(parse_linestring) {
        assert!(points.as_flattened().iter().all(|coordinate| coordinate.is_finite()));
    }
}

/// Decoding gives the cells back.
fn check_codes(cells: &Cells) {
    let coded = code_cells(&[cells], &mut || false).unwrap();
    let decoded = coded.codes[0].iter().map(|&code| coded.distinct[code as usize]);
    assert!(decoded.eq(cells.iter()));
}
