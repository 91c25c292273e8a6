//! Counting answer sets, and the questions that rest on counts: shares and samples.
//!
//! There are four methods, which share one analysis and [`race`] each other: [`tables`] along a tree
//! decomposition, a [`sweep`], [`enumeration`], and an [`outside`] counter.

mod enumeration;
pub(crate) mod outside;
mod prepared;
mod problem;
mod query;
mod race;
mod sample;
mod sweep;
mod tables;
#[cfg(feature = "unstable-testing")]
pub mod testing;
mod total;
mod weights;

use outside::Counter;
pub use prepared::Prepared;
use problem::Problem;
use query::Shares;
pub use query::{Share, query};
use race::Race;
pub use sample::{Samples, sample};
pub use total::{Count, Precision, count};

use crate::error::Result;
use crate::monitor::Monitor;

/// A way to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Dynamic programming along a tree decomposition. It is quick at low treewidth.
    Tables,
    /// A search that remembers the formulas that it has counted. It is quick where propagation is strong.
    Sweep,
    /// Listing the answer sets of each independent part. It is quick where there are few.
    Enumeration,
    /// An outside model counter, if one is installed or named.
    Counter,
}

impl Method {
    const ALL: [Method; 4] = [Method::Tables, Method::Sweep, Method::Enumeration, Method::Counter];

    fn name(self) -> &'static str {
        match self {
            Method::Tables => "tables",
            Method::Sweep => "sweep",
            Method::Enumeration => "enumeration",
            Method::Counter => "an outside counter",
        }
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
    /// About how many bytes the tables and the sweep may take together. One that needs more gives up.
    pub max_memory: u64,
}

impl Default for Counting {
    fn default() -> Counting {
        Counting { method: None, counter: None, max_memory: Counting::DEFAULT_MAX_MEMORY }
    }
}

impl Counting {
    /// The default of [`Counting::max_memory`]: 3 GiB.
    pub const DEFAULT_MAX_MEMORY: u64 = 3 << 30;

    /// The memory of the tables, and that of the sweep.
    fn memory_shares(&self) -> (u64, u64) {
        match self.method {
            Some(_) => (self.max_memory, self.max_memory),
            None => (self.max_memory / 3 * 2, self.max_memory / 3),
        }
    }

    fn named_counter(&self, monitor: &Monitor) -> Result<Option<Counter>> {
        self.counter.as_deref().map(|text| Counter::named(text, &monitor.stop)).transpose()
    }

    fn race<'a>(
        &'a self,
        problem: &'a Problem,
        named: Option<&'a Counter>,
        monitor: &'a Monitor,
    ) -> Race<'a> {
        let methods = self.method.map_or(Method::ALL.to_vec(), |only| vec![only]);
        Race { problem, counting: self, named, methods, monitor }
    }
}
