//! What the tests of this workspace need beyond the public API. It may change in any release.

pub use tocsat_encodings::threshold::set_lowered as set_thresholds_lowered;

use crate::analysis::Purpose;
use crate::cnf::{self, Candidates, Encoding};
pub use crate::completion::Aim;
pub use crate::count::testing::{Way, intervals};
pub use crate::shortcut::Shortcuts;
use crate::solve::{Answer, Event, Instance, Search, Solver, Solving};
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
    pub lower_bounds: Vec<Vec<i64>>,
    pub verified: Vec<String>,
    pub shortcuts: Shortcuts,
}

impl Request {
    fn solver(&self) -> Solver {
        Solver::BUILT_IN.iter().find(|built_in| built_in.0 == self.solver).expect("it is built in").1.clone()
    }
}

/// Runs a search on a CNF to its end.
pub fn search(cnf: &Cnf, request: &Request, monitor: &Monitor) -> Result<Transcript> {
    transcribe(Instance::new(cnf, request.solver()), request, monitor)
}

/// The same on the encoding that `solve` picks.
pub fn search_program(
    program: Program,
    options: &Options,
    aim: Aim,
    request: &Request,
) -> Result<Transcript> {
    let monitor = Monitor::new();
    let search = |instance: Instance<'_>| transcribe(instance, request, &monitor);
    let solving = Solving { solver: request.solver(), ..Solving::default() };
    Instance::compile((program, &[]), options, &solving, aim, &monitor, search)
}

fn transcribe(instance: Instance<'_>, request: &Request, monitor: &Monitor) -> Result<Transcript> {
    let Request { opt_mode, bound, consequences, seed, .. } = request.clone();
    let mut search =
        Search::new(instance, Solving { opt_mode, bound, consequences, seed, ..Solving::default() }, monitor);
    let mut said = Transcript::default();
    loop {
        let was_exhausted = search.is_exhausted();
        match search.advance()? {
            Event::Answer => {
                assert!(!was_exhausted, "an answer came after the last one");
                let mut answer = Answer::default();
                search.read(&mut answer);
                said.others.push(AnswerSet::from(&answer));
            }
            Event::LowerBound(costs) => said.lower_bounds.push(costs),
            Event::Proved => said.improving = std::mem::take(&mut said.others),
            Event::End => {
                return Ok(Transcript { verified: search.verified(), shortcuts: search.shortcuts(), ..said });
            }
        }
    }
}

/// The clauses of a program with head cycles, without their minimality checks.
pub struct Unchecked(Candidates);

impl Unchecked {
    /// `None` if the program needs no minimality check.
    pub fn new(program: Program, options: &Options) -> Result<Option<Unchecked>> {
        let candidates =
            cnf::complete(program, options, Purpose::Candidates, &Monitor::new(), Candidates::new)?;
        Ok((!candidates.checks.is_empty()).then_some(Unchecked(candidates)))
    }

    pub fn dimacs(&self) -> std::io::Result<Vec<u8>> {
        let mut file = Vec::new();
        crate::sat::dimacs::write(self.0.formula.var_count, &self.0.formula.buffers, &mut file).map(|()| file)
    }

    pub fn qdimacs(&self) -> std::io::Result<Vec<u8>> {
        let mut file = Vec::new();
        self.0.write_qdimacs(&mut file).map(|()| file)
    }

    pub fn answer_set(&self, is_true: impl Fn(crate::Var) -> bool) -> AnswerSet {
        self.0.formula.answer_set(|lit| lit.var().is_none_or(&is_true) != lit.is_negative())
    }
}

/// The names of the solvers in this build.
pub fn solvers() -> Vec<&'static str> {
    Solver::BUILT_IN.iter().map(|built_in| built_in.0).collect()
}

/// The shortcuts that a compilation took.
pub fn shortcuts(cnf: &Cnf) -> &Shortcuts {
    &cnf.formula().shortcuts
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
    !program.head_cycle_components().is_empty()
}

/// Whether the program says what to project on.
pub fn has_projection(program: &Program) -> bool {
    program.projection.is_some()
}

/// Whether some symbol has several conditions.
pub fn shows_twice(program: &Program) -> bool {
    let mut merged = program.clone();
    merged.merge_outputs();
    merged.outputs.len() < program.outputs.len()
}

/// Keeps only the answer sets in which a literal holds, given as text.
pub fn give(program: &mut Program, literal: &str) -> Result<()> {
    Conditions::new().given(literal).apply(program)
}
