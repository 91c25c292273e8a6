//! varisat, in-process.

use std::io;

use tocsat_encodings::{ClauseSink, Lit, Var};
use varisat::ExtendFormula;

use crate::error::{Error, Result};
use crate::monitor::Stop;

pub struct Varisat {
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
        Varisat::metered(io::sink(), stop)
    }

    /// The same, and so does an error from `meter`, which gets bytes in proportion to its work.
    pub fn metered(meter: impl io::Write + 'static, stop: &Stop) -> Varisat {
        Varisat::new(meter, varisat::ProofFormat::Varisat, stop)
    }

    /// A solver for one call with no assumptions, which writes a DRAT proof. It is the faster one.
    pub fn with_proof(proof: impl io::Write + 'static, stop: &Stop) -> Varisat {
        Varisat::new(proof, varisat::ProofFormat::BinaryDrat, stop)
    }

    fn new(proof: impl io::Write + 'static, format: varisat::ProofFormat, stop: &Stop) -> Varisat {
        let mut solver = varisat::Solver::new();
        solver.write_proof(Tripwire(stop.clone(), proof), format);
        Varisat { solver, var_count: 0, has_assumptions: false, stop: stop.clone(), lits: Vec::new() }
    }

    /// By variable number, whether it is true in a model in which the assumptions hold.
    pub fn model(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<bool>>> {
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
        let Some(lits) = self.solver.model() else { return Ok(None) };
        let mut is_true = vec![false; self.var_count as usize + 1];
        for lit in lits {
            is_true[lit.var().to_dimacs() as usize] = lit.is_positive();
        }
        Ok(Some(is_true))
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
