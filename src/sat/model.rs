//! Values of variables.

use tocsat_encodings::{Lit, Var};

/// For each literal, whether it holds. During a search, a variable may have neither value.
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

    pub fn var_count(&self) -> u32 {
        self.0.len() as u32 / 2 - 1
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
        (1..=self.var_count()).map(|number| self.lit(Var::new(number)))
    }

    /// The values of the first variables alone.
    pub fn first(&self, var_count: u32) -> Model {
        Model(self.0[..2 * (var_count as usize + 1)].to_vec())
    }
}
