//! From terms to clauses whose bodies are plain conjunctions.
//!
//! A disjunction, and a negation of more than one goal, become auxiliary predicates (Lloyd and Topor 1984).
//! A predicate with a negated head becomes `p :- p_for, \+ p_against` (Meert and Vennekens 2014).

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Fault;
use super::builtins::{self, Builtin};
pub(super) use super::goals::Call;
use super::goals::{self, Scope, Tree};
use super::parser::{Place, Sentence};
use super::term::Term;

/// The prefixes for the two halves of a predicate with negated heads.
const FOR: &str = "$for ";
const AGAINST: &str = "$against ";

#[derive(Default)]
pub(super) struct Predicate {
    /// Its clauses, each with the place of its head among theirs.
    pub definition: Vec<(usize, usize)>,
    /// Whether it is neither auxiliary nor of the library.
    pub is_users: bool,
    pub is_of_library: bool,
    pub first_call: Option<Place>,
}

#[derive(Clone)]
pub(super) enum Goal {
    Call { call: Call, is_negated: bool },
    Builtin { builtin: Builtin, term: Term, is_negated: bool },
}

#[derive(Clone)]
pub(super) struct Clause {
    pub heads: Vec<Call>,
    /// One for each head, or none.
    pub probabilities: Vec<Term>,
    pub body: Vec<Goal>,
    /// The variables that tell the instances of a probabilistic clause apart.
    pub instance: Vec<usize>,
    /// Those of its variables.
    pub names: Arc<[Arc<str>]>,
    pub place: Place,
}

impl Clause {
    /// Each with whether it is negated.
    pub fn calls(&self) -> impl Iterator<Item = (&Call, bool)> {
        self.body.iter().filter_map(|goal| match goal {
            Goal::Call { call, is_negated } => Some((call, *is_negated)),
            Goal::Builtin { .. } => None,
        })
    }

    pub fn has_test(&self) -> bool {
        self.body.iter().any(|goal| matches!(goal, Goal::Builtin { builtin: Builtin::Test, .. }))
    }

    /// Whether a built-in has a compound for an argument.
    pub fn has_arithmetic(&self) -> bool {
        self.body.iter().any(|goal| matches!(goal, Goal::Builtin { term, .. } if term.depth() > 1))
    }

    /// Whether it is a rule of a ground program as it stands.
    pub fn is_ground(&self) -> bool {
        self.names.is_empty() && self.calls().count() == self.body.len()
    }

    pub fn is_ground_fact(&self) -> bool {
        self.names.is_empty() && self.body.is_empty()
    }
}

/// A clause with no head, and what it asks for each way to meet its body.
pub(super) struct Question {
    pub clause: Clause,
    pub ask: Ask,
}

pub(super) enum Ask {
    /// The goal as it is to be printed, which may be negated.
    Query(Call, Term),
    Evidence(Call, bool),
    /// An atom that has a weight, or is given, from outside the program.
    Name(Call),
    /// A query or evidence whose goal or value is a variable.
    Later(Term),
}

#[derive(Default)]
pub(super) struct Clauses {
    /// By name and arity. The names of the auxiliary ones start with `$`.
    pub predicates: IndexMap<(Arc<str>, usize), Predicate, FxBuildHasher>,
    pub clauses: Vec<Clause>,
    pub questions: Vec<Question>,
}

impl Clauses {
    /// The number of an atom's predicate, under a prefix for its name.
    pub fn predicate(&mut self, prefix: &str, atom: &Term) -> usize {
        let Term::Compound(compound) = atom else { unreachable!("`{atom}` was checked to be an atom") };
        let name = match prefix {
            "" => Arc::clone(&compound.name),
            _ => format!("{prefix}{}", compound.name).into(),
        };
        let entry = self.predicates.entry((name, compound.arguments.len()));
        let number = entry.index();
        entry.or_default();
        number
    }

    pub fn call(&mut self, atom: &Term, place: &Place) -> Call {
        let predicate = self.predicate("", atom);
        self.predicates[predicate].first_call.get_or_insert_with(|| place.clone());
        Call { predicate, atom: atom.clone() }
    }

    pub fn arity(&self, predicate: usize) -> usize {
        self.predicates.get_index(predicate).map_or(0, |((_, arity), _)| *arity)
    }

    /// As in `p/2`.
    pub fn signature(&self, predicate: usize) -> String {
        let ((name, arity), _) = self.predicates.get_index(predicate).expect("it is a predicate");
        format!("{}/{arity}", name.trim_start_matches(FOR).trim_start_matches(AGAINST))
    }

