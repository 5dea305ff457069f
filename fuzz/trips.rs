#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(trips) = kpaths::files::text::Trips::read(text, &mut || false) {
        assert!(trips.flows.iter().all(|flow| flow.is_finite() && *flow > 0.0));
    }
});
