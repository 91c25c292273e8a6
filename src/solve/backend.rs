//! What enumeration and optimisation need of a SAT solver.

use tocsat_encodings::{ClauseSink, Lit, Var};

use super::objective::Objective;
use crate::error::Result;
use crate::monitor::Stop;
use crate::support::varisat::Varisat;

/// An incremental SAT solver. It numbers its variables from 1, in order.
pub(crate) trait Backend: ClauseSink {
    /// A model of the clauses so far in which the assumptions hold, if there is one.
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>>;

    /// Asks that the literal be tried before its negation. A solver may ignore this.
    fn prefer(&mut self, _lit: Lit) {}

    /// Keeps the models whose penalties are at most `limits`, in lexicographic order.
    fn limit(&mut self, objective: &Objective, limits: &[i64]) {
        objective.encode_limits(&mut Sink(self), limits);
    }
}

impl Backend for Varisat {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>> {
        Ok(self.model(assumptions)?.map(|is_true| {
            let true_vars = (0..).zip(&is_true).filter(|(_, is_true)| **is_true);
            Model::new(is_true.len() as u32 - 1, true_vars.map(|(number, _)| Var::new(number)))
        }))
    }
}

struct Sink<'a, S: ?Sized>(&'a mut S);

impl<S: ClauseSink + ?Sized> ClauseSink for Sink<'_, S> {
    fn new_var(&mut self) -> Var {
        self.0.new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.add_clause(clause);
    }
}

/// For each literal, whether it holds. While the engine searches, a variable may have neither value.
#[derive(Clone)]
pub(crate) struct Model(pub(super) Vec<bool>);

impl Model {
    /// The model in which just these variables are true.
    pub fn new(var_count: u32, true_vars: impl Iterator<Item = Var>) -> Model {
        let mut holds = [false, true].repeat(var_count as usize + 1);
        for index in true_vars.map(|var| var.positive().index()).chain([Lit::TRUE.index()]) {
            (holds[index], holds[index + 1]) = (true, false);
        }
        Model(holds)
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.0[lit.index()]
    }

    /// The literal of a variable that holds.
    pub fn lit(&self, var: Var) -> Lit {
        var.positive().negated_if(!self.holds(var.positive()))
    }

    /// The literals that hold, one for each variable.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        (1..self.0.len() as u32 / 2).map(|number| self.lit(Var::new(number)))
    }

    /// The values of the first variables alone.
    pub fn first(&self, var_count: u32) -> Model {
        Model(self.0[..2 * (var_count as usize + 1)].to_vec())
    }
}

/// Gives a new solver its variables and clauses.
pub(crate) fn load<'a>(
    sink: &mut impl ClauseSink,
    var_count: u32,
    clauses: impl Iterator<Item = &'a [Lit]>,
    stop: &Stop,
) -> Result<()> {
    for _ in 0..var_count {
        sink.new_var();
    }
    for (number, clause) in clauses.enumerate() {
        if number.is_multiple_of(1 << 12) {
            stop.check()?;
        }
        sink.add_clause(clause);
    }
    Ok(())
}
