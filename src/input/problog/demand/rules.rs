//! The second layer: the rules that say when an atom holds.

use super::Rewriting;
use crate::error::Result;
use crate::input::annotations;
use crate::input::problog::clauses::{Call, Clause};
use crate::input::problog::term::Term;
use crate::monitor::Stop;
use crate::program::HeadPattern;

impl Rewriting<'_> {
    pub(super) fn write_second_layer(&mut self, stop: &Stop) -> Result<()> {
        let (mut next, mut needed) = (0, Vec::new());
        while let Some(&predicate) = self.included.get_index(next) {
            for &(number, _) in &self.clauses.predicates[predicate].definition {
                if !std::mem::replace(&mut self.is_written[number][1], true) {
                    let clause = &self.clauses.clauses[number];
                    let calls = clause.calls().map(|call| call.0).filter(|_| clause.is_ground());
                    self.included.extend(clause.heads.iter().chain(calls).map(|call| call.predicate));
                    needed.push(number);
                }
            }
            next += 1;
        }
        // In the order of the source, which is then that of a ground program's atoms.
        needed.sort_unstable();
        needed.into_iter().try_for_each(|number| stop.check().and_then(|()| self.write_rule(number)))
    }

    /// Writes the second layer of a clause.
    fn write_rule(&mut self, number: usize) -> Result<()> {
        let clause = &self.clauses.clauses[number];
        let (is_eager, mut guard) = (self.is_eager(clause), Vec::new());
        if !is_eager {
            self.first_for_grounder.get_or_insert_with(|| clause.place.clone());
            if !self.graph.is_uncertain[clause.heads[0].predicate] {
                return Ok(());
            }
            let (name, variables) = self.instance(number);
            guard.push(self.spelling.atom(&name, &variables));
            for head in &clause.heads {
                let possible = self.possible(head.predicate, &head.atom);
                self.rule(&possible, &guard);
            }
        }
        let mut body = guard.clone();
        for (call, is_negated) in
            clause.calls().filter(|(call, _)| is_eager || self.graph.is_uncertain[call.predicate])
        {
            let atom = self.actual(call.predicate, &call.atom);
            body.push(if is_negated { format!("not {atom}") } else { atom });
        }
        if clause.probabilities.is_empty() {
            let head = self.actual(clause.heads[0].predicate, &clause.heads[0].atom);
            self.rule(&head, &body);
            return Ok(());
        }
        self.write_choices(clause, &guard, &body)
    }

    /// The `guard` holds for the instances of a probabilistic clause, and is the start of its `body`.
    fn write_choices(&mut self, clause: &Clause, guard: &[String], body: &[String]) -> Result<()> {
        let place_of =
            &mut |variable| Term::Variable(clause.instance.partition_point(|&other| other < variable));
        let probabilities =
            clause.probabilities.iter().map(|probability| probability.substituted(place_of)).collect();
        let first = self.annotations.add(probabilities, || clause.place.location())?;
        let clauses = self.clauses;
        // The reader of ground text could not take the rules of a table.
        if let ([head], [], Some(_)) = (&clause.heads[..], body, &self.first_for_grounder)
            && !clauses.is_against(head.predicate)
        {
            self.write_row(first, head);
            return Ok(());
        }
        let mut heads = Vec::new();
        for Call { predicate, atom } in &clause.heads {
            if !clauses.is_against(*predicate) && !guard.is_empty() {
                let arguments =
                    atom.arguments().iter().map(|term| term.is_ground().then(|| term.to_string()));
                self.annotations
                    .patterns
                    .push(HeadPattern { name: atom.parts().0.into(), arguments: arguments.collect() });
            }
            // No weight can name a negated head.
            let term = if clauses.is_against(*predicate) { "0".into() } else { self.spelling.term(atom) };
            heads.push((self.actual(*predicate, atom), term));
        }
        let instance =
            self.spelling.atom("v", &Vec::from_iter(clause.instance.iter().copied().map(Term::Variable)));
        let (choices, rules) = annotations::rules(first, &instance, &heads);
        for annotations::Rule { head, mut start, has_body } in rules {
            start.extend(body.iter().filter(|_| has_body).cloned());
            self.rule(&head, &start);
        }
        for choice in choices {
            self.rule(&format!("{{{choice}}}"), guard);
        }
        Ok(())
    }

    /// Writes a ground probabilistic fact, which has this number.
    fn write_row(&mut self, number: usize, Call { predicate, atom }: &Call) {
        let mut text = annotations::table_row(number, &self.spelling.term(atom));
        if self.tables.insert(*predicate) {
            let general = atom.most_general();
            text +=
                &annotations::table_rules(&self.actual(*predicate, &general), &self.spelling.term(&general));
        }
        self.text.extend([&text, "\n"]);
    }
}
