//! The ground-text reader, behind the unpacking, decoding and format detection that all input goes through.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tocsat_fuzz::check_source(&tocsat::Reader::new().without_grounder(), "fuzz", bytes);
});
