//! Counting answer sets, and the questions that rest on counts: marginal probabilities, samples, and the most
//! probable answer sets.
//!
//! The methods share one analysis, the [`problem`], and each implements [`method::CountingMethod`]: [`tables`] along a
//! tree decomposition, [`dpll`] with component caching, [`enumeration`], and an [`outside`] counter. The first two
//! can make a [`circuit`], which answers every question. The [`schedule`] puts a question to them, and if an
//! [`estimate`] will do, to the estimators too. A count can be split into [`parts`].

mod circuit;
mod dpll;
mod enumeration;
mod estimate;
mod findings;
mod interval;
mod method;
mod most_probable;
mod optimiser;
pub(crate) mod outside;
mod parameters;
mod parts;
mod prepared;
mod problem;
mod query;
mod results;
mod sample;
mod schedule;
mod tables;
#[cfg(feature = "unstable-testing")]
pub mod testing;
mod total;
mod weights;

pub use interval::{Approximation, Interval};
pub use most_probable::{MostProbable, Probable, most_probable};
pub use parts::{Part, part};
pub use prepared::Prepared;
pub use query::{Marginal, Share, query};
pub use results::{Count, Precision};
pub use sample::{Samples, sample};
pub use total::count;

use crate::support::command::CommandLine;

/// A way to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Dynamic programming along a tree decomposition. It is quick at low treewidth.
    Tables,
    /// DPLL with component caching, also named [`Method::DPLL`]. It is quick where propagation is strong.
    Sweep,
    /// Listing the answer sets. It is quick where there are few. The most probable ones it finds by optimisation.
    Enumeration,
    /// An outside model counter, if one is installed or named.
    Counter,
    /// Estimating by random trials. It needs [`Counting::approximation`].
    Sampling,
    /// Estimating by ApproxMC, if that is installed. It needs the same.
    Hashing,
}

impl Method {
    /// DPLL with component caching. This is the better name of [`Method::Sweep`].
    pub const DPLL: Method = Method::Sweep;

    const EXACT: [Method; 4] = [Method::Tables, Method::DPLL, Method::Enumeration, Method::Counter];
    const ESTIMATING: [Method; 2] = [Method::Sampling, Method::Hashing];

    /// For messages.
    fn title(self) -> &'static str {
        match self {
            Method::Tables => "tables",
            Method::DPLL => "DPLL",
            Method::Enumeration => "enumeration",
            Method::Counter => "an outside counter",
            Method::Sampling => "sampling",
            Method::Hashing => "hashing",
        }
    }

    /// For the statistics and [`Count::method`], which programs read.
    fn key(self) -> &'static str {
        if self == Method::DPLL { "sweep" } else { self.title() }
    }
}

/// How answer sets are counted. Start from [`Counting::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counting {
    /// The only method to use. By default they all run, and the first to finish gives the result.
    pub method: Option<Method>,
    /// The name or command line of the outside counter. By default it is one that is installed, if any is.
    pub counter: Option<String>,
    /// About how many bytes the tables and DPLL may take together. One that needs more gives up.
    pub max_memory: u64,
    /// Takes only the optimal answer sets among those that meet the evidence. Otherwise an objective is ignored.
    pub only_optimal: bool,
    /// Lets [`count`] and [`query`] give an estimate, unless an exact method finishes first. The estimators then run beside
    /// any exact [`Counting::method`]. If the monitor stops them, the result is the interval that they have.
    pub approximation: Option<Approximation>,
}

impl Default for Counting {
    fn default() -> Counting {
        Counting {
            method: None,
            counter: None,
            max_memory: Counting::DEFAULT_MAX_MEMORY,
            only_optimal: false,
            approximation: None,
        }
    }
}

impl Counting {
    /// The default of [`Counting::max_memory`]: 3 GiB.
    pub const DEFAULT_MAX_MEMORY: u64 = 3 << 30;

    /// Sets [`Counting::counter`] to a program.
    pub fn set_counter(&mut self, command: &CommandLine) {
        self.counter = Some(command.to_string());
    }
}
