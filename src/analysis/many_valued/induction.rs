//! Sets by induction. A true atom has a true body, so atoms exclude each other if all their bodies do. Two bodies do
//! if one negates an atom of the other, or they have two atoms of an earlier set.
//!
//! ```text
//! x(0) :- p(0), c.    x(1) :- p(0), not c.    x(0) :- p(1), d.    x(1) :- p(1), not d.
//! ```
//!
//! Here `{x(0), x(1)}` follows from `{p(0), p(1)}`. Each of the [`Families`] is tried as a set, parents first. It joins
//! an earlier set if it is read like that one, or reads the same, since a value may share no choice with the others.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::families::Families;
use super::rules::{Expansion, Rules};
use super::sets::{Basis, Sets};
use super::trie::Trie;
use crate::analysis::parameters::{DEEPEST_GUARD, MOST_SETS_TRIED, MOST_VALUES, STEPS_PER_LITERAL};
use crate::analysis::{Components, Propagator};
use crate::program::{Atom, Literal, Rule};
use crate::shortcut::{Shortcut, Shortcuts};

pub(super) fn add_all(
    state: &mut Propagator<'_>,
    components: &Components,
    sets: &mut Sets,
    shortcuts: &mut Shortcuts,
) {
    let program = state.program;
    let Some(families) = Families::new(program, sets) else { return };
    let mut search = Search {
        reads: families.reads.clone(),
        bodies: FxHashMap::default(),
        by_neighbour: FxHashMap::default(),
        steps_left: STEPS_PER_LITERAL * (program.literals.len() + program.terms.len() + (1 << 12)),
    };
    for set in &sets.all {
        search.note_reads(&set.atoms, &families);
    }
    let shown: FxHashSet<Atom> = program.outputs.iter().map(|output| output.condition.atom()).collect();
    let is_needed = |atom: Atom| families.reads[atom.index()] > 0 || shown.contains(&atom);
    for leader in families.parents_first(program) {
        let heads = families.members.of(leader.index()).iter().map(|&atom| Atom(atom));
        let Some(place) = search.place(Rules::new(state, components), heads, &families, sets) else {
            continue;
        };
        let atoms = &sets.all[place].atoms;
        search.note_reads(atoms, &families);
        // Evidence for one value settles the rules that read the others. One that is neither read nor shown is left
        // as it is, since its rules would become constraints, and a count can drop them.
        if let Some(&holds) = atoms.iter().find(|&&atom| state.value(atom.into()) == Some(true)) {
            for &other in atoms.iter().filter(|&&atom| atom != holds && is_needed(atom)) {
                shortcuts.add(Shortcut::ExcludedValue, state.value(other.into()).is_none().into());
                state.assign(!other);
            }
            state.propagate();
        }
        if state.conflict || search.steps_left == 0 {
            return;
        }
    }
}

struct Search {
    /// By atom, how often it or its set is read.
    reads: Vec<u32>,
    /// By set, the bodies of all its atoms.
    bodies: FxHashMap<usize, Trie>,
    /// The latest sets that have each neighbour.
    by_neighbour: FxHashMap<Neighbour, Vec<usize>>,
    steps_left: usize,
}

/// What the values of one variable tend to have in common, the best sign first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Neighbour {
    /// A hash of the variables that they read, and the leader of a family that reads them.
    Both(u64, u32),
    Parents(u64),
    Child(u32),
}

impl Search {
    fn note_reads(&mut self, atoms: &[Atom], families: &Families) {
        let total = atoms.iter().map(|atom| families.reads[atom.index()]).sum();
        for atom in atoms {
            self.reads[atom.index()] = total;
        }
    }

