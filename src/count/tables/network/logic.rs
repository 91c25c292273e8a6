//! What an analysed program says of its variables: definitions, constraints, and derived atoms.
//!
//! An atom in no cycle is defined by its completion. A recursive atom or sum is *derived* instead: it is
//! true if the least model of the reduct has it. So are the atoms that only pass such truth on, since to
//! define them would take a guess at what they read.

use bitvec::vec::BitVec;
use tocsat_encodings::elimination::Arc;
use tocsat_encodings::{Lit, Var, gates};

use crate::analysis::Analysis;
use crate::completion::equations::Equations;
use crate::completion::forbidden_cycles;
use crate::count::tables::parameters::MOST_WRITTEN_OUT;
use crate::program::{Atom, Literal, Rule};
use crate::support::flat::Groups;

/// `truth` holds exactly if the weights of the true conjunctions reach the bound.
pub(super) struct Equivalence {
    pub truth: Lit,
    pub bound: u64,
    pub terms: Vec<(Vec<Lit>, u64)>,
}

/// Arcs that must form no cycle, each with its condition.
pub(super) struct Graph {
    pub node_count: usize,
    pub arcs: Vec<(Arc, Lit)>,
}

pub(super) struct Logic<'a> {
    pub analysis: &'a Analysis,
    /// None of them is a tautology.
    pub definitions: Vec<Equivalence>,
    /// Conjunctions that must not hold.
    pub constraints: Vec<Vec<Lit>>,
    pub graphs: Vec<Graph>,
    /// By atom and sum.
    pub is_derived: BitVec,
    /// Variables that stand for a constraint: it made two literals equal, and now says `:- x, not x`.
    pub equated: Vec<Var>,
}

impl<'a> Logic<'a> {
    pub fn new(analysis: &'a Analysis) -> Logic<'a> {
        let program = &analysis.program;
        let mut logic = Logic {
            analysis,
            definitions: Vec::new(),
            constraints: Vec::new(),
            graphs: Vec::new(),
            is_derived: BitVec::repeat(false, program.atom_count()),
            equated: Vec::new(),
        };
        let is_graph: Vec<bool> =
            analysis.components.members.iter().map(|atoms| logic.take_graph(atoms)).collect();
        for atom in program.atoms() {
            logic
                .is_derived
                .set(atom.index(), analysis.components.of(atom).is_some_and(|place| !is_graph[place]));
        }
        logic.derive_followers();
        for atom in program.atoms().skip(1) {
            let is_node = program.sum(atom).is_none() && analysis.components.of(atom).is_some();
            if !logic.is_derived[atom.index()] && !is_node && logic.truth(atom).is_some() {
                logic.define(Equivalence::of(analysis, atom));
            }
        }
        for rule in analysis.constraints(0..analysis.constraint_count()) {
            logic.forbid(analysis.body(rule).collect());
        }
        for clause in &analysis.implied_clauses {
            logic.forbid(clause.iter().map(|&lit| !lit).collect());
        }
        logic
    }

    /// The literal of an atom or sum, unless it is a sum that has none.
    pub fn truth(&self, atom: Atom) -> Option<Lit> {
        let place = self.analysis.program.sum_place(atom);
        place
            .is_none_or(|place| self.analysis.sum_directions[place].is_some())
            .then(|| self.analysis.lit(atom))
    }

    /// The literal that must hold exactly if a derived atom is derived.
    ///
    /// There is none under this condition: the atom has one rule, which is no choice, and whose body is true
    /// but for a literal that is not derived and is the atom's own. The two then agree without a check.
    pub fn checked_truth(&self, atom: Atom) -> Option<Lit> {
        self.truth(atom).filter(|&truth| !self.is_echo(atom, truth))
    }

    fn is_echo(&self, atom: Atom, truth: Lit) -> bool {
        let (analysis, mut rules) = (self.analysis, self.analysis.rules_of(atom));
        let (Some(rule), None) = (rules.next(), rules.next()) else { return false };
        let mut open = analysis
            .program
            .literals(rule.body)
            .iter()
            .filter(|&&literal| analysis.lit(literal) != Lit::TRUE);
        let (Some(&only), None) = (open.next(), open.next()) else { return false };
        let is_derived = only.positive_atom().is_some_and(|atom| self.is_derived[atom.index()]);
        !rule.is_choice() && !truth.is_constant() && analysis.lit(only) == truth && !is_derived
    }

    /// The atom or sum of a literal that is positive and derived, unless it is fixed outside `user`'s component.
    pub fn derived(&self, user: Atom, literal: Literal) -> Option<Atom> {
        let atom = literal.positive_atom().filter(|atom| self.is_derived[atom.index()])?;
        let is_open = self.checked_truth(atom).is_some_and(|truth| !truth.is_constant());
        (is_open || self.analysis.components.is_recursive(user, literal)).then_some(atom)
    }

    /// Takes a component as a graph, if all that it says is that some arcs form no cycle.
    fn take_graph(&mut self, atoms: &[Atom]) -> bool {
        if atoms.iter().any(|&atom| self.analysis.lit(atom) != Lit::TRUE) {
            return false;
        }
        let equations = Equations::of(self.analysis, atoms);
        let Some(arcs) = forbidden_cycles(&equations) else { return false };
        for support in equations.heads.iter().flat_map(|head| equations.supports(head)) {
            for &lit in support.guard {
                self.forbid(vec![!lit]);
            }
        }
        let (loops, arcs): (Vec<_>, Vec<_>) = arcs.into_iter().partition(|((from, to), _)| from == to);
        for (_, condition) in loops {
            self.forbid(vec![condition]);
        }
        self.graphs.push(Graph { node_count: atoms.len(), arcs });
        true
    }

    /// Marks the atoms as derived that follow from derived ones by rules that need one of those each.
    fn derive_followers(&mut self) {
        let (analysis, program) = (self.analysis, &self.analysis.program);
        let is_open = |atom: &Atom| !analysis.lit(*atom).is_constant();
        let mut pending: Vec<Atom> = self.is_derived.iter_ones().map(|index| Atom(index as u32)).collect();
        if pending.is_empty() {
            return;
        }
        let positive =
            |rule: &Rule| program.literals(rule.body).iter().filter_map(|literal| literal.positive_atom());
        let candidates = program.atoms().skip(1).filter(|&atom| analysis.components.of(atom).is_none());
        let uses: Vec<(usize, u32)> = candidates
            .flat_map(|head| {
                analysis.rules_of(head).flat_map(positive).map(move |atom| (atom.index(), head.0))
            })
            .collect();
        let users = Groups::new(program.atom_count(), uses.into_iter());
        let (mut is_downstream, mut followers) = (self.is_derived.clone(), Vec::new());
        while let Some(atom) = pending.pop() {
            for &user in users.of(atom.index()).iter().filter(|_| is_open(&atom)) {
                if !is_downstream.replace(user as usize, true) {
                    pending.push(Atom(user));
                    followers.push(Atom(user));
                }
            }
        }
        let passes_on = |rule: &Rule| {
            !rule.is_choice()
                && positive(rule).filter(|atom| is_downstream[atom.index()] && is_open(atom)).count() <= 1
        };
        for atom in followers {
            self.is_derived.set(atom.index(), analysis.rules_of(atom).all(passes_on));
        }
    }

    fn define(&mut self, definition: Equivalence) {
        if definition.truth == Lit::FALSE && definition.bound == 1 {
            self.constraints.extend(definition.terms.into_iter().map(|(lits, _)| lits));
        } else if !definition.is_tautology() {
            self.definitions.push(definition);
        }
    }

    fn forbid(&mut self, mut lits: Vec<Lit>) {
        if lits.contains(&Lit::FALSE) {
            return;
        }
        let written = lits.clone();
        match gates::tidy_conjunction(&mut lits) {
            Some(Lit::FALSE) => {
                let mut sorted = written;
                sorted.sort_unstable();
                self.equated
                    .extend(sorted.windows(2).filter(|two| two[0] == !two[1]).filter_map(|two| two[0].var()));
            }
            _ => self.constraints.push(lits),
        }
    }
}

impl Equivalence {
    /// The completion of an atom, or the meaning of a sum.
    pub fn of(analysis: &Analysis, atom: Atom) -> Equivalence {
        let truth = analysis.lit(atom);
        if let Some(sum) = analysis.program.sum(atom) {
            let terms = analysis.terms(sum).into_iter().map(|term| (vec![term.lit], term.weight));
            return Equivalence::new(truth, sum.bound, terms);
        }
        let fires = |rule: &Rule| (analysis.body(rule).chain(rule.is_choice().then_some(truth)).collect(), 1);
        Equivalence::new(truth, 1, analysis.rules_of(atom).map(fires))
    }

