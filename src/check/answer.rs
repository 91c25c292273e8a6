//! Whether a set of atoms is an answer set of the program as it was read.
//!
//! The set must satisfy every rule, leave the edges acyclic, and be a minimal model of its reduct. That takes
//! linear time if it can be derived, with each disjunction giving a head only if no other is true. Every answer
//! set of a program with no head cycle can. Else a SAT solver looks for a smaller model.

use std::collections::BTreeSet;

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::smaller;
use crate::error::Result;
use crate::monitor::Stop;
use crate::program::{Atom, External, Literal, Names, Program};
use crate::support::flat::Groups;

/// A program, ready to check answer sets against.
#[derive(Debug)]
pub(crate) struct Semantics {
    program: Program,
    /// The rules, the disjunctions, and the externals as rules.
    rules: Vec<Rule>,
    /// For each atom and sum, the rules that have it in their positive body.
    in_rules: Groups,
    /// For each atom and sum, the places in `Program::terms` where it is positive.
    in_terms: Groups,
    /// For each term, the place of its sum.
    owners: Vec<u32>,
}

#[derive(Debug)]
struct Rule {
    heads: Vec<Atom>,
    is_choice: bool,
    body: crate::support::flat::Span,
}

/// By atom and sum, whether it is true.
struct Values(Vec<bool>);

impl Values {
    fn holds(&self, literal: Literal) -> bool {
        self.0[literal.atom().index()] != literal.is_negative()
    }
}

impl Semantics {
    pub fn new(program: Program) -> Semantics {
        let mut rules = Vec::with_capacity(program.rules.len() + program.disjunctions.len());
        for rule in &program.rules {
            rules.push(Rule {
                heads: Vec::from_iter(rule.head()),
                is_choice: rule.is_choice(),
                body: rule.body,
            });
        }
        for rule in &program.disjunctions {
            let heads = program.literals(rule.heads).iter().map(|head| head.atom()).collect();
            rules.push(Rule { heads, is_choice: false, body: rule.body });
        }
        for (atom, value) in program.open_externals() {
            if let External::Free | External::True = value {
                rules.push(Rule {
                    heads: vec![atom],
                    is_choice: value == External::Free,
                    body: Default::default(),
                });
            }
        }
        let bodies = (0..)
            .zip(&rules)
            .flat_map(|(id, rule)| program.literals(rule.body).iter().map(move |&l| (l, id)));
        let terms = program.terms.iter().map(|term| term.literal).zip(0..);
        let positive = |(literal, id): (Literal, u32)| Some((literal.positive_atom()?.index(), id));
        let in_rules = Groups::new(program.atom_count(), bodies.filter_map(positive));
        let in_terms = Groups::new(program.atom_count(), terms.filter_map(positive));
        let mut owners = vec![0; program.terms.len()];
        for (place, sum) in (0..).zip(&program.sums) {
            owners[sum.terms.range()].fill(place);
        }
        Semantics { program, rules, in_rules, in_terms, owners }
    }

    /// Why the atoms that are true are no answer set with these symbols and costs. `None` if they are one.
    pub fn fault(
        &self,
        is_true: impl Fn(Atom) -> bool,
        symbols: &[String],
        costs: &[i64],
        stop: &Stop,
    ) -> Result<Option<String>> {
        let values = self.evaluate(is_true);
        let name = |atom: Atom| Names::new(&self.program).of(atom).into_owned();
        if let Some(rule) = self.rules.iter().find(|rule| self.is_broken(rule, &values)) {
            return Ok(Some(match rule.heads.first() {
                Some(&head) => format!("it breaks a rule for {}", name(head)),
                None => "it breaks a constraint".to_owned(),
            }));
        }
        if let Some(atom) = self.needless_atom(&values, stop)? {
            return Ok(Some(format!("{} is true, and cannot be derived", name(atom))));
        }
        let present = self.program.edges.iter().filter(|edge| values.holds(edge.condition));
        if toposort(&DiGraphMap::<u32, ()>::from_edges(present.map(|edge| (edge.from, edge.to))), None)
            .is_err()
        {
            return Ok(Some("its edges form a cycle".to_owned()));
        }
        Ok(self.fault_in_output(&values, symbols, costs))
    }

    /// A true atom that some model of the reduct lacks.
    fn needless_atom(&self, values: &Values, stop: &Stop) -> Result<Option<Atom>> {
        let derived = self.least_model_of_reduct(values);
        if derived == values.0 {
            return Ok(None);
        }
        let true_heads =
            |rule: &Rule| rule.heads.iter().copied().filter(|&head| values.holds(head.into())).collect();
        let firing = self.rules.iter().filter(|rule| self.fires(rule, values));
        let reduct = firing.map(|rule| (true_heads(rule), self.program.literals(rule.body)));
        let reduct = reduct.filter(|(heads, _): &(Vec<Atom>, _)| !heads.is_empty());
        smaller::lost_atom(&self.program, reduct, |literal| values.holds(literal), &derived, stop)
    }

    fn evaluate(&self, is_true: impl Fn(Atom) -> bool) -> Values {
        let program = &self.program;
        let mut values =
            Values(program.atoms().map(|atom| program.sum(atom).is_none() && is_true(atom)).collect());
        // A sum comes after those in it.
        for sum in &program.sums {
            let reached = program.terms(sum).iter().filter(|term| values.holds(term.literal));
            values.0[sum.atom.index()] = reached.map(|term| u64::from(term.weight)).sum::<u64>() >= sum.bound;
        }
        values
    }

