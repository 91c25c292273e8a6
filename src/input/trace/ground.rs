//! Tracing in a ground program, whose rules are their own instances.
//!
//! A sum, and a hidden atom that only abbreviates its bodies, are spelt out. Any other hidden atom is known by its
//! number.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instance::{
    Aggregate, Citation, Condition, Element, Function, Instance, Kind, Questions, Relation, Signed, Trace,
};
use super::listed::{self, Candidate};
use super::subject::{Constraint, Subject, Tracer, World};
use crate::error::{Error, Result};
use crate::input::text::{self, normal_term, words};
use crate::input::{Reader, Signature, Source, Written};
use crate::program::{Atom, Definitions, Form, Literal, Names, Program, Sum, Truth};
use crate::support::flat::Span;

/// How deeply hidden atoms are spelt out within each other, and how many rules one of those may have.
const DEEPEST: usize = 4;
const MOST_BODIES: usize = 8;

/// A statement of ground text, with the numbers of rules and of disjunctions that there are after it.
pub(super) type Boundary = (usize, usize, Arc<Written>);

/// A constraint or an edge.
struct Forbidden {
    body: Vec<Literal>,
    kind: Kind,
    written: Option<Arc<Written>>,
    /// That of an edge, as text.
    head: String,
}

struct Ground {
    definitions: Definitions,
    /// By atom: its name, and whether that spells it out.
    names: Vec<(String, bool)>,
    atoms: FxHashMap<String, Atom>,
    boundaries: Vec<Boundary>,
    constraints: Vec<Forbidden>,
    /// The rules from here on only give a name to the condition of a shown symbol.
    first_naming: usize,
}

/// Reads text that needs no grounder.
pub(super) fn read_text(reader: &Reader, sources: &[Source]) -> Result<Subject> {
    let mut counts = Vec::new();
    let note = |program: &Program| counts.push((program.rules.len(), program.disjunctions.len()));
    let program = text::read_telling(sources, &reader.constants, false, &reader.monitor.stop, note)?;
    let statements = sources.iter().flat_map(|source| {
        let file = Arc::<str>::from(source.name.as_str());
        words::statements(&source.bytes).map(move |statement| statement.written(&file))
    });
    let boundaries = counts
        .into_iter()
        .zip(statements)
        .map(|((rules, disjunctions), written)| (rules, disjunctions, written));
    let mut subject = subject(program, boundaries.collect());
    if reader.with_queries {
        subject.collect_questions()?;
    }
    Ok(subject)
}

pub(super) fn subject(mut program: Program, boundaries: Vec<Boundary>) -> Subject {
    program.settle_externals();
    let first_naming = program.rules.len();
    let given = name_symbols(&mut program);
    let definitions = Definitions::new(&program);
    let names = spell_atoms(&program, &definitions, &given);
    // Of those with one text the last stays. That must be a sum rather than its abbreviation, which reads it.
    let mut atoms = Vec::from_iter(program.atoms());
    atoms.sort_by_key(|&atom| (program.sum(atom).is_some(), std::cmp::Reverse(atom)));
    let atoms = atoms.into_iter().map(|atom| (names[atom.index()].0.clone(), atom)).collect();
    let mut ground = Ground { definitions, names, atoms, boundaries, constraints: Vec::new(), first_naming };
    let constraints = ground.take_constraints(&mut program, &given);
    let own = program.atoms().zip(&ground.names).filter(|(_, (_, is_spelt_out))| !is_spelt_out);
    let own = Vec::from_iter(
        own.map(|(atom, (name, _))| (Span::append_text(&mut program.text, name), atom.into())),
    );
    let signatures = given.values().filter_map(|name| Signature::of(name));
    let predicates = signatures.map(|signature| (signature, Default::default())).collect();
    let mut subject = Subject::new(program, constraints, Box::new(ground));
    (subject.names, subject.predicates) = (own, predicates);
    subject
}

