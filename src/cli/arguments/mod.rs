//! The command line. Help, completions and the man page all come from here.

#![allow(clippy::field_reassign_with_default, reason = "other crates cannot name all fields of the settings")]

mod clingo;
mod foreign;
mod values;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

pub use clingo::parse;
pub use values::{AnswerForm, EnumMode, QueryForm, Quiet, StatsForm, Which};
use values::{Optimisation, Projection, one_of};

use tocsat::{
    Approximation, BoundEncoding, Counting, DomMod, EliminationForm, Format, Language, Method, OptMode,
    Options, Ranking, Sign,
};

const EXAMPLES: &str = "\
Examples:
  tocsat solve encoding.lp instance.lp -n 0       all answer sets, in one step
  tocsat compile program.lp -o p.cnf              a CNF for any SAT solver
  kissat p.cnf | tocsat decode p.cnf              and its model as an answer set
  tocsat count program.lp -c n=8                  the number of answer sets
  tocsat query network.lp --given 'not up(1,2)'   the probability of each symbol
  tocsat why program.lp                           which rules and facts leave no answer set
  tocsat explain program.lp                       the formulas, in readable form

Exit status:
  0 done; 10 satisfiable; 20 unsatisfiable; 30 search exhausted; 1 stopped early (11 with an answer);
  2 bad command line; 33 out of memory; 65 bad or unsupported input; 69 a solver or counter failed;
  70 --verify failed; 74 cannot write";

/// Compiles answer-set programs to SAT, to solve them or count their answer sets.
#[derive(Parser)]
#[command(name = "tocsat", version, after_help = EXAMPLES, max_term_width = 110, args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a program as a CNF, a WCNF, a QBF or a tight program
    #[command(after_help = "\
Examples:
  gringo encoding.lp instance.lp | tocsat compile -o p.cnf
  tocsat compile program.lp --unique -o p.cnf         one model per answer set, for a counter
  tocsat compile program.lp --format wcnf -o p.wcnf   with the objective or the weights, for a MaxSAT solver
  tocsat compile program.lp --format qdimacs -o p.q   with any head cycles, for a QBF solver")]
    Compile(Compile),
    /// Find answer sets, or an optimal one
    #[command(after_help = "\
Examples:
  tocsat solve program.lp -n 0
  tocsat solve program.lp 0 -V0 --heuristic=Vsids     with clingo's arguments
  tocsat solve program.lp --solver 'kissat --sat' --time-limit 60
  tocsat solve program.lp --opt-mode=optN             all optimal answer sets
  tocsat solve program.lp --enum-mode=cautious        what holds in all answer sets
  tocsat solve program.lp 0 --minimal                 the subset-minimal answer sets
  tocsat solve program.lp --ranks")]
    Solve(Solve),
    /// Count answer sets, with or without weights
    #[command(after_help = "\
Examples:
  tocsat count program.lp
  tocsat count program.lp --weights probabilities.txt
  tocsat count program.lp --opt-mode=optN             the optimal answer sets
  tocsat count program.lp --approximate=0.05          an estimate, with an interval
  tocsat count program.lp --part 3/16                 one of 16 jobs, whose counts add up
  tocsat count program.lp --project --counter ganak")]
    Count(Count),
    /// Give each symbol's marginal probability, or the most probable answer sets
    #[command(after_help = "\
Examples:
  tocsat query program.lp
  tocsat query program.lp --weights probabilities.txt --given 'not up(1,2)'
  tocsat query program.lp --approximate --time-limit 60
  tocsat query program.lp --most-probable -n 3")]
    Query(Query),
    /// Draw answer sets at random: uniformly, or by weight
    #[command(after_help = "\
Examples:
  tocsat sample program.lp -n 10 --seed 1
  tocsat sample program.lp --weights probabilities.txt --given 'reach(7)'")]
    Sample(Sample),
    /// Say why there is no answer set, or why an atom holds
    #[command(after_help = "\
Examples:
  tocsat why program.lp                        the rules and facts that clash
  tocsat why program.lp --given 'work(ann,2)'  why no answer set has it
  tocsat why program.lp --atom 'reach(7)'      its derivation
  tocsat why program.lp --atom 'not reach(8)'  where each rule for it fails
  tocsat why program.lp --dot | dot -Tsvg > why.svg")]
    Why(Why),
    /// Turn a SAT, MaxSAT or QBF solver's output into answer sets
    #[command(after_help = "\
Examples:
  kissat p.cnf | tocsat decode p.cnf
  kissat p.cnf p.drat | tocsat decode p.cnf --proof p.drat
  minisat p.cnf result; tocsat decode p.cnf result
  depqbf --qdo p.qdimacs | tocsat decode p.qdimacs")]
    Decode(Decode),
    /// Print a program's components and their formulas
    #[command(after_help = "\
