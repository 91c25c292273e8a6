//! varisat, in-process.

use std::io;

use tocsat_encodings::{ClauseSink, Lit, Var};
use varisat::ExtendFormula;

use super::{Backend, Model};
use crate::error::{Error, Result};
use crate::monitor::Stop;

pub(super) struct Varisat {
    solver: varisat::Solver<'static>,
    var_count: u32,
    has_assumptions: bool,
    stop: Stop,
    lits: Vec<varisat::Lit>,
}

/// varisat has no interrupt, but a proof that cannot be written ends its search. This passes the proof on, and
/// fails once it is to stop.
struct Tripwire<W>(Stop, W);

impl<W: io::Write> io::Write for Tripwire<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check().map_err(io::Error::other)?;
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

impl Varisat {
    /// A solver that `stop` ends for good.
    pub fn until(stop: &Stop) -> Varisat {
        Varisat::new(io::sink(), varisat::ProofFormat::Varisat, stop)
    }

    /// The same for one call with no assumptions, which writes a DRAT proof. It is the faster one.
    pub fn with_proof(proof: impl io::Write + 'static, stop: &Stop) -> Varisat {
        Varisat::new(proof, varisat::ProofFormat::BinaryDrat, stop)
    }

    fn new(proof: impl io::Write + 'static, format: varisat::ProofFormat, stop: &Stop) -> Varisat {
        let mut solver = varisat::Solver::new();
        solver.write_proof(Tripwire(stop.clone(), proof), format);
        Varisat { solver, var_count: 0, has_assumptions: false, stop: stop.clone(), lits: Vec::new() }
    }

    fn convert(&mut self, lits: &[Lit]) {
        self.lits.clear();
        self.lits.extend(lits.iter().map(|lit| varisat::Lit::from_dimacs(lit.to_dimacs() as isize)));
    }
}

impl ClauseSink for Varisat {
    fn new_var(&mut self) -> Var {
        self.var_count += 1;
        Var::new(self.var_count)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.convert(clause);
        self.solver.add_clause(&self.lits);
    }
}

impl Backend for Varisat {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>> {
        self.stop.check()?;
        // Under a DRAT proof, varisat does not take even an empty list of assumptions.
        if std::mem::replace(&mut self.has_assumptions, !assumptions.is_empty()) || self.has_assumptions {
            self.convert(assumptions);
            self.solver.assume(&self.lits);
        }
        if let Err(cause) = self.solver.solve() {
            self.stop.check()?;
            return Err(Error::tool("varisat", cause));
        }
        Ok(self.solver.model().map(|lits| {
            let true_vars =
                lits.iter().filter(|lit| lit.is_positive()).map(|lit| Var::new(lit.to_dimacs() as u32));
            Model::new(self.var_count, true_vars)
        }))
    }
}
