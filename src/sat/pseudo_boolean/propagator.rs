//! Pseudo-Boolean constraints as a propagator, by counting (Chai and Kuehlmann 2003).
//!
//! Each constraint keeps its *slack*: its bound, less the weights of its true terms. A negative slack is a conflict,
//! and an open term that is heavier than the slack is made false.

use std::sync::Arc;

use tocsat_encodings::Lit;
use tocsat_encodings::bounds::Term;

use super::constraint::Constraint;
use crate::sat::cdcl::{Context, Propagator, Stage, Trail};
use crate::support::flat::Groups;

const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct PseudoBoolean {
    layout: Arc<Layout>,
    sums: Vec<Sum>,
    /// `None` if each sum has a bound of its own.
    lexicographic: Option<Lexicographic>,
    /// How much of the trail is taken off the slacks.
    counted: usize,
    /// The true terms of all sums, in the order of the trail.
    held: Vec<Held>,
    /// For backtracking: a level, a sum, and its `unscanned` before that level.
    scans: Vec<(u32, u32, u32)>,
}

/// What clones share.
struct Layout {
    /// Each term with its sum. A sum's are the heaviest first, and end with one of no weight.
    terms: Vec<(Term, u32)>,
    /// By literal, the sums that have it, with its weight in each.
    uses: Groups<(u32, i64)>,
}

#[derive(Clone, Copy)]
struct Sum {
    slack: i64,
    /// The place of its first term that may be open, and the weight of that.
    unscanned: u32,
    heaviest: i64,
    /// The place in `held` of its latest true term.
    last_held: u32,
}

#[derive(Clone, Copy)]
struct Held {
    /// The place of its literal on the trail.
    position: u32,
    weight: i64,
    sum: u32,
    /// The true term of that sum before this one.
    previous: u32,
}

/// One bound on the list of all sums. A sum matters only while all before it have no slack.
#[derive(Clone, Default)]
struct Lexicographic {
    /// For the first sums.
    bounds: Vec<i64>,
    has_changed: bool,
}

impl PseudoBoolean {
    pub fn new(constraints: &[Constraint]) -> PseudoBoolean {
        PseudoBoolean::of(
            constraints.iter().map(|constraint| (&constraint.terms[..], constraint.most as i64)),
            None,
        )
    }

    /// Keeps a list of sums at most at `bounds`, in lexicographic order. Those may cover the first sums alone.
    pub fn lexicographic(sums: &[Vec<Term>], bounds: &[i64]) -> PseudoBoolean {
        let mut this =
            PseudoBoolean::of(sums.iter().map(|terms| (&terms[..], 0)), Some(Lexicographic::default()));
        this.tighten(bounds);
        this
    }

    fn of<'a>(
        bounded: impl Iterator<Item = (&'a [Term], i64)>,
        lexicographic: Option<Lexicographic>,
    ) -> PseudoBoolean {
        let (mut terms, mut sums) = (Vec::<(Term, u32)>::new(), Vec::new());
        for (sum, (own, slack)) in (0..).zip(bounded) {
            let start = terms.len();
            terms.extend(own.iter().chain([&Term { lit: Lit::FALSE, weight: 0 }]).map(|&term| (term, sum)));
            terms[start..].sort_by_key(|(term, _)| std::cmp::Reverse(term.weight));
            sums.push(Sum {
                slack,
                unscanned: start as u32,
                heaviest: terms[start].0.weight as i64,
                last_held: NONE,
            });
        }
        let lit_count = terms.iter().map(|(term, _)| term.lit.index() + 1).max().unwrap_or(0);
        let uses = Groups::new(
            lit_count,
            terms.iter().map(|&(term, sum)| (term.lit.index(), (sum, term.weight as i64))),
        );
        let layout = Arc::new(Layout { terms, uses });
        PseudoBoolean { layout, sums, lexicographic, counted: 0, held: Vec::new(), scans: Vec::new() }
    }

    /// Replaces a lexicographic bound by a lower one, at level 0.
    pub fn tighten(&mut self, bounds: &[i64]) {
        let new = Lexicographic { bounds: bounds.to_vec(), has_changed: true };
        let old = self.lexicographic.replace(new).expect("the bound is lexicographic").bounds;
        for (place, sum) in self.sums.iter_mut().enumerate() {
            sum.slack = sum.slack - old.get(place).unwrap_or(&0) + bounds.get(place).unwrap_or(&0);
        }
    }

