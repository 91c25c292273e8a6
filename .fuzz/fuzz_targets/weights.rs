//! The reader of weights files: what it accepts is written as two plain weights per variable.
#![no_main]

use std::sync::LazyLock;

static PROGRAM: LazyLock<tocsat::Program> = LazyLock::new(|| tocsat_fuzz::sample().0);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut program = PROGRAM.clone();
    if let Err(error) = tocsat::testing::weigh(&mut program, bytes) {
        return tocsat_fuzz::check_error(&error);
    }
    let mut file = Vec::new();
    tocsat::compile(program, &tocsat::Options::default()).unwrap().write_dimacs(&mut file).unwrap();
    let text = String::from_utf8(file).unwrap();
    let weights: Vec<&str> =
        text.lines().filter_map(|line| line.strip_prefix("c p weight ")?.split(' ').nth(1)).collect();
    assert!(
        weights.len().is_multiple_of(2)
            && weights.concat().bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
    );
});
