//! The bounds on sums that an outline defers, as a propagator.
//!
//! Each capacity keeps its slack, and a term is made false once its weight no longer fits. Reasons are worked
//! out when a conflict needs them.

use std::sync::Arc;

use tocsat_encodings::Lit;

use super::propagate::Conflict;
use super::{Engine, Reason};
use crate::completion::deferred::Capacity;
use crate::support::flat::{Groups, Span};

#[derive(Clone, Default)]
pub(super) struct Capacities {
    layout: Arc<Layout>,
    states: Vec<State>,
    /// How much of the trail is taken off the slacks.
    counted: usize,
}

#[derive(Default)]
struct Layout {
    /// Capacity by capacity, the heaviest first.
    entries: Vec<Entry>,
    most: Vec<i64>,
    /// By literal, where its uses are: each a capacity and the literal's weight in it.
    use_spans: Vec<Span>,
    uses: Vec<(u32, i64)>,
}

#[derive(Clone, Copy)]
struct Entry {
    lit: Lit,
    capacity: u32,
    weight: i64,
}

#[derive(Clone, Copy)]
struct State {
    slack: i64,
    /// The two heaviest terms. The first is mostly the output of the bound, which alone seldom fits.
    first: Lit,
    weights: [i64; 2],
    entries: Span,
}

impl Layout {
    #[inline]
    fn uses(&self, lit: Lit) -> &[(u32, i64)] {
        self.use_spans.get(lit.index()).map_or(&[], |span| &self.uses[span.range()])
    }
}

impl Capacities {
    pub fn new(capacities: &[Capacity], lit_count: usize) -> Capacities {
        if capacities.is_empty() {
            return Capacities::default();
        }
        let (mut layout, mut states) = (Layout::default(), Vec::new());
        for (capacity, Capacity { terms, most }) in (0..).zip(capacities) {
            let entries =
                terms.iter().map(|term| Entry { lit: term.lit, capacity, weight: term.weight as i64 });
            let entries = Span::append(&mut layout.entries, entries);
            let weights = [0, 1].map(|place| terms[place].weight as i64);
            states.push(State { slack: *most as i64, first: terms[0].lit, weights, entries });
            layout.most.push(*most as i64);
        }
        let by_lit = Groups::new(lit_count, layout.entries.iter().map(|entry| entry.lit.index()).zip(0..));
        for lit in 0..lit_count {
            let entries = by_lit.of(lit).iter().map(|&place| layout.entries[place as usize]);
            let span = Span::append(&mut layout.uses, entries.map(|entry| (entry.capacity, entry.weight)));
            layout.use_spans.push(span);
        }
        Capacities { layout: Arc::new(layout), states, counted: 0 }
    }

    #[inline]
    pub fn is_behind(&self, trail: &[Lit]) -> bool {
        self.counted < trail.len() && !self.states.is_empty()
    }

    /// To be called before the trail is cut to this length.
    pub fn backtrack(&mut self, trail: &[Lit], length: usize) {
        for &lit in trail.get(length..self.counted).unwrap_or_default() {
            for &(capacity, weight) in self.layout.uses(lit) {
                self.states[capacity as usize].slack += weight;
            }
        }
        self.counted = self.counted.min(length);
    }
}

impl Engine {
    /// Counts the trail until that implies something.
    pub(super) fn propagate_capacities(&mut self) -> Option<Conflict> {
        let (length, mut conflict) = (self.trail.len(), None);
        while self.capacities.counted < length && self.trail.len() == length && conflict.is_none() {
            let lit = self.trail[self.capacities.counted];
            self.capacities.counted += 1;
            let uses = self.capacities.layout.use_spans.get(lit.index()).copied().unwrap_or_default();
            self.ticks += uses.len() as u64 / 2;
            // All uses are counted even after a conflict, since backtracking gives all back.
            for place in uses.range() {
                let (capacity, weight) = self.capacities.layout.uses[place];
                let state = &mut self.capacities.states[capacity as usize];
                state.slack -= weight;
                let State { slack, first, weights, entries } = *state;
                if slack < 0 {
                    conflict = conflict.or(Some(Conflict::Capacity(capacity)));
                } else if slack < weights[1] {
                    self.exclude_entries(entries, slack);
                } else if slack < weights[0] && self.is_open(first) {
                    self.assign(!first, Reason::Capacity(entries.range().start as u32));
                }
            }
        }
        conflict
    }

    fn exclude_entries(&mut self, entries: Span, slack: i64) {
        let mut scanned = 0;
        for place in entries.range() {
            let Entry { lit, weight, .. } = self.capacities.layout.entries[place];
            if weight <= slack {
                break;
            }
            if self.is_open(lit) {
                self.assign(!lit, Reason::Capacity(place as u32));
            }
            scanned += 1;
        }
        self.ticks += 1 + scanned / 4;
    }

    /// Adds the negations of the terms that made an entry false at a place of the trail.
    pub(super) fn explain_entry(&mut self, entry: u32, position: u32, clause: &mut Vec<Lit>) {
        let Entry { capacity, weight, .. } = self.capacities.layout.entries[entry as usize];
        self.explain_capacity(capacity, weight, position, clause);
    }

    /// Adds the negations of terms that held before `position`, and with `extra` do not fit.
    pub(super) fn explain_capacity(
        &mut self,
        capacity: u32,
        extra: i64,
        position: u32,
        clause: &mut Vec<Lit>,
    ) {
        let layout = &self.capacities.layout;
        let entries = &layout.entries[self.capacities.states[capacity as usize].entries.range()];
        let held = entries
            .iter()
            .filter(|entry| self.values.holds(entry.lit) && self.origin(entry.lit).position < position);
        let facts = held.clone().filter(|entry| self.origin(entry.lit).level == 0);
        let mut slack = layout.most[capacity as usize] - extra - facts.map(|entry| entry.weight).sum::<i64>();
        for entry in held.filter(|entry| self.origin(entry.lit).level > 0) {
            if slack < 0 {
                break;
            }
            slack -= entry.weight;
            clause.push(!entry.lit);
        }
        self.ticks += entries.len() as u64 / 4;
    }
}
