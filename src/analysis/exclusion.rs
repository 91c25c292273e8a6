//! Literals that no answer set makes true together, as far as binary implications and at-most-one sums show.

use rustc_hash::{FxHashMap, FxHashSet};
use tocsat_encodings::Lit;

use super::Analysis;
use super::parameters::{MOST_STEPS, STEPS_PER_QUESTION};
use crate::program::Rule;
use crate::support::flat::Groups;

/// Implications between the literals of atoms and sums.
#[derive(Default)]
pub(crate) struct Implications {
    /// For each literal, by index, the indices of those that it implies.
    implied: Groups,
    /// For each literal, by index, the places in `at_most_one` of the sets that hold it.
    memberships: Groups,
    at_most_one: Vec<Vec<Lit>>,
}

impl Implications {
    pub fn new(analysis: &Analysis) -> Implications {
        let mut clauses: Vec<[Lit; 2]> = Vec::new();
        let program = &analysis.program;
        for rule in analysis.live_rules() {
            let head = rule.head().map_or(Lit::FALSE, |head| analysis.lit(head));
            let mut clause =
                open_body(analysis, rule).map(|lit| !lit).chain((head != Lit::FALSE).then_some(head));
            if let (Some(a), Some(b), None, false) =
                (clause.next(), clause.next(), clause.next(), rule.is_choice())
            {
                clauses.push([a, b]);
            }
            if rule.head().is_some_and(|atom| analysis.rules_of(atom).nth(1).is_none()) {
                clauses.extend(open_body(analysis, rule).map(|lit| [!head, lit]));
            }
        }
        let mut at_most_one = Vec::new();
        for (sum, _) in program.sums.iter().zip(&analysis.sum_directions).filter(|(_, read)| read.is_some()) {
            let (holds, terms) = (analysis.lit(sum.atom), analysis.terms(sum));
            let total: u64 = terms.iter().map(|term| term.weight).sum();
            if holds == Lit::FALSE {
                let heavy =
                    terms.iter().filter(|term| 2 * term.weight >= sum.bound && !term.lit.is_constant());
                at_most_one.push(heavy.map(|term| term.lit).collect::<Vec<_>>());
            }
            let needed = terms.iter().filter(|term| total - term.weight < sum.bound);
            clauses.extend(needed.map(|term| [!holds, term.lit]));
        }
        clauses.retain(|[a, b]| !a.is_constant() && !b.is_constant() && a.var() != b.var());
        let slots = 2 * (analysis.var_count as usize + 1);
        let edges = clauses
            .iter()
            .flat_map(|&[a, b]| [((!a).index(), b.index() as u32), ((!b).index(), a.index() as u32)]);
        let members =
            (0..).zip(&at_most_one).flat_map(|(place, set)| set.iter().map(move |lit| (lit.index(), place)));
        Implications {
            implied: Groups::new(slots, edges),
            memberships: Groups::new(slots, members),
            at_most_one,
        }
    }

    /// Whether a literal implies anything.
    #[inline]
    pub fn has_consequences(&self, lit: Lit) -> bool {
        !self.implied.of(lit.index()).is_empty() || !self.memberships.of(lit.index()).is_empty()
    }

    /// What a literal implies in one step. A literal may come more than once.
    pub fn consequences(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let sets =
            self.memberships.of(lit.index()).iter().flat_map(|&place| &self.at_most_one[place as usize]);
        let excluded = sets.filter(move |&&other| other != lit).map(|&other| !other);
        self.implied.of(lit.index()).iter().map(|&index| Lit::from_index(index)).chain(excluded)
    }
}

fn open_body<'a>(analysis: &'a Analysis, rule: &'a Rule) -> impl Iterator<Item = Lit> {
    analysis.body(rule).filter(|&lit| lit != Lit::TRUE)
}

/// Answers questions about exclusion by bounded searches, and remembers them.
pub(crate) struct Prober<'a> {
    pub implications: &'a Implications,
    closures: FxHashMap<Lit, FxHashSet<Lit>>,
    steps_left: usize,
}

impl<'a> Prober<'a> {
    pub fn new(implications: &'a Implications) -> Prober<'a> {
        Prober { implications, closures: FxHashMap::default(), steps_left: 32 * MOST_STEPS.get() }
    }

    /// Whether the two literals are known never to hold together.
    pub fn are_exclusive(&mut self, a: Lit, b: Lit) -> bool {
        self.steps_left += STEPS_PER_QUESTION;
        a == !b || self.implies(a, !b) || self.implies(b, !a)
    }

    fn implies(&mut self, start: Lit, goal: Lit) -> bool {
        let closure = self.closures.entry(start).or_insert_with(|| {
            let (mut found, mut queue, mut next) = (FxHashSet::default(), vec![start], 0);
            let allowed = self.steps_left.min(MOST_STEPS.get());
            let mut left = allowed;
            while let Some(&lit) = queue.get(next).filter(|_| left > 0) {
                for implied in self.implications.consequences(lit).take(left) {
                    left -= 1;
                    if found.insert(implied) {
                        queue.push(implied);
                    }
                }
                next += 1;
            }
            self.steps_left -= allowed - left;
            found
        });
        closure.contains(&goal)
    }
}