/// Gives each name and each shown symbol an atom of its own.
fn name_symbols(program: &mut Program) -> FxHashMap<Atom, String> {
    let mut symbols: IndexMap<String, Vec<Literal>, FxBuildHasher> = IndexMap::default();
    for output in &program.outputs {
        symbols.entry(program.symbol(output.symbol).to_owned()).or_default().push(output.condition);
    }
    let mut names = FxHashMap::default();
    for &(atom, name) in &program.provenance.names {
        symbols.swap_remove(program.symbol(name));
        names.entry(atom).or_insert_with(|| program.symbol(name).to_owned());
    }
    for (symbol, conditions) in symbols {
        let is_free = |atom: &Atom| program.sum(*atom).is_none() && !names.contains_key(atom);
        let atom = conditions[0].positive_atom().filter(|atom| conditions.len() == 1 && is_free(atom));
        let atom = atom.unwrap_or_else(|| {
            let atom = program.hidden_atom();
            for &condition in &conditions {
                program
                    .rule(atom, Some(condition).filter(|&condition| condition != Literal::TRUE).as_slice());
            }
            atom
        });
        names.insert(atom, symbol);
    }
    names
}

/// By atom: a text, and whether it spells the atom out.
fn spell_atoms(
    program: &Program,
    definitions: &Definitions,
    given: &FxHashMap<Atom, String>,
) -> Vec<(String, bool)> {
    let numbers = Names::new(program);
    let mut names: Vec<Option<(String, bool)>> =
        program.atoms().map(|atom| Some((given.get(&atom)?.clone(), false))).collect();
    let bodies = |atom: Atom| definitions.of(atom).map(|(_, rule)| program.literals(rule.body));
    let is_abbreviation = |atom: Atom| {
        definitions.of(atom).all(|(_, rule)| rule.form == Form::Rule) && bodies(atom).count() <= MOST_BODIES
    };
    for atom in program.atoms().filter(|&atom| program.sum(atom).is_none() && !is_abbreviation(atom)) {
        names[atom.index()].get_or_insert_with(|| (numbers.of(atom).into_owned(), false));
    }
    // Each round spells out what has only parts with a text. What is left then is recursive or too deep.
    for round in 0..=DEEPEST {
        let mut found = Vec::new();
        for atom in
            program.atoms().filter(|&atom| names[atom.index()].is_none() && program.sum(atom).is_none())
        {
            let text =
                |literal: Literal| Some(literal_text(literal, &names[literal.atom().index()].as_ref()?.0));
            let body =
                |body: &[Literal]| body.iter().map(|&literal| text(literal)).collect::<Option<Vec<_>>>();
            match bodies(atom).map(body).collect::<Option<Vec<_>>>() {
                Some(bodies) => found.push((atom, (any_of(&bodies), true))),
                None if round == DEEPEST => found.push((atom, (numbers.of(atom).into_owned(), false))),
                None => {}
            }
        }
        for (atom, name) in found {
            names[atom.index()] = Some(name);
        }
        // A sum comes after those in it.
        for sum in &program.sums {
            if names[sum.atom.index()].is_none() {
                names[sum.atom.index()] = sum_text(program, sum, &names).map(|text| (text, true));
            }
        }
    }
    names.into_iter().map(|name| name.expect("the last round names all")).collect()
}

fn literal_text(literal: Literal, name: &str) -> String {
    match (literal.is_negative(), name) {
        (true, "#false") => "#true".into(),
        (true, _) => format!("not {name}"),
        (false, _) => name.into(),
    }
}

/// The disjunction of some conjunctions.
fn any_of(bodies: &[Vec<String>]) -> String {
    match bodies {
        [] => "#false".into(),
        _ if bodies.iter().any(Vec::is_empty) => "#true".into(),
        [only] if only.len() == 1 && only[0].ends_with('}') => only[0].clone(),
        _ => format!("({})", Vec::from_iter(bodies.iter().map(|body| body.join(", "))).join(" or ")),
    }
}

fn sum_text(program: &Program, sum: &Sum, names: &[Option<(String, bool)>]) -> Option<String> {
    let mut texts = Vec::new();
    for term in program.terms(sum) {
        texts
            .push((term.weight, literal_text(term.literal, &names[term.literal.atom().index()].as_ref()?.0)));
    }
    Some(if texts.iter().any(|&(weight, _)| weight != 1) {
        let elements =
            texts.iter().enumerate().map(|(place, (weight, text))| format!("{weight},{place} : {text}"));
        format!("{} #sum {{ {} }}", sum.bound, Vec::from_iter(elements).join("; "))
    } else if sum.bound == texts.len() as u64 {
        any_of(&[texts.into_iter().map(|(_, text)| text).collect()])
    } else {
        format!("{} {{ {} }}", sum.bound, Vec::from_iter(texts.into_iter().map(|(_, text)| text)).join("; "))
    })
}