    /// Puts those heads of a family that exclude each other into a set, and returns its place.
    fn place(
        &mut self,
        rules: Rules<'_>,
        heads: impl Iterator<Item = Atom>,
        families: &Families,
        sets: &mut Sets,
    ) -> Option<usize> {
        let is_candidate = |&atom: &Atom| {
            let is_defined = rules.of(atom).next().is_some() && !rules.of(atom).any(Rule::is_choice);
            atom != Atom(0) && is_defined && rules.is_tight(atom) && !families.is_link[atom.index()]
        };
        let heads: Vec<Atom> = heads.filter(is_candidate).filter(|&atom| sets.of(atom).is_none()).collect();
        let reads_a_set = |&head: &Atom| {
            let is_near = |literal: Literal| sets.any_of(literal.atom()).is_some();
            rules.of(head).any(|rule| rules.open_body(rule).any(is_near))
        };
        if heads.len() < 2 && !heads.iter().any(reads_a_set) {
            return None;
        }
        let (mut atoms, mut own, mut all) = (Vec::new(), Trie::default(), Vec::new());
        for head in heads {
            let bodies = rules.of(head).map(|rule| self.implied(rules, rule, families, sets));
            let bodies: Vec<_> = bodies.filter(|body| is_possible(body, sets)).collect();
            if atoms.len() < 4 * MOST_VALUES && own.excludes(&bodies, sets, &mut self.steps_left) {
                own.extend(&bodies);
                atoms.push(head);
                all.extend(bodies);
            }
            if self.steps_left == 0 {
                return None;
            }
        }
        let parents = hash_of_parents(rules, &atoms, families, sets);
        let mut neighbours = Vec::from_iter(parents.map(Neighbour::Parents));
        // Atoms that one body has together are hardly values of one variable.
        let mut partners = FxHashSet::default();
        for &id in atoms.iter().flat_map(|atom| families.readers.of(atom.index()).iter().take(MOST_VALUES)) {
            let rule = &rules.program.rules[id as usize];
            if let Some(child) = rule.head().map(|head| families.leaders[head.index()]) {
                neighbours.push(Neighbour::Child(child));
                neighbours.extend(parents.map(|parents| Neighbour::Both(parents, child)));
            }
            let body = rules.program.literals(rule.body).iter().take(MOST_SETS_TRIED);
            partners.extend(body.filter_map(|literal| sets.any_of(literal.positive_atom()?)));
        }
        neighbours.sort_unstable();
        neighbours.dedup();
        let near = neighbours.iter().filter_map(|neighbour| self.by_neighbour.get(neighbour));
        let mut untried =
            near.flat_map(|places| places.iter().rev().copied()).filter(|&place| partners.insert(place));
        let place = untried.find(|place| {
            sets.all[*place].atoms.len() < MOST_VALUES
                && self.bodies[place].excludes(&all, sets, &mut self.steps_left)
        });
        let place = place.unwrap_or_else(|| sets.add(&[], Basis::Bodies));
        if atoms.len() > 1 {
            sets.all[place].basis = Basis::Choices;
        }
        sets.extend(place, &atoms);
        self.bodies.entry(place).and_modify(|known| known.extend(&all)).or_insert(own);
        for neighbour in neighbours {
            let latest = self.by_neighbour.entry(neighbour).or_default();
            latest.retain(|&other| other != place);
            latest.drain(..(latest.len() + 1).saturating_sub(MOST_SETS_TRIED));
            latest.push(place);
        }
        Some(place)
    }

    /// Literals that hold when a body does. Those that are read most come first, so the rows of a table share prefixes.
    fn implied(&mut self, rules: Rules<'_>, rule: &Rule, families: &Families, sets: &Sets) -> Vec<Literal> {
        let how = |atom: Atom, depth| match families.is_link[atom.index()] {
            true => Expansion::Replace,
            false if depth < DEEPEST_GUARD => Expansion::AddBody,
            false => Expansion::Keep,
        };
        let mut literals = rules.expand(rules.open_body(rule), how);
        literals.sort_by_key(|literal| (!self.reads[literal.atom().index()], sets.field(literal.atom())));
        self.steps_left = self.steps_left.saturating_sub(literals.len());
        literals
    }
}

/// Whether a conjunction is free of clashes, as far as they stand side by side: those of a set are sorted together.
fn is_possible(literals: &[Literal], sets: &Sets) -> bool {
    literals.chunk_by(|a, b| sets.field(a.atom()) == sets.field(b.atom())).all(|same| {
        let mut positive = same.iter().filter(|literal| !literal.is_negative());
        positive.next().is_none_or(|first| positive.next().is_none() && !same.contains(&first.complement()))
    })
}

/// Of the variables that the first rules of some atoms read, perhaps through a row's own atoms. `None` if there are none.
fn hash_of_parents(rules: Rules<'_>, atoms: &[Atom], families: &Families, sets: &Sets) -> Option<u64> {
    let variable = |atom: Atom| sets.of(atom).filter(|&place| sets.all[place].condition().is_none());
    let how = |atom: Atom, depth| match variable(atom) {
        None if depth < DEEPEST_GUARD || families.is_link[atom.index()] => Expansion::Replace,
        _ => Expansion::Keep,
    };
    let first_rules = atoms.iter().flat_map(|&atom| rules.of(atom)).take(MOST_SETS_TRIED);
    let read = first_rules.flat_map(|rule| rules.expand(rules.open_body(rule), how));
    let parents: BTreeSet<usize> = read.filter_map(|literal| variable(literal.atom())).collect();
    (!parents.is_empty()).then(|| FxBuildHasher.hash_one(parents))
}
