//! Shrinks a set of items that has no answer set, until each of them is needed.
//!
//! This is deletion with clause-set refinement (Marques-Silva and Lynce 2011): leave an item out, and if there is still
//! no answer set, keep only the core that the solver reports. It needs no more than that leaving items out never takes
//! an answer set away.

use super::excerpt::Excerpt;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Atom, Literal, Program};
use crate::solve::{Oracle, Solving};

/// The settings of all searches for one explanation.
#[derive(Clone, Copy)]
pub(super) struct Means<'a> {
    pub options: &'a Options,
    pub solving: &'a Solving,
    pub monitor: &'a Monitor,
}

/// With fewer items than this, translating anew saves nothing.
const WORTH_TRANSLATING: usize = 16;

pub(super) struct Shrinking<T> {
    /// The smallest set so far, also after an error. The last items are the first to be left out.
    pub items: Vec<T>,
    /// Whether it is known to have no answer set.
    pub is_unsatisfiable: bool,
    /// So many of the first items are known to be needed.
    needed: usize,
}

impl<T: Clone> Shrinking<T> {
    pub fn new(items: Vec<T>, is_unsatisfiable: bool) -> Shrinking<T> {
        Shrinking { items, is_unsatisfiable, needed: 0 }
    }

    /// Ends with a minimal set, unless there is an answer set, or the first core has more than `most` items.
    ///
    /// `finish` makes a program of an excerpt that `start` gave, in which each item counts where its literal holds.
    pub fn run<'a>(
        &mut self,
        most: usize,
        means: Means<'_>,
        start: impl Fn() -> Excerpt<'a>,
        finish: impl Fn(Excerpt<'a>, &[T], &[Literal]) -> Program,
    ) -> Result<()> {
        let mut is_first = true;
        while is_first || self.needed < self.items.len() {
            let mut excerpt = start();
            let selectors: Vec<Atom> = self.items[self.needed..].iter().map(|_| excerpt.selector()).collect();
            let mut switches = vec![Literal::TRUE; self.needed];
            switches.extend(selectors.iter().map(|selector| selector.positive()));
            let program = finish(excerpt, &self.items, &switches);
            let oracle =
                Oracle::new(program, &selectors, means.options, means.solving, &means.monitor.quiet())?;
            let mut round = Round { oracle, open: (0..selectors.len()).collect() };
            if is_first && (!self.is_unsatisfiable || self.items.len() > most) {
                let Some(core) = round.oracle.core(&round.open, &means.monitor.stop)? else { return Ok(()) };
                self.is_unsatisfiable = true;
                self.keep(&mut round, core);
                if self.items.len() > most {
                    return Ok(());
                }
            }
            is_first = false;
            self.delete(&mut round, switches.len(), means)?;
        }
        Ok(())
    }

    /// Goes on until all items are needed, or so many are gone that a new translation pays.
    fn delete(&mut self, round: &mut Round, translated: usize, means: Means<'_>) -> Result<()> {
        // Where cores are poor, or the solver gives none, more and more items are left out at once.
        let mut at_once = 1;
        while !round.open.is_empty() && (translated < WORTH_TRANSLATING || 2 * self.items.len() > translated)
        {
            means.monitor.progress(format_args!("shrinking a conflict of {}", self.items.len()));
            at_once = at_once.min(round.open.len());
            let rest = &round.open[..round.open.len() - at_once];
            match round.oracle.core(rest, &means.monitor.stop)? {
                Some(core) => {
                    self.keep(round, core);
                    at_once *= 2;
                }
                None if at_once > 1 => at_once /= 2,
                None => {
                    let place = round.open.pop().expect("the loop has checked it");
                    round.oracle.fix(place, true);
                    self.items[self.needed..].rotate_right(1);
                    self.needed += 1;
                }
            }
        }
        Ok(())
    }

    /// Drops the open items that are not in a core.
    fn keep(&mut self, round: &mut Round, core: Vec<usize>) {
        let open_items = self.items.split_off(self.needed);
        for (item, place) in open_items.into_iter().zip(&round.open) {
            if core.binary_search(place).is_ok() {
                self.items.push(item);
            } else {
                round.oracle.fix(*place, false);
            }
        }
        round.open = core;
    }
}

/// The work on one translation.
struct Round {
    oracle: Oracle,
    /// The selector of each item that is not known to be needed. They are sorted.
    open: Vec<usize>,
}
