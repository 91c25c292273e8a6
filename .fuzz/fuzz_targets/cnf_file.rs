//! The reader of the CNF, WCNF and QDIMACS files that `decode` takes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for reply in ["s SATISFIABLE\nv 1 2 3 4 0\n", "s OPTIMUM FOUND\nv 1010\n", "UNSAT\n", "s cnf 1\nV 1 0\n"]
    {
        if let Err(error) = tocsat::decode(bytes, reply.as_bytes()) {
            tocsat_fuzz::check_error(&error);
        }
    }
});
