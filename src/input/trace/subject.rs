//! A program that is to be explained.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::instance::{Citation, Condition, Instance, Kind, Predicate, Questions, Signed, Trace};
use crate::error::{Error, Result};
use crate::input::Signature;
use crate::input::questions::{evidence_of, hide_questions};
use crate::program::{Literal, Program, Truth};
use crate::support::flat::Span;

pub(crate) type Predicates = BTreeMap<Signature, Predicate>;

pub(crate) struct Subject {
    /// Without the constraints and edges that are listed here. Its outputs are what the user's program shows.
    pub program: Program,
    pub constraints: Vec<Constraint>,
    /// The atoms that an explanation can name, as the program spells them. A fact may have [`Literal::TRUE`].
    pub names: Vec<(Span, Literal)>,
    /// Those that a translation has made up, and that the tracer needs to know.
    pub auxiliary: Vec<(Span, Literal)>,
    /// All that the source defines, as the user spells them.
    pub predicates: Predicates,
    pub has_objective: bool,
    pub tracer: Box<dyn Tracer>,
    /// Of the last constraints, which are not the tracer's: their citations, and their bodies by places in `names`.
    added: Vec<(Citation, Vec<(usize, usize)>)>,
}

/// Something that can only rule out answer sets.
#[derive(Clone, Copy)]
pub(crate) struct Constraint {
    /// The same number for all instances of a statement.
    pub statement: usize,
    /// It forbids this, or else has the `edge` where this holds.
    pub body: Literal,
    pub edge: Option<(u32, u32)>,
}

/// The way from a ground program back to its statements.
pub(crate) trait Tracer {
    /// Cites one of the first constraints. This is quick, and starts no grounder.
    fn cite(&self, program: &Program, constraint: usize) -> Citation;

    fn trace(&self, program: &Program, world: &World<'_>, questions: &Questions) -> Result<Trace>;

    /// The program as other commands ground it, if this subject was ground from another text.
    fn as_ground(&self) -> Result<Option<Subject>> {
        Ok(None)
    }

    /// A name as the user spells it.
    fn for_user<'a>(&self, name: &'a str) -> Cow<'a, str> {
        name.into()
    }

    /// The inverse, for an atom that a question names.
    fn for_program(&self, atom: &str) -> Result<String>;
}

/// The values of the atoms: those of an answer set, or what all answer sets have in common.
pub(crate) struct World<'a> {
    /// By atom.
    pub truths: &'a [Truth],
    /// By name, in the order of the program.
    pub named: Vec<(&'a str, Truth)>,
    by_name: FxHashMap<&'a str, Truth>,
}

impl World<'_> {
    pub fn of(&self, name: &str) -> Truth {
        self.by_name.get(name).copied().unwrap_or(Truth::False)
    }
}

impl Subject {
    pub fn new(program: Program, constraints: Vec<Constraint>, tracer: Box<dyn Tracer>) -> Subject {
        let (names, auxiliary, predicates, added) = Default::default();
        let has_objective = !program.objective.is_empty();
        Subject { program, constraints, has_objective, names, auxiliary, predicates, tracer, added }
    }

    pub fn name(&self, place: usize) -> &str {
        self.program.symbol(self.names[place].0)
    }

    /// The place in `names` of an atom that a question names. One that is new there is false.
    pub fn place_of(&mut self, atom: &str) -> Result<usize> {
        let name = self.tracer.for_program(atom)?;
        let found = (0..self.names.len()).find(|&place| self.name(place) == name);
        let is_shown =
            || self.program.outputs.iter().any(|output| self.program.symbol(output.symbol) == name);
        if found.is_none() && is_shown() {
            return Err(Error::Usage(format!(
                "`{atom}` is a shown term, and no atom; ask about an atom of its condition"
            )));
        }
        Ok(found.unwrap_or_else(|| self.add_false_atom(&name)))
    }

    fn add_false_atom(&mut self, name: &str) -> usize {
        self.names.push((Span::append_text(&mut self.program.text, name), Literal::FALSE));
        self.names.len() - 1
    }

