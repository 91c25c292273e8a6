//! Monotone gates that fold constants and are made only once.

use crate::analysis::parameters::MOST_FOR_UNARY;
use rustc_hash::FxHashMap;
use tocsat_encodings::bounds::{self, Bound, BoundEncoding, Tally, Term};
use tocsat_encodings::{ClauseSink, Direction, Lit};

/// Something that makes gates.
pub(crate) trait Logic {
    /// A literal for a gate with two or more inputs, none of them constant, whose value depends on them.
    fn gate(&mut self, gate: Gate) -> Lit;

    fn at_least(&mut self, terms: &[Term], bound: u64) -> Lit {
        let given: u64 = terms.iter().filter(|term| term.lit == Lit::TRUE).map(|term| term.weight).sum();
        let open = || terms.iter().filter(|term| !term.lit.is_constant());
        let (bound, total) = (bound.saturating_sub(given), open().map(|term| term.weight).sum::<u64>());
        if bound == 0 || bound > total {
            return Lit::constant(bound == 0);
        }
        let mut terms: Vec<Term> = open().copied().collect();
        terms.sort_unstable_by_key(|term| (term.lit, term.weight));
        let lightest = terms.iter().map(|term| term.weight).min().unwrap_or(0);
        let (needs_one, needs_all) = (lightest >= bound, total - lightest < bound);
        if !needs_one && !needs_all {
            return self.gate(Gate { terms, bound });
        }
        terms.dedup_by_key(|term| term.lit);
        if let [only] = terms[..] {
            return only.lit;
        }
        for term in &mut terms {
            term.weight = 1;
        }
        self.gate(Gate { bound: if needs_one { 1 } else { terms.len() as u64 }, terms })
    }

    fn all(&mut self, lits: &[Lit]) -> Lit {
        self.at_least(&unit_terms(lits), lits.len() as u64)
    }

    fn any(&mut self, lits: &[Lit]) -> Lit {
        self.at_least(&unit_terms(lits), 1)
    }
}

fn unit_terms(lits: &[Lit]) -> Vec<Term> {
    lits.iter().map(|&lit| Term { lit, weight: 1 }).collect()
}

/// `terms >= bound`. A conjunction or disjunction has unit weights.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Gate {
    pub(super) terms: Vec<Term>,
    pub(super) bound: u64,
}

impl Gate {
    fn total(&self) -> u64 {
        self.terms.iter().map(|term| term.weight).sum()
    }

    pub(super) fn is_conjunction(&self) -> bool {
        self.bound == self.total()
    }
}

/// The gates that one sink has.
#[derive(Clone)]
pub(crate) struct Memo {
    direction: Direction,
    encoding: BoundEncoding,
    gates: FxHashMap<Gate, Lit>,
    /// The sums that have been met, with their first literal positive. From the second bound on, one has a tally.
    sums: FxHashMap<Vec<Term>, Option<Tally>>,
    /// If this is set, sums get no clauses, and are listed here.
    pub whole_sums: Option<Vec<(Vec<Term>, Bound)>>,
}

impl Memo {
    pub fn new(direction: Direction, encoding: BoundEncoding) -> Memo {
        Memo {
            direction,
            encoding,
            gates: FxHashMap::default(),
            sums: FxHashMap::default(),
            whole_sums: None,
        }
    }

    /// It must be the same sink each time.
    pub fn on<'a, S: ClauseSink>(&'a mut self, sink: &'a mut S) -> Clauses<'a, S> {
        Clauses { memo: self, sink }
    }
}

/// Gates as clauses.
pub(crate) struct Clauses<'a, S> {
    memo: &'a mut Memo,
    sink: &'a mut S,
}

impl<S: ClauseSink> Clauses<'_, S> {
    pub fn forbid(&mut self, conjunction: &[Lit]) {
        self.sink.clause(&conjunction.iter().map(|&lit| !lit).collect::<Vec<_>>());
    }

    fn encode(&mut self, gate: &Gate) -> Lit {
        let Memo { direction, encoding, sums, whole_sums, .. } = self.memo;
        let (total, is_flipped) = (gate.total(), gate.terms[0].lit.is_negative());
        if gate.bound == 1 || gate.is_conjunction() {
            return bounds::at_least(self.sink, &gate.terms, gate.bound, *encoding, *direction);
        }
        if let Some(whole_sums) = whole_sums {
            let output = self.sink.new_lit();
            whole_sums
                .push((gate.terms.clone(), Bound { at_least: gate.bound, output, direction: *direction }));
            return output;
        }
        let flip = |term: &Term| Term { lit: term.lit.negated_if(is_flipped), ..*term };
        let terms: Vec<Term> = gate.terms.iter().map(flip).collect();
        let Some(tally) = sums.get_mut(&terms) else {
            sums.insert(terms, None);
            return bounds::at_least(self.sink, &gate.terms, gate.bound, *encoding, *direction);
        };
        let tally = tally.get_or_insert_with(|| {
            let unary = BoundEncoding::Sequential;
            let is_small = bounds::estimate_clauses(&terms, 1..=total, unary) <= MOST_FOR_UNARY;
            let encoding = if is_small && *encoding == BoundEncoding::Auto { unary } else { *encoding };
            Tally::new(self.sink, &terms, 1..=total, encoding, Direction::Both)
        });
        let bound = if is_flipped { total + 1 - gate.bound } else { gate.bound };
        tally.at_least(self.sink, bound).negated_if(is_flipped)
    }
}

impl<S: ClauseSink> Logic for Clauses<'_, S> {
    fn gate(&mut self, gate: Gate) -> Lit {
        if let Some(&known) = self.memo.gates.get(&gate) {
            return known;
        }
        let output = self.encode(&gate);
        self.memo.gates.insert(gate, output);
        output
    }
}
