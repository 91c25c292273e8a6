//! The weights and the evidence of a question.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::One;

use super::weights::{self, Weighing};
use super::{Input, questions};
use crate::error::Result;
use crate::program::Program;

/// Weights and evidence, by the text of symbols. Of several weights for one symbol, the last counts.
///
/// A symbol must be shown, or have a name. A [`Reader`](crate::Reader) that gets the conditions sees to that.
///
/// ```
/// use tocsat::{BigRational, Conditions, Counting, Monitor, Options, Reader};
///
/// let conditions = Conditions::new().probability("a", BigRational::new(1.into(), 4.into())).given("not b");
/// let program = Reader::new().with_conditions(conditions).read_bytes("example", b"1 {a; b} 2.")?;
/// let count = tocsat::count(program, &Options::default(), &Counting::default(), &Monitor::new())?;
/// assert_eq!(count.to_string(), "0.25");
/// # Ok::<(), tocsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    weights: Vec<Weighing>,
    pub(super) given: Vec<String>,
}

impl Conditions {
    /// None.
    pub fn new() -> Conditions {
        Conditions::default()
    }

    /// Keeps only the answer sets in which a literal holds, such as `a(1)` or `not a(1)`.
    #[must_use]
    pub fn given(mut self, literal: &str) -> Conditions {
        self.given.push(literal.to_owned());
        self
    }

    /// Weighs each answer set by one of two numbers. For the head of a probabilistic fact or rule, they take the
    /// place of its probability, in each instance with that head. It is an error if several such rules have the
    /// head, or an annotated disjunction has.
    #[must_use]
    pub fn weight(mut self, symbol: &str, when_true: BigRational, when_false: BigRational) -> Conditions {
        self.weights.push(Weighing::Listed(symbol.to_owned(), [when_true, when_false]));
        self
    }

    /// The same, with weights that add up to 1.
    #[must_use]
    pub fn probability(self, symbol: &str, probability: BigRational) -> Conditions {
        let rest = BigRational::one() - &probability;
        self.weight(symbol, probability, rest)
    }

    /// Weighs each answer set by the rows of a weights file, on top of any probabilities.
    pub fn weights_file(mut self, file: Input<'_>) -> Result<Conditions> {
        self.weights.push(Weighing::File(Arc::new(file.open()?)));
        Ok(self)
    }

    /// The texts of all atoms that they may name.
    pub(super) fn symbols(&self) -> Vec<String> {
        let given = self.given.iter().map(|literal| questions::parse_literal(literal).0.to_owned());
        given.chain(self.weights.iter().flat_map(Weighing::symbols)).collect()
    }

    /// Adds them to a program. Any remarks go to [`Program::notes`].
    pub fn apply(&self, program: &mut Program) -> Result<()> {
        questions::give(program, &self.given)?;
        weights::assign(&self.weights, program)
    }
}