    /// Whether a predicate is the one for the negated heads of another.
    pub fn is_against(&self, predicate: usize) -> bool {
        self.predicates.get_index(predicate).is_some_and(|((name, _), _)| name.starts_with(AGAINST))
    }

    /// Adds a fact or a rule. `is_negated` says whether an atom's predicate has a negated head anywhere.
    pub fn add_rule(&mut self, sentence: &Sentence, is_negated: impl Fn(&Term) -> bool) -> Result<(), Fault> {
        let (head, body) = sentence.head_and_body();
        let mut scope = Scope::new(&sentence.variables);
        let (mut heads, mut probabilities) = (Vec::new(), Vec::new());
        for (probability, literal) in head.into_iter().flat_map(annotated_heads) {
            if let ("not", [_]) = literal.parts() {
                return Err(Fault::Unsupported("`not` in a head; for a negated head, write `\\+`".into()));
            }
            let atom = scope.renamed(goals::user_atom(literal.negated().unwrap_or(literal))?);
            let (prefix, atom) = match literal.negated() {
                Some(_) => (AGAINST, atom),
                None if is_negated(&atom) => (FOR, atom),
                None => ("", atom),
            };
            heads.push(Call { predicate: self.predicate(prefix, &atom), atom });
            if let Some(probability) = probability {
                probabilities.push(scope.renamed(goals::annotation(probability)?));
            }
        }
        if heads.len() > 1 && probabilities.len() < heads.len() {
            return Err(Fault::Wrong("each atom of this head needs a probability, as in `0.3::a`".into()));
        }
        let mut trees = body.map_or(Ok(Vec::new()), |body| scope.trees(body))?;
        goals::fold_into_probabilities(&mut trees, &mut probabilities, &heads);
        let mut outside: Vec<usize> = heads.iter().flat_map(|head| head.atom.variables()).collect();
        if !probabilities.is_empty() {
            outside.extend(probabilities.iter().flat_map(Term::variables));
            outside
                .extend(trees.iter().flat_map(Tree::variables).filter(|&variable| !scope.is_local(variable)));
        }
        outside.sort_unstable();
        outside.dedup();
        let clause = self.clause(trees, &outside, &scope.into_names(), &sentence.place);
        let instance = if probabilities.is_empty() { Vec::new() } else { outside };
        self.define(Clause { heads, probabilities, instance, ..clause });
        Ok(())
    }

    /// Adds the clause that joins the two halves of a predicate with negated heads.
    pub fn add_verdict(&mut self, atom: &Term, place: &Place) {
        let atom = atom.most_general();
        let [head, for_it, against] = ["", FOR, AGAINST]
            .map(|prefix| Call { predicate: self.predicate(prefix, &atom), atom: atom.clone() });
        let names = atom.arguments().iter().map(|_| "_".into()).collect();
        let body =
            [(for_it, false), (against, true)].map(|(call, is_negated)| Goal::Call { call, is_negated });
        let clause = self.clause(Vec::new(), &[], &names, place);
        self.define(Clause { heads: vec![head], body: body.into(), ..clause });
    }

    /// Adds a sentence whose head is `query/1`, `evidence/1` or `evidence/2`.
    pub fn add_question(&mut self, sentence: &Sentence, head: &Term) -> Result<(), Fault> {
        let mut scope = Scope::new(&sentence.variables);
        let head = scope.renamed(goals::user_atom(head)?);
        let trees = sentence.head_and_body().1.map_or(Ok(Vec::new()), |body| scope.trees(body))?;
        let (mut goal, mut is_positive) = (&head.arguments()[0], true);
        while let Some(inner) = goal.negated() {
            (goal, is_positive) = (inner, !is_positive);
        }
        let ask = match (goal, head.parts()) {
            (Term::Variable(_), _) | (_, (_, [_, Term::Variable(_)])) => Ask::Later(head.clone()),
            // Questions pass through the grounder as text, where this atom would be taken for a negation.
            _ if goal.parts().0 == "\\+" => {
                return Err(Fault::Unsupported("`\\+` as an atom in a query or evidence".into()));
            }
            (_, (name, arguments)) => {
                let call = self.call(goals::user_atom(goal)?, &sentence.place);
                match (name, arguments.get(1).map(Term::parts)) {
                    ("query", _) if is_positive => Ask::Query(call, goal.clone()),
                    ("query", _) => Ask::Query(call, Term::new("\\+", vec![goal.clone()])),
                    (_, None | Some(("true", []))) => Ask::Evidence(call, is_positive),
                    (_, Some(("false", []))) => Ask::Evidence(call, !is_positive),
                    _ => return Err(Fault::Unsupported("evidence other than `true` or `false`".into())),
                }
            }
        };
        let clause =
            self.clause(trees, &Vec::from_iter(head.variables()), &scope.into_names(), &sentence.place);
        self.questions.push(Question { clause, ask });
        Ok(())
    }

