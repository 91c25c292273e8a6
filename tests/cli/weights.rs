//! Weights files: plain, out of spreadsheets, and on hidden atoms.

use crate::files::variants;
use crate::grounders::each_grounder;
use crate::run::{Folder, Outcome, project_file};

fn count(program: &str, weights: impl AsRef<[u8]>) -> Outcome {
    Folder::new().write("w", weights).pipe(&["count", "--weights", "w"], program)
}

/// Its count is the product of the weights when true.
const FACTS: &str = r#"a. link(1,2). p("x, \"y\"; 5 %"). both. #show "text". #show "both". #show "q\"; r"."#;

#[track_caller]
fn check_counts(cases: &[(&str, &str)]) {
    for (weights, expected) in cases {
        let run = count(FACTS, weights);
        assert_eq!((run.status, run.out.trim_end()), (0, *expected), "{weights:?}: {run:?}");
    }
}

#[track_caller]
fn check_refusals(cases: &[(&str, &str)]) {
    for (weights, message) in cases {
        count(FACTS, weights).fails(65, message);
    }
}

#[test]
fn weights_hold_for_fixed_merged_and_hidden_atoms() {
    let program = "{a; p(1,\"x y\")}. same :- a. other :- not a. fact. never :- not fact. #show a/0.";
    assert_eq!(count(program, "a 0.3\np( 1, \"x y\" )\t1/4 % a comment").ends_with(0), "1\n");
    let merged = 2 * (2 * 5 * 13 + 3 * 7 * 11);
    assert_eq!(count(program, "a 2 3\nsame 5 7\nother 11 13").ends_with(0), format!("{merged}\n"));
    assert_eq!(count(program, "# fixed\r\n\r\nfact 0.5\r\nnever 1e-1").ends_with(0), "1.8\n");
    assert!(count(program, "% none").err.contains("gives no weights"));
    Folder::new()
        .write("w", "p(1,\"x y\") 0.5")
        .pipe(&["count", "--weights", "w", "--project"], program)
        .fails(65, "projected");
}

#[test]
fn faulty_rows_are_refused_with_their_line() {
    check_refusals(&[
        ("a 0.5\nb 0.5", "w:2: unknown atom `b`"),
        ("a 1 %\nb 0.5", "w:2: unknown atom `b`"),
        ("a 0.5\na;0.5", "w:2: `a` already has weights"),
        ("a 1.5", "w:1: a probability cannot be above 1"),
        ("a;150%", "w:1: a probability cannot be above 1"),
        ("a -1 2", "w:1: a weight cannot be negative"),
        ("a,0.5\nboth,", "w:2: expected an atom and one or two numbers"),
        ("a,,0.5", "w:1: a cell between the atom and a number is empty"),
        ("atom\tif true\tif false\na\t\t0.5", "w:2: a cell between the atom and a number is empty"),
        ("a;0.5;road", "w:1: expected a number such as 0.25, 1/4 or 25%, found `road`"),
        ("a,0,5,1,5", "needs quotes"),
        ("a;1.23,5;1", "found `1.23,5`"),
        ("p,atom\n0.5,a", "w:2: expected an atom in the first column"),
        ("atom,true,false\na,2,3\nboth,0.5,n/a", "w:3: expected a number"),
        ("atom,p,remark\na,0,5,road", "w:2: expected a number"),
    ]);
    count(FACTS, b"a;0.5\np(\"\xe9\");0.5").fails(65, "w:2: this line is not UTF-8");
}

#[test]
fn tables_are_read_with_any_separator_quoting_and_headings() {
    let tables = [
        "a,0.5\nlink(1,2),0.25",
        "a, 0.5\nlink (1, 2) , 1/4",
        "\"a\",\"0,5\"\n\"link(1,2)\",\"25 %\"",
        "atom;probability\na;0,5\nlink(1, 2);2,5E-01",
        "sep=;\nLinks, north;;\n;;\natom;p;\na;50%;\n\"\";\"\";\nlink(1,2);25 %;;",
        "sep=|\na|0,5\nlink(1,2)|25 %|",
        "sep=\t\nAtom\tP (%)\na\t50 %\t\n\t\nlink(1,\u{a0}2)\t25,0\u{202f}%",
        "Table 1\nLink(s),Probability\n,a,0.5\n,link(1,2),0.25",
        "Exported on 5 May, 2024\na;\u{a0}0,5\u{a0}\n\u{a0}\nlink(1,2);0,25",
        "atom probability\na 0,5 % half\nlink (1, 2) 25 %",
        "\"% one, two\",\na,0.5 % a note; or not\n% more,\nlink(1,2),0.25",
        "atom;p;remark;by\na;0,5;main road;me\nlink(1,2);0,25;;you",
        "atom,true,false\na,0.5,7\nlink(1,2),25%,75%",
    ];
    check_counts(&tables.map(|table| (table, "0.125")));
    for bytes in variants("atom;p\na;0,5\n").into_iter().chain([b"Atom;Gr\xf6\xdfe\na;0,5 % \xe9".to_vec()]) {
        assert_eq!(count(FACTS, bytes).ends_with(0), "0.5\n");
    }
}

#[test]
fn quotes_are_a_spreadsheets_or_a_strings() {
    let tables = [
        r#"p("x, \"y\"; 5 %"),0.5"#,
        r#""p(""x, \""y\""; 5 %"")",0.5"#,
        r#""text",0.5"#,
        r#""""text""",0.5"#,
        r#""""both""";0.5"#,
        r#""q\"; r",0.5"#,
        r#""both" 0.5"#,
    ];
    check_counts(&tables.map(|table| (table, "0.5")));
}