Examples:
  tocsat explain program.lp --unique --no-simplify
  tocsat explain program.lp --dot | dot -Tsvg > program.svg")]
    Explain(Explain),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  tocsat completions bash > ~/.local/share/bash-completion/completions/tocsat"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  tocsat man | man -l -")]
    Man,
}

/// What all commands that read a program take.
#[derive(Args)]
pub struct Shared {
    /// Text in clingo's language or ProbLog, or one aspif or smodels file; none or `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// The language of text [default: problog for .pl, .pbl and .problog files that are written in it, else clingo]
    #[arg(long, value_parser = one_of(values::LANGUAGES), help_heading = "Translation")]
    pub language: Option<Language>,
    /// Set a constant of the program
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE", value_parser = values::constant, help_heading = "Translation")]
    pub constants: Vec<(String, String)>,
    /// Ground with gringo, clingo or `python3 -m clingo` alone [default: each that is on PATH, in turn]
    #[arg(long, value_name = "COMMAND", help_heading = "Translation")]
    pub grounder: Option<String>,
    /// Switch the grounder's warnings: `none`, `all`, `no-atom-undefined`, ...
    #[arg(short = 'W', long = "warn", alias = "info", value_name = "SETTING", help_heading = "Translation")]
    pub warnings: Vec<String>,
    /// How cyclic components are encoded
    #[arg(long, value_parser = one_of(values::RANKINGS), default_value = "auto", help_heading = "Translation")]
    ranking: Ranking,
    /// What an elimination encodes, without --unique
    #[arg(long, value_parser = one_of(values::FORMS), value_name = "FORM", default_value = "auto", help_heading = "Translation")]
    elimination_form: EliminationForm,
    /// Gates that elimination may add to a component before the rest gets ranks [default: by its size]
    #[arg(long, value_name = "N", help_heading = "Translation")]
    max_fill: Option<u64>,
    /// How bounds on sums are encoded
    #[arg(long, value_parser = one_of(values::BOUNDS), default_value = "auto", help_heading = "Translation")]
    pb: BoundEncoding,
    /// Translate the program as written
    #[arg(long, help_heading = "Translation")]
    no_simplify: bool,
    /// Refuse a CNF that is estimated to have more clauses
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_CLAUSES, help_heading = "Translation")]
    max_clauses: u64,
    /// Threads for translating, solving and counting [default: one per core]
    #[arg(short, long, visible_alias = "parallel-mode", value_name = "N", value_parser = values::threads, help_heading = "Translation")]
    pub threads: Option<u16>,
    /// Print sizes, encodings and times to standard error
    #[arg(short, long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    #[arg(default_value = "no", hide_default_value = true)]
    pub stats: StatsForm,
}

impl Shared {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.ranking, options.elimination_form, options.bounds) =
            (self.ranking, self.elimination_form, self.pb);
        (options.max_fill, options.max_clauses) = (self.max_fill, self.max_clauses);
        options.simplify = !self.no_simplify;
        options
    }
}

#[derive(Args)]
pub struct Compile {
    /// Write here instead of to standard output; an old file is replaced only by a complete one
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_parser = one_of(values::FORMATS), default_value = "dimacs")]
    pub format: Format,
    /// Give each answer set exactly one model, for counters and samplers
    #[arg(long)]
    pub unique: bool,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub projecting: Projecting,
    #[command(flatten)]
    pub weighing: Weighing,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
pub struct Projecting {
    /// Tell answer sets apart only by the #project atoms, or by the shown ones
    #[arg(long, value_name = "ON", num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    #[arg(default_value = "no", hide_default_value = true)]
    pub project: Projection,
}

impl Projecting {
    pub fn is_on(&self) -> bool {
        self.project != Projection::No
    }

    pub fn added_to(&self, mut options: Options) -> Options {
        options.project = self.is_on();
        options.projection = match self.project {
            Projection::Auto | Projection::No => tocsat::Projection::Auto,
            Projection::Show => tocsat::Projection::Shown,
            Projection::Project => tocsat::Projection::Declared,
        };
        options
    }
}

