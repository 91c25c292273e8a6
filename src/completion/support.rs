//! `a -> OR of bodies`, with as few new variables as can be.
//!
//! A body of several literals needs a gate, unless it has a *selector*: a literal that rules out the
//! selectors of the other bodies. Then `a` implies that some selector holds, and `a` with a selector
//! implies the rest of its body. Solvers waste most of their time on gates that nothing forces.

use tocsat_encodings::{ClauseSink, Lit};

use super::emitter::Emitter;
use super::parameters::{MOST_BODIES, MOST_CANDIDATES};
use crate::analysis::Prober;
use crate::shortcut::Shortcut;
use crate::support::flat::Span;

/// The bodies that can support one head.
#[derive(Default)]
pub(super) struct Bodies {
    lits: Vec<Lit>,
    /// Each body, and a literal of it that may be made to imply the others.
    bodies: Vec<(Span, Option<Lit>)>,
    selectors: Vec<Option<Lit>>,
    clause: Vec<Lit>,
    gate: Vec<Lit>,
}

impl Bodies {
    pub fn clear(&mut self) {
        self.lits.clear();
        self.bodies.clear();
    }

    /// Adds a body. `own` is a literal of it that nothing else needs to be true.
    #[inline]
    pub fn push(&mut self, lits: impl Iterator<Item = Lit>, own: Option<Lit>) {
        let body = Span::append(&mut self.lits, lits.filter(|&lit| lit != Lit::TRUE));
        if !self.lits[body.range()].contains(&Lit::FALSE) {
            self.bodies.push((body, own));
        }
    }

    /// Adds the clauses for `head -> OR of the bodies`.
    pub fn follow_from(&mut self, out: &mut Emitter<'_>, head: Lit) {
        let always =
            |&(body, _): &(Span, Option<Lit>)| self.lits[body.range()].iter().all(|&lit| lit == head);
        if head == Lit::FALSE || self.bodies.iter().any(always) {
            return;
        }
        if let [(only, _)] = self.bodies[..] {
            for &lit in &self.lits[only.range()] {
                out.clauses.clause(&[!head, lit]);
            }
            return;
        }
        let selected = self.select(out);
        self.clause.clear();
        self.clause.push(!head);
        for (index, &(body, own)) in self.bodies.iter().enumerate() {
            let body = &self.lits[body.range()];
            match own {
                _ if selected > 0 && self.selectors[index].is_some() => {}
                Some(own) => {
                    out.shortcuts.add(Shortcut::OwnDependency, 1);
                    for &lit in body {
                        out.clauses.clause(&[!own, lit]);
                    }
                    self.clause.push(own);
                }
                None => {
                    self.gate.clear();
                    self.gate.extend(body.iter().filter(|&&lit| lit != head || out.is_unique()));
                    self.clause.push(out.and(&mut self.gate));
                }
            }
        }
        if selected == 0 {
            out.long_clause(&mut self.clause);
        } else {
            self.add_selected(out, head, selected);
        }
    }

    /// Ends the clause that has the other bodies, and adds those for the `selected` ones.
    fn add_selected(&mut self, out: &mut Emitter<'_>, head: Lit, selected: usize) {
        // If other bodies are left, one gate stands for all that have selectors.
        let mut source = head;
        if selected == self.bodies.len() {
            out.shortcuts.add(Shortcut::Selectors, 1);
        } else {
            out.shortcuts.add(Shortcut::PartialSelectors, 1);
            source = out.clauses.new_lit();
            self.clause.push(source);
            out.long_clause(&mut self.clause);
        }
        self.clause.clear();
        self.clause.push(!source);
        for (&(body, _), selector) in self.bodies.iter().zip(&self.selectors) {
            if let &Some(selector) = selector {
                for &lit in &self.lits[body.range()] {
                    out.clauses.clause(&[!source, !selector, lit]);
                }
                self.clause.push(selector);
            }
        }
        out.long_clause(&mut self.clause);
    }

    /// Finds selectors, and returns for how many bodies. 0 if they would save nothing.
    fn select(&mut self, out: &mut Emitter<'_>) -> usize {
        let (unique, gated) = (out.is_unique(), |&(body, _): &(Span, Option<Lit>)| body.len() > 1);
        let Some(prober) = &mut out.prober else { return 0 };
        if self.bodies.len() > MOST_BODIES.get() || !self.bodies.iter().any(gated) {
            return 0;
        }
        let implications = prober.implications;
        let candidates = |body: Span| {
            self.lits[body.range()]
                .iter()
                .copied()
                .take(MOST_CANDIDATES.get())
                .filter(|&lit| implications.has_consequences(lit))
        };
        let extend = |prober: &mut Prober<'_>, first: usize, seed: Lit| {
            let mut selectors = vec![None; self.bodies.len()];
            selectors[first] = Some(seed);
            for (index, &(body, _)) in self.bodies.iter().enumerate().filter(|&(index, _)| index != first) {
                let fits =
                    |lit: &Lit| selectors.iter().flatten().all(|&other| prober.are_exclusive(*lit, other));
                selectors[index] = candidates(body).find(fits);
            }
            selectors
        };
        let mut best = 0;
        for first in [0, self.bodies.len().saturating_sub(1)] {
            for seed in self.bodies.get(first).into_iter().flat_map(|&(body, _)| candidates(body)) {
                let selectors = extend(prober, first, seed);
                let count = selectors.iter().flatten().count();
                let saved =
                    self.bodies.iter().zip(&selectors).filter(|(body, s)| s.is_some() && gated(body)).count();
                if count == self.bodies.len() {
                    self.selectors = selectors;
                    return count;
                } else if count > best && saved > 1 && !unique {
                    (self.selectors, best) = (selectors, count);
                }
            }
        }
        best
    }
}
