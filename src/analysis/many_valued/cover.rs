//! The cases in which no atom of a set holds.
//!
//! Some conjunctions make an atom true: the bodies of the rules, or the conditions of a lower bound. A decision tree
//! splits on what they read until a conjunction holds, or none can. A leaf of the second kind is a *gap*. With no gap,
//! exactly one atom holds.
//!
//! The gaps also give the clauses of Chavira and Darwiche (2008), which have no gate for a body: each body implies its
//! head, no two heads hold, and in a gap none does. If a head holds, the assignment is in no gap, so some body holds.
//! That implies its own head, which can only be the same one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Structure;
use super::rules::{Expansion, Rules};
use super::sets::{Basis, Set, Sets};
use crate::analysis::parameters::{DEEPEST_COVER, STEPS_PER_LITERAL};
use crate::program::{Atom, Literal};
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::graph::post_order;

type Conjunction = Vec<Literal>;

/// Marks the sets that are exhaustive, and gives the clauses.
pub(super) fn examine_all(rules: Rules<'_>, sets: &mut Sets, shortcuts: &mut Shortcuts) -> Structure {
    let (mut structure, mut is_stated) = (Structure::default(), vec![false; sets.all.len()]);
    for place in parents_first(rules, sets) {
        let (conjunctions, are_bodies) = sufficient(rules, &sets.all[place], sets);
        let (steps_left, most_gaps) = (
            STEPS_PER_LITERAL * conjunctions.iter().map(|c| c.len() + 1).sum::<usize>(),
            2 * conjunctions.len(),
        );
        let mut tree =
            Tree { rules, sets, path: Vec::new(), gaps: Vec::new(), used: vec![place], steps_left };
        let is_done = tree.split(conjunctions, 0).is_some();
        let Tree { gaps, used, .. } = tree;
        sets.all[place].is_exhaustive = is_done && gaps.is_empty();
        shortcuts.add(Shortcut::ExhaustiveVariable, sets.all[place].is_exhaustive.into());
        if is_done && are_bodies && gaps.len() <= most_gaps {
            let atoms = &sets.all[place].atoms;
            shortcuts.add(Shortcut::SupportByGaps, atoms.len());
            structure.supported.extend(atoms);
            for (gap, &atom) in gaps.iter().flat_map(|gap| atoms.iter().map(move |atom| (gap, atom))) {
                structure
                    .clauses
                    .push(gap.iter().map(|literal| literal.complement()).chain([!atom]).collect());
            }
            for used in used {
                is_stated[used] = true;
            }
        }
    }
    // The argument rests on these sets, so the clauses must state them.
    for (set, _) in sets.all.iter().zip(is_stated).filter(|&(_, is_stated)| is_stated) {
        for (place, &atom) in set.atoms.iter().enumerate() {
            structure.clauses.extend(set.atoms[..place].iter().map(|&other| vec![!other, !atom]));
        }
        if set.is_exhaustive {
            structure.clauses.push(set.atoms.iter().map(|atom| atom.positive()).collect());
        }
    }
    structure.supported.sort_unstable();
    structure
}

/// The sets, each after those that its conjunctions read, as far as there is no circle.
fn parents_first(rules: Rules<'_>, sets: &Sets) -> Vec<usize> {
    let reads = |(place, set): (u32, &Set)| {
        let literals = sufficient(rules, set, sets).0.into_iter().flatten();
        let parents: FxHashSet<usize> = literals.filter_map(|literal| sets.of(literal.atom())).collect();
        parents.into_iter().map(move |parent| (place, parent as u32))
    };
    let order = post_order(sets.all.len(), (0..).zip(&sets.all).flat_map(reads));
    order.into_iter().map(|place| place as usize).collect()
}