impl Ground {
    fn take_constraints(
        &mut self,
        program: &mut Program,
        given: &FxHashMap<Atom, String>,
    ) -> Vec<Constraint> {
        let (mut constraints, mut statements) = (Vec::new(), FxHashMap::default());
        // With no source, the rules that read the same predicates are taken for one statement.
        let mut statement = |ground: &Ground, body: &[Literal]| {
            let name = |literal: &Literal| {
                ground.names[literal.atom().index()].0.split('(').next().map(str::to_owned)
            };
            let shape = body.iter().filter(|literal| !ground.names[literal.atom().index()].1).map(name);
            let next = statements.len();
            *statements.entry(Vec::from_iter(shape)).or_insert(next)
        };
        let mut bodies = Vec::new();
        for (place, rule) in program.rules.iter().enumerate().filter(|(_, rule)| rule.head().is_none()) {
            let (body, written) = (program.literals(rule.body), self.written(place, false));
            // smodels has no constraints, but rules for one hidden atom that must be false.
            let is_plain = |atom: &Atom| self.definitions.of(*atom).all(|(_, rule)| rule.form == Form::Rule);
            let only = body
                .first()
                .and_then(|literal| literal.positive_atom())
                .filter(|_| body.len() == 1 && written.is_none());
            match only
                .filter(|atom| program.sum(*atom).is_none() && !given.contains_key(atom) && is_plain(atom))
            {
                Some(atom) => bodies.extend(
                    self.definitions.of(atom).map(|(_, rule)| (program.literals(rule.body).to_vec(), None)),
                ),
                None => bodies.push((body.to_vec(), written)),
            }
        }
        for (body, written) in bodies {
            let is_bound = written.as_ref().is_some_and(|written| !written.text.starts_with([':', '#']));
            constraints.push(Constraint {
                statement: statement(self, &body),
                body: program.all(&body),
                edge: None,
            });
            let kind = if is_bound { Kind::Bound } else { Kind::Constraint };
            self.constraints.push(Forbidden { body, kind, written, head: String::new() });
        }
        program.void_constraints();
        for edge in std::mem::take(&mut program.edges) {
            let (body, ends) = (vec![edge.condition], Some((edge.from, edge.to)));
            constraints.push(Constraint {
                statement: statement(self, &[]),
                body: edge.condition,
                edge: ends,
            });
            let head = format!("#edge ({},{})", edge.from, edge.to);
            self.constraints.push(Forbidden { body, kind: Kind::Edge, written: None, head });
        }
        constraints
    }

    /// The statement of a rule or of a disjunction, by its place among those.
    fn written(&self, place: usize, is_disjunction: bool) -> Option<Arc<Written>> {
        let is_before =
            |&(rules, disjunctions, _): &Boundary| place >= if is_disjunction { disjunctions } else { rules };
        Some(Arc::clone(&self.boundaries.get(self.boundaries.partition_point(is_before))?.2))
    }

    fn text(&self, literal: Literal) -> String {
        literal_text(literal, &self.names[literal.atom().index()].0)
    }

    fn signed(&self, literal: Literal, truths: &[Truth]) -> Signed {
        let (atom, truth) = (self.names[literal.atom().index()].0.clone(), truths[literal.atom().index()]);
        Signed { nots: literal.is_negative().into(), atom, truth }
    }

    fn citation(&self, kind: Kind, written: Option<Arc<Written>>, head: &str, body: &[Literal]) -> Citation {
        let texts = body.iter().map(|&literal| self.text(literal)).filter(|text| text != "#true");
        let body = Vec::from_iter(texts).join(", ");
        let neck = if kind == Kind::Edge { ":" } else { ":-" };
        let instance = match &written {
            Some(written) => written.text.clone(),
            None if body.is_empty() && !head.is_empty() => format!("{head}."),
            None => format!("{head} {neck} {body}.").trim_start().to_owned(),
        };
        Citation { written, ..Citation::bare(kind, instance) }
    }

    fn instance(&self, citation: Citation, head: &str, body: &[Literal], truths: &[Truth]) -> Instance {
        let body = body.iter().filter(|&&literal| self.text(literal) != "#true");
        let body = body.map(|&literal| Condition::Literal(self.signed(literal, truths))).collect();
        Instance { citation, head: head.to_owned(), is_sole: true, body }
    }