    fn fires(&self, rule: &Rule, values: &Values) -> bool {
        self.program.literals(rule.body).iter().all(|&literal| values.holds(literal))
    }

    fn is_broken(&self, rule: &Rule, values: &Values) -> bool {
        !rule.is_choice
            && !rule.heads.iter().any(|&head| values.holds(head.into()))
            && self.fires(rule, values)
    }

    /// By atom and sum, whether the reduct derives it.
    fn least_model_of_reduct(&self, values: &Values) -> Vec<bool> {
        let program = &self.program;
        let mut queue = Vec::new();
        // For each rule that can derive a head: that head, and how many positive literals it still lacks.
        let mut waiting: Vec<Option<(Atom, usize)>> = vec![None; self.rules.len()];
        for (rule, waiting) in
            self.rules.iter().zip(&mut waiting).filter(|(rule, _)| self.fires(rule, values))
        {
            let mut true_heads = rule.heads.iter().filter(|&&head| values.holds(head.into()));
            if let (Some(&head), None) = (true_heads.next(), true_heads.next()) {
                match program.literals(rule.body).iter().filter(|literal| !literal.is_negative()).count() {
                    0 => queue.push(head),
                    lacking => *waiting = Some((head, lacking)),
                }
            }
        }
        let mut sum_lacks = Vec::with_capacity(program.sums.len());
        for sum in &program.sums {
            let given =
                program.terms(sum).iter().filter(|t| t.literal.is_negative() && values.holds(t.literal));
            let lacking = sum.bound.saturating_sub(given.map(|term| u64::from(term.weight)).sum());
            if lacking == 0 {
                queue.push(sum.atom);
            }
            sum_lacks.push(lacking);
        }
        let mut derived = vec![false; program.atom_count()];
        while let Some(atom) = queue.pop() {
            if std::mem::replace(&mut derived[atom.index()], true) {
                continue;
            }
            for &id in self.in_rules.of(atom.index()) {
                if let Some((head, lacking)) = &mut waiting[id as usize] {
                    *lacking -= 1;
                    if *lacking == 0 {
                        queue.push(*head);
                    }
                }
            }
            for &term in self.in_terms.of(atom.index()) {
                let place = self.owners[term as usize] as usize;
                sum_lacks[place] =
                    sum_lacks[place].saturating_sub(program.terms[term as usize].weight.into());
                if sum_lacks[place] == 0 {
                    queue.push(program.sums[place].atom);
                }
            }
        }
        derived
    }

    fn fault_in_output(&self, values: &Values, symbols: &[String], costs: &[i64]) -> Option<String> {
        let program = &self.program;
        let shown = program.outputs.iter().filter(|output| values.holds(output.condition));
        let shown: BTreeSet<&str> = shown.map(|output| program.symbol(output.symbol)).collect();
        let printed: BTreeSet<&str> = symbols.iter().map(String::as_str).collect();
        if let Some(symbol) = shown.symmetric_difference(&printed).next() {
            return Some(format!("it is wrong about the symbol {symbol}"));
        }
        let cost = |terms: &Vec<(Literal, i64)>| -> i64 {
            terms.iter().filter(|term| values.holds(term.0)).map(|term| term.1).sum()
        };
        if !program.objective.values().rev().map(cost).eq(costs.iter().copied()) {
            return Some("its cost is wrong".to_owned());
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use tocsat_testkit::{Dice, generate};

    use super::*;
    use crate::{Reader, reference};

    #[test]
    fn of_all_sets_of_atoms_just_the_answer_sets_pass() {
        for seed in 0..400 {
            let dice = &mut Dice::seeded(seed);
            let source =
                if seed < 300 { generate::aspif(dice) } else { generate::disjunctive(dice) }.source();
            let mut program = Reader::new().read_bytes("random", source.as_bytes()).unwrap();
            program.outputs.clear();
            program.objective.clear();
            let expected = reference::answer_sets(&program, false).unwrap().len();
            let atoms: Vec<Atom> = program.atoms().filter(|&atom| program.sum(atom).is_none()).collect();
            let definition = Semantics::new(program);
            let passes = |set: &u32| {
                let is_true = |atom| set >> atoms.binary_search(&atom).unwrap() & 1 == 1;
                definition.fault(is_true, &[], &[], &Stop::new()).unwrap().is_none()
            };
            assert_eq!((0..1 << atoms.len()).filter(passes).count(), expected, "{source}");
        }
    }

    #[test]
    fn wrong_symbols_and_costs_fail() {
        let mut program = Program::new();
        let fact = program.shown_atom("a");
        program.rule(fact, &[]);
        program.minimize(0, &[(fact.into(), 3)]);
        let (definition, shown) = (Semantics::new(program), ["a".to_owned()]);
        let fault = |is_true: bool, symbols: &[String], cost: i64| {
            definition.fault(|_| is_true, symbols, &[cost], &Stop::new()).unwrap()
        };
        assert_eq!(fault(true, &shown, 3), None);
        assert_eq!(fault(true, &[], 3).unwrap(), "it is wrong about the symbol a");
        assert_eq!(fault(true, &shown, 2).unwrap(), "its cost is wrong");
        assert_eq!(fault(false, &[], 0).unwrap(), "it breaks a rule for a");
    }
}
