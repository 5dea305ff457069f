//! Reads any bytes as a DIMACS graph and as its coordinates. A file that is accepted has only the nodes that it claims.
#![no_main]

use kpaths::files::text::DimacsFile;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    for outcome in [DimacsFile::parse_graph(text), DimacsFile::parse_coordinates(text)] {
        let Ok(file) = outcome else { continue };
        let claimed_nodes = 1..=file.num_nodes as i64;
        assert!(file.nodes.iter().all(|node| claimed_nodes.contains(node)));
    }
});
