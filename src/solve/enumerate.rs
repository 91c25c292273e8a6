//! Listing models, once for each assignment to some key variables.
//!
//! The engine does it by backtracking. Any other solver gets a clause against each model. To keep those few, the search
//! space is split in two on a key variable when they pile up, and only the current part's blocking clauses are active.

use bitvec::vec::BitVec;
use tocsat_encodings::{ClauseSink, Lit, Var};

use super::parameters::MOST_BLOCKED;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::Listing;
use crate::sat::{Cdcl, Model, Solve};
use crate::shortcut::{Shortcut, Shortcuts};

pub(super) trait Enumerate {
    /// Lists all but a model that is known.
    fn enumerate(self: Box<Self>, key: &[Var], first: &Model, stop: &Stop) -> Result<Box<dyn Enumerator>>;
}

pub(super) trait Enumerator {
    /// Goes to the next model, and says whether there is one.
    fn advance(&mut self, stop: &Stop) -> Result<bool>;

    fn model(&self) -> &Model;

    /// Whether it is known, without more search, that nothing follows.
    fn is_exhausted(&self) -> bool;

    fn shortcuts(&self) -> Shortcuts;
}

impl Enumerate for Cdcl {
    fn enumerate(self: Box<Self>, key: &[Var], first: &Model, stop: &Stop) -> Result<Box<dyn Enumerator>> {
        Ok(Box::new(Listing::after(*self, key, first, stop)?))
    }
}

impl Enumerator for Listing {
    fn advance(&mut self, stop: &Stop) -> Result<bool> {
        Ok(self.next(stop)?.is_some())
    }

    fn model(&self) -> &Model {
        self.solver.trail().values()
    }

    fn is_exhausted(&self) -> bool {
        Listing::is_exhausted(self)
    }

    fn shortcuts(&self) -> Shortcuts {
        self.solver.meter().shortcuts.clone()
    }
}

impl Enumerate for Box<dyn Solve> {
    fn enumerate(self: Box<Self>, key: &[Var], first: &Model, _: &Stop) -> Result<Box<dyn Enumerator>> {
        let (parts, shortcuts) = Default::default();
        let mut blocking =
            Blocking { solver: *self, model: first.clone(), key: key.to_vec(), parts, shortcuts };
        blocking.record(Part::default());
        Ok(Box::new(blocking))
    }
}

struct Blocking {
    solver: Box<dyn Solve>,
    model: Model,
    key: Vec<Var>,
    /// The parts that are not yet exhausted. The last is the current one.
    parts: Vec<Part>,
    shortcuts: Shortcuts,
}

#[derive(Default)]
struct Part {
    /// The key literals that hold in this part, sorted.
    fixed: Vec<Lit>,
    /// The key values of the models found in it.
    found: Vec<BitVec>,
    /// How many of those have their blocking clause.
    blocked: usize,
    /// The literal that switches those clauses on.
    switch: Option<Lit>,
}

impl Enumerator for Blocking {
    fn advance(&mut self, stop: &Stop) -> Result<bool> {
        while let Some(mut part) = self.parts.pop() {
            if part.found.len() < MOST_BLOCKED.get() {
                self.block(&mut part);
                let assumptions: Vec<Lit> =
                    part.switch.into_iter().chain(part.fixed.iter().copied()).collect();
                if let Some(model) = self.solver.solve(&assumptions, stop)? {
                    self.model = model;
                    self.record(part);
                    return Ok(true);
                }
            } else {
                self.shortcuts.add(Shortcut::EnumerationSplit, 1);
                self.split(&part);
            }
            if let Some(switch) = part.switch {
                self.solver.add_clause(&[!switch]);
            }
        }
        Ok(false)
    }

    fn model(&self) -> &Model {
        &self.model
    }

    fn is_exhausted(&self) -> bool {
        self.parts.is_empty()
    }

    fn shortcuts(&self) -> Shortcuts {
        self.shortcuts.clone()
    }
}

impl Blocking {
    fn record(&mut self, mut part: Part) {
        part.found.push(self.key.iter().map(|var| self.model.holds(var.positive())).collect());
        if !self.key.is_empty() {
            self.parts.push(part);
        }
    }

    fn block(&mut self, part: &mut Part) {
        for values in &part.found[part.blocked..] {
            let switch = *part.switch.get_or_insert_with(|| self.solver.new_lit());
            let lits = self.key.iter().zip(values).map(|(var, value)| var.positive().negated_if(!*value));
            let open = lits.filter(|lit| part.fixed.binary_search(lit).is_err());
            self.solver.add_clause(&open.chain([switch]).map(|lit| !lit).collect::<Vec<_>>());
        }
        part.blocked = part.found.len();
    }

    /// Splits on the variable that divides the found models most evenly. They differ, so both sides get some.
    fn split(&mut self, part: &Part) {
        let mut ones = vec![0; self.key.len()];
        for place in part.found.iter().flat_map(|values| values.iter_ones()) {
            ones[place] += 1;
        }
        let place =
            (0..ones.len()).min_by_key(|&place| part.found.len().abs_diff(2 * ones[place])).unwrap_or(0);
        for value in [false, true] {
            let mut fixed = [&part.fixed[..], &[self.key[place].positive().negated_if(!value)]].concat();
            fixed.sort_unstable();
            let found = part.found.iter().filter(|values| values[place] == value).cloned().collect();
            self.parts.push(Part { fixed, found, ..Part::default() });
        }
    }
}
