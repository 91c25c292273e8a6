//! What the fuzz targets share.

use tocsat::{Error, Options, Program, Reader, Result};
use tocsat_testkit::{Dice, check, clingo, generate, why};

/// Checks what a reader made of `bytes`: an error names its line, and a program compiles or is refused.
/// A small program must also agree with the reference semantics.
pub fn check_read(result: Result<Program>, bytes: &[u8]) {
    let program = match result {
        Ok(program) => program,
        Err(error) => return check_error(&error),
    };
    let seed = bytes.iter().fold(0u64, |seed, &byte| seed.rotate_left(5) ^ u64::from(byte));
    let mut options = generate::options(&mut Dice::seeded(seed));
    options.max_clauses = 20_000;
    match tocsat::compile(program.clone(), &options) {
        Ok(_) if tocsat::fuzzing::is_small(&program) => {
            check::against_reference(&program, &options, &String::from_utf8_lossy(bytes));
        }
        Ok(cnf) => cnf.write_dimacs(std::io::sink()).expect("a sink takes it"),
        // The choices of probabilistic rules are never projected atoms.
        Err(Error::Usage(_)) if options.project => {}
        Err(error) => assert!(matches!(error, Error::HeadCycle { .. } | Error::Limit(_)), "{error}"),
    }
}

/// Checks [`check_read`], and that `why` takes the text apart with no crash and with the right verdict.
pub fn check_source(reader: &Reader, name: &str, bytes: &[u8]) {
    let result = reader.read_bytes(name, bytes);
    if let Ok(program) = &result
        && tocsat::fuzzing::is_small(program)
    {
        let answers = clingo::by_definition(program).expect("it is small");
        match why::verdict(reader, name, bytes, None) {
            Ok(found) => assert_eq!(found.is_some(), !answers.is_empty()),
            Err(error) => check_error(&error),
        }
    }
    check_read(result, bytes);
}

/// An error about an input is of a kind meant for that, and names the input.
pub fn check_error(error: &Error) {
    match error {
        Error::Malformed { location, .. }
        | Error::Unsupported { location, .. }
        | Error::NeedsGrounder { location, .. } => {
            assert!(!location.source.is_empty() && location.line != Some(0), "{error}");
        }
        _ => assert!(matches!(error, Error::Limit(_)), "{error}"),
    }
}

/// A program with three answer sets, `a`, `b` and `a b c`, and its files in DIMACS and WCNF.
pub fn sample() -> (Program, [Vec<u8>; 2]) {
    let mut program = Program::new();
    let [a, b, c] = ["a", "b", "c(1,\"x y\")"].map(|name| program.shown_atom(name));
    program.choice(&[a, b], &[]);
    program.constraint(&[!a, !b]);
    program.rule(c, &[a.into(), b.into()]);
    program.minimize(0, &[(a.into(), 2), (b.into(), -3)]);
    let cnf = tocsat::compile(program.clone(), &Options::default()).expect("it compiles");
    let mut files = [Vec::new(), Vec::new()];
    cnf.write_dimacs(&mut files[0]).expect("memory takes it");
    cnf.write_wcnf(&mut files[1]).expect("memory takes it");
    (program, files)
}