/// How answer sets are printed.
#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Printing {
    /// The form of the output, numbered as in clingo
    #[arg(long, value_enum, value_name = "FORM", default_value = "0")]
    pub outf: AnswerForm,
    /// Print all answer sets (0), the last (1) or none (2, or no level); a second level is for their costs
    #[arg(short, long, value_name = "LEVELS", num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    #[arg(value_parser = values::quiet)]
    pub quiet: Option<Quiet>,
    /// 0 prints bare answers and the result; 1 adds all of clingo's lines
    #[arg(short = 'V', long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub verbose: Option<u8>,
    /// Print each symbol in place of %s, as in `%s.`
    #[arg(long, value_name = "FORMAT", value_parser = values::atom_format)]
    pub out_atomf: Option<[String; 2]>,
    /// Print this between symbols, such as `\n`
    #[arg(long, value_name = "TEXT", value_parser = values::separator)]
    pub out_ifs: Option<String>,
}

/// What is added to a program that is to be counted.
#[derive(Args, Default)]
pub struct Weighing {
    /// Weigh answer sets by lines of `ATOM PROBABILITY` or `ATOM IF_TRUE IF_FALSE`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub weights: Option<PathBuf>,
    /// Keep only the answer sets in which this holds, such as `a(1)` or `not a(1)`
    #[arg(long, value_name = "LITERAL", allow_hyphen_values = true)]
    pub given: Vec<String>,
}

#[derive(Args)]
pub struct Solve {
    /// Stop after N answer sets; 0 is all [default: 1, or 0 when optimising or finding consequences]
    #[arg(short = 'n', long = "models", value_name = "N")]
    pub models: Option<u64>,
    /// `opt` finds an optimum, `optN` then lists all, `enum` lists with costs, `ignore` drops the objective; no
    /// answer costs more than the bounds
    #[arg(long, value_name = "MODE[,BOUND...]", default_value = "opt", value_parser = values::optimisation)]
    pub opt_mode: Optimisation,
    /// `brave` gives the symbols of some answer set, and `cautious` those of all; `domRec` is as in clingo
    #[arg(short, long, value_enum, value_name = "MODE", default_value = "auto", ignore_case = true)]
    pub enum_mode: EnumMode,
    /// Give only answer sets that are subset-minimal in the #project atoms, or else the shown ones
    #[arg(long, conflicts_with = "maximal")]
    pub minimal: bool,
    /// The same for subset-maximal ones
    #[arg(long)]
    pub maximal: bool,
    #[command(flatten)]
    pub projecting: Projecting,
    /// Solve the CNF that has one model per answer set
    #[arg(long)]
    pub unique: bool,
    /// Print the level rank of each true recursive atom; implies --unique and --no-simplify
    #[arg(long)]
    pub ranks: bool,
    /// Check each answer set against the program, and "unsatisfiable" by a proof
    #[arg(long)]
    pub verify: bool,
    /// `auto`, `varisat`, `engine`, `kissat`, `cadical`, or the command line of a DIMACS solver, where `{}` is
    /// the file
    #[arg(long, value_name = "SOLVER", default_value = "auto")]
    pub solver: String,
    /// Hide the symbols that start with `_`
    #[arg(long, help_heading = "Output")]
    pub out_hide_aux: bool,
    /// Vary the search
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub shared: Shared,
    #[command(flatten)]
    pub deciding: Deciding,
    #[command(flatten)]
    pub printing: Printing,
}

#[derive(Args)]
pub struct Why {
    /// Explain this literal, such as `a(1)` or `not a(1)`, in an answer set that has it
    #[arg(long, value_name = "LITERAL", allow_hyphen_values = true)]
    pub atom: Option<String>,
    /// Take only the answer sets in which this literal holds
    #[arg(long, value_name = "LITERAL", allow_hyphen_values = true)]
    pub given: Vec<String>,
    /// The form of the output, numbered as in clingo
    #[arg(long, value_enum, value_name = "FORM", default_value = "0")]
    pub outf: QueryForm,
    /// Print a picture, for Graphviz
    #[arg(long, conflicts_with = "outf")]
    pub dot: bool,
    /// `auto`, `varisat`, `engine`, `kissat`, `cadical`, or the command line of a DIMACS solver
    #[arg(long, value_name = "SOLVER", default_value = "auto")]
    pub solver: String,
    /// Stop after this many seconds, with the smallest conflict so far; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub shared: Shared,
}

/// How the engine makes its decisions.
#[derive(Args)]
#[command(next_help_heading = "Heuristic")]
pub struct Deciding {
    /// `Domain` follows #heuristic and --dom-mod
    #[arg(long, value_name = "NAME")]
    pub heuristic: Option<String>,
    /// A modifier for all atoms of some kinds, as in clingo: `false,show`
    #[arg(long, value_name = "MOD[,PICK]")]
    pub dom_mod: Option<DomMod>,
    /// The value that is tried first
    #[arg(long, value_name = "SIGN", value_parser = one_of(values::SIGNS), default_value = "neg")]
    pub sign_def: Sign,
    /// The part of the decisions that is made at random
    #[arg(long, value_name = "P", value_parser = values::frequency, default_value = "0")]
    pub rand_freq: f64,
}

