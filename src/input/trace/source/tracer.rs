//! The second run of the grounder, which answers the questions of an explanation.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::Chains;
use super::clause::{Binding, Clause, Role};
use super::names::{self, MINUS};
use super::phrase::Phrase;
use super::probes::{NEED, OPEN, Probe, Purpose, signed};
use super::query::{Query, Rows, Selection, Table};
use super::relax::{BROKEN, Fact, Statements};
use super::syntax::{Condition, joined};
use crate::error::{Error, Result};
use crate::input::grounder::{Job, Request};
use crate::input::text::words::statements;
use crate::input::text::{normal_term, split_term};
use crate::input::trace::{self, Citation, Instance, Kind, Questions, Subject, Trace, Tracer, World, ground};
use crate::input::{Reader, Signature, Source};
use crate::program::{Program, Truth};
use crate::support::flat::Span;
use crate::support::graph::cyclic_components;

pub(super) struct Grounding {
    pub reader: Reader,
    /// For a text that has the program's scripts.
    pub job: Job,
    /// So many inputs, and then the files that they include.
    pub inputs: usize,
    pub files: Vec<Source>,
    pub statements: Statements,
    /// The shown term of each constraint.
    pub keys: Vec<Span>,
}

/// The selected instances of a clause.
struct Instances<'a> {
    clause: &'a Clause,
    /// Its rows have the head.
    table: Table,
    sole: Option<Table>,
    probes: Vec<Probe>,
}

/// That of the shown term of a constraint.
pub(super) fn clause_number(key: &str) -> usize {
    let digits = key[BROKEN.len() + 1..].split(',').next();
    digits.and_then(|digits| digits.parse().ok()).expect("the term starts with the number")
}

/// That of an atom as the grounder prints it.
fn signature(atom: &str) -> Signature {
    let (name, arguments) = split_term(atom).unwrap_or((atom, Vec::new()));
    Signature { name: name.to_owned(), arity: arguments.len() }
}

impl Grounding {
    /// The clause of a constraint, and the values of its variables.
    fn instance<'a>(&self, program: &'a Program, constraint: usize) -> (usize, Vec<&'a str>) {
        let key = program.symbol(self.keys[constraint]);
        let values =
            split_term(key).and_then(|(_, arguments)| split_term(arguments[1])).unwrap_or_default().1;
        (clause_number(key), values)
    }

    fn by_head(&self) -> BTreeMap<Signature, Vec<&Clause>> {
        let mut by_head = BTreeMap::<_, Vec<_>>::new();
        for clause in self.statements.clauses.iter().filter(|clause| clause.kind != Kind::Edge) {
            if let Some(head) = &clause.head {
                by_head.entry(head.signature()).or_default().push(clause);
            }
        }
        by_head
    }

    /// Gives the grounder the atoms of the predicates that the query reads.
    fn write_world(world: &World<'_>, query: &mut Query) {
        let read = FxHashSet::from_iter(query.read.iter().map(|signature| signature.name.as_str()));
        let mut with_open = FxHashSet::default();
        for &(atom, truth) in world.named.iter().filter(|(_, truth)| *truth != Truth::False) {
            let name = &atom[..atom.find('(').unwrap_or(atom.len())];
            if read.contains(name) {
                query.text.extend([if truth == Truth::Open { OPEN } else { "" }, atom, ".\n"]);
                if truth == Truth::Open {
                    with_open.insert(name);
                }
            }
        }
        for Signature { name, arity } in
            query.read.iter().filter(|signature| with_open.contains(signature.name.as_str()))
        {
            let atom = Phrase::atom(name, &Vec::from_iter((0..*arity).map(|place| format!("A{place}"))));
            let _ = writeln!(query.text, "#external {atom} : {OPEN}{atom}.");
        }
    }

    /// The facts of the demanded predicates: those that are written as the grounder prints them, and a table for each other.
    fn ask_for_facts(&self, query: &mut Query) -> (FxHashMap<String, &Fact>, Vec<(Table, &Fact)>) {
        let Statements { facts, relaxed, constants, .. } = &self.statements;
        let demanded = FxHashSet::from_iter(query.demanded.iter().map(|signature| signature.name.clone()));
        let is_word = |letter: char| letter.is_ascii_alphanumeric() || "_'".contains(letter);
        let (mut plain, mut tables) = (FxHashMap::default(), Vec::new());
        for fact in facts {
            let text = &relaxed[fact.atom.clone()];
            let (name, rest) = text.split_at(text.find(|letter| !is_word(letter)).unwrap_or(text.len()));
            if !demanded.contains(name) {
                continue;
            }
            let has_constant = !constants.is_empty()
                && rest.split(|letter| !is_word(letter)).any(|word| constants.contains(word));
            match normal_term(text).filter(|_| !has_constant) {
                Some(atom) => {
                    plain.entry(atom).or_insert(fact);
                }
                None => tables.push((query.table(&[], &[text.to_owned()], "#true"), fact)),
            }
        }
        (plain, tables)
    }

    fn fact(&self, atom: &str, fact: &Fact) -> Option<Instance> {
        let (file, head) = (&self.files[fact.file], names::for_user(atom).into_owned());
        let mut written =
            statements(&file.bytes[fact.span.clone()]).next()?.written(&file.name.as_str().into());
        Arc::get_mut(&mut written)?.line = fact.line;
        let citation = Citation { written: Some(written), ..Citation::bare(Kind::Fact, format!("{head}.")) };
        Some(Instance { citation, head, is_sole: true, body: Vec::new() })
    }

    fn ground(&self, query: &Query) -> Result<Program> {
        let Statements { definitions, scripts, .. } = &self.statements;
        // A script can take long, and so runs again only if a term calls it.
        let (scripts, job) =
            match !scripts.is_empty() && (query.text.contains('@') || definitions.contains('@')) {
                true => (scripts.as_str(), self.job.clone()),
                false => ("", Job::default()),
            };
        let text = format!("{scripts}{definitions}#show.\n{}{}", job.last_part(), query.text);
        let sources = [Source::from_bytes(&self.files[0].name, text.into_bytes())?];
        let session =
            Request { reader: &self.reader, sources: &sources, job: &job }.start(&BTreeSet::new())?;
        Ok(session.ok_or_else(|| Error::tool("the grounder", "it is gone"))?.into_program())
    }
}

