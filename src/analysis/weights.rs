//! The weights of the variables.

use std::collections::BTreeMap;

use num_rational::BigRational;
use tocsat_encodings::Lit;

use super::Analysis;
use crate::error::{Error, Result};
use crate::program::Literal;
use crate::support::fraction::Product;

/// [`Lit::TRUE`], and then positive literals in order, with their weights when true and when false.
pub(crate) type Weights = Vec<(Lit, [BigRational; 2])>;

impl Analysis {
    /// Atoms that share a variable multiply their weights, and the fixed ones go to the constant.
    pub fn weights(&self) -> Result<Option<Weights>> {
        self.program.weights.as_deref().map(|weights| self.by_variable(weights)).transpose()
    }

    /// The same for other weights, on literals that the analysis has kept.
    pub fn by_variable(&self, weights: &[(Literal, [BigRational; 2])]) -> Result<Weights> {
        let mut by_var: BTreeMap<Lit, [Vec<&BigRational>; 2]> = BTreeMap::new();
        by_var.entry(Lit::TRUE).or_default();
        for (literal, [when_true, when_false]) in weights {
            let lit = self.lit(*literal);
            let factors = by_var.entry(lit.negated_if(lit.is_negative())).or_default();
            factors[usize::from(lit.is_negative())].push(when_true);
            factors[usize::from(!lit.is_negative())].push(when_false);
        }
        if let Some(projection) = &self.projection {
            let projected = self.variables_of(projection.iter().copied());
            if by_var.keys().filter_map(|lit| lit.var()).any(|var| projected.binary_search(&var).is_err()) {
                return Err(Error::Usage(
                    "with `Options::project`, only projected atoms can have weights".into(),
                ));
            }
        }
        Ok(by_var.into_iter().map(|(lit, factors)| (lit, factors.map(|side| Product::of(&side)))).collect())
    }
}