    /// Asks for a ground atom's name, if the program defines its predicate.
    pub fn add_name(&mut self, atom: &Term) {
        let found = self.predicates.get_full(&(atom.parts().0.into(), atom.arguments().len()));
        let Some((predicate, _, Predicate { definition, .. })) = found else { return };
        if let (Some(&(first, _)), true) =
            (definition.first(), atom.is_ground() && goals::user_atom(atom).is_ok())
        {
            let place = self.clauses[first].place.clone();
            let clause = self.clause(Vec::new(), &[], &Arc::default(), &place);
            self.questions.push(Question { clause, ask: Ask::Name(Call { predicate, atom: atom.clone() }) });
        }
    }

    pub fn define(&mut self, clause: Clause) {
        for (place, head) in clause.heads.iter().enumerate() {
            self.predicates[head.predicate].definition.push((self.clauses.len(), place));
        }
        self.clauses.push(clause);
    }

    /// A clause with no head. The variables `outside` are those that matter beyond its body.
    fn clause(
        &mut self,
        trees: Vec<Tree>,
        outside: &[usize],
        names: &Arc<[Arc<str>]>,
        place: &Place,
    ) -> Clause {
        let mut occurrences: FxHashMap<usize, usize> = FxHashMap::default();
        for variable in trees.iter().flat_map(Tree::variables).chain(outside.iter().copied()) {
            *occurrences.entry(variable).or_default() += 1;
        }
        let body = trees.into_iter().map(|tree| self.goal(tree, &occurrences, names, place)).collect();
        let (names, place) = (Arc::clone(names), place.clone());
        Clause { heads: Vec::new(), probabilities: Vec::new(), body, instance: Vec::new(), names, place }
    }

    /// `occurrences` counts the variables of the clause that the tree is in.
    fn goal(
        &mut self,
        tree: Tree,
        occurrences: &FxHashMap<usize, usize>,
        names: &Arc<[Arc<str>]>,
        place: &Place,
    ) -> Goal {
        let mut own = tree.variables();
        own.sort_unstable();
        let runs = own.chunk_by(|a, b| a == b);
        let shared: Vec<usize> =
            runs.clone().filter(|run| run.len() < occurrences[&run[0]]).map(|run| run[0]).collect();
        let (branches, is_negated) = match tree {
            Tree::Leaf(term) => return self.leaf(term, false, place),
            Tree::Not(trees) => match &trees[..] {
                [Tree::Leaf(term)] if shared.len() == runs.count() && !goals::binds(term) => {
                    return self.leaf(term.clone(), true, place);
                }
                _ => (vec![trees], true),
            },
            Tree::Or(branches) => (branches, false),
        };
        let arguments = shared.iter().copied().map(Term::Variable).collect();
        let call = self.call(&Term::new(format!("${}", self.predicates.len()), arguments), place);
        for trees in branches {
            let clause = self.clause(trees, &shared, names, place);
            self.define(Clause { heads: vec![call.clone()], ..clause });
        }
        Goal::Call { call, is_negated }
    }

    fn leaf(&mut self, term: Term, is_negated: bool, place: &Place) -> Goal {
        match builtins::of(&term) {
            Some(builtin) => Goal::Builtin { builtin, term, is_negated },
            None => Goal::Call { call: self.call(&term, place), is_negated },
        }
    }
}

/// The literals of a head, each with its probability if it has one.
pub(super) fn annotated_heads(head: &Term) -> impl Iterator<Item = (Option<&Term>, &Term)> {
    head.operands(";").into_iter().map(|part| match part.parts() {
        ("::", [probability, literal]) => (Some(probability), literal),
        _ => (None, part),
    })
}

pub(super) fn is_question(atom: &Term) -> bool {
    matches!(atom.parts(), ("query", [_]) | ("evidence", [_] | [_, _]))
}