    /// Acts on the slack of a sum.
    #[inline]
    fn examine(&mut self, sum: u32, context: &mut Context<'_>) -> Option<Vec<Lit>> {
        let state = &mut self.sums[sum as usize];
        if state.slack < 0 {
            let mut clause = Vec::new();
            self.add_reason(sum, 0, u32::MAX, context.trail(), &mut clause);
            return Some(clause);
        }
        if state.slack < state.heaviest {
            let start = state.unscanned;
            while state.slack < state.heaviest {
                let lit = self.layout.terms[state.unscanned as usize].0.lit;
                if context.trail().is_open(lit) {
                    context.imply(!lit, state.unscanned);
                }
                state.unscanned += 1;
                state.heaviest = self.layout.terms[state.unscanned as usize].0.weight as i64;
            }
            self.scans.push((context.trail().level(), sum, start));
            context.meter.ticks += u64::from(state.unscanned - start) / 4;
        }
        None
    }

    /// Adds the negations of terms that held before `position`, and with the `extra` weight pass the bound of a sum.
    fn add_reason(&self, sum: u32, extra: i64, position: u32, trail: &Trail, clause: &mut Vec<Lit>) {
        let latest_first = |sum: u32| {
            let last = self.held.get(self.sums[sum as usize].last_held as usize);
            std::iter::successors(last, |held| self.held.get(held.previous as usize))
        };
        let negation = |held: &Held| !trail.lits()[held.position as usize];
        if self.lexicographic.is_some() {
            // The sum matters because those before it have no slack, which takes all their true terms.
            clause.extend(
                (0..sum).flat_map(latest_first).filter(|held| held.position < position).map(negation),
            );
        }
        // The bound is passed by this much more than it must be, so terms of that weight can be left out. The latest
        // go first, which lets the learnt clause jump further back.
        let mut spare = extra - self.sums[sum as usize].slack - 1;
        for held in latest_first(sum) {
            if held.position >= position || held.weight <= spare {
                spare -= held.weight;
            } else {
                clause.push(negation(held));
            }
        }
    }
}

impl Propagator for PseudoBoolean {
    fn stage(&self) -> Stage {
        Stage::Cheap
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Option<Vec<Lit>> {
        let length = context.trail().lits().len();
        while self.counted < length && context.trail().lits().len() == length {
            let (position, lit) = (self.counted as u32, context.trail().lits()[self.counted]);
            self.counted += 1;
            let uses = self.layout.uses.places(lit.index());
            context.meter.ticks += uses.len() as u64 / 2;
            for place in uses {
                let (sum, weight) = self.layout.uses.items()[place];
                let state = &mut self.sums[sum as usize];
                self.held.push(Held { position, weight, sum, previous: state.last_held });
                (state.slack, state.last_held) = (state.slack - weight, self.held.len() as u32 - 1);
                // A conflict here needs this literal, so it will be undone, and its other uses need not be counted.
                if let Some(lexicographic) = &mut self.lexicographic {
                    lexicographic.has_changed = true;
                } else if let Some(conflict) = self.examine(sum, context) {
                    return Some(conflict);
                }
            }
        }
        let lexicographic = self.lexicographic.as_mut().filter(|lexicographic| lexicographic.has_changed)?;
        lexicographic.has_changed = false;
        for sum in 0..lexicographic.bounds.len() {
            let conflict = self.examine(sum as u32, context);
            if self.sums[sum].slack != 0 {
                return conflict;
            }
        }
        None
    }

    fn explain(&self, place: u32, position: u32, trail: &Trail, reason: &mut Vec<Lit>) {
        let (term, sum) = self.layout.terms[place as usize];
        self.add_reason(sum, term.weight as i64, position, trail, reason);
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.counted = self.counted.min(trail.lits().len());
        while let Some(held) = self.held.pop_if(|held| held.position as usize >= self.counted) {
            let state = &mut self.sums[held.sum as usize];
            (state.slack, state.last_held) = (state.slack + held.weight, held.previous);
        }
        while let Some((_, sum, unscanned)) = self.scans.pop_if(|scan| scan.0 > trail.level()) {
            let state = &mut self.sums[sum as usize];
            (state.unscanned, state.heaviest) =
                (unscanned, self.layout.terms[unscanned as usize].0.weight as i64);
        }
    }
}