    fn candidates(&self, program: &Program, name: &str, truths: &[Truth]) -> Vec<Candidate> {
        let Some(&atom) = self.atoms.get(name) else { return Vec::new() };
        if let Some(sum) = program.sum(atom) {
            return vec![self.of_sum(program, sum, truths)];
        }
        let mut candidates = Vec::new();
        for (place, rule) in self.definitions.of(atom) {
            let (body, heads) = (program.literals(rule.body), self.definitions.heads(place));
            let (kind, head) = match rule.form {
                _ if self.names[atom.index()].1 => (Kind::Definition, name.to_owned()),
                Form::Rule if body.is_empty() => (Kind::Fact, name.to_owned()),
                Form::Rule => (Kind::Rule, name.to_owned()),
                Form::Choice => (Kind::Choice, format!("{{ {name} }}")),
                Form::External(_) => (Kind::External, format!("#external {name}")),
                Form::Disjunction => (
                    Kind::Disjunction,
                    Vec::from_iter(heads.iter().map(|&head| self.text(head.into()))).join("; "),
                ),
            };
            let written = match rule.form {
                Form::Disjunction => self.written(rule.place, true),
                Form::Rule | Form::Choice if rule.place < self.first_naming => {
                    self.written(rule.place, false)
                }
                _ => None,
            };
            let instance = self.instance(self.citation(kind, written, &head, body), name, body, truths);
            let is_sole = heads.iter().all(|&head| head == atom || truths[head.index()] == Truth::False);
            candidates.push(Candidate { instance: Instance { is_sole, ..instance }, failing: None });
        }
        candidates
    }

    fn of_sum(&self, program: &Program, sum: &Sum, truths: &[Truth]) -> Candidate {
        let (text, terms) = (self.text(sum.atom.into()), program.terms(sum));
        let citation = Citation::bare(Kind::Definition, text.clone());
        if terms.iter().all(|term| term.weight == 1) && sum.bound == terms.len() as u64 {
            let body = Vec::from_iter(terms.iter().map(|term| term.literal));
            return Candidate { instance: self.instance(citation, &text, &body, truths), failing: None };
        }
        let possible =
            terms.iter().enumerate().filter(|(_, term)| Truth::of(term.literal, truths) != Truth::False);
        let elements = possible.map(|(place, term)| Element {
            tuple: place.to_string(),
            weight: Some(term.weight.into()),
            literals: vec![self.signed(term.literal, truths)],
            head_length: 0,
        });
        let guards = vec![(Relation::AtLeast, i64::try_from(sum.bound).ok())];
        let aggregate = Aggregate {
            text: text.clone(),
            nots: 0,
            function: Function::Sum,
            guards,
            elements: elements.collect(),
        };
        let instance =
            Instance { citation, head: text, is_sole: true, body: vec![Condition::Aggregate(aggregate)] };
        Candidate { instance, failing: (truths[sum.atom.index()] == Truth::False).then_some(0) }
    }
}

impl Tracer for Ground {
    fn cite(&self, _: &Program, constraint: usize) -> Citation {
        let Forbidden { body, kind, written, head } = &self.constraints[constraint];
        self.citation(*kind, written.clone(), head, body)
    }

    fn trace(&self, program: &Program, world: &World<'_>, questions: &Questions) -> Result<Trace> {
        let constraint = |&place: &usize| {
            self.instance(self.cite(program, place), "", &self.constraints[place].body, world.truths)
        };
        let constraints = questions.constraints.iter().map(constraint).collect();
        Ok(listed::trace(questions, constraints, |atom| self.candidates(program, atom, world.truths)))
    }

    fn for_program(&self, atom: &str) -> Result<String> {
        let name =
            normal_term(atom).filter(|_| !self.atoms.contains_key(atom)).unwrap_or_else(|| atom.to_owned());
        // Only text has names for all its atoms.
        if self.atoms.contains_key(&name) || !self.boundaries.is_empty() && Signature::of(&name).is_some() {
            return Ok(name);
        }
        Err(Error::Usage(format!(
            "`{atom}` names no atom of the program: it is misspelt, has no rule, or is hidden in a ground input"
        )))
    }
}