/// What `count`, `query` and `sample` take.
#[derive(Args)]
pub struct Asking {
    #[command(flatten)]
    pub weighing: Weighing,
    /// `optN` takes only the optimal answer sets, and `ignore` all
    #[arg(long, value_name = "MODE", value_parser = one_of(values::COUNTED), default_value = "ignore")]
    opt_mode: OptMode,
    /// A counter's name or command line, where `{}` is the file [default: one that is installed]
    #[arg(long, value_name = "COMMAND")]
    counter: Option<String>,
    /// Count in this way alone [default: in all, side by side]
    #[arg(long, value_parser = one_of(values::METHODS))]
    method: Option<Method>,
    /// Memory for the tables and DPLL; one that needs more gives up
    #[arg(long, value_name = "MB", default_value_t = Counting::DEFAULT_MAX_MEMORY >> 20, value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    max_memory: u64,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub shared: Shared,
}

impl Asking {
    pub fn counting(&self) -> Counting {
        let mut counting = Counting::default();
        (counting.method, counting.only_optimal) = (self.method, self.opt_mode == OptMode::AllOptimal);
        (counting.counter, counting.max_memory) = (self.counter.clone(), self.max_memory << 20);
        counting
    }
}

#[derive(Args)]
pub struct Estimating {
    /// Take an estimate within this relative tolerance, unless an exact method finishes first [default: 0.1]
    #[arg(long, value_name = "TOLERANCE", num_args = 0..=1, require_equals = true, default_missing_value = "0.1")]
    #[arg(value_parser = values::tolerance)]
    approximate: Option<f64>,
    /// The least probability with which its interval is right
    #[arg(long, value_name = "P", value_parser = values::confidence, default_value = "0.95", requires = "approximate")]
    confidence: f64,
    /// Fix the random choices of an estimate [default: a random seed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

impl Estimating {
    pub fn added_to(&self, mut counting: Counting) -> Counting {
        counting.approximation = self.approximate.map(|tolerance| {
            let mut approximation = Approximation::default();
            (approximation.tolerance, approximation.confidence) = (tolerance, self.confidence);
            approximation.seed = self.seed.unwrap_or_else(|| fastrand::u64(..));
            approximation
        });
        counting
    }
}

#[derive(Args)]
pub struct Count {
    /// Count only the I-th of N disjoint parts, which add up to the whole
    #[arg(long, value_name = "I/N", value_parser = values::part)]
    pub part: Option<(u64, u64)>,
    #[command(flatten)]
    pub estimating: Estimating,
    #[command(flatten)]
    pub projecting: Projecting,
    #[command(flatten)]
    pub asking: Asking,
}

#[derive(Args)]
pub struct Query {
    /// The form of the output, numbered as in clingo
    #[arg(long, value_enum, value_name = "FORM", default_value = "0")]
    pub outf: QueryForm,
    /// Print the answer sets of the greatest weight, best first
    #[arg(long, conflicts_with = "approximate")]
    pub most_probable: bool,
    /// So many of those; 0 is all [default: 1]
    #[arg(short = 'n', long = "models", value_name = "K", requires = "most_probable")]
    pub models: Option<u64>,
    #[command(flatten)]
    pub estimating: Estimating,
    #[command(flatten)]
    pub asking: Asking,
}

#[derive(Args)]
pub struct Sample {
    /// Draw N answer sets; 0 is without end
    #[arg(short = 'n', long = "models", value_name = "N", default_value_t = 1)]
    pub models: u64,
    /// Give the same samples in every run [default: a random seed]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub asking: Asking,
    #[command(flatten)]
    pub printing: Printing,
}

#[derive(Args)]
pub struct Decode {
    /// A file that `tocsat compile` wrote
    #[arg(value_hint = ValueHint::FilePath)]
    pub cnf: PathBuf,
    /// What the solver printed, or MiniSat's result file; none or `-` is standard input
    #[arg(default_value = "-", hide_default_value = true, value_hint = ValueHint::FilePath)]
    pub solver_output: PathBuf,
    /// Check this DRAT proof, text or binary, before saying UNSATISFIABLE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub proof: Option<PathBuf>,
}

#[derive(Args)]
pub struct Explain {
    /// Draw the positive dependency graph, for Graphviz
    #[arg(long)]
    pub dot: bool,
    /// Give the formulas with strong ranks, which have one model per answer set
    #[arg(long)]
    pub unique: bool,
    #[command(flatten)]
    pub shared: Shared,
}
