//! Which SAT solver to run.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::support::command::CommandLine;
use crate::support::process;

/// A SAT solver. [`FromStr`] reads the name of one in lower case, or else a command line. The name `kissat` prefers a
/// program on PATH to the built-in one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Solver {
    /// A portfolio for the first answer set, and the engine for all that follows.
    #[default]
    Auto,
    /// tocsat's own CDCL solver.
    Engine,
    /// varisat.
    Varisat,
    /// Kissat, in-process. It needs the feature `kissat`.
    #[cfg(kissat)]
    Kissat,
    /// CaDiCaL, in-process. It needs the feature `cadical`.
    #[cfg(feature = "cadical")]
    Cadical,
    /// Any program that reads DIMACS.
    Command(CommandLine),
}

impl Solver {
    /// Those of this build, by name.
    pub(crate) const BUILT_IN: &[(&str, Solver)] = &[
        ("auto", Solver::Auto),
        ("engine", Solver::Engine),
        ("varisat", Solver::Varisat),
        #[cfg(kissat)]
        ("kissat", Solver::Kissat),
        #[cfg(feature = "cadical")]
        ("cadical", Solver::Cadical),
    ];

    /// Whether it can search a lazy encoding, and be the multi-shot solver.
    pub(super) fn takes_propagators(&self) -> bool {
        matches!(self, Solver::Auto | Solver::Engine)
    }
}

impl FromStr for Solver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Solver> {
        let is_installed = || process::find(name).is_some();
        match Solver::BUILT_IN.iter().find(|built_in| built_in.0 == name) {
            Some((_, solver)) if name != "kissat" || !is_installed() => Ok(solver.clone()),
            None if ["kissat", "cadical"].contains(&name) && !is_installed() => Err(Error::Usage(format!(
                "no `{name}` is on PATH, and this tocsat was built without the feature `{name}`"
            ))),
            _ => CommandLine::parse(name).map(Solver::Command),
        }
    }
}
