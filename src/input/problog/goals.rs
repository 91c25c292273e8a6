//! The goals of a body as a tree of connectives, and the checks of what may be a goal or a head.

use std::sync::Arc;

use super::builtins::{self, Builtin};
use super::term::{DEEPEST, Term};
use super::{Fault, operators};

/// An atom with the number of its predicate. Its own name plays no part, except in messages.
#[derive(Clone)]
pub(super) struct Call {
    pub predicate: usize,
    pub atom: Term,
}

/// A list of these is a conjunction. `fail` is a disjunction with no branch.
pub(super) enum Tree {
    Leaf(Term),
    Not(Vec<Tree>),
    Or(Vec<Vec<Tree>>),
}

impl Tree {
    /// Each occurrence.
    pub fn variables(&self) -> Vec<usize> {
        match self {
            Tree::Leaf(term) => term.variables().collect(),
            Tree::Not(trees) => trees.iter().flat_map(Tree::variables).collect(),
            Tree::Or(branches) => branches.iter().flatten().flat_map(Tree::variables).collect(),
        }
    }
}

/// Numbers the variables of a clause anew, from left to right.
///
/// A negation binds nothing. So a variable that first occurs under one is local to it, and where its name comes
/// again later, that is another variable.
pub(super) struct Scope<'a> {
    source_names: &'a [Arc<str>],
    /// For each variable of the source, its new number.
    current: Vec<Option<usize>>,
    /// For each new number, the name, and whether it is local.
    variables: Vec<(Arc<str>, bool)>,
    is_under_negation: bool,
}

impl Scope<'_> {
    pub fn new(source_names: &[Arc<str>]) -> Scope<'_> {
        Scope {
            source_names,
            current: vec![None; source_names.len()],
            variables: Vec::new(),
            is_under_negation: false,
        }
    }

    pub fn is_local(&self, variable: usize) -> bool {
        self.variables[variable].1
    }

    pub fn into_names(self) -> Arc<[Arc<str>]> {
        self.variables.into_iter().map(|(name, _)| name).collect()
    }

    pub fn renamed(&mut self, term: &Term) -> Term {
        term.substituted(&mut |variable| {
            Term::Variable(*self.current[variable].get_or_insert_with(|| {
                self.variables.push((Arc::clone(&self.source_names[variable]), self.is_under_negation));
                self.variables.len() - 1
            }))
        })
    }

    /// Goals with no variables are decided at once, unless that is an error, which counts only if it is reached.
    pub fn trees(&mut self, body: &Term) -> Result<Vec<Tree>, Fault> {
        let mut trees = Vec::new();
        for goal in body.operands(",") {
            let verdict = match goal.parts() {
                ("true", []) => Some(true),
                ("fail" | "false", []) => Some(false),
                ("=" | "==", [left, right]) if goal.is_ground() => Some(shallow(left)? == shallow(right)?),
                _ if goal.is_ground() && builtins::of(goal) == Some(Builtin::Test) => {
                    builtins::holds(shallow(goal)?).ok()
                }
                _ => None,
            };
            match verdict {
                Some(true) => {}
                Some(false) => trees.push(Tree::Or(Vec::new())),
                None => trees.push(self.tree(goal)?),
            }
        }
        Ok(trees)
    }

    fn tree(&mut self, goal: &Term) -> Result<Tree, Fault> {
        match (goal.parts(), builtins::of(goal)) {
            ((";", [_, _]), _) => goal
                .operands(";")
                .into_iter()
                .map(|branch| self.trees(branch))
                .collect::<Result<_, _>>()
                .map(Tree::Or),
            (("\\+" | "not", [inner]), _) => self.negation(inner),
            ((name @ ("\\=" | "\\=="), sides @ [_, _]), _) => {
                self.negation(&Term::new(&name[1..], sides.to_vec()))
            }
            (_, None | Some(Builtin::Refused)) => Ok(Tree::Leaf(self.renamed(user_atom(goal)?))),
            (_, Some(Builtin::Test)) => Ok(Tree::Leaf(self.renamed(shallow(goal)?))),
            ((_, [result, _]), Some(Builtin::Is)) => {
                groundable(result)?;
                Ok(Tree::Leaf(self.renamed(shallow(goal)?)))
            }
            _ => Ok(Tree::Leaf(self.renamed(groundable(goal)?))),
        }
    }

    fn negation(&mut self, inner: &Term) -> Result<Tree, Fault> {
        let outside = (self.current.clone(), std::mem::replace(&mut self.is_under_negation, true));
        let trees = self.trees(inner)?;
        (self.current, self.is_under_negation) = outside;
        Ok(Tree::Not(trees))
    }
}

