//! The multi-shot solver: one engine that lasts through all steps of an incremental program, and keeps what it has learnt.
//!
//! It has the clauses of each [layer](crate::program::Layers), which all answer sets satisfy. So if it finds no
//! model, the step has no answer set. A model is only a hint for the search on the whole program.

use tocsat_encodings::{ClauseSink, Lit};

use super::parameters::{MULTIPLE_OF_EARLIER_STEPS, TICKS_PER_STEP};
use crate::analysis::Purpose;
use crate::cnf::{self, Candidates, Formula, without_constants};
use crate::completion::Completion;
use crate::error::{Result, unless_given_up};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Atom, Layer, Layers, Literal, Program};
use crate::sat::cdcl::Outcome;
use crate::sat::{Cdcl, Solve};

pub(super) struct MultiShot {
    engine: Cdcl,
    layers: Layers,
    /// By atom.
    lits: Vec<Option<Lit>>,
    /// Those of the steps that it has decided.
    useful_ticks: u64,
    options: Options,
    monitor: Monitor,
}

pub(super) enum Finding {
    NoAnswerSet,
    /// Literals that may well hold in an answer set.
    Hint(Vec<Literal>),
}

impl MultiShot {
    pub fn new(options: &Options, seed: u64, monitor: &Monitor) -> MultiShot {
        MultiShot {
            engine: Cdcl::new(seed),
            layers: Layers::default(),
            lits: Vec::new(),
            useful_ticks: 0,
            options: Options { project: false, levels: false, ..options.clone() },
            monitor: monitor.quiet(),
        }
    }

    /// `whole` is the program of all steps so far.
    pub fn explore(&mut self, whole: &Program) -> Result<Finding> {
        self.lits.resize(whole.atom_count(), None);
        let known = |atom: Atom| {
            let lit = self.lits[atom.index()]?;
            [true, false].into_iter().find(|&value| self.engine.trail().is_fact(lit.negated_if(!value)))
        };
        let Layer { program, atoms, assumed } = self.layers.next(whole, &known);
        self.add(program, &atoms)?;
        let lit =
            |literal: &Literal| Some(self.lits[literal.atom().index()]?.negated_if(literal.is_negative()));
        let assumed: Vec<Lit> = assumed.iter().filter_map(lit).collect();
        let start = self.engine.ticks();
        self.engine.assume(&assumed);
        if self
            .engine
            .search_for(TICKS_PER_STEP + MULTIPLE_OF_EARLIER_STEPS * self.useful_ticks, &self.monitor.stop)?
            == Outcome::Paused
        {
            return Ok(Finding::Hint(Vec::new()));
        }
        self.useful_ticks += self.engine.ticks() - start;
        let Some(model) = self.engine.solve(&assumed, &self.monitor.stop)? else {
            return Ok(Finding::NoAnswerSet);
        };
        let value =
            |atom: Atom| Some(atom.positive().complemented_if(!model.holds(self.lits[atom.index()]?)));
        Ok(Finding::Hint(whole.atoms().filter_map(value).collect()))
    }

    fn add(&mut self, layer: Program, atoms: &[(Atom, Atom)]) -> Result<()> {
        let analysis = cnf::analyse(layer, &self.options, Purpose::Candidates, &self.monitor)?;
        // A layer that is too large can be left out, since all answer sets satisfy the others.
        if let Some(completion) = unless_given_up(Completion::new(&analysis, &self.options))? {
            let linked =
                atoms.iter().filter(|_| !analysis.refuted).map(|&(atom, own)| (atom, analysis.lit(own)));
            self.link(&Candidates::new(&completion, &self.monitor)?.formula, &Vec::from_iter(linked));
        }
        Ok(())
    }

    /// Adds a layer's clauses, with the engine's literals for the atoms that it has already.
    fn link(&mut self, formula: &Formula, atoms: &[(Atom, Lit)]) {
        let mut renamed: Vec<Option<Lit>> = vec![None; formula.var_count as usize + 1];
        for truth in [Lit::TRUE, without_constants(Lit::TRUE)] {
            renamed[truth.var_number() as usize] = Some(Lit::TRUE);
        }
        let old = || atoms.iter().filter_map(|&(atom, own)| Some((own, self.lits[atom.index()]?)));
        for (own, lit) in old() {
            renamed[own.var_number() as usize].get_or_insert(lit.negated_if(own.is_negative()));
        }
        let engine = &mut self.engine;
        let renamed: Vec<Lit> =
            renamed.into_iter().map(|lit| lit.unwrap_or_else(|| engine.new_var().positive())).collect();
        let rename = |own: Lit| renamed[own.var_number() as usize].negated_if(own.is_negative());
        for (own, lit) in old() {
            add_untidy(engine, [rename(own), !lit]);
            add_untidy(engine, [!rename(own), lit]);
        }
        for clause in formula.clauses() {
            add_untidy(engine, clause.iter().copied().map(rename));
        }
        for &(atom, own) in atoms {
            self.lits[atom.index()] = Some(rename(own));
        }
    }
}

/// Adds a clause that may have a variable twice.
fn add_untidy(engine: &mut Cdcl, clause: impl IntoIterator<Item = Lit>) {
    let mut clause: Vec<Lit> = clause.into_iter().collect();
    clause.sort_unstable();
    clause.dedup();
    if clause.windows(2).all(|two| two[0] != !two[1]) {
        engine.add_clause(&clause);
    }
}
