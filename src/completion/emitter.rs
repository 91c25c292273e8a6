//! Where one job writes: its clauses, and the gates and sums that it keeps whole for aspif output.

use rustc_hash::FxHashMap;
use tocsat_encodings::bounds::{BoundEncoding, Term};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, gates};

use super::deferred::Deferred;
use super::parameters::{CHAIN_LINK, LONGEST_FOR_COUNTERS};
use crate::analysis::Prober;
use crate::options::Options;
use crate::shortcut::{Shortcut, Shortcuts};

/// A new variable that is true exactly if the terms reach the bound. They name only earlier variables.
#[derive(Clone, Debug)]
pub(crate) struct GateDefinition {
    pub output: Lit,
    pub bound: u64,
    pub terms: Vec<Term>,
}

/// The clauses that are not the completion itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ClauseCounts {
    /// Ranks, comparisons and elimination.
    pub ranks: usize,
    pub bounds: usize,
}

impl std::ops::AddAssign for ClauseCounts {
    fn add_assign(&mut self, other: ClauseCounts) {
        self.ranks += other.ranks;
        self.bounds += other.bounds;
    }
}

/// What a job made.
pub(super) struct Part {
    pub clauses: ClauseBuffer,
    pub definitions: Vec<GateDefinition>,
    pub deferred: Deferred,
    pub counts: ClauseCounts,
}

impl Part {
    pub fn shift(&mut self, shared: u32, offset: u32) {
        self.clauses.shift(shared, offset);
        let defined = self.definitions.iter_mut().flat_map(|definition| {
            definition.terms.iter_mut().map(|term| &mut term.lit).chain([&mut definition.output])
        });
        for lit in defined.chain(self.deferred.lits_mut()).filter(|lit| lit.var_number() > shared) {
            *lit = lit.shifted(offset);
        }
    }
}

pub(super) struct Emitter<'a> {
    pub prober: Option<Prober<'a>>,
    pub clauses: ClauseBuffer,
    /// For gates that support a head: both ways under `--unique`, else from the gate to its inputs.
    pub direction: Direction,
    pub encoding: BoundEncoding,
    pub keeps_definitions: bool,
    /// Whether long clauses become chains.
    pub chains: bool,
    pub shortcuts: Shortcuts,
    pub deferred: Deferred,
    definitions: Vec<GateDefinition>,
    counts: ClauseCounts,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        shared_vars: u32,
        options: &Options,
        keeps_definitions: bool,
        prober: Option<Prober<'a>>,
    ) -> Emitter<'a> {
        Emitter {
            prober,
            clauses: ClauseBuffer::after(shared_vars),
            direction: if options.unique { Direction::Both } else { Direction::Forward },
            encoding: options.bounds,
            keeps_definitions,
            chains: options.unique,
            shortcuts: Shortcuts::default(),
            deferred: Deferred::default(),
            definitions: Vec::new(),
            counts: ClauseCounts::default(),
            conjunctions: FxHashMap::default(),
        }
    }

    pub fn finish(self) -> Part {
        let Emitter { clauses, definitions, deferred, counts, .. } = self;
        Part { clauses, definitions, deferred, counts }
    }

    pub fn is_unique(&self) -> bool {
        self.direction == Direction::Both
    }

    /// A literal for the conjunction of `lits`, which it tidies.
    #[inline]
    pub fn and(&mut self, lits: &mut Vec<Lit>) -> Lit {
        gates::tidy_conjunction(lits).unwrap_or_else(|| self.new_conjunction(lits))
    }

    /// The same as [`Emitter::and`], but equal conjunctions get the same literal.
    pub fn shared_and(&mut self, lits: &mut Vec<Lit>) -> Lit {
        gates::tidy_conjunction(lits).or_else(|| self.conjunctions.get(lits).copied()).unwrap_or_else(|| {
            let output = self.new_conjunction(lits);
            self.conjunctions.insert(lits.clone(), output);
            output
        })
    }

    fn new_conjunction(&mut self, lits: &[Lit]) -> Lit {
        if self.keeps_definitions {
            return self
                .definition(lits.iter().map(|&lit| Term { lit, weight: 1 }).collect(), lits.len() as u64);
        }
        let output = self.clauses.new_lit();
        gates::define_and(&mut self.clauses, output, lits, self.direction);
        output
    }

    /// Adds a clause, using up `lits`. For outside counters a long one becomes a chain along the order
    /// of its variables, since to their tree decomposition a clause is a clique.
    #[inline]
    pub fn long_clause(&mut self, lits: &mut Vec<Lit>) {
        if self.chains && lits.len() > LONGEST_FOR_COUNTERS.get() {
            self.shortcuts.add(Shortcut::LongClauseChain, 1);
            lits.sort_unstable();
            let links = lits.chunks(CHAIN_LINK.get());
            let (last, mut earlier) = (links.len() - 1, Lit::FALSE);
            for link in links.take(last) {
                earlier = gates::or(&mut self.clauses, &[&[earlier], link].concat(), Direction::Both);
            }
            lits.splice(..last * CHAIN_LINK.get(), [earlier]);
        }
        self.clauses.clause(lits);
    }

    /// Keeps `terms >= bound` whole.
    pub fn definition(&mut self, terms: Vec<Term>, bound: u64) -> Lit {
        let output = self.clauses.new_lit();
        self.definitions.push(GateDefinition { output, bound, terms });
        output
    }

    /// Runs `encode` and counts its clauses as ranks.
    #[inline]
    pub fn ranks<T>(&mut self, encode: impl FnOnce(&mut ClauseBuffer) -> T) -> T {
        counted(&mut self.clauses, &mut self.counts.ranks, encode)
    }

    /// Runs `encode` and counts its clauses as bounds.
    pub fn bounds<T>(&mut self, encode: impl FnOnce(&mut ClauseBuffer) -> T) -> T {
        counted(&mut self.clauses, &mut self.counts.bounds, encode)
    }
}

#[inline]
fn counted<T>(
    clauses: &mut ClauseBuffer,
    count: &mut usize,
    encode: impl FnOnce(&mut ClauseBuffer) -> T,
) -> T {
    let before = clauses.clause_count();
    let result = encode(clauses);
    *count += clauses.clause_count() - before;
    result
}
