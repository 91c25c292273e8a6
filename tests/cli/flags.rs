//! clingo's arguments, and its other forms of output.

use serde_json::{Value, json};

use crate::run::{Folder, Outcome};

/// `a` or `b` at the cost 1, or both at 2.
const TWO_OPTIMA: &str =
    "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 0 2 -1 -2\n2 0 2 1 1 2 1\n4 1 a 1 1\n4 1 b 1 2\n0\n";
/// The one answer set `a b`, at the cost 3.
const ONE_ANSWER: &str =
    "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 0 1 -1\n1 0 0 0 1 -2\n2 0 1 1 3\n4 1 a 1 1\n4 1 b 1 2\n0\n";

fn run(line: &str, input: &str) -> Outcome {
    Folder::new().pipe(&line.split(' ').collect::<Vec<_>>(), input)
}

#[test]
fn a_number_is_that_of_the_answers_unless_it_names_a_file() {
    let counts = ["solve 0", "solve - 3", "sample 6", "0", "-n2", "solve --models -1"];
    assert_eq!(counts.map(|line| run(line, "{a; b}.").answers().len()), [4, 3, 6, 4, 2, 1]);
    let folder = Folder::new();
    assert_eq!(folder.write("7", "{c}.").run(&["solve", "7", "0"]).answers(), ["", "c"]);
    assert_eq!(folder.write("p.lp", "d.").run(&["p.lp"]).answers(), ["d"]);
    run("count 0", "").fails(65, "only `solve` and `sample` take a number");
    run("solv", "").fails(2, "solve");
}

#[test]
fn no_command_is_needed_for_a_pipe_or_after_the_verbose_flag() {
    assert_eq!(Folder::new().pipe(&[], "a.").answers(), ["a"]);
    Folder::new().run(&[]).fails(2, "Usage");
    assert_eq!([run("-V -", "a.").status, run("-V", "a.").status], [30, 0]);
    assert_eq!(run("-e query -V0 -q1", "a. {b}.").out, run("-e cautious -V0 -q1", "a. {b}.").out);
}

#[test]
fn quiet_has_levels() {
    let answers = |line: &str| run(line, "{a; b}.").answers().len();
    let lines = ["0 -q", "-qn0", "0 --quiet=2", "0 -q1", "0 --quiet=1,0", "0 -q0", "-q 1"];
    assert_eq!(lines.map(answers), [0, 0, 0, 1, 1, 4, 0]);
    assert_eq!(run("0 -q1 --opt-mode=optN", TWO_OPTIMA).answers(), ["a", "b"]);
    assert_eq!(run("-q2,1 -V0", TWO_OPTIMA).out, "Optimization: 1\nOPTIMUM FOUND\n");
    run("-q3", "").fails(2, "--quiet");
}

#[test]
fn text_has_three_lengths_and_the_competition_has_its_own() {
    assert_eq!(run("-V0", "a. b.").out, "a b\nSATISFIABLE\n");
    assert_eq!(run("--verbose=0 --out-atomf=%s. --out-ifs=\\n", "a. b.").out, "a.\nb.\nSATISFIABLE\n");
    assert_eq!(run("--outf=1 -V0", ONE_ANSWER).out, "ANSWER\na. b.\nCOST 3\nOPTIMUM\n");
    assert_eq!(run("--outf=1 -V0", ":- .").out, "INCONSISTENT\n");
    assert_eq!(run("--outf=3", "a.").ends_with(30), "");
    let long = run("solve -V", "a.").out;
    assert!(long.contains("\nReading from stdin\nSolving...\nAnswer: 1\n"), "{long}");
    assert!(
        long.contains("\nCalls        : 1\nTime         : ") && long.contains("\nCPU Time     : "),
        "{long}"
    );
    assert!(run("solve --version", "").ends_with(0).starts_with("tocsat "));
}

