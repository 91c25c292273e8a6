//! The reader and checker of DRAT proofs: nothing refutes a satisfiable CNF.
#![no_main]

use std::sync::LazyLock;

static CNF: LazyLock<tocsat::Cnf> =
    LazyLock::new(|| tocsat::compile(tocsat_fuzz::sample().0, &tocsat::Options::default()).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(!tocsat::testing::refutes(&CNF, bytes));
});