    /// Folds the constants. If nothing is lacking then, the bound is 0 and there are no terms.
    pub fn new(truth: Lit, mut bound: u64, written: impl Iterator<Item = (Vec<Lit>, u64)>) -> Equivalence {
        let mut terms = Vec::new();
        for (mut lits, weight) in written {
            match gates::tidy_conjunction(&mut lits) {
                Some(Lit::TRUE) => bound = bound.saturating_sub(weight),
                Some(Lit::FALSE) => {}
                _ => terms.push((lits, weight)),
            }
        }
        if bound == 0 {
            terms.clear();
        }
        Equivalence { truth, bound, terms }
    }

    /// The variables that its terms read, with repeats.
    pub fn reads(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().flat_map(|(lits, _)| lits).filter_map(|lit| lit.var())
    }

    /// Its variables, sorted, and the assignments that it allows as bits, if the variables are few.
    pub fn written_out(&self) -> Option<(Vec<Var>, u32)> {
        let mut vars = Vec::new();
        for var in self.reads().chain(self.truth.var()) {
            if !vars.contains(&var) {
                vars.push(var);
            }
            if vars.len() > MOST_WRITTEN_OUT {
                return None;
            }
        }
        vars.sort_unstable();
        let allows = |row: &u32| {
            let holds = |lit: &Lit| value_in(&vars, *row, *lit);
            let reached: u64 =
                self.terms.iter().filter(|(lits, _)| lits.iter().all(holds)).map(|term| term.1).sum();
            (reached >= self.bound) == holds(&self.truth)
        };
        let rows = (0..1 << vars.len()).filter(allows).map(|row| 1 << row).sum();
        Some((vars, rows))
    }

    fn is_tautology(&self) -> bool {
        self.written_out().is_some_and(|(vars, rows)| rows.count_ones() == 1 << vars.len())
    }
}

/// The value of a literal when `vars` have the bits of `row`. It is a constant, or on one of those.
fn value_in(vars: &[Var], row: u32, lit: Lit) -> bool {
    let place = vars.iter().position(|&var| lit.var() == Some(var));
    place.is_none_or(|place| row >> place & 1 == 1) != lit.is_negative()
}
