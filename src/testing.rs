//! What the tests of this workspace need beyond the public API. It may change in any release.

pub use tocsat_encodings::threshold::set_lowered as set_thresholds_lowered;

pub use crate::completion::Aim;
pub use crate::count::testing::Way;
pub use crate::shortcut::Shortcuts;
use crate::solve::{Answer, Search, Solver, Solving, Step};
pub use crate::solve::{Consequences, OptMode};
use crate::{AnswerSet, Cnf, Conditions, Input, Monitor, Options, Program, Result};

/// A search as the command line can ask for it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub solver: &'static str,
    pub opt_mode: OptMode,
    pub bound: Vec<i64>,
    pub consequences: Option<Consequences>,
    pub seed: u64,
}

/// All that a search has said.
#[derive(Debug, Default)]
pub struct Transcript {
    /// The answers up to the proof of the optimum.
    pub improving: Vec<AnswerSet>,
    pub others: Vec<AnswerSet>,
    pub floors: Vec<Vec<i64>>,
    pub verified: Vec<String>,
    pub shortcuts: Shortcuts,
}

/// Runs a search to its end.
pub fn search(cnf: &Cnf, request: &Request, monitor: &Monitor) -> Result<Transcript> {
    let Request { solver, opt_mode, bound, consequences, seed } = request.clone();
    let solver = Solver::built_in(solver).map_or_else(|| Solver::named(solver), Ok)?;
    let mut search = Search::new(
        cnf,
        Solving { solver, opt_mode, bound, consequences, seed, ..Solving::default() },
        monitor,
    );
    let mut said = Transcript::default();
    loop {
        let was_exhausted = search.is_exhausted();
        match search.step()? {
            Step::Answer => {
                assert!(!was_exhausted, "an answer came after the last one");
                let mut answer = Answer::default();
                search.read(&mut answer);
                said.others.push(AnswerSet::from(&answer));
            }
            Step::Floor(floor) => said.floors.push(floor),
            Step::Proved => said.improving = std::mem::take(&mut said.others),
            Step::End => {
                return Ok(Transcript { verified: search.verified(), shortcuts: search.shortcuts(), ..said });
            }
        }
    }
}

/// Compiles a program as `solve` does by default. Only the engine and the portfolio can search the result.
pub fn outline(program: Program, options: &Options, aim: Aim) -> Result<Cnf> {
    Solver::Auto.compile(program, options, aim, &Monitor::new())
}

/// Compiles a program as `solve` does for another solver than the engine.
pub fn candidates(program: Program, options: &Options) -> Result<Cnf> {
    crate::cnf::candidates(program, options, &Monitor::new())
}

/// The file of `compile --format qdimacs`, from the [`candidates`].
pub fn qdimacs(cnf: &Cnf) -> std::io::Result<Vec<u8>> {
    let mut file = Vec::new();
    cnf.write_qdimacs(&mut file).map(|()| file)
}

/// The names of the solvers in this build.
pub fn solvers() -> Vec<&'static str> {
    let names = ["auto", "engine", "varisat", "kissat", "cadical"];
    names.into_iter().filter(|name| Solver::built_in(name).is_some()).collect()
}

/// The shortcuts that a compilation took.
pub fn shortcuts(cnf: &Cnf) -> &Shortcuts {
    &cnf.shortcuts
}

/// Whether a DRAT proof passes.
pub fn refutes(cnf: &Cnf, proof: &[u8]) -> bool {
    crate::check::refutes(cnf.clauses(), "proof", proof).is_ok()
}

/// Reads a weights file into a program.
pub fn weigh(program: &mut Program, file: &[u8]) -> Result<()> {
    Conditions::new().weights_file(Input::Bytes("weights", file))?.apply(program)
}

/// Whether two heads of a disjunction depend positively on each other.
pub fn has_head_cycle(program: &Program) -> bool {
    !program.tangles().is_empty()
}

/// Whether the program says what to project on.
pub fn has_projection(program: &Program) -> bool {
    program.projection.is_some()
}

/// Keeps only the answer sets in which a literal holds, given as text.
pub fn give(program: &mut Program, literal: &str) -> Result<()> {
    Conditions::new().given(literal).apply(program)
}
