#![no_main]

use kpaths::files::text::Dimacs;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    for file in [Dimacs::parse_graph(text), Dimacs::parse_coordinates(text)].into_iter().flatten() {
        assert!(file.nodes.iter().all(|&node| (1..=file.num_nodes as i64).contains(&node)));
    }
});
