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
use crate::solve::{Finding, Oracle, Solving};

/// The settings of all searches for one explanation.
#[derive(Clone, Copy)]
pub(super) struct Means<'a> {
    pub options: &'a Options,
    pub solving: &'a Solving,
    pub monitor: &'a Monitor,
}

/// With fewer items than this, translating anew saves nothing.
const WORTH_TRANSLATING: usize = 16;
/// The work of a first try, and what each rule adds to it.
const TICKS: (u64, u64) = (20_000_000, 40);

/// Where simplification has been the better way, a first try has that many times less.
const SHORT_TRY: u64 = 16;

/// Makes a program in which each of some items counts where its literal holds. Where that does not, the item may be
/// made to be violated.
pub(super) trait Builder<'a, T> {
    fn start(&self) -> Excerpt<'a>;

    fn finish(&self, excerpt: Excerpt<'a>, items: &[T], switches: &[Literal]) -> Program;
}

pub(super) struct Shrinking<T> {
    /// The smallest set so far, also after an error. The last items are the first to be left out.
    pub items: Vec<T>,
    /// Whether it is known to have no answer set.
    pub is_unsatisfiable: bool,
    /// So many of the first items are known to be needed.
    needed: usize,
}

/// The work on one translation.
struct Round {
    oracle: Oracle,
    /// The selector of each item that is not known to be needed. They are sorted.
    open: Vec<usize>,
    ticks: u64,
    /// Whether simplification has refuted what the oracle could not.
    has_needed_plain: bool,
}

impl<T> Shrinking<T> {
    pub fn new(items: Vec<T>, is_unsatisfiable: bool) -> Shrinking<T> {
        Shrinking { items, is_unsatisfiable, needed: 0 }
    }

    /// Ends with a minimal set, unless there is an answer set, or the first core has more than `most` items.
    pub fn run<'a>(&mut self, builder: &impl Builder<'a, T>, most: usize, means: Means<'_>) -> Result<()> {
        let mut round = self.translate(builder, means)?;
        let Some(core) = self.core(&mut round, 0, builder, means)? else { return Ok(()) };
        self.is_unsatisfiable = true;
        let mut translated = self.items.len();
        self.keep(&mut round, core);
        if self.items.len() > most {
            return Ok(());
        }
        // Where cores are poor, or the solver gives none, more and more items are left out at once.
        let mut at_once = 1;
        while !round.open.is_empty() {
            if translated >= WORTH_TRANSLATING && 2 * self.items.len() <= translated {
                (round, translated) = (self.translate(builder, means)?, self.items.len());
            }
            means.monitor.progress(format_args!("shrinking a conflict of {}", self.items.len()));
            at_once = at_once.min(round.open.len());
            match self.core(&mut round, at_once, builder, means)? {
                Some(core) => {
                    self.keep(&mut round, core);
                    at_once *= 2;
                }
                None if at_once > 1 => at_once /= 2,
                None => {
                    let place = round.open.pop().expect("the loop has checked it");
                    round.oracle.require(place);
                    self.items[self.needed..].rotate_right(1);
                    self.needed += 1;
                }
            }
        }
        Ok(())
    }

    fn translate<'a>(&self, builder: &impl Builder<'a, T>, means: Means<'_>) -> Result<Round> {
        let mut excerpt = builder.start();
        let selectors: Vec<Atom> = self.items[self.needed..].iter().map(|_| excerpt.selector()).collect();
        let mut switches = vec![Literal::TRUE; self.needed];
        switches.extend(selectors.iter().map(|selector| selector.positive()));
        let program = builder.finish(excerpt, &self.items, &switches);
        let ticks = TICKS.0 + TICKS.1 * program.rules.len() as u64;
        // Simplification can do little while each constraint may be off, and the plain completion propagates best.
        let options = Options { simplify: false, ..means.options.clone() };
        let oracle = Oracle::new(program, &selectors, &options, means.solving, &means.monitor.quiet())?;
        Ok(Round { oracle, open: (0..selectors.len()).collect(), ticks, has_needed_plain: false })
    }

    /// A core of the open items but for the last few, unless those have an answer set.
    fn core<'a>(
        &self,
        round: &mut Round,
        left_out: usize,
        builder: &impl Builder<'a, T>,
        means: Means<'_>,
    ) -> Result<Option<Vec<usize>>> {
        let (places, stop) = (&round.open[..round.open.len() - left_out], &means.monitor.stop);
        // All items together have no answer set, so one without the last must violate it. To assume that helps a lot.
        let denied = round.open.last().copied().filter(|_| left_out == 1);
        let first_ticks = if round.has_needed_plain { round.ticks / SHORT_TRY } else { round.ticks };
        let mut finding = round.oracle.ask(places, denied, first_ticks, stop)?;
        if matches!(finding, Finding::Undecided) {
            // With no selectors, simplification may see at once what a search cannot, such as too few pigeonholes.
            let items = &self.items[..self.items.len() - left_out];
            let program = builder.finish(builder.start(), items, &vec![Literal::TRUE; items.len()]);
            let mut plain = Oracle::new(program, &[], means.options, means.solving, &means.monitor.quiet())?;
            finding = match plain.ask(&[], None, round.ticks, stop)? {
                Finding::Undecided => round.oracle.ask(places, denied, u64::MAX, stop)?,
                Finding::Core(_) => {
                    round.has_needed_plain = true;
                    Finding::Core(places.to_vec())
                }
                Finding::AnswerSet => Finding::AnswerSet,
            };
        }
        Ok(if let Finding::Core(core) = finding { Some(core) } else { None })
    }

    /// Drops the open items that are not in a core.
    fn keep(&mut self, round: &mut Round, core: Vec<usize>) {
        let open_items = self.items.split_off(self.needed);
        let kept =
            open_items.into_iter().zip(&round.open).filter(|(_, place)| core.binary_search(place).is_ok());
        self.items.extend(kept.map(|(item, _)| item));
        round.open = core;
    }
}
