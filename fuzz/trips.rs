//! Reads any text as a TNTP trip table. Every flow that is kept must be finite and above zero.
#![no_main]

use kpaths::files::text::TripEntries;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(entries) = TripEntries::read(text, &mut || false) {
        assert!(entries.flows.iter().all(|flow| flow.is_finite() && *flow > 0.0));
    }
});
