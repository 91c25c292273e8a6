//! The parser of ProbLog and its rewriting, by the flag and by the name of a file, which also tries clingo's language.
#![no_main]

use tocsat::{Language, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reader = Reader::new().without_grounder().with_queries();
    tocsat_fuzz::check_read(
        reader.clone().language(Language::ProbLog).only_relevant().read_bytes("fuzz", bytes),
        bytes,
    );
    tocsat_fuzz::check_source(&reader, "fuzz.pl", bytes);
});
