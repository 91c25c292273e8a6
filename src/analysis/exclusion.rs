//! Literals that no answer set makes true together, as far as binary implications and at-most-one sums show.

use rustc_hash::{FxHashMap, FxHashSet};
use tocsat_encodings::Lit;

use super::Analysis;
use super::parameters::*;
use crate::program::Rule;
use crate::support::flat::{Groups, Span};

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
        let (mut at_most_one, mut terms) = (Vec::new(), Vec::new());
        for (sum, _) in program.sums.iter().zip(&analysis.sum_directions).filter(|(_, read)| read.is_some()) {
            let holds = analysis.lit(sum.atom);
            terms.clear();
            terms.extend(analysis.each_term(sum));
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
        let (implied, memberships) =
            rayon::join(|| Groups::new(slots, edges), || Groups::new(slots, members));
        Implications { implied, memberships, at_most_one }
    }

    /// Whether a literal implies anything.
    #[inline]
    pub fn has_consequences(&self, lit: Lit) -> bool {
        !self.implied.of(lit.index()).is_empty() || !self.memberships.of(lit.index()).is_empty()
    }

    /// What a literal implies in one step. A literal may come more than once.
    pub fn consequences(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        self.consequences_within(lit, |_| true)
    }

    /// The same, but for the at-most-one sets that are not `wanted`.
    pub fn consequences_within(
        &self,
        lit: Lit,
        wanted: impl Fn(&[Lit]) -> bool,
    ) -> impl Iterator<Item = Lit> {
        let sets = self.memberships.of(lit.index()).iter().map(|&place| &self.at_most_one[place as usize]);
        let excluded = sets
            .filter(move |set| wanted(set))
            .flatten()
            .filter(move |&&other| other != lit)
            .map(|&other| !other);
        self.implied.of(lit.index()).iter().map(|&index| Lit::from_index(index)).chain(excluded)
    }

    /// Whether two different literals are in one at-most-one set, among the first few of each.
    fn share_a_set(&self, a: Lit, b: Lit) -> bool {
        let sets = |lit: Lit| self.memberships.of(lit.index()).iter().take(MOST_SETS_COMPARED);
        a != b && sets(a).any(|set| sets(b).any(|other| other == set))
    }
}

fn open_body<'a>(analysis: &'a Analysis, rule: &'a Rule) -> impl Iterator<Item = Lit> {
    analysis.body(rule).filter(|&lit| lit != Lit::TRUE)
}

/// Answers questions about exclusion by bounded searches, and remembers them.
pub(crate) struct Prober<'a> {
    pub implications: &'a Implications,
    /// What each search has found, in `found`.
    closures: FxHashMap<Lit, Span>,
    found: Vec<Lit>,
    /// The same for the current search alone.
    seen: FxHashSet<Lit>,
    steps_left: usize,
    /// The questions since a search last showed an exclusion.
    failures: usize,
}

impl<'a> Prober<'a> {
    /// It is one of `job_count`, which share the steps that no question has earned.
    pub fn new(implications: &'a Implications, job_count: usize) -> Prober<'a> {
        let searches = (FREE_SEARCHES_IN_ALL / job_count.max(1)).clamp(1, FREE_SEARCHES_PER_JOB);
        let (closures, found, seen) = Default::default();
        Prober { implications, closures, found, seen, steps_left: searches * MOST_STEPS.get(), failures: 0 }
    }

    /// Whether the two literals are known never to hold together.
    pub fn are_exclusive(&mut self, a: Lit, b: Lit) -> bool {
        if a == !b || self.implications.share_a_set(a, b) {
            return true;
        }
        // After many failures, searches get rare.
        if self.failures < MOST_FAILURES || self.failures.is_multiple_of(MOST_FAILURES) {
            self.steps_left += STEPS_PER_QUESTION;
        }
        let is_shown = self.implies(a, !b) || self.implies(b, !a);
        self.failures = if is_shown { 0 } else { self.failures + 1 };
        is_shown
    }

    fn implies(&mut self, start: Lit, goal: Lit) -> bool {
        let closure = match self.closures.get(&start) {
            Some(&closure) => closure,
            None if self.steps_left == 0 => return false,
            None => self.search(start),
        };
        // With no early exit, this compiles to vector instructions, unlike `contains`.
        self.found[closure.range()].iter().fold(false, |is_found, &lit| is_found | (lit == goal))
    }

    /// Breadth first, with `found` as the queue.
    fn search(&mut self, start: Lit) -> Span {
        let (first, allowed) = (self.found.len(), self.steps_left.min(MOST_STEPS.get()));
        let (mut next, mut left) = (first, allowed);
        self.seen.clear();
        self.found.push(start);
        while let Some(&lit) = self.found.get(next).filter(|_| left > 0) {
            for implied in self.implications.consequences(lit).take(left) {
                left -= 1;
                if self.seen.insert(implied) {
                    self.found.push(implied);
                }
            }
            next += 1;
        }
        self.steps_left -= allowed - left;
        *self.closures.entry(start).or_insert(Span::new(first + 1, self.found.len()))
    }
}
