//! varisat, in-process.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use tocsat_encodings::{ClauseSink, Lit, Var};
use varisat::ExtendFormula;

use super::{Model, Solve};
use crate::error::{Error, Result};
use crate::monitor::Stop;

/// A stop ends it for good.
pub struct Varisat {
    solver: varisat::Solver<'static>,
    var_count: u32,
    has_assumptions: bool,
    /// That of the last call.
    stop: Rc<RefCell<Stop>>,
    lits: Vec<varisat::Lit>,
}

/// varisat has no interrupt, but a proof that cannot be written ends its search. This passes the proof on, and
/// fails once it is to stop.
struct Tripwire<W>(Rc<RefCell<Stop>>, W);

impl<W: io::Write> io::Write for Tripwire<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow().check().map_err(io::Error::other)?;
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

impl Varisat {
    pub fn new() -> Varisat {
        Varisat::metered(io::sink())
    }

    /// `meter` gets bytes in proportion to the work, and ends the search by an error.
    pub fn metered(meter: impl io::Write + 'static) -> Varisat {
        Varisat::writing(meter, varisat::ProofFormat::Varisat)
    }

    /// A solver for one call with no assumptions, which writes a DRAT proof. It is the faster one.
    pub fn with_proof(proof: impl io::Write + 'static) -> Varisat {
        Varisat::writing(proof, varisat::ProofFormat::BinaryDrat)
    }

    fn writing(proof: impl io::Write + 'static, format: varisat::ProofFormat) -> Varisat {
        let (mut solver, stop) = (varisat::Solver::new(), Rc::default());
        solver.write_proof(Tripwire(Rc::clone(&stop), proof), format);
        Varisat { solver, var_count: 0, has_assumptions: false, stop, lits: Vec::new() }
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

impl Solve for Varisat {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        stop.check()?;
        self.stop.replace(stop.clone());
        // Under a DRAT proof, varisat does not take even an empty list of assumptions.
        if self.has_assumptions || !assumptions.is_empty() {
            self.convert(assumptions);
            self.solver.assume(&self.lits);
        }
        self.has_assumptions = !assumptions.is_empty();
        if let Err(cause) = self.solver.solve() {
            stop.check()?;
            return Err(Error::tool("varisat", cause));
        }
        Ok(self.solver.model().map(|lits| {
            let true_lits = lits.into_iter().filter(|lit| lit.is_positive());
            Model::new(self.var_count, true_lits.map(|lit| Var::new(lit.to_dimacs() as u32)))
        }))
    }
}
