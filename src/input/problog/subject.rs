//! A ProbLog program for `why`. Its [prefixes](Prefix) list all instances, and where the other attempts fail.
//!
//! The ground program is made of these instances, so that it has the atoms which the grounder would simplify away.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::clauses::{Ask, Call, Clause, Clauses, Goal};
use super::demand::{Owner, Prefix, UNBOUND};
use super::parser::{Parsed, Place, parse_term};
use super::term::Term;
use super::wording::{Standing, Wording, or_names, with_values};
use super::{Grounded, ground_all};
use crate::error::{Error, Result};
use crate::input::trace::listed::{self, Candidate};
use crate::input::trace::{
    Citation, Condition, Instance, Kind, Questions, Signed, Subject, Trace, Tracer, World,
};
use crate::input::{Reader, Signature, Source, Written};
use crate::program::{Atom, Literal, Program, Truth};
use crate::support::flat::Span;

struct Listing {
    wording: Wording,
    /// By clause.
    written: Vec<Option<Arc<Written>>>,
    prefixes: Vec<Prefix>,
    /// By predicate, the places of the prefixes that no other comes before.
    starts: Vec<Vec<usize>>,
    /// By the name of a head, the places of the prefixes that are whole bodies.
    whole: IndexMap<String, Vec<usize>, FxBuildHasher>,
    predicates: FxHashMap<(Arc<str>, usize), usize>,
    /// What each name that was given out stands for.
    calls: RefCell<FxHashMap<String, Call>>,
}

pub(in crate::input) fn read_subject(sources: &[Source], reader: &Reader) -> Result<Subject> {
    let parse = |source| match Parsed::as_far_as_possible(source, &reader.monitor.stop)? {
        (parsed, true) => Ok(parsed),
        _ => Parsed::of(source, &reader.monitor.stop),
    };
    let files = sources.iter().map(parse).collect::<Result<Vec<_>>>()?;
    ground_all(&files, sources, reader, true, |Grounded { program, rewriting, clauses, graph, .. }| {
        for note in program.notes() {
            reader.monitor.note(note);
        }
        let mut prefixes = rewriting.prefixes(&program)?;
        prefixes.extend(rewriting.unmarked());
        let evidence = evidence(&prefixes, clauses, sources);
        let listing = Listing::new(Wording::new(clauses, graph), prefixes, clauses, sources);
        let (program, atoms) = listing.program();
        let mut subject = Subject::new(program, Vec::new(), Box::new(listing));
        for (name, (atom, is_users)) in atoms {
            let named = (Span::append_text(&mut subject.program.text, &name), atom.into());
            if is_users {
                subject.program.show(&name, &[atom.into()]);
                subject.names.push(named);
            } else {
                subject.auxiliary.push(named);
            }
        }
        for ((name, arity), _) in
            clauses.predicates.iter().filter(|(_, predicate)| !predicate.definition.is_empty())
        {
            if !name.starts_with('$') {
                subject
                    .predicates
                    .insert(Signature { name: name.to_string(), arity: *arity }, Default::default());
            }
        }
        let mut places = FxHashMap::from_iter(
            (0..subject.names.len()).map(|place| (subject.name(place).to_owned(), place)),
        );
        for (citation, atom, value) in evidence {
            let place = match places.get(&atom) {
                Some(&place) => place,
                None => *places.entry(atom.clone()).or_insert(subject.place_of(&atom)?),
            };
            subject.forbid(citation, vec![(value.into(), place)]);
        }
        Ok(subject)
    })
}

fn written(place: &Place, sources: &[Source]) -> Option<Arc<Written>> {
    sources.iter().find_map(|source| place.written(source)).map(Arc::new)
}

/// Each instance, with its atom and the value that this must have.
fn evidence(prefixes: &[Prefix], clauses: &Clauses, sources: &[Source]) -> Vec<(Citation, String, bool)> {
    let mut found = Vec::new();
    for Prefix { owner, done, values, .. } in prefixes {
        if let Owner::Question(number) = *owner
            && let (clause, Ask::Evidence(call, value)) =
                (&clauses.questions[number].clause, &clauses.questions[number].ask)
            && *done == clause.body.len()
        {
            let atom = with_values(&call.atom, values).to_string();
            let (instance, written) = (format!("evidence({atom},{value})."), written(&clause.place, sources));
            found.push((
                Citation { kind: Kind::Evidence, written, instance, values: named(clause, values) },
                atom,
                *value,
            ));
        }
    }
    found
}