#[test]
fn a_percent_sign_after_a_space_is_a_comment_where_it_can_be() {
    check_counts(&[
        ("a 0.5 % note", "0.5"),
        ("a 1 %", "1"),
        ("a 1%", "0.01"),
        ("a 1\u{a0}%", "0.01"),
        ("a 50 %", "0.5"),
        ("a 20 % 80 %", "0.2"),
        ("a;1 %", "0.01"),
        ("a\t1 %\nboth\t50 %", "0.005"),
    ]);
    assert!(count(FACTS, "a 1 %").err.starts_with("warning: w:1: a `%` after a space starts a comment"));
    assert_eq!(count(FACTS, "a 0.5 % note").err, "");
}

#[test]
fn what_is_ambiguous_is_refused_unless_the_file_settles_it() {
    check_refusals(&[
        ("a,0,5", "w:1: `a,0,5` is ambiguous"),
        ("atom,p\na,12,5%", "write `a;12;5%` or `a;12,5%`"),
        ("a;1,234;1", "w:1: `1,234` is ambiguous"),
        ("a;1.234;0,5", "write `1234` or `1.2340`"),
        ("a 50 %\nboth 1 %", "w:2: `both 1 %` is ambiguous"),
        ("atom,p (%)\na,0.5", "w:2: `0.5` is ambiguous"),
        ("\"both\",0.5", "write `both` or `\"\"\"both\"\"\"`"),
    ]);
    check_counts(&[
        ("atom,true,false\na,0,5", "0"),
        ("a,2,3", "2"),
        ("a,1,0", "1"),
        ("a;0,234", "0.234"),
        ("a;1,234;0,5", "1.234"),
        ("a;1.234;2", "1.234"),
        ("a;1.234%;2", "0.01234"),
        ("a;1.234,5;2", "1234.5"),
        ("a,\"1,234,567\",2", "1234567"),
        ("a;1\u{a0}234;2", "1234"),
    ]);
}

#[test]
fn a_heading_never_swallows_a_row_in_silence() {
    let rows = [
        "typo,0.5",
        "typo 0.5",
        "ty po,0.5",
        "typo,0.5x",
        "A,0.5",
        "Link(1,2),n/a",
        "lnk(1,2)",
        "link(1,2,0.5",
        "a",
        "a,O.5",
        "a,#N/A",
        "a 0.5;",
        "\"a,0.5\"",
        "a=0.5",
        ",0.5",
    ];
    for row in rows {
        count(FACTS, format!("{row}\nboth,0.5")).fails(65, "w:1: ");
        count(FACTS, format!("atom,p\n{row}\nboth,0.5")).fails(65, "w:2: ");
    }
    check_refusals(&[("a,0.5\natom,p", "w:2: expected a number"), ("atom,p", "w:1: expected an atom")]);
    assert_eq!(
        count(FACTS, "typo,n/a\na,0.5").err,
        "note: w:1: `typo,n/a` is passed over as a title or header\n"
    );
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn show_does_not_decide_which_atoms_can_have_weights() {
    let report =
        |extension: &str| project_file(&format!("tests/reports/weights-on-hidden-atoms.{extension}"));
    for (name, folder) in each_grounder() {
        let run = folder.run(&["count", "--weights", &report("weights"), &report("lp")]);
        assert_eq!((run.ends_with(0), &*run.err), ("0.75\n", ""), "{name}");

        let weigh = |arguments: &[&str], program: &str, weights: &str| {
            folder.write("w", weights).pipe(&[arguments, &["--weights", "w"]].concat(), program)
        };
        let hidden = "#const n = 1. f(n). {n; -c(\"x\",(1,2))}. #external e. [true]\n#show. #program other.";
        let table = "atom;true;false\nf(1);2;100\nn;1;2\n\"-c(\"\"x\"\", (1,2))\";2;3\ne;7;100";
        assert_eq!(weigh(&["count"], hidden, table).ends_with(0), "210\n", "{name}");
        weigh(&["count"], hidden, "f(2) 0.5").fails(65, "w:1: unknown atom `f(2)`");
        weigh(&["count"], hidden, "n,x\nf(1),0.5").fails(65, "w:1: expected one or two numbers");

        // The shown `a` never holds, and the hidden one always does.
        let twice = "a. {b(1..2)}. :- b(1). #show. #show a : b(1).";
        assert_eq!(weigh(&["count"], twice, "a 2 3").ends_with(0), "6\n", "{name}");

        for (show, symbols, projected) in [("", "b(1) b(2) c f", "8\n"), ("#show c/0.", "c", "2\n")] {
            let program = format!("{{b(1..2); c}}. f. {show}");
            let cnf = weigh(&["compile"], &program, "b(1) 0.5\nf 0.5").out;
            let named = cnf.lines().filter_map(|line| line.strip_prefix("c ")?.split_once(' '));
            let mut found: Vec<&str> =
                named.filter(|pair| pair.0.parse::<u32>().is_ok()).map(|pair| pair.1).collect();
            found.sort_unstable();
            assert_eq!(found.join(" "), symbols, "{name}");
            assert_eq!(weigh(&["count", "--project"], &program, "c 1 1\nf 1 1").ends_with(0), projected);
        }
        assert_eq!(folder.list("tmp"), [""; 0]);
    }
}