/// Conjunctions under which some atom of the set holds, and whether they are just the bodies of its rules.
fn sufficient(rules: Rules<'_>, set: &Set, sets: &Sets) -> (Vec<Conjunction>, bool) {
    let mut all: Vec<Conjunction> = match &set.basis {
        Basis::Bound { demands } => demands.clone(),
        _ => set
            .atoms
            .iter()
            .flat_map(|&atom| rules.of(atom))
            .map(|rule| rules.open_body(rule).collect())
            .collect(),
    };
    let mut are_bodies = !matches!(set.basis, Basis::Bound { .. });
    // Where a choice among values is made only under a condition, it cannot be that this holds and none is chosen.
    let mut read: Vec<usize> =
        all.iter().flatten().filter_map(|literal| sets.any_of(literal.atom())).collect();
    read.sort_unstable();
    read.dedup();
    let mut conditional: FxHashSet<Atom> = FxHashSet::default();
    for set @ Set { atoms, .. } in read.into_iter().map(|place| &sets.all[place]) {
        if let Some(condition) = set.condition() {
            all.push(condition.iter().copied().chain(atoms.iter().map(|&atom| !atom)).collect());
            conditional.extend(atoms);
            are_bodies = false;
        }
    }
    // An atom that is also read under `not` is a variable of the tree. So is one in a set.
    let negated: FxHashSet<Atom> =
        all.iter().flatten().filter(|l| l.is_negative()).map(|l| l.atom()).collect();
    let how = |atom: Atom, _| match sets.of(atom) {
        _ if conditional.contains(&atom) => Expansion::AddBody,
        None if !negated.contains(&atom) && rules.of(atom).all(|rule| !rule.is_choice()) => {
            Expansion::Replace
        }
        _ => Expansion::Keep,
    };
    (all.into_iter().map(|conjunction| rules.expand(conjunction.into_iter(), how)).collect(), are_bodies)
}

struct Tree<'a> {
    rules: Rules<'a>,
    sets: &'a Sets,
    path: Conjunction,
    gaps: Vec<Conjunction>,
    /// The sets that it has split on.
    used: Vec<usize>,
    steps_left: usize,
}

impl Tree<'_> {
    /// Finds the gaps below the path, given what is left there of the conjunctions. `None` if that takes too long.
    fn split(&mut self, conjunctions: Vec<Conjunction>, depth: usize) -> Option<()> {
        if conjunctions.iter().any(Vec::is_empty) {
            return Some(());
        }
        let Some(field) = self.commonest_field(&conjunctions) else {
            self.gaps.push(self.path.clone());
            return Some(());
        };
        if depth == DEEPEST_COVER {
            return None;
        }
        let sets = self.sets;
        let is_on_field = |literal: &Literal| sets.field(literal.atom()) == field;
        let mut named: Vec<Atom> =
            conjunctions.iter().flatten().filter(|l| is_on_field(l)).map(|l| l.atom()).collect();
        named.sort_unstable();
        named.dedup();
        let is_possible = |atom: &&Atom| self.rules.value(atom.positive()) != Some(false);
        let set = sets.of(field).map(|place| &sets.all[place]);
        let has_others = set.is_none_or(|set| {
            !set.is_exhaustive
                || set.atoms.iter().filter(is_possible).any(|atom| named.binary_search(atom).is_err())
        });
        self.used.extend(sets.of(field));
        // There is a branch for each atom that is named, and one in which they are all false.
        for value in named.iter().copied().map(Some).chain(has_others.then_some(None)) {
            let holds = |literal: &Literal| (Some(literal.atom()) == value) != literal.is_negative();
            let alive =
                conjunctions.iter().filter(|literals| literals.iter().filter(|l| is_on_field(l)).all(holds));
            let rest: Vec<Conjunction> = alive
                .map(|literals| literals.iter().copied().filter(|l| !is_on_field(l)).collect())
                .collect();
            self.steps_left = self.steps_left.checked_sub(1 + rest.iter().map(Vec::len).sum::<usize>())?;
            let length = self.path.len();
            match value {
                Some(atom) => self.path.push(atom.into()),
                None => self.path.extend(named.iter().map(|&atom| !atom)),
            }
            self.split(rest, depth + 1)?;
            self.path.truncate(length);
        }
        Some(())
    }

    /// The one that the most conjunctions read.
    fn commonest_field(&self, conjunctions: &[Conjunction]) -> Option<Atom> {
        let mut counts: FxHashMap<Atom, (usize, Option<usize>)> = FxHashMap::default();
        for (place, conjunction) in conjunctions.iter().enumerate() {
            for literal in conjunction {
                let (count, last) = counts.entry(self.sets.field(literal.atom())).or_default();
                *count += usize::from(last.replace(place) != Some(place));
            }
        }
        counts.into_iter().max_by_key(|&(field, (count, _))| (count, !field.0)).map(|(field, _)| field)
    }
}
