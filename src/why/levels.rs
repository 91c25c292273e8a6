//! Gives each true atom its level rank, and an instance that derives it from lower levels.
//!
//! The levels are the rounds of the immediate-consequence operator on the reduct, which are the strong ranks. So no
//! derivation is shallower. They are found on the instances of the source, since the ground program has lost what the
//! grounder made facts.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregates;
use crate::input::trace::{Aggregate, Condition, Instance, Kind, Signed, Trace};
use crate::program::Truth;

/// What an instance may take for granted. A later one is used only when no earlier one derives anything.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Leniency {
    None,
    /// That a disjunction derives several heads. Only with a head cycle can an answer set need this. In a conflict, it is
    /// that a disjunction derives anything, as one does that the grounder has left with one head.
    SeveralHeads,
    /// That an aggregate holds. Only a recursive one that is not convex can need this.
    Aggregates,
}

pub(super) struct Levels<'a> {
    /// An external has no instance.
    derived: FxHashMap<&'a str, (usize, Option<&'a Instance>)>,
    /// Whether the atoms have the values of an answer set. If not, only what holds in all of them is derived.
    pub is_total: bool,
}

impl<'a> Levels<'a> {
    pub fn new(trace: &'a Trace, is_total: bool) -> Levels<'a> {
        let instances = &trace.instances;
        let mut users = FxHashMap::<&str, Vec<usize>>::default();
        for (place, instance) in instances.iter().enumerate() {
            for literal in
                instance.body.iter().flat_map(Condition::literals).filter(|literal| literal.nots == 0)
            {
                users.entry(&literal.atom).or_default().push(place);
            }
        }
        let mut levels = Levels { derived: FxHashMap::default(), is_total };
        let all = Vec::from_iter(0..instances.len());
        let mut touched = all.clone();
        let heads = FxHashSet::from_iter(instances.iter().map(|instance| instance.head.as_str()));
        let mut externals = Vec::from_iter(trace.true_atoms().filter(|atom| !heads.contains(atom)));
        let mut level = 0;
        loop {
            let ready = |places: &[usize], leniency: Leniency| {
                let candidates = places.iter().map(|&place| &instances[place]);
                Some(Vec::from_iter(candidates.filter(|instance| levels.is_ready(instance, leniency))))
                    .filter(|ready| !ready.is_empty())
            };
            let mut ready = match ready(&touched, Leniency::None) {
                Some(ready) => ready,
                None if !externals.is_empty() => Vec::new(),
                None => {
                    match ready(&all, Leniency::SeveralHeads).or_else(|| ready(&all, Leniency::Aggregates)) {
                        Some(ready) => ready,
                        None => break,
                    }
                }
            };
            // What only spells out a part of a body adds no level, and so comes before all that might use it.
            let is_within_level = ready.iter().any(|instance| is_definition(instance));
            if is_within_level {
                ready.retain(|instance| is_definition(instance));
            } else {
                touched.clear();
            }
            // At one level, a reason says more than a choice does.
            ready.sort_by_key(|instance| is_optional(instance));
            let ready = ready.into_iter().map(|instance| (instance.head.as_str(), Some(instance)));
            let externals = if is_within_level { Vec::new() } else { std::mem::take(&mut externals) };
            for (atom, instance) in ready.chain(externals.into_iter().map(|atom| (atom, None))) {
                levels.derived.entry(atom).or_insert_with(|| {
                    touched.extend(users.get(atom).into_iter().flatten());
                    (level, instance)
                });
            }
            level += usize::from(!is_within_level);
            touched.sort_unstable();
            touched.dedup();
        }
        levels
    }

    pub fn of(&self, atom: &str) -> Option<(usize, Option<&'a Instance>)> {
        self.derived.get(atom).copied()
    }

    /// The least level from which on some literals can be used.
    pub fn start(&self, literals: &[Signed]) -> Option<usize> {
        let start = |literal: &Signed| match literal.nots {
            _ if literal.value() != Truth::True => None,
            0 => {
                let (level, instance) = self.of(&literal.atom)?;
                Some(level + usize::from(!instance.is_some_and(is_definition)))
            }
            _ => Some(0),
        };
        literals.iter().try_fold(0, |latest, literal| Some(start(literal)?.max(latest)))
    }

    /// The places of the elements that can be used at a level, with the early and the heavy ones first.
    pub fn elements_at(&self, aggregate: &Aggregate, level: usize) -> Vec<usize> {
        let mut usable = Vec::new();
        for (place, element) in aggregate.elements.iter().enumerate() {
            if let Some(start) =
                self.start(aggregates::needed(aggregate, element)).filter(|&start| start <= level)
            {
                usable.push((start, Reverse(element.weight.map(i64::unsigned_abs)), place));
            }
        }
        usable.sort_unstable();
        usable.into_iter().map(|(.., place)| place).collect()
    }

    fn is_ready(&self, instance: &Instance, leniency: Leniency) -> bool {
        let is_met = |condition: &Condition| match condition {
            Condition::Test(_) => true,
            Condition::Literal(literal) => self.start(std::slice::from_ref(literal)).is_some(),
            Condition::Aggregate(_) if leniency == Leniency::Aggregates => true,
            Condition::Aggregate(aggregate) if aggregate.nots > 0 => aggregates::is_settled(aggregate),
            Condition::Aggregate(aggregate) => {
                aggregates::suffice(aggregate, &self.elements_at(aggregate, usize::MAX))
            }
        };
        !self.derived.contains_key(instance.head.as_str())
            && (instance.is_sole && (self.is_total || !is_optional(instance))
                || leniency >= Leniency::SeveralHeads)
            && instance.body.iter().all(is_met)
    }
}

fn is_optional(instance: &Instance) -> bool {
    matches!(instance.citation.kind, Kind::Choice | Kind::Chance | Kind::Disjunction)
}

fn is_definition(instance: &Instance) -> bool {
    instance.citation.kind == Kind::Definition
}
