//! The library's messages name its own settings. On the command line they name flags.

const FLAGS: &[(&str, &str)] = &[
    ("`BoundEncoding::Adder`", "--pb adder"),
    ("`BoundEncoding::Auto`", "--pb auto"),
    ("`Conditions::given`", "--given"),
    ("`Counting::approximation`", "--approximate"),
    ("`Counting::max_memory`", "--max-memory"),
    ("`Counting::method`", "--method"),
    ("`Counting::only_optimal`", "--opt-mode=optN"),
    ("`Format::Dimacs`", "--format dimacs"),
    ("`Format::Qdimacs`", "--format qdimacs"),
    ("`Format::Wcnf`", "--format wcnf"),
    ("`Language::ProbLog`", "`--language problog`"),
    ("`OptMode::AllOptimal`", "--opt-mode=optN"),
    ("`Options::levels`", "--ranks"),
    ("`Options::max_clauses`", "--max-clauses"),
    ("`Options::project`", "--project"),
    ("`Options::simplify = false`", "--no-simplify"),
    ("`Options::verify`", "--verify"),
    ("`Preference::Heuristic`", "--enum-mode=domRec"),
    ("`Preference::Maximal`", "--maximal"),
    ("`Preference::Minimal`", "--minimal"),
    ("`Ranking::Auto`", "--ranking auto"),
    ("`Ranking::Binary`", "--ranking binary"),
    ("`Ranking::Elimination`", "--ranking elimination"),
    ("`Reader::constant(imax, N)`", "`-c imax=N`"),
    ("`Reader::constant`", "-c"),
    ("`Reader::grounder`", "--grounder"),
    ("`Solving::domain`", "--heuristic=Domain"),
    ("`Solving::random_frequency`", "--rand-freq"),
    ("`tocsat::sample`", "`tocsat sample`"),
    ("`tocsat::solve`", "`tocsat solve`"),
];

pub(super) fn with_flags(message: &str) -> String {
    FLAGS.iter().fold(message.to_owned(), |message, (setting, flag)| message.replace(setting, flag))
}