#[test]
fn tuning_gets_one_note_and_what_would_change_results_is_refused() {
    let tuned = run(
        "0 --configuration jumpy --heur=Vsids,92 -r no -d50 --sat-p=2 --no-backprop --no-restarts --seed -1 -t 2,split",
        "{a}.",
    );
    let note = "note: options that only tune clingo have no effect: --configuration, --heuristic, --restarts, \
                --deletion, --sat-prepro, --backprop\n";
    assert_eq!((tuned.answers().len(), &*tuned.err), (2, note));
    assert_eq!(run("solve --parallel-mode=2,compete --mode=clasp --stats=0", "a.").err, "");
    assert!(
        ["-s", "-s2", "--stats=2", "--stats=1,1"].iter().all(|flag| run(flag, "a.").err.contains("seconds"))
    );
    for flag in ["--supp-models", "--solve-limit", "--mode=gringo", "--text"] {
        run(flag, "").fails(2, &format!("clingo's option {flag} is not supported"));
    }
    run("--restarts", "").fails(2, "--restarts needs a value");
    let unknown = run("solve --nonsense", "");
    assert!(unknown.status == 2 && !unknown.err.contains("-- --"), "{unknown:?}");
    assert_eq!(run("count --given -d", "{-d; e}.").out, "2\n");
}

#[test]
fn a_projection_can_be_picked() {
    let rules = "asp 1 0 0\n1 1 3 1 2 3 0 0\n4 1 a 1 1\n4 1 b 1 2\n";
    let counts = |more: &str| {
        ["auto,3", "show", "project", "no"].map(|on| {
            let source = format!("{rules}{more}0\n");
            let listed = run(&format!("0 --project={on}"), &source).answers().len();
            assert_eq!(run(&format!("count --project={on}"), &source).out, format!("{listed}\n"));
            listed
        })
    };
    assert_eq!([counts(""), counts("3 1 3\n")], [[4, 4, 1, 8], [2, 4, 2, 8]]);
}

#[test]
fn json_has_times_and_follows_an_error_too() {
    let document =
        |line: &str, input: &str| -> Value { serde_json::from_str(&run(line, input).out).unwrap() };
    let hard = document("--outf=2 --time-limit=0.5", &(crate::run::hard_program(14) + ":- relax."));
    let [total, solve, processor] =
        ["Total", "Solve", "CPU"].map(|name| hard["Time"][name].as_f64().unwrap());
    assert!(
        solve <= total && processor > 0.0 && hard["Time"]["Model"] == 0.0 && hard["Time"]["Unsat"] == 0.0,
        "{hard}"
    );
    assert!(hard["Call"][0]["Start"] == 0.0 && hard["Call"][0]["Stop"].as_f64() >= Some(0.5), "{hard}");
    for line in ["solve --outf=2", "sample --outf=json"] {
        let failed = document(line, "p(X).");
        let expected = [&json!("UNKNOWN"), &json!({ "Number": 0, "More": "yes" }), &json!(1)];
        assert_eq!([&failed["Result"], &failed["Models"], &failed["Calls"]], expected);
    }
}

#[test]
#[ignore = "needs clingo's Python module"]
fn each_form_has_the_lines_of_clingo() {
    // Numbers with a point are times.
    let shape = |text: &str| -> Vec<String> {
        let lines = text
            .lines()
            .map(|line| line.split(" (Time:").next().unwrap().replace("pyclingo version 5.8.3", "v"));
        let lines =
            lines.map(|line| line.replace(concat!("tocsat version ", env!("CARGO_PKG_VERSION")), "v"));
        lines
            .map(|line| if line.contains("Time") { line.replace(char::is_numeric, "") } else { line })
            .collect()
    };
    for flags in ["-V0", "-V1", "-V1 -q", "-V1 -q1,0", "-V1 -q2,1", "--outf=1", "--outf=1 -q0", "--outf=3"] {
        for input in [ONE_ANSWER, "asp 1 0 0\n1 0 0 0 0\n0\n", "asp 1 0 0\n4 1 a 0\n0\n"] {
            let arguments: Vec<&str> =
                ["-m", "clingo", "--mode=clasp"].into_iter().chain(flags.split(' ')).collect();
            let expected = Folder::with_tools().run_program("python3", &arguments, input);
            let found = run(flags, input);
            let is_other = |line: &String| !line.contains("Solving...");
            let [found, expected] =
                [found, expected].map(|run| Vec::from_iter(shape(&run.out).into_iter().filter(is_other)));
            assert_eq!(found, expected, "{flags}");
        }
    }
}

#[test]
#[ignore = "needs clingraph"]
fn clingraph_reads_the_json() {
    let json = run("0 --outf=2", "node(a). node(b). {edge((a,b))}.").out;
    let drawn = Folder::with_tools().run_program("clingraph", &["--out=dot"], json);
    assert_eq!(
        (drawn.out.matches("graph default").count(), drawn.out.matches("a -- b").count()),
        (2, 1),
        "{drawn:?}"
    );
}
