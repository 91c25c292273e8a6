//! Finding ever better models, and proving the last one optimal.

mod above;
mod below;
mod both_ends;
mod certificate;
mod descent;
mod exclusive;
mod neighbourhood;
mod residue;
mod shrink;
mod totalizer;
mod worker;

pub(super) use both_ends::BothEnds;
pub(super) use certificate::Certificate;
pub(super) use descent::Descent;

use super::Model;
use crate::error::Result;
use crate::monitor::Stop;
use crate::shortcut::Shortcuts;

pub(super) enum Progress {
    /// A model that is better than all before it.
    Better(Model),
    /// No model has lower penalties, in lexicographic order. It may cover the highest priorities alone.
    Floor(Vec<i64>),
    /// The last model is optimal.
    Optimal,
}

/// A search that starts from some model.
pub(super) trait Optimiser {
    fn next(&mut self, stop: &Stop) -> Result<Progress>;

    /// After [`Progress::Optimal`], the proof of that if the search has made one.
    fn take_certificate(&mut self) -> Option<Certificate> {
        None
    }

    fn shortcuts(&self) -> Shortcuts {
        Shortcuts::default()
    }
}
