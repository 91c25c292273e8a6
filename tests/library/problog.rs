//! Probabilities in ground source, which needs no grounder.

use tocsat::{Counting, Language, Monitor, Options, Reader};

use crate::read;

fn query(text: &str) -> String {
    let marginals =
        tocsat::query(read(text).unwrap(), &Options::default(), &Counting::default(), &Monitor::new());
    marginals.unwrap().iter().map(|marginal| format!("{} {marginal}; ", marginal.symbol)).collect()
}

#[test]
fn facts_and_rules_are_independent_choices() {
    assert_eq!(
        query("0.5::a. 0.5::a. 1/3 :: b. .25::c :- a, \\+ b."),
        "a 0.75; b 0.3333333333333; c 0.125; "
    );
    assert_eq!(query("1::a. 0::b. 5e-1::-c. (1/4)::d :- \\+(b), not(-c)."), "a 1; b 0; -c 0.5; d 0.125; ");
    assert_eq!(query("0.5::a. 0.5::a :- b. 0.5::b :- a. query(b)."), "b 0.25; ");
}

#[test]
fn an_annotated_disjunction_takes_at_most_one_head() {
    assert_eq!(query("0.2::red; 0.3::blue. both :- red, blue."), "red 0.2; blue 0.3; both 0; ");
    assert_eq!(query("0.5::a; 0.5000001::b."), "a 0.5; b 0.5; ");
    assert_eq!(
        query("0.5::c. 0.6::x; 0.4::y; 0::z :- c. query(x). query(y). query(z)."),
        "x 0.3; y 0.2; z 0; "
    );
}

#[test]
fn evidence_conditions_and_queries_choose() {
    let rules = "0.2::rain. 0.5::hose. wet :- rain. wet :- hose. query(rain). #show.";
    assert_eq!(query(&format!("{rules} evidence(wet).")), "rain 0.3333333333333; ");
    assert_eq!(query(&format!("{rules} evidence(wet, true). evidence(hose, false).")), "rain 1; ");
    assert_eq!(query(&format!("{rules} evidence(\\+wet).")), "rain 0; ");
    assert_eq!(query(&format!("{rules} evidence(\\+wet, true).")), "rain 0; ");
    assert_eq!(query(&format!("{rules} evidence(\\+wet, false).")), "rain 0.3333333333333; ");
}

#[test]
fn comments_and_strings_are_left_alone() {
    assert_eq!(query("% 0.1::a.\n0.5::p(\"0.3::x. \\\\+\") %* 2::b *% ."), "p(\"0.3::x. \\\\+\") 0.5; ");
}

#[test]
fn faults_and_prolog_are_refused_at_their_line() {
    let cases = [
        ("1.5::b.", "`1.5` is not a probability"),
        ("-0.5::b.", "`-0.5` is not a probability"),
        ("0.6::b; 0.6::c.", "add up to more than 1"),
        ("0.6::b; c.", "needs a probability"),
        ("0.6::{b}.", "one atom must follow"),
        ("0.6::b", "no full stop"),
        ("P::b :- c(P).", "a rule with variables"),
        ("0.5::b(1..2).", "a rule with several instances"),
        ("b 0.5::c.", "is a full stop missing?"),
        ("b :- a 0.5::c.", "is a full stop missing?"),
        ("b(4294967296).", "past the grounder's 32 bits"),
        ("t(_)::b.", "not supported: `t(_)::`"),
        ("b(Y) :- c(X), Y is X+1.", "Prolog's `is`"),
        ("b :- c(X), X \\= 1.", "Prolog's `\\=`"),
        ("b :- c(X), X =< 1.", "Prolog's `=<`"),
        ("b :- a, !.", "Prolog's `!`"),
        ("b([1,2]).", "Prolog's lists"),
        ("b :- c(X), X < 0.5.", "a number with a point"),
        ("c(0.5). d(Y) :- c(Y). b :- d(X), X > 0.", "a number with a point, as `X` is"),
        ("c(0.5). b(X+1) :- c(X).", "a number with a point"),
        ("c(0.5). :~ c(X). [X]", "a number with a point"),
        ("c(0.5). b :- 1 #sum { X : c(X) }.", "a number with a point"),
        ("b(X) :- between(1,3,X).", "built-in `between/3`"),
        ("b :- a, true.", "built-in `true/0`"),
        (":- use_module(library(lists)).", "built-in `use_module/1`"),
        ("b :- \\+ (a, c).", "`\\+` on several literals"),
        ("\\+b :- a.", "`\\+` in a head"),
        ("evidence(\\+, false).", "a negation needs an atom"),
        ("query(not).", "a negation needs an atom"),
        ("b :- c('Carl').", "Prolog's quoted atoms"),
        ("b <- a.", "ProbLog's `<-`"),
        ("b(X) :- c(X).", "a rule with variables"),
    ];
    for (statement, message) in cases {
        let error = read(format!("0.5::a\n :-\n #true.\n{statement}")).unwrap_err().to_string();
        assert!(error.starts_with("input:4: ") && error.contains(message), "{statement}: {error}");
    }
    assert!(read("0.5::a. evidence(a, maybe).").unwrap_err().to_string().contains("`true` or `false`"));
    assert_eq!(query("0.5::true. b :- true. query(b)."), "b 0.5; ");
}