/// The variables that have names and values.
fn named(clause: &Clause, values: &[Term]) -> Vec<(String, String)> {
    let pairs =
        clause.names.iter().zip(values).filter(|(name, value)| &***name != "_" && value.parts().0 != UNBOUND);
    pairs.map(|(name, value)| (name.to_string(), value.to_string())).collect()
}

/// Whether a term of a clause can be the one that is wanted. Its unbound variables get the values for that.
fn meets(term: &Term, values: &mut [Term], wanted: &Term) -> bool {
    match (term, wanted) {
        _ if term.parts().0 == UNBOUND || wanted.parts().0 == UNBOUND => true,
        (Term::Variable(variable), _) if values[*variable].parts().0 == UNBOUND => {
            values[*variable] = wanted.clone();
            true
        }
        (Term::Variable(variable), _) => meets(&values[*variable].clone(), values, wanted),
        (Term::Compound(_), Term::Compound(_)) => {
            let mut pairs = term.arguments().iter().zip(wanted.arguments());
            term.signature() == wanted.signature() && pairs.all(|(term, wanted)| meets(term, values, wanted))
        }
        _ => term == wanted,
    }
}

impl Listing {
    fn new(wording: Wording, prefixes: Vec<Prefix>, clauses: &Clauses, sources: &[Source]) -> Listing {
        let mut listing = Listing {
            written: wording.clauses.iter().map(|clause| written(&clause.place, sources)).collect(),
            starts: vec![Vec::new(); clauses.predicates.len()],
            predicates: clauses.predicates.keys().cloned().zip(0..).collect(),
            whole: IndexMap::default(),
            calls: RefCell::default(),
            wording,
            prefixes,
        };
        let later = FxHashSet::from_iter(listing.prefixes.iter().flat_map(|prefix| &prefix.further));
        let mut seen = FxHashSet::default();
        for (place, prefix) in listing.prefixes.iter().enumerate() {
            let Owner::Head(number, head) = prefix.owner else { continue };
            let clause = &listing.wording.clauses[number];
            let head = &clause.heads[head];
            if !later.contains(&place) {
                listing.starts[head.predicate].push(place);
            }
            // Several calls can find the same instance.
            if prefix.done == clause.body.len()
                && listing.is_atom(head)
                && seen.insert((prefix.owner, &prefix.values))
            {
                let name = listing.name(head, &prefix.values);
                listing.whole.entry(name).or_default().push(place);
            }
        }
        listing
    }

    /// Whether a call is one of the ground program. The first layer has decided the others.
    fn is_atom(&self, call: &Call) -> bool {
        !matches!(self.wording.standings[call.predicate], Standing::Test | Standing::Copy)
    }

    fn name(&self, call: &Call, values: &[Term]) -> String {
        let call = Call { predicate: call.predicate, atom: with_values(&call.atom, values) };
        let name = self.wording.name(&call);
        self.calls.borrow_mut().entry(name.clone()).or_insert(call);
        name
    }

    /// With its atoms by name, each with whether it is one of the user's.
    fn program(&self) -> (Program, IndexMap<String, (Atom, bool), FxBuildHasher>) {
        let (mut program, mut atoms, mut draws) = (Program::new(), IndexMap::default(), FxHashMap::default());
        for prefix in self.whole.values().flatten().map(|&place| &self.prefixes[place]) {
            let Owner::Head(number, head) = prefix.owner else { continue };
            let clause = &self.wording.clauses[number];
            let mut atom_of = |call: &Call| {
                let is_users = self.wording.standings[call.predicate] == Standing::Plain;
                atoms
                    .entry(self.name(call, &prefix.values))
                    .or_insert_with(|| (program.hidden_atom(), is_users))
                    .0
            };
            let derived = atom_of(&clause.heads[head]);
            let calls = clause.calls().filter(|(call, _)| self.is_atom(call));
            let mut body = Vec::from_iter(
                calls.map(|(call, is_negated)| atom_of(call).positive().complemented_if(is_negated)),
            );
            if !clause.probabilities.is_empty() {
                // An instance draws at most one of its heads.
                let instance =
                    Vec::from_iter(clause.instance.iter().map(|&variable| &prefix.values[variable]));
                let drawn = draws.entry((number, instance)).or_insert_with(|| {
                    let mut earlier: Vec<Literal> = Vec::new();
                    for _ in &clause.heads {
                        let draw = program.hidden_atom();
                        program.choice(&[draw], &earlier);
                        earlier.push(!draw);
                    }
                    earlier
                });
                body.push(drawn[head].complement());
            }
            program.rule(derived, &body);
        }
        (program, atoms)
    }