/// By predicate, a number that it shares with those in its component of the positive dependency graph.
fn components(by_head: &BTreeMap<Signature, Vec<&Clause>>) -> BTreeMap<Signature, usize> {
    let mut numbers = BTreeMap::from_iter(by_head.keys().cloned().zip(0..));
    let mut edges = Vec::new();
    for (head, clauses) in by_head {
        for (condition, _) in clauses.iter().flat_map(|clause| &clause.body) {
            if let Condition::Literal(literal) = condition
                && literal.is_positive_atom()
            {
                edges.extend(
                    numbers.get(&literal.phrase.signature()).map(|&used| (numbers[head] as u32, used as u32)),
                );
            }
        }
    }
    let mut places = Vec::from_iter(numbers.values_mut());
    for component in cyclic_components(places.len(), edges) {
        for &member in &component {
            *places[member as usize] = component[0] as usize;
        }
    }
    numbers
}

impl<'a> Instances<'a> {
    fn new(clause: &'a Clause, selection: &Selection, query: &mut Query) -> Instances<'a> {
        let head = clause.head.iter().filter(|_| clause.kind != Kind::Edge).map(Phrase::as_term);
        let table = query.table(&clause.variables, &Vec::from_iter(head), &selection.atom);
        let sole = clause
            .sole
            .as_ref()
            .map(|sole| query.table(&clause.variables, &[], &format!("{}; {sole}", selection.atom)));
        let mut probes = Vec::new();
        for (condition, role) in &clause.body {
            query.reads(condition);
            let is_told = matches!(role, Role::Written | Role::OfHead);
            probes.push(if is_told {
                query.probe(condition, selection, Purpose::Holding)
            } else {
                Probe::Plain
            });
        }
        query.read.extend(clause.heads_read.iter().cloned());
        Instances { clause, table, sole, probes }
    }

    fn read<'r>(&self, values: &[&'r str], rows: &Rows<'r>, world: &World<'_>) -> Instance {
        let (clause, binding) = (self.clause, Binding::new(&self.clause.variables, values));
        let head =
            rows.under(self.table, values).iter().flatten().next().map(|term| signed(0, term, world).atom);
        let conditions = clause.body.iter().zip(&self.probes);
        let body = Vec::from_iter(
            conditions.map(|((condition, _), probe)| probe.read(condition, (&binding, values), rows, world)),
        );
        let citation = clause.cite(&binding, head.as_deref(), |place| Some(body[place].text()));
        let is_sole = self.sole.is_none_or(|table| !rows.under(table, values).is_empty());
        let body =
            body.into_iter().filter(|condition| !matches!(condition, trace::Condition::Test(_))).collect();
        Instance { citation, head: head.unwrap_or_default(), is_sole, body }
    }
}

impl Tracer for Grounding {
    fn cite(&self, program: &Program, constraint: usize) -> Citation {
        let (number, values) = self.instance(program, constraint);
        let clause = &self.statements.clauses[number];
        clause.cite(&Binding::new(&clause.variables, &values), None, |_| None)
    }

