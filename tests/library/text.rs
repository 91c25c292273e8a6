//! What the readers take, what they leave to a grounder, and what they refuse.

use tocsat::{Error, Options, Reader};

use crate::{answers, read};

#[test]
fn terms_are_printed_as_clingo_prints_them() {
    let text =
        r#"p( 1 ,- 2, -0 ). q(()). r((a),(b,),(c,d)). s(). t(-f(), #inf). u("\"%\\\n é"). _v'(((1)))."#;
    assert_eq!(answers(text), [r#"_v'(1) p(1,-2,0) q(()) r(a,(b,),(c,d)) s t(-f,#inf) u("\"%\\\n é")"#]);
    assert_eq!(answers("p. p(). q :- not p(). r(1). s :- r((1))."), ["p r(1) s"]);
}

#[test]
fn text_that_starts_with_a_number_is_not_smodels() {
    for text in ["1 {a; b} 1.", "1\n{a; b}\n1.", "1{a;b}1."] {
        assert_eq!(answers(text), ["a", "b"]);
    }
    assert_eq!(answers("asp :- c. c. p."), ["asp c p"]);
}

#[test]
fn show_picks_by_name_sign_and_arity() {
    assert_eq!(answers("p. p(1). -p(2). q. #show p/1."), ["p(1)"]);
    assert_eq!(answers("p. p(1). -p(2). #show -p/1. #show p/0."), ["-p(2) p"]);
    assert_eq!(answers("p. #show p : p. #show (1,x)."), ["(1,x) p"]);
}

#[test]
fn what_is_not_certain_needs_a_grounder_and_names_its_line() {
    let statements = [
        "p(X) :- q(X).",
        "p(1..2).",
        "p(1+1).",
        "p(1;2).",
        "p :- 1 < 2.",
        "p(010).",
        "p(2147483648).",
        "#const n = 2.",
        "#include \"x.lp\".",
        "#minimize{1 : a}.",
        ":~ a. [1]",
        "#external a.",
        "a, b.",
        "not a :- b.",
        "a :- b : c.",
        "a :- #count{1 : b} != 1.",
        "a :- #sum{x : b} > 0.",
        "a :- #sum{-1 : a} <= -1.",
        "a :- n {b}.",
        "a :- b c.",
        "a\n\n",
        "p(\"\\t\").",
        "%* a.",
    ];
    for statement in statements {
        match read(format!("a.\n\n{statement}")) {
            Err(error @ Error::NeedsGrounder { .. }) => {
                assert!(
                    error.to_string().starts_with("input:3: ")
                        && error.to_string().contains("pip install clingo")
                );
            }
            other => panic!("{statement}: {other:?}"),
        }
    }
}

#[test]
fn a_constant_matters_only_where_it_occurs() {
    let reader = Reader::new().without_grounder().constant("n", "3");
    assert!(reader.read_bytes("input", b"p(m).").is_ok());
    assert!(matches!(reader.read_bytes("input", b"p(n)."), Err(Error::NeedsGrounder { .. })));
}

#[test]
fn terms_nest_up_to_the_stated_limit() {
    let nested = |depth: usize| format!("{}1{}", "f(".repeat(depth), ")".repeat(depth));
    assert_eq!(answers(nested(1000) + "."), [nested(1000)]);
    assert!(matches!(read(nested(100_000) + "."), Err(Error::Limit(message)) if message.contains("input:1")));
}

#[test]
fn aspif_2_names_atoms_and_terms() {
    let named = "asp 2 0 0\n1 0 1 1 0 0\n1 1 1 2 0 0\n4 0 1 1 f\n4 0 2 3 a b\n4 1 7 1 t\n4 2 7 1 -2\n0\n";
    assert_eq!(answers(named), ["a b f", "f t"]);
    let built = "asp 2 0 0 symbols\n4 5 0 1 f\n4 4 1 -7\n4 3 2 1\n4 6 3 1 1\n4 7 4 1 0 3 0 2 3\n1 0 1 1 0 0\n4 0 4 1\n0\n";
    assert_eq!(answers(built), ["-f(\"f\",#sup,(-7,))"]);
}

#[test]
fn unsupported_statements_are_refused_by_name() {
    let cases = [
        ("asp 3 0 0\n0\n", "input:1: not supported: aspif version 3"),
        ("asp 2 0 0\n4 2 5 0\n0\n", "input:2: term 5 has no name"),
        ("asp 1 0 0 turbo\n0\n", "input:1: not supported: the aspif tag `turbo`"),
        ("asp 1 0 0\n9 0 1 5\n0\n", "input:2: not supported: theory atoms"),
        ("asp 1 0 0\n0\n\n0\n", "input:4: not supported: several steps"),
        ("asp 1 0 0\n11 1\n0\n", "input:2: aspif has no statement type 11"),
        ("asp 1 0 0\n1 0 1 1 1 1 1 2 -1\n0\n", "input:2: expected a weight from 0"),
        ("asp 1 0 0\n1 0 1 1 0 0 7\n0\n", "input:2: expected the end of the line, found `7`"),
        ("1 2 0 0\n4 2\n", "input:2: not supported: smodels rule type 4"),
        ("0\n0\nB+\n0\nB-\n0\n1\n0\n", "input:8: not supported: several steps"),
    ];
    for (source, message) in cases {
        let error = read(source).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

/// The clasp of clingo 5.8 loses `d` here unless it normalises the rule; as text, clingo has all four.
#[test]
fn a_weight_body_may_have_its_head_with_both_signs() {
    let rules =
        "1 1 1 1 0 0\n1 0 1 4 0 1 1\n1 0 1 3 0 1 1\n1 0 1 4 0 1 3\n1 1 2 4 3 1 3 5 -4 2 -4 1 -4 1 -1 3 4 1";
    let source = format!("asp 1 0 0\n{rules}\n4 1 a 1 1\n4 1 c 1 3\n4 1 d 1 4\n0\n");
    assert_eq!(answers(source), ["", "a c d", "c d", "d"]);
}

/// The clasp of clingo 5.8 has only three of these unless it normalises the rule; as text, clingo has all five.
#[test]
fn a_choice_keeps_each_head_where_its_weight_body_repeats_a_literal() {
    let rules = "1 1 0 0 0\n1 0 3 7 4 4 0 0\n1 0 1 3 0 1 4\n1 1 2 6 8 1 3 5 3 3 4 1 5 3 3 1 6 2";
    let source = format!("asp 1 0 0\n{rules}\n4 1 d 1 4\n4 1 f 1 6\n4 1 g 1 7\n4 1 h 1 8\n0\n");
    assert_eq!(answers(source), ["d", "d f", "d f h", "d h", "g"]);
}

/// The expected values are clasp's.
#[test]
fn externals_have_clasps_meaning() {
    let cases: [(&str, &[&str]); 25] = [
        ("5 1 0", &["", "a"]),
        ("5 1 0\n1 0 1 1 1 3 3 1 2 1 2 -2 2", &["", "a"]),
        ("5 1 0\n1 0 1 1 1 5 3 2 3 -2 3 -3 1", &["", "a"]),
        ("5 1 0\n1 0 2 1 2 1 1 2 -1 1 -1 1", &["a", "b"]),
        ("5 1 0\n1 0 2 1 2 1 3 2 -1 3 -3 1", &["a", "b"]),
        ("5 1 1\n1 0 1 1 0 1 -2\n1 0 1 2 0 0", &["b"]),
        ("5 2 1\n1 1 1 1 0 0\n1 0 2 1 2 0 1 1", &["a b", "b"]),
        ("1 0 2 1 2 0 0\n1 0 1 1 0 0\n5 2 0", &["a", "a b"]),
        // A later fact cancels a disjunction, however its body is written, unless it is read or external.
        ("5 2 0\n1 0 2 1 2 0 0\n1 0 1 1 1 0 0", &["a", "a b"]),
        ("5 2 0\n1 0 1 3 0 1 1\n1 0 2 1 2 0 0\n1 0 1 1 0 0", &["a"]),
        ("5 2 0\n1 0 2 1 2 0 0\n1 0 1 3 1 1 2 1 1 4 1\n1 0 1 1 0 0", &["a"]),
        ("5 2 0\n1 0 2 1 2 0 0\n1 0 1 1 0 0\n1 0 1 3 0 1 1", &["a", "a b"]),
        ("5 2 0\n1 0 2 1 2 0 0\n1 0 1 1 0 1 -1\n1 0 1 1 0 0", &["a", "a b"]),
        ("5 1 0\n5 2 0\n1 0 2 1 2 0 0\n1 0 1 1 0 0", &["a"]),
        ("1 0 2 1 2 0 0\n1 0 1 1 0 0\n5 1 0\n5 2 0", &["a", "a b"]),
        ("5 1 1", &["a"]),
        ("5 1 2", &[""]),
        ("5 1 1\n5 1 0", &["", "a"]),
        ("5 1 3\n5 1 1", &[""]),
        ("5 1 1\n1 0 1 1 0 1 2", &[""]),
        ("1 0 1 1 0 1 2\n5 1 1\n1 1 1 2 0 0", &["", "a b"]),
        ("5 1 1\n1 0 1 1 0 1 1", &["a"]),
        ("5 1 0\n1 0 1 1 0 2 2 -2", &["", "a"]),
        ("5 1 0\n1 0 1 1 0 1 2\n1 0 0 0 1 2", &["", "a"]),
        ("5 1 0\n1 0 1 2 0 0\n1 0 1 1 0 1 -2", &["a b", "b"]),
    ];
    for (statements, expected) in cases {
        assert_eq!(
            answers(format!("asp 1 0 0\n{statements}\n4 1 a 1 1\n4 1 b 1 2\n0\n")),
            expected,
            "{statements}"
        );
    }
}

#[test]
fn smodels_format_has_its_directives() {
    let rules = "3 2 2 3 0 0\n6 0 1 0 2 4\n6 0 1 1 3 5\n91 4 1\n91 5 2\n92 5\n8 2 6 7 0 0\n0\n";
    let symbols = "2 a\n3 b\n4 c\n5 d\n6 e\n8 f\n2 _edge(0,1)\n3 _edge(1,0)\n4 _heuristic(a,true,1,0)\n0\n";
    let program = read(format!("{rules}{symbols}B+\n8\n0\nB-\n7\n0\nE\n8\n0\n1\n")).unwrap();
    let cnf = tocsat::compile(program, &Options::default()).unwrap();
    let mut found: Vec<_> =
        cnf.answer_sets().map(|a| a.map(|a| (a.symbols.concat(), a.costs)).unwrap()).collect();
    found.sort();
    assert_eq!(found, [("acef".into(), vec![5, 4]), ("bcef".into(), vec![0, 0]), ("cef".into(), vec![5, 0])]);
}

#[test]
fn evidence_and_assumptions_do_not_make_a_defined_atom_external() {
    let program = "asp 1 0 0\n1 1 1 1 0 0\n5 2 0\n1 0 1 2 0 1 1\n4 1 a 1 1\n4 1 x 1 2\n";
    assert_eq!(answers(format!("{program}6 1 -1\n0\n")), [""]);
    let given = tocsat::Reader::new().given("not a").read_bytes("input", format!("{program}0\n").as_bytes());
    assert_eq!(crate::solve(given.unwrap(), &Options::default()), [""]);
}
