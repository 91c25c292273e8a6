//! Input that is cut short, and replies that do not fit their CNF.

use tocsat::{Error, Options, Verdict};

use crate::{answers, read};

#[test]
fn numeric_input_cut_at_any_byte_is_an_error() {
    let files: [&[u8]; 3] = [
        include_bytes!("../cases/gaps-and-assumptions.aspif"),
        include_bytes!("../cases/repeated-and-opposite-literals.aspif"),
        include_bytes!("../cases/compute-statement.smodels"),
    ];
    for file in files.map(<[u8]>::trim_ascii_end) {
        assert!(read(file).is_ok());
        for length in 1..file.len() {
            assert!(read(&file[..length]).is_err(), "{}", file[..length].escape_ascii());
        }
    }
}

#[test]
fn atom_numbers_may_have_huge_gaps() {
    let source = "asp 1 0 0\n1 1 1 300000000 0 0\n1 0 1 2147483647 0 1 -300000000\n4 1 a 1 2147483647\n0\n";
    assert_eq!(answers(source), ["", "a"]);
}

fn dimacs(source: &str) -> Vec<u8> {
    let mut file = Vec::new();
    tocsat::compile(read(source).unwrap(), &Options::default()).unwrap().write_dimacs(&mut file).unwrap();
    file
}

#[test]
fn a_cnf_or_a_model_cut_at_any_byte_is_an_error() {
    let (file, reply) = (dimacs("{a; b}. :- a, b."), b"s SATISFIABLE\nv 1 -2\nv 3 0");
    assert_eq!(tocsat::decode(&file, reply).unwrap().answer_sets[0].symbols, ["b"]);
    for length in 0..file.trim_ascii_end().len() {
        assert!(tocsat::decode(&file[..length], reply).is_err(), "{}", file[..length].escape_ascii());
    }
    for length in 0..reply.len() {
        assert!(tocsat::decode(&file, &reply[..length]).is_err(), "{}", reply[..length].escape_ascii());
    }
}

#[test]
fn a_model_must_fit_the_file() {
    let file = dimacs("{a; b}. :- a, b.");
    let cases = [
        ("s SATISFIABLE\nv 1 2 3 0", "breaks clause"),
        ("s SATISFIABLE\nv 1 2 0", "no value for variable 3"),
        ("s SATISFIABLE\nv 1 -2 3 4 0", "another file"),
        ("s SATISFIABLE\nv 1 -2 2 -3 0", "both values"),
        ("SATISFIABLE", "does not give it"),
        ("s UNSATISFIABLE\nv 1 -2 3 0", "a model after UNSATISFIABLE"),
        ("c out of memory", "no verdict"),
    ];
    for (reply, cause) in cases {
        let error = tocsat::decode(&file, reply.as_bytes()).unwrap_err();
        assert!(matches!(error, Error::Malformed { .. }) && error.to_string().contains(cause), "{error}");
    }
    let verdicts = [
        ("UNSAT\n", Verdict::Unsatisfiable),
        ("s UNKNOWN", Verdict::Unknown),
        ("SAT\n1 2 -3 0\n", Verdict::Satisfiable),
    ];
    for (reply, verdict) in verdicts {
        assert_eq!(tocsat::decode(&file, reply.as_bytes()).unwrap().verdict, verdict);
    }
}

#[test]
fn any_symbol_stays_inside_its_comment() {
    let symbols =
        ["\"é %\"", "x\n1 0", "x\ry", "", " x ", "x\u{2028}-1 0", "tocsat format 9", "p show 1 0", "%41"];
    let mut program = tocsat::Program::new();
    symbols.iter().for_each(|symbol| program.show(symbol, &[]));
    let mut file = Vec::new();
    tocsat::compile(program, &Options::default()).unwrap().write_dimacs(&mut file).unwrap();
    let text = String::from_utf8(file.clone()).unwrap();
    assert_eq!(
        text.split(['\n', '\r', '\u{2028}']).filter(|line| !line.starts_with("c ")).collect::<Vec<_>>(),
        ["p cnf 1 1", "1 0", ""]
    );
    assert_eq!(tocsat::decode(&file, b"s SATISFIABLE\nv 1 0").unwrap().answer_sets[0].symbols, symbols);
}

/// These files must decode in every later release. Never regenerate them.
#[test]
fn stored_files_of_format_1_decode() {
    let plain = tocsat::decode(
        include_bytes!("../stored/format-1.cnf"),
        include_bytes!("../stored/format-1.cnf.reply"),
    );
    assert_eq!(plain.unwrap().answer_sets[0].symbols, ["fact", "a", "\"x y\"", "two\nlines"]);
    let reply = include_bytes!("../stored/format-1.wcnf.reply");
    let weighted = tocsat::decode(include_bytes!("../stored/format-1.wcnf"), reply).unwrap();
    assert_eq!((weighted.verdict, &weighted.answer_sets[0].costs[..]), (Verdict::Optimal, &[7, -2][..]));
    let newer = include_str!("../stored/format-1.cnf").replace("format 1", "format 2");
    assert!(tocsat::decode(newer.as_bytes(), b"UNSAT").unwrap_err().to_string().contains("newer tocsat"));
}