    /// The goals of a prefix, and the next one, which fails.
    fn candidate(&self, prefix: &Prefix, values: &[Term], world: &World<'_>) -> Option<Candidate> {
        let Owner::Head(number, head) = prefix.owner else { return None };
        let (wording, clause) = (&self.wording, &self.wording.clauses[number]);
        let shown = or_names(values, &clause.names);
        let condition = |goal: &Goal| match goal {
            Goal::Call { call, is_negated } if self.is_atom(call) => {
                let atom = self.name(call, values);
                Condition::Literal(Signed { nots: (*is_negated).into(), truth: world.of(&atom), atom })
            }
            _ => Condition::Test(wording.goal(goal, &shown)),
        };
        let met = clause.body[..prefix.done].iter().map(condition);
        let mut body = Vec::from_iter(met.filter(|condition| !matches!(condition, Condition::Test(_))));
        let failing = (prefix.done < clause.body.len()).then_some(body.len());
        body.extend(clause.body.get(prefix.done).map(condition));
        let is_verdict = clause.calls().any(|(call, _)| wording.standings[call.predicate] == Standing::For);
        let kind = match wording.standings[clause.heads[head].predicate] {
            _ if is_verdict => Kind::Definition,
            Standing::Branches => Kind::Definition,
            _ if !clause.probabilities.is_empty() => Kind::Chance,
            _ if clause.body.is_empty() => Kind::Fact,
            _ => Kind::Rule,
        };
        let head = self.name(&clause.heads[head], values);
        let citation = match kind {
            Kind::Definition => Citation::bare(kind, head.clone()),
            _ => {
                let (instance, values) = (wording.clause(clause, &shown), named(clause, values));
                Citation { kind, written: self.written[number].clone(), instance, values }
            }
        };
        Some(Candidate { instance: Instance { citation, head, is_sole: true, body }, failing })
    }

    fn candidates(&self, name: &str, world: &World<'_>) -> Vec<Candidate> {
        if world.of(name) != Truth::False {
            let prefixes = self.whole.get(name).into_iter().flatten().map(|&place| &self.prefixes[place]);
            return prefixes.filter_map(|prefix| self.candidate(prefix, &prefix.values, world)).collect();
        }
        let Some(wanted) = self.calls.borrow().get(name).cloned() else { return Vec::new() };
        let fitting = |&place: &usize| {
            let prefix = &self.prefixes[place];
            let Owner::Head(number, head) = prefix.owner else { return None };
            let mut values = prefix.values.clone();
            meets(&self.wording.clauses[number].heads[head].atom, &mut values, &wanted.atom)
                .then_some((prefix, values))
        };
        // Each attempt is followed for as long as its head can be the one that is wanted.
        let mut open = Vec::from_iter(self.starts[wanted.predicate].iter().rev().filter_map(fitting));
        let (mut candidates, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((prefix, values)) = open.pop() {
            let before = open.len();
            open.extend(prefix.further.iter().rev().filter_map(fitting));
            if open.len() == before && seen.insert((prefix.owner, prefix.done, values.clone())) {
                candidates.extend(self.candidate(prefix, &values, world));
            }
        }
        candidates
    }
}

impl Tracer for Listing {
    fn cite(&self, _: &Program, _: usize) -> Citation {
        unreachable!("ProbLog has no constraints of its own")
    }

    fn trace(&self, _: &Program, world: &World<'_>, questions: &Questions) -> Result<Trace> {
        Ok(listed::trace(questions, Vec::new(), |atom| self.candidates(atom, world)))
    }

    fn for_program(&self, atom: &str) -> Result<String> {
        let term = parse_term(atom)
            .map(|(term, _)| term)
            .filter(|term| term.is_ground() && !term.parts().0.is_empty());
        let term = term.ok_or_else(|| Error::Usage(format!("`{atom}` is no ground atom")))?;
        Ok(match self.predicates.get(&(term.parts().0.into(), term.arguments().len())) {
            Some(&predicate) => self.name(&Call { predicate, atom: term }, &[]),
            None => term.to_string(),
        })
    }
}
