//! Finds the rules that a conflict rests on, among those for the atoms that the well-founded model leaves open.
//!
//! All the rules that its constraints depend on would do, but are mostly the whole program. So atoms beyond some
//! distance from the constraints are made free, and the distance grows until there is no answer set. The
//! [parts](Part) within it are then shrunk as constraints are.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::excerpt::{Excerpt, Part, Whole};
use super::shrink::{Builder, Means, Shrinking};
use crate::error::Result;
use crate::program::{Atom, Literal, Program, Truth};
use crate::solve::any_answer_set;

/// More parts than this are too many to be read, and so are not made minimal.
const MOST_TO_SHRINK: usize = 200;

#[derive(Default)]
pub(super) struct Support {
    /// By the places of atoms in the subject's names.
    pub atoms: IndexMap<usize, Need, FxBuildHasher>,
    /// Whether the constraints have an answer set but for a loop through `not`, which they do not depend on.
    pub needs_background: bool,
}

/// What a conflict needs of the rules for an atom.
#[derive(Default)]
pub(super) struct Need {
    /// That it has no others, so that all of them matter.
    pub is_closed: bool,
    /// For each rule that must force it, the places of the open atoms in the body.
    pub bodies: Vec<Vec<usize>>,
}

struct PartsOf<'a> {
    whole: &'a Whole<'a>,
    constraints: &'a [usize],
    with_background: bool,
}

impl<'a> Builder<'a, Part> for PartsOf<'a> {
    fn start(&self) -> Excerpt<'a> {
        let mut excerpt = Excerpt::new(self.whole);
        for &place in self.constraints {
            excerpt.add_constraint(place, Literal::TRUE);
        }
        if self.with_background {
            excerpt.add_background();
        }
        excerpt
    }

    fn finish(&self, excerpt: Excerpt<'a>, parts: &[Part], switches: &[Literal]) -> Program {
        let switches = FxHashMap::from_iter(parts.iter().zip(switches));
        excerpt.finish(|part, _| switches.get(&part).map_or(Literal::FALSE, |&&switch| switch))
    }
}

/// `constraints` must have no answer set.
pub(super) fn find(whole: &Whole<'_>, constraints: &[usize], means: Means<'_>) -> Result<Support> {
    means.monitor.stage("support", "looking for the rules of the conflict")?;
    let (mut parts_of, mut reach) = (PartsOf { whole, constraints, with_background: false }, 0);
    let near = loop {
        let (mut near, mut is_whole) = (IndexSet::<Part, FxBuildHasher>::default(), true);
        let program = parts_of.start().finish(|part, depth| {
            if depth < reach {
                near.insert(part);
            }
            is_whole &= depth < reach;
            Literal::TRUE.complemented_if(depth >= reach)
        });
        // With nothing left out it is the conflict itself, which needs no second proof.
        let is_known = is_whole && (parts_of.with_background || !whole.has_background());
        if is_known
            || any_answer_set(program, means.options, means.solving, &means.monitor.quiet())?.is_none()
        {
            break near;
        }
        parts_of.with_background |= is_whole;
        reach = if is_whole { 1 } else { (2 * reach).max(1) };
    };
    let mut parts = Shrinking::new(Vec::from_iter(near), true);
    if !parts.items.is_empty() {
        parts.run(&parts_of, MOST_TO_SHRINK, means)?;
    }
    let mut support = Support { needs_background: parts_of.with_background, ..Support::default() };
    for part in parts.items {
        support.add(part, whole);
    }
    Ok(support)
}

impl Support {
    pub fn closed(&self) -> impl Iterator<Item = usize> {
        self.atoms.iter().filter(|(_, need)| need.is_closed).map(|(&place, _)| place)
    }

    fn add(&mut self, part: Part, whole: &Whole<'_>) {
        let place = |atom: &Atom| whole.places[atom.index()].map(|place| place as usize);
        match part {
            Part::Closure(atom) => {
                self.atoms.entry(place(&atom).expect("only named atoms have parts")).or_default().is_closed =
                    true;
            }
            Part::Rule(number) => {
                let body = named_in_body(number, whole);
                for head in whole.definitions.heads(number).iter().filter_map(place) {
                    self.atoms.entry(head).or_default().bodies.push(body.clone());
                }
            }
        }
    }
}

/// The places of the named open atoms that a rule reads, perhaps through sums and atoms with no name.
fn named_in_body(number: usize, whole: &Whole<'_>) -> Vec<usize> {
    let program = &whole.subject.program;
    let mut open = program.literals(whole.definitions.all()[number].body).to_vec();
    let (mut seen, mut named) = (FxHashSet::default(), Vec::new());
    while let Some(literal) = open.pop() {
        let atom = literal.atom();
        if whole.truth(literal) != Truth::Open || !seen.insert(atom) {
            continue;
        }
        if let Some(place) = whole.places[atom.index()] {
            named.push(place as usize);
        } else if let Some(sum) = program.sum(atom) {
            open.extend(program.terms(sum).iter().map(|term| term.literal));
        } else {
            open.extend(whole.definitions.of(atom).flat_map(|(_, rule)| program.literals(rule.body)));
        }
    }
    named
}
