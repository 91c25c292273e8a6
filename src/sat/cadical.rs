//! CaDiCaL, in-process.

use tocsat_encodings::{ClauseSink, Lit, Var};

use super::{Model, Solve};
use crate::error::{Error, Result};
use crate::monitor::Stop;

#[derive(Default)]
pub struct Cadical {
    solver: cadical::Solver<Interrupt>,
    var_count: u32,
}

struct Interrupt(Stop);

impl cadical::Callbacks for Interrupt {
    fn terminate(&mut self) -> bool {
        self.0.check().is_err()
    }
}

impl ClauseSink for Cadical {
    fn new_var(&mut self) -> Var {
        self.var_count += 1;
        Var::new(self.var_count)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.solver.add_clause(clause.iter().map(|lit| lit.to_dimacs()));
    }
}

impl Solve for Cadical {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        self.solver.set_callbacks(Some(Interrupt(stop.clone())));
        let satisfiable = self.solver.solve_with(assumptions.iter().map(|lit| lit.to_dimacs()));
        stop.check()?;
        Ok(satisfiable.ok_or_else(|| Error::tool("cadical", "it gave up"))?.then(|| {
            let true_vars =
                (1..=self.solver.max_variable()).filter(|&var| self.solver.value(var) == Some(true));
            Model::new(self.var_count, true_vars.map(|var| Var::new(var as u32)))
        }))
    }
}
