//! Listing models on any solver, once for each assignment to some key variables.
//!
//! Each model found is blocked by a clause. To keep those few, the search space is split in two on a key
//! variable when they pile up, and only the current part's blocking clauses are active.

use bitvec::vec::BitVec;
use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{Lit, Var};

use super::{Backend, Model};
use crate::error::Result;
use crate::monitor::Stop;
use crate::shortcut::{Shortcut, Shortcuts};

const MOST_BLOCKED: Threshold<usize> = Threshold { normal: 1024, lowered: 3 };

pub(super) struct Enumerator {
    key: Vec<Var>,
    /// The parts that are not yet exhausted. The last is the current one.
    parts: Vec<Part>,
    pub shortcuts: Shortcuts,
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

impl Enumerator {
    /// Lists all but a model that is known.
    pub fn after(key: Vec<Var>, first: &Model) -> Enumerator {
        let mut enumerator = Enumerator { key, parts: Vec::new(), shortcuts: Shortcuts::default() };
        enumerator.record(Part::default(), first);
        enumerator
    }

    pub fn is_exhausted(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn next(&mut self, backend: &mut dyn Backend, stop: &Stop) -> Result<Option<Model>> {
        while let Some(mut part) = self.parts.pop() {
            if part.found.len() < MOST_BLOCKED.get() {
                self.block(backend, &mut part);
                let assumptions: Vec<Lit> =
                    part.switch.into_iter().chain(part.fixed.iter().copied()).collect();
                if let Some(model) = backend.solve(&assumptions, stop)? {
                    self.record(part, &model);
                    return Ok(Some(model));
                }
            } else {
                self.shortcuts.add(Shortcut::EnumerationSplit, 1);
                self.split(&part);
            }
            if let Some(switch) = part.switch {
                backend.add_clause(&[!switch]);
            }
        }
        Ok(None)
    }

    fn record(&mut self, mut part: Part, model: &Model) {
        part.found.push(self.key.iter().map(|var| model.holds(var.positive())).collect());
        if !self.key.is_empty() {
            self.parts.push(part);
        }
    }

    fn block(&self, backend: &mut dyn Backend, part: &mut Part) {
        for values in &part.found[part.blocked..] {
            let switch = *part.switch.get_or_insert_with(|| backend.new_lit());
            let lits = self.key.iter().zip(values).map(|(var, value)| var.positive().negated_if(!*value));
            let open = lits.filter(|lit| part.fixed.binary_search(lit).is_err());
            backend.add_clause(&open.chain([switch]).map(|lit| !lit).collect::<Vec<_>>());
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
