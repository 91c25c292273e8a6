//! Atoms and body literals.

use std::ops::Not;

/// An atom of one [`Program`](crate::Program).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub(crate) u32);

impl Atom {
    /// This atom as a body literal. `!atom` is its default negation.
    #[inline]
    pub fn positive(self) -> Literal {
        Literal(self.0 << 1)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Atom {
    type Output = Literal;

    #[inline]
    fn not(self) -> Literal {
        self.positive().complement()
    }
}

/// What a body is made of: an atom or an aggregate, with or without `not`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    pub(crate) const TRUE: Literal = Literal(0);
    pub(crate) const FALSE: Literal = Literal(1);

    /// The atom, which for an aggregate is the one that stands for it.
    #[inline]
    pub(crate) fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// The atom of a positive literal.
    #[inline]
    pub(crate) fn positive_atom(self) -> Option<Atom> {
        (!self.is_negative()).then(|| self.atom())
    }

    /// The literal with the opposite truth value. For `not a` this is `a`, which differs from
    /// `not not a` in a rule's body.
    #[inline]
    pub(crate) fn complement(self) -> Literal {
        Literal(self.0 ^ 1)
    }

    #[inline]
    pub(crate) fn complemented_if(self, flip: bool) -> Literal {
        Literal(self.0 ^ u32::from(flip))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn from_index(index: u32) -> Literal {
        Literal(index)
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Literal {
        atom.positive()
    }
}
