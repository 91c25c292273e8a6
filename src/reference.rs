//! Stable models and levels straight from the definition, to test the compiler against.
//!
//! A set of atoms is stable if it satisfies the program and no smaller set satisfies the program's reduct.
//! This tries every set, so it suits programs of about a dozen atoms. It shares no code with the compiler.

use std::collections::BTreeSet;

use crate::cnf::AnswerSet;
use crate::error::{Error, Result};
use crate::program::{Atom, External, Literal, Names, Program};

const MOST_ATOMS: usize = 20;

/// All answer sets of a program, with costs and levels, and with their symbols sorted.
///
/// With `project`, only the first of those that agree on the projection is kept.
///
/// # Errors
/// [`Error::Limit`] if the program has more than 20 atoms.
pub fn answer_sets(program: &Program, project: bool) -> Result<Vec<AnswerSet>> {
    let semantics = Semantics::new(program)?;
    let (mut answers, mut projections) = (Vec::new(), BTreeSet::new());
    for model in (0..1 << semantics.atoms.len()).filter(|&set| semantics.is_stable(set)) {
        let answer = semantics.show(model);
        let projection = match &program.projection {
            Some(atoms) => {
                (atoms.iter().fold(0, |mask, &atom| mask | semantics.bit(atom)) & model, Vec::new())
            }
            None => {
                let shown =
                    program.outputs.iter().filter(|output| !program.symbol(output.symbol).starts_with('_'));
                (0, shown.map(|output| semantics.holds(output.condition, model, model)).collect())
            }
        };
        if !project || projections.insert(projection) {
            answers.push(answer);
        }
    }
    Ok(answers)
}

/// A set of atoms, one bit each.
type Set = u32;

struct Rule<'a> {
    heads: Set,
    is_choice: bool,
    body: &'a [Literal],
}

struct Semantics<'a> {
    program: &'a Program,
    atoms: Vec<Atom>,
    rules: Vec<Rule<'a>>,
}

impl<'a> Semantics<'a> {
    fn new(program: &'a Program) -> Result<Semantics<'a>> {
        let atoms: Vec<Atom> = program.atoms().filter(|&atom| program.sum(atom).is_none()).collect();
        if atoms.len() > MOST_ATOMS {
            return Err(Error::Limit(format!("the reference semantics takes at most {MOST_ATOMS} atoms")));
        }
        let mut this = Semantics { program, atoms, rules: Vec::new() };
        for rule in &program.rules {
            let heads = rule.head().map_or(0, |head| this.bit(head));
            this.rules.push(Rule { heads, is_choice: rule.is_choice(), body: program.literals(rule.body) });
        }
        for rule in &program.disjunctions {
            let heads = program.literals(rule.heads).iter().map(|head| this.bit(head.atom())).sum();
            this.rules.push(Rule { heads, is_choice: false, body: program.literals(rule.body) });
        }
        for (atom, value) in program.open_externals() {
            if let External::Free | External::True = value {
                this.rules.push(Rule {
                    heads: this.bit(atom),
                    is_choice: value == External::Free,
                    body: &[],
                });
            }
        }
        Ok(this)
    }

    fn bit(&self, atom: Atom) -> Set {
        self.atoms.binary_search(&atom).map_or(0, |place| 1 << place)
    }

    /// Whether `set` satisfies a literal's reduct with respect to `model`: all under a `not` is read there.
    fn holds(&self, literal: Literal, set: Set, model: Set) -> bool {
        if literal.is_negative() {
            return !self.holds(literal.complement(), model, model);
        }
        self.program.sum(literal.atom()).map_or(set & self.bit(literal.atom()) != 0, |sum| {
            let true_terms =
                self.program.terms(sum).iter().filter(|term| self.holds(term.literal, set, model));
            true_terms.map(|term| u64::from(term.weight)).sum::<u64>() >= sum.bound
        })
    }

    fn fires(&self, rule: &Rule<'_>, set: Set, model: Set) -> bool {
        (!rule.is_choice || rule.heads & model != 0) && rule.body.iter().all(|&l| self.holds(l, set, model))
    }

    fn is_stable(&self, model: Set) -> bool {
        let satisfies =
            |set: Set| self.rules.iter().all(|rule| rule.heads & set != 0 || !self.fires(rule, set, model));
        let mut smaller =
            std::iter::successors(Some(model), |&set| set.checked_sub(1).map(|less| less & model));
        satisfies(model) && self.is_acyclic(model) && !smaller.any(|set| set != model && satisfies(set))
    }

    fn is_acyclic(&self, model: Set) -> bool {
        let mut edges: Vec<_> =
            self.program.edges.iter().filter(|e| self.holds(e.condition, model, model)).collect();
        while let Some(dead_end) = edges.iter().position(|edge| edges.iter().all(|next| next.from != edge.to))
        {
            edges.swap_remove(dead_end);
        }
        edges.is_empty()
    }

    fn show(&self, model: Set) -> AnswerSet {
        let (program, holds) = (self.program, |literal: Literal| self.holds(literal, model, model));
        let shown = program.outputs.iter().filter(|output| holds(output.condition));
        let symbols: BTreeSet<&str> = shown.map(|output| program.symbol(output.symbol)).collect();
        let cost =
            |terms: &Vec<(Literal, i64)>| terms.iter().filter(|term| holds(term.0)).map(|term| term.1).sum();
        let names = Names::new(program);
        let level =
            |&atom: &Atom| Some((self.level(self.bit(atom), model)?, names.in_input(atom)?.into_owned()));
        let mut levels: Vec<(u32, String)> = self.atoms.iter().filter_map(level).collect();
        levels.sort();
        AnswerSet {
            symbols: symbols.into_iter().map(str::to_owned).collect(),
            costs: program.objective.values().rev().map(cost).collect(),
            levels: levels.into_iter().map(|(level, name)| (name, level)).collect(),
        }
    }

    /// The step at which the immediate-consequence operator derives a true recursive atom, when it starts
    /// from the true atoms outside that atom's component. A component with a head cycle has no levels.
    fn level(&self, atom: Set, model: Set) -> Option<u32> {
        let below = self.dependencies(atom);
        let each = (0..self.atoms.len()).map(|place| 1 << place);
        let component: Set =
            each.filter(|&other| below & other != 0 && self.dependencies(other) & atom != 0).sum();
        if self.rules.iter().any(|rule| (rule.heads & component).count_ones() > 1) {
            return None;
        }
        let mut derived = model & !component;
        (1..=component.count_ones()).find(|_| {
            let firing = self.rules.iter().filter(|rule| self.fires(rule, derived, model));
            let sole_heads = firing.map(|rule| rule.heads & model).filter(|heads| heads.is_power_of_two());
            derived |= sole_heads.fold(0, |all, head| all | head);
            derived & atom != 0
        })
    }

    /// The atoms that some atom of `set` depends on positively, in one step or more.
    fn dependencies(&self, set: Set) -> Set {
        self.atoms.iter().fold(0, |found, _| {
            let rules = self.rules.iter().filter(|rule| rule.heads & (set | found) != 0);
            rules
                .flat_map(|rule| rule.body)
                .fold(found, |found, &literal| found | self.positive_atoms(literal))
        })
    }

    fn positive_atoms(&self, literal: Literal) -> Set {
        match self.program.sum(literal.atom()) {
            _ if literal.is_negative() => 0,
            Some(sum) => {
                self.program.terms(sum).iter().fold(0, |set, term| set | self.positive_atoms(term.literal))
            }
            None => self.bit(literal.atom()),
        }
    }
}
