//! The weights and the evidence of a question.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::One;

use super::{Signature, Source, questions, weights};
use crate::error::Result;
use crate::program::Program;

/// Weights and evidence, by the text of symbols.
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
    files: Vec<Arc<Source>>,
    weights: Vec<(String, [BigRational; 2])>,
    given: Vec<String>,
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

    /// Weighs each answer set by one of two numbers. For a symbol that only a probabilistic fact derives, they
    /// take the place of that fact's.
    #[must_use]
    pub fn weight(mut self, symbol: &str, when_true: BigRational, when_false: BigRational) -> Conditions {
        self.weights.push((symbol.to_owned(), [when_true, when_false]));
        self
    }

    /// The same, with weights that add up to 1.
    #[must_use]
    pub fn probability(self, symbol: &str, probability: BigRational) -> Conditions {
        let rest = BigRational::one() - &probability;
        self.weight(symbol, probability, rest)
    }

    /// Multiplies in the weights of a weights file.
    pub fn weights_file(mut self, path: &Path) -> Result<Conditions> {
        self.files.push(Arc::new(Source::open(path)?));
        Ok(self)
    }

    /// Those of all atoms that they may name.
    pub(super) fn signatures(&self) -> BTreeSet<Signature> {
        let given = self.given.iter().map(|literal| questions::parse_literal(literal).0);
        let symbols = given.chain(self.weights.iter().map(|(symbol, _)| symbol.as_str()));
        symbols
            .filter_map(Signature::of)
            .chain(self.files.iter().flat_map(|file| weights::signatures(file)))
            .collect()
    }

    /// Adds them to a program. Any remarks go to [`Program::notes`].
    pub fn apply(&self, program: &mut Program) -> Result<()> {
        for literal in &self.given {
            questions::give(program, literal)?;
        }
        weights::assign(&self.weights, program)?;
        self.files.iter().try_for_each(|file| weights::read(file, program))
    }
}
