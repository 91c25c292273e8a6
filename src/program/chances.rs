//! The choices of probabilistic rules, which are free atoms with weights.

use std::collections::BTreeSet;

use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::{Atom, Literal, Program};

impl Program {
    /// Rules out each literal whose weight is zero. With `only_chances`, that is done just for probabilistic rules.
    pub(crate) fn forbid_weightless(&mut self, only_chances: bool) {
        let count = if only_chances { self.reading.chances.len() } else { usize::MAX };
        let sides =
            self.weights.iter().flatten().take(count).flat_map(|(literal, [when_true, when_false])| {
                [(*literal, when_true), (literal.complement(), when_false)]
            });
        for literal in Vec::from_iter(sides.filter(|side| side.1.is_zero()).map(|side| side.0)) {
            self.assume(literal.complement());
        }
    }

    /// Leaves one answer set of those that differ only in choices that are never made, with the weight of all of them.
    ///
    /// A choice has its *turn* if the rule's body holds and no earlier head is taken. Out of turn it is made false. Its
    /// weights `t` and `f` then become `t/f` and 1, and the turn gets `f` and `t+f`.
    pub(crate) fn choose_only_in_turn(&mut self) {
        let (turns, derives) = self.turns();
        let Some(mut weights) = self.weights.take() else { return };
        self.pass_over_idle_heads(&mut weights, &derives);
        for (place, bodies) in turns.into_iter().enumerate() {
            let (choice, [when_true, when_false]) = weights[place].clone();
            // With a weight of zero there is no choice to make.
            if bodies.contains(&Vec::new()) || when_true.is_zero() || when_false.is_zero() {
                continue;
            }
            let turn = self.hidden_atom();
            for body in &bodies {
                self.rule(turn, body);
            }
            self.constraint(&[choice, !turn]);
            weights[place].1 = [&when_true / &when_false, One::one()];
            weights.push((turn.into(), [when_false.clone(), when_true + when_false]));
        }
        self.weights = Some(weights);
    }

    /// A grounder drops the rule for a head that is a fact, and with it the turn. So such a head is never taken, wherever
    /// it stands, and its probability goes to taking no head.
    fn pass_over_idle_heads(&self, weights: &mut [(Literal, [BigRational; 2])], derives: &[bool]) {
        let chances = &self.reading.chances;
        let mut places = Vec::from_iter(0..chances.len());
        places.sort_by_key(|&place| (chances[place].instance, chances[place].number));
        let is_one_rule = |&a: &usize, &b: &usize| {
            chances[a].instance.is_some() && chances[a].instance == chances[b].instance
        };
        for heads in places.chunk_by(is_one_rule).filter(|heads| heads.iter().any(|&place| !derives[place])) {
            // The chance that a head gets its turn, as it was and as it will be.
            let (mut old, mut new) = (BigRational::one(), BigRational::one());
            for &place in heads {
                let [when_true, when_false] = &mut weights[place].1;
                let probability = if derives[place] { &old * &*when_true } else { BigRational::zero() };
                old *= &*when_false;
                *when_true = if new.is_zero() { BigRational::zero() } else { &probability / &new };
                *when_false = BigRational::one() - &*when_true;
                new -= probability;
            }
        }
    }

    /// For each chance: the conjunctions under which it has its turn, and whether it derives an atom that is no fact.
    fn turns(&self) -> (Vec<BTreeSet<Vec<Literal>>>, Vec<bool>) {
        let (chances, is_fact) = (&self.reading.chances, self.facts());
        let choices = self.weights.iter().flatten().take(chances.len()).map(|(choice, _)| choice.atom());
        let places: FxHashMap<Atom, usize> = choices.zip(0..).collect();
        let place = |literal: &Literal| places.get(&literal.atom()).copied();
        let (mut turns, mut derives) = (vec![BTreeSet::new(); chances.len()], vec![false; chances.len()]);
        for rule in self.rules.iter().filter(|rule| rule.head().is_some_and(|head| !is_fact[head.index()])) {
            let body = self.literals(rule.body);
            for (literal, own) in body.iter().filter_map(|literal| Some((literal, place(literal)?))) {
                derives[own] |= !literal.is_negative();
                let comes_first =
                    |other: &&Literal| place(other).is_none_or(|p| chances[p].number < chances[own].number);
                let mut turn: Vec<Literal> = body.iter().filter(comes_first).copied().collect();
                turn.sort_unstable();
                turns[own].insert(turn);
            }
        }
        (turns, derives)
    }
}