#[test]
fn what_prolog_reads_otherwise_gets_a_warning() {
    let cases = [
        ("b :- a; a.", "`;` in a body means \"and\""),
        ("b :- \\+ rian.", "no rule has `rian/0` in its head"),
        ("b :- not error(1).", "no rule has `error/1` in its head"),
        ("b(_x).", "`_x` is a constant"),
        (":- a.", "a rule with no head is a constraint"),
        ("evidence(b) :- a.", "evidence with a body counts only where that holds"),
        ("%* x *% b.", "`%*` starts a comment"),
        ("{b}. c :- a; b.", "`;` in a body means \"and\""),
    ];
    for (statement, message) in cases {
        let program = read(format!("0.5::a.\n{statement}")).unwrap();
        assert!(
            program.notes()[0].starts_with(&format!("warning: input:2: {message}")),
            "{:?}",
            program.notes()
        );
    }
}

#[test]
fn probabilities_can_be_expressions_and_data_can_have_decimals() {
    assert_eq!(query("(1-0.25)/3::a. rate(a,0.50). cold(-1.5e1)."), "a 0.25; rate(a,0.5) 1; cold(-15.0) 1; ");
    assert_eq!(query("0.5::a. query(\\+a). query(not b). b :- a, c. 0.5::c."), "\\+a 0.5; \\+b 0.75; ");
}

#[test]
fn a_wide_annotated_disjunction_keeps_its_probabilities() {
    let heads: Vec<String> = (1..=20).map(|n| format!("{n}/420::v({n})")).collect();
    let text = format!(
        "0.5::on. {} :- on. two :- v(3), v(17). query(v(1)). query(v(20)). query(two).",
        heads.join("; ")
    );
    assert_eq!(query(&text), "v(1) 0.001190476190476; v(20) 0.02380952380952; two 0; ");
}

fn problog(text: &str) -> tocsat::Result<String> {
    let reader = Reader::new().language(Language::ProbLog).without_grounder().with_queries().only_relevant();
    let program = reader.read_bytes("input", text.as_bytes())?;
    let marginals = tocsat::query(program, &Options::default(), &Counting::default(), &Monitor::new())?;
    Ok(marginals.iter().map(|marginal| format!("{} {marginal}; ", marginal.symbol)).collect())
}

#[test]
fn ground_problog_needs_no_grounder() {
    let cases = [
        ("0.3::a. 0.4::b. c <- a ; b. /* or */ query(c).", "c 0.58; "),
        ("0.5::a. 0.5::b. c :- \\+ (a, b), true, 1 < 2. query(c). query(\\+c).", "c 0.75; \\+c 0.25; "),
        ("0.8::a. 0.25::\\+a. query(a).", "a 0.6; "),
        ("0.5::a. 0.5::b. c :- a ; b. evidence(c). evidence(\\+b, true). query(a).", "a 1; "),
        ("0.5::a. odd :- \\+ odd, a. query(a).", "a 0.5; "),
    ];
    for (text, expected) in cases {
        assert_eq!(problog(text).unwrap(), expected, "{text}");
    }
}

#[test]
fn problogs_terms_are_printed_as_it_prints_them() {
    let terms = [
        "1-2",
        "1-(2-3)",
        "[1, 2 | x]",
        "[]",
        "'Ann Lee'",
        "\"s\"",
        "(a, b, c)",
        "a mod b",
        "-3",
        "-a",
        "1e-05",
        "2.5",
        "é",
    ];
    for term in terms {
        assert_eq!(
            problog(&format!("0.5::p({term}). query(p({term})).")).unwrap(),
            format!("p({term}) 0.5; ")
        );
    }
}

#[test]
fn what_remains_prologs_is_refused_by_name_and_line() {
    let long = format!("b([{}]).", vec!["1"; 5000].join(","));
    let deep = format!("b :- {}a{}.", "(".repeat(5000), ")".repeat(5000));
    let cases = [
        ("b :- findall(X, a, L).", "`findall/3`"),
        ("b :- call(a).", "`call/1`"),
        ("b(G) :- G.", "`call/1`"),
        ("b :- a, !.", "cut"),
        ("evidence(\\+).", "`\\+` as an atom"),
        ("query(\\+(\\+)).", "`\\+` as an atom"),
        ("b :- (a -> a ; a).", "`->`"),
        ("m:b.", "modules"),
        (":- use_module(library(apply)).", "modules"),
        (":- a.", "a directive"),
        ("b :- flatten([], _).", "`flatten/2`"),
        ("b(3000000000).", "32 bits"),
        ("t(_)::b.", "to be learnt"),
        ("b(c). b('c').", "both `c` and `'c'`"),
        ("between(1, 2, 3).", "`between/3` in a head"),
        ("evidence(a, maybe).", "`true` or `false`"),
        ("b :- a 0.5::c.", "expected an operator or a full stop"),
        ("b :- X is 2*3^2.", "needs parentheses"),
        ("b('open).", "never closed"),
        (&long, "nested over 1000 deep"),
        (&deep, "nested at most 200 deep"),
    ];
    for (statement, message) in cases {
        let error = problog(&format!("0.5::a.\nquery(a).\n{statement}")).unwrap_err().to_string();
        assert!(error.starts_with("input:3: ") && error.contains(message), "{statement}: {error}");
    }
}

#[test]
fn a_body_can_be_long() {
    let text = format!("0.5::a. b :- {}. query(b).", vec!["a"; 100_000].join(", "));
    assert_eq!(problog(&text).unwrap(), "b 0.5; ");
}

#[test]
fn text_cut_at_any_byte_never_panics() {
    let text = "0.2::r(1..2); 0.3::b :- \\+(c), 1 {d(X) : e(X,_)}, f : g; not(h). query(r(_)) :- . evidence(\\+b). :~ a. [1]";
    let refused =
        (0..text.len()).filter(|&end| read(&text[..end]).is_err() && read(&text[end..]).is_err()).count();
    assert!(refused > text.len() / 2);
}
