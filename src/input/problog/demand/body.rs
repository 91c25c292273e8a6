//! The first layer of one body, goal by goal from left to right, as Prolog takes them.

use std::fmt::Write;

use super::marks::{MARK, Mark, Owner, UNBOUND};
use super::pattern::Pattern;
use super::{DEEPEST_PATTERN, MOST_PATTERNS, Rewriting};
use crate::input::problog::Fault;
use crate::input::problog::bindings::Bindings;
use crate::input::problog::builtins::{Builtin, INTEGERS};
use crate::input::problog::clauses::{Call, Clause, Goal};
use crate::input::problog::integers::Recipe;
use crate::input::problog::requests::{ANSWER, Need, REQUEST, Site};
use crate::input::problog::term::Term;

type Checked<T> = Result<T, Fault>;

pub(super) struct Body<'r, 'a> {
    pub rewriting: &'r mut Rewriting<'a>,
    clause: &'a Clause,
    bindings: Bindings,
    /// What the goals so far have become. They bind all bound variables.
    literals: Vec<String>,
}

impl<'a> Body<'_, 'a> {
    /// `call` is a pattern with its number, and the head that must match it. `finish` is called after the last goal.
    /// A fault becomes a request, so that it is an error only if the grounder gets there. A body with an `owner` gets
    /// marks, if any does.
    pub fn write(
        rewriting: &mut Rewriting<'a>,
        clause: &'a Clause,
        owner: Option<Owner>,
        call: Option<((usize, &Pattern), &Term)>,
        finish: impl FnOnce(&mut Body<'_, 'a>) -> Checked<()>,
    ) {
        let count = clause.names.len() + call.map_or(0, |((_, pattern), _)| pattern.is_slot.len());
        let mut body = Body { rewriting, clause, bindings: Bindings::new(count), literals: Vec::new() };
        let all = || {
            let mut may_hold =
                call.map_or(Ok(true), |((number, pattern), head)| body.enter(number, pattern, head))?;
            let mut values = Term::Integer(0);
            for done in 0..=clause.body.len() {
                if may_hold && let Some(owner) = owner {
                    body.mark(Mark { owner, done }, &mut values);
                }
                may_hold = may_hold && clause.body.get(done).map_or(Ok(true), |goal| body.add(goal))?;
            }
            if may_hold { finish(&mut body) } else { Ok(()) }
        };
        if let Err(fault) = all() {
            body.rewriting.refusing.extend(body.rewriting.caller);
            body.request(Need::Refusal(fault), &Term::Integer(0), None);
        }
    }

    /// Shows the `values` that the variables had at the last mark, and those that they have now, which replace them.
    fn mark(&mut self, mark: Mark, values: &mut Term) {
        let Some(marks) = &mut self.rewriting.marks else { return };
        let number = Term::Integer(marks.len() as i64);
        marks.push(mark);
        let variables = Term::new("v", (0..self.clause.names.len()).map(Term::Variable).collect());
        let now =
            self.bindings.resolved(&variables).substituted(&mut |variable| match Term::Variable(variable) {
                variable if self.bindings.is_bound(&variable) => variable,
                _ => Term::atom(UNBOUND),
            });
        let term = self.rewriting.spelling.atom(MARK, &[number, std::mem::replace(values, now.clone()), now]);
        self.show(&term, None);
    }

    /// Shows a term wherever the goals so far hold, and the `condition` too.
    fn show(&mut self, term: &str, condition: Option<String>) {
        let body = Vec::from_iter(self.literals.iter().cloned().chain(condition)).join(", ");
        let _ = writeln!(
            self.rewriting.text,
            "#show {term} : {}.",
            if body.is_empty() { "#true" } else { &body }
        );
        self.rewriting.first_for_grounder.get_or_insert_with(|| self.clause.place.clone());
    }

    /// Returns `false`, as the other steps do, if it is sure to fail.
    fn enter(&mut self, number: usize, pattern: &Pattern, head: &Term) -> Checked<bool> {
        let first = self.clause.names.len();
        let slots = pattern.slots(first);
        self.literals.push(self.rewriting.demand(number, &slots));
        self.bindings.bind(&Term::new("", slots));
        let shifted = |term: &Term| term.substituted(&mut |variable| Term::Variable(first + variable));
        self.unify(&Term::new(head.parts().0, pattern.arguments.iter().map(shifted).collect()), head)
    }

    fn add(&mut self, goal: &Goal) -> Checked<bool> {
        match goal {
            Goal::Call { call, is_negated: false } => {
                let atom = self.demand(call, true)?;
                self.literals.push(self.rewriting.possible(call.predicate, &atom));
                self.bindings.bind(&atom);
            }
            Goal::Call { call, is_negated: true } => self.negate(call)?,
            Goal::Builtin { builtin, term, is_negated } => return self.builtin(*builtin, term, *is_negated),
        }
        Ok(true)
    }

    /// Makes a call, and returns its resolved atom. Its possible atoms are made only if they `are_used`.
    pub fn demand(&mut self, Call { predicate, atom }: &Call, are_used: bool) -> Checked<Term> {
        let (atom, rewriting) = (self.bindings.resolved(atom), &mut *self.rewriting);
        if rewriting.is_whole[*predicate] {
            rewriting.include(*predicate);
            if are_used && rewriting.graph.is_uncertain[*predicate] {
                rewriting.most_general(*predicate);
            }
            return Ok(atom);
        }
        let (pattern, values) = Pattern::of(*predicate, &atom, &self.bindings);
        let is_too_much = rewriting.pattern_counts[*predicate] >= MOST_PATTERNS
            || pattern.arguments.iter().any(|term| term.depth() > DEEPEST_PATTERN);
        if is_too_much && !rewriting.patterns.contains(&pattern) {
            let signature = rewriting.clauses.signature(*predicate);
            return Err(Fault::Unsupported(format!(
                "calls of `{signature}` on ever larger terms with unbound variables"
            )));
        }
        let number = rewriting.add_pattern(pattern);
        let demand = rewriting.demand(number, &values);
        self.shorten();
        self.derive(&demand);
        Ok(atom)
    }

    fn negate(&mut self, call: &Call) -> Checked<()> {
        self.values(call.atom.arguments(), "under `\\+`, where the order of the goals matters")?;
        let (atom, graph) = (self.demand(call, false)?, self.rewriting.graph);
        if !graph.is_uncertain[call.predicate] {
            let absent = format!("not {}", self.rewriting.possible(call.predicate, &atom));
            if self.rewriting.is_closed[call.predicate] {
                self.literals.push(absent);
            } else {
                let site = self.request(Need::Absence(graph.strata[call.predicate]), &atom, Some(absent));
                self.await_answer(site, &Term::Integer(1));
            }
        }
        Ok(())
    }

    /// States a query or evidence on a call: for each possible instance, if it is not ground.
    pub fn ask(&mut self, call: &Call, statement: Term) -> Checked<()> {
        let is_open = !self.bindings.is_bound(&self.bindings.resolved(&call.atom));
        let atom = self.demand(call, is_open && !self.rewriting.graph.is_ground[call.predicate])?;
        if is_open && !self.rewriting.graph.is_ground[call.predicate] {
            self.literals.push(self.rewriting.possible(call.predicate, &atom));
        }
        if is_open {
            self.literals.push(self.rewriting.actual(call.predicate, &atom));
        }
        let statement = self.rewriting.spelling.term(&self.bindings.resolved(&statement));
        self.derive(&statement);
        Ok(())
    }

    fn builtin(&mut self, builtin: Builtin, goal: &Term, is_negated: bool) -> Checked<bool> {
        let written = goal.written(&self.clause.names);
        // To ProbLog, an unbound variable in arithmetic is an error.
        let numbers = |body: &Self, terms: &[Term]| {
            body.values(terms, &format!("in `{written}`")).map_err(|fault| Fault::Wrong(fault.cause().into()))
        };
        match (builtin, goal.arguments()) {
            (Builtin::Unify, [left, right]) if !is_negated => return self.unify(left, right),
            (Builtin::Unify | Builtin::Identical, sides) => {
                let sides =
                    self.values(sides, "in `\\=`, `==` or `\\==`, where the order of the goals matters")?;
                self.compare(&sides[0], if is_negated { "!=" } else { "=" }, &sides[1]);
            }
            (Builtin::Is, [result, expression]) => {
                let site =
                    self.evaluate(Term::new("is", numbers(self, std::slice::from_ref(expression))?), written);
                let value = Term::Variable(self.bindings.fresh());
                self.await_answer(site, &value);
                if !is_negated {
                    return self.unify(result, &value);
                }
                let result = self.values(
                    std::slice::from_ref(result),
                    "under `\\+`, where the order of the goals matters",
                )?;
                self.compare(&result[0], "!=", &value);
            }
            (Builtin::Between, [_, _, number]) => {
                let (number, mut operands) =
                    (self.bindings.resolved(number), numbers(self, &goal.arguments()[..2])?);
                let is_free = matches!(number, Term::Variable(_)) && !self.bindings.is_bound(&number);
                operands.extend(if is_free { Vec::new() } else { numbers(self, &goal.arguments()[2..])? });
                if !operands.iter().all(|operand| matches!(operand, Term::Integer(_))) {
                    let site = self.evaluate(Term::new(INTEGERS, operands.clone()), written);
                    self.await_answer(site, &Term::Integer(1));
                }
                let [low, high, text] =
                    [&operands[0], &operands[1], &number].map(|term| self.rewriting.spelling.term(term));
                self.bindings.bind(&number);
                self.literals.push(if is_free {
                    format!("{text} = {low}..{high}")
                } else {
                    format!("{low} <= {text}, {text} <= {high}")
                });
            }
            (_, operands) => {
                let operands = match operands.len() == 2 && !goal.parts().0.starts_with('@') {
                    true => numbers(self, operands)?,
                    false => self
                        .values(operands, &format!("in `{written}`, where the order of the goals matters"))?,
                };
                let site = self.evaluate(Term::new(goal.parts().0, operands), written);
                self.await_answer(site, &Term::Integer((!is_negated).into()));
            }
        }
        Ok(true)
    }

    fn unify(&mut self, left: &Term, right: &Term) -> Checked<bool> {
        let equations = self.bindings.unify(left, right)?;
        for [variable, term] in equations.iter().flatten() {
            self.compare(variable, "=", term);
        }
        Ok(equations.is_some())
    }

    fn compare(&mut self, left: &Term, relation: &str, right: &Term) {
        let [left, right] = [left, right].map(|term| self.rewriting.spelling.term(term));
        self.literals.push(format!("{left} {relation} {right}"));
    }

    /// Has a test or `is/1` decided: by the grounder for small integers, and else on request. Returns the site.
    fn evaluate(&mut self, goal: Term, written: String) -> usize {
        self.shorten();
        let (site, inputs) =
            (self.rewriting.sites.len(), Vec::from_iter(inputs(&goal).into_iter().map(Term::Variable)));
        let [asked, small] = ["asked", "small"]
            .map(|name| self.rewriting.spelling.atom(&format!("__tocsat_{name}{site}"), &inputs));
        let names: Vec<String> = inputs.iter().map(|input| self.rewriting.spelling.term(input)).collect();
        let answer = |value: &str| {
            format!(
                "{ANSWER}{site}({}{value})",
                String::from_iter(names.iter().map(|name| format!("{name},")))
            )
        };
        self.derive(&asked);
        if let Some(Recipe { limit, equations, answers }) = Recipe::of(&goal) {
            // In the grounder's order, all other terms come after the integers. The check is a rule of its own, since
            // a division that overflows would end the grounder.
            let checks = names.iter().map(|name| format!("-{limit} <= {name}, {name} <= {limit}"));
            self.rewriting.rule(&small, &Vec::from_iter([asked.clone()].into_iter().chain(checks)));
            for (value, condition) in answers {
                let body = [small.clone()].into_iter().chain(equations.iter().cloned()).chain(condition);
                self.rewriting.rule(&answer(&value), &Vec::from_iter(body));
            }
        }
        let literals = std::mem::replace(&mut self.literals, vec![asked]);
        self.request(Need::Builtin(goal.clone(), written), &goal, Some(format!("not {}", answer("_"))));
        self.literals = literals;
        site
    }

    /// Shows a request with the values of the variables of a term, wherever the `condition` holds too.
    pub fn request(&mut self, need: Need, term: &Term, condition: Option<String>) -> usize {
        let (site, inputs) = (self.rewriting.sites.len(), inputs(term));
        let arguments =
            [Term::Integer(site as i64)].into_iter().chain(inputs.iter().copied().map(Term::Variable));
        let request = self.rewriting.spelling.atom(REQUEST, &Vec::from_iter(arguments));
        self.show(&request, condition);
        self.rewriting.sites.push(Site { need, inputs, place: self.clause.place.clone() });
        site
    }

    fn await_answer(&mut self, site: usize, answer: &Term) {
        let inputs = self.rewriting.sites[site].inputs.iter().copied().map(Term::Variable);
        let arguments = Vec::from_iter(inputs.chain([answer.clone()]));
        self.literals.push(self.rewriting.spelling.atom(&format!("{ANSWER}{site}"), &arguments));
        self.bindings.bind(answer);
    }

    /// Resolves terms that must be bound. The `context` says where, if they are not.
    pub fn values(&self, terms: &[Term], context: &str) -> Checked<Vec<Term>> {
        let is_unbound =
            |variable: &usize| !self.bindings.is_bound(&self.bindings.resolved(&Term::Variable(*variable)));
        match terms.iter().flat_map(Term::variables).find(is_unbound) {
            Some(variable) => {
                let name = &self.clause.names[variable];
                // The variables of the library are named after their predicate.
                let which = if name.contains('/') { "an argument of " } else { "" };
                Err(Fault::Unsupported(format!("{which}`{name}` is unbound {context}")))
            }
            None => Ok(terms.iter().map(|term| self.bindings.resolved(term)).collect()),
        }
    }

    /// Writes a rule with the goals so far as its body.
    pub fn derive(&mut self, head: &str) {
        self.rewriting.rule(head, &self.literals);
    }

    /// Gives the goals so far one atom, since two rules are about to use them: a supplementary predicate.
    fn shorten(&mut self) {
        if self.literals.len() > 1 {
            self.rewriting.prefix_count += 1;
            let name = format!("__tocsat_prefix{}", self.rewriting.prefix_count);
            let prefix = self.rewriting.spelling.atom(&name, &self.bindings.bound());
            self.derive(&prefix);
            self.literals = vec![prefix];
        }
    }
}

/// The variables of a term, sorted.
fn inputs(term: &Term) -> Vec<usize> {
    let mut variables: Vec<usize> = term.variables().collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}