    fn trace(&self, program: &Program, world: &World<'_>, questions: &Questions) -> Result<Trace> {
        let by_head = self.by_head();
        let components = components(&by_head);
        let (mut query, mut chains) = (Query::default(), Chains::new(&by_head, &components, questions));
        query.fresh = self.statements.fresh.clone();
        for atom in &questions.present {
            query.demanded.insert(signature(atom));
            query.text.extend([NEED, atom, ".\n"]);
        }
        for atom in &questions.absent {
            let (name, arguments) = split_term(atom).unwrap_or((atom, Vec::new()));
            let arguments = Vec::from_iter(arguments.into_iter().map(|term| Some(term.to_owned())));
            query.rule(&chains.question(name, &arguments, "0"), "#true");
        }
        let asked = Vec::from_iter(
            questions.constraints.iter().map(|&constraint| self.instance(program, constraint)),
        );
        let mut constraints = BTreeMap::new();
        for (number, values) in &asked {
            let (selection, _) = constraints.entry(*number).or_insert_with(|| {
                let clause = &self.statements.clauses[*number];
                let selection = query.selection(&clause.variables);
                chains.ask_for_absent(clause, &selection, &mut query);
                let instances = Instances::new(clause, &selection, &mut query);
                (selection, instances)
            });
            let _ = writeln!(
                query.text,
                "{}({}).",
                &selection.atom[..selection.atom.find('(').unwrap_or(0)],
                values.join(",")
            );
        }
        // Chains demand the atoms that stand in their way, and rules demand those of their bodies.
        chains.write(&mut query);
        let (mut rules, mut next) = (Vec::new(), 0);
        while let Some(predicate) = query.demanded.get_index(next).cloned() {
            for &clause in by_head.get(&predicate).into_iter().flatten() {
                let need = clause.head.iter().map(|head| format!("{NEED}{head}"));
                let body = joined(need.chain(clause.body.iter().map(|(condition, _)| condition.text())));
                let selection = query.select(&clause.variables, &body);
                if questions.is_conflict && !questions.is_brief {
                    chains.ask_for_absent(clause, &selection, &mut query);
                }
                rules.push(Instances::new(clause, &selection, &mut query));
            }
            chains.write(&mut query);
            next += 1;
        }
        let (mut facts, tables) = self.ask_for_facts(&mut query);
        Grounding::write_world(world, &mut query);
        let ground = self.ground(&query)?;
        let (rows, mut trace) = (query.rows(&ground), Trace::default());
        trace
            .constraints
            .extend(asked.iter().map(|(number, values)| constraints[number].1.read(values, &rows, world)));
        for instances in &rules {
            trace
                .instances
                .extend(rows.keys(instances.table).map(|values| instances.read(values, &rows, world)));
        }
        chains.read(&rows, world, &mut trace);
        for (table, fact) in tables {
            for row in rows.under(table, &[]) {
                facts.entry(row[0].to_owned()).or_insert(fact);
            }
        }
        let wanted = trace
            .true_atoms()
            .map(str::to_owned)
            .chain(questions.present.iter().map(|atom| names::for_user(atom).into()));
        let wanted = FxHashSet::from_iter(wanted);
        let mut used =
            Vec::from_iter(facts.iter().filter(|(atom, _)| wanted.contains(&*names::for_user(atom))));
        used.sort_unstable_by_key(|&(atom, _)| atom);
        trace.instances.splice(0..0, used.into_iter().filter_map(|(atom, fact)| self.fact(atom, fact)));
        Ok(trace)
    }

    fn as_ground(&self) -> Result<Option<Subject>> {
        if self.statements.has_chances {
            return Ok(None);
        }
        let reader =
            Reader { monitor: self.reader.monitor.quiet(), ..self.reader.clone() }.naming_all_atoms();
        Ok(Some(ground::subject(
            reader.read_clingo(&self.files[..self.inputs], false)?.at_horizon()?,
            Vec::new(),
        )))
    }

    fn for_user<'a>(&self, name: &'a str) -> Cow<'a, str> {
        names::for_user(name)
    }

    fn for_program(&self, atom: &str) -> Result<String> {
        let Some(normal) = normal_term(atom).filter(|normal| Signature::of(normal).is_some()) else {
            return Err(Error::Usage(format!("`{atom}` is no ground atom")));
        };
        let phrase = Phrase::parse(normal.trim_start_matches('-'));
        let is_constant =
            |term: &Phrase| term.names().count() == 1 && self.statements.constants.contains(&term.key());
        if let Some(constant) = phrase.subterms().iter().skip(1).find(|term| is_constant(term)) {
            return Err(Error::Usage(format!(
                "`{atom}`: `{constant}` is a constant of the program; give its value"
            )));
        }
        Ok(normal.strip_prefix('-').map_or(normal.clone(), |rest| format!("{MINUS}{rest}")))
    }
}
