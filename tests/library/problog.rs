//! Probabilities in ground source, which needs no grounder.

use tocsat::{Counting, Monitor, Options};

use crate::read;

fn query(text: &str) -> String {
    let shares =
        tocsat::query(read(text).unwrap(), &Options::default(), &Counting::default(), &Monitor::new());
    shares.unwrap().iter().map(|share| format!("{} {share}; ", share.symbol)).collect()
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
        ("P::b :- c(P).", "not supported: `P::`"),
        ("t(_)::b.", "not supported: `t(_)::`"),
        ("b(Y) :- c(X), Y is X+1.", "Prolog's `is`"),
        ("b :- c(X), X \\= 1.", "Prolog's `\\=`"),
        ("b :- c(X), X =< 1.", "Prolog's `=<`"),
        ("b :- a, !.", "Prolog's `!`"),
        ("b([1,2]).", "Prolog's lists"),
        ("b(0.5).", "a number with a point"),
        ("b(X) :- between(1,3,X).", "built-in `between/3`"),
        ("b :- a, true.", "built-in `true/0`"),
        (":- use_module(library(lists)).", "built-in `use_module/1`"),
        ("b :- \\+ (a, c).", "the negation of several literals"),
        ("\\+b :- a.", "`\\+` in a head"),
        ("b :- c('Carl').", "Prolog's quoted atoms"),
        ("b <- a.", "ProbLog's `<-`"),
        ("evidence(\\+a, X) :- c(X).", "`true` or `false`"),
        ("b(X) :- c(X).", "the variable `X`"),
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
        ("b(_x).", "`_x` is a constant"),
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
fn text_cut_at_any_byte_never_panics() {
    let text = "0.2::r(1..2); 0.3::b :- \\+(c), 1 {d(X) : e(X,_)}, f : g; not(h). query(r(_)) :- . evidence(\\+b). :~ a. [1]";
    let refused =
        (0..text.len()).filter(|&end| read(&text[..end]).is_err() && read(&text[end..]).is_err()).count();
    assert!(refused > text.len() / 2);
}