    /// Adds a constraint whose body has atoms by their places in `names`, each under so many `not`.
    pub fn forbid(&mut self, citation: Citation, body: Vec<(usize, usize)>) {
        let literals = body.iter().map(|&(nots, place)| self.names[place].1.complemented_if(nots == 1));
        let literals = Vec::from_iter(literals);
        // All of one kind count as one statement.
        let statement = usize::MAX - citation.kind as usize;
        self.constraints.push(Constraint { statement, body: self.program.all(&literals), edge: None });
        self.added.push((citation, body));
    }

    /// Hides queries and evidence, and adds a constraint for each atom of evidence. Its body starts with that atom.
    pub fn collect_questions(&mut self) -> Result<()> {
        let is_incremental =
            self.program.reading.unread_questions.is_some_and(|unread| unread.is_incremental);
        hide_questions(&mut self.program, is_incremental);
        let spelt = |place: usize| self.tracer.for_user(self.name(place)).into_owned();
        let mut places = FxHashMap::from_iter((0..self.names.len()).map(|place| (spelt(place), place)));
        for stated in 0..self.names.len() {
            let text = self.tracer.for_user(self.name(stated)).into_owned();
            let Some((atom, value)) = evidence_of(&text, &self.program)? else { continue };
            let observed = match places.get(atom) {
                Some(&place) => place,
                None => {
                    let name = self.tracer.for_program(atom).unwrap_or_else(|_| atom.to_owned());
                    *places.entry(atom.to_owned()).or_insert(self.add_false_atom(&name))
                }
            };
            let citation = Citation::bare(Kind::Evidence, format!("{text}."));
            self.forbid(citation, vec![(0, stated), (value.into(), observed)]);
        }
        Ok(())
    }

    fn added(&self, constraint: usize) -> Option<&(Citation, Vec<(usize, usize)>)> {
        self.added.get(constraint.checked_sub(self.constraints.len() - self.added.len())?)
    }

    pub fn cite(&self, constraint: usize) -> Citation {
        match self.added(constraint) {
            Some((citation, _)) => citation.clone(),
            None => self.tracer.cite(&self.program, constraint),
        }
    }

    /// `truths` are by atom. The constraints of the questions must be sorted.
    pub fn trace(&self, truths: &[Truth], mut questions: Questions) -> Result<Trace> {
        let all = self.names.iter().chain(&self.auxiliary);
        let named = Vec::from_iter(
            all.map(|&(name, literal)| (self.program.symbol(name), Truth::of(literal, truths))),
        );
        let world = World { truths, by_name: named.iter().copied().collect(), named };
        let mut own = Vec::new();
        for constraint in questions.constraints.extract_if(.., |constraint| self.added(*constraint).is_some())
        {
            let (citation, literals) = self.added(constraint).expect("it was just found");
            let mut body = Vec::new();
            for &(nots, place) in literals {
                let (name, truth) = world.named[place];
                match truth {
                    Truth::True => questions.present.push(name.to_owned()),
                    Truth::False => questions.absent.push(name.to_owned()),
                    Truth::Open => {}
                }
                body.push(Condition::Literal(Signed {
                    nots,
                    atom: self.tracer.for_user(name).into_owned(),
                    truth,
                }));
            }
            own.push(Instance { citation: citation.clone(), head: String::new(), is_sole: true, body });
        }
        let mut trace = self.tracer.trace(&self.program, &world, &questions)?;
        for instance in own.iter_mut().filter(|instance| instance.citation.kind == Kind::Evidence) {
            // Evidence that is a fact is cited as that.
            let stated = instance.body[0].text();
            let is_fact = |other: &&Instance| other.head == stated && other.citation.kind == Kind::Fact;
            if let Some(fact) = trace.instances.iter().find(is_fact) {
                instance.citation.written.clone_from(&fact.citation.written);
                instance.body.remove(0);
            }
        }
        trace.constraints.extend(own);
        Ok(trace)
    }
}
