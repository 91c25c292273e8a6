//! The explanation of a small ground program, against the definitions of a conflict and of a derivation.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tocsat_testkit::why::check(&mut tocsat_testkit::Dice::Bytes(bytes), false);
});
