//! Classes of literals that have the same truth value in every answer set.
//!
//! Members of a class share a variable. They stay apart in the dependency graph, so merging `a` with
//! `not b`, or with an atom of its own component, is sound.

use bitvec::vec::BitVec;

use super::Rules;
use super::parameters::MOST_SEARCHED;
use crate::program::{Atom, Literal, Program};

/// Union-find over literals. The class of `Literal::TRUE` holds all that is known to be true.
pub(super) struct Classes {
    parents: Vec<Literal>,
    /// The atoms whose class has other members.
    merged: BitVec,
    /// The atoms that are never merged: the values of many-valued variables.
    apart: BitVec,
}

impl Classes {
    pub fn new<'a>(values: &[Option<bool>], kept_apart: impl Iterator<Item = &'a Atom>) -> Classes {
        let mut apart = BitVec::repeat(false, values.len());
        for atom in kept_apart {
            apart.set(atom.index(), true);
        }
        let parent = |(atom, value): (u32, &Option<bool>)| match *value {
            Some(value) => Literal::TRUE.complemented_if(!value),
            None => Atom(atom).positive(),
        };
        Classes {
            parents: (0..).zip(values).map(parent).collect(),
            merged: BitVec::repeat(false, values.len()),
            apart,
        }
    }

    /// Adds a class for each new atom.
    pub fn grow(&mut self, atom_count: usize) {
        self.parents.extend((self.parents.len() as u32..atom_count as u32).map(|atom| Atom(atom).positive()));
        self.merged.resize(atom_count, false);
        self.apart.resize(atom_count, false);
    }

    #[inline]
    fn parent(&self, literal: Literal) -> Literal {
        self.parents[literal.atom().index()].complemented_if(literal.is_negative())
    }

    /// The literal that stands for the class.
    #[inline]
    pub fn find(&mut self, mut literal: Literal) -> Literal {
        while self.parent(literal) != literal {
            let grandparent = self.parent(self.parent(literal));
            self.parents[literal.atom().index()] = grandparent.complemented_if(literal.is_negative());
            literal = grandparent;
        }
        literal
    }

    /// Shortens all paths, so that [`Classes::root`] is right until the next merge.
    pub fn flatten(&mut self) {
        for atom in 0..self.parents.len() {
            self.parents[atom] = self.find(Atom(atom as u32).positive());
        }
    }

    #[inline]
    pub fn root(&self, literal: Literal) -> Literal {
        self.parent(literal)
    }

    /// The value of a literal that is constant.
    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        let parent = self.parent(literal);
        (parent.atom() == Literal::TRUE.atom()).then_some(parent == Literal::TRUE)
    }

    pub fn is_merged(&self, atom: Atom) -> bool {
        self.merged[atom.index()]
    }

    pub fn is_kept_apart(&self, atom: Atom) -> bool {
        self.apart[atom.index()]
    }

    /// Merges two literals that are not constant. Opposite ones are left for the completion to refute.
    pub fn merge(&mut self, a: Literal, b: Literal) {
        let (a, b) = (self.find(a), self.find(b));
        let (early, late) = (a.min(b), a.max(b));
        if early.atom() != late.atom()
            && !self.is_kept_apart(early.atom())
            && !self.is_kept_apart(late.atom())
        {
            self.parents[late.atom().index()] = early.complemented_if(late.is_negative());
            self.merged.set(early.atom().index(), true);
            self.merged.set(late.atom().index(), true);
        }
    }

    /// The literals of a body or sum that are not constant, if there are exactly `N`.
    fn open<const N: usize>(&self, literals: impl Iterator<Item = Literal>) -> Option<[Literal; N]> {
        let mut open = literals.filter(|&literal| self.value(literal).is_none());
        let found = [(); N].map(|()| open.next());
        (found[N - 1].is_some() && open.next().is_none()).then(|| found.map(|l| l.unwrap_or(Literal::TRUE)))
    }
}

pub(super) fn merge(program: &Program, rules: &Rules, classes: &mut Classes) {
    let body = |id: usize| program.literals(program.rules[id].body);
    for atom in program.atoms() {
        if classes.value(atom.into()).is_some() {
            continue;
        }
        // `a :- l.` as the only rule of `a`, or a sum that is down to one term. Even loops come out so.
        let mut live = rules.live(atom);
        let only = match (program.sum(atom), live.next(), live.next()) {
            (Some(sum), ..) => classes.open(program.terms(sum).iter().map(|term| term.literal)),
            (None, Some(id), None) if !program.rules[id].is_choice() => {
                classes.open(body(id).iter().copied())
            }
            _ => None,
        };
        if let Some([literal]) = only {
            classes.merge(atom.into(), literal);
        }
    }
    // `:- l, not a.` where every rule of `a` needs `l`.
    for id in rules.live(Atom(0)) {
        let Some([first, second]) = classes.open(body(id).iter().copied()) else { continue };
        for (literal, negated) in [(first, second), (second, first)] {
            let atom = negated.atom();
            let is_atom = negated.is_negative() && program.sum(atom).is_none();
            if is_atom
                && rules
                    .live(atom)
                    .all(|rule| body(rule).iter().take(MOST_SEARCHED.get()).any(|&other| other == literal))
            {
                classes.merge(atom.into(), literal);
            }
        }
    }
}