/// Whether a goal is one whose negation needs a predicate of its own.
pub(super) fn binds(goal: &Term) -> bool {
    builtins::of(goal) == Some(Builtin::Between)
}

/// Moves `P is Expression` into the probabilities if `P` serves nothing else, where its value stays exact.
pub(super) fn fold_into_probabilities(trees: &mut Vec<Tree>, probabilities: &mut [Term], heads: &[Call]) {
    for place in (0..trees.len()).rev() {
        let Tree::Leaf(goal) = &trees[place] else { continue };
        let ("is", [Term::Variable(result), expression]) = goal.parts() else { continue };
        let in_heads = heads.iter().flat_map(|head| head.atom.variables());
        let mut in_probabilities =
            probabilities.iter().flat_map(Term::variables).filter(|other| other == result);
        // Each use of the variable copies the expression, so the uses and the depth are limited.
        if in_probabilities.next().is_none()
            || in_probabilities.count() > 8
            || trees.iter().flat_map(Tree::variables).chain(in_heads).filter(|other| other == result).count()
                > 1
            || probabilities.iter().any(|probability| probability.depth() + expression.depth() > DEEPEST)
        {
            continue;
        }
        let mut value =
            |variable| if variable == *result { expression.clone() } else { Term::Variable(variable) };
        for probability in probabilities.iter_mut() {
            *probability = probability.substituted(&mut value);
        }
        trees.remove(place);
    }
}

/// Checks what stands before `::`.
pub(super) fn annotation(probability: &Term) -> Result<&Term, Fault> {
    match probability.parts() {
        ("t", [_, ..]) => Err(Fault::Unsupported("`t(...)::`, a probability that is to be learnt".into())),
        _ => shallow(probability),
    }
}

/// Checks that a term is an atom of a predicate that a program may define.
pub(super) fn user_atom(atom: &Term) -> Result<&Term, Fault> {
    let refuse = |what: String| Err(Fault::Unsupported(what));
    let (name, arguments) = shallow(atom)?.parts();
    let (bare, arity) = (name.trim_matches('\''), arguments.len());
    let is_operator = match arity {
        1 => operators::prefix(bare).is_some(),
        2 => operators::infix(bare).is_some() && !bare.starts_with(char::is_alphabetic),
        _ => false,
    };
    let is_builtin = matches!((bare, arity), ("true" | "fail" | "false", 0))
        || builtins::of(atom).is_some()
        || bare != name && builtins::of(&Term::new(bare, arguments.to_vec())).is_some();
    match (atom, bare) {
        (Term::Variable(_), _) => refuse("a variable as a goal, which is Prolog's `call/1`".into()),
        (Term::Integer(_) | Term::Real(_) | Term::Text(_), _) => {
            Err(Fault::Wrong(format!("{atom} is not an atom")))
        }
        (_, "!") => refuse("Prolog's cut, `!`; write conditions that exclude each other".into()),
        (_, "->" | "*->") if is_operator => {
            refuse(format!("Prolog's `{bare}`; write a clause for each case"))
        }
        (_, ":") if is_operator => refuse("modules and scopes, as in `name:goal`".into()),
        (_, "::") if is_operator => {
            Err(Fault::Wrong("`::` can stand only in a head; is a full stop missing?".into()))
        }
        _ if builtins::of(atom) == Some(Builtin::Refused) => {
            refuse(format!("Prolog's built-in `{bare}/{arity}`"))
        }
        _ if is_builtin => refuse(format!("the built-in `{bare}/{arity}` in a head, a query or evidence")),
        _ if is_operator => refuse(format!("`{bare}/{arity}` as a predicate")),
        _ => groundable(atom),
    }
}

fn shallow(term: &Term) -> Result<&Term, Fault> {
    if term.depth() > DEEPEST {
        return Err(Fault::Unsupported(format!("a list or a term that is nested over {DEEPEST} deep")));
    }
    Ok(term)
}

/// Checks that the grounder can hold a term. It cannot negate the least 32-bit integer, so that is left out too.
pub(super) fn groundable(term: &Term) -> Result<&Term, Fault> {
    let is_large =
        |term: &&Term| matches!(term, Term::Integer(number) if number.unsigned_abs() > i32::MAX as u64);
    match shallow(term)?.subterms().find(is_large) {
        Some(large) => {
            Err(Fault::Unsupported(format!("the integer {large}, which is past the grounder's 32 bits")))
        }
        None => Ok(term),
    }
}
