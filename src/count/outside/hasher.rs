//! Running ApproxMC with a guarantee, as a program or as the Python module.

use num_rational::BigRational;

use super::{Counter, is_installed};
use crate::cnf::{Cnf, Encoding};
use crate::error::Result;
use crate::monitor::Stop;
use crate::support::command::CommandLine;

pub(super) const MODULE: &str = "pyapproxmc";

pub(in crate::count) struct Hasher(Counter);

/// The result is to be within a factor of `1 + epsilon`, but for a chance of `delta`.
#[derive(Clone, Copy)]
pub(in crate::count) struct Guarantee {
    pub epsilon: f64,
    pub delta: f64,
    pub seed: u32,
}

impl Hasher {
    pub fn find(named: Option<Counter>, stop: &Stop) -> Result<Option<Hasher>> {
        let program = named.or_else(|| CommandLine::parse("approxmc").ok().map(Counter::Program));
        let found = program.or_else(|| is_installed(MODULE, stop).then_some(Counter::Module(MODULE)));
        stop.check()?;
        Ok(found.map(Hasher))
    }

    /// The CNF has no weights.
    pub fn count(
        &self,
        cnf: &Cnf,
        Guarantee { epsilon, delta, seed }: Guarantee,
        stop: &Stop,
    ) -> Result<BigRational> {
        assert!(cnf.formula().weights.is_none());
        let settings = [("--epsilon", epsilon), ("--delta", delta), ("--seed", seed.into())];
        let more = Vec::from_iter(
            settings.iter().flat_map(|(option, value)| [option.to_string(), value.to_string()]),
        );
        let reply = self.0.ask_with(cnf.counting_task(), stop, |file| cnf.write_dimacs(file), &more)?;
        Ok(reply.value)
    }
}
