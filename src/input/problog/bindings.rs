//! Unification at translation time, among variables of which some will have values when the grounder gets there.

use super::Fault;
use super::term::{DEEPEST, Term};

/// The most subterms that unification may give a variable. Each goal can double them.
const LARGEST: usize = 100_000;

/// A variable is *bound* if the grounder will have a ground term for it, and *free* if it has neither that nor a
/// term from unification.
pub(super) struct Bindings {
    /// No variable in one of these has a value itself.
    values: Vec<Option<Term>>,
    is_bound: Vec<bool>,
}

impl Bindings {
    /// So many free variables.
    pub fn new(count: usize) -> Bindings {
        Bindings { values: vec![None; count], is_bound: vec![false; count] }
    }

    /// A further free variable.
    pub fn fresh(&mut self) -> usize {
        self.values.push(None);
        self.is_bound.push(false);
        self.values.len() - 1
    }

    /// The term with the values from unification in place.
    pub fn resolved(&self, term: &Term) -> Term {
        term.substituted(&mut |variable| self.values[variable].clone().unwrap_or(Term::Variable(variable)))
    }

    /// Whether the grounder will have a value for a resolved term.
    pub fn is_bound(&self, term: &Term) -> bool {
        term.variables().all(|variable| self.is_bound[variable])
    }

    /// Notes that the grounder matches a resolved term.
    pub fn bind(&mut self, term: &Term) {
        for variable in term.variables() {
            self.is_bound[variable] = true;
        }
    }

    pub fn bound(&self) -> Vec<Term> {
        (0..self.is_bound.len()).filter(|&variable| self.is_bound[variable]).map(Term::Variable).collect()
    }

    /// The equations that the grounder must check, each of a bound variable and a term. `None` if the terms clash.
    pub fn unify(&mut self, left: &Term, right: &Term) -> Result<Option<Vec<[Term; 2]>>, Fault> {
        let (mut open, mut equations) = (vec![[left.clone(), right.clone()]], Vec::new());
        while let Some(pair) = open.pop() {
            let [mut left, mut right] = pair.map(|term| match term {
                Term::Variable(_) => self.resolved(&term),
                _ => term,
            });
            // A free variable goes first, and else a bound one.
            let rank = |term: &Term| match *term {
                Term::Variable(variable) => u8::from(self.is_bound[variable]),
                _ => 2,
            };
            if rank(&right) < rank(&left) {
                std::mem::swap(&mut left, &mut right);
            }
            match (&left, left.parts(), right.parts()) {
                _ if left == right => {}
                (&Term::Variable(variable), ..) if !self.is_bound[variable] => {
                    self.assign(variable, &right)?
                }
                (Term::Variable(_), ..) => {
                    let right = self.resolved(&right);
                    self.bind(&right);
                    equations.push([left, right]);
                }
                (_, (name, these @ [_, ..]), (other, those))
                    if name == other && these.len() == those.len() =>
                {
                    open.extend(these.iter().zip(those).rev().map(|(a, b)| [a.clone(), b.clone()]));
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(equations))
    }

    fn assign(&mut self, variable: usize, term: &Term) -> Result<(), Fault> {
        let value = self.resolved(term);
        if value.variables().any(|other| other == variable) {
            return Err(Fault::Unsupported("a unification that would make a term part of itself".into()));
        }
        self.values[variable] = Some(value.clone());
        let mut replace = |other| if other == variable { value.clone() } else { Term::Variable(other) };
        for earlier in
            self.values.iter_mut().flatten().filter(|earlier| !earlier.is_ground() || **earlier == value)
        {
            *earlier = earlier.substituted(&mut replace);
            if earlier.depth() > DEEPEST || earlier.subterms().nth(LARGEST).is_some() {
                return Err(Fault::Unsupported("a unification that makes so large a term".into()));
            }
        }
        Ok(())
    }
}
